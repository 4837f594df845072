//! SKOS, SHACL and annotations that carry meaning, in reports and at the gate.

use serde_json::Value;

use crate::common::{Random, Sandbox, assert_has, assert_lacks};

const PREFIXES: &str = "@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix schema: <https://schema.org/> .
";

/// A repository whose last commit has these triples in `o.ttl`.
fn committed(triples: &str) -> Sandbox {
    let repo = Sandbox::repository();
    stage(&repo, triples);
    repo.commit("base");
    repo
}

fn stage(repo: &Sandbox, triples: &str) {
    repo.write("o.ttl", format!("{PREFIXES}{triples}\n"));
    repo.git(&["add", "."]).ok();
}

fn diff(old: &str, new: &str) -> Value {
    let folder = Sandbox::new();
    folder.write("old.ttl", format!("{PREFIXES}{old}"));
    folder.write("new.ttl", format!("{PREFIXES}{new}"));
    folder.diff(&["--no-index", "old.ttl", "new.ttl"])["ontologies"][0].take()
}

fn short(text: &Value) -> String {
    let text = text.as_str().unwrap_or("-").replace("http://example.org/", "");
    text.replace("http://www.w3.org/2004/02/skos/core#", "").replace(['<', '>'], "")
}

/// One field of each witness, sorted.
fn witnesses(report: &Value, way: &str, field: &str) -> Vec<String> {
    let all = report[way]["witnesses"].as_array().unwrap().iter();
    let mut all = Vec::from_iter(all.map(|witness| short(&witness[field])));
    all.sort();
    all
}

/// The rule of each finding of a check that ends with this status.
fn rules(repo: &Sandbox, status: i32) -> Vec<String> {
    let said = repo.owl(&["check", "--format", "json"]).exits(status).stdout;
    let report: Value = serde_json::from_str(&said).unwrap();
    report["findings"].as_array().unwrap().iter().map(|it| short(&it["rule"])).collect()
}

const CONCEPTS: &str = ":machine a skos:Concept . :part a skos:Concept . :pump a skos:Concept .
    :gearpump a skos:Concept ; skos:broader :pump .";

fn concepts(more: &str) -> String {
    format!("{CONCEPTS} {more}")
}

#[test]
fn a_moved_concept_is_traced_and_folded_whether_or_not_skos_is_declared() {
    let declared = "skos:broader a owl:ObjectProperty . skos:narrower a owl:ObjectProperty .";
    let tied = format!("{declared} skos:broader rdfs:domain :Topic .");
    for start in ["", declared, &tied] {
        let version = |edge| concepts(&format!("{start} {edge} ."));
        let old = version(":pump skos:broader :machine");
        assert_eq!(
            diff(&old, &version(":machine skos:narrower :pump"))["verdict"],
            "same",
            "{start}"
        );
        let report = diff(&old, &version(":pump skos:broader :part"));
        for way in ["lost", "gained"] {
            assert!(witnesses(&report, way, "term").contains(&"gearpump".into()), "{start}");
        }
    }
    let repo = committed(&concepts(":pump skos:broader :machine ."));
    stage(&repo, &concepts(":pump skos:broader :part ."));
    let text = repo.owl(&["diff", "--cached"]).ok();
    assert_has(&text, "2 concepts lost a broader concept");
    assert_has(&text, "pump skos:broaderTransitive machine");
    assert_has(&text, "1 term inherited it");
    let question = "gearpump skos:broaderTransitive machine";
    assert_has(&repo.owl(&["explain", question, "--cached"]).ok(), "follows from 2 axioms");
    repo.owl(&["check"]).exits(1);
    repo.owl(&["accept", "-m", "A pump is a part"]).ok();
    repo.owl(&["check"]).ok();
    repo.commit("Move the pump");
    assert_has(&repo.owl(&["log", "gearpump"]).ok(), "Move the pump");
    assert_has(&repo.owl(&["log", "--axiom", question]).ok(), "Move the pump");
    repo.owl(&["check", "HEAD~1..HEAD"]).ok();
}

#[test]
fn new_concepts_redundant_links_and_mappings_of_classes_change_nothing() {
    let old = concepts(":pump skos:broader :machine . :A a owl:Class . :B a owl:Class .");
    for new in [
        format!("{old} :fan a skos:Concept ; skos:broader :machine ; skos:related :pump ."),
        format!("{old} :gearpump skos:broader :machine ."),
        format!("{old} :A skos:exactMatch :B , :pump ."),
        old.replace(
            ":pump skos:broader",
            ":pump skos:broader :mover . :mover a skos:Concept ; skos:broader",
        ),
    ] {
        assert_eq!(diff(&old, &new)["verdict"], "same", "{new}");
    }
}

#[test]
fn relations_have_the_meaning_that_skos_gives_them() {
    let lost = |old, new| witnesses(&diff(&concepts(old), &concepts(new)), "lost", "term");
    assert_eq!(lost(":pump skos:related :part .", ":part skos:relatedMatch :pump ."), [""; 0]);
    assert_eq!(lost(":pump skos:related :part .", ""), ["part", "pump"]);
    assert_eq!(lost(":pump skos:closeMatch :part .", ":pump skos:exactMatch :part ."), [""; 0]);
    let through = ":pump skos:exactMatch :x . :part skos:exactMatch :x .";
    assert_eq!(lost(through, ""), ["part", "pump"]);
    let own = ":partOf rdfs:subPropertyOf skos:broader . :pump :partOf :machine .";
    assert_eq!(lost(own, ":pump :partOf :machine ."), ["gearpump", "pump"]);
    // Concepts by a subclass, and by a scheme alone.
    let things = ":Topic rdfs:subClassOf skos:Concept . :a a :Topic . :b skos:inScheme :s .";
    let report = diff(&format!("{things} :b skos:broader :a ."), things);
    assert_eq!(
        witnesses(&report, "lost", "example"),
        ["ObjectPropertyAssertion(broaderTransitive b a)"]
    );
}

#[test]
fn the_concepts_that_lose_an_ancestor_are_those_that_a_closure_gives() {
    const SIZE: usize = 7;
    for seed in 0..30 {
        let mut random = Random(seed);
        let old = Vec::from_iter((0..9).map(|_| [random.below(SIZE), random.below(SIZE)]));
        let mut new = old.clone();
        (0..2).for_each(|at| new[at] = [random.below(SIZE), random.below(SIZE)]);
        let ancestors = [&old, &new].map(|edges| {
            let mut above: [u32; SIZE] = std::array::from_fn(|at| 1 << at);
            edges.iter().cycle().take(SIZE * edges.len()).for_each(|&[a, b]| above[a] |= above[b]);
            above
        });
        let [old, new] = [old, new].map(|edges| {
            let edge = |[a, b]: [usize; 2]| match random.below(2) {
                0 => format!(":c{a} skos:broader :c{b} . "),
                _ => format!(":c{b} skos:narrower :c{a} . "),
            };
            let typed = (0..SIZE).map(|at| format!(":c{at} a skos:Concept . "));
            String::from_iter(typed.chain(edges.into_iter().map(edge)))
        });
        let report = diff(&old, &new);
        for (with, way) in ["lost", "gained"].into_iter().enumerate() {
            let changed =
                (0..SIZE).filter(|&at| ancestors[with][at] & !ancestors[1 - with][at] != 0);
            let expected = Vec::from_iter(changed.map(|at| format!("c{at}")));
            assert_eq!(witnesses(&report, way, "term"), expected, "{way}\n{old}\n{new}");
        }
    }
}

#[test]
fn a_thesaurus_is_held_to_the_conditions_of_skos_once() {
    let old = concepts(":pump skos:broader :machine ; skos:prefLabel 'pump'@en .");
    for (more, condition) in [
        (":machine skos:broader :gearpump .", "loop"),
        (":part skos:narrower :part .", "loop"),
        (":part skos:inScheme :pump .", "S9"),
        (":pump skos:hiddenLabel 'pump'@en .", "S13"),
        (":pump skos:prefLabel 'mover'@EN , 'Pumpe'@de .", "S14"),
        (":machine skos:related :gearpump .", "S27"),
        (":pump skos:narrower :kinds . :kinds a skos:OrderedCollection .", "S37"),
        (":part skos:exactMatch :x . :x skos:narrowMatch :part .", "S46"),
    ] {
        let new = format!("{old} {more}");
        let faults = &diff(&old, &new)["thesaurus"];
        assert_eq!(
            (&faults[0]["condition"], &faults[1]),
            (&condition.into(), &Value::Null),
            "{more}"
        );
        assert_ne!(faults[0]["causes"][0], Value::Null, "{more}");
        let later =
            format!("{new} :fan a skos:Concept ; skos:broader :gearpump ; skos:altLabel 'fan' .");
        assert_eq!(diff(&new, &later)["thesaurus"][0], Value::Null, "{more}");
    }
    let repo = committed(&old);
    stage(&repo, &format!("{old} :pump skos:prefLabel 'mover'@en ."));
    assert_eq!(rules(&repo, 1), ["thesaurus"]);
    repo.owl(&["accept", "-m", "Both are in use"]).ok();
    repo.owl(&["check"]).ok();
}

#[test]
fn a_value_of_an_annotation_that_carries_meaning_is_watched() {
    let version = |types: &str, unit: &str| {
        format!(
            ":Firm a rdfs:Class . :Family a rdfs:Class .
            :owner a rdf:Property ; schema:rangeIncludes {types} ; :unit '{unit}' ."
        )
    };
    let repo = committed(&version(":Firm , :Family", "m"));
    stage(&repo, &version(":Firm , :Family", "km"));
    repo.owl(&["check"]).ok();
    stage(&repo, &version(":Firm", "m"));
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "owner");
    repo.commit("No families");
    assert_has(&repo.owl(&["log", "owner"]).ok(), "No families");

    repo.write(".git-owl.yml", "version: 1\nannotations: [unit]\n");
    repo.commit("Watch units");
    stage(&repo, &version(":Family", "m"));
    repo.owl(&["check"]).ok();
    stage(&repo, &version(":Firm", "km"));
    repo.owl(&["check"]).exits(1);
    repo.write("terms", ":Firm\n");
    assert_eq!(repo.diff(&["--cached", "--signature", "terms"])["verdict"], "same");
    repo.write("terms", ":owner\n");
    assert_eq!(repo.diff(&["--cached", "--signature", "terms"])["verdict"], "different");
}

fn pump(serial: &str) -> String {
    format!(":Pump a owl:Class , sh:NodeShape ; sh:property [ sh:path :serial ; {serial} ] .")
}

#[test]
fn a_shape_is_judged_at_the_gate_and_its_acceptance_outlives_a_new_name() {
    let repo = committed(&pump("sh:datatype xsd:string"));
    stage(&repo, &pump("sh:minCount 0 ; sh:datatype xsd:string ; sh:name 'serial number'"));
    repo.owl(&["check"]).ok();
    stage(&repo, &pump("sh:minCount 1 ; sh:datatype xsd:string"));
    let said = repo.owl(&["check"]).exits(1).stdout;
    assert_has(&said, "Pump, on serial: tightened");
    assert_has(&said, "no longer conforms: data:a a Pump .");
    assert_has(&repo.owl(&["diff", "--cached"]).ok(), "1 shape tightened");
    assert_eq!(repo.diff(&["--cached", "--logic", "el"])["verdict"], "same");
    repo.owl(&["accept", "-m", "Every pump has one", "--term", "Pump"]).ok();
    repo.commit("Require a serial");
    stage(&repo, &pump("sh:minCount 1 ; sh:datatype xsd:string ; sh:name 'serial number'"));
    repo.commit("Name it");
    repo.owl(&["check", "HEAD~2..HEAD"]).ok();
    let log = repo.owl(&["log", "Pump"]).ok();
    assert_has(&log, "Require a serial");
    assert_lacks(&log, "Name it");

    stage(&repo, &pump("sh:minCount 1 ; sh:sparql [ sh:select 'SELECT $this {}' ]"));
    assert_eq!(rules(&repo, 1), ["undecided"]);
    stage(&repo, &pump("sh:minCount 1"));
    repo.write(".git-owl.yml", "version: 1\ngate: {lost: allow, gained: allow}\n");
    repo.commit("A policy from before the rule");
    stage(&repo, &pump("sh:minCount 2"));
    assert_has(&repo.owl(&["check"]).ok(), "passed with warnings");
}

#[test]
fn a_removed_shape_is_shown_with_its_example_and_both_halves_of_a_link_are_causes() {
    let repo = committed(&concepts(":S a sh:NodeShape ; sh:targetClass :Pump ; sh:class :A ."));
    stage(&repo, &concepts(":pump skos:broader :part . :part skos:narrower :pump ."));
    assert_has(&repo.owl(&["diff", "--cached"]).ok(), "now conforms: data:a a Pump .");
    let report = repo.diff(&["--cached"]);
    let causes = &report["ontologies"][0]["gained"]["witnesses"][0]["causes"];
    assert_eq!(causes.as_array().unwrap().len(), 2);
}

#[test]
fn a_merge_answers_only_for_what_neither_branch_did_to_shapes_and_concepts() {
    let version = |[first, second]: [bool; 2], parent: &str| {
        let shape = |name, on| {
            format!("{name} sh:targetClass :Pump {} .", if on { "; sh:class :A" } else { "" })
        };
        concepts(&format!(
            "{} {} :pump skos:broader {parent} .",
            shape(":S", first),
            shape(":T", second)
        ))
    };
    for (theirs, status) in [([true, true], 0), ([true, false], 1)] {
        let repo = committed(&version([true, true], ":machine"));
        repo.git(&["switch", "-qc", "side"]).ok();
        stage(&repo, &version(theirs, ":part"));
        repo.commit("Theirs");
        repo.git(&["switch", "-q", "main"]).ok();
        stage(&repo, &version([false, true], ":machine"));
        repo.commit("Ours");
        repo.git(&["merge", "-q", "--no-commit", "-s", "ours", "side"]).ok();
        stage(&repo, &version([false, theirs[1]], ":part"));
        assert_eq!(rules(&repo, status), ["shape"][..status as usize]);
    }
}
