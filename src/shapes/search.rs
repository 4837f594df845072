//! Looking for a small graph that conforms to some units and has a node of which a goal holds.
//!
//! Each triple that could be made of a few terms is a variable for a SAT solver. At first the solver
//! knows only the goal. Whichever units its graph breaks are added, and it is asked again. So of
//! thousands of shapes it sees the few that matter.

use std::collections::{BTreeMap, BTreeSet};

use super::circuit::{Circuit, Wire};
use super::formula::{Form, Formula, Formulas, Pairing, Path};
use super::graph::Triple;
use super::read::Unit;
use super::samples::{self, DATA};
use super::validate::Evaluator;
use super::values::{self, NodeKind};
use crate::model::vocabulary::RDF;
use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::Budget;

/// How often the solver is asked again.
const ROUNDS: usize = 60;
/// The most values of one kind that an example can have.
const MOST_COPIES: usize = 260;
/// The values of an example that are made plainer. One that has more is of many like values.
const POLISHED: usize = 12;
/// The most steps that the solver may take for one graph.
const MOST_STEPS: u64 = 12_000_000;

/// How many terms of each kind a graph may have.
#[derive(Clone, Copy)]
pub struct Size {
    /// `None` for as many as the largest count in the shapes calls for.
    copies: Option<usize>,
    /// How many of them can have properties other than a type.
    subjects: usize,
}

impl Size {
    pub const ALL: [Size; 3] = [
        Size { copies: Some(2), subjects: 2 },
        Size { copies: Some(5), subjects: 4 },
        Size { copies: None, subjects: 3 },
    ];
}

pub enum Found {
    Example(Vec<Triple>),
    Nothing,
    OutOfSteps,
}

pub struct Search<'a> {
    goal: Formula,
    units: &'a [Unit],
    /// The places of the units that the solver is given.
    active: BTreeSet<usize>,
}

impl<'a> Search<'a> {
    pub fn new(goal: Formula, units: &'a [Unit]) -> Search<'a> {
        Search { goal, units, active: BTreeSet::new() }
    }

    /// The same search, under units that start with these.
    pub fn under<'b>(&self, units: &'b [Unit]) -> Search<'b> {
        Search { goal: self.goal, units, active: self.active.clone() }
    }

    pub fn needed(&self) -> Vec<Unit> {
        self.active.iter().map(|&at| self.units[at]).collect()
    }

    pub fn run(
        &mut self,
        store: &mut Store,
        formulas: &Formulas,
        size: Size,
        budget: &mut Budget,
    ) -> Found {
        for _ in 0..ROUNDS {
            let needed = self.needed();
            let roots = needed.iter().flat_map(|unit| [unit.target, unit.constraint]);
            let mentions = formulas.mentions(roots.chain([self.goal]));
            let copies = size.copies.unwrap_or(mentions.largest_count.saturating_add(1));
            let terms = samples::terms(
                store,
                &formulas.patterns,
                &mentions,
                copies.clamp(3.min(size.subjects), MOST_COPIES),
            );
            let spare = samples::made_up(store, POLISHED);
            let mut properties = mentions.properties;
            properties.push(store.iri(&format!("{DATA}other")));
            let nodes = nodes(store, terms, &mentions.classes, size);
            let solved = budget.lend(|steps| {
                let given = MOST_STEPS.min(*steps);
                let circuit = Circuit::new(given);
                let (edges, values, reached) = Default::default();
                let mut graphs = Graphs {
                    store,
                    formulas,
                    nodes: &nodes,
                    properties,
                    circuit,
                    edges,
                    values,
                    reached,
                };
                let solved = graphs.solve(self.goal, &needed);
                *steps -= given - graphs.circuit.steps_left();
                solved
            });
            let (mut data, focus) = match solved {
                Ok(solution) => solution,
                Err(found) => return found,
            };
            let shows = |units: &[Unit], data: &[Triple]| {
                let mut evaluator = Evaluator::new(store, formulas, data);
                evaluator.holds(self.goal, focus) == Some(true)
                    && evaluator.breaches(units).is_empty()
            };
            shrink(&mut data, |data| shows(&needed, data));
            if shows(self.units, &data) {
                let sampled = nodes.iter().filter(|node| !node.is_class).map(|node| node.term);
                let terms = Vec::from_iter(spare.into_iter().chain(sampled));
                return Found::Example(tidy(store, data, focus, &terms, |data| {
                    shows(self.units, data)
                }));
            }
            let breaches = Evaluator::new(store, formulas, &data).breaches(self.units);
            self.active.extend(breaches.into_iter().map(|(unit, ..)| unit));
            if self.active.len() == needed.len() {
                break;
            }
        }
        Found::Nothing
    }
}

/// Takes out triples for as long as the rest is good.
fn shrink(data: &mut Vec<Triple>, is_good: impl Fn(&[Triple]) -> bool) {
    let mut stride = data.len().div_ceil(2);
    while stride > 0 {
        let (before, mut end) = (data.len(), data.len());
        while end > 0 {
            let start = end.saturating_sub(stride);
            if is_good(&[&data[..start], &data[end..]].concat()) {
                data.drain(start..end);
            }
            end = start;
        }
        stride = if stride == 1 { usize::from(data.len() < before) } else { stride / 2 };
    }
}

/// Gives an example the plainest terms that will do, and starts it with the focus node. `terms` are
/// those that may stand for each other, the plainest first.
fn tidy(
    store: &Store,
    mut data: Vec<Triple>,
    focus: Id,
    terms: &[Id],
    is_good: impl Fn(&[Triple]) -> bool,
) -> Vec<Triple> {
    let mut seen = Set::default();
    let is_free = |triple: &&Triple| {
        triple[2] != focus && terms.contains(&triple[2]) && seen.insert(triple[2])
    };
    for [_, property, object] in Vec::from_iter(data.iter().filter(is_free).take(POLISHED).copied())
    {
        let takes_literals = store.find_node(Op::DataProperty, &[property]).is_some();
        let mut plainer = terms.to_vec();
        plainer.sort_by_key(|&term| takes_literals && !store.op(term).is_literal());
        let unused = |term: &Id| *term != focus && !data.iter().flatten().any(|own| own == term);
        let replaced = |term: Id| -> Vec<Triple> {
            let swap = |own| if own == object { term } else { own };
            data.iter().map(|&[from, property, to]| [swap(from), property, swap(to)]).collect()
        };
        let is_valid = |data: &Vec<Triple>| data.iter().all(|it| !store.op(it[0]).is_literal());
        let plainer = plainer.into_iter().take_while(|&term| term != object).filter(unused);
        let better =
            plainer.take(3 * POLISHED).map(replaced).filter(is_valid).find(|it| is_good(it));
        data = better.unwrap_or(data);
    }
    let is_typing = |property| store.text(property).strip_prefix(RDF) == Some("type");
    data.sort_by_key(|&[from, property, to]| {
        let [subject, predicate, object] = [from, property, to].map(|id| store.text(id));
        (from != focus, subject, !is_typing(property), predicate, object)
    });
    data
}

struct Node {
    term: Id,
    /// It is there only to be the type of others.
    is_class: bool,
    has_types: bool,
    has_properties: bool,
}

fn nodes(store: &Store, terms: Vec<(Id, usize)>, classes: &[Id], size: Size) -> Vec<Node> {
    let listed: Set<Id> = terms.iter().map(|&(term, _)| term).collect();
    let node = |(term, rank): (Id, usize)| {
        let has_types = NodeKind::of(store, term) != NodeKind::Literal;
        Node { term, is_class: false, has_types, has_properties: has_types && rank < size.subjects }
    };
    let class = |&term: &Id| Node { term, is_class: true, has_types: false, has_properties: false };
    let classes = classes.iter().filter(|class| !listed.contains(class)).map(class);
    terms.into_iter().map(node).chain(classes).collect()
}

/// Whether a formula surely holds, and whether it may.
type Value = [Wire; 2];

/// All graphs over some nodes, as a circuit. A node is known by its place.
struct Graphs<'a> {
    store: &'a Store,
    formulas: &'a Formulas,
    nodes: &'a [Node],
    /// All that are mentioned, and one that is not.
    properties: Vec<Id>,
    circuit: Circuit,
    edges: BTreeMap<(usize, Id, usize), Wire>,
    values: Map<(Formula, usize), Value>,
    reached: Map<(&'a Path, usize), Vec<Wire>>,
}

impl<'a> Graphs<'a> {
    /// The triples of a graph, and the node of which the goal holds.
    fn solve(&mut self, goal: Formula, units: &[Unit]) -> Result<(Vec<Triple>, Id), Found> {
        let places = 0..self.nodes.len();
        for (unit, node) in units.iter().flat_map(|unit| places.clone().map(move |it| (unit, it))) {
            let [_, is_target] = self.value(unit.target, node);
            if is_target != !self.circuit.on {
                let [holds, _] = self.value(unit.constraint, node);
                self.circuit.require(&[!is_target, holds]);
            }
        }
        let shown: Vec<Wire> = places.map(|node| self.value(goal, node)[0]).collect();
        self.circuit.require(&shown);
        let mut solve = |assumed: &[Wire]| self.circuit.solve(assumed).ok_or(Found::OutOfSteps);
        if !solve(&[])? {
            return Err(Found::Nothing);
        }
        // A graph reads best if it starts at the first node, and no node points to itself.
        let loops = self.edges.iter().filter(|(edge, _)| edge.0 == edge.2).map(|(_, &wire)| !wire);
        let wishes: Vec<Wire> = [shown[0]].into_iter().chain(loops).collect();
        for wishes in [&wishes[..], &wishes[1..], &wishes[..1], &[]] {
            if solve(wishes)? {
                break;
            }
        }
        let term = |place: usize| self.nodes[place].term;
        let edges = self.edges.iter().filter(|(_, wire)| self.circuit.is_on(**wire));
        let data = edges.map(|(&(from, property, to), _)| [term(from), property, term(to)]);
        let focus =
            shown.iter().position(|&wire| self.circuit.is_on(wire)).ok_or(Found::Nothing)?;
        Ok((data.collect(), term(focus)))
    }

    fn edge(&mut self, from: usize, property: Id, to: usize) -> Wire {
        let (subject, object) = (&self.nodes[from], &self.nodes[to]);
        let is_possible = if property == self.formulas.typing.is_a {
            subject.has_properties || subject.has_types && object.is_class
        } else {
            subject.has_properties && !object.is_class
        };
        if !is_possible {
            return !self.circuit.on;
        }
        *self.edges.entry((from, property, to)).or_insert_with(|| self.circuit.input())
    }

    fn edges_from(&mut self, from: usize, property: Id) -> Vec<Wire> {
        (0..self.nodes.len()).map(|to| self.edge(from, property, to)).collect()
    }

    fn known(&self, value: Option<bool>) -> Value {
        [value == Some(true), value != Some(false)].map(|it| self.circuit.constant(it))
    }

    fn all(&mut self, values: &[Value]) -> Value {
        [0, 1].map(|rail| self.circuit.and(values.iter().map(|value| value[rail])))
    }

    fn value(&mut self, formula: Formula, node: usize) -> Value {
        if let Some(&known) = self.values.get(&(formula, node)) {
            return known;
        } else if self.circuit.steps_left() == 0 {
            return self.known(None);
        }
        let (formulas, off) = (self.formulas, !self.circuit.on);
        let value = match &formulas[formula] {
            Form::All(operands) => {
                let mut values = Vec::new();
                for &operand in operands {
                    values.push(self.value(operand, node));
                    if values.last() == Some(&[off; 2]) {
                        break;
                    }
                }
                self.all(&values)
            }
            Form::Not(operand) => {
                let [surely, possibly] = self.value(*operand, node);
                [!possibly, !surely]
            }
            Form::Class(class) => {
                let place = self.nodes.iter().rposition(|node| node.term == *class);
                [place.map_or(off, |class| self.edge(node, formulas.typing.is_a, class)); 2]
            }
            Form::Test(test) => {
                self.known(test.holds(self.store, &formulas.patterns, self.nodes[node].term))
            }
            Form::AtLeast(count, path, filler) => {
                let mut counted = [Vec::new(), Vec::new()];
                for (to, wire) in
                    self.reach(path, node).into_iter().enumerate().filter(|it| it.1 != off)
                {
                    for (counted, fits) in counted.iter_mut().zip(self.value(*filler, to)) {
                        counted.push(self.circuit.and([wire, fits]));
                    }
                }
                counted.map(|wires| self.circuit.at_least(*count, &wires))
            }
            Form::Pair(pairing, path, property) => self.pair(*pairing, path, *property, node),
            Form::UniqueLanguage(path) => {
                let mut wires_by_tag: BTreeMap<&str, Vec<Wire>> = BTreeMap::new();
                for (to, wire) in self.nodes.iter().zip(self.reach(path, node)) {
                    if let Some(tag) = values::language(self.store, to.term) {
                        wires_by_tag.entry(tag).or_default().push(wire);
                    }
                }
                let twice =
                    Vec::from_iter(wires_by_tag.values().map(|it| self.circuit.at_least(2, it)));
                [!self.circuit.or(twice); 2]
            }
            Form::Closed(allowed) => {
                let mut others = self.properties.clone();
                others.retain(|property| allowed.binary_search(property).is_err());
                let edges =
                    Vec::from_iter(others.into_iter().flat_map(|it| self.edges_from(node, it)));
                [!self.circuit.or(edges); 2]
            }
            Form::Opaque(_) => self.known(None),
            Form::Extension(_) => self.known(Some(true)),
        };
        self.values.insert((formula, node), value);
        value
    }

    fn pair(&mut self, pairing: Pairing, path: &'a Path, property: Id, node: usize) -> Value {
        let (own, others) = (self.reach(path, node), self.edges_from(node, property));
        let off = !self.circuit.on;
        let mut parts = Vec::new();
        for (one, &wire) in own.iter().enumerate() {
            match pairing {
                Pairing::Equals => parts.extend(
                    [[wire, !others[one]], [!wire, others[one]]]
                        .map(|it| [!self.circuit.and(it); 2]),
                ),
                Pairing::Disjoint => parts.push([!self.circuit.and([wire, others[one]]); 2]),
                Pairing::LessThan | Pairing::LessThanOrEquals if wire != off => {
                    for (other, &second) in others.iter().enumerate().filter(|it| *it.1 != off) {
                        let terms = [one, other].map(|place| self.nodes[place].term);
                        let is_less =
                            values::is_less(self.store, terms, pairing != Pairing::LessThan);
                        // A validator may stop at values that it cannot compare.
                        if is_less.is_none() {
                            self.circuit.require(&[!wire, !second]);
                        }
                        parts.push(
                            self.known(is_less).map(|it| self.circuit.or([!wire, !second, it])),
                        );
                    }
                }
                Pairing::LessThan | Pairing::LessThanOrEquals => {}
            }
        }
        self.all(&parts)
    }

    /// For each node, whether a path leads there.
    fn reach(&mut self, path: &'a Path, from: usize) -> Vec<Wire> {
        if let Some(known) = self.reached.get(&(path, from)) {
            return known.clone();
        }
        let places = 0..self.nodes.len();
        let here: Vec<Wire> = places.clone().map(|to| self.circuit.constant(to == from)).collect();
        let wires = match path {
            Path::Forward(property) => self.edges_from(from, *property),
            Path::Backward(property) => places.map(|to| self.edge(to, *property, from)).collect(),
            Path::Sequence(steps) => {
                steps.iter().fold(here, |wires, step| self.onward(step, &wires))
            }
            Path::Alternative(ways) => {
                let ways = Vec::from_iter(ways.iter().map(|way| self.reach(way, from)));
                self.union(&ways)
            }
            Path::ZeroOrOne(path) => {
                let once = self.reach(path, from);
                self.union(&[here, once])
            }
            Path::ZeroOrMore(path) => self.repeat(path, here),
            Path::OneOrMore(path) => {
                let once = self.reach(path, from);
                self.repeat(path, once)
            }
        };
        self.reached.insert((path, from), wires.clone());
        wires
    }

    fn union(&mut self, sets: &[Vec<Wire>]) -> Vec<Wire> {
        (0..self.nodes.len()).map(|to| self.circuit.or(sets.iter().map(|set| set[to]))).collect()
    }

    /// Where a path leads from a set of nodes.
    fn onward(&mut self, path: &'a Path, from: &[Wire]) -> Vec<Wire> {
        let off = !self.circuit.on;
        let mut sets = Vec::new();
        for (node, &wire) in from.iter().enumerate().filter(|it| *it.1 != off) {
            let reached = self.reach(path, node);
            sets.push(reached.into_iter().map(|to| self.circuit.and([wire, to])).collect());
        }
        self.union(&sets)
    }

    /// A longer walk than this is missed here, and noticed when the graph is validated.
    fn repeat(&mut self, path: &'a Path, mut wires: Vec<Wire>) -> Vec<Wire> {
        for _ in 0..self.nodes.iter().filter(|node| node.has_properties).count().min(8) {
            let further = self.onward(path, &wires);
            wires = self.union(&[wires, further]);
        }
        wires
    }
}
