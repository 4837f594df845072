//! The gate: whether a change may go through.
//!
//! A [`Proposal`] is judged under a [`policy`] that the change itself cannot weaken. For each
//! ontology, [`judge`] sets aside the edits that are [`accepted`] or that a [`merge`] only carries
//! along, and the [`rules`] turn what is left into findings. The [`Outcome`] is one plain value,
//! which `report::gate` puts into words, and from which [`draft`] picks what is to be accepted.

pub mod accepted;
mod clash;
pub mod draft;
mod expectations;
mod finding;
pub mod health;
mod heirs;
mod ids;
mod judge;
mod merge;
mod policy;
mod profile;
mod proposal;
pub mod repair;
mod route;
mod rules;
mod together;
mod trail;

pub use expectations::Breach;
pub use finding::{Fact, Finding, Ground};
pub use ids::{Dangling, Dead};
pub use policy::PolicyChange;
pub use proposal::{Proposal, Remedy};
pub use trail::Context;

use self::accepted::Acceptance;
use self::judge::Judge;
use self::policy::Policy;
use crate::analysis::{self, Entry, Flags};
use crate::config::Level;
use crate::difference::EditId;
use crate::repo::{self, Loader};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Repo(#[from] repo::Error),
    #[error(transparent)]
    Analysis(#[from] analysis::Error),
    #[error(
        "no path in {config} matches a file, so nothing would guard {changed}; correct the config"
    )]
    NothingWatched { config: String, changed: String },
    #[error("{file}: `{axiom}` is not an axiom: {problem}")]
    Axiom { file: String, axiom: String, problem: String },
    #[error("{config}: the expectation {statement:?} cannot be read, {why}")]
    Expectation { config: String, statement: String, why: Box<crate::names::Error> },
}

#[derive(Default)]
pub struct Outcome {
    pub ontologies: Vec<Judged>,
    /// The acceptances that the change adds.
    pub accepted: Vec<Acceptance>,
    pub policy_changes: Vec<PolicyChange>,
    /// It is of [`health`], and there is no change.
    pub is_of_one_version: bool,
}

pub struct Judged {
    /// The whole change, accepted or not. It holds only the paths unless `is_compared`.
    pub entry: Entry,
    pub is_compared: bool,
    /// The logical edits that nobody has vouched for.
    pub open: Vec<EditId>,
    /// What the policy denies or warns of, the gravest first.
    pub findings: Vec<Finding>,
    /// How many logical edits of its branches a merge leaves out.
    pub undone: usize,
    /// If there is harm, and the proposal asks for them.
    pub repairs: Option<repair::Repairs>,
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

    pub fn needs_target(&self) -> bool {
        self.ontologies.iter().flat_map(|judged| &judged.findings).any(Finding::needs_target)
    }

    /// The entries for a report on the whole change.
    pub fn entries(&self) -> Vec<Entry> {
        let compared = self.ontologies.iter().filter(|judged| judged.is_compared);
        compared.map(|judged| judged.entry.clone()).collect()
    }
}

/// Judges a change. With the flags for a `report`, the entries also tell what the accepted edits
/// do to the signature, which the verdict does not need.
pub fn check(loader: &mut Loader, proposal: &Proposal, report: Option<Flags>) -> Result<Outcome> {
    let Proposal { revisions, parents, .. } = proposal;
    let changes = revisions.changes()?;
    if changes.is_empty() && parents.is_empty() {
        return Ok(Outcome::default());
    }
    let is_reported = report.is_some();
    let settings =
        proposal.settings(report.unwrap_or(Flags { always_reasons: false, ..Flags::default() }))?;
    let policy = Policy::new(proposal, &settings);
    let accepted = accepted::among(revisions, &changes)?;
    let mut selected = repo::affected(loader, revisions, &changes, &policy.lists())?;
    heirs::pair_deleted(&loader.store, &mut selected);
    if let [old, new] = policy.lists()[..] {
        heirs::pair_unlisted(loader, (revisions, &changes), [old, new], &mut selected)?;
    }
    for parent in parents {
        for paths in parent.overruled(loader, &changes, &policy.lists())? {
            let is_here =
                paths.paths().all(|path| revisions.old.has(path) && revisions.new.has(path));
            if is_here && selected.iter().all(|one| one.paths.new != paths.new) {
                selected.push(loader.load_pair(revisions, paths));
            }
        }
    }

    policy.require_an_ontology(&changes, &selected)?;
    let unmet = expectations::review(loader, &policy, revisions, &selected)?;
    let mut judge = Judge {
        loader,
        proposal,
        policy: &policy,
        accepted: &accepted,
        is_reported,
        policy_changes: [policy.changes(), unmet].concat(),
        forks: clash::forks(proposal),
    };
    let mut ontologies =
        selected.into_iter().map(|one| judge.ontology(one)).collect::<Result<_>>()?;
    judge.between_files(&mut ontologies)?;
    let Judge { policy_changes, .. } = judge;
    Ok(Outcome { ontologies, accepted, policy_changes, is_of_one_version: false })
}
