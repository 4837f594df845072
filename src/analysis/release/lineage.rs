//! Following an entry file whose path holds its version, such as `units-2.0.ttl` or `v3/units.ttl`.

use crate::repo::{Result, Snapshot};

/// The path without its numbers, and those.
fn split(path: &str) -> (Vec<&str>, Vec<u64>) {
    let words = path.split(|c: char| c.is_ascii_digit());
    // What stands between the numbers of one version says nothing: 2.0 may go on to 2.0.1.
    let words = words.filter(|word| !matches!(*word, "" | "." | "-" | "_"));
    let numbers = path.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok());
    (words.collect(), numbers.collect())
}

/// The file of the latest version among those whose paths differ from one only in their numbers.
pub fn latest(snapshot: &Snapshot, path: &str) -> Result<Option<String>> {
    let (words, numbers) = split(path);
    if numbers.is_empty() {
        return Ok(None);
    }
    let alike = snapshot.paths()?.into_iter().filter(|other| split(other).0 == words);
    Ok(alike.max_by_key(|other| split(other).1))
}

/// Whether one path may be a later version of another.
pub fn is_later(path: &str, other: &str) -> bool {
    let (own, other) = (split(path), split(other));
    own.0 == other.0 && own.1 > other.1
}
