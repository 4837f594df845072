//! Sorted sets of atoms.

use std::sync::Arc;

use smallvec::SmallVec;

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

/// Sorts a list that starts with a long sorted part, as one that extends an inherited set does.
pub fn sort_extended(list: &mut [Concept]) {
    let mut end = list.len().min(1 + list.windows(2).take_while(|two| two[0] <= two[1]).count());
    let mut added = SmallVec::<[Concept; 64]>::from_slice(&list[end..]);
    added.sort();
    for (before, &atom) in added.iter().enumerate().rev() {
        let place = list[..end].partition_point(|&other| other <= atom);
        list.copy_within(place..end, place + before + 1);
        (list[place + before], end) = (atom, place);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::Store;
    use crate::reasoner::Concepts;

    proptest! {
        #[test]
        fn an_extended_list_is_sorted_like_any(mut first: Vec<u8>, added: Vec<u8>) {
            let mut concepts = Concepts::new(&Store::default(), 0);
            let all: Vec<Concept> = (0..256).map(|_| concepts.fresh()).collect();
            first.sort_unstable();
            let mut list: Vec<_> = first.iter().chain(&added).map(|&at| all[usize::from(at)]).collect();
            let mut expected = list.clone();
            expected.sort_unstable();
            sort_extended(&mut list);
            prop_assert_eq!(list, expected);
        }
    }
}
