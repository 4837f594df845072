//! Undoes a repair's edits in the files on disk.
//!
//! The new texts are made by the merge's edits. Before any is written, the gate judges them in the
//! place of the files.

use std::collections::{BTreeMap, BTreeSet};

use super::{Repair, Wanted};
use crate::analysis::Entry;
use crate::difference::Change;
use crate::gate::{self, Proposal};
use crate::merge::{self, Refusal};
use crate::model::{Id, Ontology, Op, Store};
use crate::repo::{self, Loader, Repo, Rewrite, Snapshot, Writer};
use crate::syntax::Declared;

#[derive(Debug)]
pub enum Error {
    Gate(gate::Error),
    Refused(String, Refusal),
    /// The file is not on disk, or is not this repository's to change.
    OutOfReach(String),
    /// The files on disk have other edits than the change, or an edit is not in their text.
    StillHarmed,
}

impl From<repo::Error> for Error {
    fn from(error: repo::Error) -> Error {
        Error::Gate(error.into())
    }
}

pub struct Applied {
    pub files: Vec<String>,
    /// The other ontologies that still have harm.
    pub still_harmed: Vec<String>,
}

pub fn apply(
    repo: &Repo,
    writer: &Writer,
    store: &Store,
    proposal: Proposal,
    (entry, repair): (&Entry, &Repair),
) -> Result<Applied, Error> {
    let (root, tracked) = (repo.root()?, Snapshot::index(repo).paths()?);
    let declared = declared(store, [&entry.old, &entry.new]);
    let (mut rewrites, mut files) = (Vec::new(), Vec::new());
    for (path, axioms) in axioms_by_file(store, entry, repair) {
        let file = root.join(path);
        let is_own = tracked.iter().any(|own| own == path) && !file.is_symlink();
        let before = std::fs::read(&file).ok().filter(|_| is_own);
        let before = before.ok_or_else(|| Error::OutOfReach(path.to_owned()))?;
        let old_path = entry.old_path.as_deref().filter(|_| path == entry.path).unwrap_or(path);
        let old = proposal.revisions.old.read(old_path)?.unwrap_or_default();
        let after = merge::undo([&old, &before], store, &Vec::from_iter(axioms), &declared)
            .map_err(|why| Error::Refused(path.to_owned(), why))?;
        if after != before {
            rewrites.push(Rewrite { file, before, after });
            files.push(path.to_owned());
        }
    }

    let unwritten = |error| repo::Error::Write(format!("cannot write a temporary file: {error}"));
    let (scratch, mut repaired) =
        (tempfile::tempdir().map_err(unwritten)?, Snapshot::working_tree(repo)?);
    for (number, (path, rewrite)) in files.iter().zip(&rewrites).enumerate() {
        let copy = scratch.path().join(number.to_string());
        std::fs::write(&copy, &rewrite.after).map_err(unwritten)?;
        repaired = repaired.with_file(path, &copy);
    }
    let mut trial = proposal;
    (trial.revisions.new, trial.repairs) = (repaired, Wanted::None);
    let outcome = gate::check(&mut Loader::default(), &trial, None).map_err(Error::Gate)?;
    let is_harmed = |judged: &&gate::Judged| {
        !judged.is_compared && judged.is_blocked()
            || judged.findings.iter().any(|it| it.is_repairable())
    };
    let harmed = outcome.ontologies.iter().filter(is_harmed);
    let still_harmed: Vec<String> = harmed.map(|judged| judged.entry.path.clone()).collect();
    if still_harmed.contains(&entry.path) {
        return Err(Error::StillHarmed);
    }
    writer.write(&rewrites, || Ok(()))?;
    Ok(Applied { files, still_harmed })
}

/// An axiom can be stated in several files. One that came or went with an import follows the import.
fn axioms_by_file<'a>(
    store: &Store,
    entry: &'a Entry,
    repair: &Repair,
) -> BTreeMap<&'a str, BTreeSet<Id>> {
    let edits = || repair.written.iter().map(|&at| &entry.comparison.edits[at]);
    let has_import = edits().any(|edit| store.op(edit.axiom) == Op::Import);
    let mut axioms_by_file = BTreeMap::<&str, BTreeSet<Id>>::new();
    for (change, other) in [(Change::Removed, &entry.new), (Change::Added, &entry.old)] {
        let axioms: BTreeSet<Id> =
            edits().filter(|it| it.change == change).map(|it| it.axiom).collect();
        let version = entry.version(change);
        for one in version.statements.iter().filter(|one| axioms.contains(&one.axiom)) {
            let path = if one.file == 0 { &entry.path } else { &version.files[one.file as usize] };
            if one.file == 0 || !has_import || other.files.contains(path) {
                axioms_by_file.entry(path).or_default().insert(one.axiom);
            }
        }
    }
    axioms_by_file
}

/// What a file says can depend on what its imports declare.
fn declared(store: &Store, versions: [&Ontology; 2]) -> Declared {
    let mut declared = Declared::default();
    for one in versions.iter().flat_map(|version| &version.statements) {
        if let (Op::Declaration, &[entity]) = (store.op(one.axiom), store.args(one.axiom)) {
            declared.add(store.op(entity), store.text(entity));
        }
    }
    declared
}
