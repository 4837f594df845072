//! `init` and `uninstall`, the manual and the completions.

use crate::common::{Run, Sandbox, assert_has, assert_lacks, catalog, named, ontology};

fn listed(repo: &Sandbox) -> Vec<String> {
    let config = repo.read(".git-owl.yml");
    config.lines().filter_map(|line| line.strip_prefix("  - path: ")).map(String::from).collect()
}

#[test]
fn it_lists_the_files_that_are_edited() {
    let repo = Sandbox::repository();
    repo.write("catalog-v001.xml", catalog(&[("part", "imports/part.owl")]));
    repo.write("my heart.OWL", named("heart", &["part"], ""));
    repo.write("imports/part.owl", named("part", &[], ""));
    repo.write("build/merged.owl", ontology(""));
    repo.write(".gitignore", "build\n");
    repo.owl(&["init"]).ok();
    assert_eq!(listed(&repo), ["my heart.OWL"]);
    assert_has(&repo.git(&["check-attr", "diff", "my heart.OWL"]).ok(), "diff: owl");

    repo.owl(&["uninstall"]).ok();
    repo.write("src/heart-edit.obo", "format-version: 1.2\n");
    repo.owl(&["init"]).ok();
    assert_eq!(listed(&repo), ["src/heart-edit.obo"]);
}

#[test]
fn it_can_be_repeated_and_undone() {
    let repo = Sandbox::repository();
    repo.write("a.owl", ontology(""));
    repo.write("release.owl", ontology(""));
    repo.write(".gitattributes", "* text=auto\n*.owl -diff\n");
    repo.git(&["config", "diff.owl.textconv", "cat"]).ok();
    repo.commit("base");
    let state = || {
        [repo.read(".git/config"), repo.read(".gitattributes"), repo.git(&["status", "-s"]).ok()]
    };
    let before = state();
    repo.owl(&["init", "a.owl"]).ok();
    let set_up = state();
    let attributes = repo.git(&["check-attr", "diff", "a.owl", "release.owl"]).ok();
    assert_eq!(attributes, "a.owl: diff: owl\nrelease.owl: diff: unset\n");
    assert_has(&repo.owl(&["init"]).ok(), "Already set up");
    assert_eq!(state(), set_up);
    for _ in 0..2 {
        repo.owl(&["uninstall"]).ok();
        assert_eq!(state(), before);
    }
}

#[test]
fn a_config_that_someone_wrote_is_kept() {
    let repo = Sandbox::repository();
    repo.write(".git-owl.yml", "version: 1 # ours\n");
    repo.owl(&["init"]).ok();
    repo.owl(&["uninstall"]).ok();
    assert_eq!(repo.read(".git-owl.yml"), "version: 1 # ours\n");
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link() {
    let repo = Sandbox::repository();
    repo.write("../profile", "mine\n");
    std::os::unix::fs::symlink("../profile", repo.path(".gitattributes")).unwrap();
    assert_has(&repo.owl(&["init"]).error(), "symbolic link");
    assert_eq!(repo.read("../profile"), "mine\n");
}

#[cfg(unix)]
#[test]
fn an_installed_program_gets_its_manual_beside_it() {
    let repo = Sandbox::repository();
    std::fs::create_dir(repo.path("../bin")).unwrap();
    // Copied by another process: a file that this one had open for writing might not start.
    Run::of(repo.command("cp").args([env!("CARGO_BIN_EXE_git-owl"), "../bin"])).ok();
    Run::of(repo.command(repo.path("../bin/git-owl").to_str().unwrap()).arg("init")).ok();
    let page = repo.read("../share/man/man1/git-owl.1");
    assert_eq!(page, repo.owl(&["man"]).ok());
    assert_has(&page, ".SS diff");
    assert_has(&page, r"\-\-no\-examples");
}

#[cfg(unix)]
#[test]
fn bash_completes_through_git() {
    let repo = Sandbox::new();
    repo.write("script", repo.owl(&["completions", "bash"]).ok());
    let ask =
        ". ./script; COMP_WORDS=(git owl diff --no-) COMP_CWORD=3; _git_owl; echo ${COMPREPLY[@]}";
    let offered = Run::of(repo.command("bash").args(["-c", ask])).ok();
    assert_has(&offered, "--no-examples");
    assert_lacks(&offered, "--cached");
}
