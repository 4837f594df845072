//! The axioms on which the three versions do not all agree.

use std::hash::Hash;

use smallvec::SmallVec;

use super::Side;
use crate::difference::subject;
use crate::model::{Id, Map, Op, Set, Store};
use crate::syntax::spans::Stated;

/// The sets of annotations with which a version states an axiom, sorted. As a rule there is one,
/// and none if the version lacks the axiom.
pub type Forms = SmallVec<[Id; 2]>;

pub struct Edit {
    pub axiom: Id,
    /// The `Iri` of the term that the axiom is about.
    pub subject: Option<Id>,
    forms: [Forms; 3],
}

impl Edit {
    pub fn forms(&self, side: Side) -> &Forms {
        &self.forms[side as usize]
    }

    pub fn is_in(&self, side: Side) -> bool {
        !self.forms(side).is_empty()
    }

    pub fn is_added(&self, side: Side) -> bool {
        self.is_in(side) && !self.is_in(Side::Base)
    }

    pub fn is_added_alone(&self, side: Side) -> bool {
        self.is_added(side) && !self.is_in(side.other())
    }

    pub fn is_removed(&self, side: Side) -> bool {
        self.is_in(Side::Base) && !self.is_in(side)
    }

    /// Whether a side changed the axiom, and the other did not change it alike.
    pub fn is_own(&self, side: Side) -> bool {
        self.forms(side) != self.forms(Side::Base) && self.forms(side) != self.forms(side.other())
    }

    /// The leaves of one kind in the axiom and its annotations, as these sides state it.
    pub fn leaves(&self, store: &Store, sides: &[Side], op: Op) -> Set<Id> {
        let forms = sides.iter().flat_map(|&side| self.forms(side));
        leaves(store, forms.flat_map(|&form| [self.axiom, form]).collect(), op)
    }
}

pub struct Edits {
    /// All statements of each version.
    pub stated: [Vec<Stated>; 3],
    /// In the order of the files.
    pub changed: Vec<Edit>,
    /// For each [`Id::index`], whether it is the axiom of an edit.
    pub is_changed: Vec<bool>,
}

impl Edits {
    pub fn new(store: &Store, stated: [Vec<Stated>; 3]) -> Edits {
        // An axiom is surely unchanged if all versions have it, and always in the same form.
        let mut seen: Vec<(u8, Id)> = vec![(0, Id::NO_ANNOTATIONS); store.len()];
        const VARIES: u8 = 0xff;
        for (statements, side) in stated.iter().zip(Side::ALL) {
            for &(axiom, annotations) in statements {
                let (sides, form) = &mut seen[axiom.index()];
                *sides |= if *sides == 0 || *form == annotations { side.choice() } else { VARIES };
                *form = annotations;
            }
        }
        let (mut changed, mut positions) = (Vec::<Edit>::new(), Map::<Id, usize>::default());
        for (statements, side) in stated.iter().zip(Side::ALL) {
            let doubtful =
                statements.iter().filter(|(axiom, _)| seen[axiom.index()].0 != super::ALWAYS);
            for &(axiom, annotations) in doubtful {
                let at = *positions.entry(axiom).or_insert_with(|| {
                    let forms = Default::default();
                    changed.push(Edit { axiom, subject: subject(store, axiom), forms });
                    changed.len() - 1
                });
                changed[at].forms[side as usize].push(annotations);
            }
        }
        for forms in changed.iter_mut().flat_map(|edit| &mut edit.forms) {
            forms.sort_unstable();
            forms.dedup();
        }
        changed.retain(|edit| {
            Side::BOTH.iter().any(|&side| edit.forms(side) != edit.forms(Side::Base))
        });
        let mut is_changed = vec![false; store.len()];
        changed.iter().for_each(|edit| is_changed[edit.axiom.index()] = true);
        Edits { stated, changed, is_changed }
    }

    /// For each [`Id::index`], whether the value is part of a version.
    pub fn parts(&self, store: &Store, side: Side) -> Vec<bool> {
        let mut is_part = vec![false; store.len()];
        let ids = self.stated[side as usize].iter().flat_map(|&(a, b)| [a, b]);
        ids.for_each(|id| is_part[id.index()] = true);
        for id in store.ids().rev() {
            if is_part[id.index()] {
                store.args(id).iter().for_each(|arg| is_part[arg.index()] = true);
            }
        }
        is_part
    }

    /// The `Iri`s of the terms that a version says something of.
    pub fn subjects(&self, store: &Store, side: Side) -> Set<Id> {
        self.stated[side as usize].iter().filter_map(|&(axiom, _)| subject(store, axiom)).collect()
    }
}

/// The leaves of one kind below some values.
pub fn leaves(store: &Store, mut todo: Vec<Id>, op: Op) -> Set<Id> {
    let mut seen = Set::default();
    while let Some(id) = todo.pop() {
        todo.extend(store.args(id).iter().filter(|&&arg| seen.insert(arg)));
    }
    seen.retain(|&id| store.op(id) == op);
    seen
}

/// `(ours ∩ theirs) ∪ (ours − base) ∪ (theirs − base)`, ours first.
pub fn merge_sets<T: Eq + Hash + Clone>(base: &[T], ours: &[T], theirs: &[T]) -> Vec<T> {
    let [in_base, in_ours, in_theirs] = [base, ours, theirs].map(Set::from_iter);
    let kept = ours.iter().filter(|item| in_theirs.contains(item) || !in_base.contains(item));
    let gained = theirs.iter().filter(|item| !in_ours.contains(item) && !in_base.contains(item));
    kept.chain(gained).cloned().collect()
}
