//! From what the search found to what a reader needs: examples, causes, and what merely repeats.
//!
//! An example is shrunk (`shrink`), put to both versions again, and traced to the edits in one of
//! its justifications (`tracer`). `witnesses` does that for each witness, with
//! `left` to choose the plainest example for a subclass, and `leftover` for each
//! edit that no witness accounts for. `hierarchy` tells of classes that became unsatisfiable or
//! equivalent, and `axiom` explains a single entailment on request, with the `others` of its
//! justifications. For a reader, `argument` orders a justification, and `parts` finds what it needs of long axioms.

mod argument;
mod axiom;
mod finding;
pub mod hierarchy;
mod left;
mod leftover;
mod others;
mod parts;
mod shrink;
mod tracer;
mod witnesses;

pub use argument::{Claim, Step, argue};
pub use axiom::{Explanation, explain, explain_fully};
pub use finding::{Bare, Example, Finding, LARGEST_EXAMPLE};
pub use parts::{needed_parts, operands};
pub use shrink::shrink;
pub use tracer::Tracer;
pub use witnesses::Explainer;
