//! The axioms that a concept over some terms can set off in the reasoner, told from their form.
//!
//! An axiom applies once all the terms of one of its premises are in play, and then brings its own
//! terms into play.

use super::is_el;
use crate::model::{Id, Map, Op, Set, Store};

struct Trigger {
    axiom: usize,
    terms: Vec<Id>,
}

pub struct Reach<'a> {
    store: &'a Store,
    axioms: &'a [Id],
    triggers: Vec<Trigger>,
    /// Each trigger under its rarest term; those without one under `owl:Thing`.
    by_term: Map<Id, Vec<usize>>,
}

pub struct Reached {
    /// In order of id.
    pub axioms: Vec<Id>,
    /// It holds `owl:Nothing` if those axioms could make a concept unsatisfiable.
    pub terms: Set<Id>,
}

/// The sets of terms, any one of which lets an axiom apply.
fn premises(store: &Store, axiom: Id) -> Vec<Vec<Id>> {
    let args = store.args(axiom);
    let of_class = |&class: &Id| match store.entities(class) {
        terms if is_el(store, class) || terms.is_empty() => vec![terms],
        terms => terms.into_iter().map(|term| vec![term]).collect(),
    };
    match store.op(axiom) {
        Op::SubClassOf => of_class(&args[0]),
        Op::DisjointClasses if args.len() == 2 && args.iter().all(|&arg| is_el(store, arg)) => {
            vec![store.entities(axiom)]
        }
        Op::EquivalentClasses | Op::DisjointClasses | Op::DisjointUnion => {
            args.iter().flat_map(of_class).collect()
        }
        Op::EquivalentObjectProperties => args.iter().map(|&arg| store.entities(arg)).collect(),
        Op::SubObjectPropertyOf
        | Op::TransitiveObjectProperty
        | Op::ObjectPropertyDomain
        | Op::ObjectPropertyRange => vec![store.entities(args[0])],
        _ => Vec::new(),
    }
}

impl<'a> Reach<'a> {
    pub fn new(store: &'a Store, axioms: &'a [Id]) -> Reach<'a> {
        let mut triggers = Vec::new();
        let mut uses: Map<Id, usize> = Map::default();
        for (at, &axiom) in axioms.iter().enumerate() {
            for terms in premises(store, axiom) {
                terms.iter().for_each(|&term| *uses.entry(term).or_default() += 1);
                triggers.push(Trigger { axiom: at, terms });
            }
        }
        let mut by_term: Map<Id, Vec<usize>> = Map::default();
        for (at, trigger) in triggers.iter().enumerate() {
            let rarest = trigger.terms.iter().min_by_key(|&&term| (term == Id::THING, uses[&term]));
            by_term.entry(*rarest.unwrap_or(&Id::THING)).or_default().push(at);
        }
        Reach { store, axioms, triggers, by_term }
    }

    /// The terms that an axiom brings into play.
    pub fn terms_of(&self, axiom: Id) -> Vec<Id> {
        let store = self.store;
        let mut terms = store.entities(axiom);
        let is_plain = |&arg: &Id| is_el(store, arg) || !store.op(arg).is_class_expression();
        let forbids = matches!(store.op(axiom), Op::DisjointClasses | Op::DisjointUnion);
        terms.extend((forbids || !store.args(axiom).iter().all(is_plain)).then_some(Id::NOTHING));
        terms
    }

    /// `is_gone` takes the position of an axiom.
    pub fn from(&self, start: Vec<Id>, is_gone: impl Fn(usize) -> bool) -> Reached {
        let mut todo = start;
        todo.push(Id::THING);
        let mut terms = Set::default();
        todo.retain(|&term| terms.insert(term));
        let (mut applied, mut waiting) = (Set::default(), Map::<Id, Vec<usize>>::default());
        while let Some(term) = todo.pop() {
            let woken = waiting.remove(&term).unwrap_or_default();
            for &place in self.by_term.get(&term).into_iter().flatten().chain(&woken) {
                let trigger = &self.triggers[place];
                if is_gone(trigger.axiom) {
                    continue;
                }
                let axiom = self.axioms[trigger.axiom];
                if let Some(&missing) = trigger.terms.iter().find(|term| !terms.contains(term)) {
                    waiting.entry(missing).or_default().push(place);
                } else if applied.insert(axiom) {
                    todo.extend(self.terms_of(axiom).into_iter().filter(|&it| terms.insert(it)));
                }
            }
        }
        let mut axioms: Vec<Id> = applied.into_iter().collect();
        axioms.sort_unstable();
        Reached { axioms, terms }
    }
}
