//! A type, and the concepts that it came from.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Context;
use crate::reasoner::el::{Concept, Concepts, Role, Type, is_subset};

/// Most atoms have one.
pub type Entries = SmallVec<[Entry; 1]>;

/// Stands for Σ-concepts that entail some atom in the version `with`.
#[derive(Clone)]
pub struct Entry {
    /// What they all entail in the version `without`, or a part of that.
    pub atoms: Type,
    pub context: Context,
    pub(super) origin: Origin,
    /// Small concepts are tried first.
    pub(super) size: u32,
}

#[derive(Clone)]
pub(super) enum Origin {
    Concept(Concept),
    /// Types were intersected on the way, so that it stands for a choice of concepts.
    Choice(Rc<Choice>),
    /// Nobody will ask for a concept.
    Unrecorded,
}

pub(super) enum Choice {
    Either(Entry, Entry),
    And(Entry, Entry),
    Some(Role, Entry),
}

impl Choice {
    /// Moves out the choices that this one is made of.
    fn detach(&mut self, parts: &mut Vec<Rc<Choice>>) {
        let entries = match self {
            Choice::Either(a, b) | Choice::And(a, b) => [Some(a), Some(b)],
            Choice::Some(_, filler) => [Some(filler), None],
        };
        for entry in entries.into_iter().flatten() {
            if let Origin::Choice(part) =
                std::mem::replace(&mut entry.origin, Origin::Concept(Concept::TOP))
            {
                parts.push(part);
            }
        }
    }
}

/// Choices nest as deep as the ontology, so dropping one must not recur.
impl Drop for Choice {
    fn drop(&mut self) {
        let mut parts = Vec::new();
        self.detach(&mut parts);
        while let Some(part) = parts.pop() {
            if let Some(mut last) = Rc::into_inner(part) {
                last.detach(&mut parts);
            }
        }
    }
}

impl Entry {
    pub(super) fn new(
        concepts: &Concepts,
        concept: Concept,
        context: Context,
        atoms: Type,
    ) -> Entry {
        Entry { atoms, context, origin: Origin::Concept(concept), size: concepts.size(concept) }
    }

    pub fn concept(&self) -> Option<Concept> {
        match self.origin {
            Origin::Concept(concept) => Some(concept),
            Origin::Choice(_) | Origin::Unrecorded => None,
        }
    }

    /// What comes of this entry is a choice, if its origin is recorded at all.
    fn leads_to(&self, choice: impl FnOnce() -> Choice) -> Origin {
        match self.origin {
            Origin::Unrecorded => Origin::Unrecorded,
            _ => Origin::Choice(choice().into()),
        }
    }

    /// Whether this entry leads to a difference wherever the other does.
    pub(super) fn covers(&self, other: &Entry) -> bool {
        self.context.serves(other.context) && is_subset(&self.atoms, &other.atoms)
    }

    pub(super) fn either(&self, other: Entry, atoms: Type) -> Entry {
        let (context, size) = (other.context, other.size);
        Entry {
            atoms,
            context,
            origin: self.leads_to(|| Choice::Either(self.clone(), other)),
            size,
        }
    }

    /// The contexts must be the same, or one of them plain.
    pub(super) fn and(&self, concepts: &mut Concepts, other: &Entry, atoms: Type) -> Entry {
        let origin = match (self.concept(), other.concept()) {
            (Some(a), Some(b)) => Origin::Concept(concepts.and(a, b)),
            _ => self.leads_to(|| Choice::And(self.clone(), other.clone())),
        };
        let context = if self.context == Context::PLAIN { other.context } else { self.context };
        Entry { atoms, context, origin, size: self.size.saturating_add(other.size) }
    }

    pub(super) fn some(&self, concepts: &mut Concepts, role: Role, atoms: Type) -> Entry {
        let origin = match self.concept() {
            Some(filler) => Origin::Concept(concepts.some(role, filler)),
            None => self.leads_to(|| Choice::Some(role, self.clone())),
        };
        Entry { atoms, context: Context::PLAIN, origin, size: self.size.saturating_add(1) }
    }
}
