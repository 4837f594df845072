//! The smallest sets that pass a costly test, which gives a reason whenever a set fails.
//!
//! The test need not be monotone: to undo a removal can do harm of its own. A reason is a [`Clause`].
//! A set that breaks one can be mended only by adding one of the clause's members, so sets grow along
//! the clauses that they break, the most promising first. Only a set that breaks no known clause is
//! tested. So sets that pass come smallest first, and none is missed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::Set;

/// Every set that passes has one of `any`, or lacks one of `given`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Clause {
    pub any: Vec<usize>,
    pub given: Vec<usize>,
}

impl Clause {
    fn is_broken_by(&self, set: &[usize]) -> bool {
        let has = |item: &usize| set.binary_search(item).is_ok();
        !self.any.iter().any(has) && self.given.iter().all(has)
    }
}

/// How many sets are weighed against the clauses, and how many are tested beyond those wanted.
const MOST_SETS: usize = 20_000;
const SPARE_TESTS: usize = 40;

pub struct Found {
    /// Each is sorted, and has no subset that passes.
    pub sets: Vec<Vec<usize>>,
    /// There is no other such set.
    pub is_complete: bool,
    /// No set that passes is smaller than the first, and no part of that one passes.
    pub is_smallest: bool,
}

struct Search<F> {
    test: F,
    tests: usize,
    clauses: Vec<Clause>,
}

/// `test` gives clauses that a set breaks, and none if it passes. `known` are those of the empty set.
/// Among sets of one size, those with smaller numbers come first as a rule.
pub fn smallest(
    known: Vec<Clause>,
    wanted: usize,
    test: impl FnMut(&[usize]) -> Vec<Clause>,
) -> Found {
    let mut search = Search { test, tests: 0, clauses: Vec::new() };
    search.learn(known);
    let (mut sets, mut seen) = (Vec::<Vec<usize>>::new(), Set::default());
    let mut queue = BinaryHeap::from([Reverse((0, Reverse(0), Vec::new()))]);
    while let Some(Reverse((promise, _, set))) = queue.pop() {
        if sets.iter().any(|found| found.iter().all(|item| set.contains(item))) {
            continue;
        } else if seen.len() > MOST_SETS || search.tests > wanted + SPARE_TESTS {
            let is_smallest = !sets.is_empty();
            sets.extend((!is_smallest).then(|| search.any(set)).flatten());
            return Found { sets, is_complete: false, is_smallest };
        }
        let (least, narrowest) = search.weigh(&set);
        let mut enqueue =
            |least, set: Vec<usize>| queue.push(Reverse((least, Reverse(set.len()), set)));
        match narrowest {
            // A clause that was learnt since has made it less promising.
            _ if least > promise => enqueue(least, set),
            Some(clause) => {
                for larger in clause.any.iter().map(|&item| with(&set, item)) {
                    if seen.insert(larger.clone()) {
                        enqueue(least.max(larger.len()), larger);
                    }
                }
            }
            None if sets.len() >= wanted => {
                return Found { sets, is_complete: false, is_smallest: true };
            }
            None if search.passes(&set) => sets.push(set),
            None => enqueue(least, set),
        }
    }
    Found { sets, is_complete: true, is_smallest: true }
}

fn with(set: &[usize], item: usize) -> Vec<usize> {
    let at = set.partition_point(|&other| other < item);
    [&set[..at], &[item], &set[at..]].concat()
}

impl<F: FnMut(&[usize]) -> Vec<Clause>> Search<F> {
    fn learn(&mut self, clauses: Vec<Clause>) {
        for clause in clauses {
            if !self.clauses.contains(&clause) {
                self.clauses.push(clause);
            }
        }
        self.clauses.sort_by_key(|clause| clause.any.len());
    }

    fn passes(&mut self, set: &[usize]) -> bool {
        self.tests += 1;
        let broken = (self.test)(set);
        debug_assert!(broken.iter().all(|clause| clause.is_broken_by(set)));
        let passes = broken.is_empty();
        self.learn(broken);
        passes
    }

    /// The least size of a larger set that passes, and the broken clause with the fewest members.
    /// Clauses that share no member take one each.
    fn weigh(&self, set: &[usize]) -> (usize, Option<Clause>) {
        let (mut used, mut least, mut narrowest) = (Set::default(), set.len(), None);
        for clause in self.clauses.iter().filter(|clause| clause.is_broken_by(set)) {
            narrowest.get_or_insert(clause);
            if clause.any.iter().all(|item| !used.contains(item)) {
                used.extend(clause.any.iter().copied());
                least += 1;
            }
        }
        (least, narrowest.cloned())
    }

    /// Where the search is too large: grows a set until it passes, and then drops what it can.
    fn any(&mut self, mut set: Vec<usize>) -> Option<Vec<usize>> {
        let last_test = self.tests + 2 * SPARE_TESTS;
        loop {
            match self.weigh(&set).1 {
                Some(clause) => set = with(&set, *clause.any.first()?),
                None if self.tests > last_test => return None,
                None if self.passes(&set) => break,
                None => {}
            }
        }
        for item in set.clone() {
            let smaller = Vec::from_iter(set.iter().copied().filter(|&other| other != item));
            if self.weigh(&smaller).1.is_none() && self.tests <= last_test && self.passes(&smaller)
            {
                set = smaller;
            }
        }
        Some(set)
    }
}
