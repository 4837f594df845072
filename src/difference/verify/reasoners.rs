//! A reasoner for each version, over no more of it than the questions so far need.

use std::sync::OnceLock;

use super::{Way, other};
use crate::difference::Options;
use crate::locality;
use crate::model::{Id, Op, Set, Store};
use crate::reasoner::{Budget, Logic, Reasoner};

/// After this many modules, the next reasoners take the whole of each version.
const MOST_MODULES: usize = 3;

pub struct Reasoners {
    logic: Logic,
    budget: Budget,
    built: Vec<Reasoner>,
    /// The axioms that each reasoner has, and the terms that it can be asked about.
    modules: [Vec<Id>; 2],
    covered: Set<Id>,
    rebuilds: usize,
    datatypes: OnceLock<[Set<Id>; 2]>,
}

impl Reasoners {
    pub fn new(options: &Options) -> Reasoners {
        Reasoners {
            logic: options.logic,
            budget: Budget::new(options.budget),
            built: Vec::new(),
            modules: Default::default(),
            covered: Set::default(),
            rebuilds: 0,
            datatypes: OnceLock::new(),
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
            let [old, new] =
                [0, 1].map(|way| self.built.get_mut(way).map_or(self.budget, |it| *it.budget()));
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

    /// Whether the logical axioms of both versions mention a datatype.
    pub fn is_in_both(&self, store: &Store, axioms: &[Vec<Id>; 2], datatype: Id) -> bool {
        let of = |axioms: &Vec<Id>| {
            store
                .entities_of(axioms)
                .into_iter()
                .filter(|&it| store.op(it) == Op::Datatype)
                .collect()
        };
        self.datatypes
            .get_or_init(|| axioms.each_ref().map(of))
            .iter()
            .all(|of| of.contains(&datatype))
    }
}
