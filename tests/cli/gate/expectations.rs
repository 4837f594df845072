//! The rule `expectation`.

use super::{CONFIG, LISTED};
use crate::common::{Sandbox, assert_has, assert_lacks};

const LABEL: &str = "AnnotationAssertion(rdfs:label :C \"heart valve\")";

/// Only an expectation can block.
fn config(expect: &str) -> String {
    format!("{LISTED}gate: {{lost: allow, gained: allow, side-effect: allow}}\nexpect: {expect}\n")
}

#[test]
fn a_lost_statement_blocks_with_its_justification_until_it_is_accepted() {
    let config = config("{holds: [\"A SubClassOf 'heart valve'\"]}");
    let repo = Sandbox::gated_by(&config, &["A<B", "B<C", "D<E", LABEL]);
    repo.stage(&["A<B", "B<C", LABEL]).passes();
    let said = repo.stage(&["A<B", LABEL]).needs_accepting();
    assert_has(&said, "must hold, but no longer follows: A SubClassOf 'heart valve'");
    assert_has(&said, "- B SubClassOf 'heart valve'");
    assert_has(&said, "  A SubClassOf B");
    // No later change is what breaks it.
    repo.stage(&[LABEL]).passes();
}

#[test]
fn a_forbidden_statement_blocks_also_beyond_el() {
    let base = ["SubClassOf(:A ObjectUnionOf(:B :C))", "B<D"];
    let repo = Sandbox::gated_by(&config("{never: [\":A SubClassOf :D\"]}"), &base);
    let said = repo.stage(&[base[0], base[1], "C<D"]).blocks();
    assert_has(&said, "must never hold, but now follows: A SubClassOf D");
    assert_has(&said, "+ C SubClassOf D");
}

#[test]
fn what_cannot_be_decided_is_undecided() {
    let config = config("{never: [A SubClassOf D]}") + "logic: el\n";
    let base = ["SubClassOf(:A ObjectUnionOf(:B :C))", "B<D"];
    let repo = Sandbox::gated_by(&config, &base);
    let said = repo.stage(&[base[0], base[1], "C<D"]).blocks();
    assert_has(&said, "whether the change breaks \"never: A SubClassOf D\"");
    assert_lacks(&said, "now follows");
}

#[test]
fn a_change_cannot_lift_its_own_expectation() {
    let repo = Sandbox::gated_by(&config("{holds: [A SubClassOf B]}"), &["A<B"]);
    let said = repo.stage(&[]).put(CONFIG, &config("{}")).blocks();
    assert_has(&said, "The expectation \"holds: A SubClassOf B\" is removed.");
    assert_has(&said, "no longer follows");
}

#[test]
fn a_term_that_is_gone_or_relabelled_is_a_finding() {
    let config = config("{holds: [A SubClassOf G, \"B SubClassOf 'heart valve'\"]}");
    let repo = Sandbox::gated_by(&config, &["A<G", "B<C", LABEL]);
    assert_has(&repo.stage(&["B<C", LABEL]).blocks(), "G no longer exists");
    assert_has(&repo.stage(&["A<G", "B<C"]).blocks(), "can no longer be read");
    let moved = LABEL.replace(":C", ":D");
    assert_has(&repo.stage(&["A<G", "B<C", &moved]).blocks(), "no longer follows");
}

#[test]
fn a_new_expectation_is_read_and_tried() {
    let repo = Sandbox::gated_by(&config("{}"), &["A<C", LABEL]);
    repo.put(CONFIG, &config("{holds: [\"A SubClassOf 'hart valve'\"]}"));
    assert_has(&repo.owl(&["check"]).error(), "did you mean heart valve");
    repo.put(CONFIG, &config("{holds: [A SubClassOf C, B SubClassOf C]}"));
    let said = repo.passes();
    assert_has(&said, "\"holds: B SubClassOf C\" is not met");
    assert_lacks(&said, "\"holds: A SubClassOf C\" is not met");
}
