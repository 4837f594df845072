//! `git owl diff`: the edits between two versions, and what they do to the meaning.

use std::mem::ManuallyDrop;
use std::path::Path;

use super::compare::{self, Configs, Scope};
use super::output::{self, Color};
use super::progress::Progress;
use super::{Exit, Result};
use crate::difference::{Detail, Options, Verdict};
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Selected, Snapshot};
use crate::report::{self, Format, Report, Style};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    scope: Scope,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Exit with 1 unless the meaning is proved to be the same
    #[arg(long)]
    exit_code: bool,
    #[command(flatten)]
    color: Color,
    /// List the affected terms only, without examples or causes
    #[arg(long, conflicts_with = "explain")]
    no_examples: bool,
    /// Also find the unwatched classes through which entailments changed
    #[arg(long)]
    interpolating: bool,
    /// Show the axioms that each consequence follows from
    #[arg(long)]
    explain: bool,
    /// List every consequence and edit, folding nothing
    #[arg(long)]
    all: bool,
}

/// The versions to compare, named as for `git diff`.
#[derive(clap::Args)]
pub struct Sides {
    /// None, one or two revisions, A..B or A...B; with --no-index, two files
    #[arg(value_name = "REV")]
    revisions: Vec<String>,
    /// Entry files of ontologies, or folders to look in
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<String>,
    /// Compare the index with HEAD, or with REV
    #[arg(long, alias = "staged")]
    cached: bool,
    /// Compare two files, in or outside a repository
    #[arg(long, conflicts_with = "cached")]
    no_index: bool,
}

/// Whether ontologies that did not change are wanted when no path is named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unchanged {
    Included,
    Skipped,
}

impl Sides {
    /// The ontologies on both sides, and the configs that apply to them.
    pub fn load(
        &self,
        loader: &mut Loader,
        unchanged: Unchanged,
    ) -> Result<(Vec<Selected>, Configs)> {
        if self.no_index {
            let files: Vec<&String> = self.revisions.iter().chain(&self.paths).collect();
            let [old, new] = files[..] else { return Err("--no-index takes two files".into()) };
            let [(old, old_path), (new, new_path)] = [old, new].map(|file| {
                let (snapshot, path) = Snapshot::around(Path::new(file));
                (snapshot, Some(path).filter(|path| path != "/dev/null"))
            });
            let paths = ChangedPath { old: old_path, new: new_path };
            return Ok((
                vec![loader.load_pair(&Revisions { old, new }, paths)],
                Configs::default(),
            ));
        }
        let repo = Repo::discover()?;
        if let Some((revisions, paths)) = Revisions::of_blobs(&repo, &self.revisions)? {
            return Ok((
                vec![loader.load_pair(&revisions, paths)],
                Configs::for_reading(&revisions)?,
            ));
        }
        let (revisions, mut paths) =
            Revisions::with_paths(&repo, &self.revisions, &self.paths, self.cached)?;
        let configs = Configs::for_reading(&revisions)?;
        configs.warn_of_absent(&revisions)?;
        if unchanged == Unchanged::Included && paths.is_empty() {
            paths = configs.ontologies(&revisions.new)?;
        }
        Ok((repo::select(loader, &revisions, &configs.all(), &paths)?, configs))
    }
}

impl Args {
    fn detail(&self) -> Detail {
        if self.no_examples {
            Detail::Witnesses
        } else if self.all || self.explain || matches!(self.format, Format::Json | Format::Html) {
            Detail::Full
        } else {
            Detail::Folded
        }
    }
}

pub fn run(args: Args) -> Result<Exit> {
    let progress = Progress::start("Reading");
    let exact = args.scope.watch()?;
    // Freeing a large ontology piece by piece only delays the exit.
    let mut loader = ManuallyDrop::new(Loader::default());
    let (selected, configs) = args.sides.load(&mut loader, Unchanged::Skipped)?;
    let options = Options {
        detail: args.detail(),
        interpolating: args.interpolating,
        justifications: args.explain || matches!(args.format, Format::Html),
        budget: args.scope.budget(&configs),
    };
    progress.now("Reasoning");
    let mut entries = Vec::new();
    for selected in selected {
        let watches = match &exact {
            Some(exact) => vec![exact.clone()],
            None => configs.watches(&selected.paths)?,
        };
        entries.push(compare::entry(&mut loader.store, selected, &watches, &options)?);
    }
    drop(progress);
    let report = ManuallyDrop::new(Report { store: &loader.store, entries });
    let style = Style {
        format: args.format,
        color: args.color.enabled(),
        all: args.all,
        explain: args.explain,
        width: output::width(),
    };
    output::page(|out| report::render(&report, &style, out))?;
    Ok(if args.exit_code && report.verdict() != Verdict::Same { Exit::Flagged } else { Exit::Done })
}
