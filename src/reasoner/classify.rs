//! The [`Bounds`] of classes, properties and individuals. What EL proves is in the lower bound,
//! whatever the budget; the reasoner for OWL 2 DL only narrows the two.

use super::{Answer, Bounds, Reason, Reasoner, dl};
use crate::model::{Id, Op, Set, Store};

impl Reasoner {
    /// The named classes above a class in the reasoner's logic, itself and `owl:Thing` included.
    pub fn classify(&mut self, store: &Store, class: Id) -> &Bounds<Id> {
        debug_assert_eq!(store.op(class), Op::Class);
        if !self.bounds_by_class.contains_key(&class) {
            let bounds = self.narrow(store, class);
            self.budget.spend(2 * bounds.proved().len() as u64);
            self.bounds_by_class.insert(class, bounds);
        }
        &self.bounds_by_class[&class]
    }

    fn narrow(&mut self, store: &Store, class: Id) -> Bounds<Id> {
        let in_el = self.el.superclasses(class);
        if in_el.contains(&Id::NOTHING) {
            return Bounds::of_empty();
        } else if !self.asks_dl() {
            let cut = self.el.was_cut_short().then_some(Reason::TooLarge);
            return Bounds::within(in_el, Vec::new()).distrusted(cut);
        }
        let dl = self.dl.get_or_insert_with(|| dl::Reasoner::new(store, &self.axioms));
        let known = |certain: &[Id]| -> Set<Id> {
            let above = certain.iter().filter_map(|id| self.bounds_by_class.get(id));
            above.flat_map(Bounds::proved).chain(&in_el).copied().collect()
        };
        dl.superclasses(store, class, known, &mut self.budget).and(in_el)
    }

    /// For two named classes.
    pub fn is_below(&mut self, store: &Store, class: Id, above: Id) -> Answer {
        self.classify(store, class).has(above)
    }

    /// For each of some properties of one kind, the candidates that are above it.
    pub fn superproperties(
        &mut self,
        store: &Store,
        properties: &[Id],
        candidates: &[Id],
    ) -> Vec<Bounds<Id>> {
        let Some(&first) = properties.first() else { return Vec::new() };
        let (dl, budget) = self.dl(store);
        if store.op(first) == Op::ObjectProperty {
            return dl.superproperties(store, properties, candidates, budget);
        }
        properties
            .iter()
            .map(|&it| dl.data_superproperties(store, it, candidates, budget))
            .collect()
    }

    /// Each of some sorted individuals with each of its named classes. The ontology must not be
    /// known to be inconsistent.
    pub fn types(&mut self, store: &Store, individuals: &[Id]) -> Bounds<[Id; 2]> {
        let mut in_el = Vec::new();
        for &axiom in &self.axioms {
            if let (Op::ClassAssertion, &[class, individual]) = (store.op(axiom), store.args(axiom))
                && store.op(class) == Op::Class
                && individuals.binary_search(&individual).is_ok()
            {
                let above = self.el.superclasses(class).into_iter().filter(|&it| it > Id::NOTHING);
                in_el.extend(above.map(|above| [individual, above]));
            }
        }
        let (dl, budget) = self.dl(store);
        dl.types(store, individuals, budget).and(in_el)
    }

    /// Each subject, property and object that are so related, among some individuals and object
    /// properties. The ontology must not be known to be inconsistent.
    pub fn relations(
        &mut self,
        store: &Store,
        individuals: &[Id],
        properties: &[Id],
    ) -> Bounds<[Id; 3]> {
        let (dl, budget) = self.dl(store);
        dl.relations(store, individuals, properties, budget)
    }
}
