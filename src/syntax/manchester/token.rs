//! Keywords, names and literals.

use super::{Names, Reader};
use crate::model::vocabulary::{self, OWL, RDF, XSD};
use crate::model::{Id, Op};
use crate::syntax::cursor::Parsed;

/// The words that follow the property of a restriction.
const QUANTIFIERS: [&str; 8] =
    ["some", "only", "onlysome", "value", "Self", "min", "max", "exactly"];
const CONNECTIVES: [&str; 3] = ["and", "that", "or"];

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

impl Reader<'_> {
    /// Operators are read in any case, as the OWL API reads them.
    pub(super) fn eat_operator(&mut self, operator: &str) -> bool {
        let found = self.cursor.word().eq_ignore_ascii_case(operator);
        self.cursor.at += if found { operator.len() } else { 0 };
        found
    }

    pub(super) fn at_quantifier(&mut self) -> bool {
        is_among(self.cursor.word(), &QUANTIFIERS)
    }

    /// Whether the text ends here, or a frame or section begins.
    pub(super) fn at_boundary(&mut self) -> bool {
        let word = self.cursor.word();
        self.cursor.peek().is_none()
            || word.ends_with(':') && word.starts_with(|c: char| c.is_ascii_uppercase())
            || matches!(self.names, Names::Resolved(_)) && super::query::is_reserved(word)
    }

    pub(super) fn at_name(&mut self) -> bool {
        match self.cursor.word() {
            "" => self.cursor.peek() == Some(b'<'),
            word => !self.at_boundary() && !is_among(word, &CONNECTIVES),
        }
    }

    pub(super) fn at_literal(&mut self) -> bool {
        self.cursor.peek() == Some(b'"') || bare_datatype(self.cursor.word()).is_some()
    }

    /// The IRI that the next name stands for.
    pub(super) fn name(&mut self) -> Parsed<Id> {
        if !self.at_name() {
            return Err(self.cursor.expected("a name"));
        }
        if let Names::Resolved(resolve) = self.names {
            return self.resolved_name(resolve);
        }
        let word = self.cursor.word();
        if word.starts_with('\'') {
            let start = self.cursor.at;
            let iri = self.written_name()?;
            if !Op::ENTITIES.iter().any(|&kind| self.is(kind, iri)) {
                let message = "expected an IRI, or a quoted name that a frame declares; a file \
                               cannot name things by label";
                return Err(self.cursor.error_at(start, message));
            }
            return Ok(iri);
        }
        // These four need no prefix, unless the file has a use of its own for the name.
        if matches!(word, "integer" | "decimal" | "float" | "string") {
            let end = self.cursor.at + word.len();
            if self.cursor.has_prefix("") {
                let own = self.store.iri(self.cursor.expand(word)?);
                if Op::ENTITIES.iter().any(|&kind| self.is(kind, own)) {
                    return Ok(own);
                }
            }
            self.cursor.at = end;
            return Ok(self.store.iri(&format!("{XSD}{word}")));
        }
        self.written_name()
    }

    /// A name in a file, as the OWL API reads it: `Thing` and `Nothing` are OWL's, and a quoted
    /// name is in the default namespace, quotes and all.
    fn written_name(&mut self) -> Parsed<Id> {
        let iri = match self.cursor.word() {
            word @ ("Thing" | "Nothing") => {
                self.cursor.at += word.len();
                format!("{OWL}{word}")
            }
            word if word.starts_with('\'') => {
                let namespace = self.cursor.expand("")?.to_owned();
                format!("{namespace}'{}'", self.cursor.quoted(b'\'')?)
            }
            _ => return Ok(self.store.iri(&self.cursor.iri()?)),
        };
        Ok(self.store.iri(&iri))
    }

    /// Reads a name if it is all that stands before the next section or frame.
    pub(super) fn lone_name(&mut self) -> Parsed<Option<Id>> {
        let start = self.cursor.at;
        let word = self.cursor.word();
        if self.at_name() && !word.starts_with("_:") && !is_among(word, &["not", "inverse"]) {
            let iri = self.written_name()?;
            if self.at_boundary() {
                return Ok(Some(iri));
            }
        }
        self.cursor.at = start;
        Ok(None)
    }

    /// Whether an IRI is known to name an entity of this kind.
    pub(super) fn is(&self, kind: Op, iri: Id) -> bool {
        let text = self.store.text(iri);
        self.store.find_node(kind, &[iri]).is_some()
            || matches!(self.names, Names::Iris(declared) if declared.is(kind, text))
            || vocabulary::built_in_kind(text) == Some(kind)
    }

    /// Whether an IRI is known as the first kind of entity and not as the second.
    pub(super) fn is_only(&self, kind: Op, rival: Op, iri: Id) -> bool {
        self.is(kind, iri) && !self.is(rival, iri)
    }

    pub(super) fn entity(&mut self, kind: Op) -> Parsed<Id> {
        self.cursor.peek();
        let start = self.cursor.at;
        let iri = self.name()?;
        self.entity_at(kind, iri, start)
    }

    /// A file may use a name as any kind of entity; a query only as what it is.
    pub(super) fn entity_at(&mut self, kind: Op, iri: Id, start: usize) -> Parsed<Id> {
        match self.names {
            Names::Resolved(resolve) => self.resolved_entity(resolve, kind, iri, start),
            _ => Ok(self.store.node(kind, &[iri])),
        }
    }

    pub(super) fn anonymous(&mut self) -> Option<Id> {
        let word = self.cursor.word();
        let label = word.strip_prefix("_:")?;
        self.cursor.at += word.len();
        Some(self.store.leaf(Op::AnonymousIndividual, label))
    }

    pub(super) fn individual(&mut self) -> Parsed<Id> {
        self.anonymous().map_or_else(|| self.entity(Op::NamedIndividual), Ok)
    }

    pub(super) fn literal(&mut self) -> Parsed<Id> {
        let word = self.cursor.word();
        match bare_datatype(word) {
            Some(datatype) => {
                self.cursor.at += word.len();
                let text = word.strip_suffix(['f', 'F']).unwrap_or(word);
                Ok(self.store.typed(text, &format!("{XSD}{datatype}")))
            }
            None if self.cursor.peek() == Some(b'"') => self.cursor.literal(self.store),
            None => Err(self.cursor.expected("a literal")),
        }
    }

    /// Reads `<`, `<=`, `>` or `>=` before a literal, and gives the facet's name.
    pub(super) fn comparison(&mut self) -> Option<&'static str> {
        self.cursor.peek();
        let rest = self.cursor.rest();
        let (sign, name) = [
            ("<=", "maxInclusive"),
            ("<", "maxExclusive"),
            (">=", "minInclusive"),
            (">", "minExclusive"),
        ]
        .into_iter()
        .find(|(sign, _)| rest.starts_with(sign))?;
        let opens_literal =
            |c: char| c.is_ascii_digit() || c.is_whitespace() || "\"+-.".contains(c);
        let operand = &rest[sign.len()..];
        (operand.starts_with(opens_literal) && !operand.starts_with("..")).then(|| {
            self.cursor.at += sign.len();
            name
        })
    }

    /// A bare number that bounds a floating-point datatype is of that type, as in the OWL API.
    pub(super) fn facet(&mut self, datatype: Id) -> Parsed<Id> {
        let iri = match (self.comparison(), self.cursor.word()) {
            (Some(name), _) => self.store.iri(&format!("{XSD}{name}")),
            (None, word) if !word.is_empty() && !word.contains(':') => {
                self.cursor.at += word.len();
                let namespace = if word == "langRange" { RDF } else { XSD };
                self.store.iri(&format!("{namespace}{word}"))
            }
            _ => self.store.iri(&self.cursor.iri()?),
        };
        let is_bare = self.cursor.peek() != Some(b'"');
        let mut value = self.literal()?;
        if is_bare
            && matches!(self.store.text(datatype).strip_prefix(XSD), Some("float" | "double"))
        {
            let [text, datatype] = [value, datatype].map(|id| self.store.text(id).to_owned());
            value = self.store.typed(&text, &datatype);
        }
        Ok(self.store.node(Op::Facet, &[iri, value]))
    }
}

/// The XML Schema datatype of a number or truth value that is written without quotes.
fn bare_datatype(word: &str) -> Option<&'static str> {
    if matches!(word, "true" | "false") {
        return Some("boolean");
    }
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let number = unsigned.strip_suffix(['f', 'F']).unwrap_or(unsigned);
    if !number.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    number.parse::<f64>().ok()?;
    Some(match number {
        _ if number != unsigned => "float",
        _ if number.contains(['e', 'E']) => "double",
        _ if number.contains('.') => "decimal",
        _ => "integer",
    })
}
