//! YAML, with faults in an editor's words.
//!
//! This is the only file that uses serde_yaml, which is archived upstream.

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};

use crate::syntax::SyntaxError;

/// The parser's time grows with the square of the nesting, so both are bounded before it runs.
const MAX_YAML_SIZE: usize = 64 << 20;
const MAX_YAML_NESTING: usize = 200;

pub fn known_version<'de, D: Deserializer<'de>>(value: D) -> Result<(), D::Error> {
    word(value, "a version number", |version| match version.trim() {
        "1" | "1.0" => Ok(()),
        other => Err(format!("this git-owl reads version 1, not {other}")),
    })
}

/// Reads a plain or quoted word. A fault in it keeps its place in the file.
pub fn word<'de, D: Deserializer<'de>, T>(
    value: D,
    expected: &'static str,
    read: fn(&str) -> Result<T, String>,
) -> Result<T, D::Error> {
    struct Word<T>(&'static str, fn(&str) -> Result<T, String>);

    impl<T> de::Visitor<'_> for Word<T> {
        type Value = T;

        fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
            out.write_str(self.0)
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
            self.1(text).map_err(E::custom)
        }
    }

    value.deserialize_str(Word(expected, read))
}

/// Likewise, for a key that may have nothing after it.
pub fn optional_word<'de, D: Deserializer<'de>, T>(
    value: D,
    expected: &'static str,
    read: fn(&str) -> Result<T, String>,
) -> Result<Option<T>, D::Error> {
    struct Optional<T>(&'static str, fn(&str) -> Result<T, String>);

    impl<'de, T> de::Visitor<'de> for Optional<T> {
        type Value = Option<T>;

        fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
            out.write_str(self.0)
        }

        fn visit_none<E>(self) -> Result<Option<T>, E> {
            Ok(None)
        }

        fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<Option<T>, D::Error> {
            word(value, self.0, self.1).map(Some)
        }
    }

    value.deserialize_option(Optional(expected, read))
}

/// A key with nothing after it is as good as absent.
pub fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    value: D,
) -> Result<T, D::Error> {
    Ok(Option::deserialize(value)?.unwrap_or_default())
}

pub fn from_yaml<T: DeserializeOwned>(text: &str) -> Result<T, SyntaxError> {
    let at_line = |line: usize, message: &str| SyntaxError::at_place(text, line, 1, message);
    if text.len() > MAX_YAML_SIZE {
        return Err(at_line(1, "the file is larger than the limit of 64 MiB"));
    }
    let mut depth: usize = 0;
    for (number, line) in (1..).zip(text.lines()) {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' if depth == MAX_YAML_NESTING => {
                    return Err(at_line(number, "brackets are nested too deeply"));
                }
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
    serde_yaml::from_str(text).map_err(|error| {
        let (line, column) = error.location().map_or((1, 1), |at| (at.line(), at.column()));
        let message =
            (error.to_string().replacen(&format!(" at line {line} column {column}"), "", 1))
                .replacen("unknown field", "unknown key", 1)
                .replacen("missing field", "missing key", 1)
                .replacen("unknown variant", "unknown word", 1);
        // What looks like a space is the hardest fault to see.
        let message = match text.lines().nth(line.saturating_sub(1)).unwrap_or_default() {
            own if own.trim_start_matches(' ').starts_with('\t') => {
                "YAML is indented with spaces, not tabs".into()
            }
            own if own.contains('\u{a0}') => format!("{message} (the line has a no-break space)"),
            _ => message,
        };
        SyntaxError::at_place(text, line, column, message)
    })
}

pub fn to_yaml(value: &impl Serialize) -> String {
    serde_yaml::to_string(value).expect("our own types are plain maps, lists and texts")
}
