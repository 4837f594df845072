//! `git owl merge`: what git runs for an ontology file that both sides of a merge have changed.

use std::ffi::OsString;
use std::path::PathBuf;

use super::{Exit, Leftovers, Result, catching_panics, output};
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
    path: Option<OsString>,
    /// The length of conflict markers
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    marker_size: u16,
    /// What the markers call the three versions
    #[arg(long, num_args = 3, value_names = ["BASE", "OURS", "THEIRS"], allow_hyphen_values = true)]
    labels: Vec<OsString>,
    /// Take the base's side in each conflict, for a result that is to be the base of another merge
    #[arg(long)]
    ancestor: bool,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let is_temporary = paths::name(&paths::text(&args.ours)).starts_with(".merge_file_");
    let is_driver = is_temporary && args.path.is_some();
    let out = args.output.as_ref().unwrap_or(&args.ours);
    let path = args.path.as_ref().map(|path| path.to_string_lossy().into_owned());
    let name = path.clone().unwrap_or_else(|| paths::text(out));
    let merge = || {
        let [base, ours, theirs] = [&args.base, &args.ours, &args.theirs].map(|file| {
            std::fs::read(file).map_err(|error| format!("{}: {error}", paths::text(file)))
        });
        let (base, ours, theirs) = (base?, ours?, theirs?);
        let Outcome { file, account } = merging::merge(&Request {
            files: [&base, &ours, &theirs],
            path: path.as_deref(),
            marker_size: args.marker_size.into(),
            labels: labels(&args.labels),
            is_ancestor: args.ancestor,
            is_driver,
        })?;
        let before = if args.output.is_some() { Before::Anything } else { Before::Content(&ours) };
        files::replace(out, before, &file)
            .map_err(|error| format!("cannot write the merge of {name}: {error}"))?;
        Ok(account)
    };
    let account = match catching_panics(merge) {
        // The set-up that an earlier release wrote answers an error with a merge of lines.
        Err(error) if is_driver && !args.ancestor => {
            output::tell(format_args!("error: {error}"));
            output::tell(report::merge::failure(&name));
            return Ok(Exit::Flagged);
        }
        account => account?,
    };
    report::merge::account(&name, &account).into_iter().for_each(output::tell);
    let exit = if account.is_clean() { Exit::Done } else { Exit::Flagged };
    leftovers.keep(account);
    Ok(exit)
}

/// A label holds a commit's subject, in any encoding.
fn labels(given: &[OsString]) -> [String; 3] {
    let mut labels = Markers::default().labels;
    for (label, given) in labels.iter_mut().zip(given.iter().map(|it| it.to_string_lossy())) {
        // Before version 2.44, git leaves the placeholders for the labels as they are.
        if !matches!(&*given, "" | "%S" | "%X" | "%Y") {
            *label = given.replace(char::is_control, " ");
        }
    }
    labels
}
