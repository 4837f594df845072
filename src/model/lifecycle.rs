//! What annotations say of a term's life: what it is called, what it means, and what replaces it.

use super::{Id, Op, Store, vocabulary};

/// What an annotation is to its term, whichever vocabulary it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Label,
    Definition,
    Synonym,
    Deprecation,
    Successor,
    MergeReason,
    AlternativeId,
}

/// The reason for obsolescence that OBO ontologies give to a merged term.
const TERMS_MERGED: &str = "http://purl.obolibrary.org/obo/IAO_0000227";

impl Field {
    pub fn of(store: &Store, property: Id, value: Id) -> Option<Field> {
        Some(match (vocabulary::split(store.text(property)).1, store.text(value)) {
            ("label" | "prefLabel", _) => Field::Label,
            ("IAO_0000115" | "definition" | "naturalLanguageDefinition", _) => Field::Definition,
            ("altLabel" | "IAO_0000118" | "synonym", _) => Field::Synonym,
            (name, _) if name.ends_with("Synonym") => Field::Synonym,
            (_, "true") if store.text(property) == vocabulary::DEPRECATED => Field::Deprecation,
            ("IAO_0100001" | "isReplacedBy" | "isSupersededBy" | "supersededBy", _) => {
                Field::Successor
            }
            ("IAO_0000231", TERMS_MERGED) => Field::MergeReason,
            ("hasAlternativeId", _) => Field::AlternativeId,
            _ => return None,
        })
    }

    /// The field that an axiom gives, with its subject and its value.
    pub fn given_by(store: &Store, axiom: Id) -> Option<(Field, Id, Id)> {
        let (Op::AnnotationAssertion, &[property, subject, value]) =
            (store.op(axiom), store.args(axiom))
        else {
            return None;
        };
        Some((Field::of(store, property, value)?, subject, value))
    }
}

/// The IRI that a value stands for. OBO files often name a term by a text, such as `GO:0005634`.
pub fn iri_in(store: &Store, value: Id) -> String {
    let text = store.text(value).trim();
    let is_iri = store.op(value) == Op::Iri || text.contains('/');
    if is_iri { text.into() } else { format!("{}{}", vocabulary::OBO, text.replacen(':', "_", 1)) }
}

/// Its `Iri` if the store has that, else the value itself.
pub fn named_by(store: &Store, value: Id) -> Id {
    let as_written = store.find_leaf(Op::Iri, store.text(value));
    as_written.or_else(|| store.find_leaf(Op::Iri, &iri_in(store, value))).unwrap_or(value)
}
