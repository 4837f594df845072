//! `git owl diff`: its options and exit codes.

use crate::common::{Sandbox, assert_has, ontology};

fn pair(old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old.ofn", ontology(old));
    sandbox.write("new.ofn", ontology(new));
    sandbox
}

#[test]
fn the_exit_code_tells_the_verdict_only_on_request() {
    let sandbox = pair("SubClassOf(:A :B)", "SubClassOf(:B :A)");
    sandbox.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).exits(0);
    sandbox.owl(&["diff", "--exit-code", "--no-index", "old.ofn", "new.ofn"]).exits(1);
    sandbox.owl(&["diff", "--exit-code", "--no-index", "old.ofn", "old.ofn"]).exits(0);
}

#[test]
fn an_error_names_the_file() {
    let sandbox = pair("", "SubClassOf(:A");
    assert_has(
        &sandbox.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).error(),
        "new.ofn: line 4",
    );
    assert_has(
        &sandbox.owl(&["diff", "--no-index", "gone", "old.ofn"]).error(),
        "gone: no such file",
    );
}

#[test]
fn the_ontology_itself_can_be_given_a_label() {
    let sandbox = Sandbox::new();
    sandbox.write("old.ofn", "Ontology(<urn:o>)");
    sandbox.write("new.ofn", "Ontology(<urn:o> Annotation(rdfs:label \"Hearts\"))");
    let said = sandbox.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).ok();
    assert!(said.contains("Hearts"), "{said}");
}
