//! Accepted changes: the files in which an author says that some edits are intended.
//!
//! An acceptance names axioms, not commits or lines, so it survives a rebase, a squash and a
//! re-save. It counts only for the change that adds its file.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::finding::{Fact, Finding, WHOLE};
use super::trail::{Context, Step};
use super::{Error, Result};
use crate::config::{self, Rule, known_version, or_default};
use crate::difference::{Change, Edit};
use crate::model::{Id, Map, Op, Set, Store};
use crate::repo::{self, ChangedPath, Revisions, Touch, Unread, paths};
use crate::syntax::{SyntaxError, functional};

pub const FOLDER: &str = ".git-owl/accepted";

/// The keys of a [`Context`]. They stand among the findings, where earlier releases pass over what
/// they do not know: colleagues with one of those must still be able to merge.
pub const FOLLOWS: &str = "follows";
pub const EARLIER: [(Change, &str); 2] =
    [(Change::Removed, "earlier-removed"), (Change::Added, "earlier-added")];

pub type AxiomEdit = (Change, Id);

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

impl Part {
    /// The error comes with the text that is no axiom.
    fn passage(
        &self,
        store: &mut Store,
        file: &str,
    ) -> std::result::Result<Passage, (String, SyntaxError)> {
        let noted = |key: &str| self.findings.get(key).map_or(&[][..], Vec::as_slice);
        let mut parse = |lists: [(Change, &[String]); 2]| {
            let mut edits = Vec::new();
            for (change, texts) in lists {
                for text in texts {
                    let axiom = functional::parse_axiom(store, text);
                    edits.push((change, axiom.map_err(|error| (text.clone(), error))?));
                }
            }
            Ok(edits)
        };
        let edits = parse([(Change::Removed, &self.removed), (Change::Added, &self.added)])?;
        let earlier = parse(EARLIER.map(|(change, key)| (change, noted(key))))?;
        let context = Context { follows: noted(FOLLOWS).to_vec(), earlier };
        Ok(Passage { file: paths::name(file).to_owned(), edits, context })
    }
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

/// The edits that one acceptance grants in one ontology.
#[derive(Clone, Debug)]
pub(super) struct Passage {
    /// The acceptance's name within [`FOLDER`].
    pub file: String,
    pub edits: Vec<AxiomEdit>,
    pub context: Context,
}

/// All that some acceptances grant in one ontology.
#[derive(Default)]
pub(super) struct Grant<'a> {
    pub passages: Vec<Passage>,
    /// Whether the history shows that an accepted edit was undone and made again. Its acceptance then counts only
    /// at its own commit.
    pub was_undone: bool,
    edits: Set<AxiomEdit>,
    /// By rule and key, each with the names of the acceptances that grant it.
    findings: Map<(&'a str, &'a str), Vec<&'a str>>,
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
                let passage = part.passage(store, file).map_err(|(axiom, error)| Error::Axiom {
                    file: new.describe(file),
                    axiom,
                    problem: error.message,
                })?;
                grant.edits.extend(&passage.edits);
                grant.passages.extend((!passage.edits.is_empty()).then_some(passage));
                // What is said of a file as a whole must not pass to another file.
                let is_own = paths.paths().any(|path| path == part.path);
                for (rule, keys) in &part.findings {
                    let keys = keys.iter().filter(|key| is_own || *key != WHOLE);
                    for key in keys {
                        grant.findings.entry((rule, key)).or_default().push(paths::name(file));
                    }
                }
            }
        }
        Ok(grant)
    }

    /// Takes back what was undone after it was accepted, given the steps of the change, newest
    /// first, and the sorted axioms that it ends with. To make such an edit again is a new edit.
    pub fn withdraw(&mut self, steps: impl Iterator<Item = Step>, present: &[Id]) {
        let is_made = |&(change, axiom): &AxiomEdit| {
            present.binary_search(&axiom).is_ok() == (change == Change::Added)
        };
        let opposite = |&(change, axiom): &AxiomEdit| match change {
            Change::Added => (Change::Removed, axiom),
            Change::Removed => (Change::Added, axiom),
        };
        let mut waiting: Set<&str> = self.passages.iter().map(|one| one.file.as_str()).collect();
        let (mut later, mut undone) = (Set::default(), Set::default());
        for Step { edits, passages } in steps {
            for Passage { file, edits, .. } in passages {
                let gone =
                    edits.iter().filter(|edit| is_made(edit) && later.contains(&opposite(edit)));
                undone.extend(gone.map(|&edit| (file.clone(), edit)));
                waiting.remove(file.as_str());
            }
            if waiting.is_empty() {
                break;
            }
            later.extend(edits);
        }
        self.was_undone = !undone.is_empty();
        // After a squash, only the acceptances tell: an edit must be granted more often than its opposite.
        let mut balance: Map<AxiomEdit, isize> = Map::default();
        self.edits.clear();
        for Passage { file, edits, .. } in &self.passages {
            let standing: Vec<_> =
                edits.iter().filter(|&&edit| !undone.contains(&(file.clone(), edit))).collect();
            if standing.is_empty() {
                self.findings.values_mut().for_each(|files| files.retain(|own| own != file));
            }
            self.edits.extend(standing);
            for edit in edits {
                *balance.entry(*edit).or_default() += 1;
                *balance.entry(opposite(edit)).or_default() -= 1;
            }
        }
        self.edits.retain(|edit| balance[edit] > 0 || !is_made(edit));
        self.findings.retain(|_, files| !files.is_empty());
    }

    pub fn has_edits(&self) -> bool {
        !self.passages.is_empty()
    }

    pub fn covers(&self, edit: &Edit) -> bool {
        self.edits.contains(&(edit.change, edit.axiom))
    }

    /// Whether an accepted axiom said outright that the classes are equivalent, even if a later
    /// commit says it in other words.
    fn asserts_equivalence(&self, store: &Store, classes: &[Id]) -> bool {
        self.edits.iter().any(|&(change, axiom)| {
            change == Change::Added
                && store.op(axiom) == Op::EquivalentClasses
                && classes.iter().all(|class| store.args(axiom).contains(class))
        })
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
        self.findings.contains_key(&(rule, &key))
            || is_added && self.findings.contains_key(&(Rule::MissingImport.name(), &key))
            || matches!(finding.fact, Fact::Equivalence(_))
                && (self.findings.keys().any(holds_all)
                    || self.asserts_equivalence(store, finding.fact.terms()))
    }
}
