//! The one pipeline: two revisions and a config to one result.
//!
//! 1. [`Sides`] are the two revisions as a command names them, and load their ontologies.
//! 2. [`Settings`] join the configs with the command's [`Flags`], and make a [`Plan`] for each
//!    ontology. Nothing else decides what is watched, or how the difference is computed.
//! 3. The plan finds the [`signature`], compares the versions over it, and gives an [`Entry`].
//! 4. For a merge, [`Branches`] tell what in the entry is the merge's own doing.
//!
//! `diff` and the driver take the steps as they stand. The gate and the log take the same steps,
//! but ask a plan more than once, for a part of the edits or of the signature.
//!
//! The other commands that read ontologies have their way here too: [`explain`], [`excerpt`] for
//! `extract` and `forget`, [`merging`] for `merge` and `renumber`, and [`handed`] for the files that
//! git passes to us. [`release`] reads entries as release notes, and `downstream` puts both versions
//! under someone else's files.

mod branches;
mod breaches;
mod downstream;
mod entry;
pub mod excerpt;
pub mod explain;
pub mod handed;
pub mod merging;
pub mod ownership;
mod plan;
pub mod release;
pub mod reuse;
mod settings;
mod sides;
pub mod signature;

pub use branches::{Branch, Branches, drop_renumbered};
pub use entry::{Entry, Note, consistency_change};
pub use plan::Plan;
pub use settings::{Absent, DEFAULT_LOGIC, Flags, Settings};
pub use sides::{Named, Sides};

use crate::{names, repo};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Repo(#[from] repo::Error),
    #[error(transparent)]
    Name(#[from] names::Error),
    #[error("--no-index takes two files")]
    NotTwoFiles,
    #[error("there is no ontology in {revision}; name one after --")]
    NoOntology { revision: String },
    #[error("there is no ontology there")]
    NothingSelected,
    #[error("the config has no entry for {input}; name the terms with --signature")]
    NotConfigured { input: String },
    #[error("It is a link, not an ontology.")]
    Link,
    #[error("The {side} version cannot be read: {error}")]
    UnreadableSide { side: &'static str, error: repo::Error },
}

/// Threads to do the work on, with stacks for the most deeply nested expression that is read.
pub fn threads() -> std::result::Result<rayon::ThreadPool, rayon::ThreadPoolBuildError> {
    rayon::ThreadPoolBuilder::new().stack_size(64 << 20).build()
}
