//! Making an example as small as it can be.

use super::finding::LARGEST_EXAMPLE;
use crate::difference::search::Pair;
use crate::reasoner::el::{Concept, Role, Shape};

/// Each try costs as much as its depth, so what lies below more edges than this stays as it is.
const DEEPEST: usize = 64;

/// Drops conjuncts from both sides of a difference until none can go.
pub fn shrink(pair: &mut Pair, sub: Concept, sup: Concept) -> (Concept, Concept) {
    // A weaker right side is still entailed by `with`, and a weaker left side is still not enough
    // for `without`, so each try has just one thing to check.
    let sup = Shrinker::run(pair, sup, 1, &|pair, sup| !pair.survives(sub, sup));
    let sub = Shrinker::run(pair, sub, 0, &|pair, sub| pair.with.entails(&pair.concepts, sub, sup));
    let sup = Shrinker::run(pair, sup, 1, &|pair, sup| !pair.survives(sub, sup));
    (sub, sup)
}

struct Shrinker<'a> {
    /// How many conjuncts a filler keeps: `r some A` says more to a reader than `r some Thing`.
    fewest: usize,
    still_differs: &'a dyn Fn(&mut Pair, Concept) -> bool,
    /// The way down to the part in hand: the other conjuncts and the role at each level.
    around: Vec<(Concept, Role)>,
}

impl Shrinker<'_> {
    fn run(
        pair: &mut Pair,
        concept: Concept,
        fewest: usize,
        still_differs: &dyn Fn(&mut Pair, Concept) -> bool,
    ) -> Concept {
        let size = pair.concepts.size(concept);
        if size == 1 || size > 2 * LARGEST_EXAMPLE {
            return concept;
        }
        Shrinker { fewest, still_differs, around: Vec::new() }.part(pair, concept)
    }

    fn part(&mut self, pair: &mut Pair, concept: Concept) -> Concept {
        if self.around.len() > DEEPEST {
            return concept;
        }
        let mut parts = pair.concepts.conjuncts(concept);
        parts.sort_by_key(|&part| pair.concepts.size(part));
        for place in (0..parts.len()).rev() {
            if parts.len() > self.fewest {
                let dropped = parts.remove(place);
                let rest = pair.concepts.and_all(parts.iter().copied());
                let whole = self.around.iter().rev().fold(rest, |filler, &(others, role)| {
                    let edge = pair.concepts.some(role, filler);
                    pair.concepts.and(others, edge)
                });
                if !(self.still_differs)(pair, whole) {
                    parts.insert(place, dropped);
                }
            }
        }
        for place in 0..parts.len() {
            if let Shape::Some(role, filler) = pair.concepts.shape(parts[place]) {
                parts[place] = Concept::TOP;
                self.around.push((pair.concepts.and_all(parts.iter().copied()), role));
                let filler = self.part(pair, filler);
                self.around.pop();
                parts[place] = pair.concepts.some(role, filler);
            }
        }
        pair.concepts.and_all(parts)
    }
}
