//! A semantic diff for OWL and OBO ontologies inside git.

mod cli;

mod config;

mod difference;

mod forget;

mod history;

mod gate;
mod install;

mod model;
mod reasoner;

mod module;

mod repo;

mod report;

mod signature;

mod syntax;

pub use cli::run;
