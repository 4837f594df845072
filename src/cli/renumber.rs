//! `git owl renumber`: changes IDs in the files.

use std::path::PathBuf;

use super::{Exit, Result, output};
use crate::analysis::merging::renumber::{Request, renumber};
use crate::gate::accepted::FOLDER;
use crate::merge::Side;
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    /// An ID and the one to take its place, such as GO:0000001 GO:0000002; more pairs may follow
    #[arg(required = true, num_args = 2.., value_names = ["OLD", "NEW"])]
    ids: Vec<String>,
    /// In a merge that has stopped, change only what came from their side, and merge again
    #[arg(long)]
    theirs: bool,
    /// Likewise for our side
    #[arg(long, conflicts_with = "theirs")]
    ours: bool,
    /// Also change files that have uncommitted edits; those edits are not staged
    #[arg(short, long)]
    force: bool,
    /// The files to change; by default every tracked ontology file
    #[arg(last = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<Exit> {
    if !args.ids.len().is_multiple_of(2) {
        return Err(
            "IDs come in pairs, the old one and then the new; put -- before any files".into()
        );
    }
    let side = args.theirs.then_some(Side::Theirs).or(args.ours.then_some(Side::Ours));
    let request =
        Request { ids: &args.ids, named: &args.files, side, force: args.force, accepted: FOLDER };
    let done =
        renumber(&request).map_err(|error| report::merge::renumber_error(&error, &args.ids))?;
    let lines = report::merge::renumbered(&done, side.is_some());
    output::print(|out| writeln!(out, "{}", report::words::harmless(&lines.join("\n"))))?;
    Ok(if done.conflicts.is_empty() { Exit::Done } else { Exit::Flagged })
}
