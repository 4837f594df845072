//! Concepts that say "simulates this node of `with`", for use as goals in `without`.
//!
//! Such a concept is the node's Σ-names and Σ-edges written out. Where the edges run in a circle it
//! gets a fresh name. The name's rule covers the nodes of a query's own tree, which is finite; the
//! anonymous nodes, where a circle can be matched for ever, are told outright which of them qualify.

use super::engine::Engine;
use crate::model::{Map, Set};
use crate::reasoner::el::{Concept, Concepts, Inclusion, Node, Role, Saturation, Shape, Versions};

#[derive(Default)]
pub struct Simulants {
    /// `None` for a node that is being written out and has no name so far.
    concept_by_node: Map<Node, Option<Concept>>,
    /// The nodes on circles, each with its name and what the name stands for.
    named: Vec<(Node, Concept, Concept)>,
}

impl Simulants {
    pub fn of(&mut self, engine: &mut Engine, node: Node) -> Concept {
        if let Some(known) = self.concept_by_node.get_mut(&node) {
            return *known.get_or_insert_with(|| engine.pair.concepts.fresh());
        }
        self.concept_by_node.insert(node, None);
        let written = own_concept(engine, node).unwrap_or_else(|| {
            let names = engine.pair.with.atoms(node).iter().copied();
            let mut parts: Vec<Concept> =
                names.filter(|&n| engine.pair.sigma.has_class(n)).collect();
            for (role, target) in engine.forward.obligations(engine.pair, node, |_, _| false) {
                let filler = self.of(engine, target);
                parts.push(engine.pair.concepts.some(role, filler));
            }
            engine.pair.concepts.and_all(parts)
        });
        let known = self.concept_by_node.entry(node).or_default();
        self.named.extend(known.map(|name| (node, name, written)));
        *known.get_or_insert(written)
    }

    /// The rules for the fresh names.
    pub fn inclusions(&self, engine: &mut Engine) -> Vec<Inclusion> {
        if self.named.is_empty() {
            return Vec::new();
        }
        let Engine { pair, focus, forward, .. } = engine;
        let others = anonymous_nodes(&mut pair.without, &pair.concepts);
        let mut inclusions = Vec::new();
        for &(node, name, written) in &self.named {
            inclusions.push(Inclusion::derived(written, name, Versions::BOTH));
            let root = pair.concepts.and_all(pair.with.root(node));
            inclusions.push(Inclusion::derived(root, name, pair.version));
            for &(_, other) in &others {
                if forward.simulates(pair, focus, (node, other)) {
                    let root = pair.concepts.and_all(pair.without.root(other));
                    inclusions.push(Inclusion::derived(root, name, pair.version.other()));
                }
            }
        }
        inclusions
    }
}

/// A concept that says it all without unfolding: `owl:Nothing`, or the one the node stands for.
fn own_concept(engine: &mut Engine, node: Node) -> Option<Concept> {
    let Engine { pair, focus, forward, .. } = engine;
    if pair.with.has(node, Concept::BOTTOM) {
        return Some(Concept::BOTTOM);
    }
    let [concept, range] = pair.with.root(node);
    [concept, pair.concepts.and(concept, range)].into_iter().find(|&own| {
        pair.is_expressible(own) && {
            let same = pair.without.node(&pair.concepts, own);
            forward.simulates(pair, focus, (node, same))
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
