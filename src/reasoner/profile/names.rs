//! The restrictions on what one IRI may name.

use super::{Kind, Violation, each_part};
use crate::model::vocabulary::{self, OWL, RDF, RDFS, XSD};
use crate::model::{Id, Ontology, Op, Store};

/// No IRI may name two kinds of one group.
const RIVALS: [&[Op]; 2] =
    [&[Op::ObjectProperty, Op::DataProperty, Op::AnnotationProperty], &[Op::Class, Op::Datatype]];

/// One for each statement that has an offending entity.
pub fn violations(store: &Store, ontology: &Ontology) -> Vec<Violation> {
    let is_part = ontology.parts(store);
    let fault = |entity: Id| {
        let (kind, iri) = (store.op(entity), store.text(entity));
        let rivals = RIVALS.into_iter().filter(|group| group.contains(&kind)).flatten();
        let mut twins = rivals.filter_map(|&rival| store.find_node(rival, store.args(entity)));
        // Annotations with such a property, and datatypes, trouble no reasoner by their name.
        let is_reserved = !matches!(kind, Op::AnnotationProperty | Op::Datatype)
            && [OWL, RDF, RDFS, XSD].iter().any(|namespace| iri.starts_with(namespace))
            && vocabulary::built_in_kind(iri) != Some(kind);
        if twins.any(|twin| twin != entity && is_part[twin.index()]) {
            Some((entity, Kind::Punning))
        } else {
            is_reserved.then_some((entity, Kind::ReservedName))
        }
    };
    let entities = store.ids().filter(|&id| is_part[id.index()] && store.op(id).is_entity());
    let faults: Vec<(Id, Kind)> = entities.filter_map(fault).collect();
    let mut found = Vec::new();
    for statement in ontology.statements.iter().filter(|_| !faults.is_empty()) {
        let mut visit = |part: Id| {
            if let Ok(at) = faults.binary_search_by_key(&part, |&(entity, _)| entity) {
                found.push(Violation { axiom: statement.axiom, kind: faults[at].1, part });
            }
        };
        each_part(store, statement.axiom, &mut visit);
        each_part(store, statement.annotations, &mut visit);
    }
    found
}
