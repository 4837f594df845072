use super::*;
use crate::model::Set;
use crate::model::testing::{version, versions};
use crate::names::tests::LABELS;
use crate::syntax::{functional, limits};

#[test]
fn axioms_read_as_in_protege() {
    for (axiom, expected) in [
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r :U))",
            r"'valve' SubClassOf 'part of' some '3\' end'",
        ),
        ("SubClassOf(:X :Y)", "'wall' (X) SubClassOf 'wall' (Y)"),
        (
            "EquivalentClasses(ObjectIntersectionOf(ObjectMinCardinality(2 :r :B) :D :C) :Z)",
            "Z EquivalentTo C and D and ('part of' min 2 B)",
        ),
        (
            "SubClassOf(:some ObjectComplementOf(ObjectUnionOf(:C :B)))",
            ":some SubClassOf not (B or C)",
        ),
        ("DisjointClasses(:D :B :C)", "DisjointClasses B, C, D"),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:s ObjectInverseOf(:r)) :s)",
            "s o (inverse 'part of') SubPropertyOf s",
        ),
        (
            r#"DataPropertyRange(:p DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer))"#,
            "p Range xsd:integer[>= 0]",
        ),
        (
            "SubClassOf(<http://purl.obolibrary.org/obo/HEART_0000042> <http://elsewhere.example/Aorta>)",
            "HEART:0000042 SubClassOf Aorta",
        ),
        (
            "SubClassOf(<http://elsewhere.example/X> :B)",
            "<http://elsewhere.example/X> SubClassOf B",
        ),
    ] {
        let (store, old, new) = versions(LABELS, axiom);
        let words = Wording::new(&store, &[&old, &new]).words(new.statements[0].axiom);
        assert_eq!(words.text(), expected);
    }
}

#[test]
fn different_axioms_of_every_kind_read_differently() {
    let read =
        functional::read(include_str!("../../../tests/fixtures/syntax/everything.ofn")).unwrap();
    let version =
        Ontology { statements: read.statements, prefixes: read.prefixes, ..Ontology::default() };
    let names = Wording::new(&read.store, &[&version]);
    let axioms: Set<Id> = version.statements.iter().map(|statement| statement.axiom).collect();
    let texts: Set<String> = axioms.iter().map(|&axiom| names.words(axiom).to_string()).collect();
    assert_eq!(texts.len(), axioms.len());
}

#[test]
fn the_deepest_expression_that_is_read_can_be_shown() {
    let depth = (limits::NESTING - 2) / 2;
    let (open, close) =
        ("ObjectSomeValuesFrom(:r ObjectUnionOf(:B ".repeat(depth), "))".repeat(depth));
    let mut store = Store::default();
    let deep = version(&mut store, &format!("SubClassOf(:A {open}:C{close})"));
    let words = Wording::new(&store, &[&deep]).words(deep.statements[0].axiom);
    assert_eq!(words.text().matches("some").count(), depth);
}

#[test]
fn the_new_label_wins_and_the_old_one_fills_in() {
    let old = r#"AnnotationAssertion(rdfs:label :A "a") AnnotationAssertion(rdfs:label :B "b")"#;
    let (store, old, new) =
        versions(old, r#"SubClassOf(:A :B) AnnotationAssertion(rdfs:label :A "z")"#);
    let words = Wording::new(&store, &[&old, &new]).words(new.statements[0].axiom);
    assert_eq!(words.text(), "'z' SubClassOf 'b'");
}
