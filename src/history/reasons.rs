//! Giving each commit the reasons that were accepted for it.
//!
//! An acceptance is often committed after its edits, once a check of the branch has asked for it.
//! As the walk goes backwards, each accepted edit waits for the first commit that makes it.

use super::Record;
use crate::difference::{Change, EditId, Effect};
use crate::gate::accepted::Acceptance;
use crate::model::{Id, Map, Set, Store};

#[derive(Default)]
pub struct Reasons {
    reason_by_edit: Map<(Change, Id), String>,
}

impl Reasons {
    /// `added` are the acceptances in the record's own commit.
    pub fn assign(&mut self, store: &mut Store, added: Vec<Acceptance>, record: &mut Record) {
        let is_whole = record.changes.iter().any(|finding| finding.narrowed.is_none());
        for acceptance in added {
            let edits = acceptance.edits(store);
            if is_whole || edits.is_empty() {
                record.reasons.push(acceptance.reason.clone());
            }
            self.reason_by_edit
                .extend(edits.into_iter().map(|edit| (edit, acceptance.reason.clone())));
        }
        for finding in &record.changes {
            let comparison = &finding.entry.comparison;
            let witnesses = comparison.lost.witnesses.iter().chain(&comparison.gained.witnesses);
            let causes: Set<EditId> =
                witnesses.flat_map(|witness| &witness.causes).copied().collect();
            for (id, edit) in comparison.edits.iter().enumerate() {
                let is_shown = match finding.narrowed {
                    None => edit.effect == Effect::Causes || edit.unchecked,
                    Some(_) => causes.contains(&id),
                };
                if is_shown
                    && let Some(reason) = self.reason_by_edit.remove(&(edit.change, edit.axiom))
                    && !record.reasons.contains(&reason)
                {
                    record.reasons.push(reason);
                }
            }
        }
    }
}
