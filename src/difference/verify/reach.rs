//! The terms about which the EL search may have missed something.
//!
//! All that follows about a class or a property follows from its ⊥-module. If that holds no open
//! edit, the other version entails it too. If it lies in EL, the EL search has seen it all.
//! Assertions are in every module, but in a consistent ontology they bear on a class only by way of
//! an axiom that names an individual or the top property.

use super::{Verifier, Way, build};
use crate::locality;
use crate::model::{Id, Op, Set, Store, vocabulary};
use crate::reasoner::dl;

/// Of sorted lists.
pub fn union<const N: usize>(lists: [&[Id]; N]) -> Vec<Id> {
    let mut all = lists.concat();
    all.sort();
    all.dedup();
    all
}

pub fn uses_top(store: &Store, axiom: Id) -> bool {
    let Some(top) = store.find_entity(Op::ObjectProperty, vocabulary::TOP_OBJECT_PROPERTY) else {
        return false;
    };
    let is_idle = store.op(axiom) == Op::SubObjectPropertyOf && store.args(axiom)[1] == top;
    !is_idle && store.entities(axiom).contains(&top)
}

/// Whether an axiom that is no assertion lets assertions bear on classes.
pub fn joins_assertions(store: &Store, axiom: Id) -> bool {
    !dl::individuals(store, axiom).is_empty() || uses_top(store, axiom)
}

impl Verifier<'_> {
    /// Those of some classes and properties whose module holds an axiom beyond EL. Even together,
    /// the others have none in theirs. `axioms` are a version's, or a module of it for the terms.
    pub fn beyond_el(&self, axioms: &[Id], terms: &[Id]) -> Vec<Id> {
        if self.top_bears_on(axioms, terms) {
            return terms.to_vec();
        }
        let schema = self.schema(axioms);
        let marked: Vec<Id> =
            schema.iter().copied().filter(|it| self.input.beyond_el.contains(it)).collect();
        locality::reaching(self.store, &schema, &marked, terms)
    }

    /// What the top property says from one individual, it says of everything.
    fn top_bears_on(&self, axioms: &[Id], terms: &[Id]) -> bool {
        let has_top = |axioms: &[Id]| axioms.iter().any(|&axiom| uses_top(self.store, axiom));
        has_top(axioms) && has_top(&locality::bottom(self.store, axioms, terms))
    }

    fn schema(&self, axioms: &[Id]) -> Vec<Id> {
        axioms.iter().copied().filter(|&axiom| !build::is_assertion(self.store, axiom)).collect()
    }

    /// Those of [`Self::beyond_el`] whose module holds an open edit too.
    pub fn in_doubt(&self, way: Way, axioms: &[Id], terms: &[Id]) -> Vec<Id> {
        let (store, terms) = (&*self.store, self.beyond_el(axioms, terms));
        if terms.is_empty() || self.top_bears_on(axioms, &terms) {
            return terms;
        }
        let schema = self.schema(axioms);
        let among = |is_marked: &dyn Fn(Id) -> bool| -> Vec<Id> {
            schema.iter().copied().filter(|&axiom| is_marked(axiom)).collect()
        };
        let is_beyond_el = |axiom| self.input.beyond_el.contains(&axiom);
        let edits: Set<Id> = self.open_axioms(way).into_iter().collect();
        let edited = locality::reaching(store, &schema, &among(&|it| edits.contains(&it)), &terms);
        let joining = among(&|axiom| is_beyond_el(axiom) && joins_assertions(store, axiom));
        let mut joined = locality::reaching(store, &schema, &joining, &terms);
        joined.retain(|term| edited.binary_search(term).is_err());
        let is_reached = !joined.is_empty()
            && locality::bottom(store, axioms, &joined).iter().any(|axiom| edits.contains(axiom));
        if is_reached { union([&edited, &joined]) } else { edited }
    }

    /// Whether an open edit can bear on what a version says of individuals.
    pub fn reaches_individuals(&self, way: Way) -> bool {
        let module = locality::bottom(self.store, self.reasoners.module(way), &[]);
        self.open_axioms(way).iter().any(|edit| module.binary_search(edit).is_ok())
    }
}
