//! The two sides of a comparison, named as for `git diff`.

use std::path::{Path, PathBuf};

use super::release::lineage;
use super::{Absent, Entry, Error, Flags, Result, Settings, downstream, reuse};
use crate::difference::Options;
use crate::model::lifecycle::Field;
use crate::model::{Id, Set, Store, vocabulary};
use crate::platform::paths;
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Selected, Snapshot, Version};

/// The words of a command line.
#[derive(Clone, Copy, Default)]
pub struct Named<'a> {
    pub revisions: &'a [String],
    pub paths: &'a [String],
    pub cached: bool,
    /// The words are two files.
    pub no_index: bool,
}

pub struct Sides {
    revisions: Revisions,
    settings: Settings,
    choice: Choice,
}

enum Choice {
    One(ChangedPath),
    /// Files, folders or globs from the top; with none, all that changed.
    Within(Vec<String>),
}

impl Sides {
    pub fn find(named: Named, flags: Flags) -> Result<Sides> {
        if named.no_index {
            let files: Vec<&String> = named.revisions.iter().chain(named.paths).collect();
            let [old, new] = files[..] else { return Err(Error::NotTwoFiles) };
            return Ok(Sides::of_files([old, new].map(Path::new), flags));
        }
        let repo = Repo::discover()?;
        let (revisions, choice) = match Revisions::of_blobs(&repo, named.revisions)? {
            Some((revisions, paths)) => (revisions, Choice::One(paths)),
            None => {
                let (revisions, paths) =
                    Revisions::with_paths(&repo, named.revisions, named.paths, named.cached)?;
                (revisions, Choice::Within(paths))
            }
        };
        Ok(Sides { settings: Settings::for_reading(&revisions, flags)?, revisions, choice })
    }

    /// Two files, in or outside a repository. No config applies to them.
    pub fn of_files(files: [&Path; 2], flags: Flags) -> Sides {
        let [(old, old_path), (new, new_path)] = files.map(|file| {
            let (snapshot, path) = Snapshot::around(file);
            (snapshot, Some(path).filter(|path| !paths::is_null_device(path)))
        });
        Sides {
            revisions: Revisions { old, new },
            settings: Settings::without_config(flags),
            choice: Choice::One(ChangedPath { old: old_path, new: new_path }),
        }
    }

    /// If no path is named, takes in the ontologies that did not change as well.
    pub fn with_unchanged(mut self) -> Result<Sides> {
        if matches!(&self.choice, Choice::Within(paths) if paths.is_empty()) {
            self.choice = Choice::Within(self.settings.ontologies(&self.revisions.new)?);
        }
        Ok(self)
    }

    pub fn options(&self) -> Options {
        self.settings.options()
    }

    pub fn absent(&self) -> repo::Result<Vec<Absent>> {
        match self.choice {
            Choice::One(_) => Ok(Vec::new()),
            Choice::Within(_) => self.settings.absent(&self.revisions),
        }
    }

    pub fn load(&self, loader: &mut Loader) -> repo::Result<Vec<Selected>> {
        match &self.choice {
            Choice::One(paths) => Ok(vec![loader.load_pair(&self.revisions, paths.clone())]),
            Choice::Within(paths) => {
                repo::select(loader, &self.revisions, &self.settings.configs(), paths)
            }
        }
    }

    pub fn compare(&self, store: &mut Store, loaded: Vec<Selected>) -> Result<Vec<Entry>> {
        let compare =
            |one: Selected| self.settings.plan(&one.paths)?.run(store, Entry::loaded(one)?);
        loaded.into_iter().map(compare).collect()
    }

    /// What the two sides are called.
    pub fn names(&self) -> [String; 2] {
        let Revisions { old, new } = &self.revisions;
        [(old, 0), (new, 1)].map(|(side, at)| match &self.choice {
            Choice::One(paths) => [&paths.old, &paths.new][at]
                .as_ref()
                .map_or("nothing".into(), |it| side.describe(it)),
            Choice::Within(_) => side.name().to_owned(),
        })
    }

    /// Loads the project's ontologies, changed or not. An entry file whose path holds its version is
    /// paired with the latest such file of the old side.
    pub fn load_release(&self, loader: &mut Loader) -> Result<Vec<Selected>> {
        let Revisions { old, new } = &self.revisions;
        let named = match &self.choice {
            Choice::One(_) => return Ok(self.load(loader)?),
            Choice::Within(named) => named,
        };
        let mut paths = named.clone();
        if named.is_empty() {
            let configs = self.settings.configs();
            for entry in configs.iter().flat_map(|config| &config.ontologies) {
                paths.extend([new.files(&entry.path)?, old.files(&entry.path)?].concat());
                paths.extend((!entry.path.is_glob()).then(|| entry.path.as_str().into()));
            }
        }
        for path in paths.iter_mut().filter(|path| !new.has(path)) {
            *path = lineage::latest(new, path)?.unwrap_or_else(|| path.clone());
        }
        paths.retain(|path| !named.is_empty() || new.has(path) || old.has(path));
        if paths.is_empty() {
            paths = self.settings.ontologies(new)?;
        }
        let mut loaded = repo::select(loader, &self.revisions, &self.settings.configs(), &paths)?;
        let mut replaced = Vec::new();
        for one in loaded.iter_mut().filter(|one| one.paths.old.is_none()) {
            let earlier = lineage::latest(old, one.paths.path())?;
            if let Some(path) = earlier.filter(|it| lineage::is_later(one.paths.path(), it)) {
                let version = loader.load(old, &path);
                // Numbered modules are no versions of each other.
                if new.has(&path) && !is_carried_on(&loader.store, &version, &one.new) {
                    continue;
                }
                (one.old, one.paths.old) = (version, Some(path.clone()));
                replaced.push(path);
            }
        }
        loaded.retain(|one| !replaced.iter().any(|path| path == one.paths.path()));
        Ok(loaded)
    }

    /// As [`Sides::compare`], but the terms that the new version deprecates are not watched.
    pub fn compare_in_use(&self, store: &mut Store, loaded: Vec<Selected>) -> Result<Vec<Entry>> {
        let compare = |one: Selected| {
            let plan = self.settings.plan(&self.listed_as(&one.paths))?;
            let entry = Entry::loaded(one)?;
            let retired =
                reuse::values(store, &entry.new, Field::Deprecation).map(|it| it.0).collect();
            plan.run_without(store, entry, &retired)
        };
        loaded.into_iter().map(compare).collect()
    }

    /// The paths by which the configs know an ontology. They may have it under another version.
    fn listed_as(&self, paths: &ChangedPath) -> ChangedPath {
        let (configs, path) = (self.settings.configs(), paths.path());
        let entries = || configs.iter().flat_map(|config| &config.ontologies);
        let is_listed = entries().any(|entry| paths.paths().any(|it| entry.path.matches(it)));
        let mut listed = entries().map(|entry| entry.path.as_str());
        match listed.find(|it| lineage::is_later(it, path) || lineage::is_later(path, it)) {
            Some(other) if !is_listed => ChangedPath { old: None, new: Some(other.into()) },
            _ => paths.clone(),
        }
    }

    /// What the change to some entries does to each of some files of others.
    pub fn downstream(
        &self,
        loader: &mut Loader,
        ours: &[Entry],
        files: &[PathBuf],
    ) -> Result<Vec<Entry>> {
        let mut own = Vec::new();
        for entry in ours.iter().filter(|_| !files.is_empty()) {
            let paths = ChangedPath { old: entry.old_path.clone(), new: Some(entry.path.clone()) };
            let plan = self.settings.plan(&self.listed_as(&paths))?;
            own.push(plan.own(&loader.store, &[&entry.old, &entry.new]).unwrap_or_default());
        }
        files
            .iter()
            .map(|file| downstream::compare(loader, ours, &own, file, self.options()))
            .collect()
    }
}

/// Whether an entry file has most of the local names of an earlier one.
fn is_carried_on(store: &Store, old: &repo::Result<Version>, new: &repo::Result<Version>) -> bool {
    let (Ok(old), Ok(new)) = (old, new) else { return true };
    let local = |term: Id| vocabulary::split(store.text(term)).1;
    let [before, after]: [Set<&str>; 2] =
        [old, new].map(|it| it.ontology.all_terms(store).into_iter().map(local).collect());
    2 * before.intersection(&after).count() > before.len()
        && !new.ontology.files.contains(&old.ontology.files[0])
}
