//! A change cannot weaken the gate that judges it.

use super::{CONFIG, FILE, LISTED, text};
use crate::common::{Sandbox, assert_has, assert_lacks, catalog, named, ontology};

#[test]
fn a_new_policy_is_pointed_out_and_applies_from_the_next_commit() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.put(CONFIG, &format!("{LISTED}gate: {{lost: allow}}\nbudget: 1000\n"));
    let said = repo.stage(&[]).blocks();
    assert_has(&said, "lost goes from deny to allow");
    assert_has(&said, "budget goes from");
    assert_has(&repo.stage(&["A<B"]).passes(), "The policy changes");
    assert_eq!(repo.stage(&[]).passes(), "");
}

#[test]
fn the_budget_is_the_old_one() {
    // The versions mean the same, which only the exponential search can show.
    let ways = |more: &str, sup: &str| {
        let axiom = |way| format!("SubClassOf(ObjectIntersectionOf({way} {more}) {sup})");
        [":A :B", ":B :C", ":A :C", ":E :F", ":A :E"].map(axiom).join("\n")
    };
    let config = |budget| format!("{LISTED}gate: {{removed-term: allow}}\nbudget: {budget}\n");
    let change = |old, new| {
        let last = "SubClassOf(ObjectIntersectionOf(:X :D) :G)";
        let repo = Sandbox::gated_by(&config(old), &[&ways("", ":X"), last]);
        repo.stage(&[&ways(":D", ":G")]).put(CONFIG, &config(new));
        repo
    };
    assert_lacks(&change(1_000_000, 0).passes(), "undecided");
    assert_has(&change(0, 1_000_000).needs_accepting(), "ran out of steps");
}

#[test]
fn shrinking_the_signature_hides_nothing() {
    let config = format!("{LISTED}  signature: {{term_files: [terms.txt]}}\n");
    let repo = Sandbox::gated_by(&config, &["A<B", "C<D"]);
    repo.write("terms.txt", ":A\n:B\n");
    repo.commit("terms");
    assert_eq!(repo.stage(&["A<B"]).passes(), "");
    assert_has(&repo.put("terms.txt", ":B\n").owl(&["check"]).ok(), "a.ofn loses 1 term");
    assert_has(&repo.stage(&[]).blocks(), "lost    A SubClassOf B");
    repo.put(CONFIG, &format!("{LISTED}  signature: {{exclude: [':A']}}\n")).blocks();
}

#[test]
fn dropping_or_first_adding_a_list_hides_nothing() {
    let elsewhere = "version: 1\nontologies:\n- path: b.ofn\n";
    let narrow = format!("{LISTED}  signature: {{terms: [':F']}}\n");
    for (old, new) in [(LISTED, elsewhere), ("version: 1\n", elsewhere), ("version: 1\n", &narrow)]
    {
        let repo = Sandbox::gated_by(old, &["A<B"]);
        assert_has(&repo.stage(&[]).put(CONFIG, new).blocks(), "The watched ontologies go from");
    }
    let repo = Sandbox::gated(&["A<B"]);
    repo.stage(&[]).put(".gitattributes", "* -diff binary export-ignore\n");
    repo.is_blocked("git rm -q .git-owl.yml && git commit -qm edit");
}

#[test]
fn a_broken_config_is_an_error_but_can_be_mended() {
    let repo = Sandbox::gated(&["A<B"]);
    assert_has(&repo.put(CONFIG, "version: 1\ngaet:\n").owl(&["check"]).error(), "gaet");
    repo.sh("git commit -qm edit").exits(1);
    repo.commit("past the hook");
    repo.put(CONFIG, LISTED).stage(&[]).blocks();
    assert_has(&repo.stage(&["A<B"]).passes(), "The old config was not used");
}

#[test]
fn deleting_an_ontology_blocks_even_if_it_is_unlisted_too() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.put(CONFIG, "version: 1\n").sh("git rm -q a.ofn").ok();
    assert_has(&repo.needs_accepting(), "@@ deleted @@");
}

#[test]
fn emptying_an_ontology_blocks_like_deleting_it() {
    for emptied in ["", &ontology("")] {
        let repo = Sandbox::gated(&["A<B"]);
        assert_has(&repo.put(FILE, emptied).needs_accepting(), "was emptied");
    }
}

#[test]
fn a_moved_ontology_is_followed() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.sh("git mv a.ofn b.omn").ok();
    assert_has(&repo.blocks(), "still lists its old path");
    repo.put(CONFIG, &LISTED.replace(FILE, "b.omn"));
    assert_lacks(&repo.owl(&["check"]).ok(), "blocked");
    let frames = "Prefix: : <http://example.org/t#>\nOntology: <http://example.org/t>\n";
    let said = repo.put("b.omn", &format!("{frames}Class: A\nClass: B\n")).needs_accepting();
    assert_has(&said, "lost    A SubClassOf B");
    assert_lacks(&said, "@@ deleted @@");
}

#[test]
fn a_new_importer_does_not_stand_for_an_ontology() {
    let repo = Sandbox::gated_by("version: 1\n", &["A<B"]);
    repo.put("all.ofn", &named("all", &[], "Import(<a.ofn>)"));
    assert_has(&repo.stage(&[]).blocks(), "a.ofn: blocked");
}

#[test]
fn a_catalog_can_neither_swap_nor_lose_an_import_unnoticed() {
    for config in [LISTED, "version: 1\n"] {
        let repo = Sandbox::gated_by(config, &[]);
        repo.write(FILE, text(&["Import(<http://example.org/part>)", "A<X", "B<Y"]));
        repo.write("one.ofn", named("part", &[], "DisjointClasses(:Y :Z)"));
        repo.write("two.ofn", named("part", &[], "SubClassOf(:X :B)"));
        repo.write("catalog-v001.xml", catalog(&[("part", "one.ofn")]));
        repo.commit("imports");
        let said = repo.put("catalog-v001.xml", &catalog(&[("part", "two.ofn")])).blocks();
        assert_has(&said, "+ X SubClassOf B");
        let said = repo.put("catalog-v001.xml", &catalog(&[])).needs_accepting();
        assert_has(&said, "is missing now");
    }
}
