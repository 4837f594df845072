//! The difference between two versions: the edits, and what they do to the meaning.

mod edits;
mod outcome;

pub use edits::{annotation_parts, subject};
pub use outcome::*;

use crate::model::{Id, Ontology, Store};

/// Compares two versions over a signature of classes and object properties.
pub fn compare(
    store: &mut Store,
    old: &Ontology,
    new: &Ontology,
    signature: &[Id],
    _options: &Options,
) -> Comparison {
    let (mut edits, renames) = edits::find(store, old, new);
    for edit in &mut edits {
        edit.unchecked = edit.kind == crate::model::AxiomKind::Logical;
    }
    Comparison { edits, renames, watched: signature.len(), ..Comparison::default() }
}
