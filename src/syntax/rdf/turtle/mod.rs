//! Turtle and N-Triples to triples, after the grammar of RDF 1.1 Turtle.
//!
//! The brackets that are open are kept on a stack of our own, and a triple has the line on which
//! its object begins. Like the OWL API, we check neither IRIs nor language tags, know the standard
//! prefixes without a declaration, and allow a full stop before `]`. With no base, a relative IRI
//! stays relative, also as a namespace.

mod token;

use std::borrow::Cow;

use oxiri::IriRef;

use super::graph::{Builder, Graph, Node};
use super::terms::Term;
use crate::model::{Id, Map, vocabulary};
use crate::syntax::Lines;
use crate::syntax::cursor::Parsed;
use crate::syntax::limits::Expansion;

pub fn read(text: &str) -> Parsed<Graph> {
    let mut parser = Parser::new(text);
    while parser.peek().is_some() {
        parser.statement()?;
    }
    let prefixes = parser.namespaces_by_prefix.into_iter();
    let mut prefixes: Vec<_> = prefixes.map(|(name, iri)| (name.into(), iri.into())).collect();
    prefixes.sort();
    Ok(parser.graph.finish(prefixes))
}

/// Whether a text begins with a subject, a predicate and an object.
pub fn starts_with_triple(text: &str) -> bool {
    let mut parser = Parser::new(text);
    let is_whole = parser.statement().is_ok();
    // The statement may be faulty or cut off, but `<a><b><c>` may also be markup.
    !parser.graph.is_empty() && (is_whole || !text.contains("</"))
}

/// A statement, blank node or collection that is not yet closed.
struct Open {
    /// In a collection, its last cell.
    subject: Node,
    /// `None` until the first has been read.
    predicate: Option<Id>,
    /// `.`, `]` or `)`.
    closer: u8,
}

/// What the grammar asks for next.
enum Next {
    Predicate,
    Object,
    Separator,
    Statement,
}

struct Parser<'a> {
    text: &'a str,
    /// A byte offset.
    at: usize,
    lines: Lines<'a>,
    graph: Builder,
    open: Vec<Open>,
    base: Option<IriRef<String>>,
    namespaces_by_prefix: Map<&'a str, Cow<'a, str>>,
    expansion: Expansion,
    /// The IRI that was read last.
    iri: String,
    /// Where the statement first has a line end inside single quotation marks. That is allowed, but
    /// if an error follows, a missing mark is its likely cause.
    runaway_quote: Option<usize>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Parser<'a> {
        let standard = vocabulary::STANDARD_PREFIXES.map(|(name, iri)| (name, Cow::Borrowed(iri)));
        Parser {
            text,
            at: 0,
            lines: Lines::new(text),
            graph: Builder::new(),
            open: Vec::new(),
            base: None,
            namespaces_by_prefix: standard.into_iter().collect(),
            expansion: Expansion::for_file(text),
            iri: String::new(),
            runaway_quote: None,
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        self.runaway_quote = None;
        if self.directive()? {
            return Ok(());
        }
        let mut next = self.subject()?;
        loop {
            next = match next {
                Next::Predicate => self.predicate()?,
                Next::Object => self.object()?,
                Next::Separator => self.separator()?,
                Next::Statement => return Ok(()),
            };
        }
    }

    /// Reads a prefix or a base, if one comes next.
    fn directive(&mut self) -> Parsed<bool> {
        let is_marked = self.eat(b'@');
        let word = self.word();
        // `@prefix:` needs no space before its colon.
        let keyword = if is_marked { word.split(':').next().unwrap_or(word) } else { word };
        let is =
            |known: &str| keyword == known || !is_marked && keyword.eq_ignore_ascii_case(known);
        if is("prefix") {
            self.at += keyword.len();
            let Some((name, "")) = self.word().split_once(':') else {
                return Err(self.expected("a prefix name and a colon"));
            };
            self.at += name.len() + 1;
            self.full_iri()?;
            self.namespaces_by_prefix.insert(name, self.iri.clone().into());
        } else if is("base") {
            self.at += keyword.len();
            self.full_iri()?;
            self.base = Some(IriRef::parse_unchecked(self.iri.clone()));
        } else if is_marked {
            return Err(self.expected("`prefix` or `base`"));
        } else {
            return Ok(false);
        }
        if is_marked && !self.eat(b'.') {
            return Err(self.expected("`.`"));
        }
        Ok(true)
    }

    fn subject(&mut self) -> Parsed<Next> {
        let (subject, inside) = self.resource("a subject or a directive")?;
        self.open.push(Open { subject, predicate: None, closer: b'.' });
        Ok(inside.map_or(Next::Predicate, |inside| self.enter(inside)))
    }

    fn predicate(&mut self) -> Parsed<Next> {
        let predicate = match self.word() {
            "a" => {
                self.at += 1;
                self.graph.id(Term::Type)
            }
            word => {
                self.name(word, "a predicate")?;
                self.graph.store.iri(&self.iri)
            }
        };
        self.innermost().predicate = Some(predicate);
        Ok(Next::Object)
    }

    fn object(&mut self) -> Parsed<Next> {
        self.peek();
        let line = self.lines.at(self.at);
        let Open { subject, predicate, closer } = *self.innermost();
        let (object, inside) = match self.literal()? {
            Some(literal) => (Node::Literal(literal), None),
            None => self.resource(if closer == b')' { "an item or `)`" } else { "an object" })?,
        };
        self.graph.add(subject, predicate.expect("an object follows a predicate"), object, line);
        Ok(inside.map_or(Next::Separator, |inside| self.enter(inside)))
    }

    /// Reads what follows an object.
    fn separator(&mut self) -> Parsed<Next> {
        let closer = self.innermost().closer;
        if closer == b')' {
            return Ok(self.next_cell());
        }
        if self.eat(b',') {
            return Ok(Next::Object);
        }
        let mut goes_on = false;
        while self.eat(b';') {
            goes_on = true;
        }
        self.peek();
        let start = self.at;
        if closer == b']' {
            self.eat(b'.');
        }
        if self.eat(closer) {
            return Ok(self.leave());
        }
        self.at = start;
        if goes_on {
            return Ok(Next::Predicate);
        }
        Err(self.expected(&format!("`,`, `;` or `{}`", char::from(closer))))
    }

    /// Ends a collection, or makes the cell for its next item.
    fn next_cell(&mut self) -> Next {
        let ends = self.eat(b')');
        let rest = if ends { Node::Iri(self.graph.id(Term::Nil)) } else { self.graph.blank() };
        let cell = std::mem::replace(&mut self.innermost().subject, rest);
        self.graph.add(cell, self.graph.id(Term::Rest), rest, self.lines.at(self.at));
        if ends { self.leave() } else { Next::Object }
    }

    /// Reads a name or a blank node, or the bracket that begins one, which it then gives too.
    fn resource(&mut self, what: &str) -> Parsed<(Node, Option<Open>)> {
        if self.eat(b'[') {
            let subject = self.graph.blank();
            let inside = Open { subject, predicate: None, closer: b']' };
            return Ok((subject, (!self.eat(b']')).then_some(inside)));
        }
        if self.eat(b'(') {
            if self.eat(b')') {
                return Ok((Node::Iri(self.graph.id(Term::Nil)), None));
            }
            let (subject, predicate) = (self.graph.blank(), Some(self.graph.id(Term::First)));
            return Ok((subject, Some(Open { subject, predicate, closer: b')' })));
        }
        let word = self.word();
        if let Some(label) = word.strip_prefix("_:").filter(|label| !label.is_empty()) {
            self.at += word.len();
            return Ok((self.graph.labelled(label), None));
        }
        self.name(word, what)?;
        Ok((Node::Iri(self.graph.store.iri(&self.iri)), None))
    }

    fn enter(&mut self, inside: Open) -> Next {
        let next = if inside.predicate.is_some() { Next::Object } else { Next::Predicate };
        self.open.push(inside);
        next
    }

    /// Goes on after a closing mark.
    fn leave(&mut self) -> Next {
        let closed = self.open.pop().map(|open| open.closer);
        match self.open.last() {
            None => Next::Statement,
            Some(Open { predicate: Some(_), .. }) => Next::Separator,
            // It was the subject, and a blank node that has said something needs no more.
            Some(_) => match closed == Some(b']') && self.eat(b'.') {
                true => self.leave(),
                false => Next::Predicate,
            },
        }
    }

    fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("a statement is open")
    }
}
