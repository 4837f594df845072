//! The part of an ontology that is an EL terminology.
//!
//! In a terminology every axiom has a class name for its *head*, and each name heads either one
//! `EquivalentClasses` axiom or any number of `SubClassOf` axioms. Whatever does not fit is the rest.

use std::collections::VecDeque;

use crate::model::{Id, Map, Op, Store};
use crate::reasoner::el::{Table, is_plain_property};

/// Why some axioms are no acyclic terminology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoTerminology {
    /// This axiom is outside EL, has no head, or is a second one for a defined class.
    Misfit(Id),
    /// This axiom lies on a cycle.
    Cycle(Id),
}

#[derive(Clone, Copy)]
pub struct Definition {
    pub axiom: Id,
    pub head: Id,
    body: Id,
    /// The head is equivalent to the body, not merely below it.
    pub is_full: bool,
}

pub struct Terminology {
    pub definitions: Vec<Definition>,
    pub rest: Vec<Id>,
    by_head: Table<usize>,
    by_part: Table<usize>,
    parts: Table<Id>,
}

fn is_name(store: &Store, class: Id) -> bool {
    store.op(class) == Op::Class && class > Id::NOTHING
}

/// Whether an expression is made of names, `owl:Thing`, `and` and `some` alone.
pub fn is_el(store: &Store, expression: Id) -> bool {
    match (store.op(expression), store.args(expression)) {
        (Op::Class, _) => expression != Id::NOTHING,
        (Op::ObjectIntersectionOf, parts) => parts.iter().all(|&part| is_el(store, part)),
        (Op::ObjectSomeValuesFrom, &[property, filler]) => {
            is_plain_property(store, property) && is_el(store, filler)
        }
        _ => false,
    }
}

impl Terminology {
    pub fn of(store: &Store, axioms: &[Id]) -> Terminology {
        let (mut candidates, mut synonyms, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for &axiom in axioms {
            let fits = |head, body| is_name(store, head) && is_el(store, body);
            let mut define = |head, body, is_full| {
                candidates.push(Definition { axiom, head, body, is_full });
            };
            match (store.op(axiom), store.args(axiom)) {
                (Op::SubClassOf, &[head, body]) if fits(head, body) => define(head, body, false),
                (Op::EquivalentClasses, &[a, b]) => match (fits(a, b), fits(b, a)) {
                    (true, true) => synonyms.push(axiom),
                    (true, false) => define(a, b, true),
                    (false, true) => define(b, a, true),
                    (false, false) => rest.push(axiom),
                },
                _ => rest.push(axiom),
            }
        }
        // For each name that heads an axiom, whether it is a full definition. Those go first.
        let mut heads: Vec<Option<bool>> = vec![None; store.len()];
        candidates.sort_by_key(|definition| !definition.is_full);
        let mut definitions = Vec::with_capacity(candidates.len());
        for definition in candidates {
            if heads[definition.head.index()] == Some(true) {
                rest.push(definition.axiom);
            } else {
                heads[definition.head.index()] = Some(definition.is_full);
                definitions.push(definition);
            }
        }
        orient(store, &synonyms, &mut heads, &mut definitions, &mut rest);

        let mut uses = Vec::new();
        for (at, definition) in definitions.iter().enumerate() {
            store.each_entity(definition.body, &mut |part| {
                uses.extend((part != Id::THING).then_some((at, part)));
            });
        }
        let heads = definitions.iter().enumerate().map(|(at, it)| (it.head.index(), at));
        Terminology {
            by_head: Table::new(store.len(), heads),
            by_part: Table::new(store.len(), uses.iter().map(|&(at, part)| (part.index(), at))),
            parts: Table::new(definitions.len(), uses.iter().copied()),
            definitions,
            rest,
        }
    }

    /// The places in `definitions` of the axioms that a name heads.
    pub fn of_head(&self, name: Id) -> &[usize] {
        self.by_head.get(name.index())
    }

    /// The places of the definitions whose bodies mention a term, once for each mention.
    pub fn using(&self, term: Id) -> &[usize] {
        self.by_part.get(term.index())
    }

    /// The classes and properties in the body of a definition.
    pub fn parts(&self, definition: usize) -> &[Id] {
        self.parts.get(definition)
    }

    /// The terms in the bodies of all that a name heads.
    pub fn below(&self, name: Id) -> impl Iterator<Item = Id> {
        self.of_head(name).iter().flat_map(|&at| self.parts(at)).copied()
    }

    /// Succeeds if there is no rest and no cycle.
    pub fn check(&self, store: &Store) -> Result<(), NoTerminology> {
        if let Some(&axiom) = self.rest.first() {
            return Err(NoTerminology::Misfit(axiom));
        }
        // Peel off the names that nothing mentions. Only cycles, and what they mention, remain.
        let mut users: Vec<usize> = store.ids().map(|term| self.using(term).len()).collect();
        let mut free: Vec<Id> = store.ids().filter(|term| users[term.index()] == 0).collect();
        while let Some(name) = free.pop() {
            for part in self.below(name) {
                users[part.index()] -= 1;
                free.extend((users[part.index()] == 0).then_some(part));
            }
        }
        let remains = |at: &usize| users[self.definitions[*at].head.index()] > 0;
        let Some(mut at) = (0..self.definitions.len()).find(remains) else { return Ok(()) };
        let mut met = vec![false; self.definitions.len()];
        while !std::mem::replace(&mut met[at], true) {
            at = self.using(self.definitions[at].head).iter().copied().find(remains).unwrap_or(at);
        }
        Err(NoTerminology::Cycle(self.definitions[at].axiom))
    }
}

/// Gives each axiom that equates two names a head that is still free, working outwards from the
/// names that are taken.
fn orient(
    store: &Store,
    synonyms: &[Id],
    heads: &mut [Option<bool>],
    definitions: &mut Vec<Definition>,
    rest: &mut Vec<Id>,
) {
    let mut by_name: Map<Id, Vec<Id>> = Map::default();
    for &axiom in synonyms {
        store.args(axiom).iter().for_each(|&name| by_name.entry(name).or_default().push(axiom));
    }
    let mut roots: Vec<Id> = by_name.keys().copied().collect();
    roots.sort_unstable_by_key(|name| (heads[name.index()].is_none(), *name));
    let mut todo = VecDeque::from(roots);
    while let Some(body) = todo.pop_front() {
        for axiom in by_name.remove(&body).unwrap_or_default() {
            let other = store.args(axiom).iter().find(|name| by_name.contains_key(name));
            let Some(&head) = other else { continue };
            if heads[head.index()].is_none() {
                heads[head.index()] = Some(true);
                definitions.push(Definition { axiom, head, body, is_full: true });
                todo.push_front(head);
            } else {
                rest.push(axiom);
            }
        }
    }
}
