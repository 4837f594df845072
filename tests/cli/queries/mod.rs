//! `--queries`: the differences that show only with data.

mod cex3;
mod models;
mod random;
mod syntax;

use serde_json::{Value, json};

use self::models::{Name, Triple};
use crate::common::{BASE, Sandbox, assert_has, ontology};

const TWO_RANGES: &str = "ObjectPropertyRange(:r :X) ObjectPropertyRange(:s :Y) SubClassOf(ObjectIntersectionOf(:X :Y) :B)";
const SOME: &str = "SubClassOf(:A ObjectSomeValuesFrom(:r :B))";
const FILES: [&str; 5] = ["--no-index", "old.ofn", "new.ofn", "--signature", "terms.txt"];

fn compare(folder: &Sandbox, old: &str, new: &str, signature: &str, notion: &str) -> Value {
    folder.write("old.ofn", ontology(old));
    folder.write("new.ofn", ontology(new));
    folder.write(
        "terms.txt",
        String::from_iter(signature.split(' ').map(|it| format!("{BASE}{it}\n"))),
    );
    folder.diff(&[&FILES[..], &["--queries", notion]].concat())["ontologies"][0].take()
}

fn local(iri: &str) -> &str {
    iri.trim_end_matches(['>', ')']).rsplit(['#', ':']).next().unwrap()
}

/// The data and the query of a witness, in local names.
fn triples(witness: &Value) -> (Vec<Triple>, Vec<Triple>) {
    let words = |text: &str| Vec::from_iter(text.split(' ').map(|word| Name::from(local(word))));
    let data = witness["data"].as_array().unwrap().iter().map(|assertion| {
        match &words(assertion.as_str().unwrap())[..] {
            [class, subject] => [subject.clone(), "a".into(), class.clone()],
            [property, subject, object] => [subject, property, object].map(Name::clone),
            _ => panic!("{assertion}"),
        }
    });
    let query = witness["query"].as_str().unwrap();
    let patterns = query.strip_prefix("ASK { ").unwrap().strip_suffix(" }").unwrap().split(" . ");
    (data.collect(), patterns.map(|pattern| words(pattern).try_into().unwrap()).collect())
}

/// The verdict under each notion, and what the widest loses as `data => query`.
fn verdicts(old: &str, new: &str, signature: &str) -> ([String; 3], Vec<String>) {
    let folder = Sandbox::new();
    let reports =
        ["concept", "instance", "conjunctive"].map(|it| compare(&folder, old, new, signature, it));
    let witnesses = reports[2]["lost"]["witnesses"].as_array().unwrap().iter();
    let told = witnesses.filter(|witness| witness["side"] == "query").map(|witness| {
        assert!(witness["confirmed"] == true && witness["causes"][0].is_u64(), "{witness}");
        let sides = <[_; 2]>::from(triples(witness));
        sides.map(|side| Vec::from_iter(side.iter().map(|it| it.join(" "))).join(", ")).join(" => ")
    });
    let told = told.collect();
    (reports.map(|report| report["verdict"].as_str().unwrap().into()), told)
}

#[test]
fn two_ranges_meet_only_in_data() {
    let (verdicts, lost) = verdicts(TWO_RANGES, "", "r s B");
    assert_eq!(verdicts, ["same", "different", "different"]);
    assert_eq!(lost, ["b r a, c s a => a a B"]);
}

#[test]
fn only_a_conjunctive_query_asks_whether_there_is_something() {
    let (verdicts, lost) = verdicts(SOME, "", "A B");
    assert_eq!(verdicts, ["same", "same", "different"]);
    assert_eq!(lost, ["a a A => ?x a B"]);
    let elsewhere = "SubClassOf(:A ObjectSomeValuesFrom(:s ObjectSomeValuesFrom(:t :B)))";
    assert_eq!(self::verdicts(SOME, elsewhere, "A B").0, ["same"; 3]);
}

#[test]
fn the_source_of_an_edge_can_answer_for_what_its_target_implied() {
    let range = "ObjectPropertyRange(:r :X) Declaration(Class(:B))";
    let old = |filler| {
        format!("{range} SubClassOf(:X ObjectSomeValuesFrom(:t ObjectSomeValuesFrom(:r {filler})))")
    };
    assert_eq!(verdicts(&old(":Y"), range, "r B").0, ["same"; 3]);
    assert_eq!(verdicts(&old(":B"), range, "r B").0, ["same", "same", "different"]);
}

#[test]
fn only_a_conjunctive_query_asks_for_two_properties_at_once() {
    let old = format!("{SOME} SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:r :t)");
    let new =
        "SubClassOf(:A ObjectSomeValuesFrom(:s :B)) SubClassOf(:A ObjectSomeValuesFrom(:t :B))";
    let (verdicts, lost) = verdicts(&old, new, "A s t");
    assert_eq!(verdicts, ["same", "same", "different"]);
    assert_eq!(lost, ["a a A => a s ?x, a t ?x"]);
}

#[test]
fn a_chain_relates_individuals_where_no_class_shows_it() {
    let (verdicts, lost) = verdicts(
        "TransitiveObjectProperty(:h) EquivalentObjectProperties(:h :r)",
        "Declaration(ObjectProperty(:r))",
        "r",
    );
    assert_eq!(verdicts[1..], ["different"; 2]);
    assert!(verdicts[0] == "different" || lost == ["a r b, b r c => a r c"], "{lost:?}");
}

#[test]
fn an_unwatched_individual_answers_whether_there_is_something() {
    let (verdicts, lost) = verdicts("ClassAssertion(:A :i)", "Declaration(Class(:A))", "A");
    assert_eq!([&verdicts[0], &verdicts[2]], ["same", "different"]);
    assert_eq!(lost, ["a a Thing => ?x a A"]);
}

#[test]
fn beyond_el_same_takes_a_proof_and_a_witness_takes_both_versions() {
    let base = "SubClassOf(:A ObjectUnionOf(:B :C)) InverseObjectProperties(:r :s)";
    let wider = format!("{base} EquivalentClasses(:N ObjectAllValuesFrom(:r :A))");
    assert_eq!(verdicts(base, &wider, "A B C r s").0, ["same"; 3]);

    // There is a B in both, which the EL part of the new version does not show.
    let cases =
        "SubClassOf(:A ObjectUnionOf(ObjectSomeValuesFrom(:s :B) ObjectSomeValuesFrom(:t :B)))";
    let (found, lost) = verdicts(SOME, cases, "A B");
    assert!(found[2] != "different" && lost.is_empty(), "{found:?}");

    // With data, `b r a` and `c s a` make `a` a B in the old version alone.
    let only = TWO_RANGES
        .replace("ObjectPropertyRange(:s :Y)", "SubClassOf(owl:Thing ObjectAllValuesFrom(:s :Y))");
    assert!(verdicts(&only, "", "r s B").0[1..].iter().all(|verdict| verdict != "same"));
}

#[test]
fn the_report_shows_the_data_and_the_query_under_the_edit() {
    let label = "AnnotationAssertion(rdfs:label :B \"heart valve\") Declaration(Class(:A))";
    let folder = Sandbox::new();
    let report = compare(&folder, &format!("{label} {SOME}"), label, "A B", "conjunctive");
    let witness = &report["lost"]["witnesses"][0];
    assert_eq!(witness["term"], format!("{BASE}A"));
    assert_eq!(witness["data"], json!([format!("ClassAssertion(<{BASE}A> <urn:example:data:a>)")]));
    assert_eq!(witness["query"], format!("ASK {{ ?x a <{BASE}B> }}"));
    let text = folder.owl(&[&["diff", "--queries", "conjunctive"], &FILES[..]].concat()).ok();
    let (_, below) = text.split_once("- SubClassOf r some 'heart valve'").expect(&text);
    assert_has(below, "given a Type A: ASK { ?x Type 'heart valve' }");
    assert_has(&text, "1 query answer lost");
}

#[test]
fn the_config_sets_the_notion_for_the_gate_and_the_log() {
    let config = |notion: &str| {
        format!(
            "version: 1\nqueries: {notion}\nontologies:\n- path: a.ofn\n  signature: {{terms: [A, B]}}\n"
        )
    };
    let repo = Sandbox::repository();
    repo.write(".git-owl.yml", config("conjunctive"));
    repo.write("a.ofn", ontology(SOME));
    repo.commit("base");
    repo.write(".git-owl.yml", config("concept"));
    repo.write("a.ofn", ontology("Declaration(Class(:A)) Declaration(Class(:B))"));
    repo.git(&["add", "."]).ok();
    let run = repo.owl(&["check"]).exits(1);
    let said = run.stdout + &run.stderr;
    assert_has(&said, "The queries go from conjunctive to concept.");
    assert_has(&said, "ASK { ?x Type B }");
    repo.commit("edit");
    assert_has(&repo.owl(&["log", "--queries", "conjunctive", "A"]).ok(), "ASK { ?x Type B }");
    repo.write(".git-owl.yml", config("sparql"));
    assert_has(&repo.owl(&["diff"]).error(), "`conjunctive`, not `sparql`");
}
