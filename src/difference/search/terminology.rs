//! Whether the first stage of the backward search is exact for a version.
//!
//! It is if a class that is defined has no other axiom, nothing else stands on a left-hand side,
//! and there are no chains, ranges or `owl:Nothing`. Then meeting a definition gives an element
//! nothing but the defined name. So whatever surrounds a concept, the whole has a goal exactly if
//! the concept has all of some set of atoms, and an intersection of types lacks one of those only if
//! one of the types does (Ecke, Ludwig and Walther, "The concept difference for EL-terminologies
//! using hypergraphs").

use crate::model::{Id, Map, Op, Store};
use crate::reasoner::el::{Concept, Concepts, Rules, Shape, Versions};

pub fn is_plain_terminology(
    store: &Store,
    concepts: &Concepts,
    rules: &Rules,
    version: Versions,
) -> bool {
    let clauses = &rules.clauses;
    let has_bottom = |concept| {
        matches!(
            concepts.shape(concept),
            Shape::And(Concept::BOTTOM, _) | Shape::Some(_, Concept::BOTTOM)
        )
    };
    if !clauses.unsupported.is_empty()
        || !clauses.ranges.is_empty()
        || clauses.chains.iter().any(|chain| chain.roles.len() > 1)
        || clauses.inclusions.iter().any(|inclusion| inclusion.sup == Concept::BOTTOM)
        || concepts.all().any(has_bottom)
    {
        return false;
    }
    let is_class = |concept| matches!(concepts.shape(concept), Shape::Class(_));
    let is_definition =
        |&axiom: &Id| store.op(axiom) == Op::EquivalentClasses && store.args(axiom).len() == 2;
    let own = || clauses.inclusions.iter().filter(|inclusion| inclusion.versions.has(version));
    let mut definition_by_class: Map<Concept, Id> = Map::default();
    own().filter(|inclusion| !is_class(inclusion.sub)).all(|inclusion| {
        let definition =
            inclusion.axiom().filter(is_definition).filter(|_| is_class(inclusion.sup));
        definition.is_some_and(|axiom| definition_by_class.insert(inclusion.sup, axiom).is_none())
    }) && own().all(|inclusion| {
        definition_by_class
            .get(&inclusion.sub)
            .is_none_or(|&axiom| inclusion.axiom() == Some(axiom))
    })
}
