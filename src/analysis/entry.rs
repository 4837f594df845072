//! The result of the pipeline for one ontology.

use super::Result;
use crate::difference::{Change, Comparison, Consistency, Edit, EditId, Reason, Verdict};
use crate::model::{Ontology, Store};
use crate::names::Names;
use crate::repo::{self, ChangedPath, Oid, Selected, Unread, Version};

/// One ontology in its two versions, which live in the loader's store.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub path: String,
    /// Where the old version stands, if that is elsewhere.
    pub old_path: Option<String>,
    pub old: Ontology,
    pub new: Ontology,
    pub comparison: Comparison,
    /// The imports that the change touches, and that the comparison lacks on some side.
    pub unread: Vec<Unread>,
    /// Missing imports are reported without one.
    pub notes: Vec<Note>,
    /// It is someone else's file, with each of our versions put under it.
    pub is_downstream: bool,
}

/// Something that limits a result, or that its reader would not expect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// Why a file that may exist was not read.
    NotRead(repo::Error),
    /// The names in the signature that match nothing, sorted.
    UnknownTerms(Vec<String>),
    /// The names under `annotations` in the config that match no one property.
    UnknownAnnotations(Vec<String>),
    /// The signature holds no class.
    NoClass,
    /// These prefixes under `own` match nothing.
    NoOwnTerm(Vec<String>),
    /// Why the config cannot be used, so that all shared terms are watched.
    UnusableConfig(repo::Error),
    /// Both versions were read with the working tree's imports.
    WorkingTreeImports,
    /// The commit at which a shallow clone ends.
    Shallow(Oid),
    /// The IRI of an import that some commits of a log lack.
    MissingFromCommits(String),
    /// Why it is not known, for some commits of a log, whether they entail the axiom.
    AxiomUndecided(Reason),
}

impl Note {
    /// Why some imports of a version were not read, beyond their being absent.
    pub fn on(version: &Version) -> impl Iterator<Item = Note> {
        version.refused().iter().cloned().map(Note::NotRead)
    }
}

impl Entry {
    /// One that has the paths alone.
    pub fn at(paths: &ChangedPath) -> Entry {
        let path = paths.path().to_owned();
        Entry { old_path: paths.old.clone().filter(|old| *old != path), path, ..Entry::default() }
    }

    /// One that has the two versions, and no comparison of them yet.
    pub fn loaded(Selected { paths, old, new }: Selected) -> Result<Entry> {
        let (new, old) = (new?, old?);
        let mut notes: Vec<Note> = [&old, &new].into_iter().flat_map(Note::on).collect();
        notes.dedup();
        let unread = old.unread(&new);
        Ok(Entry { old: old.ontology, new: new.ontology, unread, notes, ..Entry::at(&paths) })
    }

    /// What was not read may have changed.
    pub fn verdict(&self) -> Verdict {
        let least = if self.unread.is_empty() { Verdict::Same } else { Verdict::Undecided };
        self.comparison.verdict().max(least)
    }

    pub fn names<'a>(&'a self, store: &'a Store) -> Names<'a> {
        let renames = self.comparison.renames.iter().map(|rename| [rename.old, rename.new]);
        Names::new(store, &[&self.old, &self.new]).with_renames(renames)
    }

    /// The version that has the axiom of an edit.
    pub fn version(&self, change: Change) -> &Ontology {
        match change {
            Change::Removed => &self.old,
            Change::Added => &self.new,
        }
    }

    pub fn file_of(&self, edit: &Edit) -> &str {
        self.version(edit.change).files.get(edit.file as usize).unwrap_or(&self.path)
    }
}

/// [`Change::Added`] if the new version became inconsistent, and [`Change::Removed`] if it ceased
/// to be, with the edits behind the contradiction.
pub fn consistency_change(comparison: &Comparison) -> Option<(Change, &[EditId])> {
    use Consistency::{Consistent, Inconsistent, Unknown};
    match &comparison.consistency {
        // The old version has all the axioms that contradict each other.
        [Unknown, Inconsistent { causes, justification }]
            if causes.is_empty() && !justification.is_empty() =>
        {
            None
        }
        [Consistent | Unknown, Inconsistent { causes, .. }] => Some((Change::Added, causes)),
        [Inconsistent { causes, .. }, Consistent] => Some((Change::Removed, causes)),
        _ => None,
    }
}
