//! What a report promises under `--logic dl` (`docs/logic.md`), checked by asking HermiT.
//!
//! A question on which HermiT gives up checks nothing. A false `same` can only be looked for: the
//! statements tried are the edits, and all with names or one or two constructors.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::generate::{CLASSES, INDIVIDUALS, PROPERTIES};
use crate::oracle::Oracle;
use crate::pair::{BASE, Pair};

/// For the old and the new version: the way in which it alone entails something, and the change
/// that it alone has.
const WAYS: [(&str, &str); 2] = [("lost", "removed"), ("gained", "added")];

pub struct Breach {
    pub promise: &'static str,
    pub detail: String,
}

fn require(holds: bool, promise: &'static str, detail: &str) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(Breach { promise, detail: detail.to_owned() }) }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// With names as the generator writes them.
fn short(value: &Value) -> String {
    let text = value.as_str().unwrap_or_default();
    let mut pieces = text.split(&format!("<{BASE}")).map(str::to_owned).collect::<Vec<_>>();
    pieces[1..].iter_mut().for_each(|piece| *piece = piece.replacen('>', "", 1));
    pieces.join(":").replace(BASE, ":")
}

/// A statement between names, and the side and term of each witness that it calls for.
struct Named {
    statement: String,
    witnesses: Vec<(&'static str, &'static str)>,
    /// It calls for no `rhs` witness if this follows too.
    vacuous_if: String,
}

fn statements_between_names(pair: &Pair) -> Vec<Named> {
    const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
    let [classes, properties, individuals] =
        [&CLASSES[..], &PROPERTIES, &INDIVIDUALS].map(|kind| pair.watched(kind));
    let mut all = Vec::new();
    let mut add = |statement, witnesses, vacuous_if: &str| {
        all.push(Named { statement, witnesses, vacuous_if: vacuous_if.into() });
    };
    for &sub in classes.iter().chain(&[THING]) {
        let written = if sub == THING { "owl:Thing" } else { sub };
        let empty = format!("SubClassOf({written} owl:Nothing)");
        add(empty.clone(), vec![("lhs", sub)], "");
        for &sup in &classes {
            add(format!("SubClassOf({written} {sup})"), vec![("lhs", sub), ("rhs", sup)], &empty);
        }
    }
    for &property in &properties {
        for sup in &properties {
            add(format!("SubObjectPropertyOf({property} {sup})"), vec![("role", property)], "");
        }
    }
    for &subject in &individuals {
        for class in &classes {
            add(format!("ClassAssertion({class} {subject})"), vec![("instance", subject)], "");
        }
        for (property, object) in
            properties.iter().flat_map(|r| individuals.iter().map(move |b| (r, b)))
        {
            add(
                format!("ObjectPropertyAssertion({property} {subject} {object})"),
                vec![("instance", subject)],
                "",
            );
        }
    }
    all
}

/// Inclusions in EL between a name and something deeper, or between two restrictions.
fn deeper_statements(pair: &Pair) -> Vec<String> {
    let (mut names, properties) = (pair.watched(&CLASSES), pair.watched(&PROPERTIES));
    names.truncate(3);
    names.push("owl:Thing");
    let some = |fillers: &[String]| -> Vec<String> {
        let pairs =
            properties.iter().take(3).flat_map(|r| fillers.iter().map(move |filler| (r, filler)));
        pairs.map(|(r, filler)| format!("ObjectSomeValuesFrom({r} {filler})")).collect()
    };
    let names: Vec<String> = names.into_iter().map(str::to_owned).collect();
    let shallow = some(&names);
    let mut deep = [some(&shallow), shallow.clone()].concat();
    for (at, name) in names[..names.len() - 1].iter().enumerate() {
        let others = names[..at].iter().chain(&shallow);
        deep.extend(others.map(|other| format!("ObjectIntersectionOf({name} {other})")));
    }
    let mut all = Vec::new();
    for concept in &deep {
        all.push(format!("SubClassOf({concept} owl:Nothing)"));
        for name in &names[..names.len() - 1] {
            all.extend([
                format!("SubClassOf({name} {concept})"),
                format!("SubClassOf({concept} {name})"),
            ]);
        }
    }
    all.extend(
        shallow
            .iter()
            .flat_map(|sub| shallow.iter().map(move |sup| format!("SubClassOf({sub} {sup})"))),
    );
    all
}

/// Gives the verdict, if all promises are kept.
pub fn check(pair: &Pair, report: &Value, oracle: &mut Oracle) -> Result<String, Breach> {
    let verdict = short(&report["verdict"]);
    let edits: Vec<&Value> =
        list(&report["edits"]).iter().filter(|edit| edit["kind"] == "logical").collect();
    let witnesses =
        |way: &str| list(&report[way]["witnesses"]).iter().chain(list(&report[way]["further"]));
    let named = statements_between_names(pair);
    let deeper = if verdict == "same" && report["equivalent"] != true {
        deeper_statements(pair)
    } else {
        Vec::new()
    };

    let examples =
        WAYS.iter().flat_map(|way| witnesses(way.0)).map(|witness| short(&witness["example"]));
    let questions = (edits.iter().map(|edit| short(&edit["axiom"])))
        .chain(examples.filter(|example| !example.is_empty()))
        .chain(named.iter().map(|named| named.statement.clone()))
        .chain(deeper.iter().cloned());
    let mut answers: BTreeMap<String, [Option<bool>; 2]> =
        questions.map(|text| (text, [None; 2])).collect();
    let mut consistent = [None; 2];
    for (side, document) in pair.documents().iter().enumerate() {
        let questions: Vec<&str> = answers.keys().map(String::as_str).collect();
        let (is_consistent, found) = oracle.ask(document, &questions);
        consistent[side] = is_consistent;
        if consistent[side].is_none() {
            return Ok("beyond HermiT".into());
        }
        answers.values_mut().zip(found).for_each(|(answers, found)| answers[side] = found);
    }
    let follows = |text: &str, side: usize| answers.get(text).and_then(|answers| answers[side]);
    let only_in = |text: &str, side| {
        (follows(text, side), follows(text, 1 - side)) == (Some(true), Some(false))
    };
    let is_watched = |text: &str| {
        let mut names =
            text.split([' ', '(', ')']).filter(|word| word.starts_with(':') && *word != ":own");
        names.all(|name| pair.signature.contains(&name))
    };

    for (side, (way, change)) in WAYS.into_iter().enumerate() {
        let version = ["old", "new"][side];
        let said = report["consistent"][version].as_bool();
        require(edits.is_empty() || said == consistent[side], "consistency is decided", version)?;
        for witness in witnesses(way) {
            let example = &short(&witness["example"]);
            require(witness["confirmed"] != false, "each witness is confirmed", example)?;
            require(is_watched(example), "examples stay in the signature", example)?;
            let is_false =
                follows(example, side) == Some(false) || follows(example, 1 - side) == Some(true);
            require(!is_false, "no false change", example)?;
        }
        for edit in edits.iter().filter(|edit| edit["change"] == change) {
            let axiom = &short(&edit["axiom"]);
            let is_right =
                follows(axiom, 1 - side).is_none_or(|it| it == (edit["effect"] == "follows"));
            require(is_right, "every edit is decided", &format!("{} for {axiom}", edit["effect"]))?;
            let is_shown = witnesses(way).any(|witness| {
                list(&witness["causes"]).contains(&edit["id"])
                    || witness["example"] == edit["axiom"]
            });
            let is_owed = only_in(axiom, side) && is_watched(axiom);
            require(
                !is_owed || witnesses(way).count() > 0,
                "a watched edit makes a difference",
                axiom,
            )?;
            require(
                !is_owed || is_shown || consistent[side] == Some(false),
                "a watched edit has its witness",
                axiom,
            )?;
        }
        // An inconsistent version needs only its witness `owl:Thing`.
        let owed = named.iter().filter(|named| {
            only_in(&named.statement, side)
                && (consistent[side] == Some(true)
                    || named.statement == "SubClassOf(owl:Thing owl:Nothing)")
        });
        for Named { statement, witnesses: wanted, vacuous_if } in owed {
            for &(place, term) in wanted {
                let is_listed =
                    witnesses(way).any(|it| it["side"] == place && short(&it["term"]) == term);
                let is_excused = place == "rhs" && follows(vacuous_if, side) != Some(false);
                require(
                    is_listed || is_excused,
                    "complete for names",
                    &format!("{way} {place} {statement}"),
                )?;
            }
        }
        for statement in &deeper {
            require(!only_in(statement, side), "no false same", &format!("{way} {statement}"))?;
        }
    }
    Ok(verdict)
}
