//! From concepts to rules, with as little guessing as their form allows.
//!
//! This is the structural transformation of Motik, Shearer and Horrocks (section 4.1.2). A concept
//! gets up to two atoms: one *implies* it, and one *recognises* it, that is, appears on every node
//! where the concept holds. A concept built from names, `and`, `or`, `some` and `Self` can be
//! recognised without a guess, so on the left of an inclusion it becomes the body of a rule. Any
//! other leaves a disjunction, which is put only on nodes that have the part that can be recognised.

use super::concepts::{Concept, Concepts, Shape};
use super::datatypes::{Problem, ValueSet};
use super::roles::Role;
use super::rules::{Atom, Meaning, Origin, Restriction, Rules};
use crate::model::Map;

pub struct Clausifier {
    pub concepts: Concepts,
    pub rules: Rules,
    implying: Map<Concept, Atom>,
    recognising: Map<Concept, Atom>,
    triggers: Map<Concept, Concept>,
    is_sealed: bool,
}

impl Clausifier {
    pub fn new() -> Clausifier {
        Clausifier {
            concepts: Concepts::default(),
            rules: Rules::new(),
            implying: Map::default(),
            recognising: Map::default(),
            triggers: Map::default(),
            is_sealed: false,
        }
    }

    /// Ends the ontology. From now on each new rule needs a new atom to fire, so a graph that the
    /// rules held in stays such a graph.
    pub fn seal(&mut self) {
        self.is_sealed = true;
        self.triggers.clear();
    }

    pub fn include(&mut self, sub: Concept, sup: Concept, origin: Origin) {
        let cases = self.concepts.disjuncts(sub);
        if let [only] = cases[..]
            && self.trigger(only) == only
        {
            let body = self.recognising(only);
            return self.require(body, sup, origin);
        }
        for case in cases {
            for part in self.concepts.conjuncts(sup) {
                let clause = self.concepts.or([!case, part]);
                self.require(Atom::TRUE, clause, origin);
            }
        }
    }

    /// Adds rules by which a node with `guard` satisfies the concept.
    fn require(&mut self, guard: Atom, concept: Concept, origin: Origin) {
        for part in self.concepts.conjuncts(concept) {
            let (denied, heads): (Vec<Concept>, Vec<Concept>) = (self.concepts.disjuncts(part))
                .into_iter()
                .partition(|&case| self.trigger(!case) == !case);
            let mut premises: Vec<Concept> = denied.into_iter().map(|case| !case).collect();
            if heads.len() > 1 {
                premises.extend(heads.iter().map(|&head| self.trigger(!head)));
            }
            let premise = self.concepts.and(premises);
            if premise == Concept::BOTTOM {
                continue;
            }
            let body = self.recognising_all(guard, premise);
            let head = match heads[..] {
                [] => Atom::FALSE,
                [only] => self.implying(only),
                _ => self.disjunction(heads),
            };
            self.rules.imply(body, head, origin);
        }
    }

    /// Cases that say little come first. A class brings all that is said of it, and leaves a doubt
    /// whether it follows; an individual brings all that the model has of that one.
    fn disjunction(&mut self, mut cases: Vec<Concept>) -> Atom {
        cases.sort_by_key(|&case| match (self.concepts.shape(case), case.is_positive()) {
            (Shape::AtLeast(..), false) => 0,
            (Shape::AtLeast(1, ..), true) => 2,
            (Shape::AtLeast(..) | Shape::And(_), true) => 3,
            (&Shape::Name(atom), true) => {
                4 + u8::from(matches!(self.rules[atom].meaning, Meaning::Individual))
            }
            _ => 1,
        });
        let atoms = cases.into_iter().map(|case| self.implying(case)).collect();
        self.rules.atom(Meaning::Or(atoms))
    }

    /// An atom that makes a node satisfy the concept.
    pub fn implying(&mut self, concept: Concept) -> Atom {
        if let Some(&known) = self.implying.get(&concept) {
            return known;
        }
        let atom = match (self.concepts.shape(concept).clone(), concept.is_positive()) {
            (Shape::Top, true) => Atom::TRUE,
            (Shape::Top, false) => Atom::FALSE,
            (Shape::Name(atom) | Shape::Constant(atom), true) => atom,
            (Shape::Constant(atom), false) => self.rules.atom(Meaning::OtherThan(atom)),
            (Shape::Name(_) | Shape::And(_), _) => {
                let atom = self.rules.atom(Meaning::Plain);
                self.require(atom, concept, None);
                atom
            }
            (Shape::AtLeast(count, role, filler), true) => {
                let filler = self.implying(filler);
                self.rules.atom(Meaning::AtLeast(Restriction { count, role, filler }))
            }
            (Shape::AtLeast(1, role, filler), false) => {
                let filler = self.implying(!filler);
                self.rules.all(role, filler)
            }
            (Shape::AtLeast(count, role, filler), false) => self.at_most(count - 1, role, filler),
            (Shape::Loop(role), true) => self.rules.atom(Meaning::Loop(role)),
            (Shape::Loop(role), false) => {
                let ban = self.rules.atom(Meaning::NoLoop(role));
                self.for_simple(role, ban)
            }
            (Shape::Values(set), is_positive) => {
                let set = &self.rules.value_sets[set as usize];
                self.values(if is_positive { Ok(set.clone()) } else { set.complement() })
            }
        };
        self.implying.insert(concept, atom);
        atom
    }

    fn values(&mut self, set: Result<ValueSet, Problem>) -> Atom {
        match set {
            Ok(set) if set.is_empty() => Atom::FALSE,
            Ok(set) => {
                self.rules.value_sets.push(set);
                self.rules.atom(Meaning::Values(self.rules.value_sets.len() as u32 - 1))
            }
            Err(_) => Atom::UNCHECKED,
        }
    }

    fn at_most(&mut self, count: u32, role: Role, filler: Concept) -> Atom {
        let is_known = self.trigger(filler) == filler
            && (!self.is_sealed || self.concepts.conjuncts(filler).len() < 2);
        let limit = if is_known {
            let filler = self.recognising(filler);
            self.rules.atom(Meaning::AtMost(Restriction { count, role, filler }))
        } else {
            // Each neighbour is counted, or else is made to lie outside the filler.
            let counted = self.rules.atom(Meaning::Plain);
            let name = self.concepts.name(counted);
            let choice = self.concepts.or([!filler, name]);
            let choice = self.implying(choice);
            let choose = self.rules.all(role, choice);
            let count = Meaning::AtMost(Restriction { count, role, filler: counted });
            let count = self.rules.atom(count);
            self.together([choose, count])
        };
        self.for_simple(role, limit)
    }

    /// The atom looks at single edges, which is not enough if chains imply the role.
    fn for_simple(&mut self, role: Role, atom: Atom) -> Atom {
        if self.rules.roles.is_simple(role) {
            return atom;
        }
        let unchecked = self.rules.all(role, Atom::UNCHECKED);
        self.together([atom, unchecked])
    }

    /// A new atom that implies all of these.
    pub fn together(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Atom {
        let all = self.rules.atom(Meaning::Plain);
        atoms.into_iter().for_each(|atom| self.rules.imply(all, atom, None));
        all
    }

    /// The strongest consequence of a concept that its form lets us recognise.
    fn trigger(&mut self, concept: Concept) -> Concept {
        if let Some(&known) = self.triggers.get(&concept) {
            return known;
        }
        let trigger = match (self.concepts.shape(concept).clone(), concept.is_positive()) {
            (Shape::Top, _) | (Shape::Name(_), true) => return concept,
            (Shape::And(parts), true) => {
                let parts: Vec<Concept> = parts.iter().map(|&part| self.trigger(part)).collect();
                self.concepts.and(parts)
            }
            _ if self.recognising.contains_key(&concept) => concept,
            _ if self.is_sealed => Concept::TOP,
            (Shape::And(parts), false) => {
                let cases: Vec<Concept> = parts.iter().map(|&part| self.trigger(!part)).collect();
                self.concepts.or(cases)
            }
            (Shape::AtLeast(_, role, filler), true) => {
                let filler = self.trigger(filler);
                self.concepts.some(role, filler)
            }
            (Shape::Loop(role), true) if self.rules.roles.is_simple(role) => concept,
            _ => Concept::TOP,
        };
        self.triggers.insert(concept, trigger);
        trigger
    }

    fn recognising_all(&mut self, guard: Atom, concept: Concept) -> Atom {
        self.concepts.conjuncts(concept).into_iter().fold(guard, |body, part| {
            let part = self.recognising(part);
            self.rules.both(body, part)
        })
    }

    /// An atom that a node gets if it satisfies a concept that is its own [`Self::trigger`].
    fn recognising(&mut self, concept: Concept) -> Atom {
        if let Some(&known) = self.recognising.get(&concept) {
            return known;
        }
        let atom = match (self.concepts.shape(concept).clone(), concept.is_positive()) {
            (Shape::Top, true) => return Atom::TRUE,
            (Shape::Name(atom), true) => return atom,
            (Shape::And(_), true) => self.recognising_all(Atom::TRUE, concept),
            (Shape::Top | Shape::And(_), false) => {
                let any = self.rules.atom(Meaning::Plain);
                for case in self.concepts.disjuncts(concept) {
                    let case = self.recognising(case);
                    self.rules.imply(case, any, None);
                }
                any
            }
            (Shape::AtLeast(1, role, filler), true) => {
                let (filler, some) = (self.recognising(filler), self.rules.atom(Meaning::Plain));
                let back = self.rules.all(self.rules.roles.inverse(role), some);
                self.rules.imply(filler, back, None);
                some
            }
            (Shape::Loop(role), true) => {
                let mark = self.rules.atom(Meaning::Plain);
                self.rules.loop_marks.push((role, mark));
                mark
            }
            (shape, _) => unreachable!("no trigger has the shape {shape:?}"),
        };
        self.recognising.insert(concept, atom);
        atom
    }
}
