//! Finds a free ID for each term whose ID both sides have taken.

use super::forked::Beside;
use super::is_ontology;
use crate::merge::{Kind, Meaning, Move, Series};
use crate::repo::{Memory, Snapshot};
use crate::syntax::spans::Encoding;

pub fn free_ids(meaning: &Meaning, files: [&[u8]; 3], beside: Option<&Beside>) -> Vec<Move> {
    let clashes = meaning.conflicts.iter().filter(|conflict| conflict.kind == Kind::IdClash);
    let iris: Vec<&str> =
        clashes.filter_map(|clash| Some(meaning.store.text(clash.term?))).collect();
    if iris.is_empty() {
        return Vec::new();
    }
    let mut all = Vec::<Series>::new();
    for iri in &iris {
        if !all.iter_mut().any(|series| series.go_to(iri)) {
            all.push(Series::of(iri));
        }
    }
    let mut note = |path: &str, bytes: &[u8]| {
        let Ok((text, _)) = Encoding::decode(bytes) else { return };
        for series in &mut all {
            if path.ends_with("-idranges.owl") {
                series.note_ranges(&text)
            } else {
                series.note_text(text.as_bytes())
            }
        }
    };
    let mut editors = Vec::new();
    if let Some(beside @ Beside { repo, .. }) = beside {
        // Until the merge is over, the working tree has only our side of the other files.
        let theirs = beside.their_commit();
        let author = theirs.and_then(|it| repo.git_line(&["log", "-1", "--format=%an", it]).ok());
        editors.extend(author.into_iter().chain(repo.git_line(&["config", "user.name"])));
        let todo = repo.todo();
        let last = todo.as_ref().and_then(|todo| todo.commits().pop());
        let theirs = theirs.into_iter().chain(last).flat_map(|one| Snapshot::at(repo, one));
        let ours = Snapshot::working_tree(repo).into_iter().chain(Snapshot::head(repo));
        for snapshot in ours.chain(theirs) {
            let paths = snapshot.paths_with_submodules().unwrap_or_default();
            for path in paths.iter().filter(|path| is_ontology(&snapshot, path)) {
                note(path, &snapshot.read(path).ok().flatten().unwrap_or_default());
            }
        }
    }
    files.into_iter().for_each(|file| note("", file));

    // Git runs the driver once for each file, and no two terms are to be offered one ID.
    let mut memory = beside.map(|beside| Memory::read(beside.repo, "offered"));
    let mut offered = memory.as_ref().map(|it| it.values_by_key.clone()).unwrap_or_default();
    offered.retain(|_, new| all.iter_mut().all(|series| series.reserve(new)));
    let mut moves = Vec::new();
    for iri in iris {
        let Some(at) = all.iter_mut().position(|series| series.go_to(iri)) else { continue };
        let new = offered.entry(iri.to_owned()).or_insert_with(|| all[at].take_next(&editors));
        moves.push(Move { old: iri.to_owned(), new: new.clone() });
    }
    if let Some(memory) = &mut memory {
        memory.values_by_key = offered;
        memory.save();
    }
    moves
}
