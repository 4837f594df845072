//! OWL 2 DL through the commands: the choice of logic, the wider signature, and the gate's alarms.

use serde_json::{Value, json};

use crate::common::{BASE, Sandbox, assert_has, assert_lacks, ontology};

const CONFIG: &str = ".git-owl.yml";
const DL: &str = "version: 1\nlogic: dl\n";
const BUSY: &str = "version: 1\nlogic: dl\ngate: {lost: allow, gained: allow, undecided: warn}\n";
const CASES: &str = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) Declaration(Class(:C))";

/// A repository with one commit, and the same ontology with some more axioms staged.
fn adding(config: &str, base: &str, added: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write(CONFIG, config);
    repo.write("a.ofn", ontology(base));
    repo.commit("base");
    stage(&repo, "a.ofn", &ontology(&format!("{base}\n{added}")));
    repo
}

fn stage(repo: &Sandbox, path: &str, content: &str) {
    repo.write(path, content);
    repo.git(&["add", path]).ok();
}

/// The JSON of a check that ends with a status.
#[track_caller]
fn check(repo: &Sandbox, status: i32) -> Value {
    serde_json::from_str(&repo.owl(&["check", "--format", "json"]).exits(status).stdout).unwrap()
}

fn rules(check: &Value) -> Vec<&str> {
    let findings = check["findings"].as_array().unwrap().iter();
    let mut rules: Vec<&str> = findings.map(|one| one["rule"].as_str().unwrap()).collect();
    rules.dedup();
    rules
}

#[test]
fn the_flag_goes_before_the_config_and_the_gate_keeps_the_old_logic() {
    let repo = adding("version: 1\nlogic: el\n", "SubClassOf(:A :B)", "SubClassOf(:N :A)");
    let logic = |args: &[&str]| repo.diff(args)["ontologies"][0]["logic"].clone();
    assert_eq!([logic(&["--cached"]), logic(&["--cached", "--logic", "dl"])], ["el", "dl"]);
    stage(&repo, CONFIG, DL);
    assert_eq!(logic(&["--cached"]), "dl");
    let report = check(&repo, 0);
    assert_eq!(report["ontologies"][0]["logic"], "el");
    assert_eq!(report["policy_changes"], json!(["The logic goes from el to dl."]));
    stage(&repo, CONFIG, "version: 1\nlogic: rl\n");
    assert_has(&repo.owl(&["check"]).error(), "`dl` or `el`, not `rl`");
}

#[test]
fn explain_has_three_answers() {
    let repo = adding(DL, CASES, "SubClassOf(:C :D)");
    let explain =
        |args: &[&str]| repo.owl(&[&["explain", "A SubClassOf D", "--cached"], args].concat());
    let answers = |args: &[&str]| {
        let report = explain(&[args, &["--format", "json"]].concat()).json();
        ["old", "new"].map(|side| {
            let own = &report["ontologies"][0][side];
            json!([own["answer"], own["reason"]])
        })
    };
    assert_eq!(answers(&[]), [json!(["no", null]), json!(["yes", null])]);
    assert_has(&explain(&[]).ok(), "a.ofn: gained");
    assert_eq!(answers(&["--budget", "0"])[1], json!(["unknown", "budget"]));
    let starved = explain(&["--budget", "0"]).ok();
    assert_has(&starved, "a.ofn: undecided");
    assert_lacks(&starved, "does not follow");
    assert_eq!(answers(&["--logic", "el"])[1], json!(["unknown", "beyond-language"]));
}

#[test]
fn a_log_of_an_axiom_lists_only_proved_changes() {
    let repo = adding(DL, CASES, "SubClassOf(:C :D)");
    repo.commit("by cases");
    repo.write("a.ofn", ontology(&format!("{CASES} SubClassOf(:C :D) SubClassOf(:A :D)")));
    repo.commit("stated");
    let log =
        |args: &[&str]| repo.owl(&[&["log", "--axiom", "A SubClassOf D"], args].concat()).ok();
    assert!(log(&[]).contains("by cases") && !log(&[]).contains("stated"), "{}", log(&[]));
    assert!(log(&["--logic", "el"]).contains("stated"));
    let starved = log(&["--budget", "0"]);
    assert_has(&starved, "More may be gained");
    assert_has(&starved, "before it could tell whether the axiom follows");
    assert_lacks(&starved, "A SubClassOf D");
}

const ABOX: &str = "DisjointClasses(:A :B) ClassAssertion(:A :i) ClassAssertion(:A :j)
    DataPropertyDomain(:d :A) DataPropertyDomain(:e :A) Declaration(Class(:C))";

#[test]
fn individuals_and_data_properties_are_watched_unless_a_config_selects_others() {
    let watched = |signature: &str, logic: &str| {
        let config = format!("{DL}ontologies:\n- path: a.ofn\n  signature: {{{signature}}}\n");
        let report =
            adding(&config, ABOX, "SubClassOf(:N :A)").diff(&["--cached", "--logic", logic]);
        assert_eq!(report["ontologies"][0]["notes"], json!([]));
        report["ontologies"][0]["watched"].as_u64().unwrap()
    };
    assert_eq!([watched("", "dl"), watched("", "el")], [7, 3]);
    assert_eq!(watched("terms: [A]", "dl"), 5);
    assert_eq!(watched("terms: [A, ':i', d]", "dl"), 3);
    assert_eq!(watched("terms: [A, ':i']", "el"), 1);
    assert_eq!(watched(&format!("prefixes: ['{BASE}'], exclude: [':j']"), "dl"), 6);
}

#[test]
fn a_log_follows_an_individual() {
    let repo = adding(DL, ABOX, "ClassAssertion(:C :i)");
    repo.commit("typed");
    assert_has(&repo.owl(&["log", "i", "HEAD^.."]).ok(), "i Type C");
    assert_has(&repo.owl(&["log", "j", "HEAD^.."]).ok(), "No commit changed");
    assert_has(&repo.owl(&["log", "i", "--logic", "el"]).error(), "neither a class");
}

#[test]
fn an_inconsistency_is_blocked_until_it_is_named() {
    let repo = adding(BUSY, ABOX, "ClassAssertion(:B :i)");
    let report = check(&repo, 1);
    assert_eq!(rules(&report), ["inconsistent"]);
    assert_eq!(report["ontologies"][0]["consistent"], json!({ "old": true, "new": false }));
    assert_eq!(report["command"], "git owl accept -m \"REASON\" --inconsistent");
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "A DisjointWith B");
    assert_has(&repo.owl(&["accept", "-m", "why"]).ok(), "Still blocked");
    check(&repo, 1);
    repo.owl(&["accept", "-m", "for the course", "--inconsistent"]).ok();
    check(&repo, 0);
    repo.commit("clash");
    assert_has(&repo.owl(&["log", "C", "HEAD^.."]).ok(), "became inconsistent");

    stage(&repo, "a.ofn", &ontology(&format!("{ABOX} ClassAssertion(:B :i) SubClassOf(:C :A)")));
    assert_eq!(rules(&check(&repo, 0)), [""; 0]);
    assert_has(&repo.owl(&["accept", "-m", "why", "--inconsistent"]).error(), "does not find");
}

/// The gate's rules on a merge in which each branch adds its axioms.
fn merging(ours: &str, theirs: &str, status: i32) -> Vec<String> {
    let repo = adding(BUSY, ABOX, theirs);
    repo.git(&["checkout", "-qb", "side"]).ok();
    repo.commit("theirs");
    repo.git(&["checkout", "-q", "main"]).ok();
    repo.write("a.ofn", ontology(&format!("{ABOX} {ours}")));
    repo.commit("ours");
    repo.git(&["merge", "--no-commit", "-s", "ours", "side"]).ok();
    stage(&repo, "a.ofn", &ontology(&format!("{ABOX} {ours} {theirs}")));
    let own = rules(&check(&repo, status)).into_iter().map(String::from).collect();
    repo.commit("the merge");
    let newest = repo.owl(&["log", "-n1"]).ok();
    let is_blamed = newest.contains("The merge itself") && newest.contains("became ");
    assert_eq!(is_blamed, status == 1, "{newest}");
    own
}

#[test]
fn a_merge_answers_only_for_the_harm_that_no_branch_had() {
    assert_eq!(merging("SubClassOf(:C :B)", "ClassAssertion(:C :i)", 1), ["inconsistent"]);
    assert_eq!(merging("SubClassOf(:N :A)", "ClassAssertion(:B :i)", 0), [""; 0]);
    assert_eq!(merging("SubClassOf(:C :B)", "DataPropertyDomain(:d :C)", 1), ["unsatisfiable"]);
    assert_eq!(merging("SubClassOf(:N :A)", "DataPropertyDomain(:d :B)", 0), [""; 0]);
    let by_counting = "SubClassOf(:C ObjectMinCardinality(2 :r)) FunctionalObjectProperty(:r)";
    assert_eq!(merging("SubClassOf(:N :A)", by_counting, 0), [""; 0]);
}

#[test]
fn a_new_property_with_disjoint_domains_is_blocked_until_it_is_named() {
    let domains = "ObjectPropertyDomain(:usedBy :A) ObjectPropertyDomain(:usedBy :B)";
    let repo = adding(DL, "DisjointClasses(:A :B)", domains);
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "usedBy is unsatisfiable");
    repo.owl(&["accept", "-m", "retired", "--unsatisfiable", "usedBy"]).ok();
    assert_eq!(rules(&check(&repo, 0)), [""; 0]);
}

#[test]
fn a_cardinality_on_a_transitive_property_is_named() {
    let added = "SubClassOf(:Trike ObjectMinCardinality(3 :hasPart :Wheel))";
    let repo = adding(BUSY, "TransitiveObjectProperty(:hasPart) Declaration(Class(:Wheel))", added);
    assert!(rules(&check(&repo, 0)).contains(&"profile"));
}

#[test]
fn a_listed_data_property_keeps_its_domain_and_range() {
    let config =
        format!("{DL}ontologies:\n- path: a.ofn\n  signature: {{terms: [':at', ':A', ':B']}}\n");
    let version = |domain: &str, range: &str| {
        format!(
            "Declaration(Class(:A)) Declaration(Class(:B))
             DataPropertyDomain(:at {domain}) DataPropertyRange(:at {range})"
        )
    };
    let repo = adding(&config, &version(":A", "xsd:dateTime"), "");
    for (domain, range) in [(":B", "xsd:dateTime"), (":A", "xsd:string")] {
        stage(&repo, "a.ofn", &ontology(&version(domain, range)));
        let report = check(&repo, 1);
        assert_eq!(rules(&report), ["lost", "gained"]);
        assert_eq!(report["findings"][0]["terms"], json!([format!("{BASE}at")]));
    }
}

#[test]
fn a_decimal_may_be_spelled_otherwise() {
    let version = |litres: &str| {
        let value = format!("DataHasValue(:litres \"{litres}\"^^xsd:decimal)");
        format!("EquivalentClasses(:SmallTank ObjectIntersectionOf(:Tank {value}))")
    };
    let repo = adding(DL, &version("10"), "");
    stage(&repo, "a.ofn", &ontology(&version("10.0")));
    assert_eq!(check(&repo, 0)["verdict"], "same");
    stage(&repo, "a.ofn", &ontology(&version("10.5")));
    assert_eq!(check(&repo, 1)["verdict"], "different");
}

#[test]
fn what_followed_already_by_more_than_el_is_no_change() {
    let none_and_some =
        "SubClassOf(:A ObjectMinCardinality(1 :p)) SubClassOf(:A ObjectMaxCardinality(0 :p))";
    for (base, added, warnings) in [
        ("SubClassOf(owl:Thing ObjectAllValuesFrom(:p :A))", "ObjectPropertyRange(:p :A)", vec![]),
        (none_and_some, "SubClassOf(:A owl:Nothing)", vec!["already-unsatisfiable"]),
    ] {
        let report = check(&adding(DL, base, added), 0);
        assert_eq!((&report["verdict"], rules(&report)), (&json!("same"), warnings), "{added}");
    }
}

#[test]
fn another_range_of_a_data_property_is_a_change() {
    let repo = adding(DL, "DataPropertyRange(:d xsd:short)", "");
    stage(&repo, "a.ofn", &ontology("DataPropertyRange(:d xsd:unsignedByte)"));
    assert_eq!(rules(&check(&repo, 1)), ["gained"]);
}

#[test]
fn an_assertion_reaches_every_class_by_way_of_the_top_property() {
    let base = "DisjointClasses(:B ObjectSomeValuesFrom(owl:topObjectProperty :A))
        Declaration(NamedIndividual(:b))";
    let report = adding(DL, base, "ClassAssertion(:B :b)").diff(&["--cached"]);
    assert_eq!(report["ontologies"][0]["unsatisfiable"][0]["class"], format!("{BASE}A"));
}
