//! Each rule, and the two policies in `config/`.

use super::{FILE, LISTED, text};
use crate::common::{Sandbox, assert_has, assert_lacks, named};

const STRICT: &str = include_str!("../../../config/strict.yml");
const BUSY: &str = include_str!("../../../config/busy.yml");
const DEFINED: &str = "EquivalentClasses(:A ObjectSomeValuesFrom(:r :B))";
const PART: &str = "SubClassOf(:C ObjectSomeValuesFrom(:r :D))";
const TRANSITIVE: &str = "TransitiveObjectProperty(:r)";
const COUNTED: &str = "SubClassOf(:N ObjectMinCardinality(3 :r :B))";
const SWRL: &str = "DLSafeRule(Body(ClassAtom(:A Variable(:x)) BuiltInAtom(:today Variable(:y))) \
                    Head(ClassAtom(:B Variable(:x))))";
const RETIRED: &str = "AnnotationAssertion(owl:deprecated :B \"true\"^^xsd:boolean)";

/// A rule, its level under the strict and the busy policy, and a change that breaks it.
type Case = (&'static str, [&'static str; 2], &'static [&'static str], &'static [&'static str]);
const CASES: [Case; 11] = [
    ("lost", ["deny", "allow"], &["A<B"], &[]),
    ("gained", ["deny", "allow"], &[], &["A<B"]),
    ("side-effect", ["deny", "deny"], &[DEFINED, PART], &[DEFINED, PART, "D<B"]),
    ("unsatisfiable", ["deny", "deny"], &["A|B"], &["A|B", "N<A", "N<B"]),
    ("equivalent", ["deny", "deny"], &[], &["N<A", "A<N"]),
    ("undecided", ["deny", "warn"], &[PART], &[PART, SWRL]),
    ("removed-term", ["warn", "warn"], &["N<A"], &[]),
    ("obsolete-reference", ["warn", "warn"], &["A<B"], &["A<B", RETIRED]),
    ("obsolete-reference", ["warn", "warn"], &[RETIRED], &[RETIRED, "N<B"]),
    ("profile", ["warn", "warn"], &[TRANSITIVE], &[TRANSITIVE, COUNTED]),
    ("missing-import", ["warn", "warn"], &[], &["Import(<http://example.org/absent>)"]),
];

fn level(config: &str, &(rule, _, old, new): &Case) -> String {
    let run = Sandbox::gated_by(config, old).stage(new).owl(&["check", "--format", "json"]);
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(run.code, i32::from(findings.iter().any(|found| found["level"] == "deny")));
    let found = findings.iter().find(|found| found["rule"] == rule);
    found.map_or("allow", |found| found["level"].as_str().unwrap()).to_owned()
}

#[test]
fn the_strict_policy_is_the_default_and_the_busy_one_is_milder() {
    for case @ (rule, [strict, busy], ..) in &CASES {
        let levels = [LISTED, STRICT, BUSY].map(|config| level(config, case));
        assert_eq!(levels, [*strict, *strict, *busy], "{rule}");
    }
}

#[test]
fn each_rule_blocks_by_itself_and_its_command_lifts_the_block() {
    for (rule, _, old, new) in CASES {
        let config = STRICT.replace(": deny", ": allow").replace(": warn", ": allow");
        let config = config.replace(&format!("  {rule}: allow"), &format!("  {rule}: deny"));
        let said = Sandbox::gated_by(&config, old).stage(new).needs_accepting();
        assert_has(&said, &format!("@@ {rule} @@ denied"));
    }
}

#[test]
fn allowing_side_effects_does_not_allow_what_they_gain() {
    let repo = Sandbox::gated_by(
        &format!("{LISTED}  signature: {{terms: [':A', ':C']}}\ngate: {{side-effect: allow}}\n"),
        &[DEFINED, PART],
    );
    assert_has(&repo.stage(&[DEFINED, PART, "D<B"]).blocks(), "gained  C SubClassOf A");
}

#[test]
fn an_asserted_equivalence_and_a_retirement_are_no_harm() {
    let repo = Sandbox::gated_by(BUSY, &["B<C"]);
    let shelved = "SubClassOf(:B <http://www.geneontology.org/formats/oboInOwl#ObsoleteClass>)";
    assert_eq!(repo.stage(&["EquivalentClasses(:A :C)", RETIRED, shelved]).passes(), "");
}

#[test]
fn a_rename_is_told_from_a_deletion() {
    let repo = Sandbox::gated(&["T<A", "T<B", "U<C"]);
    let said = repo.stage(&["N<A", "N<B"]).passes();
    assert_has(&said, "T was given the ID <http://example.org/t#N>");
    assert_has(&said, "U was deleted");
}

#[test]
fn a_warning_is_not_repeated_for_what_does_not_bear_on_it() {
    let import = "Import(<http://example.org/absent>)";
    let repo = Sandbox::gated(&[import, "A<B", RETIRED]);
    let comment = "AnnotationAssertion(rdfs:comment :A \"x\")";
    assert_eq!(repo.stage(&[import, "A<B", RETIRED, comment]).passes(), "");
    let said = repo.stage(&[import, "A<B", RETIRED, "N<A"]).passes();
    assert_has(&said, "missing-import");
    assert_lacks(&said, "obsolete");
}

#[test]
fn a_stale_import_is_named_as_the_root_cause_with_or_without_a_list() {
    for config in [LISTED, "version: 1\n"] {
        let repo = Sandbox::gated_by(config, &["Import(<part.ofn>)", "A<B", "A<C", "D<A"]);
        repo.write("part.ofn", named("part", &[], ""));
        repo.commit("import");
        let said = repo.put("part.ofn", &named("part", &[], "DisjointClasses(:B :C)")).blocks();
        for part in ["a.ofn: blocked", "A is unsatisfiable", "part.ofn:3", "1 dependent class"] {
            assert_has(&said, part);
        }
    }
}

#[test]
fn leaving_owl_2_dl_is_laid_to_the_edit_that_does_it_and_only_once() {
    let config = BUSY.replace("profile: warn", "profile: deny");
    let said = Sandbox::gated_by(&config, &[COUNTED]).stage(&[COUNTED, TRANSITIVE, "A<B"]).blocks();
    for part in ["+ r Characteristics Transitive", "r is not a simple property", "r min 3 B"] {
        assert_has(&said, part);
    }
    let repo = Sandbox::gated_by(&config, &[COUNTED, TRANSITIVE]);
    assert_eq!(repo.stage(&[COUNTED, TRANSITIVE, "A<B"]).owl(&["check"]).code, 0);
}

#[test]
fn a_broken_ontology_blocks_and_its_repair_can_be_accepted() {
    let repo = Sandbox::gated(&["A<B"]);
    let said = repo.put(FILE, &text(&["SubClassOf(:A)"])).blocks();
    assert_has(&said, "line 9");
    assert_lacks(&said, "git owl accept");
    assert_has(&repo.owl(&["accept", "-m", "why"]).error(), "mend it");
    repo.commit("past the hook");
    assert_has(&repo.stage(&[]).needs_accepting(), "nothing to compare with");
}

#[test]
fn a_new_entry_in_a_vocabulary_passes_and_a_changed_one_does_not() {
    let schema = [
        "ObjectPropertyDomain(:broader :A) InverseObjectProperties(:broader :narrower)",
        "FunctionalDataProperty(:code) DataPropertyRange(:code xsd:string)",
        "DisjointClasses(:A :B) ClassAssertion(:A :red) DataPropertyAssertion(:code :red \"r\")",
    ];
    let with = |more: &[&'static str]| [&schema, more].concat();
    let repo = Sandbox::gated(&with(&["ClassAssertion(:A :tan) DifferentIndividuals(:red :tan)"]));
    let mut entries = vec![
        "ClassAssertion(:A :tan) DifferentIndividuals(:red :tan :pink)",
        "ClassAssertion(:A :pink) DataPropertyAssertion(:code :pink \"p\")",
        "ObjectPropertyAssertion(:broader :pink :rose) Declaration(NamedIndividual(:rose))",
    ];
    assert_eq!(repo.stage(&with(&entries)).passes(), "");
    entries.push("ObjectPropertyAssertion(:broader :ruby :red) ClassAssertion(:A :ruby)");
    assert_eq!(repo.stage(&with(&entries)).passes(), "");
    entries.push("ClassAssertion(:C :red)");
    assert_has(&repo.stage(&with(&entries)).needs_accepting(), "@@ gained @@");
}

#[test]
fn tidying_a_deprecated_term_only_warns_unless_the_config_denies_it_by_name() {
    let check = |config: &str, old: &[&str], new: &[&str]| {
        Sandbox::gated_by(config, old).stage(new).owl(&["check"])
    };
    let (tied, alone) = (["B<C", RETIRED], [RETIRED]);
    for config in [LISTED, STRICT] {
        assert_has(&check(config, &tied, &alone).ok(), "obsolete-term");
    }
    for rule in ["lost", "obsolete-term"] {
        check(&format!("{LISTED}gate: {{{rule}: deny}}\n"), &tied, &alone).exits(1);
    }
    // A term in use loses something by way of it, or it is deprecated only now.
    check(LISTED, &["A<B", "B<C", RETIRED], &["A<B", RETIRED]).exits(1);
    check(LISTED, &["B<C"], &alone).exits(1);
}

#[test]
fn the_cause_that_reaches_the_most_terms_comes_first() {
    let kept = ["C<D", "A|Z", "B|Z", "N|Z"];
    let old = [&kept[..], &["A<B", "D<N"]].concat();
    let run = Sandbox::gated_by(STRICT, &old).stage(&kept).owl(&["check"]);
    let first = run.stdout.lines().find(|line| line.starts_with("- ")).unwrap();
    assert_has(first, "- D SubClassOf N");
}
