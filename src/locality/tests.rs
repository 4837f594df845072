use super::*;
use crate::locality::testing::{axioms, show, terms};

/// `needed` must be the ⊥⊤*-module of itself and `spare` together.
fn assert_star(signature: &str, needed: &str, spare: &str) {
    let store = &mut Store::default();
    let all = axioms(store, &format!("{needed};{spare}"));
    let (needed, signature) = (axioms(store, needed), terms(store, signature));
    assert_eq!(show(store, &star(store, &all, &signature)), show(store, &needed));
    assert_eq!(Index::new(store, &all).star(store, &signature), needed);
}

#[test]
fn bottom_keeps_all_superclasses_and_star_only_those_between() {
    let store = &mut Store::default();
    let all = axioms(store, "Sub(:A :B); Sub(:B :C); Sub(:C :D); Sub(:E :A)");
    let signature = terms(store, "A C");
    assert_eq!(bottom(store, &all, &signature), all[..3]);
    assert_eq!(star(store, &all, &signature), all[..2]);
}

#[test]
fn follows_expressions_outside_el() {
    assert_star("A", "Sub(ObjectAllValuesFrom(:r :B) :A)", "Sub(Some(:s :B) :A)");
    assert_star("A B", "Sub(:A ObjectUnionOf(:B :C)); Sub(:C :B)", "Sub(:A ObjectUnionOf(:B :D))");
    assert_star("A B", "DisjointClasses(:A :B :C)", "DisjointClasses(:A :D :E)");
    assert_star("A", "Sub(:A ObjectMinCardinality(2 :r))", "Sub(:A ObjectMinCardinality(1 :s))");
    assert_star("A r", "Sub(:A ObjectMaxCardinality(1 :r))", "Sub(:A ObjectMaxCardinality(1 :s))");
    assert_star("A", "Sub(Some(owl:topObjectProperty :A) :A)", "Sub(Some(:r :A) :A)");
}

#[test]
fn follows_properties_rules_and_datatypes() {
    assert_star(
        "r s",
        "InverseObjectProperties(:r :q); SubObjectPropertyOf(:q :s)",
        "SubObjectPropertyOf(ObjectPropertyChain(:r :t) :s); FunctionalObjectProperty(:t)",
    );
    let rule = |body, head| {
        format!(
            "DLSafeRule(Body(ClassAtom({body} Variable(:x))) Head(ClassAtom({head} Variable(:x))))"
        )
    };
    assert_star("A B", &rule(":A", ":B"), &(rule(":C", ":B") + &rule(":A", ":D")));
    assert_star(
        "A",
        "Sub(:A DataSomeValuesFrom(:p :T)); DatatypeDefinition(:T DataComplementOf(rdfs:Literal))",
        "DatatypeDefinition(:U xsd:integer); Sub(:A DataSomeValuesFrom(:q xsd:integer))",
    );
}

#[test]
fn an_unmapped_statement_stays_and_brings_its_terms() {
    let store = &mut Store::default();
    let mut all = axioms(store, "Sub(:A :B); Sub(:C :D)");
    let text = store.leaf(Op::Text, "<http://example.org/t#A> <p> <http://example.org/t#B>");
    all.push(store.node(Op::Unmapped, &[text]));
    assert_eq!(star(store, &all, &[]), [all[0], all[2]]);
}
