//! What must hold of every comparison.

use proptest::prelude::*;

use super::oracle::{self, Model};
use super::random::{Case, Run, case, config, terminologies};
use super::{language, names};
use crate::difference::{
    Change, Comparison, Detail, Direction, Kind, Logic, Options, Reason, Side, Undecided,
    Unsupported, Verdict,
};
use crate::model::{Id, Op, Store};

const SIDES: [Side; 3] = [Side::Lhs, Side::Rhs, Side::Role];

/// A case, and the logic to compare it in.
type Trial = (Case, Logic);
/// A direction's named witnesses, and whether it differs.
type Outline = ([Vec<String>; 3], Option<bool>);

/// Those on which the oracle is exact: it reads what is beyond EL as the logic `el` does.
fn exact(cases: impl Strategy<Value = Case>) -> impl Strategy<Value = Trial> {
    (cases, any::<bool>()).prop_map(|(case, in_dl)| {
        if in_dl { (case.el_part(), Logic::Dl) } else { (case, Logic::El) }
    })
}

fn trials() -> impl Strategy<Value = Trial> {
    prop_oneof![2 => exact(case()), 1 => (case(), Just(Logic::Dl))]
}

fn options(logic: Logic) -> Options {
    Options { logic, ..Options::default() }
}

/// Whether the search alone gives the answer. If not, only changes among names are sure to be found.
fn is_searched(case: &Case, logic: Logic) -> bool {
    let part = case.el_part();
    logic == Logic::El
        || (&part.old, &part.new) == (&case.old, &case.new)
            && case.is_within_language()
            && !case.old.iter().chain(&case.new).any(|axiom| is_on_own_edges(axiom))
}

fn is_on_own_edges(axiom: &str) -> bool {
    ["Chain", "Transitive", "Range"].iter().any(|kind| axiom.contains(kind))
}

/// The outlines of some cases that are to be held against each other.
fn outlines<const N: usize>(cases: [&Case; N], options: &Options) -> [[Outline; 2]; N] {
    let is_whole = cases.iter().all(|case| is_searched(case, options.logic));
    cases.map(|case| {
        let Run { store, comparison, .. } = case.run(options);
        if is_whole {
            check_undecided(case, &comparison);
        }
        [comparison.lost, comparison.gained].map(|mut way| {
            let differs = way.differs();
            way.witnesses.retain(|it| is_whole || it.in_hierarchy || it.side == Side::Role);
            (SIDES.map(|side| names(&store, &way, side)), differs)
        })
    })
}

/// Beyond the search, whether a proof or an example turns up may hang on the order of the axioms.
fn assert_alike(case: &Case, logic: Logic, one: &[Outline; 2], other: &[Outline; 2]) {
    for (one, other) in one.iter().zip(other) {
        assert_eq!(one.0, other.0);
        let may_be_open = !is_searched(case, logic) && (one.1.is_none() || other.1.is_none());
        assert!(one.1 == other.1 || may_be_open, "{one:?} {other:?}");
    }
}

/// Only a chain or a range on a query's own edges can leave anything open, and never a named witness.
fn check_undecided(case: &Case, comparison: &Comparison) {
    for &open in comparison.lost.undecided.iter().chain(&comparison.gained.undecided) {
        assert_eq!(open, Undecided::general(Reason::RangeOrChain));
        assert!(case.old.iter().chain(&case.new).any(|axiom| is_on_own_edges(axiom)));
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
        // The oracle can be asked only for inclusions. `verify::laws` has one for any axiom.
        if witness.side == Side::Axiom && store.op(example) != Op::SubClassOf {
            continue;
        }
        let own_side = store.args(example)[usize::from(witness.side == Side::Rhs)];
        assert!(
            matches!(witness.side, Side::General | Side::Axiom) || witness.term == Some(own_side)
        );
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

/// In OWL 2 DL, an inconsistent version has one witness and needs no other.
fn is_void(comparison: &Comparison) -> bool {
    comparison.logic == Logic::Dl
        && comparison.consistency.iter().any(|it| it.known() == Some(false))
}

/// Runs a case, and checks that both directions are sound and complete.
fn checked_by_oracle(case: &Case, logic: Logic) -> Run {
    let mut run =
        case.run(&Options { interpolating: true, justifications: true, ..options(logic) });
    check_sound(&mut run, Change::Removed);
    check_sound(&mut run, Change::Added);
    let Run { store, old, new, signature, comparison } = &mut run;
    if !is_void(comparison) {
        check_complete(store, &comparison.lost, old, new, signature);
        check_complete(store, &comparison.gained, new, old, signature);
    }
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
    #![proptest_config(config(600))]

    #[test]
    fn each_class_is_shown_by_its_plainest_difference((case, logic) in exact(case()), is_folded: bool) {
        let detail = if is_folded { Detail::Folded } else { Detail::Full };
        let mut run = case.run(&Options { detail, ..options(logic) });
        prop_assume!(case.is_within_language());
        check_kinds(&mut run);
    }

    #[test]
    fn the_oracle_agrees((case, logic) in exact(case())) {
        prop_assume!(case.is_within_language());
        let Run { store, old, new, comparison, .. } = &mut checked_by_oracle(&case, logic);
        if is_searched(&case, logic) {
            check_undecided(&case, comparison);
        }
        prop_assert!(comparison.not_reasoned.iter().all(|(why, _)| matches!(why, Unsupported::Opaque(_))));
        prop_assert!(comparison.unchecked().all(|edit| !language::is_el(store, &[comparison.edits[edit].axiom])));

        let mut unsatisfiable = super::ontology(new.iter().copied()).terms(store);
        let is_empty = |axioms, class| Model::of(store, axioms, class).entails(Id::NOTHING);
        unsatisfiable.retain(|&c| store.op(c) == Op::Class && is_empty(new, c) && !is_empty(old, c));
        let reported: Vec<Id> = comparison.unsatisfiable.iter().map(|found| found.class).collect();
        prop_assert!(is_void(comparison) || unsatisfiable.iter().all(|class| reported.contains(class)));
        prop_assert!(reported.iter().all(|&class| is_empty(new, class) && !is_empty(old, class)));
        for standing in &comparison.already_unsatisfiable {
            prop_assert!(is_empty(old, standing.root) && is_empty(&standing.justification, standing.root));
            prop_assert!(standing.edited.iter().all(|&class| is_empty(new, class)));
        }
    }

    #[test]
    fn nothing_differs_from_itself((case, logic) in trials()) {
        let same = Case { new: case.old.iter().rev().cloned().collect(), ..case };
        let comparison = same.run(&options(logic)).comparison;
        prop_assert_eq!(comparison.verdict(), Verdict::Same);
        prop_assert!(comparison.equivalent && comparison.edits.is_empty());
    }

    #[test]
    fn swapping_the_versions_swaps_lost_and_gained((case, logic) in trials()) {
        let swapped = Case { old: case.new.clone(), new: case.old.clone(), ..case.clone() };
        let [[lost, gained], swapped] = outlines([&case, &swapped], &options(logic));
        assert_alike(&case, logic, &swapped, &[gained, lost]);
    }

    #[test]
    fn a_smaller_signature_has_no_new_witnesses((case, logic) in trials(), dropped: prop::sample::Index) {
        prop_assume!(!case.signature.is_empty() && case.is_within_language());
        let mut smaller = case.clone();
        smaller.signature.remove(dropped.index(case.signature.len()));
        let [small, large] = outlines([&smaller, &case], &options(logic));
        for (small, large) in small.iter().zip(large) {
            let may_be_open = !is_searched(&case, logic) && large.1.is_none();
            prop_assert!(small.1 != Some(true) || large.1 == Some(true) || may_be_open);
            for (small, large) in small.0.iter().zip(large.0) {
                prop_assert!(small.iter().all(|name| large.contains(name)));
            }
        }
    }

    #[test]
    fn order_and_names_outside_the_signature_do_not_matter((case, logic) in trials()) {
        prop_assume!(case.is_within_language());
        let hidden = [":A", ":B", ":C", ":D", ":E", ":F", ":r", ":s", ":t"];
        let rename = |axiom: &String| {
            let hidden = hidden.iter().filter(|name| !case.signature.contains(name));
            hidden.fold(axiom.clone(), |axiom, name| axiom.replace(name, &format!("{name}2")))
        };
        let old = case.old.iter().rev().cloned().collect();
        let changed = Case { old, new: case.new.iter().map(rename).collect(), ..case.clone() };
        let Run { mut store, old, new, signature, .. } = case.run(&options(logic));
        let [changed, own] = outlines([&changed, &case], &options(logic));
        for ((changed, own), [with, without]) in changed.into_iter().zip(own).zip([[&old, &new], [&new, &old]]) {
            prop_assert_eq!(changed.0, own.0);
            // Whether a general difference can be ruled out hangs on the form of the axioms. One
            // that either run finds, the other may not deny; nor miss, if the oracle comes upon it.
            prop_assert!(changed.1 == own.1 || changed.1.is_none() || own.1.is_none());
            if changed.1 != own.1 && is_searched(&case, logic) {
                for concept in oracle::concepts(&mut store, [with, without], &signature) {
                    let [one, other] = [with, without].map(|axioms| Model::of(&store, axioms, concept));
                    prop_assert!(one.is_covered_by(&other, &signature));
                }
            }
        }
    }

    #[test]
    fn a_terminology_needs_no_budget((case, logic) in exact(terminologies())) {
        let comparison = case.run(&Options { budget: 0, ..options(logic) }).comparison;
        let mut open = comparison.lost.undecided.iter().chain(&comparison.gained.undecided);
        prop_assert!(open.all(|open| open.side == Side::General));
    }

    #[test]
    fn the_oracle_agrees_on_terminologies((case, logic) in exact(terminologies())) {
        checked_by_oracle(&case, logic);
    }

    /// With a general inclusion, a terminology is searched as any ontology is.
    #[test]
    fn an_inclusion_about_other_terms_changes_no_witness((case, logic) in exact(terminologies())) {
        let beside = case.beside(&["SubClassOf(Some(:z :Y) :Z)".to_owned()]);
        let [beside, alone] = outlines([&beside, &case], &options(logic));
        prop_assert_eq!(beside, alone);
    }

    /// Large types are held in pieces.
    #[test]
    fn many_unwatched_classes_above_all_change_no_witness((case, logic) in prop_oneof![trials(), exact(terminologies())]) {
        prop_assume!(case.is_within_language());
        let above = Vec::from_iter((0..60).map(|at| format!("SubClassOf(owl:Thing :Y{at})")));
        let [beside, alone] = outlines([&case.beside(&above), &case], &options(logic));
        prop_assert_eq!(beside.map(|way| way.0), alone.map(|way| way.0));
    }

    /// Without examples, the witnesses of a terminology are taken on the paper's word.
    #[test]
    fn the_level_of_detail_changes_no_witness((case, logic) in prop_oneof![trials(), exact(terminologies())]) {
        let witnesses = [Detail::Witnesses, Detail::Folded, Detail::Full].map(|detail| {
            let Run { store, comparison, .. } = case.run(&Options { detail, ..options(logic) });
            let ways = [&comparison.lost, &comparison.gained];
            (ways.map(|way| SIDES.map(|side| names(&store, way, side))), comparison.verdict())
        });
        prop_assume!(case.is_within_language());
        prop_assert_eq!(&witnesses[0], &witnesses[1]);
        prop_assert_eq!(&witnesses[0], &witnesses[2]);
    }
}
