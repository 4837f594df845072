//! What `init` puts into a repository, how `uninstall` takes it out again, and whether it is sound.
//!
//! Each step can be repeated, keeps what it finds, and returns a line for each thing that it did.

pub mod attributes;
pub mod doctor;
pub mod driver;
pub mod hooks;
pub mod starter;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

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
    match if path.is_symlink() { refused() } else { std::fs::read(path) } {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|error| Error::File { path: path.to_owned(), error }),
    }
}

/// Writes a file, or removes it if nothing is left of it.
fn write_own(path: &Path, content: &[u8]) -> Result<()> {
    let done =
        if content.is_empty() { std::fs::remove_file(path) } else { std::fs::write(path, content) };
    done.map_err(|error| Error::File { path: path.to_owned(), error })
}
