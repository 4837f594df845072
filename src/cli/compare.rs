//! What the commands that compare versions share: their options, and the way from a loaded pair
//! of versions to an entry of the report.

use std::path::PathBuf;

use super::{Result, output};
use crate::config::{self, Config};
use crate::difference::{self, Options};
use crate::model::Store;
use crate::repo::{self, ChangedPath, Revisions, Selected, Snapshot, Version};
use crate::report::Entry;
use crate::signature::{self, Watch};

/// The configs in force, each with the snapshot that holds its term files, the newer last.
#[derive(Default)]
pub struct Configs(Vec<(Config, Snapshot)>);

impl Configs {
    pub fn of<'a>(snapshots: impl IntoIterator<Item = &'a Snapshot>) -> repo::Result<Configs> {
        let mut configs = Vec::new();
        for snapshot in snapshots {
            configs.extend(snapshot.config()?.map(|config| (config, snapshot.clone())));
        }
        Ok(Configs(configs))
    }

    /// Those of the two sides. History from before the config is read under today's.
    pub fn for_reading(revisions: &Revisions) -> repo::Result<Configs> {
        let configs = Configs::of([&revisions.old, &revisions.new])?;
        let today = revisions.new.repo().and_then(|repo| Snapshot::working_tree(repo).ok());
        if configs.0.is_empty() { Configs::of(&today) } else { Ok(configs) }
    }

    /// A mistyped path in the config would leave an ontology unwatched without a word.
    pub fn warn_of_absent(&self, revisions: &Revisions) -> repo::Result<()> {
        let Some((config, own)) = self.0.last() else { return Ok(()) };
        for pattern in config.ontologies.iter().map(|entry| &entry.path) {
            let mut matches = false;
            for snapshot in [own, &revisions.new, &revisions.old] {
                matches = matches || !snapshot.files(pattern)?.is_empty();
            }
            if !matches {
                let (file, path) = (own.describe(config::FILE_NAME), pattern.as_str());
                output::tell(format_args!("warning: {file} lists '{path}', which matches no file"));
            }
        }
        Ok(())
    }

    pub fn all(&self) -> Vec<&Config> {
        self.0.iter().map(|(config, _)| config).collect()
    }

    /// The configured ontologies of a snapshot, else those that people seem to edit there.
    pub fn ontologies(&self, snapshot: &Snapshot) -> Result<Vec<String>> {
        let mut paths = Vec::new();
        for entry in self.0.iter().flat_map(|(config, _)| &config.ontologies) {
            paths.extend(snapshot.files(&entry.path)?);
        }
        paths.sort();
        paths.dedup();
        if paths.is_empty() {
            paths = repo::edited_ontologies(snapshot, snapshot.paths()?);
        }
        if paths.is_empty() {
            return Err(
                format!("there is no ontology in {}; name one after --", snapshot.name()).into()
            );
        }
        Ok(paths)
    }

    pub fn budget(&self) -> u64 {
        let set = self.0.iter().rev().find_map(|(config, _)| config.budget);
        set.unwrap_or(Options::DEFAULT_BUDGET)
    }

    pub fn watches(&self, paths: &ChangedPath) -> repo::Result<Vec<Watch>> {
        let mut watches = Vec::new();
        for (config, snapshot) in &self.0 {
            watches.extend(Watch::from_config(config, snapshot, paths.paths())?);
        }
        Ok(watches)
    }
}

#[derive(clap::Args, Default)]
pub struct Scope {
    /// Watch exactly the terms in FILE, one IRI or CURIE a line
    #[arg(long, value_name = "FILE")]
    signature: Option<PathBuf>,
    /// The steps that the exponential search may take before it says "undecided"
    #[arg(long, value_name = "STEPS")]
    budget: Option<u64>,
}

impl Scope {
    /// The signature file's watch, if there is one. A pipe can be read only once.
    pub fn watch(&self) -> repo::Result<Option<Watch>> {
        self.signature.as_deref().map(Watch::from_file).transpose()
    }

    pub fn budget(&self, configs: &Configs) -> u64 {
        self.budget.unwrap_or_else(|| configs.budget())
    }
}

/// Compares the two sides of an ontology.
pub fn entry(
    store: &mut Store,
    selected: Selected,
    watches: &[Watch],
    options: &Options,
) -> Result<Entry> {
    let mut entry = unjudged(selected)?;
    let signature = signature::resolve(store, &entry.old, &entry.new, watches)?;
    entry.comparison =
        difference::compare(store, &entry.old, &entry.new, &signature.terms, options);
    entry.notes.splice(..0, signature.notes);
    Ok(entry)
}

/// An entry that has the two sides, and no comparison of them yet.
pub fn unjudged(selected: Selected) -> Result<Entry> {
    let Selected { paths, old, new } = selected;
    let (new, old) = (new?, old?);
    let mut notes: Vec<String> = [&old, &new].into_iter().flat_map(Version::notes).collect();
    notes.dedup();
    let path = paths.path().to_owned();
    let old_path = paths.old.filter(|old| *old != path);
    Ok(Entry { path, old_path, old: old.ontology, new: new.ontology, notes, ..Entry::default() })
}
