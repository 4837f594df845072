//! What a release does to those who use an ontology.
//!
//! It is read off the comparisons that `diff` makes. [`changes`] lists what happened to each own term,
//! [`step`] finds the reasons for a major, minor or patch release, and [`lineage`] pairs entry files
//! whose names hold their version.

mod changes;
pub(super) mod lineage;
mod step;

pub use changes::{Deed, TermChange};
pub use step::{Ground, Step, StepReason};

use super::Entry;
use crate::difference::Patterns;
use crate::model::{Set, Store};

pub struct Release {
    pub step: Step,
    /// False if something that is undecided might make the step larger.
    pub is_settled: bool,
    /// The gravest first.
    pub reasons: Vec<StepReason>,
    /// In order of entry, and then of term.
    pub changes: Vec<TermChange>,
}

impl Release {
    /// What entries have in common, as when they import the same modules, is listed once.
    pub fn of(store: &Store, entries: &[Entry]) -> Release {
        let (mut changes, mut reasons, mut is_open) = (Vec::new(), Vec::new(), false);
        for (at, entry) in entries.iter().enumerate() {
            let patterns = Patterns::new(store, &entry.comparison);
            let mut own = changes::find(store, at, entry, &patterns);
            changes::drop_relocated(store, entries, &mut own);
            reasons.extend(step::reasons(store, at, entry, &own));
            is_open |= step::is_open(entry);
            changes.append(&mut own);
        }
        let mut seen = Set::default();
        changes.retain(|one| seen.insert((one.term, one.deed, one.old, one.new)));
        let mut seen = Set::default();
        reasons.retain(|one| seen.insert((one.ground, one.term, one.axiom)));
        reasons.sort_by_key(|one| one.ground);
        let step = reasons.first().map_or(Step::None, |one| one.ground.step());
        Release { step, is_settled: step == Step::Major || !is_open, reasons, changes }
    }
}
