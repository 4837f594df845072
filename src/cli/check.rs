//! `git owl check`: the gate, for hooks and CI.

use std::path::PathBuf;

use super::output::{self, Color};
use super::progress::Progress;
use super::{Exit, Leftovers, Result};
use crate::analysis::Flags;
use crate::difference::Detail;
use crate::gate::{self, Proposal, Remedy};
use crate::repo::{Loader, Repo};
use crate::report::gate::{Check, Format};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    range: Range,
    /// Judge the index against HEAD, or against REV; this is the default
    #[arg(long, alias = "staged")]
    cached: bool,
    /// Judge by the config in FILE, to try a policy on past commits
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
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
    pub words: Vec<String>,
    /// Take what `git commit --amend` would commit, against the parent of HEAD
    #[arg(long, conflicts_with = "range")]
    pub amend: bool,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let progress = Progress::start("Checking the meaning");
    let repo = Repo::discover()?;
    let mut proposal = Proposal::new(&repo, &args.range.words, args.cached)?;
    if proposal.revisions.new.is_index() && repo.is_half_written() {
        return Err("a git-owl command was interrupted when it had changed only some of its \
                    files; run it again"
            .into());
    }
    if args.range.amend || proposal.is_amendment(&repo)? {
        proposal = proposal.amending(&repo)?;
    }
    if let Some(file) = &args.config {
        proposal = proposal.under(&repo, file)?;
    }
    proposal.repairs = gate::repair::Wanted::ForBlock;
    let report = args.format.is_report().then(|| Flags {
        detail: if args.format == Format::Markdown { Detail::Folded } else { Detail::Full },
        justifications: args.format == Format::Html,
        ..Flags::default()
    });
    let mut loader = Loader::default();
    let outcome = gate::check(&mut loader, &proposal, report)?;
    drop(progress);

    output::warn_of(&proposal.absent()?);
    // Finding it out can start git and write a tree, which only a block is worth.
    let remedy = if outcome.is_blocked() { proposal.remedy()? } else { Remedy::Staged(Vec::new()) };
    let check = Check {
        store: &loader.store,
        outcome: &outcome,
        remedy: &remedy,
        width: output::width(),
        color: &|| args.color.enabled(),
    };
    output::print(|out| check.render(args.format, out))?;
    let exit = if outcome.is_blocked() { Exit::Flagged } else { Exit::Done };
    leftovers.keep((loader, outcome));
    Ok(exit)
}
