//! The gate: whether a change may go through.
//!
//! [`sides`] settles the policy and the signature, which the change itself cannot weaken. For each
//! ontology, [`judge`] sets aside the edits that are [`accepted`] or that a [`merge`] only carries
//! along, and the [`rules`] turn what is left into findings. The [`Outcome`] is one plain value,
//! which [`tell`] puts into words and from which [`draft`] makes an acceptance.

pub mod accepted;
pub mod draft;
mod finding;
pub mod json;
mod judge;
pub mod merge;
mod rules;
pub mod sarif;
mod sides;
pub mod tell;
mod teller;

use self::accepted::Acceptance;
use self::finding::Finding;
use self::judge::Judge;
use self::merge::Parent;
use self::sides::Sides;
use crate::config::Level;
use crate::difference::{EditId, Options};
use crate::model::Op;
use crate::repo::{self, Loader, Revisions, Selected, Version};
use crate::report::Entry;
use crate::signature;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Repo(#[from] repo::Error),
    #[error(transparent)]
    Signature(#[from] signature::Error),
    #[error("{file}: `{axiom}` is not an axiom: {problem}")]
    Axiom { file: String, axiom: String, problem: String },
    /// What was asked for cannot be accepted.
    #[error("{0}")]
    Refused(String),
}

/// What is to be judged.
pub struct Proposal {
    pub revisions: Revisions,
    /// For a merge, its parents other than the old side.
    pub parents: Vec<Parent>,
}

#[derive(Default)]
pub struct Outcome {
    pub ontologies: Vec<Judged>,
    /// The acceptances that the change adds.
    pub accepted: Vec<Acceptance>,
    /// How the change alters the policy, a sentence each.
    pub policy_changes: Vec<String>,
    pub notes: Vec<String>,
}

pub struct Judged {
    /// The whole change, accepted or not. It holds only the paths unless `is_compared`.
    pub entry: Entry,
    pub is_compared: bool,
    /// The logical edits that nobody has vouched for.
    pub open: Vec<EditId>,
    /// What the policy denies or warns of, the gravest first.
    pub findings: Vec<Finding>,
}

impl Judged {
    pub fn is_blocked(&self) -> bool {
        self.findings.iter().any(|finding| finding.level == Level::Deny)
    }
}

impl Outcome {
    pub fn is_blocked(&self) -> bool {
        self.ontologies.iter().any(Judged::is_blocked)
    }

    /// The entries for a report on the whole change.
    pub fn entries(&self) -> Vec<Entry> {
        let compared = self.ontologies.iter().filter(|judged| judged.is_compared);
        compared.map(|judged| judged.entry.clone()).collect()
    }
}

/// Judges a change. With the options for a `report`, the entries also tell what the accepted edits
/// do to the signature, which the verdict does not need. The budget is always the policy's.
pub fn check(loader: &mut Loader, proposal: &Proposal, report: Option<Options>) -> Result<Outcome> {
    let Proposal { revisions, parents } = proposal;
    let changes = revisions.changes()?;
    if changes.is_empty() && parents.is_empty() {
        return Ok(Outcome::default());
    }
    let sides = Sides::read(revisions, parents)?;
    let accepted = accepted::among(revisions, &changes)?;
    let mut selected = repo::affected(loader, revisions, &changes, &sides.lists())?;
    pair_by_name(loader, &mut selected);
    for parent in parents {
        for paths in parent.overruled(loader, &changes, &sides.lists())? {
            let is_here =
                paths.paths().all(|path| revisions.old.has(path) && revisions.new.has(path));
            if is_here && selected.iter().all(|one| one.paths.new != paths.new) {
                selected.push(loader.load_pair(revisions, paths));
            }
        }
    }

    let mut judge = Judge {
        loader,
        proposal,
        sides: &sides,
        accepted: &accepted,
        report,
        policy_changes: sides.changes(),
        notes: Vec::new(),
    };
    let ontologies = selected.into_iter().map(|one| judge.ontology(one)).collect::<Result<_>>()?;
    let Judge { policy_changes, notes, .. } = judge;
    Ok(Outcome { ontologies, accepted, policy_changes, notes })
}

/// Git sees no rename when a file moves and changes its syntax, but the ontology's IRI tells.
fn pair_by_name(loader: &Loader, selected: &mut Vec<Selected>) {
    let name = |version: &repo::Result<Version>| {
        let own = version.as_ref().ok()?.ontology.statements.iter().take_while(|s| s.file == 0);
        own.map(|s| s.axiom).find(|&axiom| loader.store.op(axiom) == Op::OntologyIri)
    };
    for at in (0..selected.len()).rev() {
        let gone = &selected[at];
        let Some(iri) = name(&gone.old).filter(|_| gone.paths.new.is_none()) else { continue };
        let is_heir = |one: &Selected| one.paths.old.is_none() && name(&one.new) == Some(iri);
        if let Some(heir) = selected.iter().position(is_heir) {
            let gone = selected.remove(at);
            let heir = &mut selected[heir - usize::from(heir > at)];
            (heir.paths.old, heir.old) = (gone.paths.old, gone.old);
        }
    }
}
