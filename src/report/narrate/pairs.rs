//! Which addition takes the place of which removal, among the edits to one term.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::plan::{Plan, nodes};
use crate::difference::{Change, Edit, EditId, Pattern, annotation_parts};
use crate::model::{AxiomKind, Id, Op, Set, vocabulary};

/// Pairing compares each removal with each addition, up to this many pairs.
const PAIRS: usize = 1_024;
/// A term seldom has two of these, so one replaces another however little they share.
const SINGULAR: [Op; 5] = [
    Op::EquivalentClasses,
    Op::ObjectPropertyDomain,
    Op::ObjectPropertyRange,
    Op::DataPropertyDomain,
    Op::DataPropertyRange,
];

impl Plan<'_> {
    /// Takes out of `ids` the removals and additions that belong together: nodes that nothing
    /// holds, those of one axiom, of a move, of a definition, domain or range, of one annotation
    /// value, and then those of one annotation property or of logic.
    pub(super) fn pairs(&self, ids: &mut Vec<EditId>) -> Vec<[EditId; 2]> {
        let (store, edits) = (self.store, &self.comparison.edits);
        let is_about_term = ids.iter().all(|&id| edits[id].subject.is_some());
        type Key = Option<(Option<Op>, Option<Id>)>;
        type KeyOf<'a> = &'a dyn Fn(EditId, &Edit) -> Key;
        let keys: [KeyOf; 6] = [
            &|id, _| (store.op(self.said(id).0) == Op::AnonymousIndividual).then_some((None, None)),
            &|_, edit| Some((None, Some(edit.axiom))),
            &|id, _| (self.patterns.by_edit[id] == Some(Pattern::Move)).then_some((None, None)),
            &|_, edit| {
                let op = store.op(edit.axiom);
                (is_about_term && edit.kind == AxiomKind::Logical && SINGULAR.contains(&op))
                    .then_some((Some(op), None))
            },
            &|_, edit| {
                let (property, value) = annotation_parts(store, edit.axiom)?;
                (store.text(property) != vocabulary::LABEL).then_some((None, Some(value)))
            },
            &|_, edit| match (edit.kind, annotation_parts(store, edit.axiom)) {
                (_, Some((property, _))) => Some((None, Some(property))),
                (AxiomKind::Logical, _) => Some((None, None)),
                (AxiomKind::Header, _) => Some((Some(store.op(edit.axiom)), None)),
                _ => None,
            },
        ];
        let mut pairs = Vec::new();
        for key in keys {
            if ids.iter().all(|&id| edits[id].change == edits[ids[0]].change) {
                break;
            }
            let mut keyed: Vec<_> = ids
                .iter()
                .filter(|&&id| !self.is_inside(id))
                .filter_map(|&id| Some((key(id, &edits[id])?, id)))
                .collect();
            keyed.sort_unstable();
            for run in keyed.chunk_by(|a, b| a.0 == b.0) {
                let (removed, added): (Vec<EditId>, Vec<EditId>) = run
                    .iter()
                    .map(|&(_, id)| id)
                    .partition(|&id| edits[id].change == Change::Removed);
                pairs.extend(self.most_alike(&removed, &added));
            }
            let paired: Set<EditId> = pairs.iter().flatten().copied().collect();
            ids.retain(|id| !paired.contains(id));
        }
        pairs
    }

    fn most_alike(&self, removed: &[EditId], added: &[EditId]) -> Vec<[EditId; 2]> {
        let op = |edit: EditId| self.store.op(self.said(edit).0);
        match (removed, added) {
            (&[old], &[new]) if op(old) == op(new) => return vec![[old, new]],
            _ if !(1..=PAIRS).contains(&(removed.len() * added.len())) => return Vec::new(),
            _ => {}
        }
        let bags = |ids: &[EditId]| ids.iter().map(|&id| (id, self.bag(id))).collect::<Vec<_>>();
        let (removed, added) = (bags(removed), bags(added));
        let mut scored = Vec::new();
        for (old, one) in &removed {
            for (new, other) in &added {
                let percent =
                    200 * one.intersection(other).count() / (one.len() + other.len()).max(1);
                scored.extend((percent >= 50).then_some((100 - percent, [*old, *new])));
            }
        }
        scored.sort_unstable();
        let mut pairs: Vec<[EditId; 2]> = Vec::new();
        for (_, pair) in scored {
            if pairs.iter().all(|taken| taken[0] != pair[0] && taken[1] != pair[1]) {
                pairs.push(pair);
            }
        }
        pairs
    }

    /// What is said inside anonymous nodes, the words of a text, or the names in an axiom other
    /// than its subject.
    fn bag(&self, id: EditId) -> Set<u64> {
        let (store, edit) = (self.store, &self.comparison.edits[id]);
        let hash = |text: &str| FixedState::default().hash_one(text);
        let inside = nodes(self.names, edit.change).within(self.said(id));
        if !inside.is_empty() {
            let is_known = |&&arg: &&Id| store.op(arg) != Op::AnonymousIndividual;
            let fact = |axiom| store.args(axiom).iter().filter(is_known).collect::<Vec<_>>();
            return inside
                .iter()
                .map(|said| FixedState::default().hash_one(fact(said.0)))
                .collect();
        }
        if store.op(edit.axiom) == Op::Unmapped {
            return store.text(store.args(edit.axiom)[0]).split(' ').map(hash).collect();
        }
        if let Some((_, value)) = annotation_parts(self.store, edit.axiom) {
            return self.store.text(value).split_whitespace().map(hash).collect();
        }
        let iris =
            self.store.entities(edit.axiom).into_iter().map(|entity| self.store.iri_of(entity));
        iris.filter(|&iri| Some(iri) != edit.subject)
            .map(|iri| hash(self.store.text(iri)))
            .collect()
    }
}
