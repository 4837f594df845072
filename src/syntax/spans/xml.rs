//! Cuts RDF/XML and OWL/XML. The root's tags are marks, so its attributes and its elements are all
//! children of the file. In RDF/XML an element about a named thing is a block, whose properties are
//! axioms; every other element is one axiom as a whole.

use memchr::{memchr, memchr3, memmem};

use super::Role;
use super::builder::{Builder, NOWHERE, Place};
use crate::syntax::Syntax;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Open,
    Empty,
    Close,
    Comment,
    /// The XML declaration, a DOCTYPE or a processing instruction.
    Declaration,
    CharacterData,
}

/// All from a `<` to its `>`, or to the end of the text if that comes first.
#[derive(Clone, Debug)]
pub struct Markup {
    pub kind: Kind,
    pub place: Place,
}

pub struct Attribute {
    pub name: Place,
    /// Without its quotes.
    pub value: Place,
}

impl Markup {
    /// The first at or after an offset.
    pub fn find(text: &str, from: usize) -> Option<Markup> {
        let start = from + memchr(b'<', &text.as_bytes()[from..])?;
        let rest = &text.as_bytes()[start..];
        let through = |end: &str| memmem::find(rest, end.as_bytes()).map(|at| at + end.len());
        let (kind, length) = match rest.get(1) {
            Some(b'!') if rest.starts_with(b"<!--") => (Kind::Comment, through("-->")),
            Some(b'!') if rest.starts_with(b"<![") => (Kind::CharacterData, through("]]>")),
            Some(b'!') => (Kind::Declaration, doctype_length(rest)),
            Some(b'?') => (Kind::Declaration, through("?>")),
            Some(b'/') => (Kind::Close, memchr(b'>', rest).map(|at| at + 1)),
            _ => match tag_length(rest) {
                Some(length) if rest[length - 2] == b'/' => (Kind::Empty, Some(length)),
                length => (Kind::Open, length),
            },
        };
        Some(Markup { kind, place: start..start + length.unwrap_or(rest.len()) })
    }

    pub fn name(&self, text: &str) -> Place {
        let start = self.place.start + 1 + usize::from(self.kind == Kind::Close);
        let rest = &text.as_bytes()[start..self.place.end];
        let length = rest.iter().position(|byte| matches!(byte, 0..=b' ' | b'/' | b'>'));
        start..start + length.unwrap_or(rest.len())
    }

    pub fn attributes<'a>(&self, text: &'a str) -> impl Iterator<Item = Attribute> + use<'a> {
        let (mut at, tag) = (self.name(text).end, &text[..self.place.end]);
        std::iter::from_fn(move || {
            let start = tag.len() - tag[at..].trim_ascii_start().len();
            let name = tag[start..].split_once('=')?.0.trim_ascii_end();
            let quote = start + tag[start..].find(['"', '\''])?;
            let end = quote + 1 + memchr(tag.as_bytes()[quote], &tag.as_bytes()[quote + 1..])?;
            at = end + 1;
            Some(Attribute { name: start..start + name.len(), value: quote + 1..end })
        })
    }

    /// The value of the first attribute with one of these local names.
    pub fn attribute(&self, text: &str, names: &[&str]) -> Option<Place> {
        let is_named =
            |attribute: &Attribute| names.contains(&local(&text[attribute.name.clone()]));
        self.attributes(text).find(is_named).map(|attribute| attribute.value)
    }

    /// The end of the element that this tag opens.
    fn element_end(&self, text: &str) -> usize {
        let (mut depth, mut at) = (usize::from(self.kind == Kind::Open), self.place.end);
        while depth > 0 {
            let Some(next) = Markup::find(text, at) else { return text.len() };
            depth = depth + usize::from(next.kind == Kind::Open)
                - usize::from(next.kind == Kind::Close);
            at = next.place.end;
        }
        at
    }
}

pub fn local(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}

fn tag_length(tag: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr3(b'>', b'"', b'\'', &tag[at..])?;
        if tag[at] == b'>' {
            return Some(at + 1);
        }
        at += memchr(tag[at], &tag[at + 1..])? + 2;
    }
}

fn doctype_length(doctype: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0);
    loop {
        match *doctype.get(at)? {
            b'<' if doctype[at..].starts_with(b"<!--") => {
                at += memmem::find(&doctype[at..], b"-->")? + 2
            }
            quote @ (b'"' | b'\'') => at += memchr(quote, &doctype[at + 1..])? + 1,
            b'<' => depth += 1,
            b'>' if depth == 1 => return Some(at + 1),
            b'>' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}

pub fn description(builder: &mut Builder) {
    if let Some(tag) = Markup::find(builder.text, 0) {
        builder.open(Role::Block, tag.place, NOWHERE, NOWHERE);
        cut(builder, Syntax::RdfXml);
    }
}

pub fn cut(builder: &mut Builder, syntax: Syntax) {
    let text = builder.text;
    let (mut at, mut banner, mut has_root) = (builder.at, None, !builder.is_at_top());
    while let Some(markup) = Markup::find(text, at) {
        let place = banner.take().unwrap_or(markup.place.start)..markup.place.end;
        at = place.end;
        match markup.kind {
            Kind::Comment if syntax == Syntax::RdfXml && has_root && is_banner(text, &markup) => {
                banner = Some(place.start);
            }
            Kind::Comment => builder.comment(place),
            Kind::Declaration | Kind::CharacterData => {
                builder.leaf(Role::Setting, place, NOWHERE, markup.name(text));
            }
            Kind::Close if builder.is_at_top() => builder.mark(place),
            Kind::Close => builder.close(place.end),
            Kind::Open | Kind::Empty => {
                let is_first = !std::mem::replace(&mut has_root, true);
                if is_first
                    && (syntax == Syntax::OwlXml || local(&text[markup.name(text)]) == "RDF")
                {
                    root(builder, &markup, syntax);
                } else {
                    element(builder, &markup, place.start, syntax);
                }
                at = builder.at;
            }
        }
    }
}

/// The OWL API writes `<!-- IRI -->` above the element of each term.
fn is_banner(text: &str, comment: &Markup) -> bool {
    let inside = text[comment.place.clone()].trim_matches(['<', '!', '-', '>']).trim();
    inside.contains(':')
        && !inside.contains(char::is_whitespace)
        && Markup::find(text, comment.place.end).is_some_and(|next| {
            matches!(next.kind, Kind::Open | Kind::Empty)
                && next.attribute(text, &["about"]).is_some()
        })
}

fn root(builder: &mut Builder, tag: &Markup, syntax: Syntax) {
    let text = builder.text;
    builder.mark(tag.place.start..tag.name(text).end);
    for Attribute { name, value } in tag.attributes(text) {
        let place = name.start..value.end + 1;
        match text[name.clone()].strip_prefix("xmlns") {
            Some(prefix) if syntax == Syntax::RdfXml => {
                let prefix = name.end - prefix.trim_start_matches(':').len()..name.end;
                builder.leaf(Role::Prefix, place, NOWHERE, prefix);
            }
            Some(_) => builder.leaf(Role::Mark, place, NOWHERE, NOWHERE),
            None if text[name.clone()].ends_with("IRI") => {
                builder.leaf(Role::Axiom, place, name, NOWHERE)
            }
            None => builder.leaf(Role::Setting, place, NOWHERE, name),
        }
    }
    let rest = text.get(builder.at..tag.place.end).unwrap_or_default().trim_ascii_start();
    builder.mark(tag.place.end - rest.len()..tag.place.end);
}

fn element(builder: &mut Builder, tag: &Markup, start: usize, syntax: Syntax) {
    let (text, name) = (builder.text, tag.name(builder.text));
    let kind = local(&text[name.clone()]);
    if syntax == Syntax::RdfXml && builder.is_at_top() {
        let subject = tag.attribute(text, &["about", "ID"]);
        let subject = subject.filter(|subject| !text[subject.clone()].starts_with("_:"));
        if let Some(subject) = subject.or((kind == "Ontology").then_some(NOWHERE)) {
            builder.open(Role::Block, start..tag.place.end, name, subject);
            if tag.kind == Kind::Empty {
                builder.close(builder.at);
            }
            return;
        }
    }
    let place = start..tag.element_end(text);
    match (syntax, kind) {
        (Syntax::OwlXml, "Prefix") => {
            builder.leaf(
                Role::Prefix,
                place,
                name,
                tag.attribute(text, &["name"]).unwrap_or(NOWHERE),
            );
        }
        // The kind of entity tells where a declaration goes.
        (Syntax::OwlXml, "Declaration") => {
            let entity = Markup::find(text, tag.place.end).map_or(name, |inner| inner.name(text));
            builder.leaf(Role::Axiom, place, entity, NOWHERE);
        }
        _ => builder.leaf(Role::Axiom, place, name, NOWHERE),
    }
}
