//! Annotation properties whose values are part of a term's meaning, as schema.org's `rangeIncludes` is.

use super::Inquiry;
use crate::difference::{Change, Side, Witness};
use crate::model::{Id, Ontology, Op, Set, Store};
use crate::shapes::assertion;

const NAMESPACES: [&str; 3] =
    ["http://schema.org/", "https://schema.org/", "http://purl.org/dc/dcam/"];

/// The `Iri`s of those that count unless a config lists others, as far as the store has them.
pub fn default_properties(store: &Store) -> Vec<Id> {
    let iris = NAMESPACES
        .map(|space| ["domainIncludes", "rangeIncludes"].map(|it| format!("{space}{it}")));
    iris.iter().flatten().filter_map(|iri| store.find_leaf(Op::Iri, iri)).collect()
}

/// The subject of an axiom that gives one of the properties a value.
fn subject(store: &Store, axiom: Id, properties: &[Id]) -> Option<Id> {
    let [subject, property, _] = assertion(store, axiom)?;
    (properties.contains(&property) && store.op(subject) == Op::Iri).then_some(subject)
}

pub fn axioms(store: &Store, version: &Ontology, properties: &[Id]) -> Vec<Id> {
    let stated = version.statements.iter().take_while(|_| !properties.is_empty());
    stated.map(|it| it.axiom).filter(|&axiom| subject(store, axiom, properties).is_some()).collect()
}

/// A witness for each value that a watched term loses or gains.
pub fn compare(inquiry: &mut Inquiry, properties: &[Id]) {
    let store = &*inquiry.store;
    let edits = inquiry.comparison.edits.iter().enumerate().filter(|(_, edit)| edit.is_vocabulary);
    let edits =
        edits.filter_map(|(id, edit)| Some((id, edit, subject(store, edit.axiom, properties)?)));
    let edits = Vec::from_iter(edits);
    if edits.is_empty() {
        return;
    }
    let parts = inquiry.versions.map(|version| version.parts(store));
    let is_shared = |id: Id| parts.iter().all(|own| own[id.index()]);
    // A property that is declared or used in another way may give the same triple in both versions.
    let triples = inquiry.versions.map(|version| -> Set<_> {
        axioms(store, version, properties)
            .into_iter()
            .filter_map(|it| assertion(store, it))
            .collect()
    });
    let mut witnesses = [Vec::new(), Vec::new()];
    for (id, edit, iri) in edits {
        let entities = Op::ENTITIES.iter().filter_map(|&op| store.find_node(op, &[iri]));
        // What is no entity, or none of one kind in both versions, is in no signature.
        let is_unlisted = || is_shared(iri) && !entities.clone().any(is_shared);
        let term = inquiry.listed(iri).or_else(|| is_unlisted().then_some(iri));
        let other = &triples[1 - edit.change as usize];
        if term.is_some() && assertion(store, edit.axiom).is_some_and(|it| !other.contains(&it)) {
            let justification =
                Vec::from_iter(inquiry.options.justifications.then_some(edit.axiom));
            let (example, causes) = (Some(edit.axiom), vec![id]);
            let witness =
                Witness { example, causes, justification, ..Witness::new(Side::Axiom, term) };
            witnesses[edit.change as usize].push(witness);
        }
    }
    let ways = [&inquiry.comparison.lost, &inquiry.comparison.gained];
    let known: Set<Id> =
        ways.iter().flat_map(|way| &way.witnesses).filter_map(|it| it.example).collect();
    for (change, mut witnesses) in [Change::Removed, Change::Added].into_iter().zip(witnesses) {
        witnesses.retain(|witness| witness.example.is_none_or(|it| !known.contains(&it)));
        inquiry.add(change, witnesses);
    }
}
