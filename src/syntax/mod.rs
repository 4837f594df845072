//! Reading and writing ontology files. This is the one seam between bytes and the model.
//!
//! Reading has two steps, because RDF and Manchester syntax do not say what kind of thing a name
//! is where they use it, and the declaration may stand in another file. [`scan`] reads a file far
//! enough to know its imports and declarations; [`Scanned::finish`] completes it, given the
//! declarations of the whole import closure.

use crate::model::{Map, Op, Statement, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Functional,
    Obo,
    Manchester,
    OwlXml,
    RdfXml,
    Turtle,
}

/// Why a file cannot be read. The caller adds its name and revision.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct SyntaxError {
    pub line: u32,
    pub column: u32,
    pub message: String,
}

/// One file, in a store of its own so that files can be read side by side.
#[derive(Default)]
pub struct Document {
    pub store: Store,
    pub statements: Vec<Statement>,
    /// Prefix names (without the colon) and what they stand for.
    pub prefixes: Vec<(String, String)>,
}

/// The kinds of entity that each IRI is known to be.
#[derive(Default)]
pub struct Declared {
    kinds_by_iri: Map<Box<str>, u8>,
}

impl Declared {
    fn bit(kind: Op) -> u8 {
        1 << (kind as u8 - Op::Class as u8)
    }

    pub fn add(&mut self, kind: Op, iri: &str) {
        *self.kinds_by_iri.entry(iri.into()).or_default() |= Declared::bit(kind);
    }

    pub fn is(&self, kind: Op, iri: &str) -> bool {
        self.kinds_by_iri.get(iri).is_some_and(|kinds| kinds & Declared::bit(kind) != 0)
    }
}

/// A file whose imports and declarations are known.
pub trait Scanned: Send {
    /// The IRIs that it imports, in the order stated.
    fn imports(&self) -> Vec<String>;
    /// Its ontology IRI and version IRI, as far as it has them.
    fn names(&self) -> Vec<String>;
    /// Adds what it declares.
    fn declare(&self, declared: &mut Declared);
    /// Whether [`Scanned::finish`] looks at the declarations at all.
    fn needs_declarations(&self) -> bool;
    fn finish(self: Box<Self>, declared: &Declared) -> Result<Document, SyntaxError>;
}

/// The syntax of a file, told from its first bytes; `None` if it is no ontology.
pub fn detect(_bytes: &[u8]) -> Option<Syntax> {
    None
}

/// Unpacks, decodes and parses a file in any syntax.
pub fn scan(_bytes: &[u8]) -> Result<Box<dyn Scanned>, SyntaxError> {
    Err(SyntaxError { line: 1, column: 1, message: "no known ontology syntax".into() })
}
