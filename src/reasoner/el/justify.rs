//! Cutting a proof down to a justification: a set of axioms from which none can go.

use std::sync::Arc;

use super::{Clauses, Concept, Concepts, Rules, Saturation, Versions};
use crate::model::{Id, Map, Store};
use crate::reasoner::minimal::minimal;

/// Those of the `candidates` that are needed, beside the `given` axioms, for all the inclusions.
/// The two together must entail them. Earlier candidates are kept in preference to later ones.
pub fn needed(
    store: &Store,
    concepts: &Concepts,
    inclusions: &[(Concept, Concept)],
    given: &[Id],
    candidates: &[Id],
) -> Vec<Id> {
    let enough = |axioms: &[Id]| {
        let mut own = Concepts::new(store, axioms.len());
        let clauses = Clauses::new(store, &mut own, axioms.iter().map(|&a| (a, Versions::BOTH)));
        let rules = Arc::new(Rules::new(&mut own, clauses));
        let (mut saturation, mut copied) = (Saturation::new(&rules, Versions::NEW), Map::default());
        inclusions.iter().all(|&(sub, sup)| {
            let [sub, sup] = [sub, sup].map(|side| own.import(concepts, side, &mut copied));
            saturation.entails(&own, sub, sup)
        })
    };
    let mut needed = minimal(given, candidates, enough);
    needed.sort_unstable();
    needed
}
