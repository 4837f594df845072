//! Statements near the edits that may differ, for when there is neither a witness nor a proof.
//!
//! Two kinds are tried. The first is `A SubClassOf r some B` for the watched terms around the edits
//! (Gonçalves, Parsia and Sattler, "Concept-Based Semantic Difference in Expressive Description
//! Logics", 2012). The second is an edit with its unwatched names unfolded.

use super::proof::Bounds;
use super::reach::union;
use super::{Verifier, Way, build, other};
use crate::difference::{Side, Witness};
use crate::locality;
use crate::model::{Id, Map, Op};
use crate::reasoner::{Answer, Logic, Reasoner};

/// No more expressions `r some B` are tried, and no more statements of the second kind.
const MOST_RELATIONS: usize = 2_000;
const MOST_STATEMENTS: usize = 500;
/// How many times over a name is replaced by its bounds.
const DEEPEST: usize = 3;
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

impl Verifier<'_> {
    /// True if it adds a witness.
    pub fn look_nearby(&mut self, way: Way) -> bool {
        self.find_relations(way) || self.find_unfolded(way)
    }

    /// Each expression gets a name in both versions, and classifying a class then tries them all.
    fn find_relations(&mut self, way: Way) -> bool {
        let classes = union([&[Id::THING], &self.watched(Op::Class)]);
        let classes = self.in_doubt(way, &self.axioms[way], &classes);
        let edited = self.store.entities_of(&self.open_axioms(way));
        let around = locality::bottom(self.store, &self.axioms[way], &edited);
        let module = locality::bottom(self.store, &self.axioms[way], &classes);
        // The terms of the edits come first, then those above them, and then all that are in reach.
        let mut near =
            [edited, self.store.entities_of(&around), self.store.entities_of(&module)].concat();
        let mut seen = crate::model::Set::default();
        near.retain(|&term| self.is_watched(term) && seen.insert(term));
        let properties = self.of_kind(&near, Op::ObjectProperty);
        let fillers = [vec![Id::THING], self.of_kind(&near, Op::Class)].concat();
        let mut pairs: Vec<(usize, usize)> = (0..properties.len().min(MOST_RELATIONS))
            .flat_map(|r| (0..fillers.len().min(MOST_RELATIONS / (r + 1))).map(move |b| (r, b)))
            .collect();
        pairs.sort_by_key(|&(r, b)| (r + 1) * (b + 1));
        pairs.truncate(MOST_RELATIONS);
        if classes.is_empty() || pairs.is_empty() {
            return false;
        }

        let (mut relation_by_name, mut naming) = (Map::default(), Vec::new());
        for (at, (r, b)) in pairs.into_iter().enumerate() {
            let relation = build::some(self.store, properties[r], fillers[b]);
            // No reader lets a space into an IRI, so no ontology has this name.
            let name = self.store.entity(Op::Class, &format!("relation {at}"));
            naming.push(build::sub_class(self.store, relation, name));
            relation_by_name.insert(name, relation);
        }
        self.cover(&[classes.clone(), near].concat());
        let (store, modules) =
            (&*self.store, [0, 1].map(|it| [self.reasoners.module(it), &naming].concat()));
        let found = self.reasoners.both(|version, lender| {
            let mut reasoner =
                Reasoner::with(store, &modules[version], Logic::Dl, *lender.budget());
            let found: Vec<_> =
                classes.iter().map(|&it| reasoner.classify(store, it).clone()).collect();
            *lender.budget() = *reasoner.budget();
            found
        });
        for (at, &class) in classes.iter().enumerate() {
            let (ours, theirs) = (&found[way][at], &found[other(way)][at]);
            let lacks = |name: &&Id| {
                theirs.sure.binary_search(name).is_err() && theirs.sure != [Id::NOTHING]
            };
            let relation =
                ours.sure.iter().filter(lacks).find_map(|name| relation_by_name.get(name));
            if let Some(&relation) = relation.filter(|_| theirs.open.is_none()) {
                let example = Some(build::sub_class(self.store, class, relation));
                self.add(way, Witness { example, ..Witness::new(Side::Lhs, Some(class)) });
            }
        }
        self.differs(way)
    }

    fn find_unfolded(&mut self, way: Way) -> bool {
        let module = locality::star(self.store, &self.axioms[way], self.input.signature);
        let mut axioms_by_name: Map<Id, Vec<Id>> = Map::default();
        for &axiom in &module {
            for name in self.store.entities(axiom).into_iter().filter(|&it| !self.is_watched(it)) {
                axioms_by_name.entry(name).or_default().push(axiom);
            }
        }
        // An edit to an unwatched name can also show in the axioms that use the name.
        let edits = self.open_axioms(way);
        let names = self.store.entities_of(&edits);
        let users = names.iter().filter_map(|name| axioms_by_name.get(name)).flatten();
        let sources: Vec<Id> = edits.iter().chain(users).copied().take(MOST_STATEMENTS).collect();
        let mut statements = Vec::new();
        for depth in 1..=DEEPEST {
            for &axiom in &sources {
                statements.extend(self.unfold_axiom(axiom, &axioms_by_name, depth));
            }
        }
        statements.append(&mut self.leads[way]);
        let mut seen = crate::model::Set::default();
        statements.retain(|&statement| seen.insert(statement) && self.is_over_signature(statement));
        statements.truncate(MOST_STATEMENTS);
        self.cover(&statements);
        let differs = |&statement: &Id| {
            self.reasoners.of(other(way)).entails(self.store, statement) == Answer::No
                && self.reasoners.of(way).entails(self.store, statement).is_yes()
        };
        let Some(example) = statements.into_iter().find(differs) else { return false };
        let subject = crate::difference::subject(self.store, example);
        let is_subject = |&it: &Id| Some(self.store.iri_of(it)) == subject && self.is_watched(it);
        let term = self.store.entities(example).into_iter().find(is_subject);
        self.add(way, Witness { example: Some(example), ..Witness::new(Side::Axiom, term) });
        true
    }

    /// Statements that are likely to follow from an axiom, and have no unwatched class.
    fn unfold_axiom(&mut self, axiom: Id, about: &Map<Id, Vec<Id>>, depth: usize) -> Vec<Id> {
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
                let class = self.unfold(class, Room::Larger, about, depth);
                return vec![self.store.node(op, &[property, class])];
            }
            (ClassAssertion, &[class, individual]) => {
                let class = self.unfold(class, Room::Larger, about, depth);
                return vec![self.store.node(op, &[class, individual])];
            }
            (SubObjectPropertyOf, &[sub, sup]) => vec![self.along_chain(sub, sup, about)],
            _ => Vec::new(),
        };
        let mut statements = Vec::new();
        for (sub, sup) in inclusions {
            let sub = self.unfold(sub, Room::Smaller, about, depth);
            let sup = self.unfold(sup, Room::Larger, about, depth);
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
    fn along_chain(&mut self, sub: Id, sup: Id, about: &Map<Id, Vec<Id>>) -> (Id, Id) {
        let store = &mut *self.store;
        let is_chain = store.op(sub) == Op::ObjectPropertyChain;
        let chain = if is_chain { store.args(sub).to_vec() } else { vec![sub] };
        let (mut path, mut end) = (Id::THING, Id::THING);
        for link in chain.into_iter().rev() {
            let itself = store.node(Op::ObjectHasSelf, &[link]);
            let looping = Bounds::of(store, itself, about.get(&link).map_or(&[], |it| it));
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
    fn unfold_property(&mut self, property: Id, room: Room, about: &Map<Id, Vec<Id>>) -> Id {
        let bounds = Bounds::of(self.store, property, about.get(&property).map_or(&[], |it| it));
        let single = bounds.lower.iter().filter(|chain| chain.len() == 1).flatten();
        let beyond: Vec<Id> =
            if room == Room::Larger { bounds.upper } else { single.copied().collect() };
        let mut candidates = [property].into_iter().chain(bounds.equal).chain(beyond);
        candidates.find(|&it| self.is_over_signature(it)).unwrap_or(property)
    }

    /// An expression over the signature that is no smaller, or no larger, than this one.
    fn unfold(&mut self, class: Id, room: Room, about: &Map<Id, Vec<Id>>, depth: usize) -> Id {
        use Op::*;
        if self.is_over_signature(class) {
            return class;
        }
        let (op, args) = (self.store.op(class), self.store.args(class).to_vec());
        let mut unfold = |parts: &[Id], room, depth| -> Vec<Id> {
            parts
                .iter()
                .take(MOST_BOUNDS)
                .map(|&part| self.unfold(part, room, about, depth))
                .collect()
        };
        let unfolded = match (op, &args[..]) {
            (ObjectIntersectionOf | ObjectUnionOf, parts) if parts.len() <= MOST_BOUNDS => {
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
                let property = self.unfold_property(property, room, about);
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
            (Class, _) if depth > 0 => {
                let bounds = Bounds::of(self.store, class, about.get(&class).map_or(&[], |it| it));
                let bounds = match room {
                    Room::Larger => [bounds.equal, bounds.upper].concat(),
                    Room::Smaller => [bounds.equal, bounds.lower.concat()].concat(),
                };
                let bounds = bounds.iter().take(MOST_BOUNDS);
                let parts: Vec<Id> =
                    bounds.map(|&it| self.unfold(it, room, about, depth - 1)).collect();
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
