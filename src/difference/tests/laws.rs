//! What must hold of every comparison.

use proptest::prelude::*;

use super::oracle::{self, Model};
use super::random::{Case, Run, case, config, terminologies};
use super::{language, names};
use crate::difference::{
    Change, Comparison, Detail, Direction, Kind, Options, Reason, Side, Undecided, Unsupported,
    Verdict,
};
use crate::model::{Id, Op, Store};

const SIDES: [Side; 3] = [Side::Lhs, Side::Rhs, Side::Role];

/// Each direction's named witnesses, and whether it differs.
fn outline(case: &Case) -> [([Vec<String>; 3], Option<bool>); 2] {
    let Run { store, comparison, .. } = case.run(&Options::default());
    check_undecided(case, &comparison);
    let outline = |way: &Direction| (SIDES.map(|side| names(&store, way, side)), way.differs());
    [outline(&comparison.lost), outline(&comparison.gained)]
}

/// Only a chain or a range on a query's own edges can leave anything open, and never a named witness.
fn check_undecided(case: &Case, comparison: &Comparison) {
    let on_own_edges =
        |axiom: &String| ["Chain", "Transitive", "Range"].iter().any(|kind| axiom.contains(kind));
    for &open in comparison.lost.undecided.iter().chain(&comparison.gained.undecided) {
        assert_eq!(open, Undecided::general(Reason::RangeOrChain));
        assert!(case.old.iter().chain(&case.new).any(on_own_edges));
    }
}

fn has(way: &Direction, side: Side, term: Id) -> bool {
    way.witnesses.iter().any(|witness| (witness.side, witness.term) == (side, Some(term)))
}

/// Every difference that the oracle comes upon is reported.
fn check_complete(
    store: &mut Store,
    way: &Direction,
    with: &[Id],
    without: &[Id],
    signature: &[Id],
) {
    let classes = signature.iter().copied().filter(|&term| store.op(term) == Op::Class);
    let classes: Vec<Id> = classes.chain([Id::NOTHING]).collect();
    let mut hidden: Vec<Id> = with.iter().flat_map(|&axiom| store.entities(axiom)).collect();
    hidden.retain(|&term| {
        store.op(term) == Op::Class && term > Id::NOTHING && !signature.contains(&term)
    });
    for concept in oracle::concepts(store, [with, without], signature) {
        let (one, other) = (Model::of(store, with, concept), Model::of(store, without, concept));
        if one.is_covered_by(&other, signature) {
            continue;
        }
        assert_eq!(way.differs(), Some(true));
        assert!(store.op(concept) != Op::Class || has(way, Side::Lhs, concept));
        for &class in classes.iter().filter(|&&class| one.holds(0, class) && !other.entails(class))
        {
            assert!(has(way, Side::Rhs, class), "{}", store.text(class));
        }
        for &class in hidden.iter().filter(|&&class| one.holds(0, class)) {
            let differs = !Model::of(store, with, class).is_covered_by(&other, signature);
            assert!(!differs || way.through.contains(&class), "through {}", store.text(class));
        }
    }
    let roles: Vec<Id> = signature.iter().copied().filter(|term| !classes.contains(term)).collect();
    for (&sub, &sup) in roles.iter().flat_map(|sub| roles.iter().map(move |sup| (sub, sup))) {
        let query = store.node(Op::SubObjectPropertyOf, &[sub, sup]);
        let differs =
            oracle::entails(store, with, query) && !oracle::entails(store, without, query);
        assert!(!differs || has(way, Side::Role, sub));
    }
}

/// Every example differs, stays in the signature, and needs all of its justification.
fn check_sound(run: &mut Run, change: Change) {
    let Run { store, old, new, signature, comparison } = run;
    let (way, with, without) = match change {
        Change::Removed => (&comparison.lost, old, new),
        Change::Added => (&comparison.gained, new, old),
    };
    for witness in way.witnesses.iter().chain(&way.further) {
        let example = witness.example.unwrap();
        assert!(store.entities(example).iter().all(|e| *e <= Id::NOTHING || signature.contains(e)));
        let own_side = store.args(example)[usize::from(witness.side == Side::Rhs)];
        assert!(witness.side == Side::General || witness.term == Some(own_side));
        assert!(!oracle::entails(store, without, example));
        let justification = &witness.justification;
        assert!(justification.iter().all(|axiom| with.contains(axiom)));
        assert!(oracle::entails(store, justification, example));
        for skipped in justification {
            let rest: Vec<Id> = justification.iter().copied().filter(|a| a != skipped).collect();
            // An axiom that the example does not need may only be there to keep a chain regular.
            if oracle::entails(store, &rest, example) {
                assert!(
                    language::is_regular(store, justification)
                        && !language::is_regular(store, &rest)
                );
            }
        }
        let is_cause = |&edit: &usize| justification.contains(&comparison.edits[edit].axiom);
        let causes: Vec<usize> = (0..comparison.edits.len()).filter(is_cause).collect();
        assert_eq!(witness.causes, causes);
    }
}

/// Runs a case, and checks that both directions are sound and complete.
fn checked_by_oracle(case: &Case) -> Run {
    let mut run =
        case.run(&Options { interpolating: true, justifications: true, ..Options::default() });
    check_sound(&mut run, Change::Removed);
    check_sound(&mut run, Change::Added);
    let Run { store, old, new, signature, comparison } = &mut run;
    check_complete(store, &comparison.lost, old, new, signature);
    check_complete(store, &comparison.gained, new, old, signature);
    run
}

/// A class on the left is of the gravest kind in which the oracle finds it to differ.
fn check_kinds(run: &mut Run) {
    let Run { store, old, new, signature, comparison } = run;
    let (mut classes, roles): (Vec<Id>, Vec<Id>) =
        signature.iter().partition(|&&term| store.op(term) == Op::Class);
    classes.push(Id::THING);
    let pairs = roles.iter().flat_map(|&role| classes.iter().map(move |&class| [role, class]));
    let relations: Vec<Id> =
        pairs.map(|pair| store.node(Op::ObjectSomeValuesFrom, &pair)).collect();
    let forms = [
        (Kind::Unsatisfiable, vec![Id::NOTHING]),
        (Kind::Hierarchy, classes),
        (Kind::Relation, relations),
    ];
    for witness in comparison.lost.witnesses.iter().filter(|witness| witness.side == Side::Lhs) {
        let class = witness.term.unwrap();
        let (with, without) = (Model::of(store, old, class), Model::of(store, new, class));
        let differs = |&above: &Id| with.entails(above) && !without.entails(above);
        let gravest = forms.iter().find(|(_, above)| above.iter().any(differs));
        let expected = match gravest.map_or(Kind::Combination, |form| form.0) {
            Kind::Unsatisfiable if class == Id::THING => Kind::Inconsistency,
            kind => kind,
        };
        // A nested statement is of another kind if it was written as an edit.
        let kind = witness.kind(store, &comparison.edits).unwrap();
        let kind = if kind == Kind::Axiom { Kind::Combination } else { kind };
        assert_eq!(kind, expected, "{}", store.text(class));
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn each_class_is_shown_by_its_plainest_difference(case in case(), is_folded: bool) {
        let detail = if is_folded { Detail::Folded } else { Detail::Full };
        let mut run = case.run(&Options { detail, ..Options::default() });
        prop_assume!(case.is_within_language());
        check_kinds(&mut run);
    }

    #[test]
    fn the_oracle_agrees(case in case()) {
        prop_assume!(case.is_within_language());
        let Run { store, old, new, comparison, .. } = &mut checked_by_oracle(&case);
        check_undecided(&case, comparison);
        prop_assert!(comparison.not_reasoned.iter().all(|(why, _)| matches!(why, Unsupported::Opaque(_))));
        prop_assert!(comparison.unchecked().all(|edit| !language::is_el(store, &[comparison.edits[edit].axiom])));

        let mut unsatisfiable = super::ontology(new.iter().copied()).terms(store);
        let is_empty = |axioms, class| Model::of(store, axioms, class).entails(Id::NOTHING);
        unsatisfiable.retain(|&c| store.op(c) == Op::Class && is_empty(new, c) && !is_empty(old, c));
        let reported: Vec<Id> = comparison.unsatisfiable.iter().map(|found| found.class).collect();
        prop_assert!(unsatisfiable.iter().all(|class| reported.contains(class)));
        prop_assert!(reported.iter().all(|&class| is_empty(new, class) && !is_empty(old, class)));
    }

    #[test]
    fn nothing_differs_from_itself(case in case()) {
        let same = Case { new: case.old.iter().rev().cloned().collect(), ..case };
        let comparison = same.run(&Options::default()).comparison;
        prop_assert_eq!(comparison.verdict(), Verdict::Same);
        prop_assert!(comparison.equivalent && comparison.edits.is_empty());
    }

    #[test]
    fn swapping_the_versions_swaps_lost_and_gained(case in case()) {
        let [lost, gained] = outline(&case);
        prop_assert_eq!(outline(&Case { old: case.new, new: case.old, ..case }), [gained, lost]);
    }

    #[test]
    fn a_smaller_signature_has_no_new_witnesses(case in case(), dropped: prop::sample::Index) {
        prop_assume!(!case.signature.is_empty() && case.is_within_language());
        let mut smaller = case.clone();
        smaller.signature.remove(dropped.index(case.signature.len()));
        for (small, large) in outline(&smaller).iter().zip(outline(&case)) {
            prop_assert!(small.1 != Some(true) || large.1 == Some(true));
            for (small, large) in small.0.iter().zip(large.0) {
                prop_assert!(small.iter().all(|name| large.contains(name)));
            }
        }
    }

    #[test]
    fn order_and_names_outside_the_signature_do_not_matter(case in case()) {
        prop_assume!(case.is_within_language());
        let hidden = [":A", ":B", ":C", ":D", ":E", ":F", ":r", ":s", ":t"];
        let rename = |axiom: &String| {
            let hidden = hidden.iter().filter(|name| !case.signature.contains(name));
            hidden.fold(axiom.clone(), |axiom, name| axiom.replace(name, &format!("{name}2")))
        };
        let old = case.old.iter().rev().cloned().collect();
        let changed = Case { old, new: case.new.iter().map(rename).collect(), ..case.clone() };
        let Run { mut store, old, new, signature, .. } = case.run(&Options::default());
        let ways = outline(&changed).into_iter().zip(outline(&case));
        for ((changed, own), [with, without]) in ways.zip([[&old, &new], [&new, &old]]) {
            prop_assert_eq!(changed.0, own.0);
            // Whether a general difference can be ruled out hangs on the form of the axioms. One
            // that either run finds, the other may not deny; nor miss, if the oracle comes upon it.
            prop_assert!(changed.1 == own.1 || changed.1.is_none() || own.1.is_none());
            if changed.1 != own.1 {
                for concept in oracle::concepts(&mut store, [with, without], &signature) {
                    let [one, other] = [with, without].map(|axioms| Model::of(&store, axioms, concept));
                    prop_assert!(one.is_covered_by(&other, &signature));
                }
            }
        }
    }

    #[test]
    fn a_terminology_needs_no_budget(case in terminologies()) {
        let comparison = case.run(&Options { budget: 0, ..Options::default() }).comparison;
        let mut open = comparison.lost.undecided.iter().chain(&comparison.gained.undecided);
        prop_assert!(open.all(|open| open.side == Side::General));
    }

    #[test]
    fn the_oracle_agrees_on_terminologies(case in terminologies()) {
        checked_by_oracle(&case);
    }

    /// With a general inclusion, a terminology is searched as any ontology is.
    #[test]
    fn an_inclusion_about_other_terms_changes_no_witness(case in terminologies()) {
        prop_assert_eq!(outline(&case.beside(&["SubClassOf(Some(:z :Y) :Z)".to_owned()])), outline(&case));
    }

    /// Large types are held in pieces.
    #[test]
    fn many_unwatched_classes_above_all_change_no_witness(case in prop_oneof![case(), terminologies()]) {
        prop_assume!(case.is_within_language());
        let above = Vec::from_iter((0..60).map(|at| format!("SubClassOf(owl:Thing :Y{at})")));
        prop_assert_eq!(outline(&case.beside(&above)).map(|way| way.0), outline(&case).map(|way| way.0));
    }

    /// Without examples, the witnesses of a terminology are taken on the paper's word.
    #[test]
    fn the_level_of_detail_changes_no_witness(case in prop_oneof![case(), terminologies()]) {
        let witnesses = [Detail::Witnesses, Detail::Folded, Detail::Full].map(|detail| {
            let Run { store, comparison, .. } = case.run(&Options { detail, ..Options::default() });
            let ways = [&comparison.lost, &comparison.gained];
            (ways.map(|way| SIDES.map(|side| names(&store, way, side))), comparison.verdict())
        });
        prop_assume!(case.is_within_language());
        prop_assert_eq!(&witnesses[0], &witnesses[1]);
        prop_assert_eq!(&witnesses[0], &witnesses[2]);
    }
}
