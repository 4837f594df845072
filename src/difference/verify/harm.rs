//! Harm to watched and unwatched terms alike: classes and properties that new makes empty, and
//! classes that it makes equivalent. Also the parents of new classes.
//!
//! Harm that is proved of new is reported unless old is proved to have had it. Harm that is not
//! ruled out is undecided.

use std::cmp::Reverse;

use super::reach::{Doubts, union};
use super::{Inquiry, NEW, OLD};
use crate::difference::causes::Trace;
use crate::difference::{
    AlreadyUnsatisfiable, Comparison, Equivalence, Reason, Side, Undecided, Unsatisfiable,
};
use crate::model::{Id, Map, Op, Set};
use crate::reasoner::Answer;

#[derive(Default)]
pub struct Harm {
    pub unsatisfiable: Vec<Unsatisfiable>,
    pub empty_properties: Vec<Unsatisfiable>,
    pub already_unsatisfiable: Vec<AlreadyUnsatisfiable>,
    pub equivalences: Vec<Equivalence>,
    pub undecided: Vec<Undecided>,
    /// For the new classes that the EL search may have placed too high.
    pub parents: Vec<(Id, Vec<Id>)>,
}

impl Inquiry<'_> {
    pub fn harm(&mut self, doubts: &Doubts, in_el: &Comparison) -> Harm {
        let (mut classes, properties): (Vec<Id>, Vec<Id>) =
            doubts.harmed.iter().partition(|&&term| self.store.op(term) == Op::Class);
        let (new, mut shared): (Vec<Id>, Vec<Id>) =
            classes.iter().partition(|&&it| it != Id::THING && !self.given.is_in(OLD, it));
        self.classify(&mut shared);
        classes.sort_by_cached_key(|&class| self.depth(NEW, class));

        let mut undecided = Vec::new();
        let (emptied, unused) =
            (self.emptied(&classes, &mut undecided), self.emptied(&properties, &mut undecided));
        let unsatisfiable = match self.with_reasons_from_el(&emptied, &in_el.unsatisfiable) {
            Some(found) => found,
            None => self.account_for_empty(emptied, &[]),
        };
        let empty_properties = self.account_for_empty(unused, &unsatisfiable);
        let equivalences =
            self.equivalences(&union([&classes]), &in_el.equivalences, &mut undecided);
        // Without a model of the whole, no term is known to have an instance, and that is said once.
        if let Answer::Unknown(reason) = self.is_consistent[NEW]
            && (!undecided.is_empty() || !doubts.keeps_consistency)
        {
            undecided = vec![Undecided { side: Side::Satisfiable, term: Some(Id::THING), reason }];
        }
        Harm {
            unsatisfiable,
            empty_properties,
            already_unsatisfiable: self.standing_harm(&self.edited_classes()),
            equivalences,
            undecided,
            parents: new.into_iter().map(|class| (class, self.parents(class).0)).collect(),
        }
    }

    /// Those of the terms that are empty in new and not proved to be so in old, each with why old is
    /// not proved to have left it an instance.
    fn emptied(&mut self, terms: &[Id], undecided: &mut Vec<Undecided>) -> Map<Id, Option<Reason>> {
        let mut emptied = Map::default();
        for &term in terms {
            let now = self.is_empty(NEW, term);
            if now == Answer::No {
                continue;
            }
            match (self.is_empty(OLD, term), now) {
                (Answer::Yes, _) => {}
                (_, Answer::Unknown(reason)) => {
                    undecided.push(Undecided { side: Side::Satisfiable, term: Some(term), reason });
                }
                (before, _) => _ = emptied.insert(term, before.reason()),
            }
        }
        emptied
    }

    /// What the EL search reported, if that is just these classes.
    fn with_reasons_from_el(
        &self,
        emptied: &Map<Id, Option<Reason>>,
        in_el: &[Unsatisfiable],
    ) -> Option<Vec<Unsatisfiable>> {
        let confirm = |found: &Unsatisfiable| {
            Some(Unsatisfiable { unconfirmed: *emptied.get(&found.class)?, ..found.clone() })
        };
        (in_el.len() == emptied.len()).then(|| in_el.iter().map(confirm).collect()).flatten()
    }

    /// The direct superclasses of a satisfiable class in new, without `owl:Thing`, and the classes
    /// that it is equivalent to. Only the most specific superclasses have to be classified for that.
    fn parents(&mut self, class: Id) -> (Vec<Id>, Vec<Id>) {
        let mut left = self.above(NEW, class).proved().to_vec();
        left.retain(|&it| it != class && it > Id::NOTHING);
        left.sort_by_cached_key(|&it| Reverse(self.depth(NEW, it)));
        let (mut parents, mut equals): (Vec<Id>, Vec<Id>) = Default::default();
        for above in left {
            if parents.iter().any(|&parent| self.is_below(NEW, parent, above).is_yes()) {
                continue;
            }
            if self.is_below(NEW, above, class).is_yes() {
                equals.push(above);
            } else {
                parents.retain(|&parent| !self.is_below(NEW, above, parent).is_yes());
                parents.push(above);
            }
        }
        (parents, equals)
    }

    /// The groups of the EL search but those that old is proved to have had, and others.
    fn equivalences(
        &mut self,
        classes: &[Id],
        in_el: &[Equivalence],
        undecided: &mut Vec<Undecided>,
    ) -> Vec<Equivalence> {
        let mut asserted: Map<Id, Vec<Id>> = Map::default();
        for &axiom in self.reasoners.module(NEW) {
            if self.store.op(axiom) == Op::EquivalentClasses {
                let named = self.of_kind(self.store.args(axiom), Op::Class);
                named.iter().for_each(|&it| asserted.entry(it).or_default().extend(&named));
            }
        }
        let mut found = if classes.is_empty() { Vec::new() } else { in_el.to_vec() };
        found.retain(|group| self.first_surprise(&group.classes, &asserted).is_some());
        let mut seen: Set<Id> = found.iter().flat_map(|group| group.classes.clone()).collect();
        for &class in classes {
            let now = self.above(NEW, class).clone();
            if seen.contains(&class) || now.is_void().is_yes() {
                continue;
            }
            let is_new = !self.given.is_in(OLD, class);
            let mut gained: Vec<Id> = now.proved().iter().copied().chain(now.doubted()).collect();
            gained.retain(|&it| it != class && it > Id::NOTHING);
            gained.retain(|&it| is_new || !self.is_below(OLD, class, it).is_yes());
            if gained.is_empty() {
                continue;
            }
            let doubt = gained.iter().find_map(|&it| self.is_equivalent(class, it).reason());
            if let Some(reason) = doubt.filter(|_| now.is_void() == Answer::No) {
                undecided.push(Undecided { side: Side::Equivalent, term: Some(class), reason });
            }
            let group = union([&self.parents(class).1, &[class]]);
            seen.extend(&group);
            if let Some(other) = self.first_surprise(&group, &asserted) {
                let axiom = self.store.node(Op::EquivalentClasses, &[group[0], other]);
                let Trace { causes, justification } = self.trace(NEW, axiom);
                found.push(Equivalence { classes: group, causes, justification });
            }
        }
        found
    }

    fn is_equivalent(&mut self, one: Id, other: Id) -> Answer {
        self.is_below(NEW, one, other).and(|| self.is_below(NEW, other, one))
    }

    /// A class of the group that neither assertions nor the old version are known to tie to its first.
    fn first_surprise(&mut self, group: &[Id], asserted: &Map<Id, Vec<Id>>) -> Option<Id> {
        let (mut todo, mut apart) = (vec![group[0]], group[1..].to_vec());
        while let Some(class) = todo.pop() {
            todo.extend(apart.extract_if(.., |&mut it| {
                asserted.get(&class).is_some_and(|equals| equals.contains(&it))
                    || self.is_below(OLD, class, it).and(|| self.is_below(OLD, it, class)).is_yes()
            }));
        }
        apart.first().copied()
    }
}
