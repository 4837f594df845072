//! Sorted sets of atoms.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Concept;

/// A closed set of atoms, sorted.
pub type Type = Arc<[Concept]>;

/// So many atoms are compared at once, which the processor does in a few steps.
const RUN: usize = 8;

/// Unlike `==`, it has no early exit to keep the processor from doing so.
#[inline]
fn are_alike(one: &[Concept; RUN], other: &[Concept; RUN]) -> bool {
    one.iter().zip(other).fold(true, |all, (a, b)| all & (a == b))
}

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

/// The same as a type.
pub fn intersection(set: &[Concept], other: &[Concept]) -> Type {
    let mut shared = SmallVec::<[Concept; 256]>::from_slice(set);
    let places = &mut shared[..];
    let (mut count, mut own, mut others) = (0, 0, 0);
    while own < set.len() && others < other.len() {
        if let Some((run, same)) = set[own..].first_chunk().zip(other[others..].first_chunk())
            && are_alike(run, same)
        {
            places[count..count + RUN].copy_from_slice(run);
            (count, own, others) = (count + RUN, own + RUN, others + RUN);
            continue;
        }
        for _ in 0..RUN {
            let Some((&atom, &next)) = set.get(own).zip(other.get(others)) else { break };
            places[count] = atom;
            count += usize::from(atom == next);
            own += usize::from(atom <= next);
            others += usize::from(next <= atom);
        }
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
                && are_alike(run, same)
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

/// Those of some sorted atoms that the set lacks.
pub fn outside<'a>(
    atoms: impl Iterator<Item = Concept> + 'a,
    mut set: &'a [Concept],
) -> impl Iterator<Item = Concept> + 'a {
    atoms.filter(move |&atom| !find(&mut set, atom))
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

pub fn is_subset(mut small: &[Concept], mut large: &[Concept]) -> bool {
    // Later atoms are the more specific ones, so a mismatch shows soonest from the end.
    while small.len() <= large.len() {
        if let Some(((rest, run), (others, same))) =
            small.split_last_chunk::<RUN>().zip(large.split_last_chunk())
            && are_alike(run, same)
        {
            (small, large) = (rest, others);
            continue;
        }
        for _ in 0..RUN {
            let Some((atom, rest)) = small.split_last() else { return true };
            let Some(other) = large.split_off_last().filter(|&other| atom <= other) else {
                return false;
            };
            small = &small[..rest.len() + usize::from(atom != other)];
        }
    }
    false
}

/// Sorts a list that is sorted up to `end`, as one that extends an inherited set is.
pub fn merge_in(list: &mut [Concept], mut end: usize) {
    if end == 0 {
        return list.sort_unstable();
    }
    let mut added = SmallVec::<[Concept; 64]>::from_slice(&list[end..]);
    added.sort();
    // Where many are added, a walk along both costs less than a search for each.
    while let Some(&atom) = added.last().filter(|_| end > 0 && RUN * added.len() > end) {
        let (last, count) = (list[end - 1], added.len());
        list[end + count - 1] = last.max(atom);
        end -= usize::from(last > atom);
        added.truncate(count - usize::from(last <= atom));
    }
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
            prop_assert_eq!(is_subset(&set, &other), expected.1.is_empty());
            prop_assert!(is_subset(&expected.0, &other) && is_subset(&expected.0, &set));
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
            merge_in(&mut list, first.len());
            prop_assert_eq!(list, expected);
        }
    }
}
