//! What the configs of the two sides ask for.
//!
//! The rules and the budget are the old side's, and whatever either side watches is watched. So a
//! change of policy takes effect only after the change that brings it. A fault in the new side's
//! config is an error. One in the old side's cannot be, or no commit could mend it: then
//! everything is watched, under the default rules.

use super::Result;
use super::merge::Parent;
use crate::config::{Config, FILE_NAME, Level, Pattern, Rule};
use crate::difference::Options;
use crate::model::{Id, Ontology, Store};
use crate::repo::{self, ChangedPath, Revisions, Snapshot};
use crate::report::words::{count, number};
use crate::signature::{self, Signature, Watch};

pub struct Sides<'a> {
    revisions: &'a Revisions,
    parents: &'a [Parent],
    old: Config,
    new: Config,
    /// Why the old side's config is not used.
    fault: Option<repo::Error>,
}

/// What each side watches of one ontology.
pub struct Watches {
    pub old: Vec<Watch>,
    new: Vec<Watch>,
}

impl<'a> Sides<'a> {
    pub fn read(revisions: &'a Revisions, parents: &'a [Parent]) -> Result<Sides<'a>> {
        let new = revisions.new.config()?.unwrap_or_default();
        let (old, fault) = match revisions.old.config() {
            Err(fault @ repo::Error::Syntax { .. }) => (Config::default(), Some(fault)),
            old => (old?.unwrap_or_default(), None),
        };
        Ok(Sides { revisions, parents, old, new, fault })
    }

    fn is_first_commit(&self) -> bool {
        self.revisions.old.repo().is_none()
    }

    /// The configs that say which ontologies are watched.
    pub fn lists(&self) -> Vec<&Config> {
        if self.is_first_commit() { vec![&self.new] } else { vec![&self.old, &self.new] }
    }

    pub fn level(&self, rule: Rule) -> Level {
        self.old.gate.level(rule)
    }

    pub fn budget(&self) -> u64 {
        budget(&self.old)
    }

    pub fn watches(&self, paths: &ChangedPath) -> Result<Watches> {
        let of = |config: &Config, snapshot| match config.ontologies[..] {
            [] => Ok(vec![Watch::default()]),
            _ => Watch::from_config(config, snapshot, paths.paths()),
        };
        let old = of(&self.old, &self.revisions.old).unwrap_or_else(|_| vec![Watch::default()]);
        Ok(Watches { old, new: of(&self.new, &self.revisions.new)? })
    }

    /// Whether the file moved out of the list, while the list still expects it where it was.
    pub fn is_left_behind(&self, paths: &ChangedPath) -> bool {
        let is_listed = |path: &String| self.new.specs(path).next().is_some();
        paths.old.as_ref().is_some_and(is_listed) && !paths.new.as_ref().is_some_and(is_listed)
    }

    /// Whether a merge only takes over a branch's file.
    fn is_merged(&self, path: &str) -> bool {
        let is_same = |snapshot: &Snapshot| snapshot.read(path) == self.revisions.new.read(path);
        self.parents.iter().any(|parent| is_same(&parent.snapshot))
    }

    /// How the rules, the budget and the list of ontologies change.
    pub fn changes(&self) -> Vec<String> {
        if self.is_merged(FILE_NAME) {
            return Vec::new();
        }
        let (old, new) = (&self.old, &self.new);
        let mut changes: Vec<String> = self
            .fault
            .iter()
            .map(|fault| format!("The old config was not used: {fault}"))
            .collect();
        for rule in Rule::ALL {
            let [from, to] = [old, new].map(|config| config.gate.level(rule).name());
            if from != to {
                changes.push(format!("The rule {} goes from {from} to {to}.", rule.name()));
            }
        }
        if budget(old) != budget(new) {
            let [from, to] = [old, new].map(|config| number(budget(config) as usize));
            changes.push(format!("The budget goes from {from} to {to} steps."));
        }
        let [from, to] = [old, new].map(|config| {
            let mut paths: Vec<&str> =
                config.ontologies.iter().map(|entry| Pattern::as_str(&entry.path)).collect();
            paths.sort_unstable();
            paths.dedup();
            if paths.is_empty() { "all".to_owned() } else { paths.join(", ") }
        });
        if from != to && !self.is_first_commit() {
            changes.push(format!("The watched ontologies go from {from} to {to}."));
        }
        changes
    }

    /// How the signature of one ontology changes.
    pub fn signature_change(
        &self,
        store: &Store,
        (path, version): (&str, &Ontology),
        watches: &Watches,
    ) -> Option<String> {
        let mut sources = self.new.specs(path).flat_map(|spec| spec.term_files());
        let is_merged = self.is_merged(FILE_NAME) && sources.all(|file| self.is_merged(&file));
        if watches.old == watches.new || is_merged || watches.new.is_empty() {
            return None;
        }
        let terms =
            |watches| Some(signature::resolve(store, version, version, watches).ok()?.terms);
        let (old, new) = (terms(&watches.old)?, terms(&watches.new)?);
        let only = |one: &[Id], other: &[Id]| {
            one.iter().filter(|term| other.binary_search(term).is_err()).count()
        };
        let parts = [("loses", only(&old, &new)), ("gains", only(&new, &old))];
        let parts = parts.iter().filter(|(_, terms)| *terms > 0);
        let parts: Vec<_> =
            parts.map(|&(verb, n)| format!("{verb} {}", count(n, "term"))).collect();
        (!parts.is_empty()).then(|| format!("The signature of {path} {}.", parts.join(" and ")))
    }
}

impl Watches {
    /// The terms that either side watches.
    pub fn resolve(&self, store: &Store, old: &Ontology, new: &Ontology) -> Result<Signature> {
        let with = |own: &[Watch]| signature::resolve(store, old, new, &[own, &self.new].concat());
        Ok(with(&self.old).or_else(|_| with(&[Watch::default()]))?)
    }
}

fn budget(config: &Config) -> u64 {
    config.budget.unwrap_or(Options::DEFAULT_BUDGET)
}
