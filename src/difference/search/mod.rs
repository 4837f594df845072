//! Finding the witnesses of one direction: what the version `with` entails over the signature Σ,
//! and the version `without` does not.
//!
//! | Part | Job |
//! |---|---|
//! | [`Sigma`] | Which names, and which concepts, a query may use |
//! | [`Pair`] | The canonical models of the two versions |
//! | [`Focus`] | The rules that differ, and what can reach them |
//! | [`Losses`] | The atoms that a class has in `with` alone |
//! | [`Forward`] | Does a concept lose a consequence? It decides classes on the left. |
//! | [`Backward`] | Does an atom lose a concept below it? It decides classes on the right. |
//! | [`Relations`] | Does a class on the left differ in a plain `r some B`? |
//! | [`named`], [`general`] | The witnesses with a name on one side, and those without |
//!
//! The papers on hypergraphs treat terminologies, in which a class has one definition and only
//! names stand on the left. Real ontologies are none, so the search departs from them in three
//! places: it looks only near the edits, it compares canonical models in place of hypergraphs, and
//! it does not stop at the backward simulation. The headers of `focus`, `forward` and `backward`
//! say why each is right.

mod backward;
mod characteristic;
mod distinctions;
mod focus;
mod forward;
pub mod general;
mod losses;
pub mod named;
mod pair;
mod relations;
mod sigma;
mod terminology;
mod upstream;
mod variations;

pub use backward::{Backward, Context};
pub use focus::{Focus, Outline};
pub use forward::{Forward, missing_names};
pub use losses::Losses;
pub use pair::{Pair, unbeaten};
pub use relations::Relations;
pub use sigma::Sigma;
pub use terminology::Terminology;
pub use variations::vary;
