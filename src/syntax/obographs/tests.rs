use crate::model::Op;
use crate::syntax::functional;
use crate::syntax::tests::{PANTRY, PANTRY_JSON, error, load};

/// The statements of a file that are not declarations, with `<e://a>` as `a`.
fn stated(text: &str) -> Vec<String> {
    let document = load(text).unwrap();
    let mut statements = document.statements;
    statements.retain(|statement| document.store.op(statement.axiom) != Op::Declaration);
    let text = functional::document(&document.store, &statements, &[]);
    let lines = text.lines().filter(|line| line.len() > 1 && !line.starts_with("Prefix("));
    let shorten = |line: &str| line.trim_start_matches("# ").replace("<e://", "").replace('>', "");
    lines.map(shorten).filter(|line| line != "Ontology(").collect()
}

fn graph(members: &str) -> String {
    format!(r#"{{"graphs": [{{{}}}]}}"#, members.replace('\'', "\"").replace('~', "e://"))
}

#[test]
fn robots_conversion_has_all_that_the_format_can_hold_and_nothing_more() {
    let (obo, json) = (stated(PANTRY), stated(PANTRY_JSON));
    // It holds no datatype, and ROBOT leaves out the label of a cross-reference.
    let plain = |line: &String| {
        line.replace("^^xsd:integer", "").replace("Annotation(rdfs:label \"Flour\") ", "")
    };
    let obo: Vec<String> = obo.iter().map(plain).collect();
    assert_eq!(Vec::from_iter(json.iter().filter(|line| !obo.contains(line))), [""; 0]);
    let lost = obo.iter().filter(|line| !json.contains(line) && !line.contains("oboInOwl#id "));
    let mut kinds: Vec<&str> = lost.filter_map(|line| line.split('(').next()).collect();
    kinds.sort_unstable();
    kinds.dedup();
    assert_eq!(
        kinds,
        [
            "DisjointClasses",
            "EquivalentClasses",
            "SubAnnotationPropertyOf",
            "TransitiveObjectProperty"
        ]
    );
    // The union is lost, and the definition and the named equivalent are not.
    assert_eq!(json.iter().filter(|line| line.starts_with("EquivalentClasses")).count(), 2);
}

#[test]
fn an_edge_is_read_by_what_its_ends_are() {
    let nodes = "'nodes': [{'id': '~i', 'type': 'INDIVIDUAL'}, {'id': '~p', 'type': 'PROPERTY'},
        {'id': '~d', 'type': 'PROPERTY', 'propertyType': 'DATA'},
        {'id': '~n', 'type': 'PROPERTY', 'propertyType': 'ANNOTATION'}]";
    for (edge, expected) in [
        ("~A is_a ~B", "SubClassOf(A B)"),
        ("~A ~p ~B", "SubClassOf(A ObjectSomeValuesFrom(p B))"),
        ("~j ~p ~i", "ObjectPropertyAssertion(p j i)"),
        ("~j type ~A", "ClassAssertion(A j)"),
        ("~A ~n ~B", "AnnotationAssertion(n A B)"),
        ("~p is_a ~q", "SubObjectPropertyOf(p q)"),
        ("~q subPropertyOf ~r", "SubObjectPropertyOf(q r)"),
        ("~e subPropertyOf ~d", "SubDataPropertyOf(e d)"),
        ("~p inverseOf ~q", "InverseObjectProperties(p q)"),
        ("GO:1 is_a ~B", "SubClassOf(<http://purl.obolibrary.org/obo/GO_1 B)"),
    ] {
        let [sub, pred, obj] = Vec::from_iter(edge.split(' '))[..] else { unreachable!() };
        let edges = format!("'edges': [{{'sub': '{sub}', 'pred': '{pred}', 'obj': '{obj}'}}]");
        assert_eq!(stated(&graph(&format!("{edges}, {nodes}"))), [expected]);
    }
}

#[test]
fn each_other_shape_gives_its_axiom_or_is_unmapped() {
    for (members, expected) in [
        (
            "'domainRangeAxioms': [{'predicateId': '~p', 'meta': null, 'allValuesFromEdges': [
                {'sub': '~A', 'pred': '~p', 'obj': '~B', 'meta': {'comments': ['c']}}]}]",
            "SubClassOf(Annotation(rdfs:comment \"c\") A ObjectAllValuesFrom(p B))",
        ),
        (
            "'nodes': [{'id': '~A', 'meta': {'deprecated': false, 'basicPropertyValues': [
                {'pred': '~n', 'val': '~B', 'meta': {'comments': ['~c']}}]}}]",
            "AnnotationAssertion(Annotation(rdfs:comment \"e://c\") n A B)",
        ),
        (
            "'logicalDefinitionAxioms': [{'definedClassId': '~A', 'restrictions': [ null ]}]",
            r#"Unmapped("{\"definedClassId\":\"e://A\",\"restrictions\":[null]}")"#,
        ),
        (
            "'nodes': [{'id': '~A', 'none': [], 'disjoint': [ 'a b' ]}]",
            r#"Unmapped("\"e://A\" \"disjoint\": [\"a b\"]")"#,
        ),
    ] {
        assert_eq!(stated(&graph(members)), [expected]);
    }
}

#[test]
fn a_context_gives_prefixes() {
    let text = r#"{"@context": {"X": "e://"},
        "graphs": [{"edges": [{"sub": "X:A", "pred": "is_a", "obj": "owl:Thing"}]}]}"#;
    assert_eq!(stated(text), ["SubClassOf(A owl:Thing)"]);
    assert_eq!(load(text).unwrap().statements[0].line, 2);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (members, expected) in [
        ("'edges': [{'sub': '~A'}]", "column 24: expected the key `pred` in this object"),
        ("'edges': {}", "column 23: expected an array, found `{}`"),
        ("'nodes': [{'id': 5}]", "column 31: expected an ID in double quotes, found `5`"),
        ("'nodes': [{'id': 'a', 'type': 'X'}]", "expected `CLASS`, `INDIVIDUAL` or `PROPERTY`"),
        ("'nodes': [], 'nodes': []", "column 27: expected `nodes` only once"),
    ] {
        let error = error(graph(members));
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn the_edge_of_a_class_to_a_punned_class_is_no_fact_and_any_scheme_makes_an_iri() {
    let nodes = "'nodes': [{'id': '~a', 'type': 'CLASS'}, {'id': 's3://p', 'type': 'INDIVIDUAL'}]";
    let edges = "'edges': [{'sub': '~a', 'pred': 'ark:/r', 'obj': 's3://p'}]";
    let read = stated(&graph(&format!("{nodes}, {edges}")));
    assert_eq!(read, ["SubClassOf(a ObjectSomeValuesFrom(<ark:/r <s3://p))"]);
}
