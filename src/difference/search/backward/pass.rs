//! What a pass of the fixpoint is asked, where it looks, and what it leaves.

use std::cell::OnceCell;

use super::{Context, Entries, Entry};
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Table, Type, contains, intersection};

/// Is there a Σ-concept that entails an atom in `with`, and not its goal in `without`?
pub struct Question<'a> {
    /// The goal for an atom, if it is asked about.
    pub goal: &'a dyn Fn(Concept) -> Option<Concept>,
    /// The atoms asked about whose goal is not the atom itself.
    pub others: &'a [Concept],
    /// Whether a concept counts that needs the range of an edge above it to entail the atom.
    pub below_edges: bool,
}

impl Question<'_> {
    /// Whether the entry is of the kind asked for, should its type be all that its concept entails.
    pub(super) fn is_met_by(&self, atom: Concept, entry: &Entry) -> bool {
        (self.below_edges || entry.context == Context::PLAIN)
            && (self.goal)(atom).is_some_and(|goal| !contains(&entry.atoms, goal))
    }
}

/// The atoms that a pass gives types to.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    /// All, for the candidates alone: it is not recorded where a type came from.
    Candidates,
    /// Only those that the question needs, as if no rule were critical.
    Demanded,
    Relevant(&'a Relevant),
    /// What is relevant to one goal, and only at the root of its concept.
    Root(&'a Relevant, &'a Root<'a>),
}

/// Some atoms asked about, and those from which types can come to them.
pub struct Relevant {
    /// Sorted.
    pub goals: Vec<Concept>,
    pub atoms: Bits,
}

/// The conjuncts at the root of a witness all stand beside each other. So each may be taken
/// together with what every witness entails, and is of no use if that gives it the goal.
pub struct Root<'a> {
    pub goal: Concept,
    /// What every witness entails in the version `without`.
    pub assumed: Type,
    /// The pass that says what the root's edges can give.
    pub below: &'a Pass,
}

#[derive(Default)]
pub struct Pass {
    pub kept: Map<Concept, Entries>,
    pub found: Map<Concept, (Concept, Context)>,
    /// The atoms with a type that lacks their goal, sorted.
    pub candidates: Vec<Concept>,
    pub premises: Premises,
    /// For each atom, the types that came to it over an edge.
    pub lifted: Map<Concept, Entries>,
    /// It ran to its end. If it dropped no type, there are no other candidates.
    pub is_complete: bool,
    /// The types that it made or compared, weighted by their size.
    pub steps: u64,
}

/// For each atom, those from which types came to it, and whether over an edge. Few passes are asked
/// for them, so they are only listed as they arise.
#[derive(Default)]
pub struct Premises {
    listed: Vec<(Concept, Concept, bool)>,
    /// How many were left when repeats were last dropped.
    distinct: usize,
    by_atom: OnceCell<Table<(Concept, bool)>>,
}

impl Premises {
    /// A long pass notes the same ones again and again.
    const MOST_REPEATS: usize = 1 << 23;

    pub fn note(&mut self, atom: Concept, premises: &[(Concept, bool)]) {
        self.listed.extend(premises.iter().map(|&(premise, over_edge)| (atom, premise, over_edge)));
        if self.listed.len() > 2 * self.distinct + Premises::MOST_REPEATS {
            self.listed.sort_unstable();
            self.listed.dedup();
            self.distinct = self.listed.len();
        }
    }

    fn of(&self, atom: Concept) -> &[(Concept, bool)] {
        let index = || {
            let rows =
                self.listed.iter().map(|&(atom, premise, over)| (atom.index(), (premise, over)));
            Table::new(rows.clone().map(|row| row.0 + 1).max().unwrap_or(0), rows)
        };
        self.by_atom.get_or_init(index).get(atom.index())
    }
}

impl Pass {
    pub fn relevant_to(&self, goals: &[Concept], across_edges: bool) -> Relevant {
        let (mut atoms, mut todo) = (Bits::default(), goals.to_vec());
        while let Some(atom) = todo.pop() {
            if atoms.insert(atom.index()) {
                let premises = self.premises.of(atom).iter();
                todo.extend(
                    premises.filter(|(_, over_edge)| across_edges || !over_edge).map(|p| p.0),
                );
            }
        }
        Relevant { goals: goals.to_vec(), atoms }
    }

    /// The entries that make an atom a candidate.
    pub fn lacking_goal<'a>(
        &'a self,
        question: &'a Question,
        atom: Concept,
    ) -> impl Iterator<Item = &'a Entry> + Clone {
        self.kept
            .get(&atom)
            .into_iter()
            .flatten()
            .filter(move |entry| question.is_met_by(atom, entry))
    }

    /// What all those entries have, if the pass saw them all and all are plain.
    pub fn shared(&self, question: &Question, atom: Concept) -> Option<Type> {
        let entries = self.lacking_goal(question, atom);
        let is_usable =
            self.is_complete && entries.clone().all(|entry| entry.context == Context::PLAIN);
        let types = entries.filter(|_| is_usable).map(|entry| entry.atoms.clone());
        types.reduce(|all, atoms| intersection(&all, &atoms))
    }
}
