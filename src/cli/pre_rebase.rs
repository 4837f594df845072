//! `git owl pre-rebase`: what git's hook of that name runs. A rebase runs no other hook that could
//! stop it, and calls no driver for what goes wrong between two files.

use super::{Exit, Result, output};
use crate::analysis::merging;
use crate::model::Store;
use crate::repo::Repo;
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    /// What the branch is to be rebased on
    upstream: String,
    /// The branch; by default the current one
    branch: Option<String>,
}

pub fn run(args: Args) -> Result<Exit> {
    let (repo, mut store) = (Repo::discover()?, Store::default());
    let branch = args.branch.as_deref().filter(|name| !name.is_empty()).unwrap_or("HEAD");
    let crossings = merging::before_rebase(&repo, &mut store, &args.upstream, branch)?;
    let lines = report::merge::before_rebase(&store, &crossings);
    let exit = if lines.is_empty() { Exit::Done } else { Exit::Flagged };
    lines.into_iter().for_each(output::tell);
    Ok(exit)
}
