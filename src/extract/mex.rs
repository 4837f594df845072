//! MEX: the smallest depleting module of an acyclic terminology (Konev, Lutz, Walther and Wolter,
//! "Semantic modularity and module extraction in description logics").
//!
//! The signature grows by the terms of each axiom that is taken. An axiom whose head is in the
//! signature is taken for one of two reasons:
//!
//! 1. *Direct*: its body depends on a term of the signature.
//! 2. *Indirect*: it is a full definition, and the signature's other names together depend on all
//!    the *primitive* terms that it unfolds to, so they can force the head to hold. Defined names
//!    are looked through: with `A ≡ Y ⊓ P3`, `Y ≡ P1 ⊓ P2` and `B ≡ P1 ⊓ P2 ⊓ P3 ⊓ P4`, B is
//!    below A though it does not depend on Y.
//!
//! The first rule takes linear time overall, and the second for each of its few rounds. With cycles,
//! or with a rest (which is taken whole), the module is still depleting but may not be the smallest.

use super::terminology::Terminology;
use crate::locality;
use crate::model::{Id, Map, Op, Set, Store};

struct Mex<'a> {
    terminology: &'a Terminology,
    signature: Vec<Id>,
    /// By term.
    is_in_signature: Vec<bool>,
    /// By term: it is in the signature or depends on it.
    reaches: Vec<bool>,
    /// By definition: its body has a term that `reaches`.
    is_live: Vec<bool>,
    is_taken: Vec<bool>,
}

pub fn extract(store: &Store, terminology: &Terminology, signature: &[Id]) -> Vec<Id> {
    let mut mex = Mex {
        terminology,
        signature: Vec::new(),
        is_in_signature: vec![false; store.len()],
        reaches: vec![false; store.len()],
        is_live: vec![false; terminology.definitions.len()],
        is_taken: vec![false; terminology.definitions.len()],
    };
    let mut terms = signature.to_vec();
    for &axiom in &terminology.rest {
        store.each_entity(axiom, &mut |term| terms.push(term));
        if store.op(axiom) == Op::Unmapped {
            terms.extend(locality::mentioned(store, axiom));
        }
    }
    loop {
        mex.take_direct(&mut terms);
        let indirect = mex.indirect();
        if indirect.is_empty() {
            break;
        }
        indirect.into_iter().for_each(|definition| mex.take(definition, &mut terms));
    }
    let taken = terminology.definitions.iter().zip(mex.is_taken).filter(|(_, is_taken)| *is_taken);
    let mut module = terminology.rest.clone();
    module.extend(taken.map(|(definition, _)| definition.axiom));
    module.sort_unstable();
    module
}

fn set(flag: &mut bool) -> bool {
    !std::mem::replace(flag, true)
}

impl Mex<'_> {
    fn take(&mut self, definition: usize, terms: &mut Vec<Id>) {
        if set(&mut self.is_taken[definition]) {
            terms.extend(self.terminology.parts(definition));
        }
    }

    /// Adds terms to the signature, and applies the first rule to its end.
    fn take_direct(&mut self, terms: &mut Vec<Id>) {
        let terminology = self.terminology;
        let mut reaching = Vec::new();
        while let Some(term) = terms.pop() {
            if !set(&mut self.is_in_signature[term.index()]) {
                continue;
            }
            self.signature.push(term);
            for &definition in terminology.of_head(term) {
                if self.is_live[definition] {
                    self.take(definition, terms);
                }
            }
            reaching.push(term);
            while let Some(part) = reaching.pop() {
                if !set(&mut self.reaches[part.index()]) {
                    continue;
                }
                for &definition in terminology.using(part) {
                    let head = terminology.definitions[definition].head;
                    self.is_live[definition] = true;
                    reaching.push(head);
                    if self.is_in_signature[head.index()] {
                        self.take(definition, terms);
                    }
                }
            }
        }
    }

    /// The definitions that the second rule takes. The first has ended, so nothing below an axiom
    /// that is left is in the signature.
    fn indirect(&self) -> Vec<usize> {
        let terminology = self.terminology;
        let of_signature = self.signature.iter().flat_map(|&name| terminology.of_head(name));
        let left: Vec<usize> = of_signature.copied().filter(|&at| !self.is_taken[at]).collect();

        // The one name of the signature that depends on a term; `None` if several do.
        let mut owners: Map<Id, Option<Id>> = Map::default();
        let mut todo = Vec::new();
        for &definition in &left {
            let head = terminology.definitions[definition].head;
            todo.extend(terminology.parts(definition));
            while let Some(term) = todo.pop() {
                let owner = match owners.get(&term) {
                    None => Some(head),
                    Some(&Some(other)) if other != head => None,
                    Some(_) => continue,
                };
                owners.insert(term, owner);
                todo.extend(terminology.below(term));
            }
        }

        let is_full = |&definition: &usize| terminology.definitions[definition].is_full;
        let mut seen = Set::default();
        let can_be_forced = |&definition: &usize| {
            let mut todo = terminology.parts(definition).to_vec();
            while let Some(term) = todo.pop() {
                if owners[&term].is_some() && seen.insert(term) {
                    if !terminology.of_head(term).first().is_some_and(is_full) {
                        return false;
                    }
                    todo.extend(terminology.below(term));
                }
            }
            true
        };
        left.into_iter().filter(is_full).filter(can_be_forced).collect()
    }
}
