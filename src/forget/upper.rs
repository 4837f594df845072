//! Upper bounds: all that a concept of the source entails, said in the signature.
//!
//! That is its node in the canonical model, unfolded to a tree. The unfolding stops at kept names,
//! since each has its own axioms, so it ends unless a cycle runs through forgotten classes alone.

use super::Reason;
use super::attempt::{Attempt, DEEPEST, Overflow};
use super::theory::{Edge, extremes};
use crate::model::{Map, Set};
use crate::reasoner::el::{Concept, contains};

/// A concept, and how many more times a cut cycle may be entered below it.
type Place = (Concept, usize);

#[derive(Default)]
pub struct Upper {
    bounds: Map<Place, Concept>,
    open: Set<Place>,
    /// Helpers whose own axioms are still to be written.
    pending: Vec<(Concept, Place)>,
}

impl Upper {
    /// Adds all that a kept atom entails.
    pub fn describe(&mut self, attempt: &mut Attempt, atom: Concept) -> Result<(), Overflow> {
        let bound = self.unfold(attempt, (atom, attempt.plan.turns));
        attempt.add(atom, bound)?;
        self.finish(attempt)
    }

    /// The conjunction of some kept atoms and some edges.
    pub fn conjunction(
        &mut self,
        attempt: &mut Attempt,
        atoms: Vec<Concept>,
        edges: Vec<Edge>,
    ) -> Result<Concept, Overflow> {
        let bound = self.join(attempt, atoms, edges, attempt.plan.turns);
        self.finish(attempt).map(|()| bound)
    }

    fn finish(&mut self, attempt: &mut Attempt) -> Result<(), Overflow> {
        while let Some((helper, place)) = self.pending.pop() {
            let bound = self.unfold(attempt, place);
            attempt.add(helper, bound)?;
        }
        Ok(())
    }

    fn bound(&mut self, attempt: &mut Attempt, place: Place) -> Concept {
        if attempt.theory.is_kept(place.0) {
            return place.0;
        }
        if let Some(&known) = self.bounds.get(&place) {
            return known;
        }
        let unfolded = if self.open.len() >= DEEPEST {
            Err(Reason::TooLarge)
        } else if self.open.insert(place) {
            let bound = self.unfold(attempt, place);
            self.open.remove(&place);
            let fits = attempt.size(bound) <= attempt.plan.piece;
            if fits && attempt.theory.depth(bound) < DEEPEST {
                Ok(bound)
            } else {
                Err(Reason::TooLarge)
            }
        } else {
            Err(Reason::Endless)
        };
        // If the unfolding came round to this place, a helper has taken it meanwhile.
        *self.bounds.entry(place).or_insert_with(|| {
            unfolded.unwrap_or_else(|reason| {
                let helper = attempt.helper(place.0, reason);
                self.pending.push((helper, place));
                helper
            })
        })
    }

    fn unfold(&mut self, attempt: &mut Attempt, (concept, turns): Place) -> Concept {
        let theory = &mut *attempt.theory;
        let atoms = theory.type_of(concept);
        if contains(&atoms, Concept::BOTTOM) {
            return Concept::BOTTOM;
        }
        let mut names: Vec<Concept> =
            atoms.iter().copied().filter(|&it| theory.is_kept_name(it)).collect();
        let mut equals = Vec::new();
        if theory.is_kept_name(concept) {
            // A name cannot lean on itself, nor on an equivalent name that leans on it.
            let rank = theory.rank(concept);
            equals =
                names.extract_if(.., |name| theory.type_of(*name).len() == atoms.len()).collect();
            names.extend(equals.extract_if(.., |name| theory.rank(*name) < rank));
        }
        let turns = turns.checked_sub(attempt.plan.cut.contains(&concept).into());
        let edges = if turns.is_some() { theory.edges(concept) } else { Vec::new() };
        equals.push(self.join(attempt, names, edges, turns.unwrap_or(0)));
        attempt.theory.concepts.and_all(equals)
    }

    fn join(
        &mut self,
        attempt: &mut Attempt,
        atoms: Vec<Concept>,
        mut edges: Vec<Edge>,
        turns: usize,
    ) -> Concept {
        let theory = &mut *attempt.theory;
        let mut parts = theory.most_specific(atoms);
        if !edges.is_empty() {
            let mut implied: Vec<Edge> =
                parts.iter().flat_map(|&part| theory.edges(part)).collect();
            implied.sort_unstable();
            edges.retain(|edge| implied.binary_search(edge).is_err());
            let mut covers = |a: Edge, b: Edge| {
                theory.roles().below.holds(a.0, b.0)
                    && theory.model.entails(&theory.concepts, a.1, b.1)
            };
            edges.retain(|&edge| !implied.iter().any(|&known| covers(known, edge)));
            edges = extremes(edges, covers);
        }
        for (role, target) in edges {
            let filler = self.bound(attempt, (target, turns));
            parts.push(attempt.theory.concepts.some(role, filler));
        }
        attempt.theory.concepts.and_all(parts)
    }
}
