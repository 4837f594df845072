//! The tests that look at one RDF term and at nothing else. `None` is unknown.

use std::cmp::Ordering;

use super::pattern::Pattern;
use crate::model::vocabulary::{self, RDF, XSD};
use crate::model::{Id, Op, Store};
use crate::reasoner::dl::datatypes::{Problem, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Iri,
    Blank,
    Literal,
}

impl NodeKind {
    pub const ALL: [NodeKind; 3] = [NodeKind::Iri, NodeKind::Blank, NodeKind::Literal];

    pub fn of(store: &Store, node: Id) -> NodeKind {
        match store.op(node) {
            Op::Iri => NodeKind::Iri,
            Op::AnonymousIndividual => NodeKind::Blank,
            _ => NodeKind::Literal,
        }
    }
}

/// A value must be on one side of a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub limit: Id,
    pub side: Ordering,
    pub is_inclusive: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Kind(NodeKind),
    /// A well-formed literal with this `Iri` for its datatype.
    Datatype(Id),
    Range(Bound),
    /// It is no blank node, and has at least so many characters.
    Length(usize),
    /// An index into the table's patterns.
    Pattern(usize),
    /// A language range in lower case.
    Language(String),
    /// In order of id.
    In(Vec<Id>),
}

pub const LANGUAGE_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

impl Test {
    pub fn holds(&self, store: &Store, patterns: &[Pattern], node: Id) -> Option<bool> {
        let (kind, text) = (NodeKind::of(store, node), store.text(node));
        match self {
            Test::Kind(wanted) => Some(kind == *wanted),
            Test::In(members) if members.binary_search(&node).is_ok() => Some(true),
            Test::In(_) if kind != NodeKind::Literal || store.op(node) == Op::Text => Some(false),
            // Some validators take `01` and `1` for one term.
            Test::In(members) => {
                let is_respelt = |&member: &Id| {
                    store.op(member) == Op::Literal
                        && store.args(member)[1] == store.args(node)[1]
                        && order(store, member, node) == Some(Ordering::Equal)
                };
                (!members.iter().any(is_respelt)).then_some(false)
            }
            _ if kind == NodeKind::Blank => Some(false),
            Test::Length(least) => Some(text.chars().count() >= *least),
            Test::Pattern(number) => patterns[*number].matches(text),
            _ if kind == NodeKind::Iri => Some(false),
            Test::Datatype(wanted) if datatype(store, node) == store.text(*wanted) => {
                is_well_formed(text, store.text(*wanted))
            }
            Test::Datatype(_) => Some(false),
            Test::Range(bound) => bound.admits(store, node),
            Test::Language(range) => match language(store, node) {
                // Some validators look no further than the first part of a tag.
                Some(tag) if tag != range && range.contains('-') && covers(range, tag) => None,
                tag => Some(tag.is_some_and(|tag| covers(range, tag))),
            },
        }
    }
}

impl Bound {
    pub fn admits(self, store: &Store, literal: Id) -> Option<bool> {
        let Some(order) = order(store, literal, self.limit) else {
            let is_text = |id| store.op(id) == Op::Text || language(store, id).is_some();
            let is_quantity = |id| !is_text(id) && value(store, id).is_some_and(|it| it.is_point());
            let pairs = [(literal, self.limit), (self.limit, literal)];
            return pairs.iter().any(|&(a, b)| is_text(a) && is_quantity(b)).then_some(false);
        };
        Some(order == self.side || order.is_eq() && self.is_inclusive)
    }
}

/// Whether a language range matches a tag, or all that another range matches.
pub fn covers(range: &str, tag: &str) -> bool {
    range == "*" || tag.strip_prefix(range).is_some_and(|it| it.is_empty() || it.starts_with('-'))
}

pub fn language(store: &Store, node: Id) -> Option<&str> {
    let &tag = store.args(node).get(1)?;
    (store.op(tag) == Op::Language).then(|| store.text(tag))
}

pub fn datatype(store: &Store, literal: Id) -> &str {
    match store.args(literal).get(1) {
        None => vocabulary::STRING,
        Some(&tag) if store.op(tag) == Op::Language => LANGUAGE_STRING,
        Some(&datatype) => store.text(datatype),
    }
}

/// A date without a time zone is read as the time at which it starts.
fn read(text: &str, datatype: &str) -> Result<Value, Problem> {
    match datatype.strip_prefix(XSD) {
        Some("date") if text.len() == "2000-01-01".len() => {
            Value::typed(&format!("{text}T00:00:00"), &format!("{XSD}dateTime"))
        }
        _ => Value::typed(text, datatype),
    }
}

pub fn value(store: &Store, literal: Id) -> Option<Value> {
    let is_literal = store.op(literal).is_literal();
    is_literal.then(|| read(store.text(literal), datatype(store, literal)).ok())?
}

/// The literal at some place in a series, for the datatypes of XML Schema that OWL 2 lacks.
pub fn specimen(datatype: &str, place: usize) -> Option<String> {
    Some(match datatype.strip_prefix(XSD)? {
        "gYear" => format!("{}", 2000 + place),
        "gYearMonth" => format!("{}-01", 2000 + place),
        "gMonth" => format!("--{:02}", 1 + place % 12),
        "gMonthDay" => format!("--01-{:02}", 1 + place % 28),
        "gDay" => format!("---{:02}", 1 + place % 28),
        "time" => format!("12:{:02}:00", place % 60),
        "duration" | "dayTimeDuration" => format!("P{}D", 1 + place),
        "yearMonthDuration" => format!("P{}Y", 1 + place),
        _ => return None,
    })
}

fn is_well_formed(text: &str, datatype: &str) -> Option<bool> {
    let is_standard = datatype.starts_with(XSD) || datatype.starts_with(RDF);
    match read(text, datatype) {
        _ if !is_standard || [vocabulary::STRING, LANGUAGE_STRING].contains(&datatype) => {
            Some(true)
        }
        Ok(_) => (text.trim() == text).then_some(true),
        // Validators differ in how closely they look, but all refuse a word for a number.
        Err(Problem::IllFormed) => {
            let is_word = text.len() > 1 && text.bytes().all(|byte| b"abcxyz".contains(&byte));
            let is_number = read("1", datatype).is_ok_and(|one| one.is_point());
            (is_word && is_number).then_some(false)
        }
        Err(_) if datatype.strip_prefix(RDF) == Some("HTML") => Some(true),
        Err(_) => (0..60).any(|at| specimen(datatype, at).as_deref() == Some(text)).then_some(true),
    }
}

/// How two terms compare, where validators agree that they do.
pub fn order(store: &Store, one: Id, other: Id) -> Option<Ordering> {
    let values = [value(store, one)?, value(store, other)?];
    let is_alike = datatype(store, one) == datatype(store, other);
    let are_numbers = values.iter().all(|value| value.number().is_some());
    let are_strings = [one, other].iter().all(|&id| store.op(id) == Op::Text);
    let is_ordered = are_numbers || are_strings || is_alike && values[0].is_point();
    is_ordered.then(|| values[0].compare(&values[1]))?
}

/// Whether one value is below another, as `sh:lessThan` asks.
pub fn is_less(store: &Store, [one, other]: [Id; 2], or_equal: bool) -> Option<bool> {
    order(store, one, other).map(|order| order.is_lt() || or_equal && order.is_eq())
}
