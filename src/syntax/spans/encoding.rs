//! How a text was stored, so that an edited one can be stored the same way.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use memchr::memchr_iter;

use crate::syntax::{SyntaxError, decode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    characters: &'static encoding_rs::Encoding,
    has_byte_order_mark: bool,
    /// Every line ends in `\r\n`. Where ends are mixed, the text keeps them as they are.
    is_all_crlf: bool,
}

impl Encoding {
    /// The text of a file that is not compressed.
    pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding), SyntaxError> {
        let (characters, mark) = decode::encoding(bytes)?;
        let text = decode::characters(Cow::Borrowed(bytes))?;
        let mut ends = memchr_iter(b'\n', text.as_bytes()).peekable();
        let is_all_crlf = ends.peek().is_some() && ends.all(|at| text[..at].ends_with('\r'));
        let text = if is_all_crlf { text.replace("\r\n", "\n").into() } else { text };
        Ok((text, Encoding { characters, has_byte_order_mark: mark > 0, is_all_crlf }))
    }

    pub fn is_compressed(bytes: &[u8]) -> bool {
        bytes.starts_with(decode::GZIP)
    }

    /// Only XML can be in a code page, and there a character that it lacks becomes a reference.
    pub fn encode(self, mut text: String) -> Vec<u8> {
        if self.is_all_crlf {
            text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        if self.has_byte_order_mark {
            text.insert(0, '\u{feff}');
        }
        match self.characters {
            own if own == UTF_8 => text.into_bytes(),
            own if own == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            own if own == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            own => own.encode(&text).0.into_owned(),
        }
    }

    pub fn has_characters_of(self, other: Encoding) -> bool {
        self.characters == other.characters
    }

    /// With the line ends and the byte-order mark of `other`, as far as that changed them.
    pub fn with_changes(mut self, base: Encoding, other: Encoding) -> Encoding {
        if self.is_all_crlf == base.is_all_crlf {
            self.is_all_crlf = other.is_all_crlf;
        }
        if self.has_byte_order_mark == base.has_byte_order_mark && self.has_characters_of(other) {
            self.has_byte_order_mark = other.has_byte_order_mark;
        }
        self
    }
}
