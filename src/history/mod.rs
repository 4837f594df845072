//! The commits that changed meaning, found one at a time from the newest.
//!
//! Each commit is compared with its first parent, or, if that cannot be read, with the nearest
//! ancestor that can. All versions share one store, and a file is read once for as long as
//! neighbouring commits keep it. A [`Question`] says what to look for in each comparison.

mod axiom;
mod narrow;
mod question;
mod reasons;
mod undoing;

pub use question::Subject;

use std::collections::BTreeSet;

use self::question::Question;
use self::reasons::Reasons;
use crate::analysis::{self, Branch, Branches, Entry, Flags, Note, Plan, Settings};
use crate::gate::accepted;
use crate::model::{Id, Store};
use crate::names;
use crate::repo::{
    self, ChangedPath, Commit, Held, Loader, Oid, Repo, Revisions, Snapshot, Version,
};

/// How many commits are read side by side.
const AHEAD: usize = 4;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Repo(#[from] repo::Error),
    #[error(transparent)]
    Analysis(#[from] analysis::Error),
    /// Why the term or axiom that was asked about is not found.
    #[error(transparent)]
    Unknown(#[from] Unknown),
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Unknown {
    #[error(transparent)]
    Name(#[from] names::Error),
    #[error("'{0}' is neither a class nor an object property")]
    NoTerm(String),
    #[error("'{0}' is neither a class nor a property or individual")]
    NoTermOfDl(String),
}

/// An ontology to follow.
struct Followed {
    /// Its path, and then those that it had before.
    paths: Vec<String>,
    plan: Plan,
}

impl Followed {
    fn path_in(&self, snapshot: &Snapshot) -> Option<&str> {
        self.paths.iter().map(String::as_str).find(|path| snapshot.has(path))
    }
}

/// A commit that there is something to say about.
pub struct Record {
    pub commit: Commit,
    pub changes: Vec<Finding>,
    /// Why some ontology could not be read at this commit.
    pub skipped: Vec<repo::Error>,
    /// What its authors gave when they accepted the change.
    pub reasons: Vec<String>,
}

pub struct Finding {
    pub entry: Entry,
    /// What it was compared with, if that is not its parent.
    pub since: Option<Oid>,
    /// The terms' `Iri`s, if the witnesses were narrowed to some; empty if on other grounds.
    pub narrowed: Option<Vec<Id>>,
    /// It is of a merge, and holds only the work of the parent `since` that the merge leaves out.
    pub is_undoing: bool,
}

pub struct History {
    repo: Repo,
    loader: Loader,
    followed: Vec<Followed>,
    question: Question,
    reasons: Reasons,
    commits: std::vec::IntoIter<Commit>,
    /// Keeps the files of the next few commits in memory.
    held: Held,
    ahead: usize,
    notes: Vec<Note>,
    /// The followed paths that no commit has had so far.
    unseen: BTreeSet<String>,
}

impl History {
    /// Follows the ontologies at some paths as they were typed, else the configured ones, else
    /// those that the newest commit holds.
    pub fn new(
        repo: Repo,
        commits: Vec<Commit>,
        typed: &[String],
        subject: Subject,
        flags: Flags,
    ) -> Result<History, Error> {
        let newest = Snapshot::at(&repo, commits.first().map_or("HEAD", |one| one.id.as_str()))?;
        // One signature for the whole log, so that its commits can be compared with each other.
        let settings = Settings::for_reading_at(&newest, flags)?;
        let paths = match typed {
            [] => settings.ontologies(&newest)?,
            _ => typed.iter().map(|path| repo.path_from_top(path)).collect::<repo::Result<_>>()?,
        };
        let follow = |path: String| {
            let plan = settings.plan(&ChangedPath { old: None, new: Some(path.clone()) })?;
            Ok(Followed { paths: vec![path], plan })
        };
        let followed = paths.into_iter().map(follow).collect::<repo::Result<Vec<_>>>()?;
        let paths = followed.iter().filter_map(|one| one.paths.first().cloned());
        let unseen = paths.filter(|_| !commits.is_empty()).collect();
        let (loader, reasons, held, notes) = Default::default();
        Ok(History {
            repo,
            loader,
            followed,
            question: Question::new(subject, settings.options()),
            reasons,
            commits: commits.into_iter(),
            held,
            ahead: 0,
            notes,
            unseen,
        })
    }

    pub fn store(&self) -> &Store {
        &self.loader.store
    }

    /// The next record. `looking_at` is told each commit on the way.
    pub fn next(&mut self, mut looking_at: impl FnMut(&Commit)) -> Result<Option<Record>, Error> {
        while let Some(commit) = self.commits.next() {
            looking_at(&commit);
            self.read_ahead(&commit)?;
            let mut record =
                Record { commit, changes: Vec::new(), skipped: Vec::new(), reasons: Vec::new() };
            let (parent, id) = (record.commit.parents.first(), &record.commit.id);
            let sides = Revisions { old: self.at(parent)?, new: self.at(Some(id))? };
            for followed in 0..self.followed.len() {
                self.examine(followed, &sides, &mut record)?;
                self.examine_undoing(followed, &sides.new, &mut record)?;
            }
            // An acceptance that cannot be read granted nothing, and is no reason to stop.
            let added = accepted::added(&sides).unwrap_or_default();
            self.reasons.assign(&mut self.loader.store, added, &mut record);
            self.question.check(false)?;
            if !record.changes.is_empty() || !record.skipped.is_empty() {
                return Ok(Some(record));
            }
        }
        if let Some(file) = self.unseen.pop_first() {
            return Err(repo::Error::NotFound { file: format!("{file} in these commits") }.into());
        }
        self.question.check(true)?;
        Ok(None)
    }

    /// What limits the whole log, as far as it has gone: in some commits, and in the signature.
    pub fn notes(&self) -> [&[Note]; 2] {
        [&self.notes, &self.question.notes]
    }

    fn note(&mut self, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    fn at(&self, commit: Option<&Oid>) -> repo::Result<Snapshot> {
        commit.map_or(Ok(Snapshot::empty()), |id| Snapshot::at(&self.repo, id.as_str()))
    }

    fn read_ahead(&mut self, current: &Commit) -> repo::Result<()> {
        if self.ahead == 0 {
            let commits = [current].into_iter().chain(self.commits.as_slice()).take(AHEAD);
            let mut ids: Vec<&Oid> =
                commits.flat_map(|next| [&next.id].into_iter().chain(&next.parents)).collect();
            ids.dedup();
            let snapshots =
                ids.into_iter().map(|id| self.at(Some(id))).collect::<repo::Result<Vec<_>>>()?;
            let entries: Vec<_> = (snapshots.iter())
                .flat_map(|snapshot| {
                    self.followed.iter().map(move |one| (snapshot, one.path_in(snapshot)))
                })
                .collect();
            (self.held, self.ahead) = (self.loader.hold(&entries), AHEAD);
        }
        self.ahead -= 1;
        Ok(())
    }

    fn load(&mut self, followed: usize, snapshot: &Snapshot) -> repo::Result<Version> {
        self.loader.load_all(&[(snapshot, self.followed[followed].path_in(snapshot))]).remove(0)
    }

    /// Learns an ontology's earlier path, if it has none that is known.
    fn follow_rename(&mut self, followed: usize, sides: &Revisions) -> repo::Result<()> {
        let followed = &mut self.followed[followed];
        if let (None, Some(path)) = (followed.path_in(&sides.old), followed.path_in(&sides.new)) {
            let change =
                sides.changes()?.into_iter().find(|change| change.new.as_deref() == Some(path));
            followed.paths.extend(change.and_then(|change| change.old));
        }
        Ok(())
    }

    fn examine(
        &mut self,
        followed: usize,
        sides: &Revisions,
        record: &mut Record,
    ) -> Result<(), Error> {
        let commit = &record.commit;
        let mut base = commit.parents.first().cloned();
        self.follow_rename(followed, sides)?;
        let merged = commit
            .parents
            .iter()
            .skip(1)
            .map(|id| self.at(Some(id)))
            .collect::<repo::Result<Vec<_>>>()?;
        let own = &self.followed[followed];
        for path in own.path_in(&sides.new).into_iter().chain(own.path_in(&sides.old)) {
            self.unseen.remove(path);
        }
        let is_same = |parent| {
            self.loader.is_same([parent, &sides.new].map(|side| (side, own.path_in(side))))
        };
        let unchanged = [&sides.old].into_iter().chain(&merged).any(is_same);
        if unchanged && self.question.is_resolved() {
            return Ok(());
        }

        let new = match self.load(followed, &sides.new) {
            Ok(new) => new,
            Err(error) => {
                record.skipped.push(error);
                return Ok(());
            }
        };
        let old = loop {
            if let Ok(old) = self.load(followed, &self.at(base.as_ref())?) {
                break old;
            }
            base = base.and_then(|id| self.repo.find(&format!("{id}^"), "commit"));
            self.follow_rename(
                followed,
                &Revisions { old: self.at(base.as_ref())?, new: sides.new.clone() },
            )?;
        };
        if base.is_none() && self.repo.is_shallow() {
            self.note([Note::Shallow(commit.id.clone())]);
            self.question.resolve(&mut self.loader.store, &old.ontology, &new.ontology);
            return Ok(());
        }
        self.note(Note::on(&new));
        self.note(new.ontology.missing_imports.iter().cloned().map(Note::MissingFromCommits));

        // A branch that cannot be read accounts for nothing, so the merge answers for it.
        let merged: Vec<Version> =
            merged.iter().filter_map(|parent| self.load(followed, parent).ok()).collect();
        let path = |version: &Version| version.ontology.files.first().cloned();
        let paths = ChangedPath { old: path(&old), new: path(&new) };
        let unread = old.unread(&new);
        let entry = Entry { old: old.ontology, new: new.ontology, unread, ..Entry::at(&paths) };
        let since = base.filter(|base| commit.parents.first() != Some(base));
        let (store, plan) = (&mut self.loader.store, &self.followed[followed].plan);
        self.question.resolve(store, &entry.old, &entry.new);
        if !unchanged {
            let finding = Finding { entry, since, narrowed: None, is_undoing: false };
            let branches = merged
                .into_iter()
                .map(|one| Branch::new(store, one.ontology, None, plan.options()));
            let branches = Branches(branches.collect());
            record.changes.extend(self.question.ask(store, finding, plan, branches)?);
        }
        Ok(())
    }
}
