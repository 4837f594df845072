//! Cutting one ontology down to some terms, as `extract` and `forget` do.
//!
//! A [`Source`] is the ontology with its signature. Either way of cutting it ends in an [`Excerpt`],
//! which exists only once the difference has held it against the source. A [`Target`] writes it.

mod interpolant;
mod module;
mod target;

pub use interpolant::{Forgetting, Forgotten};
pub use module::{Choice, Safety};
pub use target::{Syntax, Target};

use super::signature::Signature;
use super::{Error, Flags, Note, Plan, Result, Settings};
use crate::difference::Logic;
use crate::extract::NoTerminology;
use crate::extract::check::{self, Check};
use crate::extract::document::Document;
use crate::forget::Refusal;
use crate::model::{Id, Ontology, Store};
use crate::repo::{ChangedPath, Loader, Repo, Snapshot};

pub struct Source {
    pub store: Store,
    pub ontology: Ontology,
    pub axioms: Vec<Id>,
    pub signature: Signature,
    pub notes: Vec<Note>,
    plan: Plan,
}

pub struct Excerpt {
    pub document: Document,
    /// Never `Check::Failed`.
    pub check: Check,
    /// How many terms it was checked over.
    pub terms: usize,
}

/// Why there is no excerpt.
pub enum Failure {
    /// MEX alone was asked for.
    NoTerminology(NoTerminology),
    /// Some terms that were to be forgotten are not there.
    UnknownDropped,
    /// Forgetting found no result within this limit.
    Refused(Refusal, u64),
    /// The check found a difference, for this term if it has one.
    Differs(Option<Id>),
}

impl Source {
    /// `input` is a file or `REV:PATH`. The signature is that of the flags, else of the config.
    pub fn load(input: &str, flags: Flags) -> Result<Source> {
        let (snapshot, path) = Snapshot::of_argument(input)?;
        let mut loader = Loader::default();
        let version = loader.load(&snapshot, &path)?;
        // Forgetting and the check of an excerpt work in EL, whatever the config says.
        let plan = plan(snapshot, path, Flags { logic: Some(Logic::El), ..flags })?;
        if plan.watches.is_empty() {
            return Err(Error::NotConfigured { input: input.into() });
        }
        let (store, notes, ontology) =
            (loader.store, Note::on(&version).collect(), version.ontology);
        let signature = plan.signature(&store, &ontology, &ontology)?;
        Ok(Source {
            axioms: ontology.logical_axioms(&store),
            store,
            ontology,
            signature,
            notes,
            plan,
        })
    }

    /// The listed entities of every kind.
    pub fn listed(&self) -> Vec<Id> {
        [&self.signature.terms[..], &self.signature.others].concat()
    }

    fn check(&mut self, result: &[Id], terms: &[Id]) -> std::result::Result<Check, Failure> {
        match check::check(&mut self.store, &self.axioms, result, terms, self.plan.options.budget) {
            Check::Failed(term) => Err(Failure::Differs(term)),
            check => Ok(check),
        }
    }
}

/// Without a signature in the flags, under the config of the input's revision or the working tree.
fn plan(snapshot: Snapshot, path: String, flags: Flags) -> Result<Plan> {
    let (settings, path) = match snapshot.repo() {
        _ if flags.signature.is_some() => (Settings::without_config(flags), path),
        Some(_) => (Settings::for_reading_at(&snapshot, flags)?, path),
        None => match Repo::discover() {
            Ok(repo) => {
                let (tree, path) = (Snapshot::working_tree(&repo)?, repo.path_from_top(&path)?);
                (Settings::for_reading_at(&tree, flags)?, path)
            }
            Err(_) => (Settings::without_config(flags), path),
        },
    };
    Ok(settings.plan(&ChangedPath { old: None, new: Some(path) })?)
}
