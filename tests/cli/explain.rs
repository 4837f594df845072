//! `git owl explain` and `diff --explain`.

use crate::common::{Sandbox, assert_has, assert_lacks, ontology};

const SHARED: &str = r#"
    AnnotationAssertion(rdfs:label :V "mitral valve")
    AnnotationAssertion(rdfs:label :p "part of")
    TransitiveObjectProperty(:p)
    SubClassOf(:L ObjectSomeValuesFrom(:p :H))
    SubClassOf(:V :Valve)"#;
const QUERY: &str = "'mitral valve' SubClassOf 'part of' some H";

/// The working tree has lost the valve's place in the heart.
fn edited() -> Sandbox {
    let sandbox = Sandbox::repository();
    sandbox.write(
        "heart.ofn",
        ontology(&format!("{SHARED} SubClassOf(:V ObjectSomeValuesFrom(:p :L))")),
    );
    sandbox.commit("Start");
    sandbox.write("heart.ofn", ontology(SHARED));
    sandbox
}

#[test]
fn each_version_answers_with_a_minimal_set_of_axioms_and_their_files() {
    let sandbox = edited();
    let answer = sandbox.owl(&["explain", QUERY, "--format", "json"]).json();
    let (old, new) = (&answer["ontologies"][0]["old"], &answer["ontologies"][0]["new"]);
    assert_eq!((&old["entailed"], &new["entailed"]), (&true.into(), &false.into()));
    assert_eq!(old["justification"].as_array().unwrap().len(), 3);
    assert_eq!(old["justification"][0]["file"], "heart.ofn");

    let text = sandbox.owl(&["explain", QUERY]).ok();
    for part in ["heart.ofn: lost", "follows from 3 axioms", "heart.ofn:", "does not follow"] {
        assert_has(&text, part);
    }
    assert_lacks(&text, "Valve");
}

#[test]
fn an_unchanged_ontology_is_asked_too() {
    let sandbox = edited();
    sandbox.commit("Edit");
    assert_has(&sandbox.owl(&["explain", "V SubClassOf Valve"]).ok(), "follows in both versions");
    assert_has(&sandbox.owl(&["explain", QUERY, "HEAD", "HEAD~"]).ok(), "heart.ofn: gained");
}

#[test]
fn a_no_is_not_certain_where_axioms_are_left_out() {
    let sandbox = edited();
    sandbox.write(
        "heart.ofn",
        ontology(&format!("{SHARED} SubClassOf(:V ObjectAllValuesFrom(:p :H))")),
    );
    assert_has(&sandbox.owl(&["explain", QUERY]).ok(), "@@ new @@ does not follow");
    let text = sandbox.owl(&["explain", QUERY, "--logic", "el"]).ok();
    assert_has(&text, "no proof found");
    assert_has(&text, "1 axiom beyond what the reasoner handles");
}

#[test]
fn an_unknown_name_is_an_error_with_a_suggestion() {
    let error = edited().owl(&["explain", "'mitral valv' SubClassOf Valve"]).error();
    assert_has(&error, "did you mean mitral valve");
}

#[test]
fn diff_explains_each_consequence_on_request() {
    let sandbox = edited();
    assert_lacks(&sandbox.owl(&["diff"]).ok(), "heart.ofn:8");
    assert_has(&sandbox.owl(&["diff", "--explain"]).ok(), "heart.ofn:8");
}

#[test]
fn a_name_is_taken_for_the_kind_of_term_that_its_place_needs() {
    let sandbox = Sandbox::repository();
    let axioms = r#"AnnotationAssertion(rdfs:label :P "part") AnnotationAssertion(rdfs:label :p "part")
        ClassAssertion(ObjectSomeValuesFrom(:p :P) :a) SubClassOf(:P :Q) SubObjectPropertyOf(:p :q)
        DataPropertyAssertion(:size :a "1.5"^^xsd:decimal)"#;
    sandbox.write("a.ofn", ontology(axioms));
    sandbox.commit("Start");
    let explain = |query, format| {
        sandbox.owl(&["explain", query, "--format", format, "HEAD", "HEAD", "--", "a.ofn"])
    };
    let read = |query| explain(query, "json").json()["ontologies"][0]["axiom"].to_string();
    assert_eq!(read("a Type part some part"), read("a Type p some P"));
    assert_has(&read("p EquivalentTo q"), "EquivalentObjectProperties");
    for shown in ["a size 1.5", "size Range xsd:decimal[>= 1, < 2.5]"] {
        assert_has(&explain(shown, "text").ok(), shown);
    }
}
