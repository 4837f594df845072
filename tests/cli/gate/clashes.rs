//! The rule `id-clash`.

use crate::common::{Sandbox, assert_has, ontology};

fn version(first: &str, last: &str) -> String {
    let middle: String = (1..9).map(|term| format!("Declaration(Class(:T{term}))\n")).collect();
    ontology(&format!("{first}\n{middle}{last}"))
}

fn term(name: &str, label: &str) -> String {
    format!("Declaration(Class(:{name})) AnnotationAssertion(rdfs:label :{name} \"{label}\")")
}

/// A target and a branch whose new terms stand far enough apart for git to merge them.
fn diverged(theirs: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write("a.ofn", version("", ""));
    repo.commit("base");
    repo.git(&["checkout", "-qb", "side"]).ok();
    repo.write("a.ofn", version("", theirs));
    repo.commit("theirs");
    repo.git(&["checkout", "-q", "main"]).ok();
    repo.write("a.ofn", version(&term("T9", "valve"), ""));
    repo.commit("ours");
    repo
}

#[test]
fn a_branch_is_held_against_its_target_before_and_after_they_merge() {
    let repo = diverged(&term("T9", "septum"));
    let said = repo.owl(&["check", "main...side"]).exits(1).stdout;
    assert_has(&said, "T9 is \"valve\" in the target, and \"septum\" in the branch");
    assert_has(&said, "git owl renumber");
    let report = repo.owl(&["check", "--format", "json", "main...side"]).exits(1).stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["findings"][0]["rule"], "id-clash");
    assert!(report["command"].is_null());

    repo.git(&["merge", "--no-commit", "side"]).ok();
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "git owl renumber OLD NEW --theirs");
    assert_has(&repo.owl(&["renumber", "T9", "T10"]).error(), "say whose is meant");
    repo.commit("as a host would");
    assert_has(&repo.owl(&["check", "HEAD^...HEAD"]).exits(1).stdout, "id-clash");
}

#[test]
fn one_term_on_both_sides_or_two_ids_are_no_clash() {
    for theirs in [term("T9", "valve"), term("T10", "septum")] {
        diverged(&theirs).owl(&["check", "main...side"]).ok();
    }
    let repo = diverged(&term("T9", "septum"));
    repo.git(&["merge", "--no-commit", "--strategy", "ours", "side"]).ok();
    repo.owl(&["check"]).ok();
}
