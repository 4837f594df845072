//! `git owl log`.

use serde_json::Value;

use crate::common::{Sandbox, assert_has, assert_lacks, catalog, named, ontology};

const DECLARED: &str =
    "Declaration(Class(:Leaflet)) Declaration(Class(:Valve)) Declaration(Class(:Organ))
Declaration(Class(:Lung)) Declaration(Class(:Airway))
AnnotationAssertion(rdfs:label :Leaflet \"valve leaflet\")";

fn save(repo: &Sandbox, path: &str, axioms: &[&str], message: &str) {
    let axioms: Vec<String> = axioms.iter().map(|pair| format!("SubClassOf({pair})")).collect();
    repo.write(path, ontology(&format!("{DECLARED}\n{}", axioms.join("\n"))));
    repo.commit(message);
}

const LEAFLET: &str = ":Leaflet :Valve";
const VALVE: &str = ":Valve :Organ";
const LUNG: &str = ":Lung :Airway";

fn history() -> Sandbox {
    let repo = Sandbox::repository();
    save(&repo, "a.ofn", &[LEAFLET], "start");
    save(&repo, "a.ofn", &[LEAFLET, VALVE], "valve");
    save(&repo, "a.ofn", &[VALVE, LEAFLET, ":Leaflet :Organ"], "redundant");
    repo.git(&["mv", "a.ofn", "b.ofn"]).ok();
    save(&repo, "b.ofn", &[LEAFLET, VALVE, LUNG], "lung");
    repo.write("notes.txt", "no ontology");
    repo.commit("notes");
    save(&repo, "b.ofn", &[LEAFLET, LUNG], "undo");
    repo
}

#[track_caller]
fn commits(repo: &Sandbox, args: &[&str]) -> Vec<Value> {
    let log = repo.owl(&[&["log", "--format=json"], args].concat()).json();
    log["commits"].as_array().unwrap().clone()
}

#[track_caller]
fn subjects(repo: &Sandbox, args: &[&str]) -> String {
    let commits = commits(repo, args);
    commits.iter().map(|commit| commit["subject"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn it_lists_what_changed_meaning_through_a_rename() {
    let repo = history();
    assert_eq!(subjects(&repo, &[]), "undo lung valve");
    assert_eq!(subjects(&repo, &["-n", "1", "HEAD~"]), "lung");
    assert_eq!(subjects(&repo, &["HEAD~3..", "--", "b.ofn"]), "undo lung");
    assert_eq!(subjects(&repo, &["HEAD..HEAD"]), "");
    assert_has(&repo.owl(&["log", "--", "c.ofn"]).error(), "c.ofn in these commits");
    repo.write(
        ".git-owl.yml",
        "version: 1\nontologies: [{path: b.ofn, signature: {terms: [Lung, Airway]}}]",
    );
    assert_eq!(subjects(&repo, &[]), "lung");
    assert_has(&repo.owl(&["log", "--format=markdown"]).ok(), "### commit");
}

#[test]
fn a_term_is_followed_where_its_own_lines_were_not_touched() {
    let repo = history();
    for name in ["valve leaflet", ":Leaflet", "http://example.org/t#Leaflet"] {
        assert_eq!(subjects(&repo, &[name]), "undo valve start");
    }
    let said = repo.owl(&["log", "valve leaflet", "HEAD^!"]).ok();
    assert_has(&said, "lost    'valve leaflet' SubClassOf Organ");
    assert_has(&said, "- Valve SubClassOf Organ");
    assert_has(&repo.owl(&["log", "valve leaflat"]).error(), "did you mean");
}

#[test]
fn an_axiom_is_found_where_it_came_and_went() {
    let repo = history();
    let axiom = ["--axiom", "'valve leaflet' SubClassOf Organ"];
    assert_eq!(subjects(&repo, &axiom), "undo valve");
    let went = &commits(&repo, &axiom)[0]["ontologies"][0];
    assert_has(went["lost"]["witnesses"][0]["example"].as_str().unwrap(), "#Leaflet>");
    assert_has(went["edits"][0]["axiom"].as_str().unwrap(), "#Valve>");
    assert_eq!(subjects(&repo, &["--axiom", "Lung SubClassOf Organ"]), "");
    assert_has(&repo.owl(&["log", "--axiom", "Lung SubClassOf Nowhere"]).error(), "Nowhere");
}

#[test]
fn a_change_in_an_import_counts_for_the_terms_of_the_entry_file() {
    let repo = Sandbox::repository();
    repo.write("main.ofn", named("main", &["lib"], "SubClassOf(:A :B) Declaration(Class(:C))"));
    repo.write("catalog-v001.xml", catalog(&[("lib", "lib.ofn")]));
    for (message, axiom) in [("start", ""), ("import", "SubClassOf(:B :C)")] {
        repo.write("lib.ofn", named("lib", &[], axiom));
        repo.commit(message);
    }
    assert_eq!(subjects(&repo, &["A"]), "import start");
}

#[test]
fn a_commit_that_does_not_parse_is_stepped_over() {
    let repo = Sandbox::repository();
    save(&repo, "a.ofn", &[], "start");
    let start = repo.git(&["rev-parse", "HEAD"]).ok();
    save(&repo, "a.ofn", &["("], "broken");
    save(&repo, "a.ofn", &[VALVE], "mended");
    let [mended, broken] = &commits(&repo, &[])[..] else { panic!("two commits are listed") };
    assert_eq!(mended["ontologies"][0]["since"], start.trim());
    assert_eq!(mended["ontologies"][0]["gained"]["differs"], true);
    assert_has(broken["skipped"][0].as_str().unwrap(), "a.ofn in ");
    assert_has(&repo.owl(&["log"]).ok(), "Skipped: ");
}

#[test]
fn a_merge_answers_only_for_what_no_branch_did() {
    for (other, wanted) in [(LUNG, "main side"), (VALVE, "merge main side")] {
        let repo = Sandbox::repository();
        save(&repo, "a.ofn", &[], "start");
        repo.git(&["checkout", "-qb", "side"]).ok();
        save(&repo, "a.ofn", &[LEAFLET], "side");
        repo.git(&["checkout", "-q", "main"]).ok();
        save(&repo, "a.ofn", &[other], "main");
        repo.git(&["merge", "--no-commit", "side"]);
        save(&repo, "a.ofn", &[LEAFLET, other], "merge");
        assert_eq!(subjects(&repo, &[]), wanted);
        assert_eq!(subjects(&repo, &["--first-parent"]), "merge main");
        assert_lacks(&subjects(&repo, &["--axiom", "Leaflet SubClassOf Valve"]), "merge");
    }
}

#[test]
fn a_reason_goes_to_the_commit_whose_edits_it_accepts() {
    let repo = history();
    repo.owl(&["accept", "-m", "valves are no organs", "HEAD~...HEAD"]).ok();
    repo.commit("accept");
    save(&repo, "b.ofn", &[LEAFLET, LUNG, VALVE], "redo");
    save(&repo, "b.ofn", &[LEAFLET, LUNG], "undo again");
    for args in [&[][..], &["valve leaflet"], &["--axiom", "Leaflet SubClassOf Organ"]] {
        let mut commits = commits(&repo, args);
        commits.retain(|commit| commit["reasons"] != serde_json::json!([]));
        let [only] = &commits[..] else { panic!("one commit has a reason: {commits:?}") };
        assert_eq!([&only["subject"], &only["reasons"][0]], ["undo", "valves are no organs"]);
    }
    assert_has(&repo.owl(&["log"]).ok(), "Accepted: valves are no organs");
}

#[test]
fn a_merge_that_undoes_the_work_of_one_side_is_listed() {
    let repo = Sandbox::repository();
    let write = |axioms: &str| {
        repo.write(
            "a.ofn",
            ontology(&format!("Declaration(Class(:A)) Declaration(Class(:B)) {axioms}")),
        );
    };
    write("");
    repo.commit("base");
    write("SubClassOf(:A :B)");
    repo.commit("parent");
    repo.git(&["checkout", "-qb", "stale", "HEAD^"]).ok();
    write("Declaration(Class(:C))");
    repo.commit("other work");
    repo.git(&["merge", "-q", "-s", "ours", "-m", "catch up", "main"]).ok();
    for args in [&["log", "-n1"][..], &["log", "-n1", "A"]] {
        let said = repo.owl(args).ok();
        assert_has(&said, "catch up");
        assert_has(&said, "The merge undoes work that its parent");
        assert_has(&said, "SubClassOf B");
    }
}
