//! Limits on the number of neighbours. Under a limit of one, two neighbours are the same. Under a
//! higher one, it is a guess which two are.

use super::close::Run;
use super::grounds::{Premise, Reason};
use crate::reasoner::dl::rules::{Atom, Meaning, Note, Restriction};

struct Neighbour {
    /// One of its existentials, or [`Atom::TRUE`] for the parent.
    name: Atom,
    /// How many different ones it stands for.
    copies: u32,
    why: Vec<Premise>,
}

impl Run<'_, '_> {
    /// Takes one step towards keeping to the limits, if one is broken.
    pub fn count(&mut self, may_guess: bool) {
        self.check_data_copies();
        if self.work.rules.limits.is_empty() {
            return;
        }
        let (notes, known) = (self.notes(), self.own().atoms.len());
        let mut roles: Vec<_> = self.loops.iter().map(|it| it.0).collect();
        for at in 0..self.own().successors.len() {
            let link = self.own().successors[at].link;
            roles.extend(self.work.roles_of(&self.work.all.links[link as usize].group));
        }
        let is_limit = |atom: &Atom| matches!(self.work.rules[*atom].meaning, Meaning::AtMost(_));
        let mut limits: Vec<(Atom, Option<Premise>)> = self
            .others()
            .into_iter()
            .filter(is_limit)
            .map(|it| (it, Some(Premise::Own(it))))
            .collect();
        for role in roles {
            let edge = self.work.rules.of_edge(role);
            limits.extend(
                edge.limits.iter().map(|&(atom, origin)| (atom, origin.map(Premise::Axiom))),
            );
        }
        for (atom, why) in limits {
            if self.own().atoms.len() == known {
                self.enforce(self.work.rules.restriction(atom), why, &notes, may_guess);
            }
        }
    }

    /// Whether there are enough values for a `min` is left to the tableau.
    fn check_data_copies(&mut self) {
        for at in 0..self.own().successors.len() {
            let link = self.own().successors[at].link;
            let child = self.work.all.links[link as usize].child;
            if self.work.all[child].is_data
                && let copies @ 2.. = self.copies(link)
                && self
                    .work
                    .values(child)
                    .is_none_or(|set| copies > 100 || set.members(copies as usize - 1).is_some())
            {
                self.add(Atom::STUCK, Reason::Child(link, Atom::TRUE));
            }
        }
    }

    fn copies(&self, link: u32) -> u32 {
        let members = self.work.all.links[link as usize].group.members.iter();
        members.map(|&member| self.work.rules.restriction(member).count).max().unwrap_or(1)
    }

    fn enforce(
        &mut self,
        limit: Restriction,
        why: Option<Premise>,
        notes: &[(Atom, Note)],
        may_guess: bool,
    ) {
        let counted = self.counted(limit, notes);
        let is_loop_counted = self.label.has(limit.filler)
            && self.loops.clone().iter().any(|it| self.work.rules.belongs_to(it.0, limit.role));
        let total: u64 = counted.iter().map(|it| u64::from(it.copies)).sum();
        if total + u64::from(is_loop_counted) <= u64::from(limit.count) {
            return;
        }
        let premises =
            |some: &[&Neighbour]| some.iter().flat_map(|it| it.why.clone()).chain(why).collect();
        if let Some(crowd) = counted.iter().find(|it| it.copies > limit.count) {
            return self.add_for(Atom::FALSE, premises(&[crowd]));
        }
        for (at, one) in counted.iter().enumerate() {
            // The parent is one individual, so it cannot stand for several.
            for other in
                counted[at + 1..].iter().filter(|it| one.name != Atom::TRUE || it.copies == 1)
            {
                self.work.effort += 16;
                let same =
                    self.work.note(Note::Same(one.name.min(other.name), one.name.max(other.name)));
                if limit.count == 1 {
                    return self.add_for(same, premises(&[one, other]));
                } else if may_guess && self.ban_on(same).is_none() {
                    return self.add(same, Reason::Guess(Atom::TRUE));
                }
            }
        }
        self.add_for(Atom::STUCK, premises(&Vec::from_iter(&counted)));
    }

    /// The parent comes first.
    fn counted(&mut self, limit: Restriction, notes: &[(Atom, Note)]) -> Vec<Neighbour> {
        let mut counted = Vec::new();
        let is_edge = |it: &&(Atom, Note)| matches!(it.1, Note::From(role) if self.work.rules.belongs_to(role, limit.role));
        let edge = notes.iter().find(is_edge).map(|it| it.0);
        let filled = match limit.filler {
            Atom::TRUE => Some(Atom::TRUE),
            filler => notes.iter().find(|it| it.1 == Note::ParentHas(filler)).map(|it| it.0),
        };
        if let Some((edge, filled)) = edge.zip(filled) {
            let why = vec![Premise::Own(edge), Premise::Own(filled)];
            counted.push(Neighbour { name: Atom::TRUE, copies: 1, why });
        }
        for at in 0..self.own().successors.len() {
            let link = self.own().successors[at].link;
            let super::Link { group, child, .. } = &self.work.all.links[link as usize];
            let (name, child, roles) = (group.members[0], *child, self.work.roles_of(group));
            self.work.effort += 8;
            if roles.iter().any(|&role| self.work.rules.belongs_to(role, limit.role))
                && self.work.all.has(child, limit.filler)
            {
                let why = vec![Premise::Child(link, limit.filler)];
                counted.push(Neighbour { name, copies: self.copies(link), why });
            }
        }
        counted
    }
}
