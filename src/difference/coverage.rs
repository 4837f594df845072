//! Where the reasoner's word does not hold: the axioms that it leaves out, and the edits to them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Change, Edit, Effect, Unsupported};
use crate::locality;
use crate::model::{AxiomKind, Id, Map, Set, Store};
use crate::reasoner::el::{Concepts, Rules, carried_ranges};
use crate::reasoner::{dl, profile};

pub struct Coverage {
    reason_by_axiom: Map<Id, Unsupported>,
    /// Range axioms that a chain carries to where the reasoner does not follow.
    carried_ranges: Set<Id>,
}

impl Coverage {
    pub fn new(concepts: &Concepts, rules: &Arc<Rules>) -> Coverage {
        let mut reason_by_axiom: Map<_, _> = rules.clauses.unsupported.iter().copied().collect();
        let carried = carried_ranges(concepts, rules);
        reason_by_axiom
            .extend(carried.iter().map(|&(chain, _)| (chain, Unsupported::RangeOverChain)));
        let carried_ranges = carried.into_iter().map(|(_, range)| range).collect();
        Coverage { reason_by_axiom, carried_ranges }
    }

    /// What is still left out by the reasoner for OWL 2 DL, given the axioms of the two versions.
    pub fn in_dl(mut self, store: &Store, versions: [&[Id]; 2]) -> Coverage {
        let may_be_restricted = self.is_beyond_el(store);
        self.carried_ranges.clear();
        self.reason_by_axiom.retain(|&axiom, _| !dl::is_reasoned(store, axiom));
        if may_be_restricted {
            let restricted =
                versions.par_iter().flat_map_iter(|own| profile::restricted(store, own));
            let restricted = restricted.collect::<Vec<_>>().into_iter();
            self.reason_by_axiom.extend(restricted.map(|(axiom, kind)| match kind {
                profile::Kind::IrregularChain => (axiom, Unsupported::IrregularChain),
                _ => (axiom, Unsupported::NonSimpleProperty),
            }));
        }
        self
    }

    /// Whether it leaves out an axiom that the reasoner for OWL 2 DL would read.
    pub fn is_beyond_el(&self, store: &Store) -> bool {
        self.reason_by_axiom.keys().any(|&axiom| dl::is_reasoned(store, axiom))
    }

    /// The axioms that are left out in whole or in part.
    pub fn left_out(&self) -> Set<Id> {
        self.reason_by_axiom.keys().copied().collect()
    }

    /// Marks one version's edits that the other does not entail and that are not reasoned over in
    /// full, unless they lie outside the version's module for the signature.
    pub fn mark_unchecked(
        &self,
        store: &Store,
        edits: &mut [Edit],
        change: Change,
        axioms: &[Id],
        signature: &[Id],
    ) {
        let mut module = None;
        for edit in edits {
            let partial = self.reason_by_axiom.contains_key(&edit.axiom)
                || self.carried_ranges.contains(&edit.axiom);
            if partial
                && edit.change == change
                && edit.kind == AxiomKind::Logical
                && edit.effect != Effect::Follows
            {
                let module = module.get_or_insert_with(|| locality::star(store, axioms, signature));
                edit.unchecked = module.binary_search(&edit.axiom).is_ok();
            }
        }
    }

    /// The number of unchanged axioms for each reason.
    pub fn not_reasoned(&self, old_axioms: &[Id], new_axioms: &[Id]) -> Vec<(Unsupported, usize)> {
        let mut counts = BTreeMap::new();
        for (axiom, &reason) in &self.reason_by_axiom {
            if old_axioms.binary_search(axiom).is_ok() && new_axioms.binary_search(axiom).is_ok() {
                *counts.entry(reason).or_default() += 1;
            }
        }
        counts.into_iter().collect()
    }
}
