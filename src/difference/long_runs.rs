//! Comparing a few terms of a long [run](crate::locality::runs) in place of them all.
//!
//! Take a run between P and Q that no edit touches. Whatever entails one of its terms is a lower
//! term of the run or entails P, and whatever a term entails is a higher one or follows from Q. So
//! an edit cannot tell apart two watched terms that each have a watched one below and above them in
//! the run. The search gets the two lowest and the two highest. The second from the top then speaks
//! for those left out on the left of an inclusion, and the second from the bottom on the right.

use std::borrow::Cow;

use super::{
    Comparison, Detail, Direction, Edit, Options, Relation, Side, Undecided, Unsatisfiable, Witness,
};
use crate::locality::runs::{self, Run, Shortcuts};
use crate::model::{AxiomKind, Id, Map, Set, Store};

#[derive(Default)]
pub struct LongRuns {
    shortcuts: Shortcuts,
    gaps: Vec<Gap>,
}

/// What the search does not see of one run.
struct Gap {
    /// The run's lowest term, which the search does see.
    first: Id,
    terms: Vec<Id>,
    /// Those of the terms that are watched.
    watched: Vec<Id>,
    /// The nearest watched terms below and above those, if there are any of them.
    speakers: Option<[Id; 2]>,
}

impl LongRuns {
    /// `axioms` are the logical axioms of either version.
    pub fn new(
        store: &mut Store,
        axioms: &[Id],
        edits: &[Edit],
        signature: &[Id],
        options: &Options,
    ) -> LongRuns {
        let mut found = LongRuns::default();
        let logical = edits.iter().filter(|edit| edit.kind == AxiomKind::Logical);
        let edited: Vec<Id> = logical.map(|edit| edit.axiom).collect();
        // These two options ask for what is in the gaps.
        if options.interpolating || options.justifications {
            return found;
        }
        let runs = runs::find(store, axioms, || runs::terms_of(store, &edited));
        if !runs.is_empty() {
            let signature = signature.iter().copied().collect();
            runs.iter().for_each(|run| found.add(store, run, &signature));
        }
        found
    }

    fn add(&mut self, store: &mut Store, run: &Run, signature: &Set<Id>) {
        let mut watched = run.terms.clone();
        watched.retain(|term| signature.contains(term));
        let (mut stays, speakers) = match watched[..] {
            [lowest, below, _, .., above, highest] => {
                (vec![lowest, below, above, highest], Some([below, above]))
            }
            _ => (watched.clone(), None),
        };
        stays.extend([run.terms[0], run.terms[run.terms.len() - 1]]);
        self.shortcuts.add(store, run, &stays);
        let [terms, watched] = [&run.terms, &watched]
            .map(|terms| terms.iter().copied().filter(|term| !stays.contains(term)).collect());
        self.gaps.push(Gap { first: run.terms[0], terms, watched, speakers });
    }

    /// The axioms of a version as the search gets them.
    pub fn axioms<'a>(&self, axioms: &'a [Id]) -> Cow<'a, [Id]> {
        if self.gaps.is_empty() { axioms.into() } else { self.shortcuts.apply(axioms).into() }
    }

    /// The signature as the search gets it.
    pub fn signature(&self, signature: &[Id]) -> Vec<Id> {
        let left_out: Set<&Id> = self.gaps.iter().flat_map(|gap| &gap.watched).collect();
        signature.iter().copied().filter(|term| !left_out.contains(term)).collect()
    }

    /// Adds to a comparison what holds of the terms that were left out.
    pub fn restore(&self, store: &mut Store, comparison: &mut Comparison, detail: Detail) {
        if self.gaps.is_empty() {
            return;
        }
        comparison.watched += self.gaps.iter().map(|gap| gap.watched.len()).sum::<usize>();
        for way in [&mut comparison.lost, &mut comparison.gained] {
            self.restore_witnesses(store, way, detail);
        }
        let terms_by_first: Map<Id, &[Id]> =
            self.gaps.iter().map(|gap| (gap.first, &gap.terms[..])).collect();
        let terms_above = |class: &Id| terms_by_first.get(class).copied().unwrap_or_default();
        let mut derived = Vec::new();
        for found in &mut comparison.unsatisfiable {
            found.justification = self.shortcuts.undo(&found.justification);
            derived.extend(terms_above(&found.class).iter().map(|&class| Unsatisfiable {
                class,
                root: found.root.or(Some(found.class)),
                causes: found.causes.clone(),
                justification: Vec::new(),
                unconfirmed: None,
            }));
        }
        comparison.unsatisfiable.extend(derived);
        for found in &mut comparison.equivalences {
            found.justification = self.shortcuts.undo(&found.justification);
            let between: Vec<Id> = found.classes.iter().flat_map(terms_above).copied().collect();
            found.classes.extend(between);
        }
    }

    fn restore_witnesses(&self, store: &mut Store, way: &mut Direction, detail: Detail) {
        let mut spoken_for: Map<(Side, Option<Id>), &[Id]> = Map::default();
        for gap in &self.gaps {
            let Some([below, above]) = gap.speakers else { continue };
            for (side, speaker) in [(Side::Lhs, above), (Side::Role, above), (Side::Rhs, below)] {
                spoken_for.insert((side, Some(speaker)), &gap.watched);
            }
        }
        let terms = |side, term| spoken_for.get(&(side, term)).copied().unwrap_or_default();
        let mut alike = Vec::new();
        for (place, witness) in way.witnesses.iter().enumerate() {
            for &term in terms(witness.side, witness.term) {
                alike.push(repeat(store, witness, place, term, detail));
            }
        }
        way.witnesses.extend(alike);
        for open in way.undecided.clone() {
            let alike = terms(open.side, open.term).iter();
            way.undecided.extend(alike.map(|&term| Undecided { term: Some(term), ..open }));
        }
    }
}

/// The witness at some place, said of another term.
fn repeat(store: &mut Store, witness: &Witness, place: usize, term: Id, detail: Detail) -> Witness {
    let inherits = witness.side != Side::Role && detail > Detail::Witnesses;
    let relation = match witness.relation {
        Relation::Direct | Relation::SideEffect if inherits => Relation::Inherited(place),
        own => own,
    };
    let example = witness.example.map(|example| {
        let mut sides = store.args(example).to_vec();
        sides[usize::from(witness.side == Side::Rhs)] = term;
        store.node(store.op(example), &sides)
    });
    Witness { term: Some(term), example, relation, ..witness.clone() }
}
