//! What a consequence means to a user of the ontology, and how many terms have each kind.
//!
//! The kind of a witness is read off its example, which is the plainest statement in which the term
//! differs. So there is nothing to keep in step when a witness is dropped or given another example.

use super::{Side, Witness};
use crate::model::{Id, Map, Op, Set, Store};

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Inconsistency,
    /// A class that can have no members, or a property that can have no instance.
    Unsatisfiable,
    /// One named class or property below another.
    Hierarchy,
    /// An individual in a named class.
    Type,
    /// `A SubClassOf r some B`, or `a r b`, in names alone.
    Relation,
    /// Named classes or properties that have nothing in common.
    Disjointness,
    /// An edited axiom of any other form, or a part of one.
    Axiom,
    /// A statement about a combination of terms, which nobody need have written.
    Combination,
}

impl Kind {
    /// By the form of a statement alone.
    pub fn of(store: &Store, statement: Id) -> Kind {
        use Op::*;
        let is_name = |id: Id| store.op(id).is_entity();
        let are_names = |id: Id| store.args(id).iter().copied().all(is_name);
        let is_bottom = |id: Id| {
            let iri = store.text(id).strip_prefix(crate::model::vocabulary::OWL);
            matches!(iri, Some("Nothing" | "bottomObjectProperty" | "bottomDataProperty"))
        };
        match (store.op(statement), store.args(statement)) {
            (SubClassOf, [Id::THING, Id::NOTHING]) => Kind::Inconsistency,
            (SubClassOf | SubObjectPropertyOf | SubDataPropertyOf, &[below, above])
                if is_name(below) && is_name(above) =>
            {
                if is_bottom(above) {
                    Kind::Unsatisfiable
                } else {
                    Kind::Hierarchy
                }
            }
            (SubClassOf, &[below, above]) => match (store.op(below), store.op(above)) {
                (Class, ObjectSomeValuesFrom | ObjectHasValue) if are_names(above) => {
                    Kind::Relation
                }
                (Class, ObjectComplementOf) if are_names(above) => Kind::Disjointness,
                (ObjectIntersectionOf, _)
                    if above == Id::NOTHING && store.args(below).len() == 2 && are_names(below) =>
                {
                    Kind::Disjointness
                }
                _ => Kind::Combination,
            },
            _ if !are_names(statement) => Kind::Combination,
            (ClassAssertion, _) => Kind::Type,
            (ObjectPropertyAssertion, _) => Kind::Relation,
            (DisjointClasses | DisjointObjectProperties | DisjointDataProperties, _) => {
                Kind::Disjointness
            }
            _ => Kind::Combination,
        }
    }
}

/// The named term that a statement says something of: the subclass, subproperty or individual.
pub fn described(store: &Store, statement: Id) -> Option<Id> {
    let term = match (store.op(statement), store.args(statement)) {
        (Op::SubClassOf | Op::SubObjectPropertyOf | Op::SubDataPropertyOf, &[below, _]) => below,
        (Op::ClassAssertion | Op::ObjectPropertyAssertion, &[_, individual, ..]) => individual,
        _ => return None,
    };
    store.op(term).is_entity().then_some(term)
}

impl Witness {
    /// `None` if no examples were asked for, and the hierarchy does not show it.
    pub fn kind(&self, store: &Store) -> Option<Kind> {
        let Some(example) = self.example else {
            return match self.side {
                _ if self.in_hierarchy => Some(Kind::Hierarchy),
                Side::Role => Some(Kind::Hierarchy),
                // The example was too large to write.
                _ => (!self.causes.is_empty()).then_some(Kind::Combination),
            };
        };
        Some(match Kind::of(store, example) {
            Kind::Combination => Kind::Combination,
            _ if self.is_vacuous => Kind::Unsatisfiable,
            kind => kind,
        })
    }

    /// The term of which it says something new, as opposed to one that merely covers more.
    pub fn described(&self, store: &Store) -> Option<Id> {
        let own = self.term.filter(|_| self.side != Side::Rhs);
        self.example.and_then(|example| described(store, example)).or(own)
    }
}

/// The terms that some witnesses of one direction tell of. Every report counts from here.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Each term under the gravest kind that it has; under `None` if that is not known.
    kind_by_term: Map<Id, Option<Kind>>,
    /// The statements of disjointness among the examples. Others can follow from them.
    pub disjoint: Set<Id>,
    pub is_inconsistent: bool,
}

impl Tally {
    /// Leaves out the terms for which `is_counted` says no.
    pub fn new<'a>(
        store: &Store,
        witnesses: impl IntoIterator<Item = &'a Witness>,
        is_counted: impl Fn(Id) -> bool,
    ) -> Tally {
        let (mut tally, mut covering) = (Tally::default(), Vec::new());
        for witness in witnesses {
            let kind = witness.kind(store);
            let term = match (kind, witness.described(store)) {
                (Some(Kind::Inconsistency), _) => {
                    tally.is_inconsistent = true;
                    None
                }
                (Some(Kind::Disjointness), _) => {
                    let is_live = |&id: &Id| store.entities(id).into_iter().all(&is_counted);
                    tally.disjoint.extend(witness.example.filter(is_live));
                    None
                }
                (Some(Kind::Combination) | None, described) => witness.term.or(described),
                (_, described) => {
                    covering.extend(witness.term.filter(|_| witness.side == Side::Rhs));
                    described
                }
            };
            if let Some(term) = term.filter(|&term| term > Id::NOTHING && is_counted(term)) {
                let known = tally.kind_by_term.entry(term).or_insert(kind);
                *known = known.iter().copied().chain(kind).min();
            }
        }
        // A class with a new subclass has changed in more than combinations, and the subclass counts.
        for class in covering {
            if tally.kind_by_term.get(&class).is_some_and(|&k| k.is_none_or(|k| k > Kind::Axiom)) {
                tally.kind_by_term.remove(&class);
            }
        }
        tally
    }

    /// In no order.
    pub fn terms(&self) -> impl Iterator<Item = (Id, Option<Kind>)> {
        self.kind_by_term.iter().map(|(&term, &kind)| (term, kind))
    }
}
