//! What takes an ontology out of OWL 2 DL (Structural Specification, sections 5 and 11).
//!
//! [`violations`] finds what other reasoners may refuse a file for. A missing declaration and a
//! SWRL rule do not count, since they accept both. [`restricted`] finds only what a reasoner must
//! leave out to be sure of stopping.

mod anonymous;
mod data;
mod names;
mod roles;
#[cfg(test)]
mod tests;

use crate::model::{Id, Ontology, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// A property that transitivity or a chain implies stands in a cardinality or self
    /// restriction, or is said to be functional, irreflexive, asymmetric or disjoint.
    NonSimpleProperty,
    /// A chain makes a property depend on itself, other than at one end of its own chain.
    IrregularChain,
    /// `owl:topDataProperty` stands elsewhere than as a superproperty.
    TopDataProperty,
    /// A datatype is neither in the OWL 2 datatype map nor defined.
    UnknownDatatype,
    /// A datatype is defined twice or by way of itself, or is built in and defined.
    DatatypeDefinition,
    /// A defined datatype has a literal or a facet.
    DefinedDatatypeUse,
    /// A literal is not in the lexical space of its datatype.
    IllFormedLiteral,
    /// A facet, or its value, does not fit its datatype.
    IllFormedFacet,
    /// One IRI names two kinds of property, or a class and a datatype.
    Punning,
    /// An IRI of OWL, RDF, RDFS or XML Schema names an entity that is not built in.
    ReservedName,
    /// An anonymous individual stands where a name must, or its assertions form no tree.
    AnonymousIndividual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Violation {
    pub axiom: Id,
    pub kind: Kind,
    /// The entity at fault; else the literal, datatype restriction or anonymous individual.
    pub part: Id,
}

/// Sorted.
pub fn violations(store: &Store, ontology: &Ontology) -> Vec<Violation> {
    let axioms = ontology.logical_axioms(store);
    let mut found = roles::violations(store, &axioms, roles::Purpose::Conformance);
    found.extend(data::violations(store, &axioms));
    found.extend(anonymous::violations(store, &axioms));
    found.extend(names::violations(store, ontology));
    found.sort_unstable();
    found.dedup();
    found
}

/// The axioms to leave out so that the rest meets the restrictions on simple properties and on
/// chains, sorted.
///
/// Of the rest, a chain can have a property equivalent to its own at one end, or at both if that
/// is all of it. Its other links lie strictly below, in an order that also respects subproperties.
/// A chain below `owl:topObjectProperty` says nothing, and is exempt.
pub fn restricted(store: &Store, axioms: &[Id]) -> Vec<(Id, Kind)> {
    let found = roles::violations(store, axioms, roles::Purpose::Reasoning);
    let mut found: Vec<_> = found.iter().map(|found| (found.axiom, found.kind)).collect();
    found.sort_unstable();
    found.dedup();
    found
}

/// Visits a value and all that is nested in it, down to entities and literals.
fn each_part(store: &Store, whole: Id, visit: &mut impl FnMut(Id)) {
    // The readers bound the depth.
    visit(whole);
    let op = store.op(whole);
    if !op.is_entity() && !op.is_literal() {
        store.args(whole).iter().for_each(|&part| each_part(store, part, visit));
    }
}
