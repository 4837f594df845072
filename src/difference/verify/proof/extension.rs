//! The search for readings of unwatched names under which the other version entails all of this one.
//!
//! Each name has a short list of readings, which may mention other names. The search starts from the
//! least readings, from the greatest and from the names' counterparts, and then changes one name at a time for as long as that
//! leaves fewer axioms failing. However the readings were found, the check of them is a proof.

use super::readings::{Told, exactly, extremes};
use super::substitution::{Reading, Substitution};
use crate::difference::verify::reach::uses_top;
use crate::model::{Id, Map, Op, Set, Store, components, vocabulary};
use crate::reasoner::Reasoner;

/// The axioms that one search may put readings into.
const MOST_SUBSTITUTIONS: usize = 100_000;
/// The steps that the reasoner may take while readings are changed one at a time.
const MOST_STEPS: u64 = 1_000_000;
/// A class expression with more parts than this is no reading.
const LARGEST: usize = 500;
/// How often the readings of names that depend on each other are put into each other.
const MOST_ROUNDS: usize = 3;

/// A place in a name's list of readings for each name that is not left as it is.
type Choice = Map<Id, usize>;

pub struct Problem<'a> {
    /// The axioms to be made true. Those that are not `open` are true as they stand.
    pub axioms: &'a [Id],
    pub open: &'a [Id],
    /// The names that may be read anew, and whether the other version says nothing of each.
    pub free: Map<Id, bool>,
    /// The name that each had in the other version, if it was renamed.
    pub renamed: Map<Id, Id>,
    /// What the other version seems to have in the place of a name, the likeliest first.
    pub counterparts: Map<Id, Vec<Id>>,
}

/// The readings of a name, and those to start from.
struct Options {
    readings: Vec<Reading>,
    least: usize,
    greatest: usize,
    counterpart: usize,
}

pub struct Extension<'a> {
    store: &'a mut Store,
    other: &'a mut Reasoner,
    problem: Problem<'a>,
    axioms_by_name: Map<Id, Vec<Id>>,
    options: Map<Id, Options>,
    follows: Map<Id, bool>,
    sizes: Map<Id, usize>,
    substitutions: usize,
    /// What failed under the best choices: statements that may tell the versions apart.
    pub failures: Vec<Id>,
}

impl<'a> Extension<'a> {
    pub fn new(
        store: &'a mut Store,
        other: &'a mut Reasoner,
        problem: Problem<'a>,
    ) -> Extension<'a> {
        let mut axioms_by_name: Map<Id, Vec<Id>> = Map::default();
        for &axiom in problem.axioms {
            for name in store.entities(axiom).into_iter().filter(|it| problem.free.contains_key(it))
            {
                axioms_by_name.entry(name).or_default().push(axiom);
            }
        }
        let (options, follows, sizes, failures) = Default::default();
        Extension {
            store,
            other,
            problem,
            axioms_by_name,
            options,
            follows,
            sizes,
            substitutions: 0,
            failures,
        }
    }

    /// Readings under which all the axioms follow.
    pub fn find(&mut self) -> Option<Map<Id, Reading>> {
        let open = self.problem.open;
        if open.iter().any(|&axiom| self.names_in(axiom).is_empty() && !self.follows(axiom)) {
            return None;
        }
        let mut own: Vec<Id> = self.store.entities_of(open);
        own.retain(|name| self.problem.free.get(name) == Some(&true));
        own.retain(|&name| !self.options(name).readings.is_empty());
        let starts: [fn(&Options) -> usize; 3] =
            [|it| it.least, |it| it.greatest, |it| it.counterpart];
        let starts = starts.map(|start| -> Choice {
            own.iter().map(|name| (*name, start(&self.options[name]))).collect()
        });
        let mut tried = Vec::new();
        for choice in starts {
            if tried.iter().any(|(_, earlier)| *earlier == choice) {
                continue;
            }
            let failing = self.failing(&choice, usize::MAX);
            if failing.is_empty() {
                return Some(self.resolve(&choice));
            }
            tried.push((failing, choice));
        }
        tried.sort_by_key(|(failing, _)| failing.len());
        let reserve = self.other.budget().left().saturating_sub(MOST_STEPS);
        let mut tried = tried.into_iter();
        let choice = tried.find_map(|(failing, choice)| self.improve(choice, failing, reserve))?;
        Some(self.resolve(&choice))
    }

    /// Gives up once less than `reserve` is left of the budget.
    fn improve(
        &mut self,
        mut choice: Choice,
        mut failing: Vec<Id>,
        reserve: u64,
    ) -> Option<Choice> {
        let mut exhausted = Set::default();
        while !failing.is_empty() {
            let suspects = self.suspects(&choice, &failing);
            let name = suspects.into_iter().find(|&name| exhausted.insert(name))?;
            for at in 0..self.options(name).readings.len() {
                if self.substitutions > MOST_SUBSTITUTIONS || self.other.budget().left() < reserve {
                    return None;
                } else if failing.is_empty() || choice.get(&name) == Some(&at) {
                    continue;
                }
                let mut changed = choice.clone();
                changed.insert(name, at);
                let fewer = self.failing(&changed, failing.len());
                if fewer.len() < failing.len() {
                    (choice, failing) = (changed, fewer);
                    exhausted = Set::from_iter([name]);
                }
            }
        }
        Some(choice)
    }

    /// The free names in failing axioms, and then those in their readings.
    fn suspects(&self, choice: &Choice, failing: &[Id]) -> Vec<Id> {
        let mut names: Vec<Id> = failing.iter().flat_map(|&axiom| self.names_in(axiom)).collect();
        let read = names
            .iter()
            .filter_map(|name| Some(&self.options.get(name)?.readings[*choice.get(name)?]));
        let further: Vec<Id> = read.flat_map(|reading| self.names_of(reading)).collect();
        names.extend(further);
        names
    }

    fn names_in(&self, value: Id) -> Vec<Id> {
        let mut names = self.store.entities(value);
        names.retain(|name| self.problem.free.contains_key(name));
        names
    }

    fn names_of(&self, reading: &Reading) -> Vec<Id> {
        match reading {
            Reading::As(value) => self.names_in(*value),
            Reading::Paths(paths) => {
                paths.iter().flatten().flat_map(|&it| self.names_in(it)).collect()
            }
            Reading::Nobody => Vec::new(),
        }
    }

    fn options(&mut self, name: Id) -> &Options {
        if !self.options.contains_key(&name) {
            let options = self.list(name);
            self.options.insert(name, options);
        }
        &self.options[&name]
    }

    fn list(&mut self, name: Id) -> Options {
        let (store, axioms) =
            (&mut *self.store, self.axioms_by_name.get(&name).map_or(&[][..], |it| it));
        let bounds = Told::of(store, name, axioms);
        let mut known: Vec<Id> = self.problem.renamed.get(&name).into_iter().copied().collect();
        // Of two new names that are equal or inverse, the later is read from the earlier.
        let is_later = |&equal: &Id| {
            let names = store.entities(equal);
            matches!(names[..], [only] if only > name && self.problem.free.get(&only) == Some(&true))
                && !store.op(equal).is_class_expression()
        };
        known.extend(bounds.equal.iter().filter(|it| !is_later(it)));
        let mut readings: Vec<Reading> = known.iter().map(|&it| exactly(store, it)).collect();
        let is_settled = !readings.is_empty();
        let least = readings.len();
        readings.extend(bounds.least(store, name, None));
        let greatest = readings.len();
        readings.extend(bounds.greatest(store, name, None));
        let (least, greatest) = match is_settled {
            true => (0, 0),
            false => (least, if greatest < readings.len() { greatest } else { least }),
        };
        let counterparts = self.problem.counterparts.get(&name).map_or(&[][..], |it| it);
        let is_renamed = self.problem.renamed.contains_key(&name);
        let counterpart =
            if counterparts.is_empty() || is_renamed { least } else { readings.len() };
        readings.extend(counterparts.iter().chain(&bounds.equal).map(|&it| exactly(store, it)));
        if !self.problem.free[&name] {
            // What the other version has of it, with no more change than the open edits demand.
            let edits: Vec<Id> =
                axioms.iter().copied().filter(|it| self.problem.open.contains(it)).collect();
            let edited = Told::of(store, name, &edits);
            readings.extend(edited.least(store, name, Some(name)));
            readings.extend(edited.greatest(store, name, Some(name)));
        }
        readings.extend(extremes(store, name));
        if store.op(name) == Op::ObjectProperty
            && self.problem.free[&name]
            && !bounds.lower.is_empty()
        {
            let top = store.entity(Op::ObjectProperty, vocabulary::TOP_OBJECT_PROPERTY);
            readings.push(exactly(store, top));
        }
        Options { readings, least, greatest, counterpart }
    }

    /// The chosen readings, each with those of the names in it put in. In a cycle, a name that the
    /// other version has begins as itself, and any other as nothing or as everything.
    fn resolve(&mut self, choice: &Choice) -> Map<Id, Reading> {
        let mut names: Vec<Id> = choice.keys().copied().collect();
        names.sort_unstable();
        let order = components(&names, |name| {
            let mut used = self.names_of(&self.options[&name].readings[choice[&name]]);
            used.retain(|it| choice.contains_key(it));
            used
        });
        let mut readings = Map::default();
        for cycle in order {
            for &name in cycle.iter().filter(|name| self.problem.free[name]) {
                let is_greatest =
                    choice[&name] == self.options[&name].greatest && choice[&name] > 0;
                let mut extremes = extremes(self.store, name).into_iter();
                let extreme = if is_greatest { extremes.next_back() } else { extremes.next() };
                readings.extend(extreme.map(|reading| (name, reading)));
            }
            let rounds = cycle.len().min(MOST_ROUNDS);
            for &name in cycle.iter().cycle().take(rounds * cycle.len()) {
                let mut substitution = Substitution { store: self.store, readings: &readings };
                match substitution.reading(&self.options[&name].readings[choice[&name]]) {
                    Some(Reading::As(value)) if self.size(value) > LARGEST => {}
                    reading => readings.extend(reading.map(|reading| (name, reading))),
                }
            }
        }
        readings
    }

    fn size(&mut self, value: Id) -> usize {
        if self.store.op(value).is_entity() || self.store.op(value) == Op::Literal {
            return 1;
        } else if let Some(&known) = self.sizes.get(&value) {
            return known;
        }
        let args = self.store.args(value).to_vec();
        let size = args.into_iter().fold(1, |sum: usize, arg| sum.saturating_add(self.size(arg)));
        *self.sizes.entry(value).or_insert(size)
    }

    /// The axioms that are not proved to follow under a choice, but no more than `most`.
    fn failing(&mut self, choice: &Choice, most: usize) -> Vec<Id> {
        let readings = self.resolve(choice);
        let changed = choice.keys().filter_map(|name| self.axioms_by_name.get(name)).flatten();
        let mut axioms: Vec<Id> = changed.chain(self.problem.open).copied().collect();
        axioms.sort_unstable();
        axioms.dedup();
        self.substitutions += choice.len();
        let mut failing = Vec::new();
        for axiom in axioms {
            self.substitutions += 1;
            let read = Substitution { store: self.store, readings: &readings }.axiom(axiom);
            if !read.is_some_and(|read| {
                read.into_iter().all(|it| self.may_ask(axiom, it) && self.follows(it))
            }) {
                failing.push(axiom);
                if failing.len() >= most {
                    break;
                }
            }
        }
        failing
    }

    /// A question with the top property would make every later one hard, so a reading may bring it
    /// only into a class that is said to equal itself.
    fn may_ask(&self, axiom: Id, read: Id) -> bool {
        !uses_top(self.store, read)
            || uses_top(self.store, axiom)
            || self.store.op(read) == Op::EquivalentClasses && self.store.args(read).len() == 1
    }

    fn follows(&mut self, axiom: Id) -> bool {
        *self.follows.entry(axiom).or_insert_with(|| {
            let follows = self.other.entails(self.store, axiom).is_yes();
            self.failures.extend((!follows).then_some(axiom));
            follows
        })
    }
}
