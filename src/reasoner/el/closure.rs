//! Closing one set of atoms under the inclusions and conjunctions.

use super::rules::{Conjunction, Rules};
use super::{Bits, Concept, Concepts, Shape, Versions};
use crate::model::Id;

/// Looking up an atom's conjunctions costs about as much as testing so many that lie in a row.
const ALLOWANCE_PER_ATOM: usize = 8;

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
    /// How many of the first atoms are the largest set that it started from, in its order.
    pub started_with: usize,
    /// How many of the atoms have fired their rules.
    fired: usize,
    /// Conjunctions of which one premise holds.
    waiting: Vec<Conjunction>,
    /// While this lasts, no conjunction waits for a premise: it is found from whichever comes last,
    /// which spares a visit to each atom that was closed already. It counts the conjunctions that
    /// may yet be looked at from their commoner premise.
    allowance: Option<usize>,
    /// If present, the reasons in the order they arose; true marks those of links.
    pub reasons: Option<Vec<(Concept, bool, Reason)>>,
}

impl Closure {
    /// Starts from the union of sets that are each closed already.
    pub fn start(&mut self, concepts: &Concepts, rules: &Rules, closed: &[&[Concept]]) {
        let largest = closed.iter().copied().max_by_key(|set| set.len()).unwrap_or_default();
        let [old, new] = [&self.atoms, largest].map(|set| set.iter().map(|atom| atom.index()));
        self.members.refill(old, new, concepts.len());
        self.started_with = largest.len();
        largest.clone_into(&mut self.atoms);
        self.links.clear();
        self.waiting.clear();
        self.allowance = (!largest.is_empty()).then_some(ALLOWANCE_PER_ATOM * largest.len());
        for &set in closed.iter().filter(|&&set| !std::ptr::eq(set, largest)) {
            for &atom in set {
                if self.insert(atom) {
                    self.wait_on(rules, atom);
                }
            }
        }
        self.fired = self.atoms.len();
    }

    /// Notes the conjunctions that a new atom may complete.
    fn wait_on(&mut self, rules: &Rules, atom: Concept) {
        let watched = rules.conjunctions_by_watch.get(atom.index());
        let Some(allowance) = self.allowance else {
            return self.waiting.extend(watched);
        };
        let unwatched = rules.conjunctions_by_partner.get(atom.index());
        self.allowance = allowance.checked_sub(unwatched.len());
        if self.allowance.is_some() {
            let is_met = |rule: &&Conjunction| self.members.contains(rule.partner.index());
            self.waiting.extend(watched.iter().filter(is_met));
            self.waiting.extend(unwatched.iter().filter(is_met));
        } else {
            for atom in &self.atoms {
                self.waiting.extend(rules.conjunctions_by_watch.get(atom.index()));
            }
        }
    }

    pub fn contains(&self, atom: Concept) -> bool {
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
