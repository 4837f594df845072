//! Seeded edits on both sides of a [`Model`], merged in each syntax.

use std::collections::BTreeSet;

use super::model::{Fact, Model};
use super::{Dice, axioms, decide, merge, seeds};
use crate::merge::Merged;
use crate::merge::markers::Markers;
use crate::syntax::Syntax::{self, *};

pub const SYNTAXES: [Syntax; 6] = [Functional, Manchester, Obo, OwlXml, RdfXml, Turtle];

/// The base has the terms 0, 10, 20 and so on. Only the first few are ever referred to.
const TERMS: usize = 7;
const REFERRED: usize = 3;

#[derive(Clone, Copy)]
enum Manner {
    /// Edits that are no rivals of those with the other number, 0 or 1.
    Peaceful(usize),
    /// The same, without annotations on axioms.
    Plain(usize),
    Wild,
}

fn base(dice: &mut Dice, is_annotated: bool) -> Model {
    let mut model = Model::default();
    for term in (0..TERMS).map(|term| term * 10) {
        let target = 10 * dice.below(REFERRED);
        let facts = [
            Fact::Label(term),
            Fact::Definition(term),
            Fact::Synonym(500),
            Fact::Parent(target),
            Fact::PartOf(target),
        ];
        model.0.insert((term, Fact::Exists), BTreeSet::new());
        for fact in facts {
            if term == 0 || dice.below(4) > 0 {
                let xrefs = (0..dice.below(3)).filter(|_| is_annotated).map(|xref| xref + 1);
                model.0.insert((term, fact), xrefs.collect());
            }
        }
    }
    model
}

fn edited(base: &Model, dice: &mut Dice, manner: Manner) -> Model {
    let mut model = base.clone();
    let (side, is_wild) = match manner {
        Manner::Peaceful(side) | Manner::Plain(side) => (side, false),
        Manner::Wild => (dice.below(2), true),
    };
    // In peace each side may delete one term of the last two, which nobody else touches.
    let shared = if is_wild { TERMS } else { TERMS - 2 };
    for _ in 0..1 + dice.below(8) {
        let term = 10 * dice.below(shared);
        let target = 10 * dice.below(if is_wild { TERMS } else { REFERRED });
        let is_own = is_wild || term / 10 % 2 == side;
        let facts: Vec<_> = model
            .0
            .keys()
            .copied()
            .filter(|&(own, fact)| own == term && fact != Fact::Exists)
            .collect();
        let fact = facts.get(dice.below(facts.len() + 1)).copied();
        let mut add = Vec::new();
        match (dice.below(10), fact) {
            _ if !model.0.contains_key(&(term, Fact::Exists)) => {}
            (0 | 1, _) => {
                let new = term + 1 + side + 2 * dice.below(2);
                let label = new + 100 * usize::from(is_wild) * dice.below(2);
                add.extend(
                    [Fact::Exists, Fact::Label(label), Fact::Parent(target)]
                        .map(|fact| (new, fact)),
                );
            }
            (2, _) => add.push((term, Fact::Synonym(498 + dice.below(5)))),
            (3, _) => add.push((term, [Fact::Parent, Fact::PartOf][dice.below(2)](target))),
            (4, Some(fact)) if is_own && (is_wild || term > 0) => drop(model.0.remove(&fact)),
            (5, _) if is_own => {
                let kind = [Fact::Label, Fact::Definition][dice.below(2)];
                if model.0.remove(&(term, kind(term))).is_some() || is_wild {
                    add.push((term, kind(200 + dice.below(3))));
                }
            }
            (6, _) => {
                let gone = if is_wild { term } else { 10 * (shared + side) };
                model.0.retain(|&(own, fact), _| {
                    own != gone && fact != Fact::Parent(gone) && fact != Fact::PartOf(gone)
                });
            }
            (7, _) if is_wild => add.push((term, Fact::Obsolete)),
            (7.., Some(fact))
                if !matches!(manner, Manner::Plain(_))
                    && (is_own || term == 0 && fact.1 >= Fact::Parent(0)) =>
            {
                let (xrefs, xref) = (model.0.get_mut(&fact).unwrap(), 1 + dice.below(5));
                if !xrefs.remove(&xref) {
                    xrefs.insert(xref);
                }
            }
            _ => {}
        }
        for fact in add {
            model.0.entry(fact).or_default();
        }
    }
    model
}

#[track_caller]
fn merged(texts: [&str; 3], seed: u64) -> Merged {
    merge(texts.map(str::as_bytes))
        .unwrap_or_else(|why| panic!("seed {seed}: {why:?}\n{}", texts.join("\n=========\n")))
}

fn text(merged: &Merged, shows_base: bool) -> String {
    String::from_utf8(merged.bytes(&Markers { shows_base, ..Markers::default() })).unwrap()
}

fn versions(seed: u64, manners: [Manner; 2]) -> [Model; 3] {
    let mut dice = Dice::new(seed);
    let base = base(&mut dice, !matches!(manners[0], Manner::Plain(_)));
    let [ours, theirs] = manners.map(|manner| edited(&base, &mut dice, manner));
    [base, ours, theirs]
}

#[test]
fn the_result_is_the_file_that_a_save_of_the_set_merge_would_give() {
    for seed in seeds(6) {
        let models = versions(seed, [Manner::Plain(0), Manner::Plain(1)]);
        for syntax in SYNTAXES {
            let [base, ours, theirs] = models.each_ref().map(|model| model.write(syntax));
            let wanted = Model::merge(models.each_ref()).write(syntax);
            for sides in [[&ours, &theirs], [&theirs, &ours]] {
                let found = text(&merged([&base, sides[0], sides[1]], seed), false);
                let diff = similar::TextDiff::from_lines(&wanted, &found);
                assert!(found == wanted, "seed {seed}:\n{}", diff.unified_diff());
            }
        }
    }
}

#[test]
fn annotations_merge_as_sets_and_an_unchanged_side_changes_nothing() {
    for seed in seeds(6) {
        let models = versions(seed, [Manner::Peaceful(0), Manner::Peaceful(1)]);
        for syntax in SYNTAXES {
            let [base, ours, theirs] = models.each_ref().map(|model| model.write(syntax));
            let wanted = axioms(&Model::merge(models.each_ref()).write(syntax));
            assert!(wanted.is_some());
            for sides in [[&ours, &theirs], [&theirs, &ours]] {
                let found = text(&merged([&base, sides[0], sides[1]], seed), false);
                assert_eq!(axioms(&found), wanted, "seed {seed}:\n{found}");
            }
            assert_eq!(text(&merged([&base, &ours, &base], seed), false), ours, "seed {seed}");
        }
    }
}

#[test]
fn each_block_of_a_conflict_can_be_decided_by_itself() {
    let mut conflicts = 0;
    for seed in seeds(10) {
        let (models, mut dice) = (versions(seed, [Manner::Wild; 2]), Dice::new(seed));
        for syntax in SYNTAXES {
            let [base, ours, theirs] = models.each_ref().map(|model| model.write(syntax));
            let (one, swapped) =
                (merged([&base, &ours, &theirs], seed), merged([&base, &theirs, &ours], seed));
            let (marked, mirrored) = (text(&one, seed % 2 == 0), text(&swapped, false));
            assert_eq!(
                marked.contains("<<<<<<<"),
                !one.meaning.conflicts.is_empty(),
                "seed {seed}:\n{marked}"
            );
            for is_ours in [true, false] {
                let found = axioms(&decide(&marked, || is_ours));
                assert!(found.is_some(), "seed {seed}:\n{marked}");
                assert_eq!(
                    found,
                    axioms(&decide(&mirrored, || !is_ours)),
                    "seed {seed}:\n{marked}"
                );
            }
            if one.meaning.conflicts.is_empty() {
                assert_eq!(
                    axioms(&marked),
                    axioms(&Model::merge(models.each_ref()).write(syntax)),
                    "seed {seed}"
                );
            }
            for _ in 0..2 * one.meaning.conflicts.len() {
                assert!(
                    axioms(&decide(&marked, || dice.below(2) == 0)).is_some(),
                    "seed {seed}:\n{marked}"
                );
                conflicts += 1;
            }
        }
    }
    assert!(conflicts > 0);
}

#[test]
fn a_side_that_converted_the_file_gets_the_edits_of_the_other() {
    let syntaxes = [Functional, Manchester, OwlXml, RdfXml, Turtle];
    for seed in seeds(2) {
        let models = versions(seed, [Manner::Peaceful(0), Manner::Peaceful(1)]);
        for (at, &new) in syntaxes.iter().enumerate() {
            let old = syntaxes[(at + 1 + seed as usize % 4) % syntaxes.len()];
            let texts = [models[0].write(old), models[1].write(old), models[2].write(new)];
            let found = text(&merged(texts.each_ref().map(String::as_str), seed), false);
            assert_eq!(crate::syntax::detect(found.as_bytes()), Some(new));
            assert_eq!(
                axioms(&found),
                axioms(&Model::merge(models.each_ref()).write(new)),
                "seed {seed}"
            );
        }
    }
}
