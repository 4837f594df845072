//! The tokens that functional and Manchester syntax share: IRIs, prefixed names and strings.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3};

use super::error::visible;
use super::limits::{self, Expansion};
use super::{Lines, SyntaxError};
use crate::model::{Id, Map, Store, vocabulary};

/// Boxed, so that a result fits in registers and recursion takes little stack.
pub type Parsed<T> = Result<T, Box<SyntaxError>>;

/// The bytes that end a word, by value.
pub struct Delimiters([bool; 256]);

impl Delimiters {
    /// White space and the given ASCII characters.
    pub const fn new(marks: &[u8]) -> Delimiters {
        let (mut table, mut at) = ([false; 256], 0);
        while at <= b' ' as usize {
            table[at] = true;
            at += 1;
        }
        at = 0;
        while at < marks.len() {
            table[marks[at] as usize] = true;
            at += 1;
        }
        Delimiters(table)
    }

    #[inline]
    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }
}

/// A place in a text, with the prefixes declared so far.
pub struct Cursor<'a> {
    text: &'a str,
    /// A byte offset.
    pub at: usize,
    delimiters: &'static Delimiters,
    lines: Lines<'a>,
    depth: usize,
    namespaces_by_prefix: Map<&'a str, Cow<'a, str>>,
    pub expansion: Expansion,
    expanded: String,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, delimiters: &'static Delimiters) -> Cursor<'a> {
        let standard = vocabulary::STANDARD_PREFIXES.map(|(name, iri)| (name, Cow::Borrowed(iri)));
        Cursor {
            text,
            at: 0,
            delimiters,
            lines: Lines::new(text),
            depth: 0,
            namespaces_by_prefix: standard.into_iter().collect(),
            expansion: Expansion::for_file(text),
            expanded: String::new(),
        }
    }

    /// The first byte of the next token, to which it moves.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                b' ' | b'\n' | b'\t' | b'\r' | b'\x0c' => self.at += 1,
                b'#' => self.at += memchr(b'\n', &bytes[self.at..]).unwrap_or(self.rest().len()),
                byte => return Some(byte),
            }
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The line of the next token.
    pub fn line(&mut self) -> u32 {
        self.peek();
        self.lines.at(self.at)
    }

    #[inline]
    pub fn eat(&mut self, mark: u8) -> bool {
        let found = self.peek() == Some(mark);
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub fn expect(&mut self, mark: u8) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected_mark(mark)) }
    }

    /// The next word, which stays unread. Empty if a mark comes first.
    #[inline]
    pub fn word(&mut self) -> &'a str {
        self.peek();
        let rest = self.rest();
        let mut end = 0;
        while let Some(&byte) = rest.as_bytes().get(end) {
            if self.delimiters.has(byte) {
                break;
            }
            end += if byte == b'\\' { 2 } else { 1 };
        }
        &rest[..end.min(rest.len())]
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.word() == word;
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// Enters one level of nesting.
    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > limits::NESTING { Err(self.error(limits::too_deep())) } else { Ok(()) }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    pub fn declare(&mut self, prefix: &'a str, namespace: Cow<'a, str>) {
        self.namespaces_by_prefix.insert(prefix, namespace);
    }

    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.namespaces_by_prefix.contains_key(prefix)
    }

    /// Reads `name:`, `between` if given, and an IRI, and declares that prefix.
    pub fn prefix(&mut self, between: Option<u8>) -> Parsed<(String, String)> {
        let Some((name, _)) = self.word().split_once(':') else {
            return Err(self.expected("a prefix name and a colon"));
        };
        self.at += name.len() + 1;
        between.map_or(Ok(()), |mark| self.expect(mark))?;
        let namespace = self.full_iri()?;
        self.declare(name, namespace.clone());
        Ok((name.to_owned(), namespace.into_owned()))
    }

    /// An IRI in angle brackets. `\uXXXX` stands for a character that could not stand there.
    pub fn full_iri(&mut self) -> Parsed<Cow<'a, str>> {
        self.expect(b'<')?;
        let rest = self.rest();
        let mut iri = Cow::Borrowed("");
        let mut from = 0;
        loop {
            let found = memchr3(b'>', b'\n', b'\\', &rest.as_bytes()[from..]).map(|at| from + at);
            let Some(end) = found.filter(|&end| rest.as_bytes()[end] != b'\n') else {
                return Err(self.error_at(self.at - 1, "this IRI has no closing `>`"));
            };
            iri += &rest[from..end];
            if rest.as_bytes()[end] == b'>' {
                self.at += end + 1;
                return Ok(iri);
            }
            let digits = rest[end..].strip_prefix("\\u").and_then(|digits| digits.get(..4));
            let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
            let escaped = code.and_then(char::from_u32);
            iri.to_mut().push(escaped.unwrap_or('\\'));
            from = end + if escaped.is_some() { 6 } else { 1 };
        }
    }

    /// Reads `word`, the next word, as a prefixed name. One without a colon has the empty prefix.
    pub fn expand(&mut self, word: &str) -> Parsed<&str> {
        let colon = word.bytes().position(|byte| byte == b':');
        let (prefix, local) = colon.map_or(("", word), |at| (&word[..at], &word[at + 1..]));
        let Some(namespace) = self.namespaces_by_prefix.get(prefix) else {
            return Err(self.error(format!("the prefix `{}:` is not declared", excerpt(prefix))));
        };
        self.expansion.spend(namespace.len()).map_err(|message| self.error(message))?;
        self.expanded.clear();
        self.expanded.push_str(namespace);
        if local.as_bytes().contains(&b'\\') {
            self.expanded.extend(local.split('\\'));
        } else {
            self.expanded.push_str(local);
        }
        self.at += word.len();
        Ok(&self.expanded)
    }

    /// A full IRI or a prefixed name.
    pub fn iri(&mut self) -> Parsed<Cow<'_, str>> {
        match self.word() {
            "" if self.peek() == Some(b'<') => self.full_iri(),
            "" => Err(self.expected("an IRI")),
            word => self.expand(word).map(Cow::Borrowed),
        }
    }

    /// A text between two `quote`s, in which a backslash escapes a quote or a backslash.
    pub fn quoted(&mut self, quote: u8) -> Parsed<Cow<'a, str>> {
        self.expect(quote)?;
        let rest = self.rest();
        let mut text = Cow::Borrowed("");
        let (mut kept, mut from) = (0, 0);
        while let Some(end) = memchr2(quote, b'\\', &rest.as_bytes()[from..]).map(|at| from + at) {
            from = end + 1;
            if rest.as_bytes()[end] == quote {
                text += &rest[kept..end];
                self.at += from;
                return Ok(text);
            }
            if rest.as_bytes().get(from).is_some_and(|&next| next == quote || next == b'\\') {
                text += &rest[kept..end];
                kept = from;
                from += 1;
            }
        }
        Err(self.error_at(self.at - 1, "this quotation has no end"))
    }

    /// A string in double quotes with its language tag or datatype.
    pub fn literal(&mut self, store: &mut Store) -> Parsed<Id> {
        let text = self.quoted(b'"')?;
        if self.eat(b'@') {
            let language = self.word();
            self.at += language.len();
            Ok(store.tagged(&text, language))
        } else if self.eat(b'^') {
            self.expect(b'^')?;
            Ok(store.typed(&text, &self.iri()?))
        } else {
            Ok(store.tagged(&text, ""))
        }
    }

    /// A number without its leading zeros.
    pub fn cardinality(&mut self) -> Parsed<&'a str> {
        let word = self.word();
        if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected("a cardinality"));
        }
        self.at += word.len();
        Ok(without_leading_zeros(word))
    }

    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Box<SyntaxError> {
        self.error_at(self.at, message)
    }

    #[cold]
    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError::at(self.text, offset, message))
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> Box<SyntaxError> {
        let found = match (self.word(), self.rest().chars().next()) {
            (_, None) => "the end of the text".to_owned(),
            ("", Some(mark)) => format!("`{}`", excerpt(&mark.to_string())),
            (word, _) => format!("`{}`", excerpt(word)),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    #[cold]
    fn expected_mark(&mut self, mark: u8) -> Box<SyntaxError> {
        self.expected(&format!("`{}`", char::from(mark)))
    }
}

pub fn without_leading_zeros(digits: &str) -> &str {
    match digits.trim_start_matches('0') {
        "" => "0",
        digits => digits,
    }
}

/// The start of some input, safe to show in a message.
pub fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(60).map(visible).collect();
    shown.extend(text.chars().nth(60).map(|_| '…'));
    shown
}

/// What the unread part of a text begins with, for a message that says what was expected.
pub fn found(rest: &str) -> String {
    match rest.chars().next() {
        None => "the end of the text".to_owned(),
        Some('\n') => "the end of the line".to_owned(),
        Some('"') => "a quoted text".to_owned(),
        Some(first) if first.is_whitespace() || first.is_control() => {
            format!("the character U+{:04X}", u32::from(first))
        }
        Some(_) => format!("`{}`", excerpt(rest.split(char::is_whitespace).next().unwrap_or(rest))),
    }
}

/// The character for the `\uXXXX`, pair of those, or `\UXXXXXXXX` that a text begins with, and the
/// length of that.
pub fn escaped_character(text: &str) -> Option<(char, usize)> {
    let code = |text: &str, mark: &str, length: usize| {
        let digits = text.strip_prefix(mark)?.get(..length)?;
        digits.chars().try_fold(0, |code, digit| Some(code << 4 | digit.to_digit(16)?))
    };
    let Some(unit) = code(text, "\\u", 4) else {
        return Some((char::from_u32(code(text, "\\U", 8)?)?, 10));
    };
    char::from_u32(unit).map(|character| (character, 6)).or_else(|| {
        let pair = [unit as u16, code(&text[6..], "\\u", 4)? as u16];
        Some((char::decode_utf16(pair).next()?.ok()?, 12))
    })
}
