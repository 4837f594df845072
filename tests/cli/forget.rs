//! `git owl forget`.

use crate::common::{Run, Sandbox, assert_has, assert_lacks, ontology};

const SOURCE: &str = r#"
Annotation(rdfs:comment "Covers the blue formula.")
SubClassOf(:Drink :X_17) SubClassOf(:X_17 ObjectSomeValuesFrom(:has :Sugar))
SubClassOf(Annotation(rdfs:seeAlso :X_17) Annotation(rdfs:comment "tasted") :Sugar :Sweet)
AnnotationAssertion(rdfs:label :X_17 "Blue Formula") AnnotationAssertion(rdfs:comment :X_17 "hush")
AnnotationAssertion(rdfs:label :Drink "blue formula drink")
AnnotationAssertion(rdfs:comment :Sugar "In every blue formula drink.")
AnnotationAssertion(rdfs:comment :Drink "Compare X:17.") AnnotationAssertion(rdfs:seeAlso :Drink :X_17)"#;

fn forget(axioms: &str, option: &str, terms: &str, more: &[&str]) -> (Sandbox, Run) {
    let sandbox = Sandbox::new();
    sandbox.write("in.ofn", ontology(axioms));
    sandbox.write("terms", terms.replace(' ', "\n"));
    let run =
        sandbox.owl(&[&["forget", option, "terms", "in.ofn", "-o", "out.ofn"], more].concat());
    (sandbox, run)
}

#[test]
fn a_forgotten_term_leaves_its_consequences_and_no_trace() {
    let (sandbox, run) = forget(SOURCE, "--drop", ":X_17", &[]);
    let (said, result) = (run.exits(0).stderr, sandbox.read("out.ofn"));
    assert_has(&said, "Checked: ");
    assert_has(&said, "mentioning a forgotten term: 4 annotations");
    for part in ["SubClassOf(:Drink ObjectSomeValuesFrom(:has :Sugar))", "tasted", "In every"] {
        assert_has(&result, part);
    }
    for part in ["17", "hush", "Blue", "Covers"] {
        assert_lacks(&result, part);
    }
    let (other, run) = forget(SOURCE, "--signature", ":Drink :Sugar :Sweet :has", &[]);
    run.exits(0);
    assert_eq!(other.read("out.ofn"), result);
}

#[test]
fn mentions_of_a_label_can_stay_but_not_those_of_an_id() {
    let (sandbox, run) = forget(SOURCE, "--drop", ":X_17", &["--keep-mentions"]);
    run.exits(0);
    assert_has(&sandbox.read("out.ofn"), "Covers");
    assert_lacks(&sandbox.read("out.ofn"), "17");
}

#[test]
fn a_term_to_drop_must_exist() {
    let (sandbox, run) = forget(SOURCE, "--drop", ":X_71", &[]);
    assert_has(&run.error(), ":X_71");
    assert!(!sandbox.path("out.ofn").exists());
}

#[test]
fn a_refusal_names_the_obstacle_and_writes_nothing() {
    let cycle = "SubClassOf(:A :Loop) SubClassOf(:Loop ObjectSomeValuesFrom(:r :Loop))";
    let (sandbox, run) = forget(cycle, "--signature", ":A :r", &[]);
    assert_has(&run.exits(1).stderr, "Loop: it lies on a cycle");
    assert!(!sandbox.path("out.ofn").exists());

    let (sandbox, run) = forget(cycle, "--signature", ":A :r", &["--keep-helpers"]);
    assert_has(&run.exits(0).stderr, "Checked: ");
    assert_has(&sandbox.read("out.ofn"), "#helper1");
    assert_lacks(&sandbox.read("out.ofn"), "Loop");

    let (sandbox, run) = forget(SOURCE, "--drop", ":X_17", &["--limit", "2"]);
    assert_has(&run.exits(1).stderr, "limit of 2 names");
    assert!(!sandbox.path("out.ofn").exists());
}

#[test]
fn what_is_not_reasoned_over_is_listed_and_not_called_proved() {
    let axioms = "InverseObjectProperties(:r :hidden) InverseObjectProperties(:hidden :s)";
    let said = forget(axioms, "--drop", ":hidden", &[]).1.exits(0).stderr;
    assert_has(&said, "Checked in part");
    assert_has(&said, "2 axioms with forgotten terms");
    assert_eq!(said.matches("InverseOf").count(), 2);
}
