//! Holding the witnesses of the EL search against the whole of the other version, and tracing the
//! causes of those that are found here.

use super::{NEW, OLD, Verifier, Way, other};
use crate::difference::{Detail, Direction, EditId, Reason, Relation, Side, Witness};
use crate::locality;
use crate::model::{Id, Map, Store};
use crate::reasoner::{Answer, Reasoner};

impl Verifier<'_> {
    /// Drops each witness whose example the other version entails too. Its term may differ in
    /// another way that the EL search had no need to look for, so the result is the terms to classify.
    pub fn confirm(&mut self) -> [Vec<Id>; 2] {
        for way in [OLD, NEW] {
            if self.open[way].is_empty() {
                *self.direction(way) = Direction::default();
            }
        }
        let examples = [&self.result.lost, &self.result.gained].map(|way| -> Vec<Id> {
            way.witnesses.iter().chain(&way.further).filter_map(|it| it.example).collect()
        });
        let examples = [OLD, NEW].map(|way| self.examples_to_ask(way, &examples[way]));
        self.cover(&examples.concat());
        let store = &*self.store;
        let answers = self.reasoners.both_others(|way, reasoner| {
            let mut answers = Map::default();
            for &example in &examples[way] {
                answers.entry(example).or_insert_with(|| reasoner.entails(store, example));
            }
            answers
        });
        [OLD, NEW].map(|way| {
            let is_exact =
                self.axioms[other(way)].iter().all(|it| !self.input.beyond_el.contains(it));
            let answer = |witness: &Witness| match witness.example {
                Some(example) => answers[way].get(&example).copied().unwrap_or(Answer::No),
                None if is_exact => Answer::No,
                None => Answer::Unknown(Reason::TooLarge),
            };
            let direction = self.direction(way);
            let mut suspects = Vec::new();
            if direction.witnesses.iter().any(|witness| answer(witness).is_yes()) {
                let named = direction.witnesses.iter().filter(|it| it.side != Side::Rhs);
                suspects.extend(named.filter_map(|witness| witness.term));
            }
            for witness in direction.witnesses.iter_mut().chain(&mut direction.further) {
                witness.unconfirmed = answer(witness).reason();
            }
            retain(direction, |witness| !answer(witness).is_yes());
            suspects
        })
    }

    /// The examples that the other version may entail though its EL part does not. It cannot if it
    /// is consistent, and its module for the left side lies in EL.
    fn examples_to_ask(&self, way: Way, examples: &[Id]) -> Vec<Id> {
        if examples.is_empty() || self.result.consistency[other(way)].known() != Some(true) {
            return examples.to_vec();
        }
        let left = |&example: &Id| self.store.args(example)[0];
        let terms = self.store.entities_of(&examples.iter().map(left).collect::<Vec<_>>());
        let beyond = self.beyond_el(&self.axioms[other(way)], &terms);
        let is_asked = |example: &&Id| {
            self.store.entities(left(example)).iter().any(|term| beyond.binary_search(term).is_ok())
        };
        examples.iter().filter(is_asked).copied().collect()
    }

    /// Adds a witness whose causes are yet to be traced, and gives its place.
    pub fn add(&mut self, way: Way, witness: Witness) -> usize {
        self.direction(way).witnesses.push(witness);
        self.direction(way).witnesses.len() - 1
    }

    pub fn trace_witnesses(&mut self) {
        let options = self.input.options;
        let is_folded = |it: &Witness| {
            options.detail < Detail::Full && matches!(it.relation, Relation::Inherited(_))
        };
        if options.detail == Detail::Witnesses {
            return;
        }
        let examples = [&self.result.lost, &self.result.gained].map(|way| -> Vec<Id> {
            let untraced = way.witnesses.iter().filter(|it| it.causes.is_empty() && !is_folded(it));
            untraced.filter_map(|witness| witness.example).collect()
        });
        let tracer =
            Tracer { store: self.store, edit_by_axiom: &self.edit_by_axiom, axioms: &self.axioms };
        let traces = self.reasoners.both(|way, reasoner| {
            let mut traces = Map::default();
            for &example in &examples[way] {
                let trace = || tracer.trace(way, reasoner, example, options.justifications);
                traces.entry(example).or_insert_with(trace);
            }
            traces
        });
        for (way, traces) in traces.into_iter().enumerate() {
            let witnesses = &mut self.direction(way).witnesses;
            for at in 0..witnesses.len() {
                let witness = &witnesses[at];
                match (witness.example.and_then(|example| traces.get(&example)), witness.relation) {
                    _ if !witness.causes.is_empty() => {}
                    (Some(trace), _) => {
                        (witnesses[at].causes, witnesses[at].justification) = trace.clone();
                    }
                    (None, Relation::Inherited(from)) => {
                        witnesses[at].causes = witnesses[from].causes.clone();
                    }
                    (None, _) => {}
                }
            }
        }
    }

    /// The causes of an axiom that a version entails, and if it is wanted their justification.
    pub fn trace(&mut self, way: Way, axiom: Id, wanted: bool) -> (Vec<EditId>, Vec<Id>) {
        let tracer =
            Tracer { store: self.store, edit_by_axiom: &self.edit_by_axiom, axioms: &self.axioms };
        tracer.trace(way, self.reasoners.of(way), axiom, wanted)
    }
}

struct Tracer<'a> {
    store: &'a Store,
    edit_by_axiom: &'a Map<Id, EditId>,
    axioms: &'a [Vec<Id>; 2],
}

impl Tracer<'_> {
    /// With no steps left for a proof, every edit that can bear on the axiom counts as a cause.
    fn trace(
        &self,
        way: Way,
        reasoner: &mut Reasoner,
        axiom: Id,
        wanted: bool,
    ) -> (Vec<EditId>, Vec<Id>) {
        let is_edit = |axiom: Id| self.edit_by_axiom.contains_key(&axiom);
        let module = || locality::star(self.store, &self.axioms[way], &self.store.entities(axiom));
        let (axioms, justification) = reasoner
            .trace(self.store, axiom, is_edit, wanted)
            .unwrap_or_else(|| (module(), Vec::new()));
        let mut causes: Vec<EditId> =
            axioms.iter().filter_map(|axiom| self.edit_by_axiom.get(axiom)).copied().collect();
        causes.sort_unstable();
        (causes, justification)
    }
}

/// A witness that repeated one which goes stands for itself.
fn retain(direction: &mut Direction, keep: impl Fn(&Witness) -> bool) {
    let mut kept = 0..;
    let places: Vec<Option<usize>> =
        direction.witnesses.iter().map(|it| keep(it).then(|| kept.next()).flatten()).collect();
    direction.witnesses.retain(&keep);
    direction.further.retain(&keep);
    for witness in direction.witnesses.iter_mut().chain(&mut direction.further) {
        if let Relation::Inherited(from) = witness.relation {
            witness.relation = places[from].map_or(Relation::Direct, Relation::Inherited);
        }
    }
    if direction.witnesses.is_empty() {
        direction.witnesses.extend(direction.further.pop());
    }
}
