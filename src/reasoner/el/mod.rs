//! A reasoner for EL with `owl:Nothing`, property hierarchies, regular chains, domains and ranges.
//!
//! Axioms are translated to clauses, the clauses are indexed as rules, and a saturation builds as
//! much of the canonical model as its questions need. Nothing assumes a terminology. One set of
//! rules can hold two versions, which is how a comparison uses it; [`Reasoner`] is the short way
//! for a single ontology.

mod bridges;
mod clauses;
mod closure;
mod concepts;
mod elements;
pub mod justify;
mod layered;
pub mod limits;
mod paths;
mod proof;
mod reach;
mod roles;
mod rules;
mod saturation;
mod table;
#[cfg(test)]
pub mod tests;
mod translate;
mod types;
mod unfold;

use std::sync::Arc;

pub use clauses::{Chain, Clauses, Inclusion, Versions};
pub use concepts::{Concept, Concepts, Conjuncts, Role, Shape};
pub use elements::Node;
pub use paths::Reached;
pub use proof::{Digests, Route};
pub use roles::RoleBox;
pub use rules::Rules;
pub use saturation::Saturation;
pub use table::{Bits, Table};
pub use translate::{Claim, is_plain_property, is_wide_disjointness};
pub use types::{Type, common, contains, intersection, is_subset, lacking, outside};

use crate::model::{Id, Op, Set, Store};

/// Why an axiom is not reasoned over in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unsupported {
    /// Axioms of this kind are left out.
    Axiom(Op),
    /// The axiom counts, but with an opaque class in place of an expression of this kind.
    Opaque(Op),
    /// A property axiom that mentions an inverse, the top or the bottom property.
    PropertyExpression,
    /// A chain that makes the property hierarchy irregular.
    IrregularChain,
    /// The chain counts, but the range of its property is not passed to the chain's last link.
    RangeOverChain,
    /// It counts or compares the pairs of a property that a chain implies, which OWL 2 DL forbids.
    NonSimpleProperty,
}

/// The inclusions that together say what an axiom says; `None` for a kind that is left out.
pub fn inclusions_of(
    store: &Store,
    concepts: &mut Concepts,
    axiom: Id,
) -> Option<Vec<(Concept, Concept)>> {
    let mut translator = translate::Translator::new(store, concepts);
    translator.axiom(axiom);
    let claims = translator.claims;
    matches!(translator.unsupported, None | Some(Unsupported::Opaque(_)))
        .then(|| claims.iter().map(|claim| claim.as_inclusion(concepts)).collect())
}

/// Each chain axiom with each range axiom that it would carry to the end of a path. OWL 2 EL rules
/// that out: the last role of a chain must have the ranges of the role that the chain implies.
pub fn carried_ranges(concepts: &Concepts, rules: &Arc<Rules>) -> Vec<(Id, Id)> {
    let mut carried = Vec::new();
    for version in [Versions::OLD, Versions::NEW] {
        let (roles, mut saturation) = (rules.roles(version), Saturation::new(rules, version));
        for chain in rules.clauses.chains.iter().filter(|chain| chain.versions.has(version)) {
            let last = roles.range(chain.roles[chain.roles.len() - 1]);
            if chain.roles.len() == 1 || [last, Concept::TOP].contains(&roles.range(chain.sup)) {
                continue;
            }
            for range in rules.clauses.ranges.iter().filter(|range| range.versions.has(version)) {
                if roles.below.holds(chain.sup, range.role)
                    && !saturation.entails(concepts, last, range.range)
                {
                    carried.push((chain.axiom, range.axiom));
                }
            }
        }
    }
    carried
}

/// Answers questions about one ontology. Every yes is proved; a no is proved only as far as the
/// ontology and the question lie within the language.
pub struct Reasoner {
    concepts: Concepts,
    saturation: Saturation,
    /// The last question was cut short by a limit.
    was_cut_short: bool,
}

impl Reasoner {
    /// Takes logical axioms, and does no reasoning until it is asked.
    pub fn new(store: &Store, axioms: &[Id]) -> Reasoner {
        let mut concepts = Concepts::new(store, axioms.len());
        let axioms = axioms.iter().map(|&axiom| (axiom, Versions::BOTH));
        let clauses = Clauses::new(store, &mut concepts, axioms);
        let rules = Arc::new(Rules::new(&mut concepts, clauses));
        Reasoner {
            concepts,
            saturation: Saturation::new(&rules, Versions::NEW),
            was_cut_short: false,
        }
    }

    /// The axioms that are left out in whole or in part.
    pub fn unsupported(&self) -> &[(Id, Unsupported)] {
        &self.saturation.rules.clauses.unsupported
    }

    /// How many axioms are not followed to the end: the unsupported ones, and chains that carry a range.
    pub fn left_out(&self) -> usize {
        let carried = carried_ranges(&self.concepts, &self.saturation.rules);
        let unsupported = self.unsupported().iter().map(|&(axiom, _)| axiom);
        unsupported.chain(carried.into_iter().map(|(chain, _)| chain)).collect::<Set<Id>>().len()
    }

    /// Whether the axiom lies within the language, so that it can be decided and not just proved.
    pub fn can_ask(&mut self, store: &Store, axiom: Id) -> bool {
        let mut translator = translate::Translator::new(store, &mut self.concepts);
        translator.axiom(axiom);
        translator.unsupported.is_none() && !is_wide_disjointness(store, axiom)
    }

    /// Whether there is a proof within the language. Without one, the axiom may follow all the same.
    pub fn proves(&mut self, store: &Store, axiom: Id) -> bool {
        inclusions_of(store, &mut self.concepts, axiom).is_some_and(|inclusions| {
            self.ask(|saturation, concepts| {
                inclusions.iter().all(|&(sub, sup)| saturation.entails(concepts, sub, sup))
            })
        })
    }

    /// Whether the last question passed one of the [`limits`], so that a proof may have been missed.
    pub fn was_cut_short(&self) -> bool {
        self.was_cut_short
    }

    /// If earlier questions have left too little room, this one gets a saturation to itself.
    fn ask<T>(&mut self, question: impl Fn(&mut Saturation, &Concepts) -> T) -> T {
        let mut answer = question(&mut self.saturation, &self.concepts);
        if self.saturation.is_full() {
            self.saturation = Saturation::new(&self.saturation.rules, Versions::NEW);
            answer = question(&mut self.saturation, &self.concepts);
        }
        self.was_cut_short = self.saturation.is_full();
        answer
    }

    /// A minimal set of axioms that entails the axiom, if it is entailed.
    pub fn justify(&mut self, store: &Store, axiom: Id) -> Option<Vec<Id>> {
        let inclusions = inclusions_of(store, &mut self.concepts, axiom)?;
        let mut traced = Saturation::traced(&self.saturation.rules, Versions::NEW);
        let proof = traced.proof_of_all(&self.concepts, &inclusions);
        self.was_cut_short = traced.is_full();
        Some(justify::needed(store, &self.concepts, &inclusions, &[], &proof?))
    }

    /// The named classes above a class, itself and `owl:Thing` included. An unsatisfiable class
    /// has `owl:Nothing` among them, and is not taken to be below everything else for that.
    pub fn superclasses(&mut self, class: Id) -> Vec<Id> {
        let class = self.concepts.class(class);
        let atoms = self.ask(|saturation, concepts| saturation.type_of(concepts, class));
        atoms.iter().filter_map(|&atom| self.concepts.name(atom)).collect()
    }

    /// Those of the candidates that have the class among their [`Reasoner::superclasses`].
    pub fn subclasses(&mut self, class: Id, candidates: &[Id]) -> Vec<Id> {
        let rules = Arc::clone(&self.saturation.rules);
        let told = &rules.reverse().inclusions_by_sup;
        let class = self.concepts.class(class);
        let concepts: Vec<Concept> = candidates.iter().map(|&it| self.concepts.class(it)).collect();
        // A yes holds for all that is told to be below, and a no for all that is above. So the
        // leaves go first, and a deep hierarchy takes few questions.
        let mut open = concepts.clone();
        open.sort_by_key(|concept| !told.get(concept.index()).is_empty());
        let (mut below, mut apart, mut todo) = (Bits::default(), Bits::default(), vec![class]);
        let mut open = open.into_iter();
        loop {
            while let Some(found) = todo.pop() {
                if below.insert(found.index()) {
                    todo.extend(told.get(found.index()).iter().filter(|i| !i.link).map(|i| i.sub));
                }
            }
            let is_open = |it: &Concept| !below.contains(it.index()) && !apart.contains(it.index());
            let Some(next) = open.find(is_open) else { break };
            let atoms = self.ask(|saturation, concepts| saturation.type_of(concepts, next));
            if contains(&atoms, class) {
                todo.push(next);
            } else {
                atoms.iter().for_each(|atom| _ = apart.insert(atom.index()));
            }
        }
        let found = candidates.iter().zip(concepts).filter(|(_, it)| below.contains(it.index()));
        found.map(|(&candidate, _)| candidate).collect()
    }
}
