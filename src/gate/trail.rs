//! What the commits of a branch did to one ontology, and what an acceptance notes of that.
//!
//! The same accepted edit can mean more or less, depending on the edits that came before it. A squash
//! forgets their order, so an acceptance keeps its [`Context`], from which a [`route`](super::route)
//! is put together again. A context grants nothing: its edits are judged like any others.

use super::accepted::{self, Acceptance, AxiomEdit, Grant, Passage};
use super::{Judged, Proposal};
use crate::difference::{self, Change, Logic};
use crate::model::{Id, Map, Ontology, Set, Store};
use crate::repo::{ChangedPath, Held, Loader, Oid, Repo, Revisions, Snapshot};

/// How many commits are looked at, and how many of those that change the ontology go into a context.
const COMMITS: &str = "--max-count=500";
const CONTEXT_COMMITS: usize = 30;
/// A context is for review too. Edits beyond this many are judged after the accepted ones.
const CONTEXT_EDITS: usize = 1000;

/// One commit. Merges are left out, as their edits are mostly those of other commits.
pub(super) struct Step {
    pub edits: Vec<AxiomEdit>,
    /// From the acceptances that it adds.
    pub passages: Vec<Passage>,
}

/// The axioms of a version whose edits a trail follows, in order of id.
pub(super) fn axioms(store: &Store, version: &Ontology) -> Vec<Id> {
    difference::meaningful_axioms(store, version, &difference::default_properties(store), Logic::Dl)
}

/// The steps of some commits, newest first. They end where a version cannot be read.
pub(super) struct Trail<'a> {
    loader: &'a mut Loader,
    repo: &'a Repo,
    /// Each with its parent.
    commits: std::vec::IntoIter<(Oid, Oid)>,
    /// The paths that the ontology is known to have had, the latest first.
    paths: Vec<String>,
    /// The files last read, which the next step mostly needs again.
    held: Held,
}

impl<'a> Trail<'a> {
    /// The commits between the two sides of a change.
    pub fn within(
        loader: &'a mut Loader,
        Revisions { old, new }: &'a Revisions,
        paths: &ChangedPath,
    ) -> Option<Trail<'a>> {
        let repo = new.repo()?;
        let tip = new.commit().or_else(|| repo.find("HEAD", "commit"))?;
        Trail::new(loader, repo, paths, &[tip.as_str(), "--not", old.commit()?.as_str()])
    }

    /// The commits up to the old side of a change that are not on a main branch yet.
    fn before(loader: &'a mut Loader, old: &'a Snapshot, paths: &ChangedPath) -> Option<Trail<'a>> {
        let (repo, tip) = (old.repo()?, old.commit()?);
        let current = repo.git_line(&["symbolic-ref", "--quiet", "--short", "HEAD"]);
        let mut range = vec![tip.as_str(), "--not"];
        range.extend(["--remotes=*/HEAD", "--remotes=*/main", "--remotes=*/master"]);
        if !matches!(current.as_deref(), Ok("main" | "master")) {
            // As patterns, so that the branches need not exist.
            range.extend(["--branches=[m]ain", "--branches=[m]aster"]);
        }
        Trail::new(loader, repo, paths, &range)
    }

    fn new(
        loader: &'a mut Loader,
        repo: &'a Repo,
        paths: &ChangedPath,
        range: &[&str],
    ) -> Option<Trail<'a>> {
        let list = ["rev-list", "--topo-order", "--no-merges", "--parents", COMMITS];
        let listed = repo.git_line(&[&list, range, &["--"]].concat()).ok()?;
        let commits = listed.lines().filter_map(|line| line.split_once(' '));
        let commits: Vec<_> =
            commits.map(|(own, parent)| (Oid::new(own), Oid::new(parent))).collect();
        let paths = paths.new.iter().chain(&paths.old).cloned().collect();
        Some(Trail { loader, repo, commits: commits.into_iter(), paths, held: Held::default() })
    }

    /// Its steps, if there are enough to make an edit, undo it and make it again. Staged edits
    /// may be the last of the three.
    pub fn if_long(self) -> impl Iterator<Item = Step> {
        (self.commits.len() >= 2).then_some(self).into_iter().flatten()
    }

    fn step(&mut self, commit: &Oid, parent: &Oid) -> Option<Step> {
        let [old, new] = [parent, commit].map(|id| Snapshot::at(self.repo, id.as_str()).ok());
        let revisions = Revisions { old: old?, new: new? };
        let changes = revisions.changes().ok()?;
        let path = self.paths.iter().find(|path| revisions.new.has(path))?.clone();
        let change = changes.iter().find(|change| change.new.as_ref() == Some(&path));
        let old_path = match change.and_then(|change| change.old.clone()) {
            Some(renamed) => renamed,
            None => self.paths.iter().find(|path| revisions.old.has(path))?.clone(),
        };
        if !self.paths.contains(&old_path) {
            self.paths.push(old_path.clone());
        }
        let paths = ChangedPath { old: Some(old_path), new: Some(path) };
        let acceptances = accepted::among(&revisions, &changes).ok()?;
        let grant = Grant::new(&mut self.loader.store, &acceptances, &revisions, &paths).ok()?;

        let entries =
            [(&revisions.old, paths.old.as_deref()), (&revisions.new, paths.new.as_deref())];
        self.held = self.loader.hold(&entries);
        let mut edits = Vec::new();
        if !self.loader.is_same(entries) {
            let loaded = self.loader.load_pair(&revisions, paths);
            let versions = [loaded.old.ok()?, loaded.new.ok()?];
            let [old, new] = versions.map(|own| axioms(&self.loader.store, &own.ontology));
            edits.extend(only(&old, &new).map(|axiom| (Change::Removed, axiom)));
            edits.extend(only(&new, &old).map(|axiom| (Change::Added, axiom)));
        }
        Some(Step { edits, passages: grant.passages })
    }
}

fn only<'a>(own: &'a [Id], other: &'a [Id]) -> impl Iterator<Item = Id> + 'a {
    own.iter().copied().filter(|axiom| other.binary_search(axiom).is_err())
}

impl Iterator for Trail<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let (commit, parent) = self.commits.next()?;
        self.step(&commit, &parent)
    }
}

/// How the version that an author had in front of them came about.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The files of the branch's last acceptances.
    pub follows: Vec<String>,
    /// What was edited since those, or since the branch began.
    pub earlier: Vec<AxiomEdit>,
}

impl Context {
    /// For accepting edits to an ontology. `accepted` is what the change holds already.
    pub fn of(
        loader: &mut Loader,
        Proposal { revisions, .. }: &Proposal,
        accepted: &[Acceptance],
        Judged { entry, .. }: &Judged,
    ) -> Context {
        let old = entry.old_path.clone().or_else(|| Some(entry.path.clone()));
        let paths = ChangedPath { old, new: Some(entry.path.clone()) };
        let grant = Grant::new(&mut loader.store, accepted, revisions, &paths).unwrap_or_default();
        let (mut last, mut touched) = (grant.passages, Set::default());
        let present = axioms(&loader.store, &entry.old);
        let state = |axiom: Id| match present.binary_search(&axiom) {
            Ok(_) => (Change::Added, axiom),
            Err(_) => (Change::Removed, axiom),
        };
        let trail = Trail::before(loader, &revisions.old, &paths).filter(|_| last.is_empty());
        let steps = trail.into_iter().flatten();
        let steps = steps.filter(|step| !step.edits.is_empty() || !step.passages.is_empty());
        for Step { edits, passages } in steps.take(CONTEXT_COMMITS) {
            // What those acceptances say of an axiom need not be said again, if it still holds.
            let mut is_told: Map<Id, bool> = Map::default();
            for &edit in
                passages.iter().flat_map(|one| one.edits.iter().chain(&one.context.earlier))
            {
                *is_told.entry(edit.1).or_insert(true) &= edit == state(edit.1);
            }
            let mut news: Set<Id> = edits.iter().map(|&(_, axiom)| axiom).collect();
            news.extend(is_told.keys());
            news.retain(|axiom| is_told.get(axiom) != Some(&true));
            if touched.len() + news.len() > CONTEXT_EDITS {
                break;
            }
            touched.extend(news);
            last = passages;
            if !last.is_empty() {
                break;
            }
        }
        let mut earlier: Vec<AxiomEdit> = touched.into_iter().map(state).collect();
        earlier.sort_unstable();
        Context { follows: last.into_iter().map(|passage| passage.file).collect(), earlier }
    }
}
