//! What the RDF writers write, the readers read back.

use super::*;
use crate::syntax::rdf::{write_turtle, write_xml};

/// A file in RDF/XML and in Turtle.
pub fn written(text: &str) -> [String; 2] {
    let Document { store, statements, prefixes } = load(text).unwrap();
    [
        write_xml(&store, &statements, &prefixes).unwrap(),
        write_turtle(&store, &statements, &prefixes),
    ]
}

fn assert_survives(text: &str) {
    for written in written(text) {
        assert_eq!(canonical(&written), canonical(text), "{written}");
    }
}

#[test]
fn every_constructor_survives() {
    assert_survives(EVERYTHING);
}

#[test]
fn annotations_survive_on_any_axiom() {
    let nested = "Annotation(Annotation(Annotation(:note _:a) :note \"b\") Annotation(:source :c) :note _:d) Annotation(:source \"e\")";
    let lines = EVERYTHING.lines().map(|line| match line.split_once('(') {
        Some(("Prefix" | "Ontology" | "Import", _)) | None => line.to_owned(),
        Some((name, _)) if name.contains(' ') => line.to_owned(),
        Some((name, rest)) => format!("{name}({nested} {rest}"),
    });
    assert_survives(&lines.collect::<Vec<_>>().join("\n"));
}

#[test]
fn unmapped_triples_and_awkward_text_survive() {
    assert_survives(
        "@prefix : <e:> . :p a owl:AnnotationProperty .
         :A rdfs:subClassOf [ owl:hasValue '<&\"\\\\\\n\\t]]>'@en ], _:x ; owl:members ( 1 :B ) .
         _:x owl:complementOf _:x . <e:a&b'c> :p ' a\\n' .",
    );
}

#[test]
fn the_output_does_not_depend_on_the_order_read() {
    assert_eq!(written(&canonical(EVERYTHING)), written(&canonical(EVERYTHING_TURTLE)));
    let Document { store, mut statements, prefixes } = load(EVERYTHING).unwrap();
    statements.reverse();
    assert_eq!(write_turtle(&store, &statements, &prefixes), written(EVERYTHING)[1]);
}

#[test]
fn what_rdf_has_no_form_for_is_written_as_its_equivalent() {
    let text = "Ontology(EquivalentClasses(<e:c> <e:b> <e:a>) ObjectPropertyAssertion(ObjectInverseOf(<e:p>) <e:x> <e:y>))";
    let read = axioms(&written(text)[0]);
    assert_eq!(
        read[4..],
        [
            "EquivalentClasses(<e:a> <e:b>)",
            "EquivalentClasses(<e:a> <e:c>)",
            "ObjectPropertyAssertion(<e:p> <e:y> <e:x>)"
        ]
    );
}

#[test]
fn what_xml_cannot_hold_is_an_error() {
    let write = |text| {
        let Document { store, statements, .. } = load(text).unwrap();
        write_xml(&store, &statements, &[]).unwrap_err().to_string()
    };
    assert!(write("<e:a> <e:/1> 1 .").contains("cannot write the property <e:/1>"));
    assert!(write("<e:a> <e:p> '\\u0001' .").contains("cannot hold the character '\\u{1}'"));
}
