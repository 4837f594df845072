//! The edits that an entailment depends on.

use crate::difference::EditId;
use crate::difference::search::Pair;
use crate::model::{Id, Map, Store};
use crate::reasoner::el::{Concept, Saturation, justify};

pub struct Tracer<'a> {
    store: &'a Store,
    /// The axioms that only the version `with` has.
    edit_by_axiom: Map<Id, EditId>,
    traced: Saturation,
}

impl<'a> Tracer<'a> {
    pub fn new(store: &'a Store, pair: &Pair, edits: &[(EditId, Id)]) -> Tracer<'a> {
        let edit_by_axiom = edits.iter().map(|&(edit, axiom)| (axiom, edit)).collect();
        Tracer { store, edit_by_axiom, traced: Saturation::traced(pair.rules(), pair.version()) }
    }

    /// The edits in a minimal justification of inclusions that only `with` entails, and on request
    /// the justification. The causes are the same either way, for edits are cut down first.
    pub fn trace(
        &mut self,
        pair: &Pair,
        inclusions: &[(Concept, Concept)],
        justified: bool,
    ) -> (Vec<EditId>, Vec<Id>) {
        if self.edit_by_axiom.len() == 1 && !justified {
            return (self.edit_by_axiom.values().copied().collect(), Vec::new());
        }
        let proof = self.traced.proof_of_all(&pair.concepts, inclusions).unwrap_or_default();
        let (mut edited, shared): (Vec<Id>, Vec<Id>) =
            proof.iter().partition(|axiom| self.edit_by_axiom.contains_key(axiom));
        let needed = |given: &[Id], candidates: &[Id]| {
            justify::needed(self.store, &pair.concepts, inclusions, given, candidates)
        };
        // The shared axioms are not enough, or the other version would entail it too.
        if edited.len() > 1 {
            edited = needed(&shared, &edited);
        }
        let mut causes: Vec<EditId> =
            edited.iter().map(|axiom| self.edit_by_axiom[axiom]).collect();
        causes.sort_unstable();
        let justification = justified.then(|| [&edited[..], &needed(&edited, &shared)].concat());
        (causes, justification.unwrap_or_default())
    }
}
