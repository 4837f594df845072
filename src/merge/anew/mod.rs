//! Writes the statements that neither side has in writing: an axiom whose annotations both sides
//! changed, or the edits of one side when the other has converted the file to another syntax.
//!
//! The result is a small document in the leader's syntax. It is cut and read like a version, and
//! its pieces are placed like any others.

mod manchester;
mod obo;
mod owlxml;

use std::collections::BTreeMap;

use super::tree::{LEADER, Sources};
use super::versions::absorb;
use super::{Flaw, Refusal};
use crate::difference::subject;
use crate::model::{Id, Op, Statement, Store};
use crate::syntax::spans::{Outline, Role, Stated};
use crate::syntax::{Declared, Syntax, functional, rdf};

type Prefixes = [(String, String)];

/// `None` if nothing is missing, or it cannot be written.
pub fn write(store: &Store, sources: &Sources, missing: &[Stated]) -> Option<String> {
    if missing.is_empty() {
        return None;
    }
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
        Syntax::Turtle => Some(rdf::write_turtle(store, &named, &prefixes)),
        Syntax::RdfXml => rdf::write_xml(store, &named, &prefixes).ok(),
        _ => obo::document(sources, missing),
    }
}

pub fn read<'a>(
    store: &mut Store,
    syntax: Syntax,
    text: &'a str,
    declared: &Declared,
) -> Result<Outline<'a>, Refusal> {
    let unreadable = |error| Refusal::Unproved(Flaw::Unreadable(error));
    let mut outline = Outline::cut(syntax, text);
    let (scanned, owners) = outline.scan().map_err(unreadable)?;
    let statements = absorb(store, scanned.finish(declared).map_err(unreadable)?);
    outline.attach(store, &statements, &owners);
    Ok(outline)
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
