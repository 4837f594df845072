//! What the witnesses of both directions come to: each edit's effect, and the totals.

use super::{Change, Comparison, Detail, Effect, Witness};
use crate::model::{Id, Map, Set, Store};

/// Takes out what was worked out beyond the detail that was asked for.
pub fn cut_to(comparison: &mut Comparison, detail: Detail) {
    if detail > Detail::Witnesses {
        return;
    }
    for way in [&mut comparison.lost, &mut comparison.gained] {
        way.further.clear();
        for witness in &mut way.witnesses {
            let Witness { side, term, in_hierarchy, unconfirmed, .. } = *witness;
            *witness = Witness { in_hierarchy, unconfirmed, ..Witness::new(side, term) };
        }
    }
}

/// Gives each logical edit that does not follow from the other version its effect.
pub fn set_effects(store: &Store, comparison: &mut Comparison, detail: Detail) {
    let mut logical = comparison.edits.iter().filter(|edit| edit.has_meaning());
    comparison.equivalent = logical.all(|edit| edit.effect == Effect::Follows);
    let Comparison { edits, lost, gained, new_terms, removed_terms, shapes, .. } = comparison;
    let new_terms: Vec<Id> = new_terms.iter().map(|new| new.term).collect();
    for (change, way, own_terms) in
        [(Change::Removed, lost, &*removed_terms), (Change::Added, gained, &new_terms)]
    {
        let own_terms: Set<Id> = own_terms.iter().map(|&term| store.iri_of(term)).collect();
        let witnesses = way.witnesses.iter().chain(&way.further);
        let of_shapes = shapes.iter().filter(|shape| shape.is_shown()).flat_map(|it| &it.causes);
        let causes: Set<usize> =
            witnesses.flat_map(|it| &it.causes).chain(of_shapes).copied().collect();
        let same = way.differs() == Some(false);
        let traced = same || detail > Detail::Witnesses && way.undecided.is_empty();
        for (id, edit) in edits.iter_mut().enumerate() {
            if edit.change != change || !edit.has_meaning() || edit.effect == Effect::Follows {
                continue;
            }
            edit.effect = match edit.subject {
                _ if causes.contains(&id) => Effect::Causes,
                _ if edit.unchecked => Effect::Unknown,
                // It may be a part of a shape whose change is laid to the edit that leads there.
                _ if edit.is_vocabulary && !shapes.is_empty() => Effect::Unknown,
                Some(term) if traced && own_terms.contains(&term) => Effect::OwnTerms,
                _ if same => Effect::Unwatched,
                _ => Effect::Unknown,
            };
        }
    }
}

pub fn count_affected(comparison: &mut Comparison) {
    let mut in_hierarchy: Map<Id, bool> = Map::default();
    for witness in comparison.lost.witnesses.iter().chain(&comparison.gained.witnesses) {
        if let Some(term) = witness.term.filter(|&term| term > Id::NOTHING) {
            *in_hierarchy.entry(term).or_default() |= witness.in_hierarchy;
        }
    }
    comparison.affected = in_hierarchy.len();
    comparison.hidden_from_hierarchy = in_hierarchy.values().filter(|&&shown| !shown).count();
}
