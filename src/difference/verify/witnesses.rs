//! Holding the witnesses of the EL search against the whole of the other version, and tracing the
//! causes of those that are found here.

use super::{Inquiry, NEW, OLD, other};
use crate::difference::{Detail, Direction, Reason, Relation, Side, Witness};
use crate::model::{Id, Map};
use crate::reasoner::Answer;

pub struct Confirmed {
    /// Without the witnesses whose example the other version is proved to entail too.
    pub direction: Direction,
    /// If there were any, the terms that may differ in a way that the EL search had no need to look for.
    pub suspects: Vec<Id>,
}

impl Inquiry<'_> {
    /// `asked` are the examples that the other version may entail. The plainest are asked first.
    pub fn confirm(&mut self, mut in_el: [Direction; 2], asked: &[Vec<Id>; 2]) -> [Confirmed; 2] {
        let (store, given) = (&*self.store, self.given);
        let answers = self.reasoners.both_others(|way, reasoner| {
            let (mut answers, mut asked) = (Map::default(), asked[way].clone());
            asked.sort_by_cached_key(|&example| crate::difference::Kind::of(store, example));
            for example in asked {
                answers.entry(example).or_insert_with(|| reasoner.entails(store, example));
            }
            answers
        });
        [OLD, NEW].map(|way| {
            // The other version entails all that this one does.
            if self.open[way].is_empty() {
                return Confirmed { direction: Direction::default(), suspects: Vec::new() };
            }
            let is_exact =
                given.axioms[other(way)].iter().all(|it| !given.input.beyond_el.contains(it));
            let answer = |witness: &Witness| match witness.example {
                Some(example) => answers[way].get(&example).copied().unwrap_or(Answer::No),
                None if is_exact => Answer::No,
                None => Answer::Unknown(Reason::TooLarge),
            };
            let (mut direction, mut suspects) = (std::mem::take(&mut in_el[way]), Vec::new());
            if direction.witnesses.iter().any(|witness| answer(witness).is_yes()) {
                let named = direction.witnesses.iter().filter(|it| it.side != Side::Rhs);
                suspects.extend(named.filter_map(|witness| witness.term));
            }
            for witness in direction.witnesses.iter_mut().chain(&mut direction.further) {
                witness.unconfirmed = answer(witness).reason();
            }
            retain(&mut direction, |witness| !answer(witness).is_yes());
            Confirmed { direction, suspects }
        })
    }

    /// The same, with causes for the witnesses that lack them.
    pub fn traced(&mut self, mut ways: [Direction; 2]) -> [Direction; 2] {
        let (store, given, options) = (&*self.store, self.given, self.given.input.options);
        if options.detail == Detail::Witnesses {
            return ways;
        }
        let is_folded = |it: &Witness| {
            options.detail < Detail::Full && matches!(it.relation, Relation::Inherited(_))
        };
        let traces = self.reasoners.both(|way, reasoner| {
            let mut traces = Map::default();
            let untraced =
                ways[way].witnesses.iter().filter(|it| it.causes.is_empty() && !is_folded(it));
            for example in untraced.filter_map(|witness| witness.example) {
                let trace = || given.causes.trace(store, reasoner, example, options.justifications);
                traces.entry(example).or_insert_with(trace);
            }
            traces
        });
        for (Direction { witnesses, .. }, traces) in ways.iter_mut().zip(traces) {
            for at in 0..witnesses.len() {
                let witness = &witnesses[at];
                match (witness.example.and_then(|example| traces.get(&example)), witness.relation) {
                    _ if !witness.causes.is_empty() => {}
                    (Some(trace), _) => {
                        witnesses[at].causes.clone_from(&trace.causes);
                        witnesses[at].justification.clone_from(&trace.justification);
                    }
                    (None, Relation::Inherited(from)) => {
                        witnesses[at].causes = witnesses[from].causes.clone();
                    }
                    (None, _) => {}
                }
            }
        }
        ways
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
