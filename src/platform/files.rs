//! The one way in which git-owl changes files: locked, checked against what was read, and whole or
//! not at all.
//!
//! [`write`] locks the folders, checks each file, puts each new content on the disk beside its
//! file, and only then renames the copies into place. A kill or a full disk thus leaves each file
//! with its old content or all of its new one. If a rename fails, those before it are taken back.
//! `repo::Writer` adds what needs git: it spares uncommitted work, and mends what a kill between
//! two renames has left.

use std::fs::File;
use std::io::{self, ErrorKind, Write as _};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::paths;

/// How the name of a copy begins and ends.
const COPY: [&str; 2] = [".git-owl-", ".tmp"];

/// What a file must hold if it is to be changed.
#[derive(Clone, Copy)]
pub enum Before<'a> {
    /// The new content does not depend on the old, and the user named the file.
    Anything,
    Absent,
    Content(&'a [u8]),
}

impl<'a> From<Option<&'a [u8]>> for Before<'a> {
    fn from(read: Option<&'a [u8]>) -> Before<'a> {
        read.map_or(Before::Absent, Before::Content)
    }
}

/// A change to one file. A symbolic link is followed.
#[derive(Clone, Copy)]
pub struct Write<'a> {
    pub file: &'a Path,
    pub before: Before<'a>,
    /// `None` removes the file.
    pub after: Option<&'a [u8]>,
    /// Without this, a file keeps its permissions, and a new one has those that the umask gives.
    pub is_program: bool,
}

impl<'a> Write<'a> {
    pub fn new(file: &'a Path, before: Before<'a>, after: &'a [u8]) -> Write<'a> {
        Write { file, before, after: Some(after), is_program: false }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {error}", paths::text(file))]
pub struct Error {
    pub file: PathBuf,
    pub error: io::Error,
}

/// Gives one file a new content.
pub fn replace(file: &Path, before: Before, content: &[u8]) -> io::Result<()> {
    write(&[Write::new(file, before, content)]).map_err(|failure| failure.error)
}

/// Makes all of the changes, or none.
pub fn write(writes: &[Write]) -> Result<(), Error> {
    let failed = |write: &Write, error| Error { file: write.file.to_owned(), error };
    let places: Vec<PathBuf> = writes.iter().map(|write| real_place(write.file)).collect();
    let _locks = lock_folders(&places);
    let mut prepared = Vec::new();
    for (write, place) in writes.iter().zip(&places) {
        let one = Prepared::new(write, place, writes.len() > 1);
        prepared.push(one.map_err(|error| failed(write, error))?);
    }
    // An editor heeds no lock of ours, so the check comes as late as it can.
    for (write, place) in writes.iter().zip(&places) {
        check(place, write.before).map_err(|error| failed(write, error))?;
    }
    for (at, write) in writes.iter().enumerate() {
        if let Err(error) = prepared[at].finish(write) {
            prepared.drain(..at).rev().for_each(Prepared::take_back);
            return Err(failed(write, error));
        }
    }
    Ok(())
}

/// A file's content; `None` if there is no such file.
pub fn read(file: &Path) -> io::Result<Option<Vec<u8>>> {
    match std::fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some),
    }
}

fn check(place: &Path, before: Before) -> io::Result<()> {
    let is_as_read = match before {
        Before::Anything => true,
        Before::Absent => !place.exists(),
        Before::Content(content) => is_device(place) || read(place)?.as_deref() == Some(content),
    };
    let changed =
        || io::Error::other("it has changed since git-owl read it; run the command again");
    is_as_read.then_some(()).ok_or_else(changed)
}

/// A device or a pipe cannot be replaced, and is simply written to.
fn is_device(place: &Path) -> bool {
    place.metadata().is_ok_and(|about| !about.is_file())
}

fn real_place(file: &Path) -> PathBuf {
    let in_real_folder = || Some(paths::real(&folder(file)).ok()?.join(file.file_name()?));
    let real = if is_device(file) { None } else { paths::real(file).ok().or_else(in_real_folder) };
    real.unwrap_or_else(|| file.to_owned())
}

fn folder(file: &Path) -> PathBuf {
    Path::new(".").join(file.parent().unwrap_or(Path::new("")))
}

/// The system lifts these locks when the process ends, so a kill leaves none behind. Where a file
/// system has no locks, the check against what was read remains.
fn lock_folders(places: &[PathBuf]) -> Vec<File> {
    if cfg!(windows) {
        // Windows cannot lock a folder, so one file stands for all.
        return Vec::from_iter(lock_file(&std::env::temp_dir().join("git-owl.lock")));
    }
    let files = places.iter().filter(|place| !is_device(place));
    let mut folders: Vec<PathBuf> = files.flat_map(|place| paths::real(&folder(place))).collect();
    // In one order, so that two runs cannot wait for each other.
    folders.sort();
    folders.dedup();
    let lock = |folder: &PathBuf| {
        let handle = File::open(folder).ok().filter(|handle| handle.lock().is_ok())?;
        remove_stale_copies(folder);
        Some(handle)
    };
    folders.iter().filter_map(lock).collect()
}

/// Waits for the lock on a file that serves no other purpose. `None` if it cannot be had.
pub fn lock_file(file: &Path) -> Option<File> {
    let handle = File::options().create(true).append(true).read(true).open(file).ok()?;
    handle.lock().is_ok().then_some(handle)
}

/// While the folder is locked, any copy in it is from a run that was killed.
fn remove_stale_copies(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        if name.to_str().is_some_and(|name| name.starts_with(COPY[0]) && name.ends_with(COPY[1])) {
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// A change that needs no more room on the disk. If dropped, its copies are removed.
struct Prepared<'a> {
    place: &'a Path,
    new: Option<TempPath>,
    /// The file as it was, if there was one and it may have to be put back.
    old: Option<TempPath>,
    existed: bool,
}

impl<'a> Prepared<'a> {
    fn new(write: &Write, place: &'a Path, keeps_old: bool) -> io::Result<Prepared<'a>> {
        let mut prepared = Prepared { place, new: None, old: None, existed: place.exists() };
        if is_device(place) {
            return Ok(prepared);
        }
        let mut beside = tempfile::Builder::new();
        beside.prefix(COPY[0]).suffix(COPY[1]);
        if let Some(content) = write.after {
            // Unlike tempfile's own, a file made this way has the permissions that the umask gives.
            let copy = beside.make_in(folder(place), |path| File::create_new(path))?;
            if let Ok(old) = place.metadata() {
                copy.as_file().set_permissions(old.permissions())?;
            }
            if write.is_program {
                make_executable(copy.path())?;
            }
            fault_point()?;
            copy.as_file().write_all(content)?;
            copy.as_file().sync_data()?;
            prepared.new = Some(copy.into_temp_path());
        }
        if keeps_old && prepared.existed {
            let keep = |path: &Path| match std::fs::hard_link(place, path) {
                Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                    std::fs::copy(place, path).map(drop)
                }
                linked => linked,
            };
            prepared.old = Some(beside.make_in(folder(place), keep)?.into_temp_path());
        }
        Ok(prepared)
    }

    fn finish(&mut self, write: &Write) -> io::Result<()> {
        fault_point()?;
        match (self.new.take(), write.after) {
            (Some(copy), _) => copy.persist(self.place).map_err(|failure| failure.error),
            (None, Some(content)) => std::fs::write(self.place, content),
            (None, None) if self.existed => std::fs::remove_file(self.place),
            (None, None) => Ok(()),
        }
    }

    /// If even this fails, the old content stays beside the file.
    fn take_back(self) {
        match self.old {
            Some(old) => drop(old.persist(self.place).map_err(|failure| failure.path.keep())),
            None if !self.existed => drop(std::fs::remove_file(self.place)),
            None => {}
        }
    }
}

#[cfg_attr(not(unix), expect(unused_variables, reason = "only Unix has such a mode"))]
pub fn make_executable(file: &Path) -> io::Result<()> {
    #[cfg(unix)]
    std::fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    Ok(())
}

/// A step at which a write can go wrong. In a debug build, the tests set `GIT_OWL_FAULT` to
/// `fail N` or `kill N`, and the step with that number fails or ends the process.
pub fn fault_point() -> io::Result<()> {
    #[cfg(debug_assertions)]
    if let Ok(fault) = std::env::var("GIT_OWL_FAULT") {
        use std::sync::atomic::{AtomicUsize, Ordering};
        static STEPS: AtomicUsize = AtomicUsize::new(0);
        match fault.strip_suffix(&format!(" {}", STEPS.fetch_add(1, Ordering::Relaxed))) {
            Some("kill") => std::process::exit(137),
            Some(_) => return Err(ErrorKind::StorageFull.into()),
            None => {}
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_file_changes_if_one_is_not_as_it_was_read() {
        let folder = tempfile::tempdir().unwrap();
        let [one, other] = ["one", "other"].map(|name| folder.path().join(name));
        std::fs::write(&one, "1").unwrap();
        std::fs::write(&other, "edited meanwhile").unwrap();
        let first = Write::new(&one, Before::Content(b"1"), b"new");
        for before in [Before::Content(b"2"), Before::Absent] {
            let failure = write(&[first, Write::new(&other, before, b"new")]).unwrap_err();
            assert_eq!(failure.file, other);
            assert_eq!(std::fs::read(&one).unwrap(), b"1");
            assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
        }
    }

    #[test]
    fn of_many_writers_that_read_one_content_only_one_succeeds() {
        let folder = tempfile::tempdir().unwrap();
        let file = &folder.path().join("file");
        std::fs::write(file, "old").unwrap();
        let winners: Vec<u8> = std::thread::scope(|scope| {
            let run = |n: u8| move || replace(file, Before::Content(b"old"), &[n]).map(|()| n);
            let runs: Vec<_> = (0..8).map(|n| scope.spawn(run(n))).collect();
            runs.into_iter().flat_map(|run| run.join().unwrap()).collect()
        });
        assert_eq!(winners, std::fs::read(file).unwrap());
    }
}
