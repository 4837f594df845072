//! The two snapshots that a command compares, named as for `git diff`, and the paths that differ.

use std::collections::BTreeSet;
use std::path::Path;

use super::command::fields;
use super::snapshot::split_revision;
use super::tree::{self, Listing};
use super::{Error, Repo, Result, Snapshot};

#[derive(Clone)]
pub struct Revisions {
    pub old: Snapshot,
    pub new: Snapshot,
}

/// A file's path on each side that has it. The two differ for a rename.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChangedPath {
    pub old: Option<String>,
    pub new: Option<String>,
}

impl ChangedPath {
    /// The new path, or the old one of a deleted file.
    pub fn path(&self) -> &str {
        self.new.as_deref().or(self.old.as_deref()).unwrap_or_default()
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.old.iter().chain(&self.new).map(String::as_str)
    }
}

impl Revisions {
    /// Reads `[REV [REV] | A..B | A...B | A^!]`, with or without `--cached`.
    pub fn parse(repo: &Repo, words: &[String], cached: bool) -> Result<Revisions> {
        let at = |revision: &str| Snapshot::at(repo, revision);
        let (old, new) = match (words, cached) {
            ([], false) => (Snapshot::index(repo), Snapshot::working_tree(repo)?),
            ([], true) => (Snapshot::head(repo)?, Snapshot::index(repo)),
            ([word], _) => match (range(word), cached) {
                (None, false) => (at(word)?, Snapshot::working_tree(repo)?),
                (None, true) => (at(word)?, Snapshot::index(repo)),
                (Some((from, "...", to)), false) => {
                    (at(repo.merge_base(from, to)?.as_str())?, at(to)?)
                }
                (Some((commit, "^!", _)), false) => (at(&format!("{commit}^"))?, at(commit)?),
                (Some((from, _, to)), false) => (at(from)?, at(to)?),
                (Some(_), true) => return Err(Error::Usage("--cached takes no range".into())),
            },
            ([old, new], false) => (at(old)?, at(new)?),
            (_, false) => return Err(Error::Usage("name at most two revisions".into())),
            (_, true) => return Err(Error::Usage("--cached takes one revision at most".into())),
        };
        Ok(Revisions { old, new })
    }

    /// Like [`Revisions::parse`], with the paths made relative to the top. As in git, paths need
    /// no `--` before them if they exist.
    pub fn with_paths(
        repo: &Repo,
        words: &[String],
        paths: &[String],
        cached: bool,
    ) -> Result<(Revisions, Vec<String>)> {
        let is_path = |word: &String| {
            paths.is_empty()
                && (Path::new(word).exists() || word.contains('*'))
                && repo.find(word, "tree").is_none()
        };
        let (words, more) = words.split_at(words.iter().position(is_path).unwrap_or(words.len()));
        let paths = more.iter().chain(paths).map(|path| repo.path_from_top(path));
        Ok((Revisions::parse(repo, words, cached)?, paths.collect::<Result<_>>()?))
    }

    /// Reads `REV:PATH REV:PATH`, if that is what the words are.
    pub fn of_blobs(repo: &Repo, words: &[String]) -> Result<Option<(Revisions, ChangedPath)>> {
        let [old, new] = words else { return Ok(None) };
        let blob = |word| split_revision(word).filter(|_| repo.find(word, "blob").is_some());
        let (Some(old), Some(new)) = (blob(old), blob(new)) else { return Ok(None) };
        let (old, old_path) = Snapshot::of_blob(repo, old.0, old.1)?;
        let (new, new_path) = Snapshot::of_blob(repo, new.0, new.1)?;
        Ok(Some((Revisions { old, new }, ChangedPath { old: Some(old_path), new: Some(new_path) })))
    }

    /// The tracked files that differ, in order of path, with renames found as git finds them.
    pub fn changes(&self) -> Result<Vec<ChangedPath>> {
        let Some(repo) = self.new.repo().or(self.old.repo()) else { return Ok(Vec::new()) };
        let mut changes = if self.new.is_working_tree() {
            // Only git knows the filters and line ends that stand between a file and its blob.
            self.changes_by_command(repo)?
        } else {
            let changes = compare(match (self.old.tree_id(), self.new.tree_id()) {
                (Some(old), Some(new)) => {
                    tree::differences(repo, [Some(old.clone()), Some(new.clone())])?
                }
                _ => [self.old.listing()?, self.new.listing()?],
            });
            let may_rename = changes.iter().any(|change| change.old.is_none())
                && changes.iter().any(|change| change.new.is_none());
            if may_rename { self.changes_by_command(repo)? } else { changes }
        };
        changes.sort_by(|a, b| a.path().cmp(b.path()));
        changes.dedup();
        Ok(changes)
    }

    fn changes_by_command(&self, repo: &Repo) -> Result<Vec<ChangedPath>> {
        let mut args = vec!["diff", "--name-status", "-z", "--find-renames", "--no-relative"];
        args.extend(["--no-ext-diff", "--no-textconv", "--ignore-submodules=untracked"]);
        args.extend(self.new.is_index().then_some("--cached"));
        args.extend(
            [&self.old, &self.new].iter().filter_map(|side| Some(side.tree_id()?.as_str())),
        );
        args.push("--");
        let output = repo.git(&args)?;
        let mut fields = fields(&output);
        let mut changes = Vec::new();
        while let (Some(status), path) = (fields.next(), fields.next()) {
            changes.push(match status.chars().next() {
                Some('A') => ChangedPath { old: None, new: path },
                Some('D') => ChangedPath { old: path, new: None },
                Some('R') => ChangedPath { old: path, new: fields.next() },
                _ => ChangedPath { old: path.clone(), new: path },
            });
        }
        Ok(changes)
    }
}

/// The two ends of a range and the mark between them. An end that is left out is `HEAD`.
pub(super) fn range(word: &str) -> Option<(&str, &str, &str)> {
    if word.starts_with(":/") {
        return None;
    }
    ["...", "..", "^!"].into_iter().find_map(|mark| {
        let (from, to) = word.split_once(mark)?;
        let [from, to] = [from, to].map(|end| if end.is_empty() { "HEAD" } else { end });
        Some((from, mark, to))
    })
}

fn compare([old, new]: [Listing; 2]) -> Vec<ChangedPath> {
    let content = |side: &Listing, path| side.get(path).map(|entry| (entry.kind, entry.id.clone()));
    let paths: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    let changed = paths.into_iter().filter(|&path| content(&old, path) != content(&new, path));
    let on = |side: &Listing, path: &String| side.contains_key(path).then(|| path.clone());
    changed.map(|path| ChangedPath { old: on(&old, path), new: on(&new, path) }).collect()
}
