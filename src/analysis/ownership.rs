//! Which files and edits are a project's own, and what became of each of its imports.

use std::collections::BTreeMap;

use super::Entry;
use crate::difference::{
    Change, Edit, EditId, Effect, Own, Pattern, Patterns, described_by, subject,
};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Store};

/// What a change does to one imported file.
pub struct Import<'a> {
    pub file: &'a str,
    pub edits: Vec<EditId>,
    /// How many terms came into it and left it.
    pub added: usize,
    pub dropped: usize,
    /// The `Iri`s of its terms that own axioms use and that changed, the gravest first.
    pub used: Vec<(Fate, Id)>,
}

/// What became of an imported term, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// The imports no longer describe it.
    Dropped,
    Obsoleted,
    Revived,
    /// It has another label.
    Renamed,
    /// It has other logical axioms.
    Redefined,
}

/// Empty where all terms are own.
#[derive(Default)]
pub struct Imports<'a> {
    /// In order of path.
    pub changed: Vec<Import<'a>>,
    edits: Set<EditId>,
}

impl<'a> Imports<'a> {
    pub fn of(store: &Store, entry: &'a Entry, patterns: &Patterns) -> Imports<'a> {
        let (own, edits) = (&entry.comparison.own, &entry.comparison.edits);
        if own.is_all() || edits.iter().all(|edit| edit.file == 0) {
            return Imports::default();
        }
        let is_own = [&entry.old, &entry.new].map(|version| own_files(store, own, version));
        let is_imported = |edit: &Edit| {
            let is_about_own = match edit.subject {
                Some(term) => own.has(store, term),
                None => own.is_named_in(store, edit.axiom),
            };
            !is_own[edit.change as usize][edit.file as usize] && !is_about_own
        };
        let mut edits_by_file: BTreeMap<&str, Vec<EditId>> = BTreeMap::new();
        for (at, edit) in edits.iter().enumerate().filter(|(_, edit)| is_imported(edit)) {
            edits_by_file.entry(entry.file_of(edit)).or_default().push(at);
        }
        let all = edits_by_file.values().flatten().copied().collect();
        let (used, described) = (used_terms(store, own, &entry.new), described(store, &entry.new));
        let import = |(file, ids): (&'a str, Vec<EditId>)| {
            let (mut fate_by_term, mut came_or_went) = (Map::default(), Set::default());
            for &at in &ids {
                let Some(term) = edits[at].subject else { continue };
                came_or_went.extend(patterns.own_by_term.get(&term).map(|own| (own.0, term)));
                let fate = match described.contains(&term) {
                    false if edits[at].kind != AxiomKind::Declaration => Some(Fate::Dropped),
                    _ => fate(&edits[at], patterns.by_edit[at]),
                };
                if let Some(fate) = fate.filter(|_| used.contains(&term)) {
                    let gravest = fate_by_term.entry(term).or_insert(fate);
                    *gravest = fate.min(*gravest);
                }
            }
            let mut used: Vec<_> = fate_by_term.into_iter().map(|(term, it)| (it, term)).collect();
            used.sort_by_key(|&(fate, term)| (fate, store.text(term)));
            let added = came_or_went.iter().filter(|one| one.0 == Change::Added).count();
            Import { file, edits: ids, added, dropped: came_or_went.len() - added, used }
        };
        Imports { changed: edits_by_file.into_iter().map(import).collect(), edits: all }
    }

    /// The `Iri`s of the terms that own axioms use, and that were dropped or obsoleted.
    pub fn withdrawn(&self) -> Set<Id> {
        let used = self.changed.iter().flat_map(|import| &import.used);
        used.filter(|(fate, _)| *fate <= Fate::Obsoleted).map(|&(_, term)| term).collect()
    }

    /// Whether an edit came with an import.
    pub fn has(&self, edit: EditId) -> bool {
        self.edits.contains(&edit)
    }
}

fn fate(edit: &Edit, pattern: Option<Pattern>) -> Option<Fate> {
    match pattern {
        Some(Pattern::Creation) => None,
        Some(pattern) if pattern.is_end() => Some(Fate::Obsoleted),
        Some(Pattern::Unobsoletion) => Some(Fate::Revived),
        Some(Pattern::Rename) => Some(Fate::Renamed),
        _ => (edit.kind == AxiomKind::Logical && edit.effect != Effect::Follows)
            .then_some(Fate::Redefined),
    }
}

/// For each file of a version, whether it is the project's: the entry file, and each in which at
/// least half of what is said of terms is said of own ones.
pub fn own_files(store: &Store, own: &Own, version: &Ontology) -> Vec<bool> {
    // Of own terms, and of all.
    let mut counts = vec![(0_usize, 0_usize); version.files.len().max(1)];
    for statement in version.statements.iter().filter(|one| one.file != 0 && !own.is_all()) {
        if store.op(statement.axiom) != Op::Declaration
            && let Some(term) = subject(store, statement.axiom)
        {
            let count = &mut counts[statement.file as usize];
            *count = (count.0 + usize::from(own.has(store, term)), count.1 + 1);
        }
    }
    counts.into_iter().map(|(own, all)| 2 * own >= all).collect()
}

/// The `Iri`s of the terms in the logical axioms of a version's own files.
pub fn used_terms(store: &Store, own: &Own, version: &Ontology) -> Set<Id> {
    let (is_own, mut used) = (own_files(store, own, version), Set::default());
    for statement in version.statements.iter().filter(|one| is_own[one.file as usize]) {
        if store.op(statement.axiom).is_logical() {
            store.each_entity(statement.axiom, &mut |term| _ = used.insert(store.iri_of(term)));
        }
    }
    used
}

/// The `Iri`s of the terms of which a version says more than their kind.
pub fn described(store: &Store, version: &Ontology) -> Set<Id> {
    let axioms = version.statements.iter().map(|statement| statement.axiom);
    axioms.filter_map(|axiom| described_by(store, axiom)).collect()
}
