//! Changing several files of a working tree as one step.
//!
//! A command takes a [`Writer`] before it reads the files, so that two runs take turns. Before the
//! first file is replaced, a journal among git's own files notes each file before and after. If the
//! command is killed halfway, the next writer finds the journal and puts the files back.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::command::fields;
use super::{Error, Repo, Result, paths};
use crate::platform::files::{self, Before, Write};

const LOCK: &str = "owl-lock";
const JOURNAL: &str = "owl-journal";

/// A file, as it was read and as it is to be.
pub struct Rewrite {
    pub file: PathBuf,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

/// Outside a repository there is no journal, and only the locks of [`files::write`].
#[derive(Default)]
pub struct Writer {
    journal: Option<PathBuf>,
    _lock: Option<File>,
    /// The files that an interrupted command had changed, and that were put back.
    pub restored: Vec<String>,
}

impl From<files::Error> for Error {
    fn from(error: files::Error) -> Error {
        Error::Write(error.to_string())
    }
}

impl Writer {
    /// Waits until no other command is changing this working tree.
    pub fn new(repo: &Repo) -> Result<Writer> {
        let _lock = files::lock_file(&repo.git_path(LOCK)?);
        let journal = repo.git_path(JOURNAL)?;
        let restored = recover(repo, &journal)?;
        Ok(Writer { journal: Some(journal), _lock, restored })
    }

    /// Changes the files and then runs `last`, such as a change to the index. If either fails, the
    /// files are as they were.
    pub fn write(&self, rewrites: &[Rewrite], last: impl FnOnce() -> Result<()>) -> Result<()> {
        let journal = self.journal.as_deref();
        if let Some(journal) = journal {
            files::write(&[Write::new(journal, Before::Anything, &encode(rewrites))])?;
        }
        let mut done =
            files::write(&Vec::from_iter(rewrites.iter().map(forward))).map_err(Error::from);
        if done.is_ok() {
            done = files::fault_point().map_err(|error| Error::Write(error.to_string()));
            done = done.and_then(|()| last());
            if done.is_err() {
                files::write(&Vec::from_iter(rewrites.iter().map(backward)))?;
            }
        }
        journal.map(remove).transpose()?;
        done
    }
}

fn forward(one: &Rewrite) -> Write<'_> {
    Write::new(&one.file, Before::Content(&one.before), &one.after)
}

fn backward(one: &Rewrite) -> Write<'_> {
    Write::new(&one.file, Before::Content(&one.after), &one.before)
}

fn remove(journal: &Path) -> Result<()> {
    std::fs::remove_file(journal)
        .map_err(|error| files::Error { file: journal.to_owned(), error }.into())
}

/// The files that an interrupted command has changed. If it changed them all, it counts as done,
/// unless it has left them out of an unfinished merge. A file that has been edited since is the
/// user's again, and is not among them.
fn half_done(repo: &Repo, journal: &[u8]) -> Vec<Rewrite> {
    let mut rewrites = decode(journal).unwrap_or_default();
    let holds = |file: &Path, content: &[u8]| std::fs::read(file).is_ok_and(|own| own == content);
    let (unmerged, root) = (repo.unmerged().unwrap_or_default(), repo.root().ok());
    let is_unmerged = |one: &Rewrite| {
        root.is_some_and(|root| unmerged.keys().any(|path| root.join(path) == one.file))
            && !one.after.windows(7).any(|part| part == b"<<<<<<<")
    };
    let is_cut_short = rewrites.iter().any(|one| holds(&one.file, &one.before) || is_unmerged(one));
    rewrites.retain(|one| is_cut_short && holds(&one.file, &one.after));
    rewrites
}

fn recover(repo: &Repo, journal: &Path) -> Result<Vec<String>> {
    let Ok(noted) = std::fs::read(journal) else { return Ok(Vec::new()) };
    let changed = half_done(repo, &noted);
    files::write(&Vec::from_iter(changed.iter().map(backward)))?;
    remove(journal)?;
    Ok(changed.iter().map(|one| paths::text(&one.file)).collect())
}

/// For each file its path and its two contents, each after a line with its length.
fn encode(rewrites: &[Rewrite]) -> Vec<u8> {
    let mut journal = Vec::new();
    for Rewrite { file, before, after } in rewrites {
        let path = paths::text(&paths::real(file).unwrap_or_else(|_| file.clone()));
        for part in [path.as_bytes(), before, after] {
            journal.extend(format!("{}\n", part.len()).bytes());
            journal.extend(part);
        }
    }
    journal
}

fn decode(mut journal: &[u8]) -> Option<Vec<Rewrite>> {
    let mut parts = Vec::new();
    while !journal.is_empty() {
        let (length, rest) = journal.split_at(memchr::memchr(b'\n', journal)?);
        let part;
        (part, journal) = rest[1..].split_at_checked(str::from_utf8(length).ok()?.parse().ok()?)?;
        parts.push(part);
    }
    let rewrite = |&[path, before, after]: &[&[u8]; 3]| {
        let file = str::from_utf8(path).ok()?.into();
        Some(Rewrite { file, before: before.to_vec(), after: after.to_vec() })
    };
    parts.as_chunks().0.iter().map(rewrite).collect()
}

impl Repo {
    /// Whether a command was killed when it had changed only some of its files.
    pub fn is_half_written(&self) -> bool {
        let journal = self.git_path(JOURNAL).ok().and_then(|journal| std::fs::read(journal).ok());
        journal.is_some_and(|journal| !half_done(self, &journal).is_empty())
    }

    /// The tracked files, by their paths from the top, with changes that are not staged, or with
    /// `or_staged` not committed. A command changes these only if it is asked to.
    pub fn uncommitted(&self, or_staged: bool) -> Result<BTreeSet<String>> {
        let args = ["--no-optional-locks", "status", "--porcelain", "-z", "--no-renames", "-uno"];
        let changed = |entry: String| {
            let (state, path) = entry.split_at_checked(3)?;
            (or_staged || state.as_bytes()[1] != b' ').then(|| path.to_owned())
        };
        Ok(fields(&self.git(&args)?).filter_map(changed).collect())
    }
}
