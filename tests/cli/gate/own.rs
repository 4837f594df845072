//! What a project owns, side effects by cause, and a gate that watches nothing.

use super::{CONFIG, FILE};
use crate::common::{Sandbox, assert_has, assert_lacks, named};

const BUSY: &str = "gate: {lost: allow, gained: allow}\n";

/// A project whose terms start with `MY_`, and which imports `up.ofn`.
pub(super) fn project(policy: &str, own: &str, imported: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write(CONFIG, format!("version: 1\nontologies:\n- path: a.ofn\n  own: [MY]\n{policy}"));
    repo.edit(own, imported).owl(&["init"]).ok();
    repo.commit("base");
    repo
}

impl Sandbox {
    pub(super) fn edit(&self, own: &str, imported: &str) -> &Sandbox {
        self.put(FILE, &named("a", &["up"], own)).put("up.ofn", &named("up", &[], imported))
    }
}

pub(super) fn class(id: &str, label: &str) -> String {
    format!("Declaration(Class(:{id})) AnnotationAssertion(rdfs:label :{id} \"{label}\")\n")
}

#[test]
fn a_statement_counts_if_it_is_about_an_own_term() {
    let own = "SubClassOf(:MY_1 :gland) SubClassOf(:MY_1 ObjectSomeValuesFrom(:in :left))";
    let names = "Declaration(Class(:organ)) Declaration(Class(:gland)) Declaration(Class(:bone)) \
                 Declaration(Class(:left)) Declaration(Class(:right))";
    let repo = project("", own, &format!("{names} SubClassOf(:gland :organ)"));
    let kept = format!("{names} SubClassOf(:gland :organ) SubClassOf(:bone :organ)");
    assert_eq!(repo.edit(own, &kept).passes(), "");
    assert_has(&repo.edit(own, names).blocks(), "MY_1 SubClassOf organ");
    assert_has(&repo.edit(&own.replace(":left", ":right"), &kept).blocks(), "in some left");
    // An own general axiom, with an imported class on its right.
    let general = format!("{own} SubClassOf(ObjectSomeValuesFrom(:in :MY_1) :bone)");
    assert_has(&repo.edit(&general, &kept).blocks(), "in some MY_1");
    let harm = format!("{kept} DisjointClasses(:bone :organ)");
    assert_has(&repo.edit(own, &harm).blocks(), "bone is unsatisfiable");
}

#[test]
fn an_imported_change_beyond_el_above_an_own_term_is_not_called_the_same() {
    let own =
        "SubClassOf(:MY_1 :gland) Declaration(Class(:cell)) Declaration(ObjectProperty(:has))";
    let repo = project("", own, "SubClassOf(:gland ObjectAllValuesFrom(:has :cell))");
    repo.edit(own, "").blocks();
}

#[test]
fn a_change_cannot_disown_what_it_breaks() {
    let repo = project("", "SubClassOf(:MY_1 :MY_2) Declaration(Class(:X_1))", "");
    repo.put(CONFIG, "version: 1\nontologies:\n- path: a.ofn\n  own: [X]\n");
    repo.edit("Declaration(Class(:MY_1)) Declaration(Class(:MY_2)) Declaration(Class(:X_1))", "");
    assert_has(&repo.blocks(), "What a.ofn owns goes from MY to X.");
}

#[test]
fn own_edits_come_first_and_an_import_gets_a_line() {
    let own = class("MY_1", "mine") + "SubClassOf(:MY_1 :UP_1)";
    let repo = project("", &own, &class("UP_1", "agent"));
    let imported = class("UP_1", "actor") + &class("UP_2", "ecoregion");
    repo.edit(&(own + &class("MY_2", "fresh")), &imported);
    let report = repo.owl(&["diff", "--cached"]).ok();
    assert_has(&report, "1 own edit; 1 import changed");
    assert_has(&report, "1 term added.");
    assert_has(
        &report,
        "up.ofn: 4 axioms changed, 1 term added. Of the terms used here, renamed: 'agent' to 'actor'",
    );
    assert_lacks(&report, "ecoregion");
    assert_has(&repo.owl(&["diff", "--cached", "--all"]).ok(), "ecoregion");
    let import = &repo.diff(&["--cached"])["ontologies"][0]["imports"][0];
    assert_eq!(import["used_terms"][0]["change"], "renamed");
}

#[test]
fn a_side_effect_goes_by_its_cause() {
    let defined = |id, filler| {
        format!(
            "EquivalentClasses(:{id} ObjectIntersectionOf(:MY_1 ObjectSomeValuesFrom(:to :{filler})))"
        )
    };
    let own = defined("MY_2", "food") + &defined("MY_3", "salt") + "Declaration(Class(:MY_0))";
    let repo = project(BUSY, &own, "SubClassOf(:salt :food)");
    // An edit to an own ancestor excuses what it causes, and nothing else.
    let moved = own.clone() + "SubClassOf(:MY_1 :MY_0)";
    assert_has(&repo.edit(&moved, "").blocks(), "MY_3 SubClassOf MY_2");
    repo.edit(&moved, "SubClassOf(:salt :food)").passes();

    let own = "SubClassOf(:MY_1 :gland) Declaration(Class(:organ))";
    let repo = project(BUSY, own, "SubClassOf(:gland :organ)");
    assert_has(&repo.edit(own, "").blocks(), "side-effect");
}

#[test]
fn a_gate_that_watches_nothing_does_not_pass() {
    for list in ["own: [GONE]", "signature: {branches: [':Z']}", "signature: {term_files: [terms]}"]
    {
        let repo = Sandbox::gated(&["A<B"]);
        repo.write("terms", "# none yet\n");
        repo.write(CONFIG, format!("version: 1\nontologies:\n- path: a.ofn\n  {list}\n"));
        repo.commit("stale");
        assert_has(&repo.stage(&[]).blocks(), "takes in no term");
        repo.owl(&["doctor"]).exits(1);
    }
    let repo = Sandbox::gated_by("version: 1\nontologies:\n- path: b.ofn\n", &["A<B"]);
    assert_has(&repo.stage(&[]).owl(&["check"]).error(), "nothing would guard a.ofn");
}

#[test]
fn a_policy_can_be_tried_on_past_commits() {
    let repo = Sandbox::gated(&["A<B"]);
    repo.stage(&[]).commit("loss");
    repo.write("../busy.yml", format!("version: 1\n{BUSY}"));
    repo.write("../strict.yml", "version: 1\n");
    repo.owl(&["check", "--config", "../busy.yml", "HEAD^!"]).ok();
    let said = repo.owl(&["check", "--config", "../strict.yml", "HEAD^!"]).exits(1).stdout;
    assert_has(&said, "A SubClassOf B");
    assert_lacks(&said, "git owl accept");
    assert_has(&repo.owl(&["check", "--config", "none.yml"]).error(), "none.yml: no such file");
}

#[test]
fn of_many_listed_modules_the_outermost_speaks_unless_it_could_hide_a_change() {
    for (top, reported) in [("", 1), ("SubClassOf(:C0 :Root)", 12)] {
        let repo = Sandbox::repository();
        repo.write(CONFIG, "version: 1\nontologies:\n- path: m*.ofn\n");
        for at in 1..12 {
            let axioms =
                format!("SubClassOf(:C{at} :C{}) {}", at - 1, if at == 11 { top } else { "" });
            repo.write(
                &format!("m{at}.ofn"),
                named(&format!("m{at}"), &[&format!("m{}", at - 1)], &axioms),
            );
        }
        let base = "Declaration(Class(:C0)) Declaration(Class(:Root))";
        repo.write("m0.ofn", named("m0", &[], &format!("{base} SubClassOf(:C0 :Root)")));
        repo.commit("base");
        repo.put("m0.ofn", &named("m0", &[], base)).is_blocked("git owl check");
        assert_eq!(repo.diff(&["--cached"])["ontologies"].as_array().unwrap().len(), reported);
    }
}
