//! What an editor changes by merely saving a file must not count as a change.

use super::*;

fn ontology(axioms: &str) -> String {
    canonical(format!("Prefix(:=<http://example.org/>) Ontology({axioms})"))
}

#[test]
fn the_syntax_does_not_count() {
    for other in [EVERYTHING_MANCHESTER, EVERYTHING_OWL_XML, EVERYTHING_RDF_XML, EVERYTHING_TURTLE]
    {
        assert_eq!(canonical(other), canonical(EVERYTHING));
    }
}

#[test]
fn a_plain_literal_is_an_xsd_string() {
    let label = |literal: &str| ontology(&format!("AnnotationAssertion(rdfs:label :A {literal})"));
    assert_eq!(label("\"a\""), label("\"a\"^^xsd:string"));
    assert_eq!(label("\"a\"@en-GB"), label("\"a\"@en-gb"));
    assert_ne!(label("\"a\""), label("\"a\"@en"));
    assert_ne!(label("\"a\""), label("\"a\"^^xsd:anyURI"));
}

#[test]
fn a_bare_bound_in_manchester_syntax_is_the_bound_that_was_saved() {
    let range = |datatype: &str, bound: &str| {
        let restriction = format!("DatatypeRestriction(xsd:{datatype} xsd:minExclusive {bound})");
        ontology(&format!("Declaration(DataProperty(<p>)) DataPropertyRange(<p> {restriction})"))
    };
    let saved = |datatype: &str| canonical(format!("DataProperty: <p> Range: xsd:{datatype}[> 3]"));
    for datatype in ["decimal", "unsignedByte", "positiveInteger", "double"] {
        assert_eq!(saved(datatype), range(datatype, &format!("\"3\"^^xsd:{datatype}")));
    }
    assert_eq!(saved("decimal"), range("decimal", "\"3\"^^xsd:integer"));
    assert_ne!(saved("decimal"), range("decimal", "\"3\"^^xsd:string"));
}

#[test]
fn prefixes_do_not_count() {
    let other = "Prefix(e:=<http://example.org/>) Ontology(SubClassOf(e:A <http://example.org/B>))";
    assert_eq!(canonical(other), ontology("SubClassOf(:A :B)"));
    assert_ne!(canonical(other.replacen("example", "sample", 1)), ontology("SubClassOf(:A :B)"));
}

#[test]
fn sets_are_sets_and_chains_are_not() {
    let with = |[a, b]: [&str; 2]| {
        let atom = |class| format!("ClassAtom({class} Variable(:x))");
        ontology(&format!(
            "Declaration(Class({a})) Declaration(Class({b})) DLSafeRule(Body({} {}) Head())
             EquivalentClasses(:C ObjectIntersectionOf({a} {b} {a}))",
            atom(a),
            atom(b)
        ))
    };
    assert_eq!(with([":A", ":B"]), with([":B", ":A"]));
    let chain = |links| ontology(&format!("SubObjectPropertyOf(ObjectPropertyChain({links}) :r)"));
    assert_ne!(chain(":p :q"), chain(":q :p"));
}

#[test]
fn line_ends_inside_literals_do_not_count() {
    let comment = |end| ontology(&format!("AnnotationAssertion(rdfs:comment :A \"a{end}b\")"));
    assert_eq!(comment("\r\n"), comment("\n"));
    assert_ne!(comment("\n\n"), comment("\n"));
}

#[test]
fn logic_is_the_same_in_a_stanza_and_in_the_owl_axioms_header() {
    let hidden = "owl-axioms: Prefix(:=<http://purl.obolibrary.org/obo/>)\\n\
                  Ontology(SubClassOf(:X_1 :X_2))\n[Term]\nid: X:1";
    assert_eq!(canonical(hidden), canonical("[Term]\nid: X:1\nis_a: X:2"));
}
