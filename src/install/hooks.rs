//! The hooks that run the gate. A hook that is in the way is moved aside, and ours runs it first.

use std::path::{Path, PathBuf};

use super::{Error, Result, driver};
use crate::repo::Repo;

/// A clean merge runs the second and not the first. One script serves both.
const NAMES: [&str; 2] = ["pre-commit", "pre-merge-commit"];
const SCRIPT: &str = include_str!("../../hooks/pre-commit");
const MARK: &[u8] = b"#!/bin/sh\n# git-owl's hook";
const CALL: &str = "exec git-owl check";
/// A folder of hooks that other repositories use must not gate those that never ran `init`.
const ONLY_IF_SET_UP: &str = "git config --local diff.owl.command >/dev/null || exit 0\n";

struct Hook {
    name: &'static str,
    file: PathBuf,
    /// Where the hook that was there before is kept.
    kept: PathBuf,
}

impl Hook {
    fn all(folder: &Path) -> [Hook; 2] {
        NAMES.map(|name| Hook {
            name,
            file: folder.join(name),
            kept: folder.join(format!("{name}.before-owl")),
        })
    }

    fn is_ours(&self) -> bool {
        std::fs::read(&self.file).is_ok_and(|own| own.starts_with(MARK))
    }

    fn failed(&self, error: std::io::Error) -> Error {
        Error::File { path: self.file.clone(), error }
    }

    fn install(&self, script: &str) -> std::io::Result<Option<String>> {
        let mut done = format!("Installed the {} hook.", self.name);
        if self.is_ours() {
            if std::fs::read(&self.file)? == script.as_bytes() {
                return make_executable(&self.file).map(|()| None);
            }
        } else if exists(&self.file) {
            // A hook manager that ran again has written what we kept already.
            if exists(&self.kept)
                && std::fs::read(&self.kept).ok() != std::fs::read(&self.file).ok()
            {
                return Err(std::io::Error::other(format!(
                    "another hook has taken the place of git-owl's, and {} holds an earlier one; \
                     remove one of the two, and run `git owl init` again",
                    self.kept.display()
                )));
            }
            std::fs::rename(&self.file, &self.kept)?;
            done = format!(
                "Installed the {} hook, which first runs the one that was there.",
                self.name
            );
        }
        if exists(&self.file) {
            std::fs::remove_file(&self.file)?;
        }
        std::fs::write(&self.file, script)?;
        make_executable(&self.file).map(|()| Some(done))
    }

    fn uninstall(&self) -> std::io::Result<Option<String>> {
        let (is_ours, name) = (self.is_ours(), self.name);
        if exists(&self.kept) && (is_ours || !exists(&self.file)) {
            std::fs::rename(&self.kept, &self.file)?;
            Ok(Some(format!("Restored the {name} hook.")))
        } else if is_ours {
            std::fs::remove_file(&self.file)?;
            Ok(Some(format!("Removed the {name} hook.")))
        } else {
            let kept = self.kept.display();
            Ok(exists(&self.kept)
                .then(|| format!("Kept {kept}, as another {name} hook is in its place.")))
        }
    }
}

/// True of a broken link too.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn make_executable(file: &Path) -> std::io::Result<()> {
    #[cfg(unix)]
    std::fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    Ok(())
}

/// Whether `core.hooksPath` leads out of the repository.
fn is_shared(repo: &Repo, folder: &Path) -> Result<bool> {
    let git_dir = PathBuf::from(repo.git_line(&["rev-parse", "--git-common-dir"])?);
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    Ok(![repo.root()?, &git_dir].iter().any(|own| real(folder).starts_with(real(own))))
}

pub fn install(repo: &Repo) -> Result<Vec<String>> {
    let folder = repo.git_path("hooks")?;
    std::fs::create_dir_all(&folder)
        .map_err(|error| Error::File { path: folder.clone(), error })?;
    let guard = if is_shared(repo, &folder)? { ONLY_IF_SET_UP } else { "" };
    let call = format!("{guard}exec {} check", driver::program());
    let script = SCRIPT.replace("\r\n", "\n").replace(CALL, &call);
    let install =
        |hook: &Hook| hook.install(&script).map_err(|error| hook.failed(error)).transpose();
    Hook::all(&folder).iter().filter_map(install).collect()
}

pub fn uninstall(repo: &Repo) -> Result<Vec<String>> {
    let folder = repo.git_path("hooks")?;
    let uninstall = |hook: &Hook| hook.uninstall().map_err(|error| hook.failed(error)).transpose();
    let mut done = Hook::all(&folder).iter().filter_map(uninstall).collect::<Result<Vec<_>>>()?;
    if !done.is_empty() && is_shared(repo, &folder)? {
        let folder = folder.display();
        done.push(format!("Note: other repositories that use {folder} need `git owl init` again."));
    }
    Ok(done)
}
