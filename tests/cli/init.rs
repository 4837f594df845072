//! `init` and `uninstall`, the manual and the completions.

#[cfg(unix)]
use crate::common::{Run, assert_lacks};
use crate::common::{Sandbox, assert_has, catalog, named, ontology};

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

/// An ontology at our address that describes some classes of its own namespace.
fn module(name: &str, imports: &[&str], classes: &str) -> String {
    let import = |name: &&str| format!("Import(<http://ours.org/{name}>)");
    let class = |class| format!("SubClassOf(<http://ours.org/{name}#{class}> <http://up.org/Top>)");
    let [imports, classes]: [String; 2] =
        [imports.iter().map(import).collect(), classes.chars().map(class).collect()];
    format!("Ontology(<http://ours.org/{name}> {imports} {classes})")
}

#[test]
fn it_passes_over_stubs_tests_and_copies_and_says_so() {
    let repo = Sandbox::repository();
    repo.write("ci/x-edit.owl", ontology("Declaration(Class(:Root))"));
    repo.write("src/all.ofn", module("all", &["one", "two", "up"], ""));
    repo.write("src/one.ofn", module("one", &[], "ABC"));
    repo.write("src/two.ofn", module("two", &["one"], "DEF"));
    repo.write("src/extra.ofn", module("extra", &["one"], "G"));
    let borrowed =
        "Ontology(<http://ours.org/up> SubClassOf(<http://up.org/Top> <http://up.org/All>))";
    repo.write("src/up.ofn", borrowed);
    repo.write("merged.ofn", module("merged", &[], "ABCDEF"));
    repo.write("tests/case.ofn", module("case", &["all"], "XYZ"));
    let said = repo.owl(&["init"]).ok();
    assert_eq!(listed(&repo), ["src/all.ofn", "src/extra.ofn"]);
    assert_has(&repo.read(".git-owl.yml"), "own: [\"http://ours.org/\"]");
    repo.commit("first");
    for said in [said, repo.owl(&["doctor"]).ok()] {
        assert_has(&said, "1 release copy: merged.ofn");
        assert_has(&said, "few or no terms: ci/x-edit.owl");
        assert_has(&said, "1 test file: tests/case.ofn");
    }
    repo.write("src/late.ofn", module("late", &["one"], "H"));
    assert_has(&repo.owl(&["doctor"]).ok(), "terms that no watched file has: src/late.ofn");
}

#[test]
fn an_obo_project_owns_its_id_space_alone() {
    let repo = Sandbox::repository();
    let term = |id: &str| format!("\n[Term]\nid: {id}\nname: {id}\n");
    let terms: String = ["HEART:1", "UBERON:1", "UBERON:2"].map(term).concat();
    repo.write("src/heart-edit.obo", format!("format-version: 1.2\nontology: heart\n{terms}"));
    repo.owl(&["init"]).ok();
    assert_has(&repo.read(".git-owl.yml"), "    own: [HEART]\n");
    assert_has(&repo.owl(&["uninstall"]).ok(), "Removed .git-owl.yml");
}
