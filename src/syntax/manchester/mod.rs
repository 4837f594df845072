//! Manchester syntax, with the OWL API's additions: rules, and frames for class expressions.
//!
//! `p some X` does not say whether `p` is an object or a data property. So [`scan`] only skims the
//! tokens for the header and the declarations, and the frames are read once those of the imports
//! are known too. A name that nobody declares is judged by what stands beside it.

mod expression;
mod frame;
mod query;
mod rule;
#[cfg(test)]
mod tests;
mod token;

pub use query::{Resolve, parse_axiom};

use super::cursor::{Cursor, Delimiters, Parsed};
use super::{Declared, Document, Scanned, SyntaxError};
use crate::model::{Id, Op, Statement, Store, vocabulary};

static DELIMITERS: Delimiters = Delimiters::new(b"()[]{}<>,\"^?");

/// Prefixes that the OWL API writes, or reads, without declaring them.
const PRESET_PREFIXES: [(&str, &str); 3] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("swrlb", vocabulary::SWRLB),
];

/// A file of which only the header and the declarations have been read.
pub struct Skimmed {
    text: String,
    outline: Document,
}

pub fn scan(text: &str) -> Result<Skimmed, SyntaxError> {
    let (mut store, declared) = (Store::default(), Declared::default());
    let mut reader = Reader::new(&mut store, text, Names::Iris(&declared));
    reader.skim().map_err(|error| *error)?;
    let statements = reader.statements;
    Ok(Skimmed { text: text.into(), outline: Document { store, statements, prefixes: Vec::new() } })
}

impl Scanned for Skimmed {
    fn imports(&self) -> Vec<String> {
        self.outline.imports()
    }

    fn names(&self) -> Vec<String> {
        self.outline.names()
    }

    fn declare(&self, declared: &mut Declared) {
        self.outline.declare(declared);
    }

    fn needs_declarations(&self) -> bool {
        true
    }

    fn finish(self: Box<Self>, declared: &Declared) -> Result<Document, SyntaxError> {
        let mut store = self.outline.store;
        let mut reader = Reader::new(&mut store, &self.text, Names::Iris(declared));
        reader.document().map_err(|error| *error)?;
        let Reader { statements, prefixes, .. } = reader;
        Ok(super::anonymous::canonicalise(Document { store, statements, prefixes }))
    }
}

/// What the names in a text are.
#[derive(Clone, Copy)]
enum Names<'a> {
    /// In a file: IRIs, of the kinds that the store or the imports know.
    Iris(&'a Declared),
    /// In a query: whatever the caller makes of them.
    Resolved(Resolve<'a>),
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    store: &'a mut Store,
    names: Names<'a>,
    statements: Vec<Statement>,
    prefixes: Vec<(String, String)>,
}

impl<'a> Reader<'a> {
    fn new(store: &'a mut Store, text: &'a str, names: Names<'a>) -> Reader<'a> {
        let mut cursor = Cursor::new(text, &DELIMITERS);
        PRESET_PREFIXES.iter().for_each(|&(name, iri)| cursor.declare(name, iri.into()));
        Reader { cursor, store, names, statements: Vec::new(), prefixes: Vec::new() }
    }

    /// Reads the header, and interns the entity that each frame declares.
    fn skim(&mut self) -> Parsed<()> {
        while let Some(first) = self.cursor.peek() {
            let word = self.cursor.word();
            if self.header_entry()? {
                continue;
            } else if let Some(kind) = frame::kind(word) {
                self.cursor.at += word.len();
                self.annotations()?;
                if let Some(iri) = self.lone_name()? {
                    self.store.node(kind, &[iri]);
                }
            } else if matches!(first, b'"' | b'\'') {
                self.cursor.quoted(first)?;
            } else if matches!(first, b'[' | b',') {
                // What follows may be the `<` of a facet, which opens no IRI.
                self.cursor.at += 1;
                self.comparison();
            } else if first == b'<' {
                self.cursor.full_iri()?;
            } else {
                self.cursor.at += word.len().max(1);
            }
        }
        Ok(())
    }

    fn document(&mut self) -> Parsed<()> {
        while self.cursor.peek().is_some() {
            if self.cursor.eat_word("Annotations:") {
                self.annotated_list(|reader| {
                    let args = reader.annotation()?;
                    Ok(reader.store.node(Op::OntologyAnnotation, &args))
                })?;
            } else if !self.header_entry()? {
                self.frame()?;
            }
        }
        Ok(())
    }

    /// Reads a prefix, the ontology's names or an import, if one comes next.
    fn header_entry(&mut self) -> Parsed<bool> {
        if self.cursor.eat_word("Prefix:") {
            self.prefixes.push(self.cursor.prefix(None)?);
        } else if self.cursor.eat_word("Ontology:") {
            for op in [Op::OntologyIri, Op::VersionIri] {
                if self.cursor.peek() == Some(b'<') {
                    self.state_iri(op)?;
                }
            }
        } else if self.cursor.eat_word("Import:") {
            self.state_iri(Op::Import)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn state_iri(&mut self, op: Op) -> Parsed<()> {
        let line = self.cursor.line();
        let iri = self.name()?;
        let axiom = self.store.node(op, &[iri]);
        self.state(axiom, Id::NO_ANNOTATIONS, line);
        Ok(())
    }

    fn state(&mut self, axiom: Id, annotations: Id, line: u32) {
        self.statements.push(Statement { axiom, annotations, file: 0, line });
    }
}
