//! A consequence-based saturation, which finds the tree-shaped models of many questions at once
//! (Kazakov, "Consequence-Driven Reasoning for Horn SHIQ Ontologies", 2009).
//!
//! A tableau makes a node for each path from the root, and with inverses it learns too late that two
//! nodes are alike. Here a [`Context`] stands for many nodes that have the same filler, in any
//! question. It is saturated once.
//!
//! | Part | Job |
//! |---|---|
//! | `close` | The rules within one context, and the choice of a case for each disjunction |
//! | `links` | Finding the context of each successor, and taking what that sends back |
//! | `pools` | Sharing one context among successors that are sent different atoms |
//! | `counting` | `max` and functionality, which merge successors, or a successor and the parent |
//! | `restarts` | Taking back a guess that led to a clash |
//! | `grounds` | What a fact rests on: atoms from the parent, guesses, and axioms |
//!
//! What rests on no guess is a lower bound. The whole label is an upper bound, as the contexts unravel
//! into a model. After a clash that rests on a guess, only the context that met it starts again,
//! with the lesson that this guess is wrong. One that meets an individual, or learns too many
//! lessons, is *stuck*: the tableau takes over there, and comes back here for the successors.

mod close;
mod counting;
mod grounds;
mod links;
mod pools;
mod restarts;

use std::sync::Arc;

use self::close::Label;
pub use self::grounds::Source;
use self::grounds::{Grounds, Lesson, Premise, Reason};
use self::links::{Link, Passing, Successor};
use self::pools::Fork;
use super::roles::Role;
use super::rules::{Atom, Meaning, Note, Rules};
use crate::model::{Id, Map};

/// No more facts are held, a context counted as fifty.
const LARGEST: usize = 40_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContextId(u32);

/// A *bare* context has one atom to start from, sends nothing to its successors and guesses nothing,
/// as in EL. Any other builds on a bare one that is finished, and holds only what it adds.
#[derive(Default)]
pub struct Context {
    base: Option<ContextId>,
    /// The atoms that it starts from, beyond those of its base. Sorted.
    core: Arc<[Atom]>,
    /// Those of them that it has yet to add to its label.
    unread: Vec<Atom>,
    is_data: bool,
    /// In the order derived. The rules of the first `applied` have been applied.
    atoms: Vec<Atom>,
    reasons: Vec<Reason>,
    applied: usize,
    /// Those that a neighbour may have to hear of.
    outgoing: Vec<Atom>,
    existentials: Vec<Atom>,
    /// The disjunctions, limits, loops, sets of values and notes.
    others: Vec<Atom>,
    successors: Vec<Successor>,
    /// How many existentials and others it had when it chose those.
    linked_at: Option<usize>,
    /// By the role that leads to them. Some may have moved on to another successor.
    parents: Vec<(Role, Vec<ContextId>)>,
    lessons: Vec<u32>,
    /// Its own notes of cases to avoid.
    advice: Vec<Atom>,
    restarts: u32,
    is_queued: bool,
    has_clash: bool,
    /// The context that started again in its place.
    heir: Option<ContextId>,
    /// For a bare one that is finished: its atoms sorted, and the existentials that no other implies.
    is_finished: bool,
    sorted: Vec<Atom>,
    essential: Option<Arc<[Atom]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Model,
    /// An axiom outside OWL 2 DL may fail in it.
    Unchecked,
    Clash,
    Stuck,
}

#[derive(Default)]
pub struct Saturation {
    contexts: Vec<Context>,
    bare_by_filler: Map<(Atom, bool), ContextId>,
    /// The contexts that questions began with, by base and core.
    roots: Map<(ContextId, Arc<[Atom]>), ContextId>,
    /// The first fork of each tree, by the base and the atoms that no pool may mix.
    trees: Map<(ContextId, Vec<Atom>), u32>,
    forks: Vec<Fork>,
    is_apart: Map<(Atom, Role), bool>,
    /// The bare contexts that have work to do, and the others.
    queues: [Vec<ContextId>; 2],
    /// Likewise, the label of the one that is at work.
    labels: [Label; 2],
    /// Every link that was ever made, for a reason may name it.
    links: Vec<Link>,
    premises: Vec<Vec<Premise>>,
    lessons: Vec<Lesson>,
    /// How often a case has failed in the contexts with one base, and under `None` in all.
    failures: Map<(Option<ContextId>, Atom), u32>,
    grounds: Map<(ContextId, Atom), Arc<Grounds>>,
    notes: Map<Note, Atom>,
    passing: Passing,
    facts: usize,
}

impl std::ops::Index<ContextId> for Saturation {
    type Output = Context;

    fn index(&self, id: ContextId) -> &Context {
        &self.contexts[id.0 as usize]
    }
}

impl std::ops::IndexMut<ContextId> for Saturation {
    fn index_mut(&mut self, id: ContextId) -> &mut Context {
        &mut self.contexts[id.0 as usize]
    }
}

/// The saturation at work on one question.
pub struct Work<'a> {
    all: &'a mut Saturation,
    rules: &'a mut Rules,
    /// The steps taken, in eighths.
    effort: u64,
    most_steps: u64,
}

/// The steps or the memory ran out.
pub struct Exhausted;

impl Saturation {
    /// One without room, which leaves every question to the tableau.
    #[cfg(test)]
    pub fn full() -> Saturation {
        Saturation { facts: LARGEST, ..Saturation::default() }
    }

    /// Does some work, and counts `steps` down. If it is cut short, what it began is dropped.
    pub fn work<T>(
        &mut self,
        rules: &mut Rules,
        steps: &mut u64,
        job: impl FnOnce(&mut Work) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let mut work = Work { all: self, rules, effort: 0, most_steps: *steps };
        let result = job(&mut work);
        *steps = steps.saturating_sub(work.steps());
        rules.work = 0;
        if result.is_err() {
            self.drop_unfinished();
        }
        result
    }

    /// The axioms by which some atoms follow from what their contexts started from. Reading a proof
    /// takes no more steps than finding it did, so they are not counted.
    pub fn axioms(&mut self, rules: &mut Rules, facts: Vec<(ContextId, Atom)>) -> Vec<Id> {
        Work { all: self, rules, effort: 0, most_steps: 0 }.axioms(facts)
    }

    /// Only the finished bare contexts are used again. The others stay, as a proof may name them.
    fn drop_unfinished(&mut self) {
        let contexts = &self.contexts;
        self.bare_by_filler.retain(|_, id| contexts[id.0 as usize].is_finished);
        (self.roots, self.trees, self.queues) = Default::default();
    }

    /// The context that stands in the place of one that may have started again.
    fn latest(&self, mut id: ContextId) -> ContextId {
        while let Some(heir) = self[id].heir {
            id = heir;
        }
        id
    }

    pub fn status(&self, id: ContextId) -> Status {
        match self[id].has_clash {
            true => Status::Clash,
            false if self.has(id, Atom::STUCK) => Status::Stuck,
            false if self.has(id, Atom::UNCHECKED) => Status::Unchecked,
            false => Status::Model,
        }
    }

    /// The atoms of a context that is not bare.
    pub fn label(&self, id: ContextId) -> impl Iterator<Item = Atom> {
        self.layers(id).flat_map(|layer| &layer.atoms).copied()
    }

    /// The base of a context, and the context.
    fn layers(&self, id: ContextId) -> impl Iterator<Item = &Context> + Clone {
        self[id].base.into_iter().chain([id]).map(|id| &self[id])
    }

    fn has(&self, id: ContextId, atom: Atom) -> bool {
        self.is_in_base(id, atom) || self[id].atoms.contains(&atom)
    }

    fn is_in_base(&self, id: ContextId, atom: Atom) -> bool {
        self[id].base.is_some_and(|base| {
            atom == Atom::TRUE || self[base].sorted.binary_search(&atom).is_ok()
        })
    }

    fn add_context(&mut self, context: Context) -> ContextId {
        let id = ContextId(self.contexts.len() as u32);
        self.contexts.push(context);
        self.facts += 50;
        self.wake(id);
        id
    }

    fn wake(&mut self, id: ContextId) {
        if !self[id].has_clash
            && self[id].heir.is_none()
            && !std::mem::replace(&mut self[id].is_queued, true)
        {
            let kind = usize::from(self[id].base.is_some());
            self.queues[kind].push(id);
        }
    }
}

impl Work<'_> {
    fn steps(&self) -> u64 {
        self.effort / 8 + self.rules.work
    }

    pub fn status(&self, id: ContextId) -> Status {
        self.all.status(id)
    }

    pub fn label(&self, id: ContextId) -> impl Iterator<Item = (Atom, &Rules)> {
        self.all.label(id).map(|atom| (atom, &*self.rules))
    }

    /// The saturated context of something that has a filler and some more atoms, and no parent.
    pub fn saturate(&mut self, filler: Atom, more: &[Atom]) -> Result<ContextId, Exhausted> {
        let base = self.finished_bare(filler, false)?;
        let mut core = more.to_vec();
        core.sort_unstable();
        core.dedup();
        core.retain(|&atom| {
            atom != Atom::TRUE && self.all[base].sorted.binary_search(&atom).is_err()
        });
        self.effort += 40 + 4 * more.len() as u64;
        let key = (base, Arc::from(core));
        let id = self.all.roots.get(&key).copied().unwrap_or_else(|| {
            let (core, unread) = (Arc::clone(&key.1), key.1.to_vec());
            let id = self.all.add_context(Context {
                base: Some(base),
                core,
                unread,
                ..Context::default()
            });
            *self.all.roots.entry(key).or_insert(id)
        });
        self.drain(1)?;
        Ok(self.all.latest(id))
    }

    fn check_room(&self) -> Result<(), Exhausted> {
        if self.steps() < self.most_steps && self.all.facts < LARGEST {
            Ok(())
        } else {
            Err(Exhausted)
        }
    }

    fn drain(&mut self, kind: usize) -> Result<(), Exhausted> {
        while let Some(id) = self.all.queues[kind].pop() {
            if self.all[id].heir.is_none() {
                self.run(id)?;
            }
        }
        Ok(())
    }

    fn bare(&mut self, filler: Atom, is_data: bool) -> ContextId {
        self.all.bare_by_filler.get(&(filler, is_data)).copied().unwrap_or_else(|| {
            let id = self.all.add_context(Context {
                core: [filler].into(),
                unread: vec![filler],
                is_data,
                ..Context::default()
            });
            self.all.bare_by_filler.insert((filler, is_data), id);
            id
        })
    }

    fn finished_bare(&mut self, filler: Atom, is_data: bool) -> Result<ContextId, Exhausted> {
        let (first, id) = (self.all.contexts.len(), self.bare(filler, is_data));
        self.drain(0)?;
        for context in &mut self.all.contexts[first..] {
            self.effort += 4 * context.atoms.len() as u64;
            context.sorted.clone_from(&context.atoms);
            context.sorted.sort_unstable();
            (context.parents, context.is_finished) = (Vec::new(), true);
        }
        Ok(id)
    }

    fn note(&mut self, note: Note) -> Atom {
        *self.all.notes.entry(note).or_insert_with(|| self.rules.atom(Meaning::Note(note)))
    }
}
