//! Closing one set of atoms under the inclusions and conjunctions.

use super::rules::{Conjunction, Rules};
use super::{Bits, Concept, Concepts, Shape, Versions};
use crate::model::Id;

/// Why an atom or a link first came to hold at an element.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// It is part of what the element stands for.
    Given,
    Inclusion(Concept, Option<Id>),
    /// It is a conjunction, and both parts hold.
    Parts,
    /// It is an effect of this link.
    Link(Concept),
}

/// A reusable workspace. Links are only collected: the caller adds their effects and runs again.
#[derive(Clone, Default)]
pub struct Closure {
    members: Bits,
    pub atoms: Vec<Concept>,
    pub links: Vec<Concept>,
    /// How many of the atoms have fired their rules.
    fired: usize,
    /// Conjunctions of which one premise holds.
    waiting: Vec<Conjunction>,
    /// So many of the first atoms were closed already, and their conjunctions are not waiting.
    resting: usize,
    /// How many conjunctions are worth finding from their other premise to leave it so.
    allowance: usize,
    /// If present, the reasons in the order they arose; true marks those of links.
    pub reasons: Option<Vec<(Concept, bool, Reason)>>,
}

impl Closure {
    /// Starts from the union of sets that are each closed already.
    pub fn start(&mut self, rules: &Rules, closed: &[&[Concept]]) {
        self.atoms.drain(..).for_each(|atom| self.members.remove(atom.index()));
        self.links.clear();
        self.waiting.clear();
        let largest = closed.iter().copied().max_by_key(|set| set.len()).unwrap_or_default();
        self.atoms.extend_from_slice(largest);
        largest.iter().for_each(|atom| _ = self.members.insert(atom.index()));
        (self.resting, self.allowance) = (largest.len(), largest.len());
        for &atom in closed.iter().copied().filter(|&set| !std::ptr::eq(set, largest)).flatten() {
            if self.insert(atom) {
                self.wait_on(rules, atom);
            }
        }
        self.fired = self.atoms.len();
    }

    /// Notes the conjunctions that a new atom may complete.
    fn wait_on(&mut self, rules: &Rules, atom: Concept) {
        self.waiting.extend(rules.conjunctions_by_watch.get(atom.index()));
        if self.resting == 0 {
            return;
        }
        let unwatched = rules.conjunctions_by_partner.get(atom.index());
        if let Some(left) = self.allowance.checked_sub(unwatched.len()) {
            self.allowance = left;
            self.waiting.extend(unwatched);
        } else {
            for atom in &self.atoms[..std::mem::take(&mut self.resting)] {
                self.waiting.extend(rules.conjunctions_by_watch.get(atom.index()));
            }
        }
    }

    fn contains(&self, atom: Concept) -> bool {
        self.members.contains(atom.index())
    }

    fn insert(&mut self, atom: Concept) -> bool {
        let new = self.members.insert(atom.index());
        if new {
            self.atoms.push(atom);
        }
        new
    }

    pub fn add(&mut self, atom: Concept, reason: Reason) {
        if self.insert(atom)
            && let Some(reasons) = &mut self.reasons
        {
            reasons.push((atom, false, reason));
        }
    }

    fn add_link(&mut self, link: Concept, reason: Reason) {
        self.links.push(link);
        if let Some(reasons) = &mut self.reasons {
            reasons.push((link, true, reason));
        }
    }

    /// Makes the element an instance of the concept.
    pub fn assume(&mut self, concepts: &Concepts, concept: Concept) {
        self.add(Concept::TOP, Reason::Given);
        for part in concepts.conjuncts(concept) {
            match concepts.shape(part) {
                Shape::Some(..) => self.add_link(part, Reason::Given),
                _ => self.add(part, Reason::Given),
            }
        }
    }

    pub fn run(&mut self, rules: &Rules, version: Versions) {
        loop {
            while let Some(&atom) = self.atoms.get(self.fired) {
                self.fired += 1;
                for inclusion in rules.inclusions_by_sub.get(atom.index()) {
                    let reason = Reason::Inclusion(atom, inclusion.axiom());
                    match (inclusion.versions.has(version), inclusion.link) {
                        (true, true) => self.add_link(inclusion.sup, reason),
                        (true, false) => self.add(inclusion.sup, reason),
                        (false, _) => {}
                    }
                }
                self.wait_on(rules, atom);
            }
            let mut waiting = std::mem::take(&mut self.waiting);
            waiting.retain(|conjunction| {
                let met = self.contains(conjunction.partner);
                if met {
                    self.add(conjunction.head, Reason::Parts);
                }
                !met
            });
            self.waiting = waiting;
            if self.fired == self.atoms.len() {
                return;
            }
        }
    }
}
