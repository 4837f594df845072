//! What a fact rests on. Each fact keeps the last step to it, and the rest is worked out on demand.

use std::sync::Arc;

use super::links::Sent;
use super::{ContextId, Work};
use crate::model::{Id, Set};
use crate::reasoner::dl::rules::{Atom, Note, Origin};

#[derive(Clone, Copy)]
pub enum Reason {
    Given,
    Core,
    /// With the disjunction that called for it.
    Guess(Atom),
    Rule(Atom, Origin),
    Both(Atom, Atom),
    /// A link, and the atom of its successor.
    Child(u32, Atom),
    /// A place among the lists of premises, or among the lessons.
    Premises(u32),
    Lesson(u32),
}

#[derive(Clone, Copy)]
pub enum Premise {
    Own(Atom),
    Child(u32, Atom),
    Axiom(Id),
}

/// That a guess is wrong, given some others, as a clash in an earlier context with the same core showed.
pub struct Lesson {
    pub ban: Atom,
    pub clashed: ContextId,
    pub guesses: Vec<Atom>,
}

/// The lists are sorted.
#[derive(Default)]
pub struct Grounds {
    /// Atoms that the context started from, the filler of its base among them.
    pub core: Vec<Atom>,
    /// Each is known by the note that would rule it out.
    pub guesses: Vec<Atom>,
    /// The atoms that were guessed, each with its context, other than for a lesson.
    pub guessed: Vec<(ContextId, Atom)>,
}

/// Why a successor has an atom from the start.
#[derive(Clone, Copy)]
pub enum Source {
    /// Its edge is enough, by this axiom.
    Edge(Origin),
    /// An atom of its parent.
    Parent(Atom),
}

/// The filler of a successor's base is not among what is sent.
fn sources(sent: &[Sent], core: &[Atom]) -> impl Iterator<Item = Source> {
    let place = |atom: &Atom| sent.binary_search_by_key(atom, |it| it.atom).ok();
    core.iter().filter_map(place).map(|at| sent[at].source)
}

impl Work<'_> {
    pub(super) fn reason(&mut self, id: ContextId, atom: Atom) -> Reason {
        let context = &self.all[id];
        let place = context.atoms.iter().position(|&it| it == atom);
        self.effort += 8 + place.unwrap_or(0) as u64 / 8;
        place.map_or(Reason::Given, |at| context.reasons[at])
    }

    fn premises(&self, reason: Reason) -> Vec<Premise> {
        match reason {
            Reason::Given | Reason::Core | Reason::Lesson(_) => Vec::new(),
            Reason::Guess(atom) => vec![Premise::Own(atom)],
            Reason::Rule(from, origin) => {
                origin.map(Premise::Axiom).into_iter().chain([Premise::Own(from)]).collect()
            }
            Reason::Both(one, other) => vec![Premise::Own(one), Premise::Own(other)],
            Reason::Child(link, atom) => vec![Premise::Child(link, atom)],
            Reason::Premises(at) => self.all.premises[at as usize].clone(),
        }
    }

    /// Why the parent of a context that stands outside the saturation sent all that an atom of it
    /// needs. `None` if the atom rests on a guess.
    pub fn sources(&mut self, id: ContextId, atom: Atom, sent: &[Sent]) -> Option<Vec<Source>> {
        if self.all.is_in_base(id, atom) {
            return Some(Vec::new());
        }
        let grounds = Some(self.grounds(id, atom)).filter(|it| it.guesses.is_empty())?;
        Some(sources(sent, &grounds.core).collect())
    }

    /// The premises in a context for a link, and for some of the atoms that its successor started from.
    fn of_link(&mut self, link: u32, core: &[Atom]) -> Vec<Premise> {
        let super::Link { group, sent, .. } = &self.all.links[link as usize];
        self.effort += 8 + 4 * core.len() as u64;
        let of_source = |source| match source {
            Source::Edge(origin) => origin.map(Premise::Axiom),
            Source::Parent(atom) => Some(Premise::Own(atom)),
        };
        let own = group.members.iter().chain(&group.ties).map(|&it| Premise::Own(it));
        own.chain(sources(sent, core).filter_map(of_source)).collect()
    }

    /// For an atom of a context that is not bare.
    pub fn grounds(&mut self, id: ContextId, atom: Atom) -> Arc<Grounds> {
        let mut todo = vec![(id, atom)];
        while let Some(&fact) = todo.last() {
            if self.all.grounds.contains_key(&fact) {
                todo.pop();
            } else if let Some(grounds) = self.gather(fact, &mut todo) {
                self.all.facts += 8 + grounds.core.len() + grounds.guesses.len();
                self.all.grounds.insert(fact, Arc::new(grounds));
            }
        }
        Arc::clone(&self.all.grounds[&(id, atom)])
    }

    /// Whether an atom of a context that is not bare follows from what that started from.
    pub fn is_certain(&mut self, id: ContextId, atom: Atom) -> bool {
        self.all.is_in_base(id, atom) || self.grounds(id, atom).guesses.is_empty()
    }

    /// `None` if it needs the grounds of facts in other contexts first, which it adds to `wanted`.
    fn gather(
        &mut self,
        (id, atom): (ContextId, Atom),
        wanted: &mut Vec<(ContextId, Atom)>,
    ) -> Option<Grounds> {
        let (mut grounds, waiting) = (Grounds::default(), wanted.len());
        let (mut todo, mut seen) = (vec![Premise::Own(atom)], Set::default());
        let mut known = |work: &Self, fact| {
            let known = work.all.grounds.get(&fact).cloned();
            wanted.extend(known.is_none().then_some(fact));
            known
        };
        while let Some(premise) = todo.pop() {
            match premise {
                Premise::Axiom(_) | Premise::Own(Atom::TRUE) => {}
                Premise::Own(atom) if !seen.insert(atom) => {}
                Premise::Own(atom) if self.all.is_in_base(id, atom) => {
                    grounds.core.extend(self.all[id].base.map(|base| self.all[base].core[0]));
                }
                Premise::Own(atom) => match self.reason(id, atom) {
                    Reason::Core => grounds.core.push(atom),
                    Reason::Guess(disjunction) => {
                        grounds.guesses.push(self.note(Note::Not(atom)));
                        grounds.guessed.push((id, atom));
                        todo.push(Premise::Own(disjunction));
                    }
                    Reason::Lesson(at) => {
                        let lesson = &self.all.lessons[at as usize];
                        grounds.guesses.extend(&lesson.guesses);
                        grounds.core.extend(
                            known(self, (lesson.clashed, Atom::FALSE))
                                .iter()
                                .flat_map(|it| &it.core),
                        );
                    }
                    reason => todo.extend(self.premises(reason)),
                },
                Premise::Child(link, atom) => {
                    let super::Link { group, child, .. } = &self.all.links[link as usize];
                    let (first, child) = (group.members[0], *child);
                    let of_child = match self.all.is_in_base(child, atom) {
                        true => Some(Arc::default()),
                        false => known(self, (child, atom)),
                    };
                    let Some(of_child) = of_child else { continue };
                    todo.extend(self.of_link(link, &of_child.core));
                    grounds.guessed.extend(&of_child.guessed);
                    grounds.guesses.extend(
                        of_child.guesses.iter().map(|&ban| self.note(Note::Along(first, ban))),
                    );
                }
            }
        }
        for list in [&mut grounds.core, &mut grounds.guesses] {
            list.sort_unstable();
            list.dedup();
        }
        grounds.guessed.sort_unstable();
        grounds.guessed.dedup();
        (wanted.len() == waiting).then_some(grounds)
    }

    /// The axioms by which some atoms follow from what their contexts started from.
    pub fn axioms(&mut self, facts: impl IntoIterator<Item = (ContextId, Atom)>) -> Vec<Id> {
        let mut todo: Vec<_> =
            facts.into_iter().map(|(id, atom)| (id, Premise::Own(atom))).collect();
        let (mut axioms, mut seen) = (Vec::new(), Set::default());
        while let Some((id, premise)) = todo.pop() {
            match premise {
                Premise::Axiom(axiom) => axioms.push(axiom),
                Premise::Own(atom) if !seen.insert((id, atom)) => {}
                Premise::Own(atom) if self.all.is_in_base(id, atom) => {
                    todo.extend(self.all[id].base.map(|base| (base, premise)));
                }
                Premise::Own(atom) => match self.reason(id, atom) {
                    Reason::Lesson(at) => todo
                        .push((self.all.lessons[at as usize].clashed, Premise::Own(Atom::FALSE))),
                    reason => todo.extend(self.premises(reason).into_iter().map(|it| (id, it))),
                },
                Premise::Child(link, atom) => {
                    let child = self.all.links[link as usize].child;
                    let is_sent =
                        self.all[child].base.is_some() && !self.all.is_in_base(child, atom);
                    let grounds = if is_sent { self.grounds(child, atom) } else { Arc::default() };
                    todo.extend(self.of_link(link, &grounds.core).into_iter().map(|it| (id, it)));
                    todo.push((child, Premise::Own(atom)));
                }
            }
        }
        axioms.sort_unstable();
        axioms.dedup();
        axioms
    }
}
