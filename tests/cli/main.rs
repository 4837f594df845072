//! Tests of the built command, most of them through the real git.

mod changelog;
mod common;
mod diff;
mod doctor;
mod driver;
mod explain;
mod extract;
mod forget;
mod formats;
mod gate;
mod imports;
mod init;
mod library;
mod log;
mod logic;
mod long;
mod merge;
mod queries;
mod released;
mod reports;
mod repositories;
mod revisions;
mod signature;
mod tutorial;
mod verdicts;
mod vocabularies;
