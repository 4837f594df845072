//! From the difference of the EL parts to the difference in OWL 2 DL.
//!
//! The search over the EL parts is quick and proves half of each witness: that one version entails
//! its example. This pass takes its result, and asks the full reasoner only what is left.
//!
//! | Step | Settles | In |
//! |---|---|---|
//! | 1 | Whether each version is consistent | `consistency` |
//! | 2 | Whether each edit follows from the other version | `edits` |
//! | 3 | That the other version lacks each example | `witnesses` |
//! | 4 | That the edits only describe new terms, which spares step 5 | `proof` |
//! | 5 | The named classes, properties and individuals that an edit can reach | `names`, `individuals`, `alarms` |
//! | 6 | With no witness so far: a proof that there is none, or one near an edit | `proof`, `nearby` |
//!
//! Each direction is known by its *way*: the version that entails what the other may lack.

mod alarms;
mod anonymous;
pub mod build;
mod consistency;
mod edits;
mod individuals;
mod names;
mod nearby;
mod proof;
mod reach;
mod reasoners;
#[cfg(test)]
mod tests;
mod witnesses;

use self::reasoners::Reasoners;
use super::emptiness::Emptiness;
use super::{
    Change, Comparison, Direction, EditId, Effect, Logic, Options, Reason, Side, Undecided,
};
use crate::model::{AxiomKind, Id, Map, Op, Set, Store, vocabulary};
use crate::reasoner::{dl, el};

/// The place of a version in a pair, and of the direction in which it entails more.
type Way = usize;
const OLD: Way = 0;
const NEW: Way = 1;

fn other(way: Way) -> Way {
    1 - way
}

/// What the search over the EL parts started from. All lists are sorted, and pairs are old and new.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub axioms: [&'a [Id]; 2],
    pub terms: [&'a [Id]; 2],
    pub signature: &'a [Id],
    /// The axioms of either version that it did not read in full.
    pub beyond_el: &'a Set<Id>,
    pub emptiness: &'a Emptiness,
    pub options: &'a Options,
}

struct Verifier<'a> {
    store: &'a mut Store,
    input: Input<'a>,
    result: &'a mut Comparison,
    /// The axioms that have a meaning under the Direct Semantics, sorted.
    axioms: [Vec<Id>; 2],
    reasoners: Reasoners,
    edit_by_axiom: Map<Id, EditId>,
    /// For each way, the edits that the other version is not proved to entail.
    open: [Vec<EditId>; 2],
    /// Axioms over the signature that are known to differ, each with the edits that say it.
    stated: [Vec<(Id, Vec<EditId>)>; 2],
    /// Statements at which a proof of sameness failed, and which may differ.
    leads: [Vec<Id>; 2],
    /// For each way, whether it is proved to be the same for any query over any data.
    is_proved: [bool; 2],
}

/// Completes a comparison of the EL parts. Its witnesses must have their examples, unless both
/// versions lie in EL or the logic is EL. The result tells for each way whether a proof turned up
/// that holds for any query.
pub fn verify<'a>(store: &'a mut Store, input: Input<'a>, result: &'a mut Comparison) -> [bool; 2] {
    let mut verifier = Verifier::new(store, input, result);
    match verifier.input.options.logic {
        Logic::Dl if verifier.needs_dl() => verifier.in_dl(),
        logic => {
            verifier.take_el_emptiness();
            if logic == Logic::Dl {
                [OLD, NEW].into_iter().for_each(|way| verifier.note_whole_edits(way));
                verifier.add_stated();
            }
        }
    }
    verifier.is_proved
}

/// Looks for such a proof for what is lost (`Change::Removed`) or gained, after [`verify`].
pub fn is_same_for_any_query<'a>(
    store: &'a mut Store,
    input: Input<'a>,
    result: &'a mut Comparison,
    change: Change,
) -> bool {
    let way = if change == Change::Removed { OLD } else { NEW };
    input.options.logic == Logic::Dl && Verifier::new(store, input, result).extends_whole(way)
}

impl<'a> Verifier<'a> {
    fn new(store: &'a mut Store, input: Input<'a>, result: &'a mut Comparison) -> Verifier<'a> {
        let is_reasoned = |axiom: &Id| dl::is_reasoned(store, *axiom);
        let axioms = input.axioms.map(|all| all.iter().copied().filter(is_reasoned).collect());
        let (mut edit_by_axiom, mut open) = (Map::default(), [Vec::new(), Vec::new()]);
        for (id, edit) in result.edits.iter().enumerate() {
            if edit.kind == AxiomKind::Logical && is_reasoned(&edit.axiom) {
                edit_by_axiom.insert(edit.axiom, id);
                let way = if edit.change == Change::Removed { OLD } else { NEW };
                open[way].extend((edit.effect != Effect::Follows).then_some(id));
            }
        }
        let (reasoners, (stated, leads, is_proved)) =
            (Reasoners::new(input.options), Default::default());
        Verifier {
            store,
            input,
            result,
            axioms,
            reasoners,
            edit_by_axiom,
            open,
            stated,
            leads,
            is_proved,
        }
    }

    fn needs_dl(&self) -> bool {
        let is_open = |way: &Direction| {
            way.undecided.iter().any(|open| open.side == Side::General && open.reason != Reason::TooLarge)
                // What now holds of everything holds of each watched individual.
                || way.witnesses.iter().any(|found| found.term == Some(Id::THING))
                    && !self.watched(Op::NamedIndividual).is_empty()
        };
        self.input.beyond_el.iter().any(|&axiom| dl::is_reasoned(self.store, axiom))
            || [OLD, NEW]
                .iter()
                .flat_map(|&way| self.open_axioms(way))
                .any(|edit| el::is_wide_disjointness(self.store, edit))
            || self.input.emptiness.is_inconsistent.contains(&true)
            || is_open(&self.result.lost)
            || is_open(&self.result.gained)
    }

    fn in_dl(&mut self) {
        let edited: Vec<Id> = [OLD, NEW].iter().flat_map(|&way| self.open_axioms(way)).collect();
        let is_same_in_el = [OLD, NEW].map(|way| self.direction(way).differs() == Some(false));
        self.cover(&edited);
        if !self.check_consistency() {
            return;
        }
        self.decide_edits();
        let suspects = self.confirm();

        let mut shared = self.input.terms[OLD].to_vec();
        shared.retain(|term| self.input.terms[NEW].binary_search(term).is_ok());
        let kept = reach::union([&shared[..], self.input.signature]);
        let is_conservative = [OLD, NEW]
            .map(|way| self.open[way].is_empty() || !self.differs(way) && self.extends(way, &kept));
        self.is_proved = [OLD, NEW].map(|way| {
            let is_assertion = |&axiom: &Id| build::is_assertion(self.store, axiom);
            is_conservative[way] && !self.open_axioms(way).iter().any(is_assertion)
        });

        let classified = self.compare_names(is_conservative, &suspects);
        self.compare_individuals();
        self.raise_alarms(classified, is_conservative[NEW]);
        for way in [OLD, NEW] {
            if !self.differs(way) {
                self.conclude(way, is_conservative[way], is_same_in_el[way]);
            }
        }
        self.trace_witnesses();
        self.add_stated();
    }

    /// Settles a direction in which no witness has been found.
    fn conclude(&mut self, way: Way, is_conservative: bool, is_same_in_el: bool) {
        if is_conservative || self.is_proved_within_module(way, is_same_in_el) {
            // These proofs are about classes and properties alone.
            let is_apart = |open: &Undecided| matches!(open.side, Side::Axiom | Side::Instance);
            self.direction(way).undecided.retain(is_apart);
        } else if !self.look_nearby(way) && self.direction(way).undecided.is_empty() {
            let reason = if self.reasoners.is_spent() { Reason::Budget } else { Reason::NoProof };
            self.direction(way).undecided.push(Undecided::general(reason));
        }
    }

    fn direction(&mut self, way: Way) -> &mut Direction {
        if way == OLD { &mut self.result.lost } else { &mut self.result.gained }
    }

    fn differs(&self, way: Way) -> bool {
        let direction = if way == OLD { &self.result.lost } else { &self.result.gained };
        !direction.witnesses.is_empty() || !self.stated[way].is_empty()
    }

    fn open_axioms(&self, way: Way) -> Vec<Id> {
        self.open[way].iter().map(|&edit| self.result.edits[edit].axiom).collect()
    }

    /// Makes the reasoners ready for questions in the terms of some values.
    fn cover(&mut self, values: &[Id]) {
        self.reasoners.cover(self.store, &self.axioms, values);
    }

    fn is_watched(&self, term: Id) -> bool {
        self.input.signature.binary_search(&term).is_ok()
    }

    /// The watched terms of a kind, without those that OWL gives a meaning.
    fn watched(&self, kind: Op) -> Vec<Id> {
        self.of_kind(self.input.signature, kind)
    }

    fn of_kind(&self, terms: &[Id], kind: Op) -> Vec<Id> {
        let is_wanted = |&term: &Id| self.store.op(term) == kind && !is_built_in(self.store, term);
        terms.iter().copied().filter(is_wanted).collect()
    }

    /// Whether a statement that counts may be written so. A datatype is no term, but one that only
    /// one version mentions is of no use to the other.
    fn is_over_signature(&self, value: Id) -> bool {
        self.store.entities(value).into_iter().all(|entity| match self.store.op(entity) {
            _ if is_built_in(self.store, entity) => true,
            Op::Datatype => self.reasoners.is_in_both(self.store, &self.axioms, entity),
            _ => self.is_watched(entity),
        })
    }
}

fn is_built_in(store: &Store, entity: Id) -> bool {
    vocabulary::built_in_kind(store.text(entity)) == Some(store.op(entity))
}
