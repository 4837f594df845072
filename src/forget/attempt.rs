//! One run of the elimination of classes, under one plan.

use super::Reason;
use super::known::Known;
use super::theory::Theory;
use crate::model::{Map, Set};
use crate::reasoner::el::Concept;

/// The deepest nest of restrictions in a result, well within what the readers accept.
pub const DEEPEST: usize = 500;

#[derive(Clone)]
pub struct Plan {
    /// The most names that one concept of the source may unfold to before it becomes a helper.
    pub piece: u64,
    /// The most names in all new axioms together.
    pub limit: u64,
    /// Concepts on cycles that are unfolded `turns` times and then cut off. That loses entailments
    /// unless they follow in some other way, so the result has to be checked.
    pub cut: Set<Concept>,
    pub turns: usize,
}

/// The new axioms passed the limit, or the work on them did by far.
pub struct Overflow;

pub struct Helper {
    pub name: Concept,
    /// The concept of the source that it stands for.
    pub meaning: Concept,
    pub reason: Reason,
}

pub struct Attempt<'a> {
    pub theory: &'a mut Theory,
    pub plan: &'a Plan,
    /// What the result is certain to hold. Nothing that follows from it is added.
    pub known: Known,
    pub inclusions: Vec<(Concept, Concept)>,
    pub helpers: Vec<Helper>,
    helper_by_meaning: Map<Concept, Concept>,
    added: Set<(Concept, Concept)>,
    /// The names in `inclusions`.
    pub size: u64,
}

impl<'a> Attempt<'a> {
    pub fn new(theory: &'a mut Theory, plan: &'a Plan, known: Known) -> Attempt<'a> {
        let (inclusions, helpers) = (Vec::new(), Vec::new());
        let (helper_by_meaning, added) = Default::default();
        Attempt { theory, plan, known, inclusions, helpers, helper_by_meaning, added, size: 0 }
    }

    pub fn size(&self, concept: Concept) -> u64 {
        self.theory.concepts.size(concept).into()
    }

    pub fn implies(&mut self, sub: Concept, sup: Concept) -> bool {
        self.known.entails(&self.theory.concepts, sub, sup)
    }

    /// The anonymous name for a concept of the source.
    pub fn helper(&mut self, meaning: Concept, reason: Reason) -> Concept {
        *self.helper_by_meaning.entry(meaning).or_insert_with(|| {
            let name = self.theory.concepts.fresh();
            self.helpers.push(Helper { name, meaning, reason });
            name
        })
    }

    pub fn add(&mut self, sub: Concept, sup: Concept) -> Result<(), Overflow> {
        for sup in self.theory.concepts.conjuncts(sup) {
            if self.added.insert((sub, sup)) && !self.implies(sub, sup) {
                self.size += self.size(sub) + self.size(sup);
                self.inclusions.push((sub, sup));
            }
        }
        if self.size > self.plan.limit { Err(Overflow) } else { Ok(()) }
    }
}
