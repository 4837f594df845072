//! The reader: recursive descent, steered by the sort that each position admits.

use super::grammar::{self, Sort};
use crate::model::{Id, Op, Statement, Store, vocabulary};
use crate::syntax::cursor::{Cursor, Delimiters, Parsed};
use crate::syntax::limits::Expansion;
use crate::syntax::{Document, SyntaxError};

pub static DELIMITERS: Delimiters = Delimiters::new(b"()<>\"");

pub fn read(text: &str) -> Result<Document, SyntaxError> {
    let mut document = Document::default();
    let Document { store, statements, prefixes } = &mut document;
    store.reserve_for(text.len());
    let cursor = &mut Cursor::new(text, &DELIMITERS);
    Reader::new(store, cursor).document(statements, prefixes).map_err(|error| *error)?;
    Ok(document)
}

/// The statements of an ontology that stands inside another file, whose limit it shares.
pub fn read_embedded(
    store: &mut Store,
    text: &str,
    expansion: &mut Expansion,
) -> Result<Vec<Statement>, SyntaxError> {
    let (mut cursor, mut statements) = (Cursor::new(text, &DELIMITERS), Vec::new());
    cursor.expansion = expansion.clone();
    let read = Reader::new(store, &mut cursor).document(&mut statements, &mut Vec::new());
    read.map_err(|error| *error)?;
    *expansion = cursor.expansion;
    Ok(statements)
}

/// Reads back what [`axiom`](super::axiom) wrote. Annotations on the axiom are dropped.
pub fn parse_axiom(store: &mut Store, text: &str) -> Result<Id, SyntaxError> {
    let cursor = &mut Cursor::new(text, &DELIMITERS);
    let mut reader = Reader::new(store, cursor);
    let statement = reader.statement().map_err(|error| *error)?;
    reader.end().map_err(|error| *error)?;
    Ok(statement.axiom)
}

pub struct Reader<'a, 'text> {
    pub cursor: &'a mut Cursor<'text>,
    store: &'a mut Store,
    /// The arguments of all the constructors that are open.
    args: Vec<Id>,
}

impl<'a, 'text> Reader<'a, 'text> {
    pub fn new(store: &'a mut Store, cursor: &'a mut Cursor<'text>) -> Self {
        Reader { cursor, store, args: Vec::new() }
    }

    fn document(
        &mut self,
        statements: &mut Vec<Statement>,
        prefixes: &mut Vec<(String, String)>,
    ) -> Parsed<()> {
        self.head(statements, prefixes)?;
        while !self.cursor.eat(b')') {
            statements.push(self.statement()?);
        }
        self.end()
    }

    /// Reads up to the first import, annotation or axiom.
    pub fn head(
        &mut self,
        statements: &mut Vec<Statement>,
        prefixes: &mut Vec<(String, String)>,
    ) -> Parsed<()> {
        while self.cursor.eat_word("Prefix") {
            self.cursor.expect(b'(')?;
            prefixes.push(self.cursor.prefix(Some(b'='))?);
            self.cursor.expect(b')')?;
        }
        if !self.cursor.eat_word("Ontology") {
            return Err(self.cursor.expected("`Prefix` or `Ontology`"));
        }
        self.cursor.expect(b'(')?;
        for op in [Op::OntologyIri, Op::VersionIri] {
            if self.cursor.peek() == Some(b'<') || self.cursor.word().contains(':') {
                let line = self.cursor.line();
                let iri = self.value(Sort::Iri)?;
                let axiom = self.store.node(op, &[iri]);
                statements.push(Statement {
                    axiom,
                    annotations: Id::NO_ANNOTATIONS,
                    file: 0,
                    line,
                });
            }
        }
        Ok(())
    }

    pub fn end(&mut self) -> Parsed<()> {
        match self.cursor.peek() {
            None => Ok(()),
            Some(_) => Err(self.cursor.expected("nothing after the closing bracket")),
        }
    }

    pub fn statement(&mut self) -> Parsed<Statement> {
        let line = self.cursor.line();
        let word = self.cursor.word();
        let op = match Op::from_name(word) {
            Some(Op::Annotation) => Op::OntologyAnnotation,
            Some(op) if op.axiom_kind().is_some() => op,
            _ => return Err(self.cursor.expected("an axiom or the closing `)`")),
        };
        self.cursor.at += word.len();
        self.cursor.expect(b'(')?;
        let annotations = self.annotations()?;
        let start = self.arguments(op)?;
        Ok(Statement { axiom: self.close(op, start), annotations, file: 0, line })
    }

    fn annotations(&mut self) -> Parsed<Id> {
        let start = self.args.len();
        while self.cursor.peek() == Some(b'A') && self.cursor.eat_word("Annotation") {
            self.cursor.descend()?;
            self.cursor.expect(b'(')?;
            let nested = self.annotations()?;
            let from = self.arguments(Op::Annotation)?;
            self.args.push(nested);
            let annotation = self.close(Op::Annotation, from);
            self.args.push(annotation);
            self.cursor.ascend();
        }
        let none = self.args.len() == start;
        Ok(if none { Id::NO_ANNOTATIONS } else { self.close(Op::Annotations, start) })
    }

    /// Pushes the arguments up to the closing bracket, and says where they start.
    fn arguments(&mut self, op: Op) -> Parsed<usize> {
        let start = self.args.len();
        let (fixed, repeated) = grammar::arguments(op).unwrap_or_default();
        for (position, &sort) in fixed.iter().enumerate() {
            let unqualified =
                position == 2 && fixed[0] == Sort::Number && self.cursor.peek() == Some(b')');
            let arg = match sort {
                Sort::Class if unqualified => Id::THING,
                _ if unqualified => self.store.entity(Op::Datatype, vocabulary::LITERAL),
                _ => self.value(sort)?,
            };
            self.args.push(arg);
        }
        if op == Op::HasKey {
            for sort in [Sort::ObjectProperty, Sort::Name(Op::DataProperty)] {
                self.cursor.expect(b'(')?;
                self.list(sort)?;
            }
        }
        match repeated {
            Some(sort) => self.list(sort)?,
            None => self.cursor.expect(b')')?,
        }
        Ok(start)
    }

    fn list(&mut self, sort: Sort) -> Parsed<()> {
        while !self.cursor.eat(b')') {
            let arg = self.value(sort)?;
            self.args.push(arg);
        }
        Ok(())
    }

    fn close(&mut self, op: Op, start: usize) -> Id {
        let id = self.store.node(op, &self.args[start..]);
        self.args.truncate(start);
        id
    }

    fn value(&mut self, sort: Sort) -> Parsed<Id> {
        let word = self.cursor.word();
        let keyword = word.starts_with(|c: char| c.is_ascii_uppercase())
            && !word.bytes().any(|byte| byte == b':');
        match keyword.then(|| Op::from_name(word)).flatten() {
            Some(op) if sort.admits(op) => {
                self.cursor.descend()?;
                self.cursor.at += word.len();
                self.cursor.expect(b'(')?;
                let start = self.arguments(op)?;
                self.cursor.ascend();
                Ok(self.close(op, start))
            }
            _ => self.token(sort, word),
        }
    }

    /// A value without brackets. Kept apart so that the recursion's frames stay small.
    #[inline(never)]
    fn token(&mut self, sort: Sort, word: &str) -> Parsed<Id> {
        let first = self.cursor.peek();
        if sort == Sort::Number {
            return Ok(self.store.leaf(Op::Number, self.cursor.cardinality()?));
        } else if sort == Sort::Facet {
            let args = [self.value(Sort::Iri)?, self.value(Sort::Literal)?];
            return Ok(self.store.node(Op::Facet, &args));
        } else if first == Some(b'"') && sort.admits_literal() {
            return self.cursor.literal(self.store);
        } else if let Some(label) = word.strip_prefix("_:") {
            if sort.admits_anonymous() {
                self.cursor.at += word.len();
                return Ok(self.store.leaf(Op::AnonymousIndividual, label));
            }
        } else if let Some(kind) = sort.name() {
            let iri = match first {
                Some(b'<') => Some(self.store.iri(&self.cursor.full_iri()?)),
                _ if word.as_bytes().contains(&b':') => {
                    Some(self.store.iri(self.cursor.expand(word)?))
                }
                _ => None,
            };
            if let Some(iri) = iri {
                return Ok(if kind == Op::Iri { iri } else { self.store.node(kind, &[iri]) });
            }
        }
        Err(self.cursor.expected(sort.description()))
    }
}
