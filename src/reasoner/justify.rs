//! Justifications: sets of axioms that entail an axiom, and from which none can go.
//!
//! Either reasoner lists the axioms of the proof that it found. These are few, so each subset that
//! is tried gets a reasoner of its own. A subset that runs out of steps counts as too small.

use super::minimal::minimal;
use super::{Logic, Reasoner, dl};
use crate::locality;
use crate::model::{Id, Store};

impl Reasoner {
    /// A minimal set of axioms that entails the axiom, if a proof is found.
    pub fn justify(&mut self, store: &Store, axiom: Id) -> Option<Vec<Id>> {
        if let Some(statement) = self.statement_of(store, axiom) {
            return Some(vec![statement]);
        } else if self.logic == Logic::El || self.is_el && self.el.can_ask(store, axiom) {
            return self.el.justify(store, axiom);
        }
        let proof = self.proof(store, axiom)?;
        Some(self.needed(store, axiom, &[], &proof))
    }

    /// The edits in a justification of an axiom that the other axioms do not entail by themselves,
    /// and if it is wanted that justification. The edits are the same either way.
    pub fn trace(
        &mut self,
        store: &Store,
        axiom: Id,
        is_edit: impl Fn(Id) -> bool,
        wants_justification: bool,
    ) -> Option<(Vec<Id>, Vec<Id>)> {
        let proof = self.proof(store, axiom)?;
        let (mut edits, shared): (Vec<Id>, Vec<Id>) = proof.iter().partition(|&&it| is_edit(it));
        if edits.len() > 1 {
            edits = self.needed(store, axiom, &shared, &edits);
        }
        let justification = wants_justification
            .then(|| [&edits[..], &self.needed(store, axiom, &edits, &shared)].concat());
        Some((edits, justification.unwrap_or_default()))
    }

    /// Axioms that entail the axiom.
    fn proof(&mut self, store: &Store, axiom: Id) -> Option<Vec<Id>> {
        if let Some(statement) = self.statement_of(store, axiom) {
            return Some(vec![statement]);
        } else if let Some(justification) = self.el.justify(store, axiom) {
            return Some(justification);
        }
        let (dl, budget) = self.dl(store);
        let mut proof = dl.prove(store, axiom, budget).ok()?;
        proof.extend(dl.untraced());
        Some(locality::star(store, &proof, &store.entities(axiom)))
    }

    fn needed(&mut self, store: &Store, axiom: Id, given: &[Id], candidates: &[Id]) -> Vec<Id> {
        let enough = |axioms: &[Id]| {
            dl::Reasoner::new(store, axioms).entails(store, axiom, &mut self.budget).is_yes()
        };
        let mut needed = minimal(given, candidates, enough);
        needed.sort_unstable();
        needed
    }
}
