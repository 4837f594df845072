//! The commits of a range, in the order of `git log`.

use super::revisions::range;
use super::{Oid, Repo, Result};

#[derive(Clone, Debug)]
pub struct Commit {
    pub id: Oid,
    pub parents: Vec<Oid>,
    pub author: String,
    /// The author's, in ISO 8601.
    pub date: String,
    pub subject: String,
}

/// The revisions that a word names: one, or the two ends of a range.
fn ends(word: &str) -> Vec<&str> {
    range(word).map_or(vec![word], |(from, _, to)| vec![from, to])
}

impl Repo {
    pub fn is_range(&self, word: &str) -> bool {
        ends(word).iter().all(|end| self.find(end, "commit").is_some())
    }

    /// Newest first. `word` is a revision or a range.
    pub fn commits(&self, word: &str, first_parent: bool) -> Result<Vec<Commit>> {
        for end in ends(word) {
            self.resolve(end, "commit")?;
        }
        let mut args = vec!["rev-list", "--date-order", "--encoding=UTF-8"];
        args.extend(first_parent.then_some("--first-parent"));
        args.extend(["--format=%x00%H%x00%P%x00%an%x00%aI%x00%s", "--end-of-options", word, "--"]);
        let commit = |line: &str| {
            let ["", id, parents, author, date, subject] = line.split('\0').collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let parents = parents.split_whitespace().map(Oid::new);
            Some(Commit {
                id: Oid::new(id),
                parents: parents.take(if first_parent { 1 } else { usize::MAX }).collect(),
                author: author.into(),
                date: date.into(),
                subject: subject.into(),
            })
        };
        Ok(String::from_utf8_lossy(&self.git(&args)?).lines().filter_map(commit).collect())
    }
}
