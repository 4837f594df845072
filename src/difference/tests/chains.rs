//! Ontologies that are far deeper than a stack, and whose entailments would not fit in memory.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::random::{CLASSES, Case, ROLES, Run, case, config};
use super::{names, ontology, oracle};
use crate::difference::*;
use crate::model::{Id, Op, Store};
use crate::reasoner::el::tests::axiom;
use crate::reasoner::{Answer, Reasoner};

/// Recursion this deep overflows a thread's default stack, and its square passes the limits.
pub const LENGTH: usize = 20_000;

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
    let all = chain(store, "SubClassOf(:A# :A+)");
    for at in [0, LENGTH / 2, LENGTH - 1] {
        let old = [&all[..at], &all[at + 1..]].concat();
        let found = adding(store, &old, &[all[at]], Detail::Folded);
        let counts = [Side::Lhs, Side::Rhs].map(|side| count(&found.gained, side));
        assert_eq!((counts, found.watched), ([at + 1, LENGTH - at], LENGTH + 1));
        assert_eq!((found.gained.undecided.len(), found.lost.differs()), (0, Some(false)));
    }
}

#[test]
fn joining_a_chain_of_subproperties_changes_all_below() {
    let store = &mut Store::default();
    let mut old = chain(store, "SubObjectPropertyOf(:r# :r+)");
    let added = old.remove(LENGTH / 2);
    let gained = adding(store, &old, &[added], Detail::Full).gained;
    assert_eq!((count(&gained, Side::Role), gained.undecided.len()), (LENGTH / 2 + 1, 0));
}

#[test]
fn a_deep_hierarchy_that_is_no_plain_chain_is_undecided_for_its_size() {
    for (step, added) in [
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

/// A random case with a run of 34 classes or properties between two of its own, some of them watched.
fn case_with_run() -> impl Strategy<Value = Case> {
    const LINKS: [&str; 7] = [":L00", ":L01", ":L05", ":L09", ":L20", ":L32", ":L33"];
    const STEPS: [&str; 7] = [":l00", ":l01", ":l05", ":l09", ":l20", ":l32", ":l33"];
    let run = |op, stem, ends: &'static [&str], inner: &'static [&str]| {
        (select(ends), select(ends), subsequence(inner, 0..=7)).prop_map(
            move |(from, to, watched)| {
                let mut terms: Vec<String> = (0..34).map(|at| format!("{stem}{at:02}")).collect();
                terms.insert(0, from.to_owned());
                terms.push(to.to_owned());
                let axioms = terms.windows(2).map(|two| format!("{op}({} {})", two[0], two[1]));
                (axioms.collect::<Vec<_>>(), watched)
            },
        )
    };
    let run = prop_oneof![
        2 => run("SubClassOf", ":L", &CLASSES, &LINKS),
        1 => run("SubObjectPropertyOf", ":l", &ROLES, &STEPS),
    ];
    (case(), run).prop_map(|(case, (run, watched))| Case {
        old: [&case.old[..], &run].concat(),
        new: [case.new, run].concat(),
        signature: [case.signature, watched].concat(),
    })
}

/// All that a comparison says of named terms, in no matter what order.
fn named_results(Run { store, comparison, .. }: &Run) -> impl PartialEq + std::fmt::Debug + use<> {
    let sorted = |mut terms: Vec<Id>| {
        terms.sort_unstable();
        terms
    };
    let sides = |way| [Side::Lhs, Side::Rhs, Side::Role].map(|side| names(store, way, side));
    let mut groups: Vec<_> =
        comparison.equivalences.iter().map(|it| sorted(it.classes.clone())).collect();
    groups.sort();
    let unsatisfiable = sorted(comparison.unsatisfiable.iter().map(|it| it.class).collect());
    let counts = [comparison.watched, comparison.affected, comparison.hidden_from_hierarchy];
    (
        [&comparison.lost, &comparison.gained].map(sides),
        unsatisfiable,
        groups,
        counts,
        comparison.verdict(),
    )
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn leaving_out_most_of_a_run_changes_no_result(case in case_with_run()) {
        prop_assume!(case.is_within_language());
        // Asking for justifications keeps the run whole.
        let whole = case.run(&Options { justifications: true, ..Options::in_el() });
        let short = case.run(&Options::in_el());
        prop_assert_eq!(named_results(&short), named_results(&whole));
        let Run { mut store, old, new, comparison, .. } = short;
        for (way, with, without) in [(comparison.lost, &old, &new), (comparison.gained, &new, &old)] {
            for example in way.witnesses.iter().map(|witness| witness.example.unwrap()) {
                prop_assert!(oracle::entails(&mut store, with, example));
                prop_assert!(!oracle::entails(&mut store, without, example));
            }
        }
        for found in comparison.unsatisfiable.iter().filter(|found| found.root.is_none()) {
            let example = store.node(Op::SubClassOf, &[found.class, Id::NOTHING]);
            prop_assert!(found.justification.iter().all(|axiom| new.contains(axiom)));
            prop_assert!(oracle::entails(&mut store, &found.justification, example));
        }
    }
}
