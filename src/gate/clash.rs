//! The rule `id-clash`: two lines of history gave one new ID to different terms.
//!
//! A host merges without our driver, so a branch is held against its target before they meet. Where
//! they have met already, a clash counts only if the result has made one term of the two.

use super::Proposal;
use super::finding::Fact;
use super::merge::path_in;
use crate::merge::{self, Side};
use crate::model::{Id, Ontology, Op, Store};
use crate::platform::paths;
use crate::repo::{ChangedPath, Loader, Snapshot};

/// Two lines of history.
pub struct Fork {
    /// By [`Side`]. Ours is the target.
    snapshots: [Snapshot; 3],
    /// Whether the new side of the change is their merge.
    pub is_joined: bool,
}

/// Those of a merge that is being made, of `A...B`, and of a range that ends in a merge, as the one
/// that a host makes on trial does.
pub fn forks(proposal: &Proposal) -> Vec<Fork> {
    let (old, new) = (&proposal.revisions.old, &proposal.revisions.new);
    let joined = |snapshots| Fork { snapshots, is_joined: true };
    let parents = proposal.parents.iter();
    let mut forks: Vec<Fork> = parents
        .filter_map(|one| Some(joined([one.base.clone()?, old.clone(), one.snapshot.clone()])))
        .collect();
    let (Some(repo), Some(word), false) = (new.repo(), proposal.words.last(), new.is_index())
    else {
        return forks;
    };
    let at = |name: &str| Snapshot::at(repo, if name.is_empty() { "HEAD" } else { name }).ok();
    if let Some(target) = word
        .split_once("...")
        .and_then(|(target, _)| at(target))
        .filter(|target| target.tree_id() != old.tree_id())
    {
        forks.push(Fork { snapshots: [old.clone(), target, new.clone()], is_joined: false });
    }
    let tip = word
        .trim_end_matches("^!")
        .rsplit("..")
        .next()
        .filter(|tip| !tip.is_empty())
        .unwrap_or("HEAD");
    if let Some(Ok([first, second])) = repo
        .find(tip, "commit")
        .and_then(|tip| repo.parents(tip.as_str()).ok())
        .map(<[_; 2]>::try_from)
        && let Ok(base) = repo.merge_base(first.as_str(), second.as_str())
        && let [Some(base), Some(first), Some(second)] =
            [base, first, second].map(|commit| at(commit.as_str()))
    {
        forks.push(joined([base, first, second]));
    }
    forks
}

impl Fork {
    /// By [`Side`]; `None` if one cannot be read.
    pub fn versions(&self, loader: &mut Loader, paths: &ChangedPath) -> Option<[Ontology; 3]> {
        let versions = self.snapshots.each_ref().map(|snapshot| match path_in(snapshot, paths) {
            Some(path) => loader.load(snapshot, path).ok().map(|version| version.ontology),
            None => Some(Ontology::default()),
        });
        let [Some(base), Some(ours), Some(theirs)] = versions else { return None };
        Some([base, ours, theirs])
    }

    pub fn clashes(&self, store: &Store, versions: [&Ontology; 3], new: &Ontology) -> Vec<Fact> {
        let [_, ours, theirs] = versions;
        let fact = |clash: merge::Conflict| {
            let labels = Side::BOTH.map(|side| clash.examples[side as usize][0]);
            let is_fused = labels.iter().all(|&label| file_with(new, label).is_some());
            let is_foreign = [ours, theirs]
                .iter()
                .zip(labels)
                .all(|(own, label)| file_with(own, label).is_some_and(is_import));
            let iri = clash.term?;
            let term = Op::ENTITIES
                .into_iter()
                .find_map(|kind| store.find_node(kind, &[iri]))
                .unwrap_or(iri);
            let labels = labels.map(|label| store.args(label)[2]);
            (!is_foreign && (is_fused || !self.is_joined)).then_some(Fact::IdClash { term, labels })
        };
        merge::id_clashes(store, versions).into_iter().filter_map(fact).collect()
    }
}

fn file_with(version: &Ontology, axiom: Id) -> Option<&str> {
    let statement = version.statements.iter().find(|statement| statement.axiom == axiom)?;
    version.files.get(statement.file as usize).map(String::as_str)
}

/// Such a file copies terms from elsewhere, and two copies may have caught a term under two labels.
fn is_import(path: &str) -> bool {
    paths::folder(path).split('/').any(|folder| matches!(folder, "import" | "imports"))
        || paths::name(path).contains("_import")
}
