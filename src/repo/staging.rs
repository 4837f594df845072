//! What a commit would hold, and adding a file to it.

use std::io;
use std::path::Path;

use super::{Error, Repo, Result, Snapshot, command, paths};
use crate::platform::files::{self, Before};

fn failed(error: io::Error) -> Error {
    Error::Write(error.to_string())
}

impl Snapshot {
    /// What `git commit PATH... FOLDER` would commit, or without paths `git commit -a`. The folder
    /// is from the top, and need not exist. The index is untouched.
    pub fn as_committed(repo: &Repo, named: &[String], folder: &str) -> Result<Snapshot> {
        let scratch = tempfile::tempdir().map_err(failed)?;
        let index = scratch.path().join("index");
        let git = |args: &[&str]| command::git_with_index(&index, args);
        if named.is_empty() {
            let own = repo.git_path("index")?;
            if own.exists() {
                copy_index(&own, &index).map_err(failed)?;
            }
            git(&["add", "--update"])?;
        } else {
            if let Some(head) = repo.find("HEAD", "tree") {
                git(&["read-tree", head.as_str()])?;
            }
            let add = ["add", "--"].into_iter().chain(named.iter().map(String::as_str));
            git(&add.collect::<Vec<_>>())?;
            if repo.root()?.join(folder).is_dir() {
                git(&["add", "--force", "--", &format!(":/{folder}")])?;
            }
        }
        Snapshot::at(repo, &command::line(git(&["write-tree"])?))
    }
}

/// Git trusts an entry's timestamps only if they are older than the index, so its own is kept.
fn copy_index(from: &Path, to: &Path) -> io::Result<()> {
    std::fs::copy(from, to)?;
    std::fs::File::options().write(true).open(to)?.set_modified(from.metadata()?.modified()?)
}

impl Repo {
    /// Writes a file, at a path from the top, and adds it to the index.
    pub fn stage(&self, path: &str, text: &str) -> Result<()> {
        let root = self.root()?;
        // A link that came with a clone could lead anywhere.
        if let Some(link) = Path::new(path).ancestors().find(|part| root.join(part).is_symlink()) {
            let link = link.display();
            return Err(Error::Write(format!("{link} is a symbolic link, and is left alone")));
        }
        let file = root.join(path);
        std::fs::create_dir_all(root.join(paths::folder(path)))
            .and_then(|()| files::replace(&file, Before::Anything, text.as_bytes()))
            .map_err(|error| Error::Write(format!("{path}: {error}")))?;
        self.convert_line_ends(path)?;
        // Unlike `git add`, this heeds neither ignore rules nor a sparse checkout.
        self.git(&["update-index", "--add", "--", &paths::text(&file)]).map(drop)
    }

    /// Gives a file that we wrote the line ends that a checkout would. Under `core.safecrlf`, git
    /// refuses to add it with others.
    pub fn convert_line_ends(&self, path: &str) -> Result<()> {
        let file = self.root()?.join(path);
        let failed = |error| Error::Write(format!("{path}: {error}"));
        let written = std::fs::read(&file).map_err(failed)?;
        let store = ["-c", "core.safecrlf=false", "hash-object", "-w", "--", &paths::text(&file)];
        let blob = self.git_line(&store)?;
        let converted = self.git(&["cat-file", "--filters", &format!("--path={path}"), &blob])?;
        if converted == written {
            return Ok(());
        }
        files::replace(&file, Before::Content(&written), &converted).map_err(failed)
    }
}
