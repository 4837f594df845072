//! Ordinary files that are easy to refuse or misread, each beside what the OWL API makes of it.

use super::rdf::mapped;
use super::xml::rdf;
use super::*;
use crate::syntax::{Syntax, detect};

const DECLARED: &str = "
    @prefix o2: <http://www.w3.org/2006/12/owl2#> .
    :A a owl:Class . :B a owl:Class .
    :p a owl:ObjectProperty . :q a owl:ObjectProperty . :r a owl:ObjectProperty .";

#[test]
fn the_words_of_the_drafts_of_owl_2_are_read() {
    for (triples, expected) in [
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ; o2:onClass :B ] .",
            "SubClassOf(A ObjectMinCardinality(1 p B))",
        ),
        (":p a owl:AntisymmetricProperty .", "AsymmetricObjectProperty(p)"),
        (":p a o2:IrreflexiveProperty .", "IrreflexiveObjectProperty(p)"),
        (":p owl:disjointObjectProperties :q .", "DisjointObjectProperties(p q)"),
        (
            "[ rdfs:subPropertyOf :r ; owl:propertyChain ( :p :q ) ] .",
            "SubObjectPropertyOf(ObjectPropertyChain(p q) r)",
        ),
        (
            ":A rdfs:subClassOf [ a owl:SelfRestriction ; owl:onProperty :p ] .",
            "SubClassOf(A ObjectHasSelf(p))",
        ),
        (":A owl:hasKey ( :k ) . :k a owl:DataProperty .", "HasKey(A () (k))"),
        (
            "[ owl:subject :A ; owl:predicate rdfs:subClassOf ; owl:object :B ; :by 'me' ] .",
            "SubClassOf(Annotation(by \"me\") A B)",
        ),
    ] {
        assert_eq!(mapped(&format!("{DECLARED} {triples}")), [expected]);
    }
}

#[test]
fn an_unknown_word_of_owl_never_passes_for_an_assertion() {
    for triples in [
        ":p a owl:TransitivProperty .",
        ":p a o2:TransitivProperty .",
        ":p a <https://www.w3.org/2002/07/owl#TransitiveProperty> .",
        ":C a rdfs:Klass .",
        ":A rdf:subClassOf :B .",
        ":p owl:transitive true .",
        "[] a owl:Ontology ; owl:import :other .",
        "[] a owl:AllDisjointClasses ; owl:members ( :A :B ) ; owl:member :C .",
    ] {
        let read = mapped(&format!("{DECLARED} {triples}"));
        assert_eq!(
            read.iter().filter(|axiom| axiom.starts_with("Unmapped")).count(),
            1,
            "{read:?}"
        );
        assert!(!read.concat().contains("Assertion"), "{read:?}");
    }
    let known = mapped(":i a owl:Thing, rdfs:Resource ; rdf:value :j ; rdfs:lable 'i' .");
    assert!(known.len() == 4 && !known.concat().contains("Unmapped"), "{known:?}");
}

#[test]
fn one_different_individual_says_nothing() {
    assert_eq!(mapped("[ a owl:AllDifferent ; owl:distinctMembers ( :i ) ] ."), [""; 0]);
}

#[test]
fn a_key_that_has_literal_values_is_a_data_property() {
    assert_eq!(
        mapped(":A owl:hasKey ( :o :k ) . :i :k 'x' ."),
        ["DataPropertyAssertion(k i \"x\")", "HasKey(A (o) (k))"]
    );
}

#[test]
fn an_ontology_that_the_header_refers_to_is_not_the_files_own() {
    let header = "<right> a owl:Ontology ; owl:priorVersion <wrong> .";
    let both = load(format!("<wrong> a owl:Ontology . {header}")).unwrap();
    assert_eq!(both.statements.len(), 2);
    assert_eq!(crate::syntax::Scanned::names(&both), ["right"]);
}

#[test]
fn turtle_may_begin_with_any_subject_and_have_relative_namespaces() {
    for (text, class) in [
        ("@prefix : <#> . :A a owl:Class .", "#A"),
        ("@prefix : <> . :A a owl:Class .", "A"),
        ("<A> a <http://www.w3.org/2002/07/owl#Class> .", "A"),
        ("<A>\n rdf:type owl:Class .", "A"),
        ("xsd:A a owl:Class .", "xsd:A"),
    ] {
        let class = if class.contains(':') { class.to_owned() } else { format!("<{class}>") };
        assert_eq!(canonical(text), canonical(format!("Ontology(Declaration(Class({class})))")));
    }
    assert_eq!(detect(b"(1) <http://e.org/p> <http://e.org/o> ."), Some(Syntax::Turtle));
    for other in ["<html><head><title>a</title>", "(defun a (b))", "<a><b><c>text</c></b></a>"] {
        assert_eq!(detect(other.as_bytes()), None, "{other}");
    }
}

#[test]
fn obo_may_begin_with_any_tag() {
    for first in ["property_value: seeAlso x", "date: 01:01:2020 00:00", "own-tag: a"] {
        let text = format!("{first}\nformat-version: 1.4\nontology: t\n");
        assert!(canonical(text).contains("/obo/t.owl>"), "{first}");
    }
    assert_eq!(detect(b"remark: a\nontology: t"), Some(Syntax::Obo));
    assert_eq!(detect(b"title: a\nontology: t"), None);
}

#[test]
fn rdf_xml_is_read_as_the_owl_api_reads_it() {
    let parameters = "<!DOCTYPE rdf:RDF [ <!ENTITY % host 'b.org'>
        <!ENTITY % all \"<!ENTITY e 'http://%host;/a%20b/'>\"> %all; %unknown; ]>";
    for (doctype, body, plain) in [
        ("", "<A><p xmlfoo='x' XMLbar='y'>a</p></A>", "<A><p>a</p></A>"),
        (parameters, "<A rdf:about='&e;i'/>", "<A rdf:about='http://b.org/a%20b/i'/>"),
        ("", "<A><p rdf:resource='#a b'/></A>", "<A><p rdf:resource='#a%20b'/></A>"),
        (
            "<!DOCTYPE rdf:RDF [ <!ENTITY e 'x'> ]>",
            "<A><p rdf:parseType='Literal'><br/><a d='&e;'  c='>'>&#65;</a></p></A>",
            "<A><p rdf:parseType='Literal'><br></br><a c=\"&gt;\" d=\"x\">A</a></p></A>",
        ),
    ] {
        assert_eq!(canonical(rdf(doctype, body)), canonical(rdf("", plain)));
    }
    assert!(error(rdf("", "<A rdf:ID='#A'/>")).contains("without `#` in `rdf:ID`, found `#A`"));
    let circular = "<!DOCTYPE rdf:RDF [ <!ENTITY % a '&#37;a;'> %a; ]>";
    assert!(error(rdf(circular, "")).contains("a parameter entity is defined by itself"));
}

#[test]
fn manchester_is_read_as_the_owl_api_reads_it() {
    let read = |frames: &str| canonical(format!("Prefix: : <e:>\nOntology:\nClass: A {frames}"));
    for (frames, plain) in [
        ("SubClassOf: p onlysome [B, C]", "SubClassOf: p some B and p some C and p only (B or C)"),
        ("SubClassOf: p onlysome B", "SubClassOf: p some B and p only B"),
        ("SubClassOf: Thing, p some Nothing", "SubClassOf: owl:Thing, p some owl:Nothing"),
        ("SubClassOf: 'a \"#b' Class: 'a \"#b'", "SubClassOf: <e:'a \"#b'> Class: <e:'a \"#b'>"),
    ] {
        assert_eq!(read(frames), read(plain));
    }
    assert!(error("Prefix: : <e:> Class: A SubClassOf: 'b'").contains("by label"));
}

#[test]
fn a_comment_may_be_in_any_code_page_but_nothing_else() {
    let latin = |text: &str| Vec::from_iter(text.chars().map(|c| c as u8));
    for text in [
        "# café\nOntology(Annotation(<p#> \"a # {}\")) # é",
        "Prefix: : <e:> # café\nClass: A Annotations: p \"a\n# {}\"",
        "<a> <b> '''it's\n # {}''' . # café",
        "! café\nformat-version: 1.2 ! é\nsubsetdef: a \"b ! {}\"",
        &rdf("<!-- café -->", "<A><p><![CDATA[<!-- {} -->]]></p></A>"),
    ] {
        let clean = text.replace("{}", "e");
        assert_eq!(canonical(latin(&clean)), canonical(&clean));
        assert!(error(latin(&text.replace("{}", "é"))).contains("not valid UTF-8"), "{text}");
    }
}

#[test]
fn every_syntax_shows_the_line_and_what_was_expected() {
    let long = format!("<a> <b> \"\"\"{}\n\"\"\"\n <c> <d> .", "words ".repeat(99));
    for (text, expected, line, caret) in [
        (&*long, "`,`, `;` or `.`, found `<c>`", "3 |  <c> <d> .", "  |  ^"),
        (
            "Ontology(\nSubClassOf(<a>))",
            "a class expression",
            "2 | SubClassOf(<a>))",
            "  |               ^",
        ),
        ("Class: <a>\n Types: <b>", "a frame", "2 |  Types: <b>", "  |  ^"),
        ("[Term]\nid: a\ndef: b", "a quoted text", "3 | def: b", "  |      ^"),
        ("<rdf:RDF>\n<a></b>", "`</a>`", "2 | <a></b>", "  |    ^"),
        ("<Ontology>\n <Klass/>", "an axiom", "2 |  <Klass/>", "  |  ^"),
    ] {
        let shown = load(text).err().unwrap().to_string();
        assert!(shown.contains(&format!(": expected {expected}")), "{shown}");
        assert!(shown.ends_with(&format!("\n  {line}\n  {caret}")), "{shown}");
    }
}
