//! A witness with data: its query in SPARQL, and both in labels.

use super::Wording;
use super::words::{Role, Words};
use crate::difference::Query;
use crate::model::{Id, Op, Store};

/// The subject, property and object of an assertion. A class is the object of no property.
fn triple(store: &Store, atom: Id) -> (Id, Option<Id>, Id) {
    match *store.args(atom) {
        [class, subject] => (subject, None, class),
        [property, subject, object] => (subject, Some(property), object),
        _ => unreachable!("an atom is an assertion"),
    }
}

fn variable(store: &Store, element: Id) -> Option<String> {
    (store.op(element) == Op::AnonymousIndividual).then(|| format!("?{}", store.text(element)))
}

/// With full IRIs, and percent escapes for the characters that SPARQL does not allow in one.
pub fn sparql(store: &Store, query: &Query) -> String {
    let escaped = |c: char| match c {
        '\0'..=' ' | '<' | '>' | '"' | '{' | '}' | '|' | '^' | '`' | '\\' => {
            format!("%{:02X}", c as u8)
        }
        _ => c.into(),
    };
    let term = |id: Id| {
        let iri = || format!("<{}>", store.text(id).chars().map(escaped).collect::<String>());
        variable(store, id).unwrap_or_else(iri)
    };
    let pattern = |&atom: &Id| {
        let (subject, property, object) = triple(store, atom);
        format!("{} {} {}", term(subject), property.map_or("a".into(), term), term(object))
    };
    format!("ASK {{ {} }}", query.atoms.iter().map(pattern).collect::<Vec<_>>().join(" . "))
}

/// `given b r a, c s a: ASK { a Type B }`.
pub fn words(names: &Wording, query: &Query) -> Words {
    let store = names.store();
    let term = |id: Id| match store.op(id) {
        Op::NamedIndividual => {
            store.text(id).rsplit(':').next().unwrap_or_default().to_owned().into()
        }
        _ => variable(store, id).map_or_else(|| names.words(id), Words::from),
    };
    let list = |atoms: &[Id], separator: &'static str| {
        let assertion = |&atom: &Id| {
            let (subject, property, object) = triple(store, atom);
            let property = property.map_or(Words::new(Role::Keyword, "Type"), term);
            Words::join([term(subject), property, term(object)], &" ".into())
        };
        Words::join(atoms.iter().map(assertion), &separator.into())
    };
    let given =
        Words::new(Role::Keyword, "given").and(Role::Plain, " ").then(&list(&query.data, ", "));
    let ask = given.and(Role::Plain, ": ").and(Role::Keyword, "ASK").and(Role::Plain, " { ");
    ask.then(&list(&query.atoms, " . ")).and(Role::Plain, " }")
}
