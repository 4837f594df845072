//! All that follows about a class, a property or some individuals, from few tests.
//!
//! One model rules out whatever is not in it, and what it holds without a guess is certain. The rest
//! is in doubt. All doubts are denied at once, for most are false and one more model settles them.

use super::rules::{Atom, Meaning, Rules};
use super::tableau::{Goal, Model, Outcome, Subject, Tableau};
use super::{IT, Reasoner, Stop};
use crate::model::{Id, Map, Set, Store};
use crate::reasoner::{Bounds, Budget, Reason};

/// If denials clash with each other more often than this, each is tested alone.
const MOST_CONFLICTS: u32 = 2;

/// Atoms that show where properties lead to a node with the atom `end`.
struct Probe {
    end: Atom,
    property_by_mark: Map<Atom, Id>,
}

/// The classes in a label, each with its atom and whether it is certain.
fn classes(label: impl IntoIterator<Item = (Atom, bool)>, rules: &Rules) -> Vec<(Id, Atom, bool)> {
    let class = |(atom, is_certain): (Atom, bool)| match rules[atom].meaning {
        Meaning::Class(class) => Some((class, atom, is_certain)),
        _ => None,
    };
    label.into_iter().filter_map(class).collect()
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
        let is_class = |atom: Atom, rules: &Rules| matches!(rules[atom].meaning, Meaning::Class(_));
        let (label, open) = match self.label(&goals, budget, is_class) {
            Ok(read) => read,
            Err(Stop::Clash(..)) => return Bounds::of_empty(),
            Err(Stop::Unknown(reason)) => return Bounds::unknown(reason),
        };
        let label = classes(label, &self.translator.out.rules);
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
            let fact = |(mark, is_certain)| (probe.property_by_mark[&mark], (IT, mark), is_certain);
            match self.label(&goals, budget, |atom, _| probe.property_by_mark.contains_key(&atom)) {
                Ok((marks, open)) => self
                    .settle(&goals, marks.into_iter().map(fact).collect(), budget)
                    .distrusted(open),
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
                classes(model.label(subject), rules).into_iter().map(fact)
            });
            facts.collect()
        };
        match self.explore(&goals, budget, read) {
            Ok((facts, open)) => {
                let facts = self.look_again(facts, budget);
                self.settle(&[], facts, budget).distrusted(open)
            }
            Err(stop) => Bounds::unknown(stop.reason()),
        }
    }

    /// Of the facts about individuals in one model, those that are in another too. That one is built
    /// anew, and takes each fact in doubt only if its denial fails, so that most doubts are settled
    /// at once.
    fn look_again<T>(
        &mut self,
        mut facts: Vec<(T, Goal, bool)>,
        budget: &mut Budget,
    ) -> Vec<(T, Goal, bool)> {
        let (out, mut either_by_atom) = (&mut self.translator.out, Map::default());
        let mut either = |&(_, (subject, atom), _): &(T, Goal, bool)| {
            let cases = || {
                let name = out.concepts.name(atom);
                let denial = out.implying(!name);
                out.rules.atom(Meaning::Or([denial, atom].into()))
            };
            (subject, *either_by_atom.entry(atom).or_insert_with(cases))
        };
        let goals: Vec<Goal> = facts.iter().filter(|it| !it.2).map(&mut either).collect();
        if goals.is_empty() {
            return facts;
        }
        let read = |model: &Model, _: &Rules| -> Vec<Option<bool>> {
            let find = |&(_, (subject, atom), is_certain): &(T, Goal, bool)| {
                let found = || model.label(subject).find(|it| it.0 == atom).map(|it| it.1);
                if is_certain { Some(true) } else { found() }
            };
            facts.iter().map(find).collect()
        };
        let (rules, saturation) = (&mut out.rules, &mut self.saturation);
        let outcome =
            budget.lend(|steps| Tableau::default().test(rules, saturation, &goals, steps, read));
        if let Outcome::Model(found) = outcome {
            let mut found = found.into_iter();
            facts.retain_mut(|fact| {
                found.next().flatten().map(|is_certain| fact.2 = is_certain).is_some()
            });
        }
        facts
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
        if properties.is_empty() {
            return Bounds::within(Vec::new(), Vec::new());
        }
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
        let mut conflicts = 0;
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
                        [first, ..] if conflicts < MOST_CONFLICTS => {
                            conflicts += 1;
                            batches.push(vec![batch.swap_remove(first)]);
                        }
                        _ => batches.extend(batch.drain(..).map(|doubt| vec![doubt])),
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
