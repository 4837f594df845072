//! Sorted sets of atoms.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Concept;

/// A closed set of atoms, sorted.
pub type Type = Arc<[Concept]>;

/// So many atoms are compared at once, which the processor does in a few steps.
const RUN: usize = 8;

pub fn contains(set: &[Concept], atom: Concept) -> bool {
    // `owl:Nothing` is asked for most, and only `owl:Thing` sorts before it.
    match atom {
        Concept::BOTTOM => set.iter().take(2).any(|&first| first == atom),
        _ => set.binary_search(&atom).is_ok(),
    }
}

/// The atoms of `set` that `other` has too.
pub fn common<'a>(set: &'a [Concept], other: &'a [Concept]) -> impl Iterator<Item = Concept> + 'a {
    let mut other = other;
    set.iter().copied().filter(move |&atom| find(&mut other, atom))
}

/// The same as a type. It takes no branch that hangs on the atoms, which would often be mispredicted.
pub fn intersection(set: &[Concept], other: &[Concept]) -> Type {
    let mut shared = SmallVec::<[Concept; 256]>::from_slice(set);
    let places = &mut shared[..];
    let (mut count, mut own, mut others) = (0, 0, 0);
    while let (Some(&atom), Some(&next)) = (set.get(own), other.get(others)) {
        places[count] = atom;
        count += usize::from(atom == next);
        own += usize::from(atom <= next);
        others += usize::from(next <= atom);
    }
    places[..count].into()
}

/// The atoms of `set` that `other` lacks.
pub fn lacking<'a>(set: &'a [Concept], other: &'a [Concept]) -> impl Iterator<Item = Concept> + 'a {
    let (mut set, mut other) = (set, other);
    std::iter::from_fn(move || {
        loop {
            // The two are mostly alike.
            while let Some(((run, rest), (same, others))) =
                set.split_first_chunk::<RUN>().zip(other.split_first_chunk())
                && run == same
            {
                (set, other) = (rest, others);
            }
            let atom = *set.split_off_first()?;
            if !find(&mut other, atom) {
                return Some(atom);
            }
        }
    })
}

/// Whether the set has the atom. It is left with the atoms that come after.
fn find(set: &mut &[Concept], atom: Concept) -> bool {
    while let Some((&next, rest)) = set.split_first()
        && next <= atom
    {
        *set = rest;
        if next == atom {
            return true;
        }
    }
    false
}

pub fn is_subset(small: &[Concept], large: &[Concept]) -> bool {
    // Later atoms are the more specific ones, so a mismatch shows soonest from the end.
    let mut others = large.iter().rev();
    small.len() <= large.len()
        && small.iter().rev().all(|atom| others.find(|&other| other <= atom) == Some(atom))
}

/// Sorts a list that starts with a long sorted part, as one that extends an inherited set does.
pub fn sort_extended(list: &mut [Concept]) {
    let is_sorted =
        |run: &&[Concept]| run.windows(2).fold(true, |all, two| all & (two[0] <= two[1]));
    let mut end = RUN * list.windows(RUN + 1).step_by(RUN).take_while(is_sorted).count();
    end += list[end..].windows(2).take_while(|two| two[0] <= two[1]).count();
    end = list.len().min(end + 1);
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
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::model::Store;
    use crate::reasoner::el::Concepts;

    proptest! {
        #[test]
        fn an_atom_is_either_common_or_lacking(shared: BTreeSet<u8>, own: [u8; 3], others: [u8; 3]) {
            let mut concepts = Concepts::new(&Store::default(), 0);
            let all: Vec<Concept> = (0..256).map(|_| concepts.fresh()).collect();
            let [set, other] = [own, others].map(|more| {
                Vec::from_iter(shared.union(&more.into()).map(|&at| all[usize::from(at)]))
            });
            let expected: (Vec<_>, Vec<_>) = set.iter().copied().partition(|atom| other.contains(atom));
            prop_assert_eq!(&intersection(&set, &other)[..], &expected.0[..]);
            prop_assert_eq!((common(&set, &other).collect(), lacking(&set, &other).collect()), expected);
        }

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
