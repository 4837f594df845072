//! One spelling for each literal that editors and systems write in several ways.

use std::borrow::Cow;

use memchr::memchr;

use super::markup;
use super::vocabulary::{RDF, XSD};

/// Turns `\r\n` and a lone `\r` into `\n`.
pub fn unix_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    if memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut clean = String::with_capacity(text.len());
    let mut rest = &*text;
    while let Some(at) = memchr(b'\r', rest.as_bytes()) {
        clean.push_str(&rest[..at]);
        clean.push('\n');
        rest = &rest[at + 1..];
        rest = rest.strip_prefix('\n').unwrap_or(rest);
    }
    clean.push_str(rest);
    Cow::Owned(clean)
}

/// The OWL API rewrites truth values, floating-point numbers and XML on loading, and no other values.
pub fn of_value<'a>(text: &'a str, datatype: &str) -> Cow<'a, str> {
    if datatype.strip_prefix(RDF) == Some("XMLLiteral") {
        return markup::canonical(text).map_or(text.into(), Cow::Owned);
    }
    let number = match (datatype.strip_prefix(XSD), text.trim_ascii()) {
        (Some("boolean"), "1" | "true") => return "true".into(),
        (Some("boolean"), "0" | "false") => return "false".into(),
        (Some("float"), digits) => {
            digits.parse::<f32>().ok().filter(|n| n.is_finite()).map(|n| format!("{n:?}"))
        }
        (Some("double"), digits) => {
            digits.parse::<f64>().ok().filter(|n| n.is_finite()).map(|n| format!("{n:?}"))
        }
        _ => None,
    };
    number.map_or(text.into(), Cow::Owned)
}

/// Whether a literal is an integer, typed as `xsd:decimal` or a datatype derived from it.
pub fn is_whole_number(text: &str, datatype: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_decimal = |name: &str| {
        let size = name.strip_prefix("unsigned").unwrap_or(name).to_ascii_lowercase();
        matches!(&*size, "decimal" | "long" | "int" | "short" | "byte") || name.ends_with("Integer")
    };
    !digits.is_empty()
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && datatype.strip_prefix(XSD).is_some_and(is_decimal)
}
