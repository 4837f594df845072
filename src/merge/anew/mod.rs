//! Writes the statements that neither side has in writing: an axiom whose annotations both sides
//! changed, or the edits of one side when the other has converted the file to another syntax.
//!
//! The result is a document in the leader's syntax. It is cut and read like a version, and its pieces
//! are placed like any others. There are two ways to make it, and [`WAYS`] has the gentler first.

mod manchester;
mod obo;
mod owlxml;
mod rdf;

use std::collections::BTreeMap;

use super::edits::merge_sets;
use super::tree::{BASE, FOLLOWER, LEADER, Sources};
use super::versions::absorb;
use crate::difference::subject;
use crate::model::{Id, Map, Op, Statement, Store};
use crate::syntax::rdf::{write_turtle, write_xml};
use crate::syntax::spans::{Outline, Piece, Role, Stated, replace};
use crate::syntax::{Declared, Syntax, functional};

type Prefixes = [(String, String)];

/// Gives a document that may have the missing statements, or `None` if it knows no way to.
type Way = fn(&Store, &Sources, &[Stated]) -> Option<String>;

pub const WAYS: [Way; 2] = [splice, write];

/// The leader's whole text, with the follower's changes to the annotations of each axiom worked into
/// the leader's own wording of it. A line of OBO can be read only with the rest of its file.
fn splice(_: &Store, sources: &Sources, missing: &[Stated]) -> Option<String> {
    let (leader, syntax) = (sources.leader(), sources.syntax());
    if syntax != Syntax::Obo && !leader.has_twins() {
        return None;
    }
    let mut pieces_by_axiom: Map<Id, [Option<Piece>; 4]> =
        missing.iter().map(|&(axiom, _)| (axiom, [None; 4])).collect();
    for source in [LEADER, FOLLOWER, BASE] {
        for piece in sources.outlines[source]?.pieces().filter(|piece| piece.role() == Role::Axiom)
        {
            if let &[(axiom, annotations)] = piece.statements()
                && (annotations != Id::NO_ANNOTATIONS || !leader.has_twins())
                && let Some(pieces) = pieces_by_axiom.get_mut(&axiom)
            {
                pieces[source] = Some(piece);
            }
        }
    }
    let changes = pieces_by_axiom.into_values().map(|pieces| {
        let (own, texts) = (pieces[LEADER]?, pieces.map(|piece| piece.map(Piece::text)));
        let merged = if syntax == Syntax::Obo {
            obo::line(own.tag(), texts)
        } else {
            rdf::description(syntax, texts)
        };
        Some((own.offset()..own.offset() + own.text().len(), merged?))
    });
    Some(replace(leader.text, changes.collect::<Option<_>>()?))
}

/// The set merge, sorted if both sides keep their lists sorted.
fn in_order<T: Ord + std::hash::Hash + Clone>(base: &[T], own: &[T], other: &[T]) -> Vec<T> {
    let mut merged = merge_sets(base, own, other);
    if own.is_sorted() && other.is_sorted() {
        merged.sort();
    }
    merged
}

/// A small document with just the missing statements.
fn write(store: &Store, sources: &Sources, missing: &[Stated]) -> Option<String> {
    let prefixes: Vec<_> = sources.scope(LEADER).namespaces_by_prefix.clone().into_iter().collect();
    // Without its name, what is said of the ontology would be said of a blank node.
    let name = sources
        .leader()
        .file()
        .statements()
        .iter()
        .find(|(axiom, _)| store.op(*axiom) == Op::OntologyIri);
    let named: Vec<Statement> = missing.iter().chain(name).copied().map(statement).collect();
    match sources.syntax() {
        Syntax::Functional => Some(with_banners(store, sources.leader(), missing, &prefixes)),
        Syntax::Manchester => Some(manchester::document(store, missing, &prefixes)),
        Syntax::OwlXml => Some(owlxml::document(store, missing, &prefixes)),
        Syntax::Turtle => Some(write_turtle(store, &named, &prefixes)),
        Syntax::RdfXml => write_xml(store, &named, &prefixes).ok(),
        _ => None,
    }
}

pub fn read<'a>(
    store: &mut Store,
    syntax: Syntax,
    text: &'a str,
    declared: &Declared,
) -> Option<Outline<'a>> {
    let mut outline = Outline::cut(syntax, text);
    let (scanned, owners) = outline.scan().ok()?;
    let statements = absorb(store, scanned.finish(declared).ok()?);
    outline.attach(store, &statements, &owners);
    Some(outline)
}

fn statement((axiom, annotations): Stated) -> Statement {
    Statement { axiom, annotations, file: 0, line: 0 }
}

/// The kind of entity that an `Iri` names.
fn kind_of(store: &Store, iri: Id) -> Option<Op> {
    Op::ENTITIES.into_iter().find(|&kind| store.find_node(kind, &[iri]).is_some())
}

/// Functional syntax, with each term's axioms under a banner if the leader has banners.
fn with_banners(
    store: &Store,
    leader: &Outline,
    missing: &[Stated],
    prefixes: &Prefixes,
) -> String {
    let has_banners = leader.file().children().any(|piece| piece.role() == Role::Block);
    let mut by_term = BTreeMap::<Option<(Op, &str)>, Vec<Statement>>::new();
    for &stated in missing {
        let term = subject(store, stated.0)
            .filter(|_| has_banners && store.op(stated.0) != Op::Declaration);
        let term = term.and_then(|iri| Some((kind_of(store, iri)?, store.text(iri))));
        by_term.entry(term).or_default().push(statement(stated));
    }
    let loose = functional::document(store, &by_term.remove(&None).unwrap_or_default(), prefixes);
    let mut text = loose.strip_suffix(")\n").unwrap_or(&loose).to_owned();
    for ((kind, iri), statements) in
        by_term.into_iter().filter_map(|(term, all)| Some((term?, all)))
    {
        let kind = kind.name().trim_start_matches("Named").replace("Property", " Property");
        let name = name(prefixes, iri).unwrap_or_else(|| format!("<{iri}>"));
        text += &format!("\n# {kind}: {name} ({name})\n");
        let document = functional::document(store, &statements, prefixes);
        let outline = Outline::cut(Syntax::Functional, &document);
        let axioms = outline.pieces().filter(|piece| piece.role() == Role::Axiom);
        axioms.for_each(|axiom| text.extend(["\n", axiom.text()]));
        text.push('\n');
    }
    text + ")\n"
}

/// `prefix:name`, if a prefix fits.
fn name(prefixes: &Prefixes, iri: &str) -> Option<String> {
    let prefixes = functional::usable_prefixes(prefixes);
    functional::abbreviate(&prefixes, iri).map(|(prefix, local)| format!("{prefix}:{local}"))
}
