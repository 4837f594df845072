//! `git owl forget`: an ontology that says the same about some terms, and has no others.

use std::path::PathBuf;

use super::excerpt::{Input, Target, failed, tell};
use super::progress::Progress;
use super::{Exit, Leftovers, Result};
use crate::analysis::excerpt::{Failure, Forgetting};
use crate::forget::Options;
use crate::report::excerpt::{self as report, Written};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Remove the terms in FILE, and keep all others
    #[arg(long, value_name = "FILE", conflicts_with = "signature")]
    drop: Option<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "OUTPUT")]
    output: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Keep what cannot be eliminated, under anonymous names
    #[arg(long)]
    keep_helpers: bool,
    /// Keep annotations whose text has the label of a forgotten term
    #[arg(long)]
    keep_mentions: bool,
    /// The most names, counted with repeats, that the new axioms may hold
    #[arg(long, value_name = "NAMES", default_value_t = Options::DEFAULT_LIMIT)]
    limit: u64,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let target = args.target.at(&args.output)?;
    let progress = Progress::start("Reading");
    let mut source = args.input.load(args.drop.as_deref())?;
    let Args { keep_helpers, keep_mentions, limit, .. } = args;
    let asked = Forgetting { listed_go: args.drop.is_some(), keep_helpers, keep_mentions, limit };
    progress.now("Forgetting");
    let (exit, lines) = match source.forget(&asked, || progress.now("Checking")) {
        Ok(result) => {
            let commented = target.write(&mut source.store, &result.excerpt.document)?;
            let written = Written { file: target.file, commented };
            (Exit::Done, report::forgotten(&source, &result, keep_mentions, &written))
        }
        Err(refused @ Failure::Refused(..)) => (Exit::Flagged, report::failure(&source, &refused)),
        Err(failure) => return Err(failed(&source, &failure)),
    };
    drop(progress);
    tell(&source, &lines);
    leftovers.keep(source);
    Ok(exit)
}
