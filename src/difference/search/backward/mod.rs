//! Which Σ-concepts entail an atom in the version `with`, and what becomes of them in `without`.
//!
//! All that matters of such a concept is its type in `without`, and the types for each atom form a
//! least fixpoint over the rules of `with`. A class is a right-hand witness exactly when one of its
//! types lacks it. There can be exponentially many types, so the search goes in stages:
//!
//! 1. Intersect the types at each atom. That is the backward simulation of the hypergraph paper,
//!    and gives an upper bound.
//! 2. For each candidate, pick a concept from those that were intersected. For the rest, run
//!    a pass that keeps sample types whole.
//! 3. For each goal that is left, search the root of its concept again, now knowing what every
//!    witness must entail. That rules out most combinations.
//! 4. Start over with room for four times as many types, until there is room for all.
//!
//! The first two are polynomial, and exact on terminologies. The others draw on the budget. So does
//! the second once it has taken many more steps than the first, as it can where general inclusions
//! and chains give thousands of candidates long concepts.
//!
//! The paper stops after the first stage. In a terminology, a class follows from a conjunction only
//! through its one definition, so the intersection lacks it only if some type does. With general
//! inclusions, each type can have its own way to the class, and the intersection none. The later
//! stages are right because every rule is monotone: a type that is too small can only make a false
//! candidate, so a pass of intersections that runs to its end refutes all the others; and a type
//! that was never intersected is that of a real concept, so a candidate with one is a witness. With
//! room for all types, nothing is intersected and the two meet.
//!
//! Between two plain terminologies, [`Simulation`] finds the witnesses at far less cost.

mod contexts;
mod entry;
mod fixpoint;
mod keep;
mod pass;
mod picker;
mod simulation;
mod sources;

use std::sync::Arc;

pub use contexts::{Context, Contexts};
pub use entry::{Entries, Entry};
pub use pass::Question;
pub use simulation::Simulation;

use self::fixpoint::Fixpoint;
use self::keep::Keep;
use self::pass::{Pass, Relevant, Root, Scope};
use self::sources::Sources;
use super::focus::Focus;
use super::pair::Pair;
use super::sigma::Sigma;
use crate::model::Map;
use crate::reasoner::Budget;
use crate::reasoner::el::{Bits, Concept};

/// The steps that the second stage has for free, beside twice those of the first.
const ALLOWANCE: u64 = 20_000_000;
/// The steps for which each candidate of a pass gets a concept of its own.
const PICKED_APART: u64 = 10_000_000;

#[derive(Default)]
pub struct Outcome {
    /// For an atom, a concept that shows the answer to be yes.
    pub found: Map<Concept, (Concept, Context)>,
    /// The atoms for which the budget ran out, sorted.
    pub open: Vec<Concept>,
}

pub struct Backward<'a> {
    sigma: &'a Sigma,
    focus: &'a Focus,
    pub contexts: Contexts,
    sources: Sources,
    /// Atoms written in Σ of which it is proved that every plain type contains them.
    refuted: Bits,
    /// The steps that are left.
    pub budget: Budget,
}

/// One question on its way through the stages.
struct Inquiry<'a, 'b> {
    backward: &'a mut Backward<'b>,
    pair: &'a mut Pair,
    question: &'a Question<'a>,
    answer: Outcome,
    /// The steps that the second stage may yet take before it draws on the budget.
    allowance: u64,
}

impl<'a> Backward<'a> {
    pub fn new(pair: &mut Pair, sigma: &'a Sigma, focus: &'a Focus, budget: Budget) -> Self {
        Backward {
            sigma,
            focus,
            contexts: Contexts::new(pair, sigma),
            sources: Sources::default(),
            refuted: Bits::default(),
            budget,
        }
    }

    pub fn answer(&mut self, pair: &mut Pair, question: &Question) -> Outcome {
        Inquiry { backward: self, pair, question, answer: Outcome::default(), allowance: ALLOWANCE }
            .run()
    }

    /// The atoms that the first stage leaves, sorted. They are the answer if the version `without`
    /// is a [plain terminology](super::Terminology). There, whatever surrounds a concept, the whole
    /// has a goal exactly if the concept has all of some set of atoms, and an intersection of types
    /// lacks one of those only if one of the types does.
    pub fn candidates(&mut self, pair: &mut Pair, question: &Question) -> Vec<Concept> {
        self.pass(pair, question, Keep::Intersections(1), Scope::Candidates, u64::MAX).candidates
    }

    /// Types such that each Σ-concept that entails an atom in `with` has one of them, or more, in
    /// `without`. For atoms outside `others`, only those that lack the atom are sure to be there.
    pub fn bounds(&mut self, pair: &mut Pair, others: &[Concept]) -> Map<Concept, Entries> {
        let question = Question { goal: &|_| None, others, below_edges: false };
        self.pass(pair, &question, Keep::Intersections(1), Scope::All, u64::MAX).kept
    }

    /// A few small Σ-concepts for each atom, that entail it in `with` and are satisfiable in `without`.
    pub fn instances(&mut self, pair: &mut Pair, atoms: &[Concept]) -> Map<Concept, Entries> {
        let question = Question { goal: &|_| None, others: atoms, below_edges: false };
        self.pass(pair, &question, Keep::Samples, Scope::Demanded, u64::MAX).kept
    }

    fn pass(
        &mut self,
        pair: &mut Pair,
        question: &Question,
        keep: Keep,
        scope: Scope,
        budget: u64,
    ) -> Pass {
        let rules = Arc::clone(pair.rules());
        Fixpoint::new(pair, &rules, self, question, keep, scope).run(budget)
    }
}

impl Inquiry<'_, '_> {
    fn run(mut self) -> Outcome {
        let mut width = 1;
        let mut bound = self.pass(Keep::Intersections(width), Scope::All, u64::MAX);
        self.answer.open.clone_from(&bound.candidates);
        self.allowance += 2 * bound.steps;
        self.take_witnesses(&bound);
        if self.answer.open.is_empty() {
            return self.answer;
        }
        let samples = self.pass(
            Keep::Samples,
            Scope::Relevant(&bound.relevant_to(&self.answer.open, true)),
            self.steps_left() / 2,
        );
        self.spend(samples.steps);
        self.take_witnesses(&samples);
        loop {
            let before = self.answer.open.len();
            for atom in self.answer.open.clone() {
                if !self.backward.budget.is_spent() {
                    self.search_root(&bound, &samples, atom, width);
                }
            }
            if self.answer.open.is_empty() || self.backward.budget.is_spent() || self.pair.is_full()
            {
                return self.answer;
            }
            // What was just settled may be enough to settle more.
            if self.answer.open.len() == before {
                width = width.saturating_mul(4);
            }
            let relevant = bound.relevant_to(&self.answer.open, true);
            bound = self.budgeted(Keep::Intersections(width), Scope::Relevant(&relevant));
            self.take_refutations(&bound, &relevant);
        }
    }

    /// Each pass may show that every witness entails still more, which makes the next one sharper.
    fn search_root(&mut self, bound: &Pass, samples: &Pass, atom: Concept, width: usize) {
        let Some((goal, assumed)) =
            (self.question.goal)(atom).zip(bound.shared(self.question, atom))
        else {
            return;
        };
        let (relevant, mut root) =
            (bound.relevant_to(&[atom], false), Root { goal, assumed, below: bound });
        let is_open =
            |this: &Self| !this.backward.budget.is_spent() && this.answer.open.contains(&atom);
        while is_open(self) {
            let pass = self.budgeted(Keep::Intersections(width), Scope::Root(&relevant, &root));
            self.take_refutations(&pass, &relevant);
            match pass.shared(self.question, atom) {
                Some(more) if more.len() > root.assumed.len() => root.assumed = more,
                _ => break,
            }
        }
        if is_open(self) && width == 1 {
            self.budgeted(Keep::Samples, Scope::Root(&relevant, &Root { below: samples, ..root }));
        }
    }

    /// Settles the goals that a pass of intersections has no candidate for.
    fn take_refutations(&mut self, pass: &Pass, relevant: &Relevant) {
        for &atom in relevant
            .goals
            .iter()
            .filter(|atom| pass.is_complete && pass.candidates.binary_search(atom).is_err())
        {
            self.answer.open.retain(|&open| open != atom);
            if (self.question.goal)(atom) == Some(atom)
                && self.backward.sigma.expresses(&self.pair.concepts, atom)
            {
                self.backward.refuted.insert(atom.index());
            }
        }
    }

    fn pass(&mut self, keep: Keep, scope: Scope, budget: u64) -> Pass {
        self.backward.pass(self.pair, self.question, keep, scope, budget)
    }

    fn budgeted(&mut self, keep: Keep, scope: Scope) -> Pass {
        let pass = self.pass(keep, scope, self.backward.budget.left());
        self.backward.budget.spend(pass.steps.max(1));
        self.take_witnesses(&pass);
        pass
    }

    fn steps_left(&self) -> u64 {
        self.allowance.saturating_add(self.backward.budget.left())
    }

    /// Draws on the allowance, and on the budget once that is gone.
    fn spend(&mut self, steps: u64) {
        self.backward.budget.spend(steps.saturating_sub(self.allowance));
        self.allowance = self.allowance.saturating_sub(steps);
    }

    /// Takes the witnesses that a pass found, or that can be picked from it.
    fn take_witnesses(&mut self, pass: &Pass) {
        // A concept that shows one difference often shows others. Each is better shown by its own,
        // so that is looked at last, unless picking proves costly.
        let (mut concepts, mut work) = (Vec::new(), 0);
        let most = self.steps_left() / 2;
        for &atom in &pass.candidates {
            if work > PICKED_APART {
                concepts.drain(..).for_each(|concept| self.take_all_shown_by(concept));
                if self.answer.found.contains_key(&atom) {
                    continue;
                }
            }
            let witness = pass.found.get(&atom).copied().or_else(|| {
                let goal = (self.question.goal)(atom).filter(|_| work < most)?;
                let pick = |entry: &Entry| {
                    Some((picker::pick(self.pair, entry, goal, &mut work)?, entry.context))
                };
                pass.lacking_goal(self.question, atom).find_map(pick)
            });
            self.answer.found.extend(witness.map(|witness| (atom, witness)));
            concepts.extend(
                witness.filter(|witness| witness.1 == Context::PLAIN).map(|witness| witness.0),
            );
        }
        self.spend(work);
        let Outcome { found, open } = &mut self.answer;
        open.retain(|atom| !found.contains_key(atom));
        let mut left = open.len();
        for concept in concepts {
            if left == 0 {
                break;
            }
            let before = self.answer.found.len();
            self.take_all_shown_by(concept);
            left -= self.answer.found.len() - before;
        }
        let Outcome { found, open } = &mut self.answer;
        open.retain(|atom| !found.contains_key(atom));
    }

    /// Makes a concept the witness of each open atom that it shows and that has none yet.
    fn take_all_shown_by(&mut self, concept: Concept) {
        let Inquiry { pair, question, answer: Outcome { found, open }, .. } = self;
        let (with, without) = pair.nodes(concept, concept);
        let is_lost =
            |goal| !pair.without.has(without, goal) && !pair.without.has(without, Concept::BOTTOM);
        for atom in pair.with.atoms(with).iter().filter(|atom| open.binary_search(atom).is_ok()) {
            if (question.goal)(*atom).is_some_and(is_lost) {
                found.entry(*atom).or_insert((concept, Context::PLAIN));
            }
        }
    }
}
