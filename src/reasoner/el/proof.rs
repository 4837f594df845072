//! The axioms that one derivation of an entailment used.
//!
//! Only the first reason for each fact counts, so reasons never run in a circle.

use std::rc::Rc;

use super::closure::Reason;
use super::{Bits, Concept, Concepts, Node, Role, Saturation, Shape};
use crate::model::{Id, Map, Set};

/// A walk along links. It is recorded only in a traced saturation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Route(u32);

impl Route {
    pub const EMPTY: Route = Route(u32::MAX);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Atom(Node, Concept),
    Link(Node, Concept),
    Holds(Node, Concept),
    Route(Route),
    Routes(Route, Route),
}

/// Far more is noted than is ever asked for, so it is kept in plain lists, in the order it arose.
#[derive(Clone, Default)]
pub struct Trace {
    /// True marks the reasons of links.
    reasons_by_node: Map<Node, Vec<(Concept, bool, Reason)>>,
    /// Each effect with the atom of the successor that it comes from.
    effects_by_link: Map<Concept, Vec<(Concept, Concept)>>,
    routes: Vec<Fact>,
    /// The lists of reasons that are too long to search, once they have been asked for.
    indexes: Map<Node, Map<(Concept, bool), Reason>>,
}

/// A list of more reasons than this gets an index.
const MOST_SEARCHED: usize = 4096;

/// What a fact rests on besides other facts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ground {
    Axiom(Id),
    /// An edge of this role, and so any property axiom that applies to it.
    Edge(Role),
}

/// For each fact met so far, the grounds of its derivation that are of interest, and its height.
#[derive(Default)]
pub struct Digests(Map<Fact, (Rc<[Ground]>, usize)>);

impl Trace {
    pub fn note(&mut self, node: Node, reasons: impl Iterator<Item = (Concept, bool, Reason)>) {
        self.reasons_by_node.entry(node).or_default().extend(reasons);
    }

    pub fn effects_mut(&mut self, link: Concept) -> &mut Vec<(Concept, Concept)> {
        self.effects_by_link.entry(link).or_default()
    }

    /// Only for a node that is saturated.
    fn reason(&mut self, node: Node, concept: Concept, is_link: bool) -> Option<Reason> {
        let mut reasons = self.reasons_by_node.get(&node)?.iter();
        if reasons.len() <= MOST_SEARCHED {
            return reasons
                .find(|noted| (noted.0, noted.1) == (concept, is_link))
                .map(|noted| noted.2);
        }
        let index = || reasons.rev().map(|noted| ((noted.0, noted.1), noted.2)).collect();
        self.indexes.entry(node).or_insert_with(index).get(&(concept, is_link)).copied()
    }

    fn filler(&self, link: Concept, effect: Concept) -> Option<Concept> {
        self.effects_by_link.get(&link)?.iter().find(|noted| noted.0 == effect).map(|noted| noted.1)
    }
}

impl Saturation {
    pub(super) fn route(&mut self, node: Node, link: Concept) -> Route {
        self.record(Fact::Link(node, link))
    }

    pub(super) fn join(&mut self, first: Route, second: Route) -> Route {
        if first == Route::EMPTY { second } else { self.record(Fact::Routes(first, second)) }
    }

    fn record(&mut self, fact: Fact) -> Route {
        self.trace.as_mut().map_or(Route::EMPTY, |trace| {
            trace.routes.push(fact);
            Route(trace.routes.len() as u32 - 1)
        })
    }

    /// Axioms that are enough for the inclusions, sorted; `None` if one is not entailed or the
    /// saturation is not traced. Some may be needless.
    pub fn proof_of_all(
        &mut self,
        concepts: &Concepts,
        inclusions: &[(Concept, Concept)],
    ) -> Option<Vec<Id>> {
        let (mut todo, mut seen) = (self.conclusions(concepts, inclusions)?, Set::default());
        let mut grounds = Vec::new();
        while let Some(fact) = todo.pop() {
            if seen.insert(fact) {
                self.step_back(concepts, fact, &mut todo, &mut grounds)?;
            }
        }
        Some(self.axioms_of(&grounds))
    }

    /// Those axioms of [`Saturation::proof_of_all`] that are `wanted`, and the height of the
    /// derivation. Proofs that share their steps cost no more than one, as long as all calls have
    /// the same `digests` and want the same few axioms.
    pub fn digest_of_all(
        &mut self,
        concepts: &Concepts,
        inclusions: &[(Concept, Concept)],
        wanted: impl Fn(&Id) -> bool,
        Digests(digests): &mut Digests,
    ) -> Option<(Vec<Id>, usize)> {
        // Each fact that waits for its premises, with its own grounds; the last is the whole.
        let mut waiting = vec![(None, self.conclusions(concepts, inclusions)?, Vec::new())];
        loop {
            let (_, premises, _) = waiting.last()?;
            if let Some(&fact) = premises.iter().find(|fact| !digests.contains_key(fact)) {
                let (mut premises, mut grounds) = (Vec::new(), Vec::new());
                self.step_back(concepts, fact, &mut premises, &mut grounds)?;
                grounds.retain(|ground| !matches!(ground, Ground::Axiom(axiom) if !wanted(axiom)));
                waiting.push((Some(fact), premises, grounds));
                continue;
            }
            let (fact, premises, mut grounds) = waiting.pop()?;
            let known = || premises.iter().map(|premise| &digests[premise]);
            let height = 1 + known().map(|digest| digest.1).max().unwrap_or(0);
            grounds.extend(known().flat_map(|digest| digest.0.iter()));
            grounds.sort_unstable();
            grounds.dedup();
            let Some(fact) = fact else {
                return Some((
                    self.axioms_of(&grounds).into_iter().filter(wanted).collect(),
                    height,
                ));
            };
            let same =
                known().map(|digest| &digest.0).find(|own| own.len() == grounds.len()).cloned();
            self.hold(if same.is_some() { 0 } else { 2 * grounds.len() });
            if self.is_full() {
                return None;
            }
            digests.insert(fact, (same.unwrap_or_else(|| grounds.into()), height));
        }
    }

    /// A fact for each inclusion, if all are entailed.
    fn conclusions(
        &mut self,
        concepts: &Concepts,
        inclusions: &[(Concept, Concept)],
    ) -> Option<Vec<Fact>> {
        let conclusion = |&(sub, sup): &(Concept, Concept)| {
            let node = self.node(concepts, sub);
            let goal =
                [sup, Concept::BOTTOM].into_iter().find(|&g| self.holds(concepts, node, g))?;
            Some(Fact::Holds(node, goal))
        };
        inclusions.iter().map(conclusion).collect()
    }

    /// Adds what the last step to a fact used.
    fn step_back(
        &mut self,
        concepts: &Concepts,
        fact: Fact,
        premises: &mut Vec<Fact>,
        grounds: &mut Vec<Ground>,
    ) -> Option<()> {
        match fact {
            Fact::Holds(node, concept) => self.unpack(concepts, node, concept, premises)?,
            Fact::Route(route) => premises.push(self.trace.as_ref()?.routes[route.0 as usize]),
            Fact::Routes(first, second) => premises.extend([first, second].map(Fact::Route)),
            Fact::Atom(node, concept) | Fact::Link(node, concept) => {
                let is_link = matches!(fact, Fact::Link(..));
                if is_link {
                    grounds.push(Ground::Edge(self.edge(concept).0));
                }
                match (
                    self.trace.as_mut()?.reason(node, concept, is_link)?,
                    concepts.shape(concept),
                ) {
                    (Reason::Inclusion(sub, axiom), _) => {
                        grounds.extend(axiom.map(Ground::Axiom));
                        premises.push(Fact::Atom(node, sub));
                    }
                    (Reason::Parts, Shape::And(a, b)) => {
                        premises.extend([Fact::Atom(node, a), Fact::Atom(node, b)]);
                    }
                    (Reason::Link(link), _) => {
                        let filler = self.trace.as_ref()?.filler(link, concept)?;
                        premises.extend([
                            Fact::Link(node, link),
                            Fact::Atom(self.edge(link).1, filler),
                        ]);
                    }
                    (Reason::Given | Reason::Parts, _) => {}
                }
            }
        }
        Some(())
    }

    /// The facts that make a concept hold at a node.
    fn unpack(
        &mut self,
        concepts: &Concepts,
        node: Node,
        concept: Concept,
        facts: &mut Vec<Fact>,
    ) -> Option<()> {
        match concepts.shape(concept) {
            Shape::And(a, b) => facts.extend([Fact::Holds(node, a), Fact::Holds(node, b)]),
            Shape::Some(role, filler) => {
                let successors = self.successors(node, role);
                let fits = |&&(next, _): &&(Node, Route)| self.holds(concepts, next, filler);
                let &(next, route) = successors.iter().find(fits)?;
                facts.extend([Fact::Route(route), Fact::Holds(next, filler)]);
            }
            _ => facts.push(Fact::Atom(node, concept)),
        }
        Some(())
    }

    /// Sorted. Property axioms leave no trace, so all that can apply to the edges are taken.
    fn axioms_of(&self, grounds: &[Ground]) -> Vec<Id> {
        let (mut axioms, mut roles, mut todo) = (Vec::new(), Bits::default(), Vec::new());
        for &ground in grounds {
            match ground {
                Ground::Axiom(axiom) => axioms.push(axiom),
                Ground::Edge(role) => todo.extend(roles.insert(role.index()).then_some(role)),
            }
        }
        let clauses = &self.rules.clauses;
        while let Some(role) = todo.pop() {
            for &place in self.rules.chains_by_role.get(role.index()) {
                let chain = &clauses.chains[place];
                if chain.versions.has(self.version)
                    && chain.roles.iter().all(|role| roles.contains(role.index()))
                {
                    axioms.push(chain.axiom);
                    todo.extend(roles.insert(chain.sup.index()).then_some(chain.sup));
                }
            }
        }
        let ranges = clauses.ranges.iter().filter(|range| range.versions.has(self.version));
        axioms.extend(ranges.filter(|r| roles.contains(r.role.index())).map(|range| range.axiom));
        axioms.sort_unstable();
        axioms.dedup();
        axioms
    }
}
