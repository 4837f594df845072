//! A semantic diff for OWL and OBO ontologies inside git.
//!
//! Load two [`Versions`], compare them over a [`Signature`], and read the [`Difference`]:
//!
//! ```
//! use git_owl::{Change, Signature, Verdict, Versions};
//!
//! let mut versions = Versions::from_files("examples/heart-old.ofn", "examples/heart-new.ofn")?;
//! let difference = versions.compare(&Signature::shared())?;
//! assert_eq!(difference.verdict(), Verdict::Different);
//!
//! for entailment in difference.lost() {
//!     println!("No longer follows: {}", entailment.in_words().unwrap_or("(too long to show)"));
//!     for &cause in entailment.causes() {
//!         let edit = &difference.edits()[cause];
//!         assert_eq!(edit.change(), Change::Removed);
//!         println!("  since {} was removed", edit.axiom());
//!     }
//! }
//! # assert!(!difference.lost().is_empty());
//! # Ok::<(), git_owl::Error>(())
//! ```
//!
//! [`run`] is the whole program, with its command line. Scripts should read the JSON of
//! `git owl diff --format json`, whose fields are stable.
//!
//! ```
//! use std::process::ExitCode;
//!
//! let files = ["examples/heart-old.ofn", "examples/heart-new.ofn"];
//! let diff = ["git-owl", "diff", "--exit-code", "--no-index"];
//! assert_eq!(git_owl::run(diff.into_iter().chain(files)), ExitCode::from(1));
//! ```

#![warn(missing_docs)]

mod analysis;
mod api;
mod cli;
mod config;
mod difference;
mod extract;
mod forget;
mod gate;
mod history;
mod install;
mod locality;
mod merge;
mod model;
mod names;
mod platform;
mod reasoner;
mod repo;
mod report;
mod shapes;
mod syntax;

pub use api::{
    Change, Difference, Edit, Entailment, Error, Logic, Options, Signature, Undecided, Verdict,
    Versions,
};
pub use cli::run;
#[doc(hidden)]
pub use cli::run_for_main;
