//! The readings worth trying for a name, taken from what the axioms say of it.

use super::substitution::Reading;
use crate::difference::verify::build;
use crate::model::{Id, Op, Store, vocabulary};

/// What some axioms say of one name. For a property, each lower bound is a chain.
#[derive(Default)]
pub struct Told {
    pub equal: Vec<Id>,
    pub lower: Vec<Vec<Id>>,
    pub upper: Vec<Id>,
}

impl Told {
    pub fn of(store: &mut Store, name: Id, axioms: &[Id]) -> Told {
        let mut bounds = Told::default();
        for &axiom in axioms {
            match store.op(name) {
                op if op.is_class_expression() => bounds.of_class(store, name, axiom),
                _ => bounds.of_other(store, name, axiom),
            }
        }
        bounds
    }

    fn of_class(&mut self, store: &mut Store, class: Id, axiom: Id) {
        use Op::*;
        let args = store.args(axiom).to_vec();
        let others = || args.iter().copied().filter(|&it| it != class);
        match (store.op(axiom), &args[..]) {
            (SubClassOf, &[sub, sup]) => self.include(store, class, sub, sup),
            (EquivalentClasses, _) if args.contains(&class) => self.equal.extend(others()),
            (EquivalentClasses, &[one, other]) => {
                self.include(store, class, one, other);
                self.include(store, class, other, one);
            }
            (DisjointClasses, _) if args.contains(&class) => {
                self.upper.extend(others().map(|it| build::not(store, it)));
            }
            (DisjointUnion, &[whole, ref cases @ ..]) if whole == class => {
                self.equal.push(build::or(store, cases));
            }
            (DisjointUnion, &[whole, ref cases @ ..]) if cases.contains(&class) => {
                self.upper.push(whole);
                self.upper.extend(others().skip(1).map(|it| build::not(store, it)));
            }
            (ObjectPropertyDomain | DataPropertyDomain, &[property, domain]) => {
                let using = build::using(store, property);
                self.include(store, class, using, domain);
            }
            (ObjectPropertyRange, &[property, range]) => {
                let only = build::only(store, property, range);
                self.include(store, class, Id::THING, only);
            }
            (ClassAssertion, &[of, individual]) => {
                let nominal = store.node(ObjectOneOf, &[individual]);
                self.include(store, class, nominal, of);
            }
            _ => {}
        }
    }

    /// Takes the bounds that `sub SubClassOf sup` sets.
    fn include(&mut self, store: &mut Store, class: Id, sub: Id, sup: Id) {
        use Op::*;
        for case in build::operands(store, ObjectUnionOf, sub) {
            let mut parts = build::operands(store, ObjectIntersectionOf, case);
            if parts.contains(&class) {
                parts.retain(|&part| part != class);
                let rest = build::and(store, &parts);
                let unless = build::not(store, rest);
                self.upper.push(build::or(store, &[unless, sup]));
            }
        }
        for part in build::operands(store, ObjectIntersectionOf, sup) {
            match (store.op(part), store.args(part)) {
                _ if part == class => self.lower.push(vec![sub]),
                (ObjectAllValuesFrom, &[property, filler]) => {
                    let back = build::inverse(store, property);
                    let reached = build::some(store, back, sub);
                    self.include(store, class, reached, filler);
                }
                (ObjectUnionOf, cases) if cases.contains(&class) => {
                    let others: Vec<Id> = cases.iter().copied().filter(|&it| it != class).collect();
                    let others = build::or(store, &others);
                    let neither = build::not(store, others);
                    self.lower.push(vec![build::and(store, &[sub, neither])]);
                }
                (ObjectComplementOf, &[negated]) if negated == class => {
                    self.upper.push(build::not(store, sub));
                }
                _ => {}
            }
        }
    }

    fn of_other(&mut self, store: &mut Store, name: Id, axiom: Id) {
        use Op::*;
        let args = store.args(axiom).to_vec();
        let others = || args.iter().copied().filter(|&it| it != name);
        match (store.op(axiom), &args[..]) {
            (SubObjectPropertyOf | SubDataPropertyOf, &[sub, sup]) if sub == name => {
                self.upper.push(sup)
            }
            (SubObjectPropertyOf | SubDataPropertyOf, &[sub, sup]) if sup == name => {
                let is_chain = store.op(sub) == ObjectPropertyChain;
                self.lower.push(if is_chain { store.args(sub).to_vec() } else { vec![sub] });
            }
            (InverseObjectProperties, _) if args.contains(&name) => {
                self.equal.extend(others().map(|it| build::inverse(store, it)));
            }
            (EquivalentObjectProperties | EquivalentDataProperties | SameIndividual, _) => {
                self.equal.extend(others().filter(|_| args.contains(&name)));
            }
            (DatatypeDefinition, &[datatype, range]) if datatype == name => self.equal.push(range),
            _ => {}
        }
    }

    /// The least that the name can be, given that it is at least `start`.
    pub fn least(&self, store: &mut Store, name: Id, start: Option<Id>) -> Option<Reading> {
        let lower = self.lower.iter().cloned().chain(start.map(|start| vec![start]));
        match store.op(name) {
            Op::Class => Some(Reading::As(build::or(store, &lower.flatten().collect::<Vec<_>>()))),
            Op::ObjectProperty | Op::DataProperty => Some(Reading::Paths(lower.collect())),
            _ => None,
        }
    }

    /// The most that the name can be, given that it is at most `start`. OWL cannot intersect
    /// properties, so a property has a reading for each parent.
    pub fn greatest(&self, store: &mut Store, name: Id, start: Option<Id>) -> Vec<Reading> {
        match store.op(name) {
            Op::Class => {
                let upper: Vec<Id> = self.upper.iter().copied().chain(start).collect();
                vec![Reading::As(build::and(store, &upper))]
            }
            _ => self.upper.iter().map(|&parent| exactly(store, parent)).collect(),
        }
    }
}

/// The reading of a name as another of its kind, or as an expression.
pub fn exactly(store: &Store, value: Id) -> Reading {
    match store.op(value) {
        Op::ObjectProperty | Op::ObjectInverseOf | Op::DataProperty => {
            Reading::Paths(vec![vec![value]])
        }
        _ => Reading::As(value),
    }
}

/// The readings of a name as nothing and as everything, where it has them.
pub fn extremes(store: &mut Store, name: Id) -> Vec<Reading> {
    match store.op(name) {
        Op::Class => vec![Reading::As(Id::NOTHING), Reading::As(Id::THING)],
        Op::ObjectProperty | Op::DataProperty => vec![Reading::Paths(Vec::new())],
        Op::Datatype => vec![Reading::As(store.entity(Op::Datatype, vocabulary::LITERAL))],
        _ => Vec::new(),
    }
}
