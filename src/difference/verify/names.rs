//! Every change among names: `A SubClassOf B` and `r SubPropertyOf s`.

use std::cmp::Reverse;

use super::reach::union;
use super::{NEW, OLD, Verifier, Way, build, other};
use crate::difference::{Reason, Relation, Side, Undecided, Witness};
use crate::model::{Id, Map, Op, Set};
use crate::reasoner::Found;

/// The superclasses that a class has in one version and is not proved to have in the other.
struct Lack {
    class: Id,
    /// The most specific first.
    above: Vec<Id>,
    unconfirmed: Option<Reason>,
}

/// What the comparison of names leaves for the alarms.
pub struct Classified {
    pub classes: Vec<Id>,
    /// The properties that were found to have an instance in old, and none in new.
    pub emptied: Vec<Id>,
}

/// Why a list was not searched to its end. What such a list lacks is no witness, not even an
/// unconfirmed one: it lacks much that both versions state.
pub fn unsearched(open: Option<Reason>) -> Option<Reason> {
    open.filter(|&reason| reason != Reason::OutsideDl)
}

impl Verifier<'_> {
    /// Classifies, in both versions, what is in doubt in a direction that is not conservative.
    /// `suspects` are in doubt in any case.
    pub fn compare_names(
        &mut self,
        is_conservative: [bool; 2],
        suspects: &[Vec<Id>; 2],
    ) -> Classified {
        let doubts = [OLD, NEW].map(|way| {
            if is_conservative[way] {
                return Vec::new();
            }
            // What new makes empty is reported whether it is watched or not.
            let all = if way == NEW { self.input.terms[NEW] } else { &[] };
            let mut terms = union([&[Id::THING], all, self.input.signature]);
            terms.retain(|&term| self.store.op(term) != Op::NamedIndividual);
            union([&self.in_doubt(way, &self.axioms[way], &terms), &suspects[way]])
        });
        let all = union([&doubts[OLD], &doubts[NEW]]);
        self.cover(&all);
        let mut classes: Vec<Id> =
            all.iter().copied().filter(|&term| self.store.op(term) == Op::Class).collect();
        self.classify(&mut classes);
        for way in [OLD, NEW] {
            let is_wanted = |&class: &Id| {
                doubts[way].binary_search(&class).is_ok()
                    && (class == Id::THING || self.is_watched(class))
            };
            let classes: Vec<Id> = classes.iter().copied().filter(is_wanted).collect();
            let lacks: Vec<Lack> =
                classes.into_iter().filter_map(|it| self.lack(way, it)).collect();
            self.add_left(way, &lacks);
            self.add_right(way, &lacks);
        }
        let emptied = [Op::ObjectProperty, Op::DataProperty]
            .map(|kind| self.compare_properties(kind, &self.of_kind(&all, kind)));
        Classified { classes, emptied: emptied.concat() }
    }

    /// Sorts the classes so that each comes after those above it, which spares it some tests.
    pub fn classify(&mut self, classes: &mut [Id]) {
        classes.sort_by_cached_key(|&class| self.depth(NEW, class));
        let (store, classes) = (&*self.store, &*classes);
        self.reasoners.both(|_, reasoner| {
            classes.iter().for_each(|&class| _ = reasoner.classify(store, class));
        });
    }

    pub fn above(&mut self, way: Way, class: Id) -> &Found<Id> {
        self.reasoners.of(way).classify(self.store, class)
    }

    pub fn is_below(&mut self, way: Way, class: Id, above: Id) -> bool {
        let sure = &self.above(way, class).sure;
        sure.binary_search(&above).is_ok() || sure == &[Id::NOTHING]
    }

    /// How specific a class is, as far as the EL part shows.
    pub fn depth(&mut self, way: Way, class: Id) -> usize {
        self.reasoners.of(way).depth(class)
    }

    fn lack(&mut self, way: Way, class: Id) -> Option<Lack> {
        let Found { sure: mut above, open } = self.above(way, class).clone();
        above.retain(|&it| it == Id::NOTHING || self.is_watched(it));
        above.retain(|&it| !self.is_below(other(way), class, it));
        let unconfirmed = self.above(other(way), class).open;
        let unsearched = unsearched(unconfirmed).filter(|_| !above.is_empty());
        if let Some(reason) = open.or(unsearched) {
            self.leave_open(way, Side::Lhs, Some(class), reason);
        }
        above.sort_by_cached_key(|&it| Reverse(self.depth(way, it)));
        (!above.is_empty() && unsearched.is_none()).then_some(Lack { class, above, unconfirmed })
    }

    pub fn leave_open(&mut self, way: Way, side: Side, term: Option<Id>, reason: Reason) {
        if !self.open[way].is_empty() {
            self.direction(way).undecided.push(Undecided { side, term, reason });
        }
    }

    /// The places of a direction's witnesses on one side, by their terms.
    fn places(&mut self, way: Way, side: Side) -> Map<Id, usize> {
        let witnesses = self.direction(way).witnesses.iter().enumerate();
        witnesses
            .filter(|(_, it)| it.side == side)
            .filter_map(|(at, it)| Some((it.term?, at)))
            .collect()
    }

    fn witness(&mut self, side: Side, term: Id, lack: &Lack, above: Id) -> Witness {
        Witness {
            example: Some(build::sub_class(self.store, lack.class, above)),
            in_hierarchy: true,
            unconfirmed: lack.unconfirmed,
            ..Witness::new(side, Some(term))
        }
    }

    /// A class repeats an ancestor that differs in the same superclass, unless it was itself edited.
    fn add_left(&mut self, way: Way, lacks: &[Lack]) {
        let known = self.places(way, Side::Lhs);
        let edited: Set<Id> =
            self.edit_by_axiom.values().filter_map(|&it| self.subject_term(it)).collect();
        let mut origins: Map<Id, (usize, Id)> = Map::default();
        for lack in lacks {
            if let Some(&place) = known.get(&lack.class) {
                self.direction(way).witnesses[place].in_hierarchy = true;
                continue;
            }
            let ancestors = self.above(other(way), lack.class).sure.clone();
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
            let witness = Witness { relation, ..self.witness(Side::Lhs, lack.class, lack, above) };
            let place = self.add(way, witness);
            if !matches!(relation, Relation::Inherited(_)) {
                origins.insert(lack.class, (place, above));
            }
        }
    }

    /// A superclass repeats a more specific one that the same class shows.
    fn add_right(&mut self, way: Way, lacks: &[Lack]) {
        let (mut known, left) = (self.places(way, Side::Rhs), self.places(way, Side::Lhs));
        for lack in lacks {
            let mut origins: Vec<(Id, usize)> = Vec::new();
            for &above in &lack.above {
                if let Some(&place) = known.get(&above) {
                    self.direction(way).witnesses[place].in_hierarchy = true;
                    continue;
                }
                let origin = origins.iter().find(|&&(lower, _)| self.is_below(way, lower, above));
                let relation =
                    match (origin, self.direction(way).witnesses[left[&lack.class]].relation) {
                        (Some(&(_, place)), _) => Relation::Inherited(place),
                        (None, Relation::SideEffect) => Relation::SideEffect,
                        (None, _) => Relation::Direct,
                    };
                let is_origin = origin.is_none();
                let witness = Witness { relation, ..self.witness(Side::Rhs, above, lack, above) };
                let place = self.add(way, witness);
                known.insert(above, place);
                origins.extend(is_origin.then_some((above, place)));
            }
        }
        let found: Set<(Side, Option<Id>)> =
            self.direction(way).witnesses.iter().map(|it| (it.side, it.term)).collect();
        self.direction(way).undecided.retain(|open| !found.contains(&(open.side, open.term)));
    }

    /// For each version, what is above each of some properties of one kind.
    pub fn superproperties(
        &mut self,
        kind: Op,
        properties: &[Id],
        candidates: &[Id],
    ) -> [Vec<Found<Id>>; 2] {
        let store = &*self.store;
        self.reasoners.both(|_, reasoner| match kind {
            _ if properties.is_empty() => Vec::new(),
            Op::ObjectProperty => {
                let (dl, budget) = reasoner.dl(store);
                dl.superproperties(store, properties, candidates, budget)
            }
            _ => {
                let (dl, budget) = reasoner.dl(store);
                let above = |&it: &Id| dl.data_superproperties(store, it, candidates, budget);
                properties.iter().map(above).collect()
            }
        })
    }

    /// The result is those that new makes empty.
    fn compare_properties(&mut self, kind: Op, properties: &[Id]) -> Vec<Id> {
        let candidates = self.watched(kind);
        let found = self.superproperties(kind, properties, &candidates);
        let is_empty = |found: &Found<Id>| found.sure == [Id::NOTHING];
        for way in [OLD, NEW] {
            let known = self.places(way, Side::Role);
            for (at, &property) in properties.iter().enumerate() {
                let (ours, theirs) = (&found[way][at], &found[other(way)][at]);
                if !self.is_watched(property) || known.contains_key(&property) || is_empty(theirs) {
                    continue;
                }
                // A property without an instance is below every other.
                let above = if is_empty(ours) { &candidates } else { &ours.sure };
                match above.iter().find(|&&it| it != property && !theirs.sure.contains(&it)) {
                    Some(_) if let Some(reason) = unsearched(theirs.open) => {
                        self.leave_open(way, Side::Role, Some(property), reason);
                    }
                    Some(&above) => {
                        let example = Some(build::sub_property(self.store, &[property], above));
                        let witness = Witness::new(Side::Role, Some(property));
                        self.add(way, Witness { example, unconfirmed: theirs.open, ..witness });
                    }
                    None if let Some(reason) = ours.open => {
                        self.leave_open(way, Side::Role, Some(property), reason);
                    }
                    None => {}
                }
            }
        }
        let emptied = (0..properties.len())
            .filter(|&at| is_empty(&found[NEW][at]) && !is_empty(&found[OLD][at]));
        emptied.map(|at| properties[at]).collect()
    }
}
