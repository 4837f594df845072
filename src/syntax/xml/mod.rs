//! XML as a sequence of tags, with namespaces and entities resolved, for RDF/XML and OWL/XML.
//!
//! Neither syntax mixes text with elements, so each tag simply carries the text that stood before
//! it. Names and values are borrowed from the file unless a reference occurs in them.

mod entities;

use std::borrow::Cow;

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use self::entities::Entities;
use super::cursor::{Parsed, excerpt};
use super::{Lines, SyntaxError};
use crate::model::{Map, vocabulary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag<'a> {
    /// With its name as written. An empty element opens and then closes.
    Open(&'a str),
    Close,
    /// The end of the file, after the root has closed.
    End,
}

pub struct Reader<'a> {
    source: &'a str,
    events: quick_xml::Reader<&'a [u8]>,
    entities: Entities,
    lines: Lines<'a>,
    /// The offset of the last tag.
    at: usize,
    depth: usize,
    /// Whether the last tag was that of an empty element, which is yet to be closed.
    closing: bool,
    /// The bindings of each prefix, the innermost last. The default namespace has the empty prefix.
    namespaces_by_prefix: Map<&'a str, Vec<Cow<'a, str>>>,
    /// The prefixes in scope, each with the depth of the element that bound it.
    bound: Vec<(usize, &'a str)>,
    /// Changes whenever the meaning of a prefix may have.
    pub scope: usize,
    /// The first binding of each prefix, other than the standard ones.
    pub prefixes: Vec<(String, String)>,
    /// Those of the last opening tag, less its namespace declarations.
    pub attributes: Vec<(&'a str, Cow<'a, str>)>,
    /// The text between the last tag and the one before it.
    pub text: Cow<'a, str>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str) -> Reader<'a> {
        // Files in the wild use these prefixes without declaring them.
        let standard = vocabulary::STANDARD_PREFIXES.map(|(name, iri)| (name, vec![iri.into()]));
        Reader {
            source,
            events: quick_xml::Reader::from_str(source),
            entities: Entities::new(source),
            lines: Lines::new(source),
            at: 0,
            depth: 0,
            closing: false,
            namespaces_by_prefix: standard.into_iter().collect(),
            bound: Vec::new(),
            scope: 0,
            prefixes: Vec::new(),
            attributes: Vec::new(),
            text: Cow::Borrowed(""),
        }
    }

    pub fn next(&mut self) -> Parsed<Tag<'a>> {
        self.text = Cow::Borrowed("");
        if std::mem::take(&mut self.closing) {
            return Ok(self.close());
        }
        loop {
            self.at = self.position();
            let event = self.events.read_event().map_err(|error| {
                let at = self.events.error_position() as usize;
                let message = message_of(&error.to_string());
                let cause = message.trim_start_matches("ill-formed document: ");
                Box::new(SyntaxError::at(
                    self.source,
                    at,
                    cause.trim_start_matches("syntax error: "),
                ))
            })?;
            let empty = matches!(event, Event::Empty(_));
            match event {
                Event::Start(tag) | Event::Empty(tag) => {
                    self.closing = empty;
                    return self.open(tag.name().0.len(), tag.len());
                }
                Event::End(_) => return Ok(self.close()),
                Event::Text(text) => self.text += text.into_inner(),
                Event::CData(text) => self.text += text.into_inner(),
                Event::GeneralRef(name) => {
                    let done = self.entities.expand_reference(&name, self.text.to_mut());
                    done.map_err(|message| self.error(message))?;
                }
                Event::DocType(_) => {
                    let done = self.entities.declare(&self.source[self.at..self.position()]);
                    done.map_err(|message| self.error(message))?;
                }
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
                Event::Eof if self.depth == 0 => return Ok(Tag::End),
                Event::Eof => {
                    return Err(self.error("expected a closing tag, found the end of the text"));
                }
            }
        }
    }

    /// Fails unless [`Reader::text`] is white space.
    pub fn no_text(&self) -> Parsed<()> {
        if self.text.trim_ascii_start().is_empty() {
            return Ok(());
        }
        Err(self.error(format!("expected a tag, found the text `{}`", excerpt(self.text.trim()))))
    }

    /// Closes the element just opened, and gives its content as written, but for the file's entities.
    pub fn markup(&mut self) -> Parsed<String> {
        let (start, depth) = (self.position(), self.depth);
        while self.depth >= depth {
            self.next()?;
        }
        let expanded = self.entities.expand_in_markup(&self.source[start..self.at.max(start)]);
        expanded.map_err(|message| self.error(message))
    }

    /// The namespace and local part of a name. One without a prefix is in the default namespace.
    pub fn resolve(&self, name: &'a str) -> Parsed<(&str, &'a str)> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        match self.namespaces_by_prefix.get(prefix).and_then(|bindings| bindings.last()) {
            Some(namespace) => Ok((namespace, local)),
            None if prefix.is_empty() => Ok(("", local)),
            None => Err(self.undeclared(prefix)),
        }
    }

    #[cold]
    pub fn undeclared(&self, prefix: &str) -> Box<SyntaxError> {
        self.error(format!("the prefix `{}:` is not declared", excerpt(prefix)))
    }

    /// Accounts for a namespace, prefix or base that stands for `bytes` bytes.
    pub fn spend(&mut self, bytes: usize) -> Parsed<()> {
        self.entities.expansion.spend(bytes).map_err(|message| self.error(message))
    }

    /// The line of the last tag.
    pub fn line(&mut self) -> u32 {
        self.lines.at(self.at)
    }

    /// An error at the last tag.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError::at(self.source, self.at, message))
    }

    fn position(&self) -> usize {
        self.events.buffer_position() as usize
    }

    /// Reads the tag from the file, since its event lends text only for its own short life.
    fn open(&mut self, name_length: usize, length: usize) -> Parsed<Tag<'a>> {
        let end = self.position() - 1 - usize::from(self.closing);
        let tag = &self.source[end - length..end];
        self.depth += 1;
        self.attributes.clear();
        for attribute in Attributes::new(tag, name_length).with_checks(false) {
            let Ok(attribute) = attribute else {
                return Err(self.error("expected each attribute of this tag as name=\"value\""));
            };
            let (name, value) = (attribute.key.0, self.entities.expand_value(attribute.value));
            let value = value.map_err(|message| self.error(message))?;
            match name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
                Some(prefix) => self.bind(prefix, value),
                None => self.attributes.push((name, value)),
            }
        }
        Ok(Tag::Open(&tag[..name_length]))
    }

    fn bind(&mut self, prefix: &'a str, namespace: Cow<'a, str>) {
        if !self.namespaces_by_prefix.contains_key(prefix) {
            self.prefixes.push((prefix.to_owned(), namespace.to_string()));
        }
        self.namespaces_by_prefix.entry(prefix).or_default().push(namespace);
        self.bound.push((self.depth, prefix));
        self.scope += 1;
    }

    fn close(&mut self) -> Tag<'a> {
        while let Some((_, prefix)) = self.bound.pop_if(|(depth, _)| *depth == self.depth) {
            self.namespaces_by_prefix.entry(prefix).or_default().pop();
            self.scope += 1;
        }
        self.depth -= 1;
        Tag::Close
    }
}

/// Whether an IRI stands on its own, without a base.
pub fn has_scheme(iri: &str) -> bool {
    iri.bytes().find(|byte| b":/?#".contains(byte)) == Some(b':')
}

/// A library's message, made safe to show whatever input it quotes.
pub fn message_of(error: &str) -> String {
    error.split(' ').take(30).map(excerpt).collect::<Vec<_>>().join(" ")
}
