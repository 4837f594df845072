//! Unknown is never no: harm that is proved, open or old, and edits that look harmless and are not.

use serde_json::{Value, json};

use crate::common::{BASE, Sandbox, assert_has, assert_lacks, ontology};

/// A repository with the first files committed, and the second staged.
fn change(old: &[(&str, String)], new: &[(&str, String)]) -> Sandbox {
    let repo = Sandbox::repository();
    old.iter().for_each(|(path, text)| repo.write(path, text));
    repo.commit("old");
    new.iter().for_each(|(path, text)| repo.write(path, text));
    repo.git(&["add", "-A"]).ok();
    repo
}

fn edit(shared: &str, old: &str, new: &str) -> Sandbox {
    let [old, new] = [old, new].map(|own| [("a.ofn", ontology(&format!("{shared}\n{own}")))]);
    change(&old, &new)
}

fn report(repo: &Sandbox, args: &[&str]) -> Value {
    repo.diff(&[&["--cached"], args].concat())["ontologies"][0].clone()
}

fn turtle(statements: &str) -> String {
    let w3 = "http://www.w3.org";
    format!(
        "@prefix : <{BASE}> . @prefix owl: <{w3}/2002/07/owl#> . @prefix sh: <{w3}/ns/shacl#> .
         @prefix rdfs: <{w3}/2000/01/rdf-schema#> . @prefix xsd: <{w3}/2001/XMLSchema#> .\n{statements}\n"
    )
}

/// Twelve holes, each for one pigeon.
fn holes() -> String {
    let hole = |hole| (0..=12).map(|pigeon| format!(":P{pigeon}_{hole} ")).collect::<String>();
    (1..=12).map(|at| format!("DisjointClasses({})\n", hole(at))).collect()
}

/// With the holes, this empties a class in a way that takes a tableau very many steps to see.
fn pigeons(class: &str) -> String {
    let places = |pigeon| (1..=12).map(|hole| format!(":P{pigeon}_{hole} ")).collect::<String>();
    (0..=12).map(|at| format!("SubClassOf({class} ObjectUnionOf({}))\n", places(at))).collect()
}

const FEW_STEPS: &str = "version: 1\nbudget: 200000\n";

fn hard(old: &str, new: &str) -> Sandbox {
    let file =
        |own: &str| ("a.ofn", ontology(&format!("{} DisjointClasses(:B :C) {own}", holes())));
    change(&[file(old), (".git-owl.yml", FEW_STEPS.into())], &[file(&format!("{old} {new}"))])
}

#[test]
fn what_el_proves_is_reported_when_the_budget_is_spent() {
    let below: String = (0..30).map(|at| format!("SubClassOf(:H{at} :H)")).collect();
    let repo = hard("", &format!("{} {below} SubClassOf(:N :B) SubClassOf(:N :C)", pigeons(":H")));
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "N is unsatisfiable");
    for budget in ["0", "200000"] {
        assert_eq!(
            report(&repo, &["--budget", budget])["unsatisfiable"][0]["class"],
            format!("{BASE}N")
        );
    }
}

#[test]
fn a_class_that_may_have_been_empty_before_is_not_blamed_on_the_change() {
    let repo = hard(&format!("{} SubClassOf(:H :B)", pigeons(":H")), "SubClassOf(:H :C)");
    assert_eq!(report(&repo, &[])["unsatisfiable"][0]["confirmed"], false);
    assert_has(&repo.owl(&["diff", "--cached"]).ok(), "may have been so before");
    let plain = edit("DisjointClasses(:B :C) SubClassOf(:H :B)", "", "SubClassOf(:H :C)");
    assert_eq!(report(&plain, &[])["unsatisfiable"][0]["confirmed"], true);
}

#[test]
fn a_new_class_that_may_be_empty_is_undecided_until_it_is_accepted() {
    let repo = hard("", &pigeons(":N"));
    let open = json!({ "side": "satisfiable", "term": format!("{BASE}N"), "reason": "budget" });
    assert_eq!(report(&repo, &[])["gained"]["undecided"], json!([open]));
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "whether N can have members");
    repo.owl(&["accept", "-m", "known to be hard"]).ok();
    repo.owl(&["check"]).ok();
}

#[test]
fn open_harm_in_a_new_ontology_is_found_too() {
    let file = ("a.ofn", ontology(&(holes() + &pigeons(":N"))));
    let repo = change(&[(".git-owl.yml", FEW_STEPS.into())], &[file]);
    assert_has(&repo.owl(&["check"]).exits(1).stdout, "whether N can have members");
}

#[test]
fn an_edit_below_a_class_that_was_unsatisfiable_already_is_not_called_harmless() {
    let by_inverse = "InverseObjectProperties(:hasPart :partOf) SubClassOf(:Root ObjectSomeValuesFrom(:hasPart :T))
        DisjointClasses(:T ObjectSomeValuesFrom(:partOf :Root))";
    for harm in [by_inverse, "SubClassOf(:Root :T) DisjointClasses(:Root :T)"] {
        let shared = format!("{harm} Declaration(Class(:Salt)) Declaration(Class(:Lead))");
        let dose = |of| {
            format!(
                "EquivalentClasses(:Dose ObjectIntersectionOf(:Root ObjectSomeValuesFrom(:to {of})))"
            )
        };
        let repo = edit(&shared, &dose(":Salt"), &dose(":Lead"));
        assert_eq!(report(&repo, &[])["already_unsatisfiable"], json!([format!("{BASE}Root")]));
        let text = repo.owl(&["diff", "--cached"]).ok();
        assert_has(&text, "unsatisfiable in both versions");
        ["no effect", "meaning unchanged", "equivalent"]
            .iter()
            .for_each(|it| assert_lacks(&text, it));
        assert_has(&repo.owl(&["check"]).ok(), "Root is unsatisfiable in both versions");
    }
}

#[test]
fn a_mended_class_is_told_as_mended() {
    let repo = edit(
        "DisjointClasses(:Device :Process) SubClassOf(:Pump :Device)",
        "SubClassOf(:Pump :Process)",
        "",
    );
    for text in [repo.owl(&["diff", "--cached"]).ok(), repo.owl(&["check"]).exits(1).stdout] {
        assert_has(&text, "mended  Pump can have members again");
        assert_lacks(&text, "owl:Nothing");
    }
}

#[test]
fn an_unwatched_name_hides_no_other_fact_about_an_anonymous_individual() {
    let dose = |mg| {
        format!(
            "ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:H _:x) DataPropertyAssertion(:p _:x \"{mg}\")"
        )
    };
    let repo = edit("", &dose(5), &dose(500));
    for watched in [&["a", "r", "p"][..], &["a", "H", "p"], &["p"]] {
        repo.write(
            "terms",
            watched.iter().map(|name| format!("{BASE}{name}\n")).collect::<String>(),
        );
        let gained = report(&repo, &["--signature", "terms"])["gained"].to_string();
        assert_has(&gained, "500");
    }
    let shared = "Declaration(NamedIndividual(:a)) Declaration(ObjectProperty(:r))";
    let added = edit(shared, "", "ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:New _:x)");
    assert_eq!(report(&added, &[])["verdict"], "different");
}

#[test]
fn a_datatype_that_owl_lacks_hides_no_edit() {
    let shared = "Declaration(NamedIndividual(:a)) Declaration(DataProperty(:p))";
    let value = |datatype| format!("DataPropertyAssertion(:p :a \"1\"^^{datatype})");
    let verdict = |old: &str, new: &str| report(&edit(shared, old, new), &[])["verdict"].clone();
    assert_eq!(verdict("", &value(":wkt")), "different");
    assert_eq!(verdict(&value(":gml"), &value(":wkt")), "different");
    assert_eq!(verdict("", "DataPropertyRange(:p :wkt)"), "different");
    let defined =
        |name| format!("DatatypeDefinition({name} xsd:integer) DataPropertyRange(:p {name})");
    assert_eq!(verdict(&defined(":count"), &defined(":number")), "same");
}

#[test]
fn anonymous_nodes_of_two_files_are_two() {
    let files = |tank: u8, pump: u8| {
        let shape = |path, most| {
            format!("sh:property [ a sh:PropertyShape ; sh:path {path} ; sh:maxCount {most} ] .")
        };
        [
            ("b.ttl", turtle(&format!(":b a owl:Ontology . :Tank {}", shape(":volume", tank)))),
            (
                "a.ttl",
                turtle(&format!(
                    ":a a owl:Ontology ; owl:imports :b . :Pump {}",
                    shape(":serial", pump)
                )),
            ),
        ]
    };
    // A shape is known by all that it says, so each of its four statements is removed and added.
    let edits = |new| {
        report(&change(&files(1, 0), new), &["--", "a.ttl"])["edits"].as_array().unwrap().len()
    };
    assert_eq!([edits(&files(0, 1)), edits(&files(1, 2))], [16, 8]);
    // Any other typed node is known by its type alone, and kept apart by its file.
    let plain = |tank, pump| {
        files(tank, pump).map(|(name, text)| (name, text.replace("sh:PropertyShape", ":Limit")))
    };
    let edits = |new| {
        report(&change(&plain(1, 0), new), &["--", "a.ttl"])["edits"].as_array().unwrap().len()
    };
    assert_eq!([edits(&plain(0, 1)), edits(&plain(1, 2))], [4, 2]);
    let text = change(&files(1, 0), &files(1, 2)).owl(&["diff", "--cached", "--", "a.ttl"]).ok();
    assert_lacks(&text, "volume");
}

#[test]
fn definitions_that_lead_back_to_themselves_end() {
    let own: String = (0..30).map(|at| format!("\"s{at}\"^^:S ")).collect();
    let mutual: String = (0..30)
        .map(|at| {
            format!(
                "DatatypeDefinition(:D{at} DataUnionOf(:D{} :D{} :S))\n",
                (at + 1) % 30,
                (at + 2) % 30
            )
        })
        .collect();
    for (definitions, is_settled) in [
        (format!("DatatypeDefinition(:S DataOneOf({own}))"), true),
        (
            format!(
                "DatatypeDefinition(:S DataOneOf(\"x\"^^:T \"y\"^^:T)) DatatypeDefinition(:T DataOneOf({own}))"
            ),
            true,
        ),
        (format!("DatatypeDefinition(:S :D0) {mutual}"), false),
    ] {
        let shared =
            format!("{definitions} DataPropertyRange(:p :S) Declaration(DataProperty(:q))");
        let report = report(&edit(&shared, "", "SubDataPropertyOf(:p :q)"), &[]);
        let witnesses = report["gained"]["witnesses"].as_array().unwrap();
        assert_ne!(report["verdict"], "same");
        assert_eq!(witnesses.iter().any(|it| it["confirmed"] == true), is_settled, "{definitions}");
    }
}

#[test]
fn a_property_that_no_file_declares_is_of_one_kind_in_all() {
    let files = |tag: &str, more: &str| {
        let restriction =
            format!("[ a owl:Restriction ; owl:onProperty {tag} ; owl:someValuesFrom xsd:string ]");
        [
            (
                "base.ttl",
                turtle(&format!(
                    ":base a owl:Ontology . :old a owl:DatatypeProperty . :Code a owl:Class . {more}"
                )),
            ),
            (
                "one.ttl",
                turtle(&format!(
                    ":one a owl:Ontology ; owl:imports :base . :c1 a :Code ; {tag} \"ONE\" ."
                )),
            ),
            (
                "all.ttl",
                turtle(&format!(
                    ":all a owl:Ontology ; owl:imports :one . :Code rdfs:subClassOf {restriction} ."
                )),
            ),
        ]
    };
    let repo = change(&files(":old", ""), &files(":new", ":old owl:equivalentProperty :new ."));
    assert_eq!(report(&repo, &["--", "all.ttl"])["lost"]["differs"], false);
}

#[test]
fn stats_show_the_steps_of_each_phase_on_standard_error() {
    let repo = hard("", &pigeons(":N"));
    let run = repo.owl(&["diff", "--cached", "--stats"]).exits(0);
    assert_eq!(run.stdout, repo.owl(&["diff", "--cached"]).ok());
    let steps = |phase: &str| -> u64 {
        let line = run.stderr.lines().find(|line| line.starts_with(phase)).unwrap();
        line.split_whitespace().rev().nth(1).unwrap().parse().unwrap()
    };
    assert_eq!(steps("reading"), 0);
    assert!(steps("harm") > 10_000 && steps("harm") <= steps("total"), "{}", run.stderr);
}
