//! `git owl diff`: its options and exit codes.

use crate::common::{Run, Sandbox, assert_has, ontology};

fn pair(old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old.ofn", ontology(old));
    sandbox.write("new.ofn", ontology(new));
    sandbox
}

#[test]
fn the_exit_code_tells_the_verdict_only_on_request() {
    let sandbox = pair("SubClassOf(:A :B)", "SubClassOf(:B :A)");
    sandbox.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).exits(0);
    sandbox.owl(&["diff", "--exit-code", "--no-index", "old.ofn", "new.ofn"]).exits(1);
    sandbox.owl(&["diff", "--exit-code", "--no-index", "old.ofn", "old.ofn"]).exits(0);
}

#[test]
fn an_error_names_the_file() {
    let sandbox = pair("", "SubClassOf(:A");
    assert_has(
        &sandbox.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).error(),
        "new.ofn: line 4",
    );
    assert_has(
        &sandbox.owl(&["diff", "--no-index", "gone", "old.ofn"]).error(),
        "gone: no such file",
    );
}

#[test]
fn the_ontology_itself_can_be_given_a_label() {
    let sandbox = Sandbox::new();
    sandbox.write("old.ofn", "Ontology(<urn:o>)");
    sandbox.write("new.ofn", "Ontology(<urn:o> Annotation(rdfs:label \"Hearts\"))");
    let said = sandbox.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).ok();
    assert!(said.contains("Hearts"), "{said}");
}

/// Over a megabyte of OBO: a binary tree of terms, in which those that are `moved` lack their parent.
fn tree(header: &str, moved: impl Fn(usize) -> bool) -> String {
    let term = |at: usize| {
        let parent = if moved(at) { String::new() } else { format!("is_a: T:{}\n", at / 2) };
        format!("[Term]\nid: T:{at}\nname: term {at}\ncomment: {at} {:x<1000}\n{parent}\n", "")
    };
    format!(
        "format-version: 1.2\nontology: t\n{header}\n{}",
        String::from_iter((1..1100).map(term))
    )
}

#[test]
fn the_number_of_threads_changes_no_report() {
    let repo = Sandbox::repository();
    repo.write("t.obo", tree("", |at| at % 97 == 0));
    repo.commit("old");
    repo.write("t.obo", tree("", |at| at % 89 == 0));
    repo.commit("new");
    for format in ["text", "json", "html"] {
        let [one, others @ ..] = ["1", "2", "7"].map(|threads| {
            let mut git = repo.command("git");
            git.env("RAYON_NUM_THREADS", threads);
            Run::of(git.args(["owl", "diff", "--format", format, "HEAD^", "HEAD"])).ok()
        });
        assert_has(&one, "178");
        assert!(others.iter().all(|other| *other == one), "{format}");
    }
}

#[test]
fn an_import_that_repeats_an_unchanged_annotation_makes_no_edit() {
    let repo = Sandbox::repository();
    let header = "import: lib.obo\n";
    repo.write("t.obo", tree(header, |_| false));
    repo.write("lib.obo", "ontology: lib\n");
    repo.commit("old");
    repo.write("t.obo", tree(header, |at| at == 1000));
    repo.write("lib.obo", format!("ontology: lib\n[Term]\nid: T:5\ncomment: 5 {:x<1000}\n", ""));
    let report = repo.diff(&["--", "t.obo"]);
    assert_eq!(report["ontologies"][0]["missing_imports"], serde_json::json!([]));
    assert_eq!(report["ontologies"][0]["edits"].as_array().unwrap().len(), 1, "{report}");
}
