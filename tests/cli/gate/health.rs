//! `health`: the gate's rules, put to one version.

use super::own::class;
use super::{CONFIG, FILE, LISTED};
use crate::common::{Sandbox, assert_has, assert_lacks};

#[test]
fn each_kind_of_fault_is_found_with_no_change_to_judge() {
    let expect = "expect: {holds: [A SubClassOf F], never: [A SubClassOf B]}\n";
    let deprecated =
        "AnnotationAssertion(owl:deprecated :F \"true\"^^xsd:boolean) SubClassOf(:E :F)";
    let typo = class("G", "g") + "SubClassOf(:G :Typo)";
    let limit = "TransitiveObjectProperty(:r) FunctionalObjectProperty(:r)";
    for (config, axioms, status, said) in [
        ("", &["A<B"][..], 0, "a.ofn: healthy (consistent"),
        ("", &["A<B", "A|B", "ClassAssertion(:A :x)"], 1, "the ontology is inconsistent"),
        ("", &["A<B", "A|B", "D<A"], 1, "D is unsatisfiable because of A"),
        ("", &["A<B", "B<A"], 1, "A = B"),
        (expect, &["A<B"], 1, "must hold, but does not follow: A SubClassOf F"),
        (expect, &["A<B"], 1, "must never hold, but follows: A SubClassOf B"),
        ("gate: {unsatisfiable: warn}\n", &["A<B", "A|B"], 0, "healthy, with warnings"),
        ("", &[deprecated], 0, "F is deprecated, but used in"),
        ("", &[&typo], 0, "Typo is defined nowhere"),
        ("gate: {undecided: allow, profile: deny}\n", &[limit], 1, "is not a simple property"),
    ] {
        let repo = Sandbox::repository();
        repo.put(CONFIG, &format!("{LISTED}{config}")).stage(axioms);
        let mut report = repo.owl(&["health"]).exits(status).stdout;
        assert_lacks(&report, "git owl accept");
        report += &repo.owl(&["health", "--format", "json"]).exits(status).stdout;
        assert_has(&report, said);
    }
}

#[test]
fn a_revision_is_judged_and_roots_have_their_reasons() {
    let union = "SubClassOf(:A ObjectUnionOf(:C owl:Nothing))";
    let repo = Sandbox::gated(&["B|C", "A<B", "D<A", union]);
    repo.stage(&[]).owl(&["health", FILE]).ok();
    repo.owl(&["health", "--logic", "el", "HEAD"]).ok();
    let said = repo.owl(&["health", "--format", "json", "HEAD", "--", FILE]).exits(1).stdout;
    let version = &serde_json::from_str::<serde_json::Value>(&said).unwrap()["ontologies"][0];
    assert_eq!(version["consistent"], true);
    assert_eq!(version["unsatisfiable"][0]["justification"].as_array().unwrap().len(), 3);
    assert_eq!(version["unsatisfiable"][1]["root"], version["unsatisfiable"][0]["class"]);
    assert_has(&repo.owl(&["health", "--budget", "0", "HEAD"]).exits(1).stdout, "undecided");
    assert_has(&repo.owl(&["health", "--format", "sarif", "HEAD"]).exits(1).stdout, "\"ruleId\"");
}
