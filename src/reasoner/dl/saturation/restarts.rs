//! What becomes of a clash that rests on guesses.
//!
//! A case that fails is tried later for that filler from then on, which is enough for most. So at first the context
//! that guessed it just starts again. If cases keep failing, the context with the clash advises
//! its successors against the case, which mends all paths at once. If that fails too, it starts again with a lesson: that the last guess is wrong, given the others. When no case is left, the lessons
//! add up to a clash without a guess (Ginsberg, "Dynamic Backtracking", 1993).

use std::sync::Arc;

use super::grounds::{Lesson, Reason};
use super::{Context, ContextId, Work};
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning, Note};

/// After so many failures of a case for one filler, only lessons are drawn from more.
const MOST_FAILURES: u32 = 3;

/// A context that would have to start again more often than this is stuck.
pub const MOST_RESTARTS: u32 = 20;
/// So is one with a lesson about a guess that lies more successors away. In a cycle there would be
/// one for each time round.
const LONGEST_BAN: usize = 4;

impl Work<'_> {
    /// How often a case has failed for the filler of a context, and for any.
    pub(super) fn failures(&self, id: ContextId, case: Atom) -> [u32; 2] {
        [self.all[id].base, None]
            .map(|base| self.all.failures.get(&(base, case)).copied().unwrap_or(0))
    }

    pub(super) fn learn(&mut self, id: ContextId) {
        let grounds = self.grounds(id, Atom::FALSE);
        let Some((&ban, others)) = grounds.guesses.split_last() else { return };
        let blamed =
            grounds.guessed.iter().copied().min_by_key(|&(it, case)| self.failures(it, case));
        if let Some((guesser, case)) = blamed {
            *self.all.failures.entry((None, case)).or_default() += 1;
            let failures = self.all.failures.entry((self.all[guesser].base, case)).or_default();
            *failures += 1;
            if *failures <= MOST_FAILURES && (guesser != id || !others.is_empty()) {
                return self.restart(vec![guesser, id]);
            }
        }
        let (path, case) = self.path_of(ban);
        if self.advise(id, &path, case) {
            return self.restart(vec![id]);
        } else if path.len() >= LONGEST_BAN {
            self.all[id].restarts = MOST_RESTARTS;
        }
        let lessons = &self.all.lessons;
        let mut kept = self.all[id].lessons.clone();
        kept.retain(|&lesson| !lessons[lesson as usize].guesses.contains(&ban));
        kept.push(lessons.len() as u32);
        self.all.lessons.push(Lesson { ban, clashed: id, guesses: others.to_vec() });
        self.all[id].lessons = kept;
        self.restart(vec![id]);
    }

    /// The roles that lead to the guess of a ban, and that guess.
    fn path_of(&self, mut ban: Atom) -> (Vec<Role>, Atom) {
        let mut path = Vec::new();
        loop {
            match self.rules[ban].meaning {
                Meaning::Note(Note::Along(existential, inner)) => {
                    path.push(self.rules.restriction(existential).role);
                    ban = inner;
                }
                Meaning::Note(Note::Not(case)) => return (path, case),
                _ => return (path, ban),
            }
        }
    }

    /// Has all that lies along some roles avoid a case. False if that is nothing new.
    fn advise(&mut self, id: ContextId, path: &[Role], case: Atom) -> bool {
        let known = self.all[id].advice.len();
        if matches!(self.rules[case].meaning, Meaning::Note(_)) {
            return false;
        }
        for &role in path {
            let note = self.note(Note::Avoid(role, case));
            if !self.all.has(id, note) && !self.all[id].advice.contains(&note) {
                self.all[id].advice.push(note);
            }
        }
        self.all[id].advice.len() > known
    }

    /// Gives some contexts an heir, and likewise each parent that has taken in a guess of one.
    fn restart(&mut self, mut todo: Vec<ContextId>) {
        while let Some(id) = todo.pop() {
            if self.all[id].heir.is_some() {
                continue;
            }
            let Context { base, ref core, is_data, ref lessons, restarts, .. } = self.all[id];
            let (core, unread, lessons) = (Arc::clone(core), core.to_vec(), lessons.clone());
            let restarts = restarts + u32::from(self.all[id].has_clash);
            let (advice, fresh) = (self.all[id].advice.clone(), Context::default());
            let heir = Context { base, core, unread, is_data, lessons, advice, restarts, ..fresh };
            self.all[id].heir = Some(self.all.add_context(heir));
            for parent in std::mem::take(&mut self.all[id].parents).into_iter().flat_map(|it| it.1)
            {
                if self.all[parent].heir.is_none() && self.has_guess_of(parent, id) {
                    todo.push(parent);
                }
                self.all.wake(parent);
            }
        }
    }

    /// Whether a parent has heard from a successor of a guess whose context has started again.
    fn has_guess_of(&mut self, parent: ContextId, child: ContextId) -> bool {
        self.effort += self.all[parent].reasons.len() as u64;
        (0..self.all[parent].reasons.len()).any(|at| match self.all[parent].reasons[at] {
            Reason::Child(link, atom) if self.all.links[link as usize].child == child => {
                !self.all.is_in_base(child, atom)
                    && self
                        .grounds(child, atom)
                        .guessed
                        .iter()
                        .any(|it| self.all[it.0].heir.is_some())
            }
            _ => false,
        })
    }
}
