//! The changes to terms in KGCL, the Knowledge Graph Change Language: an instruction to a line.
//!
//! The language has no comments and no escapes. What it has no words for is left out: inferences,
//! annotations other than labels, definitions and synonyms, and axioms that are no plain edges.

use std::io::{self, Write};

use super::Changelog;
use crate::analysis::release::{Deed, TermChange};
use crate::model::lifecycle::iri_in;
use crate::model::{Id, Op, Store, vocabulary};
use crate::report::Narrator;

pub fn write(changelog: &Changelog, narrators: &[Narrator], out: &mut dyn Write) -> io::Result<()> {
    // A node is made before an edge leads to it.
    let mut changes = Vec::from_iter(&changelog.release.changes);
    changes.sort_by_key(|one| !matches!(one.deed, Deed::Added | Deed::NewIri));
    for change in changes {
        let lines = instructions(changelog.store, &narrators[change.entry], change);
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    }
    Ok(())
}

fn instructions(store: &Store, narrator: &Narrator, change: &TermChange) -> Vec<String> {
    let &TermChange { term, deed, old, new, is_of_new_term, .. } = change;
    let (id, quoted) = (|value| node(store, value), |value| quoted(store.text(value)));
    let create = |term: Id| match narrator.names.label(term) {
        Some(label) => format!("create node {} {}", id(term), self::quoted(label)),
        None => format!("create {}", id(term)),
    };
    let own = id(term);
    let edges = |edge: &dyn Fn(Id) -> Option<String>| {
        let steps = [("delete", old), ("create", new)].into_iter();
        steps.filter_map(|(verb, it)| Some(format!("{verb} edge {own} {}", edge(it?)?))).collect()
    };
    vec![match (deed, old, new) {
        (Deed::Added, ..) => create(term),
        (Deed::NewIri, _, Some(new)) => return vec![create(new), format!("delete {own}")],
        (Deed::Deleted, ..) => format!("delete {own}"),
        (Deed::Obsoleted, _, Some(by)) => format!("obsolete {own} with replacement {}", id(by)),
        (Deed::Obsoleted, ..) => format!("obsolete {own}"),
        (Deed::Revived, ..) => format!("unobsolete {own}"),
        (Deed::Renamed, Some(old), Some(new)) if !is_of_new_term => {
            format!("rename {own} from {} to {}", quoted(old), quoted(new))
        }
        (Deed::Definition, Some(old), Some(new)) => {
            format!("change definition of {own} from {} to {}", quoted(old), quoted(new))
        }
        (Deed::Definition, None, Some(new)) => format!("add definition {} to {own}", quoted(new)),
        (Deed::Definition, ..) => format!("remove definition for {own}"),
        (Deed::Synonym, Some(old), _) => {
            format!("remove synonym {} for {own}", quoted(store.args(old)[2]))
        }
        (Deed::Synonym, _, Some(new)) => {
            let name = vocabulary::split(store.text(store.args(new)[0])).1.to_ascii_lowercase();
            let scopes = ["exact ", "narrow ", "broad ", "related "].into_iter();
            let scope = scopes.into_iter().find(|it| name.contains(it.trim())).unwrap_or_default();
            format!("create {scope}synonym {} for {own}", quoted(store.args(new)[2]))
        }
        (Deed::Moved, ..) => {
            return edges(&|parent| {
                let predicate = match store.op(parent) {
                    Op::Class => "rdfs:subClassOf",
                    Op::Iri => "skos:broader",
                    _ => "rdfs:subPropertyOf",
                };
                Some(format!("{predicate} {}", id(parent)))
            });
        }
        (Deed::Axiom, ..) => {
            return edges(&|axiom| {
                let (Op::SubClassOf, &[_, above]) = (store.op(axiom), store.args(axiom)) else {
                    return None;
                };
                let (Op::ObjectSomeValuesFrom, &[property, filler]) =
                    (store.op(above), store.args(above))
                else {
                    return None;
                };
                let is_plain = store.op(property).is_entity() && store.op(filler).is_entity();
                is_plain.then(|| format!("{} {}", id(property), id(filler)))
            });
        }
        _ => return Vec::new(),
    }]
}

/// An OBO term by its CURIE, which every tool expands alike, and any other by its IRI.
fn node(store: &Store, value: Id) -> String {
    let iri = iri_in(store, store.iri_of(value)).replace(char::is_whitespace, "%20");
    let is_word = |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric());
    match iri.strip_prefix(vocabulary::OBO).and_then(|local| local.split_once('_')) {
        Some((space, number)) if is_word(space) && is_word(number) => format!("{space}:{number}"),
        _ => format!("<{}>", iri.replace(char::is_control, "")),
    }
}

/// A quotation cannot hold an apostrophe or a line break, so these become `’` and a space.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "’").replace(char::is_control, " "))
}
