//! The tokens of functional syntax, Manchester syntax and Turtle, as far as cutting needs them.

use memchr::{memchr, memchr2};

use super::builder::Place;
use crate::syntax::Syntax;
use crate::syntax::cursor::Delimiters;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// With its angle brackets.
    Iri,
    /// With its quotes, and without a language or datatype.
    Text,
    Mark(u8),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn place(self) -> Place {
        self.start..self.end
    }
}

/// Passes over white space and comments.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    syntax: Syntax,
    /// The bytes that end a word.
    stops: &'static Delimiters,
    /// The token that [`Tokens::take`] gives next.
    pub ahead: Token,
    /// The end of the token that it gave last.
    pub behind: usize,
}

static FUNCTIONAL: Delimiters = Delimiters::new(b"()<>\"^");
static MANCHESTER: Delimiters = Delimiters::new(b"()[]{}<>,\"^?");
static TURTLE: Delimiters = Delimiters::new(b"()[]<>,;\"'^#");

impl<'a> Tokens<'a> {
    pub fn new(syntax: Syntax, text: &'a str) -> Tokens<'a> {
        let stops = match syntax {
            Syntax::Turtle => &TURTLE,
            Syntax::Manchester => &MANCHESTER,
            _ => &FUNCTIONAL,
        };
        let ahead = Token { kind: Kind::End, start: 0, end: 0 };
        let mut tokens = Tokens { text, syntax, stops, ahead, behind: 0 };
        tokens.take();
        tokens
    }

    pub fn take(&mut self) -> Token {
        self.behind = self.ahead.end;
        let next = self.token(self.behind);
        std::mem::replace(&mut self.ahead, next)
    }

    pub fn eat(&mut self, mark: u8) -> bool {
        let found = self.ahead.kind == Kind::Mark(mark);
        if found {
            self.take();
        }
        found
    }

    pub fn is_done(&self) -> bool {
        self.ahead.kind == Kind::End
    }

    /// The text of the next token.
    pub fn peek(&self) -> &'a str {
        &self.text[self.ahead.place()]
    }

    /// Takes one token, or all from an opening bracket to the one that closes it.
    pub fn take_nested(&mut self) {
        let mut depth = 0_usize;
        loop {
            match self.take().kind {
                Kind::Mark(b'(' | b'[' | b'{') => depth += 1,
                Kind::Mark(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 || self.is_done() {
                return;
            }
        }
    }

    fn token(&self, mut start: usize) -> Token {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(start) {
            start += match byte {
                b'#' => memchr(b'\n', &bytes[start..]).unwrap_or(bytes.len() - start),
                ..=b' ' => 1,
                _ => break,
            };
        }
        let rest = &bytes[start..];
        let is_turtle = self.syntax == Syntax::Turtle;
        let (kind, length) = match *rest {
            [] => (Kind::End, 0),
            [b'<', b' ' | b'=' | b'"' | b'+' | b'-' | b'0'..=b'9', ..]
                if self.syntax == Syntax::Manchester =>
            {
                (Kind::Mark(b'<'), 1)
            }
            [b'<', ..] => (Kind::Iri, memchr(b'>', rest).map_or(rest.len(), |at| at + 1)),
            [quote @ (b'"' | b'\''), ..] if is_turtle && rest.starts_with(&[quote; 3]) => {
                (Kind::Text, quotation(rest, 3))
            }
            [b'"', ..] => (Kind::Text, quotation(rest, 1)),
            [b'\'', ..] if is_turtle => (Kind::Text, quotation(rest, 1)),
            [b'.', b'0'..=b'9', ..] => (Kind::Word, self.word(rest)),
            [b'.', ..] if is_turtle => (Kind::Mark(b'.'), 1),
            [mark, ..] if self.stops.has(mark) => (Kind::Mark(mark), 1),
            _ => (Kind::Word, self.word(rest)),
        };
        Token { kind, start, end: start + length }
    }

    fn word(&self, rest: &[u8]) -> usize {
        let mut end = 0;
        while let Some(&byte) = rest.get(end).filter(|&&byte| !self.stops.has(byte)) {
            end += if byte == b'\\' { 2 } else { 1 };
        }
        end = end.min(rest.len());
        // A full stop may stand inside a name, but after one it ends the statement.
        while self.syntax == Syntax::Turtle
            && matches!(rest[..end], [.., before, b'.'] if before != b'\\')
        {
            end -= 1;
        }
        end
    }
}

/// The length of the quotation that `rest` begins with, which opens with so many quotes.
fn quotation(rest: &[u8], quotes: usize) -> usize {
    let mut at = quotes;
    while let Some(found) = rest.get(at..).and_then(|inside| memchr2(rest[0], b'\\', inside)) {
        at += found;
        if rest[at..].starts_with(&rest[..quotes]) {
            return at + quotes;
        }
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    rest.len()
}
