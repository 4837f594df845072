//! Small ontologies for tests.

use super::{Ontology, Statement, Store};
use crate::syntax::functional;

/// Reads axioms in functional syntax, in which `:A` stands for `http://example.org/A`.
pub fn version(store: &mut Store, axioms: &str) -> Ontology {
    let text = format!("Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)");
    let document = functional::read(&text).unwrap();
    let here = store.absorb(&document.store);
    let statements = document.statements.iter().map(|&statement| Statement {
        axiom: here[statement.axiom.index()],
        annotations: here[statement.annotations.index()],
        ..statement
    });
    Ontology {
        files: vec!["test.ofn".into()],
        statements: statements.collect(),
        prefixes: document.prefixes,
        ..Ontology::default()
    }
}

/// Two versions in one store.
pub fn versions(old: &str, new: &str) -> (Store, Ontology, Ontology) {
    let mut store = Store::default();
    let (old, new) = (version(&mut store, old), version(&mut store, new));
    (store, old, new)
}
