//! Cutting a proof down to a justification: a set of axioms from which none can go.

use std::sync::Arc;

use super::{Clauses, Concept, Concepts, Rules, Saturation, Versions};
use crate::model::{Id, Map, Store};

/// Those of the `candidates` that are needed, beside the `given` axioms, for all the inclusions.
/// The two together must entail them. Earlier candidates are kept in preference to later ones.
pub fn needed(
    store: &Store,
    concepts: &Concepts,
    inclusions: &[(Concept, Concept)],
    given: &[Id],
    candidates: &[Id],
) -> Vec<Id> {
    let mut enough = |axioms: &[Id]| {
        let mut own = Concepts::new(store, axioms.len());
        let clauses = Clauses::new(store, &mut own, axioms.iter().map(|&a| (a, Versions::BOTH)));
        let rules = Arc::new(Rules::new(&mut own, clauses));
        let (mut saturation, mut copied) = (Saturation::new(&rules, Versions::NEW), Map::default());
        inclusions.iter().all(|&(sub, sup)| {
            let [sub, sup] = [sub, sup].map(|side| own.import(concepts, side, &mut copied));
            saturation.entails(&own, sub, sup)
        })
    };
    let mut needed = minimal(&mut given.to_vec(), candidates, true, &mut enough);
    needed.sort_unstable();
    needed
}

/// A minimal subset of `candidates` that is `enough` together with `kept`, by halving (Junker's
/// QuickXplain). `enough` must be monotone. `ask` is false if `kept` alone is known to fall short.
fn minimal<T: Copy>(
    kept: &mut Vec<T>,
    candidates: &[T],
    ask: bool,
    enough: &mut impl FnMut(&[T]) -> bool,
) -> Vec<T> {
    if candidates.is_empty() || ask && enough(kept) {
        return Vec::new();
    }
    if candidates.len() == 1 {
        return candidates.to_vec();
    }
    let (first, second) = candidates.split_at(candidates.len() / 2);
    let length = kept.len();
    kept.extend(first);
    let mut needed = minimal(kept, second, true, enough);
    kept.truncate(length);
    kept.extend(&needed);
    needed.extend(minimal(kept, first, !needed.is_empty(), enough));
    kept.truncate(length);
    needed
}
