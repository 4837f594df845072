use super::*;
use crate::model::testing::version;

fn expanded(axioms: &[&str]) -> String {
    axioms
        .join("\n")
        .replace("Chain(", "SubObjectPropertyOf(ObjectPropertyChain(")
        .replace('\'', "\"")
}

/// With the `fine` axioms, exactly the `faulty` ones are violations, all of one kind.
#[track_caller]
fn check(kind: Kind, fine: &[&str], faulty: &[&str]) {
    let store = &mut Store::default();
    let whole = version(store, &expanded(&[fine, faulty].concat()));
    let faulty = version(store, &expanded(faulty));
    let mut expected: Vec<_> =
        faulty.statements.iter().map(|stated| (stated.axiom, kind)).collect();
    expected.sort_unstable();
    let mut found: Vec<_> = violations(store, &whole).iter().map(|v| (v.axiom, v.kind)).collect();
    found.dedup();
    assert_eq!(found, expected);
    expected.retain(|_| matches!(kind, Kind::NonSimpleProperty | Kind::IrregularChain));
    assert_eq!(restricted(store, &whole.logical_axioms(store)), expected);
}

#[test]
fn being_non_simple_passes_upwards_and_to_inverses() {
    check(
        Kind::NonSimpleProperty,
        &[
            "TransitiveObjectProperty(:t)",
            "SubObjectPropertyOf(ObjectInverseOf(:t) :above)",
            "InverseObjectProperties(:above :inverse)",
            "EquivalentObjectProperties(:inverse :same :also)",
            "SubObjectPropertyOf(:below :t)",
            "Chain(:below :below) :chained)",
            "FunctionalObjectProperty(:below)",
            "ReflexiveObjectProperty(:t)",
        ],
        &[
            "SubClassOf(:A ObjectComplementOf(ObjectMaxCardinality(1 :above)))",
            "SubClassOf(ObjectHasSelf(ObjectInverseOf(:also)) :A)",
            "DisjointObjectProperties(:below :chained)",
            "AsymmetricObjectProperty(:same)",
            "IrreflexiveObjectProperty(owl:topObjectProperty)",
        ],
    );
}

#[test]
fn only_chains_on_a_cycle_are_irregular() {
    let check = |fine, faulty| check(Kind::IrregularChain, fine, faulty);
    check(
        &[
            "Chain(:r :s) :r)",
            "Chain(:s :r) :r)",
            "Chain(:r :r) :r)",
            "SymmetricObjectProperty(:r)",
        ],
        &[],
    );
    check(&["InverseObjectProperties(:r :s)", "Chain(ObjectInverseOf(:s) :t) :r)"], &[]);
    check(&["Chain(:r owl:topObjectProperty :r) owl:topObjectProperty)"], &[]);
    check(&["Chain(:r :s) :t)"], &["Chain(:r :s :r) :r)"]);
    check(&["InverseObjectProperties(:r :s)"], &["Chain(:s :t) :r)"]);
    check(
        &["TransitiveObjectProperty(:r)", "Chain(:r :u) :r)"],
        &["Chain(:s :u) :r)", "Chain(:r :u) :s)"],
    );
    check(
        &["SubObjectPropertyOf(:b :c)", "SubObjectPropertyOf(:d :a)"],
        &["Chain(:x :a :x) :b)", "Chain(:x :c :x) :d)"],
    );
}

#[test]
fn a_long_hierarchy_needs_no_stack() {
    let steps = (0..20_000).map(|at| format!("SubObjectPropertyOf(:r{at} :r{})", at + 1));
    let text = steps.collect::<String>()
        + "TransitiveObjectProperty(:r0) FunctionalObjectProperty(:r20000)";
    let store = &mut Store::default();
    let axioms = version(store, &text).logical_axioms(store);
    assert_eq!(restricted(store, &axioms), [(axioms[20_001], Kind::NonSimpleProperty)]);
}

#[test]
fn datatypes_and_literals_are_checked() {
    let defined = ["DatatypeDefinition(:age xsd:byte)", "DataPropertyRange(:d :age)"];
    check(
        Kind::UnknownDatatype,
        &defined,
        &["DataPropertyRange(:e xsd:date)", "DataPropertyAssertion(:e :a '1'^^:mine)"],
    );
    check(Kind::DefinedDatatypeUse, &defined, &["DataPropertyAssertion(:d :a '1'^^:age)"]);
    check(
        Kind::DatatypeDefinition,
        &["DatatypeDefinition(:user :a)"],
        &[
            "DatatypeDefinition(:a DataComplementOf(:b))",
            "DatatypeDefinition(:b :a)",
            "DatatypeDefinition(:twice xsd:int)",
            "DatatypeDefinition(:twice xsd:long)",
            "DatatypeDefinition(xsd:byte xsd:short)",
        ],
    );
    check(
        Kind::IllFormedLiteral,
        &["AnnotationAssertion(rdfs:comment :a 'x'^^xsd:integer)"],
        &["DataPropertyAssertion(:d :a 'x'^^xsd:integer)"],
    );
    check(
        Kind::IllFormedFacet,
        &[],
        &["DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:pattern '1'))"],
    );
    check(
        Kind::TopDataProperty,
        &["SubDataPropertyOf(:d owl:topDataProperty)"],
        &[
            "SubDataPropertyOf(owl:topDataProperty :d)",
            "FunctionalDataProperty(owl:topDataProperty)",
        ],
    );
}

#[test]
fn names_and_anonymous_individuals_are_checked() {
    check(
        Kind::Punning,
        &["ClassAssertion(:A :A)", "SubObjectPropertyOf(:A :r)"],
        &["Declaration(DataProperty(:p))", "SymmetricObjectProperty(:p)"],
    );
    check(Kind::ReservedName, &["SubClassOf(:A owl:Thing)"], &["SubClassOf(:A rdf:List)"]);
    for (text, count) in [
        ("ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:r _:x _:y)", 0),
        ("ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:s _:y _:x)", 2),
        ("ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:r :b _:x)", 2),
        ("SameIndividual(:a _:x)", 1),
    ] {
        let store = &mut Store::default();
        let ontology = version(store, text);
        assert_eq!(violations(store, &ontology).len(), count, "{text}");
    }
}
