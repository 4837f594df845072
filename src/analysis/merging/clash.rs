//! Finds a free ID for each term whose ID both sides have taken.

use super::is_ontology;
use crate::merge::{Kind, Meaning, Move, Series};
use crate::repo::{Repo, Snapshot};
use crate::syntax::spans::Encoding;

/// `their_label` is what git calls the other side, which begins with a name of its commit.
pub fn free_ids(
    meaning: &Meaning,
    files: [&[u8]; 3],
    repo: Option<&Repo>,
    their_label: &str,
) -> Vec<Move> {
    let clashes = meaning.conflicts.iter().filter(|conflict| conflict.kind == Kind::IdClash);
    let iris: Vec<&str> =
        clashes.filter_map(|clash| Some(meaning.store.text(clash.term?))).collect();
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
    if let Some(repo) = repo.filter(|_| !iris.is_empty()) {
        // Until the merge is over, the working tree has only our side of the other files.
        let theirs = their_label.split(' ').next().and_then(|name| repo.find(name, "commit"));
        let author = theirs
            .iter()
            .flat_map(|commit| repo.git_line(&["log", "-1", "--format=%an", commit.as_str()]));
        editors.extend(author.chain(repo.git_line(&["config", "user.name"])));
        let theirs = theirs.iter().map(|commit| commit.as_str().to_owned());
        let theirs = theirs.chain(repo.upcoming().pop()).flat_map(|one| Snapshot::at(repo, &one));
        for snapshot in Snapshot::working_tree(repo).into_iter().chain(theirs) {
            for path in snapshot
                .paths()
                .unwrap_or_default()
                .iter()
                .filter(|path| is_ontology(&snapshot, path))
            {
                note(path, &snapshot.read(path).ok().flatten().unwrap_or_default());
            }
        }
    }
    files.into_iter().filter(|_| !iris.is_empty()).for_each(|file| note("", file));
    let free = |iri: &str| {
        let at = all.iter_mut().position(|series| series.go_to(iri))?;
        Some(Move { old: iri.to_owned(), new: all[at].take_next(&editors) })
    };
    iris.into_iter().filter_map(free).collect()
}
