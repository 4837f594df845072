//! The axioms that only one version has.
//!
//! Equal axioms have equal ids, so the comparison is a few passes over vectors indexed by id. Text
//! is made only to put the edits in an order that depends neither on the files nor on the ids.

mod nodes;
mod patterns;
mod renames;
mod subjects;
#[cfg(test)]
mod tests;
mod variants;

use rayon::prelude::*;

use super::{Change, Edit, Effect, Rename};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Statement, Store, vocabulary};
use crate::syntax::functional;

pub use nodes::{Nodes, Said, described_node};
pub use patterns::{Pattern, Patterns, Revision, undescribed};
pub use subjects::{described_by, subject};

/// The edits, ordered by subject, and the renames among them.
///
/// A declaration of a name that the other version uses without declaring it has
/// [`Effect::Follows`]: most syntaxes and editors add those as they please.
pub fn find(store: &Store, old: &Ontology, new: &Ontology) -> (Vec<Edit>, Vec<Rename>) {
    let (mut edits, mut added) = rayon::join(
        || only_in(store, Change::Removed, old, &Stated::new(store, new)),
        || only_in(store, Change::Added, new, &Stated::new(store, old)),
    );
    edits.append(&mut added);
    subjects::assign(store, &mut edits);
    sort(store, &mut edits);
    variants::mark(store, &mut edits);

    let is_about_entities =
        |edit: &Edit| matches!(edit.kind, AxiomKind::Logical | AxiomKind::Declaration);
    if !edits.iter().any(is_about_entities) {
        return (edits, Vec::new());
    }
    let (old_parts, new_parts) = rayon::join(|| old.parts(store), || new.parts(store));
    for edit in edits.iter_mut().filter(|edit| edit.kind == AxiomKind::Declaration) {
        let other = if edit.change == Change::Removed { &new_parts } else { &old_parts };
        let entity = store.args(edit.axiom)[0];
        let is_implied =
            other[entity.index()] || vocabulary::built_in_kind(store.text(entity)).is_some();
        if is_implied && edit.annotations == Id::NO_ANNOTATIONS {
            edit.effect = Effect::Follows;
        }
    }
    let renames = renames::find(store, &edits, &old_parts, &new_parts);
    (edits, renames)
}

/// The statements of a version, as a set.
struct Stated {
    /// Nearly every axiom is stated with one set of annotations.
    first_annotations_by_axiom: Vec<Option<Id>>,
    others: Set<(Id, Id)>,
}

impl Stated {
    fn new(store: &Store, version: &Ontology) -> Stated {
        let (mut first, mut others) = (vec![None; store.len()], Set::default());
        for &Statement { axiom, annotations, .. } in &version.statements {
            if *first[axiom.index()].get_or_insert(annotations) != annotations {
                others.insert((axiom, annotations));
            }
        }
        Stated { first_annotations_by_axiom: first, others }
    }
}

fn only_in(store: &Store, change: Change, version: &Ontology, other: &Stated) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    let mut position_by_statement: Map<(Id, Id), usize> = Map::default();
    for &Statement { axiom, annotations, file, line } in &version.statements {
        let kind = match other.first_annotations_by_axiom[axiom.index()] {
            Some(first) if first == annotations => continue,
            Some(_) if other.others.contains(&(axiom, annotations)) => continue,
            Some(_) if store.op(axiom).axiom_kind() != Some(AxiomKind::Header) => {
                AxiomKind::Annotation
            }
            _ => store.op(axiom).axiom_kind().expect("a statement holds an axiom"),
        };
        let (subject, effect, unchecked) = (None, Effect::Unknown, false);
        let edit = Edit {
            change,
            kind,
            axiom,
            annotations,
            file,
            line,
            subject,
            effect,
            unchecked,
            is_vocabulary: false,
        };
        let key =
            (axiom, if kind == AxiomKind::Logical { Id::NO_ANNOTATIONS } else { annotations });
        let position = *position_by_statement.entry(key).or_insert(edits.len());
        // Of several statements of one logical axiom, the choice must not hang on their order.
        let text = |edit: &Edit| functional::axiom(store, edit.annotations);
        match edits.get_mut(position) {
            None => edits.push(edit),
            Some(known) if known.annotations != annotations && text(&edit) > text(known) => {
                *known = edit;
            }
            Some(_) => {}
        }
    }
    edits
}

/// The header first, then term by term, then the general axioms.
fn sort(store: &Store, edits: &mut [Edit]) {
    let subjects: Set<Id> = edits.iter().filter_map(|edit| edit.subject).collect();
    let mut subjects = Vec::from_iter(subjects);
    subjects.par_sort_unstable_by_key(|&subject| store.text(subject));
    let rank_by_subject: Map<Id, u32> = subjects.into_iter().zip(0..).collect();
    edits.par_sort_by_cached_key(|edit| {
        let rank = edit.subject.map_or(u32::MAX, |subject| rank_by_subject[&subject]);
        (edit.kind != AxiomKind::Header, rank, edit.kind, edit.change)
    });
    let place = |edit: &Edit| (edit.subject, edit.kind, edit.change);
    edits.par_chunk_by_mut(|a, b| place(a) == place(b)).for_each(|run| {
        run.sort_by_cached_key(|edit| functional::axiom(store, edit.axiom));
        for alike in run.chunk_by_mut(|a, b| a.axiom == b.axiom) {
            alike.sort_by_cached_key(|edit| functional::axiom(store, edit.annotations));
        }
    });
}

/// The property and value of an annotation on a term or on the ontology.
pub fn annotation_parts(store: &Store, axiom: Id) -> Option<(Id, Id)> {
    match (store.op(axiom), store.args(axiom)) {
        (Op::AnnotationAssertion, &[property, _, value])
        | (Op::OntologyAnnotation, &[property, value]) => Some((property, value)),
        _ => None,
    }
}
