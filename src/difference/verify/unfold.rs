//! Expressions and axioms with their unwatched names replaced by what some axioms say of them.

use super::build;
use super::inquiry::Given;
use super::proof::Told;
use crate::model::{Id, Map, Op, Store};

/// No more bounds of one name are used.
const MOST_BOUNDS: usize = 8;

/// Whether an expression may become larger or smaller, if its axiom is to follow still.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Room {
    Larger,
    Smaller,
}

impl Room {
    fn turned(self) -> Room {
        if self == Room::Larger { Room::Smaller } else { Room::Larger }
    }
}

pub struct Unfolder<'a> {
    pub store: &'a mut Store,
    pub given: &'a Given<'a>,
    /// The axioms about each unwatched name.
    pub about: &'a Map<Id, Vec<Id>>,
}

impl Unfolder<'_> {
    /// A class expression over the signature that is no smaller than this one, by its form alone.
    pub fn widened(&mut self, class: Id) -> Id {
        self.unfold(class, Room::Larger, 0)
    }

    fn is_over_signature(&self, value: Id) -> bool {
        self.given.is_over_signature(self.store, value)
    }

    /// Statements that are likely to follow from an axiom, and have no unwatched class.
    pub fn statements(&mut self, axiom: Id, depth: usize) -> Vec<Id> {
        use Op::*;
        let (op, args) = (self.store.op(axiom), self.store.args(axiom).to_vec());
        let inclusions = match (op, &args[..]) {
            (SubClassOf, &[sub, sup]) => vec![(sub, sup)],
            (EquivalentClasses, &[one, other]) => vec![(one, other), (other, one)],
            (DisjointClasses, &[one, other]) => vec![(one, build::not(self.store, other))],
            (
                ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain,
                &[property, class],
            ) => {
                let class = self.unfold(class, Room::Larger, depth);
                return vec![self.store.node(op, &[property, class])];
            }
            (ClassAssertion, &[class, individual]) => {
                let class = self.unfold(class, Room::Larger, depth);
                return vec![self.store.node(op, &[class, individual])];
            }
            (SubObjectPropertyOf, &[sub, sup]) => vec![self.along_chain(sub, sup)],
            _ => Vec::new(),
        };
        let mut statements = Vec::new();
        for (sub, sup) in inclusions {
            let sub = self.unfold(sub, Room::Smaller, depth);
            let sup = self.unfold(sup, Room::Larger, depth);
            let sups = build::operands(self.store, ObjectIntersectionOf, sup);
            for sub in build::operands(self.store, ObjectUnionOf, sub) {
                let sups = sups
                    .iter()
                    .filter(|&&sup| sub != Id::NOTHING && ![sub, Id::THING].contains(&sup));
                statements.extend(sups.map(|&sup| build::sub_class(self.store, sub, sup)));
            }
        }
        statements
    }

    /// A property inclusion as one between classes. A link that holds of each member of a class
    /// with itself becomes that class, which is how a chain is made to pass through one.
    fn along_chain(&mut self, sub: Id, sup: Id) -> (Id, Id) {
        let store = &mut *self.store;
        let is_chain = store.op(sub) == Op::ObjectPropertyChain;
        let chain = if is_chain { store.args(sub).to_vec() } else { vec![sub] };
        let (mut path, mut end) = (Id::THING, Id::THING);
        for link in chain.into_iter().rev() {
            let itself = store.node(Op::ObjectHasSelf, &[link]);
            let looping = Told::of(store, itself, self.about.get(&link).map_or(&[], |it| it));
            if let Some(&class) = looping.equal.iter().chain(looping.lower.iter().flatten()).next()
            {
                end = if path == Id::THING { class } else { end };
                path = build::and(store, &[class, path]);
            } else {
                path = build::some(store, link, path);
            }
        }
        (path, build::some(store, sup, end))
    }

    /// The property itself if it is watched, else one that is stated to be no smaller or no larger.
    fn unfold_property(&mut self, property: Id, room: Room) -> Id {
        let bounds = Told::of(self.store, property, self.about.get(&property).map_or(&[], |it| it));
        let single = bounds.lower.iter().filter(|chain| chain.len() == 1).flatten();
        let beyond: Vec<Id> =
            if room == Room::Larger { bounds.upper } else { single.copied().collect() };
        let mut candidates = [property].into_iter().chain(bounds.equal).chain(beyond);
        candidates.find(|&it| self.is_over_signature(it)).unwrap_or(property)
    }

    /// An expression over the signature that is no smaller, or no larger, than this one.
    fn unfold(&mut self, class: Id, room: Room, depth: usize) -> Id {
        use Op::*;
        if self.is_over_signature(class) {
            return class;
        }
        let (op, args) = (self.store.op(class), self.store.args(class).to_vec());
        let mut unfold = |parts: &[Id], room, depth| -> Vec<Id> {
            parts.iter().map(|&part| self.unfold(part, room, depth)).collect()
        };
        let unfolded = match (op, &args[..]) {
            (ObjectIntersectionOf | ObjectUnionOf, parts) => {
                let parts = unfold(parts, room, depth);
                if op == ObjectUnionOf {
                    build::or(self.store, &parts)
                } else {
                    build::and(self.store, &parts)
                }
            }
            (ObjectComplementOf, negated) => {
                let negated = unfold(negated, room.turned(), depth)[0];
                build::not(self.store, negated)
            }
            (ObjectSomeValuesFrom | ObjectAllValuesFrom, &[property, filler]) => {
                let filler = unfold(&[filler], room, depth)[0];
                let restrict = if op == ObjectAllValuesFrom { build::only } else { build::some };
                let room = if op == ObjectAllValuesFrom { room.turned() } else { room };
                let property = self.unfold_property(property, room);
                restrict(self.store, property, filler)
            }
            (
                ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality,
                &[count, property, filler],
            ) => {
                let (op, room) = match op {
                    ObjectMaxCardinality => (op, room.turned()),
                    _ if room == Room::Larger => (ObjectMinCardinality, room),
                    _ => (op, room),
                };
                let filler = unfold(&[filler], room, depth)[0];
                self.store.node(op, &[count, property, filler])
            }
            (DataSomeValuesFrom, &[property, _]) if room == Room::Larger => {
                build::using(self.store, property)
            }
            (Class, _) if depth > 0 => {
                let bounds =
                    Told::of(self.store, class, self.about.get(&class).map_or(&[], |it| it));
                let bounds = match room {
                    Room::Larger => [bounds.equal, bounds.upper].concat(),
                    Room::Smaller => [bounds.equal, bounds.lower.concat()].concat(),
                };
                let bounds = bounds.iter().take(MOST_BOUNDS);
                let parts: Vec<Id> = bounds.map(|&it| self.unfold(it, room, depth - 1)).collect();
                if room == Room::Larger {
                    build::and(self.store, &parts)
                } else {
                    build::or(self.store, &parts)
                }
            }
            _ => class,
        };
        match room {
            _ if self.is_over_signature(unfolded) => unfolded,
            Room::Larger => Id::THING,
            Room::Smaller => Id::NOTHING,
        }
    }
}
