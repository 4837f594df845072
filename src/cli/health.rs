//! `git owl health`: what is wrong with one version.

use super::output::{self, Color};
use super::progress::Progress;
use super::scope::Reasoning;
use super::{Exit, Leftovers, Result};
use crate::analysis::Flags;
use crate::gate::{Remedy, health};
use crate::repo::{self, Loader, Repo, Snapshot};
use crate::report::gate::{Check, Format};

#[derive(clap::Args)]
pub struct Args {
    /// The version to judge [default: the files on disk]
    #[arg(value_name = "REV")]
    revision: Option<String>,
    /// Entry files of ontologies [default: those of the config]
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<String>,
    #[command(flatten)]
    reasoning: Reasoning,
    /// The steps that the reasoner may take before it says "undecided"
    #[arg(long, value_name = "STEPS")]
    budget: Option<u64>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    color: Color,
}

pub fn run(mut args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let progress = Progress::start("Reasoning");
    let repo = Repo::discover()?;
    // As in git, a file needs no `--` before it.
    let is_file = |word: &mut String| {
        std::path::Path::new(word).is_file() && repo.find(word, "tree").is_none()
    };
    args.paths.extend(args.revision.take_if(is_file));
    let snapshot = match &args.revision {
        Some(revision) => Snapshot::at(&repo, revision)?,
        None => Snapshot::working_tree(&repo)?,
    };
    let paths = args.paths.iter().map(|path| repo.path_from_top(path));
    let paths = paths.collect::<repo::Result<Vec<_>>>()?;
    let flags = Flags { logic: args.reasoning.logic(), budget: args.budget, ..Flags::default() };
    let mut loader = Loader::default();
    let outcome = health::examine(&mut loader, &snapshot, &paths, flags)?;
    drop(progress);

    let check = Check {
        store: &loader.store,
        outcome: &outcome,
        remedy: &Remedy::Trial,
        width: output::width(),
        color: &|| args.color.enabled(),
    };
    output::print(|out| check.render(args.format, out))?;
    let exit = if outcome.is_blocked() { Exit::Flagged } else { Exit::Done };
    leftovers.keep((loader, outcome));
    Ok(exit)
}
