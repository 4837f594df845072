//! Every change in what follows about the watched individuals: `a Type A` and `a r b`.

use std::cmp::Reverse;

use super::names::unsearched;
use super::{NEW, OLD, Verifier, other};
use crate::difference::{Reason, Side, Witness};
use crate::model::{Id, Op, Set};
use crate::reasoner::Found;

impl Verifier<'_> {
    pub fn compare_individuals(&mut self) {
        let individuals = self.watched(Op::NamedIndividual);
        if individuals.is_empty() || ![OLD, NEW].iter().any(|&way| self.reaches_individuals(way)) {
            return;
        }
        // A property that no module mentions relates nobody.
        let modules = [OLD, NEW].map(|way| self.store.entities_of(self.reasoners.module(way)));
        let mut properties = self.watched(Op::ObjectProperty);
        properties.retain(|it| modules.iter().any(|terms| terms.binary_search(it).is_ok()));
        let store = &*self.store;
        let found = self.reasoners.both(|_, reasoner| {
            let (dl, budget) = reasoner.dl(store);
            (
                dl.types(store, &individuals, budget),
                dl.relations(store, &individuals, &properties, budget),
            )
        });
        for way in [OLD, NEW] {
            let ((types, relations), (their_types, their_relations)) =
                (&found[way], &found[other(way)]);
            let mut types = lacking(types, their_types);
            types.retain(|&[_, class]| self.is_watched(class));
            types.sort_by_cached_key(|&fact @ [_, class]| (Reverse(self.depth(way, class)), fact));
            let mut examples: Vec<(Id, Id, Option<Reason>)> = Vec::new();
            let mut shown = Set::default();
            for [individual, class] in types.into_iter().filter(|fact| shown.insert(fact[0])) {
                let example = self.store.node(Op::ClassAssertion, &[class, individual]);
                examples.push((individual, example, their_types.open));
            }
            let mut relations = lacking(relations, their_relations);
            // A relation that an edit states says more to its reader than one that follows from it.
            relations.sort_by_key(|&fact @ [subject, property, object]| {
                let stated =
                    self.store.find_node(Op::ObjectPropertyAssertion, &[property, subject, object]);
                (!stated.is_some_and(|axiom| self.edit_by_axiom.contains_key(&axiom)), fact)
            });
            for [subject, property, object] in
                relations.into_iter().filter(|it| shown.insert(it[0]))
            {
                let example =
                    self.store.node(Op::ObjectPropertyAssertion, &[property, subject, object]);
                examples.push((subject, example, their_relations.open));
            }
            examples.sort_unstable();
            for (individual, example, unconfirmed) in examples {
                let witness = Witness::new(Side::Instance, Some(individual));
                self.add(way, Witness { example: Some(example), unconfirmed, ..witness });
            }
            let theirs = unsearched(their_types.open).or(unsearched(their_relations.open));
            if let Some(reason) = found[way].0.open.or(found[way].1.open).or(theirs) {
                self.leave_open(way, Side::Instance, None, reason);
            }
        }
    }
}

fn lacking<T: Copy + Eq + std::hash::Hash>(ours: &Found<T>, theirs: &Found<T>) -> Vec<T> {
    if unsearched(theirs.open).is_some() {
        return Vec::new();
    }
    let theirs: Set<T> = theirs.sure.iter().copied().collect();
    ours.sure.iter().copied().filter(|fact| !theirs.contains(fact)).collect()
}
