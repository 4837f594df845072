//! The writers. Both lay out the same sorted [`tree`] of descriptions, so their output depends on
//! the statements alone, never on their order or their ids.

mod tree;
pub(super) mod turtle;
mod xml;

use self::tree::Tree;
use super::graph::Graph;
use crate::model::{Op, Statement, Store};
use crate::syntax::functional::usable_prefixes;

/// Why statements have no form in RDF/XML. Turtle can write them all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unwritable {
    #[error("RDF/XML cannot write the property <{0}>, whose IRI does not end in an XML name")]
    Property(String),
    #[error("XML cannot hold the character {0:?}, which occurs in `{1}`")]
    Character(char, String),
}

/// A whole ontology in RDF/XML. Of several ontology IRIs the first is its own.
pub fn write_xml(
    store: &Store,
    statements: &[Statement],
    prefixes: &[(String, String)],
) -> Result<String, Unwritable> {
    let (unmapped, comments) = unmapped(store, statements);
    xml::document(
        &Tree::new(store, statements, unmapped.as_ref()),
        &usable_prefixes(prefixes),
        &comments,
    )
}

/// A whole ontology in Turtle. Of several ontology IRIs the first is its own.
pub fn write_turtle(
    store: &Store,
    statements: &[Statement],
    prefixes: &[(String, String)],
) -> String {
    let (unmapped, comments) = unmapped(store, statements);
    turtle::document(
        &Tree::new(store, statements, unmapped.as_ref()),
        &usable_prefixes(prefixes),
        &comments,
    )
}

/// The triples of the unmapped statements, and as comments those that did not come from RDF.
fn unmapped(store: &Store, statements: &[Statement]) -> (Option<Graph>, Vec<String>) {
    let axioms = statements.iter().map(|statement| statement.axiom);
    let axioms = axioms.filter(|&axiom| store.op(axiom) == Op::Unmapped);
    let mut texts: Vec<&str> = axioms.map(|axiom| store.text(store.args(axiom)[0])).collect();
    texts.sort_unstable();
    texts.dedup();
    let read = |texts: &[&str]| super::turtle::read(&(texts.join(" .\n") + " .\n")).ok();
    let (triples, others): (Vec<_>, Vec<_>) =
        texts.into_iter().partition(|text| read(&[text]).is_some());
    let comment = |text: &str| format!("Unmapped: {}", text.replace(char::is_control, " "));
    (read(&triples), others.into_iter().map(comment).collect())
}

/// Starts a line. The indentation is capped, or deep nesting would take quadratic space.
fn new_line(out: &mut String, depth: usize) {
    out.push('\n');
    out.extend(std::iter::repeat_n("    ", depth.min(20)));
}
