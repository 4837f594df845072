//! Cutting a comparison down to what one term, or a merge itself, has to answer for.

use crate::analysis::{Branches, consistency_change};
use crate::difference::{Change, Comparison, Direction, Relation, Verdict, Witness};
use crate::model::{Id, Store};

/// Keeps the witnesses that pass, and those that they inherit from.
fn retain(way: &mut Direction, mut keep: impl FnMut(&Witness) -> bool) {
    way.further.retain(&mut keep);
    let mut kept: Vec<bool> = way.witnesses.iter().map(keep).collect();
    let heirs = way.witnesses.iter().zip(kept.clone()).filter(|(_, kept)| *kept);
    for witness in heirs.map(|(witness, _)| witness).chain(&way.further) {
        if let Relation::Inherited(from) = witness.relation {
            kept[from] = true;
        }
    }
    let positions: Vec<usize> = (0..kept.len()).filter(|&at| kept[at]).collect();
    way.witnesses = positions.iter().map(|&at| way.witnesses[at].clone()).collect();
    for witness in way.witnesses.iter_mut().chain(&mut way.further) {
        if let Relation::Inherited(from) = &mut witness.relation {
            *from = positions.partition_point(|at| at < from);
        }
    }
}

pub fn to_terms(store: &Store, comparison: &mut Comparison, terms: &[Id]) {
    let is_our_iri = |iri: Id| terms.iter().any(|&term| store.iri_of(term) == iri);
    // One IRI can be a class and a SKOS concept, or be known by an annotation alone.
    let is_ours = |term: Option<Id>| term.is_some_and(|term| is_our_iri(store.iri_of(term)));
    comparison.shapes.retain(|found| {
        is_our_iri(found.shape) || found.path.iter().flat_map(|it| it.properties()).any(is_our_iri)
    });
    comparison.thesaurus.retain(|found| found.things.iter().copied().any(is_our_iri));
    for way in [&mut comparison.lost, &mut comparison.gained] {
        retain(way, |witness| is_ours(witness.term));
        way.undecided.retain(|open| is_ours(open.term));
    }
    for edit in &mut comparison.edits {
        edit.unchecked &= edit.subject.is_some_and(is_our_iri);
    }
    comparison.unsatisfiable.retain(|found| terms.contains(&found.class));
    comparison.empty_properties.retain(|found| terms.contains(&found.class));
    comparison.already_unsatisfiable.retain(|it| it.edited.iter().any(|it| terms.contains(it)));
    comparison.equivalences.retain(|found| found.classes.iter().any(|class| terms.contains(class)));
    comparison.new_terms.retain(|new| terms.contains(&new.term));
    comparison.removed_terms.retain(|term| terms.contains(term));
    comparison.renames.retain(|rename| is_our_iri(rename.old) || is_our_iri(rename.new));
}

/// Takes out of a comparison with a merge's first parent what came with another parent.
pub fn to_merge(store: &mut Store, comparison: &mut Comparison, branches: &mut Branches) {
    let Comparison { lost, gained, .. } = comparison;
    for (change, way) in [(Change::Removed, lost), (Change::Added, gained)] {
        retain(way, |witness| branches.is_own_witness(store, change, witness));
        way.undecided.retain(|&open| branches.is_own_doubt(store, open));
    }
    for edit in &mut comparison.edits {
        edit.unchecked &= branches.is_own_edit(edit);
    }
    if consistency_change(comparison).is_some_and(|own| !branches.is_own_consistency(store, own.0))
    {
        comparison.consistency = Default::default();
    }
    for empty in [&mut comparison.unsatisfiable, &mut comparison.empty_properties] {
        empty.retain(|found| branches.is_own_unsatisfiable(store, found));
    }
    comparison.equivalences.retain(|found| branches.is_own_equivalence(store, found));
    comparison.shapes.retain(|found| branches.is_own_shape(store, found));
    comparison.thesaurus.retain(|found| branches.is_own_fault(found));
    // Terms come and go on branches, where the log has told of them.
    comparison.new_terms.clear();
    comparison.removed_terms.clear();
    comparison.renames.clear();
}

/// Whether a narrowed comparison still has a consequence, a doubt, or a term that came or went.
pub fn has_content(comparison: &Comparison) -> bool {
    comparison.verdict() != Verdict::Same
        || !comparison.new_terms.is_empty()
        || !comparison.removed_terms.is_empty()
}

/// Whether it shows harm, which is told whatever is watched. An inconsistency bears on every term,
/// and so does its end.
pub fn has_harm(comparison: &Comparison) -> bool {
    !comparison.unsatisfiable.is_empty()
        || !comparison.empty_properties.is_empty()
        || !comparison.equivalences.is_empty()
        || !comparison.thesaurus.is_empty()
        || consistency_change(comparison).is_some()
}
