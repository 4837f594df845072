//! SWRL rules.

use serde_json::{Value, json};

use crate::common::{Sandbox, assert_lacks, ontology};

fn diff(folder: &Sandbox, old: &str, new: &str) -> Value {
    folder.write("old.ofn", old);
    folder.write("new.ofn", new);
    folder.diff(&["--no-index", "old.ofn", "new.ofn"])["ontologies"][0].take()
}

/// The same for axioms in which `?x` is a variable and `#add` a built-in.
fn compare(old: &str, new: &str) -> Value {
    let spelt = |axioms: &str| {
        let word = |word: &str| match word.split_at(word.len().min(1)) {
            ("?", rest) => format!("Variable(:{}){}", &rest[..1], &rest[1..]),
            ("#", name) => format!("<http://www.w3.org/2003/11/swrlb#{name}>"),
            _ => word.to_owned(),
        };
        ontology(&Vec::from_iter(axioms.replace('(', "( ").split(' ').map(word)).join(" "))
    };
    diff(&Sandbox::new(), &spelt(old), &spelt(new))
}

fn rule(body: &str, head: &str) -> String {
    format!("DLSafeRule(Body({body}) Head({head})) ")
}

/// The last letter of each individual that loses or gains something.
fn individuals(report: &Value, way: &str) -> Vec<String> {
    let all = report[way]["witnesses"].as_array().unwrap().iter();
    let terms = all.filter(|it| it["side"] == "instance").map(|it| it["term"].as_str().unwrap());
    let mut names = Vec::from_iter(terms.map(|iri| iri[iri.len() - 1..].to_owned()));
    names.sort();
    names
}

/// `benches/hermit/rules.py --pairs 150 --record` wrote the pairs and the answers.
#[test]
fn random_rules_get_the_answers_that_hermit_gave() {
    let folder = Sandbox::new();
    for line in include_str!("../fixtures/rules.jsonl").lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let report = diff(&folder, row["old"].as_str().unwrap(), row["new"].as_str().unwrap());
        let follows = |change: &str| {
            let edits = report["edits"].as_array().unwrap().iter();
            edits.filter(|edit| edit["change"] == change).all(|edit| edit["effect"] == "follows")
        };
        for (question, answer) in row["hermit"].as_object().unwrap() {
            let ours = match question.as_str() {
                "consistent" => json!([report["consistent"]["old"], report["consistent"]["new"]]),
                "lost rule follows" => json!(follows("removed")),
                "gained rule follows" => json!(follows("added")),
                way => json!(individuals(&report, way)),
            };
            assert_eq!(&ours, answer, "{question}, for seed {}", row["seed"]);
        }
    }
}

#[test]
fn other_names_for_variables_give_the_same_rule_even_with_a_built_in() {
    let sum = |[x, a, b]: [&str; 3]| {
        let body = format!("DataPropertyAtom(:d {x} {a}) BuiltInAtom(#add {b} {a} {a})");
        rule(&body, &format!("DataPropertyAtom(:e {x} {b})"))
    };
    let old = sum(["?x", "?a", "?b"]);
    assert_eq!(compare(&old, &sum(["?y", "?b", "?a"]))["verdict"], "same");
    assert_eq!(compare(&old, &sum(["?x", "?a", "?a"]))["verdict"], "undecided");
}

#[test]
fn a_rule_that_the_axioms_imply_changes_nothing_and_any_other_is_its_own_witness() {
    let chain = "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ";
    let body = "ObjectPropertyAtom(:r ?x ?y) ObjectPropertyAtom(:s ?y ?z)";
    let with = |head| compare(chain, &format!("{chain}{}", rule(body, head)));
    assert_eq!(with("ObjectPropertyAtom(:t ?x ?z)")["verdict"], "same");
    assert_eq!(with("ObjectPropertyAtom(:t ?z ?x)")["gained"]["witnesses"][0]["side"], "axiom");

    // By way of a new class, two rules say something of the old ones.
    let terms = "Declaration(Class(:A)) Declaration(Class(:B)) ";
    let first = rule("ClassAtom(:A ?x)", "ClassAtom(:New ?x)");
    assert_eq!(compare(terms, &format!("{terms}{first}"))["verdict"], "same");
    let both = format!("{terms}{first}{}", rule("ClassAtom(:New ?x)", "ClassAtom(:B ?x)"));
    assert_ne!(compare(terms, &both)["verdict"], "same");
}

#[test]
fn comparisons_are_evaluated_and_other_built_ins_leave_open_what_they_could_do() {
    let adult = |test: &str| {
        rule(&format!("DataPropertyAtom(:age ?x ?v) BuiltInAtom({test})"), "ClassAtom(:Adult ?x)")
    };
    let age = |name, age| format!("DataPropertyAssertion(:age {name} \"{age}\"^^xsd:double) ");
    let people = age(":a", 17) + &age(":b", 19) + &age(":c", 30);
    let over =
        |limit| people.clone() + &adult(&format!("#greaterThan ?v \"{limit}\"^^xsd:integer"));
    let report = compare(&over(18), &over(21));
    assert_eq!(individuals(&report, "lost"), ["b"]);
    assert_eq!(report["gained"]["differs"], false);

    let older =
        "DataPropertyAtom(:age ?x ?v) DataPropertyAtom(:age ?y ?w) BuiltInAtom(#lessThan ?w ?v)";
    let older = rule(older, "ObjectPropertyAtom(:over ?x ?y)");
    let report = compare(&format!("{older}{people}"), &format!("{older}{people}{}", age(":a", 20)));
    assert_eq!(individuals(&report, "gained"), ["a"]);

    let even =
        adult("#mod \"0\"^^xsd:integer ?v \"2\"^^xsd:integer") + "Declaration(NamedIndividual(:a))";
    let report = compare(&even, &(even.clone() + &age(":a", 18)));
    assert_eq!(individuals(&report, "gained"), [""; 0]);
    assert_eq!(report["gained"]["undecided"][0]["reason"], "beyond-language");
}

#[test]
fn a_rule_copies_values_and_sees_only_named_individuals() {
    let copy = rule(
        "DataPropertyAtom(:d ?x ?v) ObjectPropertyAtom(:r ?y ?x)",
        "DataPropertyAtom(:e ?y ?v)",
    ) + "FunctionalDataProperty(:e) DataPropertyAssertion(:e :b \"1\") ";
    let is_consistent =
        |facts: &str| compare(&copy, &format!("{copy}{facts}"))["consistent"]["new"].clone();
    let linked = |value| {
        format!("ObjectPropertyAssertion(:r :b :a) DataPropertyAssertion(:d :a \"{value}\")")
    };
    assert_eq!([is_consistent(&linked(1)), is_consistent(&linked(2))], [true, false]);
    assert_eq!(
        is_consistent("ClassAssertion(ObjectSomeValuesFrom(:r DataHasValue(:d \"2\")) :b)"),
        true
    );
}

#[test]
fn an_unchanged_rule_leaves_no_note() {
    let (folder, rule) =
        (Sandbox::new(), rule("ClassAtom(:A Variable(:x))", "ClassAtom(:B Variable(:x))"));
    for facts in ["", "ClassAssertion(:A :a)"] {
        folder.write("old.ofn", ontology(&format!("{rule} {facts}")));
        folder.write("new.ofn", ontology(&format!("{rule} {facts} SubClassOf(:C :A)")));
        assert_lacks(
            &folder.owl(&["diff", "--no-index", "old.ofn", "new.ofn"]).ok(),
            "Not reasoned",
        );
    }
}
