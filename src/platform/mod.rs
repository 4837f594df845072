//! What differs between operating systems, and the spelling of paths.

pub mod files;
pub mod paths;
