//! `changelog`, `--with`, and what `diff` says of terms that users lose.

use serde_json::Value;

use crate::common::{BASE, Sandbox, assert_has, assert_lacks, named, ontology};

const NAMES: &str = "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) \
                     Declaration(ObjectProperty(:r)) AnnotationAssertion(rdfs:label :A \"a\")";
const OBSOLETE: &str = "AnnotationAssertion(owl:deprecated :D \"true\"^^xsd:boolean)";

fn pair(old: &str, new: &str) -> Sandbox {
    let folder = Sandbox::new();
    folder.write("old.ofn", ontology(&format!("{NAMES} {old}")));
    folder.write("new.ofn", ontology(&format!("{NAMES} {new}")));
    folder
}

impl Sandbox {
    fn notes(&self, format: &str) -> String {
        self.owl(&["changelog", "--format", format, "--no-index", "old.ofn", "new.ofn"]).ok()
    }
}

#[test]
fn the_level_is_the_gravest_of_what_happened() {
    let leaf = "Declaration(Class(:D)) SubClassOf(:D :A)";
    for (old, new, level, reason) in [
        ("", "", "none", None),
        ("", "AnnotationAssertion(rdfs:label :B \"b\")", "patch", Some("annotated")),
        (
            "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:A :C)",
            "SubClassOf(:A :B) SubClassOf(:B :C)",
            "patch",
            Some("rewritten"),
        ),
        ("", leaf, "minor", Some("added")),
        ("", "SubClassOf(:A :B)", "minor", Some("gained")),
        (leaf, &format!("Declaration(Class(:D)) {OBSOLETE}"), "minor", Some("obsoleted")),
        ("", "Declaration(ObjectProperty(:s)) ObjectPropertyRange(:s :A)", "minor", Some("added")),
        (
            "DisjointClasses(:A :B)",
            "Declaration(Class(:D)) DisjointClasses(:A :B :D)",
            "minor",
            Some("added"),
        ),
        ("SubClassOf(:A :B)", "", "major", Some("lost")),
        (leaf, "", "major", Some("deleted")),
        ("Declaration(Class(:D)) SubClassOf(:A :D)", "", "major", Some("deleted")),
        (leaf, &leaf.replace(":D", ":E"), "major", Some("new-iri")),
        ("", "DisjointClasses(:A :B)", "major", Some("constrained")),
        ("", "ObjectPropertyRange(:r :A)", "major", Some("constrained")),
        ("", "SubClassOf(:A ObjectMaxCardinality(1 :r))", "major", Some("constrained")),
        (
            "DisjointClasses(:B :C)",
            "DisjointClasses(:B :C) SubClassOf(:B :C)",
            "major",
            Some("unsatisfiable"),
        ),
    ] {
        let notes: Value = serde_json::from_str(&pair(old, new).notes("json")).unwrap();
        let found = (notes["level"].as_str().unwrap(), notes["reasons"][0]["reason"].as_str());
        assert_eq!(found, (level, reason), "from {old} to {new}");
        assert_eq!(notes["settled"], true, "from {old} to {new}");
    }
}

#[test]
fn a_step_that_is_larger_or_not_settled_is_refused() {
    let at_most = |folder: &Sandbox, level| {
        folder.owl(&["changelog", "--at-most", level, "--no-index", "old.ofn", "new.ofn"]).code
    };
    let minor = pair("", "SubClassOf(:A :B)");
    assert_eq!(["patch", "minor"].map(|level| at_most(&minor, level)), [1, 0]);
    let open = pair("", "Import(<http://example.org/absent>)");
    assert_eq!(["minor", "major"].map(|level| at_most(&open, level)), [1, 0]);
    assert_has(&open.notes("text"), "A larger step is not ruled out");
}

#[test]
fn each_format_lists_what_happened_to_the_terms() {
    let label = |text| format!("AnnotationAssertion(rdfs:label :B \"{text}\")");
    let old =
        format!("Declaration(Class(:D)) SubClassOf(:B :A) SubClassOf(:F :B) {}", label("old"));
    let new = format!(
        "Declaration(Class(:D)) {OBSOLETE} AnnotationAssertion(:IAO_0100001 :D :A) \
         SubClassOf(:B :C) SubClassOf(:F :B) {} Declaration(Class(:E)) SubClassOf(:E :A)",
        label("it's | @new\\\\")
    );
    let folder = pair(&old, &new);
    let markdown = folder.notes("markdown");
    for part in
        ["### New terms (1)", "### Obsoleted terms (1)", "### Moved terms (1)", "inference (1)"]
    {
        assert_has(&markdown, part);
    }
    assert_has(&markdown, "| `B` | `old` | `it's \\| @new\\` |");
    let tsv = folder.notes("tsv").replace(BASE, "");
    assert_has(&tsv, "\nobsoleted\tD\tA\t");
    assert!(tsv.lines().all(|row| row.split('\t').count() == 6), "{tsv}");
    assert_eq!(
        folder.notes("kgcl").replace(BASE, ""),
        "create <E>\ndelete edge <B> rdfs:subClassOf <A>\ncreate edge <B> rdfs:subClassOf <C>\n"
            .replacen("delete", "rename <B> from 'old' to 'it’s | @new\\'\ndelete", 1)
            + "obsolete <D> with replacement <A>\ncreate edge <E> rdfs:subClassOf <A>\n"
    );
}

#[test]
fn an_entry_file_is_followed_through_the_version_in_its_name() {
    for is_kept in [true, false] {
        let repo = Sandbox::repository();
        repo.write("units-1.9.ofn", ontology(&format!("{NAMES} SubClassOf(:A :B)")));
        repo.commit("first");
        if !is_kept {
            repo.git(&["rm", "-q", "units-1.9.ofn"]).ok();
        }
        repo.write("units-1.10.ofn", ontology(&NAMES.replace(") ", ")\n")));
        repo.write(".git-owl.yml", "version: 1\nontologies:\n- path: units-1.10.ofn\n");
        repo.commit("second");
        let notes = repo.owl(&["changelog", "--format", "json", "HEAD^", "HEAD"]).json();
        assert_eq!(notes["reasons"][0]["reason"], "lost");
        assert_eq!(notes["changes"].as_array().unwrap().len(), 1, "{notes}");
    }
}

#[test]
fn a_user_with_a_stale_copy_or_with_data_is_told_what_our_edits_do() {
    let ours =
        format!("{NAMES} Declaration(Class(:D)) ObjectPropertyRange(:r :B) SubClassOf(:A :B)");
    let repo = Sandbox::repository();
    repo.write("a.ofn", ontology(&ours));
    repo.commit("first");
    repo.write(
        "../copy.ofn",
        named("copy", &[], "SubClassOf(:A :B) SubClassOf(:A :C) SubClassOf(:C :B)"),
    );
    repo.write(
        "../plant.ofn",
        named("plant", &["copy"], "SubClassOf(:Pump :A) SubClassOf(:Pipe :D)"),
    );
    repo.write("../data.ttl", format!("@prefix : <{BASE}> . :one :r :two ."));
    repo.write("a.ofn", ontology(&format!("{NAMES} Declaration(Class(:D)) {OBSOLETE}")));

    let said = repo.owl(&["diff", "--with", "../plant.ofn", "--with", "../data.ttl"]).ok();
    assert_has(&said, "lost    Pump SubClassOf B");
    assert_has(&said, "@@ D @@ obsoleted");
    assert_has(&said, "two Type B");
    let notes =
        repo.owl(&["changelog", "--format", "json", "--with", "../data.ttl", "HEAD"]).json();
    assert_eq!(notes["with"][0]["verdict"], "different");
    assert_has(&repo.owl(&["diff", "--with", "../none.ttl"]).error(), "none.ttl");
}

#[test]
fn a_headline_tells_of_deleted_terms_and_new_iris() {
    let diff = |old: &str, new: &str| {
        pair(old, new).owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).ok()
    };
    let leaf = "Declaration(Class(:D)) SubClassOf(:D :A)";
    assert_has(&diff(leaf, ""), ", but 1 term deleted");
    assert_has(&diff(leaf, &leaf.replace(":D", ":E")), ", but 1 term given a new IRI");
    let stub = format!("SubClassOf(:A :D) {OBSOLETE} AnnotationAssertion(rdfs:label :D \"d\")");
    assert_lacks(&diff(&stub, "SubClassOf(:A :D)"), "no longer obsolete");
    assert_has(&diff(&stub, &stub.replace(OBSOLETE, "")), "no longer obsolete");
}

#[test]
fn the_odd_ones_among_like_edits_are_shown_first() {
    let values = |text: fn(usize) -> String| -> String {
        (10..50).map(|at| format!("DataPropertyAssertion(:size :x{at} {})\n", text(at))).collect()
    };
    let old = values(|at| format!("\"{at}E-1\"^^xsd:double"));
    let new =
        values(|at| format!("\"{}\"^^xsd:decimal", at as f64 / if at == 41 { 0.1 } else { 10.0 }));
    let folder = pair(&old, &new);
    let said = folder.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).ok();
    assert_has(said.lines().find(|line| line.starts_with("@@")).unwrap(), "x41");
    assert_has(&said, "unlike 39 similar edits");
    let notes = folder.notes("text");
    assert_has(&notes, "and 36 more");
    assert_has(&notes, "x41");
}

#[test]
fn a_tightened_shape_is_major_and_names_the_data_that_it_breaks() {
    let prefixes = format!("@prefix : <{BASE}> . @prefix sh: <http://www.w3.org/ns/shacl#> .");
    let shape = |limit: &str| {
        format!(
            "{prefixes} :S a sh:NodeShape ; sh:targetClass :Pump ; sh:property [ sh:path :serial ; {limit} ] ."
        )
    };
    let folder = Sandbox::new();
    folder.write("old.ttl", shape("sh:maxCount 2"));
    folder.write("new.ttl", shape("sh:maxCount 1"));
    folder.write(
        "bad.ttl",
        format!("{prefixes} :fine a :Pump ; :serial 1 . :twice a :Pump ; :serial 1, 2 ."),
    );
    folder.write("good.ttl", format!("{prefixes} :fine a :Pump ; :serial 1 ."));
    let notes = |files: [&str; 2]| {
        let with = ["changelog", "--format", "json", "--with", "bad.ttl", "--with", "good.ttl"];
        folder.owl(&[&with[..], &["--no-index"], &files].concat()).json()
    };
    let tightened = notes(["old.ttl", "new.ttl"]);
    assert_eq!(tightened["level"], "major");
    assert_eq!(
        tightened["with"][0]["shapes"][0]["nodes"],
        serde_json::json!([format!("{BASE}twice")])
    );
    assert_eq!(tightened["with"][1]["verdict"], "same");
    assert_eq!(notes(["new.ttl", "old.ttl"])["level"], "minor");
    let said = folder.owl(&["diff", "--with", "bad.ttl", "--no-index", "old.ttl", "new.ttl"]).ok();
    assert_has(&said, "no longer conforms: twice");
}

#[test]
fn listing_all_does_not_change_the_headline() {
    let shared = "EquivalentClasses(:E ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :B))) \
                  SubClassOf(:E :C) Declaration(Class(:D))";
    let folder = pair(&format!("{shared} SubClassOf(:D :B)"), &format!("{shared} {OBSOLETE}"));
    for option in ["--no-color", "--all"] {
        let said = folder.owl(&["diff", option, "--no-index", "old.ofn", "new.ofn"]).ok();
        assert_has(said.lines().next().unwrap(), "shown only by obsoleted terms");
    }
}
