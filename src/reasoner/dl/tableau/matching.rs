//! DL-safe rules, which are applied to the named individuals when no other rule applies.
//!
//! Where the body of a rule may hold or not, as `differentFrom` may of two nodes that nothing tells
//! apart, a match gives a choice: the head holds, or the body is made to fail.

use std::rc::Rc;

use super::Search;
use super::choices::Case;
use super::graph::{NodeId, RootName};
use super::reasons::Why;
use crate::model::Map;
use crate::reasoner::dl::datatypes::{Value, ValueSet};
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning, Restriction};
use crate::reasoner::dl::swrl::{Clause, Operand, Part};

/// The matches that are gathered before they are applied.
const MOST_MATCHES: usize = 100_000;

/// One of the cases must hold, for these reasons.
type Demand = (Vec<Case>, Why);
type Neighbours = Rc<Vec<(NodeId, Why)>>;

/// One round of matching, during which the graph stays as it is.
#[derive(Default)]
struct Round {
    named: Vec<NodeId>,
    /// Where a role leads from a node.
    neighbours: Map<(NodeId, Role), Neighbours>,
    /// For the roles that are not simple, which edges alone do not show. Each has both directions.
    paths_by_role: Map<Role, [Map<NodeId, Neighbours>; 2]>,
    values_by_node: Map<NodeId, (Option<Value>, Why)>,
    demands: Vec<Demand>,
}

/// A match in the making.
struct Match<'a> {
    clause: &'a Clause,
    nodes: Vec<Option<NodeId>>,
    whys: Vec<Why>,
    /// The ways in which the body could still fail.
    escapes: Vec<Case>,
}

/// What a test says of the nodes that its variables have.
enum Finding {
    Fails,
    Holds(Vec<Why>),
    /// It holds unless this is so.
    Unless(Case),
}

impl Search<'_> {
    /// Applies each rule wherever its head is missing. False if there is no such place.
    pub fn apply_clauses(&mut self) -> bool {
        if self.rules.clauses.is_empty() || !self.has_changed_for_clauses() {
            return false;
        }
        let mut round = Round { named: self.named_nodes(), ..Round::default() };
        for clause in self.rules.clauses.clone() {
            let nodes = vec![None; clause.rule.is_data.len()];
            self.extend(
                &mut round,
                &mut Match { clause: &clause, nodes, whys: Vec::new(), escapes: Vec::new() },
                0,
            );
        }
        // Nothing is guessed while something follows without a guess.
        if round.demands.iter().any(|(cases, _)| cases.len() < 2) {
            round.demands.retain(|(cases, _)| cases.len() < 2);
        }
        let has_work = !round.demands.is_empty() || !self.has_room();
        for (cases, why) in round.demands {
            let is_current =
                cases.iter().flat_map(Case::nodes).all(|node| self.graph[node].is_alive());
            if self.clash.is_none()
                && self.has_room()
                && is_current
                && !cases.iter().any(|it| self.is_met(it))
            {
                self.choose(cases, why);
                self.propagate();
                self.check_data();
                self.propagate();
            }
        }
        has_work
    }

    /// The graph was complete when this test began, and most tests leave the individuals alone.
    fn has_changed_for_clauses(&mut self) -> bool {
        let (graph, rules) = (&self.tableau.graph, &*self.rules);
        let is_named = |node: NodeId| graph[node].has(Atom::NAMED);
        let bears = |(node, atom): (NodeId, Option<Atom>)| match graph[node].is_data {
            true => graph[node].parent.is_none_or(is_named),
            false => is_named(node) && atom.is_none_or(|atom| rules.matched.contains(&atom)),
        };
        self.steps += graph.mark() as u64 / 16;
        graph.changes().any(bears)
    }

    fn is_met(&mut self, case: &Case) -> bool {
        match *case {
            Case::Has(node, atom) => self.graph[node].has(atom),
            Case::Same(one, other) => one == other,
            Case::Apart(one, other) => one != other && self.graph.apart(one, other).is_some(),
            Case::Link(from, role, to) => {
                let inverse = self.rules.roles.inverse(role);
                let ends = [(from, role, to), (to, inverse, from)].into_iter();
                let (near, role, far) = ends
                    .min_by_key(|end| self.graph[end.0].edges.len())
                    .unwrap_or((from, role, to));
                self.steps += (self.graph[near].edges.len() / 8) as u64;
                let mut edges = self.tableau.graph[near].edges.iter();
                edges.any(|edge| edge.to == far && self.rules.belongs_to(edge.role, role))
            }
            _ => false,
        }
    }

    /// Goes on with a match whose body holds up to some part.
    fn extend(&mut self, round: &mut Round, found: &mut Match, at: usize) {
        self.steps += 1;
        if !self.has_room() || round.demands.len() >= MOST_MATCHES {
            return;
        }
        let Some(part) = found.clause.rule.body.get(at) else { return self.conclude(round, found) };
        let (whys, escapes) = (found.whys.len(), found.escapes.len());
        // A variable that is not bound yet, and the nodes that it could have. The part is then tried again.
        let (variable, options): (usize, Neighbours) = match *part {
            Part::Class(variable, _) | Part::Link(variable, ..)
                if part.variables().iter().all(|&it| found.nodes[it].is_none()) =>
            {
                let why = |&node: &NodeId| Some((node, self.graph[node].why(Atom::NAMED)?));
                (variable, Rc::new(round.named.iter().filter_map(why).collect()))
            }
            Part::Link(from, role, to) => match (found.nodes[from], found.nodes[to]) {
                (Some(node), None) => (to, self.neighbours(round, node, role, false)),
                (None, Some(node)) => (from, self.neighbours(round, node, role, true)),
                _ => return self.test_and_extend(round, found, at),
            },
            _ => return self.test_and_extend(round, found, at),
        };
        let is_done = matches!(part, Part::Link(..))
            && part.variables().iter().any(|&it| found.nodes[it].is_some());
        for &(node, why) in options.iter() {
            found.nodes[variable] = Some(node);
            found.whys.push(why);
            self.extend(round, found, at + usize::from(is_done));
            found.whys.truncate(whys);
            found.escapes.truncate(escapes);
        }
        found.nodes[variable] = None;
    }

    fn test_and_extend(&mut self, round: &mut Round, found: &mut Match, at: usize) {
        let (whys, escapes) = (found.whys.len(), found.escapes.len());
        match self.finding(round, &found.clause.rule.body[at], &found.nodes) {
            Finding::Fails => return,
            Finding::Holds(more) => found.whys.extend(more),
            Finding::Unless(case) => found.escapes.push(case),
        }
        self.extend(round, found, at + 1);
        found.whys.truncate(whys);
        found.escapes.truncate(escapes);
    }

    /// For a part of a body whose variables are bound.
    fn finding(
        &mut self,
        round: &mut Round,
        part: &Part<Atom>,
        nodes: &[Option<NodeId>],
    ) -> Finding {
        let node = |variable: usize| nodes[variable].expect("the parts of a body are in order");
        let holds = |why: Option<Why>| why.map_or(Finding::Fails, |why| Finding::Holds(vec![why]));
        match *part {
            Part::Class(variable, member) => holds(self.graph[node(variable)].why(member)),
            Part::Link(from, role, to) => {
                let all = self.neighbours(round, node(from), role, false);
                holds(all.binary_search_by_key(&node(to), |it| it.0).ok().map(|at| all[at].1))
            }
            // Two names have one node for the reasons that come with the parts that bind them.
            Part::Same(one, other) => holds((node(one) == node(other)).then_some(Why::GIVEN)),
            Part::Different(one, other) if node(one) == node(other) => Finding::Fails,
            Part::Different(one, other) => match self.graph.apart(node(one), node(other)) {
                Some(whys) => Finding::Holds(whys.into()),
                None => Finding::Unless(Case::Same(node(one), node(other))),
            },
            Part::Range(variable, outside, _) if self.graph[node(variable)].has(outside) => {
                Finding::Fails
            }
            Part::Range(variable, outside, ref range) => {
                let (value, why) = self.known_value(round, node(variable));
                match range.as_ref().zip(value) {
                    Some((range, value)) => holds(range.contains(&value).then_some(why)),
                    None => Finding::Unless(Case::Has(node(variable), outside)),
                }
            }
            Part::Identical(one, other) if node(one) == node(other) => Finding::Holds(Vec::new()),
            Part::Identical(one, other) => {
                let ends = [node(one), node(other)];
                match ends.map(|end| self.known_value(round, end)) {
                    [(Some(one), why), (Some(other), too)] if one == other => {
                        Finding::Holds(vec![why, too])
                    }
                    [(Some(_), _), (Some(_), _)] => Finding::Fails,
                    _ if self.graph.apart(ends[0], ends[1]).is_some() => Finding::Fails,
                    _ => Finding::Unless(Case::Apart(ends[0], ends[1])),
                }
            }
            Part::Compare(..) | Part::Unknown => match self.compare(round, part, nodes) {
                Some((true, whys)) => Finding::Holds(whys),
                Some((false, _)) => Finding::Fails,
                None => Finding::Unless(Case::Unchecked),
            },
        }
    }

    /// Whether a comparison holds, and why, if that is known.
    fn compare(
        &mut self,
        round: &mut Round,
        part: &Part<Atom>,
        nodes: &[Option<NodeId>],
    ) -> Option<(bool, Vec<Why>)> {
        let Part::Compare(one, orders, other) = part else { return None };
        let mut whys = Vec::new();
        let mut value = |operand: &Operand| match operand {
            Operand::Value(value) => Some(value.clone()),
            Operand::Variable(variable) => {
                let (value, why) = self.known_value(round, nodes[*variable]?);
                whys.push(why);
                value
            }
        };
        let holds = value(one)?.stands_to(orders, &value(other)?)?;
        Some((holds, whys))
    }

    /// Notes what the head asks of a whole match, unless that is so already.
    fn conclude(&mut self, round: &mut Round, found: &Match) {
        let Clause { rule, origin } = found.clause;
        let node = |variable: usize| found.nodes[variable].expect("the body binds each variable");
        for part in rule.head.iter().map(Some).chain(rule.head.is_empty().then_some(None)) {
            let mut whys = Vec::new();
            let head = match part {
                None => None,
                Some(&(Part::Class(variable, atom) | Part::Range(variable, atom, _))) => {
                    Some(Case::Has(node(variable), atom))
                }
                // Only a root may be the neighbour of any node, so another value is copied.
                Some(&Part::Link(from, role, to)) if !self.graph[node(to)].is_root() => {
                    let (value, why) = self.known_value(round, node(to));
                    whys.push(why);
                    Some(value.map_or(Case::Unchecked, |it| {
                        Case::Has(node(from), self.has_value(role, it))
                    }))
                }
                Some(&Part::Link(from, role, to)) => Some(Case::Link(node(from), role, node(to))),
                Some(&(Part::Same(one, other) | Part::Identical(one, other))) => {
                    Some(Case::Same(node(one), node(other)))
                }
                Some(&Part::Different(one, other)) => Some(Case::Apart(node(one), node(other))),
                Some(part) => match self.compare(round, part, &found.nodes) {
                    Some((true, _)) => continue,
                    Some((false, reasons)) => {
                        whys = reasons;
                        None
                    }
                    None => Some(Case::Unchecked),
                },
            };
            let is_unchecked = |case: &Case| matches!(case, Case::Unchecked);
            let mut cases = Vec::from_iter(head.into_iter().chain(found.escapes.iter().cloned()));
            cases.sort_by_key(is_unchecked);
            if cases.last().is_some_and(is_unchecked) && self.graph.unchecked > 0
                || cases.iter().any(|it| self.is_met(it))
            {
                continue;
            }
            let why = self.reasons.join_all(found.whys.iter().copied().chain(whys));
            round.demands.push((cases, self.reasons.by(why, *origin)));
        }
    }

    /// The atom that gives a node a value for a data property.
    fn has_value(&mut self, role: Role, value: Value) -> Atom {
        if let Some(&known) = self.rules.atom_by_value.get(&(role, value.clone())) {
            return known;
        }
        self.rules.value_sets.push(ValueSet::single(&value));
        let filler = self.rules.atom(Meaning::Values(self.rules.value_sets.len() as u32 - 1));
        let atom = self.rules.atom(Meaning::AtLeast(Restriction { count: 1, role, filler }));
        self.rules.atom_by_value.insert((role, value), atom);
        atom
    }

    /// The value of a data node, if it can have just one.
    fn known_value(&mut self, round: &mut Round, node: NodeId) -> (Option<Value>, Why) {
        let known = round.values_by_node.entry(node).or_insert_with(|| {
            let (set, why) = self.values(node);
            let value = set.members(1).and_then(|mut members| members.pop());
            (value, why)
        });
        known.clone()
    }

    /// The named individuals or data values that a role leads to from a node, or leads from, sorted.
    fn neighbours(
        &mut self,
        round: &mut Round,
        node: NodeId,
        role: Role,
        is_backward: bool,
    ) -> Neighbours {
        if !self.rules.roles.is_simple(role) {
            let paths =
                round.paths_by_role.entry(role).or_insert_with(|| self.paths(&round.named, role));
            return paths[usize::from(is_backward)].get(&node).cloned().unwrap_or_default();
        }
        let role = if is_backward { self.rules.roles.inverse(role) } else { role };
        let known = round.neighbours.entry((node, role)).or_insert_with(|| {
            let filler =
                if self.rules.roles.leads_to_data(role) { Atom::TRUE } else { Atom::NAMED };
            let found = self.counted(node, Restriction { count: 1, role, filler }).into_iter();
            Rc::new(found.map(|(to, whys)| (to, self.reasons.join_all(whys))).collect())
        });
        Rc::clone(known)
    }

    /// A path may pass through nodes without names. Each individual marks the nodes that have one to it.
    fn paths(&mut self, named: &[NodeId], role: Role) -> [Map<NodeId, Neighbours>; 2] {
        let mut found: [Map<NodeId, Vec<(NodeId, Why)>>; 2] = Default::default();
        for &from in named {
            self.steps += (self.graph[from].atoms.len() / 8) as u64;
            for at in 0..self.graph[from].atoms.len() {
                let mark = self.graph[from].atoms[at];
                if let Meaning::PathTo(own, individual) = self.rules[mark].meaning
                    && own == role
                    && let Some(root) = self.graph.named(RootName::Atom(individual))
                    && let Some(why) = self.graph[from].why(mark)
                {
                    let (to, is_it) = self.follow_merges(root);
                    let why = self.reasons.join(why, is_it);
                    found[0].entry(from).or_default().push((to, why));
                    found[1].entry(to).or_default().push((from, why));
                }
            }
        }
        let sorted = |(node, mut others): (NodeId, Vec<(NodeId, Why)>)| {
            others.sort_by_key(|other| other.0);
            others.dedup_by_key(|other| other.0);
            (node, Rc::new(others))
        };
        found.map(|lists| lists.into_iter().map(sorted).collect())
    }
}
