//! The module of a source for its signature, and whether the source is safe for it.

use super::{Excerpt, Failure, Source};
use crate::extract::{self, Method, Module, check, document};
use crate::locality;
use crate::model::Id;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Choice {
    /// The smallest module, for an acyclic EL terminology
    Mex,
    /// The ⊥⊤* locality module
    Star,
    /// The ⊥ locality module, which also holds all superclasses of the terms
    #[value(alias = "bot")]
    Bottom,
}

/// An ontology is safe for some terms if it has a model whatever they mean.
#[derive(PartialEq, Eq)]
pub enum Safety {
    /// The module is empty.
    Safe,
    /// There are entailments over the terms, with these examples.
    Entails(Vec<Id>),
    /// None was found, but the smallest module is not empty.
    Restricts,
    Undecided,
}

impl Source {
    /// Without a choice, the smallest that is sound.
    pub fn module(&self, choice: Option<Choice>) -> Result<Module, Failure> {
        let (store, axioms, signature) = (&self.store, &self.axioms, &self.listed());
        Ok(match choice {
            None => extract::extract(store, axioms, signature),
            Some(Choice::Star) => {
                Module { axioms: locality::star(store, axioms, signature), method: Method::Star }
            }
            Some(Choice::Bottom) => Module {
                axioms: locality::bottom(store, axioms, signature),
                method: Method::Bottom,
            },
            Some(Choice::Mex) => {
                extract::mex(store, axioms, signature).map_err(Failure::NoTerminology)?
            }
        })
    }

    pub fn excerpt(&mut self, module: &Module) -> Result<Excerpt, Failure> {
        let terms = check::with_terms_of(&self.store, &module.axioms, &self.signature.terms);
        let (check, listed) = (self.check(&module.axioms, &terms)?, self.listed());
        let document =
            document::assemble(&mut self.store, &self.ontology, &module.axioms, &listed, |_, _| {
                false
            });
        Ok(Excerpt { document, check, terms: terms.len() })
    }

    pub fn safety(&mut self, module: &Module) -> Safety {
        if module.axioms.is_empty() {
            return Safety::Safe;
        }
        let (terms, options) = (&self.signature.terms, &self.plan.options);
        let said = check::compare(&mut self.store, [&[], &module.axioms], terms, options);
        match &said.gained.witnesses[..] {
            [] if module.method == Method::Mex && said.gained.undecided.is_empty() => {
                Safety::Restricts
            }
            [] => Safety::Undecided,
            witnesses => Safety::Entails(witnesses.iter().filter_map(|one| one.example).collect()),
        }
    }
}
