//! Proofs, and cutting them down to justifications: sets of axioms from which none can go.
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

    /// Axioms that entail the axiom.
    pub fn proof(&mut self, store: &Store, axiom: Id) -> Option<Vec<Id>> {
        if let Some(statement) = self.statement_of(store, axiom) {
            return Some(vec![statement]);
        } else if self.el.proves(store, axiom)
            && let Some(justification) = self.el.justify(store, axiom)
        {
            return Some(justification);
        }
        let (dl, budget) = self.dl(store);
        let mut proof = dl.prove(store, axiom, budget).ok()?;
        proof.extend(dl.untraced());
        Some(locality::star(store, &proof, &store.entities(axiom)))
    }

    /// The axioms that can bear on an axiom. They stand in for a proof that there are no steps for.
    pub fn bearing_on(&self, store: &Store, axiom: Id) -> Vec<Id> {
        locality::star(store, &self.axioms, &store.entities(axiom))
    }

    /// Those of the candidates that are needed for the axiom beside the given ones, sorted. The two
    /// together must entail it.
    pub fn needed(&mut self, store: &Store, axiom: Id, given: &[Id], candidates: &[Id]) -> Vec<Id> {
        let enough = |axioms: &[Id]| {
            dl::Reasoner::new(store, axioms).entails(store, axiom, &mut self.budget).is_yes()
        };
        let mut needed = minimal(given, candidates, enough);
        needed.sort_unstable();
        needed
    }
}
