//! Leaving out axioms that follow from the others.
//!
//! Each axiom is put to a reasoner that holds only what its left-hand side can set off, which is
//! little. Axioms outside the reasoned language always stay.

use crate::extract::reach::{Reach, Reached};
use crate::model::{Id, Op, Set, Store};
use crate::reasoner::el::Reasoner;

/// Drops redundant axioms, trying the first ones first. The others keep their order.
pub fn reduce(store: &Store, axioms: &mut Vec<Id>) {
    let reach = Reach::new(store, axioms);
    let unsupported: Set<Id> =
        Reasoner::new(store, axioms).unsupported().iter().map(|it| it.0).collect();
    let mut is_gone = vec![false; axioms.len()];
    for (at, &axiom) in axioms.iter().enumerate() {
        // Two that differ in opaque parts alone may both be needed, but not one that merely repeats them.
        if !unsupported.contains(&axiom) || store.op(axiom) == Op::SubClassOf {
            is_gone[at] = follows(store, &reach, axiom, |other| other == at || is_gone[other]);
        }
    }
    let mut is_gone = is_gone.into_iter();
    axioms.retain(|_| is_gone.next() == Some(false));
}

fn follows(store: &Store, reach: &Reach, axiom: Id, is_gone: impl Fn(usize) -> bool) -> bool {
    let start = match store.op(axiom) {
        Op::EquivalentClasses | Op::DisjointClasses | Op::EquivalentObjectProperties => axiom,
        _ => store.args(axiom)[0],
    };
    let Reached { axioms, terms } = reach.from(store.entities(start), is_gone);
    let is_in_reach =
        terms.contains(&Id::NOTHING) || reach.terms_of(axiom).iter().all(|it| terms.contains(it));
    is_in_reach && Reasoner::new(store, &axioms).proves(store, axiom)
}
