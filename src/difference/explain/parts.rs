//! The parts of long axioms that a justification needs.
//!
//! An axiom is weakened by leaving out conjuncts of what it concludes, or members of its list. A part
//! is dropped only if the claim is proved again without it. The weaker axioms live in a store of their
//! own.

use super::argument::Claim;
use crate::model::{Id, Map, Op, Store};
use crate::reasoner::{Budget, Logic, Reasoner, minimal};

/// The steps for each question. A justification is small, and a part that is in doubt is kept.
const STEPS: u64 = 20_000;
const LONGEST: usize = 100;

/// For those of the `long` axioms that are not needed whole, the operands that are.
pub fn needed_parts(store: &Store, claim: Claim, axioms: &[Id], long: &[Id]) -> Map<Id, Vec<Id>> {
    let mut parts_by_axiom = Map::default();
    let long: Vec<_> = long.iter().filter_map(|&it| Some((it, operands(store, it)?))).collect();
    if long.is_empty() || axioms.len() > LONGEST {
        return parts_by_axiom;
    }
    let own = &mut Store::default();
    let goals = goals(own, store, claim);
    let mut copies: Vec<Id> = axioms.iter().map(|&axiom| own.copy(store, axiom)).collect();
    for (axiom, (subject, operands)) in long.into_iter().filter(|_| !goals.is_empty()) {
        let Some(at) = axioms.iter().position(|&other| other == axiom) else { continue };
        let mut weakened = |kept: &[Id]| {
            let kept: Vec<Id> = kept.iter().map(|&part| own.copy(store, part)).collect();
            let weaker = match subject.map(|subject| own.copy(store, subject)) {
                Some(subject) if !kept.is_empty() => {
                    let above = own.node(Op::ObjectIntersectionOf, &kept);
                    own.node(Op::SubClassOf, &[subject, above])
                }
                None if kept.len() > 1 => own.node(store.op(axiom), &kept),
                _ => return None,
            };
            let all = [&copies[..at], &[weaker], &copies[at + 1..]].concat();
            let mut reasoner = Reasoner::with(own, &all, Logic::Dl, Budget::new(STEPS));
            goals.iter().all(|&goal| reasoner.entails(own, goal).is_yes()).then_some(weaker)
        };
        // A definition that is read from right to left needs all its conjuncts.
        if weakened(operands).is_none() {
            continue;
        }
        let needed = minimal(&[], operands, |kept| weakened(kept).is_some());
        if let Some(weaker) = weakened(&needed).filter(|_| needed.len() < operands.len()) {
            copies[at] = weaker;
            parts_by_axiom.insert(axiom, needed);
        }
    }
    parts_by_axiom
}

/// The conjuncts of what an axiom says of a class, with that class; or the members of its list.
pub fn operands(store: &Store, axiom: Id) -> Option<(Option<Id>, &[Id])> {
    let is_conjunction = |id: Id| store.op(id) == Op::ObjectIntersectionOf;
    match (store.op(axiom), store.args(axiom)) {
        (Op::SubClassOf, &[below, above]) if is_conjunction(above) => {
            Some((Some(below), store.args(above)))
        }
        (Op::EquivalentClasses, &[name, definition] | &[definition, name])
            if store.op(name) == Op::Class && is_conjunction(definition) =>
        {
            Some((Some(name), store.args(definition)))
        }
        (op, members) if op.unordered_from() == Some(0) && members.len() > 2 => {
            Some((None, members))
        }
        _ => None,
    }
}

/// The claim as axioms of another store.
fn goals(own: &mut Store, store: &Store, claim: Claim) -> Vec<Id> {
    match claim {
        Claim::Follows(axiom) => vec![own.copy(store, axiom)],
        Claim::Inconsistent => vec![own.node(Op::SubClassOf, &[Id::THING, Id::NOTHING])],
        Claim::Empty(class) if store.op(class) == Op::Class => {
            let class = own.copy(store, class);
            vec![own.node(Op::SubClassOf, &[class, Id::NOTHING])]
        }
        Claim::Equivalent(classes) => {
            let classes: Vec<Id> = classes.iter().map(|&class| own.copy(store, class)).collect();
            vec![own.node(Op::EquivalentClasses, &classes)]
        }
        Claim::Empty(_) | Claim::About(_) => Vec::new(),
    }
}
