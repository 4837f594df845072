//! SHACL shapes: whether data conforms to them, and whether two versions accept the same data.
//!
//! | Part | Job |
//! |---|---|
//! | `graph` | The triples that an ontology's statements stand for |
//! | `read` | Shapes, as `formula`s about one node. `values` and `pattern` test a single value. |
//! | `validate` | The nodes of a graph that break a shape |
//! | `goals` | The constraints that only one version has, each with the edit to blame |
//! | `search` | Data that breaks such a constraint and conforms to the other version |
//! | `proof` | That there is no such data |
//!
//! The question is undecidable in general, so it is approached from both sides. `search` gives a
//! SAT solver all graphs over a few nodes (`samples`), and `validate` checks what it finds. `proof`
//! gives the reasoner for OWL 2 DL a weaker reading of the shapes, so that what has no model there
//! has none in SHACL. What neither settles is undecided.
//!
//! A test has three values. It is unknown where git-owl cannot run it, as with SPARQL, and where
//! validators disagree. No example rests on an unknown.

mod circuit;
mod formula;
mod goals;
mod graph;
mod pattern;
mod proof;
mod read;
mod samples;
mod search;
#[cfg(test)]
mod tests;
mod validate;
mod values;

pub use formula::Path;
pub use graph::{Triple, assertion, closure, is_present};
pub use samples::DATA;
pub use validate::{Validator, Violation};

use self::formula::{Formula, Formulas};
use self::goals::Site;
use self::read::{Shapes, Unit};
use self::search::{Found, Search, Size};
use crate::model::{Id, Map, Ontology, Store};
use crate::reasoner::{Budget, Reason};

/// An edit to a shape that is not proved to constrain nothing.
#[derive(Clone, Debug)]
pub struct Revision {
    /// The `Iri` of the named shape that owns the edit. For a shape without a name, that of the
    /// term that holds it, or else of its target.
    pub shape: Id,
    pub path: Option<Path>,
    /// Data that only the old version accepts.
    pub tightened: Evidence,
    /// Data that only the new version accepts.
    pub loosened: Evidence,
    /// What either version states of this part of the shape.
    pub axioms: Vec<Id>,
}

/// Whether there is data that one version accepts and the other does not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Evidence {
    /// There is proved to be none.
    #[default]
    None,
    Example(Vec<Triple>),
    Unknown(Reason),
}

impl Evidence {
    pub fn example(&self) -> Option<&[Triple]> {
        if let Evidence::Example(triples) = self { Some(triples) } else { None }
    }

    pub fn reason(&self) -> Option<Reason> {
        if let Evidence::Unknown(reason) = *self { Some(reason) } else { None }
    }
}

/// The axioms of a version that can bear on what its shapes accept, in order of id.
pub fn axioms(store: &Store, version: &Ontology) -> Vec<Id> {
    if is_present(store) { read::axioms(store, version) } else { Vec::new() }
}

/// How the data that conforms differs, in order of shape and path.
pub fn compare(store: &mut Store, [old, new]: [&Ontology; 2], steps: u64) -> Vec<Revision> {
    let mut formulas = Formulas::new(store);
    let versions = [old, new].map(|version| Shapes::read(store, &mut formulas, version));
    let edited = goals::Edited::new(store, &versions);
    let mut budget = Budget::new(steps);
    let mut evidence_by_site: Map<Site, [Evidence; 2]> = Map::default();
    for (broken, goals) in edited.goals(&mut formulas).into_iter().enumerate() {
        let kept = &versions[1 - broken];
        let hierarchy = kept.hierarchy(&mut formulas, &versions);
        for goal in goals {
            let is_shown = |site| {
                evidence_by_site.get(site).is_some_and(|known| known[broken].example().is_some())
            };
            if goal.sites.iter().all(is_shown) {
                continue;
            }
            let units = [&kept.units[..], &hierarchy];
            let found = decide(store, &mut formulas, goal.formula, units, &mut budget);
            for site in goal.sites.into_iter().filter(|_| found != Evidence::None) {
                let known = &mut evidence_by_site.entry(site).or_default()[broken];
                if known.example().is_none() {
                    *known = found.clone();
                }
            }
        }
    }
    let revision = |(site, [loosened, tightened]): (Site, [Evidence; 2])| {
        let axioms = edited.axioms(&site);
        Revision { shape: site.owner, path: site.path, tightened, loosened, axioms }
    };
    let mut revisions: Vec<Revision> = evidence_by_site.into_iter().map(revision).collect();
    revisions.sort_by_cached_key(|one| {
        let path = one.path.as_ref().map(|path| path.text(&|iri| store.text(iri).to_owned()));
        (store.text(one.shape).to_owned(), path)
    });
    revisions
}

/// Whether some graph conforms to `units`, and has a node of which `goal` holds.
///
/// Some validators are given the ontology along with the data, and then find a node in all the
/// superclasses of its class. An example that respects the `hierarchy` suits those too.
fn decide(
    store: &mut Store,
    formulas: &mut Formulas,
    goal: Formula,
    [units, hierarchy]: [&[Unit]; 2],
    budget: &mut Budget,
) -> Evidence {
    let mut search = Search::new(goal, units);
    let mut reason = Reason::NoProof;
    for size in Size::ALL {
        match search.run(store, formulas, size, budget) {
            Found::Example(example) => {
                let all = [units, hierarchy].concat();
                let mut tidy = search.under(&all);
                let mut sizes = Size::ALL.into_iter().filter(|_| !hierarchy.is_empty());
                let better = sizes.find_map(|size| match tidy.run(store, formulas, size, budget) {
                    Found::Example(example) => Some(example),
                    Found::Nothing | Found::OutOfSteps => None,
                });
                return Evidence::Example(better.unwrap_or(example));
            }
            Found::OutOfSteps => reason = Reason::Budget,
            Found::Nothing => {}
        }
        // The units that stood in the way of the search are those that a proof is likely to need.
        if proof::refutes(store, formulas, goal, &search.needed(), budget) {
            return Evidence::None;
        }
    }
    let roots = search.needed().into_iter().map(|unit| unit.constraint).chain([goal]);
    let is_opaque = formulas.parts(roots).into_iter().any(|part| formulas.is_opaque(part));
    Evidence::Unknown(if is_opaque { Reason::BeyondLanguage } else { reason })
}
