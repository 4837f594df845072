//! From a failed simulation to a concept that shows the failure.
//!
//! A pair of nodes fails on a name, which is then the concept, or on an edge `r` that no successor
//! of the second node matches. The concept is then `r some` all that tells the edge's target from
//! each of those successors. Their pairs failed earlier, so this comes to an end.

use super::forward::{Nodes, Obligation, missing_names};
use super::{Pair, Sigma};
use crate::model::Map;
use crate::reasoner::el::{Concept, Reached};

/// A larger filler is no easier to recognise for a name that it does not need.
const LARGEST_NAMED: u32 = 16;

/// For failed pairs, a Σ-concept that holds at the first node and not at the second.
#[derive(Default)]
pub struct Distinctions(Map<Nodes, Concept>);

/// A pair whose concept is being put together.
struct Unfinished {
    nodes: Nodes,
    edge: Obligation,
    successors: Reached,
    tried: usize,
    /// What tells the target from the successors so far, without a name for the target and with one.
    parts: Concept,
    named: Concept,
    /// Some successor has no part of its own, so the name may be what rules it out.
    needs_name: bool,
}

impl Distinctions {
    /// `unmatched` gives the edge on which a pair failed, if it has all its names.
    pub fn between(
        &mut self,
        pair: &mut Pair,
        sigma: &Sigma,
        nodes: Nodes,
        unmatched: impl Fn(Nodes) -> Obligation,
    ) -> Concept {
        let mut path = Vec::from_iter(self.start(pair, sigma, nodes, &unmatched));
        while let Some(open) = path.last_mut() {
            let (role, target) = open.edge;
            let Some(&(successor, _)) = open.successors.get(open.tried) else {
                let is_named = open.needs_name || pair.concepts.size(open.parts) <= LARGEST_NAMED;
                let filler = if is_named { open.named } else { open.parts };
                self.0.insert(open.nodes, pair.concepts.some(role, filler));
                path.pop();
                continue;
            };
            if !pair.without.holds(&pair.concepts, successor, open.named) {
                open.needs_name = true;
            } else if let Some(&part) = self.0.get(&(target, successor)) {
                open.parts = pair.concepts.and(open.parts, part);
                open.named = pair.concepts.and(open.named, part);
            } else {
                path.extend(self.start(pair, sigma, (target, successor), &unmatched));
                continue;
            }
            open.tried += 1;
        }
        self.0[&nodes]
    }

    /// `None` if the pair has its concept at once.
    fn start(
        &mut self,
        pair: &mut Pair,
        sigma: &Sigma,
        nodes: Nodes,
        unmatched: impl Fn(Nodes) -> Obligation,
    ) -> Option<Unfinished> {
        if self.0.contains_key(&nodes) {
            return None;
        }
        let missing: Vec<Concept> = missing_names(pair, sigma, nodes).collect();
        if let Some(name) = most_specific(pair, &missing) {
            self.0.insert(nodes, name);
            return None;
        }
        let edge @ (role, target) = unmatched(nodes);
        let names = pair.with.atoms(target).iter().copied();
        let names: Vec<Concept> = names.filter(|&atom| sigma.has_class(atom)).collect();
        Some(Unfinished {
            nodes,
            edge,
            named: most_specific(pair, &names).unwrap_or(Concept::TOP),
            successors: pair.without.successors(nodes.1, role),
            tried: 0,
            parts: Concept::TOP,
            needs_name: false,
        })
    }
}

/// One of the names that has none of the others strictly below it.
fn most_specific(pair: &mut Pair, names: &[Concept]) -> Option<Concept> {
    if names.contains(&Concept::BOTTOM) {
        return Some(Concept::BOTTOM);
    }
    names.iter().copied().max_by_key(|&name| pair.depth(name))
}
