//! Files that take the place of others, where git sees no rename.
//!
//! A new ontology has no meaning to change. So a file must not count as new if it only carries on
//! one that was deleted, or that the config no longer lists.

use std::cmp::Reverse;

use crate::config::Config;
use crate::model::{Id, Op, Store};
use crate::repo::{self, ChangedPath, Loader, Revisions, Selected, Snapshot, Version};

fn iri(store: &Store, version: &repo::Result<Version>) -> Option<Id> {
    let own = version.as_ref().ok()?.ontology.statements.iter().take_while(|s| s.file == 0);
    own.map(|s| s.axiom).find(|&axiom| store.op(axiom) == Op::OntologyIri)
}

/// Pairs each deleted file with an added one of the same IRI, as after a change of syntax.
pub fn pair_deleted(store: &Store, selected: &mut Vec<Selected>) {
    for at in (0..selected.len()).rev() {
        let gone = &selected[at];
        let Some(name) = iri(store, &gone.old).filter(|_| gone.paths.new.is_none()) else {
            continue;
        };
        let is_heir =
            |one: &Selected| one.paths.old.is_none() && iri(store, &one.new) == Some(name);
        if let Some(heir) = selected.iter().position(is_heir) {
            let gone = selected.remove(at);
            let heir = &mut selected[heir - usize::from(heir > at)];
            (heir.paths.old, heir.old) = (gone.paths.old, gone.old);
        }
    }
}

/// Pairs each file that enters the list with one that leaves it and is kept. That one has the same
/// IRI, or else most of its terms are in the other.
pub fn pair_unlisted(
    loader: &mut Loader,
    (revisions, changes): (&Revisions, &[ChangedPath]),
    [old, new]: [&Config; 2],
    selected: &mut [Selected],
) -> repo::Result<()> {
    let is_watched = |config: &Config, path: &String| {
        config.ontologies.is_empty() || config.specs(path).next().is_some()
    };
    let enters = |one: &Selected| {
        one.paths.new.as_ref().is_some_and(|path| is_watched(new, path))
            && !one.paths.old.as_ref().is_some_and(|path| is_watched(old, path))
    };
    if new.ontologies.is_empty() || !selected.iter().any(enters) {
        return Ok(());
    }
    for path in watched(old, &revisions.old)? {
        let change = changes.iter().find(|change| change.old.as_ref() == Some(&path));
        let kept = change.map_or(Some(&path), |change| change.new.as_ref());
        if kept.is_none_or(|kept| is_watched(new, kept)) {
            continue;
        }
        let leaver = loader.load(&revisions.old, &path);
        let claims = selected.iter_mut().filter(|one| enters(one));
        let claims = claims.filter_map(|one| Some((claim(&loader.store, &leaver, &one.new)?, one)));
        if let Some((_, heir)) = claims.min_by_key(|(claim, _)| Reverse(*claim)) {
            (heir.paths.old, heir.old) = (Some(path), leaver);
        }
    }
    Ok(())
}

fn watched(config: &Config, snapshot: &Snapshot) -> repo::Result<Vec<String>> {
    if config.ontologies.is_empty() {
        return Ok(repo::Survey::of(snapshot, snapshot.paths()?).entries());
    }
    let files = config.ontologies.iter().map(|entry| snapshot.files(&entry.path));
    Ok(files.collect::<repo::Result<Vec<_>>>()?.concat())
}

/// Whether the two have one IRI, and how many terms they share. `None` if they are unrelated.
fn claim(
    store: &Store,
    leaver: &repo::Result<Version>,
    heir: &repo::Result<Version>,
) -> Option<(bool, usize)> {
    let has_iri = iri(store, leaver).is_some_and(|name| iri(store, heir) == Some(name));
    let [old, new] = [leaver.as_ref().ok()?, heir.as_ref().ok()?].map(|v| v.ontology.terms(store));
    let shared = old.iter().filter(|term| new.binary_search(term).is_ok()).count();
    (has_iri || 2 * shared > old.len()).then_some((has_iri, shared))
}
