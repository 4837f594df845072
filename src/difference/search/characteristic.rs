//! Characteristic concepts: each says "simulates this node of `with`", as a goal in `without`.
//!
//! Such a concept is the node's Σ-names and Σ-edges written out. Where the edges run in a circle it
//! gets a fresh name. The name's rule covers the nodes of a query's own tree, which is finite; the
//! anonymous nodes, where a circle can be matched for ever, are told outright which of them qualify.

use super::{Forward, Pair, Sigma};
use crate::model::{Map, Set};
use crate::reasoner::el::{Concept, Concepts, Inclusion, Node, Role, Saturation, Shape, Versions};

pub struct Characteristic<'a> {
    sigma: &'a Sigma,
    /// `None` for a node that is being written out and has no name so far.
    concept_by_node: Map<Node, Option<Concept>>,
    /// The nodes on circles, each with its name and what the name stands for.
    named: Vec<(Node, Concept, Concept)>,
}

/// A node that is being written out.
struct Unfinished {
    node: Node,
    parts: Vec<Concept>,
    /// The edges that are yet to become parts, the next one last.
    edges: Vec<(Role, Node)>,
}

impl<'a> Characteristic<'a> {
    pub fn new(sigma: &'a Sigma) -> Self {
        Characteristic { sigma, concept_by_node: Map::default(), named: Vec::new() }
    }

    pub fn of(&mut self, pair: &mut Pair, forward: &mut Forward, node: Node) -> Concept {
        let mut path = Vec::new();
        let mut finished = self.start(pair, forward, node, &mut path);
        while let Some(Unfinished { node, parts, edges }) = path.last_mut() {
            if let Some(filler) = finished {
                parts.extend(edges.pop().map(|(role, _)| pair.concepts.some(role, filler)));
            }
            finished = if let Some(&(_, target)) = edges.last() {
                self.start(pair, forward, target, &mut path)
            } else {
                let concept = self.finish(*node, pair.concepts.and_all(parts.drain(..)));
                path.pop();
                Some(concept)
            };
        }
        finished.expect("the first node is finished last")
    }

    /// The node's concept, unless it has to be written out. Then it goes on the path.
    fn start(
        &mut self,
        pair: &mut Pair,
        forward: &mut Forward,
        node: Node,
        path: &mut Vec<Unfinished>,
    ) -> Option<Concept> {
        if let Some(known) = self.concept_by_node.get_mut(&node) {
            return Some(*known.get_or_insert_with(|| pair.concepts.fresh()));
        }
        self.concept_by_node.insert(node, None);
        if let Some(own) = own_concept(pair, self.sigma, forward, node) {
            return Some(self.finish(node, own));
        }
        let names = pair.with.atoms(node).iter().copied();
        let parts = names.filter(|&name| self.sigma.has_class(name)).collect();
        let mut edges = forward.obligations(pair, node, |_, _| false);
        edges.reverse();
        path.push(Unfinished { node, parts, edges });
        None
    }

    fn finish(&mut self, node: Node, written: Concept) -> Concept {
        let known = self.concept_by_node.entry(node).or_default();
        self.named.extend(known.map(|name| (node, name, written)));
        *known.get_or_insert(written)
    }

    /// The rules for the fresh names.
    pub fn inclusions(&self, pair: &mut Pair, forward: &mut Forward) -> Vec<Inclusion> {
        if self.named.is_empty() {
            return Vec::new();
        }
        let others = anonymous_nodes(&mut pair.without, &pair.concepts);
        let mut inclusions = Vec::new();
        for &(node, name, written) in &self.named {
            inclusions.push(Inclusion::derived(written, name, Versions::BOTH));
            let root = pair.concepts.and_all(pair.with.root(node));
            inclusions.push(Inclusion::derived(root, name, pair.version()));
            for &(_, other) in &others {
                if forward.simulates(pair, (node, other)) {
                    let root = pair.concepts.and_all(pair.without.root(other));
                    inclusions.push(Inclusion::derived(root, name, pair.version().other()));
                }
            }
        }
        inclusions
    }
}

/// A concept that says it all without unfolding: `owl:Nothing`, or the one the node stands for.
fn own_concept(
    pair: &mut Pair,
    sigma: &Sigma,
    forward: &mut Forward,
    node: Node,
) -> Option<Concept> {
    if pair.with.has(node, Concept::BOTTOM) {
        return Some(Concept::BOTTOM);
    }
    let [concept, range] = pair.with.root(node);
    [concept, pair.concepts.and(concept, range)].into_iter().find(|&own| {
        sigma.expresses(&pair.concepts, own) && {
            let same = pair.without.node(&pair.concepts, own);
            forward.simulates(pair, (node, same))
        }
    })
}

/// Every node that a link of the version's rules leads to, at any depth, with the link's role.
pub fn anonymous_nodes(saturation: &mut Saturation, concepts: &Concepts) -> Vec<(Role, Node)> {
    let (rules, version) = (saturation.rules(), saturation.version());
    let told = rules.inclusions().filter(|i| i.link && i.versions.has(version)).map(|i| i.sup);
    let ranges =
        concepts.roles().flat_map(|role| concepts.conjuncts(rules.roles(version).range(role)));
    let is_link = |&part: &Concept| matches!(concepts.shape(part), Shape::Some(..));
    let mut todo: Vec<Concept> = told.chain(ranges.filter(is_link)).collect();
    let (mut seen, mut nodes) = (Set::default(), Vec::new());
    while let Some(link) = todo.pop() {
        if seen.insert(link) {
            saturation.effects(concepts, link);
            let (role, target) = saturation.edge(link);
            nodes.push((role, target));
            todo.extend(saturation.links(target));
        }
    }
    nodes
}
