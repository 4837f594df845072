//! Versions without a model. Such a version entails everything, so it needs one witness and no more.

use super::{Inquiry, NEW, OLD, Way, build, other};
use crate::difference::causes::Trace;
use crate::difference::{Consistency, Direction, Logic, Side, Witness};
use crate::model::Id;
use crate::reasoner::Answer;

impl Inquiry<'_> {
    pub fn is_each_consistent(&mut self) -> [Answer; 2] {
        let store = &*self.store;
        self.reasoners.both(|_, reasoner| reasoner.is_consistent(store))
    }

    /// An answer with its reasons.
    pub fn consistency(&mut self, way: Way, is_consistent: Answer) -> Consistency {
        match is_consistent {
            Answer::Yes => Consistency::Consistent,
            Answer::Unknown(_) => Consistency::Unknown,
            Answer::No => {
                let contradiction = build::emptiness(self.store, Id::THING);
                let Trace { causes, justification } = self.trace(way, contradiction);
                Consistency::Inconsistent { causes, justification }
            }
        }
    }

    /// What the EL parts show, where the full reasoner is not asked.
    pub fn consistency_in_el(&mut self) -> [Consistency; 2] {
        let input = self.given.input;
        let is_whole = input.options.logic == Logic::Dl || input.beyond_el.is_empty();
        [OLD, NEW].map(|way| match input.emptiness.is_inconsistent[way] {
            true => {
                self.cover(&[]);
                self.consistency(way, Answer::No)
            }
            false if is_whole => Consistency::Consistent,
            false => Consistency::Unknown,
        })
    }

    /// A way in a comparison where some version is inconsistent.
    pub fn inconsistency(&mut self, way: Way, own: &Consistency) -> Direction {
        let theirs = self.is_consistent[other(way)];
        let Consistency::Inconsistent { causes, justification } = own else {
            return Direction::default();
        };
        let is_justified = self.given.input.options.justifications;
        let witness = (theirs != Answer::No).then(|| Witness {
            example: Some(build::emptiness(self.store, Id::THING)),
            causes: causes.clone(),
            justification: if is_justified { justification.clone() } else { Vec::new() },
            in_hierarchy: true,
            unconfirmed: theirs.reason(),
            ..Witness::new(Side::Lhs, Some(Id::THING))
        });
        Direction { witnesses: Vec::from_iter(witness), ..Direction::default() }
    }
}
