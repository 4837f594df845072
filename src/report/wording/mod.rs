//! Terms and axioms as [`Words`], by the [`Names`] of their versions.

mod contrast;
mod manchester;
mod nodes;
mod parts;
#[cfg(test)]
mod tests;

use std::ops::Deref;
use std::sync::OnceLock;

pub use contrast::Contrast;
pub use manchester::kind;

use super::words::{Role, Words};
use crate::analysis::Entry;
use crate::difference::Nodes;
use crate::model::{Id, Ontology, Store, vocabulary};
use crate::names::Names;

/// Annotation properties that OBO ontologies use without saying what they are called.
const KNOWN_PROPERTIES: [(&str, &str); 15] = [
    ("IAO:0000111", "editor preferred label"),
    ("IAO:0000112", "example of usage"),
    ("IAO:0000114", "has curation status"),
    ("IAO:0000115", "definition"),
    ("IAO:0000116", "editor note"),
    ("IAO:0000117", "term editor"),
    ("IAO:0000118", "alternative label"),
    ("IAO:0000119", "definition source"),
    ("IAO:0000231", "has obsolescence reason"),
    ("IAO:0000232", "curator note"),
    ("IAO:0000233", "term tracker item"),
    ("IAO:0000234", "ontology term requester"),
    ("IAO:0000412", "imported from"),
    ("IAO:0000600", "elucidation"),
    ("IAO:0100001", "term replaced by"),
];

pub struct Wording<'a> {
    store: &'a Store,
    names: Names<'a>,
    nodes: OnceLock<Vec<Nodes>>,
}

impl<'a> From<Names<'a>> for Wording<'a> {
    fn from(names: Names<'a>) -> Wording<'a> {
        Wording { store: names.store(), names, nodes: OnceLock::new() }
    }
}

impl<'a> Deref for Wording<'a> {
    type Target = Names<'a>;

    fn deref(&self) -> &Names<'a> {
        &self.names
    }
}

impl<'a> Wording<'a> {
    /// By the labels and prefixes of some versions. The last one has the say.
    pub fn new(store: &'a Store, versions: &[&'a Ontology]) -> Wording<'a> {
        Names::new(store, versions).into()
    }

    /// For both sides of a comparison.
    pub fn of(store: &'a Store, entry: &'a Entry) -> Wording<'a> {
        entry.names(store).into()
    }

    /// Likewise, but with the labels that the terms had in the old version.
    pub fn before(store: &'a Store, entry: &'a Entry) -> Wording<'a> {
        let renames = entry.comparison.renames.iter().map(|rename| [rename.old, rename.new]);
        Names::new(store, &[&entry.new, &entry.old]).with_renames(renames).into()
    }

    /// A term within an expression: `'mitral valve'`, with its ID too if the label is shared.
    pub fn term(&self, term: Id) -> Words {
        let role = Role::Term(self.store.iri_of(term));
        let Some(label) = self.label(term) else { return Words::new(role, &self.id(term)) };
        let words = Words::new(role, &quoted(label, '\''));
        if self.has_shared_label(term) { self.with_id(words, term) } else { words }
    }

    /// A term by itself: `mitral valve (HEART:0000042)`.
    pub fn title(&self, term: Id) -> Words {
        let role = Role::Term(self.store.iri_of(term));
        match self.label(term) {
            Some(label) => self.with_id(Words::new(role, label), term),
            None => Words::new(role, &self.id(term)),
        }
    }

    fn with_id(&self, words: Words, term: Id) -> Words {
        words.and(Role::Faint, &format!(" ({})", self.id(term)))
    }

    /// An annotation property as the name of a field: `definition`, `label`.
    pub fn field(&self, property: Id) -> String {
        let (namespace, local) = vocabulary::split(self.store.text(property));
        let is_standard = [vocabulary::RDFS, vocabulary::OWL].contains(&namespace);
        match self.label(property) {
            _ if is_standard => local.to_owned(),
            Some(label) if !self.has_shared_label(property) => label.to_owned(),
            _ if namespace == vocabulary::OBO_IN_OWL => local.to_owned(),
            _ => {
                let id = self.id(property);
                let known = KNOWN_PROPERTIES.iter().find(|&&(known, _)| known == id);
                known.map_or(id, |&(_, name)| name.to_owned())
            }
        }
    }
}

fn quoted(text: &str, quote: char) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push(quote);
    for c in text.chars() {
        quoted.extend((c == quote || c == '\\').then_some('\\'));
        quoted.push(c);
    }
    quoted.push(quote);
    quoted
}
