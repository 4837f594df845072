//! The forward simulation between the two canonical models (Ecke, Ludwig and Walther, "The
//! concept difference for EL-terminologies using hypergraphs").
//!
//! A node of `with` is simulated by a node of `without` if the second has every Σ-name of the first,
//! and each Σ-edge of the first is matched by one to a node that simulates its target. Then, and
//! only then, every Σ-concept that holds at the first holds at the second. The greatest such
//! relation is explored from the pairs asked about: a pair is assumed to hold until one of its
//! obligations runs out of candidates.
//!
//! The paper simulates one terminology's hypergraph in the other's. Here the nodes are those of the
//! saturated canonical models, where a concept holds at a node exactly if the version entails it
//! of what the node stands for. That is so for any EL ontology, which lifts the limit to
//! terminologies. A link outside the focus needs no match beyond itself, as its successor has in
//! `without` all that it has in `with`. An edge that a chain implies needs none either if `without`
//! has the chain and Σ its roles: the edges that it is made of are matched, and imply it there too.

use std::rc::Rc;

use super::distinctions::Distinctions;
use super::focus::Focus;
use super::pair::{Pair, unbeaten};
use super::sigma::Sigma;
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Node, Reached, Role, Route, lacking};

pub type Nodes = (Node, Node);

/// An edge that has to be matched.
pub type Obligation = (Role, Node);

#[derive(Clone, Copy)]
enum State {
    Assumed(u32),
    Holds,
    /// All of the obligation's candidates failed before this pair did.
    Fails(Obligation),
}

impl State {
    fn unless_failed(self) -> Option<State> {
        Some(self).filter(|state| !matches!(state, State::Fails(_)))
    }
}

struct Assumption {
    nodes: Nodes,
    failed: bool,
    /// The searches that chose this pair for a candidate.
    relying: Vec<Search>,
}

/// Where the search for a match of an obligation stands.
struct Search {
    owner: u32,
    obligation: Obligation,
    /// Once it has begun, the possible matches and the place of the first to try.
    candidates: Option<(Reached, usize)>,
    tried: u32,
}

/// A chain whose edges do not follow from matching the edges it is made of, because it has a role
/// outside Σ or the version `without` lacks it.
pub struct LooseChain {
    pub roles: Vec<Role>,
    /// The roles of Σ that it implies.
    pub implied: Vec<Role>,
}

pub struct Forward<'a> {
    sigma: &'a Sigma,
    focus: &'a Focus,
    pub loose_chains: Rc<[LooseChain]>,
    /// For each role, its superroles in Σ, less those that `without` derives from the others.
    visible: Vec<Vec<Role>>,
    states: Map<Nodes, State>,
    /// Affected links that are proved to say no more in `with` than they do in `without`.
    kept: Bits,
    assumptions: Vec<Assumption>,
    searches: Vec<Search>,
    distinctions: Distinctions,
}

impl<'a> Forward<'a> {
    pub fn new(pair: &mut Pair, sigma: &'a Sigma, focus: &'a Focus) -> Self {
        let visible = pair.concepts.roles().map(|role| {
            let above = pair.roles_with().below.from(role).iter().copied();
            let above: Vec<Role> = above.filter(|&sup| sigma.has_role(sup)).collect();
            unbeaten(&above, |sub, sup| pair.roles_without().below.holds(sub, sup))
        });
        let visible: Vec<Vec<Role>> = visible.collect();
        let (rules, version) = (std::sync::Arc::clone(pair.rules()), pair.version());
        let mut loose_chains = Vec::new();
        for chain in rules.clauses.chains.iter().filter(|c| c.roles.len() > 1) {
            let mut implied = visible[chain.sup.index()].clone();
            if chain.roles.iter().all(|&role| sigma.has_role(role)) {
                implied.retain(|&sup| {
                    let path = pair.concepts.path(&chain.roles, Concept::MARKER);
                    let edge = pair.concepts.some(sup, Concept::MARKER);
                    let told = chain.versions.has(version.other()) && sup == chain.sup;
                    !told && !pair.survives(path, edge)
                });
            }
            if chain.versions.has(version) && !implied.is_empty() {
                loose_chains.push(LooseChain { roles: chain.roles.to_vec(), implied });
            }
        }
        let (states, kept, assumptions, searches, distinctions) = Default::default();
        let loose_chains = loose_chains.into();
        let mut forward = Forward {
            sigma,
            focus,
            loose_chains,
            visible,
            states,
            kept,
            assumptions,
            searches,
            distinctions,
        };
        forward.settle_links(pair);
        forward
    }

    /// Compares each link with itself, once for all the classes that will inherit it.
    fn settle_links(&mut self, pair: &mut Pair) {
        for &link in &self.focus.links {
            pair.with.effects(&pair.concepts, link);
            pair.without.effects(&pair.concepts, link);
            let ((role, target), (_, same)) = (pair.with.edge(link), pair.without.edge(link));
            let is_kept = |&sup: &Role| pair.roles_without().below.holds(role, sup);
            if self.visible[role.index()].iter().all(is_kept)
                && self.simulates(pair, (target, same))
            {
                self.kept.insert(link.index());
            }
        }
    }

    /// Whether `without` entails of `same` every Σ-concept that `with` entails of `concept`.
    pub fn covers(&mut self, pair: &mut Pair, concept: Concept, same: Concept) -> bool {
        let nodes = pair.nodes(concept, same);
        self.simulates(pair, nodes)
    }

    pub fn simulates(&mut self, pair: &mut Pair, nodes: Nodes) -> bool {
        self.assume(pair, nodes).is_some() && self.settle(pair, nodes)
    }

    /// Whether a class that loses no name loses nothing else either.
    pub fn keeps_edges(&mut self, pair: &mut Pair, class: Concept) -> bool {
        let nodes = pair.nodes(class, class);
        self.assume_edges(pair, nodes).is_some() && self.settle(pair, nodes)
    }

    /// Whether a pair that is not known to fail holds.
    fn settle(&mut self, pair: &mut Pair, nodes: Nodes) -> bool {
        while let Some(search) = self.searches.pop() {
            self.advance(pair, search);
        }
        for assumption in self.assumptions.drain(..).filter(|assumption| !assumption.failed) {
            self.states.insert(assumption.nodes, State::Holds);
        }
        !matches!(self.states.get(&nodes), Some(State::Fails(_)))
    }

    /// The edges that a node's match must have; the rest follow from these in `without`.
    pub fn obligations(
        &self,
        pair: &mut Pair,
        node: Node,
        mut is_met: impl FnMut(&Pair, Concept) -> bool,
    ) -> Vec<Obligation> {
        let mut obligations = Vec::new();
        for &link in pair.with.links(node).iter().filter(|&&link| !is_met(pair, link)) {
            let (role, target) = pair.with.edge(link);
            obligations.extend(self.visible[role.index()].iter().map(|&sup| (sup, target)));
        }
        for chain in self.loose_chains.iter() {
            for (target, _) in pair.with.follow((node, Route::EMPTY), &chain.roles) {
                obligations.extend(chain.implied.iter().map(|&sup| (sup, target)));
            }
        }
        obligations
    }

    /// The state of a pair, assuming it if it is new; `None` if it is known to fail.
    fn assume(&mut self, pair: &mut Pair, nodes: Nodes) -> Option<State> {
        // The pair for a class mostly fails on a name, and any other has mostly been met before.
        let is_class = pair.concepts.name(pair.with.root(nodes.0)[0]).is_some();
        if !is_class && let Some(&state) = self.states.get(&nodes) {
            return state.unless_failed();
        }
        if pair.without.has(nodes.1, Concept::BOTTOM) {
            return Some(State::Holds);
        }
        if missing_names(pair, self.sigma, nodes).next().is_some() {
            return None;
        }
        self.assume_edges(pair, nodes)
    }

    /// Likewise, for a pair that has all its names.
    fn assume_edges(&mut self, pair: &mut Pair, nodes: Nodes) -> Option<State> {
        if let Some(&state) = self.states.get(&nodes) {
            return state.unless_failed();
        }
        // The links come in order, so one walk along the other node's finds them all.
        let mut passed = 0;
        let unchanged = |pair: &Pair, link: Concept| {
            let others = &pair.without.links(nodes.1)[passed..];
            let place = others.iter().take_while(|&&other| other < link).count();
            passed += place;
            (!self.focus.affected.has_link(link) || self.kept.contains(link.index()))
                && link.index() < pair.rules().size
                && others.get(place) == Some(&link)
        };
        let obligations = self.obligations(pair, nodes.0, unchanged);
        if obligations.is_empty() {
            return Some(State::Holds);
        }
        let owner = self.assumptions.len() as u32;
        let searches = obligations.into_iter().map(|obligation| Search {
            owner,
            obligation,
            candidates: None,
            tried: 0,
        });
        self.searches.extend(searches);
        self.assumptions.push(Assumption { nodes, failed: false, relying: Vec::new() });
        self.states.insert(nodes, State::Assumed(owner));
        Some(State::Assumed(owner))
    }

    fn advance(&mut self, pair: &mut Pair, mut search: Search) {
        let Assumption { nodes, failed: false, .. } = self.assumptions[search.owner as usize]
        else {
            return;
        };
        let (role, target) = search.obligation;
        let (candidates, first) = search.candidates.take().unwrap_or_else(|| {
            let candidates = pair.without.successors(nodes.1, role);
            // The node for the same concept is by far the likeliest match, so the search starts there.
            let root = pair.with.root(target)[0];
            let first = candidates.iter().position(|&(node, _)| pair.without.root(node)[0] == root);
            (candidates, first.unwrap_or(0))
        });
        while (search.tried as usize) < candidates.len() {
            let place = (first + search.tried as usize) % candidates.len();
            search.tried += 1;
            match self.assume(pair, (target, candidates[place].0)) {
                Some(State::Assumed(other)) => {
                    search.candidates = Some((candidates, first));
                    return self.assumptions[other as usize].relying.push(search);
                }
                Some(_) => return,
                None => {}
            }
        }
        let assumption = &mut self.assumptions[search.owner as usize];
        assumption.failed = true;
        self.searches.append(&mut assumption.relying);
        self.states.insert(nodes, State::Fails(search.obligation));
    }

    /// A Σ-concept that `with` entails of the concept and `without` does not, if there is one.
    pub fn consequence(&mut self, pair: &mut Pair, concept: Concept) -> Option<Concept> {
        let nodes = pair.nodes(concept, concept);
        self.distinction(pair, nodes)
    }

    /// A Σ-concept that holds at the first node and not at the second, if there is one.
    pub fn distinction(&mut self, pair: &mut Pair, nodes: Nodes) -> Option<Concept> {
        if self.simulates(pair, nodes) {
            return None;
        }
        let Forward { sigma, states, distinctions, .. } = self;
        Some(distinctions.between(pair, sigma, nodes, |nodes| match states[&nodes] {
            State::Fails(obligation) => obligation,
            _ => unreachable!("a pair with all its names fails on an obligation"),
        }))
    }
}

/// The Σ-names, `owl:Nothing` among them, that the first node has and the second lacks.
pub fn missing_names<'a>(
    pair: &'a Pair,
    sigma: &'a Sigma,
    nodes: Nodes,
) -> impl Iterator<Item = Concept> + 'a {
    lacking(pair.with.atoms(nodes.0), pair.without.atoms(nodes.1))
        .filter(|&atom| sigma.has_class(atom))
}
