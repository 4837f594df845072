//! Plain git commands after `init`.

use std::process::Stdio;

use crate::common::{Run, Sandbox, assert_has, assert_lacks, catalog, named, ontology};

const DECLARED: &str = "Declaration(Class(:Valve)) Declaration(Class(:Organ))";

fn set_up(path: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write(path, ontology(&format!("{DECLARED}\nSubClassOf(:Valve :Organ)")));
    repo.owl(&["init"]).ok();
    repo.commit("base");
    repo.write(path, ontology(DECLARED));
    repo
}

#[test]
fn git_diff_shows_the_report_whatever_the_path() {
    for path in ["a.owl", "-a.owl", "src/cœur é.ofn"] {
        let said = set_up(path).git(&["diff"]).ok();
        assert_has(&said, &format!("{path}: meaning changed"));
        assert_lacks(&said, "\x1b");
    }
}

#[test]
fn added_renamed_and_deleted_files_reach_the_driver() {
    let repo = set_up("a.owl");
    repo.git(&["mv", "a.owl", "b.owl"]).ok();
    assert_has(&repo.git(&["diff", "HEAD"]).ok(), "b.owl: meaning changed");
    let said = repo.git(&["diff", "--no-renames", "HEAD"]).ok();
    for part in ["a.owl", "b.owl", "Valve"] {
        assert_has(&said, part);
    }
    assert_lacks(&said, "shown as text");
    repo.write("../old.owl", repo.git(&["show", "HEAD:a.owl"]).ok());
    assert_has(&repo.git(&["diff", "--no-index", "../old.owl", "b.owl"]).stdout, "meaning changed");
}

#[test]
fn a_broken_file_is_shown_as_text_and_the_diff_goes_on() {
    let repo = set_up("a.owl");
    repo.write("z.txt", "one\n");
    repo.git(&["add", "z.txt"]).ok();
    repo.write("a.owl", ontology("SubClassOf(:Valve \x1b[31m"));
    let said = repo.git(&["diff", "HEAD"]).ok();
    for part in [
        "The new version cannot be read: a.owl: line 3",
        "+++ b/a.owl\n@@",
        "\n-SubClassOf(:Valve :Organ)",
        "+one",
    ] {
        assert_has(&said, part);
    }
    assert_lacks(&said, "\x1b");
    assert_eq!(repo.owl(&["driver", "--", "a.owl"]).ok(), "* Unmerged path a.owl\n");
}

#[test]
fn a_broken_config_does_not_stop_it() {
    let repo = set_up("a.owl");
    repo.write(".git-owl.yml", "version: 1\nontologys: []\n");
    let said = repo.git(&["diff", "a.owl"]).ok();
    assert_has(&said, "meaning changed");
    assert_has(&said, "unknown key `ontologys`");
}

#[test]
fn it_says_where_its_imports_come_from() {
    let repo = set_up("a.owl");
    assert_lacks(&repo.git(&["diff"]).ok(), "working tree's");
    repo.write("a.owl", named("a", &["lib"], ""));
    repo.write("catalog-v001.xml", catalog(&[("lib", "lib.owl")]));
    repo.write("lib.owl", named("lib", &[], ""));
    assert_has(&repo.git(&["diff"]).ok(), "Imports are the working tree's");
}

#[test]
fn colour_follows_the_pager_the_config_and_no_color() {
    let repo = set_up("a.owl");
    let is_coloured = |variables: &[&str], setting: &str| {
        let mut git = repo.command("git");
        git.envs(variables.iter().map(|name| (name, "true"))).args(["-c", setting, "diff"]);
        Run::of(&mut git).ok().contains('\x1b')
    };
    assert!(is_coloured(&["GIT_PAGER_IN_USE"], "color.ui=auto"));
    assert!(is_coloured(&[], "color.diff=always"));
    assert!(!is_coloured(&["GIT_PAGER_IN_USE"], "color.ui=false"));
    assert!(!is_coloured(&["GIT_PAGER_IN_USE", "NO_COLOR"], "color.ui=auto"));
}

#[test]
fn a_reader_that_leaves_is_no_error() {
    let repo = set_up("a.owl");
    let added = ["a.owl", "/dev/null", ".", ".", "a.owl", "0", "100644"];
    for args in [&["diff"][..], &["textconv", "a.owl"], &[&["driver"], &added[..]].concat()] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(repo.command("git-owl").args(args).stdout(Stdio::from(writer)));
        assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    }
}

#[test]
fn git_log_shows_edits_but_not_a_resave() {
    let repo = set_up("a.owl");
    repo.commit("remove the parent");
    let removed = |said: &str| {
        said.lines().filter(|line| line.starts_with('-') && !line.starts_with("---")).count()
    };
    let said = repo.git(&["log", "-p", "-1"]).ok();
    assert_eq!(removed(&said), 1, "{said}");
    repo.write("a.owl", ontology("Declaration(Class(:Organ))\r\n\r\nDeclaration(Class(:Valve))"));
    repo.commit("save again");
    assert_lacks(&repo.git(&["show"]).ok(), "@@");
    repo.write("a.owl", "Ontology(oops\n");
    repo.commit("break it");
    assert_has(&repo.git(&["show"]).ok(), "+Ontology(oops");
}
