//! OWL 2 functional syntax, with SWRL rules as the OWL API writes them.
//!
//! The model mirrors this syntax, so the reader is a table of argument sorts ([`grammar`]) and
//! one loop that interns as it goes, with no tree in between.

pub(super) mod grammar;
mod pair;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use pair::read_pair;
pub use read::{parse_axiom, read, read_embedded};
pub use write::{abbreviate, axiom, document, usable_prefixes};
