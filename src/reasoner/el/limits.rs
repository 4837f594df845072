//! Bounds on memory, each far above what real ontologies need. `docs/logic.md` lists them.
//!
//! A hierarchy that is n deep has n² entailments. Past a bound the reasoner derives nothing more
//! and says that it is full. All that it proved still stands, but a failed proof means nothing.

/// The facts that a saturation may hold: so many, and [`FACTS_PER_CONCEPT`] more for each concept.
pub const FACTS: usize = 50_000_000;
pub const FACTS_PER_CONCEPT: usize = 250;

/// The pairs of a property and one above it that may be worked out.
pub const PROPERTY_PAIRS: usize = 2_000_000;
