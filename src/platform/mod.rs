//! What differs between operating systems: how paths are spelled, and how commands are quoted and
//! started.
//!
//! Each rule is a pure function of a [`System`], so that those for Windows are tested everywhere.

pub mod files;
pub mod paths;
pub mod shell;
pub mod stats;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum System {
    /// Linux and macOS.
    Unix,
    Windows,
}

const HERE: System = if cfg!(windows) { System::Windows } else { System::Unix };
