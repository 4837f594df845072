//! One context for many successors that are sent different atoms.
//!
//! Most of what a parent sends has no effect that it would hear of, and a context for each set of
//! atoms would multiply along every path. So successors with one filler share a context, which takes
//! in all that any of them is sent. That does a parent no wrong until it hears of a fact that rests
//! on an atom which it did not send. Then the pool is split on that atom, and the parent moves.

use std::sync::Arc;

use super::grounds::Reason;
use super::links::Sent;
use super::{Context, ContextId, Work};
use crate::model::Set;
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning, Note};

/// A node of the tree that finds the context for what a parent sends.
#[derive(Clone, Copy)]
pub enum Fork {
    /// The places of the nodes for parents that do not send the atom, and for those that do.
    On(Atom, [u32; 2]),
    Pool(Option<ContextId>),
}

pub fn has(sent: &[Sent], atom: Atom) -> bool {
    sent.binary_search_by_key(&atom, |it| it.atom).is_ok()
}

impl Work<'_> {
    /// Whether an atom that is sent over a role is sure to matter, so that there is no use in pooling
    /// it: a value, a ban on a guess, or one that sends something back all by itself.
    pub(super) fn is_apart(&mut self, atom: Atom, role: Role) -> bool {
        if let Some(&known) = self.all.is_apart.get(&(atom, role)) {
            return known;
        }
        let (back, mut todo, mut seen) =
            (self.rules.roles.inverse(role), vec![atom], Set::default());
        let mut is_apart = self.rules.roles.leads_to_data(role)
            || matches!(
                self.rules[atom].meaning,
                Meaning::Note(Note::Not(_) | Note::Along(..) | Note::Avoid(..))
            );
        while let Some(next) = todo.pop().filter(|_| !is_apart) {
            is_apart = !self.passed(next, back).is_empty();
            todo.extend(
                self.rules[next].implies.iter().map(|it| it.0).filter(|&it| seen.insert(it)),
            );
        }
        self.effort += 16 * seen.len() as u64;
        *self.all.is_apart.entry((atom, role)).or_insert(is_apart)
    }

    /// The place of the leaf for a successor, and its context if it has one yet.
    fn leaf(&mut self, base: ContextId, sent: &[Sent]) -> (usize, Option<ContextId>) {
        let apart: Vec<Atom> = sent.iter().filter(|it| it.is_apart).map(|it| it.atom).collect();
        let forks = &mut self.all.forks;
        let mut at = *self.all.trees.entry((base, apart)).or_insert_with(|| {
            forks.push(Fork::Pool(None));
            forks.len() as u32 - 1
        });
        loop {
            self.effort += 8;
            match self.all.forks[at as usize] {
                Fork::On(atom, next) => at = next[usize::from(has(sent, atom))],
                Fork::Pool(pool) => return (at as usize, pool.map(|id| self.all.latest(id))),
            }
        }
    }

    /// The context of a successor with a finished base. It has all that is sent, and perhaps more.
    pub(super) fn pool(&mut self, base: ContextId, sent: &[Sent]) -> ContextId {
        self.effort += 40 + 4 * sent.len() as u64;
        let (leaf, pool) = self.leaf(base, sent);
        let id = pool.unwrap_or_else(|| {
            let is_data = self.all[base].is_data;
            self.all.add_context(Context { base: Some(base), is_data, ..Context::default() })
        });
        self.all.forks[leaf] = Fork::Pool(Some(id));
        let context = &mut self.all[id];
        let mut more: Vec<Atom> = sent.iter().map(|it| it.atom).collect();
        more.retain(|atom| context.core.binary_search(atom).is_err());
        if !more.is_empty() {
            context.unread.extend(&more);
            more.extend(context.core.iter());
            more.sort();
            context.core = Arc::from(more);
            self.all.wake(id);
        }
        id
    }

    /// Whether a parent may take a fact of its successor for true. If not, it has to find its
    /// successor again, and will be given another.
    pub(super) fn holds_for(&mut self, link: u32, atom: Atom) -> bool {
        let super::Link { child, ref sent, .. } = self.all.links[link as usize];
        let (Some(base), sent) = (self.all[child].base, Arc::clone(sent)) else { return true };
        if self.all[child].core.len() == sent.len() || self.all.is_in_base(child, atom) {
            return true;
        }
        let is_foreign =
            |work: &Self, atom: Atom| !has(&sent, atom) && !work.all.is_in_base(child, atom);
        let foreign = match self.reason(child, atom) {
            Reason::Core => Some(atom).filter(|&it| is_foreign(self, it)),
            _ => self.grounds(child, atom).core.iter().copied().find(|&it| is_foreign(self, it)),
        };
        let Some(foreign) = foreign else { return true };
        if let (leaf, Some(pool)) = self.leaf(base, &sent)
            && self.all[pool].core.binary_search(&foreign).is_ok()
        {
            let next = self.all.forks.len() as u32;
            self.all.forks.extend([Fork::Pool(None), Fork::Pool(Some(pool))]);
            self.all.forks[leaf] = Fork::On(foreign, [next, next + 1]);
        }
        false
    }
}
