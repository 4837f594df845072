//! `git owl check`: the gate, for hooks and CI.

use std::mem::ManuallyDrop;
use std::path::Path;

use super::compare::Configs;
use super::output::{self, Color};
use super::progress::Progress;
use super::{Exit, Result};
use crate::difference::{Detail, Options};
use crate::gate::tell::{self, Remedy};
use crate::gate::{self, Proposal, accepted, merge};
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, paths};
use crate::report::{self, Report, Style};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    range: Range,
    /// Judge the index against HEAD, or against REV; this is the default
    #[arg(long, alias = "staged")]
    cached: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    color: Color,
}

#[derive(clap::Args)]
pub struct Range {
    /// A...B for what B adds to A, as in a pull request; also A..B, A B, or REV against the index
    #[arg(id = "range", value_name = "REV", num_args = 0..=2)]
    words: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Markdown,
    Html,
    Sarif,
}

impl Range {
    /// The working tree is never a side, as it is not what would be committed.
    pub fn proposal(&self, repo: &Repo, cached: bool) -> repo::Result<Proposal> {
        let mut revisions = Revisions::parse(repo, &self.words, cached || self.words.is_empty())?;
        if revisions.new.is_working_tree() {
            revisions = Revisions::parse(repo, &self.words, true)?;
        }
        let parents = if self.words.is_empty() { merge::parents(repo)? } else { Vec::new() };
        Ok(Proposal { revisions, parents })
    }

    pub fn is_given(&self) -> bool {
        !self.words.is_empty()
    }

    fn remedy(&self, revisions: &Revisions) -> repo::Result<Remedy> {
        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        let diff = |rest: &[String]| [&words(&["git", "owl", "diff"]), rest].concat();
        if !revisions.new.is_index() {
            let then = "on your branch, and commit the file that this writes";
            return Ok(Remedy { accept: self.words.clone(), then, diff: diff(&self.words) });
        }
        // `commit -a` and `commit PATH` stage into an index of their own, which a block discards.
        let index = std::env::var_os("GIT_INDEX_FILE").unwrap_or_default();
        let index = Path::new(&index).file_name().unwrap_or_default().to_string_lossy();
        let then = "and commit again";
        Ok(if self.is_given() || !index.ends_with(".lock") {
            let diff = diff(&[&words(&["--cached"])[..], &self.words].concat());
            Remedy { accept: self.words.clone(), then, diff }
        } else if index.starts_with("next-index-") {
            let is_below_top = std::env::var_os("GIT_PREFIX").is_some_and(|dir| !dir.is_empty());
            let changes = revisions.changes()?;
            let mut named: Vec<&str> = changes.iter().flat_map(ChangedPath::paths).collect();
            named.dedup();
            named.retain(|path| !paths::is_under(path, accepted::FOLDER));
            let named =
                named.iter().map(|path| format!("{}{path}", if is_below_top { ":/" } else { "" }));
            Remedy {
                accept: ["--".to_owned()].into_iter().chain(named).collect(),
                then: "and commit again with the file that this writes among the paths",
                diff: diff(&words(&["HEAD"])),
            }
        } else {
            Remedy { accept: words(&["-a"]), then, diff: diff(&words(&["HEAD"])) }
        })
    }
}

pub fn run(args: Args) -> Result<Exit> {
    let progress = Progress::start("Checking the meaning");
    let proposal = args.range.proposal(&Repo::discover()?, args.cached)?;
    let (format, detail) = match args.format {
        Format::Text | Format::Sarif => (report::Format::Text, None),
        Format::Markdown => (report::Format::Markdown, Some(Detail::Folded)),
        Format::Json => (report::Format::Json, Some(Detail::Full)),
        Format::Html => (report::Format::Html, Some(Detail::Full)),
    };
    let justifications = args.format == Format::Html;
    let options = detail.map(|detail| Options { detail, justifications, ..Options::default() });
    let mut loader = ManuallyDrop::new(Loader::default());
    let outcome = ManuallyDrop::new(gate::check(&mut loader, &proposal, options)?);
    drop(progress);

    Configs::of([&proposal.revisions.new])?.warn_of_absent(&proposal.revisions)?;
    let (store, remedy) = (&loader.store, args.range.remedy(&proposal.revisions)?);
    let entries = if options.is_some() { outcome.entries() } else { Vec::new() };
    let report = Report { store, entries };
    let mut style = Style { format, width: output::width(), ..Style::default() };
    output::print(|out| match args.format {
        Format::Json => write_json(&gate::json::value(&outcome, &report, &remedy), out),
        Format::Sarif => write_json(&gate::sarif::value(store, &outcome, &remedy), out),
        Format::Text | Format::Markdown | Format::Html => {
            let sections = tell::sections(store, &outcome, &remedy, &style, options.is_some());
            style.color = !sections.is_empty() && args.color.enabled();
            report::render_after(sections, &report, &style, out)
        }
    })?;
    Ok(if outcome.is_blocked() { Exit::Flagged } else { Exit::Done })
}

fn write_json(value: &impl serde::Serialize, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
