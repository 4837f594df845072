//! What an acceptance covers, and what it does not.

use super::{FILE, text};
use crate::common::{BASE, Sandbox, assert_has, assert_lacks};

fn accept(repo: &Sandbox, options: &str) -> String {
    let said = repo.sh(&format!("git owl accept -m 'Not a valve: see #12' {options}")).ok();
    said.lines().next().unwrap().rsplit(' ').next().unwrap().to_owned()
}

#[test]
fn the_file_is_small_and_readable() {
    let label = "AnnotationAssertion(rdfs:label :A \"aorta\")";
    let repo = Sandbox::gated(&["A<B", label]);
    let file = accept(repo.stage(&["A<C", label]), "");
    assert!(file.starts_with(".git-owl/accepted/not-a-valve-see-12-"), "{file}");
    let expected = format!(
        "version: 1\nreason: 'Not a valve: see #12'\nontologies:\n- path: a.ofn\n  removed:\n    \
         # 'aorta' SubClassOf B\n    - SubClassOf(<{BASE}A> <{BASE}B>)\n  added:\n    \
         # 'aorta' SubClassOf C\n    - SubClassOf(<{BASE}A> <{BASE}C>)\n"
    );
    assert_eq!(repo.read(&file).split_once('\n').unwrap().1, expected);
    assert_has(&repo.owl(&["accept", "-m", "again"]).error(), "nothing is left");
    assert_has(&repo.owl(&["accept", "-m", " "]).error(), "reason is empty");
}

#[test]
fn any_literal_survives_the_file() {
    let repo = Sandbox::gated(&[]);
    let odd = ["a\n  b: #c\n\n", " \t'\\\"", "\u{2028} x\u{85}\u{1b}\u{ffff}", &"[".repeat(50)];
    let axioms = odd.map(|text| format!("SubClassOf(:A DataHasValue(:p \"{text}\"))"));
    accept(repo.stage(&axioms.each_ref().map(String::as_str)), "");
    assert_has(&repo.owl(&["accept", "-m", "again"]).error(), "nothing is left");
}

#[test]
fn one_more_edit_is_not_covered() {
    let repo = Sandbox::gated(&["A<B", "C<D"]);
    accept(repo.stage(&["C<D"]), "");
    let said = repo.stage(&[]).needs_accepting();
    assert_has(&said, "C SubClassOf D");
    assert_lacks(&said, "A SubClassOf B");
}

#[test]
fn the_same_edit_to_another_ontology_is_not_covered() {
    let repo = Sandbox::gated_by("version: 1\n", &["A<B"]);
    repo.put("b.ofn", &text(&["A<B"])).passes();
    accept(repo.stage(&[]), "");
    assert_has(&repo.put("b.ofn", &text(&[])).blocks(), "b.ofn: blocked");
}

#[test]
fn a_term_can_be_accepted_alone() {
    let label = "AnnotationAssertion(rdfs:label :A \"the aorta\")";
    let repo = Sandbox::gated(&["A<B", "C<D", "E|F", label]);
    repo.stage(&[label]);
    assert_has(&repo.owl(&["accept", "-m", "x", "--term", "B"]).error(), "no logical edit");
    assert_has(&repo.owl(&["accept", "-m", "x", "--term", "aorta"]).error(), "did you mean");
    accept(&repo, "--term 'the aorta' --term F");
    let said = repo.blocks();
    assert_has(&said, "C SubClassOf D");
    assert_lacks(&said, "aorta");
    assert_lacks(&said, "DisjointWith");
}

#[test]
fn a_stale_acceptance_grants_nothing_and_can_be_deleted() {
    let repo = Sandbox::gated(&["A<B"]);
    let file = accept(repo.stage(&[]), "");
    repo.passes();
    repo.stage(&["A<B"]).needs_accepting();
    repo.stage(&[]).blocks();
    repo.put(&file, &(repo.read(&file) + "# touched\n")).blocks();
    repo.sh(&format!("git checkout HEAD {file} && git mv {file} .git-owl/accepted/new.yml")).ok();
    repo.blocks();
    // Git takes the new file for a renaming of one that is deleted.
    repo.sh("git rm -rqf .git-owl/accepted").ok();
    accept(&repo, "");
    assert_eq!(repo.passes(), "");
}

#[test]
fn an_acceptance_of_other_edits_grants_nothing() {
    let repo = Sandbox::gated(&["A<B"]);
    accept(repo.stage(&["A<B", "C<D"]), "");
    assert_has(&repo.stage(&["A<B", "C<E"]).blocks(), "C SubClassOf E");
}

#[test]
fn acceptances_survive_a_rebase_a_rename_and_a_squash() {
    let repo = Sandbox::gated_by("version: 1\n", &["A<B", "C<D"]);
    repo.sh("git checkout -qb topic").ok();
    repo.stage(&["A<E", "C<D"]).needs_accepting();
    repo.stage(&["A<F", "C<D"]).needs_accepting();
    repo.stage(&["A<F", "N<A"]).needs_accepting();
    repo.sh("git checkout -q main && git mv a.ofn b.ofn && git commit -qm move").ok();
    repo.sh("git owl check main...topic && git rebase -q main topic && git owl check main...").ok();
    repo.sh("git checkout -q main && git merge -q --squash topic").ok();
    assert_eq!(repo.passes(), "");
    assert_eq!(repo.owl(&["check", "HEAD^...HEAD"]).ok(), "");
}

#[test]
fn a_range_that_went_round_the_hook_is_accepted_afterwards() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.sh("git checkout -qb topic").ok();
    repo.write(FILE, text(&["A<C"]));
    repo.commit("past the hook");
    repo.follow(&repo.is_blocked("git owl check main...HEAD"));
    assert_eq!(repo.passes(), "");
    assert_eq!(repo.owl(&["check", "main...HEAD"]).ok(), "");
}

#[test]
fn harm_has_to_be_named() {
    let repo = Sandbox::gated(&["A|B", "C<A", "D<C", "E<F"]);
    repo.stage(&["A|B", "C<A", "D<C", "E<F", "C<B", "F<E"]);
    assert_has(&repo.owl(&["accept", "-m", "why"]).ok(), "Still blocked");
    assert_has(&repo.owl(&["accept", "-m", "x", "--unsatisfiable", "A"]).error(), "does not find");
    let said = repo.blocks();
    assert_has(&said, &format!("\" --equivalent '<{BASE}E>' --unsatisfiable '<{BASE}C>'\n"));
    accept(&repo, "--unsatisfiable C");
    assert_lacks(&repo.blocks(), "unsatisfiable");
    accept(&repo, "--equivalent F");
    repo.owl(&["check"]).ok();
    // New classes, which no edit to a watched term gives away.
    repo.stage(&["A|B", "C<A", "D<C", "E<F", "C<B", "F<E", "N<D", "M<E", "E<M"]);
    let said = repo.needs_accepting();
    assert_has(&said, "N is unsatisfiable");
    assert_has(&said, "E = F = M");
}

#[test]
fn a_faulty_acceptance_is_an_error() {
    let repo = Sandbox::gated(&["A<B"]);
    let file = ".git-owl/accepted/mine.yml";
    for (content, part) in [
        ("version: 2\nreason: x\n", "version 1"),
        ("version: 1\nreason: ''\n", "no reason"),
        ("version: 1\nreason: x\nontologies: [{path: a.ofn, removed: [all]}]\n", "not an axiom"),
    ] {
        assert_has(&repo.stage(&[]).put(file, content).owl(&["check"]).error(), part);
    }
}

#[cfg(unix)]
#[test]
fn it_is_staged_though_ignored_and_never_written_through_a_link() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.stage(&[]).sh("mkdir ../out && ln -s ../out .git-owl").ok();
    assert_has(&repo.owl(&["accept", "-m", "why"]).error(), "symbolic link");
    repo.sh("rm .git-owl && rmdir ../out && echo '.git-owl/' > .gitignore").ok();
    repo.needs_accepting();
}

#[test]
fn a_partial_commit_is_advised_to_accept_only_its_parts() {
    let apart = |first: &'static str, last: &'static str| {
        let between = ["AnnotationAssertion(rdfs:comment :A \"\")"; 9];
        [&[first], &between[..], &[last]].concat()
    };
    let repo = Sandbox::gated(&apart("A<B", "C<D"));
    repo.write(super::FILE, super::text(&apart("", "")));
    let commit = "printf 'y\\nn\\n' | git commit -qp -m edit";
    repo.follow(&repo.is_blocked(commit));
    repo.sh(commit).ok();
    assert_has(&repo.is_blocked("git commit -qam rest"), "C SubClassOf D");
}

#[test]
fn an_acceptance_does_not_cover_what_was_undone_and_made_again() {
    for is_undoing_accepted in [true, false] {
        let repo = Sandbox::gated(&["A<B"]);
        repo.git(&["checkout", "-qb", "topic"]).ok();
        repo.stage(&[]).needs_accepting();
        repo.stage(&["A<B"]);
        if is_undoing_accepted {
            repo.owl(&["accept", "-m", "that was wrong"]).ok();
        }
        repo.commit("undo");
        repo.stage(&[]).commit("again, past the hook");
        repo.is_blocked("git owl check main...topic");
        repo.owl(&["accept", "-m", "meant after all", "main...topic"]).ok();
        repo.commit("accept");
        repo.owl(&["check", "main...topic"]).ok();
    }
}
