//! The second half of loading: finishing the files of closures, and gathering them in one store.
//!
//! What an RDF or Manchester file says can depend on what the rest of its closure declares. So a
//! file that two versions share is finished once only if they agree on every name that it uses.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::closure::{Closure, File, Scanner};
use super::{Error, Result, Snapshot, Unread};
use crate::model::{Id, Ontology, Op, Set, Statement, Store};
use crate::platform::stats::phase;
use crate::syntax::{self, Declared, Scanned, Shared};

/// Reads ontologies into one store. While a [`Version`] lives, its blobs are not read again.
#[derive(Default)]
pub struct Loader {
    pub store: Store,
    pub(super) scanner: Scanner,
}

/// An ontology as loaded. The default stands for a file that does not exist.
#[derive(Clone, Default)]
pub struct Version {
    pub ontology: Ontology,
    closure: Closure,
}

impl Version {
    /// Why some imports were not read, beyond their being absent.
    pub fn refused(&self) -> &[Error] {
        &self.closure.refused
    }

    /// Whether the two are known to be made of the same bytes.
    pub fn is_same(&self, other: &Version) -> bool {
        self.closure.is_same(&other.closure)
    }

    /// The imports that the change to `new` touches, and that were not read on both sides. An
    /// ontology that is added or deleted has no other side to compare them with.
    pub fn unread(&self, new: &Version) -> Vec<Unread> {
        let has_both = !self.closure.files.is_empty() && !new.closure.files.is_empty();
        if has_both { self.closure.unread(&new.closure) } else { Vec::new() }
    }
}

/// Files that have been read, and are kept for as long as this is.
#[derive(Default)]
pub struct Held {
    _closures: Vec<Result<Closure>>,
}

/// A finished file, in the loader's store.
pub struct Reading {
    statements: Vec<Statement>,
    prefixes: Vec<(String, String)>,
    assumed: Assumed,
}

/// The IRIs that a file uses, each with the kinds that it was declared to be. `None` if it has
/// unmapped statements, which hold their names as text.
type Assumed = Option<Vec<(Id, u8)>>;

/// A closure under way.
struct Job<'a> {
    closure: &'a Closure,
    declared: Cow<'a, Declared>,
    readings: Vec<Option<Arc<Reading>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes a file's scan, or makes another if that one has been used up.
fn take_scan(snapshot: &Snapshot, path: &str, file: &File) -> Result<Box<dyn Scanned>> {
    let unused = lock(&file.scanned).take();
    unused.map(Ok).unwrap_or_else(|| {
        if let Some((contexts, bytes)) = &file.with_contexts {
            return contexts.scan(bytes).map_err(|error| snapshot.malformed(path, error));
        }
        let absent = || Error::NotFound { file: snapshot.describe(path) };
        let bytes = snapshot.read(path)?.ok_or_else(absent)?;
        syntax::scan(&bytes).map_err(|error| snapshot.malformed(path, error))
    })
}

fn needs_declarations(closure: &Closure) -> bool {
    closure.files.iter().any(|(_, file)| file.needs_declarations)
}

/// Has each file list its declarations, if some file that it is read with will ask for them.
fn list_declarations(closures: &[Result<Closure>]) {
    let mut seen = Set::default();
    let files: Vec<_> = (closures.iter().flatten().filter(|closure| needs_declarations(closure)))
        .flat_map(|closure| {
            closure.files.iter().map(|(path, file)| (&closure.snapshot, path, file))
        })
        .filter(|(_, _, file)| file.declared.get().is_none() && seen.insert(Arc::as_ptr(file)))
        .collect();
    files.into_par_iter().with_max_len(1).for_each(|(snapshot, path, file)| {
        // After a failure the list stays unset, which `Job::new` reports.
        if let Ok(scanned) = take_scan(snapshot, path, file) {
            let mut declared = Declared::default();
            scanned.declare(&mut declared);
            file.declared.get_or_init(|| declared);
            *lock(&file.scanned) = Some(scanned);
        }
    });
}

impl<'a> Job<'a> {
    fn new(closure: &'a Closure) -> Result<Job<'a>> {
        let mut declared = Cow::Owned(Declared::default());
        if needs_declarations(closure) {
            for (at, (path, file)) in closure.files.iter().enumerate() {
                let changed = || closure.snapshot.unreadable(path, "it changed while being read");
                match file.declared.get().ok_or_else(changed)? {
                    own if at == 0 => declared = Cow::Borrowed(own),
                    own => declared.to_mut().extend(own),
                }
            }
            closure.given.iter().for_each(|given| declared.to_mut().extend(given));
        }
        Ok(Job { closure, declared, readings: vec![None; closure.files.len()] })
    }

    /// Takes up the readings that hold under this closure's declarations.
    fn reuse(&mut self, store: &Store) {
        for ((_, file), slot) in self.closure.files.iter().zip(&mut self.readings) {
            let holds = |&(iri, kinds): &(Id, u8)| self.declared.kinds(store.text(iri)) == kinds;
            if slot.is_none() {
                let last = lock(&file.reading).clone();
                *slot = last
                    .filter(|last| last.assumed.as_ref().is_some_and(|all| all.iter().all(holds)));
            }
        }
    }

    fn finish(&self, at: usize) -> Result<(Shared, Assumed)> {
        let (snapshot, (path, file)) = (&self.closure.snapshot, &self.closure.files[at]);
        let document = take_scan(snapshot, path, file)?.finish_shared(&self.declared);
        let document = document.map_err(|error| snapshot.malformed(path, error))?;
        let store = &document.store;
        let assumed = if file.needs_declarations {
            let iris = store.ids().filter(|&id| store.op(id) == Op::Iri);
            (store.ids().all(|id| store.op(id) != Op::Unmapped))
                .then(|| iris.map(|iri| (iri, self.declared.kinds(store.text(iri)))).collect())
        } else {
            Some(Vec::new())
        };
        Ok((document, assumed))
    }

    fn into_version(self) -> Version {
        let mut ontology = Ontology {
            files: self.closure.files.iter().map(|(path, _)| path.clone()).collect(),
            missing_imports: self.closure.missing.clone(),
            ..Ontology::default()
        };
        for (file, reading) in (0..).zip(self.readings.iter().flatten()) {
            ontology
                .statements
                .extend(reading.statements.iter().map(|&own| Statement { file, ..own }));
            ontology.prefixes.extend(reading.prefixes.iter().cloned());
        }
        let mut seen = Set::default();
        ontology.prefixes.retain(|prefix| seen.insert(prefix.clone()));
        Version { ontology, closure: self.closure.clone() }
    }
}

impl Loader {
    /// One for a report that shows no annotations but labels and the edited ones. It may leave out
    /// others that both versions of an ontology have, which halves the work of reading.
    pub fn for_edits() -> Loader {
        let mut loader = Loader::default();
        loader.scanner.is_for_edits = true;
        loader
    }

    /// Reads one entry file with its imports.
    pub fn load(&mut self, snapshot: &Snapshot, path: &str) -> Result<Version> {
        self.load_all(&[(snapshot, Some(path))]).remove(0)
    }

    /// Likewise, for files that use names which only another ontology declares.
    pub fn load_knowing(
        &mut self,
        snapshot: &Snapshot,
        path: &str,
        given: Declared,
    ) -> Result<Version> {
        let mut closure = self.scanner.closures(&[(snapshot, Some(path))]).remove(0)?;
        closure.given = Some(Arc::new(given));
        self.finish(&[Ok(closure)]).remove(0)
    }

    /// Reads several side by side. `None` gives the version that does not exist.
    pub fn load_all(&mut self, entries: &[(&Snapshot, Option<&str>)]) -> Vec<Result<Version>> {
        let closures = self.scanner.closures(entries);
        self.finish(&closures)
    }

    /// Reads files side by side that will be asked for one by one.
    pub fn hold(&mut self, entries: &[(&Snapshot, Option<&str>)]) -> Held {
        Held { _closures: self.scanner.closures(entries) }
    }

    /// Whether two entry files and their imports are known to be made of the same bytes.
    pub fn is_same(&mut self, entries: [(&Snapshot, Option<&str>); 2]) -> bool {
        matches!(&self.scanner.closures(&entries)[..], [Ok(one), Ok(other)] if one.is_same(other))
    }

    pub(super) fn finish(&mut self, closures: &[Result<Closure>]) -> Vec<Result<Version>> {
        phase("reading", || {
            let mut versions = self.gather(closures);
            for version in versions.iter_mut().flatten() {
                syntax::keep_files_apart(&mut self.store, &mut version.ontology);
            }
            versions
        })
    }

    fn gather(&mut self, closures: &[Result<Closure>]) -> Vec<Result<Version>> {
        list_declarations(closures);
        let mut jobs: Vec<Result<Job>> = closures
            .par_iter()
            .map(|closure| Job::new(closure.as_ref().map_err(Error::clone)?))
            .collect();
        loop {
            jobs.par_iter_mut().flatten().for_each(|job| job.reuse(&self.store));
            // A file is finished for one closure at a time, in the hope that this serves the rest.
            let (mut round, mut taken) = (Vec::new(), Set::default());
            for (number, job) in jobs.iter().enumerate() {
                let Ok(job) = job else { continue };
                for (at, (_, file)) in job.closure.files.iter().enumerate() {
                    if job.readings[at].is_none() && taken.insert(Arc::as_ptr(file)) {
                        round.push((number, job, at));
                    }
                }
            }
            if round.is_empty() {
                return jobs.into_iter().map(|job| job.map(Job::into_version)).collect();
            }
            let finished: Vec<_> = (round.into_par_iter().with_max_len(1))
                .map(|(number, job, at)| (number, at, job.finish(at)))
                .collect();
            let mut by_store: Vec<(Arc<Store>, Vec<_>)> = Vec::new();
            for (number, at, result) in finished {
                match (&mut jobs[number], result) {
                    (Ok(_), Ok((Shared { store, statements, prefixes }, assumed))) => {
                        let file = (number, at, Reading { statements, prefixes, assumed });
                        match by_store.iter_mut().find(|known| Arc::ptr_eq(&known.0, &store)) {
                            Some((_, files)) => files.push(file),
                            None => by_store.push((store, vec![file])),
                        }
                    }
                    (job @ Ok(_), Err(error)) => *job = Err(error),
                    (Err(_), _) => {}
                }
            }
            // The largest store is taken over, not copied.
            by_store.sort_by_key(|(store, _)| std::cmp::Reverse(store.len()));
            for (store, mut files) in by_store {
                self.absorb(store, files.iter_mut().map(|file| &mut file.2));
                for (number, at, reading) in files {
                    let Ok(job) = &mut jobs[number] else { continue };
                    job.readings[at] = Some(Arc::new(reading));
                    lock(&job.closure.files[at].1.reading).clone_from(&job.readings[at]);
                }
            }
        }
    }

    /// Moves readings from their store to the loader's.
    fn absorb<'a>(&mut self, store: Arc<Store>, readings: impl Iterator<Item = &'a mut Reading>) {
        if self.store.len() == Id::NO_ANNOTATIONS.index() + 1 {
            self.store = Arc::unwrap_or_clone(store);
            return;
        }
        let here = self.store.absorb(&store);
        for Reading { statements, assumed, .. } in readings {
            statements.iter_mut().for_each(|statement| *statement = statement.absorbed(&here));
            assumed.iter_mut().flatten().for_each(|(iri, _)| *iri = here[iri.index()]);
        }
    }
}
