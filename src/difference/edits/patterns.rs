//! What an editor did, where the edits fit a known pattern.
//!
//! The patterns are those of KGCL, the Knowledge Graph Change Language, with a few more for what it
//! has no name for. Some take in all the edits to a term, as an obsoletion does, and the others go
//! by the form of one edit and its neighbours. Only the edits are read, so this costs little.

use rayon::prelude::*;

use super::{annotation_parts, described_by};
use crate::difference::{Change, Comparison, Edit, Effect, Rename};
use crate::model::lifecycle::{Field, named_by};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Store, vocabulary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pattern {
    Creation,
    Deletion,
    Obsoletion,
    ObsoletionWithReplacement,
    /// The term is obsolete or gone, and its ID now leads to another.
    Merge,
    Unobsoletion,
    /// Another IRI with the same local name.
    NamespaceChange,
    /// Any other new IRI.
    IdChange,
    /// Another label.
    Rename,
    /// One named parent for another.
    Move,
    /// A named parent, or a relation to a named class.
    Edge(Change),
    LogicalDefinition(Revision),
    TextDefinition(Revision),
    Synonym(Revision),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Revision {
    New,
    Replaced,
    Removed,
}

impl Pattern {
    pub fn of_rename(store: &Store, rename: &Rename) -> Pattern {
        let [old, new] = [rename.old, rename.new].map(|iri| vocabulary::split(store.text(iri)).1);
        if old == new { Pattern::NamespaceChange } else { Pattern::IdChange }
    }

    /// Whether the term is of no more use.
    pub fn is_end(self) -> bool {
        use Pattern::*;
        matches!(self, Deletion | Obsoletion | ObsoletionWithReplacement | Merge)
    }
}

/// The patterns of one comparison. Terms are `Iri`s.
#[derive(Default)]
pub struct Patterns {
    pub by_edit: Vec<Option<Pattern>>,
    /// The terms that only one version has, each as an entity. A renamed term is none of them.
    pub own_by_term: Map<Id, (Change, Id)>,
    /// The patterns that take in a whole term.
    pub fate_by_term: Map<Id, Pattern>,
    /// What replaces a term that came to an end: `Iri`s, or texts that name no known term.
    pub successors_by_term: Map<Id, Vec<Id>>,
}

/// What an axiom is to the term that it is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Parent,
    Relation,
    LogicalDefinition,
    Field(Field),
}

impl Patterns {
    pub fn new(store: &Store, comparison: &Comparison) -> Patterns {
        let edits = &comparison.edits;
        let mut patterns = Patterns {
            by_edit: vec![None; edits.len()],
            own_by_term: own_terms(store, comparison),
            ..Patterns::default()
        };
        for rename in &comparison.renames {
            let pattern = Pattern::of_rename(store, rename);
            rename.edits.iter().for_each(|&edit| patterns.by_edit[edit] = Some(pattern));
        }

        // For each term and part, whether one was removed and whether one was added.
        let mut changes: Map<(Id, Part), [bool; 2]> = Map::default();
        let mut absorber_by_term: Map<Id, Id> = Map::default();
        let new_by_old: Map<Id, Id> = comparison.renames.iter().map(|r| (r.old, r.new)).collect();
        let current = |edit: &Edit| edit.subject.map(|iri| *new_by_old.get(&iri).unwrap_or(&iri));
        let parts = parts(store, edits);
        let open = edits.iter().zip(&parts).zip(&patterns.by_edit).filter(|(_, own)| own.is_none());
        for ((edit, &part), _) in open {
            let Some((term, part)) = current(edit).zip(part) else { continue };
            changes.entry((term, part)).or_default()[edit.change as usize] = true;
            let value = || named_by(store, store.args(edit.axiom)[2]);
            match (edit.change, part) {
                (Change::Added, Part::Field(Field::Successor)) => {
                    patterns.successors_by_term.entry(term).or_default().push(value());
                }
                (Change::Added, Part::Field(Field::AlternativeId)) => {
                    _ = absorber_by_term.insert(value(), term)
                }
                _ => {}
            }
        }
        let changed = |term, part| changes.get(&(term, part)).copied().unwrap_or_default();

        let borrowed = borrowed(store, edits, &patterns.own_by_term);
        let terms =
            edits.chunk_by(|a, b| a.subject == b.subject).filter_map(|run| current(&run[0]));
        for term in terms.filter(|term| !borrowed.contains(term)) {
            let own = patterns.own_by_term.get(&term).map(|own| own.0);
            let absorber = absorber_by_term.get(&term);
            let fate = match (own, changed(term, Part::Field(Field::Deprecation))) {
                (Some(Change::Added), _) => Pattern::Creation,
                (Some(Change::Removed), _) | (_, [false, true]) if absorber.is_some() => {
                    patterns.successors_by_term.insert(term, Vec::from_iter(absorber.copied()));
                    Pattern::Merge
                }
                (_, [false, true]) if changed(term, Part::Field(Field::MergeReason))[1] => {
                    Pattern::Merge
                }
                (_, [false, true]) if changed(term, Part::Field(Field::Successor))[1] => {
                    Pattern::ObsoletionWithReplacement
                }
                (_, [false, true]) => Pattern::Obsoletion,
                (Some(Change::Removed), _) => Pattern::Deletion,
                (None, [true, false]) if !comparison.undescribed.contains(&term) => {
                    Pattern::Unobsoletion
                }
                _ => continue,
            };
            patterns.fate_by_term.insert(term, fate);
        }

        for ((edit, part), pattern) in edits.iter().zip(parts).zip(&mut patterns.by_edit) {
            let Some(term) = current(edit).filter(|_| pattern.is_none()) else { continue };
            let own = || part.and_then(|p| revision(p, changed(term, p), edit.change));
            *pattern = patterns.fate_by_term.get(&term).copied().or_else(own);
        }
        patterns
    }

    /// Whether the term with this `Iri` was deleted, obsoleted or merged into another.
    pub fn has_ended(&self, term: Id) -> bool {
        self.fate_by_term.get(&term).is_some_and(|fate| fate.is_end())
    }
}

/// The terms that lose their deprecation only because all that was said of them is gone, as when
/// they leave an import. A bare term of the entry file has nothing else to lose.
pub fn undescribed(store: &Store, edits: &[Edit], new: &Ontology) -> Vec<Id> {
    let removed = || edits.iter().filter(|edit| edit.change == Change::Removed);
    let given = |edit: &Edit| Field::given_by(store, edit.axiom).map(|it| (it.0, it.1));
    let unlabelled: Set<_> =
        removed().filter_map(given).filter(|it| it.0 == Field::Label).collect();
    let left = removed().filter_map(|edit| match given(edit)? {
        (Field::Deprecation, term)
            if edit.file != 0 || unlabelled.contains(&(Field::Label, term)) =>
        {
            Some(term)
        }
        _ => None,
    });
    let mut left: Vec<Id> = left.collect();
    if !left.is_empty() {
        let described = new.statements.iter().filter_map(|one| described_by(store, one.axiom));
        let described: Set<Id> = described.collect();
        left.retain(|term| !described.contains(term));
    }
    left
}

fn own_terms(store: &Store, comparison: &Comparison) -> Map<Id, (Change, Id)> {
    let new = comparison.new_terms.iter().map(|new| (Change::Added, new.term));
    let removed = comparison.removed_terms.iter().map(|&term| (Change::Removed, term));
    // Files declare the annotation properties and datatypes that they borrow as they come into use.
    let described = comparison.edits.iter().filter(|edit| edit.kind != AxiomKind::Declaration);
    let described: Set<Id> = described.filter_map(|edit| edit.subject).collect();
    let is_borrowed = |entity: Id| {
        matches!(store.op(entity), Op::AnnotationProperty | Op::Datatype)
            && !described.contains(&store.iri_of(entity))
    };
    let declared = (comparison.edits.iter())
        .filter(|edit| edit.kind == AxiomKind::Declaration && edit.effect != Effect::Follows)
        .filter(|edit| edit.annotations == Id::NO_ANNOTATIONS)
        .map(|edit| (edit.change, store.args(edit.axiom)[0]))
        .filter(|&(_, entity)| !is_borrowed(entity));
    let all = declared.chain(removed).chain(new);
    let mut own: Map<Id, (Change, Id)> = all.map(|own| (store.iri_of(own.1), own)).collect();
    for iri in comparison.renames.iter().flat_map(|rename| [rename.old, rename.new]) {
        own.remove(&iri);
    }
    own
}

/// The terms that came or went only because other edits refer to them, as those of another
/// ontology do. Nothing is said of them but their kind.
fn borrowed(store: &Store, edits: &[Edit], own_by_term: &Map<Id, (Change, Id)>) -> Set<Id> {
    let saying = || edits.iter().filter(|edit| edit.kind != AxiomKind::Declaration);
    let described: Set<Id> = saying().filter_map(|edit| edit.subject).collect();
    let bare: Set<Id> =
        own_by_term.keys().copied().filter(|iri| !described.contains(iri)).collect();
    let mut borrowed = Set::default();
    for edit in saying().filter(|_| !bare.is_empty()) {
        store.each_entity(edit.axiom, &mut |entity| {
            borrowed.extend(bare.get(&store.iri_of(entity)));
        });
    }
    borrowed
}

/// The text of an edit to a label.
fn label<'a>(store: &'a Store, edit: &Edit) -> &'a str {
    annotation_parts(store, edit.axiom).map_or("", |(_, value)| store.text(value))
}

/// The part of each edit. A label that was removed and added again, with another language tag or
/// other annotations, is none.
fn parts(store: &Store, edits: &[Edit]) -> Vec<Option<Part>> {
    let mut parts: Vec<_> = edits.par_iter().map(|edit| part(store, edit)).collect();
    let labels: Vec<usize> =
        (0..edits.len()).filter(|&at| parts[at] == Some(Part::Field(Field::Label))).collect();
    let said = |change, at: usize| (change, edits[at].subject, label(store, &edits[at]));
    let all: Set<_> = labels.iter().map(|&at| said(edits[at].change, at)).collect();
    for at in labels {
        if [Change::Removed, Change::Added].iter().all(|&change| all.contains(&said(change, at))) {
            parts[at] = None;
        }
    }
    parts
}

fn part(store: &Store, edit: &Edit) -> Option<Part> {
    if let Some((property, value)) = annotation_parts(store, edit.axiom) {
        return Field::of(store, property, value).map(Part::Field);
    }
    let is_name = |id: &Id| store.op(*id).is_entity();
    match (store.op(edit.axiom), store.args(edit.axiom)) {
        _ if edit.kind != AxiomKind::Logical => None,
        (Op::SubClassOf | Op::SubObjectPropertyOf | Op::SubDataPropertyOf, sides)
            if sides.iter().all(is_name) =>
        {
            Some(Part::Parent)
        }
        (Op::SubClassOf, &[_, above]) if store.op(above) == Op::ObjectSomeValuesFrom => {
            store.args(above).iter().all(is_name).then_some(Part::Relation)
        }
        (Op::EquivalentClasses, sides) => {
            (!sides.iter().all(is_name)).then_some(Part::LogicalDefinition)
        }
        _ => None,
    }
}

/// The pattern of one edit, given whether such a part of its term was removed and was added.
fn revision(part: Part, changed: [bool; 2], change: Change) -> Option<Pattern> {
    let revision = match changed {
        [true, true] => Revision::Replaced,
        [true, false] => Revision::Removed,
        [false, _] => Revision::New,
    };
    match (part, revision) {
        (Part::Field(Field::Label), Revision::Replaced) => Some(Pattern::Rename),
        (Part::Parent, Revision::Replaced) => Some(Pattern::Move),
        (Part::Parent | Part::Relation, _) => Some(Pattern::Edge(change)),
        (Part::LogicalDefinition, _) => Some(Pattern::LogicalDefinition(revision)),
        (Part::Field(Field::Definition), _) => Some(Pattern::TextDefinition(revision)),
        (Part::Field(Field::Synonym), _) => Some(Pattern::Synonym(revision)),
        _ => None,
    }
}
