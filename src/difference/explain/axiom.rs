//! Whether one version entails an axiom, and why.

use crate::locality;
use crate::model::{Id, Ontology, Op, Store};
use crate::reasoner::el::Reasoner;

pub struct Explanation {
    /// A minimal set of axioms that entails it; `None` if the reasoner finds no proof.
    pub justification: Option<Vec<Id>>,
    /// Without a proof: how many axioms that bear on its terms, itself included, are not reasoned
    /// over in full. If there are none, it is certain not to follow.
    pub not_reasoned: usize,
}

pub fn explain(store: &Store, version: &Ontology, axiom: Id) -> Explanation {
    let mut terms = store.entities(axiom);
    terms.retain(|&term| store.op(term) != Op::Class || term > Id::NOTHING);
    let module = locality::bottom(store, &version.logical_axioms(store), &terms);
    let mut reasoner = Reasoner::new(store, &module);
    let justification = reasoner.justify(store, axiom);
    let not_reasoned = match justification {
        Some(_) => 0,
        None => {
            let asked = [locality::star(store, &module, &terms), vec![axiom]].concat();
            Reasoner::new(store, &asked).left_out()
        }
    };
    Explanation { justification, not_reasoned }
}
