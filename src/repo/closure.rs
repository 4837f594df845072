//! The first half of loading: finding and scanning the files of import closures.
//!
//! All closures advance together, one level of imports at a time, so that the files of a level
//! are read side by side, and a file that two versions share is scanned once.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use rayon::prelude::*;

use super::imports::Resolver;
use super::loader::Reading;
use super::snapshot::Source;
use super::{Error, Oid, Result, Snapshot};
use crate::model::{Map, Set};
use crate::syntax::{self, Declared, Scanned};

/// Links to folders can give one file any number of paths.
const MAX_FILES: usize = 10_000;

/// The content of a file, shared by all the versions that have it.
pub struct File {
    imports: Vec<String>,
    names: Vec<String>,
    pub needs_declarations: bool,
    /// Until it is finished.
    pub scanned: Mutex<Option<Box<dyn Scanned>>>,
    pub declared: OnceLock<Declared>,
    /// The last result of finishing it.
    pub reading: Mutex<Option<Arc<Reading>>>,
}

impl File {
    fn new(scanned: Box<dyn Scanned>) -> File {
        File {
            imports: scanned.imports(),
            names: scanned.names(),
            needs_declarations: scanned.needs_declarations(),
            scanned: Mutex::new(Some(scanned)),
            declared: OnceLock::new(),
            reading: Mutex::new(None),
        }
    }
}

/// An entry file and all that it imports. The default stands for a file that does not exist.
#[derive(Clone, Default)]
pub struct Closure {
    pub snapshot: Snapshot,
    /// The entry file first.
    pub files: Vec<(String, Arc<File>)>,
    /// Sorted IRIs.
    pub missing: Vec<String>,
    /// Why files that may exist were not read.
    pub refused: Vec<Error>,
}

impl Closure {
    pub fn includes(&self, path: &str) -> bool {
        self.files.iter().any(|(own, _)| own == path)
    }

    /// Whether the two are known to be made of the same bytes.
    pub fn is_same(&self, other: &Closure) -> bool {
        let mut pairs = self.files.iter().zip(&other.files);
        self.files.len() == other.files.len()
            && pairs.all(|(a, b)| a.0 == b.0 && Arc::ptr_eq(&a.1, &b.1))
    }
}

/// A closure under way.
struct Walk<'a> {
    closure: Closure,
    resolver: Resolver<'a>,
    seen: Set<String>,
    next: Vec<(String, Source)>,
}

impl<'a> Walk<'a> {
    fn start(snapshot: &'a Snapshot, entry: &'a str) -> Result<Walk<'a>> {
        let absent = || Error::NotFound { file: snapshot.describe(entry) };
        Ok(Walk {
            next: vec![(entry.to_owned(), snapshot.locate(entry)?.ok_or_else(absent)?)],
            closure: Closure { snapshot: snapshot.clone(), ..Closure::default() },
            resolver: Resolver::new(snapshot, entry),
            seen: [entry.to_owned()].into_iter().collect(),
        })
    }

    fn add(&mut self, path: String, file: Arc<File>) -> Result<()> {
        let Closure { snapshot, files, missing, refused } = &mut self.closure;
        for iri in &file.imports {
            // An import that leads back to the entry file means this version of it.
            if files.first().is_some_and(|(_, entry)| entry.names.contains(iri)) {
                continue;
            }
            let Some(target) = self.resolver.resolve(&path, iri)? else {
                missing.push(iri.clone());
                continue;
            };
            if self.seen.contains(&target) {
                continue;
            }
            match snapshot.locate(&target) {
                Ok(Some(source)) => {
                    self.seen.insert(target.clone());
                    self.next.push((target, source));
                }
                Ok(None) => missing.push(iri.clone()),
                Err(error @ (Error::Outside { .. } | Error::Submodule { .. })) => {
                    missing.push(iri.clone());
                    refused.push(error);
                }
                Err(error) => return Err(error),
            }
        }
        if self.seen.len() > MAX_FILES {
            return Err(snapshot.unreadable(&path, format!("over {MAX_FILES} files are imported")));
        }
        files.push((path, file));
        Ok(())
    }

    fn end(self) -> Closure {
        let mut closure = self.closure;
        let names: Set<&String> = closure.files.iter().flat_map(|(_, file)| &file.names).collect();
        closure.missing.retain(|iri| !names.contains(iri));
        closure.missing.sort();
        closure.missing.dedup();
        closure.refused.extend(self.resolver.refused);
        closure
    }
}

/// Remembers a blob for as long as some version holds it.
#[derive(Default)]
pub struct Scanner {
    file_by_blob: Map<Oid, Weak<File>>,
}

/// A file to be scanned.
struct Wanted<'a> {
    walk: usize,
    snapshot: &'a Snapshot,
    path: String,
    source: Source,
}

impl Wanted<'_> {
    fn blob(&self) -> Option<&Oid> {
        if let Source::Blob { id, .. } = &self.source { Some(id) } else { None }
    }
}

/// For each item, the first one that is the same.
fn firsts(count: usize, same: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    (0..count).map(|item| (0..item).find(|&earlier| same(earlier, item)).unwrap_or(item)).collect()
}

impl Scanner {
    /// The closure of each entry file; `None` gives the empty one.
    pub fn closures(&mut self, entries: &[(&Snapshot, Option<&str>)]) -> Vec<Result<Closure>> {
        self.file_by_blob.retain(|_, file| file.strong_count() > 0);
        let mut walks: Vec<Result<Option<Walk>>> = (entries.iter())
            .map(|&(snapshot, entry)| entry.map(|entry| Walk::start(snapshot, entry)).transpose())
            .collect();
        loop {
            let mut level = Vec::new();
            for (walk, state) in walks.iter_mut().enumerate() {
                let next = state.iter_mut().flatten().flat_map(|state| state.next.drain(..));
                let snapshot = entries[walk].0;
                level.extend(next.map(|(path, source)| Wanted { walk, snapshot, path, source }));
            }
            if level.is_empty() {
                break;
            }
            let files = self.scan(&level);
            for (wanted, file) in level.into_iter().zip(files) {
                if let Ok(Some(walk)) = &mut walks[wanted.walk]
                    && let Err(error) = file.and_then(|file| walk.add(wanted.path, file))
                {
                    walks[wanted.walk] = Err(error);
                }
            }
        }
        walks.into_iter().map(|walk| Ok(walk?.map(Walk::end).unwrap_or_default())).collect()
    }

    fn scan(&mut self, level: &[Wanted]) -> Vec<Result<Arc<File>>> {
        let count = level.len();
        let known = |wanted: &Wanted| self.file_by_blob.get(wanted.blob()?)?.upgrade();
        let mut files: Vec<_> = level.iter().map(|wanted| known(wanted).map(Ok)).collect();
        let same_blob =
            firsts(count, |a, b| level[a].blob().is_some_and(|id| Some(id) == level[b].blob()));
        let fetch = |(at, Wanted { snapshot, path, source, .. }): (usize, &Wanted)| {
            (files[at].is_none() && same_blob[at] == at).then(|| snapshot.fetch(path, source))
        };
        let contents: Vec<_> = level.par_iter().with_max_len(1).enumerate().map(fetch).collect();

        // A file on disk has no id, but comparing its bytes costs far less than scanning them.
        let same_bytes =
            firsts(count, |a, b| matches!(contents[a], Some(Ok(_))) && contents[a] == contents[b]);
        let scan = |(at, content): (usize, Option<Result<Vec<u8>>>)| {
            let Wanted { snapshot, path, .. } = &level[at];
            Some(content.filter(|_| same_bytes[at] == at)?.and_then(|bytes| {
                let scanned =
                    syntax::scan(&bytes).map_err(|error| snapshot.malformed(path, error))?;
                Ok(Arc::new(File::new(scanned)))
            }))
        };
        let scanned: Vec<_> =
            contents.into_par_iter().with_max_len(1).enumerate().map(scan).collect();

        for (at, wanted) in level.iter().enumerate() {
            let file = files[at].get_or_insert_with(|| {
                match scanned[same_bytes[same_blob[at]]].clone().expect("each first one is scanned")
                {
                    Err(Error::Syntax { error, .. }) => {
                        Err(wanted.snapshot.malformed(&wanted.path, error))
                    }
                    file => file,
                }
            });
            if let (Some(id), Ok(file)) = (wanted.blob(), file) {
                self.file_by_blob.insert(id.clone(), Arc::downgrade(file));
            }
        }
        files.into_iter().flatten().collect()
    }
}
