//! The entities that a DOCTYPE declares. Nothing outside the file is ever read.

use std::borrow::Cow;

use memchr::memchr3;

use crate::model::Map;
use crate::syntax::cursor::excerpt;
use crate::syntax::limits::Expansion;

/// Levels of entities that are defined by other entities.
const NESTING: usize = 32;
const CIRCULAR: &str = "is defined by itself, or through over 32 others";

/// Errors are messages, to which the caller adds the place.
pub struct Entities {
    values_by_name: Values,
    /// The parameter entities, which stand for parts of the DOCTYPE itself.
    parameters_by_name: Values,
    pub expansion: Expansion,
}

/// `None` for an external entity.
type Values = Map<String, Option<String>>;

impl Entities {
    pub fn new(source: &str) -> Entities {
        let expansion = Expansion::for_file(source);
        Entities { values_by_name: Map::default(), parameters_by_name: Map::default(), expansion }
    }

    /// Takes in the entities of a whole `<!DOCTYPE …>`. Of two with one name the first counts.
    pub fn declare(&mut self, doctype: &str) -> Result<(), String> {
        self.declarations(doctype, 0)
    }

    fn declarations(&mut self, mut rest: &str, depth: usize) -> Result<(), String> {
        let unclosed = || "a quotation or comment in the DOCTYPE has no end".to_owned();
        while let Some(at) = rest.find(['<', '"', '\'', '%']) {
            rest = &rest[at..];
            if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->").ok_or_else(unclosed)?.1;
            } else if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                rest = self.entity(declaration.trim_start())?;
            } else if let Some((value, after)) = self.parameter(rest)? {
                if depth == NESTING {
                    return Err(format!("a parameter entity {CIRCULAR}"));
                }
                self.declarations(&value, depth + 1)?;
                rest = after;
            } else if let Some(after) = rest.strip_prefix(['<', '%']) {
                rest = after;
            } else {
                rest = quoted(rest).ok_or_else(unclosed)?.1;
            }
        }
        Ok(())
    }

    /// Takes in what follows `<!ENTITY`, and gives the text after the name.
    fn entity<'a>(&mut self, declaration: &'a str) -> Result<&'a str, String> {
        let parameter = declaration.strip_prefix('%').map(str::trim_start);
        let named = parameter.unwrap_or(declaration).split_once(char::is_whitespace);
        let (name, rest) = named.map_or(("", ""), |(name, rest)| (name, rest.trim_start()));
        let value = quoted(rest).map(|(value, _)| self.with_parameters(value)).transpose()?;
        let values = if parameter.is_some() {
            &mut self.parameters_by_name
        } else {
            &mut self.values_by_name
        };
        values.entry(name.to_owned()).or_insert(value.map(|value| characters(&value).into_owned()));
        Ok(rest)
    }

    /// If a text begins with `%name;` and the DOCTYPE gives its value: that, and what follows.
    fn parameter<'a>(&mut self, text: &'a str) -> Result<Option<(String, &'a str)>, String> {
        let Some((name, after)) = reference('%', text) else { return Ok(None) };
        let Some(Some(value)) = self.parameters_by_name.get(name) else { return Ok(None) };
        self.expansion.spend(value.len())?;
        Ok(Some((value.clone(), after)))
    }

    fn with_parameters(&mut self, mut rest: &str) -> Result<String, String> {
        let mut out = String::new();
        while let Some(at) = rest.find('%') {
            let (value, after) =
                self.parameter(&rest[at..])?.unwrap_or(("%".into(), &rest[at + 1..]));
            out.extend([&rest[..at], &value]);
            rest = after;
        }
        Ok(out + rest)
    }

    /// Markup that can stand without the DOCTYPE.
    pub fn expand_in_markup(&mut self, mut rest: &str) -> Result<String, String> {
        let mut out = String::new();
        while let Some(at) = rest.find('&') {
            out.push_str(&rest[..at]);
            match reference('&', &rest[at..]) {
                Some((name, after)) if self.values_by_name.contains_key(name) => {
                    let mut value = String::new();
                    self.expand_reference(name, &mut value)?;
                    out.push_str(&quick_xml::escape::escape(&value));
                    rest = after;
                }
                _ => {
                    out.push('&');
                    rest = &rest[at + 1..];
                }
            }
        }
        Ok(out + rest)
    }

    /// The value of an attribute, in which a line end or tab that is not escaped is a space.
    #[inline]
    pub fn expand_value<'a>(&mut self, value: Cow<'a, str>) -> Result<Cow<'a, str>, String> {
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
    values_by_name: &'a Values,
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
            Some(Some(_)) if depth == NESTING => CIRCULAR,
            Some(Some(value)) => {
                self.expansion.spend(value.len())?;
                return self.text(value, out, depth + 1);
            }
        };
        Err(format!("the entity `&{};` {fault}", excerpt(name)))
    }
}

/// The name in the `&name;` or `%name;` that a text begins with, and what follows that.
fn reference(mark: char, text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix(mark)?;
    let (name, rest) = text.split_at(text.find([';', mark, ' '])?);
    Some((name, rest.strip_prefix(';')?))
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
