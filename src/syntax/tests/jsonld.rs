//! JSON-LD in each of its forms, and the contexts that it names.

use super::*;
use crate::syntax::{Syntax, detect, is_ontology, scan_with};

/// All that the short cut knows.
pub const PLAIN: &str = r##"{"@context": {"@vocab": "http://e.org/v#", "@base": "http://e.org/a/b",
    "@language": "en", "id": "@id", "is": "@type", "owl": "http://www.w3.org/2002/07/owl#",
    "Kind": "owl:Class", "see": {"@type": "@id", "@container": "@set"},
    "owl:unionOf": {"@type": "@id", "@container": "@list"}, "size": {"@id": "owl:n", "@type": "Int"}},
  "id": "", "@graph": [
    {"id": "#A", "is": ["Kind", "Other"], "owl:unionOf": ["../B", {"id": "_:c", "name": "c"}]},
    {"see": ["urn:d", "owl:E"], "size": "1", "name": [true, 20, {"@value": "f"}, {}]},
    {"id": "_:c", "name": [{"@language": "fr", "@value": "g"}, {"@value": "2", "is": "Int"},
        {"@value": true, "is": "Flag"}, {"is": "Int", "@value": 3}],
     "items": {"@list": ["h", {"id": "I"}]}}]}"##;

/// Fails if the short cut takes a text and oxjsonld reads it otherwise. Says whether it was taken.
pub fn agrees_with_oxjsonld(text: &str) -> bool {
    let Some(both) = crate::syntax::rdf::json_both_ways(text) else { return false };
    let [short, full] = both.map(|document| {
        document.map(|own| functional::document(&own.store, &own.statements, &own.prefixes))
    });
    assert_eq!(short, full);
    true
}

#[test]
fn the_short_cut_takes_what_tools_write_and_agrees_with_oxjsonld() {
    assert!(agrees_with_oxjsonld(PLAIN) && agrees_with_oxjsonld(EVERYTHING_JSON_LD));
    assert!(agrees_with_oxjsonld(&PLAIN.replace(r#""@type": "Int""#, r#""@id": "other""#)));
    assert!(agrees_with_oxjsonld(&PLAIN.replace(r#""g""#, "\"a\tb\"")));
    assert!(!agrees_with_oxjsonld(BAKERY));
}

#[test]
fn what_rdflib_saves_is_the_same_as_its_turtle() {
    assert_eq!(canonical(EVERYTHING_JSON_LD), canonical(EVERYTHING_TURTLE));
}

#[test]
fn the_compacted_form_is_read_whatever_the_order_of_its_keys() {
    let turtle = "@base <http://example.org/> .
        <> a owl:Ontology ; rdfs:label 'Bakery'@en, 'Boulangerie'@fr .
        <Bread> a owl:Class ;
            rdfs:subClassOf <Food>, [ owl:onProperty <madeOf> ; owl:someValuesFrom <Flour> ] .
        <Baguette> rdfs:subClassOf <Bread> . <Rye> rdfs:subClassOf <Bread> .
        <Food> owl:equivalentClass [ owl:unionOf ( <Bread> <Flour> ) ] .
        <Flour> owl:disjointUnionOf ( <Fine> <Coarse> ) .
        <madeOf> a owl:ObjectProperty ; owl:deprecated true .
        <loaf> a <Bread> ; rdfs:comment 2, 'café' .";
    assert_eq!(canonical(BAKERY), canonical(turtle));
    // With no type under `@nest`, the file is read as a stream.
    let streamed = BAKERY.replace(
        r#""about": { "type": "owl:ObjectProperty","#,
        r#""type": "owl:ObjectProperty", "about": {"#,
    );
    assert_ne!(streamed, BAKERY);
    assert_eq!(canonical(streamed), canonical(turtle));
}

#[test]
fn statements_of_the_expanded_form_know_their_line() {
    let text = r#"[{
        "@id": "e:A",
        "@type": ["http://www.w3.org/2002/07/owl#Class"],
        "http://www.w3.org/2000/01/rdf-schema#subClassOf": [
            {"@id": "e:B"},
            {"@id": "e:C"}
        ]}]"#;
    assert_eq!(canonical(text), canonical("<e:A> a owl:Class ; rdfs:subClassOf <e:B>, <e:C> ."));
    let lines = |text: &str| Vec::from_iter(load(text).unwrap().statements.iter().map(|s| s.line));
    assert_eq!(lines(text), [3, 5, 6]);
    // A null sends it to oxjsonld, which gives the types of a node when it has its ID.
    assert_eq!(lines(&text.replace("]}]", "]}, null]")), [2, 5, 6]);
}

#[test]
fn a_key_that_no_context_defines_is_still_compared() {
    assert_eq!(axioms(r#"{"@id": "A", "note": "a"}"#), [r#"AnnotationAssertion(<note> <A> "a")"#]);
}

#[test]
fn named_contexts_come_from_the_caller() {
    let find = |name: &str| {
        let context = match name {
            "ld/a.json" => r#"["../b.json", {"@import": "http://e.org/x/c"}]"#,
            "b.json" => r#"{"is": "@type"}"#,
            "http://e.org/x/c" => r#"{"Class": "http://www.w3.org/2002/07/owl#Class"}"#,
            "http://e.org/x/d" => r#""../lost""#,
            "self" => r#""self""#,
            "many" => r#"["many", "many", "many"]"#,
            "broken" => "{,}",
            _ => return None,
        };
        Some(format!(r#"{{"@context": {context}}}"#).into_bytes())
    };
    let read = |name: &str| {
        let text = format!(r#"{{"@id": "A", "is": "Class", "@context": "{name}"}}"#);
        scan_with(text.as_bytes(), &find)?.finish(&Declared::default())
    };
    let Document { store, statements, .. } = read("ld/a.json").unwrap();
    assert_eq!(functional::axiom(&store, statements[0].axiom), "Declaration(Class(<A>))");
    for (name, expected) in [
        ("http://e.org/x/d", "column 41: the context <http://e.org/lost> is not in the repository"),
        ("broken", "the context <broken> is faulty: line 1, column 15: expected a key"),
        ("many", "leads to others over 1000 times"),
        ("self", "only allows 8 remote context"),
    ] {
        let error = read(name).err().unwrap().headline();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let chain = String::from_iter((0..99).map(|n| format!(r#""t{n}": "t{}:", "#, n + 1)));
    let chain = format!(r#""@context": {{{chain}"t99": "e:"}}"#);
    for (members, expected) in [
        (r#""e:p": 1,"#, "line 2, column 10: expected a key in double quotes, found `}`"),
        (r#""e:p": 1 "e:q": 2"#, "line 2, column 10: expected `,` or `}`, found a quoted text"),
        (r#""e:p": [01]"#, "line 2, column 9: expected a value, found `01]}`"),
        (r#""e:p": "a\x""#, "line 2, column 10: expected an escape"),
        ("\"e:p\": \"a,\n\"e:q\": 1", "line 2, column 8: expected a closing `\"` on this line"),
        (r#""e:p": {"@id": 5}"#, "line 2, column 16: expected JSON-LD: @id value must be a string"),
        (r#""e:p": {"@value": "a", "@language": "e n"}"#, "expected a language tag, found `e n`"),
        (&format!("\"e:p\": {}{}", "[".repeat(300), "]".repeat(300)), "past the limit of 200"),
        (&chain, "line 2, column 13: a term is defined through over 32 others"),
        (&format!("\"e:p\": {}", "[".repeat(9_000)), "nested deeper than the limit"),
    ] {
        let error = error(format!("{{\"@id\": \"e:a\",\n{members}}}"));
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn only_json_that_defines_terms_is_an_ontology() {
    use Syntax::*;
    for (text, syntax, expected) in [
        (BAKERY, Some(JsonLd), true),
        (PANTRY_JSON, Some(OboGraphs), true),
        (r#"{"@context": "lost", "@id": "a", "@type": "rdfs:Class"}"#, Some(JsonLd), true),
        (r#"{"@id": "a", "@type": "owl:Ontology",, }"#, Some(JsonLd), true),
        (r#"{"@context": "lost", "@type": "SoftwareSourceCode"}"#, Some(JsonLd), false),
        (r#"{"@id": "e:a", "@type": "e:Person", "e:name": "Class"}"#, Some(JsonLd), false),
        (r#"{"@context": {"Class": "owl:Class"}}"#, Some(JsonLd), false),
        (r#"{"graphs": [{"nodes": [], "edges": [{"source": 1}]}]}"#, Some(OboGraphs), false),
        (r#"{"name": "@id", "keywords": ["owl:Class"]}"#, None, false),
        ("[]", Some(JsonLd), false),
    ] {
        assert_eq!(
            (detect(text.as_bytes()), is_ontology(text.as_bytes(), &|_| None)),
            (syntax, expected),
            "{text}"
        );
    }
}
