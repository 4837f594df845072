//! Holding a result against its source with the logical difference.

use super::document::statement;
use super::is_el;
use super::reach::Reach;
use crate::difference::{self, Comparison, Detail, Options};
use crate::model::{Id, Ontology, Op, Store};

/// What the logical difference says of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// No entailment over the signature differs.
    Proved,
    /// None differs in the reasoned language, but it cannot vouch for this many axioms outside it.
    Partly(usize),
    /// It found no difference, but left the question open.
    Unsettled,
    /// Some entailment differs, for this term if it has one.
    Failed(Option<Id>),
}

fn ontology(axioms: &[Id]) -> Ontology {
    Ontology { statements: axioms.iter().copied().map(statement).collect(), ..Ontology::default() }
}

/// Compares two sets of logical axioms over a signature of classes and object properties.
pub fn compare(
    store: &mut Store,
    [old, new]: [&[Id]; 2],
    signature: &[Id],
    options: &Options,
) -> Comparison {
    difference::compare(store, &ontology(old), &ontology(new), signature, options)
}

/// The source without the EL axioms that nothing in the signature, the result or its other axioms
/// can set off. They hold if the terms out of reach are empty, so they say nothing about the others.
/// A locality module would do too, but a fault in it would then hide itself from the check.
pub fn within_reach(store: &Store, source: &[Id], result: &[Id], signature: &[Id]) -> Vec<Id> {
    let (plain, mut others): (Vec<Id>, Vec<Id>) = source.iter().partition(|&&axiom| {
        matches!(store.op(axiom), Op::SubClassOf | Op::EquivalentClasses)
            && store.args(axiom).iter().all(|&class| is_el(store, class))
    });
    let start = with_terms_of(store, &[&others, result].concat(), signature);
    others.extend(Reach::new(store, &plain).from(start, |_| false).axioms);
    others
}

pub fn check(
    store: &mut Store,
    source: &[Id],
    result: &[Id],
    signature: &[Id],
    budget: u64,
) -> Check {
    let options = Options { detail: Detail::Witnesses, budget, ..Options::in_el() };
    let source = within_reach(store, source, result, signature);
    let comparison = compare(store, [&source, result], signature, &options);
    let ways = [&comparison.lost, &comparison.gained];
    if let Some(witness) = ways.iter().find_map(|way| way.witnesses.first()) {
        return Check::Failed(witness.term);
    }
    match comparison.unchecked().count() {
        _ if ways.iter().any(|way| way.differs().is_none()) => Check::Unsettled,
        0 => Check::Proved,
        unchecked => Check::Partly(unchecked),
    }
}

/// The signature together with the classes and object properties of some axioms, in order of id.
pub fn with_terms_of(store: &Store, axioms: &[Id], signature: &[Id]) -> Vec<Id> {
    checkable(store, &[&ontology(axioms).terms(store), signature].concat())
}

/// The classes and object properties among some entities, in order of id.
pub fn checkable(store: &Store, entities: &[Id]) -> Vec<Id> {
    let mut terms = entities.to_vec();
    terms.retain(|&term| matches!(store.op(term), Op::Class | Op::ObjectProperty));
    terms.sort_unstable();
    terms.dedup();
    terms
}
