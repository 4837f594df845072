//! Which ontologies the engine promises to be exact on, told without asking it.

use std::collections::BTreeSet;

use super::oracle::Model;
use crate::model::{Id, Op, Store};

/// Whether there is nothing but EL's constructors and axioms.
pub fn is_el(store: &Store, values: &[Id]) -> bool {
    use Op::*;
    values.iter().all(|&value| match store.op(value) {
        Class | ObjectProperty => true,
        ObjectIntersectionOf
        | ObjectSomeValuesFrom
        | ObjectPropertyChain
        | SubClassOf
        | EquivalentClasses
        | DisjointClasses
        | SubObjectPropertyOf
        | EquivalentObjectProperties
        | TransitiveObjectProperty
        | ObjectPropertyDomain
        | ObjectPropertyRange => is_el(store, store.args(value)),
        _ => false,
    })
}

/// Each path of properties with the property that it implies.
fn inclusions(store: &Store, axioms: &[Id]) -> Vec<(Vec<Id>, Id)> {
    let of_axiom = |&axiom: &Id| match (store.op(axiom), store.args(axiom)) {
        (Op::SubObjectPropertyOf, &[chain, sup]) if store.op(chain) == Op::ObjectPropertyChain => {
            vec![(store.args(chain).to_vec(), sup)]
        }
        (Op::SubObjectPropertyOf, &[sub, sup]) => vec![(vec![sub], sup)],
        (Op::EquivalentObjectProperties, &[a, b]) => vec![(vec![a], b), (vec![b], a)],
        _ => Vec::new(),
    };
    axioms.iter().flat_map(of_axiom).collect()
}

/// The properties that one leads to, through subproperties alone or through chains too.
fn above(inclusions: &[(Vec<Id>, Id)], role: Id, through_chains: bool) -> BTreeSet<Id> {
    let mut found = BTreeSet::from([role]);
    loop {
        let leads_on = |(path, sup): &&(Vec<Id>, Id)| {
            (through_chains || path.len() == 1)
                && path.iter().any(|link| found.contains(link))
                && !found.contains(sup)
        };
        let Some(&(_, sup)) = inclusions.iter().find(leads_on) else { return found };
        found.insert(sup);
    }
}

/// A chain of two may lead back to its own links only if they are equivalent to its property.
pub fn is_regular(store: &Store, axioms: &[Id]) -> bool {
    let all = inclusions(store, axioms);
    all.iter().filter(|(path, _)| path.len() == 2).all(|(path, sup)| {
        let is_own = |link: Id| {
            above(&all, *sup, false).contains(&link) && above(&all, link, false).contains(sup)
        };
        path.iter().all(|&link| is_own(link) || !above(&all, *sup, true).contains(&link))
    })
}

/// OWL 2 EL's restrictions: the hierarchy is regular, and the last link of each chain has the
/// ranges of the property that the chain implies.
pub fn meets_restrictions(store: &mut Store, axioms: &[Id]) -> bool {
    let all = inclusions(store, axioms);
    let ranges = |store: &Store, role: Id| -> Vec<Id> {
        let roles = above(&all, role, false);
        let told = axioms.iter().filter(|&&axiom| store.op(axiom) == Op::ObjectPropertyRange);
        told.map(|&axiom| store.args(axiom))
            .filter(|args| roles.contains(&args[0]))
            .map(|args| args[1])
            .collect()
    };
    // A range that a chain carries may not be the reason why it need not be carried.
    let carries = |&axiom: &Id| {
        inclusions(store, &[axiom])
            .iter()
            .any(|it| it.0.len() == 2 && !ranges(store, it.1).is_empty())
    };
    let rest: Vec<Id> = axioms.iter().copied().filter(|it| !carries(it)).collect();
    is_regular(store, axioms)
        && all.iter().filter(|(path, _)| path.len() == 2).all(|(path, sup)| {
            let own = [ranges(store, path[1]), vec![Id::THING]].concat();
            let own = store.node(Op::ObjectIntersectionOf, &own);
            ranges(store, *sup).iter().all(|&range| Model::of(store, &rest, own).entails(range))
        })
}
