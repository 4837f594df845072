//! One context at work: the rules that look at it alone, and its guesses.

use super::grounds::{Premise, Reason};
use super::restarts::MOST_RESTARTS;
use super::{Context, ContextId, Exhausted, Work};
use crate::reasoner::dl::datatypes::ValueSet;
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning, Note};

/// A set of atoms that is emptied in constant time.
#[derive(Default)]
pub struct Label {
    stamps: Vec<u32>,
    now: u32,
}

impl Label {
    fn clear(&mut self) {
        self.now += 1;
        self.insert(Atom::TRUE);
    }

    pub fn has(&self, atom: Atom) -> bool {
        self.stamps.get(atom.index()) == Some(&self.now)
    }

    fn insert(&mut self, atom: Atom) -> bool {
        if self.stamps.len() <= atom.index() {
            self.stamps.resize(2 * atom.index() + 2, 0);
        }
        std::mem::replace(&mut self.stamps[atom.index()], self.now) != self.now
    }
}

pub struct Run<'r, 'a> {
    pub work: &'r mut Work<'a>,
    pub id: ContextId,
    pub label: Label,
    /// The roles of its edges to itself, both ways round, each with the atom that draws it.
    pub loops: Vec<(Role, Atom)>,
}

impl Work<'_> {
    pub(super) fn run(&mut self, id: ContextId) -> Result<(), Exhausted> {
        let kind = usize::from(self.all[id].base.is_some());
        let (mut label, mut loops) = (std::mem::take(&mut self.all.labels[kind]), Vec::new());
        label.clear();
        for layer in self.all.layers(id) {
            self.effort += 40 + layer.atoms.len() as u64 / 2;
            layer.atoms.iter().for_each(|&atom| _ = label.insert(atom));
            for &atom in &layer.others {
                if let Meaning::Loop(role) = self.rules[atom].meaning {
                    loops.extend([(role, atom), (self.rules.roles.inverse(role), atom)]);
                }
            }
        }
        let (below, heard) = (self.all.queues[kind].len(), self.all[id].outgoing.len());
        let mut run = Run { work: self, id, label, loops };
        let result = run.saturate();
        self.all.labels[kind] = run.label;
        result?;

        // Waiting below the new contexts, one runs once more instead of once for each.
        let mut fresh = self.all.queues[kind].split_off(below);
        self.all[id].is_queued = false;
        for at in 0..self.all[id].parents.len() {
            let role = self.all[id].parents[at].0;
            let mut news = heard..self.all[id].outgoing.len();
            if self.all[id].has_clash
                || news.any(|place| self.is_heard(self.all[id].outgoing[place], role))
            {
                self.effort += self.all[id].parents[at].1.len() as u64;
                for parent in 0..self.all[id].parents[at].1.len() {
                    self.all.wake(self.all[id].parents[at].1[parent]);
                }
            }
        }
        if !fresh.is_empty() {
            self.all.wake(id);
        }
        self.all.queues[kind].append(&mut fresh);
        if self.all[id].has_clash && kind == 1 {
            self.learn(id);
        }
        Ok(())
    }
}

impl Run<'_, '_> {
    pub fn own(&mut self) -> &mut Context {
        &mut self.work.all[self.id]
    }

    pub fn is_bare(&self) -> bool {
        self.work.all[self.id].base.is_none()
    }

    pub fn has_clash(&self) -> bool {
        self.label.has(Atom::FALSE)
    }

    /// The disjunctions, limits, loops, sets of values and notes of the whole label.
    pub fn others(&self) -> Vec<Atom> {
        self.work.all.layers(self.id).flat_map(|layer| &layer.others).copied().collect()
    }

    fn saturate(&mut self) -> Result<(), Exhausted> {
        self.start();
        let may_guess = !self.is_bare() && self.own().restarts < MOST_RESTARTS;
        while !self.has_clash() {
            self.work.check_room()?;
            self.apply_rules();
            if self.has_clash()
                || self.own().is_data && self.check_values()
                || may_guess && self.split()
            {
                continue;
            }
            let closed = self.own().atoms.len();
            if !self.hear_from_successors()? || self.own().atoms.len() > closed {
                continue;
            } else if !self.is_bare() {
                self.count(may_guess);
            }
            // It may be its own successor.
            self.start();
            if self.own().atoms.len() == closed {
                break;
            }
        }
        self.own().has_clash = self.has_clash();
        Ok(())
    }

    fn start(&mut self) {
        if !self.own().is_data {
            self.add(Atom::THING, Reason::Given);
        }
        let unread = std::mem::take(&mut self.own().unread);
        unread.into_iter().for_each(|atom| self.add(atom, Reason::Core));
        for lesson in self.own().lessons.clone() {
            self.add(self.work.all.lessons[lesson as usize].ban, Reason::Lesson(lesson));
        }
        self.own().advice.clone().into_iter().for_each(|note| self.add(note, Reason::Given));
        if self.own().restarts >= MOST_RESTARTS {
            let core = self.own().core.iter().copied().map(Premise::Own).collect();
            self.add_for(Atom::STUCK, core);
        }
    }

    #[inline]
    pub fn add(&mut self, atom: Atom, reason: Reason) {
        if self.label.insert(atom) {
            self.work.all.facts += 1;
            let own = self.own();
            own.atoms.push(atom);
            own.reasons.push(reason);
        }
    }

    pub fn add_for(&mut self, atom: Atom, premises: Vec<Premise>) {
        if !self.label.has(atom) {
            self.work.all.premises.push(premises);
            self.add(atom, Reason::Premises(self.work.all.premises.len() as u32 - 1));
        }
    }

    fn apply_rules(&mut self) {
        while !self.has_clash() {
            let own = self.own();
            let Some(&atom) = own.atoms.get(own.applied) else { return };
            own.applied += 1;
            let (implies, partners) =
                (self.work.rules[atom].implies.len(), self.work.rules[atom].partners.len());
            for at in 0..implies {
                let (implied, origin) = self.work.rules[atom].implies[at];
                self.add(implied, Reason::Rule(atom, origin));
            }
            self.work.effort += 8 + 2 * implies as u64;
            self.join_partners(atom, partners);
            self.apply_meaning(atom);
        }
    }

    fn join_partners(&mut self, atom: Atom, partners: usize) {
        let size = || self.work.all.layers(self.id).map(|layer| layer.atoms.len()).sum::<usize>();
        // Looking a pair up costs about as much as looking at sixteen partners.
        if partners > 256 && partners > 16 * size() {
            let label: Vec<Atom> = self.work.all.label(self.id).collect();
            self.work.effort += 8 * label.len() as u64;
            for partner in label {
                if let Some(both) = self.work.rules.conjunction(atom, partner) {
                    self.add(both, Reason::Both(atom, partner));
                }
            }
            return;
        }
        self.work.effort += partners as u64 / 2;
        for at in 0..partners {
            let (partner, both) = self.work.rules[atom].partners[at];
            if self.label.has(partner) {
                self.add(both, Reason::Both(atom, partner));
            }
        }
    }

    fn apply_meaning(&mut self, atom: Atom) {
        let is_heard =
            self.work.rules[atom].is_counted || [Atom::STUCK, Atom::UNCHECKED].contains(&atom);
        match self.work.rules[atom].meaning {
            Meaning::All(..) => {
                self.own().outgoing.push(atom);
                for at in 0..self.loops.len() {
                    self.send_to_itself(atom, self.loops[at]);
                }
                return;
            }
            Meaning::Note(Note::Up(_)) => self.own().outgoing.push(atom),
            Meaning::Plain | Meaning::Class(_) | Meaning::PathTo(..) => {}
            Meaning::Individual | Meaning::Constant | Meaning::OtherThan(_) => {
                self.add(Atom::STUCK, Reason::Rule(atom, None));
            }
            Meaning::AtLeast(needed) => {
                self.own().existentials.push(atom);
                self.take_edge(self.work.rules.roles.inverse(needed.role), atom);
            }
            Meaning::Loop(role) => {
                self.own().others.push(atom);
                [role, self.work.rules.roles.inverse(role)]
                    .into_iter()
                    .for_each(|it| self.add_loop(it, atom));
            }
            Meaning::NoLoop(banned) => {
                self.own().others.push(atom);
                for (role, drawn) in self.loops.clone() {
                    if self.work.rules.belongs_to(role, banned) {
                        self.add(Atom::FALSE, Reason::Both(atom, drawn));
                    }
                }
            }
            Meaning::Or(_) | Meaning::AtMost(_) | Meaning::Values(_) | Meaning::Note(_) => {
                self.own().others.push(atom);
            }
        }
        if is_heard {
            self.own().outgoing.push(atom);
        }
    }

    /// Adds what the end of any edge of a role has.
    fn take_edge(&mut self, role: Role, drawn_by: Atom) {
        let edge = self.work.rules.of_edge(role);
        self.work.effort += 8 + edge.gives.len() as u64;
        for &(given, origin) in &edge.gives {
            self.add(given, Reason::Rule(drawn_by, origin));
        }
    }

    fn add_loop(&mut self, role: Role, atom: Atom) {
        self.loops.push((role, atom));
        self.take_edge(role, atom);
        let layers = self.work.all.layers(self.id);
        for universal in layers.flat_map(|layer| &layer.outgoing).copied().collect::<Vec<_>>() {
            self.send_to_itself(universal, (role, atom));
        }
        let edge = self.work.rules.of_edge(role);
        for (of, mark) in self.work.rules.loop_marks.clone() {
            if edge.belongs_to(of) {
                self.add(mark, Reason::Rule(atom, None));
            }
        }
        for (of, ban) in self.work.rules.loop_bans.clone() {
            if edge.belongs_to(of) && self.label.has(ban) {
                self.add(Atom::FALSE, Reason::Both(atom, ban));
            }
        }
        for (other, drawn) in self.loops.clone() {
            if edge.excludes.iter().any(|&excluded| self.work.rules.belongs_to(other, excluded)) {
                self.add(Atom::FALSE, Reason::Both(atom, drawn));
            }
        }
    }

    fn send_to_itself(&mut self, universal: Atom, (role, drawn): (Role, Atom)) {
        for at in self.work.passed(universal, role) {
            self.add(self.work.all.passing.given(at), Reason::Both(universal, drawn));
        }
    }

    /// True if it adds an atom.
    fn check_values(&mut self) -> bool {
        let known = self.own().atoms.len();
        match self.work.values(self.id) {
            Some(set) if set.is_empty() => {
                let is_set =
                    |atom: &Atom| matches!(self.work.rules[*atom].meaning, Meaning::Values(_));
                let sets = self.others().into_iter().filter(is_set).map(Premise::Own).collect();
                self.add_for(Atom::FALSE, sets);
            }
            Some(_) => {}
            None => self.add(Atom::STUCK, Reason::Given),
        }
        self.own().atoms.len() > known
    }

    /// Gives one disjunction a case, if any lacks one. The last case that is left is no guess.
    fn split(&mut self) -> bool {
        for atom in self.others() {
            let Meaning::Or(cases) = &self.work.rules[atom].meaning else { continue };
            self.work.effort += 8 + cases.len() as u64;
            if cases.iter().any(|&case| self.label.has(case)) {
                continue;
            }
            let (mut premises, mut left) = (vec![Premise::Own(atom)], Vec::new());
            for &case in cases.iter() {
                match self.ban_on(case) {
                    Some(ban) => premises.push(Premise::Own(ban)),
                    None => left.push(case),
                }
            }
            let notes = self.notes();
            let is_avoided =
                |case| notes.iter().any(|it| matches!(it.1, Note::Avoid(_, it) if it == case));
            let cost = |&&case: &&Atom| (is_avoided(case), self.work.failures(self.id, case));
            match left.iter().min_by_key(cost) {
                Some(&case) if left.len() > 1 => self.add(case, Reason::Guess(atom)),
                case => self.add_for(case.copied().unwrap_or(Atom::FALSE), premises),
            }
            return true;
        }
        false
    }

    /// The note that rules a guess out, if the label has it.
    pub fn ban_on(&self, guess: Atom) -> Option<Atom> {
        self.work.all.notes.get(&Note::Not(guess)).copied().filter(|&ban| self.label.has(ban))
    }
}

impl Work<'_> {
    /// The values that a data context allows; `None` if they are too hard to work out.
    pub(super) fn values(&mut self, id: ContextId) -> Option<ValueSet> {
        let mut allowed: Option<ValueSet> = None;
        for &atom in self.all.layers(id).flat_map(|layer| &layer.others) {
            if let Meaning::Values(set) = self.rules[atom].meaning {
                let set = &self.rules.value_sets[set as usize];
                self.effort += 80;
                allowed =
                    Some(allowed.map_or(Ok(set.clone()), |so_far| so_far.intersect(set)).ok()?);
            }
        }
        Some(allowed.unwrap_or_else(ValueSet::all))
    }
}
