//! From the axioms of an ontology to sealed rules.

use super::axioms::{Claim, is_role_inclusion};
use super::concepts::Concept;
use super::expressions::Translator;
use super::roles::Role;
use super::rules::Atom;
use crate::model::{Id, Op, Store};
use crate::reasoner::profile::{self, Kind};

/// Whether an axiom has a meaning here. A statement that maps to no axiom has none.
pub fn is_reasoned(store: &Store, axiom: Id) -> bool {
    store.op(axiom) != Op::Unmapped
}

/// Whether a proof may need an axiom without listing it.
pub fn is_untraced(store: &Store, axiom: Id) -> bool {
    use Op::*;
    let op = store.op(axiom);
    is_role_inclusion(op)
        || matches!(
            op,
            DisjointObjectProperties
                | DisjointDataProperties
                | AsymmetricObjectProperty
                | DatatypeDefinition
        )
}

impl Translator {
    /// With `for_top`, questions may use `owl:topObjectProperty` even if the axioms do not.
    pub fn of_ontology(store: &Store, axioms: &[Id], for_top: bool) -> Translator {
        let mut translator = Translator::new();
        let reasoned = axioms.iter().copied().filter(|&axiom| is_reasoned(store, axiom));
        let (inclusions, mut others): (Vec<Id>, Vec<Id>) =
            reasoned.partition(|&axiom| is_role_inclusion(store.op(axiom)));
        translator.include_roles(store, &inclusions);
        for axiom in others.extract_if(.., |axiom| store.op(*axiom) == Op::DatatypeDefinition) {
            translator.define(store, axiom);
        }
        for axiom in others {
            match translator.claims(store, axiom) {
                Some(claims) => {
                    claims.into_iter().for_each(|claim| translator.assert(claim, axiom))
                }
                None => translator.leave_out(store, axiom),
            }
        }

        let bottom = translator.out.rules.all(Role::BOTTOM, Atom::FALSE);
        translator.out.rules.imply(Atom::THING, bottom, None);
        translator.uses_top |= for_top;
        if translator.uses_top {
            let hub = translator.fresh_individual(false);
            let hub = translator.out.concepts.name(hub);
            let linked = translator.out.concepts.some(Role::TOP, hub);
            translator.out.include(Concept::TOP, linked, None);
        }
        translator.apply_keys();
        translator.out.rules.stated_individuals = translator.out.rules.individuals.len();
        translator.out.seal();
        translator
    }

    fn include_roles(&mut self, store: &Store, axioms: &[Id]) {
        let restricted = profile::restricted(store, axioms);
        let (mut regular, mut irregular) = (Vec::new(), Vec::new());
        for &axiom in axioms {
            let Some(claims) = self.claims(store, axiom) else {
                self.leave_unchecked(&[]);
                continue;
            };
            let is_irregular = restricted.binary_search(&(axiom, Kind::IrregularChain)).is_ok();
            for claim in claims {
                match claim {
                    Claim::Chain(chain, _) if is_irregular => irregular.push(chain),
                    Claim::Chain(chain, sup) => regular.push((chain, sup)),
                    _ => unreachable!("a role inclusion claims only chains"),
                }
            }
        }
        self.out.rules.roles.include(regular);
        for mut chain in irregular {
            chain.iter_mut().for_each(|role| *role = self.out.rules.roles.canonical(*role));
            self.leave_unchecked(&chain);
        }
    }

    /// OWL 2 DL allows one definition for a datatype of the ontology's own, and none for any other.
    fn define(&mut self, store: &Store, definition: Id) {
        let &[datatype, range] = store.args(definition) else { return self.leave_unchecked(&[]) };
        let is_built_in = super::datatypes::ValueSet::of_range(store, datatype).is_ok();
        if is_built_in || *self.definitions.entry(datatype).or_insert(range) != range {
            self.leave_unchecked(&[]);
        }
    }

    /// An axiom that has no exact rules still holds wherever the classes and properties that it
    /// describes are empty.
    fn leave_out(&mut self, store: &Store, axiom: Id) {
        match (store.op(axiom), store.args(axiom)) {
            (Op::SubClassOf, &[sub, _]) if store.op(sub) == Op::Class => {
                let (sub, unchecked) =
                    (self.concept(store, sub), self.out.concepts.name(Atom::UNCHECKED));
                self.out.include(sub, unchecked, None);
            }
            (Op::DataPropertyRange, &[property, _])
                if let role = self.role(store, property)
                    && role != Role::TOP_DATA =>
            {
                self.leave_unchecked(&[role]);
            }
            _ => self.leave_unchecked(&[]),
        }
    }
}
