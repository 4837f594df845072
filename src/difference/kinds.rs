//! What a consequence means to a user of the ontology, and how many terms have each kind.
//!
//! The kind of a witness is read off its example, which is the plainest statement in which the term
//! differs. So there is nothing to keep in step when a witness is dropped or given another example.

use super::{Comparison, Direction, Edit, EditId, Patterns, Relation, Side, Witness};
use crate::model::{Id, Map, Op, Set, Store, vocabulary};

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Inconsistency,
    /// A class that can have no members, or a property that can have no instance.
    Unsatisfiable,
    /// One named class, property or SKOS concept below another.
    Hierarchy,
    /// An individual in a named class.
    Type,
    /// `A SubClassOf r some B`, or `a r b`, in names alone.
    Relation,
    /// Named classes or properties that have nothing in common.
    Disjointness,
    /// An edited axiom of any other form, or a part of one.
    Axiom,
    /// An answer to a query over some data.
    Query,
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
            let iri = store.text(id).strip_prefix(vocabulary::OWL);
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
                (ObjectSomeValuesFrom, _)
                    if above == Id::NOTHING && store.args(below)[1] == Id::THING =>
                {
                    Kind::Unsatisfiable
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
            _ if super::is_ancestry(store, statement) => Kind::Hierarchy,
            (ObjectPropertyAssertion, _) => Kind::Relation,
            (DisjointClasses | DisjointObjectProperties | DisjointDataProperties, _) => {
                Kind::Disjointness
            }
            _ => Kind::Combination,
        }
    }
}

/// The named term that a statement says something of: the subclass, subproperty or individual.
fn described(store: &Store, statement: Id) -> Option<Id> {
    let term = match (store.op(statement), store.args(statement)) {
        (Op::SubClassOf | Op::SubObjectPropertyOf | Op::SubDataPropertyOf, &[below, _]) => below,
        (Op::ClassAssertion | Op::ObjectPropertyAssertion, &[_, individual, ..]) => individual,
        _ => return None,
    };
    store.op(term).is_entity().then_some(term)
}

impl Witness {
    /// `None` if no examples were asked for, and the side does not tell. `edits` are those that
    /// the causes refer to.
    pub fn kind(&self, store: &Store, edits: &[Edit]) -> Option<Kind> {
        if self.side == Side::Query {
            return Some(Kind::Query);
        }
        let Some(example) = self.example else {
            return match self.side {
                Side::Lhs | Side::Rhs | Side::Instance if self.in_hierarchy => {
                    Some(Kind::Hierarchy)
                }
                Side::Role => Some(Kind::Hierarchy),
                Side::Axiom => Some(Kind::Axiom),
                // The example was too large to write.
                _ => (!self.causes.is_empty()).then_some(Kind::Combination),
            };
        };
        Some(match Kind::of(store, example) {
            Kind::Combination if self.side == Side::Axiom => Kind::Axiom,
            Kind::Combination if self.restated(store, edits).is_some() => Kind::Axiom,
            Kind::Combination => Kind::Combination,
            Kind::Disjointness => Kind::Disjointness,
            _ if self.is_vacuous => Kind::Unsatisfiable,
            kind => kind,
        })
    }

    /// The term of which it says something new, as opposed to one that merely covers more.
    pub fn described(&self, store: &Store) -> Option<Id> {
        let own = self.term.filter(|_| self.side != Side::Rhs);
        self.example.and_then(|example| described(store, example)).or(own)
    }

    /// The edit of which the example says no more than the whole or a part.
    pub fn restated(&self, store: &Store, edits: &[Edit]) -> Option<EditId> {
        let example = self.example.filter(|_| self.side != Side::Query)?;
        if let Some(&same) = self.causes.iter().find(|&&cause| edits[cause].axiom == example) {
            return Some(same);
        }
        let &[cause] = &self.causes[..] else { return None };
        let axiom = edits[cause].axiom;
        let has_no_other_names = |is_wanted: fn(Op) -> bool| {
            let own = store.entities(axiom);
            let is_other = |&name: &Id| name > Id::NOTHING && own.binary_search(&name).is_err();
            !store.entities(example).iter().any(|name| is_wanted(store.op(*name)) && is_other(name))
        };
        let is_part = match (Kind::of(store, example), store.op(axiom)) {
            _ if self.is_vacuous => false,
            // What a chain does can be shown only with some class at its end.
            (Kind::Combination, Op::TransitiveObjectProperty | Op::SubObjectPropertyOf) => {
                self.side == Side::General && has_no_other_names(|op| op != Op::Class)
            }
            (Kind::Combination, _)
            | (Kind::Disjointness, Op::DisjointClasses | Op::DisjointUnion) => {
                has_no_other_names(|_| true)
            }
            (Kind::Hierarchy | Kind::Relation, Op::SubClassOf | Op::EquivalentClasses) => {
                let has = |part: &Id| {
                    store.args(axiom).iter().any(|&side| {
                        let is_conjunction = store.op(side) == Op::ObjectIntersectionOf;
                        side == *part || is_conjunction && store.args(side).contains(part)
                    })
                };
                let sides = store.args(example);
                store.args(axiom).contains(&sides[0]) && has(&sides[1])
            }
            _ => false,
        };
        is_part.then_some(cause)
    }

    /// The one edit behind a combination, if that is an axiom of [`Kind::Axiom`]. The other version
    /// cannot entail the axiom, and an editor cares more for that than for the combination.
    pub fn proves_new(&self, store: &Store, edits: &[Edit]) -> Option<EditId> {
        let &[cause] = &self.causes[..] else { return None };
        let is_proof = self.unconfirmed.is_none()
            && !matches!(self.relation, Relation::Inherited(_))
            && self.kind(store, edits) == Some(Kind::Combination);
        (is_proof && Kind::of(store, edits[cause].axiom) == Kind::Combination).then_some(cause)
    }

    /// Whether it only tells what goes without saying of a term that was obsoleted or merged.
    pub fn is_moot(&self, store: &Store, patterns: &Patterns) -> bool {
        let has_ended = |term: Id| patterns.has_ended(store.iri_of(term));
        let example = self.example.filter(|_| !patterns.fate_by_term.is_empty());
        match (self.described(store), example) {
            (Some(term), _) => has_ended(term),
            (None, Some(example)) => store.entities(example).into_iter().any(has_ended),
            (None, None) => self.term.is_some_and(has_ended),
        }
    }
}

impl Direction {
    /// The witnesses and further examples that are not moot. One that repeats another for a broader
    /// class may have no example to tell by, so it always goes with that one.
    pub fn live(&self, store: &Store, patterns: &Patterns) -> impl Iterator<Item = &Witness> {
        self.witnesses.iter().chain(&self.further).filter(|&one| {
            let telling = match (one.side, one.relation) {
                (Side::Rhs, Relation::Inherited(origin)) => &self.witnesses[origin],
                _ => one,
            };
            !telling.is_moot(store, patterns)
        })
    }
}

/// What some witnesses of one direction come to. Every report counts from here.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Each term under the gravest kind that it has; under `None` if that is not known. Under
    /// [`Kind::Axiom`] stand all whose change is counted in another way.
    kind_by_term: Map<Id, Option<Kind>>,
    /// The statements of disjointness among the examples. Others can follow from them.
    pub disjoint: usize,
    /// The edits that are themselves lost or gained, and are of no graver kind than [`Kind::Axiom`].
    pub axioms: usize,
    /// The queries with other answers, without those that only repeat another.
    pub queries: usize,
    /// The classes that have other superclasses as a side effect.
    pub side_effects: Set<Id>,
}

impl Tally {
    pub fn new<'a>(
        store: &Store,
        edits: &[Edit],
        witnesses: impl IntoIterator<Item = &'a Witness>,
    ) -> Tally {
        let mut tally = Tally::default();
        let mut disjoint: Set<Vec<Id>> = Set::default();
        let mut queries = Set::default();
        let mut kind_by_edit: Map<EditId, Kind> = Map::default();
        for witness in witnesses {
            let (kind, described) = (witness.kind(store, edits), witness.described(store));
            match kind {
                Some(Kind::Combination) | None => tally.add(witness.term, kind),
                Some(Kind::Query) => {
                    tally.add(witness.term, Some(Kind::Axiom));
                    if !matches!(witness.relation, Relation::Inherited(_)) {
                        queries.insert(witness.example.or(witness.term));
                    }
                }
                Some(Kind::Disjointness | Kind::Axiom) => {
                    tally.add(witness.term, Some(Kind::Axiom))
                }
                Some(_) => {
                    tally.add(described, kind);
                    // A class with a new subclass is not counted, as the subclass is.
                    tally.add(witness.term, Some(Kind::Axiom));
                }
            }
            if let (Some(Kind::Disjointness), Some(example)) = (kind, witness.example) {
                let names = store.entities(example).into_iter();
                disjoint.insert(names.filter(|&name| name > Id::NOTHING).collect());
            }
            let own = witness.causes.first().copied().filter(|_| witness.side == Side::Axiom);
            if let Some((edit, kind)) = witness.restated(store, edits).or(own).zip(kind) {
                kind_by_edit.entry(edit).and_modify(|k| *k = kind.min(*k)).or_insert(kind);
            }
            if let Some(edit) = witness.proves_new(store, edits) {
                kind_by_edit.entry(edit).or_insert(Kind::Axiom);
            }
            let is_side_effect = witness.relation == Relation::SideEffect;
            tally.side_effects.extend(described.filter(|_| is_side_effect));
        }
        (tally.disjoint, tally.queries) = (disjoint.len(), queries.len());
        tally.axioms = kind_by_edit.values().filter(|&&kind| kind == Kind::Axiom).count();
        tally
    }

    /// Of what was lost and of what was gained, but for what is moot.
    pub fn of(store: &Store, comparison: &Comparison, patterns: &Patterns) -> [Tally; 2] {
        let ways = [&comparison.lost, &comparison.gained];
        ways.map(|way| Tally::new(store, &comparison.edits, way.live(store, patterns)))
    }

    fn add(&mut self, term: Option<Id>, kind: Option<Kind>) {
        if let Some(term) = term.filter(|&term| term > Id::NOTHING) {
            let known = self.kind_by_term.entry(term).or_insert(kind);
            *known = known.iter().copied().chain(kind).min();
        }
    }

    /// The terms whose gravest change is of this kind, in no order.
    pub fn terms(&self, kind: Option<Kind>) -> impl Iterator<Item = Id> {
        self.kind_by_term.iter().filter(move |term| *term.1 == kind).map(|term| *term.0)
    }

    /// The terms that have no graver change than this in either direction.
    pub fn at_most(ways: &[Tally; 2], kind: Option<Kind>) -> Set<Id> {
        let is_mild = |term: &Id| {
            ways.iter().all(|way| way.kind_by_term.get(term).is_none_or(|&own| own == kind))
        };
        ways.iter().flat_map(|way| way.terms(kind)).filter(is_mild).collect()
    }
}
