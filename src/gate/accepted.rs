//! Accepted changes: the files in which an author says that some edits are intended.
//!
//! An acceptance names axioms, not commits or lines, so it survives a rebase, a squash and a
//! re-save. It counts only for the change that adds its file.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::finding::{Fact, Finding, WHOLE};
use super::{Error, Result};
use crate::config::{self, Rule, known_version, or_default};
use crate::difference::{Change, Edit};
use crate::model::{Id, Set, Store};
use crate::repo::{self, ChangedPath, Revisions, Touch, Unread, paths};
use crate::syntax::functional;

pub const FOLDER: &str = ".git-owl/accepted";

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the keys `version`, `reason` and `ontologies`")]
pub struct Acceptance {
    /// Its path from the top of the repository.
    #[serde(skip)]
    pub file: String,
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
    pub reason: String,
    #[serde(default, deserialize_with = "or_default")]
    ontologies: Vec<Part>,
}

/// What is accepted in one ontology.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "keys such as `path`, `removed` and `added`")]
struct Part {
    path: String,
    #[serde(default, deserialize_with = "or_default")]
    removed: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    added: Vec<String>,
    /// The keys of findings, by the name of their rule.
    #[serde(default, deserialize_with = "or_default")]
    findings: BTreeMap<String, Vec<String>>,
}

impl Acceptance {
    /// The edits that it names in any ontology, as far as they can be read.
    pub fn edits(&self, store: &mut Store) -> Vec<(Change, Id)> {
        let lists = (self.ontologies.iter())
            .flat_map(|part| [(Change::Removed, &part.removed), (Change::Added, &part.added)]);
        let texts = lists.flat_map(|(change, texts)| texts.iter().map(move |text| (change, text)));
        texts
            .filter_map(|(change, text)| Some((change, functional::parse_axiom(store, text).ok()?)))
            .collect()
    }
}

/// The acceptances that the new side adds, in order of path.
pub fn added(revisions: &Revisions) -> repo::Result<Vec<Acceptance>> {
    among(revisions, &revisions.changes()?)
}

pub(super) fn among(
    Revisions { old, new }: &Revisions,
    changes: &[ChangedPath],
) -> repo::Result<Vec<Acceptance>> {
    let mut accepted = Vec::new();
    for change in changes {
        let Some(file) = change.new.as_deref() else { continue };
        let is_yaml = ["yml", "yaml"].contains(&paths::extension(file).as_str());
        if !paths::is_under(file, FOLDER) || !is_yaml || old.has(file) {
            continue;
        }
        let text = new.read_text(file)?.unwrap_or_default();
        // Moving a file does not renew it. But git also pairs a new one with any that is like it.
        if change.old.as_ref().is_some_and(|from| old.read_text(from) == Ok(Some(text.clone()))) {
            continue;
        }
        let read: Acceptance =
            config::from_yaml(&text).map_err(|error| new.malformed(file, error))?;
        if read.reason.trim().is_empty() {
            let problem = "it gives no reason".to_owned();
            return Err(repo::Error::Unreadable { file: new.describe(file), problem });
        }
        accepted.push(Acceptance { file: file.to_owned(), ..read });
    }
    Ok(accepted)
}

/// All that some acceptances grant in one ontology.
#[derive(Default)]
pub(super) struct Grant<'a> {
    edits: Set<(Change, Id)>,
    findings: Set<(&'a str, &'a str)>,
}

impl<'a> Grant<'a> {
    pub fn new(
        store: &mut Store,
        accepted: &'a [Acceptance],
        Revisions { old, new }: &Revisions,
        paths: &ChangedPath,
    ) -> Result<Grant<'a>> {
        // A path that neither side has was renamed before or within the change.
        let applies = |part: &&Part| {
            paths.paths().any(|path| path == part.path)
                || !old.has(&part.path) && !new.has(&part.path)
        };
        let mut grant = Grant::default();
        for Acceptance { file, ontologies, .. } in accepted {
            for part in ontologies.iter().filter(applies) {
                for (change, axioms) in
                    [(Change::Removed, &part.removed), (Change::Added, &part.added)]
                {
                    for text in axioms {
                        let axiom = functional::parse_axiom(store, text).map_err(|error| {
                            let (file, axiom) = (new.describe(file), text.clone());
                            Error::Axiom { file, axiom, problem: error.message }
                        })?;
                        grant.edits.insert((change, axiom));
                    }
                }
                // What is said of a file as a whole must not pass to another file.
                let is_own = paths.paths().any(|path| path == part.path);
                for (rule, keys) in &part.findings {
                    let keys = keys.iter().filter(|key| is_own || *key != WHOLE);
                    grant.findings.extend(keys.map(|key| (rule.as_str(), key.as_str())));
                }
            }
        }
        Ok(grant)
    }

    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    pub fn covers(&self, edit: &Edit) -> bool {
        self.edits.contains(&(edit.change, edit.axiom))
    }

    pub fn excuses(&self, store: &Store, finding: &Finding) -> bool {
        let (rule, Some(key)) = (finding.ground.name(), finding.fact.key(store)) else {
            return false;
        };
        let holds_all = |&(own, group): &(&str, &str)| {
            own == rule && key.split(' ').all(|class| group.split(' ').any(|named| named == class))
        };
        // Earlier releases had only this finding for an import that is added and missing.
        let is_added = matches!(finding.fact, Fact::Unread(Unread { how: Touch::Added, .. }));
        self.findings.contains(&(rule, &key))
            || is_added && self.findings.contains(&(Rule::MissingImport.name(), &key))
            || matches!(finding.fact, Fact::Equivalence(_)) && self.findings.iter().any(holds_all)
    }
}
