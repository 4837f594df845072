//! From an intersection that lacks a goal to a concept that lacks it.
//!
//! The choices that went into the intersection are made one at a time, each so that the whole still
//! lacks the goal. In a terminology, one side of a choice will do whenever their intersection does.

use std::sync::Arc;

use super::entry::{Choice, Entry, Origin};
use crate::difference::search::pair::Pair;
use crate::reasoner::el::{Concept, Role, Type, contains};

/// Shared parts are visited as often as they occur, which can be exponential. This also bounds the
/// depth of the recursion.
const MOST_STEPS: usize = 20_000;
/// A terminology has none. Where there are many, the later stages do better.
const MOST_DEAD_ENDS: usize = 8;

/// `work` grows by the size of each type that is made.
pub fn pick(pair: &mut Pair, entry: &Entry, goal: Concept, work: &mut u64) -> Option<Concept> {
    let mut picker =
        Picker { pair, goal, around: Vec::new(), steps_left: MOST_STEPS, dead_ends: 0, work };
    picker.pick(entry).map(|(concept, _)| concept)
}

struct Picker<'a> {
    pair: &'a mut Pair,
    goal: Concept,
    /// What stands around the choice in hand, outermost first.
    around: Vec<Around>,
    steps_left: usize,
    dead_ends: usize,
    work: &'a mut u64,
}

enum Around {
    And(Type),
    Some(Role),
}

impl Picker<'_> {
    fn pick(&mut self, entry: &Entry) -> Option<(Concept, Type)> {
        self.steps_left =
            self.steps_left.checked_sub(1).filter(|_| self.dead_ends < MOST_DEAD_ENDS)?;
        let choice = match &entry.origin {
            Origin::Concept(concept) => return Some((*concept, Arc::clone(&entry.atoms))),
            Origin::Choice(choice) => &**choice,
            Origin::Unrecorded => return None,
        };
        match choice {
            Choice::Either(a, b) => {
                // The later side stands for fewer concepts, so it ends the choosing sooner.
                let mut sides = [b, a].into_iter();
                let picked =
                    sides.find_map(|side| self.will_do(&side.atoms).then(|| self.pick(side))?);
                self.dead_ends += usize::from(picked.is_none());
                picked
            }
            Choice::And(a, b) => {
                let (a, one) = self.pick_within(Around::And(Arc::clone(&b.atoms)), a)?;
                let (b, other) = self.pick_within(Around::And(Arc::clone(&one)), b)?;
                *self.work += (one.len() + other.len()) as u64;
                let Pair { concepts, without, .. } = &mut *self.pair;
                Some((concepts.and(a, b), without.type_of_and(concepts, &one, &other)))
            }
            &Choice::Some(role, ref filler) => {
                let (filler, atoms) = self.pick_within(Around::Some(role), filler)?;
                *self.work += 2 * atoms.len() as u64;
                let Pair { concepts, without, .. } = &mut *self.pair;
                Some((concepts.some(role, filler), without.type_of_some(concepts, role, &atoms)))
            }
        }
    }

    fn pick_within(&mut self, around: Around, entry: &Entry) -> Option<(Concept, Type)> {
        if let Origin::Concept(concept) = entry.origin {
            return Some((concept, Arc::clone(&entry.atoms)));
        }
        // All the conjuncts beside a choice are taken together once, and not for each side tried.
        if let (Around::And(inner), Some(Around::And(outer))) = (&around, self.around.last_mut()) {
            let both = self.pair.without.type_of_and(&self.pair.concepts, inner, outer);
            *self.work += both.len() as u64;
            let outer = Around::And(std::mem::replace(outer, both));
            let picked = self.pick(entry);
            *self.around.last_mut()? = outer;
            return picked;
        }
        self.around.push(around);
        let picked = self.pick(entry);
        self.around.pop();
        picked
    }

    /// Whether the whole still lacks the goal with this type in the place in hand.
    fn will_do(&mut self, atoms: &Type) -> bool {
        self.steps_left = self.steps_left.saturating_sub(self.around.len());
        let Pair { concepts, without, .. } = &mut *self.pair;
        let whole = self.around.iter().rev().fold(Arc::clone(atoms), |atoms, around| {
            let next = match around {
                Around::And(other) => without.type_of_and(concepts, &atoms, other),
                &Around::Some(role) => without.type_of_some(concepts, role, &atoms),
            };
            *self.work += (atoms.len() + next.len()) as u64;
            next
        });
        !contains(&whole, self.goal) && !contains(&whole, Concept::BOTTOM)
    }
}
