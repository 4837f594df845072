//! What a merge itself brings about.
//!
//! An edit on which the result agrees with another parent is that branch's doing, and is set aside.
//! It is taken up again if it causes an entailment on which the result differs from *every* parent,
//! as when each branch removes one of two axioms that made each other redundant.

use crate::config::Config;
use crate::difference::{Change, Comparison, Edit};
use crate::model::{Id, Ontology, Set, Store};
use crate::reasoner::Reasoner;
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Snapshot};

/// A parent other than HEAD.
pub struct Parent {
    pub snapshot: Snapshot,
    /// Its common ancestor with HEAD, if there is one.
    base: Option<Snapshot>,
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
    let parent = |commit: &String| {
        let base = repo.merge_base("HEAD", commit).and_then(|id| Snapshot::at(repo, id.as_str()));
        Ok(Parent { snapshot: Snapshot::at(repo, commit)?, base: base.ok() })
    };
    commits.iter().map(parent).collect()
}

fn path_in<'a>(snapshot: &Snapshot, paths: &'a ChangedPath) -> Option<&'a str> {
    paths.paths().filter(|path| snapshot.has(path)).last()
}

impl Parent {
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

    /// Its version of an ontology. One that cannot be read vouches for nothing.
    pub(super) fn branch(&self, loader: &mut Loader, paths: &ChangedPath) -> Option<Branch> {
        let mut load = |snapshot| loader.load(snapshot, path_in(snapshot, paths)?).ok();
        let (own, base) = (load(&self.snapshot)?, self.base.as_ref().and_then(load));
        let (store, ontology) = (&loader.store, own.ontology);
        let axioms = ontology.logical_axioms(store);
        Some(Branch {
            reasoner: Reasoner::new(store, &axioms),
            terms: ontology.terms(store),
            base_axioms: base.map(|base| base.ontology.logical_axioms(store)),
            axioms,
            ontology,
        })
    }
}

/// One ontology as another parent has it. The lists are sorted.
pub(super) struct Branch {
    pub ontology: Ontology,
    axioms: Vec<Id>,
    terms: Vec<Id>,
    base_axioms: Option<Vec<Id>>,
    reasoner: Reasoner,
}

fn has(sorted: &[Id], id: Id) -> bool {
    sorted.binary_search(&id).is_ok()
}

impl Branch {
    pub fn knows(&self, term: Id) -> bool {
        has(&self.terms, term)
    }

    pub fn agrees_with(&self, edit: &Edit) -> bool {
        has(&self.axioms, edit.axiom) == (edit.change == Change::Added)
    }

    pub fn is_unsatisfiable(&mut self, class: Id) -> bool {
        self.reasoner.superclasses(class).contains(&Id::NOTHING)
    }

    pub fn are_equivalent(&mut self, classes: &[Id]) -> bool {
        classes.iter().all(|&class| {
            let above = self.reasoner.superclasses(class);
            classes.iter().all(|other| above.contains(other))
        })
    }

    /// How many logical edits of this branch or of HEAD's the result leaves out.
    pub fn undone(&self, head: &[Id], result: &[Id]) -> usize {
        let Some(base) = &self.base_axioms else { return 0 };
        let is_undone = |&&axiom: &&Id| {
            has(head, axiom) != has(&self.axioms, axiom) && has(result, axiom) == has(base, axiom)
        };
        head.iter().chain(&self.axioms).filter(is_undone).count()
    }
}

/// The axioms whose edits cause an entailment that the comparison's old side and all branches
/// agree on, and its new side does not.
pub(super) fn interacting(store: &Store, probe: &Comparison, branches: &mut [Branch]) -> Set<Id> {
    let mut axioms = Set::default();
    for (way, held) in [(&probe.lost, true), (&probe.gained, false)] {
        for witness in way.witnesses.iter().chain(&way.further) {
            let is_new_to_all = witness.example.is_none_or(|example| {
                // Only a proof that a branch had made the change already sets it aside.
                branches
                    .iter_mut()
                    .all(|branch| branch.reasoner.entails(store, example).known() != Some(!held))
            });
            if is_new_to_all {
                axioms.extend(witness.causes.iter().map(|&cause| probe.edits[cause].axiom));
            }
        }
    }
    axioms
}
