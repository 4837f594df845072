//! Walking the canonical model: a node's successors with chains applied, and what holds at a node.

use std::sync::Arc;

use smallvec::SmallVec;

use super::proof::Route;
use super::roles::Paths;
use super::{Concept, Concepts, Conjuncts, Node, Role, Saturation, Shape};
use crate::model::{Map, Set};

/// Nodes, each with a way to get there.
pub type Reached = Arc<[(Node, Route)]>;

#[derive(Clone, Default)]
pub struct Walks {
    successors: Map<(Node, Role), Reached>,
    holds: Map<(Node, Concept), bool>,
}

/// Whether a concept holds at a node, while its parts are being tried.
struct Check {
    node: Node,
    concept: Concept,
    ways: Ways,
    tried: usize,
}

enum Ways {
    /// Each conjunct must hold at the node.
    All(Conjuncts),
    /// The filler must hold at one of the successors.
    Any(Reached, Concept),
}

impl Check {
    fn next(&mut self) -> Option<(Node, Concept)> {
        self.tried += 1;
        match &self.ways {
            Ways::All(parts) => Some((self.node, *parts.get(self.tried - 1)?)),
            Ways::Any(successors, filler) => Some((successors.get(self.tried - 1)?.0, *filler)),
        }
    }
}

impl Saturation {
    /// Whether the version entails `sub ⊑ sup`.
    pub fn entails(&mut self, concepts: &Concepts, sub: Concept, sup: Concept) -> bool {
        let node = self.node(concepts, sub);
        self.has(node, Concept::BOTTOM) || self.holds(concepts, node, sup)
    }

    /// Whether a node is an instance of a concept.
    pub fn holds(&mut self, concepts: &Concepts, node: Node, concept: Concept) -> bool {
        let mut path: SmallVec<[Check; 4]> = SmallVec::new();
        let mut last = self.check(concepts, node, concept, &mut path);
        while let Some(check) = path.last_mut() {
            // One successor that fits decides a restriction, and one part that fails a conjunction.
            let decisive = matches!(check.ways, Ways::Any(..));
            if last != Some(decisive) {
                if let Some((node, concept)) = check.next() {
                    last = self.check(concepts, node, concept, &mut path);
                    continue;
                }
                last = Some(!decisive);
            }
            // Only nesting can make the same question come up exponentially often.
            if decisive && concepts.size(check.concept) > 4 {
                self.walks.holds.insert((check.node, check.concept), last == Some(true));
            }
            path.pop();
        }
        last == Some(true)
    }

    /// Whether the concept holds at the node, unless that hangs on its parts. Then it goes on the path.
    fn check(
        &mut self,
        concepts: &Concepts,
        node: Node,
        concept: Concept,
        path: &mut SmallVec<[Check; 4]>,
    ) -> Option<bool> {
        if self.has(node, concept) {
            return Some(true);
        }
        let ways = match concepts.shape(concept) {
            Shape::And(..) => Ways::All(concepts.conjuncts(concept)),
            Shape::Some(role, filler) => match self.walks.holds.get(&(node, concept)) {
                Some(&known) => return Some(known),
                None => Ways::Any(self.successors(node, role), filler),
            },
            _ => return Some(false),
        };
        path.push(Check { node, concept, ways, tried: 0 });
        None
    }

    pub fn successors(&mut self, node: Node, role: Role) -> Reached {
        let roles = self.rules.roles(self.version);
        if roles.paths(role).is_none() {
            return self.edges(node, role).into();
        }
        if !self.links(node).iter().any(|&link| roles.starts.holds(self.edge(link).0, role)) {
            return Reached::default();
        }
        if let Some(known) = self.walks.successors.get(&(node, role)) {
            return Arc::clone(known);
        }
        let rules = Arc::clone(&self.rules);
        let reached: Reached = match rules.roles(self.version).paths(role) {
            Some(paths) if !self.is_full() => self.along_paths(node, role, paths).into(),
            _ => Reached::default(),
        };
        self.hold(reached.len() * if self.trace.is_some() { 8 } else { 2 });
        self.walks.successors.insert((node, role), Arc::clone(&reached));
        reached
    }

    /// Where a sequence of roles leads from a node.
    pub fn follow(&mut self, from: (Node, Route), roles: &[Role]) -> Vec<(Node, Route)> {
        let mut reached = vec![from];
        for &role in roles {
            let mut seen = Set::default();
            for (node, route) in std::mem::take(&mut reached) {
                for &(next, rest) in self.successors(node, role).iter() {
                    if seen.insert(next) {
                        reached.push((next, self.join(route, rest)));
                    }
                }
            }
        }
        reached
    }

    fn edges(&mut self, node: Node, role: Role) -> Vec<(Node, Route)> {
        let mut edges = Vec::with_capacity(self.links(node).len());
        for place in 0..self.links(node).len() {
            let link = self.links(node)[place];
            let (own, target) = self.edge(link);
            if self.rules.roles(self.version).below.holds(own, role) {
                edges.push((target, self.route(node, link)));
            }
        }
        edges
    }

    /// Runs the two-state automaton that [`Paths`] describes. It recurs only into lower roles that
    /// have chains, of which the limit on pairs of properties allows 2,000 in a line.
    fn along_paths(&mut self, node: Node, role: Role, paths: &Paths) -> Vec<(Node, Route)> {
        let (mut started, mut ended) = (Set::default(), Set::default());
        let (mut starts, mut ends) = (vec![(node, Route::EMPTY)], Vec::new());
        let mut reached = Vec::new();
        loop {
            if let Some(end) = ends.pop() {
                let (node, _) = end;
                if ended.insert(node) {
                    reached.push(end);
                    paths.right.iter().for_each(|rest| ends.extend(self.follow(end, rest)));
                    starts.extend(paths.transitive.then_some(end));
                }
            } else if let Some(start) = starts.pop() {
                let (node, route) = start;
                if started.insert(node) {
                    paths.left.iter().for_each(|first| starts.extend(self.follow(start, first)));
                    paths.plain.iter().for_each(|chain| ends.extend(self.follow(start, chain)));
                    paths.lower.iter().for_each(|&sub| ends.extend(self.follow(start, &[sub])));
                    for (next, edge) in self.edges(node, role) {
                        ends.push((next, self.join(route, edge)));
                    }
                }
            } else {
                return reached;
            }
        }
    }
}
