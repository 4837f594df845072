//! A reasoner and a difference that share no code with the engine, and trade all speed for plainness.
//!
//! It reads an expression beyond EL as the manual does: as a name, with what follows from its form.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Id, Op, Store};

/// A canonical model: element 0 stands for the concept asked about.
pub struct Model<'a> {
    store: &'a Store,
    names: Vec<BTreeSet<Id>>,
    edges: BTreeSet<(usize, Id, usize)>,
    element_by_restriction: BTreeMap<Id, usize>,
}

impl<'a> Model<'a> {
    /// Applies every axiom to every element until nothing changes.
    pub fn of(store: &'a Store, axioms: &[Id], concept: Id) -> Model<'a> {
        let names = vec![BTreeSet::from([Id::THING])];
        let (edges, element_by_restriction) = Default::default();
        let mut model = Model { store, names, edges, element_by_restriction };
        model.assert(0, concept);
        loop {
            let before = model.size();
            axioms.iter().for_each(|&axiom| model.apply(axiom));
            for (from, _, to) in model.edges.clone() {
                if model.names[to].contains(&Id::NOTHING) {
                    model.assert(from, Id::NOTHING);
                }
            }
            for element in 0..model.names.len() {
                let is_broken = |&name: &Id| {
                    store.op(name) == Op::ObjectComplementOf
                        && model.holds(element, store.args(name)[0])
                };
                if model.names[element].iter().any(is_broken) {
                    model.assert(element, Id::NOTHING);
                }
            }
            if model.size() == before {
                return model;
            }
        }
    }

    fn size(&self) -> usize {
        self.edges.len() + self.names.iter().map(BTreeSet::len).sum::<usize>()
    }

    fn apply(&mut self, axiom: Id) {
        let store = self.store;
        match (store.op(axiom), store.args(axiom)) {
            (Op::SubClassOf, &[sub, sup]) => self.include(&[sub], sup),
            (Op::EquivalentClasses, classes) => {
                self.include(&classes[..1], classes[classes.len() - 1]);
                self.include(&classes[classes.len() - 1..], classes[0]);
            }
            (Op::DisjointClasses, classes) => self.include(classes, Id::NOTHING),
            (Op::DisjointUnion, &[class, ref parts @ ..]) => {
                self.include(parts, Id::NOTHING);
                parts.iter().for_each(|&part| self.include(&[part], class));
                if let Some(union) = store.find_node(Op::ObjectUnionOf, parts) {
                    self.include(&[class], union);
                    self.include(&[union], class);
                }
            }
            (Op::EquivalentObjectProperties, roles) => {
                self.compose(&roles[..1], roles[roles.len() - 1]);
                self.compose(&roles[roles.len() - 1..], roles[0]);
            }
            (Op::SubObjectPropertyOf, &[chain, sup]) if store.op(chain) != Op::ObjectProperty => {
                self.compose(store.args(chain), sup);
            }
            (Op::SubObjectPropertyOf, &[sub, sup]) => self.compose(&[sub], sup),
            (Op::TransitiveObjectProperty, &[role]) => self.compose(&[role, role], role),
            (op @ (Op::ObjectPropertyDomain | Op::ObjectPropertyRange), &[role, class]) => {
                for (from, _, to) in self.edges.clone().into_iter().filter(|edge| edge.1 == role) {
                    self.assert(if op == Op::ObjectPropertyDomain { from } else { to }, class);
                }
            }
            (op, _) => panic!("the oracle does not know {op:?}"),
        }
    }

    fn include(&mut self, subs: &[Id], sup: Id) {
        for element in 0..self.names.len() {
            if subs.iter().all(|&sub| self.holds(element, sub)) {
                self.assert(element, sup);
            }
        }
    }

    fn compose(&mut self, chain: &[Id], sup: Id) {
        for from in 0..self.names.len() {
            let step =
                |at: BTreeSet<usize>, &role| at.iter().flat_map(|&e| self.next(e, role)).collect();
            let ends = chain.iter().fold(BTreeSet::from([from]), step);
            self.edges.extend(ends.into_iter().map(|to| (from, sup, to)));
        }
    }

    fn next(&self, from: usize, role: Id) -> impl Iterator<Item = usize> {
        self.edges.range((from, role, 0)..=(from, role, usize::MAX)).map(|edge| edge.2)
    }

    fn assert(&mut self, element: usize, concept: Id) {
        match (self.store.op(concept), self.store.args(concept)) {
            (Op::ObjectIntersectionOf, parts) => {
                parts.iter().for_each(|&part| self.assert(element, part))
            }
            (Op::ObjectSomeValuesFrom | Op::ObjectHasValue, &[role, filler]) => {
                self.add_edge(element, concept, role, filler)
            }
            (Op::ObjectMinCardinality, &[_, role, filler]) => {
                self.names[element].insert(concept);
                self.add_edge(element, concept, role, filler);
            }
            _ => drop(self.names[element].insert(concept)),
        }
    }

    fn add_edge(&mut self, from: usize, restriction: Id, role: Id, filler: Id) {
        let target = *self.element_by_restriction.entry(restriction).or_insert(self.names.len());
        if target == self.names.len() {
            self.names.push(BTreeSet::from([Id::THING]));
            self.assert(target, filler);
        }
        self.edges.insert((from, role, target));
    }

    pub fn holds(&self, element: usize, concept: Id) -> bool {
        let is_named = self.names[element].contains(&concept);
        match (self.store.op(concept), self.store.args(concept)) {
            (Op::ObjectIntersectionOf, parts) => {
                parts.iter().all(|&part| self.holds(element, part))
            }
            (Op::ObjectSomeValuesFrom | Op::ObjectHasValue, &[role, filler]) => {
                self.next(element, role).any(|next| self.holds(next, filler))
            }
            (Op::ObjectUnionOf, parts) => {
                is_named || parts.iter().any(|&part| self.holds(element, part))
            }
            _ => is_named,
        }
    }

    pub fn entails(&self, concept: Id) -> bool {
        self.holds(0, Id::NOTHING) || self.holds(0, concept)
    }

    /// Whether the other model entails every concept over the signature that this one does.
    pub fn is_covered_by(&self, other: &Model, signature: &[Id]) -> bool {
        if self.entails(Id::NOTHING) || other.entails(Id::NOTHING) {
            return other.entails(Id::NOTHING);
        }
        let all = (0..self.names.len()).flat_map(|a| (0..other.names.len()).map(move |b| (a, b)));
        let mut pairs: BTreeSet<_> = all.collect();
        loop {
            let fits = |&(a, b): &(usize, usize)| {
                signature.iter().all(|&term| {
                    (!self.names[a].contains(&term) || other.names[b].contains(&term))
                        && self
                            .next(a, term)
                            .all(|a| other.next(b, term).any(|b| pairs.contains(&(a, b))))
                })
            };
            let fewer: BTreeSet<_> = pairs.iter().copied().filter(fits).collect();
            if fewer.len() == pairs.len() {
                return pairs.contains(&(0, 0));
            }
            pairs = fewer;
        }
    }
}

/// Whether the axioms entail a `SubClassOf` or a `SubObjectPropertyOf` between names.
pub fn entails(store: &mut Store, axioms: &[Id], query: Id) -> bool {
    let mut sides = [store.args(query)[0], store.args(query)[1]];
    if store.op(query) == Op::SubObjectPropertyOf {
        let any = store.entity(Op::Class, "urn:any");
        sides = sides.map(|role| store.node(Op::ObjectSomeValuesFrom, &[role, any]));
    }
    Model::of(store, axioms, sides[0]).entails(sides[1])
}

/// Concepts over the signature: the smallest ones, and one of each kind that the versions tell
/// apart, built up from those by conjunction and restriction.
pub fn concepts(store: &mut Store, versions: [&[Id]; 2], signature: &[Id]) -> Vec<Id> {
    const MOST_KINDS: usize = 24;
    let probes: Vec<Id> = store.ids().filter(|&id| store.op(id).is_class_expression()).collect();
    let (classes, roles): (Vec<Id>, Vec<Id>) =
        signature.iter().partition(|&&t| store.op(t) == Op::Class);
    let mut all = [&[Id::THING][..], &classes].concat();
    let (mut kinds, mut typical) = (BTreeSet::new(), Vec::new());
    let mut done = 0;
    while let Some(&concept) = all.get(done).filter(|_| typical.len() < MOST_KINDS) {
        let kind = versions.map(|axioms| {
            let model = Model::of(store, axioms, concept);
            probes.iter().map(|&probe| model.holds(0, probe)).collect::<Vec<_>>()
        });
        if kinds.insert(kind) || done <= classes.len() * (1 + roles.len()) {
            all.extend(roles.iter().map(|&r| store.node(Op::ObjectSomeValuesFrom, &[r, concept])));
            all.extend(
                typical.iter().map(|&t| store.node(Op::ObjectIntersectionOf, &[t, concept])),
            );
            typical.push(concept);
        }
        done += 1;
    }
    all
}
