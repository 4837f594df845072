//! Files as editors and systems save them.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;
use crate::syntax::{Syntax, decode, detect};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = vec![gzip(text.as_bytes())];
    for text in [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        for text in [format!("\u{feff}{text}"), text] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
    }
    forms.push(gzip(&forms[1]));
    forms
}

#[test]
fn every_saved_form_reads_like_the_clean_file() {
    for (text, syntax) in [
        (EVERYTHING, Syntax::Functional),
        (EVERYTHING_MANCHESTER, Syntax::Manchester),
        (PANTRY, Syntax::Obo),
        (PANTRY_JSON, Syntax::OboGraphs),
        (BAKERY, Syntax::JsonLd),
    ] {
        for form in saved_forms(text) {
            assert_eq!(detect(&form), Some(syntax));
            assert_eq!(canonical(&form), canonical(text));
        }
    }
}

#[test]
fn a_declared_encoding_is_used_unless_the_bytes_show_otherwise() {
    let declared = |label: &str, body: &[u8]| {
        let bytes = [format!("<?xml version='1.0' encoding='{label}'?>").as_bytes(), body].concat();
        decode::text(&bytes).map(|text| text.split_once('>').unwrap().1.to_owned())
    };
    assert_eq!(declared("ISO-8859-1", b"caf\xe9").unwrap(), "café");
    assert_eq!(declared("Shift_JIS", b"\x90\x53").unwrap(), "心");
    assert_eq!(declared("UTF-16", "café".as_bytes()).unwrap(), "café");
    assert!(declared("EBCDIC", b"").unwrap_err().message.contains("\"EBCDIC\" is not supported"));
}

#[test]
fn what_cannot_be_read_is_named() {
    let packed = gzip(PANTRY.as_bytes());
    let conflict = b"[Term]\nid: X:1\n<<<<<<< HEAD\nname: a\n=======\nname: b\n>>>>>>> topic\n";
    for (bytes, expected) in [
        (&b"[Term]\r\nname: caf\xe9"[..], "line 2, column 10: the file is not valid UTF-8"),
        (
            b"\xff\xfea\0\0\xd8b\0",
            "line 1, column 2: the file is not valid in its encoding, UTF-16",
        ),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
        (conflict, "line 3, column 1: the file has git conflict markers"),
        (&packed[..packed.len() / 2], "the gzip data is damaged"),
        (&gzip(&vec![b' '; 17 << 20]), "unpacks to more than the limit"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0", "Git LFS pointer"),
        (b"{\"name\": []}", "JSON, but neither"),
        (b"<!DOCTYPE html>\n<html><body>404</body></html>", "neither RDF/XML nor OWL/XML"),
    ] {
        assert!(error(bytes).contains(expected), "{}", error(bytes));
    }
}

#[test]
fn an_underline_in_prose_is_no_conflict() {
    assert!(load("Ontology(Annotation(<p> \"Title\n=======\n>>>>>>> quoted\"))").is_ok());
}

#[test]
fn a_blank_file_is_the_empty_ontology_but_is_not_detected_as_one() {
    for text in ["", " \r\n\t", "\u{feff}", "# to be built\n"] {
        assert!(load(text).unwrap().statements.is_empty());
        assert_eq!(detect(text.as_bytes()), None);
    }
}

#[test]
fn a_long_name_cannot_multiply_the_file() {
    let namespace = "a".repeat(50_000);
    for (head, line, tail) in [
        (format!("Prefix(p:=<{namespace}>) Ontology("), "Import(p:a)", ")"),
        (format!("Prefix: p: <{namespace}>\n"), "Class: p:a\n", ""),
        (format!("idspace: p {namespace}\n[Term]\nid: a\n"), "is_a: p:a\n", ""),
        (format!("[Term]\nid: {namespace}\n"), "is_a: a\n", ""),
        (format!("Class: <{namespace}> SubClassOf:"), "<a>,", "<b>"),
    ] {
        assert!(
            error([&head, &line.repeat(1_000), tail].concat()).contains("expand past the limit")
        );
    }
}

#[test]
fn the_syntax_is_told_from_the_content() {
    use Syntax::*;
    let doctype = "<?xml version=\"1.0\"?>\n<!-- <a> -->\n<!DOCTYPE r [ <!-- it's -->
        <!ENTITY e \"<b>\"> ]>\n<rdf:RDF xmlns:rdf=\"&e;\">";
    for (text, syntax) in [
        ("# note\n\nOntology (", Some(Functional)),
        ("<<<<<<< HEAD\nPrefix(:=<a>)", Some(Functional)),
        ("Prefix: : <a>", Some(Manchester)),
        ("! note\nformat-version: 1.2", Some(Obo)),
        ("date: 01:01:2020 00:00\n\n[Term]\nid: A:1", Some(Obo)),
        ("import: a.obo", Some(Obo)),
        ("@prefix : <a> .", Some(Turtle)),
        ("prefix a: <a>", Some(Turtle)),
        ("<http://a.org/b> a <c> .", Some(Turtle)),
        ("[] a <c> .", Some(Turtle)),
        (doctype, Some(RdfXml)),
        ("<owl:Ontology rdf:about=\"a\"/>", Some(RdfXml)),
        ("<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\">", Some(OwlXml)),
        ("<?xml version=\"1.0\"?><catalog prefer=\"public\">", None),
        ("<svg xmlns:rdf=\"r\"><rdf:RDF/></svg>", None),
        ("date: 2020\ntitle: notes", None),
        ("ontology:\n  - a", None),
        ("[package]\nname = \"a\"", None),
        ("# Title\n\nBase rates are low.", None),
        ("PREFIX a: <a>\nSELECT ?x WHERE { ?x a a:B }", None),
    ] {
        assert_eq!(detect(text.as_bytes()), syntax, "{text}");
    }
}
