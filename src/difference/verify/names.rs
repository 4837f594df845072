//! Every change among names: `A SubClassOf B` and `r SubPropertyOf s`.

use std::cmp::Reverse;

use super::reach::{Doubts, union};
use super::{Inquiry, NEW, OLD, Way, build, other};
use crate::difference::{Direction, Reason, Relation, Side, Undecided, Witness};
use crate::model::{Id, Map, Op, Set};
use crate::reasoner::Bounds;

/// The superclasses that a class has in one version and not in the other.
struct Lack {
    class: Id,
    /// The most specific first.
    above: Vec<Id>,
    unconfirmed: Option<Reason>,
}

/// The watched properties above a property, in each version.
pub type Superproperties = Map<Id, [Bounds<Id>; 2]>;

#[derive(Default)]
pub struct Named {
    /// Witnesses whose causes are yet to be traced.
    pub direction: Direction,
    /// The places of known witnesses whose terms turn out to differ in the hierarchy.
    pub in_hierarchy: Vec<usize>,
}

/// The places of the witnesses on one side, by their terms.
fn places(witnesses: &[Witness], side: Side) -> Map<Id, usize> {
    let own = witnesses.iter().enumerate().filter(|(_, it)| it.side == side);
    own.filter_map(|(at, it)| Some((it.term?, at))).collect()
}

impl Inquiry<'_> {
    /// Classifies the watched terms that are in doubt, in both versions.
    pub fn classify_names(&mut self, doubts: &Doubts) -> Superproperties {
        let mut terms = union([&doubts.terms[OLD], &doubts.terms[NEW]]);
        terms.retain(|&term| self.given.is_watched(term));
        self.classify(&mut self.of_kind(&terms, Op::Class));
        self.superproperties(&terms)
    }

    /// Sorts the classes so that each comes after those above it, which spares it some tests.
    pub fn classify(&mut self, classes: &mut [Id]) {
        classes.sort_by_cached_key(|&class| self.depth(NEW, class));
        let (store, classes) = (&*self.store, &*classes);
        self.reasoners.both(|_, reasoner| {
            classes.iter().for_each(|&class| _ = reasoner.classify(store, class));
        });
    }

    fn superproperties(&mut self, terms: &[Id]) -> Superproperties {
        let mut found = Map::default();
        for kind in [Op::ObjectProperty, Op::DataProperty] {
            let (properties, candidates) = (self.of_kind(terms, kind), self.watched(kind));
            let store = &*self.store;
            let [old, new] =
                self.reasoners.both(|_, it| it.superproperties(store, &properties, &candidates));
            found.extend(properties.into_iter().zip(old.into_iter().zip(new).map(Into::into)));
        }
        found
    }

    /// The witnesses among some terms that are not `known` already.
    pub fn compare_names(
        &mut self,
        way: Way,
        terms: &[Id],
        classified: &Superproperties,
        known: &[Witness],
    ) -> Named {
        let mut named = Named::default();
        let mut terms = terms.to_vec();
        terms.retain(|&term| term == Id::THING || self.given.is_watched(term));
        self.cover(&terms);
        let (mut classes, mut properties): (Vec<Id>, Vec<Id>) =
            terms.iter().partition(|&&term| self.store.op(term) == Op::Class);
        self.classify(&mut classes);
        let lacks: Vec<Lack> =
            classes.iter().filter_map(|&it| self.lack(way, it, &mut named.direction)).collect();
        self.add_left(way, &lacks, known, &mut named);
        self.add_right(way, &lacks, known, &mut named);

        let roles = places(known, Side::Role);
        properties.retain(|property| !roles.contains_key(property));
        let unclassified: Vec<Id> =
            properties.iter().copied().filter(|it| !classified.contains_key(it)).collect();
        let more = self.superproperties(&unclassified);
        for property in properties {
            if let Some(above) = classified.get(&property).or(more.get(&property)) {
                self.add_property(
                    property,
                    [&above[way], &above[other(way)]],
                    &mut named.direction,
                );
            }
        }
        named
    }

    fn lack(&mut self, way: Way, class: Id, direction: &mut Direction) -> Option<Lack> {
        let (given, ours) = (self.given, self.above(way, class).clone());
        let is_wanted = |it: Id| it == Id::NOTHING || given.is_watched(it);
        let surplus = ours.beyond(self.above(other(way), class), is_wanted);
        let open =
            surplus.open.map(|reason| Undecided { side: Side::Lhs, term: Some(class), reason });
        direction.undecided.extend(open);
        let unconfirmed = surplus.facts.iter().find_map(|fact| fact.1);
        let mut above: Vec<Id> = surplus.facts.into_iter().map(|fact| fact.0).collect();
        above.sort_by_cached_key(|&it| Reverse(self.depth(way, it)));
        (!above.is_empty()).then_some(Lack { class, above, unconfirmed })
    }

    fn witness(&mut self, side: Side, lack: &Lack, above: Id, relation: Relation) -> Witness {
        Witness {
            example: Some(build::sub_class(self.store, lack.class, above)),
            in_hierarchy: true,
            unconfirmed: lack.unconfirmed,
            relation,
            ..Witness::new(side, Some(if side == Side::Lhs { lack.class } else { above }))
        }
    }

    /// A class repeats an ancestor that differs in the same superclass, unless it was itself edited.
    fn add_left(&mut self, way: Way, lacks: &[Lack], known: &[Witness], named: &mut Named) {
        let (known, edited) = (places(known, Side::Lhs), Set::from_iter(self.edited_terms()));
        let mut origins: Map<Id, (usize, Id)> = Map::default();
        for lack in lacks {
            if let Some(&place) = known.get(&lack.class) {
                named.in_hierarchy.push(place);
                continue;
            }
            let ancestors = self.above(other(way), lack.class).proved();
            let inherited = ancestors.iter().filter_map(|ancestor| origins.get(ancestor).copied());
            let inherited = inherited.filter(|(_, above)| lack.above.contains(above)).max();
            let (relation, above) = match inherited.filter(|_| !edited.contains(&lack.class)) {
                Some((place, above)) => (Relation::Inherited(place), above),
                None if lack.above[0] == Id::NOTHING
                    || ancestors.iter().any(|it| edited.contains(it)) =>
                {
                    (Relation::Direct, lack.above[0])
                }
                None => (Relation::SideEffect, lack.above[0]),
            };
            if !matches!(relation, Relation::Inherited(_)) {
                origins.insert(lack.class, (named.direction.witnesses.len(), above));
            }
            named.direction.witnesses.push(self.witness(Side::Lhs, lack, above, relation));
        }
    }

    /// A superclass repeats a more specific one that the same class shows.
    fn add_right(&mut self, way: Way, lacks: &[Lack], known: &[Witness], named: &mut Named) {
        let left = known.iter().chain(&named.direction.witnesses).filter(|it| it.side == Side::Lhs);
        let side_effects: Set<Id> = left
            .filter(|it| it.relation == Relation::SideEffect)
            .filter_map(|it| it.term)
            .collect();
        let (known, mut added) = (places(known, Side::Rhs), Set::default());
        for lack in lacks {
            let mut origins: Vec<(Id, usize)> = Vec::new();
            for &above in &lack.above {
                if let Some(&place) = known.get(&above) {
                    named.in_hierarchy.push(place);
                    continue;
                } else if !added.insert(above) {
                    continue;
                }
                let origin = origins.iter().find(|it| self.is_below(way, it.0, above).is_yes());
                let relation = match origin {
                    Some(&(_, place)) => Relation::Inherited(place),
                    None if side_effects.contains(&lack.class) => Relation::SideEffect,
                    None => Relation::Direct,
                };
                if origin.is_none() {
                    origins.push((above, named.direction.witnesses.len()));
                }
                named.direction.witnesses.push(self.witness(Side::Rhs, lack, above, relation));
            }
        }
    }

    fn add_property(&mut self, property: Id, [ours, theirs]: [&Bounds<Id>; 2], to: &mut Direction) {
        let mut surplus = ours.beyond(theirs, |it| it != property);
        // A property without an instance is below every other.
        if ours.is_void().is_yes() && !surplus.facts.is_empty() {
            let mut others = self.watched(self.store.op(property));
            others.retain(|&it| it != property && !theirs.has(it).is_yes());
            surplus.facts = others.into_iter().map(|it| (it, theirs.has(it).reason())).collect();
        }
        match (surplus.facts.iter().min_by_key(|fact| fact.1), surplus.open) {
            (Some(&(above, unconfirmed)), _) => {
                let example = Some(build::sub_property(self.store, &[property], above));
                let witness = Witness::new(Side::Role, Some(property));
                to.witnesses.push(Witness { example, unconfirmed, ..witness });
            }
            (None, Some(reason)) => {
                to.undecided.push(Undecided { side: Side::Role, term: Some(property), reason });
            }
            (None, None) => {}
        }
    }
}
