//! The signature: the terms whose meaning is watched. They are classes and object properties, and
//! under [`Logic::Dl`] individuals, data properties and declared annotation properties too. An
//! `rdf:Property` is one of the last, unless the file shows it to be of another kind.
//!
//! A [`Watch`] is a signature as someone wrote it down, and [`resolve`] finds its terms in two
//! versions. Terms named one by one count if either version knows them. Prefixes and branches take
//! only terms that both know, so that adding a term under them is no change of meaning.

use std::collections::BTreeSet;
use std::path::Path;

use super::Note;
use crate::config::{self, Config, Spec};
use crate::model::{Id, Ontology, Op, Store};
use crate::names::{Error, Listed, Names, term_file};
use crate::reasoner::{Logic, Reasoner};
use crate::repo::{self, Snapshot};
use crate::syntax::Comments;

/// The default watches all terms that the versions share.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Watch {
    /// A config's lists, with the terms of its files among `listed`.
    spec: Spec,
    listed: Vec<Listed>,
    /// Nothing is added to what is listed.
    exact: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// In order of id.
    pub terms: Vec<Id>,
    /// What a user should know: names that match nothing.
    pub notes: Vec<Note>,
    /// Listed entities that are no classes or object properties.
    pub others: Vec<Id>,
    /// The names that match nothing, sorted.
    pub unknown: Vec<String>,
}

impl Watch {
    /// Exactly the terms in a file that the user named.
    pub fn from_file(file: &Path) -> repo::Result<Watch> {
        let (snapshot, path) = Snapshot::around(file);
        Ok(Watch { listed: read_terms(&snapshot, &path)?, exact: true, ..Watch::default() })
    }

    /// Exactly these terms, each an IRI or CURIE. `place` says where they come from.
    pub fn exactly(names: impl IntoIterator<Item = impl AsRef<str>>, place: &str) -> Watch {
        let listed = names.into_iter().map(|name| term_file::line(name.as_ref(), place.into()));
        Watch { listed: listed.collect(), exact: true, ..Watch::default() }
    }

    /// What a snapshot's config watches of the ontology at any of some paths. Empty if the config
    /// does not list it.
    pub(super) fn from_config<'a>(
        config: &Config,
        snapshot: &Snapshot,
        paths: impl IntoIterator<Item = &'a str>,
    ) -> repo::Result<Vec<Watch>> {
        let mut specs: Vec<&Spec> = paths.into_iter().flat_map(|path| config.specs(path)).collect();
        specs.dedup();
        let watch = |spec: &Spec| {
            let mut listed: Vec<Listed> = spec.terms.iter().map(|term| in_config(term)).collect();
            for file in spec.term_files() {
                listed.extend(read_terms(snapshot, &file)?);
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

/// The lists of some watches that take in no term of a version, each by a name or its key. With
/// `earlier`, also each prefix and branch that took in a term of that version, and no longer does.
pub fn stale(
    store: &Store,
    version: &Ontology,
    earlier: &Ontology,
    watches: &[Watch],
    logic: Logic,
) -> Result<Vec<String>, Error> {
    let mut stale = Vec::new();
    for watch in watches.iter().filter(|watch| **watch != Watch::default()) {
        let mut search = Search::new(store, [version; 2], logic);
        let listed = search.listed(watch)?;
        let Spec { prefixes, branches, .. } = &watch.spec;
        if listed.is_empty() {
            let names = prefixes.iter().chain(branches).chain(&watch.spec.terms).cloned();
            stale.extend(names.chain(watch.spec.term_files()));
        } else if !search.completed(watch, listed)?.iter().any(|it| store.op(*it).is_term()) {
            stale.push("exclude".to_owned());
        } else if prefixes.iter().chain(branches).any(|name| search.unknown.contains(name.trim())) {
            let mut before = Search::new(store, [earlier; 2], logic);
            before.listed(watch)?;
            let is_gone = |name: &&String| {
                search.unknown.contains(name.trim()) && !before.unknown.contains(name.trim())
            };
            stale.extend(prefixes.iter().chain(branches).filter(is_gone).cloned());
        }
    }
    stale.sort_unstable();
    stale.dedup();
    Ok(stale)
}

fn in_config(text: &str) -> Listed {
    term_file::line(text, config::FILE_NAME.to_owned())
}

fn read_terms(snapshot: &Snapshot, path: &str) -> repo::Result<Vec<Listed>> {
    let absent = || repo::Error::NotFound { file: snapshot.describe(path) };
    let text = snapshot.read_commented(path, Comments::OnLine(b"#!"))?;
    Ok(term_file::parse(&text.ok_or_else(absent)?, path))
}

/// The terms of a version that can be watched under a logic, in order of id.
pub fn watchable(store: &Store, version: &Ontology, logic: Logic) -> Vec<Id> {
    match logic {
        Logic::Dl => {
            let declared =
                version.statements.iter().filter(|it| store.op(it.axiom) == Op::Declaration);
            let declared = declared.map(|it| store.args(it.axiom)[0]);
            let mut terms = version.all_terms(store);
            terms.extend(declared.filter(|&entity| store.op(entity) == Op::AnnotationProperty));
            terms.sort();
            terms.dedup();
            terms
        }
        Logic::El => version.terms(store),
    }
}

fn common(in_old: &[Id], in_new: &[Id]) -> Vec<Id> {
    in_old.iter().copied().filter(|term| in_new.binary_search(term).is_ok()).collect()
}

/// The union of what the watches ask for; with none, the terms that both versions declare or use.
/// For a single ontology, give it as both versions.
pub fn resolve(
    store: &Store,
    old: &Ontology,
    new: &Ontology,
    watches: &[Watch],
    logic: Logic,
) -> Result<Signature, Error> {
    if watches.iter().all(|watch| *watch == Watch::default()) {
        let (in_old, in_new) =
            rayon::join(|| watchable(store, old, logic), || watchable(store, new, logic));
        return Ok(Signature { terms: common(&in_old, &in_new), ..Signature::default() });
    }
    let mut search = Search::new(store, [old, new], logic);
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
    /// The classes and object properties of either version, in order of id.
    known: Vec<Id>,
    /// Likewise the individuals and data properties, if they can be watched.
    beyond_el: Vec<Id>,
    names: Names<'a>,
    unknown: BTreeSet<String>,
}

impl<'a> Search<'a> {
    fn new(store: &'a Store, versions @ [old, new]: [&'a Ontology; 2], logic: Logic) -> Search<'a> {
        let (in_old, in_new) =
            rayon::join(|| watchable(store, old, logic), || watchable(store, new, logic));
        let shared = common(&in_old, &in_new);
        let mut known = [in_old, in_new].concat();
        known.sort_unstable();
        known.dedup();
        let is_of_el = |&&term: &&Id| matches!(store.op(term), Op::Class | Op::ObjectProperty);
        let (known, beyond_el) = known.iter().partition(is_of_el);
        let names = Names::new(store, &versions);
        Search { store, versions, shared, known, beyond_el, names, unknown: BTreeSet::new() }
    }

    fn terms(&mut self, watch: &Watch) -> Result<Vec<Id>, Error> {
        let listed = self.listed(watch)?;
        self.completed(watch, listed)
    }

    /// What the lists take in.
    fn listed(&mut self, watch: &Watch) -> Result<Vec<Id>, Error> {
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
            roots.extend(self.named(&in_config(branch))?);
        }
        terms.extend(self.below(&roots));
        Ok(terms)
    }

    /// With the kinds of term that the lists leave out, and without what is excluded.
    fn completed(&mut self, watch: &Watch, mut terms: Vec<Id>) -> Result<Vec<Id>, Error> {
        for kind in
            [Op::ObjectProperty, Op::DataProperty, Op::NamedIndividual, Op::AnnotationProperty]
        {
            let is_of_kind = |&term: &Id| self.store.op(term) == kind;
            if !watch.exact && !terms.iter().any(is_of_kind) {
                terms.extend(self.shared.iter().copied().filter(is_of_kind));
            }
        }
        let mut excluded = BTreeSet::new();
        for name in &watch.spec.exclude {
            let listed = in_config(name);
            let named = self.find(&listed)?;
            excluded.extend(named.unwrap_or_else(|| self.prefixed(&listed.name)));
        }
        terms.retain(|term| !excluded.contains(term));
        Ok(terms)
    }

    /// Classes and object properties go first, so that a name stands for the same ones in any logic.
    fn find(&self, listed: &Listed) -> Result<Option<Vec<Id>>, Error> {
        let Some(mut found) = self.names.find_listed(listed, &self.known)? else {
            return self.names.find_listed(listed, &self.beyond_el);
        };
        let others = self.names.other_entities(listed).into_iter();
        found.extend(others.filter(|entity| self.beyond_el.binary_search(entity).is_ok()));
        Ok(Some(found))
    }

    fn named(&mut self, listed: &Listed) -> Result<Vec<Id>, Error> {
        let found = self.find(listed)?;
        let is_title =
            listed.is_first_line && !listed.name.contains(|c: char| c == ':' || c.is_numeric());
        if found.is_none() && !is_title {
            self.unknown.insert(listed.name.clone());
        }
        Ok(found.unwrap_or_default())
    }

    fn prefixed(&mut self, prefix: &str) -> Vec<Id> {
        let terms = [&self.known, &self.beyond_el]
            .map(|all| self.names.with_prefix(prefix.trim(), all))
            .concat();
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

    fn notes(&self, terms: &[Id]) -> Vec<Note> {
        let mut notes = Vec::new();
        if !self.unknown.is_empty() {
            notes.push(Note::UnknownTerms(self.unknown.iter().cloned().collect()));
        }
        if self.shared.iter().any(|&term| self.store.op(term) == Op::Class)
            && terms.iter().all(|&term| self.store.op(term) != Op::Class)
        {
            notes.push(Note::NoClass);
        }
        notes
    }
}
