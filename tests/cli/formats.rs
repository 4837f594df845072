//! JSON in a repository, and files as other systems save them.

use crate::common::*;

const CONTEXT: &str = r#"{"@context": {"t": "http://example.org/t#", "Kind": "http://www.w3.org/2002/07/owl#Class",
    "under": {"@id": "http://www.w3.org/2000/01/rdf-schema#subClassOf", "@type": "@id"}}}"#;

fn vocabulary(context: &str, parent: &str) -> String {
    format!(
        r#"{{"@context": "{context}", "@graph": [{{"@id": "t:A", "@type": "Kind", "under": "t:{parent}"}},
            {{"@id": "t:B", "@type": "Kind"}}, {{"@id": "t:C", "@type": "Kind"}}]}}"#
    )
}

#[test]
fn a_context_is_found_by_path_by_catalog_or_among_the_tracked_files() {
    for (name, file) in [
        ("../ld/terms.jsonld", "ld/terms.jsonld"),
        ("http://example.org/mapped", "vendor/copy.json"),
        ("http://example.org/v2/context", "site/v2/context.jsonld"),
    ] {
        let repo = Sandbox::repository();
        repo.write("catalog-v001.xml", catalog(&[("mapped", "vendor/copy.json")]));
        repo.write("site/v1/context.jsonld", r#"{"@context": {}}"#);
        repo.write(file, CONTEXT);
        repo.write("src/v.jsonld", vocabulary(name, "B"));
        repo.commit("first");
        repo.write("src/v.jsonld", vocabulary(name, "C"));
        assert_eq!(
            edits(&repo.diff(&[])),
            ["src/v.jsonld +SubClassOf(A C)", "src/v.jsonld -SubClassOf(A B)"]
        );
    }
}

#[test]
fn a_context_that_is_absent_or_in_doubt_is_named() {
    let repo = Sandbox::repository();
    repo.write("v.jsonld", vocabulary("http://example.org/context", "B"));
    repo.commit("first");
    let diff = || repo.owl(&["diff", "--no-index", "/dev/null", "v.jsonld"]).error();
    assert_has(&diff(), "v.jsonld: line 1, column 14: the context <http://example.org/context>");
    repo.write("context.json", CONTEXT);
    repo.write("context.jsonld", r#"{"@context": {}}"#);
    assert_has(&diff(), "could be context.json or context.jsonld");
}

#[test]
fn the_gate_sees_an_edit_to_a_context_alone() {
    for config in ["", "ontologies:\n  - path: v.jsonld\n"] {
        let repo = Sandbox::repository();
        repo.write(".git-owl.yml", format!("version: 1\n{config}"));
        repo.write("c.json", CONTEXT);
        repo.write("v.jsonld", vocabulary("c.json", "B"));
        repo.commit("first");
        repo.write("c.json", CONTEXT.replace("subClassOf", "seeAlso"));
        repo.git(&["add", "-A"]).ok();
        repo.owl(&["check", "--staged"]).exits(1);
        // Now the file no longer looks like an ontology.
        repo.write("c.json", r#"{"@context": {}}"#);
        repo.git(&["add", "-A"]).ok();
        assert_has(&repo.owl(&["check", "--staged"]).stdout, "t:A was deleted");
    }
}

#[test]
fn init_claims_only_json_that_is_an_ontology_and_the_driver_leaves_the_rest_to_git() {
    let repo = Sandbox::repository();
    let pantry = include_str!("../fixtures/syntax/pantry.json");
    repo.write("pantry.json", pantry);
    repo.write("package.json", "{\"name\": \"a\"}\n");
    repo.write("codemeta.json", "{\"@context\": \"http://example.org/c\", \"name\": \"a\"}\n");
    assert_has(&repo.owl(&["init"]).ok(), "which watches pantry.json.");
    let attributes = repo.read(".gitattributes");
    assert!(attributes.contains("/pantry.json ") && attributes.matches("json").count() == 1);

    repo.write(".gitattributes", "*.json diff=owl\n");
    repo.commit("first");
    repo.write("pantry.json", pantry.replace("\"flour\"", "\"meal\""));
    assert_has(&repo.git(&["diff"]).ok(), "pantry.json: meaning unchanged");
    for file in ["package.json", "codemeta.json"] {
        repo.write(file, repo.read(file).replace("\"a\"", "\"b\""));
        let plain = repo.git(&["diff", "--no-ext-diff", "--no-textconv", file]).ok();
        assert_eq!(repo.git(&["diff", "--no-ext-diff", file]).ok(), plain);
        let without_index = plain.lines().filter(|line| !line.starts_with("index "));
        assert!(repo.git(&["diff", file]).ok().lines().eq(without_index));
    }
}

#[test]
fn a_config_and_a_term_file_may_be_loosely_written() {
    let repo = Sandbox::repository();
    repo.write(
        ".git-owl.yml",
        b"# caf\xe9\r\nversion: \"1\"\r\ngate:\r\n  gained: WARN # \x93mild\x94\r\n  side-effect: Allow\r\n\
          ontologies:\r\n- path: a.ofn\r\n  signature:\r\n    term_files: [terms.txt]\r\n",
    );
    repo.write(
        "terms.txt",
        [b"# caf\xe9\n", format!("{BASE}A\n{BASE}B").as_bytes(), b" ! \xe9"].concat(),
    );
    repo.write("a.ofn", ontology("Declaration(Class(:A)) Declaration(Class(:B))"));
    repo.commit("first");
    repo.write(
        "a.ofn",
        ontology("Declaration(Class(:A)) Declaration(Class(:B)) SubClassOf(:A :B)"),
    );
    repo.git(&["add", "-A"]).ok();
    let run = repo.owl(&["check", "--staged"]).exits(0);
    assert_has(&(run.stdout + &run.stderr), "gained");

    repo.write("terms.txt", b"caf\xe9\n");
    assert_has(
        &repo.owl(&["diff", "HEAD"]).error(),
        "line 1, column 4: the file is not valid UTF-8",
    );
}

#[test]
fn a_syntax_error_shows_its_line_and_a_caret_at_the_gate_too() {
    let repo = Sandbox::repository();
    repo.commit("first");
    repo.write("a.ttl", "<e:A> a owl:Class\n<e:B> a owl:Class .\n");
    repo.git(&["add", "-A"]).ok();
    let check = repo.owl(&["check", "--staged"]).exits(1);
    let diff = repo.owl(&["diff", "HEAD"]).error();
    for (shown, indent) in [(diff, "  "), (check.stdout + &check.stderr, "    ")] {
        assert_has(&shown, "line 2, column 1: expected `,`, `;` or `.`, found `<e:B>`\n");
        assert_has(&shown, &format!("\n{indent}2 | <e:B> a owl:Class .\n{indent}  | ^\n"));
    }
}
