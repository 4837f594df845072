//! Ontologies as interned values.
//!
//! Every IRI, literal, expression and axiom is an [`Id`] in a [`Store`], and equal things have
//! equal ids. Two versions share one store, so comparing them is comparing integers, and an
//! expression that repeats is held once.

mod components;
pub mod lifecycle;
mod markup;
mod ontology;
mod op;
pub mod spelling;
mod store;
#[cfg(test)]
pub mod testing;
pub mod vocabulary;

pub use components::components;
pub use ontology::{Ontology, Statement, parts_of};
pub use op::{AxiomKind, Op};
pub use store::{Id, Store};

/// The hash map used throughout. Its order is arbitrary and must never reach an output.
pub type Map<K, V> = foldhash::HashMap<K, V>;
/// The hash set used throughout. Its order is arbitrary and must never reach an output.
pub type Set<T> = foldhash::HashSet<T>;
