//! The signature: the classes and object properties whose meaning is watched.
//!
//! A [`Watch`] is a signature as someone wrote it down, and [`resolve`] finds its terms in two
//! versions. Terms named one by one count if either version knows them. Prefixes and branches take
//! only terms that both know, so that adding a term under them is no change of meaning.

mod names;
mod term_file;

use std::collections::BTreeSet;
use std::path::Path;

use crate::config::{Config, Spec};
use crate::model::{Id, Ontology, Op, Store};
use crate::reasoner::Reasoner;
use crate::repo::{self, Snapshot};
use names::Names;

/// The default watches all terms that the versions share.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Watch {
    /// A config's lists, with the terms of its files among `listed`.
    spec: Spec,
    listed: Vec<Listed>,
    /// Nothing is added to what is listed.
    exact: bool,
}

/// A term as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Listed {
    name: String,
    /// The next word on its line.
    followed_by: String,
    /// It may be a column's title.
    is_first_line: bool,
    place: String,
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// In order of id.
    pub terms: Vec<Id>,
    /// What a user should know: names that match nothing.
    pub notes: Vec<String>,
    /// Listed entities that are no classes or object properties.
    pub others: Vec<Id>,
    /// The names that match nothing, sorted.
    pub unknown: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{place}: '{name}' could be <{one}> or <{other}>; write the full IRI")]
    Ambiguous { place: String, name: String, one: String, other: String },
    #[error("{place}: '{one}' and '{other}' are on one line; put each term on its own")]
    Crowded { place: String, one: String, other: String },
}

const IN_CONFIG: &str = crate::config::FILE_NAME;

impl Watch {
    /// Exactly the terms in a file that the user named.
    pub fn from_file(file: &Path) -> repo::Result<Watch> {
        let (snapshot, path) = Snapshot::around(file);
        Ok(Watch { listed: term_file::read(&snapshot, &path)?, exact: true, ..Watch::default() })
    }

    /// What a snapshot's config watches of the ontology at any of some paths. Empty if the config
    /// does not list it.
    pub fn from_config<'a>(
        config: &Config,
        snapshot: &Snapshot,
        paths: impl IntoIterator<Item = &'a str>,
    ) -> repo::Result<Vec<Watch>> {
        let mut specs: Vec<&Spec> = paths.into_iter().flat_map(|path| config.specs(path)).collect();
        specs.dedup();
        let watch = |spec: &Spec| {
            let mut listed: Vec<Listed> =
                spec.terms.iter().map(|term| Listed::in_config(term)).collect();
            for file in spec.term_files() {
                listed.extend(term_file::read(snapshot, &file)?);
            }
            Ok(Watch { spec: spec.clone(), listed, exact: false })
        };
        specs.into_iter().map(watch).collect()
    }

    fn lists_nothing(&self) -> bool {
        let Spec { prefixes, terms, branches, .. } = &self.spec;
        !self.exact
            && self.spec.term_files().next().is_none()
            && [prefixes, terms, branches].iter().all(|list| list.is_empty())
    }
}

impl Listed {
    fn in_config(text: &str) -> Listed {
        term_file::line(text, IN_CONFIG.to_owned())
    }
}

/// The union of what the watches ask for; with none, the terms that both versions declare or use.
/// For a single ontology, give it as both versions.
pub fn resolve(
    store: &Store,
    old: &Ontology,
    new: &Ontology,
    watches: &[Watch],
) -> Result<Signature, Error> {
    let (in_old, in_new) = rayon::join(|| old.terms(store), || new.terms(store));
    let mut shared = in_old.clone();
    shared.retain(|term| in_new.binary_search(term).is_ok());
    if watches.iter().all(|watch| *watch == Watch::default()) {
        return Ok(Signature { terms: shared, ..Signature::default() });
    }
    let names = Names::new(store, [old, new], [in_old, in_new].concat());
    let mut search =
        Search { store, versions: [old, new], shared, names, unknown: BTreeSet::new() };
    let mut terms = Vec::new();
    for (at, watch) in watches.iter().enumerate() {
        if !watches[..at].contains(watch) {
            terms.extend(search.terms(watch)?);
        }
    }
    terms.sort_unstable();
    terms.dedup();
    let notes = search.notes(&terms);
    let listed = watches.iter().flat_map(|watch| &watch.listed);
    let others = listed.flat_map(|listed| search.names.other_entities(listed)).collect();
    Ok(Signature { terms, notes, others, unknown: search.unknown.into_iter().collect() })
}

struct Search<'a> {
    store: &'a Store,
    versions: [&'a Ontology; 2],
    shared: Vec<Id>,
    names: Names<'a>,
    unknown: BTreeSet<String>,
}

impl Search<'_> {
    fn terms(&mut self, watch: &Watch) -> Result<Vec<Id>, Error> {
        let mut terms = if watch.lists_nothing() { self.shared.clone() } else { Vec::new() };
        for listed in &watch.listed {
            terms.extend(self.named(listed)?);
        }
        for prefix in &watch.spec.prefixes {
            let prefixed = self.prefixed(prefix);
            terms.extend(
                prefixed.into_iter().filter(|term| self.shared.binary_search(term).is_ok()),
            );
        }
        let mut roots = Vec::new();
        for branch in &watch.spec.branches {
            roots.extend(self.named(&Listed::in_config(branch))?);
        }
        terms.extend(self.below(&roots));

        let is_property = |&term: &Id| self.store.op(term) == Op::ObjectProperty;
        if !watch.exact && !terms.iter().any(is_property) {
            terms.extend(self.shared.iter().copied().filter(is_property));
        }
        let mut excluded = BTreeSet::new();
        for name in &watch.spec.exclude {
            let listed = Listed::in_config(name);
            let named = self.names.find(&listed)?;
            excluded.extend(named.unwrap_or_else(|| self.prefixed(&listed.name)));
        }
        terms.retain(|term| !excluded.contains(term));
        Ok(terms)
    }

    fn named(&mut self, listed: &Listed) -> Result<Vec<Id>, Error> {
        let found = self.names.find(listed)?;
        let is_title =
            listed.is_first_line && !listed.name.contains(|c: char| c == ':' || c.is_numeric());
        if found.is_none() && !is_title {
            self.unknown.insert(listed.name.clone());
        }
        Ok(found.unwrap_or_default())
    }

    fn prefixed(&mut self, prefix: &str) -> Vec<Id> {
        let terms = self.names.with_prefix(prefix.trim());
        if terms.is_empty() {
            self.unknown.insert(prefix.trim().to_owned());
        }
        terms
    }

    /// The shared classes that are below some root in either version.
    fn below(&self, roots: &[Id]) -> Vec<Id> {
        if roots.is_empty() {
            return Vec::new();
        }
        let mut classes = self.shared.clone();
        classes.retain(|&term| self.store.op(term) == Op::Class);
        let mut terms = roots.to_vec();
        terms.retain(|term| self.shared.binary_search(term).is_ok());
        for version in self.versions {
            let mut reasoner = Reasoner::new(self.store, &version.logical_axioms(self.store));
            for &root in roots.iter().filter(|&&root| self.store.op(root) == Op::Class) {
                terms.extend(reasoner.subclasses(root, &classes));
            }
        }
        terms
    }

    fn notes(&self, terms: &[Id]) -> Vec<String> {
        const SHOWN: usize = 20;
        let mut notes = Vec::new();
        if !self.unknown.is_empty() {
            let shown: Vec<&str> = self.unknown.iter().take(SHOWN).map(String::as_str).collect();
            let more = match self.unknown.len().saturating_sub(SHOWN) {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            notes.push(format!(
                "The signature lists what neither version knows: {}{more}.",
                shown.join(", ")
            ));
        }
        if !self.shared.is_empty() && terms.iter().all(|&term| self.store.op(term) != Op::Class) {
            notes.push("The signature holds no class.".into());
        }
        notes
    }
}
