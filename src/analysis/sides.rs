//! The two sides of a comparison, named as for `git diff`.

use std::path::Path;

use super::{Absent, Entry, Error, Flags, Result, Settings};
use crate::difference::Options;
use crate::model::Store;
use crate::platform::paths;
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Selected, Snapshot};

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
}
