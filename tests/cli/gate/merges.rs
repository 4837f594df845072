//! A merge answers only for what it brings about itself.

use super::{CONFIG, LISTED};
use crate::common::{Sandbox, assert_has, assert_lacks};

const MERGE: &str = "git merge -q --no-edit topic";
/// Keeps the edits of two branches from touching.
const GAP: &str = "\n\n\n";

/// Two branches whose commits were accepted where they had to be, with `main` checked out.
fn branches(base: &[&str], main: &[&str], topic: &[&str]) -> Sandbox {
    let repo = Sandbox::gated(base);
    for (checkout, axioms) in [("-b topic", topic), ("main", main)] {
        repo.sh(&format!("git checkout -q {checkout}")).ok();
        repo.stage(axioms).sh("git owl check || git owl accept -m 'the same reason'").ok();
        repo.passes();
    }
    repo
}

#[test]
fn accepted_changes_merge_in_silence() {
    let repo = branches(&[GAP], &["A<B", GAP], &[GAP, "B<C"]);
    assert_eq!(repo.sh(MERGE).exits(0).stderr, "");
}

#[test]
fn what_a_branch_already_has_is_not_judged_again() {
    let repo = branches(&[GAP, "C<D"], &["N<A", GAP, "C<D"], &[GAP, "C<D", "M<F"]);
    repo.sh("git checkout -q topic").ok();
    repo.stage(&[GAP, "A<B", "E<F", "E|F"]).put(CONFIG, &format!("{LISTED}budget: 99999\n"));
    repo.commit("past the hook");
    repo.sh("git checkout -qb third main^").ok();
    repo.put("notes.txt", "third").passes();
    for merge in [MERGE, "git pull -q --no-rebase --no-edit . topic", "git merge -q third topic"] {
        repo.sh("git checkout -q --detach main").ok();
        assert_eq!(repo.sh(merge).exits(0).stderr, "");
        repo.is_blocked("git owl check HEAD^..HEAD");
    }
}

#[test]
fn harmless_branches_can_make_a_class_unsatisfiable_together() {
    let repo =
        branches(&["A|B", "N<C", GAP], &["A|B", "N<C", "N<A", GAP], &["A|B", "N<C", GAP, "N<B"]);
    let said = repo.is_blocked(MERGE);
    assert_has(&said, "N is unsatisfiable");
    repo.blocks();
    repo.follow(&said);
    repo.passes();
    assert_eq!(repo.sh("git show -s --format=%P").ok().split(' ').count(), 2);
}

#[test]
fn accepted_edits_do_not_excuse_the_harm_that_they_do_together() {
    let repo = branches(&[GAP], &["A<B", GAP], &[GAP, "B<A"]);
    assert_has(&repo.is_blocked(MERGE), "A = B");
}

#[test]
fn a_branch_is_blocked_for_the_harm_that_it_would_do_with_its_target() {
    const CHECK: &str = "git owl check main...topic";
    let member = |class: &str| format!("ClassAssertion(:{class} :i)");
    for (main, topic, harm) in [
        ("E<A", "E<B", "E is unsatisfiable"),
        ("C<D", "D<C", "C = D"),
        (&member("A"), &member("B"), "the ontology is inconsistent"),
    ] {
        let base = "DisjointClasses(:A :B) Declaration(NamedIndividual(:i))";
        let repo = branches(&[base, GAP], &[base, main, GAP], &[base, GAP, topic]);
        let said = repo.is_blocked(CHECK);
        assert_has(&said, &format!("once merged with the target: {harm}"));
        assert_lacks(&said, "git owl accept");
        assert_has(&repo.sh("git owl accept -m why main...topic").error(), "merge that into it");
        for format in ["json", "sarif", "markdown", "html"] {
            assert_has(
                &repo.sh(&format!("{CHECK} --format {format}")).exits(1).stdout,
                "once merged",
            );
        }
        repo.follow(&repo.is_blocked("git checkout -q topic && git merge -q --no-edit main"));
        repo.passes();
        repo.sh(CHECK).ok();
    }
    branches(&["A|B", GAP], &["A|B", "N<A", GAP], &["A|B", GAP, "M<B"]).sh(CHECK).ok();
}

#[test]
fn a_branch_is_blocked_for_an_expectation_that_it_would_break_with_its_target() {
    let config = format!(
        "{LISTED}gate: {{gained: allow, side-effect: allow}}\nexpect:\n  never:\n  - A SubClassOf: C\n"
    );
    let repo = Sandbox::gated_by(&config, &[]);
    for (checkout, axiom) in [("-b topic", "A<B"), ("main", "B<C")] {
        repo.sh(&format!("git checkout -q {checkout}")).ok();
        repo.stage(&[axiom]).passes();
    }
    assert_has(&repo.is_blocked("git owl check main...topic"), "with the target: must never hold");
}

#[test]
fn harmless_branches_can_lose_an_entailment_together() {
    let twice = "SubClassOf(:A ObjectIntersectionOf(:B owl:Thing :A))";
    let repo = branches(&["A<B", GAP, twice], &[GAP, twice], &["A<B", GAP]);
    let said = repo.is_blocked(MERGE);
    assert_has(&said, "lost    A SubClassOf B");
    repo.follow(&said);
    repo.passes();
}

#[test]
fn a_conflict_is_judged_by_its_resolution() {
    let repo = branches(&["E<F"], &["E<F", "A<B"], &["E<F", "A<C"]);
    // The merge driver would keep both axioms.
    repo.write(".git/info/attributes", "* merge=text\n");
    repo.sh(MERGE).exits(1);
    assert_has(&repo.owl(&["check"]).error(), "unresolved conflict");
    assert_has(&repo.sh("git add a.ofn && git commit --no-edit").exits(1).stderr, "conflict");
    assert_eq!(repo.stage(&["E<F", "A<B", "A<C"]).owl(&["check"]).ok(), "");
    for side in ["A<B", "A<C"] {
        assert_has(&repo.stage(&["E<F", side]).owl(&["check"]).ok(), "leaves out 1 logical edit");
    }
    let said = repo.stage(&["A<B", "A<C", "A<D"]).needs_accepting();
    assert_has(&said, "- E SubClassOf F");
    assert_has(&said, "+ A SubClassOf D");
    assert_lacks(&said, "+ A SubClassOf C");
}

#[test]
fn a_branch_may_have_deleted_the_ontology() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.sh("git checkout -qb topic && git rm -q a.ofn").ok();
    repo.commit("past the hook");
    repo.sh("git checkout -q main && git merge -q --no-ff --no-edit topic").ok();
}
