use super::*;
use crate::syntax::tests::{axioms, error};
use crate::syntax::{functional, limits};

const HEAD: &str = "Prefix: : <>\nOntology:\n";

/// The last axiom of some frames, with `<a>` for the name `a`.
fn last_axiom(frames: &str, declared: &Declared) -> String {
    let document = Box::new(scan(&format!("{HEAD}{frames}")).unwrap()).finish(declared).unwrap();
    let axiom = functional::axiom(&document.store, document.statements.last().unwrap().axiom);
    axiom.replace(vocabulary::XSD, "").replace(vocabulary::RDFS, "")
}

#[test]
fn a_skim_finds_the_header_and_declarations_and_nothing_quoted() {
    let text = "Prefix: : <x:>\nOntology: <o> <v>\nImport: <i>\nAnnotations: p \"Import: <j>\"
        Class: A SubClassOf: d some int[<3, <= 4]\nClass: r some B\n# Class: C\nDataProperty: d";
    let (skimmed, mut declared) = (scan(text).unwrap(), Declared::default());
    skimmed.declare(&mut declared);
    assert_eq!(skimmed.imports(), ["i"]);
    assert_eq!(skimmed.names(), ["o", "v"]);
    assert!(declared.is(Op::Class, "x:A") && declared.is(Op::DataProperty, "x:d"));
    assert!(!declared.is(Op::Class, "x:r") && !declared.is(Op::Class, "x:C"));
}

#[test]
fn imports_say_what_a_property_is() {
    let (frames, mut declared) = ("Class: A SubClassOf: p some T", Declared::default());
    assert_eq!(last_axiom(frames, &declared), "SubClassOf(<A> ObjectSomeValuesFrom(<p> <T>))");
    declared.add(Op::DataProperty, "p");
    assert_eq!(last_axiom(frames, &declared), "SubClassOf(<A> DataSomeValuesFrom(<p> <T>))");
}

#[test]
fn expressions_are_read_by_precedence_and_undeclared_names_by_their_company() {
    for (expression, expected) in [
        (
            "B or C and not D",
            "ObjectUnionOf(<B> ObjectIntersectionOf(<C> ObjectComplementOf(<D>)))",
        ),
        ("p SOME B AND C", "ObjectIntersectionOf(<C> ObjectSomeValuesFrom(<p> <B>))"),
        ("p min 01 or B", "ObjectUnionOf(<B> ObjectMinCardinality(1 <p> <Thing>))"),
        (
            "p some xsd:int or xsd:date or B",
            "ObjectUnionOf(<B> DataSomeValuesFrom(<p> DataUnionOf(<date> <int>)))",
        ),
        ("p some Self", "ObjectHasSelf(<p>)"),
        ("p only (not xsd:int)", "DataAllValuesFrom(<p> DataComplementOf(<int>))"),
        ("p some {\"a\"}", "DataSomeValuesFrom(<p> DataOneOf(\"a\"))"),
        ("p value -1.5f", "DataHasValue(<p> \"-1.5\"^^<float>)"),
        ("p value 3rd", "ObjectHasValue(<p> <3rd>)"),
        (
            "p some T[pattern \"a\"]",
            "DataSomeValuesFrom(<p> DatatypeRestriction(<T> <pattern> \"a\"))",
        ),
    ] {
        let axiom = last_axiom(&format!("Class: A SubClassOf: {expression}"), &Declared::default());
        assert_eq!(axiom.replace(vocabulary::OWL, ""), format!("SubClassOf(<A> {expected})"));
    }
}

#[test]
fn rules_take_expressions_and_plain_variables() {
    let rule = last_axiom("Rule: (p some A)(?x), inverse (p)(?x, b) ->", &Declared::default());
    assert_eq!(
        rule.replace("Variable(<urn:swrl:var#x>)", "?x"),
        "DLSafeRule(Body(ClassAtom(ObjectSomeValuesFrom(<p> <A>) ?x) \
         ObjectPropertyAtom(ObjectInverseOf(<p>) ?x <b>)) Head())"
    );
}

#[test]
fn an_empty_section_states_nothing() {
    let text = format!("{HEAD}Class: A\n SubClassOf:\nClass: B\n Annotations:");
    assert_eq!(axioms(&text), ["Declaration(Class(<A>))", "Declaration(Class(<B>))"]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (frames, expected) in [
        ("Class: A\n SubClassOf: p some", "line 4, column 20: expected a class expression"),
        ("Class: A\n Domain: B", "line 4, column 2: expected a frame, or a section of this frame"),
        ("Class: x:A", "line 3, column 8: the prefix `x:` is not declared"),
        ("Rule: A(?x, ?y, b) ->", "line 3, column 7: the arguments do not fit"),
    ] {
        let error = error(format!("{HEAD}{frames}"));
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for opening in ["(", "not ", "p some ", "inverse ", "Annotations: "] {
        let text = format!("{HEAD}Class: A SubClassOf: {}", opening.repeat(100_000));
        assert!(error(text).ends_with(&limits::too_deep()), "{opening}");
    }
}

fn query(text: &str) -> Result<String, String> {
    let known = "Ontology(SubClassOf(<mitral valve> ObjectSomeValuesFrom(<part of> <heart>))
        SubClassOf(<Crohn's disease> ObjectSomeValuesFrom(<in> <H:1>))
        DataPropertyAssertion(<age> <ann> \"1\") ObjectPropertyAssertion(<type> <ann> <bob>)
        SubDataPropertyOf(<age> <size>) ClassAssertion(<range> <heart>))";
    let mut store = functional::read(known).unwrap().store;
    let resolve = |store: &Store, name: &str, kinds: &[Op]| {
        let name = name.trim_matches(['<', '>']);
        let entity = kinds.iter().find_map(|&kind| store.find_entity(kind, name));
        entity.ok_or(format!("no term is called {name}"))
    };
    let axiom = parse_axiom(&mut store, text, &resolve).map_err(|error| error.message)?;
    Ok(functional::axiom(&store, axiom).replace(vocabulary::OWL, "").replace(vocabulary::XSD, ""))
}

#[test]
fn a_query_names_terms_in_any_way_the_caller_knows() {
    for (text, expected) in [
        (
            "'mitral valve' SubClassOf 'part of' some heart",
            "SubClassOf(<mitral valve> ObjectSomeValuesFrom(<part of> <heart>))",
        ),
        (
            "in min 1 subclassof: <heart>",
            "SubClassOf(ObjectMinCardinality(1 <in> <Thing>) <heart>)",
        ),
        ("'Crohn's disease' DisjointWith: H:1", "DisjointClasses(<Crohn's disease> <H:1>)"),
        ("heart EquivalentTo owl:Nothing", "EquivalentClasses(<heart> <Nothing>)"),
        ("Thing SubClassOf heart", "SubClassOf(<Thing> <heart>)"),
        ("in EquivalentTo 'part of'", "EquivalentObjectProperties(<in> <part of>)"),
        (
            "in o 'part of' SubPropertyOf in",
            "SubObjectPropertyOf(ObjectPropertyChain(<in> <part of>) <in>)",
        ),
    ] {
        assert_eq!(query(text).as_deref(), Ok(expected));
    }
}

#[test]
fn a_query_is_any_axiom_as_a_frame_or_on_one_line() {
    let cases: &[(&[&str], &str)] = &[
        (&["ann Type heart", "Individual: ann Types: heart"], "ClassAssertion(<heart> <ann>)"),
        (&["heart type range"], "ClassAssertion(<range> <heart>)"),
        (&["ann type bob", "ann Facts: type bob"], "ObjectPropertyAssertion(<type> <ann> <bob>)"),
        (
            &["ann not in bob", "not (ann in bob)"],
            "NegativeObjectPropertyAssertion(<in> <ann> <bob>)",
        ),
        (&["ann age 3"], "DataPropertyAssertion(<age> <ann> \"3\"^^<integer>)"),
        (&["ann SameAs bob", "SameIndividual: ann, bob"], "SameIndividual(<ann> <bob>)"),
        (
            &["in Range range", "ObjectProperty: in Range: range"],
            "ObjectPropertyRange(<in> <range>)",
        ),
        (&["age Range integer", "age range xsd:integer"], "DataPropertyRange(<age> <integer>)"),
        (&["age Domain heart"], "DataPropertyDomain(<age> <heart>)"),
        (&["Transitive: in", "in Characteristics transitive"], "TransitiveObjectProperty(<in>)"),
        (
            &["Functional age", "DataProperty: age Characteristics: Functional"],
            "FunctionalDataProperty(<age>)",
        ),
        (&["in InverseOf type"], "InverseObjectProperties(<in> <type>)"),
        (&["inverse in SubPropertyOf in"], "SubObjectPropertyOf(ObjectInverseOf(<in>) <in>)"),
        (
            &["in SubPropertyChain: in o type"],
            "SubObjectPropertyOf(ObjectPropertyChain(<in> <type>) <in>)",
        ),
        (
            &[
                "age DisjointWith size",
                "DisjointProperties: age, size",
                "DisjointDataProperties age, size",
            ],
            "DisjointDataProperties(<age> <size>)",
        ),
        (&["heart DisjointUnionOf H:1, range"], "DisjointUnion(<heart> <H:1> <range>)"),
        (
            &["in min 1 HasKey in, age"],
            "HasKey(ObjectMinCardinality(1 <in> <Thing>) (<in>) (<age>))",
        ),
        (
            &["ann Type age some integer[> 1]"],
            "ClassAssertion(DataSomeValuesFrom(<age> DatatypeRestriction(<integer> <minExclusive> \"1\"^^<integer>)) <ann>)",
        ),
    ];
    for (texts, expected) in cases {
        texts.iter().for_each(|text| assert_eq!(query(text).as_deref(), Ok(*expected), "{text}"));
    }
}

#[test]
fn a_faulty_query_says_what_is_wrong() {
    for (text, expected) in [
        ("heart SubClassOf lung", "no term is called lung"),
        ("heart SubClassOf heart some heart", "<heart> is no ObjectProperty"),
        ("range SubPropertyOf in", "expected `SubClassOf`"),
        ("in SubPropertyOf age", "<age> is no ObjectProperty"),
        ("ann Type lung", "no term is called lung"),
        ("ann knows bob", "no term is called knows"),
        ("age Characteristics Transitive", "expected a characteristic"),
        ("ann Type heart, range", "expected the end (ask about one axiom at a time)"),
        ("heart", "expected `SubClassOf`"),
        ("heart SubClassOf heart valve", "expected the end (a label with spaces needs quotes)"),
    ] {
        let error = query(text).unwrap_err();
        assert!(error.starts_with(expected), "{text}: {error}");
    }
}
