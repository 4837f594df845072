//! What the configs of the two sides ask of the gate, and how the change alters that.
//!
//! The rules are the old side's, like the logic and the budget (see [`Settings`]). So a change of policy takes
//! effect only after the change that brings it.

use super::{Error, Ground, Proposal};
use crate::analysis::{DEFAULT_LOGIC, Entry, Plan, Settings};
use crate::config::{Config, Expectation, FILE_NAME, Level, Rule};
use crate::difference::{Change, Logic, Options, Queries};
use crate::model::{Id, Store};
use crate::repo::{self, ChangedPath, Selected, Snapshot};

pub struct Policy<'a> {
    proposal: &'a Proposal,
    pub settings: &'a Settings,
    old: &'a Config,
    new: &'a Config,
}

#[derive(Clone, Debug)]
pub enum PolicyChange {
    /// Why the old side's config was not used.
    OldUnusable(repo::Error),
    Rule {
        rule: Rule,
        old: Level,
        new: Level,
    },
    Logic {
        old: Logic,
        new: Logic,
    },
    Queries {
        old: Queries,
        new: Queries,
    },
    /// The list of the annotation properties that carry meaning is another.
    Annotations,
    Expectation(Change, Expectation),
    /// A new expectation, which the new version is proved not to meet.
    Unmet(Expectation),
    Budget {
        old: u64,
        new: u64,
    },
    /// The listed paths, sorted. With none, all are watched.
    Ontologies {
        old: Vec<String>,
        new: Vec<String>,
    },
    /// The prefixes under `own` for a listed path.
    Own {
        path: String,
        old: Vec<String>,
        new: Vec<String>,
    },
    /// How many terms the signature of an ontology loses and gains.
    Signature {
        path: String,
        lost: usize,
        gained: usize,
    },
}

impl<'a> Policy<'a> {
    /// The settings are [`Settings::for_gate`].
    pub fn new(proposal: &'a Proposal, settings: &'a Settings) -> Policy<'a> {
        let [old, new] = settings.configs()[..] else { unreachable!("the gate has two configs") };
        Policy { proposal, settings, old, new }
    }

    fn is_first_commit(&self) -> bool {
        self.proposal.revisions.old.repo().is_none()
    }

    /// The configs that say which ontologies are watched.
    pub fn lists(&self) -> Vec<&Config> {
        if self.is_first_commit() { vec![self.new] } else { vec![self.old, self.new] }
    }

    pub fn level(&self, rule: Rule) -> Level {
        self.old.gate.level(rule)
    }

    /// Those of the old side, and of the new.
    pub fn expectations(&self) -> [Vec<Expectation>; 2] {
        [self.old, self.new].map(|config| config.expect.all())
    }

    pub fn spares_obsolete_terms(&self, ground: Ground) -> bool {
        matches!(ground, Ground::Rule(rule) if self.old.gate.spares_obsolete_terms(rule))
    }

    /// A list that matches no file must not let a change to an ontology pass.
    pub fn require_an_ontology(
        &self,
        changes: &[ChangedPath],
        selected: &[Selected],
    ) -> super::Result<()> {
        let new = &self.proposal.revisions.new;
        if !selected.is_empty() || self.new.ontologies.is_empty() {
            return Ok(());
        }
        for entry in &self.new.ontologies {
            if !new.files(&entry.path)?.is_empty() {
                return Ok(());
            }
        }
        let mut changed = changes.iter().filter_map(|change| change.new.clone());
        match changed.find(|path| repo::is_ontology(new, path)) {
            Some(changed) => Err(Error::NothingWatched { config: FILE_NAME.into(), changed }),
            None => Ok(()),
        }
    }

    /// Whether the file moved out of the list, while the list still expects it where it was.
    pub fn is_left_behind(&self, paths: &ChangedPath) -> bool {
        let is_listed = |path: &String| self.new.specs(path).next().is_some();
        paths.old.as_ref().is_some_and(is_listed) && !paths.new.as_ref().is_some_and(is_listed)
    }

    /// Whether a merge only takes over a branch's file.
    fn is_merged(&self, path: &str) -> bool {
        let Proposal { revisions, parents, .. } = self.proposal;
        let is_same = |snapshot: &Snapshot| snapshot.read(path) == revisions.new.read(path);
        parents.iter().any(|parent| is_same(&parent.snapshot))
    }

    /// How the rules, the options, the expectations and the list of ontologies change.
    pub fn changes(&self) -> Vec<PolicyChange> {
        if self.is_merged(FILE_NAME) {
            return Vec::new();
        }
        let configs = [self.old, self.new];
        let mut changes: Vec<_> =
            self.settings.fault.iter().cloned().map(PolicyChange::OldUnusable).collect();
        for rule in Rule::ALL {
            let [old, new] = configs.map(|config| config.gate.level(rule));
            changes.extend((old != new).then_some(PolicyChange::Rule { rule, old, new }));
        }
        let [old, new] = configs.map(|config| config.logic.unwrap_or(DEFAULT_LOGIC));
        changes.extend((old != new).then_some(PolicyChange::Logic { old, new }));
        let [old, new] = configs.map(|config| config.queries.unwrap_or_default());
        changes.extend((old != new).then_some(PolicyChange::Queries { old, new }));
        changes.extend(
            (self.old.annotations != self.new.annotations).then_some(PolicyChange::Annotations),
        );
        let [old, new] = &self.expectations();
        for (change, own, other) in [(Change::Removed, old, new), (Change::Added, new, old)] {
            let only = own.iter().filter(|one| !other.contains(one));
            changes.extend(only.map(|one| PolicyChange::Expectation(change, one.clone())));
        }
        let [old, new] = configs.map(|config| config.budget.unwrap_or(Options::DEFAULT_BUDGET));
        changes.extend((old != new).then_some(PolicyChange::Budget { old, new }));
        let [old, new] = configs.map(|config| {
            let mut paths: Vec<String> =
                config.ontologies.iter().map(|entry| entry.path.as_str().into()).collect();
            paths.sort_unstable();
            paths.dedup();
            paths
        });
        if old != new && !self.is_first_commit() {
            changes.push(PolicyChange::Ontologies { old, new });
        }
        for entry in &self.new.ontologies {
            let (path, new) = (entry.path.as_str().to_owned(), entry.own.clone());
            let earlier = self.old.ontologies.iter().find(|own| own.path.as_str() == path);
            let old = earlier.map(|own| own.own.clone()).filter(|old| *old != new);
            changes.extend(old.map(|old| PolicyChange::Own { path, old, new }));
        }
        changes
    }

    /// How the signature of one ontology changes.
    pub fn signature_change(
        &self,
        store: &Store,
        entry: &Entry,
        plan: &Plan,
    ) -> Option<PolicyChange> {
        let mut sources = self.new.specs(&entry.path).flat_map(|spec| spec.term_files());
        let is_merged = self.is_merged(FILE_NAME) && sources.all(|file| self.is_merged(&file));
        if plan.old_watches == plan.watches || is_merged || plan.watches.is_empty() {
            return None;
        }
        let terms = |watches| Some(plan.resolve(store, [&entry.new; 2], watches).ok()?.terms);
        let (old, new) = (terms(&plan.old_watches)?, terms(&plan.watches)?);
        let only = |one: &[Id], other: &[Id]| {
            one.iter().filter(|term| other.binary_search(term).is_err()).count()
        };
        let (lost, gained) = (only(&old, &new), only(&new, &old));
        (old != new).then(|| PolicyChange::Signature { path: entry.path.clone(), lost, gained })
    }
}
