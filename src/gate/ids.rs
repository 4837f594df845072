//! The life of an ID: the rules `id-reuse`, `dangling` and `import-clash`.

use std::collections::BTreeMap;

use super::finding::Fact;
use super::rules::Findings;
use crate::analysis::ownership::{own_files, used_terms};
use crate::analysis::{Branches, Entry, reuse};
use crate::config::{Level, Rule};
use crate::difference::{Change, EditId, Own, described_by};
use crate::model::lifecycle::{Field, iri_in, named_by};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Store, vocabulary};

/// A reference that leads nowhere.
#[derive(Clone, Copy, Debug)]
pub struct Dangling {
    /// The entity that nothing defines, or the `Iri` of the term whose replacement is at fault.
    pub term: Id,
    /// The axiom that holds the reference.
    pub axiom: Id,
    pub how: Dead,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dead {
    Undefined,
    /// The old version defined it.
    NoLongerDefined,
    /// This `Iri` or text names no term, or one that is deprecated and has no live replacement.
    Replacement(Id),
}

/// How much a version says of a term.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Care {
    #[default]
    Mentioned,
    Declared,
    Described,
    Labelled,
}

/// What one version says of its terms, by their `Iri`s.
struct Register<'a> {
    store: &'a Store,
    version: &'a Ontology,
    care_by_term: Map<Id, Care>,
    /// For each ID space, how many of its terms have each degree of care.
    counts_by_space: Map<&'a str, [usize; 4]>,
    /// As entities.
    declared: Set<Id>,
    deprecated: Set<Id>,
    /// Each with the axiom that says so.
    successors_by_term: Map<Id, Vec<(Id, Id)>>,
}

impl<'a> Register<'a> {
    fn new(store: &'a Store, version: &'a Ontology) -> Register<'a> {
        let mut care_by_term = Map::default();
        let (mut declared, mut deprecated) = (Set::default(), Set::default());
        let mut successors_by_term: Map<Id, Vec<(Id, Id)>> = Map::default();
        for axiom in version.statements.iter().map(|statement| statement.axiom) {
            let (term, care) = match Field::given_by(store, axiom) {
                Some((Field::Label, term, _)) => (term, Care::Labelled),
                Some((field, term, value)) => {
                    deprecated.extend((field == Field::Deprecation).then_some(term));
                    if field == Field::Successor {
                        successors_by_term.entry(term).or_default().push((value, axiom));
                    }
                    (term, Care::Described)
                }
                None if store.op(axiom) == Op::Declaration => {
                    declared.insert(store.args(axiom)[0]);
                    (store.iri_of(store.args(axiom)[0]), Care::Declared)
                }
                None => match described_by(store, axiom) {
                    Some(term) => (term, Care::Described),
                    None => continue,
                },
            };
            let known: &mut Care = care_by_term.entry(term).or_default();
            *known = care.max(*known);
        }
        let mut counts_by_space: Map<&str, [usize; 4]> = Map::default();
        for (&term, &care) in &care_by_term {
            let space = vocabulary::id_space(store.text(term));
            counts_by_space.entry(space).or_default()[care as usize] += 1;
        }
        Register {
            store,
            version,
            care_by_term,
            counts_by_space,
            declared,
            deprecated,
            successors_by_term,
        }
    }

    fn care(&self, term: Id) -> Care {
        self.care_by_term.get(&self.store.iri_of(term)).copied().unwrap_or_default()
    }

    /// A term is held to the habits of its neighbours: the others in its ID space, or for want of
    /// those the others in the axiom.
    fn is_undefined(&self, term: Id, axiom: Id) -> bool {
        let (store, care) = (self.store, self.care(term));
        if care >= Care::Described || vocabulary::built_in_kind(store.text(term)).is_some() {
            return false;
        }
        let space = vocabulary::id_space(store.text(term));
        let mut counts = self.counts_by_space.get(space).copied().unwrap_or_default();
        counts[care as usize] -= usize::from(care == Care::Declared);
        if counts[Care::Labelled as usize] == 0 && counts[Care::Declared as usize] == 0 {
            let others = store.entities(axiom).into_iter().filter(|&other| other != term);
            let cares: Vec<Care> = others.map(|other| self.care(other)).collect();
            return cares.contains(&Care::Labelled)
                || care == Care::Mentioned && cares.contains(&Care::Declared);
        }
        care == Care::Mentioned || 2 * counts[Care::Labelled as usize] > counts.iter().sum()
    }

    /// Whether a replacement is a term in use, or leads on to one. `None` if it is of an ID space
    /// that this version need not hold.
    fn is_live(&self, replaced: Id, value: Id) -> Option<bool> {
        let (store, space) = (self.store, vocabulary::id_space(self.store.text(replaced)));
        let (mut todo, mut seen, mut is_known) = (vec![value], Set::default(), true);
        while let Some(value) = todo.pop() {
            let term = named_by(store, value);
            if self.deprecated.contains(&term) {
                let next = self.successors_by_term.get(&term).filter(|_| seen.insert(term));
                todo.extend(next.into_iter().flatten().map(|&(value, _)| value));
            } else if self.care(term) >= Care::Described
                || self.care(term) == Care::Declared && self.care(replaced) != Care::Labelled
            {
                return Some(true);
            } else {
                is_known &= vocabulary::id_space(&iri_in(store, value)) == space;
            }
        }
        is_known.then_some(false)
    }

    /// A missing import may hold any term, except an own one if it is plainly no part of the project.
    fn may_be_missing(&self, own: &Own, term: Id) -> bool {
        let iri = self.store.text(term);
        let host = |iri: &str| iri.split('/').nth(2).map(str::to_owned);
        let is_foreign = |import: &String| {
            import.contains("_import.") || host(import).is_some() && host(import) != host(iri)
        };
        let is_own = !own.is_all() && own.has(self.store, term);
        !self.version.missing_imports.iter().all(|import| is_own && is_foreign(import))
    }

    /// The first reference to each undefined term, and each dead replacement, in the own files.
    /// `earlier` is the version before, if there is one.
    fn dangling(&self, own: &Own, earlier: Option<&Register>) -> Vec<Dangling> {
        let (store, is_own) = (self.store, own_files(self.store, own, self.version));
        let statements = self.version.statements.iter().filter(|one| is_own[one.file as usize]);
        let (mut found, mut seen) = (Vec::new(), Set::default());
        let was_defined = |term: Id| {
            let is_gone = |old: &&Register| match self.care(term) {
                Care::Mentioned if old.declared.contains(&term) => true,
                _ => old.care(term) == Care::Labelled,
            };
            earlier.filter(is_gone).is_some_and(|old| {
                let missing = &self.version.missing_imports;
                missing.iter().all(|import| old.version.missing_imports.contains(import))
            })
        };
        for axiom in statements.map(|statement| statement.axiom) {
            if let Some((Field::Successor, term, value)) = Field::given_by(store, axiom) {
                let is_dead = own.has(store, term)
                    && self.is_live(term, value) == Some(false)
                    && (self.deprecated.contains(&named_by(store, value))
                        || !self.may_be_missing(own, term));
                let how = Dead::Replacement(named_by(store, value));
                found.extend(is_dead.then_some(Dangling { term, axiom, how }));
            } else if store.op(axiom).is_logical() {
                store.each_entity(axiom, &mut |term| {
                    if !store.op(term).is_term()
                        || self.care(term) >= Care::Described
                        || seen.contains(&term)
                    {
                        return;
                    }
                    let how = if was_defined(term) {
                        Dead::NoLongerDefined
                    } else if self.is_undefined(term, axiom) && !self.may_be_missing(own, term) {
                        Dead::Undefined
                    } else {
                        return;
                    };
                    seen.insert(term);
                    found.push(Dangling { term, axiom, how });
                });
            }
        }
        found
    }
}

impl Dangling {
    fn identity(&self) -> (Id, Option<Id>) {
        (self.term, if let Dead::Replacement(value) = self.how { Some(value) } else { None })
    }
}

impl Findings<'_> {
    /// Of imported terms, only those count that own axioms use.
    pub fn id_reuse(&mut self, store: &Store, entry: &Entry, branches: &Branches) {
        let (own, mut used) = (&entry.comparison.own, None);
        for found in reuse::find(store, entry) {
            let is_merged = branches.iter().any(|branch| {
                let label = entry.comparison.edits[found.edit].axiom;
                branch.ontology.statements.iter().any(|statement| statement.axiom == label)
            });
            let matters = own.has(store, found.term)
                || used
                    .get_or_insert_with(|| used_terms(store, own, &entry.new))
                    .contains(&found.term);
            if matters && !is_merged {
                self.add(Rule::IdReuse, Fact::Reused(found), &[found.edit]);
            }
        }
    }

    pub fn dangling(&mut self, store: &Store, entry: &Entry, branches: &Branches) {
        let (own, edits) = (&entry.comparison.own, &entry.comparison.edits);
        if self.policy.level(Rule::Dangling) == Level::Allow {
            return;
        }
        let (old, new) =
            rayon::join(|| Register::new(store, &entry.old), || Register::new(store, &entry.new));
        let mut found = new.dangling(own, Some(&old));
        if found.is_empty() {
            return;
        }
        let others = branches.iter().map(|branch| Register::new(store, &branch.ontology));
        for other in [old].into_iter().chain(others) {
            let known: Set<_> = other.dangling(own, None).iter().map(Dangling::identity).collect();
            // A term may seem undefined only because its neighbours have come to be labelled.
            let used = used_terms(store, own, other.version);
            let is_old = |one: &Dangling| match one.how {
                _ if known.contains(&one.identity()) => true,
                Dead::Replacement(_) => false,
                _ if !used.contains(&store.iri_of(one.term)) => false,
                Dead::Undefined => true,
                Dead::NoLongerDefined => other.care(one.term) <= new.care(one.term),
            };
            found.retain(|one| !is_old(one));
        }
        let mut edit_by_key: Map<Id, EditId> = Map::default();
        for (at, edit) in edits.iter().enumerate().rev() {
            let key = if edit.change == Change::Added { Some(edit.axiom) } else { edit.subject };
            edit_by_key.extend(key.filter(|_| edit.kind != AxiomKind::Header).map(|key| (key, at)));
        }
        for one in found {
            let cause = [one.axiom, store.iri_of(one.term)].map(|key| edit_by_key.get(&key));
            let cause = cause.into_iter().flatten().next().copied();
            self.add(Rule::Dangling, Fact::Dangling(one), cause.as_slice());
        }
    }

    pub fn import_clashes(&mut self, store: &Store, entry: &Entry, branches: &Branches) {
        let mut clashes = versions_by_ontology(store, &entry.new);
        for other in [&entry.old].into_iter().chain(branches.iter().map(|one| &one.ontology)) {
            if !clashes.is_empty() {
                let known = versions_by_ontology(store, other);
                clashes.retain(|iri, own| known.get(iri).is_none_or(|it| it.len() < own.len()));
            }
        }
        for (ontology, file_by_version) in clashes {
            let (ontology, files) = (ontology.into(), file_by_version.into_values().collect());
            self.add(Rule::ImportClash, Fact::ImportClash { ontology, files }, &[]);
        }
    }
}

/// The ontologies of which a closure holds several versions, with a file for each.
fn versions_by_ontology<'a>(
    store: &'a Store,
    version: &Ontology,
) -> BTreeMap<&'a str, BTreeMap<Option<&'a str>, String>> {
    let mut names = vec![[None; 2]; version.files.len()];
    for statement in &version.statements {
        let kinds = [Op::OntologyIri, Op::VersionIri];
        if let Some(at) = kinds.iter().position(|&op| op == store.op(statement.axiom))
            && let Some(own) = names.get_mut(statement.file as usize)
        {
            own[at] = Some(store.text(store.args(statement.axiom)[0]));
        }
    }
    let mut all: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for ([ontology, release], file) in names.into_iter().zip(&version.files) {
        if let Some(ontology) = ontology {
            all.entry(ontology).or_default().entry(release).or_insert_with(|| file.clone());
        }
    }
    all.retain(|_, files| files.len() > 1);
    all
}
