use super::*;
use crate::model::{Id, Op, Statement, Store};
use crate::syntax::tests::EVERYTHING;
use crate::syntax::{Declared, Scanned, limits};

#[test]
fn every_axiom_survives_writing_and_reading() {
    let mut read = read(EVERYTHING).unwrap();
    let text = read.store.leaf(Op::Text, "<a> \"b\" \\\n");
    let iri = read.store.iri("http://example.org/a b>\\u0041\n");
    let odd = [read.store.node(Op::Unmapped, &[text]), read.store.node(Op::Import, &[iri])];
    for id in read.statements.iter().map(|statement| statement.axiom).chain(odd) {
        let text = axiom(&read.store, id);
        assert_eq!(parse_axiom(&mut read.store, &text), Ok(id), "{text}");
    }
}

#[test]
fn a_written_document_reads_back_the_same() {
    let first = read(EVERYTHING).unwrap();
    let text = document(&first.store, &first.statements, &first.prefixes);
    let second = read(&text).unwrap();
    assert_eq!(second.statements.len(), first.statements.len());
    assert_eq!(document(&second.store, &second.statements, &second.prefixes), text);
    assert!(text.contains("\nDeclaration(Annotation(:source \"the counter\") Class(:Bread))\n"));
}

#[test]
fn operands_are_written_in_order_of_text_and_at_least_two() {
    let rewrite = |text| {
        let mut store = Store::default();
        let id = parse_axiom(&mut store, text).unwrap();
        axiom(&store, id)
    };
    assert_eq!(rewrite("DisjointUnion(<c> <b> <a>)"), "DisjointUnion(<c> <a> <b>)");
    assert_eq!(rewrite("DisjointClasses(<a> <a>)"), "DisjointClasses(<a> <a>)");
}

#[test]
fn statements_know_their_line() {
    let read = read("Ontology(\n# note\nSubClassOf(<a>\n<b>)\n\n SubClassOf(<b> <c>))").unwrap();
    assert_eq!(read.statements.iter().map(|s| s.line).collect::<Vec<_>>(), [3, 6]);
    assert_eq!(read.statements[0].annotations, Id::NO_ANNOTATIONS);
}

/// Each statement as text, after its line.
fn listed(store: &Store, statements: &[Statement]) -> Vec<String> {
    let text = |id| axiom(store, id);
    statements
        .iter()
        .map(|s| format!("{} {} {}", s.line, text(s.axiom), text(s.annotations)))
        .collect()
}

#[test]
fn two_versions_read_together_say_what_each_says_alone() {
    let line = |at: usize| match at % 3 {
        0 => format!("SubClassOf(:C{at}\n ObjectIntersectionOf(:C{} :C{}))\n", at / 2, at / 7),
        1 => format!("# :C{at}\nAnnotationAssertion(Annotation(:p \"{at}\") :p :C{at} \")\")\n"),
        _ => format!("Declaration(Class(:C{})) ", at % 100),
    };
    let text = |name: &str, lines: &mut dyn Iterator<Item = usize>| {
        format!("Prefix(:=<urn:t:>)\nOntology(<{name}>\n{})\n", String::from_iter(lines.map(line)))
    };
    let old = text("old", &mut (0..9_000));
    for new in [
        text("old", &mut (0..9_000).filter(|at| at % 1_000 > 40)),
        text("new", &mut (0..9_000).map(|at| if at % 50 == 0 { at + 30_000 } else { at })),
        text("new", &mut (4_000..12_000).chain(0..4_100)),
        text("new", &mut (0..9_000).rev()),
        text("new", &mut (0..0)),
    ] {
        for texts in [[&*old, &new], [&new, &old]] {
            for (together, text) in read_pair(texts).unwrap().into_iter().zip(texts) {
                let alone = read(text).unwrap();
                assert_eq!(together.prefixes, alone.prefixes);
                assert!(
                    listed(&together.store, &together.statements)
                        == listed(&alone.store, &alone.statements)
                );
                let [mut own, mut expected] = [Declared::default(), Declared::default()];
                together.declare(&mut own);
                alone.declare(&mut expected);
                assert!(own.kinds_by_iri == expected.kinds_by_iri);
            }
        }
    }
}

#[test]
fn versions_are_read_apart_if_one_has_a_fault_or_their_text_may_mean_two_things() {
    let old = "Prefix(:=<urn:a:>) Ontology(SubClassOf(:A :B))";
    assert!(read_pair([old, &old.replace(":B", ":C")]).is_some());
    for (from, to) in
        [("urn:a", "urn:b"), ("B))", "B)"), ("B))", "B))x"), ("B))", "B) ClassAssertion(:A _:x))")]
    {
        let new = old.replace(from, to);
        assert!(read_pair([old, &new]).is_none() && read_pair([&new, old]).is_none(), "{new}");
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, error) in [
        (
            "Ontology(\nSubClassOf(<é>))",
            "line 2, column 15: expected a class expression, found `)`",
        ),
        ("Ontology(SubClassOf(x:a <b>))", "line 1, column 21: the prefix `x:` is not declared"),
        ("Ontology(Annotation(<p> \"a))", "line 1, column 25: this quotation has no end"),
        ("Ontology(Import(<a\n>))", "line 1, column 17: this IRI has no closing `>`"),
        ("Ontology()x", "line 1, column 11: expected nothing after the closing bracket, found `x`"),
        (
            "Ontology(",
            "line 1, column 10: expected an axiom or the closing `)`, found the end of the text",
        ),
    ] {
        assert_eq!(read(text).err().unwrap().headline(), error);
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_beyond() {
    let nested = |depth| {
        let open = "ObjectUnionOf(<a> ".repeat(depth);
        format!("SubClassOf(<a> {open}<b>{})", ")".repeat(depth))
    };
    let mut store = Store::default();
    let id = parse_axiom(&mut store, &nested(limits::NESTING)).unwrap();
    assert_eq!(axiom(&store, id), nested(limits::NESTING));
    let error = parse_axiom(&mut store, &nested(limits::NESTING + 1)).unwrap_err();
    assert_eq!(error.message, limits::too_deep());
}
