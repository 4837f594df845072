//! From the reasoner's concepts back to OWL axioms, with anonymous names for the helpers.

use super::attempt::Helper;
use super::theory::Theory;
use super::{Obstacle, Reason};
use crate::model::{Id, Map, Op, Store};
use crate::reasoner::el::{Concept, Role, Shape, contains};

pub struct Expression<'a> {
    store: &'a mut Store,
    theory: &'a mut Theory,
    is_forgotten: &'a dyn Fn(Id) -> bool,
    namespace: &'a str,
    classes: Map<Concept, Id>,
    properties: Map<Role, Id>,
    pub axioms: Vec<Id>,
    /// One for each helper.
    pub obstacles: Vec<Obstacle>,
}

impl<'a> Expression<'a> {
    pub fn new(
        store: &'a mut Store,
        theory: &'a mut Theory,
        is_forgotten: &'a dyn Fn(Id) -> bool,
        namespace: &'a str,
    ) -> Expression<'a> {
        let (classes, properties, axioms, obstacles) = Default::default();
        Expression {
            store,
            theory,
            is_forgotten,
            namespace,
            classes,
            properties,
            axioms,
            obstacles,
        }
    }

    fn name(&mut self, op: Op, terms: Vec<Id>, reason: Reason) -> Id {
        let helper =
            self.store.entity(op, &format!("{}{}", self.namespace, self.obstacles.len() + 1));
        self.obstacles.push(Obstacle { helper, terms, reason });
        helper
    }

    pub fn helper_property(&mut self, role: Role, reason: Reason) {
        let helper =
            self.name(Op::ObjectProperty, vec![self.theory.concepts.property(role)], reason);
        self.properties.insert(role, helper);
    }

    pub fn helper_class(&mut self, &Helper { name, meaning, reason }: &Helper) {
        let mut terms = self.forgotten_in(vec![meaning]);
        if terms.is_empty() {
            let atoms = self.theory.type_of(meaning).to_vec();
            terms = self.forgotten_in(atoms);
        }
        let helper = self.name(Op::Class, terms, reason);
        self.classes.insert(name, helper);
    }

    fn forgotten_in(&self, mut todo: Vec<Concept>) -> Vec<Id> {
        let (concepts, mut terms) = (&self.theory.concepts, Vec::new());
        while let Some(concept) = todo.pop() {
            match concepts.shape(concept) {
                Shape::Class(value) | Shape::Opaque(value) => {
                    terms.extend(self.store.entities(value))
                }
                Shape::And(a, b) | Shape::Either(a, b) => todo.extend([a, b]),
                Shape::Some(role, filler) | Shape::Tail(role, filler) => {
                    terms.push(concepts.property(role));
                    todo.push(filler);
                }
                Shape::Fresh(_) => todo.extend(self.theory.markers.get(&concept)),
                Shape::Top | Shape::Bottom => {}
            }
        }
        terms.retain(|&term| (self.is_forgotten)(term));
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    fn property(&self, role: Role) -> Id {
        self.properties.get(&role).copied().unwrap_or_else(|| self.theory.concepts.property(role))
    }

    fn state(&mut self, op: Op, args: &[Id]) {
        self.axioms.push(self.store.node(op, args));
    }

    pub fn chain(&mut self, word: &[Role], sup: Role) {
        let links: Vec<Id> = word.iter().map(|&role| self.property(role)).collect();
        let sup = self.property(sup);
        match links[..] {
            [sub] => self.state(Op::SubObjectPropertyOf, &[sub, sup]),
            _ if links == [sup, sup] => self.state(Op::TransitiveObjectProperty, &[sup]),
            _ => {
                let chain = self.store.node(Op::ObjectPropertyChain, &links);
                self.state(Op::SubObjectPropertyOf, &[chain, sup]);
            }
        }
    }

    pub fn inclusion(&mut self, sub: Concept, sup: Concept) {
        let (ranged, rest) = self.theory.split_ranges(sub);
        if self.theory.range_atoms.contains_key(&sup) {
            // The property hierarchy says as much.
        } else if ranged.is_empty() {
            self.plain_inclusion(sub, sup);
        } else if rest == Concept::TOP {
            for role in self.theory.roles_below(&ranged) {
                let args = [self.property(role), self.class(sup)];
                self.state(Op::ObjectPropertyRange, &args);
            }
        } else if contains(&self.theory.type_of(sub), Concept::BOTTOM) || sup == Concept::BOTTOM {
            for role in self.theory.roles_below(&ranged) {
                let edge = self.theory.concepts.some(role, rest);
                self.plain_inclusion(edge, Concept::BOTTOM);
            }
        } else if !self.theory.roles_below(&ranged).is_empty() {
            // "Whatever is at the end of an edge and is also a C, is a D" has no form in EL.
            self.plain_inclusion(sub, sup);
        }
    }

    fn plain_inclusion(&mut self, sub: Concept, sup: Concept) {
        let (sub, sup) = (self.class(sub), self.class(sup));
        match (self.store.op(sub), self.store.args(sub)) {
            (Op::ObjectIntersectionOf, &[a, b]) if sup == Id::NOTHING => {
                self.state(Op::DisjointClasses, &[a, b]);
            }
            (Op::ObjectSomeValuesFrom, &[property, Id::THING]) => {
                self.state(Op::ObjectPropertyDomain, &[property, sup]);
            }
            _ => self.state(Op::SubClassOf, &[sub, sup]),
        }
    }

    fn class(&mut self, concept: Concept) -> Id {
        if let Some(known) =
            self.theory.concepts.name(concept).or(self.classes.get(&concept).copied())
        {
            return known;
        }
        let class = match self.theory.concepts.shape(concept) {
            Shape::Opaque(key) if self.store.op(key).is_class_expression() => key,
            Shape::Opaque(individual) => self.store.node(Op::ObjectOneOf, &[individual]),
            Shape::Some(role, filler) => {
                let (property, filler) = (self.property(role), self.class(filler));
                match (self.store.op(filler), self.store.args(filler)) {
                    (Op::ObjectOneOf, &[only]) => {
                        self.store.node(Op::ObjectHasValue, &[property, only])
                    }
                    _ => self.store.node(Op::ObjectSomeValuesFrom, &[property, filler]),
                }
            }
            Shape::And(..) => {
                let parts = self.theory.concepts.conjuncts(concept);
                let parts: Vec<Id> = parts.iter().map(|&part| self.class(part)).collect();
                self.store.node(Op::ObjectIntersectionOf, &parts)
            }
            _ => {
                // Bounds are made of kept names, helpers and range atoms, so this is the last.
                let role = self.theory.range_atoms[&concept];
                let meaning = self.theory.roles().range(role);
                self.helper_class(&Helper { name: concept, meaning, reason: Reason::Range });
                self.state(Op::ObjectPropertyRange, &[self.property(role), self.classes[&concept]]);
                self.classes[&concept]
            }
        };
        self.classes.insert(concept, class);
        class
    }
}
