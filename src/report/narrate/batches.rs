//! Terms that had the same edits, as when a class is dissolved and all its children are moved, or
//! when one relation takes the place of another in hundreds of definitions.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use rayon::prelude::*;

use super::plan::{Plan, Step, StepId, Topic};
use crate::difference::{Change, Edit};
use crate::model::{AxiomKind, Id, Map, Op, Store};

/// What a step does, whichever term it is about.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    /// One entity takes the place of another.
    Replacement([Id; 2]),
    Edits(Vec<Blanked>),
}

/// An edit with only the kind of its term among the arguments, and with its annotations.
type Blanked = (Change, AxiomKind, Op, Vec<Result<Id, Op>>, Id);

impl<'a> Plan<'a> {
    /// The topics, each by itself unless at least `least` terms have edits of the same shapes with
    /// the same effects.
    pub fn batches(&self, least: usize) -> Vec<Vec<&Topic<'a>>> {
        let key = |&step: &StepId| {
            let outcome = |edit: &Edit| (edit.effect as u8, edit.unchecked, edit.file);
            let outcomes: Vec<_> = self.edits(step).into_iter().map(outcome).collect();
            (self.replacement(step).map_or_else(|| self.shape(step), Shape::Replacement), outcomes)
        };
        let keys = |topic: &Topic| {
            let is_plain = topic.own.is_none() && !topic.is_renamed && !topic.has_ended;
            (is_plain && topic.place.term().is_some() && least <= self.topics.len())
                .then(|| topic.steps.iter().map(key).collect::<Vec<_>>())
        };
        let keys: Vec<_> = self.topics.par_iter().map(keys).collect();
        let mut batches: Vec<Vec<&Topic>> = Vec::new();
        let mut batch_by_key = Map::default();
        for (topic, key) in self.topics.iter().zip(keys) {
            let next = batches.len();
            let at = key.map_or(next, |key| *batch_by_key.entry(key).or_insert(next));
            if at == next {
                batches.push(Vec::new());
            }
            batches[at].push(topic);
        }
        let size = |batch: &[_]| if batch.len() < least { 1 } else { batch.len() };
        batches.iter().flat_map(|batch| batch.chunks(size(batch))).map(<[_]>::to_vec).collect()
    }

    /// Whether the lines of the first topic are true of all, and not only an example.
    pub fn is_uniform(&self, batch: &[&Topic]) -> bool {
        let shapes =
            |topic: &Topic| topic.steps.iter().map(|&step| self.shape(step)).collect::<Vec<_>>();
        let first = shapes(batch[0]);
        batch[1..].iter().all(|topic| shapes(topic) == first)
    }

    fn shape(&self, step: StepId) -> Shape {
        let store = self.store;
        let shape = |edit: &Edit| {
            let other = |&arg: &Id| {
                if Some(store.iri_of(arg)) == edit.subject { Err(store.op(arg)) } else { Ok(arg) }
            };
            let mut args: Vec<_> = store.args(edit.axiom).iter().map(other).collect();
            let (op, ordered) = (store.op(edit.axiom), args.len());
            args[op.unordered_from().unwrap_or(ordered)..].sort_unstable();
            (edit.change, edit.kind, op, args, edit.annotations)
        };
        Shape::Edits(self.edits(step).into_iter().map(shape).collect())
    }

    /// The old and the new entity, if a step does nothing to the logic but put one for the other.
    fn replacement(&self, step: StepId) -> Option<[Id; 2]> {
        let Step::Pair(pair) = self.steps[step].0 else { return None };
        let [old, new] = pair.map(|edit| &self.comparison.edits[edit]);
        if old.kind != AxiomKind::Logical {
            return None;
        }
        let [before, after] = [old, new].map(|edit| self.store.entities(edit.axiom));
        let only = |own: &[Id], others: &[Id]| {
            let mut own = own.iter().copied().filter(|id| others.binary_search(id).is_err());
            own.next().filter(|_| own.next().is_none())
        };
        let swap = [only(&before, &after)?, only(&after, &before)?];
        let [old, new] = [old, new].map(|edit| fingerprint(self.store, edit.axiom, swap));
        (old == new).then_some(swap)
    }
}

/// A hash of an axiom with the second entity in place of the first: the sum, over its leaves, of
/// the way to each.
fn fingerprint(store: &Store, axiom: Id, [from, to]: [Id; 2]) -> u64 {
    let (mut sum, mut todo) = (0_u64, vec![(axiom, 0_u64)]);
    while let Some((id, way)) = todo.pop() {
        let op = store.op(id);
        if op.is_entity() || op.is_leaf() {
            let leaf = if id == from { to } else { id };
            sum = sum.wrapping_add(FixedState::default().hash_one((way, leaf)));
            continue;
        }
        let last = op.unordered_from().unwrap_or(usize::MAX);
        let step = |at: usize| FixedState::default().hash_one((way, op, at.min(last)));
        todo.extend(store.args(id).iter().enumerate().map(|(at, &arg)| (arg, step(at))));
    }
    sum
}
