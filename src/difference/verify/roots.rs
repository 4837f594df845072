//! Root causes among terms that have no instance. A term is no root cause if one of its own axioms
//! demands an instance of another such term.

use super::reach::union;
use super::{Inquiry, NEW, OLD, build};
use crate::difference::causes::Trace;
use crate::difference::{AlreadyUnsatisfiable, Reason, Unsatisfiable};
use crate::model::{Id, Map, Op, Set, Store, components};

impl Inquiry<'_> {
    /// Root causes first, for terms that new makes empty, each with why old is not proved to have
    /// left it an instance. They may depend on those that are `reported` already.
    pub fn account_for_empty(
        &mut self,
        terms: Map<Id, Option<Reason>>,
        reported: &[Unsatisfiable],
    ) -> Vec<Unsatisfiable> {
        if terms.is_empty() {
            return Vec::new();
        }
        let mut by_term: Map<Id, Unsatisfiable> =
            reported.iter().map(|found| (found.class, found.clone())).collect();
        let mut needs = self.needs();
        for needed in needs.values_mut() {
            needed.retain(|it| terms.contains_key(it) || by_term.contains_key(it));
        }
        let needed = |term: Id| needs.get(&term).cloned().unwrap_or_default();
        let (mut roots, mut derived) = (Vec::new(), Vec::new());
        let sorted = union([&Vec::from_iter(terms.keys().copied())]);
        for term in components(&sorted, needed).into_iter().flatten() {
            if by_term.contains_key(&term) {
                continue;
            }
            let from = needed(term).iter().find_map(|it| by_term.get(it));
            let root = from.map(|from| from.root.unwrap_or(from.class));
            let Trace { causes, justification } = match from {
                Some(from) => Trace { causes: from.causes.clone(), ..Trace::default() },
                None => self.why_empty(term),
            };
            let found = Unsatisfiable {
                class: term,
                root,
                causes,
                justification,
                unconfirmed: terms[&term],
            };
            if root.is_none() { &mut roots } else { &mut derived }.push(found.clone());
            by_term.insert(term, found);
        }
        [roots, derived].concat()
    }

    /// The roots that are empty in both versions, and on which some of these classes depend.
    pub fn standing_harm(&mut self, edited: &[Id]) -> Vec<AlreadyUnsatisfiable> {
        let mut edited = edited.to_vec();
        edited.retain(|&class| self.is_empty(NEW, class).is_yes());
        if edited.is_empty() {
            return Vec::new();
        }
        // Only the demands between empty terms are kept, as far as the edited classes lead.
        let (mut all_needs, mut needs) = (self.needs(), Map::<Id, Vec<Id>>::default());
        let mut todo = edited.clone();
        while let Some(term) = todo.pop() {
            if let Some(mut needed) = all_needs.remove(&term) {
                needed.retain(|&it| it > Id::NOTHING && self.is_empty(NEW, it).is_yes());
                todo.extend(&needed);
                needs.insert(term, needed);
            }
        }
        let needed = |term: Id| needs.get(&term).cloned().unwrap_or_default();
        let mut root_by_term: Map<Id, Id> = Map::default();
        for term in components(&edited, needed).into_iter().flatten() {
            let inherited = needed(term).iter().find_map(|it| root_by_term.get(it).copied());
            let root = inherited.or_else(|| self.is_empty(OLD, term).is_yes().then_some(term));
            root_by_term.extend(root.map(|root| (term, root)));
        }
        let mut pairs: Vec<(Id, Id)> =
            edited.iter().filter_map(|&it| Some((*root_by_term.get(&it)?, it))).collect();
        pairs.sort_unstable();
        let standing = |alike: &[(Id, Id)]| {
            let (root, emptiness) = (alike[0].0, build::emptiness(self.store, alike[0].0));
            let justification = self.reasoners.of(NEW).justify(self.store, emptiness);
            let edited = alike.iter().map(|pair| pair.1).collect();
            AlreadyUnsatisfiable { root, edited, justification: justification.unwrap_or_default() }
        };
        pairs.chunk_by(|a, b| a.0 == b.0).map(standing).collect()
    }

    fn why_empty(&mut self, term: Id) -> Trace {
        let axiom = build::emptiness(self.store, term);
        self.trace(NEW, axiom)
    }

    /// For each term of new, the terms that must have an instance if it is to have one.
    fn needs(&self) -> Map<Id, Vec<Id>> {
        let (mut needs, mut seen) = (Map::<Id, Vec<Id>>::default(), Set::default());
        let pairs = self.reasoners.module(NEW).iter().flat_map(|&axiom| demands(self.store, axiom));
        for (term, needed) in pairs.filter(|&pair| seen.insert(pair)) {
            needs.entry(term).or_default().push(needed);
        }
        needs
    }
}

/// Pairs of terms such that by this axiom the first has no instance unless the second has.
fn demands(store: &Store, axiom: Id) -> Vec<(Id, Id)> {
    use Op::*;
    let args = store.args(axiom);
    let pairs: Vec<(Id, Id)> = match (store.op(axiom), args) {
        (
            SubClassOf | SubObjectPropertyOf | SubDataPropertyOf | ObjectPropertyDomain
            | ObjectPropertyRange | DataPropertyDomain,
            &[term, demand],
        ) => vec![(term, demand)],
        (EquivalentClasses | InverseObjectProperties, &[a, b]) => vec![(a, b), (b, a)],
        _ => Vec::new(),
    };
    let mut found = Vec::new();
    for (term, demand) in pairs.into_iter().filter(|&(term, _)| store.op(term).is_entity()) {
        let mut todo = vec![demand];
        while let Some(part) = todo.pop() {
            match store.op(part) {
                ObjectIntersectionOf => todo.extend(store.args(part)),
                ObjectSomeValuesFrom => todo.push(store.args(part)[1]),
                op if op.is_entity() && part != term => found.push((term, part)),
                _ => {}
            }
        }
    }
    found
}
