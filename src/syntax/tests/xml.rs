//! The grammars of RDF/XML and OWL/XML, and the XML beneath them.

use super::*;
use crate::syntax::limits;

pub fn rdf(doctype: &str, body: &str) -> String {
    let rdf = crate::model::vocabulary::RDF;
    format!(
        "{doctype}<rdf:RDF xmlns:rdf='{rdf}' xmlns='e:' xml:base='http://b/c/d'>\n{body}</rdf:RDF>"
    )
}

fn owl(body: &str) -> String {
    format!(
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#' xml:base='http://b/c'>\n{body}</Ontology>"
    )
}

#[test]
fn each_form_of_rdf_xml_gives_its_triples() {
    for (xml, turtle) in [
        ("<A rdf:ID='a' p='x\ny&#10;' rdf:type='../B'/>", "<#a> a :A, </B> ; :p 'x y\\n' ."),
        ("<A about=''><p rdf:resource='e' q='1'/><p/></A>", "<> a :A ; :p <e>, '' . <e> :q '1' ."),
        (
            "<A rdf:about='#a' xml:base='/z' xml:lang='de'><p xml:lang=''>1</p><p>2</p><p rdf:datatype='e:T'>3</p></A><A rdf:about='#a' p='4'/>",
            "</z#a> a :A ; :p '1', '2'@de, '3'^^:T . <#a> a :A ; :p '4' .",
        ),
        ("<A><p rdf:nodeID='n'/></A><B rdf:nodeID='n'/>", "[] a :A ; :p [ a :B ] ."),
        ("<A><p rdf:parseType='Resource'><q>1</q></p></A>", "[] a :A ; :p [ :q '1' ] ."),
        (
            "<A rdf:about='a'><owl:oneOf rdf:parseType='Collection'><B rdf:about='b'/><rdf:Description rdf:about='c'/></owl:oneOf></A>",
            "<a> a :A ; owl:oneOf ( <b> <c> ) . <b> a :B .",
        ),
        (
            "<A><p rdf:parseType='Literal' xml:lang='de'>a <b>c</b></p><p rdf:parseType='Literal'/><q>d</q></A>",
            "[] a :A ; :p 'a <b>c</b>'^^rdf:XMLLiteral, ''^^rdf:XMLLiteral ; :q 'd' .",
        ),
        (
            "<rdf:Seq><rdf:li>a</rdf:li><rdf:li>b</rdf:li></rdf:Seq>",
            "[] a rdf:Seq ; rdf:_1 'a' ; rdf:_2 'b' .",
        ),
        (
            "<A rdf:about='a'><p rdf:ID='s'>1</p></A>",
            "<a> a :A ; :p '1' . <#s> a rdf:Statement ; rdf:subject <a> ; rdf:predicate :p ; rdf:object '1' .",
        ),
        (
            "<A><p xmlns='f:'>a<!-- b --><![CDATA[<&]]>&lt;</p><p>c</p></A>",
            "[] a :A ; <f:p> 'a<&<' ; :p 'c' .",
        ),
    ] {
        let turtle = format!("@prefix : <e:> . @base <http://b/c/d> . {turtle}");
        assert_eq!(canonical(rdf("", xml)), canonical(turtle), "{xml}");
    }
}

#[test]
fn entities_of_the_doctype_are_expanded() {
    let doctype = "<!DOCTYPE rdf:RDF [ <!-- it's <!ENTITY a 'no'> --> <!ENTITY % p 'x'>
        <!ENTITY a 'e:&b;'> <!ENTITY b \"it's>&#38;#38;\"> <!ENTITY unused SYSTEM 'other.xml'> ]>";
    assert_eq!(
        canonical(rdf(doctype, "<A rdf:about='&a;'><p>&b;!</p></A>")),
        canonical(rdf("", "<A rdf:about=\"e:it's>&amp;\"><p>it's>&amp;!</p></A>"))
    );
}

#[test]
fn entities_that_reach_out_or_blow_up_are_refused() {
    let doubling = (0..30).map(|n| format!("<!ENTITY a{n} '&a{0};&a{0};'>", n + 1));
    for (declarations, cause) in [
        ("<!ENTITY a0 SYSTEM 'other.xml'>".to_owned(), "is external"),
        ("<!ENTITY a0 '&a0;'>".to_owned(), "is defined by itself"),
        ("<!ENTITY a0 '<b/>'>".to_owned(), "holds markup"),
        (String::new(), "`&a0;` is not declared"),
        (String::from_iter(doubling) + "<!ENTITY a30 ''>", "past the limit"),
    ] {
        for body in ["<A p='&a0;'/>", "<A><p>&a0;</p></A>"] {
            let error = error(rdf(&format!("<!DOCTYPE rdf:RDF [{declarations}]>"), body));
            assert!(error.starts_with("line 2,") && error.contains(cause), "{error}");
        }
    }
}

#[test]
fn a_long_subject_cannot_be_multiplied_beyond_reason() {
    let body = format!("<A rdf:about='e:{}'>{}</A>", "x".repeat(100_000), "<p/>".repeat(1_000));
    assert!(error(rdf("", &body)).contains("past the limit"));
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        (rdf("", " <x:A/>"), "line 2, column 2: the prefix `x:` is not declared"),
        (rdf("", "<A>b</A>"), "line 2, column 5: expected a tag, found the text `b`"),
        (
            rdf("", "<A><p><B/><C/></p></A>"),
            "line 2, column 11: expected the end of a property that has its value, found `C`",
        ),
        (
            rdf("", "<A b></A>"),
            "line 2, column 1: expected each attribute of this tag as name=\"value\"",
        ),
        (rdf("", "<A></B>"), "line 2, column 4: expected `</A>`, but `</B>` was found"),
        (
            rdf("", "").replace("</rdf:RDF>", ""),
            "line 1, column 101: expected a closing tag, found the end of the text",
        ),
        (
            owl("<SubClassOf><Class IRI='a'/></SubClassOf>"),
            "line 2, column 29: `SubClassOf` needs a class expression as argument 2",
        ),
        (
            owl("<Declaration><Klass/></Declaration>"),
            "line 2, column 14: expected an element of OWL/XML, found `Klass`",
        ),
        (
            owl("<Declaration><Class/></Declaration>"),
            "line 2, column 14: expected the attribute `IRI`",
        ),
        (owl("<Class IRI='a'/>"), "line 2, column 1: expected an axiom, found `Class`"),
    ] {
        assert_eq!(error(text), expected);
    }
}

#[test]
fn statements_know_their_line() {
    let lines = |text| Vec::from_iter(load(text).unwrap().statements.iter().map(|s| s.line));
    let class = "<owl:Class rdf:about='a'>\n\n<rdfs:subClassOf>\n<owl:Class rdf:about='b'/></rdfs:subClassOf></owl:Class>";
    assert_eq!(lines(rdf("", class)), [2, 4, 5]);
    assert_eq!(lines(owl("\n<Declaration>\n<Class IRI='a'/></Declaration>")), [3]);
}

#[test]
fn owl_xml_appends_a_relative_iri_to_the_base() {
    let text = owl(
        "<Prefix name='' IRI='e:'/><DisjointClasses><Class IRI='/a'/><Class IRI='#b'/><Class abbreviatedIRI=':c'/></DisjointClasses>",
    );
    assert_eq!(axioms(&text), ["DisjointClasses(<e:c> <http://b/c#b> <http://b/c/a>)"]);
}

#[test]
fn deep_nesting_is_read_or_refused_but_overflows_nothing() {
    let around = |open: &str, inner: &str, close: &str, depth| {
        open.repeat(depth) + inner + &close.repeat(depth)
    };
    let cells = around(
        "<rdf:rest rdf:parseType='Resource'><rdf:first>1</rdf:first>",
        "",
        "</rdf:rest>",
        20_000,
    );
    assert!(load(rdf("", &format!("<A>{cells}</A>"))).is_ok());
    let negations = |depth| {
        let class =
            around("<ObjectComplementOf>", "<Class IRI='a'/>", "</ObjectComplementOf>", depth);
        owl(&format!("<SubClassOf><Class IRI='a'/>{class}</SubClassOf>"))
    };
    assert!(load(negations(limits::NESTING)).is_ok());
    assert!(error(negations(limits::NESTING + 1)).ends_with(&limits::too_deep()));
}
