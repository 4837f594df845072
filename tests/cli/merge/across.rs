//! Clashes and moves that no one file shows.

use super::{commit, git, set_up, stanza};
use crate::common::{Sandbox, assert_has, assert_lacks};

const ONE: &str = "import: b.obo\n\n[Term]\nid: H:1\nname: one\n";
const KAY: &str = "[Term]\nid: K:1\nname: kay\n";
const THREE: &str = "\n[Term]\nid: H:3\nname: three\n";
const WRONG: &str = "synonym: \"wrong\" EXACT []\n";

/// On `main`, beside a branch `side`. Each version gives `a.obo` and `b.obo`.
fn forked([base, ours, theirs]: [[&str; 2]; 3]) -> Sandbox {
    fn files([a, b]: [&str; 2]) -> [(&'static str, &str); 2] {
        [("a.obo", a), ("b.obo", b)]
    }
    let repo = set_up(&files(base));
    git(&repo, "checkout -qb side").ok();
    commit(&repo, &files(theirs));
    git(&repo, "checkout -q main").ok();
    commit(&repo, &files(ours));
    repo
}

fn clash_in_two_modules() -> Sandbox {
    let [valve, septum] =
        [KAY.to_owned() + &stanza(4, "valve"), ONE.to_owned() + &stanza(4, "septum")];
    forked([[ONE, KAY], [ONE, &valve], [&septum, KAY]])
}

#[test]
fn a_clash_between_modules_stops_a_rebase_and_is_found_after_one() {
    let repo = clash_in_two_modules();
    git(&repo, "checkout -q side").ok();
    let said = git(&repo, "rebase main").stderr;
    assert_has(&said, "H:4 is \"valve\" in ours, and \"septum\" in theirs");
    git(&repo, "config branch.side.remote .").ok();
    git(&repo, "config branch.side.merge refs/heads/main").ok();
    assert_has(&git(&repo, "pull --rebase").stderr, "The rebase has not begun");
    git(&repo, "rebase --no-verify main").ok();
    let said = git(&repo, "owl check main...side").exits(1).stdout;
    assert_has(&said, "H:4 is \"valve\" in b.obo, and also \"septum\" in a.obo");
}

#[test]
fn a_clash_between_modules_stops_a_squash_and_renumber_mends_it() {
    let repo = clash_in_two_modules();
    git(&repo, "merge --squash side").ok();
    assert_has(&git(&repo, "commit").exits(1).stderr, "git owl renumber OLD NEW --theirs");
    git(&repo, "owl renumber H:4 H:5 --theirs").ok();
    git(&repo, "commit").ok();
    assert_has(&repo.read("a.obo"), "id: H:5\nname: septum");
    assert_has(&repo.read("b.obo"), "id: H:4\nname: valve");
}

#[test]
fn a_clash_is_found_between_ontologies_that_do_not_import_each_other() {
    let one = stanza(1, "one");
    let [valve, septum] =
        [KAY.to_owned() + &stanza(4, "valve"), one.clone() + &stanza(4, "septum")];
    let repo = forked([[&one, KAY], [&one, &valve], [&septum, KAY]]);
    assert_has(&git(&repo, "owl check main...side").exits(1).stdout, "id-clash");
    assert_has(&git(&repo, "merge side").exits(1).stderr, "id-clash");
}

#[test]
fn a_clash_between_two_branches_stops_an_octopus() {
    let last = [ONE, THREE, &stanza(4, "valve")].concat();
    let middle = [ONE, &stanza(4, "septum"), THREE].concat();
    let repo = forked([[&[ONE, THREE].concat(), KAY], [&last, KAY], [&middle, KAY]]);
    git(&repo, "checkout -qb third main^").ok();
    commit(&repo, &[("README", "x")]);
    assert_has(&git(&repo, "merge main side").exits(1).stderr, "id-clash");
    assert_has(&git(&repo, "owl renumber H:4 H:5 --theirs").error(), "merge them one by one");
}

#[test]
fn a_term_without_a_label_clashes_unless_another_file_had_it() {
    let about = |id: &str, line: &str| format!("{ONE}\n[Term]\nid: {id}\n{line}\n");
    let sides = |id| [about(id, "is_a: H:1"), about(id, "def: \"A wall.\" []")];
    let [ours, theirs] = sides("H:4");
    let repo = forked([[ONE, KAY], [&ours, KAY], [&theirs, KAY]]);
    assert_has(&git(&repo, "merge side").exits(1).stderr, "H:4 is a term without a label");
    let [ours, theirs] = sides("K:1");
    git(&forked([[ONE, KAY], [&ours, KAY], [&theirs, KAY]]), "merge side").ok();
}

#[test]
fn a_removal_is_not_undone_by_a_move_whatever_the_means() {
    let (base, kept) = ([ONE, THREE, WRONG].concat(), [ONE, THREE].concat());
    let repo = forked([[&base, KAY], [&kept, KAY], [ONE, &[KAY, THREE, WRONG].concat()]]);
    for (start, command) in
        [("main", "merge side"), ("main", "cherry-pick side"), ("side", "rebase main")]
    {
        git(&repo, &format!("checkout -q {start}")).ok();
        let said = git(&repo, command).exits(1).stderr;
        assert_has(&said, "Moved and edited: three (H:3) is now in b.obo in theirs");
        assert_has(&repo.read("a.obo"), "<<<<<<< ");
        git(&repo, &format!("{} --abort", command.split(' ').next().unwrap())).ok();
    }
    // A term that is really deleted takes the removal with it.
    let deleted =
        forked([[&base, KAY], [&kept, KAY], [ONE, &(KAY.to_owned() + &stanza(5, "new"))]]);
    git(&deleted, "cherry-pick side").ok();
}

#[test]
fn a_deletion_is_not_undone_by_a_move_that_leaves_the_same_file() {
    let repo = forked([[&[ONE, THREE].concat(), KAY], [ONE, KAY], [ONE, &[KAY, THREE].concat()]]);
    assert_has(&git(&repo, "rebase main side").stderr, "your branch moved to b.obo");
    assert_has(&git(&repo, "merge side").exits(1).stderr, "the branch moved to b.obo");
    git(&repo, "owl accept -m kept").ok();
    git(&repo, "merge --continue").ok();
}

#[test]
fn edits_follow_a_renumbered_term_by_the_command_in_the_message() {
    let base = [ONE, THREE, WRONG].concat();
    let ours = [ONE, THREE, "comment: new\n"].concat();
    let release = [KAY, "is_a: H:3\n"].concat();
    let repo =
        forked([[&base, &release], [&ours, &release], [&base.replace("H:3", "H:30"), &release]]);
    assert_has(&git(&repo, "merge side").exits(1).stderr, "git owl renumber H:3 H:30 --ours");
    git(&repo, "owl renumber H:3 H:30 --ours").ok();
    assert_eq!(repo.read("a.obo"), ours.replace("H:3", "H:30"));
    assert_eq!(repo.read("b.obo"), release, "neither side changed it");
}

#[test]
fn a_new_use_of_an_id_that_was_given_up_is_found_in_another_file() {
    let (base, used) = ([ONE, THREE].concat(), [KAY, &stanza(7, "seven"), "is_a: H:3\n"].concat());
    let repo = forked([[&base, KAY], [&base, &used], [&base.replace("H:3", "H:30"), KAY]]);
    assert_has(&git(&repo, "merge side").exits(1).stderr, "the branch changed H:3 to H:30");
}

#[test]
fn clashes_in_two_files_get_two_ids_and_a_file_that_uses_both_follows() {
    let user = |id: &str| format!("\n[Term]\nid: {id}\nis_a: H:4\nis_a: H:5\n");
    let side = |a, b| [ONE.to_owned() + &stanza(4, a), KAY.to_owned() + &stanza(5, b)];
    let ([a, b], [c, d]) = (side("valve", "cusp"), side("septum", "wall"));
    let repo = forked([[ONE, KAY], [&a, &b], [&c, &d]]);
    for (branch, id) in [("side", "U:2"), ("main", "U:1")] {
        git(&repo, &format!("checkout -q {branch}")).ok();
        commit(&repo, &[("c.obo", &user(id))]);
    }
    let said = git(&repo, "merge side").exits(1).stderr;
    for command in said.lines().filter_map(|line| line.strip_prefix("    git ")) {
        git(&repo, command).ok();
    }
    let [four, five] =
        if repo.read("a.obo").contains("H:6") { ["H:6", "H:7"] } else { ["H:7", "H:6"] };
    assert_has(&repo.read("b.obo"), five);
    let theirs = user("U:2").replace("H:4", four).replace("H:5", five);
    assert_eq!(repo.read("c.obo"), user("U:1") + &theirs);
    assert_lacks(&git(&repo, "status -s").ok(), "UU");
}
