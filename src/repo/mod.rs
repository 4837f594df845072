//! From revisions and paths to ontologies.
//!
//! A [`Snapshot`] is a set of files: a commit, the index, the working tree or plain files on disk.
//! [`Revisions`] are the two that a command compares. The [`Loader`] reads an entry file and its
//! imports from a snapshot, and [`select`] says which entry files a change concerns.
//!
//! What a repository holds is untrusted: a path found in a file is only ever read through a
//! snapshot, which does not leave the repository unless the user's git config allows it.

mod amending;
mod candidates;
mod catalog;
pub mod ci;
mod closure;
pub mod command;
mod commits;
mod configured;
mod contexts;
mod doubt;
mod git;
mod identity;
mod imports;
mod incoming;
mod loader;
mod memory;
pub mod merging;
mod overlap;
mod revisions;
mod selection;
mod sequence;
mod snapshot;
mod staging;
mod survey;
mod tree;
mod writer;

pub use commits::Commit;
pub use contexts::is_json;
pub use doubt::{Touch, Unread};
pub use git::{Oid, Repo};
pub use incoming::Incoming;
pub use loader::{Held, Loader, Version};
pub use memory::Memory;
pub use revisions::{ChangedPath, Revisions};
pub use selection::{
    OWN_EXTENSIONS, RDF_EXTENSIONS, Selected, added, affected, is_ontology, select,
};
pub use sequence::Stored;
pub use snapshot::Snapshot;
pub use survey::{Aside, LeftOut, Survey};
pub use writer::{Rewrite, Writer};

pub use crate::platform::paths;
use crate::syntax::SyntaxError;

pub type Result<T> = std::result::Result<T, Error>;

/// A `file` here is a path with its revision, as [`Snapshot::describe`] gives it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// In git's own words.
    #[error("{0}")]
    Git(String),
    #[error("{0}")]
    Usage(String),
    /// Why a file could not be written.
    #[error("{0}")]
    Write(String),
    #[error("unknown revision '{revision}'{}", deepen(*shallow))]
    UnknownRevision { revision: String, shallow: bool },
    #[error("'{one}' and '{other}' have no common ancestor{}", deepen(*shallow))]
    NoMergeBase { one: String, other: String, shallow: bool },
    #[error("{file}: {error}")]
    Syntax { file: String, error: SyntaxError },
    #[error("{file}: {problem}")]
    Unreadable { file: String, problem: String },
    #[error("{file}: over {limit} files are imported")]
    TooManyImports { file: String, limit: usize },
    #[error("{file}: no such file")]
    NotFound { file: String },
    #[error(
        "{file} leads outside the repository, so it is not read \
         (`git config owl.allowOutside true` allows it)"
    )]
    Outside { file: String },
    #[error(
        "{file} needs a commit of the submodule {module} that is not here; run `git submodule \
         update --init`, and if that is not enough, `git -C {module} fetch origin {commit}`"
    )]
    Submodule { file: String, module: String, commit: Oid },
    #[error(
        "the import <{iri}> is read from {read}, but other tools may take {other}, which differs; \
         give it one entry in the catalog"
    )]
    Ambiguous { iri: String, read: String, other: String },
    #[error(
        "the import <{iri}> is not read, as both {} and {} have that IRI; name one in a \
         catalog-v001.xml",
        files[0],
        files[1]
    )]
    Contested { iri: String, files: [String; 2] },
}

impl Error {
    /// On one line: a syntax error comes without its [`Error::excerpt`].
    pub fn headline(&self) -> String {
        match self {
            Error::Syntax { file, error } => format!("{file}: {}", error.headline()),
            other => other.to_string(),
        }
    }

    pub fn excerpt(&self) -> Option<[String; 2]> {
        if let Error::Syntax { error, .. } = self { error.excerpt() } else { None }
    }
}

fn deepen(shallow: bool) -> &'static str {
    if shallow {
        " in this shallow clone; run `git fetch --unshallow`, and fetch the other branch if it is \
         missing (on GitHub Actions, check out with `fetch-depth: 0`)"
    } else {
        ""
    }
}
