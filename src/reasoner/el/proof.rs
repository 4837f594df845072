//! The axioms that one derivation of an entailment used.
//!
//! Only the first reason for each fact counts, so reasons never run in a circle.

use super::closure::Reason;
use super::{Bits, Concept, Concepts, Node, Saturation, Shape};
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
}

impl Trace {
    pub fn note(&mut self, node: Node, reasons: impl Iterator<Item = (Concept, bool, Reason)>) {
        self.reasons_by_node.entry(node).or_default().extend(reasons);
    }

    pub fn effects_mut(&mut self, link: Concept) -> &mut Vec<(Concept, Concept)> {
        self.effects_by_link.entry(link).or_default()
    }

    fn reason(&self, node: Node, concept: Concept, is_link: bool) -> Option<Reason> {
        let mut reasons = self.reasons_by_node.get(&node)?.iter();
        reasons.find(|noted| (noted.0, noted.1) == (concept, is_link)).map(|noted| noted.2)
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
        let (mut todo, mut seen) = (Vec::new(), Set::default());
        for &(sub, sup) in inclusions {
            let node = self.node(concepts, sub);
            let goal =
                [sup, Concept::BOTTOM].into_iter().find(|&g| self.holds(concepts, node, g))?;
            todo.push(Fact::Holds(node, goal));
        }
        let (mut axioms, mut roles) = (Vec::new(), Bits::default());
        while let Some(fact) = todo.pop() {
            if !seen.insert(fact) {
                continue;
            }
            match fact {
                Fact::Holds(node, concept) => self.unpack(concepts, node, concept, &mut todo)?,
                Fact::Route(route) => todo.push(self.trace.as_ref()?.routes[route.0 as usize]),
                Fact::Routes(first, second) => todo.extend([first, second].map(Fact::Route)),
                Fact::Atom(node, concept) | Fact::Link(node, concept) => {
                    let is_link = matches!(fact, Fact::Link(..));
                    if is_link {
                        roles.insert(self.edge(concept).0.index());
                    }
                    let trace = self.trace.as_ref()?;
                    match (trace.reason(node, concept, is_link)?, concepts.shape(concept)) {
                        (Reason::Inclusion(sub, axiom), _) => {
                            axioms.extend(axiom);
                            todo.push(Fact::Atom(node, sub));
                        }
                        (Reason::Parts, Shape::And(a, b)) => {
                            todo.extend([Fact::Atom(node, a), Fact::Atom(node, b)]);
                        }
                        (Reason::Link(link), _) => {
                            let filler = trace.filler(link, concept)?;
                            todo.push(Fact::Link(node, link));
                            todo.push(Fact::Atom(self.edge(link).1, filler));
                        }
                        (Reason::Given | Reason::Parts, _) => {}
                    }
                }
            }
        }
        self.add_role_axioms(concepts, roles, &mut axioms);
        axioms.sort_unstable();
        axioms.dedup();
        Some(axioms)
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

    /// Property axioms leave no trace, so all that can apply to edges of these roles are taken.
    fn add_role_axioms(&self, concepts: &Concepts, mut roles: Bits, axioms: &mut Vec<Id>) {
        if !concepts.roles().any(|role| roles.contains(role.index())) {
            return;
        }
        let clauses = &self.rules.clauses;
        let mut chains: Vec<_> =
            clauses.chains.iter().filter(|chain| chain.versions.has(self.version)).collect();
        loop {
            let waiting = chains.len();
            chains.retain(|chain| {
                let applies = chain.roles.iter().all(|role| roles.contains(role.index()));
                if applies {
                    roles.insert(chain.sup.index());
                    axioms.push(chain.axiom);
                }
                !applies
            });
            if chains.len() == waiting {
                break;
            }
        }
        let ranges = clauses.ranges.iter().filter(|range| range.versions.has(self.version));
        axioms.extend(ranges.filter(|r| roles.contains(r.role.index())).map(|range| range.axiom));
    }
}
