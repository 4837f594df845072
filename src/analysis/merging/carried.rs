//! Carries a renumbering on to the commits that a rebase or a cherry-pick has yet to apply.
//!
//! In those commits the old ID still means their term, while in the result it has come to mean ours.
//! So `renumber --theirs` notes which versions of files are to be read with the new ID, and the
//! driver does so. The note lies among git's own files on the operation, and goes away with them.

use std::io::Write;

use crate::merge::{self, Move, Refusal};
use crate::repo::{self, Repo};

const NOTE: &str = "owl-renumbered";

/// Each move with a blob that it applies to, the earliest first.
#[derive(Default)]
pub struct Carried(Vec<(String, Move)>);

impl Carried {
    pub fn of(repo: &Repo) -> Carried {
        let note = repo.sequence().and_then(|to| std::fs::read_to_string(to.join(NOTE)).ok());
        let entry = |line: &str| match line.splitn(3, '\t').collect::<Vec<_>>()[..] {
            [blob, old, new] => Some((blob.to_owned(), Move { old: old.into(), new: new.into() })),
            _ => None,
        };
        Carried(note.iter().flat_map(|note| note.lines()).filter_map(entry).collect())
    }

    pub fn add(repo: &Repo, blobs: &[&str], moves: &[Move]) -> repo::Result<()> {
        let Some(folder) = repo.sequence().filter(|_| !blobs.is_empty()) else { return Ok(()) };
        let lines = blobs.iter().flat_map(|blob| {
            moves.iter().map(move |Move { old, new }| format!("{blob}\t{old}\t{new}\n"))
        });
        let note = std::fs::File::options().create(true).append(true).open(folder.join(NOTE));
        note.and_then(|mut note| note.write_all(lines.collect::<String>().as_bytes()))
            .map_err(|error| repo::Error::Write(format!("cannot note the new ID: {error}")))
    }

    /// The content of a blob, with the new IDs.
    pub fn apply(&self, blob: &str, mut content: Vec<u8>) -> Result<Vec<u8>, Refusal> {
        for (_, one) in self.0.iter().filter(|(own, _)| own == blob) {
            content = merge::renumber(&content, std::slice::from_ref(one))?.unwrap_or(content);
        }
        Ok(content)
    }

    /// Likewise for a file that git has handed to the driver.
    pub fn apply_to(&self, repo: &Repo, path: &str, content: Vec<u8>) -> repo::Result<Vec<u8>> {
        if self.0.is_empty() {
            return Ok(content);
        }
        self.apply(&repo.blob_of(&content)?, content).map_err(|_| repo::Error::Unreadable {
            file: path.to_owned(),
            problem: "the ID that was renumbered in an earlier commit cannot be changed in it"
                .into(),
        })
    }
}
