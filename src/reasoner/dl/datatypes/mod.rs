//! The datatype map of OWL 2 (Structural Specification, section 4), as an exact algebra of sets.
//!
//! It follows Motik and Horrocks, "OWL datatypes: design and implementation" (2008). The data
//! domain is cut into disjoint value spaces, each with a form that is closed under intersection
//! and difference: intervals for numbers and times (`line`), automata for strings, IRIs and binary
//! data (`texts`). A [`ValueSet`] is such a `region` with finitely many exceptions, so that
//! enumerations cost no automaton. The domain also has infinitely many values outside the map.
//! [`assignable`] decides the constraints that the calculus collects for the values of one node.

mod assign;
mod automaton;
mod comparison;
mod lexical;
mod line;
mod map;
mod pattern;
mod region;
mod steps;
#[cfg(test)]
mod tests;
mod texts;
mod time;
mod value;
mod xml;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use assign::assignable;
use region::Region;
pub use value::Value;

use crate::model::{Id, Op, Store};

/// Why a literal or a data range has no meaning here.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Problem {
    /// The datatype is outside the map.
    UnknownDatatype,
    /// A literal is not in its lexical space, or a facet does not fit its datatype.
    IllFormed,
    /// An automaton or a number is past a fixed size.
    TooLarge,
}

/// Whether an IRI names a datatype of the map, or `rdfs:Literal`.
pub fn is_in_map(iri: &str) -> bool {
    map::Datatype::named(iri).is_ok()
}

/// Which members of a first set stay when it meets a second.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Shared,
    Unshared,
}

impl Keep {
    fn keeps(self, in_first: bool, in_second: bool) -> bool {
        in_first && in_second == (self == Keep::Shared)
    }
}

/// A set of data values. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct ValueSet(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    /// `None` stands for the empty region.
    region: Option<Arc<Region>>,
    /// The members that are outside the region.
    added: BTreeSet<Value>,
    /// The values of the region that are not members.
    removed: BTreeSet<Value>,
}

impl ValueSet {
    /// The whole data domain: `rdfs:Literal`.
    pub fn all() -> ValueSet {
        let added = Value::booleans().into();
        ValueSet(Arc::new(Parts { region: Some(Region::all()), added, removed: BTreeSet::new() }))
    }

    pub fn single(value: &Value) -> ValueSet {
        ValueSet::listed([value.clone()])
    }

    fn listed(values: impl IntoIterator<Item = Value>) -> ValueSet {
        let added = values.into_iter().collect();
        ValueSet(Arc::new(Parts { region: None, added, removed: BTreeSet::new() }))
    }

    fn of_region(region: Region) -> ValueSet {
        let region = Some(Arc::new(region));
        ValueSet(Arc::new(Parts { region, added: BTreeSet::new(), removed: BTreeSet::new() }))
    }

    /// The values of any data range. A datatype that an ontology defines is unknown here.
    pub fn of_range(store: &Store, range: Id) -> Result<ValueSet, Problem> {
        // The readers bound the depth of a range.
        let args = store.args(range);
        let mut operands = args.iter().map(|&arg| ValueSet::of_range(store, arg));
        match store.op(range) {
            Op::Datatype => map::restricted(store, range, &[]),
            Op::DatatypeRestriction => map::restricted(store, args[0], &args[1..]),
            Op::DataOneOf => {
                let values = args.iter().map(|&literal| Value::of(store, literal));
                Ok(ValueSet::listed(values.collect::<Result<Vec<_>, _>>()?))
            }
            Op::DataComplementOf => ValueSet::of_range(store, args[0])?.complement(),
            Op::DataIntersectionOf => {
                operands.try_fold(ValueSet::all(), |so_far, next| so_far.intersect(&next?))
            }
            Op::DataUnionOf => operands
                .try_fold(ValueSet::all(), |rest, next| rest.meet(&next?, Keep::Unshared))?
                .complement(),
            _ => Err(Problem::IllFormed),
        }
    }

    pub fn intersect(&self, other: &ValueSet) -> Result<ValueSet, Problem> {
        // The first set's list is walked, so the shorter list goes first.
        let walk = |set: &ValueSet| (set.0.region.is_some(), set.0.added.len());
        if walk(other) < walk(self) {
            other.meet(self, Keep::Shared)
        } else {
            self.meet(other, Keep::Shared)
        }
    }

    /// The rest of the whole data domain.
    pub fn complement(&self) -> Result<ValueSet, Problem> {
        ValueSet::all().meet(self, Keep::Unshared)
    }

    fn meet(&self, other: &ValueSet, keep: Keep) -> Result<ValueSet, Problem> {
        let is_member = |value: &Value| keep.keeps(self.contains(value), other.contains(value));
        let region = match (&self.0.region, &other.0.region) {
            (None, _) => {
                return Ok(ValueSet::listed(self.0.added.iter().filter(|v| is_member(v)).cloned()));
            }
            (Some(_), None) if keep == Keep::Shared => None,
            (Some(first), None) => Some(first.clone()),
            (Some(first), Some(second)) => Region::meet(first, second, keep)?,
        };
        let mut parts = Parts { region, added: BTreeSet::new(), removed: BTreeSet::new() };
        let exceptions = [&self.0.added, &self.0.removed, &other.0.added, &other.0.removed];
        for value in exceptions.into_iter().flatten() {
            match (is_member(value), parts.region.as_ref().is_some_and(|r| r.contains(value))) {
                (true, false) => parts.added.insert(value.clone()),
                (false, true) => parts.removed.insert(value.clone()),
                _ => continue,
            };
        }
        Ok(ValueSet(Arc::new(parts)))
    }

    pub fn is_empty(&self) -> bool {
        self.size(0).is_some()
    }

    pub fn contains(&self, value: &Value) -> bool {
        let Parts { region, added, removed } = &*self.0;
        added.contains(value)
            || region.as_ref().is_some_and(|region| region.contains(value))
                && !removed.contains(value)
    }

    /// The number of members; `None` if it is above `most`.
    fn size(&self, most: usize) -> Option<usize> {
        let Parts { region, added, removed } = &*self.0;
        let room = most.checked_sub(added.len())?.saturating_add(removed.len());
        let in_region = region.as_ref().map_or(Some(0), |region| region.size(room))?;
        Some(in_region - removed.len() + added.len())
    }

    /// The members, in a fixed order; `None` if there are more than `most`.
    pub fn members(&self, most: usize) -> Option<Vec<Value>> {
        self.size(most)?;
        let Parts { region, added, removed } = &*self.0;
        let mut members = region.as_ref().map_or(Vec::new(), |region| region.members());
        members.retain(|value| !removed.contains(value));
        members.extend(added.iter().cloned());
        Some(members)
    }
}

/// The sum of some sizes; `None` if one is unknown or the sum is above `most`.
fn total(sizes: impl IntoIterator<Item = Option<usize>>, most: usize) -> Option<usize> {
    sizes.into_iter().try_fold(0usize, |sum, size| sum.checked_add(size?).filter(|&n| n <= most))
}
