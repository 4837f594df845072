//! Sorted sets of atoms.

use std::sync::Arc;

use super::Concept;

/// A closed set of atoms, sorted.
pub type Type = Arc<[Concept]>;

pub fn contains(set: &[Concept], atom: Concept) -> bool {
    // `owl:Nothing` is asked for most, and only `owl:Thing` sorts before it.
    match atom {
        Concept::BOTTOM => set.iter().take(2).any(|&first| first == atom),
        _ => set.binary_search(&atom).is_ok(),
    }
}

/// The atoms of `set` that `other` has too.
pub fn common<'a>(set: &'a [Concept], other: &'a [Concept]) -> impl Iterator<Item = Concept> + 'a {
    sift(set, other, true)
}

/// The atoms of `set` that `other` lacks.
pub fn lacking<'a>(set: &'a [Concept], other: &'a [Concept]) -> impl Iterator<Item = Concept> + 'a {
    sift(set, other, false)
}

fn sift<'a>(
    set: &'a [Concept],
    other: &'a [Concept],
    shared: bool,
) -> impl Iterator<Item = Concept> + 'a {
    let mut at = 0;
    set.iter().copied().filter(move |&atom| {
        while other.get(at).is_some_and(|&next| next < atom) {
            at += 1;
        }
        (other.get(at) == Some(&atom)) == shared
    })
}

pub fn is_subset(small: &[Concept], large: &[Concept]) -> bool {
    // Later atoms are the more specific ones, so a mismatch shows soonest from the end.
    let mut others = large.iter().rev();
    small.len() <= large.len()
        && small.iter().rev().all(|atom| others.find(|&other| other <= atom) == Some(atom))
}
