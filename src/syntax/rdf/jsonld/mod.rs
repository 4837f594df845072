//! JSON-LD 1.1 to triples, through oxjsonld.
//!
//! oxjsonld gives no positions, and holds a whole file back unless its keys come in a certain
//! order. So the JSON is parsed here first, and [`feed`] hands it on in that order, a token at a
//! time: a triple or an error is at the token that was handed on last. [`contexts`] finds the
//! contexts that the file only names, and [`plain`] is a short cut for the most common files.
//!
//! The triples of all graphs are taken together. As in Turtle, IRIs are not checked and stay
//! relative without a base. That goes for a key that no context defines too, which is thus compared
//! as an annotation where the standard would drop it.

mod contexts;
mod feed;
mod plain;

use oxjsonld::{JsonLdErrorCode, JsonLdParseError, JsonLdParser, JsonLdProfile};
use oxrdf::{NamedOrBlankNode, Quad, Term};

use self::contexts::Contexts;
pub use self::contexts::FindContext;
use self::feed::{Feed, Progress};
use super::ORDINARY_IRI;
use super::graph::{Builder, Graph, Node};
use crate::syntax::cursor::{Parsed, excerpt};
use crate::syntax::json::Json;
use crate::syntax::limits::Expansion;
use crate::syntax::{Lines, SyntaxError, xml};

/// The memory that oxjsonld takes grows with the square of the nesting.
const NESTING: usize = 200;

pub fn read(text: &str, find: FindContext) -> Parsed<Graph> {
    let json = Json::parse(text)?;
    let contexts = Contexts::gather(&json, find)?;
    plain::read(&json).map_or_else(|| in_full(&json, &contexts), Ok)
}

/// What the short cut and oxjsonld each make of a text, if the short cut takes it.
#[cfg(test)]
pub fn both_ways(text: &str) -> Option<[Parsed<Graph>; 2]> {
    let json = Json::parse(text).ok()?;
    let contexts = Contexts::gather(&json, &|_| None).ok()?;
    Some([Ok(plain::read(&json)?), in_full(&json, &contexts)])
}

fn in_full(json: &Json, contexts: &Contexts) -> Parsed<Graph> {
    if json.deepest.0 > NESTING {
        let message = format!("JSON-LD of this kind is nested past the limit of {NESTING} levels");
        return Err(Box::new(json.error_at(json.deepest.1, message)));
    }
    let parser = JsonLdParser::new().lenient();
    // No order suits a stream if a type stands under `@nest`. Such a file is held back after all,
    // and its triples are then at its end.
    match triples(json, contexts, parser.clone().with_profile(JsonLdProfile::Streaming)) {
        Err(Failure { is_for_order: true, .. }) => triples(json, contexts, parser),
        read => read,
    }
    .map_err(|failure| failure.error)
}

struct Failure {
    error: Box<SyntaxError>,
    is_for_order: bool,
}

fn triples(json: &Json, contexts: &Contexts, parser: JsonLdParser) -> Result<Graph, Failure> {
    let (progress, remote) = (Progress::default(), contexts.remote.clone());
    let mut quads = parser
        .for_reader(Feed::new(json.root(), &contexts.keywords, &contexts.own, &progress))
        .with_load_document_callback(move |name, _| Ok(remote.document(name)?));

    let (mut graph, mut lines) = (Builder::new(), Lines::new(json.text));
    let mut expansion = Expansion::for_file(json.text);
    let fail = |message: &str, is_for_order| Failure {
        error: Box::new(json.error_at(progress.token.get(), message)),
        is_for_order,
    };
    for quad in &mut quads {
        let quad = quad.map_err(|error| {
            let cause = xml::message_of(&error.to_string());
            fail(&format!("expected JSON-LD: {cause}"), is_for_order(&error))
        })?;
        if let Term::Literal(literal) = &quad.object
            && let Some(tag) = literal.language().filter(|tag| !is_language(tag))
        {
            return Err(fail(&format!("expected a language tag, found `{}`", excerpt(tag)), false));
        }
        let excess = add(&mut graph, &quad, lines.at(progress.value.get()));
        expansion.spend(excess).map_err(|message| fail(message, false))?;
    }
    let mut prefixes: Vec<_> = quads.prefixes().map(|(a, b)| (a.into(), b.into())).collect();
    prefixes.sort();
    Ok(graph.finish(prefixes))
}

/// Whether the other syntaxes could write it as a language tag.
fn is_language(tag: &str) -> bool {
    tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}

fn is_for_order(error: &JsonLdParseError) -> bool {
    let JsonLdParseError::Syntax(error) = error else { return false };
    matches!(error.code(), Some(JsonLdErrorCode::InvalidStreamingKeyOrder))
}

/// Adds a triple, and gives the bytes by which its names are longer than is ordinary.
fn add(graph: &mut Builder, quad: &Quad, line: u32) -> usize {
    let mut excess = 0;
    let mut count = |name| {
        excess += str::len(name).saturating_sub(ORDINARY_IRI);
        name
    };
    let subject = match &quad.subject {
        NamedOrBlankNode::NamedNode(iri) => Node::Iri(graph.store.iri(count(iri.as_str()))),
        NamedOrBlankNode::BlankNode(blank) => graph.labelled(count(blank.as_str())),
    };
    let predicate = graph.store.iri(count(quad.predicate.as_str()));
    let object = match &quad.object {
        Term::NamedNode(iri) => Node::Iri(graph.store.iri(count(iri.as_str()))),
        Term::BlankNode(blank) => graph.labelled(blank.as_str()),
        Term::Literal(literal) => Node::Literal(match literal.language() {
            Some(language) => graph.store.tagged(literal.value(), count(language)),
            None => graph.store.typed(literal.value(), count(literal.datatype().as_str())),
        }),
    };
    graph.add(subject, predicate, object, line);
    excess
}
