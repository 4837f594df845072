//! Walking the canonical model: a node's successors with chains applied, and what holds at a node.

use std::sync::Arc;

use super::proof::Route;
use super::roles::Paths;
use super::{Concept, Concepts, Node, Role, Saturation, Shape};
use crate::model::{Map, Set};

/// Nodes, each with a way to get there.
pub type Reached = Arc<[(Node, Route)]>;

#[derive(Clone, Default)]
pub struct Walks {
    successors: Map<(Node, Role), Reached>,
    holds: Map<(Node, Concept), bool>,
}

impl Saturation {
    /// Whether the version entails `sub ⊑ sup`.
    pub fn entails(&mut self, concepts: &Concepts, sub: Concept, sup: Concept) -> bool {
        let node = self.node(concepts, sub);
        self.has(node, Concept::BOTTOM) || self.holds(concepts, node, sup)
    }

    /// Whether a node is an instance of a concept.
    pub fn holds(&mut self, concepts: &Concepts, node: Node, concept: Concept) -> bool {
        if self.has(node, concept) {
            return true;
        }
        match concepts.shape(concept) {
            Shape::And(..) => {
                concepts.conjuncts(concept).iter().all(|&part| self.holds(concepts, node, part))
            }
            Shape::Some(role, filler) => {
                if let Some(&known) = self.walks.holds.get(&(node, concept)) {
                    return known;
                }
                let successors = self.successors(node, role);
                let holds = successors.iter().any(|&(next, _)| self.holds(concepts, next, filler));
                // Only nesting can make the same question come up exponentially often.
                if concepts.size(concept) > 4 {
                    self.walks.holds.insert((node, concept), holds);
                }
                holds
            }
            _ => false,
        }
    }

    pub fn successors(&mut self, node: Node, role: Role) -> Reached {
        let rules = Arc::clone(&self.rules);
        let roles = rules.roles(self.version);
        let Some(paths) = roles.paths(role) else {
            return self.edges(node, role).into();
        };
        if !self.links(node).iter().any(|&link| roles.starts.holds(self.edge(link).0, role)) {
            return Reached::default();
        }
        if let Some(known) = self.walks.successors.get(&(node, role)) {
            return Arc::clone(known);
        }
        let reached: Reached = self.along_paths(node, role, paths).into();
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
        let mut edges = Vec::new();
        for place in 0..self.links(node).len() {
            let link = self.links(node)[place];
            let (own, target) = self.edge(link);
            if self.rules.roles(self.version).below.holds(own, role) {
                edges.push((target, self.route(node, link)));
            }
        }
        edges
    }

    /// Runs the two-state automaton that [`Paths`] describes.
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
