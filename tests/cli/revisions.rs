//! Revisions and paths mean what they mean to `git diff`.

use serde_json::Value;

use crate::common::{Run, Sandbox, assert_has, catalog, edits, named, ontology};

fn put(repo: &Sandbox, parent: &str) {
    repo.write("src/a.ofn", ontology(&format!("SubClassOf(:A :{parent})")));
}

fn change(from: &str, to: &str) -> [String; 2] {
    [format!("src/a.ofn +SubClassOf(A {to})"), format!("src/a.ofn -SubClassOf(A {from})")]
}

fn paths(report: &Value) -> Vec<&str> {
    report["ontologies"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["path"].as_str().unwrap())
        .collect()
}

#[test]
fn each_form_names_the_two_sides_that_git_would() {
    let repo = Sandbox::repository();
    put(&repo, "Base");
    repo.commit("base");
    repo.git(&["checkout", "-qb", "side"]).ok();
    put(&repo, "Side");
    repo.commit("side");
    repo.git(&["tag", "-am", "tag", "v1"]).ok();
    repo.git(&["checkout", "-q", "main"]).ok();
    put(&repo, "Head");
    repo.commit("head");
    put(&repo, "Staged");
    repo.git(&["add", "."]).ok();
    put(&repo, "Work");
    for (args, from, to) in [
        ("", "Staged", "Work"),
        ("--cached", "Head", "Staged"),
        ("--staged side", "Side", "Staged"),
        ("HEAD", "Head", "Work"),
        ("--color HEAD~ v1", "Base", "Side"),
        ("main..side", "Head", "Side"),
        ("side..", "Side", "Head"),
        ("main...side", "Base", "Side"),
        ("side...", "Base", "Head"),
        ("side^!", "Base", "Side"),
        (":/base HEAD^{tree}", "Base", "Head"),
        ("side:src/a.ofn :src/a.ofn", "Side", "Staged"),
        ("HEAD src/a.ofn", "Head", "Work"),
        ("HEAD -- src", "Head", "Work"),
        ("-- *.ofn", "Staged", "Work"),
    ] {
        let words: Vec<&str> = args.split_whitespace().collect();
        assert_eq!(edits(&repo.diff(&words)), change(from, to), "for `{args}`");
    }
    let mut below = repo.command("git");
    below.current_dir(repo.path("src")).args(["owl", "diff", "--format=json", "--", "a.ofn"]);
    assert_eq!(edits(&Run::of(&mut below).json()), change("Staged", "Work"));
    assert_has(&repo.owl(&["diff", "nowhere"]).error(), "unknown revision 'nowhere'");
    assert_has(&repo.owl(&["diff", "--", "b.ofn"]).error(), "'b.ofn' is in neither");
}

#[test]
fn files_are_added_renamed_and_deleted() {
    let repo = Sandbox::repository();
    let axioms = "SubClassOf(:A :B)\nSubClassOf(:B :C)\nSubClassOf(:C :D)";
    repo.write("a.ofn", ontology(axioms));
    repo.git(&["add", "."]).ok();
    assert_eq!(edits(&repo.diff(&["--cached"])).len(), 3, "before the first commit");
    repo.commit("add");
    repo.git(&["mv", "a.ofn", "cœur é.OWL"]).ok();
    repo.write("cœur é.OWL", ontology(&format!("{axioms}\nSubClassOf(:D :E)")));
    let renamed = ["cœur é.OWL +SubClassOf(D E)"];
    assert_eq!(edits(&repo.diff(&["HEAD"])), renamed);
    repo.commit("rename");
    for path in [".", "a.ofn", "cœur é.OWL"] {
        assert_eq!(edits(&repo.diff(&["HEAD^!", "--", path])), renamed);
    }
    repo.git(&["rm", "-q", "cœur é.OWL"]).ok();
    assert_eq!(edits(&repo.diff(&["--cached"])).len(), 4);
}

#[test]
fn without_a_path_the_config_decides_or_else_what_changed() {
    let repo = Sandbox::repository();
    repo.write("catalog-v001.xml", catalog(&[("part", "part.txt")]));
    let write = |name: &str, imports: &[&str], parent: &str| {
        let file = if name == "part" { "part.txt".into() } else { format!("{name}.ofn") };
        repo.write(&file, named(name, imports, &format!("SubClassOf(:{name} :{parent})")));
    };
    write("main", &["part"], "Old");
    write("part", &[], "Old");
    write("other", &[], "Old");
    repo.write("query.rq", "PREFIX a: <http://x/>\nSELECT * {}");
    repo.commit("base");
    assert!(paths(&repo.diff(&[])).is_empty());
    assert_eq!(paths(&repo.diff(&["--", "other.ofn"])), ["other.ofn"]);

    repo.write("query.rq", "PREFIX a: <http://y/>\nSELECT * {}");
    write("part", &[], "New");
    assert_eq!(paths(&repo.diff(&[])), ["part.txt"]);
    write("main", &["part"], "New");
    write("other", &[], "New");
    assert_eq!(paths(&repo.diff(&[])), ["main.ofn", "other.ofn"]);

    write("main", &["part"], "Old");
    repo.write(".git-owl.yml", "version: 1\nontologies:\n  - path: 'm*.ofn'\n  - path: typo.ofn\n");
    assert_eq!(paths(&repo.diff(&[])), ["main.ofn"]);
    assert_has(&repo.owl(&["diff"]).stderr, "'typo.ofn', which matches no file");
}

#[test]
fn an_error_names_the_revision() {
    let repo = Sandbox::repository();
    repo.write("a.ofn", ontology("SubClassOf(:A"));
    repo.commit("broken");
    repo.write("a.ofn", ontology(""));
    assert_has(&repo.owl(&["diff", "HEAD"]).error(), "a.ofn in HEAD: line 4, column 1");
    assert_has(&Sandbox::new().owl(&["diff"]).error(), "not a git repository");
}
