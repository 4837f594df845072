//! IDs that now stand for another concept than they did, as when a generator numbers its terms anew.

use super::Entry;
use crate::difference::{Change, EditId};
use crate::model::lifecycle::{Field, named_by};
use crate::model::{Id, Map, Ontology, Set, Store};

/// Terms are `Iri`s.
#[derive(Clone, Copy, Debug)]
pub struct Reuse {
    pub term: Id,
    /// The term that had the label and the definition.
    pub from: Id,
    /// The edit that gives it the label.
    pub edit: EditId,
    /// The label that it had.
    pub old_label: Id,
}

/// The terms that gave up a label for that of another, along with its definition. Where there are no
/// definitions, the old label must have gone to another ID too: else it may be a mere renaming.
/// A term that takes over from one that is merged into it is not reused.
pub fn find(store: &Store, entry: &Entry) -> Vec<Reuse> {
    let (mut dropped, mut taken) = (Map::default(), Vec::new());
    for (at, edit) in entry.comparison.edits.iter().enumerate() {
        match (Field::given_by(store, edit.axiom), edit.change) {
            (Some((Field::Label, term, label)), Change::Removed) => _ = dropped.insert(term, label),
            (Some((Field::Label, term, label)), Change::Added) => taken.push((at, term, label)),
            _ => {}
        }
    }
    let given: Set<&str> = taken.iter().map(|&(_, _, label)| store.text(label)).collect();
    taken.retain(|(_, term, _)| dropped.contains_key(term));
    if taken.is_empty() {
        return Vec::new();
    }
    let mut bearers_by_label: Map<&str, Vec<Id>> =
        taken.iter().map(|&(_, _, label)| (store.text(label), Vec::new())).collect();
    for (term, label) in values(store, &entry.old, Field::Label) {
        bearers_by_label.entry(store.text(label)).and_modify(|bearers| bearers.push(term));
    }
    taken.retain(|(_, term, label)| {
        let bearers = &bearers_by_label[store.text(*label)];
        !bearers.is_empty() && !bearers.contains(term)
    });
    if taken.is_empty() {
        return Vec::new();
    }
    let [old, new] = [&entry.old, &entry.new].map(|version| {
        let mut texts_by_term: Map<Id, Vec<&str>> = Map::default();
        for (term, text) in values(store, version, Field::Definition) {
            texts_by_term.entry(term).or_default().push(store.text(text));
        }
        texts_by_term
    });
    let replaced = values(store, &entry.new, Field::Successor);
    let absorbed = values(store, &entry.new, Field::AlternativeId);
    let merged: Set<(Id, Id)> = (replaced.map(|(term, by)| (term, named_by(store, by))))
        .chain(absorbed.map(|(by, term)| (named_by(store, term), by)))
        .collect();
    let mut seen = Set::default();
    let reuse = |(edit, term, label): (EditId, Id, Id)| {
        let old_label = dropped[&term];
        let is_source = |&&from: &&Id| match (old.get(&from), new.get(&term)) {
            _ if merged.contains(&(from, term)) => false,
            (Some(was), Some(is)) => {
                let is_kept = |text| old.get(&term).is_some_and(|own| own.contains(text));
                was.iter().any(|text| is.contains(text) && !is_kept(text))
            }
            (None, None) => given.contains(store.text(old_label)),
            _ => false,
        };
        let from = *bearers_by_label[store.text(label)].iter().find(is_source)?;
        seen.insert(term).then_some(Reuse { term, from, edit, old_label })
    };
    taken.into_iter().filter_map(reuse).collect()
}

/// Each term with each of its values for a field.
pub fn values(store: &Store, version: &Ontology, field: Field) -> impl Iterator<Item = (Id, Id)> {
    let given = version.statements.iter().filter_map(|one| Field::given_by(store, one.axiom));
    given.filter(move |given| given.0 == field).map(|(_, term, value)| (term, value))
}
