//! Cutting a proof down to a justification: a set of axioms from which none can go.

use std::sync::Arc;

use super::bridges::bridges;
use super::{Clauses, Concept, Concepts, Rules, Saturation, Versions};
use crate::model::{Id, Map, Set, Store};
use crate::reasoner::minimal::minimal;

/// Each axiom that is needed costs a run of the reasoner. With more candidates than this, the ones
/// that are plainly needed are picked out first.
const FEW: usize = 64;
/// When the runs have read this many axioms between them, the candidates that are left all stay.
const MOST_READ: usize = 5_000_000;

/// Those of the `candidates` that are needed, beside the `given` axioms, for all the inclusions.
/// The two together must entail them. Earlier candidates are kept in preference to later ones.
pub fn needed(
    store: &Store,
    concepts: &Concepts,
    inclusions: &[(Concept, Concept)],
    given: &[Id],
    candidates: &[Id],
) -> Vec<Id> {
    let mut plain = Set::default();
    if candidates.len() > FEW {
        plain.extend(
            Trial::new(store, &[given, candidates].concat(), concepts, inclusions).bridges(),
        );
    }
    let (mut needed, others): (Vec<Id>, Vec<Id>) =
        candidates.iter().partition(|axiom| plain.contains(axiom));
    let mut read = 0;
    let enough = |axioms: &[Id]| {
        read += axioms.len();
        read <= MOST_READ && Trial::new(store, axioms, concepts, inclusions).succeeds()
    };
    needed.extend(minimal(&[given, &needed].concat(), &others, enough));
    needed.sort_unstable();
    needed
}

/// A reasoner for a few axioms alone, and the inclusions in its terms.
struct Trial {
    concepts: Concepts,
    saturation: Saturation,
    inclusions: Vec<[Concept; 2]>,
}

impl Trial {
    fn new(
        store: &Store,
        axioms: &[Id],
        source: &Concepts,
        inclusions: &[(Concept, Concept)],
    ) -> Trial {
        let mut concepts = Concepts::new(store, axioms.len());
        let clauses =
            Clauses::new(store, &mut concepts, axioms.iter().map(|&a| (a, Versions::BOTH)));
        let saturation =
            Saturation::new(&Arc::new(Rules::new(&mut concepts, clauses)), Versions::NEW);
        let mut copied = Map::default();
        let import =
            |&(sub, sup)| [sub, sup].map(|side| concepts.import(source, side, &mut copied));
        let inclusions = inclusions.iter().map(import).collect();
        Trial { concepts, saturation, inclusions }
    }

    fn succeeds(mut self) -> bool {
        self.inclusions.iter().all(|&[sub, sup]| self.saturation.entails(&self.concepts, sub, sup))
    }

    fn bridges(mut self) -> Vec<Id> {
        let mut found = Vec::new();
        for [sub, sup] in self.inclusions {
            if sup == Concept::BOTTOM
                || !self.saturation.entails(&self.concepts, sub, Concept::BOTTOM)
            {
                found.extend(bridges(&self.concepts, &self.saturation.rules.clauses, sub, sup));
            }
        }
        found
    }
}
