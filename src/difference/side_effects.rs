//! Telling side effects by their causes.
//!
//! A class gained or lost a superclass as a *side effect* if no cause of that is an edit to the class
//! or to an own ancestor. The search has marked the classes above which nothing at all was edited.
//! This pass looks at the others, now that their causes are known.

use super::{Comparison, Edit, Effect, Kind, Own, Relation, Witness};
use crate::locality;
use crate::model::{Id, Ontology, Op, Store};
use crate::reasoner::Reasoner;

pub fn mark(store: &Store, versions: [&Ontology; 2], comparison: &mut Comparison) {
    let Comparison { edits, lost, gained, own, .. } = comparison;
    let all = [lost, gained].into_iter();
    let mut doubtful = Vec::new();
    for witness in all.flat_map(|way| way.witnesses.iter_mut().chain(&mut way.further)) {
        let Some(class) = reclassified(store, witness) else { continue };
        let edited = edited_by_causes(store, edits, witness);
        if !edited.contains(&class) {
            doubtful.push((witness, class, own_ones(store, own, edited)));
        }
    }
    let asked = doubtful.iter().filter(|(_, _, edited)| !edited.is_empty());
    let asked: Vec<Id> = asked.map(|&(_, class, _)| class).collect();
    let mut reasoners = (!asked.is_empty()).then(|| {
        versions.map(|version| {
            Reasoner::new(store, &locality::bottom(store, &version.logical_axioms(store), &asked))
        })
    });
    for (witness, class, mut ancestors) in doubtful {
        // A class whose new definition takes this one in is no ancestor: it has to be one in both.
        for reasoner in reasoners.iter_mut().flatten() {
            if !ancestors.is_empty() {
                let above = reasoner.superclasses(class);
                ancestors.retain(|edited| above.contains(edited));
            }
        }
        if ancestors.is_empty() {
            witness.relation = Relation::SideEffect;
        }
    }
}

fn own_ones(store: &Store, own: &Own, mut classes: Vec<Id>) -> Vec<Id> {
    classes.retain(|&class| own.has(store, class));
    classes
}

/// The class, if the witness says at first hand that it has another superclass.
fn reclassified(store: &Store, witness: &Witness) -> Option<Id> {
    let example = witness.example.filter(|&example| store.op(example) == Op::SubClassOf)?;
    let class = store.args(example)[0];
    let is_plain = witness.relation == Relation::Direct
        && !witness.is_vacuous
        && !witness.causes.is_empty()
        && witness.query.is_none();
    (is_plain && class > Id::NOTHING && Kind::of(store, example) == Kind::Hierarchy)
        .then_some(class)
}

/// The named classes that the causes are edits to. One that follows from the other version may be in
/// the proof, but is not why the versions differ.
fn edited_by_causes(store: &Store, edits: &[Edit], witness: &Witness) -> Vec<Id> {
    let causes = || witness.causes.iter().map(|&at| &edits[at]);
    let are_all_idle = causes().all(|edit| edit.effect == Effect::Follows);
    let effective = causes().filter(|edit| are_all_idle || edit.effect != Effect::Follows);
    effective.flat_map(|edit| described_classes(store, edit.axiom)).collect()
}

/// The named classes that an axiom describes.
pub fn described_classes(store: &Store, axiom: Id) -> impl Iterator<Item = Id> {
    let described = match store.op(axiom) {
        Op::SubClassOf | Op::DisjointUnion => &store.args(axiom)[..1],
        Op::EquivalentClasses | Op::DisjointClasses => store.args(axiom),
        _ => &[],
    };
    described.iter().copied().filter(|&class| store.op(class) == Op::Class)
}
