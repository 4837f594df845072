//! From configs and flags to what is watched, and to the options of the difference.
//!
//! A flag goes before a config. When revisions are only read, the newer config has the say on each
//! key that it sets. At the gate the old side's has, so that a change cannot weaken its own check.
//! In both, whatever either side watches is watched.

use super::signature::Watch;
use super::{Error, Plan, Result};
use crate::config::{self, Config};
use crate::difference::{Detail, Logic, Options, Queries};
use crate::repo::{self, ChangedPath, Revisions, Snapshot};

/// Where neither a flag nor a config names one.
pub const DEFAULT_LOGIC: Logic = Logic::Dl;

/// What a command asks for.
#[derive(Clone)]
pub struct Flags {
    /// Takes the place of the configs' signatures.
    pub signature: Option<Watch>,
    pub logic: Option<Logic>,
    pub queries: Option<Queries>,
    pub budget: Option<u64>,
    pub detail: Detail,
    pub justifications: bool,
    pub interpolating: bool,
    pub always_reasons: bool,
}

impl Default for Flags {
    /// Enough for a folded report.
    fn default() -> Flags {
        Flags {
            signature: None,
            logic: None,
            queries: None,
            budget: None,
            detail: Detail::Folded,
            justifications: false,
            interpolating: false,
            always_reasons: true,
        }
    }
}

pub struct Settings {
    flags: Flags,
    /// Each with the snapshot that holds its term files, the newer last. The gate always has two.
    configs: Vec<(Config, Snapshot)>,
    is_gate: bool,
    /// Why the gate does not use the old side's config.
    pub fault: Option<repo::Error>,
}

/// A path in a config that matches no file, and so leaves some ontology unwatched.
pub struct Absent {
    /// The config, with its revision.
    pub config: String,
    pub path: String,
}

impl Settings {
    pub fn without_config(flags: Flags) -> Settings {
        Settings { flags, configs: Vec::new(), is_gate: false, fault: None }
    }

    /// With the configs that some snapshots have, the newer last.
    pub fn of<'a>(
        snapshots: impl IntoIterator<Item = &'a Snapshot>,
        flags: Flags,
    ) -> repo::Result<Settings> {
        let mut configs = Vec::new();
        for snapshot in snapshots {
            configs.extend(snapshot.config()?.map(|config| (config, snapshot.clone())));
        }
        Ok(Settings { configs, ..Settings::without_config(flags) })
    }

    /// With those of the two sides. History from before the config is read under today's.
    pub fn for_reading(revisions: &Revisions, flags: Flags) -> repo::Result<Settings> {
        let settings = Settings::of([&revisions.old, &revisions.new], flags)?;
        if !settings.configs.is_empty() {
            return Ok(settings);
        }
        let today = revisions.new.repo().and_then(|repo| Snapshot::working_tree(repo).ok());
        Settings::of(&today, settings.flags)
    }

    /// Likewise, for one revision.
    pub fn for_reading_at(snapshot: &Snapshot, flags: Flags) -> repo::Result<Settings> {
        Settings::for_reading(&Revisions { old: Snapshot::empty(), new: snapshot.clone() }, flags)
    }

    /// A fault in the new side's config is an error. One in the old side's cannot be, or no commit
    /// could mend it: then everything is watched, under the default rules.
    pub fn for_gate(Revisions { old, new }: &Revisions, flags: Flags) -> repo::Result<Settings> {
        let new_config = new.config()?.unwrap_or_default();
        let (old_config, fault) = match old.config() {
            Err(fault @ repo::Error::Syntax { .. }) => (Config::default(), Some(fault)),
            config => (config?.unwrap_or_default(), None),
        };
        let configs = vec![(old_config, old.clone()), (new_config, new.clone())];
        Ok(Settings { flags, configs, is_gate: true, fault })
    }

    /// For the gate, with one config on both sides. Its term files are those of a snapshot.
    pub fn on_trial(config: &Config, snapshot: &Snapshot, flags: Flags) -> Settings {
        let configs = vec![(config.clone(), snapshot.clone()); 2];
        Settings { flags, configs, is_gate: true, fault: None }
    }

    /// The newer last.
    pub fn configs(&self) -> Vec<&Config> {
        self.configs.iter().map(|(config, _)| config).collect()
    }

    /// The value of a key, from the config that has the say.
    fn configured<T>(&self, key: impl Fn(&Config) -> Option<T>) -> Option<T> {
        let with_say = if self.is_gate { &self.configs[..1] } else { &self.configs };
        with_say.iter().rev().find_map(|(config, _)| key(config))
    }

    pub fn options(&self) -> Options {
        let Flags {
            signature: _,
            logic,
            queries,
            budget,
            detail,
            justifications,
            interpolating,
            always_reasons,
        } = self.flags;
        let budget = budget.or(self.configured(|config| config.budget));
        let budget = budget.unwrap_or(Options::DEFAULT_BUDGET);
        let logic = logic.or(self.configured(|config| config.logic)).unwrap_or(DEFAULT_LOGIC);
        let queries = queries.or(self.configured(|config| config.queries)).unwrap_or_default();
        Options { logic, queries, detail, interpolating, justifications, always_reasons, budget }
    }

    /// How to compare the ontology at some paths.
    pub fn plan(&self, paths: &ChangedPath) -> repo::Result<Plan> {
        let watches_of = |(config, snapshot): &(Config, Snapshot)| match config.ontologies[..] {
            [] if self.is_gate => Ok(vec![Watch::default()]),
            _ => Watch::from_config(config, snapshot, paths.paths()),
        };
        let (mut old_watches, mut watches) = (Vec::new(), Vec::new());
        match (&self.flags.signature, &self.configs[..]) {
            (Some(exact), _) => watches.push(exact.clone()),
            (None, [old, new]) if self.is_gate => {
                old_watches = watches_of(old).unwrap_or_else(|_| vec![Watch::default()]);
                watches = watches_of(new)?;
            }
            (None, configs) => {
                for config in configs {
                    watches.extend(watches_of(config)?);
                }
            }
        }
        let annotations = self.configured(|config| config.annotations.clone());
        Ok(Plan {
            watches,
            old_watches,
            own: self.own(paths),
            annotations,
            options: self.options(),
        })
    }

    /// What any config calls own is own. At the gate, one that says nothing calls all terms so.
    fn own(&self, paths: &ChangedPath) -> Vec<String> {
        let mut prefixes = Vec::new();
        for (config, _) in self.configs.iter().filter(|_| self.flags.signature.is_none()) {
            let entries: Vec<_> = paths.paths().flat_map(|path| config.entries(path)).collect();
            if !config.ontologies.is_empty() && entries.iter().all(|one| !one.own.is_empty()) {
                prefixes.extend(entries.iter().flat_map(|entry| &entry.own).cloned());
            } else if self.is_gate {
                return Vec::new();
            }
        }
        prefixes.sort_unstable();
        prefixes.dedup();
        prefixes
    }

    /// The configured ontologies of a snapshot, else those that people seem to edit there.
    pub fn ontologies(&self, snapshot: &Snapshot) -> Result<Vec<String>> {
        let mut paths = Vec::new();
        for entry in self.configs.iter().flat_map(|(config, _)| &config.ontologies) {
            paths.extend(snapshot.files(&entry.path)?);
        }
        paths.sort();
        paths.dedup();
        if paths.is_empty() {
            paths = repo::Survey::of(snapshot, snapshot.paths()?).entries();
        }
        if paths.is_empty() {
            return Err(Error::NoOntology { revision: snapshot.name().into() });
        }
        Ok(paths)
    }

    /// The paths in the newest config that match nothing there, or on either side.
    pub fn absent(&self, revisions: &Revisions) -> repo::Result<Vec<Absent>> {
        let Some((config, own)) = self.configs.last() else { return Ok(Vec::new()) };
        let mut absent = Vec::new();
        for pattern in config.ontologies.iter().map(|entry| &entry.path) {
            let mut matches = false;
            for snapshot in [own, &revisions.new, &revisions.old] {
                matches = matches || !snapshot.files(pattern)?.is_empty();
            }
            if !matches {
                let config = own.describe(config::FILE_NAME);
                absent.push(Absent { config, path: pattern.as_str().into() });
            }
        }
        Ok(absent)
    }
}
