//! OWL 2 in RDF: RDF/XML and Turtle, read and written, and JSON-LD, read. `docs/rdf.md` gives the rules.
//!
//! Each syntax is first read into a [`graph`] of triples whose IRIs and literals are already in
//! the store. Once the declarations of the import closure are known, [`kinds`] settles what each
//! name is, and [`mapping`] turns the triples into axioms. The triples that no axiom takes are
//! worded by [`unmapped`], so that they are compared all the same.

mod drafts;
mod graph;
mod header;
mod jsonld;
mod kinds;
mod mapping;
mod rdfxml;
mod terms;
mod turtle;
mod unmapped;
mod write;

use self::graph::{Graph, Node};
use self::header::Header;
pub use self::jsonld::FindContext;
use self::kinds::Kinds;
pub(super) use self::turtle::starts_with_triple;
pub use self::write::{write_turtle, write_xml};
use super::limits::Expansion;
use super::{Declared, Document, Scanned, SyntaxError, anonymous};
use crate::model::{Id, Op, Store};

/// The length up to which an IRI that a triple repeats does not count as expansion.
const ORDINARY_IRI: usize = 256;

pub fn scan_xml(text: &str) -> Result<Box<dyn Scanned>, SyntaxError> {
    Ok(Box::new(File::new(rdfxml::read(text).map_err(|error| *error)?, text)))
}

/// Reads N-Triples too.
pub fn scan_turtle(text: &str) -> Result<Box<dyn Scanned>, SyntaxError> {
    Ok(Box::new(File::new(turtle::read(text).map_err(|error| *error)?, text)))
}

pub fn scan_json(text: &str, find: FindContext) -> Result<Box<dyn Scanned>, SyntaxError> {
    Ok(Box::new(File::new(jsonld::read(text, find).map_err(|error| *error)?, text)))
}

#[cfg(test)]
pub(super) fn json_both_ways(text: &str) -> Option<[Result<Document, SyntaxError>; 2]> {
    Some(jsonld::both_ways(text)?.map(|graph| {
        Box::new(File::new(graph.map_err(|error| *error)?, text)).finish(&Declared::default())
    }))
}

/// An `Iri`, a literal or an anonymous individual as Turtle writes it without prefixes.
pub fn turtle_term(store: &Store, id: Id) -> String {
    match store.op(id) {
        Op::Iri => write::turtle::term(store, Node::Iri(id)),
        Op::AnonymousIndividual => format!("_:{}", store.text(id)),
        _ => write::turtle::term(store, Node::Literal(id)),
    }
}

struct File {
    graph: Graph,
    header: Header,
    kinds: Kinds,
    expansion: Expansion,
    keeps_twins: bool,
}

impl File {
    fn new(graph: Graph, text: &str) -> File {
        let expansion = Expansion::for_file(text);
        let (header, kinds) = (Header::of(&graph), Kinds::stated(&graph));
        File { header, kinds, graph, expansion, keeps_twins: false }
    }
}

impl Scanned for File {
    fn imports(&self) -> Vec<String> {
        self.header.imports.clone()
    }

    fn names(&self) -> Vec<String> {
        self.header.names.clone()
    }

    fn declare(&self, declared: &mut Declared) {
        self.kinds.declare(&self.graph, declared);
    }

    fn needs_declarations(&self) -> bool {
        true
    }

    fn keep_twins(&mut self) {
        self.keeps_twins = true;
    }

    fn finish(mut self: Box<Self>, declared: &Declared) -> Result<Document, SyntaxError> {
        self.kinds.complete(&self.graph, declared);
        let File { graph, header, kinds, expansion, keeps_twins } = *self;
        mapping::document(graph, &header, &kinds, expansion, keeps_twins)
            .map(anonymous::canonicalise)
    }
}
