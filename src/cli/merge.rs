//! `git owl merge`: what git runs for an ontology file that both sides of a merge have changed.

use std::path::PathBuf;

use super::{Exit, Leftovers, Result, output};
use crate::analysis::merging::{self, Outcome, Request};
use crate::merge::markers::Markers;
use crate::platform::files::{self, Before};
use crate::platform::paths;
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    /// The version that both sides began with; empty if both added the file
    base: PathBuf,
    /// Our version, which the result replaces unless there is --output
    ours: PathBuf,
    /// Their version
    theirs: PathBuf,
    /// Write the result here
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The file's path in the repository, for messages and for the labels in its imports
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    path: Option<String>,
    /// The length of conflict markers
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    marker_size: u16,
    /// What the markers call the three versions
    #[arg(long, num_args = 3, value_names = ["BASE", "OURS", "THEIRS"], allow_hyphen_values = true)]
    labels: Vec<String>,
    /// Take the base's side in each conflict, for a result that is to be the base of another merge
    #[arg(long)]
    ancestor: bool,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let mut labels = Markers::default().labels;
    // Before version 2.44, git leaves the placeholders for the labels as they are.
    for (label, given) in labels
        .iter_mut()
        .zip(args.labels)
        .filter(|(_, given)| !matches!(&**given, "" | "%S" | "%X" | "%Y"))
    {
        *label = given.replace(char::is_control, " ");
    }
    let Outcome { ours, file, account } = merging::merge(&Request {
        files: [&args.base, &args.ours, &args.theirs],
        path: args.path.as_deref(),
        marker_size: args.marker_size.into(),
        labels,
        is_ancestor: args.ancestor,
    })?;
    let out = args.output.as_ref().unwrap_or(&args.ours);
    let name = args.path.unwrap_or_else(|| paths::text(out));
    let before = if args.output.is_some() { Before::Anything } else { Before::Content(&ours) };
    files::replace(out, before, &file)
        .map_err(|error| format!("cannot write the merge of {name}: {error}"))?;
    report::merge::account(&name, &account).into_iter().for_each(output::tell);
    let exit = if account.is_clean() { Exit::Done } else { Exit::Flagged };
    leftovers.keep(account);
    Ok(exit)
}
