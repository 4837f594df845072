//! Guesses, and jumping back to the latest one that a clash depends on.

use std::collections::BTreeSet;

use super::graph::{NodeId, RootName};
use super::reasons::{Level, Premise, Why};
use super::{Mark, Search};
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning};

/// So many disjunctions of one node may be taken before their turn.
const MOST_AT_ONE_NODE: usize = 16;
/// A clash with no more reasons than this was quickly found.
const MOST_CHEAP_STEPS: usize = 50;

#[derive(Clone, Debug)]
pub enum Case {
    Has(NodeId, Atom),
    HasAll(NodeId, Vec<Atom>),
    /// The existential has its successor in the graph.
    Successor(NodeId, Atom),
    Same(NodeId, NodeId),
    Apart(NodeId, NodeId),
    Link(NodeId, Role, NodeId),
    /// The graph is not known to be a model.
    Unchecked,
    Root(NodeId, RootName),
    /// The first node has all that the second has.
    Like(NodeId, NodeId),
    /// Always true. It is the way out of a guess that nothing demands.
    Anything,
}

impl Case {
    pub fn nodes(&self) -> Vec<NodeId> {
        match *self {
            Case::HasAll(node, _) | Case::Successor(node, _) => vec![node],
            Case::Has(node, _) | Case::Root(node, _) => vec![node],
            Case::Same(one, other)
            | Case::Apart(one, other)
            | Case::Link(one, _, other)
            | Case::Like(one, other) => vec![one, other],
            Case::Unchecked | Case::Anything => Vec::new(),
        }
    }
}

pub struct Choice {
    mark: Mark,
    /// The case that is being tried is the last.
    cases: Vec<Case>,
    /// Why one of the cases holds.
    why: Why,
    /// Why the cases that were tried do not.
    failed: BTreeSet<Premise>,
}

impl Search<'_> {
    fn level(&self) -> Level {
        self.floor + self.choices.len() as Level
    }

    /// Tries the first of some cases, one of which must hold.
    pub fn choose(&mut self, mut cases: Vec<Case>, why: Why) {
        self.steps += cases.len() as u64;
        cases.reverse();
        let mark = self.mark();
        self.try_next(Choice { mark, cases, why, failed: BTreeSet::new() });
    }

    /// The last case is no guess: it follows from the failure of the others.
    fn try_next(&mut self, choice: Choice) {
        let Some(case) = choice.cases.last().cloned() else { return self.fail(choice.why) };
        let why = if choice.cases.len() == 1 {
            choice.failed.iter().fold(choice.why, |why, &premise| self.reasons.with(why, premise))
        } else {
            self.choices.push(choice);
            let level = self.level();
            self.reasons.with(Why::GIVEN, Premise::Choice(level))
        };
        match case {
            Case::Has(node, atom) => self.add(node, atom, why),
            Case::HasAll(node, atoms) => atoms.into_iter().for_each(|it| self.add(node, it, why)),
            Case::Successor(node, atom) => self.add_successors(node, atom),
            Case::Same(one, other) => self.merge(one, other, why),
            Case::Apart(one, other) => self.distinguish(&[one, other], why),
            Case::Link(from, role, to) => self.link(from, role, to, why),
            Case::Unchecked => {
                let node = self.add_node(None, false);
                self.add(node, Atom::UNCHECKED, why);
            }
            Case::Root(node, name) => {
                let (root, is_it) = self.root(name);
                let why = self.reasons.join(why, is_it);
                self.merge(node, root, why);
            }
            Case::Like(node, model) => {
                for at in 0..self.graph[model].atoms.len() {
                    self.add(node, self.graph[model].atoms[at], why);
                }
            }
            Case::Anything => {}
        }
    }

    /// The node of the latest choice goes first, so that choices which bear on each other are made
    /// together, and a jump back takes few others with it.
    pub fn next_disjunction(&mut self) -> Option<(NodeId, Atom)> {
        let latest = match self.choices.last().and_then(|choice| choice.cases.last()) {
            Some(&Case::Has(node, _)) => Some(node),
            _ => None,
        };
        for node in [latest, self.focus].into_iter().flatten() {
            for at in 0..self.graph[node].disjunctions.len().min(MOST_AT_ONE_NODE) {
                let atom = self.graph[node].disjunctions[at];
                if self.lacks_case(node, atom) {
                    return Some((node, atom));
                }
            }
        }
        self.disjunctions.pop()
    }

    fn lacks_case(&mut self, node: NodeId, atom: Atom) -> bool {
        let label = &self.tableau.graph[node];
        let (looked_at, has_case) =
            match (self.rules.wide_disjunctions.get(&atom), &self.rules[atom].meaning) {
                (Some(cases), _) => {
                    (label.atoms.len(), label.atoms.iter().any(|it| cases.contains(it)))
                }
                (None, Meaning::Or(cases)) => {
                    (cases.len(), cases.iter().any(|&case| label.has(case)))
                }
                _ => (0, true),
            };
        self.steps += 1 + looked_at as u64 / 4;
        label.is_alive() && !has_case
    }

    /// Picks a case of an `Or` atom, unless the node has one. Cases that have often been costly come last.
    pub fn split(&mut self, node: NodeId, atom: Atom) {
        if self.lacks_case(node, atom)
            && let Meaning::Or(atoms) = &self.rules[atom].meaning
            && let Some(why) = self.graph[node].why(atom)
        {
            let mut atoms = atoms.to_vec();
            atoms.sort_by_key(|&case| self.rules[case].failures);
            self.choose(atoms.into_iter().map(|case| Case::Has(node, case)).collect(), why);
        }
    }

    /// Takes back the latest guess that a clash rests on, and tries its next case. If it rests on
    /// none that can be taken back, its premises are the error.
    pub fn jump_back(&mut self, clash: Why) -> Result<(), Vec<Premise>> {
        let (mut premises, steps) = self.reasons.premises(clash);
        self.steps += steps as u64;
        let Some(Premise::Choice(level)) = premises.last().copied() else { return Err(premises) };
        let open = level.saturating_sub(self.floor) as usize;
        // A case that fails at once stays first, since what follows from its failure is certain.
        let is_costly = self.choices.len() > open || steps > MOST_CHEAP_STEPS;
        self.choices.truncate(open);
        let Some(mut choice) = self.choices.pop() else { return Err(premises) };
        premises.pop();
        choice.failed.extend(premises);
        if let Some(Case::Has(_, atom)) = choice.cases.pop().filter(|_| is_costly) {
            self.rules[atom].failures = self.rules[atom].failures.saturating_add(1);
        }
        self.undo(&choice.mark);
        self.try_next(choice);
        Ok(())
    }
}
