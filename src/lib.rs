//! A semantic diff for OWL and OBO ontologies inside git.
//!
//! The library offers the program's entry point, [`run`]. Scripts should read the JSON of
//! `git owl diff --format json`, whose fields are stable.
//!
//! ```
//! use std::process::ExitCode;
//!
//! let files = ["examples/heart-old.ofn", "examples/heart-new.ofn"];
//! let diff = ["git-owl", "diff", "--exit-code", "--no-index"];
//! assert_eq!(git_owl::run(diff.into_iter().chain(files)), ExitCode::from(1));
//! ```

mod analysis;
mod cli;
mod config;
mod difference;
mod extract;
mod forget;
mod gate;
mod history;
mod install;
mod locality;
mod model;
mod names;
mod platform;
mod reasoner;
mod repo;
mod report;
mod syntax;

pub use cli::run;
#[doc(hidden)]
pub use cli::run_for_main;
