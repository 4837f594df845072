//! Long runs of subclasses or subproperties that say nothing but their order.
//!
//! A term is *plain* if it occurs in just two axioms, `P ⊑ A` and `A ⊑ Q`, between names. A run of n
//! plain terms has n² entailments, too many to work out for a long one. But one axiom from a term
//! of the run to a higher one says the same as those between them about all other terms, so the
//! reasoner can be given that shortcut instead.

use super::mentioned;
use crate::model::{Id, Map, Op, Set, Store};

/// Shorter runs cost little, and are left as they are.
const SHORTEST: usize = 32;

/// Plain terms, each told to be below the next.
pub struct Run {
    /// `SubClassOf` or `SubObjectPropertyOf`.
    pub op: Op,
    pub terms: Vec<Id>,
    /// The axiom from each term to the next.
    axioms: Vec<Id>,
}

/// The long runs among some axioms. No term that is `pinned` is part of one.
pub fn find(store: &Store, axioms: &[Id], pinned: impl FnOnce() -> Vec<Id>) -> Vec<Run> {
    // Real ontologies have none even before their other axioms are looked at.
    if axioms.len() < SHORTEST || runs_of(store, axioms, &Set::default()).is_empty() {
        return Vec::new();
    }
    let others: Vec<Id> = axioms.iter().copied().filter(|&a| sides(store, a).is_none()).collect();
    runs_of(store, axioms, &pinned().into_iter().chain(terms_of(store, &others)).collect())
}

/// The entities that the axioms mention, with repeats.
pub fn terms_of(store: &Store, axioms: &[Id]) -> Vec<Id> {
    let mut terms = Vec::new();
    for &axiom in axioms {
        store.each_entity(axiom, &mut |term| terms.push(term));
        if store.op(axiom) == Op::Unmapped {
            terms.extend(mentioned(store, axiom));
        }
    }
    terms
}

/// The two names of an axiom that puts one below the other.
fn sides(store: &Store, axiom: Id) -> Option<[Id; 2]> {
    let is_name = |side: Id| store.op(side).is_entity() && super::built_in(store, side).is_none();
    match (store.op(axiom), store.args(axiom)) {
        (Op::SubClassOf | Op::SubObjectPropertyOf, &[sub, sup]) if is_name(sub) && is_name(sup) => {
            Some([sub, sup])
        }
        _ => None,
    }
}

fn runs_of(store: &Store, axioms: &[Id], pinned: &Set<Id>) -> Vec<Run> {
    let steps = || axioms.iter().filter_map(|&axiom| Some((axiom, sides(store, axiom)?)));
    // How often each term stands on the left and on the right.
    let mut counts = vec![[0u8; 2]; store.len()];
    for (_, sides) in steps() {
        for (side, term) in sides.into_iter().enumerate() {
            counts[term.index()][side] = counts[term.index()][side].saturating_add(1);
        }
    }
    let is_plain = |term: Id| counts[term.index()] == [1, 1] && !pinned.contains(&term);
    let inner: Vec<_> = steps().filter(|&(_, [sub, sup])| is_plain(sub) && is_plain(sup)).collect();
    let next: Map<Id, (Id, Id)> =
        inner.iter().map(|&(axiom, [sub, sup])| (sub, (axiom, sup))).collect();
    let later: Set<Id> = inner.iter().map(|&(_, [_, sup])| sup).collect();
    let run_from = |&(axiom, [first, _]): &(Id, [Id; 2])| {
        let steps = std::iter::successors(next.get(&first), |(_, term)| next.get(term));
        let terms = [first].into_iter().chain(steps.clone().map(|step| step.1)).collect();
        Run { op: store.op(axiom), terms, axioms: steps.map(|step| step.0).collect() }
    };
    let firsts = inner.iter().filter(|(_, [sub, _])| !later.contains(sub));
    firsts.map(run_from).filter(|run| run.terms.len() >= SHORTEST).collect()
}

/// New axioms, each with those of a run that it stands for.
#[derive(Default)]
pub struct Shortcuts(Map<Id, Vec<Id>>);

impl Shortcuts {
    /// Passes over all the terms of a run but its ends and those that stay.
    pub fn add(&mut self, store: &mut Store, run: &Run, stays: &[Id]) {
        let mut from = 0;
        for (to, term) in run.terms.iter().enumerate().skip(1) {
            if to == run.axioms.len() || stays.contains(term) {
                let shortcut = store.node(run.op, &[run.terms[from], *term]);
                self.0.insert(shortcut, run.axioms[from..to].to_vec());
                from = to;
            }
        }
    }

    /// The axioms with shortcuts in place of the runs, in order of id.
    pub fn apply(&self, axioms: &[Id]) -> Vec<Id> {
        let passed: Set<&Id> = self.0.values().flatten().collect();
        let others = axioms.iter().filter(|axiom| !passed.contains(axiom));
        let mut axioms: Vec<Id> = others.chain(self.0.keys()).copied().collect();
        axioms.sort_unstable();
        axioms
    }

    /// The axioms with the runs in place of shortcuts.
    pub fn undo(&self, axioms: &[Id]) -> Vec<Id> {
        let own = |axiom| self.0.get(axiom).map_or(std::slice::from_ref(axiom), Vec::as_slice);
        axioms.iter().flat_map(own).copied().collect()
    }
}

/// Axioms that say the same as these about the `pinned` terms, without long runs of others.
pub fn shorten(
    store: &mut Store,
    axioms: &[Id],
    pinned: impl FnOnce(&Store) -> Vec<Id>,
) -> Vec<Id> {
    let runs = find(store, axioms, || pinned(store));
    if runs.is_empty() {
        return axioms.to_vec();
    }
    let mut shortcuts = Shortcuts::default();
    runs.iter().for_each(|run| shortcuts.add(store, run, &[]));
    shortcuts.apply(axioms)
}
