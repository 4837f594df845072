//! Carries a renumbering on to the commits that a rebase or a cherry-pick has yet to apply.
//!
//! In those commits the old ID still means their term, while in the result it has come to mean ours.
//! So each that has the ID gives way, in git's list of what is left to do, to a copy that has the
//! new one before and after. The branch keeps its own commits until the operation ends.

use super::side::Merge;
use super::{Error, Renumbered, Result, in_acceptance};
use crate::analysis::merging::{has_word, names};
use crate::merge::{self, last_word};
use crate::model::Map;
use crate::repo::{Rewrite, Stored, paths};

impl Merge<'_> {
    /// The change to git's list, if it needs one.
    pub(super) fn later_commits(&self, done: &mut Renumbered) -> Result<Option<Rewrite>> {
        let has_id =
            |patch: &Vec<u8>| self.moves.iter().any(|it| has_word(patch, last_word(&it.old)));
        done.has_later_patch = self.repo.later_patches().iter().any(has_id);
        let Some(todo) = self.repo.todo() else { return Ok(None) };
        let current = self.incoming.map_or("", |incoming| &incoming.theirs);
        let (mut copies, mut new_by_blob) = (Vec::new(), Map::<String, Option<String>>::default());
        for commit in todo.commits().into_iter().filter(|name| !current.starts_with(name)) {
            let mut changed: [Vec<Stored>; 2] = Default::default();
            for (files, changed) in self.repo.changed_by(commit)?.into_iter().zip(&mut changed) {
                for file in files {
                    if !new_by_blob.contains_key(&file.blob) {
                        new_by_blob.insert(file.blob.clone(), self.moved_blob(&file, done)?);
                    }
                    changed.extend(
                        new_by_blob[&file.blob].clone().map(|blob| Stored { blob, ..file }),
                    );
                }
            }
            if changed.iter().any(|files| !files.is_empty()) {
                copies.push((commit, self.repo.copy_commit(commit, &changed)?));
            }
        }
        done.later_commits = copies.len();
        let after = todo.with(&copies);
        Ok((!copies.is_empty()).then(|| Rewrite {
            file: todo.file.clone(),
            before: todo.content.clone(),
            after,
        }))
    }

    fn moved_blob(&self, file: &Stored, done: &mut Renumbered) -> Result<Option<String>> {
        let (text, name) =
            (self.repo.read_as(&file.path, &file.blob)?, format!("a later commit's {}", file.path));
        let is_taken = |one: &merge::Move| !self.follows_other_side && names(&text, &one.new);
        let moved = if paths::is_under(&file.path, self.request.accepted) {
            in_acceptance(&text, self.moves, true)
        } else if let Some(at) = self.moves.iter().position(is_taken) {
            return Err(Error::Taken(self.request.ids[2 * at + 1].clone(), name));
        } else if !self.moves.iter().any(|one| names(&text, &one.old)) {
            None
        } else if merge::is_editable(&text) {
            merge::renumber(&text, self.moves).map_err(|why| Error::Refused(name, why))?
        } else {
            done.skipped.extend((!done.skipped.contains(&name)).then_some(name));
            None
        };
        Ok(moved.map(|content| self.repo.store(&file.path, &content)).transpose()?)
    }
}
