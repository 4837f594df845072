//! All that follows about a class, a property or some individuals, from few tests.
//!
//! One model rules out whatever is not in it, and what it holds without a guess is certain. The rest
//! is in doubt. All doubts are denied at once, for most are false and one more model settles them.

use super::rules::{Atom, Meaning, Rules};
use super::tableau::{Goal, Model, Subject};
use super::{Reasoner, Stop};
use crate::model::{Id, Map, Set, Store};
use crate::reasoner::{Bounds, Budget, Reason};

const IT: Subject = Subject::Any(0);

/// Atoms that show where properties lead to a node with the atom `end`.
struct Probe {
    end: Atom,
    property_by_mark: Map<Atom, Id>,
}

/// The classes of a subject, each with its atom and whether it is certain.
fn classes(model: &Model, rules: &Rules, subject: Subject) -> Vec<(Id, Atom, bool)> {
    let class = |(atom, is_certain): (Atom, bool)| match rules[atom].meaning {
        Meaning::Class(class) => Some((class, atom, is_certain)),
        _ => None,
    };
    model.label(subject).filter_map(class).collect()
}

impl Reasoner {
    /// The named classes above a class, without `owl:Thing`.
    /// `known` is asked, with the certain ones, for others that need no test.
    pub fn superclasses(
        &mut self,
        store: &Store,
        class: Id,
        known: impl FnOnce(&[Id]) -> Set<Id>,
        budget: &mut Budget,
    ) -> Bounds<Id> {
        let goals = [(IT, self.translator.atom(store, class))];
        let (label, open) =
            match self.explore(&goals, budget, |model, rules| classes(model, rules, IT)) {
                Ok(read) => read,
                Err(Stop::Clash(..)) => return Bounds::of_empty(),
                Err(Stop::Unknown(reason)) => return Bounds::unknown(reason),
            };
        let certain: Vec<Id> = label.iter().filter(|it| it.2).map(|it| it.0).collect();
        let known = if certain.len() < label.len() { known(&certain) } else { Set::default() };
        let facts = label.into_iter().map(|(class, atom, is_certain)| {
            (class, (IT, atom), is_certain || known.contains(&class))
        });
        self.settle(&goals, facts.collect(), budget).distrusted(open)
    }

    /// For each of some object properties, the candidates that are above it.
    pub fn superproperties(
        &mut self,
        store: &Store,
        properties: &[Id],
        candidates: &[Id],
        budget: &mut Budget,
    ) -> Vec<Bounds<Id>> {
        let probe = self.probe(store, candidates);
        let end = self.translator.out.concepts.name(probe.end);
        let above = |&property: &Id| {
            let role = self.translator.role(store, property);
            let used = self.translator.out.concepts.some(role, end);
            let goals = [(IT, self.translator.out.implying(used))];
            let read = |model: &Model, _: &Rules| -> Vec<_> {
                let fact = |(mark, is_certain)| {
                    Some((*probe.property_by_mark.get(&mark)?, (IT, mark), is_certain))
                };
                model.label(IT).filter_map(fact).collect()
            };
            match self.explore(&goals, budget, read) {
                Ok((facts, open)) => self.settle(&goals, facts, budget).distrusted(open),
                Err(Stop::Clash(..)) => Bounds::of_empty(),
                Err(Stop::Unknown(reason)) => Bounds::unknown(reason),
            }
        };
        properties.iter().map(above).collect()
    }

    /// Likewise for a data property. Two nodes of a model can be one value, so
    /// nothing is read off it: every candidate is in doubt.
    pub fn data_superproperties(
        &mut self,
        store: &Store,
        property: Id,
        candidates: &[Id],
        budget: &mut Budget,
    ) -> Bounds<Id> {
        let value = self.translator.fresh_constant();
        let mut goal = |property: Id, holds: bool| {
            let role = self.translator.role(store, property);
            let has = self.translator.out.concepts.some(role, value);
            (IT, self.translator.out.implying(if holds { has } else { !has }))
        };
        let goals = [goal(property, true)];
        let doubts = candidates.iter().map(|&above| (above, goal(above, false))).collect();
        match self.test(&goals, budget) {
            Err(Stop::Clash(..)) => Bounds::of_empty(),
            Err(Stop::Unknown(reason)) => {
                self.decide(&goals, doubts, budget).distrusted(Some(reason))
            }
            Ok(()) => self.decide(&goals, doubts, budget),
        }
    }

    /// Each individual with each of its named classes. The ontology must be consistent.
    pub fn types(
        &mut self,
        store: &Store,
        individuals: &[Id],
        budget: &mut Budget,
    ) -> Bounds<[Id; 2]> {
        let goals = self.present(store, individuals);
        let read = |model: &Model, rules: &Rules| -> Vec<_> {
            let facts = individuals.iter().zip(&goals).flat_map(|(&individual, &(subject, _))| {
                let fact =
                    move |(class, atom, certain)| ([individual, class], (subject, atom), certain);
                classes(model, rules, subject).into_iter().map(fact)
            });
            facts.collect()
        };
        match self.explore(&goals, budget, read) {
            Ok((facts, open)) => self.settle(&[], facts, budget).distrusted(open),
            Err(stop) => Bounds::unknown(stop.reason()),
        }
    }

    /// Each subject, property and object that are so related, among some individuals and object
    /// properties. The ontology must be consistent.
    pub fn relations(
        &mut self,
        store: &Store,
        individuals: &[Id],
        properties: &[Id],
        budget: &mut Budget,
    ) -> Bounds<[Id; 3]> {
        let probe = self.probe(store, properties);
        let atoms: Vec<Atom> =
            individuals.iter().map(|&id| self.translator.atom(store, id)).collect();
        let by_atom: Map<Atom, Id> =
            atoms.iter().copied().zip(individuals.iter().copied()).collect();
        let rules = &self.translator.out.rules;
        let last_stated = rules.individuals[..rules.stated_individuals].last().copied();
        // Individuals of which nothing is stated are alike, so the first two stand for them all.
        let unstated = atoms.iter().filter(|&&atom| Some(atom) > last_stated);
        let unstated: Vec<Id> = unstated.map(|atom| by_atom[atom]).collect();
        let (speakers, silent) = unstated.split_at(unstated.len().min(2));
        let present = self.present(store, speakers);

        let (mut sure, mut doubts, mut open) = (Vec::new(), Vec::new(), None);
        for (&object, &atom) in individuals.iter().zip(&atoms) {
            let goals = [&[(Subject::Individual(atom), probe.end)], &present[..]].concat();
            let read = |model: &Model, _: &Rules| -> Vec<_> {
                let marked = model.marked(|atom| probe.property_by_mark.contains_key(&atom));
                let facts = marked.flat_map(|(label, (mark, is_certain))| {
                    let (property, by_atom) = (probe.property_by_mark[&mark], &by_atom);
                    label.filter_map(move |(atom, is_it)| {
                        Some(([*by_atom.get(&atom)?, property, object], is_it && is_certain))
                    })
                });
                facts.collect()
            };
            match self.explore(&goals, budget, read) {
                Ok((facts, reason)) => {
                    open = open.or(reason);
                    for (fact, is_certain) in facts {
                        if is_certain { &mut sure } else { &mut doubts }.push(fact);
                    }
                }
                Err(stop) => open = open.or(Some(stop.reason())),
            }
        }
        let denial = |fact @ [subject, property, object]: [Id; 3]| {
            let (role, object) =
                (self.translator.role(store, property), self.translator.concept(store, object));
            let related = self.translator.out.concepts.some(role, object);
            let subject = Subject::Individual(self.translator.atom(store, subject));
            (fact, (subject, self.translator.out.implying(!related)))
        };
        let doubts = doubts.into_iter().map(denial).collect();
        let found = self.decide(&present, doubts, budget).and(sure);
        // What is only doubted of the first two is open for all the others.
        let speaks = |&[subject, _, object]: &[Id; 3]| {
            subject != object && speakers.iter().find(|&&it| it != object) == Some(&subject)
        };
        if !silent.is_empty() {
            open = open.or(found.doubted().find(speaks).and_then(|fact| found.has(fact).reason()));
        }
        let mut alike = Vec::new();
        for [_, property, object] in found.proved().iter().copied().filter(speaks) {
            budget.spend(10 * silent.len() as u64);
            if budget.is_spent() {
                open = Some(Reason::Budget);
                break;
            }
            alike.extend(
                silent.iter().filter(|&&it| it != object).map(|&it| [it, property, object]),
            );
        }
        found.and(alike).distrusted(open)
    }

    fn probe(&mut self, store: &Store, properties: &[Id]) -> Probe {
        let roles = self.translator.roles(store, properties);
        let (rules, mut property_by_mark) = (&mut self.translator.out.rules, Map::default());
        let end = rules.atom(Meaning::Plain);
        for (&property, role) in properties.iter().zip(roles) {
            let mark = rules.atom(Meaning::Plain);
            let back = rules.all(rules.roles.inverse(role), mark);
            rules.imply(end, back, None);
            property_by_mark.insert(mark, property);
        }
        Probe { end, property_by_mark }
    }

    /// Those facts of a model of `goals` that follow. Each comes with its atom and whether it is certain.
    fn settle<T: Copy + Ord>(
        &mut self,
        goals: &[Goal],
        facts: Vec<(T, Goal, bool)>,
        budget: &mut Budget,
    ) -> Bounds<T> {
        let (mut sure, mut doubts) = (Vec::new(), Vec::new());
        for (fact, (subject, atom), is_certain) in facts {
            if is_certain {
                sure.push(fact);
            } else {
                let name = self.translator.out.concepts.name(atom);
                doubts.push((fact, (subject, self.translator.out.implying(!name))));
            }
        }
        self.decide(goals, doubts, budget).and(sure)
    }

    /// Those of some facts that follow from `goals`. Each comes with its denial.
    fn decide<T: Copy + Ord>(
        &mut self,
        goals: &[Goal],
        doubts: Vec<(T, Goal)>,
        budget: &mut Budget,
    ) -> Bounds<T> {
        let (mut sure, mut open, mut batches) = (Vec::new(), Vec::new(), vec![doubts]);
        while let Some(mut batch) = batches.pop() {
            if batch.is_empty() {
                continue;
            }
            let all: Vec<Goal> = batch.iter().map(|it| it.1).chain(goals.iter().copied()).collect();
            match self.test(&all, budget) {
                Ok(()) => {}
                Err(Stop::Unknown(reason)) => open.extend(batch.iter().map(|it| (it.0, reason))),
                Err(Stop::Clash(mut blamed, _)) => {
                    blamed.retain(|&goal| goal < batch.len());
                    match blamed[..] {
                        [] => sure.extend(batch.drain(..).map(|(fact, _)| fact)),
                        [only] => sure.push(batch.swap_remove(only).0),
                        [first, ..] => batches.push(vec![batch.swap_remove(first)]),
                    }
                    batches.push(batch);
                }
            }
        }
        Bounds::within(sure, open)
    }
}

impl Stop {
    /// For a test of individuals that are not known to be inconsistent. A clash shows that they are,
    /// and then no list of facts is whole.
    fn reason(&self) -> Reason {
        match *self {
            Stop::Clash(..) => Reason::Recheck,
            Stop::Unknown(reason) => reason,
        }
    }
}
