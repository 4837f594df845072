//! The edits that describe one anonymous individual, or several that are tied to each other.
//!
//! Such an individual is known by all that is said of it, so an edit to one of its statements
//! replaces them all, and they can only stand or fall together.

use super::edits::Edits;
use crate::model::{Id, Map, Op, Set, Store};

pub struct Descriptions {
    individuals_by_axiom: Map<Id, Vec<Id>>,
    axioms_by_individual: Map<Id, Vec<Id>>,
}

impl Descriptions {
    pub fn new(store: &Store, edits: &Edits) -> Descriptions {
        let (mut individuals_by_axiom, mut axioms_by_individual) =
            (Map::<Id, Vec<Id>>::default(), Map::<Id, Vec<Id>>::default());
        for edit in &edits.changed {
            for individual in edit.leaves(store, &super::Side::ALL, Op::AnonymousIndividual) {
                individuals_by_axiom.entry(edit.axiom).or_default().push(individual);
                axioms_by_individual.entry(individual).or_default().push(edit.axiom);
            }
        }
        Descriptions { individuals_by_axiom, axioms_by_individual }
    }

    /// Adds the axioms that belong with these.
    pub fn complete(&self, axioms: &mut Vec<Id>) {
        let (mut known, mut met) = (Set::from_iter(axioms.iter().copied()), Set::default());
        let mut next = 0;
        while let Some(axiom) = axioms.get(next) {
            next += 1;
            let individuals = self.individuals_by_axiom.get(axiom).into_iter().flatten();
            let others = individuals.filter(|&&individual| met.insert(individual));
            let others = others.flat_map(|individual| &self.axioms_by_individual[individual]);
            axioms.extend(others.filter(|&&other| known.insert(other)));
        }
    }
}
