//! Small comparisons in OWL 2 DL whose answers can be checked by eye.

use crate::difference::*;
use crate::model::testing::versions;
use crate::model::{AxiomKind, Id, Store};
use crate::syntax::functional;

struct Worked {
    store: Store,
    result: Comparison,
}

/// `watched` names terms by their local names. If it is empty, all shared terms are watched.
fn compare_in(options: Options, shared: &str, old: &str, new: &str, watched: &str) -> Worked {
    let (mut store, old, new) = versions(&format!("{shared}\n{old}"), &format!("{shared}\n{new}"));
    let (in_old, in_new) = (old.all_terms(&store), new.all_terms(&store));
    let mut signature = super::reach::union([&in_old, &in_new]);
    signature.retain(|term| match watched {
        "" => in_old.contains(term) && in_new.contains(term),
        _ => watched.split(' ').any(|it| it == name(&store, *term)),
    });
    let result =
        compare(&mut store, &old, &new, &signature, &Options { logic: Logic::Dl, ..options });
    Worked { store, result }
}

fn worked(shared: &str, old: &str, new: &str, watched: &str) -> Worked {
    compare_in(Options { justifications: true, ..Options::default() }, shared, old, new, watched)
}

fn verdict(shared: &str, old: &str, new: &str, watched: &str) -> Verdict {
    worked(shared, old, new, watched).result.verdict()
}

fn name(store: &Store, term: Id) -> &str {
    crate::model::vocabulary::split(store.text(term)).1
}

impl Worked {
    fn show(&self, axiom: Id) -> String {
        let text = functional::axiom(&self.store, axiom).replace("<http://example.org/", ":");
        text.replace("<http://www.w3.org/2002/07/owl#", "owl:").replace('>', "")
    }

    fn gained(&self, side: Side) -> Vec<String> {
        let witnesses = self.result.gained.witnesses.iter().filter(|it| it.side == side);
        let mut examples: Vec<String> =
            witnesses.map(|it| self.show(it.example.unwrap())).collect();
        examples.sort();
        examples
    }

    fn causes(&self, edits: &[EditId]) -> Vec<String> {
        edits.iter().map(|&edit| self.show(self.result.edits[edit].axiom)).collect()
    }

    fn following(&self) -> usize {
        let logical = self.result.edits.iter().filter(|edit| edit.kind == AxiomKind::Logical);
        logical.filter(|edit| edit.effect == Effect::Follows).count()
    }
}

const CASES: &str = "EquivalentClasses(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D)";

#[test]
fn what_still_follows_by_cases_is_not_lost() {
    let it = worked(CASES, "SubClassOf(:C :D) SubClassOf(:A :D)", "SubClassOf(:C :D)", "");
    assert_eq!((it.result.verdict(), it.following()), (Verdict::Same, 1));
    assert!(it.result.equivalent);
}

#[test]
fn a_superclass_by_cases_has_only_the_edit_that_it_needs_for_a_cause() {
    let it = worked(CASES, "SubClassOf(:E :E)", "SubClassOf(:C :D) SubClassOf(:E :B)", "A D");
    assert_eq!(it.gained(Side::Lhs), ["SubClassOf(:A :D)"]);
    assert_eq!(it.gained(Side::Rhs), ["SubClassOf(:A :D)"]);
    let witness = &it.result.gained.witnesses[0];
    assert_eq!(it.causes(&witness.causes), ["SubClassOf(:C :D)"]);
    assert_eq!((witness.justification.len(), witness.unconfirmed), (3, None));
}

#[test]
fn a_relation_that_follows_through_only_is_found() {
    let shared =
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:A ObjectAllValuesFrom(:r :X))
                  Declaration(Class(:C))";
    let it = worked(shared, "", "SubClassOf(:X :C)", "A C r");
    assert_eq!(it.gained(Side::Lhs), ["SubClassOf(:A ObjectSomeValuesFrom(:r :C))"]);
}

#[test]
fn an_edit_shows_with_its_unwatched_names_unfolded() {
    let shared = "SubClassOf(:X :C) Declaration(Class(:A)) Declaration(ObjectProperty(:r))";
    let it = worked(shared, "", "SubClassOf(:A ObjectAllValuesFrom(:r :X))", "A C r");
    assert_eq!(it.gained(Side::Axiom), ["SubClassOf(:A ObjectAllValuesFrom(:r :C))"]);
}

#[test]
fn a_watched_part_of_an_edit_is_a_witness() {
    let edit = "SubClassOf(:A ObjectIntersectionOf(:X ObjectMaxCardinality(1 :r :A)))";
    let it = worked("", "", edit, "A r");
    assert_eq!(it.gained(Side::Axiom), ["SubClassOf(:A ObjectMaxCardinality(1 :r :A))"]);
}

#[test]
fn a_chain_through_a_class_is_found() {
    let edit = "EquivalentClasses(:A ObjectHasSelf(:x)) SubObjectPropertyOf(ObjectPropertyChain(:x :r) :s)";
    let it = worked("", "", edit, "A r s");
    assert_eq!(it.result.verdict(), Verdict::Different);
    assert_eq!(it.result.gained.witnesses[0].causes.len(), 2);
}

#[test]
fn new_and_renamed_terms_are_proved_harmless() {
    let shared = "SubClassOf(:A ObjectAllValuesFrom(:r :B)) SubClassOf(:B ObjectUnionOf(:A :C))
                  SubClassOf(:C :D) SubClassOf(:C ObjectSomeValuesFrom(:r :D))";
    for (old, new) in [
        ("", "SubClassOf(:N ObjectExactCardinality(2 :r :A))"),
        ("", "EquivalentClasses(:N ObjectComplementOf(:A))"),
        ("", "SubClassOf(:C :N) SubClassOf(:N :D) DisjointClasses(:N :M)"),
        ("", "SubClassOf(:C ObjectSomeValuesFrom(:r :N)) SubClassOf(:N :D)"),
        (
            "",
            "SubClassOf(:C :N) SubClassOf(:N :D) EquivalentClasses(:M ObjectIntersectionOf(:N :A))
              SubClassOf(:M :N)",
        ),
        (
            "",
            "InverseObjectProperties(:n :r) FunctionalObjectProperty(:m) ObjectPropertyDomain(:m :A)",
        ),
        (
            "",
            "ClassAssertion(:A :i) ObjectPropertyAssertion(:r :i :j) DataPropertyAssertion(:p :i \"x\")",
        ),
        (
            "EquivalentClasses(:D ObjectSomeValuesFrom(:hasPart :A)) TransitiveObjectProperty(:hasPart)",
            "EquivalentClasses(:D ObjectSomeValuesFrom(ObjectInverseOf(:partOf) :A))
             TransitiveObjectProperty(:partOf)",
        ),
    ] {
        assert_eq!(verdict(shared, old, new, ""), Verdict::Same, "{new}");
    }
}

#[test]
fn what_new_properties_and_individuals_say_of_old_classes_is_decided() {
    let shared =
        "SubClassOf(:A ObjectAllValuesFrom(:r :B)) SubClassOf(:C :A) DisjointClasses(:B :D)
                  EquivalentClasses(:E ObjectHasValue(:r :o)) ObjectPropertyAssertion(:r :i :o)";
    let defined = |class, filler| {
        format!(
            "EquivalentClasses({class} ObjectIntersectionOf(:A ObjectSomeValuesFrom(:u {filler})))"
        )
    };
    for new in [
        "SubClassOf(:A ObjectSomeValuesFrom(:u :B))",
        "SubClassOf(:A ObjectExactCardinality(1 :u :N)) ObjectPropertyDomain(:u :A)",
        "SubClassOf(:A DataSomeValuesFrom(:q xsd:string)) DataPropertyRange(:q xsd:string)",
        "SubClassOf(:B DataHasValue(:q \"1\")) SubClassOf(:D DataHasValue(:q \"2\")) FunctionalDataProperty(:q)",
        "SubClassOf(:A ObjectSomeValuesFrom(:u :B)) SubClassOf(:B ObjectSomeValuesFrom(:v :A)) InverseObjectProperties(:u :v)",
        "SubClassOf(:A ObjectHasValue(:u :n)) ClassAssertion(:B :n)",
        "EquivalentClasses(:N ObjectOneOf(:n :m)) DifferentIndividuals(:n :m)",
        "TransitiveObjectProperty(:u) SubObjectPropertyOf(:r :u) EquivalentClasses(:N ObjectSomeValuesFrom(:u :B))",
        "ObjectPropertyAssertion(:r :j :o)",
        &defined(":C", ":N"),
    ] {
        assert_eq!(verdict(shared, "", new, ""), Verdict::Same, "{new}");
    }
    for new in [
        "SubClassOf(:A DataHasValue(:q \"1\")) SubClassOf(:B DataHasValue(:q \"2\")) FunctionalDataProperty(:q)",
        "SubClassOf(:A ObjectMaxCardinality(1 :u)) SubClassOf(:B ObjectMinCardinality(2 :u))",
        "SubClassOf(:A ObjectSomeValuesFrom(:u :B)) SubClassOf(:B ObjectAllValuesFrom(ObjectInverseOf(:u) :C))",
        &(defined(":C", ":B") + "SubClassOf(:D ObjectMinCardinality(2 :u :B))"),
    ] {
        assert_eq!(verdict(shared, "", new, ""), Verdict::Different, "{new}");
    }
}

#[test]
fn a_new_term_that_ties_old_ones_together_is_not_harmless() {
    let shared = "SubClassOf(:A ObjectAllValuesFrom(:r :B)) SubClassOf(:C ObjectHasValue(:s :o))";
    for new in [
        "SubClassOf(:A :N) SubClassOf(:B :M) DisjointClasses(:N :M)",
        "SubObjectPropertyOf(:r :n) FunctionalObjectProperty(:n)",
        "ClassAssertion(ObjectIntersectionOf(:A ObjectHasValue(:r :o)) :i)",
        "SubClassOf(:A ObjectOneOf(:i))",
    ] {
        assert_ne!(verdict(shared, "", new, ""), Verdict::Same, "{new}");
    }
}

#[test]
fn a_new_individual_is_harmless_beside_nominals_that_it_does_not_touch() {
    let shared = "EquivalentClasses(:Red ObjectHasValue(:colour :red)) SubClassOf(:Car :Vehicle)
                  SubClassOf(:Vehicle ObjectSomeValuesFrom(:colour owl:Thing))";
    assert_eq!(verdict(shared, "", "ClassAssertion(:Car :mine)", ""), Verdict::Same);
}

#[test]
fn types_and_relations_of_individuals_are_compared() {
    let shared = "ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :b :c)
                  ClassAssertion(ObjectAllValuesFrom(:r :A) :a)";
    let it = worked(shared, "", "TransitiveObjectProperty(:r)", "");
    assert_eq!(
        it.gained(Side::Instance),
        ["ClassAssertion(:A :c)", "ObjectPropertyAssertion(:r :a :c)"]
    );
}

#[test]
fn an_inconsistent_version_has_one_witness_and_a_justification() {
    let shared =
        "ObjectPropertyRange(:r :A) DisjointClasses(:A :B) ClassAssertion(:B :b) SubClassOf(:C :A)";
    let it = worked(shared, "SubClassOf(:B :C2)", "ObjectPropertyAssertion(:r :a :b)", "");
    assert_eq!(it.gained(Side::Lhs), ["SubClassOf(owl:Thing owl:Nothing)"]);
    assert_eq!((it.result.gained.witnesses.len(), it.following()), (1, 1));
    let [Consistency::Consistent, Consistency::Inconsistent { causes, justification }] =
        &it.result.consistency
    else {
        panic!("{:?}", it.result.consistency)
    };
    assert_eq!(it.causes(causes), ["ObjectPropertyAssertion(:r :a :b)"]);
    assert_eq!(justification.len(), 4);
}

#[test]
fn what_a_cardinality_empties_is_reported_under_its_root_whether_watched_or_not() {
    let shared =
        "SubClassOf(:A ObjectMinCardinality(2 :r)) SubClassOf(:B :A) ObjectPropertyDomain(:s :B)
                  Declaration(Class(:Z))";
    let it = worked(shared, "", "FunctionalObjectProperty(:r)", "Z");
    let found = it.result.unsatisfiable.iter().chain(&it.result.empty_properties);
    let found: Vec<_> = found
        .map(|one| (name(&it.store, one.class), one.root.map(|root| name(&it.store, root))))
        .collect();
    assert_eq!(found, [("A", None), ("B", Some("A")), ("s", Some("A"))]);
    assert_eq!(it.result.unsatisfiable[0].justification.len(), 2);
}

#[test]
fn an_equivalence_by_cases_is_reported() {
    let it = worked(&format!("{CASES} SubClassOf(:D :A)"), "", "SubClassOf(:C :D)", "");
    let classes = it.result.equivalences.iter().flat_map(|found| &found.classes);
    assert_eq!(classes.map(|&class| name(&it.store, class)).collect::<Vec<_>>(), ["A", "D"]);
}

#[test]
fn an_anonymous_individual_means_some_individual() {
    let shared = "ClassAssertion(ObjectSomeValuesFrom(:r :A) :a) Declaration(Class(:B))";
    let some = |class| format!("ObjectPropertyAssertion(:r :a _:x) ClassAssertion({class} _:x)");
    assert_eq!(worked(shared, "", &some(":A"), "").following(), 2);
    let it = worked(shared, "", &some(":B"), "");
    assert_eq!(it.gained(Side::Axiom), ["ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)"]);
}

#[test]
fn an_axiom_outside_owl_2_dl_makes_no_answer_a_no() {
    let shared = "TransitiveObjectProperty(:r) SubClassOf(:A ObjectMaxCardinality(1 :r))
                  SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :C))))";
    // It does follow, but only a reasoner that counts the pairs of a transitive property can tell.
    let it = worked(
        shared,
        "",
        "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B :C)))",
        "",
    );
    let of_a = it.result.gained.witnesses.iter().find(|it| it.side == Side::Lhs).unwrap();
    assert_eq!(of_a.unconfirmed, Some(Reason::OutsideDl));
    assert_eq!(it.result.not_reasoned, [(Unsupported::NonSimpleProperty, 1)]);
}

#[test]
fn without_steps_nothing_is_called_the_same_or_confirmed() {
    let starved = |old, new| {
        compare_in(Options { budget: 0, ..Options::default() }, CASES, old, new, "").result
    };
    let result = starved("SubClassOf(:C :D) SubClassOf(:A :D)", "SubClassOf(:C :D)");
    assert!(!result.lost.witnesses.is_empty());
    assert!(result.lost.witnesses.iter().all(|it| it.unconfirmed == Some(Reason::Budget)));
    let result = starved("", "SubClassOf(:A ObjectComplementOf(ObjectComplementOf(:D)))");
    assert_eq!(
        (result.verdict(), result.gained.reasons()),
        (Verdict::Undecided, vec![Reason::Budget])
    );
}

#[test]
fn the_detail_does_not_change_which_names_are_witnesses() {
    let terms = |detail| {
        let options = Options { detail, ..Options::default() };
        let shared = format!("{CASES} SubClassOf(:E :A) SubClassOf(:D :F)");
        let it = compare_in(options, &shared, "", "SubClassOf(:C :D)", "");
        let witnesses = it.result.gained.witnesses.iter();
        let mut terms: Vec<_> = witnesses
            .map(|one| (one.side, name(&it.store, one.term.unwrap()).to_owned()))
            .collect();
        terms.sort();
        terms
    };
    assert_eq!(terms(Detail::Full).len(), 5);
    assert_eq!(terms(Detail::Witnesses), terms(Detail::Full));
    assert_eq!(terms(Detail::Folded), terms(Detail::Full));
}

#[test]
fn a_long_disjointness_follows_from_a_longer_one_or_from_its_parts() {
    let list = |op: &str, members: &mut dyn Iterator<Item = usize>| {
        format!("{op}({})", members.map(|at| format!(":C{at} ")).collect::<String>())
    };
    for op in ["DisjointClasses", "DifferentIndividuals"] {
        let all = list(op, &mut (0..40));
        let but = |left_out: &[usize]| list(op, &mut (0..40).filter(|at| !left_out.contains(at)));
        let it = worked("", &all, &but(&[7]), "C7 C8");
        assert_eq!((it.following(), it.result.gained.differs()), (1, Some(false)));
        assert_eq!(it.result.lost.differs(), Some(true));

        let parts = [but(&[1]), but(&[2]), list(op, &mut (1..3))].concat();
        assert!(worked("", &all, &parts, "").result.equivalent);
        assert_eq!(verdict("", &all, &[but(&[1]), but(&[2])].concat(), ""), Verdict::Different);
    }
}
