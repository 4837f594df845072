//! The atoms that the affected classes have in the version `with` alone.
//!
//! A class mostly lacks what its parent lacks, and little more. All that is asked of a loss is
//! answered as well or better by the parent, so it is looked for and listed only where it starts.

use super::forward::Nodes;
use super::{Focus, Pair, Sigma};
use crate::reasoner::el::{Concept, Node, lacking, outside};

/// A class that is unsatisfiable in `without` loses nothing, and is left out.
#[derive(Default)]
pub struct Losses {
    /// Each class of Σ with an atom over Σ that it loses, a name if there is one. Sorted.
    pub watched: Vec<(Concept, Option<Concept>)>,
    /// Each atom with a class that loses it, unless a class of Σ does that is strictly above in
    /// `with` and above in `without`.
    pub own: Vec<(Concept, Concept)>,
    /// The classes that are unsatisfiable in `with`, sorted.
    pub emptied: Vec<Concept>,
}

impl Losses {
    pub fn new(pair: &mut Pair, sigma: &Sigma, focus: &Focus) -> Losses {
        let mut classes = Vec::from_iter(focus.classes.iter().map(|&c| (pair.nodes(c, c), c)));
        // In the order of their making, the types lie one after another, each after its parent's.
        classes.sort_unstable();
        let mut losses = Losses::default();
        let places = classes.last().map_or(0, |&((node, _), _)| node.index() + 1);
        let mut loss_by_node = vec![None; places];
        for (nodes, class) in classes {
            if pair.without.has(nodes.1, Concept::BOTTOM) {
                continue;
            }
            let (parent, known) = (stand_in(pair, sigma, nodes), losses.own.len());
            let is_lost = |&atom: &Concept| !pair.without.has(nodes.1, atom);
            match parent {
                Some(parent) => {
                    let (atoms, kept) = (pair.with.held(nodes.0), pair.without.held(nodes.1));
                    let is_whole = atoms.len() == pair.with.size(nodes.0);
                    let inherited = if is_whole { &pair.with.atoms(parent)[..] } else { &[] };
                    let lost = outside(lacking(atoms, inherited), kept).filter(is_lost);
                    losses.own.extend(lost.map(|atom| (atom, class)));
                }
                None => losses.own.extend(all_lost(pair, nodes).map(|atom| (atom, class))),
            }
            losses.emptied.extend(pair.with.has(nodes.0, Concept::BOTTOM).then_some(class));
            if sigma.has_class(class) {
                let own = losses.own[known..].iter().map(|&(atom, _)| atom);
                let loss = match parent.and_then(|parent| loss_by_node[parent.index()]) {
                    Some(regained) if !is_lost(&regained) => {
                        plainest(pair, sigma, all_lost(pair, nodes))
                    }
                    inherited => plainest(pair, sigma, inherited.into_iter().chain(own)),
                };
                loss_by_node[nodes.0.index()] = loss;
                losses.watched.push((class, loss));
            }
        }
        losses.watched.sort_unstable();
        losses.emptied.sort_unstable();
        losses
    }
}

fn all_lost(pair: &Pair, nodes: Nodes) -> impl Iterator<Item = Concept> {
    lacking(pair.with.atoms(nodes.0), pair.without.atoms(nodes.1))
}

/// The parent in `with`, if it loses each of its atoms that the class loses.
fn stand_in(pair: &Pair, sigma: &Sigma, nodes: Nodes) -> Option<Node> {
    pair.with.parent(nodes.0).filter(|&parent| {
        let class = pair.with.root(parent)[0];
        sigma.has_class(class)
            && !pair.with.has(parent, Concept::BOTTOM)
            && pair.with.size(parent) < pair.with.size(nodes.0)
            && pair.without.has(nodes.1, class)
    })
}

fn plainest(pair: &Pair, sigma: &Sigma, lost: impl Iterator<Item = Concept>) -> Option<Concept> {
    let mut compound = None;
    for atom in lost {
        if sigma.has_class(atom) {
            return Some(atom);
        } else if compound.is_none() && sigma.expresses(&pair.concepts, atom) {
            compound = Some(atom);
        }
    }
    compound
}
