//! Comparing the versions of one ontology.

use super::signature::{self, Signature, Watch};
use super::{Entry, Note, Result};
use crate::difference::{self, Comparison, Detail, Options, Own};
use crate::model::{Id, Ontology, Op, Set, Store};
use crate::names::Names;

/// What is watched of one ontology, and how its versions are compared. See [`super::Settings`].
pub struct Plan {
    /// With none here or in `old_watches`, all shared terms are watched.
    pub watches: Vec<Watch>,
    /// At the gate, the old side's. No commit could mend a fault in these, so it is no error:
    /// all shared terms are watched in their place.
    pub old_watches: Vec<Watch>,
    /// The prefixes of the own terms. With none, all terms are own.
    pub own: Vec<String>,
    /// The names of the annotation properties that carry meaning, if a config lists them.
    pub(super) annotations: Option<Vec<String>>,
    pub(super) options: Options,
}

impl Plan {
    /// One for all shared terms, whatever a config says.
    pub(super) fn unwatched(options: Options) -> Plan {
        Plan {
            watches: Vec::new(),
            old_watches: Vec::new(),
            own: Vec::new(),
            annotations: None,
            options,
        }
    }

    /// Fills in the comparison of an entry.
    pub fn run(&self, store: &mut Store, entry: Entry) -> Result<Entry> {
        self.run_without(store, entry, &Set::default())
    }

    /// Likewise, without watching the terms with some `Iri`s.
    pub fn run_without(
        &self,
        store: &mut Store,
        mut entry: Entry,
        iris: &Set<Id>,
    ) -> Result<Entry> {
        let mut signature = self.signature(store, &entry.old, &entry.new)?;
        signature.terms.retain(|&term| !iris.contains(&store.iri_of(term)));
        entry.comparison = self.compare(store, [&entry.old, &entry.new], &signature.terms);
        entry.notes.splice(..0, signature.notes);
        if !self.own.is_empty() && entry.comparison.own.is_all() {
            entry.notes.push(Note::NoOwnTerm(self.own.clone()));
        }
        Ok(entry)
    }

    pub fn signature(&self, store: &Store, old: &Ontology, new: &Ontology) -> Result<Signature> {
        let with =
            |more: &[Watch]| self.resolve(store, [old, new], &[more, &self.watches].concat());
        let mut signature = with(&self.old_watches).or_else(|_| with(&[Watch::default()]))?;
        let (_, unknown) = self.annotations(store, &[old, new]);
        signature.notes.extend((!unknown.is_empty()).then_some(Note::UnknownAnnotations(unknown)));
        Ok(signature)
    }

    /// The `Iri`s of the annotation properties that carry meaning, and the names in the config that
    /// match none.
    fn annotations(&self, store: &Store, versions: &[&Ontology]) -> (Vec<Id>, Vec<String>) {
        let Some(listed) = &self.annotations else {
            return (difference::default_properties(store), Vec::new());
        };
        let (names, mut iris, mut unknown) = (Names::new(store, versions), Vec::new(), Vec::new());
        for name in listed {
            match names.resolve(name) {
                Ok(property) => iris.push(store.iri_of(property)),
                Err(_) => unknown.push(name.clone()),
            }
        }
        (iris, unknown)
    }

    /// The axioms of some versions that carry meaning, each list in order of id.
    pub fn meaningful_axioms(&self, store: &Store, versions: [&Ontology; 2]) -> [Vec<Id>; 2] {
        let (properties, logic) = (self.annotations(store, &versions).0, self.options.logic);
        versions.map(|version| difference::meaningful_axioms(store, version, &properties, logic))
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

    /// The names in the newer config that take in no term of the new version. See [`signature::stale`].
    pub fn stale(&self, store: &Store, [old, new]: [&Ontology; 2]) -> Result<Vec<String>> {
        let mut names = signature::stale(store, new, old, &self.watches, self.options.logic)?;
        if self.own(store, &[new]).is_none() {
            names.extend(self.own.iter().cloned());
        }
        Ok(names)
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
        versions: [&Ontology; 2],
        terms: &[Id],
    ) -> Comparison {
        let own = self.own(store, &versions).unwrap_or_default();
        let (annotations, options) =
            (self.annotations(store, &versions).0, Options { detail, ..self.options });
        difference::compare_for(&own, store, versions, terms, &annotations, &options)
    }

    /// `None` if the prefixes match no term of the versions. All terms then count as own.
    pub fn own(&self, store: &Store, versions: &[&Ontology]) -> Option<Own> {
        if self.own.is_empty() {
            return Some(Own::default());
        }
        let names = Names::of_prefixes(store, versions);
        let iris: Vec<Id> = store.ids().filter(|&id| store.op(id) == Op::Iri).collect();
        let under = |prefix: &String| names.with_prefix(prefix.trim(), &iris);
        let own = Own::only(self.own.iter().flat_map(under));
        let mut statements = versions.iter().flat_map(|version| &version.statements);
        statements.any(|one| own.is_named_in(store, one.axiom)).then_some(own)
    }
}
