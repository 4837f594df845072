//! What is wrong with a clone's set-up. Nothing here changes anything.
//!
//! The modules that install a part also say whether it is in place, so that the two cannot drift
//! apart. The config and the ontologies are read from the working tree, as every command reads them.

use std::cmp::Reverse;

use super::{Result, attributes, driver, hooks, starter};
use crate::analysis::{Flags, Settings};
use crate::config::{FILE_NAME, Spec};
use crate::difference::described_by;
use crate::model::{Id, Map, Ontology, Op, Set, Store};
use crate::names::Names;
use crate::repo::{self, ChangedPath, LeftOut, Loader, Repo, Snapshot, Survey, Version, paths};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Drivers,
    Hooks,
    Config,
    Imports,
    Depth,
}

/// How a setting or a hook falls short of what `init` would put there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    Absent,
    /// Another release wrote it, or someone edited it.
    Outdated,
    /// Something that is not git-owl's has its place.
    Foreign,
    NotExecutable,
}

/// Paths are from the top of the repository.
#[derive(Debug)]
pub enum Fault {
    /// `owl.program` is unset, or names a file that is gone.
    Program,
    Setting {
        key: String,
        lack: Lack,
    },
    /// A value that `init` cannot overrule keeps git from the driver.
    Overridden {
        key: String,
        origin: String,
    },
    /// An ontology is not sent to the `diff` or the `merge` driver.
    Attribute {
        path: String,
        name: &'static str,
    },
    /// Likewise, though `.gitattributes` has the line for it. `file` would overrule every other.
    Overruled {
        path: String,
        line: String,
        file: String,
    },
    Hook {
        name: &'static str,
        lack: Lack,
    },
    /// A hook has taken the place of ours, and `init` has nowhere to move it.
    HookInTheWay {
        name: &'static str,
        kept: String,
    },
    NoConfig,
    /// The config or a term file cannot be used, for this reason.
    BadConfig(String),
    /// A path in the config matches no file.
    Unmatched(String),
    UnknownTerms {
        ontology: String,
        names: Vec<String>,
    },
    /// A file that is read here, and that neither the gate nor another clone would see.
    Untracked(String),
    Unreadable(repo::Error),
    /// `file` is a free path for a copy of it.
    MissingImport {
        ontology: String,
        iri: String,
        file: String,
    },
    /// A submodule that is not checked out may hold a missing import.
    Submodule(String),
    Shallow,
}

/// What may be meant, and so is no fault.
pub enum Remark {
    Unwatched(Vec<LeftOut>),
    /// The watched terms of an ontology use these properties, which its signature leaves out.
    UnwatchedRelations {
        ontology: String,
        names: Vec<String>,
    },
    /// An ontology defines terms under these prefixes, which `own` does not take in.
    NotOwned {
        ontology: String,
        prefixes: Vec<String>,
    },
}

pub struct Diagnosis {
    pub remarks: Vec<Remark>,
    /// The topics that were looked into, each with its faults. Without a usable config, it is not
    /// known whose imports to look at.
    pub topics: Vec<(Topic, Vec<Fault>)>,
    pub ontologies: Vec<String>,
    /// Those for which the repository names a merge driver of its own, with that name.
    pub other_drivers: Vec<(String, String)>,
}

impl Diagnosis {
    pub fn fault_count(&self) -> usize {
        self.topics.iter().map(|(_, faults)| faults.len()).sum()
    }
}

pub fn examine(repo: &Repo) -> Result<Diagnosis> {
    let mut files = Files {
        tree: Snapshot::working_tree(repo)?,
        index: Snapshot::index(repo),
        config: Vec::new(),
        imports: Vec::new(),
        remarks: Vec::new(),
    };
    let settings = Settings::of([&files.tree], Flags::default());
    let mut ontologies = Vec::new();
    match &settings {
        Ok(settings) => {
            let survey = starter::survey(repo, &files.tree)?;
            ontologies = files.listed(&survey, settings)?;
            files.read_all(&survey, settings, &ontologies);
        }
        Err(error) => files.config.push(Fault::BadConfig(error.headline())),
    }
    if files.imports.iter().any(|fault| matches!(fault, Fault::MissingImport { .. })) {
        let absent = absent_submodules(repo);
        if !absent.is_empty() {
            // Until they are here, a copy of an import could turn out to be a second one.
            files.imports.retain(|fault| !matches!(fault, Fault::MissingImport { .. }));
            files.imports.extend(absent.into_iter().map(Fault::Submodule));
        }
    }

    let mut drivers = driver::faults(repo);
    drivers.extend(attributes::faults(repo, &ontologies)?);
    let mut topics = vec![
        (Topic::Drivers, drivers),
        (Topic::Hooks, hooks::faults(repo)?),
        (Topic::Config, files.config),
    ];
    topics.extend(settings.is_ok().then_some((Topic::Imports, files.imports)));
    topics.push((Topic::Depth, Vec::from_iter(repo.is_shallow().then_some(Fault::Shallow))));
    let other_drivers = attributes::other_drivers(repo, &ontologies);
    Ok(Diagnosis { remarks: files.remarks, topics, ontologies, other_drivers })
}

/// The faults of the config and of the imports, which come to light together.
struct Files {
    tree: Snapshot,
    index: Snapshot,
    config: Vec<Fault>,
    imports: Vec<Fault>,
    remarks: Vec<Remark>,
}

impl Files {
    /// The ontologies that the config lists, else those that `init` would.
    fn listed(&mut self, survey: &Survey, settings: &Settings) -> Result<Vec<String>> {
        let configs = settings.configs();
        if configs.is_empty() {
            self.config.push(Fault::NoConfig);
        }
        let entries = Vec::from_iter(configs.iter().flat_map(|config| &config.ontologies));
        let own = [FILE_NAME, attributes::FILE_NAME].map(String::from);
        for path in
            own.into_iter().chain(entries.iter().flat_map(|entry| entry.signature.term_files()))
        {
            self.config.extend(self.untracked(&path));
        }
        if entries.is_empty() {
            return Ok(survey.entries());
        }
        let mut ontologies = Vec::new();
        for entry in entries {
            let matched = self.tree.files(&entry.path)?;
            if matched.is_empty() {
                self.config.push(Fault::Unmatched(entry.path.as_str().into()));
            }
            ontologies.extend(matched);
        }
        ontologies.sort();
        ontologies.dedup();
        let left_out = survey.left_out(&ontologies);
        self.remarks.extend((!left_out.is_empty()).then_some(Remark::Unwatched(left_out)));
        Ok(ontologies)
    }

    /// An ontology that was read as an import of another is not read again, unless it has a signature
    /// to be looked up.
    fn read_all(&mut self, survey: &Survey, settings: &Settings, ontologies: &[String]) {
        let (mut loader, mut versions, mut read) = (Loader::default(), Vec::new(), Set::default());
        let mut ontologies = Vec::from_iter(ontologies);
        ontologies.sort_by_cached_key(|path| Reverse(survey.reach(path)));
        for path in ontologies {
            let configs = settings.configs();
            let mut specs = configs.iter().flat_map(|config| config.specs(path));
            if read.contains(path) && specs.all(|spec| *spec == Spec::default()) {
                continue;
            }
            match loader.load(&self.tree, path) {
                Ok(version) => {
                    self.read(&version, path);
                    self.look_up(&loader.store, &version.ontology, (survey, settings), path);
                    read.extend(version.ontology.files.iter().cloned());
                    versions.push(version);
                }
                Err(error) => self.imports.push(Fault::Unreadable(error)),
            }
        }
    }

    fn read(&mut self, version: &Version, path: &str) {
        let ontology = &version.ontology;
        for file in &ontology.files {
            self.imports.extend(self.untracked(file));
        }
        self.imports.extend(version.refused().iter().cloned().map(Fault::Unreadable));
        for iri in &ontology.missing_imports {
            let is_told = |fault: &Fault| matches!(fault, Fault::MissingImport { iri: own, .. } if own == iri);
            if self.imports.iter().any(is_told) {
                continue;
            }
            let file = self.place_for(path, iri);
            self.imports.push(Fault::MissingImport {
                ontology: path.into(),
                iri: iri.clone(),
                file,
            });
        }
    }

    /// Looks up what the config says of an ontology's terms.
    fn look_up(
        &mut self,
        store: &Store,
        ontology: &Ontology,
        (survey, settings): (&Survey, &Settings),
        path: &str,
    ) {
        let both = ChangedPath { old: Some(path.into()), new: Some(path.into()) };
        let found = settings.plan(&both).map_err(|error| error.headline()).and_then(|plan| {
            let signature = plan.signature(store, ontology, ontology);
            Ok((signature.map_err(|error| error.to_string())?, plan))
        });
        let (signature, plan) = match found {
            Ok(found) => found,
            Err(why) => return self.config.push(Fault::BadConfig(why)),
        };
        let mut names = signature.unknown;
        if names.is_empty() && !plan.watchable(store, ontology).is_empty() {
            names = plan.stale(store, [ontology; 2]).unwrap_or_default();
        }
        if !names.is_empty() {
            self.config.push(Fault::UnknownTerms { ontology: path.into(), names });
        }
        let names = unwatched_relations(store, ontology, &signature.terms);
        if !names.is_empty() {
            self.remarks.push(Remark::UnwatchedRelations { ontology: path.into(), names });
        }
        if let Some(own) = plan.own(store, &[ontology]).filter(|own| !own.is_all()) {
            let (names, terms) =
                (Names::of_prefixes(store, &[ontology]), ontology.all_terms(store));
            let mut prefixes = survey.own(&[path.into()]).concat();
            prefixes.retain(|it| !names.with_prefix(it, &terms).iter().any(|&t| own.has(store, t)));
            if !prefixes.is_empty() {
                self.remarks.push(Remark::NotOwned { ontology: path.into(), prefixes });
            }
        }
    }

    fn untracked(&self, path: &str) -> Option<Fault> {
        let is_told = |fault: &Fault| matches!(fault, Fault::Untracked(own) if own == path);
        let is_new = !self.config.iter().chain(&self.imports).any(is_told);
        (is_new && !paths::escapes(path) && self.tree.has(path) && !self.index.has(path))
            .then(|| Fault::Untracked(path.into()))
    }

    /// A path beside the ontology that no file has, and that was not offered for another import.
    fn place_for(&self, ontology: &str, iri: &str) -> String {
        let last = paths::name(iri.trim_end_matches(['/', '#']));
        let stem = last.split('.').next().unwrap_or(last);
        let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
        let is_taken = |path: &String| {
            let offers =
                |fault: &Fault| matches!(fault, Fault::MissingImport { file, .. } if file == path);
            self.tree.has(path) || self.imports.iter().any(offers)
        };
        let path = |suffix: String| {
            paths::join(paths::folder(ontology), &format!("imports/{stem}{suffix}.owl"))
        };
        let suffixes = [String::new()].into_iter().chain((2u64..).map(|n| format!("-{n}")));
        suffixes.map(path).find(|path| !is_taken(path)).unwrap_or_default()
    }
}

/// The object properties in axioms about the terms of a signature that it does not hold, the most
/// used first.
fn unwatched_relations(store: &Store, ontology: &Ontology, signature: &[Id]) -> Vec<String> {
    let watched: Set<Id> = signature.iter().map(|&term| store.iri_of(term)).collect();
    let mut uses_by_property: Map<Id, usize> = Map::default();
    for axiom in ontology.logical_axioms(store) {
        if described_by(store, axiom).is_some_and(|term| watched.contains(&term)) {
            store.each_entity(axiom, &mut |it| {
                if store.op(it) == Op::ObjectProperty && !watched.contains(&store.iri_of(it)) {
                    *uses_by_property.entry(it).or_default() += 1;
                }
            });
        }
    }
    let mut properties = Vec::from_iter(uses_by_property);
    properties.sort_by_key(|&(property, uses)| (Reverse(uses), store.text(property)));
    let names = (!properties.is_empty()).then(|| Names::new(store, &[ontology]));
    let name = |names: &Names, property| match names.label(property) {
        Some(label) => format!("{label} ({})", names.id(property)),
        None => names.id(property),
    };
    names.iter().flat_map(|names| properties.iter().map(move |it| name(names, it.0))).collect()
}

fn absent_submodules(repo: &Repo) -> Vec<String> {
    let Ok(root) = repo.root().map(paths::text) else { return Vec::new() };
    let status = repo.git(&["-C", &root, "submodule", "status", "--recursive"]).unwrap_or_default();
    let path = |line: &str| Some(line.strip_prefix('-')?.split_once(' ')?.1.to_owned());
    String::from_utf8_lossy(&status).lines().filter_map(path).collect()
}
