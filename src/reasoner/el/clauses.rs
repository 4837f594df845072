//! The normal form of one ontology, or of two versions at once.
//!
//! The versions share nearly everything, so a clause is held once and marked with those that have it.

use super::translate::{Claim, Roles, Translator};
use super::{Concept, Concepts, Role, Shape, Unsupported};
use crate::model::{Id, Store};

/// A set of the two versions. An ontology on its own is in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Versions(u8);

impl Versions {
    pub const OLD: Versions = Versions(1);
    pub const NEW: Versions = Versions(2);
    pub const BOTH: Versions = Versions(3);

    pub fn has(self, version: Versions) -> bool {
        self.0 & version.0 != 0
    }

    pub fn with(self, other: Versions) -> Versions {
        Versions(self.0 | other.0)
    }

    /// The other version.
    pub fn other(self) -> Versions {
        Versions(self.0 ^ Versions::BOTH.0)
    }
}

/// `sub ⊑ sup`, where `sup` is no conjunction.
#[derive(Clone, Copy, Debug)]
pub struct Inclusion {
    pub sub: Concept,
    pub sup: Concept,
    /// `sup` is an existential restriction whose successor has to be made: a *link*. Otherwise
    /// `sup` is merely noted as holding: an *atom*.
    pub link: bool,
    pub versions: Versions,
    axiom: Id,
}

impl Inclusion {
    /// One that no single axiom states.
    pub fn derived(sub: Concept, sup: Concept, versions: Versions) -> Inclusion {
        Inclusion { sub, sup, link: false, versions, axiom: Id::THING }
    }

    pub fn axiom(&self) -> Option<Id> {
        (self.axiom != Id::THING).then_some(self.axiom)
    }
}

/// A chain of one role is a subproperty.
#[derive(Clone, Debug)]
pub struct Chain {
    pub roles: Roles,
    pub sup: Role,
    pub versions: Versions,
    pub axiom: Id,
}

#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub role: Role,
    pub range: Concept,
    pub versions: Versions,
    pub axiom: Id,
}

#[derive(Clone, Default)]
pub struct Clauses {
    pub inclusions: Vec<Inclusion>,
    pub chains: Vec<Chain>,
    pub ranges: Vec<Range>,
    /// Concepts that stand on no left-hand side, but must be recognised where they hold.
    pub goals: Vec<Concept>,
    /// The axioms that the clauses do not capture in full.
    pub unsupported: Vec<(Id, Unsupported)>,
}

impl Clauses {
    /// Whether either version has a chain that is more than a subproperty.
    pub fn has_long_chains(&self) -> bool {
        self.chains.iter().any(|chain| chain.roles.len() > 1)
    }

    pub fn new(
        store: &Store,
        concepts: &mut Concepts,
        axioms: impl IntoIterator<Item = (Id, Versions)>,
    ) -> Clauses {
        let mut clauses = Clauses::default();
        let mut whole = Vec::new();
        let mut translator = Translator::new(store, concepts);
        for (axiom, versions) in axioms {
            translator.axiom(axiom);
            clauses.unsupported.extend(translator.unsupported.map(|why| (axiom, why)));
            for claim in translator.claims.drain(..) {
                match claim {
                    Claim::Inclusion(sub, sup) => {
                        whole.push(Inclusion { sub, sup, link: false, versions, axiom });
                    }
                    Claim::Chain(roles, sup) => {
                        clauses.chains.push(Chain { roles, sup, versions, axiom });
                    }
                    Claim::Range(role, range) => {
                        clauses.ranges.push(Range { role, range, versions, axiom });
                    }
                }
            }
        }
        let tautologies = translator.tautologies.into_iter();
        whole.extend(tautologies.map(|(sub, sup)| Inclusion::derived(sub, sup, Versions::BOTH)));
        for inclusion in whole {
            for sup in concepts.conjuncts(inclusion.sup) {
                let link = matches!(concepts.shape(sup), Shape::Some(..));
                clauses.inclusions.push(Inclusion { sup, link, ..inclusion });
            }
        }
        clauses
    }
}
