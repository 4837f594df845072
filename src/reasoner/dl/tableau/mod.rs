//! The hypertableau calculus (Motik, Shearer and Horrocks, "Hypertableau Reasoning for Description
//! Logics", JAIR 36, 2009): it builds a model of some goals, or shows that there is none.
//!
//! The rules are taken in this order: those without a guess (`propagate`), the datatype check
//! (`data`), cardinalities (`counting`), disjunctions (`choices`), successors (`blocking`,
//! `consult`), `keys`, SWRL rules (`matching`).
//!
//! One graph serves many tests. It begins as a model of the individuals, and each test adds its
//! goals to it. A model that leaves the earlier nodes as they were is kept, so that its nodes block
//! those of later tests. What an earlier test chose is never taken back: a clash that rests on it
//! proves nothing, and the test has to be run again in a graph of its own.

mod blocking;
mod choices;
mod consult;
mod counting;
mod data;
mod graph;
mod keys;
mod matching;
mod propagate;
mod reasons;

use std::collections::VecDeque;

use self::choices::Choice;
use self::graph::{Graph, NodeId, RootName, State};
use self::reasons::{Level, Premise, Reasons, Why};
use super::rules::{Atom, Rules};
use super::saturation::Saturation;
use crate::model::{Id, Map};

/// Models are kept for later tests while the graph is smaller than this, in facts.
const MOST_KEPT: usize = 1_500_000;
/// A graph with more facts than this, a node counted as twenty, is given up.
const LARGEST: usize = 6_000_000;
/// It may have so many more for each individual of the ontology.
const PER_INDIVIDUAL: usize = 100;

/// What a goal is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// Some individual. Goals with the same number are about the same one.
    Any(u32),
    Individual(Atom),
}

pub type Goal = (Subject, Atom);

pub enum Outcome<T> {
    /// What was read from the model.
    Model(T),
    /// What was read from a complete graph in which an axiom outside OWL 2 DL may fail.
    Unchecked(T),
    /// There is no model of these goals, by their places, and these axioms. Inclusions and
    /// disjointness of properties, and definitions of datatypes, are not listed.
    Clash {
        goals: Vec<usize>,
        axioms: Vec<Id>,
    },
    OutOfSteps,
    /// The graph has passed [`LARGEST`], with steps to spare.
    TooLarge,
    /// A clash rests on what an earlier test chose.
    Crowded,
}

/// Work that is taken in order, and that a jump back restores.
struct Queue<T> {
    items: Vec<T>,
    done: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Queue<T> {
        Queue { items: Vec::new(), done: 0 }
    }
}

impl<T: Copy> Queue<T> {
    fn push(&mut self, item: T) {
        self.items.push(item);
    }

    fn pop(&mut self) -> Option<T> {
        self.items.get(self.done).copied().inspect(|_| self.done += 1)
    }

    fn mark(&self) -> (usize, usize) {
        (self.items.len(), self.done)
    }

    fn undo(&mut self, (len, done): (usize, usize)) {
        self.items.truncate(len);
        self.done = done;
    }
}

/// A state to come back to. It is taken when the agenda is empty and the data are checked.
struct Mark {
    graph: usize,
    reasons: usize,
    queues: [(usize, usize); 4],
    are_keys_due: bool,
}

#[derive(Default)]
pub struct Tableau {
    graph: Graph,
    reasons: Reasons,
    /// Atoms whose rules have yet to be applied, and data nodes that have yet to be checked.
    agenda: VecDeque<(NodeId, Atom, Why)>,
    data: Vec<NodeId>,
    limits: Queue<(NodeId, Atom, Why)>,
    newcomers: Queue<NodeId>,
    /// Roots that need a successor. They get it before the next choice, so that a wrong choice fails
    /// while few others rest on it.
    needy: Queue<NodeId>,
    disjunctions: Queue<(NodeId, Atom)>,
    /// Something that a key looks at has changed since they all held.
    are_keys_due: bool,
    clash: Option<Why>,
    choices: Vec<Choice>,
    /// The level of the goals of the current test. Lower ones belong to earlier tests.
    floor: Level,
    has_model: bool,
    keeps_ground: bool,
    by_signature: Map<u64, NodeId>,
    by_beginning: Map<u64, NodeId>,
}

/// One test in progress.
struct Search<'a> {
    tableau: &'a mut Tableau,
    rules: &'a mut Rules,
    saturation: &'a mut Saturation,
    is_saturation_spent: bool,
    /// The node of the question, whose choices are made first.
    focus: Option<NodeId>,
    steps: u64,
    most_steps: u64,
    may_imitate: bool,
}

impl std::ops::Deref for Search<'_> {
    type Target = Tableau;

    fn deref(&self) -> &Tableau {
        self.tableau
    }
}

impl std::ops::DerefMut for Search<'_> {
    fn deref_mut(&mut self) -> &mut Tableau {
        self.tableau
    }
}

/// A complete graph without a clash.
pub struct Model<'a> {
    tableau: &'a Tableau,
    subjects: Map<Subject, NodeId>,
}

impl Model<'_> {
    /// The atoms of a subject, each with whether it is certain to follow from the goals.
    pub fn label(&self, subject: Subject) -> impl Iterator<Item = (Atom, bool)> {
        let Tableau { graph, reasons, floor, .. } = self.tableau;
        let mut node = match subject {
            Subject::Individual(atom) => graph.named(RootName::Atom(atom)),
            Subject::Any(_) => self.subjects.get(&subject).copied(),
        };
        let mut is_it = true;
        while let Some(State::Merged(into, why)) = node.map(|node| graph[node].state) {
            (node, is_it) = (Some(into), is_it && reasons.rests_only_on(why, *floor));
        }
        node.into_iter().flat_map(move |node| {
            graph[node].atoms.iter().map(move |&atom| {
                let why = graph[node].why(atom);
                (atom, is_it && why.is_some_and(|why| reasons.rests_only_on(why, *floor)))
            })
        })
    }

    /// The roots that this test gave one of some atoms, each as its label and that atom. With each
    /// atom comes whether it is certain.
    pub fn marked(
        &self,
        is_mark: impl Fn(Atom) -> bool,
    ) -> impl Iterator<Item = (impl Iterator<Item = (Atom, bool)>, (Atom, bool))> {
        let Tableau { graph, reasons, floor, .. } = self.tableau;
        let fact = |node: NodeId, atom: Atom| {
            (atom, graph[node].why(atom).is_some_and(|why| reasons.rests_only_on(why, *floor)))
        };
        let is_found = move |&(node, atom): &(NodeId, Atom)| {
            graph[node].is_root() && graph[node].is_alive() && is_mark(atom)
        };
        graph.added().filter(is_found).map(move |(node, mark)| {
            (graph[node].atoms.iter().map(move |&atom| fact(node, atom)), fact(node, mark))
        })
    }
}

impl Tableau {
    /// One for many tests that may fail. It works out only once what holds of the individuals
    /// without a choice.
    pub fn keeping_ground() -> Tableau {
        Tableau { keeps_ground: true, ..Tableau::default() }
    }

    /// Looks for a model of the rules and the goals, and reads it. `steps` is counted down.
    pub fn test<T>(
        &mut self,
        rules: &mut Rules,
        saturation: &mut Saturation,
        goals: &[Goal],
        steps: &mut u64,
        read: impl FnOnce(&Model, &Rules) -> T,
    ) -> Outcome<T> {
        // Without imitation, more of what the model says of the individuals is known to be certain.
        let may_imitate = !goals.is_empty();
        let mut search = Search {
            tableau: self,
            rules,
            saturation,
            is_saturation_spent: false,
            focus: None,
            steps: 0,
            most_steps: *steps,
            may_imitate,
        };
        let is_first = !search.has_model;
        if search.floor == 0 && search.keeps_ground {
            search.lay_ground();
        }
        let (mark, first_new) = (search.mark(), search.graph.next());
        search.floor += 1;
        if search.floor == 1 {
            search.add_individuals();
        }
        let subjects = search.add_goals(goals);
        search.focus = subjects.get(&Subject::Any(0)).copied();
        let end = search.run();
        *steps = steps.saturating_sub(search.steps);

        let is_complete = matches!(end, Ok(true));
        let outcome = match end {
            Ok(true) => {
                let found = read(&Model { tableau: self, subjects }, rules);
                if self.graph.unchecked > 0 {
                    Outcome::Unchecked(found)
                } else {
                    Outcome::Model(found)
                }
            }
            Ok(false) if self.is_too_large(rules) => Outcome::TooLarge,
            Ok(false) => Outcome::OutOfSteps,
            Err(premises) => self.verdict(&premises, rules, saturation),
        };
        let is_worth_keeping = !is_first
            && matches!(outcome, Outcome::Model(_))
            && self.is_small()
            && self.graph.has_only_grown(mark.graph, first_new);
        if is_worth_keeping || is_first && is_complete {
            self.floor += self.choices.len() as Level;
            self.graph.commit();
            self.has_model = true;
            (self.limits, self.newcomers, self.needy, self.disjunctions) = Default::default();
        } else {
            self.floor -= 1;
            self.undo(&mark);
        }
        self.choices.clear();
        outcome
    }

    fn verdict<T>(
        &self,
        premises: &[Premise],
        rules: &mut Rules,
        saturation: &mut Saturation,
    ) -> Outcome<T> {
        let (mut goals, mut axioms, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for &premise in premises {
            match premise {
                Premise::Axiom(axiom) => axioms.push(axiom),
                Premise::Saturated(context, atom) => facts.push((context, atom)),
                Premise::Goal(level, goal) if level == self.floor => goals.push(goal as usize),
                Premise::Goal(..) | Premise::Choice(_) => return Outcome::Crowded,
            }
        }
        axioms.extend(saturation.axioms(rules, facts));
        Outcome::Clash { goals, axioms }
    }

    pub fn has_model(&self) -> bool {
        self.has_model
    }

    pub fn is_small(&self) -> bool {
        self.graph.facts < MOST_KEPT
    }

    fn is_too_large(&self, rules: &Rules) -> bool {
        self.graph.facts + 20 * self.graph.len()
            >= LARGEST + PER_INDIVIDUAL * rules.stated_individuals
    }

    fn mark(&self) -> Mark {
        let queues = [
            self.limits.mark(),
            self.newcomers.mark(),
            self.disjunctions.mark(),
            self.needy.mark(),
        ];
        Mark {
            graph: self.graph.mark(),
            reasons: self.reasons.len(),
            queues,
            are_keys_due: self.are_keys_due,
        }
    }

    fn undo(&mut self, mark: &Mark) {
        self.graph.undo(mark.graph);
        self.reasons.truncate(mark.reasons);
        self.limits.undo(mark.queues[0]);
        self.newcomers.undo(mark.queues[1]);
        self.disjunctions.undo(mark.queues[2]);
        self.needy.undo(mark.queues[3]);
        self.are_keys_due = mark.are_keys_due;
        self.agenda.clear();
        self.data.clear();
        self.clash = None;
    }
}

impl Search<'_> {
    fn has_room(&self) -> bool {
        self.steps + self.rules.work < self.most_steps && !self.is_too_large(self.rules)
    }

    /// Adds the individuals and applies their rules, unless that clashes or takes too long. Nothing
    /// is committed, so a test that fails comes back here as it would to a choice.
    fn lay_ground(&mut self) {
        let mark = self.mark();
        self.floor = 1;
        self.add_individuals();
        self.propagate();
        while self.clash.is_none() && self.has_room() && !self.data.is_empty() {
            self.check_data();
            self.propagate();
        }
        if self.clash.is_some() || !self.has_room() {
            self.floor = 0;
            self.undo(&mark);
        }
    }

    fn add_individuals(&mut self) {
        // The domain is never empty, whether or not the ontology has an individual.
        self.add_node(None, false);
        for at in 0..self.rules.stated_individuals {
            self.root(RootName::Atom(self.rules.individuals[at]));
        }
        for (atoms, origin) in self.rules.different.clone() {
            let nodes: Vec<NodeId> =
                atoms.iter().map(|&a| self.root(RootName::Atom(a)).0).collect();
            let why = self.reasons.by(Why::GIVEN, origin);
            self.distinguish(&nodes, why);
        }
    }

    fn add_goals(&mut self, goals: &[Goal]) -> Map<Subject, NodeId> {
        let mut subjects = Map::default();
        for (at, &(subject, atom)) in goals.iter().enumerate() {
            let (node, is_it) = match subject {
                Subject::Individual(individual) => self.root(RootName::Atom(individual)),
                Subject::Any(_) => {
                    let node =
                        subjects.entry(subject).or_insert_with(|| self.add_node(None, false));
                    (*node, Why::GIVEN)
                }
            };
            self.steps += 1;
            let goal = Premise::Goal(self.floor, at as u32);
            let why = self.reasons.with(is_it, goal);
            self.add(node, atom, why);
        }
        subjects
    }

    /// True if the graph is complete, and false if the steps ran out. The error has the premises of
    /// a clash that no choice of this test avoids.
    fn run(&mut self) -> Result<bool, Vec<Premise>> {
        loop {
            self.propagate();
            self.steps += std::mem::take(&mut self.rules.work);
            if let Some(clash) = self.clash {
                self.jump_back(clash)?;
            } else if !self.has_room() {
                return Ok(false);
            } else if !self.data.is_empty() {
                self.check_data();
            } else if let Some((node, atom, why)) = self.limits.pop() {
                self.enforce(node, atom, why);
            } else if let Some(node) = self.newcomers.pop() {
                self.imitate(node);
            } else if let Some(node) = self.needy.pop() {
                self.serve(node);
            } else if let Some((node, atom)) = self.next_disjunction() {
                self.split(node, atom);
            } else if !self.expand() && !self.apply_keys() && !self.apply_clauses() {
                return Ok(true);
            }
        }
    }
}
