//! Rules that differ only in the names of their variables, and so are one rule.

use crate::difference::{Change, Edit, Effect};
use crate::model::{AxiomKind, Id, Map, Op, Store};

/// The pairs of atoms that are tried for two rules. Past that, the reasoner is left to compare them.
const TRIES: usize = 100_000;

/// Marks each edited rule that the other version has under other names.
pub fn mark(store: &Store, edits: &mut [Edit]) {
    let is_rule =
        |edit: &Edit| edit.kind == AxiomKind::Logical && store.op(edit.axiom) == Op::DLSafeRule;
    let mut alike: Map<_, [Vec<usize>; 2]> = Map::default();
    for (at, edit) in edits.iter().enumerate().filter(|(_, edit)| is_rule(edit)) {
        let mut outline = Vec::from_iter(atoms(store, edit.axiom).map(|atom| outline(store, atom)));
        outline.sort_unstable();
        alike.entry(outline).or_default()[edit.change as usize].push(at);
    }
    for ways in alike.values() {
        let [removed, added] =
            [Change::Removed, Change::Added].map(|change| &ways[change as usize]);
        for (&old, &new) in removed.iter().flat_map(|old| added.iter().map(move |new| (old, new))) {
            let [ours, theirs] = [old, new].map(|at| Vec::from_iter(atoms(store, edits[at].axiom)));
            if are_renamed(store, &ours, &theirs, &mut Vec::new(), &mut { TRIES }) {
                (edits[old].effect, edits[new].effect) = (Effect::Follows, Effect::Follows);
            }
        }
    }
}

/// An atom, and whether it is in the body or the head.
type Placed = (Op, Id);

fn atoms(store: &Store, rule: Id) -> impl Iterator<Item = Placed> {
    store
        .args(rule)
        .iter()
        .flat_map(move |&side| store.args(side).iter().map(move |&it| (store.op(side), it)))
}

/// An atom without its variables.
fn outline(store: &Store, (side, atom): Placed) -> (Op, Op, Vec<Option<Id>>) {
    let args = store.args(atom).iter().map(|&arg| (store.op(arg) != Op::Variable).then_some(arg));
    (side, store.op(atom), args.collect())
}

/// Whether the pairs of names so far can be completed, one to one, so that each of our atoms is one
/// of theirs.
fn are_renamed(
    store: &Store,
    ours: &[Placed],
    theirs: &[Placed],
    pairs: &mut Vec<(Id, Id)>,
    tries: &mut usize,
) -> bool {
    let Some((&first, rest)) = ours.split_first() else { return true };
    let known = pairs.len();
    theirs.iter().any(|&other| {
        pairs.truncate(known);
        *tries = tries.saturating_sub(1);
        let mut args = store.args(first.1).iter().copied().zip(store.args(other.1).iter().copied());
        let mut fits = |pair: (Id, Id)| {
            pairs.push(pair);
            pairs.iter().all(|own| (own.0 == pair.0) == (own.1 == pair.1))
        };
        *tries > 0
            && outline(store, first) == outline(store, other)
            && args.all(&mut fits)
            && are_renamed(store, rest, theirs, pairs, tries)
    })
}
