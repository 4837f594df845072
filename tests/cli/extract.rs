//! `git owl extract`.

use crate::common::{Sandbox, assert_has, assert_lacks, ontology};

const SOURCE: &str = r#"
Annotation(rdfs:comment "free to use")
SubClassOf(Annotation(:source "a book") :Valve :Part) SubClassOf(:Part :Heart)
EquivalentClasses(:Heart ObjectIntersectionOf(:Organ ObjectSomeValuesFrom(:pumps :Blood)))
SubClassOf(:Lung :Organ) Declaration(Class(:Lonely))
AnnotationAssertion(rdfs:label :Part "heart part") AnnotationAssertion(rdfs:label :Lung "lung")
AnnotationAssertion(rdfs:label :source "where it is from")"#;

fn sandbox(axioms: &str, terms: &str) -> Sandbox {
    let sandbox = Sandbox::repository();
    sandbox.write("in.ofn", ontology(axioms));
    sandbox.write("terms", terms.replace(' ', "\n"));
    sandbox
}

fn extract(sandbox: &Sandbox, more: &[&str]) -> crate::common::Run {
    sandbox.owl(&[&["extract", "--signature", "terms", "in.ofn"], more].concat())
}

#[test]
fn the_module_has_its_terms_annotations_and_no_others() {
    let sandbox = sandbox(SOURCE, ":Valve :Heart :Lonely :Absent");
    let said = extract(&sandbox, &["-o", "out.ofn"]).exits(0).stderr;
    for part in
        ["2 of 4 logical axioms, by MEX", "Checked: ", "does not have 1 listed term: :Absent"]
    {
        assert_has(&said, part);
    }
    let module = sandbox.read("out.ofn");
    for part in ["a book", "heart part", "where it is from", "free to use", "Class(:Lonely)"] {
        assert_has(&module, part);
    }
    for part in ["lung", "Organ", "<http://example.org/t>"] {
        assert_lacks(&module, part);
    }
}

#[test]
fn each_syntax_holds_the_same_module() {
    let sandbox = sandbox(SOURCE, ":Valve :Organ :pumps");
    let write = |more: &[&str]| {
        extract(&sandbox, &[&["--output-iri", "urn:module"], more].concat()).exits(0)
    };
    write(&["-o", "out.ofn"]);
    write(&["-o", "out.owl"]);
    write(&["-o", "out.txt", "--syntax", "turtle"]);
    for (file, start) in [("out.owl", "<?xml"), ("out.txt", "@prefix")] {
        assert!(sandbox.read(file).starts_with(start));
        assert_has(&sandbox.read(file), "urn:module");
        let report =
            sandbox.owl(&["diff", "--format", "json", "--no-index", "out.ofn", file]).json();
        assert_eq!(report["ontologies"][0]["edits"], serde_json::json!([]));
    }
    assert_has(&extract(&sandbox, &["-o", "out.obo"]).error(), "cannot write .obo");
    assert_has(&extract(&sandbox, &["-o", "gone/out.ofn"]).error(), "gone/out.ofn: ");
}

#[test]
fn a_method_can_be_chosen_where_it_is_sound() {
    let sandbox = sandbox(&format!("{SOURCE} DisjointClasses(:Valve :Heart)"), ":Valve :Heart");
    for (method, said) in [("star", "4 of 5 logical axioms, by ⊥⊤*"), ("bottom", "by ⊥ locality")]
    {
        assert_has(&extract(&sandbox, &["-o", "out", "--method", method]).exits(0).stderr, said);
    }
    let said = extract(&sandbox, &["-o", "out"]).exits(0).stderr;
    assert_has(&said, "3 of 5 logical axioms, by ⊥⊤* locality, and MEX");
    let before = sandbox.read("out");
    assert_has(&extract(&sandbox, &["-o", "out", "--method", "mex"]).error(), "DisjointWith");
    assert_eq!(sandbox.read("out"), before);
}

#[test]
fn the_input_may_be_a_revision_and_the_signature_the_config() {
    let sandbox = sandbox(SOURCE, "");
    assert_has(&sandbox.owl(&["extract", "in.ofn", "-o", "out"]).error(), "--signature");
    let config = "version: 1\nontologies:\n  - path: in.ofn\n    signature:\n      terms: [':Lung', ':Organ']\n";
    sandbox.write(".git-owl.yml", config);
    sandbox.commit("first");
    sandbox.write("in.ofn", ontology("SubClassOf(:Organ :Lung)"));
    for (input, axiom) in [("HEAD:in.ofn", "(:Lung :Organ)"), ("in.ofn", "(:Organ :Lung)")] {
        sandbox.owl(&["extract", input, "-o", "out"]).exits(0);
        assert_has(&sandbox.read("out"), axiom);
    }
}

#[test]
fn listed_data_properties_count() {
    let sandbox =
        sandbox("DataPropertyDomain(:mass :Body) DataPropertyDomain(:age :Body)", ":mass :Body");
    extract(&sandbox, &["-o", "out"]).exits(0);
    assert_has(&sandbox.read("out"), "DataPropertyDomain(:mass :Body)");
    assert_lacks(&sandbox.read("out"), ":age");
}

#[test]
fn safety_has_three_answers() {
    let safe = |axioms, terms| extract(&sandbox(axioms, terms), &["--safe"]);
    assert_has(&safe(SOURCE, ":Valve :Lung").ok(), "Safe: ");
    let said = safe(SOURCE, ":Valve :Organ").exits(1).stdout;
    assert_has(&said, "Not safe: ");
    assert_has(&said, "Valve SubClassOf Organ");
    // There is no Valve unless there is some Blood, which no inclusion over the two can say.
    assert_has(&safe(SOURCE, ":Valve :Blood").exits(1).stdout, "no EL entailment shows it");
    assert_has(&safe("SymmetricObjectProperty(:r)", ":r").exits(1).stdout, "Undecided: ");
}
