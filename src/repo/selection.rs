//! Which ontologies a comparison is about.
//!
//! A named file always is one. Otherwise they are the configured ontologies that the change
//! touches, or without any, the changed ontology files that no other changed one imports.

use rayon::prelude::*;

use super::candidates::{Followed, follow_enough};
use super::closure::{Closure, Scanner};
use super::contexts::{self, Contexts, is_json};
use super::overlap;
use super::{ChangedPath, Error, Loader, Result, Revisions, Snapshot, Version, paths};
use crate::config::{self, Config, Pattern};
use crate::model::{Map, Set};
use crate::syntax;

/// Only ontologies have these extensions.
pub const OWN_EXTENSIONS: [&str; 5] = ["obo", "ofn", "omn", "owl", "owx"];
pub const RDF_EXTENSIONS: [&str; 2] = ["rdf", "ttl"];

/// One ontology on both sides. A side that cannot be read fails alone.
pub struct Selected {
    pub paths: ChangedPath,
    pub old: Result<Version>,
    pub new: Result<Version>,
}

/// Whether a file is an ontology. Its content decides, except under an extension that nothing
/// else uses: there a file that cannot be read is a broken ontology, and must not be passed over.
pub fn is_ontology(snapshot: &Snapshot, path: &str) -> bool {
    let extension = paths::extension(path);
    if OWN_EXTENSIONS.contains(&extension.as_str()) {
        return snapshot.has(path);
    }
    let Ok(Some(source)) = snapshot.locate(path) else { return false };
    if RDF_EXTENSIONS.contains(&extension.as_str()) {
        return snapshot
            .fetch(path, &source)
            .map_or(true, |bytes| syntax::detect(&bytes).is_some());
    }
    let Ok(bytes) = snapshot.fetch_raw(path, &source) else { return true };
    Contexts::used_by((snapshot, path), path, |find| syntax::is_ontology(&bytes, find))
        .map_or_else(|_| syntax::is_ontology(&bytes, &|_| None), |(is, _)| is)
}

/// Finds and loads the ontologies to compare, in order of path. `configs` say which are
/// configured. `named` holds files, folders or globs from the top; if empty, nothing is left out.
pub fn select(
    loader: &mut Loader,
    revisions: &Revisions,
    configs: &[&Config],
    named: &[String],
) -> Result<Vec<Selected>> {
    let Revisions { old, new } = revisions;
    let (files, scopes): (Vec<_>, Vec<_>) =
        named.iter().partition(|path| old.has(path) || new.has(path));
    let searching = named.is_empty() || !scopes.is_empty();
    let stayed = files.iter().all(|path| old.has(path) && new.has(path));
    let changes = if searching || !stayed { revisions.changes()? } else { Vec::new() };

    let mut candidates: Vec<Candidate> = Vec::new();
    candidates.extend(files.iter().map(|path| (follow(revisions, &changes, path), Reason::Named)));
    if searching {
        let scopes =
            scopes.iter().map(|scope| in_scope(revisions, scope)).collect::<Result<Vec<_>>>()?;
        let mut found = search(revisions, configs, &changes)?;
        let covered = |path: &str| scopes.iter().any(|scope| scope.covers(path));
        found.retain(|(paths, _)| scopes.is_empty() || paths.paths().any(covered));
        candidates.extend(found);
    }
    Ok(load(loader, revisions, configs, candidates))
}

/// The ontologies that some changes affect and that any of the configs watches. One that lists none
/// watches all, those too that changed only through an import or a catalog.
pub fn affected(
    loader: &mut Loader,
    revisions: &Revisions,
    changes: &[ChangedPath],
    configs: &[&Config],
) -> Result<Vec<Selected>> {
    let lists_none = |config: &&Config| config.ontologies.is_empty();
    let mut candidates = Vec::new();
    if !configs.iter().all(lists_none) {
        candidates = search(revisions, configs, changes)?;
    }
    if configs.iter().any(lists_none) {
        let changed = search(revisions, &[], changes)?;
        if !changed.is_empty() || changes.iter().any(|change| may_redirect(revisions, change)) {
            let extensions = [&OWN_EXTENSIONS[..], &RDF_EXTENSIONS].concat();
            let mut others = revisions.new.paths()?;
            others.retain(|path| {
                changes.binary_search_by(|change| change.path().cmp(path)).is_err()
                    && (extensions.contains(&paths::extension(path).as_str())
                        || is_json(path)
                            && [&revisions.new, &revisions.old]
                                .iter()
                                .any(|side| is_ontology(side, path)))
            });
            let stayed = |path: String| ChangedPath { old: Some(path.clone()), new: Some(path) };
            candidates.extend(others.into_iter().map(|path| (stayed(path), Reason::MayImport)));
        }
        candidates.extend(changed.into_iter().map(|(paths, _)| (paths, Reason::Guarded)));
    }
    Ok(load(loader, revisions, configs, candidates))
}

/// Loads some files that only the new side has. Of many that are listed alike, those that another
/// imports are left out.
pub fn added(
    loader: &mut Loader,
    revisions: &Revisions,
    configs: &[&Config],
    files: Vec<ChangedPath>,
) -> Vec<Selected> {
    let candidates = files.into_iter().map(|paths| (paths, Reason::Rewatched)).collect();
    load(loader, revisions, configs, candidates)
}

fn is_past_limit(closure: &Result<Closure>) -> bool {
    matches!(closure, Err(Error::TooManyImports { .. }))
}

/// The candidates that may be kept, and the closures of each on both sides.
fn with_closures(
    scanner: &mut Scanner,
    Revisions { old, new }: &Revisions,
    candidates: &[Candidate],
) -> (Vec<Candidate>, Vec<[Result<Closure>; 2]>) {
    let position_by_path: Map<&str, usize> =
        candidates.iter().map(|one| one.0.path()).zip(0..).collect();
    let followed = |pair: &[Result<Closure>; 2]| {
        let [in_old, in_new]: [Set<&str>; 2] =
            pair.each_ref().map(|side| side.iter().flat_map(Closure::paths).collect());
        let is_always_imported = |&at: &usize| {
            let ChangedPath { old, new } = &candidates[at].0;
            old.as_deref().is_none_or(|path| in_old.contains(path))
                && new.as_deref().is_none_or(|path| in_new.contains(path))
        };
        let met = in_old.union(&in_new).filter_map(|path| position_by_path.get(path).copied());
        let covers = met.filter(is_always_imported).collect();
        Followed { covers, is_past_limit: pair.iter().any(is_past_limit), closure: pair.clone() }
    };
    let follow = |batch: &[usize]| {
        let entries: Vec<_> = (batch.iter().map(|&at| &candidates[at].0))
            .flat_map(|paths| [(old, paths.old.as_deref()), (new, paths.new.as_deref())])
            .collect();
        scanner.closures(&entries).as_chunks::<2>().0.iter().map(followed).collect()
    };
    let is_listed = |at: usize| candidates[at].1 <= Reason::Configured;
    let found = follow_enough(candidates.len(), is_listed, follow).into_iter();
    found.map(|(at, pair)| (candidates[at].clone(), pair)).unzip()
}

fn load(
    loader: &mut Loader,
    revisions: &Revisions,
    configs: &[&Config],
    mut candidates: Vec<Candidate>,
) -> Vec<Selected> {
    candidates.sort_by(|a, b| (a.0.path(), a.1).cmp(&(b.0.path(), b.1)));
    candidates.dedup_by(|a, b| a.0 == b.0);
    let _held = drop_overlapping(loader, revisions, configs, &mut candidates);
    let (candidates, pairs) = with_closures(&mut loader.scanner, revisions, &candidates);
    let kept: Vec<usize> =
        (0..candidates.len()).filter(|&at| is_kept(at, &candidates, &pairs)).collect();
    let closures: Vec<_> = kept.iter().flat_map(|&at| pairs[at].clone()).collect();
    let mut versions = loader.finish(&closures).into_iter();
    let selected = |&at: &usize| {
        Some(Selected {
            paths: candidates[at].0.clone(),
            old: versions.next()?,
            new: versions.next()?,
        })
    };
    kept.iter().filter_map(selected).collect()
}

/// Where many listed files are watched alike, drops those for which one that imports them speaks.
/// The result keeps what was read for that.
fn drop_overlapping(
    loader: &mut Loader,
    revisions: &Revisions,
    configs: &[&Config],
    candidates: &mut Vec<Candidate>,
) -> Vec<Version> {
    let is_listed = |(paths, reason): &&Candidate| {
        matches!(reason, Reason::Configured | Reason::Rewatched)
            && (paths.old.is_none() || paths.old == paths.new)
    };
    let listed: Vec<&str> = candidates.iter().filter(is_listed).map(|one| one.0.path()).collect();
    let (mut spoken_for, mut held) = (Set::default(), Vec::new());
    for group in overlap::alike(revisions, configs, &listed) {
        let candidate = |path: &&str| (follow(revisions, &[], path), Reason::Changed);
        let as_changed: Vec<_> = group.iter().map(candidate).collect();
        let (_, pairs) = with_closures(&mut loader.scanner, revisions, &as_changed);
        let mut pairs =
            Vec::from_iter(pairs.into_iter().filter_map(|[old, new]| Some([old.ok()?, new.ok()?])));
        pairs.sort_by_key(|[_, new]| std::cmp::Reverse(new.files.len()));
        let group: Set<&str> = group.into_iter().collect();
        let mut is_inner: Set<String> = Set::default();
        for pair in pairs {
            if pair[1].files.len() == 1 || is_inner.contains(&pair[1].files[0].0) {
                continue;
            }
            is_inner.extend(pair[1].paths().map(String::from));
            let loaded = loader.finish(&pair.clone().map(Ok));
            let Ok([Ok(old), Ok(new)]) = <[_; 2]>::try_from(loaded) else { continue };
            let inner = overlap::spoken_for(
                &loader.store,
                revisions,
                &pair,
                [&old.ontology, &new.ontology],
            );
            spoken_for.extend(inner.into_iter().filter(|path| group.contains(path.as_str())));
            held.extend([old, new]);
        }
    }
    candidates.retain(|(paths, _)| !spoken_for.contains(paths.path()));
    held
}

impl Loader {
    /// Loads both sides of one ontology.
    pub fn load_pair(&mut self, revisions: &Revisions, paths: ChangedPath) -> Selected {
        let entries =
            [(&revisions.old, paths.old.as_deref()), (&revisions.new, paths.new.as_deref())];
        let mut versions = self.load_all(&entries);
        Selected { old: versions.remove(0), new: versions.remove(0), paths }
    }
}

type Candidate = (ChangedPath, Reason);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Named,
    /// It is configured, and the config or one of its term files changed.
    Rewatched,
    Configured,
    Changed,
    /// It changed, and only a file that imports it on both sides can stand for it.
    Guarded,
    /// It is unchanged itself.
    MayImport,
}

fn is_kept(at: usize, candidates: &[Candidate], pairs: &[[Result<Closure>; 2]]) -> bool {
    let imports = |one: usize, other: usize| {
        let paths = &candidates[other].0;
        let side = &pairs[one][usize::from(paths.new.is_some())];
        side.as_ref().is_ok_and(|closure| closure.includes(paths.path()))
    };
    let always_imports = |one: usize, other: usize| {
        let ChangedPath { old, new } = &candidates[other].0;
        pairs[one].iter().zip([old, new]).all(|(side, path)| {
            path.as_ref().is_none_or(|path| side.as_ref().is_ok_and(|own| own.includes(path)))
        })
    };
    match (candidates[at].1, &pairs[at]) {
        (Reason::Named | Reason::Rewatched, _) => true,
        (_, [Ok(old), Ok(new)]) if old.is_same(new) => false,
        (Reason::Configured, _) => true,
        // What no tool can load imports nothing. What only this clone cannot read may.
        (Reason::MayImport, [Err(Error::Syntax { .. } | Error::Outside { .. }), Err(_)]) => false,
        (Reason::Changed, _) => is_entry(at, pairs.len(), imports),
        (Reason::Guarded | Reason::MayImport, _) => is_entry(at, pairs.len(), always_imports),
    }
}

/// Whether no other file imports this one. Of files that import each other, the first stands for all.
fn is_entry(file: usize, count: usize, imports: impl Fn(usize, usize) -> bool) -> bool {
    !(0..count).any(|by| by != file && imports(by, file) && (by < file || !imports(file, by)))
}

/// A file's paths on both sides, through a rename if there is one.
fn follow(revisions: &Revisions, changes: &[ChangedPath], path: &str) -> ChangedPath {
    let on = |side: &Snapshot| side.has(path).then(|| path.to_owned());
    let plain = ChangedPath { old: on(&revisions.old), new: on(&revisions.new) };
    let renames = |change: &&ChangedPath| {
        change.paths().count() == 2 && change.paths().any(|own| own == path)
    };
    let renamed = changes.iter().find(renames).filter(|_| plain.paths().count() == 1);
    renamed.cloned().unwrap_or(plain)
}

/// A folder or glob, which must hold some file.
fn in_scope(revisions: &Revisions, scope: &str) -> Result<Pattern> {
    let pattern = Pattern::of_pathspec(scope).map_err(Error::Usage)?;
    for side in [&revisions.new, &revisions.old] {
        if side.paths()?.iter().any(|path| pattern.covers(path)) {
            return Ok(pattern);
        }
    }
    let (old, new) = (revisions.old.name(), revisions.new.name());
    Err(Error::Usage(format!("'{scope}' is in neither {old} nor {new}")))
}

/// Whether a change may be to what an import or a term leads to: a catalog, a link, a submodule or
/// a context.
fn may_redirect(Revisions { old, new }: &Revisions, change: &ChangedPath) -> bool {
    [(old, &change.old), (new, &change.new)].iter().any(|(side, path)| {
        path.as_ref().is_some_and(|path| {
            paths::extension(path) == "xml"
                || paths::name(path).contains("catalog")
                || !side.is_plain_file(path)
                || contexts::may_be_one(side, path)
        })
    })
}

fn search(
    revisions: &Revisions,
    configs: &[&Config],
    changes: &[ChangedPath],
) -> Result<Vec<Candidate>> {
    let sides = [&revisions.old, &revisions.new];
    let holds_ontology = |change: &&ChangedPath| {
        let mut paths = sides.iter().zip([&change.old, &change.new]).rev();
        paths.any(|(side, path)| path.as_ref().is_some_and(|path| is_ontology(side, path)))
    };
    let entries: Vec<_> = configs.iter().flat_map(|config| &config.ontologies).collect();
    if entries.is_empty() {
        let changed = changes.par_iter().filter(holds_ontology);
        return Ok(changed.map(|change| (change.clone(), Reason::Changed)).collect());
    }

    // Whether a file is imported is known only after parsing, so rule out what cannot be.
    let may_be_imported = |change: &ChangedPath| {
        let names = |path: &str| {
            RDF_EXTENSIONS.contains(&paths::extension(path).as_str())
                || entries.iter().any(|entry| entry.path.matches(path))
        };
        change.paths().any(names) || may_redirect(revisions, change) || holds_ontology(&change)
    };
    let touched = changes.par_iter().any(may_be_imported);
    let mut found = Vec::new();
    for entry in &entries {
        let rewatched = changes.iter().flat_map(ChangedPath::paths).any(|path| {
            path == config::FILE_NAME || entry.signature.term_files().any(|file| file == path)
        });
        if touched || rewatched {
            let reason = if rewatched { Reason::Rewatched } else { Reason::Configured };
            for side in sides {
                let paths = side.files(&entry.path)?.into_iter();
                found.extend(paths.map(|path| (follow(revisions, changes, &path), reason)));
            }
        }
    }
    Ok(found)
}
