//! The mapping from triples to axioms, mostly in Turtle.

use super::*;
use crate::model::Op;
use crate::syntax::limits;

const PREFIXES: &str = "@prefix : <e:> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .\n";

fn turtle(triples: &str) -> String {
    format!("{PREFIXES}{triples}")
}

/// The statements other than declarations, with `<e:a>` as `a` and the standard prefixes applied.
pub fn mapped(triples: &str) -> Vec<String> {
    let text = canonical(turtle(triples));
    let lines = text.lines().map(|line| line.trim_start_matches("# "));
    let skipped = ["Prefix(", "Ontology(", "Declaration("];
    let lines = lines.filter(|line| line.len() > 1 && !skipped.iter().any(|s| line.starts_with(s)));
    let shorten = |line: &str| {
        let standard = crate::model::vocabulary::STANDARD_PREFIXES.iter();
        let line = standard.fold(line.to_owned(), |line, (name, iri)| {
            line.replace(&format!("<{iri}"), &format!("{name}:"))
        });
        line.replace("<e:", "").replace('>', "")
    };
    lines.map(shorten).collect()
}

#[test]
fn the_closure_says_what_a_property_is() {
    let text = turtle(
        ":p rdfs:domain :A . :a :p :b . :A rdfs:subClassOf [ owl:onProperty :d ; owl:cardinality 1 ] .",
    );
    let mut declared = Declared::default();
    declared.add(Op::ObjectProperty, "e:p");
    declared.add(Op::DataProperty, "e:d");
    let Document { store, statements, .. } =
        scan(text.as_bytes()).unwrap().finish(&declared).unwrap();
    let ops: Vec<Op> = statements.iter().map(|statement| store.op(statement.axiom)).collect();
    assert_eq!(ops, [Op::ObjectPropertyDomain, Op::ObjectPropertyAssertion, Op::SubClassOf]);
    assert_eq!(store.op(store.args(statements[2].axiom)[1]), Op::DataExactCardinality);
}

#[test]
fn an_object_property_in_the_header_states_a_fact() {
    let axioms = mapped(":o a owl:Ontology ; :p :b ; :note :c . :p a owl:ObjectProperty .");
    assert_eq!(axioms, ["Annotation(note c)", "ObjectPropertyAssertion(p o b)"]);
}

#[test]
fn an_undeclared_property_is_known_by_its_use() {
    for (triples, axiom) in [
        (":p rdfs:domain :A .", "AnnotationPropertyDomain(p A)"),
        (":p rdfs:domain :A ; rdfs:range :B .", "ObjectPropertyDomain(p A)"),
        (":p rdfs:domain :A ; rdfs:range xsd:date .", "DataPropertyDomain(p A)"),
        (":p rdfs:subPropertyOf rdfs:label ; rdfs:range :B .", "AnnotationPropertyRange(p B)"),
        (
            ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r . :r owl:inverseOf :s .",
            "SubObjectPropertyOf(p q)",
        ),
        (
            ":p a owl:FunctionalProperty . :A rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue 1 ] .",
            "FunctionalDataProperty(p)",
        ),
        (":a :p :b .", "AnnotationAssertion(p a b)"),
        (":a :p :b . :p a owl:TransitiveProperty .", "ObjectPropertyAssertion(p a b)"),
        (":p rdfs:range [ owl:oneOf ( \"a\" ) ] .", "DataPropertyRange(p DataOneOf(\"a\"))"),
    ] {
        assert!(mapped(triples).contains(&axiom.to_owned()), "{triples}: {:?}", mapped(triples));
    }
}

#[test]
fn the_forms_of_owl_1_are_read() {
    assert_eq!(
        mapped(
            ":A owl:intersectionOf ( :B :C ) . :D a owl:DeprecatedClass .
             :E rdfs:subClassOf [ owl:unionOf () ] .
             [] a owl:AllDifferent ; owl:distinctMembers ( :a :b ) ."
        ),
        [
            "DifferentIndividuals(a b)",
            "EquivalentClasses(A ObjectIntersectionOf(B C))",
            "SubClassOf(E owl:Nothing)",
            "AnnotationAssertion(owl:deprecated D \"true\"^^xsd:boolean)"
        ]
    );
}

#[test]
fn an_annotated_axiom_is_one_statement_however_it_is_described() {
    let some = "owl:onProperty :p ; owl:someValuesFrom :B";
    let axiom = "[] a owl:Axiom ; :note 1 ; owl:annotatedSource :A ;
                 owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget";
    for triples in [
        format!(":A rdfs:subClassOf _:r . _:r {some} . {axiom} _:r ."),
        format!(":A rdfs:subClassOf [ {some} ] . {axiom} [ {some} ] ."),
        format!("{axiom} [ {some} ] ."),
    ] {
        let expected =
            "SubClassOf(Annotation(note \"1\"^^xsd:integer) A ObjectSomeValuesFrom(p B))";
        assert_eq!(mapped(&triples), [expected]);
    }
}

#[test]
fn the_ontology_is_the_one_that_refers_to_the_others() {
    let text = turtle(
        ":old a owl:Ontology . :part a owl:Ontology .
        :new a owl:Ontology ; owl:imports :part ; owl:priorVersion :old ; owl:versionIRI :v2 .",
    );
    let scanned = scan(text.as_bytes()).unwrap();
    assert_eq!(scanned.names(), ["e:new", "e:v2"]);
    assert_eq!(scanned.imports(), ["e:part"]);
    assert!(canonical(text).contains("Ontology(<e:new>\n<e:v2>\n"));
}

#[test]
fn statements_know_their_line() {
    let text = turtle(
        ":A a owl:Class ;\n\n rdfs:subClassOf :B .\n[] owl:annotatedSource :A ; :note 1 ;
        owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .\n:B owl:sameas :C .",
    );
    let lines: Vec<u32> = load(text).unwrap().statements.iter().map(|s| s.line).collect();
    assert_eq!(lines, [2, 4, 7]);
}

#[test]
fn what_maps_to_no_axiom_is_kept_in_words() {
    for (triples, wording) in [
        (":A rdfs:subclassOf :B .", "A rdfs:subclassOf B"),
        (":p owl:equivalentProperty :q .", "p owl:equivalentProperty q"),
        (
            ":A rdfs:subClassOf [ owl:someValuesFrom :B ] .",
            "A rdfs:subClassOf [ owl:someValuesFrom B ]",
        ),
        (
            ":A rdfs:subClassOf [ owl:someValuesFrom :C, :B ; owl:onProperty :p ] .",
            "A rdfs:subClassOf [ owl:onProperty p ; owl:someValuesFrom B ; owl:someValuesFrom C ]",
        ),
        (":A owl:disjointUnionOf ( :B [] ) .", "A owl:disjointUnionOf ( B [] )"),
        ("[] owl:annotatedSource :A .", "[ owl:annotatedSource A ]"),
    ] {
        assert_eq!(mapped(triples), [format!("Unmapped(\"{wording}\")")]);
    }
}

#[test]
fn an_expression_that_nothing_uses_says_nothing() {
    assert_eq!(
        mapped("[] a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :B ."),
        [""; 0]
    );
}

#[test]
fn cycles_are_unmapped_whatever_their_labels_and_order() {
    for triples in [
        [":A rdfs:subClassOf _:x", "_:x owl:complementOf _:y", "_:y owl:complementOf _:x"],
        [
            ":A owl:unionOf _:x",
            "_:x rdf:first :B ; rdf:rest _:y",
            "_:y rdf:first :C ; rdf:rest _:y",
        ],
        ["_:x rdf:rest _:y", "_:y rdf:rest _:z", "_:z rdf:rest _:x"],
        [
            "_:x owl:annotatedSource _:x",
            "_:x owl:annotatedProperty :p",
            "_:x owl:annotatedTarget 1 ; :p 1",
        ],
    ] {
        let forward = mapped(&(triples.join(" .\n") + " ."));
        let backward = [triples[2], triples[1], triples[0], ""].join(" .\n").replace("_:x", "_:w");
        assert_eq!(mapped(&backward), forward);
        assert!(!forward.is_empty() && forward.iter().all(|axiom| axiom.starts_with("Unmapped(")));
    }
}

#[test]
fn long_lists_and_chains_are_read() {
    let items: String = (0..30_000).map(|n| format!(":C{n} ")).collect();
    let union = load(turtle(&format!(":A owl:unionOf ( {items} ) ."))).unwrap();
    assert_eq!(union.store.entities(union.statements[0].axiom).len(), 30_001);
    assert_eq!(mapped(&format!(":A owl:members ( {items} ) .")).len(), 1);
    let chain: String =
        (0..30_000).map(|n| format!("_:a{n} rdf:first 1 ; rdf:rest _:a{} .\n", n + 1)).collect();
    assert_eq!(mapped(&chain).concat().matches("rdf:rest").count(), 30_000);
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_beyond() {
    let nested = |depth| {
        let (open, close) = ("[ owl:unionOf ( :B ".repeat(depth), " ) ]".repeat(depth));
        turtle(&format!(":A rdfs:subClassOf {open} :C {close} ."))
    };
    assert_eq!(canonical(nested(limits::NESTING)).matches("UnionOf").count(), limits::NESTING);
    assert!(error(nested(limits::NESTING + 1)).ends_with(&limits::too_deep()));
}

#[test]
fn what_expands_beyond_reason_is_refused() {
    let doubling = (0..60)
        .map(|n| format!("_:a{n} owl:unionOf ( _:a{0} [ owl:complementOf _:a{0} ] ) .\n", n + 1));
    let shared = format!(
        ":A rdfs:subClassOf _:a0 . {} _:a60 owl:complementOf :B .",
        String::from_iter(doubling)
    );
    let long = "x".repeat(100_000);
    let prefixed = format!("@prefix l: <e:{long}> . :a :p {} :b .", "l:a, ".repeat(1_000));
    let based = format!("@base <e:{long}/> . {}", "@prefix l: <a> . ".repeat(1_000));
    for triples in [shared, prefixed, based] {
        assert!(error(turtle(&triples)).contains("past the limit of 50 times"));
    }
}

#[test]
fn turtle_is_read_as_leniently_as_editors_write_it() {
    let text = "<a b> rdfs:label \"\"\"x\n\ny\"\"\"@en-muchtoolongforatag ; rdfs:seeAlso <#%zz> .";
    let read = canonical(turtle(text));
    assert!(
        read.contains("<a b> \"x\n\ny\"@en-muchtoolongforatag)") && read.contains("<#%zz>"),
        "{read}"
    );
    assert_eq!(
        mapped(":A rdfs:subClassOf [ owl:complementOf :B . # it's\n ] ; :p '\\'.]', '''a'.]''' ."),
        [
            "SubClassOf(A ObjectComplementOf(B))",
            "AnnotationAssertion(p A \"'.]\")",
            "AnnotationAssertion(p A \"a'.]\")"
        ]
    );
    assert!(error(turtle(":a :b :c .\n:é x:b :c .")).starts_with("line 3, column 4: "));
    assert!(error(turtle(":a :b")).starts_with("line 2, column "));
}

#[test]
fn anonymous_individuals_are_known_by_their_content() {
    let people = |[a, b]: [&str; 2], name: &str| {
        format!(
            ":knows a owl:ObjectProperty . {a} a :Baker ; rdfs:label \"{name}\" .
                 {b} a :Baker ; rdfs:label \"Bo\" . :c :knows {a}, {b} ."
        )
    };
    let (first, renamed) =
        (mapped(&people(["_:a", "_:b"], "Al")), mapped(&people(["_:a", "_:b"], "Ed")));
    let reversed: Vec<_> =
        people(["_:z", "_:y"], "Al").split_inclusive(" .").map(str::to_owned).collect();
    assert_eq!(mapped(&String::from_iter(reversed.into_iter().rev())), first);
    // Two alike stay two, and a new name changes no logical axiom.
    assert_eq!(first.len(), 6);
    assert_eq!(renamed[..4], first[..4]);
    assert_ne!(renamed[4..], first[4..]);

    let functional = |[a, b]: [&str; 2]| {
        canonical(format!(
            "Ontology(ObjectPropertyAssertion(<e:p> {a} {b}) ClassAssertion(<e:A> {b}) Declaration(ObjectProperty(<e:p>)))"
        ))
    };
    assert_eq!(functional(["_:a", "_:b"]), functional(["_:b", "_:a"]));
    assert_eq!(
        functional(["_:a", "_:b"]),
        canonical(turtle(":p a owl:ObjectProperty . [] :p [ a :A ] ."))
    );
    assert_ne!(functional(["_:a", "_:b"]), functional(["_:a", "_:a"]));
}
