//! Small comparisons whose answers can be checked by eye.

use super::{name, names, ontology};
use crate::difference::*;
use crate::model::{Id, Op, Store};
use crate::reasoner::el::tests::axiom;

struct Worked {
    store: Store,
    comparison: Comparison,
}

/// Compares over the given names, of which the lower-case ones are properties.
fn compare_with(
    shared: &[&str],
    removed: &[&str],
    added: &[&str],
    signature: &str,
    options: &Options,
) -> Worked {
    let mut store = Store::default();
    let [old, new] = [removed, added]
        .map(|own| ontology(shared.iter().chain(own).map(|text| axiom(&mut store, text))));
    let term = |name: &str| {
        let kind =
            if name.starts_with(char::is_lowercase) { Op::ObjectProperty } else { Op::Class };
        store.entity(kind, &format!("urn:t:{name}"))
    };
    let signature: Vec<Id> = signature.split(' ').map(term).collect();
    let comparison = compare(&mut store, &old, &new, &signature, options);
    Worked { store, comparison }
}

fn worked(shared: &[&str], removed: &[&str], added: &[&str], signature: &str) -> Worked {
    compare_with(shared, removed, added, signature, &Options::in_el())
}

impl Worked {
    fn lost(&self, side: Side) -> Vec<String> {
        names(&self.store, &self.comparison.lost, side)
    }

    fn lost_witness(&self, side: Side, term: &str) -> &Witness {
        let is_it = |w: &&Witness| w.side == side && name(&self.store, w.term.unwrap()) == term;
        self.comparison.lost.witnesses.iter().find(is_it).unwrap()
    }

    fn edit(&mut self, text: &str) -> &Edit {
        let axiom = axiom(&mut self.store, text);
        self.comparison.edits.iter().find(|edit| edit.axiom == axiom).unwrap()
    }
}

fn strs(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

/// Example 1 of the CEX paper.
#[test]
fn an_example_with_two_to_the_forty_parts_is_found_and_not_written() {
    let mut old = vec!["SubClassOf(:A0 :B0)".to_owned(), "EquivalentClasses(:A1 :B40)".to_owned()];
    let mut new = vec!["SubClassOf(:A1 :F0)".to_owned()];
    for (i, next) in (0..40).zip(1..) {
        old.push(format!("EquivalentClasses(:B{next} And(Some(:r :B{i}) Some(:s :B{i})))"));
        new.push(format!("SubClassOf(:F{i} And(Some(:r :F{next}) Some(:s :F{next})))"));
    }
    let found = worked(&[], &strs(&old), &strs(&new), "A0 A1 r s");
    assert!(found.lost(Side::Lhs).is_empty());
    let witness = found.lost_witness(Side::Rhs, "A1");
    assert_eq!((witness.example, witness.causes.len()), (None, old.len()));
    assert_eq!(found.comparison.gained.differs(), Some(false));
}

#[test]
fn consequences_are_direct_inherited_or_side_effects() {
    let found = worked(
        &[
            "SubClassOf(:Leaflet :Valve)",
            "SubClassOf(:Stenosis And(:Disease Some(:in :Valve)))",
            "EquivalentClasses(:HeartDisease And(:Disease Some(:in Some(:partOf :Heart))))",
        ],
        &["SubClassOf(:Valve Some(:partOf :Heart))"],
        &[],
        "Leaflet Valve Stenosis Disease HeartDisease Heart in partOf",
    );
    let relation = |term| found.lost_witness(Side::Lhs, term).relation;
    let Relation::Inherited(origin) = relation("Leaflet") else { panic!("not inherited") };
    assert_eq!(name(&found.store, found.comparison.lost.witnesses[origin].term.unwrap()), "Valve");
    assert_eq!([relation("Valve"), relation("Stenosis")], [Relation::Direct, Relation::SideEffect]);
    assert_eq!((found.comparison.affected, found.comparison.hidden_from_hierarchy), (4, 2));
}

#[test]
fn an_equivalence_of_two_conjunctions_is_no_definition() {
    // D follows from B with C, and from itself: so from either way to X, but not from what they share.
    let shared = [
        "EquivalentClasses(And(:B :C) And(:D :E))",
        "SubClassOf(:P :B)",
        "SubClassOf(:Q :D)",
        "SubClassOf(:X :B)",
    ];
    let removed = ["SubClassOf(:P :X)", "SubClassOf(:Q :X)"];
    for detail in [Detail::Witnesses, Detail::Full] {
        let options = Options { detail, ..Options::in_el() };
        let worked = compare_with(&shared, &removed, &[], "P Q C D", &options);
        assert_eq!(worked.lost(Side::Rhs), [""; 0], "{detail:?}");
    }
}

#[test]
fn a_long_line_of_definitions_has_all_its_witnesses() {
    // It has more pairs of atoms than the simulation may look at.
    const LENGTH: usize = 450;
    let defined = |at| format!("EquivalentClasses(:A{} And(:A{at} :B{at}))", at + 1);
    let line = Vec::from_iter((0..LENGTH).map(defined));
    let signature = String::from_iter((0..=LENGTH).map(|at| format!("A{at} B{at} "))) + "P";
    let mut expected = Vec::from_iter((0..=LENGTH).map(|at| format!("A{at}")));
    expected.sort();
    let options = Options { detail: Detail::Witnesses, budget: 0, ..Options::in_el() };
    let worked = compare_with(&strs(&line), &["SubClassOf(:P :A0)"], &[], &signature, &options);
    assert_eq!(worked.lost(Side::Rhs), expected);
}

#[test]
fn each_edit_gets_its_effect() {
    let mut found = worked(
        &["SubClassOf(:A :B)", "SubClassOf(:B :C)", "SubClassOf(:H :C)", "SubClassOf(:K :C)"],
        &["SubClassOf(:A :C)", "SubClassOf(:A :D)", "SubClassOf(:A Some(:r :B))"],
        &["SubClassOf(:N :A)", "SubClassOf(:H :K)"],
        "A B C D r",
    );
    assert_eq!(found.edit("SubClassOf(:A :C)").effect, Effect::Follows);
    assert_eq!(found.edit("SubClassOf(:A :D)").effect, Effect::Causes);
    assert_eq!(found.edit("SubClassOf(:A Some(:r :B))").effect, Effect::Causes);
    assert_eq!(found.edit("SubClassOf(:N :A)").effect, Effect::OwnTerms);
    assert_eq!(found.edit("SubClassOf(:H :K)").effect, Effect::Unwatched);
    let [NewTerm { parents, .. }] = &found.comparison.new_terms[..] else { panic!("one new term") };
    assert_eq!(parents.iter().map(|&p| name(&found.store, p)).collect::<Vec<_>>(), ["A"]);
}

#[test]
fn an_edit_without_a_named_witness_gets_a_general_one() {
    let removed =
        ["SubClassOf(:A :B)", "SubClassOf(And(:C :D) Some(:r :C))", "TransitiveObjectProperty(:s)"];
    let mut found = worked(&[], &removed, &[], "A B C D r s");
    let general = found.comparison.lost.witnesses.iter().filter(|w| w.side == Side::General);
    assert_eq!(general.count(), 2);
    for text in removed {
        assert_eq!(found.edit(text).effect, Effect::Causes, "{text}");
    }
}

#[test]
fn a_chain_is_shown_on_edges_alone_where_no_class_can_have_members() {
    let found =
        worked(&["SubClassOf(:A owl:Nothing)"], &["TransitiveObjectProperty(:r)"], &[], "A r t");
    assert_eq!(found.comparison.lost.differs(), Some(true));
}

#[test]
fn unsatisfiable_classes_come_root_first() {
    let found = worked(
        &[
            "SubClassOf(:Child :Root)",
            "SubClassOf(:User Some(:r :Child))",
            "DisjointClasses(:P :Q)",
        ],
        &[],
        &["SubClassOf(:Root And(:P :Q))", "SubClassOf(:New :Root)"],
        "P",
    );
    let [root, derived @ ..] = &found.comparison.unsatisfiable[..] else { panic!("none found") };
    assert_eq!((name(&found.store, root.class).as_str(), root.root), ("Root", None));
    assert_eq!((root.justification.len(), derived.len()), (2, 3));
    assert!(derived.iter().all(|class| class.root == Some(root.class)));
}

#[test]
fn an_example_with_an_unsatisfiable_subclass_is_marked() {
    let removed = ["DisjointClasses(:A :B)", "SubClassOf(:A :C)"];
    let found = worked(&["SubClassOf(And(:C :B) :D)"], &removed, &[], "A B C D");
    let is_vacuous = |term| found.lost_witness(Side::Rhs, term).is_vacuous;
    assert_eq!(["C", "D", "Nothing"].map(is_vacuous), [false, true, false]);
}

#[test]
fn only_equivalences_that_nobody_asserted_are_reported() {
    let found = worked(
        &["EquivalentClasses(:A And(:G Some(:r :X)))"],
        &[],
        &["EquivalentClasses(:B And(:G Some(:r :X)))", "EquivalentClasses(:C :D)"],
        "A",
    );
    let [Equivalence { classes, causes, .. }] = &found.comparison.equivalences[..] else {
        panic!("not one")
    };
    assert_eq!(classes.iter().map(|&c| name(&found.store, c)).collect::<Vec<_>>(), ["A", "B"]);
    assert_eq!(causes.len(), 1);
}

#[test]
fn an_edit_outside_the_language_is_unchecked_unless_it_cannot_matter() {
    let shared = ["InverseObjectProperties(:r :s)"];
    for (added, verdict) in [
        ("SubClassOf(:A ObjectAllValuesFrom(:r :B))", Verdict::Undecided),
        ("FunctionalObjectProperty(:s)", Verdict::Undecided),
        ("SubClassOf(:New ObjectAllValuesFrom(:r :B))", Verdict::Same),
        ("SubClassOf(:A ObjectUnionOf(:A :B))", Verdict::Same),
        ("SubClassOf(:A ObjectMinCardinality(2 :r :B))", Verdict::Different),
    ] {
        let comparison = worked(&shared, &[], &[added], "A B r").comparison;
        assert_eq!(comparison.verdict(), verdict, "{added}");
        assert_eq!(comparison.not_reasoned, [(Unsupported::Axiom(Op::InverseObjectProperties), 1)]);
    }
}

#[test]
fn a_range_that_a_chain_carries_is_unchecked() {
    let shared = ["SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)"];
    let found = worked(&shared, &[], &["ObjectPropertyRange(:t :B)"], "B r s");
    assert_eq!(found.comparison.verdict(), Verdict::Undecided);
}

/// Whichever way each `X` is reached, `new` has a rule for it; only keeping the ways apart shows that.
#[test]
fn what_the_budget_cannot_settle_is_undecided() {
    let ways = [":A :B", ":B :C", ":A :C"];
    let mut removed = ways.map(|way| format!("SubClassOf(And({way}) :X)")).to_vec();
    removed.push("SubClassOf(And(:X :D) :G)".to_owned());
    let added = ways.map(|way| format!("SubClassOf(And({way} :D) :G)"));
    let (removed, added) = (strs(&removed), strs(&added));
    let run = |budget| {
        compare_with(&[], &removed, &added, "A B C D G", &Options { budget, ..Options::in_el() })
    };
    let starved = run(0).comparison;
    assert_eq!((starved.verdict(), starved.lost.differs()), (Verdict::Undecided, None));
    assert_eq!(starved.lost.reasons(), [Reason::Budget]);
    assert_eq!(run(Options::DEFAULT_BUDGET).comparison.verdict(), Verdict::Same);
}
