//! The arguments that several commands share: what is compared, and over which terms.

use std::path::PathBuf;

use super::{Result, output};
use crate::analysis::signature::Watch;
use crate::analysis::{self, Flags, Named};
use crate::difference::{Logic, Queries};
use crate::repo;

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
    /// Reads the signature file. If that is a pipe, this can be done only once.
    pub fn flags(&self) -> repo::Result<Flags> {
        let signature = self.signature.as_deref().map(Watch::from_file).transpose()?;
        Ok(Flags { signature, budget: self.budget, ..Flags::default() })
    }
}

#[derive(clap::Args)]
pub struct Reasoning {
    /// What "follows" means [default: the config's, else dl]
    #[arg(long, value_enum, ignore_case = true)]
    logic: Option<LogicName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogicName {
    /// All of OWL 2 DL
    Dl,
    /// The part that lies in EL, much as ELK reads an ontology
    El,
}

impl Reasoning {
    pub fn logic(&self) -> Option<Logic> {
        self.logic.map(|name| match name {
            LogicName::Dl => Logic::Dl,
            LogicName::El => Logic::El,
        })
    }
}

#[derive(clap::Args)]
pub struct Notion {
    /// Which statements count [default: the config's, else concept]
    #[arg(long, value_enum, ignore_case = true)]
    queries: Option<QueriesName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum QueriesName {
    /// Subclass statements
    Concept,
    /// Also the classes and relations of the individuals in any data
    Instance,
    /// Also the answers to conjunctive queries over any data
    Conjunctive,
}

impl Notion {
    pub fn queries(&self) -> Option<Queries> {
        self.queries.map(|name| match name {
            QueriesName::Concept => Queries::Concept,
            QueriesName::Instance => Queries::Instance,
            QueriesName::Conjunctive => Queries::Conjunctive,
        })
    }
}

#[derive(clap::Args)]
pub struct Users {
    /// Show what the change does to FILE, an ontology or data that uses ours; can be repeated
    #[arg(id = "with", long, value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

impl Users {
    /// To tell a copy of ours from their own work takes all our annotations.
    pub fn loader(&self) -> repo::Loader {
        if self.files.is_empty() { repo::Loader::for_edits() } else { repo::Loader::default() }
    }
}

/// The versions to compare, named as for `git diff`.
#[derive(clap::Args)]
pub struct Sides {
    /// None, one or two revisions, A..B or A...B; with --no-index, two files
    #[arg(value_name = "REV")]
    revisions: Vec<String>,
    /// Entry files of ontologies, or folders to look in
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<String>,
    /// Compare the index with HEAD, or with REV
    #[arg(long, alias = "staged")]
    cached: bool,
    /// Compare two files, in or outside a repository
    #[arg(long, conflicts_with = "cached")]
    no_index: bool,
}

impl Sides {
    pub fn find(&self, flags: Flags) -> Result<analysis::Sides> {
        let Sides { ref revisions, ref paths, cached, no_index } = *self;
        let sides = analysis::Sides::find(Named { revisions, paths, cached, no_index }, flags)?;
        output::warn_of(&sides.absent()?);
        Ok(sides)
    }
}
