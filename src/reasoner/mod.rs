//! "Does it follow?": yes, no, or unknown and why.
//!
//! [`Reasoner`] is the front for questions about one ontology. Behind it, [`el`] decides EL with
//! property chains and ranges, and reads what it soundly can from any other axiom. So each of its
//! proofs stands, but a failure to find one is a no only if nothing that it left out bears on the
//! question.

mod answer;
mod budget;
#[allow(dead_code, unused_imports)]
pub mod dl;
pub mod el;
pub mod profile;

pub use answer::{Answer, Reason};
pub use budget::Budget;
pub use el::Unsupported;

use crate::locality;
use crate::model::{Id, Store};

/// Answers questions about one ontology.
pub struct Reasoner {
    axioms: Vec<Id>,
    el: el::Reasoner,
}

impl Reasoner {
    /// Takes logical axioms, and does no reasoning until it is asked.
    pub fn new(store: &Store, axioms: &[Id]) -> Reasoner {
        Reasoner { axioms: axioms.to_vec(), el: el::Reasoner::new(store, axioms) }
    }

    pub fn entails(&mut self, store: &Store, axiom: Id) -> Answer {
        if self.el.proves(store, axiom) {
            return Answer::Yes;
        }
        let module = locality::star(store, &self.axioms, &store.entities(axiom));
        if module.binary_search(&axiom).is_ok() {
            return Answer::Yes;
        }
        // A chain that is irregular in the whole can be regular in the module, and count only there.
        let mut within = el::Reasoner::new(store, &module);
        if within.proves(store, axiom) {
            Answer::Yes
        } else if within.left_out() == 0 && within.can_ask(store, axiom) {
            Answer::No
        } else {
            Answer::Unknown(Reason::BeyondLanguage)
        }
    }

    /// A minimal set of axioms that entails the axiom, if a proof is found.
    pub fn justify(&mut self, store: &Store, axiom: Id) -> Option<Vec<Id>> {
        self.el.justify(store, axiom)
    }

    /// The named classes that are proved to be above a class, itself and `owl:Thing` included. An
    /// unsatisfiable class has `owl:Nothing` among them, and is not taken to be below everything
    /// else for that.
    pub fn superclasses(&mut self, class: Id) -> Vec<Id> {
        self.el.superclasses(class)
    }

    /// Those of the candidates that have the class among their [`Reasoner::superclasses`].
    pub fn subclasses(&mut self, class: Id, candidates: &[Id]) -> Vec<Id> {
        self.el.subclasses(class, candidates)
    }
}

#[cfg(test)]
mod tests {
    use super::el::tests::axiom;
    use super::*;

    fn ask(axioms: &[&str], question: &str) -> Answer {
        let store = &mut Store::default();
        let axioms: Vec<Id> = axioms.iter().map(|text| axiom(store, text)).collect();
        let question = axiom(store, question);
        Reasoner::new(store, &axioms).entails(store, question)
    }

    #[test]
    fn what_follows_only_beyond_el_is_never_denied() {
        let cases = ["SubClassOf(:A ObjectUnionOf(:B :C))", "SubClassOf(:B :C)"];
        assert_ne!(ask(&cases, "SubClassOf(:A :C)"), Answer::No);
        assert_ne!(ask(&[], "SubClassOf(:A ObjectUnionOf(:B ObjectComplementOf(:B)))"), Answer::No);
        let symmetric = "SymmetricObjectProperty(:r)";
        assert_ne!(ask(&[symmetric], "InverseObjectProperties(:r :r)"), Answer::No);
        assert_eq!(ask(&[symmetric], symmetric), Answer::Yes);
    }

    #[test]
    fn an_axiom_beyond_el_about_other_terms_leaves_the_answers_proved() {
        let axioms = ["SubClassOf(:A :B)", "SubClassOf(:C ObjectAllValuesFrom(:r :A))"];
        assert_eq!(ask(&axioms, "SubClassOf(:A :B)"), Answer::Yes);
        assert_eq!(ask(&axioms, "SubClassOf(:B :A)"), Answer::No);
    }
}
