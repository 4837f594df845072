//! Leaving out axioms that follow from the others.
//!
//! Each axiom is put to a reasoner that holds only what its left-hand side can set off, which is
//! little. Axioms outside the reasoned language always stay.

use crate::model::{Id, Map, Op, Set, Store};
use crate::module::is_el;
use crate::reasoner::Reasoner;

/// An axiom applies only once all these terms are in play.
struct Trigger {
    axiom: usize,
    terms: Vec<Id>,
}

struct Index<'a> {
    store: &'a Store,
    axioms: &'a [Id],
    terms: Vec<Vec<Id>>,
    triggers: Vec<Trigger>,
    /// Each trigger under its rarest term; those without one under `owl:Thing`.
    by_term: Map<Id, Vec<usize>>,
    is_gone: Vec<bool>,
}

/// Drops redundant axioms, trying the first ones first. The others keep their order.
pub fn reduce(store: &Store, axioms: &mut Vec<Id>) {
    let mut index = Index::new(store, axioms);
    let unsupported: Set<Id> =
        Reasoner::new(store, axioms).unsupported().iter().map(|it| it.0).collect();
    for (at, &axiom) in axioms.iter().enumerate() {
        // Two that differ in opaque parts alone may both be needed, but not one that merely repeats them.
        if !unsupported.contains(&axiom) || store.op(axiom) == Op::SubClassOf {
            index.is_gone[at] = true;
            index.is_gone[at] = index.follows(at);
        }
    }
    let mut is_gone = index.is_gone.into_iter();
    axioms.retain(|_| is_gone.next() == Some(false));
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

impl<'a> Index<'a> {
    fn new(store: &'a Store, axioms: &'a [Id]) -> Index<'a> {
        let (mut triggers, mut terms) = (Vec::new(), Vec::new());
        let mut uses: Map<Id, usize> = Map::default();
        for (at, &axiom) in axioms.iter().enumerate() {
            for terms in premises(store, axiom) {
                terms.iter().for_each(|&term| *uses.entry(term).or_default() += 1);
                triggers.push(Trigger { axiom: at, terms });
            }
            let mut own = store.entities(axiom);
            let is_plain = |&arg: &Id| is_el(store, arg) || !store.op(arg).is_class_expression();
            let forbids = matches!(store.op(axiom), Op::DisjointClasses | Op::DisjointUnion);
            own.extend((forbids || !store.args(axiom).iter().all(is_plain)).then_some(Id::NOTHING));
            terms.push(own);
        }
        let mut by_term: Map<Id, Vec<usize>> = Map::default();
        for (at, trigger) in triggers.iter().enumerate() {
            let rarest = trigger.terms.iter().min_by_key(|&&term| (term == Id::THING, uses[&term]));
            by_term.entry(*rarest.unwrap_or(&Id::THING)).or_default().push(at);
        }
        Index { store, axioms, terms, triggers, by_term, is_gone: vec![false; axioms.len()] }
    }

    fn follows(&self, at: usize) -> bool {
        let (store, axiom) = (self.store, self.axioms[at]);
        let start = match store.op(axiom) {
            Op::EquivalentClasses | Op::DisjointClasses | Op::EquivalentObjectProperties => axiom,
            _ => store.args(axiom)[0],
        };
        let mut todo = store.entities(start);
        todo.push(Id::THING);
        let mut in_play: Set<Id> = todo.iter().copied().collect();
        let (mut applied, mut waiting) = (Vec::new(), Map::<Id, Vec<usize>>::default());
        while let Some(term) = todo.pop() {
            let woken = waiting.remove(&term).unwrap_or_default();
            for &place in self.by_term.get(&term).into_iter().flatten().chain(&woken) {
                let trigger = &self.triggers[place];
                if self.is_gone[trigger.axiom] {
                    continue;
                }
                if let Some(&missing) = trigger.terms.iter().find(|term| !in_play.contains(term)) {
                    waiting.entry(missing).or_default().push(place);
                } else {
                    applied.push(self.axioms[trigger.axiom]);
                    todo.extend(self.terms[trigger.axiom].iter().filter(|&&it| in_play.insert(it)));
                }
            }
        }
        let is_in_reach =
            in_play.contains(&Id::NOTHING) || self.terms[at].iter().all(|it| in_play.contains(it));
        applied.sort_unstable();
        applied.dedup();
        is_in_reach && Reasoner::new(store, &applied).entails(store, axiom)
    }
}
