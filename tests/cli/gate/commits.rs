//! The ways in which a commit is made.

use super::{FILE, command_in, text};
use crate::common::{Sandbox, assert_has, assert_lacks};

#[test]
fn a_block_gives_the_rule_the_consequence_the_edit_and_the_command() {
    let repo = Sandbox::gated(&["A<B", "B<C"]);
    let said = repo.stage(&["A<B"]).needs_accepting();
    for part in ["@@ lost @@", "- B SubClassOf C", "a.ofn:10", "lost    B SubClassOf C"] {
        assert_has(&said, part);
    }
    assert_has(&said, "    git owl accept -m \"REASON\"\n");
}

#[test]
fn what_changes_no_meaning_passes_in_silence() {
    let repo = Sandbox::gated(&["A<B", "B<C", "A<C"]);
    let label = "AnnotationAssertion(rdfs:label :A \"aorta\")";
    for axioms in [&["A<C", "B<C", "A<B"][..], &["A<B", "B<C"], &["A<B", "B<C", "N<A", label]] {
        assert_eq!(repo.stage(axioms).passes(), "");
    }
}

#[test]
fn no_ontology_is_read_unless_one_is_touched() {
    let repo = Sandbox::gated(&[]);
    repo.write(FILE, "Ontology(");
    repo.commit("broken");
    assert_eq!(repo.put("README.md", "Hello").passes(), "");
}

#[test]
fn the_first_commit_is_judged_only_for_harm() {
    let repo = Sandbox::repository();
    repo.put(super::CONFIG, &format!("{}  signature: {{terms: [':A', ':B']}}\n", super::LISTED));
    repo.owl(&["init"]).ok();
    assert_has(&repo.stage(&["A<B", "A|B"]).blocks(), "A is unsatisfiable");
    assert_eq!(repo.stage(&["A<B"]).passes(), "");
}

#[test]
fn commit_all_is_judged_and_accepted_without_staging() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.write(FILE, text(&["A<C"]));
    let said = repo.is_blocked("git commit -qam edit");
    assert_has(&repo.owl(&["accept", "-m", "why"]).error(), "use -a");
    repo.follow(&said);
    assert_lacks(&repo.sh("git diff --cached --name-only").ok(), FILE);
    repo.sh("git commit -qam edit").ok();
    assert_eq!(repo.sh("git status -s").ok(), "");
}

#[test]
fn commit_of_a_path_is_judged_and_accepted_by_itself() {
    let repo = Sandbox::gated_by("version: 1\n", &["A<B"]);
    repo.put("sub/it's.ofn", &text(&["C<D"])).passes();
    repo.stage(&[]).write("sub/it's.ofn", text(&[]));
    let said = repo.is_blocked("cd sub && git commit -qm edit \"it's.ofn\"");
    assert_lacks(&said, "A SubClassOf B");
    let accepted = repo.sh(&format!("cd sub; {}", command_in(&said))).ok();
    repo.sh(&format!(
        "cd sub; {}",
        accepted.lines().last().unwrap().replace(" -- ", " -m edit -- ")
    ))
    .ok();
    assert_has(&repo.blocks(), "A SubClassOf B");
}

#[test]
fn only_the_staged_part_of_a_file_counts() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.stage(&["A<B", "N<B"]).write(FILE, text(&["N<B"]));
    assert_eq!(repo.passes(), "");
    repo.stage(&["N<B"]).write(FILE, text(&["A<B", "N<B"]));
    repo.needs_accepting();
    assert_eq!(repo.owl(&["check", "HEAD"]).ok(), "");
}

#[test]
fn an_amendment_is_judged_for_what_it_adds() {
    let repo = Sandbox::gated(&["A<B", "C<D"]);
    repo.stage(&["C<D"]).needs_accepting();
    repo.sh("git commit -q --amend -m reworded").ok();
    let said = repo.stage(&[]).is_blocked("git commit -q --amend --no-edit");
    assert_lacks(&said, "A SubClassOf B");
    repo.follow(&said);
    repo.sh("git commit -q --amend --no-edit && git owl check HEAD^...HEAD").ok();
}

#[test]
fn a_linked_worktree_is_gated_by_its_own_index() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.sh("git worktree add -q ../linked").ok();
    repo.write("../linked/a.ofn", text(&[]));
    assert_has(&repo.is_blocked("cd ../linked && git commit -qam edit"), "accept -m \"REASON\" -a");
    repo.sh("cd ../linked && git owl accept -am why && git commit -qam edit").ok();
    assert_eq!(repo.sh("git status -s && git owl check main...linked").ok(), "");
}

#[test]
fn a_shallow_clone_can_commit_but_has_no_range() {
    let repo = Sandbox::gated(&["A<B", "C<D"]);
    repo.sh("git checkout -qb topic").ok();
    repo.stage(&["C<D"]).needs_accepting();
    repo.sh("git clone -q --depth 1 --no-single-branch \"file://$PWD\" ../shallow").ok();
    let range = "git -C ../shallow owl check origin/main...HEAD";
    assert_has(&repo.sh(range).error(), "git fetch --unshallow");
    repo.write("../shallow/a.ofn", text(&[]));
    repo.is_blocked("cd ../shallow && git owl init && git commit -qam edit");
    repo.sh(&format!("git -C ../shallow fetch -q --unshallow && {range}")).ok();
}

#[test]
fn an_amendment_can_move_a_term_that_its_commit_added() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.stage(&["A<B", "N<A"]).passes();
    repo.stage(&["A<B", "N<C"]).is_blocked("git commit -qm --amend");
    repo.sh("git commit -q --amend --no-edit").ok();

    repo.write(FILE, text(&["N<D"]));
    let said = repo.is_blocked("git commit -qa --amend --no-edit");
    assert_lacks(&said, "N SubClassOf");
    assert_has(&said, "accept -m \"REASON\" --amend -a");
    repo.follow(&said);
    repo.sh("git commit -qa --amend --no-edit && git owl check HEAD^...HEAD").ok();
    repo.is_blocked("git rm -rq .git-owl/accepted && git commit -q --amend --no-edit");
}

#[test]
fn without_gits_command_line_an_amendment_is_told_by_its_author_date() {
    let repo = Sandbox::gated(&[]);
    repo.stage(&["N<A"]).sh("git commit -qm edit --date '@1000000000 +0000'").ok();
    let check =
        |date| format!("GIT_INDEX_FILE=.git/index GIT_AUTHOR_DATE='@{date} +0000' git owl check");
    repo.stage(&["N<B"]).sh(&check(1_000_000_000)).ok();
    repo.is_blocked(&check(1_000_000_001));
}

#[test]
fn what_is_written_can_be_added_under_safecrlf() {
    let repo = Sandbox::repository();
    let crlf = |axioms| text(axioms).replace('\n', "\r\n");
    repo.sh("git config core.autocrlf true && git config core.safecrlf true").ok();
    repo.put(FILE, &crlf(&["A<B"])).sh("git owl init && git add -A").ok();
    repo.passes();
    repo.write(FILE, crlf(&[]));
    repo.follow(&repo.is_blocked("git commit -qam edit"));
    repo.sh("git add --renormalize . && git commit -qm edit").ok();
    assert_eq!(repo.sh("git status -s").ok(), "");
}
