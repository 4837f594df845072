//! From a proof to the edits that it depends on. Every search traces its causes here, each with the
//! proofs of its own reasoner.

use super::EditId;
use crate::model::{Id, Map, Store};
use crate::reasoner::Reasoner;

/// The edits in a minimal justification, in order of id, and that justification if it was wanted.
#[derive(Clone, Default)]
pub struct Trace {
    pub causes: Vec<EditId>,
    pub justification: Vec<Id>,
}

/// The edits that can be causes.
pub struct Causes {
    pub edit_by_axiom: Map<Id, EditId>,
}

impl Causes {
    pub fn has(&self, axiom: Id) -> bool {
        self.edit_by_axiom.contains_key(&axiom)
    }

    /// The edits among some axioms, without a justification.
    pub fn among(&self, axioms: &[Id]) -> Trace {
        let edits = axioms.iter().filter_map(|axiom| self.edit_by_axiom.get(axiom));
        let mut causes: Vec<EditId> = edits.copied().collect();
        causes.sort_unstable();
        Trace { causes, justification: Vec::new() }
    }

    /// Cuts down a proof of something that the other version lacks. `needed` gives those of its
    /// second list that are needed beside the first. The edits are cut down first, so the causes are
    /// the same whether or not the justification is wanted.
    pub fn cut_down(
        &self,
        proof: &[Id],
        wants_justification: bool,
        mut needed: impl FnMut(&[Id], &[Id]) -> Vec<Id>,
    ) -> Trace {
        let (mut edited, shared): (Vec<Id>, Vec<Id>) = proof.iter().partition(|&&it| self.has(it));
        // The shared axioms are not enough, or the other version would entail it too.
        if edited.len() > 1 {
            edited = needed(&shared, &edited);
        }
        let mut trace = self.among(&edited);
        if wants_justification {
            trace.justification = [&edited[..], &needed(&edited, &shared)].concat();
        }
        trace
    }

    /// For an axiom that the reasoner's version entails. With no steps left for a proof, every edit
    /// that can bear on the axiom counts as a cause.
    pub fn trace(
        &self,
        store: &Store,
        reasoner: &mut Reasoner,
        axiom: Id,
        wants_justification: bool,
    ) -> Trace {
        let Some(proof) = reasoner.proof(store, axiom) else {
            return self.among(&reasoner.bearing_on(store, axiom));
        };
        let needed = |given: &[Id], others: &[Id]| reasoner.needed(store, axiom, given, others);
        self.cut_down(&proof, wants_justification, needed)
    }
}
