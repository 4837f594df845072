//! From the bytes of any text file, as some editor saved it, to clean text.
//!
//! An encoding is never guessed between legacy code pages: a wrong guess would show as edits that
//! nobody made. Text that is already clean is borrowed, not copied.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use memchr::{memchr, memmem};

use super::{Comments, SyntaxError, limits};
use crate::model::spelling::unix_line_ends;

pub(super) const GZIP: &[u8] = b"\x1f\x8b";

/// Unpacks gzip, decodes, drops a byte-order mark and turns every line end into `\n`. A file with
/// conflict markers is refused.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
    if bytes.len() > limits::FILE_SIZE {
        let message = format!("the file is larger than the limit of {} bytes", limits::FILE_SIZE);
        return Err(SyntaxError::at_start(message));
    }
    let text = if bytes.starts_with(GZIP) {
        Cow::Owned(characters(Cow::Owned(unpack(bytes)?))?.into_owned())
    } else {
        characters(Cow::Borrowed(bytes))?
    };
    let text = unix_line_ends(text);
    match conflict(&text) {
        Some(offset) => Err(SyntaxError::at(
            &text,
            offset,
            "the file has git conflict markers; resolve the merge conflict first",
        )),
        None => Ok(text),
    }
}

/// Like [`text`], but a comment may be in any code page, since it means nothing in any of them. Each
/// byte of it that is not UTF-8 becomes a `?`, so the result is not to be written back.
pub fn commented(bytes: &[u8], comments: Comments) -> Result<Cow<'_, str>, SyntaxError> {
    text(bytes).or_else(|error| {
        let mut bytes = if bytes.starts_with(GZIP) { unpack(bytes)? } else { bytes.to_vec() };
        let (encoding, mark) = encoding(&bytes)?;
        if encoding != UTF_8 {
            return Err(error);
        }
        let body = &mut bytes[mark..];
        for comment in comments.find(body) {
            if str::from_utf8(&body[comment.clone()]).is_err() {
                body[comment]
                    .iter_mut()
                    .filter(|byte| !byte.is_ascii())
                    .for_each(|byte| *byte = b'?');
            }
        }
        text(&bytes).map(|text| Cow::Owned(text.into_owned()))
    })
}

/// About the first `size` bytes as text, with whatever cannot be decoded replaced.
pub(super) fn head(bytes: &[u8], size: usize) -> String {
    let mut unpacked = Vec::new();
    let head = if bytes.starts_with(GZIP) {
        // What came out before an error is enough to tell the syntax by.
        let _ = MultiGzDecoder::new(bytes).take(size as u64).read_to_end(&mut unpacked);
        &unpacked
    } else {
        &bytes[..bytes.len().min(size)]
    };
    let (encoding, mark) = encoding(head).unwrap_or((UTF_8, 0));
    unix_line_ends(encoding.decode_without_bom_handling(&head[mark..]).0).into_owned()
}

fn unpack(bytes: &[u8]) -> Result<Vec<u8>, SyntaxError> {
    let limit = limits::unpacked_size(bytes.len());
    let mut unpacked = Vec::new();
    MultiGzDecoder::new(bytes)
        .take(limit as u64 + 1)
        .read_to_end(&mut unpacked)
        .map_err(|error| SyntaxError::at_start(format!("the gzip data is damaged: {error}")))?;
    if unpacked.len() > limit {
        let message = format!("the gzip data unpacks to more than the limit of {limit} bytes");
        return Err(SyntaxError::at_start(message));
    }
    Ok(unpacked)
}

/// The encoding and the length of its byte-order mark.
pub(super) fn encoding(bytes: &[u8]) -> Result<(&'static Encoding, usize), SyntaxError> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0xff, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xff, ..] => {
            Err(SyntaxError::at_start("the file is binary or in UTF-32; save it as UTF-8"))
        }
        [0xef, 0xbb, 0xbf, ..] => Ok((UTF_8, 3)),
        [0xff, 0xfe, ..] => Ok((UTF_16LE, 2)),
        [0xfe, 0xff, ..] => Ok((UTF_16BE, 2)),
        // Every syntax begins with an ASCII character.
        [1..=0xff, 0, ..] => Ok((UTF_16LE, 0)),
        [0, 1..=0xff, ..] => Ok((UTF_16BE, 0)),
        _ => match declared_encoding(bytes) {
            // The declaration was legible as ASCII, so a claim to be UTF-16 is out of date.
            Some(label) => match Encoding::for_label_no_replacement(label) {
                Some(encoding) => Ok((encoding.output_encoding(), 0)),
                None => Err(SyntaxError::at_start(format!(
                    "the declared encoding \"{}\" is not supported; save the file as UTF-8",
                    label.escape_ascii()
                ))),
            },
            None => Ok((UTF_8, 0)),
        },
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let head = bytes[..bytes.len().min(256)].trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &head[..memchr(b'>', head)?];
    let value = &declaration[memmem::find(declaration, b"encoding")?..];
    value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}

pub(super) fn characters(bytes: Cow<'_, [u8]>) -> Result<Cow<'_, str>, SyntaxError> {
    let (encoding, mark) = encoding(&bytes)?;
    if encoding != UTF_8 {
        return transcode(&bytes[mark..], encoding).map(Cow::Owned);
    }
    match bytes {
        Cow::Borrowed(bytes) => {
            match UTF_8.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
                Some(text) => Ok(text),
                None => transcode(&bytes[mark..], UTF_8).map(Cow::Owned),
            }
        }
        Cow::Owned(mut bytes) => {
            bytes.drain(..mark);
            String::from_utf8(bytes)
                .or_else(|error| transcode(error.as_bytes(), UTF_8))
                .map(Cow::Owned)
        }
    }
}

/// Decodes into a copy, and says where that fails.
fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, SyntaxError> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::new(), bytes);
    loop {
        text.reserve(rest.len() + 4);
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => break,
        }
    }
    let message = if encoding == UTF_8 {
        "the file is not valid UTF-8 and declares no other encoding (Latin-1 or Windows-1252, \
         perhaps); save it as UTF-8"
            .to_owned()
    } else {
        format!("the file is not valid in its encoding, {}; save it as UTF-8", encoding.name())
    };
    let before = unix_line_ends(Cow::Owned(text));
    let after = encoding.decode_without_bom_handling(&rest[..rest.len().min(256)]).0;
    let shown = format!("{before}\u{fffd}{}", unix_line_ends(after));
    Err(SyntaxError::at(&shown, before.len(), message))
}

/// Where the first merge conflict begins. It takes all three markers, since one alone can be
/// a line of prose.
fn conflict(text: &str) -> Option<usize> {
    let line_with = |marker: &str, from: usize| {
        let found = memmem::find_iter(&text.as_bytes()[from..], marker).map(|at| from + at);
        found.into_iter().find(|&at| at == 0 || text.as_bytes()[at - 1] == b'\n')
    };
    let start = line_with("<<<<<<<", 0)?;
    line_with(">>>>>>>", line_with("=======", start)?).map(|_| start)
}
