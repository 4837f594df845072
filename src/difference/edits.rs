//! The axioms that only one version has.

use super::{Change, Edit, Effect, Rename};
use crate::model::{Ontology, Set, Store};

pub fn find(store: &mut Store, old: &Ontology, new: &Ontology) -> (Vec<Edit>, Vec<Rename>) {
    let mut edits = Vec::new();
    for (change, one, other) in [(Change::Removed, old, new), (Change::Added, new, old)] {
        let mut seen: Set<_> = other.statements.iter().map(|s| s.axiom).collect();
        for s in one.statements.iter().filter(|s| seen.insert(s.axiom)) {
            edits.extend(store.op(s.axiom).axiom_kind().map(|kind| Edit {
                change,
                kind,
                axiom: s.axiom,
                annotations: s.annotations,
                file: s.file,
                line: s.line,
                subject: None,
                effect: Effect::Unknown,
                unchecked: false,
            }));
        }
    }
    (edits, Vec::new())
}
