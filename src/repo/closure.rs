//! The first half of loading: finding and scanning the files of import closures.
//!
//! All closures advance together, one level of imports at a time, so that the files of a level
//! are read side by side, and a file that two versions share is scanned once.

use std::rc::Rc;
use std::sync::{Arc, Mutex, OnceLock, Weak};

use rayon::prelude::*;

use super::contexts::Contexts;
use super::doubt::{self, Doubt, Unread};
use super::identity::Cards;
use super::imports::{Lead, Resolver};
use super::loader::Reading;
use super::snapshot::Source;
use super::{Error, Oid, Result, Snapshot};
use crate::model::{Map, Set};
use crate::platform::stats::phase;
use crate::syntax::{self, Declared, FindContext, Scanned};

/// Links to folders can give one file any number of paths.
const MAX_FILES: usize = 10_000;

/// The content of a file, shared by all the versions that have it.
pub struct File {
    imports: Vec<String>,
    names: Vec<String>,
    pub needs_declarations: bool,
    /// It lacks annotations that the other version has too.
    is_skimmed: bool,
    /// For JSON-LD that names contexts: those, and its own bytes.
    pub with_contexts: Option<(Contexts, Vec<u8>)>,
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
            is_skimmed: false,
            with_contexts: None,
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
    /// The path that each import was found at, unless a file that was read anyway has its IRI.
    path_by_import: Map<String, String>,
    /// Sorted IRIs.
    pub missing: Vec<String>,
    /// In order of IRI.
    doubts: Vec<Doubt>,
    /// What is known of names beyond what the files declare.
    pub given: Option<Arc<Declared>>,
    /// Why files that may exist were not read.
    pub refused: Vec<Error>,
}

impl Closure {
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(path, _)| path.as_str())
    }

    pub fn includes(&self, path: &str) -> bool {
        self.files.iter().any(|(own, _)| own == path)
    }

    /// For each file, the positions of those that it imports.
    pub fn imports(&self) -> Vec<Vec<usize>> {
        let position_by_path: Map<&str, usize> = self.paths().zip(0..).collect();
        let mut position_by_iri: Map<&str, usize> = Map::default();
        for (at, (_, file)) in self.files.iter().enumerate() {
            position_by_iri.extend(file.names.iter().map(|name| (name.as_str(), at)));
        }
        for (iri, path) in &self.path_by_import {
            position_by_iri.extend(position_by_path.get(&**path).map(|&at| (iri.as_str(), at)));
        }
        let find = |iri: &String| position_by_iri.get(iri.as_str()).copied();
        self.files.iter().map(|(_, file)| file.imports.iter().filter_map(find).collect()).collect()
    }

    fn has_name(&self, iri: &String) -> bool {
        self.files.iter().any(|(_, file)| file.names.contains(iri))
    }

    /// The imports that the change to `new` touches, and that were not read on both sides.
    pub fn unread(&self, new: &Closure) -> Vec<Unread> {
        let [old, new] = [self, new].map(|Closure { snapshot, files, doubts, .. }| {
            let imports = files.iter().flat_map(|(_, file)| &file.imports);
            doubt::Side { snapshot, doubts, imports: imports.map(String::as_str).collect() }
        });
        doubt::unread(&old, &new)
    }

    /// Whether the two are known to be made of the same bytes.
    pub fn is_same(&self, other: &Closure) -> bool {
        self.doubts == other.doubts && same_files(&self.files, &other.files)
    }

    fn is_skimmed(&self) -> bool {
        self.files.first().is_some_and(|(_, file)| file.is_skimmed)
    }
}

fn same_files(one: &[(String, Arc<File>)], other: &[(String, Arc<File>)]) -> bool {
    one.len() == other.len()
        && one.iter().zip(other).all(|(a, b)| a.0 == b.0 && Arc::ptr_eq(&a.1, &b.1))
}

/// A closure under way.
struct Walk<'a> {
    closure: Closure,
    resolver: Resolver<'a>,
    seen: Set<String>,
    next: Vec<(String, Source)>,
    /// Imports that the catalogs do not lead to. A file that is read later may turn out to be one.
    unplaced: Vec<Lead>,
    settled: Vec<Lead>,
}

impl<'a> Walk<'a> {
    fn start(snapshot: &'a Snapshot, entry: &'a str, resolver: Resolver<'a>) -> Result<Walk<'a>> {
        let absent = || Error::NotFound { file: snapshot.describe(entry) };
        Ok(Walk {
            next: vec![(entry.to_owned(), snapshot.locate(entry)?.ok_or_else(absent)?)],
            closure: Closure { snapshot: snapshot.clone(), ..Closure::default() },
            resolver,
            seen: [entry.to_owned()].into_iter().collect(),
            unplaced: Vec::new(),
            settled: Vec::new(),
        })
    }

    fn add(&mut self, path: String, file: Arc<File>) -> Result<()> {
        self.closure.files.push((path.clone(), file.clone()));
        for iri in &file.imports {
            // An import that leads back to the entry file means this version of it.
            if self.closure.files[0].1.names.contains(iri) {
                continue;
            }
            match self.resolver.follow(&path, iri)? {
                lead if lead.file.is_some() => self.settle(lead)?,
                lead => self.unplaced.push(lead),
            }
        }
        Ok(())
    }

    fn settle(&mut self, lead: Lead) -> Result<()> {
        let snapshot = &self.closure.snapshot;
        if let Some(path) = lead.file.as_ref().filter(|&path| self.seen.insert(path.clone())) {
            if self.seen.len() > MAX_FILES {
                return Err(Error::TooManyImports {
                    file: snapshot.describe(path),
                    limit: MAX_FILES,
                });
            }
            self.next.extend(snapshot.locate(path)?.map(|source| (path.clone(), source)));
        }
        self.settled.push(lead);
        Ok(())
    }

    /// When the catalogs lead no further, looks for the other imports among the tracked files.
    fn search(&mut self, cards: &Cards) -> Result<()> {
        if self.next.is_empty() {
            let read = self.seen.clone();
            for mut lead in std::mem::take(&mut self.unplaced) {
                if !self.closure.has_name(&lead.iri) {
                    self.resolver.search(&mut lead, cards, &read)?;
                    self.settle(lead)?;
                }
            }
        }
        Ok(())
    }

    fn end(mut self) -> Result<Closure> {
        let mut closure = self.closure;
        let found = self.settled.iter().filter_map(|it| Some((it.iri.clone(), it.file.clone()?)));
        closure.path_by_import = found.collect();
        let is_read =
            |iri: &String| closure.path_by_import.contains_key(iri) || closure.has_name(iri);
        self.settled.retain(|lead| lead.file.is_some() || !is_read(&lead.iri));
        self.settled.sort_by(|a, b| a.iri.cmp(&b.iri));
        self.settled.dedup_by(|a, b| a.iri == b.iri);
        for lead in self.settled {
            closure.missing.extend(lead.file.is_none().then(|| lead.iri.clone()));
            closure.doubts.extend(self.resolver.doubt(lead, &self.seen)?);
        }
        closure.refused = self.resolver.refused;
        Ok(closure)
    }
}

/// Remembers a blob for as long as some version holds it.
#[derive(Default)]
pub struct Scanner {
    file_by_blob: Map<Oid, Weak<File>>,
    files_with_contexts: Vec<Weak<File>>,
    cards: Cards,
    /// See [`super::Loader::for_edits`].
    pub(super) is_for_edits: bool,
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
        let is_pair = matches!(entries, [(_, Some(_)), (_, Some(_))]);
        let closures = phase("reading", || self.walk(entries, self.is_for_edits && is_pair));
        match &closures[..] {
            // An edit to an import could be of an annotation that the entry file was not read for.
            [Ok(old), Ok(new)]
                if old.is_skimmed() && !same_files(&old.files[1..], &new.files[1..]) =>
            {
                self.walk(entries, false)
            }
            _ => closures,
        }
    }

    fn walk(
        &mut self,
        entries: &[(&Snapshot, Option<&str>)],
        mut may_skim: bool,
    ) -> Vec<Result<Closure>> {
        self.file_by_blob.retain(|_, file| file.strong_count() > 0);
        self.files_with_contexts.retain(|file| file.strong_count() > 0);
        let mut directory_by_snapshot: Map<*const Snapshot, Rc<_>> = Map::default();
        let mut walks: Vec<Result<Option<Walk>>> = Vec::new();
        for &(snapshot, entry) in entries {
            let directory = Rc::clone(directory_by_snapshot.entry(snapshot).or_default());
            let start = |own| Walk::start(snapshot, own, Resolver::new(snapshot, own, directory));
            walks.push(entry.map(start).transpose());
        }
        loop {
            let mut level = Vec::new();
            for (walk, state) in walks.iter_mut().enumerate() {
                if let Ok(Some(own)) = state
                    && let Err(error) = own.search(&self.cards)
                {
                    *state = Err(error);
                }
                let next = state.iter_mut().flatten().flat_map(|state| state.next.drain(..));
                let snapshot = entries[walk].0;
                level.extend(next.map(|(path, source)| Wanted { walk, snapshot, path, source }));
            }
            if level.is_empty() {
                break;
            }
            let files = self.scan(&level, std::mem::take(&mut may_skim));
            for (wanted, file) in level.into_iter().zip(files) {
                let file = match file {
                    Err(Error::Syntax { error, .. }) if error.lacks_context => {
                        self.scan_with_contexts(&wanted, entries[wanted.walk].1)
                    }
                    file => file,
                };
                if let Ok(Some(walk)) = &mut walks[wanted.walk]
                    && let Err(error) = file.and_then(|file| walk.add(wanted.path, file))
                {
                    walks[wanted.walk] = Err(error);
                }
            }
        }
        walks
            .into_iter()
            .map(|walk| walk?.map_or_else(|| Ok(Closure::default()), Walk::end))
            .collect()
    }

    /// The blob does not settle what such a file says, so it is shared only with its contexts.
    fn scan_with_contexts(&mut self, wanted: &Wanted, entry: Option<&str>) -> Result<Arc<File>> {
        let Wanted { snapshot, path, source, .. } = wanted;
        let bytes = snapshot.fetch(path, source)?;
        let scan = |find: FindContext| syntax::scan_with(&bytes, find);
        let (scanned, contexts) = Contexts::used_by((snapshot, entry.unwrap_or(path)), path, scan)?;
        let scanned = scanned.map_err(|error| snapshot.malformed(path, error))?;
        let with_contexts = Some((contexts, bytes));
        let mut known = self.files_with_contexts.iter().filter_map(Weak::upgrade);
        Ok(known.find(|file| file.with_contexts == with_contexts).unwrap_or_else(|| {
            let file = Arc::new(File { with_contexts, ..File::new(scanned) });
            self.files_with_contexts.push(Arc::downgrade(&file));
            file
        }))
    }

    fn scan(&mut self, level: &[Wanted], may_skim: bool) -> Vec<Result<Arc<File>>> {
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
        let pair = match &contents[..] {
            [Some(Ok(old)), Some(Ok(new))] if same_bytes == [0, 1] => Some([&old[..], new]),
            _ => None,
        };
        if let Some(pair) = pair.filter(|_| may_skim).and_then(syntax::scan_for_edits) {
            // Each is good beside the other alone, so neither is remembered.
            return pair
                .map(|own| Ok(Arc::new(File { is_skimmed: true, ..File::new(own) })))
                .into();
        }
        let scan = |(at, content): (usize, Option<Result<Vec<u8>>>)| {
            let Wanted { snapshot, path, .. } = &level[at];
            Some(content.filter(|_| same_bytes[at] == at)?.and_then(|bytes| {
                let scanned =
                    syntax::scan(&bytes).map_err(|error| snapshot.malformed(path, error))?;
                Ok(Arc::new(File::new(scanned)))
            }))
        };
        let scanned: Vec<_> = match pair.and_then(syntax::scan_together) {
            Some(pair) => pair.map(|own| Some(Ok(Arc::new(File::new(own))))).into(),
            None => contents.into_par_iter().with_max_len(1).enumerate().map(scan).collect(),
        };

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
