//! A reasoner for each version, over no more of it than the questions so far need.

use super::{Way, other};
use crate::locality;
use crate::model::{Id, Set, Store};
use crate::reasoner::{Budget, Logic, Reasoner};

/// After this many modules, the next reasoners take the whole of each version.
const MOST_MODULES: usize = 3;

pub struct Reasoners {
    logic: Logic,
    /// Each goes to its version's reasoner, and from that to the next.
    budgets: [Budget; 2],
    built: Vec<Reasoner>,
    /// The axioms that each reasoner has, and the terms that it can be asked about.
    modules: [Vec<Id>; 2],
    covered: Set<Id>,
    rebuilds: usize,
}

impl Reasoners {
    pub fn new(logic: Logic, budgets: [Budget; 2]) -> Reasoners {
        Reasoners {
            logic,
            budgets,
            built: Vec::new(),
            modules: Default::default(),
            covered: Set::default(),
            rebuilds: 0,
        }
    }

    /// Sees to it that each reasoner has the ⊥-module of its version for the terms of some values.
    pub fn cover(&mut self, store: &Store, axioms: &[Vec<Id>; 2], values: &[Id]) {
        let known = self.covered.len();
        if self.rebuilds <= MOST_MODULES {
            self.covered.extend(store.entities_of(values).into_iter().filter(|&t| t > Id::NOTHING));
        }
        if self.covered.len() == known && !self.built.is_empty() {
            return;
        }
        self.rebuilds += 1;
        let mut module = super::reach::union([&axioms[0][..], &axioms[1]]);
        if self.rebuilds <= MOST_MODULES {
            // One module of both versions together leaves each a module for the same terms.
            let terms: Vec<Id> = self.covered.iter().copied().collect();
            module = locality::bottom(store, &module, &terms);
            self.covered.extend(store.entities_of(&module));
        }
        let modules = axioms.each_ref().map(|own| -> Vec<Id> {
            module.iter().copied().filter(|axiom| own.binary_search(axiom).is_ok()).collect()
        });
        if modules != self.modules || self.built.is_empty() {
            let [old, new] = self.take_budgets();
            let build = |way: Way, budget| Reasoner::with(store, &modules[way], self.logic, budget);
            self.built = <[_; 2]>::from(rayon::join(|| build(0, old), || build(1, new))).into();
            self.modules = modules;
        }
    }

    pub fn module(&self, way: Way) -> &[Id] {
        &self.modules[way]
    }

    pub fn of(&mut self, way: Way) -> &mut Reasoner {
        &mut self.built[way]
    }

    pub fn ours_and_theirs(&mut self, way: Way) -> [&mut Reasoner; 2] {
        self.built.get_disjoint_mut([way, other(way)]).expect("there is one for each version")
    }

    /// Asks both at once, each about its own way.
    pub fn both<T: Send>(&mut self, ask: impl Fn(Way, &mut Reasoner) -> T + Sync) -> [T; 2] {
        let (old, new) = self.built.split_at_mut(1);
        rayon::join(|| ask(0, &mut old[0]), || ask(1, &mut new[0])).into()
    }

    /// Asks both at once, each about the way in which it may lack something.
    pub fn both_others<T: Send>(&mut self, ask: impl Fn(Way, &mut Reasoner) -> T + Sync) -> [T; 2] {
        let [old, new] = self.both(|way, reasoner| ask(other(way), reasoner));
        [new, old]
    }

    pub fn is_spent(&mut self) -> bool {
        self.built.iter_mut().any(|reasoner| reasoner.budget().is_spent())
    }

    pub fn into_budgets(mut self) -> [Budget; 2] {
        self.take_budgets()
    }

    fn take_budgets(&mut self) -> [Budget; 2] {
        [0, 1].map(|way| {
            std::mem::take(self.built.get_mut(way).map_or(&mut self.budgets[way], Reasoner::budget))
        })
    }
}
