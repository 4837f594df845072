//! Worked merges, merges of random edits against a model, and merges of damaged files.

mod damaged;
mod model;
mod random;
mod remarks;
mod worked;

use std::collections::BTreeSet;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::syntax::{self, Declared, functional};

fn merge(files: [&[u8]; 3]) -> Result<super::Merged, super::Refusal> {
    super::merge(files, &super::Alone)
}

/// What a text says, by the ordinary readers; `None` if it cannot be read.
fn axioms(text: &str) -> Option<BTreeSet<String>> {
    let (scanned, mut declared) = (syntax::scan(text.as_bytes()).ok()?, Declared::default());
    scanned.declare(&mut declared);
    let document = scanned.finish(&declared).ok()?;
    let words = |one: &crate::model::Statement| {
        [one.axiom, one.annotations].map(|id| functional::axiom(&document.store, id)).join(" ")
    };
    Some(document.statements.iter().map(words).collect())
}

/// Decides each marked block by itself: for ours if `is_ours` says so.
fn decide(text: &str, mut is_ours: impl FnMut() -> bool) -> String {
    let (mut out, mut ours, mut keeps, mut is_inside) = (String::new(), true, true, false);
    for line in text.split_inclusive('\n') {
        match line.trim_end() {
            "<<<<<<< ours" => {
                ours = is_ours();
                (keeps, is_inside) = (ours, true);
            }
            "||||||| base" => keeps = false,
            "=======" if is_inside => keeps = !ours,
            ">>>>>>> theirs" => (keeps, is_inside) = (true, false),
            _ => out.extend(keeps.then_some(line)),
        }
    }
    out
}

struct Dice(TestRng);

impl Dice {
    fn new(seed: u64) -> Dice {
        let mut bytes = [0; 32];
        bytes[..8].copy_from_slice(&seed.to_le_bytes());
        Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }
}

/// The seeds of a quick run. `MERGE_SEEDS=100..5000` asks for others.
fn seeds(quick: u64) -> std::ops::Range<u64> {
    let asked = std::env::var("MERGE_SEEDS").ok();
    let asked = asked.as_deref().and_then(|range| range.split_once(".."));
    asked.map_or(0..quick, |(from, to)| from.parse().unwrap()..to.parse().unwrap())
}
