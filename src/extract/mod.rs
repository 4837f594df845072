//! Modules: the axioms of an ontology that matter for some terms.
//!
//! Every method here gives a *depleting* module: any interpretation of the signature and of the
//! module's own terms can be extended to satisfy all the other axioms. So the module and its
//! source say the same about those terms, in any query language. A depleting module of a
//! depleting module is one too, which lets [`extract`] apply the methods in turn.

pub mod check;
pub mod document;
mod mex;
pub mod reach;
mod terminology;
#[cfg(test)]
mod tests;

use terminology::Terminology;
pub use terminology::{NoTerminology, is_el};

use crate::locality;
use crate::model::{Id, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The smallest depleting module.
    Mex,
    Star,
    Bottom,
    /// ⊥⊤* locality, and MEX on the axioms that form a terminology.
    StarAndMex,
}

#[derive(Clone, Debug)]
pub struct Module {
    /// In order of id.
    pub axioms: Vec<Id>,
    pub method: Method,
}

/// The smallest module that the methods can find together. It lies within the ⊥⊤*-module.
pub fn extract(store: &Store, axioms: &[Id], signature: &[Id]) -> Module {
    let mut module =
        Module { axioms: locality::star(store, axioms, signature), method: Method::Star };
    loop {
        let terminology = Terminology::of(store, &module.axioms);
        let axioms = mex::extract(store, &terminology, signature);
        if terminology.check(store).is_ok() {
            return Module { axioms, method: Method::Mex };
        }
        if axioms.len() == module.axioms.len() {
            return module;
        }
        let axioms = locality::star(store, &axioms, signature);
        module = Module { axioms, method: Method::StarAndMex };
    }
}

/// MEX alone, for an acyclic terminology.
pub fn mex(store: &Store, axioms: &[Id], signature: &[Id]) -> Result<Module, NoTerminology> {
    let terminology = Terminology::of(store, axioms);
    terminology.check(store)?;
    Ok(Module { axioms: mex::extract(store, &terminology, signature), method: Method::Mex })
}
