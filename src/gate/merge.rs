//! The other parents of a merge that is being made.
//!
//! An edit on which the result agrees with another parent is that branch's doing, and is set aside.
//! It is taken up again if it causes an entailment that is the merge's own (see [`Branches`]), as
//! when each branch removes one of two axioms that made each other redundant.

use crate::analysis::Branches;
use crate::config::Config;
use crate::difference::{Change, Comparison};
use crate::model::{Id, Set, Store};
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Snapshot, Version};

/// A parent other than HEAD.
pub struct Parent {
    pub snapshot: Snapshot,
    /// Its common ancestor with HEAD, if there is one.
    pub(super) base: Option<Snapshot>,
}

/// The other parents of the commit that is being made.
pub fn parents(repo: &Repo) -> repo::Result<Vec<Parent>> {
    let mut commits: Vec<String> = match std::fs::read_to_string(repo.git_path("MERGE_HEAD")?) {
        Ok(text) => text.lines().map(String::from).collect(),
        // Git runs pre-merge-commit before it writes MERGE_HEAD. Only the environment, which it
        // sets up for merge strategies, names the other parents then.
        Err(_) => std::env::vars_os()
            .filter_map(|(name, _)| Some(name.to_str()?.strip_prefix("GITHEAD_")?.to_owned()))
            .collect(),
    };
    commits.sort();
    commits.iter().map(|commit| Parent::new(repo, "HEAD", commit)).collect()
}

pub(super) fn path_in<'a>(snapshot: &Snapshot, paths: &'a ChangedPath) -> Option<&'a str> {
    paths.paths().filter(|path| snapshot.has(path)).last()
}

impl Parent {
    pub(super) fn new(repo: &Repo, first: &str, commit: &str) -> repo::Result<Parent> {
        let base = repo.merge_base(first, commit).and_then(|id| Snapshot::at(repo, id.as_str()));
        Ok(Parent { snapshot: Snapshot::at(repo, commit)?, base: base.ok() })
    }

    /// Whether this branch took the file away from a path.
    pub(super) fn has_removed(&self, path: &str) -> bool {
        !self.snapshot.has(path) && self.base.as_ref().is_some_and(|base| base.has(path))
    }

    /// The ontologies in which this branch changed a file that is not among the merge's changes, as
    /// after `git checkout --ours`.
    pub(super) fn overruled(
        &self,
        loader: &mut Loader,
        merged: &[ChangedPath],
        configs: &[&Config],
    ) -> repo::Result<Vec<ChangedPath>> {
        let Some(base) = self.base.clone() else { return Ok(Vec::new()) };
        let own = Revisions { old: base, new: self.snapshot.clone() };
        let merged: Set<&str> = merged.iter().flat_map(ChangedPath::paths).collect();
        let mut changes = own.changes()?;
        changes.retain(|change| change.old == change.new && !merged.contains(change.path()));
        let affected = repo::affected(loader, &own, &changes, configs)?;
        Ok(affected
            .into_iter()
            .map(|one| one.paths)
            .filter(|paths| paths.old == paths.new)
            .collect())
    }

    /// Its version of an ontology, and the common ancestor's. One that cannot be read vouches for
    /// nothing.
    pub(super) fn versions(
        &self,
        loader: &mut Loader,
        paths: &ChangedPath,
    ) -> Option<(Version, Option<Version>)> {
        let mut load = |snapshot| loader.load(snapshot, path_in(snapshot, paths)?).ok();
        Some((load(&self.snapshot)?, self.base.as_ref().and_then(load)))
    }
}

/// The axioms whose edits cause an entailment that is the merge's own.
pub(super) fn interacting(
    store: &mut Store,
    probe: &Comparison,
    branches: &mut Branches,
) -> Set<Id> {
    let mut axioms = Set::default();
    for (change, way) in [(Change::Removed, &probe.lost), (Change::Added, &probe.gained)] {
        for witness in way.witnesses.iter().chain(&way.further) {
            if branches.is_own_witness(store, change, witness) {
                axioms.extend(witness.causes.iter().map(|&cause| probe.edits[cause].axiom));
            }
        }
    }
    for change in probe.shapes.iter().filter(|change| branches.is_own_shape(store, change)) {
        axioms.extend(change.causes.iter().map(|&cause| probe.edits[cause].axiom));
    }
    axioms
}
