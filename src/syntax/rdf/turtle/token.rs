//! The words, IRIs and literals of Turtle.

use std::borrow::Cow;

use memchr::{memchr, memchr3};

use super::Parser;
use crate::model::Id;
use crate::model::vocabulary::{BOOLEAN, XSD};
use crate::syntax::SyntaxError;
use crate::syntax::cursor::{Parsed, escaped_character, excerpt, found};
use crate::syntax::rdf::ORDINARY_IRI;
use crate::syntax::xml::has_scheme;

/// What a backslash may stand before in a local name.
const ESCAPABLE: &[u8] = b"_~.-!$&'()*+,;=/?#@%";

impl<'a> Parser<'a> {
    /// The first byte of the next token, to which it moves.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                b' ' | b'\n' | b'\t' | b'\r' => self.at += 1,
                b'#' => self.at += memchr(b'\n', &bytes[self.at..]).unwrap_or(self.rest().len()),
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    pub(super) fn eat(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.at += usize::from(is_next);
        is_next
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next keyword, prefixed name or blank node label, which stays unread.
    pub(super) fn word(&mut self) -> &'a str {
        self.peek();
        let rest = self.rest();
        let (bytes, mut at, mut end, mut colon) = (rest.as_bytes(), 0, 0, None);
        while let Some(&byte) = bytes.get(at) {
            let ahead = |distance: usize| bytes.get(at + distance).copied().unwrap_or(0);
            at += match byte {
                b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' => 1,
                b':' => {
                    colon.get_or_insert(at);
                    1
                }
                // A full stop belongs to a name only inside its prefix or its local part.
                b'.' if end > 0 && colon != Some(end - 1) => {
                    at += bytes[at..].iter().take_while(|&&byte| byte == b'.').count();
                    continue;
                }
                b'%' if ahead(1).is_ascii_hexdigit() && ahead(2).is_ascii_hexdigit() => 3,
                b'\\' if ESCAPABLE.contains(&ahead(1)) => 2,
                0x80.. => match rest[at..].chars().next().filter(|&c| is_in_names(c)) {
                    Some(letter) => letter.len_utf8(),
                    None => break,
                },
                _ => break,
            };
            end = at;
        }
        &rest[..end]
    }

    /// Reads a full IRI, or `word` as a prefixed name, into [`Parser::iri`].
    pub(super) fn name(&mut self, word: &str, what: &str) -> Parsed<()> {
        if self.peek() == Some(b'<') {
            return self.full_iri();
        }
        let Some((prefix, local)) = word.split_once(':').filter(|(prefix, _)| *prefix != "_")
        else {
            return Err(self.expected(what));
        };
        let Some(namespace) = self.namespaces_by_prefix.get(prefix) else {
            let message = format!("the prefix `{}:` is not declared", excerpt(prefix));
            return Err(self.error_at(self.at, message));
        };
        self.iri.clear();
        self.iri.push_str(namespace);
        self.spend(self.iri.len())?;
        self.iri.extend(local.split('\\'));
        self.at += word.len();
        Ok(())
    }

    /// Reads an IRI in angle brackets into [`Parser::iri`].
    pub(super) fn full_iri(&mut self) -> Parsed<()> {
        if !self.eat(b'<') {
            return Err(self.expected("an IRI in angle brackets"));
        }
        let (start, mut written) = (self.at - 1, Cow::Borrowed(""));
        loop {
            let rest = self.rest();
            let end = memchr3(b'>', b'\\', b'\n', rest.as_bytes()).unwrap_or(rest.len());
            written += &rest[..end];
            self.at += end;
            match rest.as_bytes().get(end) {
                Some(b'>') => break,
                Some(b'\\') => written.to_mut().push(self.numeric_escape("`\\u` or `\\U`")?),
                _ => return Err(self.error_at(start, "this IRI has no closing `>`")),
            }
        }
        self.iri.clear();
        match self.base.as_ref().filter(|_| !has_scheme(&written)) {
            Some(base) => {
                base.resolve_into_unchecked(&written, &mut self.iri);
                self.spend(base.len())?;
            }
            None => self.iri.push_str(&written),
        }
        self.at += 1;
        Ok(())
    }

    /// Accounts for a namespace or base of this length.
    fn spend(&mut self, length: usize) -> Parsed<()> {
        let spent = self.expansion.spend(length.saturating_sub(ORDINARY_IRI));
        spent.map_err(|message| self.error_at(self.at, message))
    }

    /// Reads a literal, if one comes next.
    pub(super) fn literal(&mut self) -> Parsed<Option<Id>> {
        let text = match self.peek() {
            Some(quote @ (b'"' | b'\'')) => self.string(quote)?,
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => return Ok(self.number()),
            Some(b't' | b'f') => return Ok(self.boolean()),
            _ => return Ok(None),
        };
        if self.eat(b'@') {
            let rest = self.rest();
            let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '-');
            let language = &rest[..end.unwrap_or(rest.len())];
            if !language.starts_with(|c: char| c.is_ascii_alphabetic()) {
                return Err(self.expected("a language tag"));
            }
            self.at += language.len();
            Ok(Some(self.graph.store.tagged(&text, language)))
        } else if self.rest().starts_with("^^") {
            self.at += 2;
            let word = self.word();
            self.name(word, "a datatype")?;
            Ok(Some(self.graph.store.typed(&text, &self.iri)))
        } else {
            Ok(Some(self.graph.store.tagged(&text, "")))
        }
    }

    fn boolean(&mut self) -> Option<Id> {
        let word = Some(self.word()).filter(|word| matches!(*word, "true" | "false"))?;
        self.at += word.len();
        Some(self.graph.store.typed(word, BOOLEAN))
    }

    fn number(&mut self) -> Option<Id> {
        let rest = self.rest();
        let is_among = |at: usize, marks: &[u8]| {
            rest.as_bytes().get(at).is_some_and(|byte| marks.contains(byte))
        };
        let digits = |from: usize| rest[from..].bytes().take_while(u8::is_ascii_digit).count();
        let exponent = |at: usize| {
            let from =
                is_among(at, b"eE").then(|| at + 1 + usize::from(is_among(at + 1, b"+-")))?;
            (digits(from) > 0).then(|| from + digits(from))
        };
        let sign = usize::from(is_among(0, b"+-"));
        let point = sign + digits(sign);
        let has_point = is_among(point, b".");
        let fraction = if has_point { digits(point + 1) } else { 0 };
        let end = point + usize::from(has_point) + fraction;
        let (end, datatype) = match exponent(end) {
            _ if point == sign && fraction == 0 => return None,
            Some(end) => (end, "double"),
            None if fraction > 0 => (end, "decimal"),
            None => (point, "integer"),
        };
        self.at += end;
        Some(self.graph.store.typed(&rest[..end], &format!("{XSD}{datatype}")))
    }

    fn string(&mut self, quote: u8) -> Parsed<Cow<'a, str>> {
        let start = self.at;
        let marks = if self.rest().as_bytes().starts_with(&[quote; 3]) { 3 } else { 1 };
        let closer = &self.rest()[..marks];
        self.at += marks;
        let (mut text, mut kept) = (Cow::Borrowed(""), self.at);
        while let Some(distance) = memchr3(quote, b'\\', b'\n', self.rest().as_bytes()) {
            self.at += distance;
            let rest = self.rest();
            if rest.starts_with(closer) {
                text += &self.text[kept..self.at];
                self.at += marks;
                return Ok(text);
            } else if rest.starts_with('\\') {
                text += &self.text[kept..self.at];
                text.to_mut().push(self.escape()?);
                kept = self.at;
            } else {
                if marks == 1 {
                    self.runaway_quote.get_or_insert(start);
                }
                self.at += 1;
            }
        }
        Err(self.error_at(start, format!("this quotation has no closing `{closer}`")))
    }

    fn escape(&mut self) -> Parsed<char> {
        let character = match self.rest().as_bytes().get(1) {
            Some(b't') => '\t',
            Some(b'b') => '\u{8}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b'f') => '\u{c}',
            Some(&mark @ (b'"' | b'\'' | b'\\')) => char::from(mark),
            _ => return self.numeric_escape("an escape such as `\\n`, `\\\\` or `\\u00E9`"),
        };
        self.at += 2;
        Ok(character)
    }

    fn numeric_escape(&mut self, what: &str) -> Parsed<char> {
        let Some((character, length)) = escaped_character(self.rest()) else {
            return Err(self.expected(what));
        };
        self.at += length;
        Ok(character)
    }

    #[cold]
    pub(super) fn expected(&mut self, what: &str) -> Box<SyntaxError> {
        self.peek();
        self.error_at(self.at, format!("expected {what}, found {}", found(self.rest())))
    }

    #[cold]
    fn error_at(&self, offset: usize, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(match self.runaway_quote {
            Some(start) => {
                let quote = &self.text[start..=start];
                let message = format!("expected a closing `{quote}` on this line");
                SyntaxError::at(self.text, start, message)
            }
            None => SyntaxError::at(self.text, offset, message),
        })
    }
}

/// The characters beyond ASCII that the grammar calls `PN_CHARS`.
fn is_in_names(character: char) -> bool {
    matches!(u32::from(character),
        0xb7 | 0xc0..=0xd6 | 0xd8..=0xf6 | 0xf8..=0x37d | 0x37f..=0x1fff | 0x200c..=0x200d
        | 0x203f..=0x2040 | 0x2070..=0x218f | 0x2c00..=0x2fef | 0x3001..=0xd7ff
        | 0xf900..=0xfdcf | 0xfdf0..=0xfffd | 0x10000..=0xeffff)
}
