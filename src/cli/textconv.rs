//! `git owl textconv`: what `git show`, `git log -p` and `git blame` compare in place of a file.
//!
//! The text depends on the file alone. Imports are left out, since git does not say which
//! revision the file is from.

use std::path::PathBuf;

use super::{Exit, Leftovers, Result, catching_panics, output};
use crate::analysis::handed;
use crate::repo;
use crate::report::{self, lines};
use crate::syntax;

#[derive(clap::Args)]
pub struct Args {
    /// An ontology in any syntax
    file: PathBuf,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let is_json = repo::is_json(&args.file.to_string_lossy());
    let text = match handed::read(&args.file) {
        Ok(bytes) if is_json && !syntax::is_ontology(&bytes, &|_| None) => bytes,
        Ok(bytes) => catching_panics(|| canonical(&bytes, leftovers))
            .or_else(|error| report::merge::canonical_conflict(&bytes).ok_or(error))
            .unwrap_or_else(|error| lines::file(error, &bytes).into_bytes()),
        Err(repo::Error::Unreadable { problem, .. }) if args.file.is_file() => {
            lines::file(problem, &std::fs::read(&args.file)?).into_bytes()
        }
        Err(error) => return Err(error.into()),
    };
    output::print(|out| out.write_all(&text)).map(|()| Exit::Done)
}

fn canonical(bytes: &[u8], leftovers: &mut Leftovers) -> Result<Vec<u8>> {
    let ((store, ontology), mut text) = match handed::parse(bytes) {
        Err(error) if error.lacks_context => {
            return Err(
                "its context is in another file, and git does not say of which revision".into()
            );
        }
        parsed => (parsed?, Vec::new()),
    };
    report::canonical(&store, &ontology, &mut text)?;
    leftovers.keep(store);
    Ok(text)
}
