use std::collections::BTreeSet;

use super::{read, read_pair};
use crate::model::Statement;
use crate::model::vocabulary::OBO;
use crate::syntax::Document;
use crate::syntax::functional::axiom;
use crate::syntax::tests::{axioms, error, load};

/// The statements of `ontology: x` and more lines, with the usual namespaces left out.
fn short(lines: &str) -> Vec<String> {
    let shorten = |axiom: &String| {
        axiom.replace(OBO, "").replace("http://www.geneontology.org/formats/oboInOwl#", "oio:")
    };
    axioms(&format!("ontology: x\n{lines}")).iter().map(shorten).collect()
}

/// Each clause, after `before`, must give its axiom.
fn check(before: &str, after: &str, cases: &[(&str, &str)]) {
    for (clause, axiom) in cases {
        let found = short(&format!("{before}{clause}\n{after}"));
        assert!(found.iter().any(|found| found == axiom), "{clause}: {found:#?}");
    }
}

const TERM: &str = "[Term]\nid: X:1\n";

#[test]
fn qualifiers_shape_the_restriction() {
    let (some, only) = ("ObjectSomeValuesFrom(<R_1> <X_2>)", "ObjectAllValuesFrom(<R_1> <X_2>)");
    let (min, max) = ("ObjectMinCardinality(1 <R_1> <X_2>)", "ObjectMaxCardinality(3 <R_1> <X_2>)");
    let none = "ObjectAllValuesFrom(<R_1> ObjectComplementOf(<X_2>))";
    for (qualifiers, expected) in [
        ("", some),
        ("{cardinality=\"2\"}", "ObjectExactCardinality(2 <R_1> <X_2>)"),
        ("{cardinality=0}", none),
        ("{maxCardinality=0}", none),
        ("{minCardinality=1}", min),
        ("{maxCardinality=3, minCardinality=1}", &format!("ObjectIntersectionOf({max} {min})")),
        ("{all_only=\"true\"}", only),
        ("{all_only=\"true\", all_some=\"true\"}", &format!("ObjectIntersectionOf({only} {some})")),
    ] {
        let clause = format!("relationship: R:1 X:2 {qualifiers} ! two");
        check(TERM, "", &[(&clause, &format!("SubClassOf(<X_1> {expected})"))]);
    }
    let general = "SubClassOf(Annotation(<oio:source> \"a\") \
                   ObjectIntersectionOf(<X_1> ObjectSomeValuesFrom(<R_1> <X_3>)) <X_2>)";
    let clause = r#"is_a: X:2 {gci_filler="X:3", gci_relation="R:1", source="a"}"#;
    check(TERM, "", &[(clause, general)]);
}

#[test]
fn identifiers_expand_by_their_form() {
    for (id, iri) in [
        ("Y:a_b", "<http://y.org/a_b>"),
        ("Z:a_b", "<Z_#a_b>"),
        ("Z:a/b", "<Z_a%2Fb>"),
        ("plain", "<x#plain>"),
        ("owl:Thing", "owl:Thing"),
        ("https\\://z.org/a", "<https://z.org/a>"),
    ] {
        let case = (&*format!("is_a: {id}"), &*format!("SubClassOf(<X_1> {iri})"));
        check(&format!("idspace: Y http://y.org/ \"why\"\n{TERM}"), "", &[case]);
    }
}

#[test]
fn a_later_typedef_decides_what_a_relation_means() {
    let typedefs = "[Typedef]\nid: part_of\nxref: OLD:1\nxref: BFO:50\n
        [Typedef]\nid: never_in\nxref: RO:1\nis_metadata_tag: true\n
        [Typedef]\nis_class_level: true\nid: kind";
    check(
        TERM,
        typedefs,
        &[
            ("relationship: part_of X:2", "SubClassOf(<X_1> ObjectSomeValuesFrom(<BFO_50> <X_2>))"),
            ("relationship: never_in X:2", "AnnotationAssertion(<RO_1> <X_1> <X_2>)"),
            ("relationship: RO:1 X:2", "AnnotationAssertion(<RO_1> <X_1> <X_2>)"),
            ("relationship: kind X:2", "SubClassOf(<X_1> ObjectHasValue(<x#kind> <X_2>))"),
            ("", "AnnotationAssertion(<oio:shorthand> <BFO_50> \"part_of\")"),
        ],
    );
}

#[test]
fn annotation_clauses_keep_their_text() {
    let assertion = |rest: &str| format!("AnnotationAssertion({rest})");
    for (clause, expected) in [
        ("name:  a\\! {b} c  ! note", r#"rdfs:label <X_1> "a! {b} c""#),
        ("comment: a {by=\"b\"}", r#"Annotation(<oio:by> "b") rdfs:comment <X_1> "a""#),
        ("xref: url:http\\://a.org/b\\,c", r#"<oio:hasDbXref> <X_1> "url:http://a.org/b,c""#),
        ("xref: A:1 \"a\"", r#"Annotation(rdfs:label "a") <oio:hasDbXref> <X_1> "A:1""#),
        (
            r#"def: " a ! \"b\"" [A:1,2, B:1 "b"]"#,
            r#"Annotation(<oio:hasDbXref> "A:1,2") Annotation(<oio:hasDbXref> "B:1") <IAO_0000115> <X_1> " a ! \"b\"""#,
        ),
        ("synonym: \"a\"", r#"<oio:hasRelatedSynonym> <X_1> "a""#),
        ("exact_synonym: \"a\" []", r#"<oio:hasExactSynonym> <X_1> "a""#),
        (
            "synonym: \"a\" BROAD lay []",
            r#"Annotation(<oio:hasSynonymType> <x#lay>) <oio:hasBroadSynonym> <X_1> "a""#,
        ),
        ("property_value: P:1 \"2\" xsd:integer", r#"<P_1> <X_1> "2"^^xsd:integer"#),
        ("property_value: P:1 X:2", "<P_1> <X_1> <X_2>"),
        ("is_obsolete: true", r#"owl:deprecated <X_1> "true"^^xsd:boolean"#),
        ("replaced_by: X:2", "<IAO_0100001> <X_1> <X_2>"),
        ("alt_id: X:2", "<IAO_0100001> <X_2> <X_1>"),
        ("alt_id: X:2", r#"owl:deprecated <X_2> "true"^^xsd:boolean"#),
        ("my_tag: a b", r#"<oio:my_tag> <X_1> "a b""#),
    ] {
        check(TERM, "", &[(clause, &assertion(expected))]);
    }
}

#[test]
fn typedef_clauses_are_property_axioms() {
    check(
        "[Typedef]\nid: R:1\n",
        "",
        &[
            ("is_symmetric: true", "SymmetricObjectProperty(<R_1>)"),
            (
                "is_symmetric: false",
                r#"AnnotationAssertion(<oio:is_symmetric> <R_1> "false"^^xsd:boolean)"#,
            ),
            ("transitive_over: R:2", "SubObjectPropertyOf(ObjectPropertyChain(<R_1> <R_2>) <R_1>)"),
            ("disjoint_from: R:2", "DisjointObjectProperties(<R_1> <R_2>)"),
        ],
    );
}

#[test]
fn what_the_owl_api_drops_is_kept() {
    check(
        "",
        "",
        &[
            ("[Instance]\nid: I:1\ninstance_of: X:1", "ClassAssertion(<X_1> <I_1>)"),
            (
                "[Instance]\nid: I:1\nrelationship: R:1 I:2",
                "ObjectPropertyAssertion(<R_1> <I_1> <I_2>)",
            ),
            (
                "[Typedef]\nid: R:1\nrelationship: R:2 R:3",
                "AnnotationAssertion(<oio:relationship> <R_1> \"R:2 R:3\")",
            ),
            ("[Typedef]\nid: R:1\nunion_of: R:2", "# Unmapped(\"<R_1> union_of <R_2>\")"),
            (
                "[Typedef]\nid: R:1\nis_a: R:2\nis_metadata_tag: true",
                "SubAnnotationPropertyOf(<R_1> <R_2>)",
            ),
        ],
    );
}

#[test]
fn stanzas_with_one_id_add_up() {
    let first = format!("default-namespace: all\n{TERM}intersection_of: X:2\n[Term]\nid: X:9\n");
    let found = short(&format!("{first}{TERM}namespace: own\nintersection_of: X:3"));
    assert!(found.contains(&"EquivalentClasses(<X_1> ObjectIntersectionOf(<X_2> <X_3>))".into()));
    let namespaces = found.iter().filter_map(|a| a.split_once("(<oio:hasOBONamespace> "));
    let namespaces: Vec<_> = namespaces.map(|(_, rest)| rest).collect();
    assert_eq!(namespaces, ["<X_1> \"own\")", "<X_9> \"all\")"]);
}

#[test]
fn the_header_holds_imports_properties_and_logic() {
    check(
        "",
        &format!("{TERM}intersection_of: X:2\nintersection_of: X:3"),
        &[
            ("import: http://a.org/b.owl ! b", "Import(<http://a.org/b.owl>)"),
            ("subsetdef: s \"S\"", "SubAnnotationPropertyOf(<x#s> <oio:SubsetProperty>)"),
            ("remark: a", "Annotation(rdfs:comment \"a\")"),
            (
                r#"owl-axioms: Prefix(:=<y:>)\nOntology(\n# c\nSubClassOf(Annotation(:p \"\{\!\") :a :b)\n)"#,
                "SubClassOf(Annotation(<y:p> \"{!\") <y:a> <y:b>)",
            ),
            (
                "logical-definition-view-relation: R:1",
                "EquivalentClasses(<X_1> ObjectSomeValuesFrom(<R_1> ObjectIntersectionOf(<X_2> <X_3>)))",
            ),
        ],
    );
    let names = crate::syntax::scan(b"data-version: 2\nontology: x").unwrap().names();
    assert_eq!(names, [format!("{OBO}x.owl"), format!("{OBO}x/2/x.owl")]);
}

#[test]
fn statements_know_their_line() {
    let text = "[Term]\nid: X:1\n! note\nunion_of: X:2\nunion_of: X:3\n\nis_a: X:4";
    let document = load(text).unwrap();
    let logical = document.statements.iter().filter(|s| document.store.op(s.axiom).is_logical());
    assert_eq!(logical.map(|statement| statement.line).collect::<Vec<_>>(), [7, 4]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (clause, expected) in [
        ("def: \"a", "line 3, column 6: this quotation does not end on its line"),
        ("def: \"a\" [A:1", "line 3, column 14: expected `]`, found the end of the line"),
        ("is_a: X:2 X:3", "line 3, column 11: expected the end of the line, found `X:3`"),
        ("relationship: part_of", "line 3, column 22: expected an identifier"),
        ("is_obsolete: yes", "line 3, column 14: expected `true` or `false`, found `yes`"),
        ("stray words", "line 3, column 1: expected a line of the form `tag: value`"),
        ("[Trem]", "line 3, column 1: expected `[Term]`, `[Typedef]` or `[Instance]`, found"),
        ("[Term]\nname: a", "line 3, column 1: this stanza has no `id`"),
    ] {
        let error = error(format!("{TERM}{clause}"));
        assert!(error.starts_with(expected), "{error}");
    }
    let error = error("owl-axioms: Ontology(\\nSubClassOf(<a>))");
    assert!(error.starts_with("line 1, column 13: within `owl-axioms`, line 2,"), "{error}");
}

/// What only one of two versions states, and how many statements they have.
fn edits(documents: [Document; 2]) -> (BTreeSet<String>, usize) {
    let [old, new] = documents.map(|Document { store, statements, .. }| {
        let text =
            |own: &Statement| [own.axiom, own.annotations].map(|id| axiom(&store, id)).concat();
        BTreeSet::from_iter(statements.iter().map(text))
    });
    (&old ^ &new, old.len() + new.len())
}

#[test]
fn skimming_changes_no_edit_and_hides_no_fault() {
    let text = include_str!("../../../tests/fixtures/syntax/pantry.obo");
    let lines: Vec<&str> = text.lines().collect();
    let with =
        |at: usize, others: &[&str]| [&lines[..at], others, &lines[at + 1..]].concat().join("\n");
    let (old, mut skimmed) = (lines.join("\n"), 0);
    for (at, &line) in lines.iter().enumerate() {
        // The line goes, is cut short, or is followed by any stretch of the file.
        let mut versions =
            vec![with(at, &[]), with(at, &[&line[..line.floor_char_boundary(line.len() / 2)]])];
        versions
            .extend(lines.windows(4).step_by(3).map(|more| with(at, &[&[line], more].concat())));
        for new in &versions {
            let annotated = format!("remark: another\n{new}");
            for pair in [[&*old, new], [new, &annotated]] {
                let Some(found) = read_pair(pair).map(edits) else { continue };
                let full = edits(pair.map(|text| read(text).unwrap()));
                assert_eq!(found.0, full.0, "{new}");
                skimmed += usize::from(found.1 < full.1);
            }
        }
    }
    assert!(skimmed > 10 * lines.len(), "only {skimmed} pairs were skimmed");
}
