//! The restrictions on anonymous individuals, which let them be read as existential restrictions.

use super::{Kind, Violation, each_part};
use crate::model::{Id, Map, Op, Set, Store, components};

pub fn violations(store: &Store, axioms: &[Id]) -> Vec<Violation> {
    use Op::*;
    let is_anonymous = |&id: &Id| store.op(id) == AnonymousIndividual;
    let violation = |axiom, part| Violation { axiom, kind: Kind::AnonymousIndividual, part };
    let mut found = Vec::new();
    // The assertions at each anonymous individual, with the individual at their other end.
    let mut edges = Map::<Id, Vec<(Id, Id)>>::default();
    for &axiom in axioms {
        each_part(store, axiom, &mut |part| match (store.op(part), store.args(part)) {
            (
                SameIndividual
                | DifferentIndividuals
                | NegativeObjectPropertyAssertion
                | NegativeDataPropertyAssertion
                | ObjectOneOf
                | ObjectHasValue,
                args,
            ) => found
                .extend(args.iter().filter(|id| is_anonymous(id)).map(|&id| violation(axiom, id))),
            (ObjectPropertyAssertion, &[_, subject, object]) => {
                for (end, other) in [(subject, object), (object, subject)] {
                    if is_anonymous(&end) {
                        edges.entry(end).or_default().push((axiom, other));
                    }
                }
            }
            _ => {}
        });
    }
    let ends = |individual: Id| edges[&individual].iter().map(|&(_, other)| other);
    let individuals: Vec<Id> = edges.keys().copied().collect();
    for group in components(&individuals, |at| ends(at).filter(is_anonymous).collect()) {
        let inner = group.iter().flat_map(|at| &edges[at]).filter(|(_, other)| is_anonymous(other));
        let is_tree = inner.count() == 2 * (group.len() - 1);
        let has_root =
            group.iter().any(|&at| ends(at).filter(|other| !is_anonymous(other)).count() <= 1);
        if !is_tree || !has_root {
            let assertions: Set<Id> =
                group.iter().flat_map(|at| &edges[at]).map(|edge| edge.0).collect();
            let first = group.iter().copied().min_by_key(|&id| store.text(id));
            found.extend(assertions.into_iter().filter_map(|axiom| Some(violation(axiom, first?))));
        }
    }
    found
}
