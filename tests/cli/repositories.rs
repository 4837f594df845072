//! Repositories that libgit2 cannot read by itself.

#[cfg(unix)]
use crate::common::Run;
use crate::common::{Sandbox, assert_has, catalog, edits, named, ontology};

const ADDED: [&str; 1] = ["src/a.ofn +SubClassOf(B C)"];

fn version(more: &str) -> String {
    ontology(&format!("SubClassOf(:A :B)\n{more}"))
}

/// Commits two versions, and checks the second at each stage on its way.
fn edit_and_commit(repo: &Sandbox) {
    repo.write("src/a.ofn", version(""));
    repo.commit("one");
    repo.write("src/a.ofn", version("SubClassOf(:B :C)"));
    assert_eq!(edits(&repo.diff(&[])), ADDED);
    repo.git(&["add", "."]).ok();
    assert_eq!(edits(&repo.diff(&["--cached"])), ADDED);
    repo.commit("two");
    assert_eq!(edits(&repo.diff(&["HEAD~...HEAD"])), ADDED);
}

fn clone(options: &[&str]) -> (Sandbox, Sandbox) {
    let (origin, clone) = (Sandbox::repository(), Sandbox::new());
    edit_and_commit(&origin);
    origin.git(&["branch", "old", "HEAD~"]).ok();
    origin.git(&["config", "uploadpack.allowFilter", "true"]).ok();
    let url = format!("file://{}", origin.path("").display());
    clone.git(&[&["clone", "-q"], options, &[&url, "."]].concat()).ok();
    (origin, clone)
}

#[test]
fn other_formats_of_objects_and_references() {
    for option in ["--object-format=sha256", "--ref-format=reftable"] {
        let repo = Sandbox::new();
        // Git has had reftable only since 2.45.
        if repo.git(&["init", "-q", option]).code == 0 || option.contains("sha256") {
            edit_and_commit(&repo);
        }
    }
}

#[test]
fn a_split_index() {
    let repo = Sandbox::repository();
    repo.git(&["config", "core.splitIndex", "true"]).ok();
    edit_and_commit(&repo);
}

#[test]
fn a_sparse_checkout_still_has_its_imports() {
    let repo = Sandbox::repository();
    repo.write("src/a.ofn", named("a", &["lib"], ""));
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "../lib/lib.ofn")]));
    repo.write("lib/lib.ofn", named("lib", &[], "SubClassOf(:X :Y)"));
    repo.commit("one");
    repo.git(&["sparse-checkout", "set", "--sparse-index", "src"]).ok();
    assert!(!repo.path("lib").exists());
    repo.write("src/a.ofn", named("a", &["lib"], "SubClassOf(:B :C)"));
    assert_eq!(edits(&repo.diff(&["HEAD"])), ADDED);
    repo.git(&["add", "src"]).ok();
    assert_eq!(edits(&repo.diff(&["--cached"])), ADDED);
}

#[test]
fn partial_and_bare_clones() {
    for option in ["--filter=blob:none", "--filter=tree:0", "--bare"] {
        let (_origin, clone) = clone(&[option]);
        assert_eq!(edits(&clone.diff(&["HEAD^!"])), ADDED, "{option}");
    }
}

#[test]
fn a_shallow_clone_is_told_what_to_fetch() {
    let (_origin, clone) = clone(&["--depth=1", "--no-single-branch"]);
    for range in ["origin/old...HEAD", "HEAD^!"] {
        assert_has(&clone.owl(&["diff", range]).error(), "git fetch --unshallow");
    }
    clone.git(&["fetch", "-q", "--unshallow"]).ok();
    assert_eq!(edits(&clone.diff(&["origin/old...HEAD"])), ADDED);
}

#[test]
fn a_linked_worktree() {
    let (_origin, clone) = clone(&[]);
    clone.git(&["worktree", "add", "-q", "../linked", "origin/old"]).ok();
    clone.write("../linked/src/a.ofn", version("SubClassOf(:B :C)"));
    assert_eq!(
        edits(&clone.git(&["-C", "../linked", "owl", "diff", "--format=json"]).json()),
        ADDED
    );
}

#[test]
fn lfs_pointers_go_through_the_filter() {
    let repo = Sandbox::repository();
    // A filter that stores as Git LFS does, with git's own objects for the store.
    let clean = "echo version https://git-lfs.github.com/spec/v1; git hash-object -w --stdin";
    repo.git(&["config", "filter.lfs.clean", clean]).ok();
    repo.git(&["config", "filter.lfs.smudge", "git cat-file blob $(tail -n 1)"]).ok();
    repo.write(".gitattributes", "*.ofn filter=lfs\n");
    edit_and_commit(&repo);
    repo.git(&["config", "--remove-section", "filter.lfs"]).ok();
    assert_has(&repo.owl(&["diff", "HEAD^!"]).error(), "install Git LFS");
}

#[test]
fn a_working_tree_encoding_is_undone() {
    let repo = Sandbox::repository();
    repo.write(".gitattributes", "*.ofn working-tree-encoding=ISO-8859-1\n");
    let latin = |text: String| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    repo.write("src/a.ofn", latin(version("SubClassOf(:Café :B)")));
    repo.commit("one");
    repo.write("src/a.ofn", latin(version("SubClassOf(:Café :B) SubClassOf(:B :C)")));
    assert_eq!(edits(&repo.diff(&[])), ADDED);
}

#[cfg(unix)]
#[test]
fn another_owner_is_told_the_setting() {
    use std::os::unix::fs::chown;
    let repo = Sandbox::repository();
    edit_and_commit(&repo);
    // Only root can give a folder away; for others, git has a switch that pretends to.
    let given_away = chown(repo.path(""), Some(12345), None).is_ok();
    let diff = |options: &[&str]| {
        let mut git = repo.command("git");
        git.env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1").args(options);
        Run::of(git.args(["owl", "diff", "--format=json", "HEAD^!"]))
    };
    if given_away {
        assert_has(&diff(&[]).error(), "safe.directory");
    }
    assert_eq!(edits(&diff(&["-c", "safe.directory=*"]).json()), ADDED);
}

#[test]
fn a_blob_is_read_through_its_filter_unless_it_is_from_before_that() {
    let repo = Sandbox::repository();
    repo.write("src/a.ofn", version("SubClassOf(:B :C)"));
    repo.commit("plain");
    for key in ["filter.secret.clean", "filter.secret.smudge"] {
        repo.git(&["config", key, "tr a-zA-Z n-za-mN-ZA-M"]).ok();
    }
    repo.write(".gitattributes", "*.ofn filter=secret\n");
    edit_and_commit(&repo);
    assert_has(&repo.git(&["cat-file", "blob", "HEAD:src/a.ofn"]).ok(), "FhoPynffBs");
    assert_eq!(edits(&repo.diff(&["HEAD~2", "HEAD"])), [""; 0]);
}

#[test]
fn a_replaced_commit_has_the_parents_that_git_gives_it() {
    let repo = Sandbox::repository();
    edit_and_commit(&repo);
    repo.write("README", "");
    repo.commit("three");
    repo.git(&["replace", "--graft", "HEAD", "HEAD~2"]).ok();
    assert_eq!(edits(&repo.diff(&["HEAD~", "HEAD"])), ADDED);
}

#[test]
fn with_a_separate_git_folder_an_acceptance_is_written_in_the_working_tree() {
    let repo = Sandbox::new();
    repo.git(&["init", "-q", "--separate-git-dir", "../apart.git"]).ok();
    edit_and_commit(&repo);
    repo.write("src/a.ofn", ontology("SubClassOf(:B :A) SubClassOf(:B :C)"));
    repo.git(&["add", "."]).ok();
    repo.owl(&["accept", "-m", "Turned round"]).ok();
    assert!(repo.path(".git-owl/accepted").is_dir() && !repo.path("../.git-owl").exists());
}

#[test]
fn a_file_that_is_only_meant_to_be_added_is_not_staged_in_a_split_index() {
    let repo = Sandbox::repository();
    repo.git(&["config", "core.splitIndex", "true"]).ok();
    edit_and_commit(&repo);
    repo.write(".git-owl.yml", "version: 1\n");
    repo.git(&["add", "-N", "."]).ok();
    repo.owl(&["check"]).ok();
    // One that is staged and empty is.
    repo.write(".git-owl.yml", "");
    repo.git(&["add", "."]).ok();
    assert_has(&repo.owl(&["check"]).error(), "version");
}
