//! Proofs that a version says nothing about some terms that the other does not say too.
//!
//! Whether that is so cannot be decided in general (Lutz, Walther and Wolter, "Conservative
//! Extensions in Expressive Description Logics", 2007). Three kinds of proof are tried:
//!
//! - The version's module for the terms lies in EL, where the search is exact, and it found nothing.
//! - Each model of the other version becomes a model of this one when the remaining names are read
//!   anew (`extension`). Then no statement about the terms, of whatever form, tells them apart.
//! - It does so once a model of the new properties and individuals is put `beside` it.
//!
//! All leave out the `assertions` that bear on no class.

mod assertions;
mod beside;
mod counterparts;
mod demands;
mod extension;
mod readings;
mod substitution;

pub use readings::Told;

use self::extension::{Extension, Problem};
use self::substitution::Reading;
use super::inquiry::is_built_in;
use super::reach::union;
use super::{Inquiry, NEW, Way, other};
use crate::difference::Change;
use crate::locality;
use crate::model::{Id, Map, Op};

/// The error has the statements at which the search for a proof failed, and which may differ.
type Proof = Result<Readings, Vec<Id>>;
pub type Attempt = Result<Sameness, Vec<Id>>;
type Readings = Map<Id, Reading>;

/// For which statements a version is proved to say no more than the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sameness {
    /// Those that count, other than about individuals.
    OfStatements,
    OfQueries,
}

impl Inquiry<'_> {
    /// A proof that the edits only describe the names that the other version lacks.
    pub fn extends(&mut self, way: Way) -> Attempt {
        let input = self.given.input;
        let kept = union([input.terms[other(way)], input.signature]);
        let mut open = self.open[way].clone();
        let has_assertions =
            open.iter().any(|&axiom| super::build::is_assertion(self.store, axiom));
        if has_assertions {
            let all = self.given.axioms[way].clone();
            let needed = self.without_assertions(way, &all);
            open.retain(|axiom| needed.binary_search(axiom).is_ok());
        }
        // An edit that follows as it stands does so whatever a name of its own version means.
        match self.find_extension(way, &open, &open, &kept) {
            Ok(_) if has_assertions => Ok(Sameness::OfStatements),
            Ok(_) => Ok(Sameness::OfQueries),
            Err(leads) => match self.extends_beside(way, &open, &kept) {
                Ok(_) => Ok(Sameness::OfStatements),
                Err(more) => Err([more, leads].concat()),
            },
        }
    }

    /// The last resort for a direction without a witness. Any unwatched name may be read anew.
    pub fn prove_within_module(
        &mut self,
        way: Way,
        is_el_search_whole: bool,
        tried: Option<Attempt>,
    ) -> Result<(), Vec<Id>> {
        let signature = self.given.input.signature;
        let module = locality::star(self.store, &self.given.axioms[way], signature);
        let module = self.without_assertions(way, &module);
        let module = locality::star(self.store, &module, signature);
        let mut open = self.open[way].clone();
        open.retain(|axiom| module.binary_search(axiom).is_ok());
        if open.is_empty()
            || is_el_search_whole
                && !module.iter().any(|it| self.given.input.beyond_el.contains(it))
        {
            return Ok(());
        }
        let Err(leads) = tried.unwrap_or_else(|| self.extends(way)) else { return Ok(()) };
        self.cover(&module);
        let proof = self.find_extension(way, &module, &open, signature);
        proof.map(drop).map_err(|more| [more, leads].concat())
    }

    /// Whether each model of the other version becomes one of this version, assertions and all, with
    /// no change to what is watched. Then no data and no query tell them apart.
    pub fn extends_whole(&mut self, way: Way) -> bool {
        let (signature, mut open) = (self.given.input.signature, self.open[way].clone());
        self.cover(&open);
        let kept = union([self.given.input.terms[other(way)], signature]);
        if self.find_extension(way, &open, &open, &kept).is_ok() {
            return true;
        }
        let module = locality::star(self.store, &self.given.axioms[way], signature);
        open.retain(|axiom| module.binary_search(axiom).is_ok());
        self.cover(&module);
        self.find_extension(way, &module, &open, signature).is_ok()
    }

    fn find_extension(&mut self, way: Way, axioms: &[Id], open: &[Id], kept: &[Id]) -> Proof {
        if open.is_empty() {
            return Ok(Readings::default());
        }
        let store = &*self.store;
        let is_own = |name: Id| match store.op(name) {
            Op::Datatype => self.given.is_own_datatype(store, name),
            _ => self.given.input.terms[other(way)].binary_search(&name).is_err(),
        };
        let is_free = |&name: &Id| match store.op(name) {
            _ if is_built_in(store, name) => false,
            Op::Datatype => is_own(name),
            _ => kept.binary_search(&name).is_err(),
        };
        let names = store.entities_of(axioms).into_iter().filter(is_free);
        let free: Map<Id, bool> = names.map(|name| (name, is_own(name))).collect();
        let change = if way == NEW { Change::Added } else { Change::Removed };
        let (edits, renames) = (self.given.edits, self.given.renames);
        let mut renamed = counterparts::renamed(self.store, renames, change);
        let mut counterparts = counterparts::find(self.store, edits, renames, change);
        counterparts.extend(counterparts::twins(
            self.store,
            &self.given.axioms[other(way)],
            open,
            &free,
        ));
        renamed.retain(|name, _| free.contains_key(name));
        counterparts.retain(|name, _| free.contains_key(name));
        let others = renamed.values().chain(counterparts.values().flatten());
        self.cover(&others.copied().collect::<Vec<_>>());

        let problem = Problem { axioms, open, free, renamed, counterparts };
        let mut extension = Extension::new(self.store, self.reasoners.of(other(way)), problem);
        extension.find().ok_or(extension.failures)
    }
}
