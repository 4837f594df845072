//! Harm to watched and unwatched terms alike: classes and properties that new makes empty, and
//! classes that it makes equivalent. Also the parents of new classes.

use std::cmp::Reverse;

use super::names::Classified;
use super::reach::union;
use super::{NEW, OLD, Verifier, build};
use crate::difference::{Equivalence, Unsatisfiable};
use crate::model::{Id, Map, Op, Set, components};

impl Verifier<'_> {
    pub fn raise_alarms(&mut self, classified: Classified, is_conservative: bool) {
        if self.open[NEW].is_empty() {
            self.result.unsatisfiable.clear();
            return self.result.equivalences.clear();
        }
        let new_terms: Vec<Id> = self.result.new_terms.iter().map(|new| new.term).collect();
        let mut described = union([&new_terms]);
        described.retain(|&term| self.store.op(term) != Op::NamedIndividual);
        let in_doubt = self.in_doubt(NEW, self.reasoners.module(NEW), &described);

        let unsatisfiable = self.result.unsatisfiable.iter().map(|found| found.class);
        let equivalent = self.result.equivalences.iter().flat_map(|found| found.classes.clone());
        let from_el: Vec<Id> = unsatisfiable.chain(equivalent).collect();
        self.cover(&[&from_el, &self.input.emptiness.properties[..]].concat());
        let new_classes = self.of_kind(&in_doubt, Op::Class);
        let classes = union([&classified.classes, &new_classes, &from_el]);
        self.find_unsatisfiable(&classes);

        let mut properties = self.input.emptiness.properties.clone();
        properties.extend(in_doubt.iter().filter(|_| is_conservative));
        self.find_empty_properties(classified.emptied, &union([&properties]));
        self.find_equivalences(&classes);
        for (at, &term) in new_terms.iter().enumerate() {
            if new_classes.binary_search(&term).is_ok() {
                self.result.new_terms[at].parents = self.parents(term).0;
            }
        }
    }

    fn find_unsatisfiable(&mut self, classes: &[Id]) {
        let mut found = classes.to_vec();
        found.retain(|&it| {
            self.is_below(NEW, it, Id::NOTHING) && !self.is_below(OLD, it, Id::NOTHING)
        });
        let from_el: Vec<Id> = self.result.unsatisfiable.iter().map(|found| found.class).collect();
        if found != union([&from_el]) {
            self.result.unsatisfiable.clear();
            self.result.unsatisfiable = self.account_for_empty(&found);
        }
    }

    /// Adds to the properties that were found empty while the hierarchy was compared.
    fn find_empty_properties(&mut self, mut found: Vec<Id>, candidates: &[Id]) {
        for &property in
            candidates.iter().filter(|&&it| self.store.op(it) != Op::Class).collect::<Vec<_>>()
        {
            let axiom = build::emptiness(self.store, property);
            let mut is_empty = |way| self.reasoners.of(way).entails(self.store, axiom).is_yes();
            found.extend((is_empty(NEW) && !is_empty(OLD)).then_some(property));
        }
        self.result.empty_properties = self.account_for_empty(&union([&found]));
    }

    /// Root causes first, for sorted terms that new makes empty. A term is no root cause if one of
    /// its own axioms demands an instance of another, or of a class that is already reported.
    pub fn account_for_empty(&mut self, terms: &[Id]) -> Vec<Unsatisfiable> {
        if terms.is_empty() {
            return Vec::new();
        }
        let mut by_term: Map<Id, Unsatisfiable> =
            self.result.unsatisfiable.iter().map(|found| (found.class, found.clone())).collect();
        let mut needs: Map<Id, Vec<Id>> = Map::default();
        for &axiom in self.reasoners.module(NEW) {
            for (term, needed) in self.demands(axiom) {
                if terms.binary_search(&needed).is_ok() || by_term.contains_key(&needed) {
                    needs.entry(term).or_default().push(needed);
                }
            }
        }
        let (mut roots, mut derived) = (Vec::new(), Vec::new());
        let needed = |term: Id| needs.get(&term).cloned().unwrap_or_default();
        for term in components(terms, needed).into_iter().flatten() {
            if by_term.contains_key(&term) {
                continue;
            }
            let found = match needed(term).iter().find_map(|it| by_term.get(it)) {
                Some(from) => Unsatisfiable {
                    class: term,
                    root: from.root.or(Some(from.class)),
                    causes: from.causes.clone(),
                    justification: Vec::new(),
                },
                None => {
                    let axiom = build::emptiness(self.store, term);
                    let (causes, justification) = self.trace(NEW, axiom, true);
                    Unsatisfiable { class: term, root: None, causes, justification }
                }
            };
            if found.root.is_none() { &mut roots } else { &mut derived }.push(found.clone());
            by_term.insert(term, found);
        }
        [roots, derived].concat()
    }

    /// Pairs of terms such that by this axiom the first has no instance unless the second has.
    fn demands(&self, axiom: Id) -> Vec<(Id, Id)> {
        use Op::*;
        let (store, args) = (&*self.store, self.store.args(axiom));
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

    /// The direct superclasses of a satisfiable class in new, without `owl:Thing`, and the classes
    /// that it is equivalent to. Only the most specific superclasses have to be classified for that.
    fn parents(&mut self, class: Id) -> (Vec<Id>, Vec<Id>) {
        let mut left = self.above(NEW, class).sure.clone();
        left.retain(|&it| it != class && it > Id::NOTHING);
        left.sort_by_cached_key(|&it| Reverse(self.depth(NEW, it)));
        let (mut parents, mut equals): (Vec<Id>, Vec<Id>) = Default::default();
        for above in left {
            if parents.iter().any(|&parent| self.is_below(NEW, parent, above)) {
                continue;
            }
            if self.is_below(NEW, above, class) {
                equals.push(above);
            } else {
                parents.retain(|&parent| !self.is_below(NEW, above, parent));
                parents.push(above);
            }
        }
        (parents, equals)
    }

    /// Adds to the groups of the EL search, and drops those of them that old had too.
    fn find_equivalences(&mut self, classes: &[Id]) {
        let mut asserted: Map<Id, Vec<Id>> = Map::default();
        for &axiom in self.reasoners.module(NEW) {
            if self.store.op(axiom) == Op::EquivalentClasses {
                let named = self.of_kind(self.store.args(axiom), Op::Class);
                named.iter().for_each(|&it| asserted.entry(it).or_default().extend(&named));
            }
        }
        let mut found = std::mem::take(&mut self.result.equivalences);
        found.retain(|group| self.first_surprise(&group.classes, &asserted).is_some());
        let mut seen: Set<Id> = found.iter().flat_map(|group| group.classes.clone()).collect();
        for &class in classes {
            let is_new = self.input.terms[OLD].binary_search(&class).is_err();
            if seen.contains(&class)
                || self.is_below(NEW, class, Id::NOTHING)
                || !is_new && self.above(NEW, class).sure.clone() == self.above(OLD, class).sure
            {
                continue;
            }
            let group = union([&self.parents(class).1, &[class]]);
            seen.extend(&group);
            if let Some(other) = self.first_surprise(&group, &asserted) {
                let axiom = self.store.node(Op::EquivalentClasses, &[group[0], other]);
                let (causes, justification) = self.trace(NEW, axiom, true);
                found.push(Equivalence { classes: group, causes, justification });
            }
        }
        self.result.equivalences = found;
    }

    /// A class of the group that neither assertions nor the old version tie to its first.
    fn first_surprise(&mut self, group: &[Id], asserted: &Map<Id, Vec<Id>>) -> Option<Id> {
        let (mut todo, mut apart) = (vec![group[0]], group[1..].to_vec());
        while let Some(class) = todo.pop() {
            todo.extend(apart.extract_if(.., |&mut it| {
                asserted.get(&class).is_some_and(|equals| equals.contains(&it))
                    || self.is_below(OLD, class, it) && self.is_below(OLD, it, class)
            }));
        }
        apart.first().copied()
    }
}
