//! Terms whose IRI changed while their axioms stayed.
//!
//! The candidates are the names that only one version has. Pairs are proposed from three clues in
//! turn: the same local name (a namespace move), the same label, and the same place in the same
//! axioms, which colour refinement finds even where the candidates refer to one another. A pair is
//! kept if, with all pairs applied, most of the edits that mention it cancel out.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;

use super::annotation_parts;
use crate::difference::{Change, Edit, EditId, Rename};
use crate::model::{AxiomKind, Id, Map, Op, Set, Store, vocabulary};

/// Each round of refining or of discarding is linear; real renames settle in one or two.
const ROUNDS: usize = 8;

const CHANGES: [Change; 2] = [Change::Removed, Change::Added];

fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

struct Candidate {
    /// `Removed` if only old has the name.
    change: Change,
    partner: Option<Id>,
    /// What stands for the name in hashes. Partners share theirs.
    colour: u64,
}

struct Search<'a> {
    store: &'a Store,
    edits: &'a [Edit],
    candidate_by_iri: Map<Id, Candidate>,
    /// The edits that mention a candidate.
    involved: Vec<EditId>,
}

/// `old` and `new` say which ids are part of each version.
pub fn find(store: &Store, edits: &[Edit], old: &[bool], new: &[bool]) -> Vec<Rename> {
    let mut candidate_by_iri = Map::default();
    let entities = || store.ids().filter(|&id| store.op(id).is_entity());
    for entity in entities().filter(|id| old[id.index()] != new[id.index()]) {
        let change = if old[entity.index()] { Change::Removed } else { Change::Added };
        if vocabulary::built_in_kind(store.text(entity)).is_none() {
            candidate_by_iri
                .insert(store.iri_of(entity), Candidate { change, partner: None, colour: 0 });
        }
    }
    // A name that only changed its kind is in both versions.
    for entity in entities() {
        let other = |one: &Candidate| if one.change == Change::Removed { new } else { old };
        let iri = store.iri_of(entity);
        if candidate_by_iri.get(&iri).is_some_and(|one| other(one)[entity.index()]) {
            candidate_by_iri.remove(&iri);
        }
    }
    let has = |change| candidate_by_iri.values().any(|one| one.change == change);
    if !has(Change::Removed) || !has(Change::Added) {
        return Vec::new();
    }
    let mut search = Search { store, edits, candidate_by_iri, involved: Vec::new() };
    search.involved = search.mentioning(0..edits.len(), search.candidate_by_iri.keys());
    search.propose();
    search.confirm()
}

impl Search<'_> {
    fn propose(&mut self) {
        let store = self.store;
        let local = |&iri: &Id| (iri, hash(vocabulary::split(store.text(iri)).1));
        self.pair(self.candidate_by_iri.keys().map(local).collect());
        let labels = self.involved.iter().filter_map(|&edit| {
            let (property, value) = annotation_parts(store, self.edits[edit].axiom)?;
            let clue = (self.edits[edit].subject?, hash(store.text(value)));
            (store.text(property) == vocabulary::LABEL).then_some(clue)
        });
        self.pair(labels.collect());
        let mut open: Set<Id> = self.candidate_by_iri.keys().copied().collect();
        for _ in 0..ROUNDS {
            // Colours only split, so a name whose colour the other version lacks stays alone.
            open.retain(|&iri| self.is_free(iri));
            let seen = |iri| (self.candidate_by_iri[iri].colour, self.candidate_by_iri[iri].change);
            let colours: Set<(u64, Change)> = open.iter().map(seen).collect();
            let is_in_both =
                |colour| CHANGES.iter().all(|&change| colours.contains(&(colour, change)));
            open.retain(|iri| is_in_both(self.candidate_by_iri[iri].colour));
            if open.is_empty() {
                break;
            }
            let colours = self.refine(&open);
            for &(iri, colour) in &colours {
                self.candidate_by_iri.entry(iri).and_modify(|one| one.colour = colour);
            }
            self.pair(colours);
        }
    }

    /// Those of the edits that mention one of the IRIs.
    fn mentioning<'b>(
        &self,
        edits: impl Iterator<Item = EditId>,
        iris: impl Iterator<Item = &'b Id>,
    ) -> Vec<EditId> {
        let mut holds = vec![false; self.store.len()];
        iris.for_each(|iri| holds[iri.index()] = true);
        for id in self.store.ids() {
            holds[id.index()] |= self.store.args(id).iter().any(|arg| holds[arg.index()]);
        }
        let mentions = |edit: &Edit| holds[edit.axiom.index()] || holds[edit.annotations.index()];
        edits.filter(|&edit| mentions(&self.edits[edit])).collect()
    }

    /// Pairs the free candidates that alone share a clue, one from each version.
    fn pair(&mut self, mut clues: Vec<(Id, u64)>) {
        clues.retain(|&(iri, _)| self.is_free(iri));
        clues.sort_unstable_by_key(|&(iri, clue)| (clue, iri));
        clues.dedup();
        for run in clues.chunk_by(|a, b| a.1 == b.1) {
            if let &[(a, _), (b, _)] = run
                && self.is_free(a)
                && self.is_free(b)
                && self.candidate_by_iri[&a].change != self.candidate_by_iri[&b].change
            {
                for (iri, partner) in [(a, b), (b, a)] {
                    self.candidate_by_iri.entry(iri).and_modify(|one| {
                        (one.partner, one.colour) = (Some(partner), hash(a));
                    });
                }
            }
        }
    }

    fn is_free(&self, iri: Id) -> bool {
        self.candidate_by_iri.get(&iri).is_some_and(|one| one.partner.is_none())
    }

    /// For each of some candidates, a hash of the edits that mention it and of where they do.
    fn refine(&self, open: &Set<Id>) -> Vec<(Id, u64)> {
        let mut colour_by_iri: Map<Id, u64> = Map::default();
        for edit in self.mentioning(self.involved.iter().copied(), open.iter()) {
            let shape = self.edit_shape(edit);
            self.visit(self.edits[edit].axiom, shape, &mut |iri, place| {
                if open.contains(&iri) {
                    let colour = colour_by_iri.entry(iri).or_default();
                    *colour = colour.wrapping_add(place);
                }
            });
        }
        colour_by_iri.into_iter().collect()
    }

    fn confirm(mut self) -> Vec<Rename> {
        let mut round = 0;
        loop {
            // From here on a name without a partner stands for itself alone.
            self.candidate_by_iri.retain(|_, one| one.partner.is_some());
            self.involved =
                self.mentioning(self.involved.iter().copied(), self.candidate_by_iri.keys());
            let (kept, discarded): (Vec<_>, Vec<_>) =
                self.tally().into_iter().partition(|(rename, left)| self.holds(rename, *left));
            round += 1;
            if discarded.is_empty() {
                let mut renames: Vec<Rename> = kept.into_iter().map(|(rename, _)| rename).collect();
                renames.sort_by_key(|rename| self.store.text(rename.new));
                return renames;
            } else if round == ROUNDS {
                return Vec::new();
            }
            for (rename, _) in discarded {
                self.candidate_by_iri.remove(&rename.old);
                self.candidate_by_iri.remove(&rename.new);
            }
        }
    }

    /// Bare declarations are no evidence, unless the local name stayed too.
    fn holds(&self, rename: &Rename, left: usize) -> bool {
        let says_more = |&edit: &EditId| self.edits[edit].kind != AxiomKind::Declaration;
        let local = |iri| vocabulary::split(self.store.text(iri)).1;
        rename.edits.len() > left
            && (rename.edits.iter().any(says_more) || local(rename.old) == local(rename.new))
    }

    /// Each pair with the edits that cancel out, and the number of those that mention it and do not.
    fn tally(&self) -> Vec<(Rename, usize)> {
        let shapes: Vec<u64> = self.involved.iter().map(|&edit| self.edit_shape(edit)).collect();
        let changes = self.involved.iter().map(|&edit| self.edits[edit].change);
        let made: Set<(Change, u64)> = changes.zip(shapes.iter().copied()).collect();
        let mut tally_by_old: Map<Id, (Rename, usize)> = Map::default();
        for (&edit, &shape) in self.involved.iter().zip(&shapes) {
            let cancels = CHANGES.iter().all(|&c| made.contains(&(c, shape)));
            for iri in self.mentioned(edit) {
                let Candidate { change, partner: Some(partner), .. } = self.candidate_by_iri[&iri]
                else {
                    continue;
                };
                let (old, new) =
                    if change == Change::Removed { (iri, partner) } else { (partner, iri) };
                let (rename, left) =
                    tally_by_old.entry(old).or_insert((Rename { old, new, edits: Vec::new() }, 0));
                if cancels { rename.edits.push(edit) } else { *left += 1 }
            }
        }
        tally_by_old.into_values().collect()
    }

    fn mentioned(&self, edit: EditId) -> Vec<Id> {
        let mut found = Vec::new();
        for part in [self.edits[edit].axiom, self.edits[edit].annotations] {
            self.visit(part, 0, &mut |iri, _| found.push(iri));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Calls `found` for each mention of a candidate, with a hash of the path that leads to it.
    fn visit(&self, id: Id, path: u64, found: &mut impl FnMut(Id, u64)) {
        let op = self.store.op(id);
        if op == Op::Iri && self.candidate_by_iri.contains_key(&id) {
            found(id, path);
        }
        let unordered = op.unordered_from().unwrap_or(usize::MAX);
        for (position, &arg) in self.store.args(id).iter().enumerate() {
            self.visit(arg, hash((path, op, position.min(unordered))), found);
        }
    }

    fn edit_shape(&self, edit: EditId) -> u64 {
        let Edit { axiom, annotations, subject, .. } = self.edits[edit];
        match (annotation_parts(self.store, axiom), subject) {
            // OBO files repeat a term's ID in an annotation, which changes with it.
            (Some((property, _)), Some(subject))
                if self.store.text(property) == vocabulary::OBO_ID =>
            {
                hash((property, self.shape(subject)))
            }
            _ => hash((self.shape(axiom), self.shape(annotations))),
        }
    }

    /// A hash of a value with each candidate replaced by its colour.
    fn shape(&self, id: Id) -> u64 {
        let (op, args) = (self.store.op(id), self.store.args(id));
        if op.is_leaf() {
            return hash(self.candidate_by_iri.get(&id).map(|one| one.colour).ok_or(id));
        }
        let unordered = op.unordered_from().unwrap_or(usize::MAX);
        let parts =
            args.iter().enumerate().map(|(at, &arg)| hash((at.min(unordered), self.shape(arg))));
        hash((op, parts.fold(0, u64::wrapping_add)))
    }
}
