//! Which of many terms have some axioms in their ⊥-modules, without a module for each.
//!
//! The terms are added to one signature in turn. A term that brings none of the axioms stays, and
//! so what it reaches is never gone through again. One that brings some is taken out again.

use super::{Extent, Extraction};
use crate::model::{Id, Map, Store};

/// A term that makes more changes than this before it comes to a mark has come a long way.
const FAR: usize = 4096;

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
    let mut reaches_by_term: Map<Id, Option<bool>> =
        terms.iter().map(|&term| (term, None)).collect();
    let mut todo: Vec<Id> = terms.iter().rev().copied().collect();
    while let Some(term) = todo.pop() {
        let Some(reaches @ None) = reaches_by_term.get_mut(&term) else { continue };
        *reaches = Some(false);
        extraction.trail = Some(Vec::new());
        extraction.take(term);
        while let Some((at, was)) = extraction.opened.pop() {
            if !is_stop[at as usize] {
                extraction.pass_on(at, was);
                continue;
            }
            extraction.opened.clear();
            let trail = extraction.trail.take().unwrap_or_default();
            trail.iter().rev().for_each(|&(at, node)| extraction.nodes[at as usize] = node);
            // The terms on a long way go next, the last first, so that each stops at the one after it.
            if trail.len() > FAR {
                todo.extend(trail.iter().map(|(_, node)| node.id));
            }
            is_stop[extraction.node_by_id[term.index()] as usize] = true;
            *reaches = Some(true);
        }
    }
    terms.iter().copied().filter(|term| reaches_by_term[term] == Some(true)).collect()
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

        let step = |at| format!("Sub(:N{at} Some(:r :N{}))", at + 1);
        let line = axioms(store, &Vec::from_iter((0..FAR).map(step)).join("; "));
        let names = terms(store, &Vec::from_iter((0..=FAR).map(|at| format!("N{at}"))).join(" "));
        assert_eq!(reaching(store, &line, &line[FAR - 9..][..1], &names), names[..FAR - 8]);

        let everywhere = axioms(store, "Sub(owl:Thing :A)");
        assert_eq!(reaching(store, &[all, everywhere].concat(), &marked, &asked), asked);
    }
}
