//! The entities that a DOCTYPE declares. Nothing outside the file is ever read.

use std::borrow::Cow;

use memchr::memchr3;

use crate::model::Map;
use crate::syntax::cursor::excerpt;
use crate::syntax::limits::Expansion;

/// Levels of entities that are defined by other entities.
const NESTING: usize = 32;

/// Errors are messages, to which the caller adds the place.
pub struct Entities<'a> {
    /// `None` for an external entity.
    values_by_name: Map<&'a str, Option<Cow<'a, str>>>,
    pub expansion: Expansion,
}

impl<'a> Entities<'a> {
    pub fn new(source: &str) -> Entities<'a> {
        Entities { values_by_name: Map::default(), expansion: Expansion::for_file(source) }
    }

    /// Takes in the general entities of a whole `<!DOCTYPE …>`. Of two with one name the first counts.
    pub fn declare(&mut self, mut rest: &'a str) -> Result<(), String> {
        let unclosed = || "a quotation or comment in the DOCTYPE has no end".to_owned();
        while let Some(at) = rest.find(['<', '"', '\'']) {
            rest = &rest[at..];
            if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->").ok_or_else(unclosed)?.1;
            } else if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                let declaration = declaration.trim_start();
                let (name, value) = declaration.split_once(char::is_whitespace).unwrap_or(("", ""));
                rest = value.trim_start();
                let value = quoted(rest).map(|(value, _)| characters(value));
                self.values_by_name.entry(name).or_insert(value);
            } else if let Some(after) = rest.strip_prefix('<') {
                rest = after;
            } else {
                rest = quoted(rest).ok_or_else(unclosed)?.1;
            }
        }
        Ok(())
    }

    /// The value of an attribute, in which a line end or tab that is not escaped is a space.
    #[inline]
    pub fn expand_value(&mut self, value: Cow<'a, str>) -> Result<Cow<'a, str>, String> {
        if memchr3(b'&', b'\n', b'\t', value.as_bytes()).is_none() {
            return Ok(value);
        }
        let (value, mut out) = (value.replace(['\n', '\t'], " "), String::new());
        self.expansion().text(&value, &mut out, 0)?;
        Ok(Cow::Owned(out))
    }

    /// Appends what `&name;` stands for.
    pub fn expand_reference(&mut self, name: &str, out: &mut String) -> Result<(), String> {
        self.expansion().reference(name, out, 0)
    }

    fn expansion(&mut self) -> Expanding<'_> {
        Expanding { values_by_name: &self.values_by_name, expansion: &mut self.expansion }
    }
}

struct Expanding<'a> {
    values_by_name: &'a Map<&'a str, Option<Cow<'a, str>>>,
    expansion: &'a mut Expansion,
}

impl Expanding<'_> {
    fn text(&mut self, mut rest: &str, out: &mut String, depth: usize) -> Result<(), String> {
        while let Some((before, reference)) = rest.split_once('&') {
            let (name, after) = reference.split_once(';').ok_or("write `&` as `&amp;`")?;
            out.push_str(before);
            self.reference(name, out, depth)?;
            rest = after;
        }
        out.push_str(rest);
        Ok(())
    }

    fn reference(&mut self, name: &str, out: &mut String, depth: usize) -> Result<(), String> {
        let predefined = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\'')];
        let known = predefined.iter().find(|(known, _)| *known == name).map(|&(_, known)| known);
        if let Some(character) = known.or_else(|| character(name)) {
            out.push(character);
            return Ok(());
        }
        let fault = match self.values_by_name.get(name) {
            None => "is not declared",
            Some(None) => "is external, and external entities are never read",
            Some(Some(value)) if value.contains('<') => "holds markup, which is not supported",
            Some(Some(_)) if depth == NESTING => "is defined by itself, or through over 32 others",
            Some(Some(value)) => {
                self.expansion.spend(value.len())?;
                return self.text(value, out, depth + 1);
            }
        };
        Err(format!("the entity `&{};` {fault}", excerpt(name)))
    }
}

/// The quotation that a text begins with, and what follows it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let mark = text.chars().next().filter(|mark| matches!(mark, '"' | '\''))?;
    text[1..].split_once(mark)
}

/// What `#65` or `#x41` stands for.
fn character(name: &str) -> Option<char> {
    let digits = name.strip_prefix('#')?;
    let code = digits.strip_prefix('x').map_or(digits.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(code.ok()?)
}

/// Character references in an entity's value are replaced where it is declared, all others where
/// it is used (XML 1.0, section 4.5).
fn characters(value: &str) -> Cow<'_, str> {
    let mut parts = value.split('&');
    let mut out = Cow::Borrowed(parts.next().unwrap_or_default());
    for part in parts {
        let reference =
            part.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = reference.unwrap_or(('&', part));
        out.to_mut().push(first);
        out.to_mut().push_str(rest);
    }
    out
}
