//! Reading and writing ontology files. This is the one seam between bytes and the model.
//!
//! Reading has two steps, because RDF and Manchester syntax do not say what kind of thing a name
//! is where they use it, and the declaration may stand in another file. [`scan`] reads a file far
//! enough to know its imports and declarations; [`Scanned::finish`] completes it, given the
//! declarations of the whole import closure.

mod anonymous;
mod comments;
mod cursor;
pub mod decode;
mod detect;
mod error;
pub mod functional;
mod json;
pub mod limits;
pub mod manchester;
mod obo;
mod obographs;
mod owlxml;
pub mod rdf;
mod shared;
pub mod spans;
#[cfg(test)]
mod tests;
mod xml;

use std::borrow::Cow;

pub use self::anonymous::keep_files_apart;
pub use self::comments::Comments;
pub use self::error::SyntaxError;
pub use self::rdf::FindContext;
pub use self::shared::Shared;
use crate::model::{Map, Op, Statement, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Functional,
    Obo,
    Manchester,
    OwlXml,
    RdfXml,
    Turtle,
    JsonLd,
    OboGraphs,
}

impl Syntax {
    fn comments(self) -> Comments {
        match self {
            Syntax::Functional | Syntax::Manchester | Syntax::Turtle => Comments::Hash,
            Syntax::Obo => Comments::OnLine(b"!"),
            Syntax::OwlXml | Syntax::RdfXml => Comments::Xml,
            Syntax::JsonLd | Syntax::OboGraphs => Comments::OnLine(b""),
        }
    }
}

/// Line numbers for byte offsets, at the cost of the distance from the last one asked for.
pub struct Lines<'a> {
    bytes: &'a [u8],
    offset: usize,
    line: u32,
}

impl Lines<'_> {
    pub fn new(text: &str) -> Lines<'_> {
        Lines { bytes: text.as_bytes(), offset: 0, line: 1 }
    }

    pub fn at(&mut self, offset: usize) -> u32 {
        let offset = offset.min(self.bytes.len());
        let between = &self.bytes[offset.min(self.offset)..offset.max(self.offset)];
        let ends = memchr::memchr_iter(b'\n', between).count() as u32;
        self.line = if offset < self.offset { self.line - ends } else { self.line + ends };
        self.offset = offset;
        self.line
    }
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
#[derive(Clone, Default)]
pub struct Declared {
    kinds_by_iri: Map<Box<str>, u8>,
}

impl Declared {
    /// How far the bits of [`Declared::add_by_use`] lie above those of the two kinds of property.
    const BY_USE: u8 = 5;

    fn bit(kind: Op) -> u8 {
        1 << (kind as u8 - Op::Class as u8)
    }

    pub fn add(&mut self, kind: Op, iri: &str) {
        *self.kinds_by_iri.entry(iri.into()).or_default() |= Declared::bit(kind);
    }

    /// For an object or data property that is not declared, but used as only that kind can be.
    pub fn add_by_use(&mut self, kind: Op, iri: &str) {
        *self.kinds_by_iri.entry(iri.into()).or_default() |=
            Declared::bit(kind) << Declared::BY_USE;
    }

    pub fn extend(&mut self, other: &Declared) {
        for (iri, kinds) in &other.kinds_by_iri {
            *self.kinds_by_iri.entry(iri.clone()).or_default() |= kinds;
        }
    }

    /// All that is known of an IRI, as a value to compare.
    pub fn kinds(&self, iri: &str) -> u8 {
        self.kinds_by_iri.get(iri).copied().unwrap_or(0)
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
    /// RDF writes an annotated axiom twice, as a triple and as a description of that triple. After
    /// this call each is a statement of its own, at its own line, as editing in place needs.
    fn keep_twins(&mut self) {}
    fn finish(self: Box<Self>, declared: &Declared) -> Result<Document, SyntaxError>;
    /// Likewise, but a store that two versions were read into stays one.
    fn finish_shared(self: Box<Self>, declared: &Declared) -> Result<Shared, SyntaxError> {
        self.finish(declared).map(Shared::from)
    }
}

/// The IRI that each statement of some kinds begins with, kind by kind.
fn stated(store: &Store, statements: &[Statement], kinds: &[Op]) -> Vec<String> {
    let axioms = || statements.iter().map(|statement| statement.axiom);
    let found = kinds.iter().flat_map(|&kind| axioms().filter(move |&it| store.op(it) == kind));
    found.map(|axiom| store.text(store.args(axiom)[0]).to_owned()).collect()
}

/// A syntax that spells out the kind of each name is read in one step.
impl Scanned for Document {
    fn imports(&self) -> Vec<String> {
        stated(&self.store, &self.statements, &[Op::Import])
    }

    fn names(&self) -> Vec<String> {
        stated(&self.store, &self.statements, &[Op::OntologyIri, Op::VersionIri])
    }

    /// Using a name declares it as well, since the use says what it is.
    fn declare(&self, declared: &mut Declared) {
        for entity in self.store.ids().filter(|&id| self.store.op(id).is_entity()) {
            declared.add(self.store.op(entity), self.store.text(entity));
        }
    }

    fn needs_declarations(&self) -> bool {
        false
    }

    fn finish(self: Box<Self>, _: &Declared) -> Result<Document, SyntaxError> {
        Ok(*self)
    }
}

/// The syntax of a file, told from its first 64 KiB; `None` if it is no ontology, or empty.
pub fn detect(bytes: &[u8]) -> Option<Syntax> {
    detect::syntax(&decode::head(bytes, 64 << 10))
}

/// Whether a file is an ontology, where its name does not say so. A query or a template can start as
/// one does, and most JSON-LD is data or a context. JSON that cannot be read still counts if it has
/// the words of one, so that its fault is reported.
pub fn is_ontology(bytes: &[u8], find: FindContext) -> bool {
    let has_words = |syntax| decode::text(bytes).is_ok_and(|text| detect::has_words(syntax, &text));
    let defines = |document: Document| {
        document.statements.iter().any(|statement| match document.store.op(statement.axiom) {
            Op::Declaration | Op::OntologyIri | Op::Import => true,
            Op::ClassAssertion | Op::Unmapped => false,
            op => op.is_logical(),
        })
    };
    match detect(bytes) {
        None => false,
        Some(syntax @ Syntax::OboGraphs) => has_words(syntax),
        Some(syntax @ Syntax::JsonLd) => scan_with(bytes, find)
            .and_then(|scanned| scanned.finish(&Declared::default()))
            .map_or_else(|_| has_words(syntax), defines),
        Some(_) => scan(bytes).is_ok(),
    }
}

/// Unpacks, decodes and parses a file in any syntax. One that holds only white space and comments
/// is the empty ontology: such files stand in for imports that are yet to be built.
pub fn scan(bytes: &[u8]) -> Result<Box<dyn Scanned>, SyntaxError> {
    scan_with(bytes, &|_| None)
}

/// Scans two versions of a file for the edits between them: annotations that both have may be left
/// out, but for labels and obsoletions. `None` where they have to be scanned in full.
pub fn scan_for_edits(versions: [&[u8]; 2]) -> Option<[Box<dyn Scanned>; 2]> {
    let [old, new] = both_as_text(versions, Syntax::Obo)?;
    let documents = obo::read_pair([&old, &new])?;
    Some(documents.map(|document| Box::new(anonymous::canonicalise(document)) as Box<dyn Scanned>))
}

/// Scans two versions of a file in full, and what both have only once. `None` where they have to
/// be scanned apart.
pub fn scan_together(versions: [&[u8]; 2]) -> Option<[Box<dyn Scanned>; 2]> {
    let [old, new] = both_as_text(versions, Syntax::Functional)?;
    Some(functional::read_pair([&old, &new])?.map(|own| Box::new(own) as Box<dyn Scanned>))
}

fn both_as_text(versions: [&[u8]; 2], syntax: Syntax) -> Option<[Cow<'_, str>; 2]> {
    if versions.map(detect) != [Some(syntax); 2] {
        return None;
    }
    let (old, new) = rayon::join(|| decode::text(versions[0]), || decode::text(versions[1]));
    Some([old.ok()?, new.ok()?])
}

/// Like [`scan`], with a way to find the contexts that a JSON-LD file only names.
pub fn scan_with(bytes: &[u8], find: FindContext) -> Result<Box<dyn Scanned>, SyntaxError> {
    let text = decode::text(bytes).or_else(|error| match detect(bytes) {
        Some(syntax) => decode::commented(bytes, syntax.comments()),
        None => Err(error),
    })?;
    Ok(match detect::syntax(&text) {
        Some(Syntax::Functional) => Box::new(anonymous::canonicalise(functional::read(&text)?)),
        Some(Syntax::Obo) => Box::new(anonymous::canonicalise(obo::read(&text)?)),
        Some(Syntax::Manchester) => Box::new(manchester::scan(&text)?),
        Some(Syntax::OwlXml) => owlxml::scan(&text)?,
        Some(Syntax::RdfXml) => rdf::scan_xml(&text)?,
        Some(Syntax::Turtle) => rdf::scan_turtle(&text)?,
        Some(Syntax::JsonLd) => rdf::scan_json(&text, find)?,
        Some(Syntax::OboGraphs) => Box::new(anonymous::canonicalise(obographs::read(&text)?)),
        None if detect::content(&text).is_empty() => Box::new(Document::default()),
        None => {
            let start = text.len() - detect::content(&text).len();
            return Err(SyntaxError::at(&text, start, detect::why_unknown(&text)));
        }
    })
}
