//! JSON as a flat list of values that know where they stand, for JSON-LD and OBO Graphs.
//!
//! Each value is followed by its parts, and an object's parts are its keys and values in turn.
//! Texts stay in the file until they are asked for.

use std::borrow::Cow;

use memchr::memchr3;

use super::cursor::{Parsed, escaped_character, found};
use super::{SyntaxError, limits};

/// An expression takes an object and an array, and a list inside it two more.
const NESTING: usize = 4 * limits::NESTING;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Object,
    Array,
    Text,
    Number,
    Boolean,
    Null,
}

/// Offsets fit, by the limit on a file's size.
#[derive(Clone, Copy)]
struct Entry {
    kind: Kind,
    has_escapes: bool,
    start: u32,
    end: u32,
    /// The first entry that is no part of this one.
    next: u32,
}

pub struct Json<'a> {
    pub text: &'a str,
    /// The most objects and arrays inside one another, and the offset of the innermost.
    pub deepest: (usize, usize),
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    json: &'a Json<'a>,
    index: usize,
}

impl<'a> Json<'a> {
    pub fn parse(text: &'a str) -> Parsed<Json<'a>> {
        let mut parser =
            Parser { text, at: 0, entries: Vec::new(), open: Vec::new(), deepest: (0, 0) };
        parser.document()?;
        Ok(Json { text, deepest: parser.deepest, entries: parser.entries })
    }

    pub fn root(&self) -> Value<'_> {
        Value { json: self, index: 0 }
    }

    #[cold]
    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError::at(self.text, offset, message)
    }

    /// The value of each member, at any depth, that has this key.
    pub fn all(&self, key: &str) -> impl Iterator<Item = Value<'_>> {
        let values = (0..self.entries.len()).map(|index| Value { json: self, index });
        values.flat_map(Value::members).filter(move |(own, _)| own.is(key)).map(|(_, value)| value)
    }
}

impl<'a> Value<'a> {
    fn entry(self) -> Entry {
        self.json.entries[self.index]
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// A byte offset into the file.
    pub fn start(self) -> usize {
        self.entry().start as usize
    }

    pub fn written(self) -> &'a str {
        &self.json.text[self.start()..self.entry().end as usize]
    }

    /// What a string holds; `None` for any other value.
    pub fn text(self) -> Option<Cow<'a, str>> {
        let written = (self.kind() == Kind::Text).then(|| self.written())?;
        let inside = &written[1..written.len() - 1];
        Some(if self.entry().has_escapes { unescape(inside).into() } else { inside.into() })
    }

    pub fn is(self, text: &str) -> bool {
        self.text().is_some_and(|own| own == text)
    }

    /// An array's items, or an object's keys and values in turn.
    pub fn parts(self) -> impl Iterator<Item = Value<'a>> {
        let within = move |index: usize| {
            (index < self.entry().next as usize).then_some(Value { index, ..self })
        };
        std::iter::successors(within(self.index + 1), move |last| {
            within(last.entry().next as usize)
        })
    }

    /// An object's keys, each with its value; none for any other value.
    pub fn members(self) -> impl Iterator<Item = (Value<'a>, Value<'a>)> {
        let mut parts = (self.kind() == Kind::Object).then(|| self.parts());
        std::iter::from_fn(move || parts.as_mut().and_then(|parts| parts.next().zip(parts.next())))
    }

    /// Of two members with one key the last counts.
    pub fn get(self, key: &str) -> Option<Value<'a>> {
        self.members().filter(|(own, _)| own.is(key)).last().map(|(_, value)| value)
    }

    /// An array's items, or any other value itself.
    pub fn one_or_more(self) -> impl Iterator<Item = Value<'a>> {
        let is_array = self.kind() == Kind::Array;
        self.parts().filter(move |_| is_array).chain((!is_array).then_some(self))
    }

    /// As written, without the white space between its parts.
    pub fn compact(self) -> String {
        let (mut compact, mut from) = (String::new(), self.start());
        let parts = (self.index..self.entry().next as usize).map(|index| Value { index, ..self });
        for text in parts.filter(|part| part.kind() == Kind::Text) {
            compact.extend(self.json.text[from..text.start()].split_ascii_whitespace());
            compact.push_str(text.written());
            from = text.entry().end as usize;
        }
        compact.extend(self.json.text[from..self.entry().end as usize].split_ascii_whitespace());
        compact
    }

    #[cold]
    pub fn error(self, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(self.json.error_at(self.start(), message))
    }

    #[cold]
    pub fn expected(self, what: &str) -> Box<SyntaxError> {
        self.error(format!("expected {what}, found {}", found(self.written())))
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    entries: Vec<Entry>,
    /// The entries of the objects and arrays that are not yet closed.
    open: Vec<usize>,
    deepest: (usize, usize),
}

impl Parser<'_> {
    fn document(&mut self) -> Parsed<()> {
        self.value()?;
        while let Some(&inner) = self.open.last() {
            let is_object = self.entries[inner].kind == Kind::Object;
            let is_first = inner + 1 == self.entries.len();
            if self.eat(if is_object { b'}' } else { b']' }) {
                self.entries[inner].end = self.at as u32;
                self.entries[inner].next = self.entries.len() as u32;
                self.open.pop();
                continue;
            }
            if !is_first && !self.eat(b',') {
                return Err(self.expected(if is_object { "`,` or `}`" } else { "`,` or `]`" }));
            }
            if is_object {
                self.key()?;
            }
            self.value()?;
        }
        self.peek().map_or(Ok(()), |_| Err(self.expected("the end of the text")))
    }

    fn key(&mut self) -> Parsed<()> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.value()?;
        if self.eat(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    /// Reads a value that has no parts, or opens one that has.
    fn value(&mut self) -> Parsed<()> {
        let (first, start, mut has_escapes) = (self.peek(), self.at, false);
        let kind = match first {
            Some(b'"') => {
                has_escapes = self.string()?;
                Kind::Text
            }
            Some(b'{' | b'[') if self.open.len() == NESTING => {
                return Err(self.error_at(start, limits::too_deep()));
            }
            Some(bracket @ (b'{' | b'[')) => {
                self.at += 1;
                self.open.push(self.entries.len());
                self.deepest = self.deepest.max((self.open.len(), start));
                if bracket == b'{' { Kind::Object } else { Kind::Array }
            }
            _ => self.bare_value()?,
        };
        let (start, end, next) = (start as u32, self.at as u32, self.entries.len() as u32 + 1);
        self.entries.push(Entry { kind, has_escapes, start, end, next });
        Ok(())
    }

    fn bare_value(&mut self) -> Parsed<Kind> {
        let rest = &self.text[self.at..];
        let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c));
        let word = &rest[..end.unwrap_or(rest.len())];
        let kind = match word {
            "true" | "false" => Kind::Boolean,
            "null" => Kind::Null,
            _ if word.parse::<serde_json::Number>().is_ok() => Kind::Number,
            _ => return Err(self.expected("a value")),
        };
        self.at += word.len();
        Ok(kind)
    }

    /// Passes over a string, and says whether it has escapes.
    fn string(&mut self) -> Parsed<bool> {
        let (start, bytes, mut has_escapes) = (self.at, self.text.as_bytes(), false);
        self.at += 1;
        while let Some(distance) = memchr3(b'"', b'\\', b'\n', &bytes[self.at..]) {
            self.at += distance;
            match bytes[self.at] {
                b'"' => {
                    self.at += 1;
                    return Ok(has_escapes);
                }
                b'\n' => break,
                _ => match escape(&self.text[self.at..]) {
                    Some((_, length)) => (self.at, has_escapes) = (self.at + length, true),
                    None => return Err(self.expected("an escape such as `\\n` or `\\\\`")),
                },
            }
        }
        Err(self.error_at(start, "expected a closing `\"` on this line"))
    }

    #[inline]
    fn peek(&mut self) -> Option<u8> {
        let rest = self.text.as_bytes()[self.at..].trim_ascii_start();
        self.at = self.text.len() - rest.len();
        rest.first().copied()
    }

    #[inline]
    fn eat(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.at += usize::from(is_next);
        is_next
    }

    #[cold]
    fn expected(&self, what: &str) -> Box<SyntaxError> {
        self.error_at(self.at, format!("expected {what}, found {}", found(&self.text[self.at..])))
    }

    #[cold]
    fn error_at(&self, offset: usize, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError::at(self.text, offset, message))
    }
}

/// The character for the escape that a text begins with, and the length of that.
fn escape(text: &str) -> Option<(char, usize)> {
    let character = match *text.as_bytes().get(1)? {
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        mark @ (b'"' | b'\\' | b'/') => char::from(mark),
        b'u' => return escaped_character(text),
        _ => return None,
    };
    Some((character, 2))
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        let (character, length) = escape(&rest[at..]).expect("the parser checked each escape");
        text.push_str(&rest[..at]);
        text.push(character);
        rest = &rest[at + length..];
    }
    text + rest
}
