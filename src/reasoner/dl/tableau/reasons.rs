//! Why each fact holds: the axioms, goals and choices that it was derived from.
//!
//! A reason is a node in a graph of shared parts, so joining two takes constant time. The graph is
//! only walked after a clash. That walk gives the choices to jump back to, and once no choice is
//! left, the axioms of a proof.

use crate::model::{Id, Set};
use crate::reasoner::dl::rules::{Atom, Origin};
use crate::reasoner::dl::saturation::ContextId;

/// Choices are numbered from 1, in the order made.
pub type Level = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Why(u32);

impl Why {
    /// It needs no reason.
    pub const GIVEN: Why = Why(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Premise {
    Axiom(Id),
    /// The axioms by which a context of the saturation has an atom.
    Saturated(ContextId, Atom),
    /// A goal of the test that began at this level, by its place among the goals.
    Goal(Level, u32),
    Choice(Level),
}

impl Premise {
    pub fn level(self) -> Option<Level> {
        match self {
            Premise::Axiom(_) | Premise::Saturated(..) => None,
            Premise::Goal(level, _) | Premise::Choice(level) => Some(level),
        }
    }
}

#[derive(Clone, Copy)]
enum Parts {
    None,
    /// A premise, and the other reasons.
    Premise(Premise, Why),
    Both(Why, Why),
}

#[derive(Clone, Copy)]
struct Entry {
    parts: Parts,
    lowest: Level,
    highest: Level,
}

pub struct Reasons(Vec<Entry>);

impl Default for Reasons {
    fn default() -> Reasons {
        Reasons(vec![Entry { parts: Parts::None, lowest: Level::MAX, highest: 0 }])
    }
}

impl Reasons {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    fn push(&mut self, parts: Parts, lowest: Level, highest: Level) -> Why {
        self.0.push(Entry { parts, lowest, highest });
        Why(self.0.len() as u32 - 1)
    }

    pub fn with(&mut self, why: Why, premise: Premise) -> Why {
        let Entry { lowest, highest, .. } = self.0[why.0 as usize];
        let (lowest, highest) = match premise.level() {
            Some(level) => (lowest.min(level), highest.max(level)),
            None => (lowest, highest),
        };
        self.push(Parts::Premise(premise, why), lowest, highest)
    }

    pub fn by(&mut self, why: Why, origin: Origin) -> Why {
        origin.map_or(why, |axiom| self.with(why, Premise::Axiom(axiom)))
    }

    pub fn join(&mut self, one: Why, other: Why) -> Why {
        if one == Why::GIVEN || one == other {
            return other;
        } else if other == Why::GIVEN {
            return one;
        }
        let (a, b) = (self.0[one.0 as usize], self.0[other.0 as usize]);
        self.push(Parts::Both(one, other), a.lowest.min(b.lowest), a.highest.max(b.highest))
    }

    pub fn join_all(&mut self, whys: impl IntoIterator<Item = Why>) -> Why {
        whys.into_iter().fold(Why::GIVEN, |all, why| self.join(all, why))
    }

    /// Whether it rests on no level but this one.
    pub fn rests_only_on(&self, why: Why, level: Level) -> bool {
        let Entry { lowest, highest, .. } = self.0[why.0 as usize];
        lowest >= level && highest <= level
    }

    /// The premises, sorted, and the steps that it took to find them.
    pub fn premises(&self, why: Why) -> (Vec<Premise>, usize) {
        let (mut premises, mut todo, mut seen) = (Vec::new(), vec![why], Set::default());
        while let Some(why) = todo.pop() {
            if !seen.insert(why) {
                continue;
            }
            match self.0[why.0 as usize].parts {
                Parts::None => {}
                Parts::Premise(premise, rest) => {
                    premises.push(premise);
                    todo.push(rest);
                }
                Parts::Both(one, other) => todo.extend([one, other]),
            }
        }
        premises.sort_unstable();
        premises.dedup();
        (premises, seen.len())
    }
}
