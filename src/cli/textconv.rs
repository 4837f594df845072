//! `git owl textconv`: what `git show`, `git log -p` and `git blame` compare in place of a file.
//!
//! The text depends on the file alone. Imports are left out, since git does not say which
//! revision the file is from.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use super::{Exit, Result, catching_panics, output};
use crate::model::Ontology;
use crate::repo::{self, Repo, Snapshot, paths};
use crate::report;
use crate::syntax::{self, Declared, Document, decode};

#[derive(clap::Args)]
pub struct Args {
    /// An ontology in any syntax
    file: PathBuf,
}

pub fn run(args: Args) -> Result<Exit> {
    let (around, path) = Snapshot::around(&args.file);
    // Git's temporary copy keeps only the name, which mostly suffices to find its encoding.
    let name = if paths::escapes(&path) { paths::name(&path) } else { &path };
    let decoded = Repo::discover()
        .and_then(|repo| Snapshot::working_tree(&repo)?.with_file(name, &args.file).read(name));
    let bytes = match decoded.or_else(|_| around.read(&path)) {
        Err(repo::Error::Unreadable { problem, .. }) if args.file.is_file() => {
            return as_it_is(problem, &std::fs::read(&args.file)?);
        }
        read => read?.unwrap_or_default(),
    };
    match catching_panics(|| canonical(&bytes)) {
        Ok(text) => output::print(|out| out.write_all(&text)).map(|()| Exit::Done),
        Err(error) => as_it_is(error.to_string(), &bytes),
    }
}

fn canonical(bytes: &[u8]) -> Result<Vec<u8>> {
    let (scanned, mut declared) = (syntax::scan(bytes)?, Declared::default());
    if scanned.needs_declarations() {
        scanned.declare(&mut declared);
    }
    let Document { store, statements, prefixes } = scanned.finish(&declared)?;
    let (store, mut text) = (ManuallyDrop::new(store), Vec::new());
    report::canonical(
        &store,
        &Ontology { statements, prefixes, ..Ontology::default() },
        &mut text,
    )?;
    Ok(text)
}

fn as_it_is(problem: String, bytes: &[u8]) -> Result<Exit> {
    let lossy = |_| String::from_utf8_lossy(bytes).replace("\r\n", "\n").into();
    let text = decode::text(bytes).unwrap_or_else(lossy);
    let problem = problem.replace('\n', "\n# ");
    let text = output::harmless(&format!("# git-owl shows this file as text: {problem}\n{text}"));
    output::print(|out| out.write_all(text.as_bytes())).map(|()| Exit::Done)
}
