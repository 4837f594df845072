//! Ontologies that are far deeper than a stack, and whose entailments would not fit in memory.

use super::ontology;
use crate::difference::*;
use crate::model::{Id, Store};
use crate::reasoner::el::tests::axiom;
use crate::reasoner::{Answer, Reasoner};

/// Recursion this deep overflows a thread's default stack, and its square passes the limits.
pub const LENGTH: usize = 20_000;

/// The square of this stays within the limits.
pub const SHORTER: usize = 1_000;

/// An axiom for each step from `:A0` to `:A20000`, in which `#` is a number and `+` the next.
pub fn chain(store: &mut Store, step: &str) -> Vec<Id> {
    let text = |at: usize| step.replace('#', &at.to_string()).replace('+', &(at + 1).to_string());
    (0..LENGTH).map(|at| axiom(store, &text(at))).collect()
}

/// Compares over all terms.
fn adding(store: &mut Store, old: &[Id], added: &[Id], detail: Detail) -> Comparison {
    let new = ontology(old.iter().chain(added).copied());
    let (signature, options) = (new.terms(store), Options { detail, ..Options::in_el() });
    compare(store, &ontology(old.iter().copied()), &new, &signature, &options)
}

fn count(way: &Direction, side: Side) -> usize {
    way.witnesses.iter().filter(|witness| witness.side == side).count()
}

#[test]
fn edits_at_the_far_end_of_a_chain_of_restrictions_reach_every_class() {
    let store = &mut Store::default();
    let old = chain(store, "SubClassOf(:A# Some(:r :A+))");
    let added = ["SubClassOf(:A20000 :B)", "SubClassOf(:X :Y)"].map(|text| axiom(store, text));
    let Comparison { gained, edits, .. } = adding(store, &old, &added, Detail::Full);
    assert_eq!((count(&gained, Side::Lhs), gained.undecided.len()), (LENGTH + 2, 0));
    let needs_first =
        |w: &&Witness| matches!(w.causes[..], [edit] if edits[edit].axiom == added[0]);
    assert_eq!(gained.witnesses.iter().filter(needs_first).count(), LENGTH + 2);
}

#[test]
fn an_edit_at_the_far_end_of_a_chain_of_definitions_shows_on_both_sides() {
    let store = &mut Store::default();
    let old = chain(store, "EquivalentClasses(:A# Some(:r :A+))");
    let added = axiom(store, "SubClassOf(:B :A20000)");
    let gained = adding(store, &old, &[added], Detail::Witnesses).gained;
    assert_eq!([Side::Lhs, Side::Rhs].map(|side| count(&gained, side)), [1, LENGTH + 1]);
}

#[test]
fn joining_a_chain_of_subclasses_changes_all_below_and_all_above() {
    let store = &mut Store::default();
    let all = &chain(store, "SubClassOf(:A# :A+)")[..SHORTER];
    for at in [0, SHORTER / 2, SHORTER - 1] {
        let old = [&all[..at], &all[at + 1..]].concat();
        let found = adding(store, &old, &[all[at]], Detail::Folded);
        let counts = [Side::Lhs, Side::Rhs].map(|side| count(&found.gained, side));
        assert_eq!((counts, found.watched), ([at + 1, SHORTER - at], SHORTER + 1));
        assert_eq!((found.gained.undecided.len(), found.lost.differs()), (0, Some(false)));
    }
}

#[test]
fn joining_a_chain_of_subproperties_changes_all_below() {
    let store = &mut Store::default();
    let mut old = chain(store, "SubObjectPropertyOf(:r# :r+)");
    old.truncate(SHORTER);
    let added = old.remove(SHORTER / 2);
    let gained = adding(store, &old, &[added], Detail::Full).gained;
    assert_eq!((count(&gained, Side::Role), gained.undecided.len()), (SHORTER / 2 + 1, 0));
}

#[test]
fn a_deep_hierarchy_is_undecided_for_its_size() {
    for (step, added) in [
        ("SubClassOf(:A# :A+)", "SubClassOf(:A20000 :C)"),
        ("SubObjectPropertyOf(:r# :r+)", "SubObjectPropertyOf(:r20000 :s)"),
        ("SubClassOf(:A# And(:A+ :B#))", "SubClassOf(:A20000 :C)"),
        ("EquivalentObjectProperties(:r# :r+)", "SubObjectPropertyOf(:r20000 :s)"),
    ] {
        let store = &mut Store::default();
        let (old, added) = (chain(store, step), axiom(store, added));
        let found = adding(store, &old, &[added], Detail::Folded);
        assert_eq!(found.gained.reasons(), [Reason::TooLarge]);
        assert_eq!(found.verdict(), Verdict::Undecided);
    }
}

#[test]
fn the_ends_of_a_chain_are_joined_by_all_of_it() {
    for (step, question) in [
        ("SubClassOf(:A# :A+)", "SubClassOf(:A0 :A20000)"),
        ("SubObjectPropertyOf(:r# :r+)", "SubObjectPropertyOf(:r0 :r20000)"),
    ] {
        let store = &mut Store::default();
        let (all, question) = (chain(store, step), axiom(store, question));
        let mut reasoner = Reasoner::new(store, &all);
        assert_eq!(reasoner.entails(store, question), Answer::Yes);
        assert_eq!(reasoner.justify(store, question), Some(all));
    }
}

#[test]
fn the_subclasses_in_a_chain_are_its_lower_part() {
    let store = &mut Store::default();
    let all = chain(store, "SubClassOf(:A# :A+)");
    let classes: Vec<Id> = all.iter().map(|&step| store.args(step)[0]).collect();
    assert_eq!(Reasoner::new(store, &all).subclasses(classes[5_000], &classes), classes[..=5_000]);
}
