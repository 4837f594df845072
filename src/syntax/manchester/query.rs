//! One axiom as a person types it: `'mitral valve' SubClassOf 'part of' some heart`.

use super::expression::Domain;
use super::{Names, Reader};
use crate::model::{Id, Op, Store, vocabulary};
use crate::syntax::SyntaxError;
use crate::syntax::cursor::Parsed;

/// Gives the entity for a name, or a message that says why there is none. A label comes without
/// its quotes, an IRI with its angle brackets, and a bare word or CURIE as it was typed.
pub type Resolve<'a> = &'a dyn Fn(&Store, &str) -> Result<Id, String>;

/// Reads `SubClassOf`, `EquivalentTo` or `DisjointWith` between class expressions, or
/// `SubPropertyOf`, `EquivalentTo` or `DisjointWith` between object properties. A chain `p o q`
/// may stand before `SubPropertyOf`. `Thing`, `Nothing` and the standard prefixes always resolve.
pub fn parse_axiom(store: &mut Store, text: &str, resolve: Resolve) -> Result<Id, SyntaxError> {
    Reader::new(store, text, Names::Resolved(resolve)).query().map_err(|error| *error)
}

/// The axiom that a word states between classes, and between properties.
pub(super) fn relation(word: &str) -> Option<(Option<Op>, Option<Op>)> {
    Some(match &*word.strip_suffix(':').unwrap_or(word).to_ascii_lowercase() {
        "subclassof" => (Some(Op::SubClassOf), None),
        "subpropertyof" => (None, Some(Op::SubObjectPropertyOf)),
        "equivalentto" => (Some(Op::EquivalentClasses), Some(Op::EquivalentObjectProperties)),
        "disjointwith" => (Some(Op::DisjointClasses), Some(Op::DisjointObjectProperties)),
        _ => return None,
    })
}

impl Reader<'_> {
    fn query(&mut self) -> Parsed<Id> {
        let axiom = match self.property_query()? {
            Some(axiom) => axiom,
            None => self.class_query()?,
        };
        match self.cursor.peek() {
            None => Ok(axiom),
            Some(_) => Err(self.cursor.expected("the end (a label with spaces needs quotes)")),
        }
    }

    /// `None`, with nothing read, unless the text begins with properties and a word between such.
    fn property_query(&mut self) -> Parsed<Option<Id>> {
        let chain = self.chain();
        let word = self.cursor.word();
        let (chain, op) = match (chain, relation(word)) {
            (Ok(chain), Some((_, Some(op)))) => (chain, op),
            (Err(error), Some((None, _))) => return Err(error),
            _ => {
                self.cursor.at = 0;
                return Ok(None);
            }
        };
        let left = match chain[..] {
            [only] => only,
            _ if op == Op::SubObjectPropertyOf => self.store.node(Op::ObjectPropertyChain, &chain),
            _ => return Err(self.cursor.expected("`SubPropertyOf` after a chain")),
        };
        self.cursor.at += word.len();
        let args = [left, self.object_property()?];
        Ok(Some(self.store.node(op, &args)))
    }

    fn class_query(&mut self) -> Parsed<Id> {
        let left = self.expression(Domain::Objects)?;
        let word = self.cursor.word();
        let Some((Some(op), _)) = relation(word) else {
            return Err(self.cursor.expected("`SubClassOf`, `EquivalentTo` or `DisjointWith`"));
        };
        self.cursor.at += word.len();
        let args = [left, self.expression(Domain::Objects)?];
        Ok(self.store.node(op, &args))
    }

    pub(super) fn resolved_name(&mut self, resolve: Resolve) -> Parsed<Id> {
        let (word, start) = (self.cursor.word(), self.cursor.at);
        let name = match self.cursor.peek() {
            Some(b'<') => format!("<{}>", self.cursor.full_iri()?),
            Some(quote @ b'\'') => {
                let mut label = self.cursor.quoted(quote)?.into_owned();
                // A quote inside a word is an apostrophe.
                while self.cursor.rest().starts_with(|c: char| c.is_alphanumeric() || c == '-') {
                    self.cursor.at -= 1;
                    label.extend(["'", &self.cursor.quoted(quote)?]);
                }
                label
            }
            _ => {
                self.cursor.at += word.len();
                word.to_owned()
            }
        };
        let message = match resolve(self.store, &name) {
            Ok(entity) => return Ok(self.store.iri_of(entity)),
            Err(message) => message,
        };
        let (prefix, local) = name.split_once(':').unwrap_or(("owl", &name));
        let standard = vocabulary::STANDARD_PREFIXES.iter().find(|(name, _)| *name == prefix);
        let iri = match standard {
            Some((_, namespace)) => format!("{namespace}{local}"),
            None => name.trim_matches(['<', '>']).to_owned(),
        };
        match vocabulary::built_in_kind(&iri) {
            Some(_) => Ok(self.store.iri(&iri)),
            None => Err(self.cursor.error_at(start, message)),
        }
    }
}
