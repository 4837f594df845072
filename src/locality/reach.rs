//! Which of many terms have some axioms in their ⊥-modules, without a module for each.
//!
//! The terms are added to one signature in turn. A term that brings none of the axioms stays, and
//! so what it reaches is never gone through again. One that brings some is taken out again.

use super::{Extent, Extraction};
use crate::model::{Id, Store};

/// Those of the terms whose ⊥-module may hold one of the marked axioms. None is missed, but a term
/// may be listed that reaches a mark only together with others.
pub fn reaching(store: &Store, axioms: &[Id], marked: &[Id], terms: &[Id]) -> Vec<Id> {
    if marked.is_empty() || terms.is_empty() {
        return Vec::new();
    }
    let mut extraction = Extraction::run(store, axioms, &[], Extent::Empty);
    if marked.iter().any(|&axiom| extraction.node(axiom).taken) {
        return terms.to_vec();
    }
    let mut is_stop = vec![false; extraction.nodes.len()];
    marked.iter().for_each(|axiom| is_stop[extraction.node_by_id[axiom.index()] as usize] = true);
    let mut reaches = |&term: &Id| {
        extraction.trail = Some(Vec::new());
        extraction.take(term);
        while let Some((at, was)) = extraction.opened.pop() {
            if is_stop[at as usize] {
                extraction.opened.clear();
                for (at, node) in extraction.trail.take().into_iter().flatten().rev() {
                    extraction.nodes[at as usize] = node;
                }
                is_stop[extraction.node_by_id[term.index()] as usize] = true;
                return true;
            }
            extraction.pass_on(at, was);
        }
        false
    };
    terms.iter().copied().filter(|term| reaches(term)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::locality::testing::{axioms, terms};

    #[test]
    fn a_term_reaches_what_is_above_it_and_what_it_is_related_to() {
        let store = &mut Store::default();
        let marked = axioms(store, "Sub(:B :C)");
        let others = axioms(store, "Sub(:A :B); Sub(:D Some(:r :A)); Sub(:E :C); Sub(:C :F)");
        let (all, asked) = ([&marked[..], &others].concat(), terms(store, "A B C D E F"));
        assert_eq!(reaching(store, &all, &marked, &asked), terms(store, "A B D"));

        let everywhere = axioms(store, "Sub(owl:Thing :A)");
        assert_eq!(reaching(store, &[all, everywhere].concat(), &marked, &asked), asked);
    }
}
