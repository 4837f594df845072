//! Changes to SHACL shapes and faults in a thesaurus, in words and as JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::outline::{Line, Mark};
use super::words::{Role, Words, count};
use super::{Wording, reasons};
use crate::difference::{Condition, EditId, Reason, ShapeChange, ThesaurusFault};
use crate::model::{Id, Op, Store, vocabulary};
use crate::shapes::{DATA, Evidence, Triple};
use crate::syntax::{functional, rdf};

/// The values of one property that a line of an example spells out.
const VALUES: usize = 6;

/// `Pump, on serial`.
pub fn shape_title(names: &Wording, change: &ShapeChange) -> Words {
    let title = names.title(change.shape);
    match &change.path {
        Some(path) => title.and(Role::Plain, &format!(", on {}", path.text(&|iri| names.id(iri)))),
        None => title,
    }
}

/// What became of a shape, in a word or three.
pub fn shape_fate(change: &ShapeChange) -> &'static str {
    match (&change.tightened, &change.loosened) {
        (Evidence::Example(_), Evidence::Example(_)) => "tightened and loosened",
        (Evidence::Example(_), Evidence::Unknown(_)) => "tightened, and maybe loosened",
        (Evidence::Unknown(_), Evidence::Example(_)) => "loosened, and maybe tightened",
        _ => change.name(),
    }
}

/// `2 shapes tightened, 1 undecided`, for a headline.
pub fn shape_counts<'a>(changes: impl IntoIterator<Item = &'a ShapeChange>) -> Option<String> {
    let mut changes_by_shape: BTreeMap<Id, Vec<&ShapeChange>> = BTreeMap::new();
    changes.into_iter().for_each(|it| changes_by_shape.entry(it.shape).or_default().push(it));
    type Test = fn(&&ShapeChange) -> bool;
    let ways: [(&str, Test); 3] = [
        ("tightened", |it| it.tightened.example().is_some()),
        ("loosened", |it| it.loosened.example().is_some()),
        ("undecided", |it| it.doubt().is_some()),
    ];
    let mut parts = Vec::new();
    for (word, has) in ways {
        match changes_by_shape.values().filter(|own| own.iter().any(has)).count() {
            0 => {}
            n if parts.is_empty() => parts.push(format!("{} {word}", count(n, "shape"))),
            n => parts.push(format!("{} {word}", super::words::number(n))),
        }
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// A line for each example, and one for what is not known.
pub fn shape_lines(names: &Wording, change: &ShapeChange) -> Vec<Line> {
    let ways = [("no longer conforms: ", &change.tightened), ("now conforms: ", &change.loosened)];
    let example = |(lead, evidence): (&str, &Evidence)| {
        Some(Line::plain(Words::new(Role::Strong, lead).then(&data(names, evidence.example()?))))
    };
    let doubt = change.doubt().map(|reason| {
        let cause = match reason {
            Reason::BeyondLanguage => {
                "it rests on SPARQL, recursion or the like, which is not evaluated"
            }
            Reason::Budget => "the search ran out of steps",
            _ => "no data was found that tells the versions apart, and no proof that none does",
        };
        Line::new(Mark::None, Words::new(Role::Strong, "undecided: ").and(Role::Plain, cause))
    });
    let nodes = (change.nodes.len() > 1).then(|| {
        Line::plain(format!("{} of the data no longer conform", count(change.nodes.len(), "node")))
    });
    let lines = nodes.into_iter().chain(ways.into_iter().filter_map(example)).chain(doubt);
    lines.map(|line| Line { about: vec![change.shape], ..line }).collect()
}

/// Triples as Turtle has them, with the short names of the report.
fn data(names: &Wording, triples: &[Triple]) -> Words {
    let store = names.store();
    let term = |id: Id| match (store.op(id), store.text(id)) {
        (Op::Iri, iri) if iri.strip_prefix(vocabulary::RDF) == Some("type") => "a".into(),
        (Op::Iri, iri) if let Some(name) = iri.strip_prefix(DATA) => format!("data:{name}").into(),
        (Op::Iri, _) => names.term(id),
        (Op::AnonymousIndividual, label) => format!("_:{label}").into(),
        _ => names.words(id),
    };
    let values = |same: &[Triple]| {
        let shown = if same.len() > VALUES + 1 { VALUES } else { same.len() };
        let all = Words::join(same[..shown].iter().map(|it| term(it[2])), &", ".into());
        let words = term(same[0][1]).and(Role::Plain, " ").then(&all);
        match same.len() - shown {
            0 => words,
            more => words.and(Role::Faint, &format!(" and {}", count(more, "more value"))),
        }
    };
    let subject = |same: &[Triple]| {
        let said = Words::join(same.chunk_by(|a, b| a[1] == b[1]).map(values), &" ; ".into());
        term(same[0][0]).and(Role::Plain, " ").then(&said).and(Role::Plain, " .")
    };
    match triples {
        [] => "data without any triple".into(),
        _ => Words::join(triples.chunk_by(|a, b| a[0] == b[0]).map(subject), &" ".into()),
    }
}

/// What a thesaurus breaks, as a sentence.
pub fn fault_sentence(names: &Wording, fault: &ThesaurusFault) -> Words {
    let other = |before: &str, after: &str| {
        Words::from(before).then(&names.term(fault.things[1])).and(Role::Plain, after)
    };
    let rest = match fault.condition {
        Condition::Loop => {
            return names
                .term(fault.things[0])
                .and(Role::Plain, " is among its own broader concepts");
        }
        Condition::S9 => " is both a concept and a scheme".into(),
        Condition::S13 => " has one text as two kinds of label".into(),
        Condition::S14 => " has two preferred labels in one language".into(),
        Condition::S27 => other(" is related to ", ", which is also broader"),
        Condition::S37 => " is a collection, and also a concept or a scheme".into(),
        Condition::S46 => other(" matches ", " exactly, and also in another way"),
    };
    let number = format!(" (SKOS {})", fault.condition.name());
    names.term(fault.things[0]).then(&rest).and(Role::Faint, &number)
}

#[derive(Serialize)]
pub struct ShapeJson<'a> {
    shape: &'a str,
    path: Option<String>,
    change: &'static str,
    examples: BTreeMap<&'static str, String>,
    causes: &'a [EditId],
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    nodes: Vec<&'a str>,
}

pub fn shape_json<'a>(store: &'a Store, change: &'a ShapeChange) -> ShapeJson<'a> {
    let line = |triple: &Triple| triple.map(|id| rdf::turtle_term(store, id)).join(" ") + " .\n";
    let turtle = |triples: &[Triple]| match triples {
        [] => "# no triples\n".to_owned(),
        _ => triples.iter().map(line).collect(),
    };
    let ways = [("tightened", &change.tightened), ("loosened", &change.loosened)];
    ShapeJson {
        shape: store.text(change.shape),
        path: change.path.as_ref().map(|path| match *path {
            crate::shapes::Path::Forward(property) => store.text(property).to_owned(),
            _ => path.text(&|iri| rdf::turtle_term(store, iri)),
        }),
        change: change.name(),
        examples: ways.iter().filter_map(|(way, it)| Some((*way, turtle(it.example()?)))).collect(),
        causes: &change.causes,
        reason: change.doubt().map(reasons::key),
        nodes: change.nodes.iter().map(|&node| store.text(node)).collect(),
    }
}

#[derive(Serialize)]
pub struct FaultJson<'a> {
    condition: String,
    terms: Vec<&'a str>,
    causes: &'a [EditId],
    justification: Vec<String>,
}

pub fn fault_json<'a>(store: &'a Store, fault: &'a ThesaurusFault) -> FaultJson<'a> {
    let mut justification =
        Vec::from_iter(fault.justification.iter().map(|&it| functional::axiom(store, it)));
    justification.sort_unstable();
    FaultJson {
        condition: fault.condition.name(),
        terms: fault.things.iter().map(|&thing| store.text(thing)).collect(),
        causes: &fault.causes,
        justification,
    }
}
