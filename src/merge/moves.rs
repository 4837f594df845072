//! The conflict "moved and edited": one side gave axioms another file or ID, and the other side
//! changed them where they were.
//!
//! To the set merge of one file, such a side has removed the axioms. If the other side removed one
//! too, they seem to agree, and the axiom would live on in its new place.

use std::collections::BTreeMap;

use super::Side::{self, Base};
use super::conflicts::{Conflict, Kind};
use super::edits::{Edit, Edits, leaves};
use super::slots::is_label;
use super::trail::{Destination, Trail};
use super::versions::read_beside;
use crate::model::{AxiomKind, Id, Map, Op, Set, Store};
use crate::syntax::Declared;

/// What a merge may ask about the other ontology files of a repository. It asks only when in doubt.
pub trait Neighbours {
    /// Those that a side changed, each with its path, the base's content and the side's. `None` if
    /// that side's commit is not known.
    fn changed(&self, side: Side) -> Option<Vec<(String, [Vec<u8>; 2])>>;
    /// Whether one of them named a term before the sides parted.
    fn knew(&self, iri: &str) -> bool;
}

/// For a file that is merged by itself.
pub struct Alone;

impl Neighbours for Alone {
    fn changed(&self, _: Side) -> Option<Vec<(String, [Vec<u8>; 2])>> {
        Some(Vec::new())
    }

    fn knew(&self, _: &str) -> bool {
        false
    }
}

/// The number of the file that is being merged, among those of a [`Trail`].
const HERE: usize = 0;

struct Whereabouts {
    trail: Trail,
    /// The other files, whose numbers follow [`HERE`].
    paths: Vec<String>,
    /// Whether all of the side's changed files were read.
    is_complete: bool,
}

/// What one side moved of a term, and the other side changed.
#[derive(Default)]
struct Case {
    /// The old axioms that the other side removed, moved elsewhere or annotated.
    contested: Vec<Id>,
    /// Their places on the side that moved them, and on the other side.
    destinations: [Vec<Destination>; 2],
    /// What the other side newly says with the old ID.
    stranded: Vec<Id>,
}

pub fn find(
    store: &mut Store,
    edits: &Edits,
    neighbours: &dyn Neighbours,
    declared: &Declared,
) -> Vec<Conflict> {
    if !Side::BOTH.iter().any(|&side| is_in_doubt(store, edits, side)) {
        return Vec::new();
    }
    let [ours, theirs] =
        Side::BOTH.map(|side| whereabouts(store, edits, side, neighbours, declared));
    let mut edits_by_name = Map::<Id, Vec<&Edit>>::default();
    for edit in &edits.changed {
        let names = edit.leaves(store, &Side::ALL, Op::Iri);
        names.into_iter().for_each(|iri| edits_by_name.entry(iri).or_default().push(edit));
    }
    let (mut found, mut told) = (Vec::new(), Set::default());
    for (side, own, other) in [(Side::Ours, &ours, &theirs), (Side::Theirs, &theirs, &ours)] {
        let mut cases = Vec::from_iter(cases(store, edits, side, own, &other.trail));
        cases.sort_by_key(|(term, _)| term.map(|term| store.text(term)));
        for (term, case) in cases {
            // If both moved it, the first side's case says so.
            let is_new = case.contested.iter().fold(false, |any, &axiom| told.insert(axiom) | any);
            if is_new || !case.stranded.is_empty() {
                found.push(conflict(side, term, case, [own, other], &edits_by_name));
            }
        }
    }
    found
}

fn is_contested(store: &Store, edit: &Edit, side: Side) -> bool {
    edit.is_removed(side)
        && edit.forms(side.other()) != edit.forms(Base)
        && store.op(edit.axiom).axiom_kind() != Some(AxiomKind::Header)
}

fn is_fresh(edit: &Edit, side: Side) -> bool {
    edit.is_in(side) && edit.is_own(side)
}

/// Whether it matters if this side moved something.
fn is_in_doubt(store: &Store, edits: &Edits, side: Side) -> bool {
    let axioms = |test: &dyn Fn(&Edit) -> bool| {
        Vec::from_iter(edits.changed.iter().filter(|edit| test(edit)).map(|edit| edit.axiom))
    };
    if edits.changed.iter().any(|edit| is_contested(store, edit, side)) {
        return true;
    }
    let (removed, added) = (axioms(&|it| it.is_removed(side)), axioms(&|it| it.is_added(side)));
    let used = leaves(store, axioms(&|edit| is_fresh(edit, side.other())), Op::Iri);
    let labels = |axioms: &[Id]| {
        let labels = axioms.iter().filter(|&&axiom| is_label(store, axiom));
        Vec::from_iter(labels.map(|&axiom| (store.args(axiom)[2], store.args(axiom)[1])))
    };
    let given: Map<Id, Id> = labels(&added).into_iter().collect();
    let is_handed_on = |(label, term): (Id, Id)| {
        used.contains(&term) && given.get(&label).is_some_and(|&heir| heir != term)
    };
    if labels(&removed).into_iter().any(is_handed_on) {
        return true;
    }
    let doubtful = &leaves(store, removed, Op::Iri) & &used;
    !doubtful.is_empty() && {
        let is_part = edits.parts(store, side);
        doubtful.iter().any(|iri| !is_part[iri.index()])
    }
}

fn whereabouts(
    store: &mut Store,
    edits: &Edits,
    side: Side,
    neighbours: &dyn Neighbours,
    declared: &Declared,
) -> Whereabouts {
    let changed = neighbours.changed(side);
    let mut is_complete = changed.is_some();
    let changed = changed.unwrap_or_default();
    let texts: Vec<&[u8]> =
        changed.iter().flat_map(|(_, texts)| texts).map(Vec::as_slice).collect();
    let read = read_beside(store, &texts, declared);
    let mut files = vec![[Base, side].map(|side| &edits.stated[side as usize][..])];
    for [old, new] in read.as_chunks().0 {
        is_complete &= new.is_some();
        files.push([old, new].map(|stated| stated.as_deref().unwrap_or_default()));
    }
    let paths = changed.into_iter().map(|(path, _)| path).collect();
    Whereabouts { trail: Trail::new(store, &files), paths, is_complete }
}

/// By the term that was moved; `None` for general axioms.
fn cases(
    store: &mut Store,
    edits: &Edits,
    side: Side,
    own: &Whereabouts,
    others: &Trail,
) -> BTreeMap<Option<Id>, Case> {
    let (trail, other) = (&own.trail, side.other());
    let renamed = |store: &Store, edit: &Edit| {
        let mut names = Vec::from_iter(leaves(store, vec![edit.axiom], Op::Iri));
        names.retain(|iri| trail.new_by_old.contains_key(iri));
        names.sort_by_key(|&iri| (Some(iri) != edit.subject, iri));
        names
    };
    // Without the side's other files, a term that it took away as a whole may be anywhere.
    let mut vanished = Set::default();
    if !own.is_complete {
        vanished = &edits.subjects(store, other) - &edits.subjects(store, side);
    }
    let mut cases = BTreeMap::<Option<Id>, Case>::new();
    for edit in &edits.changed {
        if is_contested(store, edit, side) && !trail.is_incidental(store, edit.axiom) {
            let here = trail.follow(store, edit.axiom);
            let there = others.follow(store, edit.axiom).filter(|_| edit.is_removed(other));
            let may_be_moved = edit.subject.is_some_and(|term| vanished.contains(&term));
            if here != there && here.is_some() || here.is_none() && may_be_moved {
                let term = renamed(store, edit).first().copied().or(edit.subject);
                let case = cases.entry(term).or_default();
                case.contested.push(edit.axiom);
                case.destinations[0].extend(here);
                case.destinations[1].extend(there);
            }
        }
        if is_fresh(edit, other) && !trail.new_by_old.is_empty() {
            let is_alike = |iri: &Id| others.new_by_old.get(iri) == trail.new_by_old.get(iri);
            // A declaration says nothing that could be stranded.
            let names = renamed(store, edit).into_iter().filter(|iri| !is_alike(iri));
            for term in names.filter(|_| store.op(edit.axiom) != Op::Declaration) {
                cases.entry(Some(term)).or_default().stranded.push(edit.axiom);
            }
        }
    }
    cases
}

fn conflict(
    side: Side,
    term: Option<Id>,
    Case { contested, destinations, stranded }: Case,
    [own, others]: [&Whereabouts; 2],
    edits_by_name: &Map<Id, Vec<&Edit>>,
) -> Conflict {
    let other = side.other();
    let naming =
        |iri: Option<Id>| iri.and_then(|iri| edits_by_name.get(&iri)).into_iter().flatten();
    let [new_iri, rival_iri] = [own, others].map(|it| it.trail.new_by_old.get(&term?).copied());
    let new_file = destinations[0].iter().find(|(_, file)| *file != HERE);
    let new_file = new_file.map(|(_, file)| own.paths[file - HERE - 1].clone());

    // Where the other side only removed some axioms of a term that is still here, their new forms
    // are all that is in dispute. Otherwise each side has its way with the whole term.
    let is_kept = naming(term).any(|edit| edit.subject == term && edit.is_in(other));
    let is_described = naming(term).any(|edit| edit.subject == term);
    let is_annotated = naming(term).any(|edit| edit.is_in(Base) && is_fresh(edit, other));
    let here = destinations.iter().flatten().filter(|(_, file)| *file == HERE);
    let mut axioms: Vec<Id> = here.map(|&(axiom, _)| axiom).collect();
    if axioms.is_empty() || !stranded.is_empty() || is_annotated || is_described && !is_kept {
        let whole = [term, new_iri, rival_iri].into_iter().flat_map(naming);
        let whole = whole.filter(|edit| edit.is_own(side) || edit.is_own(other));
        let whole = whole.filter(|edit| new_iri.is_some() || edit.subject == term);
        axioms.extend(whole.map(|edit| edit.axiom).chain(contested.iter().copied()));
    }
    let mut examples: [Vec<Id>; 3] = Default::default();
    examples[side as usize] = destinations[0].iter().map(|&(axiom, _)| axiom).collect();
    examples[other as usize] = destinations[1].iter().map(|&(axiom, _)| axiom).collect();
    examples[other as usize].splice(0..0, stranded);
    examples[Base as usize] = contested;
    Conflict { kind: Kind::Moved { side, new_iri, new_file }, term, examples, axioms }
}
