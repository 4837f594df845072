//! The tokens of one `tag: value {qualifiers} ! comment` line.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3};

use crate::syntax::SyntaxError;
use crate::syntax::cursor::{Delimiters, Parsed, excerpt};

/// A name and a value from a trailing `{name="value", …}`.
pub type Qualifier<'a> = (Cow<'a, str>, Cow<'a, str>);

/// The bytes that may end a cross-reference.
static XREF_MARKS: Delimiters = Delimiters::new(b"\"!{\\],");

#[derive(Clone, Default)]
pub struct Line<'a> {
    whole: &'a str,
    /// What is unread, never with white space in front.
    rest: &'a str,
    pub number: u32,
}

/// The lines that hold more than a comment. The first line of `text` has the number `first`.
pub fn lines(text: &str, first: u32) -> impl Iterator<Item = Line<'_>> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    ends.zip(first..).filter_map(move |(end, number)| {
        let whole = &text[start..end];
        start = end + 1;
        let line = Line { whole, rest: whole.trim_ascii(), number };
        (!line.is_done()).then_some(line)
    })
}

impl<'a> Line<'a> {
    pub fn peek(&self) -> Option<u8> {
        self.rest.as_bytes().first().copied()
    }

    /// Where it starts in the text that it is a line of.
    pub fn offset_in(&self, text: &str) -> usize {
        self.whole.as_ptr().addr() - text.as_ptr().addr()
    }

    fn is_done(&self) -> bool {
        matches!(self.peek(), None | Some(b'!'))
    }

    /// Whether anything precedes the qualifiers and the comment.
    pub fn has_value(&self) -> bool {
        !self.is_done() && self.peek() != Some(b'{')
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest.trim_ascii_start();
        taken
    }

    pub fn eat(&mut self, mark: u8) -> bool {
        let found = self.peek() == Some(mark);
        if found {
            self.take(1);
        }
        found
    }

    pub fn expect(&mut self, mark: u8) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(mark)))) }
    }

    pub fn end(&self) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// The name in `[Term]` and its like, if this line opens a stanza.
    pub fn stanza(&self) -> Option<&'a str> {
        self.rest.strip_prefix('[').map(|rest| rest.split(']').next().unwrap_or(rest))
    }

    /// The tag, under its current name, and its colon.
    pub fn tag(&mut self) -> Parsed<&'a str> {
        let Some(colon) = self.rest.bytes().position(|byte| byte == b':').filter(|&at| at > 0)
        else {
            return Err(self.expected("a line of the form `tag: value`"));
        };
        Ok(match self.take(colon + 1)[..colon].trim_ascii_end() {
            "xref_analog" | "xref_unknown" => "xref",
            "inverse_of_on_instance_level" => "inverse_of",
            "instance_level_is_transitive" => "is_transitive",
            "is_metadata" => "is_metadata_tag",
            tag => tag,
        })
    }

    /// The text up to the first unescaped stop. `find` finds the next stop or backslash.
    #[inline]
    fn until(&mut self, find: impl Fn(&[u8]) -> Option<usize>) -> Cow<'a, str> {
        let bytes = self.rest.as_bytes();
        let (mut end, mut escapes) = (0, false);
        loop {
            end = find(&bytes[end..]).map_or(bytes.len(), |at| end + at);
            if bytes.get(end) != Some(&b'\\') {
                break;
            }
            escapes = true;
            end = (end + 2).min(bytes.len());
        }
        let raw = self.take(end);
        if escapes { Cow::Owned(unescape(raw)) } else { Cow::Borrowed(raw) }
    }

    #[inline]
    fn until_any(&mut self, stop: impl Fn(u8) -> bool) -> Cow<'a, str> {
        self.until(|bytes| bytes.iter().position(|&byte| byte == b'\\' || stop(byte)))
    }

    pub fn id(&mut self) -> Parsed<Cow<'a, str>> {
        if !self.has_value() {
            return Err(self.expected("an identifier"));
        }
        Ok(self.until_any(|byte| matches!(byte, b' ' | b'\t' | b'!' | b'{')))
    }

    pub fn quoted(&mut self) -> Parsed<Cow<'a, str>> {
        let opening = self.rest;
        self.rest = opening.strip_prefix('"').ok_or_else(|| self.expected("a quoted text"))?;
        let text = self.until(|bytes| memchr2(b'"', b'\\', bytes));
        if self.eat(b'"') {
            return Ok(text);
        }
        self.rest = opening;
        Err(self.error("this quotation does not end on its line"))
    }

    pub fn id_or_quoted(&mut self) -> Parsed<Cow<'a, str>> {
        if self.peek() == Some(b'"') { self.quoted() } else { self.id() }
    }

    /// Free text. A brace that opens no qualifiers is part of it, as hand-edited files have it.
    pub fn unquoted(&mut self) -> Cow<'a, str> {
        let start = self.rest;
        let text = self.until(|bytes| memchr3(b'!', b'{', b'\\', bytes));
        if self.peek() != Some(b'{') {
            return trimmed(text);
        }
        let mut ahead = self.clone();
        if ahead.qualifiers(&mut Vec::new()).is_ok() && ahead.is_done() {
            return trimmed(text);
        }
        self.rest = start;
        self.up_to_comment()
    }

    pub fn up_to_comment(&mut self) -> Cow<'a, str> {
        trimmed(self.until(|bytes| memchr2(b'!', b'\\', bytes)))
    }

    pub fn boolean(&mut self) -> Parsed<bool> {
        let start = self.clone();
        self.id()?.parse().map_err(|_| start.expected("`true` or `false`"))
    }

    /// A cross-reference and its description. In a list, a comma ends it only before a space.
    pub fn xref(&mut self, listed: bool) -> Parsed<(Cow<'a, str>, Option<Cow<'a, str>>)> {
        let id = self.until(|bytes| {
            let mut marks = (0..bytes.len()).filter(|&at| XREF_MARKS.has(bytes[at]));
            marks.find(|&at| match bytes[at] {
                b'"' | b'!' | b'{' | b'\\' => true,
                b']' => listed,
                b',' => listed && bytes.get(at + 1) == Some(&b' '),
                _ => false,
            })
        });
        let description = if self.peek() == Some(b'"') { Some(self.quoted()?) } else { None };
        Ok((trimmed(id), description))
    }

    /// Adds the qualifiers that come next, if any do.
    pub fn qualifiers(&mut self, qualifiers: &mut Vec<Qualifier<'a>>) -> Parsed<()> {
        while self.eat(b'{') {
            while !self.eat(b'}') {
                let name = trimmed(self.until_any(|byte| matches!(byte, b'=' | b'}')));
                self.expect(b'=')?;
                let value = match self.peek() {
                    Some(b'"') => self.quoted()?,
                    _ => self.until_any(|byte| matches!(byte, b' ' | b',' | b'}')),
                };
                qualifiers.push((name, value));
                if !self.eat(b',') && self.peek() != Some(b'}') {
                    return Err(self.expected("`,` or `}`"));
                }
            }
        }
        Ok(())
    }

    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Box<SyntaxError> {
        let offset = self.whole.trim_ascii_end().len() - self.rest.len();
        Box::new(SyntaxError::at(self.whole, offset, message).moved_to(self.number))
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Box<SyntaxError> {
        match self.rest {
            "" => self.error(format!("expected {what}, found the end of the line")),
            rest => self.error(format!("expected {what}, found `{}`", excerpt(rest))),
        }
    }
}

fn trimmed(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_ascii_end()),
        Cow::Owned(mut text) => {
            text.truncate(text.trim_ascii_end().len());
            Cow::Owned(text)
        }
    }
}

fn unescape(mut raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    while let Some(at) = memchr(b'\\', raw.as_bytes()) {
        text.push_str(&raw[..at]);
        let mut rest = raw[at + 1..].chars();
        text.extend(rest.next().map(|escaped| match escaped {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            other => other,
        }));
        raw = rest.as_str();
    }
    text + raw
}
