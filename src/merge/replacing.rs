//! Which of the axioms that a side added to a term stand for one that it removed.
//!
//! A term can have thousands of both. So the added ones are filed under keys, of which an axiom and
//! its replacement share at least one, and each is handed out once.

use super::edits::{Edit, leaves};
use super::slots::language;
use crate::difference::subject;
use crate::model::{Id, Map, Op, Set, Store};

/// A kind of axiom, a part that the two have in common, and a language.
type Key<'a> = (Op, Option<Id>, Option<&'a str>);

pub struct Replacements<'a> {
    store: &'a Store,
    all: Map<Key<'a>, Vec<&'a Edit>>,
    /// Those that [`Replacements::take`] has not come upon yet.
    left: Map<Key<'a>, Vec<&'a Edit>>,
    taken: Set<Id>,
}

impl<'a> Replacements<'a> {
    pub fn new(store: &'a Store, added: Vec<&'a Edit>) -> Self {
        let mut all = Map::<Key, Vec<&Edit>>::default();
        for edit in added {
            for (op, part) in parts(store, edit.axiom) {
                for language in [None, Some(language(store, edit.axiom))] {
                    all.entry((op, part, language)).or_default().push(edit);
                }
            }
        }
        Replacements { store, left: all.clone(), all, taken: Set::default() }
    }

    fn keys(&self, old: Id) -> Vec<Key<'a>> {
        let languages = match language(self.store, old) {
            "" => vec![None],
            own => vec![Some(own), Some("")],
        };
        let keys = |(op, part)| languages.iter().map(move |&language| (op, part, language));
        parts(self.store, old).into_iter().flat_map(keys).collect()
    }

    pub fn first(&self, old: Id) -> Option<&'a Edit> {
        let mut lists: Vec<_> = self.keys(old).iter().filter_map(|key| self.all.get(key)).collect();
        lists.sort_by_key(|list| list.len());
        lists.into_iter().flatten().copied().find(|new| replaces(self.store, old, new.axiom))
    }

    /// The replacements of an axiom that were not handed out for another.
    pub fn take(&mut self, old: Id) -> Vec<&'a Edit> {
        let mut found = Vec::new();
        for key in self.keys(old) {
            let Some(list) = self.left.get_mut(&key) else { continue };
            let replacing = list.extract_if(.., |new| replaces(self.store, old, new.axiom));
            found.extend(replacing.filter(|new| self.taken.insert(new.axiom)));
        }
        found
    }
}

/// For each case of [`replaces`], what the two axioms cannot both lack.
fn parts(store: &Store, axiom: Id) -> Vec<(Op, Option<Id>)> {
    let (op, args) = (store.op(axiom), store.args(axiom));
    let names = |id: Id| {
        let mut names = Vec::from_iter(leaves(store, vec![id], Op::Iri).into_iter().map(Some));
        names.sort_unstable();
        if names.is_empty() { vec![None] } else { names }
    };
    let parts = match op {
        Op::AnnotationAssertion
        | Op::OntologyAnnotation
        | Op::ObjectPropertyAssertion
        | Op::DataPropertyAssertion => vec![Some(args[0])],
        Op::SubClassOf if !store.op(args[0]).is_entity() => vec![Some(args[0]), Some(args[1])],
        Op::SubClassOf if store.op(args[1]).is_entity() => vec![None],
        Op::SubClassOf => names(args[1]),
        Op::Unmapped => Vec::new(),
        _ if op == Op::Import || subject(store, axiom).is_some() => vec![None],
        _ => names(axiom),
    };
    parts.into_iter().map(|part| (op, part)).collect()
}

/// Whether a side that removed `old` and added `new`, about the same term, put one for the other.
fn replaces(store: &Store, old: Id, new: Id) -> bool {
    let (op, old_args, new_args) = (store.op(old), store.args(old), store.args(new));
    let share_most = |old: Id, new: Id| {
        let [old, new] = [old, new].map(|id| leaves(store, vec![id], Op::Iri));
        2 * old.intersection(&new).count() >= old.len().max(new.len())
    };
    let is_named = |id: Id| store.op(id).is_entity();
    match op {
        _ if op != store.op(new) => false,
        Op::AnnotationAssertion | Op::OntologyAnnotation => {
            let languages = [old, new].map(|axiom| language(store, axiom));
            old_args[0] == new_args[0] && (languages[0] == languages[1] || languages.contains(&""))
        }
        Op::SubClassOf if is_named(old_args[0]) => match [old_args[1], new_args[1]].map(is_named) {
            [true, true] => true,
            [false, false] => share_most(old_args[1], new_args[1]),
            _ => false,
        },
        Op::SubClassOf => {
            old_args[0] == new_args[0] || old_args[1] == new_args[1] && share_most(old, new)
        }
        Op::ObjectPropertyAssertion | Op::DataPropertyAssertion => old_args[0] == new_args[0],
        // Two versions of one import share the name of their file.
        Op::Import => {
            let name = |args: &[Id]| store.text(args[0]).rsplit('/').find(|name| !name.is_empty());
            name(old_args) == name(new_args)
        }
        Op::Unmapped => false,
        _ => subject(store, old).is_some() || share_most(old, new),
    }
}
