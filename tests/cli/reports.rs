//! Reports on files as they are written: anonymous nodes, and the same counts in every format.

use crate::common::{Sandbox, assert_has, assert_lacks, ontology};

const PREFIXES: &str = "@prefix : <http://example.org/o#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
<http://example.org/o> a owl:Ontology .
:Pump a owl:Class . :Valve a owl:Class . :Room a owl:Class . :Tank a owl:Class .
";

/// The report on two sets of triples. Neither it nor the canonical form may show a node's label.
fn turtle_diff(old: &str, new: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("old.ttl", format!("{PREFIXES}{old}"));
    sandbox.write("new.ttl", format!("{PREFIXES}{new}"));
    let report = sandbox.owl(&["diff", "--no-index", "old.ttl", "new.ttl"]).ok();
    for text in [&report, &sandbox.owl(&["textconv", "new.ttl"]).ok()] {
        assert_lacks(text, "_:");
        assert_lacks(text, "first");
    }
    report
}

fn shapes(class: &str, most: u32) -> String {
    format!(
        ":Pump sh:property [ sh:path :feeds ; sh:or ( [ sh:class :Tank ] [ sh:class :{class} ] ) ] ,
        [ sh:path :hasPart ; sh:class :Valve ; sh:maxCount {most} ] ."
    )
}

#[test]
fn an_edit_inside_a_shape_is_one_line_under_its_owner() {
    let report = turtle_diff(&shapes("Valve", 1), &shapes("Room", 1));
    assert_has(&report, "meaning changed (1 edit; 1 shape tightened, 1 loosened)");
    assert_has(
        &report,
        "@@ Pump @@\n~ sh:property [ sh:or ( [ sh:class Tank ] [ sh:class [-Valve-]{+Room+} ] ) ; sh:path feeds ]  tightened and loosened\n",
    );
    let report = turtle_diff(&shapes("Valve", 1), &shapes("Room", 2));
    assert_has(&report, "(2 edits");
    assert_has(&report, "sh:maxCount [-1-]{+2+} ; sh:path hasPart ]");
}

#[test]
fn an_annotation_on_a_typed_node_changes_inside_its_statement() {
    let shape = |most| format!(":Pump sh:property [ a sh:PropertyShape ; sh:maxCount {most} ] .");
    let report = turtle_diff(&shape(1), &shape(2));
    assert_has(&report, "(1 edit");
    assert_has(
        &report,
        "@@ Pump @@\n~ sh:property [ Type sh:PropertyShape ; sh:maxCount [-1-]{+2+} ]",
    );
}

#[test]
fn nodes_that_are_shared_cyclic_or_held_by_nothing_are_written_in_place() {
    let shared = |most| format!(":Pump sh:node _:s . :Tank sh:node _:s . _:s sh:maxCount {most} .");
    let report = turtle_diff(&shared(1), &shared(2));
    assert_eq!(report.matches("~ sh:node [ sh:maxCount [-1-]{+2+} ]").count(), 2, "{report}");

    let cycle =
        |most| format!(":Pump sh:node _:a . _:a sh:node [ sh:node _:a ; sh:maxCount {most} ] .");
    assert_has(
        &turtle_diff(&cycle(1), &cycle(2)),
        "[ sh:node [ sh:maxCount [-1-]{+2+} ; sh:node […] ] ]",
    );

    let loose = |class| format!("[ sh:targetClass :Pump ; sh:in ( :Tank :{class} ) ] .");
    let report = turtle_diff(&loose("Valve"), &loose("Room"));
    assert_has(&report, "(1 edit");
    assert_has(&report, "~ [ sh:in ( Tank [-Valve-]{+Room+} ) ; sh:targetClass Pump ]");
}

#[test]
fn every_format_and_the_gate_give_the_same_counts() {
    let kept = "SubClassOf(:Mitral :Valve) Declaration(Class(:Part))
        SubClassOf(:Stenosis ObjectSomeValuesFrom(:in :Valve))
        SubClassOf(:Patient ObjectSomeValuesFrom(:has :Stenosis))";
    let sandbox = Sandbox::repository();
    sandbox.write("a.ofn", ontology(&format!("{kept} SubClassOf(:Valve :Part)")));
    sandbox.commit("base");
    sandbox.write("a.ofn", ontology(kept));
    sandbox.git(&["add", "."]).ok();
    let blocked = sandbox.owl(&["check"]).exits(1);
    let diff = |format| sandbox.owl(&["diff", "--cached", "--format", format]).ok();
    for said in [diff("text"), diff("markdown"), diff("html"), blocked.stdout + &blocked.stderr] {
        assert_has(&said, "2 classes lost a superclass, 1 other term a relation");
        assert_has(&said, "1 other term changed only in combinations of terms.");
    }
}
