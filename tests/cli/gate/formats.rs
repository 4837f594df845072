//! The forms in which a check reports.

use serde_json::{Value, json};

use super::{FILE, text};
use crate::common::{BASE, Sandbox, assert_has, assert_lacks};

fn check(repo: &Sandbox, format: &str, code: i32) -> String {
    repo.owl(&["check", "--format", format]).exits(code).stdout
}

fn parsed(repo: &Sandbox, format: &str, code: i32) -> Value {
    serde_json::from_str(&check(repo, format, code)).unwrap()
}

#[test]
fn json_ties_the_findings_to_the_edits_of_the_whole_change() {
    let repo = Sandbox::gated(&["A<B", "C<D"]);
    repo.stage(&[]).owl(&["accept", "-m", "why", "--term", "A"]).ok();
    let report = parsed(&repo, "json", 1);
    assert_eq!((&report["blocked"], &report["verdict"]), (&json!(true), &json!("different")));
    assert_eq!(report["command"], "git owl accept -m \"REASON\"");
    assert_eq!(report["accepted"][0]["reason"], "why");
    let (entry, finding) = (&report["ontologies"][0], &report["findings"][0]);
    let cause = &entry["edits"][finding["causes"][0].as_u64().unwrap() as usize];
    assert_eq!(cause["axiom"], format!("SubClassOf(<{BASE}C> <{BASE}D>)"));
    assert_eq!(entry["affected"], 4);

    repo.put(FILE, "Ontology(");
    assert_eq!(parsed(&repo, "json", 1)["verdict"], "undecided");
}

#[test]
fn sarif_points_at_lines_of_the_new_version() {
    let repo = Sandbox::gated_by("version: 1\n", &[]);
    repo.put("my b.ofn", &text(&["A<B", "A<C"])).passes();
    let label = "AnnotationAssertion(rdfs:label :D \"[see](1) {0}\")";
    repo.put("my b.ofn", &text(&["D<E", label, "\n", "A<C"]));
    let log = parsed(&repo, "sarif", 1);
    let results = log["runs"][0]["results"].as_array().unwrap();
    let places = results.iter().map(|result| {
        let at = &result["locations"][0]["physicalLocation"];
        json!([result["ruleId"], at["artifactLocation"]["uri"], at["region"]["startLine"]])
    });
    let expected = [json!(["lost", "my%20b.ofn", 13]), json!(["gained", "my%20b.ofn", 9])];
    assert_eq!(places.collect::<Vec<_>>(), expected);
    assert_has(results[1]["message"]["text"].as_str().unwrap(), r"\[see\](1) {{0}}");
}

#[test]
fn a_report_shows_what_was_accepted_and_why() {
    let repo = Sandbox::gated(&["A<B"]);
    assert_has(&check(&repo, "markdown", 0), "### Check of meaning: passed (no ontology changed)");
    repo.stage(&[]).owl(&["accept", "-m", "It never was one"]).ok();
    for format in ["markdown", "html"] {
        let report = check(&repo, format, 0);
        assert_has(&report, "It never was one");
        assert_has(&report, "meaning changed");
    }
}

#[test]
fn a_huge_hostile_block_fits_a_comment_and_stays_text() {
    let label = "@all ``` <img src=x> \u{1b}[2J ".repeat(8);
    let terms = (0..3000).map(|n| {
        format!("Declaration(Class(:T{n})) AnnotationAssertion(rdfs:label :T{n} \"{label}{n}\")")
    });
    let terms = terms.collect::<Vec<_>>().join("\n");
    let parents: String = (0..3000).map(|n| format!("SubClassOf(:T{n} :A)\n")).collect();
    let repo = Sandbox::gated(&[&terms, &parents]);
    repo.stage(&[&terms]).owl(&["accept", "-m", &label, "--term", "T0"]).ok();
    let comment = check(&repo, "markdown", 1);
    assert!(comment.len() <= 65_536);
    assert_has(&comment, "3,000 terms");
    assert_has(&comment, "git owl accept -m");
    let mut is_code = false;
    for line in comment.lines() {
        is_code ^= line.starts_with("```");
        assert!(is_code || !line.contains("@all"), "{line}");
    }
    let said = check(&repo, "text", 1);
    assert!(said.lines().count() < 40);
    assert_lacks(&(said + &comment), "\u{1b}");
}
