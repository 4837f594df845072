//! Where the comments of a text are, told without parsing it.
//!
//! This serves to excuse bytes that are not UTF-8, so it errs on the side of seeing no comment. It
//! works on bytes, since every mark is ASCII.

use std::ops::Range;

use memchr::{memchr2, memchr3, memmem};

/// How a kind of file writes its comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comments {
    /// From a `#` that starts a word, outside quotations and IRIs: Turtle, functional and Manchester
    /// syntax.
    Hash,
    /// From one of these marks at the start of a word, outside a quotation on the same line: OBO,
    /// YAML and term files.
    OnLine(&'static [u8]),
    Xml,
}

impl Comments {
    /// In the order in which they stand.
    pub fn find(self, bytes: &[u8]) -> Vec<Range<usize>> {
        let (mut found, mut at) = (Vec::new(), 0);
        while at < bytes.len() {
            let starts_word = at == 0 || bytes[at - 1].is_ascii_whitespace();
            let (length, is_comment) = self.token(&bytes[at..], starts_word);
            found.extend(is_comment.then_some(at..at + length));
            at += length;
        }
        found
    }

    /// The length of what a text begins with, and whether that is a comment.
    fn token(self, rest: &[u8], starts_word: bool) -> (usize, bool) {
        let line = || &rest[..memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        let through =
            |end: &str| memmem::find(rest, end.as_bytes()).map_or(rest.len(), |at| at + 1);
        match (self, rest[0]) {
            (Comments::Xml, _) if rest.starts_with(b"<!--") => (through("-->"), true),
            (Comments::Xml, _) if rest.starts_with(b"<![CDATA[") => (through("]]>"), false),
            (Comments::Xml, _) => (1, false),
            (_, b'\\') => (2, false),
            (Comments::Hash, b'#') => (if starts_word { line().len() } else { 1 }, starts_word),
            (Comments::Hash, b'<') => {
                let end = memchr3(b'>', b'<', b'\n', &rest[1..]).filter(|&at| rest[at + 1] == b'>');
                (end.map_or(1, |at| at + 1), false)
            }
            (Comments::Hash, b'"') => (quotation(rest, b""), false),
            (Comments::Hash, b'\'') if starts_word => (quotation(rest, b""), false),
            (Comments::OnLine(marks), mark) if starts_word && marks.contains(&mark) => {
                (line().len(), true)
            }
            (Comments::OnLine(_), b'"') => (quotation(rest, b"\n\r"), false),
            (Comments::OnLine(_), b'\'') if starts_word => (quotation(rest, b"\n\r"), false),
            _ => (1, false),
        }
    }
}

/// The length of the quotation that a text begins with. It is cut off by any of the `stops`.
fn quotation(text: &[u8], stops: &[u8]) -> usize {
    let closer = &text[..if text.starts_with(&[text[0]; 3]) { 3 } else { 1 }];
    let mut at = closer.len();
    while at < text.len() && !text[at..].starts_with(closer) {
        if stops.contains(&text[at]) {
            return at;
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + closer.len())
}
