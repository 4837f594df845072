//! `git owl diff`: the edits between two versions, and what they do to the meaning.

use super::output::{self, Color};
use super::progress::Progress;
use super::scope::{Notion, Reasoning, Scope, Sides, Users};
use super::{Exit, Leftovers, Result};
use crate::analysis::{Entry, Flags};
use crate::difference::{Detail, Verdict};
use crate::repo::Loader;
use crate::report::{self, Format, Report, Style};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    notion: Notion,
    #[command(flatten)]
    users: Users,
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

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let progress = Progress::start("Reading");
    let sides = args.sides.find(Flags {
        logic: args.reasoning.logic(),
        queries: args.notion.queries(),
        detail: args.detail(),
        interpolating: args.interpolating,
        justifications: args.explain || matches!(args.format, Format::Html),
        ..args.scope.flags()?
    })?;
    // The page shows the definitions of terms that nobody edited.
    let mut loader =
        if args.format == Format::Html { Loader::default() } else { args.users.loader() };
    let entries = if args.users.files.is_empty() {
        let loaded = sides.load(&mut loader)?;
        progress.now("Reasoning");
        sides.compare(&mut loader.store, loaded)?
    } else {
        let ours = sides.load_release(&mut loader)?.into_iter().map(Entry::loaded);
        let ours = ours.collect::<std::result::Result<Vec<_>, _>>()?;
        progress.now("Reasoning");
        sides.downstream(&mut loader, &ours, &args.users.files)?
    };
    drop(progress);

    let report = Report { store: &loader.store, entries: &entries };
    let style = Style {
        format: args.format,
        color: args.color.enabled(),
        all: args.all,
        explain: args.explain,
        width: output::width(),
    };
    output::page(|out| report::render(&report, &style, out))?;
    let is_flagged = args.exit_code && report.verdict() != Verdict::Same;
    leftovers.keep((loader, entries));
    Ok(if is_flagged { Exit::Flagged } else { Exit::Done })
}
