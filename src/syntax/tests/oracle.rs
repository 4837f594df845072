//! horned-owl as a second opinion. What it reads, it writes out in functional syntax for comparison.

use horned_owl::io::{ParserConfiguration, obo, ofn, omn, owx, rdf};
use horned_owl::model::RcStr;
use horned_owl::ontology::component_mapped::RcComponentMappedOntology;
use horned_owl::ontology::set::SetOntology;

use super::*;
use crate::syntax::{Syntax, detect};

fn read(text: &str) -> RcComponentMappedOntology {
    let (mut bytes, config) = (text.as_bytes(), ParserConfiguration::default());
    let read: Result<(SetOntology<RcStr>, _), _> = match detect(bytes) {
        Some(Syntax::Obo) => obo::reader::read(&mut bytes, config),
        _ => ofn::reader::read(&mut bytes, config),
    };
    read.unwrap_or_else(|error| panic!("{error}\n{text}")).0.into()
}

pub fn as_functional(text: &str) -> String {
    String::from_utf8(ofn::writer::write(Vec::new(), &read(text), None).unwrap()).unwrap()
}

fn as_manchester(text: &str) -> String {
    String::from_utf8(omn::writer::write(Vec::new(), &read(text), None).unwrap()).unwrap()
}

/// The statements that only one of two files has, bare declarations aside.
pub fn differences(ours: &str, theirs: &str) -> Vec<String> {
    let (ours, theirs) = (axioms(ours), axioms(theirs));
    let only = |sign: char, these: &[String], others: &[String]| {
        let counts =
            |axiom: &&String| !axiom.starts_with("Declaration(") && !others.contains(axiom);
        these.iter().filter(counts).map(|axiom| format!("{sign} {axiom}")).collect::<Vec<_>>()
    };
    [only('-', &ours, &theirs), only('+', &theirs, &ours)].concat()
}

#[test]
fn functional_syntax_is_read_alike() {
    assert_eq!(differences(EVERYTHING, &as_functional(EVERYTHING)), [""; 0]);
}

#[test]
fn its_manchester_syntax_is_read_back() {
    assert_eq!(differences(EVERYTHING, &as_manchester(EVERYTHING)), [""; 0]);
}

#[test]
fn its_owl_xml_is_read_back() {
    // It passes over the annotations of an ontology annotation.
    let text = EVERYTHING.replace("Annotation(:source \"the back room\")", "");
    let written = owx::writer::write(Vec::new(), &read(&text), None).unwrap();
    assert_eq!(differences(&text, &String::from_utf8(written).unwrap()), [""; 0]);
}

#[test]
fn its_rdf_xml_is_read_back() {
    // It writes three disjoint classes as pairs, and a line end in an attribute without escaping it.
    let text = EVERYTHING.replace("DisjointClasses(:Bread :Cake :Flour)", "").replace(",\n", ", ");
    let written = rdf::writer::write(Vec::new(), &read(&text), None).unwrap();
    assert_eq!(differences(&text, &String::from_utf8(written).unwrap()), [""; 0]);
}

#[test]
fn obo_is_read_alike() {
    // It passes over chains and the header's definitions of subsets and synonym types.
    let passed_over = ["holds_over_chain", "subsetdef", "synonymtypedef"];
    let lines = PANTRY.lines().filter(|line| !passed_over.iter().any(|tag| line.starts_with(tag)));
    let text = lines.collect::<Vec<_>>().join("\n") + "\n";
    assert_eq!(differences(&text, &as_functional(&text)), [""; 0]);
}
