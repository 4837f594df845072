//! Comparing the versions of one ontology.

use super::signature::{self, Signature, Watch};
use super::{Entry, Result};
use crate::difference::{self, Comparison, Detail, Options};
use crate::model::{Id, Ontology, Store};

/// What is watched of one ontology, and how its versions are compared. See [`super::Settings`].
pub struct Plan {
    /// With none here or in `old_watches`, all shared terms are watched.
    pub watches: Vec<Watch>,
    /// At the gate, the old side's. No commit could mend a fault in these, so it is no error:
    /// all shared terms are watched in their place.
    pub old_watches: Vec<Watch>,
    pub(super) options: Options,
}

impl Plan {
    /// Fills in the comparison of an entry.
    pub fn run(&self, store: &mut Store, mut entry: Entry) -> Result<Entry> {
        let signature = self.signature(store, &entry.old, &entry.new)?;
        entry.comparison = self.compare(store, [&entry.old, &entry.new], &signature.terms);
        entry.notes.splice(..0, signature.notes);
        Ok(entry)
    }

    pub fn signature(&self, store: &Store, old: &Ontology, new: &Ontology) -> Result<Signature> {
        let with =
            |more: &[Watch]| self.resolve(store, [old, new], &[more, &self.watches].concat());
        with(&self.old_watches).or_else(|_| with(&[Watch::default()]))
    }

    /// The signature that other watches give, in this plan's logic.
    pub fn resolve(
        &self,
        store: &Store,
        [old, new]: [&Ontology; 2],
        watches: &[Watch],
    ) -> Result<Signature> {
        Ok(signature::resolve(store, old, new, watches, self.options.logic)?)
    }

    /// The terms of a version that could be watched, in order of id.
    pub fn watchable(&self, store: &Store, version: &Ontology) -> Vec<Id> {
        signature::watchable(store, version, self.options.logic)
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn compare(&self, store: &mut Store, versions: [&Ontology; 2], terms: &[Id]) -> Comparison {
        self.compare_in(self.options.detail, store, versions, terms)
    }

    /// Likewise, in more or less detail than the command asked for.
    pub fn compare_in(
        &self,
        detail: Detail,
        store: &mut Store,
        [old, new]: [&Ontology; 2],
        terms: &[Id],
    ) -> Comparison {
        difference::compare(store, old, new, terms, &Options { detail, ..self.options })
    }
}
