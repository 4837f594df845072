//! `git owl ci-range`: says what a job in CI should give to `check`.

use super::{Exit, Result, output};
use crate::repo::ci::{self, Event};

#[derive(clap::Args)]
pub struct Args {
    /// The branch, tag or commit to judge against, in place of the one that the event implies
    #[arg(long, value_name = "REV")]
    base: Option<String>,
}

pub fn run(args: Args) -> Result<Exit> {
    // An input that a workflow leaves unset arrives empty.
    let base = args.base.as_deref().filter(|base| !base.is_empty());
    let choice = ci::choose(&Event::from_environment()?, base)?;
    for fault in &choice.faults {
        output::tell(format_args!("warning: {fault}"));
    }
    output::print(|out| writeln!(out, "{}", choice.range))?;
    Ok(Exit::Done)
}
