//! Assertions about anonymous individuals, as one axiom that has none.
//!
//! `a r _:x` and `_:x Type B` together say `a Type r some B`. Neither can be asked alone, for the
//! other version need not have an individual with the same label.

use super::build;
use crate::model::{Id, Map, Op, Set, Store, vocabulary};
use crate::reasoner::dl;

/// Deeper trees are not rolled up.
const DEEPEST: usize = 200;

pub fn anonymous_in(store: &Store, axiom: Id) -> Vec<Id> {
    let mut found = dl::individuals(store, axiom);
    found.retain(|&individual| store.op(individual) == Op::AnonymousIndividual);
    found
}

pub struct Forest {
    axioms_by_individual: Map<Id, Vec<Id>>,
}

/// What is said of some anonymous individuals that are linked to each other.
pub struct Tree {
    /// Sorted.
    pub axioms: Vec<Id>,
    /// `None` if they form a cycle or stand in other axioms than assertions, which OWL 2 DL forbids.
    pub rolled_up: Option<Id>,
}

impl Forest {
    pub fn new(store: &Store, axioms: &[Id]) -> Forest {
        let mut axioms_by_individual: Map<Id, Vec<Id>> = Map::default();
        for &axiom in axioms {
            for individual in anonymous_in(store, axiom) {
                axioms_by_individual.entry(individual).or_default().push(axiom);
            }
        }
        Forest { axioms_by_individual }
    }

    /// The tree that an axiom about an anonymous individual belongs to.
    pub fn tree(&self, store: &mut Store, axiom: Id) -> Tree {
        let start = anonymous_in(store, axiom)[0];
        let (mut axioms, mut todo) = (Set::default(), vec![start]);
        let (mut individuals, mut anchors) = (Set::from_iter([start]), Vec::new());
        while let Some(individual) = todo.pop() {
            for &axiom in
                self.axioms_by_individual[&individual].iter().filter(|&&a| axioms.insert(a))
            {
                let linked = anonymous_in(store, axiom);
                todo.extend(linked.iter().filter(|&&other| individuals.insert(other)));
                if let (Op::ObjectPropertyAssertion, &[property, subject, object]) =
                    (store.op(axiom), store.args(axiom))
                    && store.op(subject) == Op::NamedIndividual
                {
                    anchors.push((axiom, property, subject, object));
                }
            }
        }
        let mut seen = Set::default();
        let rolled_up = match anchors.into_iter().min() {
            Some((axiom, property, subject, object)) => {
                self.class(store, object, Some(axiom), &mut seen, 0).map(|class| {
                    let related = build::some(store, property, class);
                    store.node(Op::ClassAssertion, &[related, subject])
                })
            }
            None => self.class(store, start, None, &mut seen, 0).map(|class| {
                let top = store.entity(Op::ObjectProperty, vocabulary::TOP_OBJECT_PROPERTY);
                let exists = build::some(store, top, class);
                build::sub_class(store, Id::THING, exists)
            }),
        };
        Tree { axioms: super::reach::union([&Vec::from_iter(axioms)]), rolled_up }
    }

    /// All that is said of an individual, but for the axiom that led to it.
    fn class(
        &self,
        store: &mut Store,
        it: Id,
        from: Option<Id>,
        seen: &mut Set<Id>,
        depth: usize,
    ) -> Option<Id> {
        if store.op(it) == Op::NamedIndividual {
            return Some(store.node(Op::ObjectOneOf, &[it]));
        } else if !seen.insert(it) || depth > DEEPEST {
            return None;
        }
        let mut parts = Vec::new();
        for &axiom in self.axioms_by_individual[&it].iter().filter(|&&axiom| Some(axiom) != from) {
            parts.push(match (store.op(axiom), store.args(axiom)) {
                (Op::ClassAssertion, &[class, _]) if anonymous_in(store, class).is_empty() => class,
                (Op::DataPropertyAssertion, &[property, _, value]) => {
                    store.node(Op::DataHasValue, &[property, value])
                }
                (Op::ObjectPropertyAssertion, &[property, subject, object]) => {
                    let (property, next) = match subject == it {
                        true => (property, object),
                        false => (build::inverse(store, property), subject),
                    };
                    let class = self.class(store, next, Some(axiom), seen, depth + 1)?;
                    build::some(store, property, class)
                }
                _ => return None,
            });
        }
        Some(build::and(store, &parts))
    }
}
