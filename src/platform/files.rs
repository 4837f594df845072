//! Replacing files so that a reader, a kill or a full disk finds the old content or all of the new.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// New content that is on the disk, beside the file that it is for. If dropped, it is removed.
pub struct Pending<'a> {
    file: PathBuf,
    content: &'a [u8],
    /// `None` for a device or a pipe, which is simply written to.
    copy: Option<NamedTempFile>,
}

impl<'a> Pending<'a> {
    /// A symbolic link is followed.
    pub fn new(file: &Path, content: &'a [u8]) -> io::Result<Pending<'a>> {
        let old = std::fs::metadata(file).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Pending { file: file.to_owned(), content, copy: None });
        }
        let file = super::paths::real(file).unwrap_or_else(|_| file.to_owned());
        let folder = Path::new(".").join(file.parent().unwrap_or(Path::new("")));
        // Unlike tempfile's own, a file made this way has the permissions that the umask gives.
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut copy = tempfile::Builder::new().make_in(folder, create)?;
        if let Some(old) = old {
            copy.as_file().set_permissions(old.permissions())?;
        }
        copy.write_all(content)?;
        copy.as_file().sync_data()?;
        Ok(Pending { file, content, copy: Some(copy) })
    }

    pub fn finish(self) -> io::Result<()> {
        match self.copy {
            Some(copy) => copy.persist(self.file).map(|_| ()).map_err(|failure| failure.error),
            None => std::fs::write(self.file, self.content),
        }
    }
}

pub fn replace(file: &Path, content: &[u8]) -> io::Result<()> {
    Pending::new(file, content)?.finish()
}
