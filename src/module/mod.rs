//! Modules: the axioms of an ontology that matter for some terms.

pub mod locality;
#[cfg(test)]
pub mod testing;
