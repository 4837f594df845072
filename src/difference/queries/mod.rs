//! Differences that show only with data (Konev, Ludwig, Walther and Wolter, "The logical difference
//! for the lightweight description logic EL", JAIR 44, 2012).
//!
//! Data can say one thing that no class can: that an individual is the target of a property. A
//! conjunctive query can ask two more: for an edge of several properties at once, and for something
//! that exists anywhere. So this pass completes the difference of subclass statements.
//!
//! | Part | Job |
//! |---|---|
//! | `helpers` | Watched helper names, with which the EL search sees targets and joint edges |
//! | `anywhere` | What exists beyond an edge that no watched property shows |
//! | `search` | Runs both, and says whether they are complete |
//! | `terminology` | The shape of ontology for which named terms are enough to look at |
//! | `confirm` | Puts what was found to both whole versions, and traces its causes |
//! | `witness` | Writes it as assertions and a query |
//!
//! A direction without a witness is the same if the search was complete and the version's module
//! for the signature lies in EL, or if `verify` has a proof that holds for any query. Otherwise it
//! is undecided. Without chains the module's canonical model hangs a tree on each individual, and
//! the search maps each tree into the other version's model; that version may well go beyond EL, as
//! more axioms only give it more answers.

mod anywhere;
mod confirm;
mod helpers;
mod search;
mod terminology;
mod witness;

use std::sync::Arc;

use self::confirm::Confirmer;
use self::helpers::Helpers;
use self::search::{Lead, Search};
use super::causes::Causes;
use super::search::{Pair, Sigma};
use super::verify::{self, Reasoners};
use super::{
    Change, Comparison, Direction, EditId, Effect, Logic, Queries, Reason, Side, Undecided,
};
use crate::locality;
use crate::model::{AxiomKind, Id, Map, Store};
use crate::reasoner::el::{Concepts, Rules, Versions};
use crate::reasoner::{Budget, dl};

/// What the difference of subclass statements started from. Pairs are old and new.
pub struct Input<'a> {
    pub versions: verify::Input<'a>,
    /// The rules of both versions, and the signature as the search had it.
    pub rules: &'a Arc<Rules>,
    pub sigma: &'a Sigma,
    /// Whether each version is proved to give no answer that the other lacks.
    pub is_proved: [bool; 2],
}

/// One direction: the version `with` may give answers that the version `without` does not.
struct Way<'a> {
    input: &'a Input<'a>,
    version: Versions,
    /// The place of `with` among the axioms of old and of new that have a meaning in OWL 2 DL.
    way: verify::Way,
    axioms: &'a [Vec<Id>; 2],
    /// The edits of `with` that `without` is not proved to entail.
    causes: Causes,
}

/// Adds the witnesses that only queries find. `concepts` are those that each direction has made.
pub fn add(
    store: &mut Store,
    input: &Input,
    concepts: [Concepts; 2],
    budgets: [Budget; 2],
    result: &mut Comparison,
) {
    // An inconsistent version gives every answer, and has its witness.
    if result.consistency.iter().any(|version| version.known() == Some(false)) {
        return;
    }
    let is_reasoned = |axiom: &Id| dl::is_reasoned(store, *axiom);
    let axioms =
        &input.versions.axioms.map(|all| all.iter().copied().filter(is_reasoned).collect());
    let reasoners = &mut Reasoners::new(Logic::Dl, budgets);
    let ways = [(Change::Removed, Versions::OLD), (Change::Added, Versions::NEW)];
    for (at, ((change, version), concepts)) in ways.into_iter().zip(concepts).enumerate() {
        let open = result.edits.iter().enumerate().filter(|(_, edit)| {
            (edit.change, edit.kind) == (change, AxiomKind::Logical)
                && edit.effect != Effect::Follows
                && dl::is_reasoned(store, edit.axiom)
        });
        let edit_by_axiom: Map<Id, EditId> = open.map(|(id, edit)| (edit.axiom, id)).collect();
        if edit_by_axiom.is_empty() || input.is_proved[at] {
            continue;
        }
        let way = Way { input, version, way: at, axioms, causes: Causes { edit_by_axiom } };
        if let Some(reason) = way.run(store, reasoners, concepts, direction(result, change))
            && !verify::is_same_for_any_query(store, input.versions, reasoners, result, at)
        {
            let open = Undecided { side: Side::Query, term: None, reason };
            direction(result, change).undecided.push(open);
        }
    }
}

fn direction(result: &mut Comparison, change: Change) -> &mut Direction {
    if change == Change::Removed { &mut result.lost } else { &mut result.gained }
}

impl Way<'_> {
    /// Adds the witnesses. If the direction then says "same", the result is why the search does not
    /// prove that, unless it does.
    fn run(
        &self,
        store: &mut Store,
        reasoners: &mut Reasoners,
        concepts: Concepts,
        direction: &mut Direction,
    ) -> Option<Reason> {
        let Input { versions, rules, sigma, .. } = *self.input;
        let verify::Input { signature, beyond_el, options, .. } = versions;
        let needs_verdict = direction.witnesses.is_empty();
        let module = if needs_verdict {
            locality::star(store, &self.axioms[self.way], signature)
        } else {
            Vec::new()
        };
        if needs_verdict && !module.iter().any(|&axiom| self.causes.has(axiom)) {
            return None;
        }

        let is_conjunctive = options.queries == Queries::Conjunctive;
        let mut pair = Pair::new(rules, concepts, self.version);
        let helpers = Helpers::new(store, &mut pair, sigma, is_conjunctive);
        let (pair, wider) = &mut helpers.extend(store, pair, sigma);
        let search = Search {
            sigma: wider,
            helpers: &helpers,
            known: direction.witnesses.iter().map(|one| (one.side, one.term)).collect(),
            is_conjunctive,
            is_terminology: needs_verdict && terminology::is_terminology(store, &module),
            budget: options.budget,
        };
        let mut found = search.run(pair);
        if needs_verdict && is_conjunctive && found.leads.is_empty() {
            let mut edited: Vec<Id> = self.causes.edit_by_axiom.keys().copied().collect();
            edited.sort_unstable();
            found.leads = anywhere::asserted(store, pair, sigma, &edited);
        }

        let known = direction.witnesses.len();
        let leads: &[Lead] = &found.leads;
        Confirmer::new(self, &helpers, store, reasoners, pair, leads).add_to(direction);
        if direction.witnesses.len() > known {
            // With a witness at hand, nobody looks for one that has a name on neither side.
            direction.undecided.retain(|open| open.side != Side::General || options.interpolating);
        }
        for term in found.open {
            let is_told = |side, own| matches!(side, Side::Rhs | Side::Query) && own == term;
            if !direction.undecided.iter().any(|open| is_told(open.side, open.term))
                && !direction.witnesses.iter().any(|one| is_told(one.side, one.term))
            {
                let open = Undecided { side: Side::Query, term, reason: Reason::Budget };
                direction.undecided.push(open);
            }
        }
        let is_beyond_el =
            options.logic == Logic::Dl && module.iter().any(|axiom| beyond_el.contains(axiom));
        let gap = found.gap.or((is_beyond_el || !leads.is_empty()).then_some(Reason::NoProof));
        gap.filter(|_| direction.differs() == Some(false))
    }
}
