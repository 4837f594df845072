//! Whether one version entails an axiom, and why.

use crate::difference::{Options, Thesaurus};
use crate::locality;
use crate::model::{Id, Ontology, Op, Store};
use crate::reasoner::{Answer, Budget, Logic, Reason, Reasoner, dl, el, profile};

pub struct Explanation {
    /// Under [`Logic::El`] it is unknown whenever `not_reasoned` is above 0.
    pub answer: Answer,
    /// A minimal set of axioms that entails it, if the answer is yes.
    pub justification: Option<Vec<Id>>,
    /// Without a proof: how many axioms that bear on its terms, itself included, are not reasoned
    /// over in full.
    pub not_reasoned: usize,
    /// The other justifications that were found.
    pub others: Vec<Vec<Id>>,
    /// Whether there are yet more; `None` if none were looked for.
    pub has_more: Option<Answer>,
}

pub fn explain(store: &Store, version: &Ontology, axiom: Id, options: &Options) -> Explanation {
    explain_fully(store, version, axiom, None, options)
}

/// Likewise, with up to `wanted` justifications.
pub fn explain_fully(
    store: &Store,
    version: &Ontology,
    axiom: Id,
    wanted: Option<usize>,
    options: &Options,
) -> Explanation {
    let thesaurus = if options.logic == Logic::Dl {
        Thesaurus::of(store, version)
    } else {
        Thesaurus::default()
    };
    if let Some(justification) = thesaurus.justify(store, axiom).flatten() {
        return Explanation {
            answer: Answer::Yes,
            justification: Some(justification),
            not_reasoned: 0,
            others: Vec::new(),
            has_more: wanted.map(|_| Answer::Unknown(Reason::BeyondLanguage)),
        };
    }
    let mut terms = store.entities(axiom);
    terms.retain(|&term| store.op(term) != Op::Class || term > Id::NOTHING);
    let module = locality::bottom(store, &version.logical_axioms(store), &terms);
    let mut reasoner = Reasoner::with(store, &module, options.logic, Budget::new(options.budget));
    let answer = reasoner.entails(store, axiom);
    if answer.is_yes() {
        let justification = reasoner.justify(store, axiom);
        let needed = || locality::star(store, &module, &terms);
        let first = justification.unwrap_or_else(needed);
        let all = wanted.map(|n| {
            super::others::justifications(store, &module, axiom, first.clone(), n, options)
        });
        let (others, has_more) =
            all.map(|(mut all, more)| (all.split_off(1), Some(more))).unwrap_or_default();
        return Explanation {
            answer,
            justification: Some(first),
            not_reasoned: 0,
            others,
            has_more,
        };
    }
    let asked = [locality::star(store, &module, &terms), vec![axiom]].concat();
    let not_reasoned = match options.logic {
        Logic::El => el::Reasoner::new(store, &asked).left_out(),
        Logic::Dl => {
            let rules = asked.iter().filter(|&&it| !dl::is_reasoned(store, it)).count();
            rules + if answer == Answer::No { 0 } else { profile::restricted(store, &asked).len() }
        }
    };
    Explanation { answer, justification: None, not_reasoned, others: Vec::new(), has_more: None }
}
