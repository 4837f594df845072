//! What the tests of modules and of forgetting share: a short notation and random ontologies.

use crate::model::{Id, Op, Store};
use crate::syntax::functional;

const NAMESPACE: &str = "http://example.org/t#";

/// Reads axioms in functional syntax, one a line or parted by `;`. `:x` is a name, and `Sub`,
/// `Same`, `And` and `Some` are short for the class constructors.
pub fn axioms(store: &mut Store, text: &str) -> Vec<Id> {
    let mut text = text.replace(';', "\n");
    for (short, op) in [
        ("Sub(", Op::SubClassOf),
        ("Same(", Op::EquivalentClasses),
        ("And(", Op::ObjectIntersectionOf),
        ("Some(", Op::ObjectSomeValuesFrom),
    ] {
        text = text.replace(short, &format!("{}(", op.name()));
    }
    let text = format!("Prefix(:=<{NAMESPACE}>) Ontology({text})");
    let document = functional::read(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
    let here = store.absorb(&document.store);
    let mut axioms: Vec<Id> = document.statements.iter().map(|s| here[s.axiom.index()]).collect();
    axioms.sort_unstable();
    axioms.dedup();
    axioms
}

/// Classes, and object properties where a name starts in lower case.
pub fn terms(store: &mut Store, names: &str) -> Vec<Id> {
    let term = |name: &str| {
        let op = if name.starts_with(char::is_lowercase) { Op::ObjectProperty } else { Op::Class };
        store.entity(op, &format!("{NAMESPACE}{name}"))
    };
    names.split_whitespace().map(term).collect()
}

/// Axioms as sorted lines, for comparisons whose failures can be read.
pub fn show(store: &Store, axioms: &[Id]) -> Vec<String> {
    let line = |&axiom: &Id| functional::axiom(store, axiom).replace(NAMESPACE, "");
    let mut lines: Vec<String> = axioms.iter().map(line).collect();
    lines.sort();
    lines
}
