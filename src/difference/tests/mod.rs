//! The engine, held against a naive oracle, against laws, and against worked examples.

pub mod chains;
pub mod language;
mod laws;
pub mod oracle;
pub mod random;
mod worked;

use super::*;
use crate::model::Statement;

fn ontology(axioms: impl IntoIterator<Item = Id>) -> Ontology {
    let state = |axiom| Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line: 0 };
    let statements = axioms.into_iter().map(state).collect();
    Ontology { files: vec!["test".into()], statements, ..Ontology::default() }
}

/// The last parts of the IRIs of one side's witnesses, sorted.
fn names(store: &Store, way: &Direction, side: Side) -> Vec<String> {
    let terms = way.witnesses.iter().filter(|w| w.side == side).filter_map(|w| w.term);
    let mut names: Vec<String> = terms.map(|term| name(store, term)).collect();
    names.sort();
    names
}

fn name(store: &Store, term: Id) -> String {
    store.text(term).rsplit([':', '#']).next().unwrap().to_owned()
}
