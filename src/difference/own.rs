//! A project's own terms, and the part of a comparison that is about them.
//!
//! The search runs over the whole signature, so that a statement about an own term may use imported
//! ones. What it finds about imported terms alone is then set aside.

use std::sync::Arc;

use super::{
    Change, Comparison, Detail, Direction, Edit, EditId, Kind, Logic, Options, Reason, Relation,
    Side, Undecided, Witness, compare_all, described_by, side_effects, summary,
};
use crate::locality;
use crate::model::{Id, Map, Ontology, Set, Store};
use crate::reasoner::el;

/// The terms that a project defines. By default, all are.
#[derive(Clone, Debug, Default)]
pub struct Own(Option<Arc<Set<Id>>>);

impl Own {
    /// Just the terms with these `Iri`s.
    pub fn only(iris: impl IntoIterator<Item = Id>) -> Own {
        Own(Some(Arc::new(iris.into_iter().collect())))
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    /// For an entity or an `Iri`.
    pub fn has(&self, store: &Store, term: Id) -> bool {
        self.0.as_ref().is_none_or(|iris| iris.contains(&store.iri_of(term)))
    }

    pub fn is_named_in(&self, store: &Store, value: Id) -> bool {
        let mut is_named = self.is_all();
        store.each_entity(value, &mut |entity| is_named |= self.has(store, entity));
        is_named
    }

    /// An inconsistency and an unsatisfiable class count wherever they are.
    fn counts(&self, store: &Store, witness: &Witness) -> bool {
        let is_harm = |example| Kind::of(store, example) <= Kind::Unsatisfiable;
        match (witness.term.filter(|&term| term > Id::NOTHING), &witness.query) {
            _ if witness.example.is_some_and(is_harm) => true,
            (Some(term), _) => self.has(store, term),
            (None, Some(query)) => {
                query.data.iter().chain(&query.atoms).any(|&part| self.is_named_in(store, part))
            }
            (None, None) => witness.example.is_none_or(|it| self.is_named_in(store, it)),
        }
    }
}

/// Compares all that two versions say. A statement counts only if it is about an own term.
/// `annotations` are the `Iri`s of the annotation properties that carry meaning.
pub fn compare_for(
    own: &Own,
    store: &mut Store,
    versions: [&Ontology; 2],
    signature: &[Id],
    annotations: &[Id],
    options: &Options,
) -> Comparison {
    if own.is_all() {
        let mut comparison = compare_all(store, versions, signature, Some(annotations), options);
        side_effects::mark(store, versions, &mut comparison);
        return comparison;
    }
    // Only its example tells what a witness is about, and whose edit is behind it.
    let in_full = Options { detail: Detail::Full, ..*options };
    let mut comparison = Comparison {
        own: own.clone(),
        ..compare_all(store, versions, signature, Some(annotations), &in_full)
    };
    let mut watched = signature.to_vec();
    watched.retain(|&term| store.op(term).is_term() && own.has(store, term));
    comparison.own_watched = watched.len();

    let Comparison { edits, lost, gained, .. } = &mut comparison;
    for (change, way) in [(Change::Removed, lost), (Change::Added, gained)] {
        let set_aside = narrow(store, own, edits, way);
        let version = versions[change as usize];
        if way.differs() == Some(false)
            && options.logic == Logic::Dl
            && may_reach_beyond_el(store, version, &watched, &set_aside)
        {
            way.undecided.push(Undecided::general(Reason::NoProof));
        }
    }
    side_effects::mark(store, versions, &mut comparison);
    for way in [&mut comparison.lost, &mut comparison.gained] {
        drop_imported_superclasses(store, own, way);
    }
    comparison.equivalences.retain(|found| found.classes.iter().any(|&it| own.has(store, it)));
    let equivalent = comparison.equivalent;
    summary::cut_to(&mut comparison, options.detail);
    summary::set_effects(store, &mut comparison, options.detail);
    summary::count_affected(&mut comparison);
    Comparison { equivalent, ..comparison }
}

/// Keeps the witnesses that count, and returns the edited axioms behind the others.
///
/// That an own class is below an imported one stays among the further examples for now. The class's
/// witness may show another superclass, and this one may be a side effect.
fn narrow(store: &Store, own: &Own, edits: &[Edit], way: &mut Direction) -> Set<Id> {
    let (mut kept, mut others) = (Vec::new(), Vec::new());
    // For each witness, the place of the one that its heirs now repeat.
    let mut place_by_origin: Map<usize, usize> = Map::default();
    for (at, witness) in std::mem::take(&mut way.witnesses).into_iter().enumerate() {
        if own.counts(store, &witness) {
            place_by_origin.insert(at, kept.len());
            kept.push(witness);
        } else {
            others.push(witness);
        }
    }
    others.extend(way.further.extract_if(.., |witness| !own.counts(store, witness)));
    // The first heir of a witness that went takes its place.
    for (at, witness) in kept.iter_mut().enumerate() {
        if let Relation::Inherited(origin) = witness.relation {
            let place = *place_by_origin.entry(origin).or_insert(at);
            witness.relation =
                if place == at { Relation::Direct } else { Relation::Inherited(place) };
        }
    }
    for witness in &mut way.further {
        if let Relation::Inherited(origin) = witness.relation {
            let place = place_by_origin.get(&origin).copied();
            witness.relation = place.map_or(Relation::Direct, Relation::Inherited);
        }
    }

    let mut explained: Set<EditId> =
        kept.iter().chain(&way.further).flat_map(|one| &one.causes).copied().collect();
    let set_aside = others.iter().flat_map(|one| &one.causes).map(|&at| edits[at].axiom).collect();
    for mut witness in others.into_iter().filter(|one| one.side == Side::Rhs) {
        let Some(&[below, _]) = witness.example.map(|example| store.args(example)) else {
            continue;
        };
        let is_unshown =
            |&at: &EditId| !explained.contains(&at) && own.is_named_in(store, edits[at].axiom);
        if !own.is_named_in(store, below) {
            continue;
        } else if store.op(below).is_entity() {
            if !matches!(witness.relation, Relation::Inherited(_)) {
                way.further.push(witness);
            }
        } else if witness.causes.iter().any(is_unshown) {
            // A general axiom about own terms, which has an imported class on its right.
            explained.extend(&witness.causes);
            (witness.side, witness.term, witness.relation) =
                (Side::General, None, Relation::Direct);
            kept.push(witness);
        }
    }
    let mut named: Set<_> = kept.iter().map(|one| (one.side, one.term)).collect();
    let is_first = |one: &mut Witness| own.counts(store, one) && named.insert((one.side, one.term));
    kept.extend(way.further.extract_if(.., is_first));
    way.witnesses = kept;
    let is_about_meaning = |side| {
        matches!(
            side,
            Side::Lhs | Side::Rhs | Side::Role | Side::Axiom | Side::Instance | Side::Query
        )
    };
    way.undecided.retain(|open| {
        let term = open.term.filter(|&term| term > Id::NOTHING && is_about_meaning(open.side));
        term.is_none_or(|term| own.has(store, term))
    });
    set_aside
}

/// Of the examples that [`narrow`] held back, keeps those that show a side effect of which nothing
/// else tells.
fn drop_imported_superclasses(store: &Store, own: &Own, way: &mut Direction) {
    let told = way.witnesses.iter().filter(|one| one.relation != Relation::Direct);
    let mut told: Set<_> = told.map(|one| one.described(store)).collect();
    way.further.retain_mut(|witness| {
        if own.counts(store, witness) {
            return true;
        }
        (witness.side, witness.term) = (Side::Lhs, witness.described(store));
        witness.relation == Relation::SideEffect && told.insert(witness.term)
    });
}

/// Whether some edits bear on what the terms are, by way of axioms beyond EL. There the search stops
/// at the first difference, so one among imported terms proves nothing about these.
fn may_reach_beyond_el(store: &Store, version: &Ontology, terms: &[Id], edited: &Set<Id>) -> bool {
    if edited.is_empty() {
        return false;
    }
    let mut module = locality::bottom(store, &version.logical_axioms(store), terms);
    // What `only` says of a class is in no module that lacks the property.
    let reached = [&store.entities_of(&module), terms].concat();
    let reached: Set<Id> = reached.into_iter().map(|term| store.iri_of(term)).collect();
    let bears = |axiom: &Id| {
        module.binary_search(axiom).is_ok()
            || described_by(store, *axiom).is_some_and(|term| reached.contains(&term))
    };
    let bearing: Vec<Id> = edited.iter().copied().filter(bears).collect();
    !bearing.is_empty() && {
        module.extend(bearing);
        el::Reasoner::new(store, &module).left_out() > 0
    }
}
