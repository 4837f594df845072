//! The ontology files of a whole repository, in the three versions of a merge.

use std::cell::OnceCell;

use super::{is_ontology, names};
use crate::merge::{self, Crossings, Neighbours, Side};
use crate::model::Store;
use crate::repo::{self, Incoming, Repo, Revisions, Snapshot, paths};

/// Two lines of history.
pub struct Forked {
    /// By [`Side`].
    pub snapshots: [Snapshot; 3],
    files: OnceCell<repo::Result<Vec<File>>>,
}

/// A file that a side changed, followed through a rename.
struct File {
    /// By [`Side`].
    paths: [Option<String>; 3],
    is_changed: [bool; 3],
}

impl File {
    fn is_at(&self, path: &str) -> bool {
        self.paths.iter().flatten().any(|own| own == path)
    }

    /// Its path after the merge.
    fn path(&self) -> &str {
        let renamed =
            self.paths[1..].iter().flatten().find(|&own| Some(own) != self.paths[0].as_ref());
        renamed.or(self.paths[0].as_ref()).map_or("", String::as_str)
    }
}

/// Such a file copies terms from elsewhere, and two copies may have caught a term in two states.
pub fn is_import(path: &str) -> bool {
    paths::folder(path).split('/').any(|folder| matches!(folder, "import" | "imports"))
        || paths::name(path).contains("_import")
}

impl Forked {
    pub fn new(snapshots: [Snapshot; 3]) -> Forked {
        Forked { snapshots, files: OnceCell::new() }
    }

    /// HEAD and what is merged into it.
    pub fn of(repo: &Repo, Incoming { theirs, base }: &Incoming) -> repo::Result<Forked> {
        let base = base.as_ref().map_or(Ok(Snapshot::empty()), |base| Snapshot::at(repo, base))?;
        Ok(Forked::new([base, Snapshot::head(repo)?, Snapshot::at(repo, theirs)?]))
    }

    fn files(&self) -> repo::Result<&[File]> {
        let list = || {
            let (base, mut files) = (&self.snapshots[Side::Base as usize], Vec::<File>::new());
            for side in Side::BOTH.map(|side| side as usize) {
                let revisions = Revisions { old: base.clone(), new: self.snapshots[side].clone() };
                for change in revisions.changes()? {
                    let holder = if change.new.is_some() { &revisions.new } else { base };
                    if !is_ontology(holder, change.path()) {
                        continue;
                    }
                    let is_same = |file: &File| {
                        file.paths[0] == change.old
                            && (change.old.is_some() || file.is_at(change.path()))
                    };
                    let at = files.iter().position(is_same).unwrap_or_else(|| {
                        let paths = [(); 3].map(|()| change.old.clone());
                        files.push(File { paths, is_changed: [false; 3] });
                        files.len() - 1
                    });
                    (files[at].paths[side], files[at].is_changed[side]) = (change.new, true);
                }
            }
            Ok(files)
        };
        self.files.get_or_init(list).as_deref().map_err(repo::Error::clone)
    }

    fn read(&self, file: &File, side: Side) -> repo::Result<Vec<u8>> {
        let Some(path) = &file.paths[side as usize] else { return Ok(Vec::new()) };
        Ok(self.snapshots[side as usize].read(path)?.unwrap_or_default())
    }

    /// Whether a file of the base names an IRI.
    fn knew(&self, iri: &str) -> bool {
        let base = &self.snapshots[Side::Base as usize];
        let paths = base.paths_with_submodules().unwrap_or_default().into_iter();
        let mut files =
            paths.filter(|path| is_ontology(base, path)).flat_map(|path| base.read(&path));
        files.any(|file| file.is_some_and(|file| names(&file, iri)))
    }

    /// What goes wrong between the files that people edit. Where some are named like `x-edit.owl`,
    /// most others are built from those, so only the files that are `listed` count beside them.
    pub fn crossings(
        &self,
        store: &mut Store,
        listed: &dyn Fn(&str) -> bool,
    ) -> repo::Result<Crossings> {
        let is_edit_file = |path: &str| {
            let name = paths::name(path).to_ascii_lowercase();
            name.contains("-edit.") || name.contains("_edit.")
        };
        let mut files = Vec::from_iter(self.files()?.iter().filter(|file| !is_import(file.path())));
        let is_crossed = |files: &[&File]| {
            let is_changed = |side: &Side| files.iter().any(|file| file.is_changed[*side as usize]);
            files.len() > 1 && Side::BOTH.iter().all(is_changed)
        };
        if is_crossed(&files) {
            let all = self.snapshots[Side::Ours as usize].paths()?;
            let edited = all.iter().filter(|path| is_edit_file(path));
            let edited: Vec<&str> = edited.map(|path| paths::folder(path)).collect();
            // The ODK keeps modules in folders beside the edit file, and releases above it.
            let is_module = |path: &str| {
                edited.iter().any(|&own| paths::is_under(path, own) && paths::folder(path) != own)
            };
            let counts = |path| is_edit_file(path) || listed(path) || is_module(path);
            files.retain(|file| edited.is_empty() || counts(file.path()));
        }
        if !is_crossed(&files) {
            return Ok(Crossings::default());
        }
        let read = |file: &&File| {
            let [base, ours, theirs] = Side::ALL.map(|side| self.read(file, side));
            Ok((file.path().to_owned(), [base?, ours?, theirs?]))
        };
        let texts = files.iter().map(read).collect::<repo::Result<Vec<_>>>()?;
        Ok(merge::across(store, &texts, &|iri| self.knew(iri)))
    }
}

/// The files beside one that is being merged.
pub struct Beside<'a> {
    pub repo: &'a Repo,
    pub path: &'a str,
    /// Finding their commit takes time, and most merges do not need it.
    find: Box<dyn Fn() -> Option<Incoming> + 'a>,
    found: OnceCell<Option<(Incoming, Forked)>>,
}

impl<'a> Beside<'a> {
    pub fn new(repo: &'a Repo, path: &'a str, find: impl Fn() -> Option<Incoming> + 'a) -> Self {
        Beside { repo, path, find: Box::new(find), found: OnceCell::new() }
    }

    fn found(&self) -> Option<&(Incoming, Forked)> {
        let with_files = |one: Incoming| Forked::of(self.repo, &one).ok().map(|it| (one, it));
        self.found.get_or_init(|| (self.find)().and_then(with_files)).as_ref()
    }

    pub fn their_commit(&self) -> Option<&str> {
        self.found().map(|(incoming, _)| incoming.theirs.as_str())
    }
}

impl Neighbours for Beside<'_> {
    fn changed(&self, side: Side) -> Option<Vec<(String, [Vec<u8>; 2])>> {
        let Some((_, forked)) = self.found() else {
            // A term can hardly have moved if there is no other file.
            let head = Snapshot::head(self.repo).ok()?;
            let is_other = |path: &String| path != self.path && is_ontology(&head, path);
            return (!head.paths().ok()?.iter().any(is_other)).then(Vec::new);
        };
        let files = forked.files().ok()?.iter();
        let files = files.filter(|file| file.is_changed[side as usize] && !file.is_at(self.path));
        let read = |file: &File| {
            let texts = [forked.read(file, Side::Base).ok()?, forked.read(file, side).ok()?];
            Some((file.path().to_owned(), texts))
        };
        files.map(read).collect()
    }

    fn knew(&self, iri: &str) -> bool {
        self.found().is_some_and(|(_, forked)| forked.knew(iri))
    }
}
