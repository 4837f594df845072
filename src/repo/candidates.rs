//! Following the imports of as few candidates for an entry file as will do.
//!
//! A file that another candidate imports is no entry file, so its own closure is not needed. In a
//! chain of imports that saves quadratic work, provided that the head is met early. Names often
//! follow the chain, so the candidates are taken in a scrambled order, the same in every run: then
//! only about log n of them are not already in the closure of an earlier one.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

/// So many are simply followed side by side.
const FEW: usize = 128;

/// What came of following one candidate's imports.
pub struct Followed<T> {
    pub closure: T,
    /// The candidates that it can stand for.
    pub covers: Vec<usize>,
    /// It imports more files than are allowed, which ends the command, and so the search.
    pub is_past_limit: bool,
}

/// The closures of the candidates that are `needed` in any case, and of enough others to cover the
/// rest, in order of number.
pub fn follow_enough<T>(
    count: usize,
    needed: impl Fn(usize) -> bool,
    mut follow: impl FnMut(&[usize]) -> Vec<Followed<T>>,
) -> Vec<(usize, T)> {
    let (mut batch, mut waiting): (Vec<usize>, Vec<usize>) =
        (0..count).partition(|&at| count <= FEW || needed(at));
    waiting.sort_by_cached_key(|at| FixedState::default().hash_one(at));
    let (mut closures, mut is_covered) = (BTreeMap::new(), vec![false; count]);
    loop {
        let (before, size) = (waiting.len(), batch.len());
        let mut firsts = Vec::new();
        for (&at, followed) in batch.iter().zip(follow(&batch)) {
            followed.covers.iter().for_each(|&covered| is_covered[covered] = true);
            // Of files that import each other the first stands for all, so it is always followed.
            firsts.extend(followed.covers.into_iter().min().filter(|&first| first < at));
            closures.insert(at, followed.closure);
            if followed.is_past_limit {
                waiting.clear();
            }
        }
        waiting.retain(|&at| !is_covered[at]);
        // Files that have nothing to do with each other are best read side by side.
        let size = if waiting.len() == before { (2 * size).clamp(1, FEW) } else { 1 };
        batch = waiting.split_off(waiting.len().saturating_sub(size));
        firsts.retain(|first| !closures.contains_key(first));
        batch.extend(firsts);
        batch.sort_unstable();
        batch.dedup();
        if batch.is_empty() {
            return closures.into_iter().collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILES: usize = 5_000;

    fn followed(covers: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
        let one = |&at: &usize| Followed { closure: (), covers: covers(at), is_past_limit: false };
        let found = follow_enough(FILES, |at| at == 7, |batch| batch.iter().map(one).collect());
        found.into_iter().map(|(at, ())| at).collect()
    }

    #[test]
    fn the_head_of_a_chain_or_the_first_of_a_ring_is_found_in_a_few_tries() {
        for (head, found) in [
            (0, followed(|at| (at..FILES).collect())),
            (FILES - 1, followed(|at| (0..=at).collect())),
            (0, followed(|_| (0..FILES).collect())),
        ] {
            assert!(found.contains(&head) && found.contains(&7) && found.len() < 40, "{found:?}");
        }
    }

    #[test]
    fn files_that_nothing_imports_are_all_followed() {
        assert_eq!(followed(|at| vec![at]), Vec::from_iter(0..FILES));
    }
}
