//! Which Σ-concepts entail an atom in the version `with`, and what becomes of them in `without`.
//!
//! All that matters of such a concept is its type in `without`, and the types for each atom form a
//! least fixpoint over the rules of `with`. A class is a right-hand witness exactly when one of its
//! types lacks it. There can be exponentially many types, so each pass keeps a bounded number:
//!
//! - One that *merges* the surplus by intersection gives an upper bound. With one type an atom,
//!   that is the backward simulation of the hypergraph paper.
//! - One that *drops* the surplus gives witnesses, each with its concept.
//!
//! The first pass of each kind is polynomial, and together they are exact on terminologies. Later
//! ones widen the bound, on the part of the graph that leads to the open goals, until the two
//! agree or the budget is spent.

mod contexts;
mod keep;
mod search;

pub use contexts::{Context, Contexts};
pub use keep::Entry;

use self::keep::Keep;
use self::search::{Pass, Scope, Search, Sources};
use super::focus::Focus;
use super::pair::Pair;
use crate::model::Map;
use crate::reasoner::{Bits, Concept};

/// Is there a Σ-concept that entails an atom in `with`, and not its goal in `without`?
pub struct Question<'a> {
    /// The goal for an atom, if it is asked about.
    pub goal: &'a dyn Fn(Concept) -> Option<Concept>,
    /// The atoms asked about whose goal is not the atom itself.
    pub others: &'a [Concept],
    /// Whether a concept counts that needs the range of an edge above it to entail the atom.
    pub below_edges: bool,
}

#[derive(Default)]
pub struct Answer {
    /// For an atom, a concept that shows the answer to be yes.
    pub found: Map<Concept, (Concept, Context)>,
    /// The atoms for which the budget ran out, sorted.
    pub open: Vec<Concept>,
}

pub struct Backward {
    pub contexts: Contexts,
    sources: Sources,
    /// The steps that are left.
    pub budget: u64,
}

impl Backward {
    pub fn new(pair: &mut Pair, budget: u64) -> Backward {
        Backward { contexts: Contexts::new(pair), sources: Sources::default(), budget }
    }

    pub fn answer(&mut self, pair: &mut Pair, focus: &Focus, question: &Question) -> Answer {
        let mut pass = self.pass(pair, focus, question, Keep::Merge(1), Scope::All, u64::MAX);
        let mut answer = Answer { found: std::mem::take(&mut pass.found), open: pass.doubts };
        let mut premises = pass.premises;
        for round in 0.. {
            let width = 1 << (round & !1).min(30);
            let keep = if round % 2 == 0 { Keep::Drop(width) } else { Keep::Merge(4 * width) };
            answer.open.retain(|atom| !answer.found.contains_key(atom));
            if answer.open.is_empty() || round > 0 && self.budget == 0 {
                break;
            }
            let goal =
                |atom| answer.open.binary_search(&atom).ok().and_then(|_| (question.goal)(atom));
            let scope = Scope::Cone(&cone(&premises, &answer.open), answer.open.len());
            let budget = if round == 0 { u64::MAX } else { self.budget };
            let pass =
                self.pass(pair, focus, &Question { goal: &goal, ..*question }, keep, scope, budget);
            if round > 0 {
                self.budget = self.budget.saturating_sub(pass.steps);
            }
            answer.found.extend(pass.found);
            if pass.is_upper_bound {
                (answer.open, premises) = (pass.doubts, pass.premises);
            }
        }
        answer
    }

    /// Types such that each Σ-concept that entails an atom in `with` has one of them, or more, in
    /// `without`. For atoms outside `others`, only those that lack the atom are sure to be there.
    pub fn bounds(
        &mut self,
        pair: &mut Pair,
        focus: &Focus,
        others: &[Concept],
    ) -> Map<Concept, Vec<Entry>> {
        let question = Question { goal: &|_| None, others, below_edges: false };
        self.pass(pair, focus, &question, Keep::Merge(1), Scope::All, u64::MAX).kept
    }

    /// A few small Σ-concepts for each atom, that entail it in `with` and are satisfiable in `without`.
    pub fn instances(
        &mut self,
        pair: &mut Pair,
        focus: &Focus,
        atoms: &[Concept],
    ) -> Map<Concept, Vec<Entry>> {
        let question = Question { goal: &|_| None, others: atoms, below_edges: false };
        self.pass(pair, focus, &question, Keep::Drop(1), Scope::Demanded, u64::MAX).kept
    }

    fn pass(
        &mut self,
        pair: &mut Pair,
        focus: &Focus,
        question: &Question,
        keep: Keep,
        scope: Scope,
        budget: u64,
    ) -> Pass {
        Search::new(pair, &mut self.contexts, &mut self.sources, question, keep, scope)
            .run(&focus.premises, budget)
    }
}

/// The atoms from which types can reach the goals.
fn cone(premises: &Map<Concept, Vec<Concept>>, goals: &[Concept]) -> Bits {
    let (mut cone, mut todo) = (Bits::default(), goals.to_vec());
    while let Some(atom) = todo.pop() {
        if cone.insert(atom.index()) {
            todo.extend(premises.get(&atom).into_iter().flatten());
        }
    }
    cone
}
