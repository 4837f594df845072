//! The axioms that one derivation of an entailment used.
//!
//! Only the first reason for each fact is kept, so reasons never run in a circle.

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

#[derive(Clone, Default)]
pub struct Trace {
    reason_by_fact: Map<Fact, Reason>,
    filler_by_effect: Map<(Concept, Concept), Concept>,
    routes: Vec<Fact>,
}

impl Trace {
    pub fn note(&mut self, node: Node, reasons: impl Iterator<Item = (Concept, bool, Reason)>) {
        for (concept, link, reason) in reasons {
            let fact = if link { Fact::Link(node, concept) } else { Fact::Atom(node, concept) };
            self.reason_by_fact.entry(fact).or_insert(reason);
        }
    }

    pub fn note_effect(&mut self, link: Concept, effect: Concept, filler: Concept) {
        self.filler_by_effect.entry((link, effect)).or_insert(filler);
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
                    if let Fact::Link(..) = fact {
                        roles.insert(self.edge(concept).0.index());
                    }
                    let trace = self.trace.as_ref()?;
                    match (trace.reason_by_fact[&fact], concepts.shape(concept)) {
                        (Reason::Inclusion(sub, axiom), _) => {
                            axioms.extend(axiom);
                            todo.push(Fact::Atom(node, sub));
                        }
                        (Reason::Parts, Shape::And(a, b)) => {
                            todo.extend([Fact::Atom(node, a), Fact::Atom(node, b)]);
                        }
                        (Reason::Link(link), _) => {
                            let filler = trace.filler_by_effect[&(link, concept)];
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
