//! Versions without a model. Such a version entails everything, so it needs one witness and no more.

use super::{NEW, OLD, Verifier, Way, build, other};
use crate::difference::{Consistency, Direction, Effect, Logic, Side, Witness};
use crate::model::Id;
use crate::reasoner::Answer;

impl Verifier<'_> {
    /// False if a version is inconsistent, which settles the comparison.
    pub fn check_consistency(&mut self) -> bool {
        let store = &*self.store;
        let answers = self.reasoners.both(|_, reasoner| reasoner.is_consistent(store));
        for way in [OLD, NEW] {
            self.set_consistency(way, answers[way]);
        }
        if !answers.contains(&Answer::No) {
            return true;
        }
        self.result.unsatisfiable.clear();
        self.result.equivalences.clear();
        self.result.new_terms.iter_mut().for_each(|new| new.parents.clear());
        if answers != [Answer::No; 2] {
            self.decide_edits();
        }
        for way in [OLD, NEW] {
            *self.direction(way) = Direction::default();
            if answers[other(way)] == Answer::No {
                for edit in std::mem::take(&mut self.open[way]) {
                    self.result.edits[edit].effect = Effect::Follows;
                }
            } else if let Consistency::Inconsistent { causes, justification } =
                self.result.consistency[way].clone()
            {
                let witness = Witness {
                    example: Some(build::emptiness(self.store, Id::THING)),
                    causes,
                    justification: if self.input.options.justifications {
                        justification
                    } else {
                        Vec::new()
                    },
                    in_hierarchy: true,
                    unconfirmed: answers[other(way)].reason(),
                    ..Witness::new(Side::Lhs, Some(Id::THING))
                };
                self.direction(way).witnesses.push(witness);
            }
        }
        false
    }

    /// Reports what the EL parts show to be empty, where the full reasoner is not asked.
    pub fn take_el_emptiness(&mut self) {
        let emptiness = self.input.emptiness;
        let is_whole = self.input.options.logic == Logic::Dl || self.input.beyond_el.is_empty();
        for way in [OLD, NEW] {
            if emptiness.is_inconsistent[way] {
                self.cover(&[]);
                self.set_consistency(way, Answer::No);
            } else if is_whole {
                self.set_consistency(way, Answer::Yes);
            }
        }
        if !emptiness.properties.is_empty() {
            self.cover(&emptiness.properties);
            self.result.empty_properties = self.account_for_empty(&emptiness.properties);
        }
    }

    fn set_consistency(&mut self, way: Way, is_consistent: Answer) {
        self.result.consistency[way] = match is_consistent {
            Answer::Yes => Consistency::Consistent,
            Answer::Unknown(_) => Consistency::Unknown,
            Answer::No => {
                let contradiction = build::emptiness(self.store, Id::THING);
                let (causes, justification) = self.trace(way, contradiction, true);
                Consistency::Inconsistent { causes, justification }
            }
        };
    }
}
