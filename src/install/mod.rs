//! What `init` puts into a repository, how `uninstall` takes it out again, and whether it is sound.
//!
//! Each step can be repeated, keeps what it finds, and returns a line for each thing that it did.

pub mod attributes;
pub mod doctor;
pub mod driver;
pub mod hooks;
pub mod starter;

use std::path::{Path, PathBuf};

use crate::platform::files::{self, Write};
use crate::repo;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Repo(#[from] repo::Error),
    #[error("{}: {error}", path.display())]
    File { path: PathBuf, error: std::io::Error },
}

/// Reads a file that is to be rewritten. A link that came with a clone could lead anywhere.
fn read_own(path: &Path) -> Result<Option<Vec<u8>>> {
    let refused = || Err(std::io::Error::other("it is a symbolic link, and is left alone"));
    let read = if path.is_symlink() { refused() } else { files::read(path) };
    read.map_err(|error| Error::File { path: path.to_owned(), error })
}

/// Writes a file that held `before`, or removes it if nothing is left of it.
fn write_own(path: &Path, before: Option<&[u8]>, content: &[u8]) -> Result<()> {
    let after = Some(content).filter(|content| !content.is_empty());
    files::write(&[Write { file: path, before: before.into(), after, is_program: false }])
        .map_err(|files::Error { file, error }| Error::File { path: file, error })
}
