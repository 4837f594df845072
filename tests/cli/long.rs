//! Data that is long where it is usually short.

use crate::common::{Sandbox, assert_has, edits, named};

/// Files that each import the next. The last has the axioms, and the head comes last by name.
fn import_chain(repo: &Sandbox, files: usize, axioms: &str) {
    repo.write("m0.ofn", named("m0", &[], axioms));
    for at in 1..files {
        let name = if at == files - 1 { "top".into() } else { format!("m{at}") };
        let text = format!("Ontology(<http://example.org/{name}> Import(<m{}.ofn>))", at - 1);
        repo.write(&format!("{name}.ofn"), text);
    }
}

#[test]
fn a_change_at_the_end_of_a_chain_of_imports_is_told_once_for_its_head() {
    let repo = Sandbox::repository();
    import_chain(&repo, 1_000, "SubClassOf(:A :B)");
    repo.commit("base");
    repo.write("m0.ofn", named("m0", &[], "SubClassOf(:B :A)"));
    repo.commit("turn");

    let check = repo.owl(&["check", "--format", "json", "HEAD^", "HEAD"]).exits(1);
    let check = serde_json::from_str(&check.stdout).unwrap();
    assert_eq!(edits(&check), ["m0.ofn +SubClassOf(B A)", "m0.ofn -SubClassOf(A B)"]);
    assert_eq!(check["ontologies"][0]["path"], "top.ofn");
    assert_has(&repo.owl(&["log", "-n1"]).ok(), "top.ofn: meaning changed");
}

/// Turtle that ends in a class, after many blank nodes that each lead to the next.
fn linked(start: &str, link: impl Fn(usize) -> String, end: &str) -> String {
    let prefixes =
        "@prefix : <http://example.org/t#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :A a owl:Class . :Y a owl:Class . :Z a owl:Class . :r a owl:ObjectProperty .";
    format!(
        "{prefixes}\n{start}\n{}\n_:n{LINKS} {end} .\n",
        String::from_iter((0..LINKS).map(link))
    )
}

const LINKS: usize = 10_000;

#[test]
fn a_long_rdf_list_is_read_to_its_end() {
    let folder = Sandbox::new();
    let link = |at| format!("_:n{at} rdf:first :B{at}; rdf:rest _:n{} .\n", at + 1);
    let start = ":A rdfs:subClassOf [ a owl:Class; owl:intersectionOf _:n0 ] .";
    folder.write("old.ttl", linked(start, link, "rdf:first :Y; rdf:rest rdf:nil"));
    folder.write("new.ttl", linked(start, link, "rdf:first :Z; rdf:rest rdf:nil"));
    folder.write("terms", ":A\n:Z\n");
    let report = folder.diff(&["--signature", "terms", "--no-index", "old.ttl", "new.ttl"]);
    let example = &report["ontologies"][0]["gained"]["witnesses"][0]["example"];
    assert_eq!(example, "SubClassOf(<http://example.org/t#A> <http://example.org/t#Z>)");
}

#[test]
fn blank_nodes_nested_past_the_limit_are_refused_by_its_name() {
    let folder = Sandbox::new();
    let link = |at| format!("_:n{at} owl:onProperty :r; owl:someValuesFrom _:n{} .\n", at + 1);
    folder.write("a.ttl", linked(":A rdfs:subClassOf _:n0 .", link, "owl:complementOf :Z"));
    let error = folder.owl(&["diff", "--no-index", "a.ttl", "a.ttl"]).error();
    assert_has(&error, "nested deeper than the limit of 2000");
}
