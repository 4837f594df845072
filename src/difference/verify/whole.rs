//! The harm that one version holds, with no change to judge.
//!
//! It is the harm that the version would bring if nothing came before it. But it has no edits to be
//! decided or traced, and no statements to be compared, so only the phases for harm are run.

use super::reach::Doubts;
use super::{Given, Input, Inquiry, NEW, Reasoners};
use crate::difference::emptiness::Emptiness;
use crate::difference::{Comparison, Consistency, Logic, Options, Reason};
use crate::model::{Id, Ontology, Op, Set, Store};
use crate::platform::stats::phase;
use crate::reasoner::{Answer, Budget};

/// A comparison that has only the version's consistency, what is unsatisfiable or equivalent in it,
/// and among what is gained the harm that is not ruled out.
pub fn examine(store: &mut Store, version: &Ontology, options: &Options) -> Comparison {
    let axioms = version.logical_axioms(store);
    let mut terms = match options.logic {
        Logic::Dl => version.all_terms(store),
        Logic::El => version.terms(store),
    };
    let input = Input {
        axioms: [&[], &axioms],
        terms: [&[], &terms.clone()],
        signature: &[],
        beyond_el: &Set::default(),
        emptiness: &Emptiness {
            is_inconsistent: [false; 2],
            properties: Vec::new(),
            edited: Vec::new(),
        },
        options,
    };
    let given = &Given::new(store, input, &[], &[]);
    let mut reasoners =
        Reasoners::new(options.logic, [(); 2].map(|()| Budget::new(options.budget)));
    let mut inquiry = Inquiry::new(store, &mut reasoners, given);
    inquiry.is_consistent = phase("consistency", || {
        inquiry.cover(&terms);
        inquiry.is_each_consistent()
    });
    let answer = inquiry.is_consistent[NEW];
    let consistency =
        [Consistency::Consistent, phase("causes", || inquiry.consistency(NEW, answer))];
    let mut result = Comparison { logic: options.logic, consistency, ..Comparison::default() };
    if answer == Answer::No {
        return result;
    }
    terms.retain(|&term| inquiry.store.op(term) != Op::NamedIndividual);
    terms.retain(|&term| term > Id::NOTHING && !super::inquiry::is_built_in(inquiry.store, term));
    let (none, examples) = Default::default();
    let doubts = Doubts { terms: none, harmed: terms, examples, keeps_consistency: false };
    let harm = phase("harm", || inquiry.harm(&doubts, &Comparison::default()));
    result.gained.undecided = harm.undecided;
    // Under EL, what lies beyond it does not count.
    result
        .gained
        .undecided
        .retain(|open| options.logic == Logic::Dl || open.reason != Reason::BeyondLanguage);
    Comparison {
        unsatisfiable: harm.unsatisfiable,
        empty_properties: harm.empty_properties,
        equivalences: harm.equivalences,
        ..result
    }
}
