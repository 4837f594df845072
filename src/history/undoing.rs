//! Merges that undo the work of one side, as when a stale copy of a file is kept.
//!
//! Such a merge agrees with one parent, so it has done nothing of its own. But without it, the log
//! would end with a change that no longer holds.

use super::{Error, Finding, History, Record};
use crate::analysis::{Branches, Entry, drop_renumbered};
use crate::model::{AxiomKind, Id, Ontology, Set, Statement, Store};
use crate::repo::{ChangedPath, Snapshot};

impl History {
    pub(super) fn examine_undoing(
        &mut self,
        followed: usize,
        result: &Snapshot,
        record: &mut Record,
    ) -> Result<(), Error> {
        let [first, second] = &record.commit.parents[..] else { return Ok(()) };
        let Ok(base) = self.repo.merge_base(first.as_str(), second.as_str()) else { return Ok(()) };
        let base = self.at(Some(&base))?;
        for parent in [first, second] {
            let (side, own) = (self.at(Some(parent))?, &self.followed[followed]);
            let [at_base, at_side, at_result] =
                [&base, &side, result].map(|snapshot| (snapshot, own.path_in(snapshot)));
            let _held = self.loader.hold(&[at_base, at_side, at_result]);
            if self.loader.is_same([at_side, at_result]) || self.loader.is_same([at_base, at_side])
            {
                continue;
            }
            let loaded = self.loader.load_all(&[at_base, at_side, at_result]);
            let Ok([Ok(base), Ok(side), Ok(result)]) = <[_; 3]>::try_from(loaded) else { continue };
            let (store, new) = (&mut self.loader.store, result.ontology);
            let Some(old) = with_work(store, &base.ontology, &side.ontology, &new) else {
                continue;
            };
            let paths = ChangedPath { old: None, new: new.files.first().cloned() };
            let entry = Entry { old, new, ..Entry::at(&paths) };
            self.question.resolve(store, &entry.old, &entry.new);
            let finding =
                Finding { entry, since: Some(parent.clone()), narrowed: None, is_undoing: true };
            record.changes.extend(self.question.ask(
                store,
                finding,
                &own.plan,
                Branches::default(),
            )?);
        }
        Ok(())
    }
}

/// The result of a merge as it would be with all the work of one side. `None` if it has all of that
/// which is logical.
fn with_work(
    store: &Store,
    base: &Ontology,
    side: &Ontology,
    result: &Ontology,
) -> Option<Ontology> {
    let [in_base, in_side, in_result]: [Set<Id>; 3] = [base, side, result]
        .map(|version| version.statements.iter().map(|statement| statement.axiom).collect());
    let is_undone = |axiom: &Id| {
        in_side.contains(axiom) != in_base.contains(axiom)
            && in_result.contains(axiom) == in_base.contains(axiom)
            && store.op(*axiom).axiom_kind() != Some(AxiomKind::Header)
    };
    let mut undone: Vec<Id> = in_side.union(&in_base).copied().filter(is_undone).collect();
    undone.sort_unstable();
    let novel = in_result.iter().filter(|it| !in_base.contains(it) && !in_side.contains(it));
    drop_renumbered(store, &base.logical_axioms(store), novel.copied(), &mut undone);
    if !undone.iter().any(|&axiom| store.op(axiom).is_logical()) {
        return None;
    }
    let is_undone = |statement: &&Statement| undone.binary_search(&statement.axiom).is_ok();
    let mut whole = result.clone();
    whole.statements.retain(|statement| !is_undone(&statement));
    let first_file = whole.files.len() as u32;
    whole.files.extend(side.files.iter().cloned());
    whole.statements.extend(side.statements.iter().filter(is_undone).map(|&statement| {
        let file = if statement.file == 0 { 0 } else { first_file + statement.file };
        Statement { file, ..statement }
    }));
    Some(whole)
}
