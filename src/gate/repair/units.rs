//! What can be undone by itself. As a rule that is one edit, but what an import brings can only be
//! undone with the import.

use crate::analysis::Entry;
use crate::difference::{Change, Edit, EditId};
use crate::model::{Id, Map, Ontology, Op, Set, Store};
use crate::repo::Revisions;

pub struct Units {
    /// Those in the entry file come first, and imports last.
    pub all: Vec<Vec<EditId>>,
    /// The edits that came or went with a whole file, which the change itself did not touch.
    pub brought: Set<EditId>,
}

impl Units {
    pub fn of(store: &Store, entry: &Entry, revisions: &Revisions) -> Units {
        let (Entry { old, new, .. }, edits) = (entry, &entry.comparison.edits);
        let is_by_import = |edit: &Edit| {
            let (file, other, snapshot) = match edit.change {
                Change::Added => (&new.files[edit.file as usize], old, &revisions.old),
                Change::Removed => (&old.files[edit.file as usize], new, &revisions.new),
            };
            edit.file != 0 && !other.files.contains(file) && snapshot.has(file)
        };
        let mut by_file = Map::default();
        let (brought, mut own): (Vec<EditId>, Vec<EditId>) = (0..edits.len()).partition(|&at| {
            let edit = &edits[at];
            *by_file.entry((edit.change, edit.file)).or_insert_with(|| is_by_import(edit))
        });
        let is_import =
            |at: &mut EditId| !brought.is_empty() && store.op(edits[*at].axiom) == Op::Import;
        let imports = Vec::from_iter(own.extract_if(.., is_import));
        own.sort_by_key(|&at| edits[at].file != 0);
        let together =
            || Vec::from_iter((!brought.is_empty()).then(|| [&imports[..], &brought].concat()));
        let of_imports = apart(store, entry, &imports, &brought).unwrap_or_else(together);
        let all = own.into_iter().map(|edit| vec![edit]).chain(of_imports).collect();
        Units { all, brought: brought.into_iter().collect() }
    }
}

/// A unit for each import, if all are new and each file comes by exactly one of them.
fn apart(
    store: &Store,
    entry: &Entry,
    imports: &[EditId],
    brought: &[EditId],
) -> Option<Vec<Vec<EditId>>> {
    let edits = &entry.comparison.edits;
    if imports.len() < 2
        || imports.iter().chain(brought).any(|&at| edits[at].change != Change::Added)
    {
        return None;
    }
    let reached =
        Vec::from_iter(imports.iter().map(|&at| reach(store, &entry.new, edits[at].axiom)));
    let mut units = Vec::from_iter(imports.iter().map(|&import| vec![import]));
    for &edit in brought {
        let mut bringers = (0..imports.len()).filter(|&at| reached[at].contains(&edits[edit].file));
        units[bringers.next().filter(|_| bringers.next().is_none())?].push(edit);
    }
    Some(units)
}

/// The files that an import leads to, as far as they bear the IRIs that they are imported by.
fn reach(store: &Store, version: &Ontology, import: Id) -> Set<u32> {
    let iri = |axiom: Id| store.args(axiom)[0];
    let of_kind = |is_wanted: fn(Op) -> bool| {
        Vec::from_iter(version.statements.iter().filter(|one| is_wanted(store.op(one.axiom))))
    };
    let (names, imports) = (
        of_kind(|op| matches!(op, Op::OntologyIri | Op::VersionIri)),
        of_kind(|op| op == Op::Import),
    );
    let (mut files, mut todo) = (Set::default(), vec![iri(import)]);
    while let Some(wanted) = todo.pop() {
        for name in names.iter().filter(|one| iri(one.axiom) == wanted) {
            if files.insert(name.file) {
                todo.extend(
                    imports.iter().filter(|one| one.file == name.file).map(|one| iri(one.axiom)),
                );
            }
        }
    }
    files
}
