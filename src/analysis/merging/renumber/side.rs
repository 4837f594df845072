//! Makes a merge that has stopped what it would be had one side used the new IDs from the start.
//!
//! What belongs to the merge is read from the index and the commits. Uncommitted edits belong to
//! neither side, and are never staged: `git merge --abort` would destroy them.

use super::{Error, File, Location, Renumbered, Request, Result};
use crate::analysis::merging::forked::Beside;
use crate::merge::markers::{Draft, Markers};
use crate::merge::{self, Meaning, Move, Side};
use crate::repo::merging::{self, Staging};
use crate::repo::{Incoming, Memory, Repo, Snapshot, Writer};
use crate::syntax::spans::Encoding;

pub(super) struct Merge<'a> {
    pub repo: &'a Repo,
    pub request: &'a Request<'a>,
    pub side: Side,
    pub incoming: Option<&'a Incoming>,
    pub moves: &'a [Move],
    pub follows_other_side: bool,
}

/// A file as the merge has it with the new IDs.
struct Anew {
    content: Vec<u8>,
    /// Its base, ours and theirs, if it was merged again.
    merged: Option<([Vec<u8>; 3], Meaning)>,
}

impl Merge<'_> {
    pub fn renumber(&self, writer: &Writer, files: &[File], done: &mut Renumbered) -> Result<()> {
        let (repo, uncommitted) = (self.repo, self.repo.uncommitted(false)?);
        // Git forgets the three versions of a file once it is merged, and the commits lack the IDs
        // that were changed earlier in this merge.
        let mut memory = Memory::read(repo, "merged");
        let (mut rewrites, mut staging) = (Vec::new(), Staging::default());
        for file in files {
            let is_dirty = file.versions.is_none()
                && file.location == Location::Here
                && uncommitted.contains(&file.path);
            let anew = match &file.versions {
                Some(versions) => self.merge_again(file, versions.clone(), &file.content)?,
                None if is_dirty => {
                    let staged = repo.read_checked_out(":0", &file.path).unwrap_or_default();
                    self.in_merged(file, &staged, &memory)?
                }
                None => self.in_merged(file, &file.content, &memory)?,
            };
            let on_disk = match &anew {
                _ if !is_dirty => anew.as_ref().map(|anew| anew.content.clone()),
                Some(Anew { merged: Some(_), .. }) => return Err(Error::Edited(file.path.clone())),
                // What the user has not committed is about our term.
                None if self.side == Side::Theirs => None,
                _ => file.moved(&file.content, self.moves, true)?,
            };
            if anew.is_none() && on_disk.is_none() || !file.is_in_reach(done)? {
                continue;
            } else if is_dirty && !self.request.force {
                return Err(Error::Uncommitted(file.path.clone()));
            }
            rewrites.extend(on_disk.map(|content| file.rewrite(content)));
            done.changed.push(file.path.clone());
            anew.map(|anew| self.stage(file, anew, &mut staging, &mut memory, done)).transpose()?;
        }
        if self.side == Side::Theirs {
            rewrites.extend(self.later_commits(done)?);
        }
        memory.save();
        writer.write(&rewrites, || repo.update_index(&staging))?;
        (done.is_unfinished, done.continuation) =
            (!repo.unmerged()?.is_empty(), repo.continuation());
        Ok(())
    }

    fn stage(
        &self,
        file: &File,
        Anew { content, merged }: Anew,
        staging: &mut Staging,
        memory: &mut Memory,
        done: &mut Renumbered,
    ) -> Result<()> {
        let (path, mode) = (&file.path, self.repo.staged_mode(&file.path)?);
        let store = |content: &Vec<u8>| self.repo.store(path, content);
        let Some((versions, meaning)) = merged else {
            staging.resolve(path, &mode, &store(&content)?);
            return Ok(());
        };
        let blobs = versions.iter().map(store).collect::<crate::repo::Result<Vec<_>>>()?;
        if meaning.conflicts.is_empty() {
            staging.resolve(path, &mode, &store(&content)?);
            memory.values_by_key.insert(self.repo.blob_of(&content)?, blobs.join(" "));
        } else {
            // The stages are to agree with the file, for `git diff` and for the next renumbering.
            let blobs = [0, 1, 2].map(|at| (!versions[at].is_empty()).then_some(&*blobs[at]));
            staging.dispute(path, &mode, blobs);
            done.conflicts.push((path.clone(), meaning));
        }
        Ok(())
    }

    /// For a file without a conflict, of which the index has `staged`.
    fn in_merged(&self, file: &File, staged: &[u8], memory: &Memory) -> Result<Option<Anew>> {
        let moved = |text: &[u8]| file.moved(text, self.moves, true);
        let Some(whole) = moved(staged)? else { return Ok(None) };
        let whole = Ok(Some(Anew { content: whole, merged: None }));
        let at = |commit: &str| match file.location {
            Location::Submodule => Snapshot::at(self.repo, commit).ok()?.read(&file.path).ok()?,
            _ => self.repo.read_checked_out(commit, &file.path),
        };
        let versions = match (memory.values_by_key.get(&self.repo.blob_of(staged)?), self.incoming)
        {
            (Some(blobs), _) => {
                let mut blobs = blobs.split(' ');
                [(); 3].map(|()| self.repo.read_as(&file.path, blobs.next()?).ok())
            }
            (None, Some(Incoming { theirs, base })) => {
                [base.as_deref().and_then(at), at("HEAD"), at(theirs)]
            }
            (None, None) => match at("HEAD") {
                Some(ours) if ours == staged && self.follows_other_side => return Ok(None),
                Some(ours) if ours == staged => [Some(ours.clone()), Some(ours), None],
                Some(ours) if moved(&ours)?.is_some() => {
                    return Err(Error::Untraceable(file.path.clone()));
                }
                ours => [ours.clone(), ours, Some(staged.to_vec())],
            },
        };
        let versions = versions.map(Option::unwrap_or_default);
        let has = |side: Side| moved(&versions[side as usize]).map(|moved| moved.is_some());
        if self.follows_other_side {
            // Where the other side kept the old ID, as in a release, that is not ours to change.
            return if has(self.side.other())? { Ok(None) } else { whole };
        }
        // A commit that is picked brings only what it changes, and HEAD has the rest.
        let is_untouched = versions[Side::Base as usize] == versions[Side::Theirs as usize];
        match (has(Side::Ours)?, has(Side::Theirs)? && !(is_untouched && self.side == Side::Ours)) {
            (true, true) if file.is_acceptance => Ok(None),
            (true, true) => self.merge_again(file, versions, staged),
            // A side has renamed the file, or the user has staged the ID.
            (false, false) => Err(Error::Untraceable(file.path.clone())),
            (in_ours, _) if in_ours == (self.side == Side::Ours) => whole,
            _ => Ok(None),
        }
    }

    /// `present` is what the first merge must have given, or else somebody has worked on it.
    fn merge_again(
        &self,
        file: &File,
        mut versions: [Vec<u8>; 3],
        present: &[u8],
    ) -> Result<Option<Anew>> {
        let moved = |text: &[u8]| file.moved(text, self.moves, true);
        let Some(renumbered) = moved(&versions[self.side as usize])? else { return Ok(None) };
        let beside = Beside::new(self.repo, &file.path, || self.incoming.cloned());
        let merge = |versions: &[Vec<u8>; 3]| {
            merge::merge(versions.each_ref().map(Vec::as_slice), &beside).map_err(file.refused())
        };
        let before = merge(&versions)?;
        let is_untouched =
            match Encoding::decode(present).ok().and_then(|(text, _)| Draft::parse(&text)) {
                Some(marked) => Side::BOTH
                    .iter()
                    .all(|&side| is_same_text(&before.choosing(side), &marked.choosing(side))),
                None if file.versions.is_some() => {
                    present == versions[Side::Ours as usize]
                        || Side::BOTH.iter().all(|&side| before.choosing(side) == present)
                }
                None => {
                    before.choosing(Side::Ours) == present
                        || self.is_merge_of_lines(&versions, present)
                }
            };
        if !is_untouched {
            return Err(Error::Edited(file.path.clone()));
        }
        versions[self.side as usize] = renumbered;
        if self.follows_other_side
            && let Some(base) = moved(&versions[Side::Base as usize])?
        {
            versions[Side::Base as usize] = base;
        }
        let after = merge(&versions)?;
        let content =
            after.bytes(&Markers { shows_base: merging::shows_base(), ..Markers::default() });
        Ok(Some(Anew { content, merged: Some((versions, after.meaning)) }))
    }

    /// Git merges the lines itself where it calls no driver.
    fn is_merge_of_lines(&self, versions: &[Vec<u8>; 3], present: &[u8]) -> bool {
        let labels = Markers::default().labels;
        let merged = merging::merge_lines(versions.each_ref().map(Vec::as_slice), &labels, 7);
        matches!(merged, Ok(Some((file, true))) if file == present)
    }
}

/// A block that ends the file gains a line end.
fn is_same_text(file: &[u8], text: &str) -> bool {
    Encoding::decode(file).is_ok_and(|(own, _)| own.trim_end().lines().eq(text.trim_end().lines()))
}
