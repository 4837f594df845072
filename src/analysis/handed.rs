//! Files as git hands them to a driver or to textconv: temporary copies, without a revision.

use std::ffi::OsStr;
use std::path::Path;

use super::{Entry, Error, Flags, Note, Result, Settings};
use crate::model::{Ontology, Store};
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Snapshot, paths};
use crate::syntax::{self, Declared, Document, SyntaxError};

/// One version of a file.
pub struct Side<'a> {
    pub path: String,
    /// In the form of a checkout, under a temporary name.
    pub file: &'a Path,
    pub mode: &'a OsStr,
}

impl Side<'_> {
    pub fn exists(&self) -> bool {
        self.mode != "." && !paths::is_null_device(&paths::text(self.file))
    }

    /// Git does not say which commits it compares, so imports can only be the working tree's.
    fn snapshot(&self, working_tree: Option<&Snapshot>) -> (Snapshot, Option<String>) {
        let (snapshot, path) = match working_tree.filter(|_| !paths::escapes(&self.path)) {
            Some(working_tree) => (working_tree.clone(), self.path.clone()),
            None => Snapshot::around(Path::new(&self.path)),
        };
        (snapshot.with_file(&path, self.file), self.exists().then_some(path))
    }
}

/// Whether a file is JSON that is an ontology on neither side, and so none of our business.
pub fn is_other_json(sides: &[Side; 2]) -> bool {
    sides.iter().all(|side| repo::is_json(&side.path)) && {
        let working_tree = Repo::discover().and_then(|repo| Snapshot::working_tree(&repo)).ok();
        !sides.iter().any(|side| match side.snapshot(working_tree.as_ref()) {
            (snapshot, Some(path)) => repo::is_ontology(&snapshot, &path),
            (_, None) => false,
        })
    }
}

/// Compares two sides under the working tree's config. `when_read` is told as the reasoning starts.
pub fn compare(loader: &mut Loader, sides: &[Side; 2], when_read: impl FnOnce()) -> Result<Entry> {
    if sides.iter().any(|side| side.mode == "120000" || side.mode == "160000") {
        return Err(Error::Link);
    }
    let working_tree = Repo::discover().and_then(|repo| Snapshot::working_tree(&repo)).ok();
    let [(old, old_path), (new, new_path)] =
        sides.each_ref().map(|side| side.snapshot(working_tree.as_ref()));
    let paths = ChangedPath { old: old_path, new: new_path };

    let mut notes = Vec::new();
    let configured = Settings::of(&working_tree, Flags::default());
    let plan = configured.and_then(|settings| settings.plan(&paths)).or_else(|error| {
        notes.push(Note::UnusableConfig(error));
        Settings::without_config(Flags::default()).plan(&paths)
    })?;
    let selected = loader.load_pair(&Revisions { old, new }, paths);
    for (side, version) in [("new", &selected.new), ("old", &selected.old)] {
        if let Err(error) = version {
            return Err(Error::UnreadableSide { side, error: error.clone() });
        }
    }
    when_read();
    let mut entry = plan.run(&mut loader.store, Entry::loaded(selected)?)?;
    if entry.old.files.len() > 1 || entry.new.files.len() > 1 {
        notes.push(Note::WorkingTreeImports);
    }
    entry.notes.extend(notes);
    Ok(entry)
}

/// The content of a file, in UTF-8 if `.gitattributes` gives it another encoding.
pub fn read(file: &Path) -> repo::Result<Vec<u8>> {
    let (around, path) = Snapshot::around(file);
    // Git's temporary copy keeps only the name, which mostly suffices to find its encoding.
    let name = if paths::escapes(&path) { paths::name(&path) } else { &path };
    let decoded = Repo::discover()
        .and_then(|repo| Snapshot::working_tree(&repo)?.with_file(name, file).read(name));
    Ok(decoded.or_else(|_| around.read(&path))?.unwrap_or_default())
}

/// What a file says by itself, without its imports.
pub fn parse(bytes: &[u8]) -> std::result::Result<(Store, Ontology), SyntaxError> {
    let (scanned, mut declared) = (syntax::scan(bytes)?, Declared::default());
    if scanned.needs_declarations() {
        scanned.declare(&mut declared);
    }
    let Document { store, statements, prefixes } = scanned.finish(&declared)?;
    Ok((store, Ontology { statements, prefixes, ..Ontology::default() }))
}
