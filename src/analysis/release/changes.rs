//! What happened to each own term, from the patterns of the edits and from the witnesses.

use crate::analysis::ownership::described;
use crate::analysis::{Entry, reuse};
use crate::difference::{Change, Edit, Effect, Kind, Pattern, Patterns, Side};
use crate::model::lifecycle::Field;
use crate::model::{AxiomKind, Id, Map, Op, Set, Store, vocabulary};
use crate::shapes::{self, Path};

/// The first seven take in the whole term. The comments say what `old` and `new` are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Deed {
    Added,
    /// New: a replacement, as an `Iri` or a text.
    Obsoleted,
    /// New: the term that took over its ID.
    Deleted,
    /// New: the `Iri`.
    NewIri,
    /// Old: the `Iri` of the term whose label and definition it has now.
    Reused,
    Revived,
    /// Labels.
    Renamed,
    /// Named parents, or broader concepts.
    Moved,
    /// Other logical axioms.
    Axiom,
    /// New: the property of the shape's path, if that is one property.
    Tightened,
    /// Likewise.
    Loosened,
    /// Definitions in words.
    Definition,
    /// Annotation assertions.
    Synonym,
    /// Any other annotation assertions.
    Annotation,
    /// A statement of hierarchy, type or relation that was lost or gained, though the term's own
    /// logical axioms are the same.
    Inferred,
}

#[derive(Clone, Copy, Debug)]
pub struct TermChange {
    /// The position of the entry that shows it.
    pub entry: usize,
    /// An `Iri`; for [`Deed::NewIri`] the old one.
    pub term: Id,
    pub deed: Deed,
    pub old: Option<Id>,
    pub new: Option<Id>,
    /// It only spells out what a new term is.
    pub is_of_new_term: bool,
}

pub fn find(store: &Store, at: usize, entry: &Entry, patterns: &Patterns) -> Vec<TermChange> {
    let comparison = &entry.comparison;
    // A namespace that own terms moved out of was the project's too.
    let space = |term: Id| vocabulary::id_space(store.text(term));
    let moved = comparison.renames.iter().filter(|it| comparison.own.has(store, it.new));
    let moved = moved.filter(|it| Pattern::of_rename(store, it) == Pattern::NamespaceChange);
    let former: Set<&str> = moved.map(|it| space(it.old)).collect();
    let is_own = |term: Id| {
        let is_gone = patterns.own_by_term.get(&term).is_some_and(|it| it.0 == Change::Removed);
        comparison.own.has(store, term) || is_gone && former.contains(space(term))
    };
    let change = |term, deed, old, new| TermChange {
        entry: at,
        term,
        deed,
        old,
        new,
        is_of_new_term: false,
    };
    let mut changes = Vec::new();
    for rename in comparison.renames.iter().filter(|it| is_own(it.old) || is_own(it.new)) {
        changes.push(change(rename.old, Deed::NewIri, None, Some(rename.new)));
    }
    for found in reuse::find(store, entry).into_iter().filter(|it| is_own(it.term)) {
        changes.push(change(found.term, Deed::Reused, Some(found.from), None));
    }

    let new_by_old: Map<Id, Id> = comparison.renames.iter().map(|it| (it.old, it.new)).collect();
    let mut edits_by_term: Map<Id, Vec<&Edit>> = Map::default();
    for (edit, pattern) in comparison.edits.iter().zip(&patterns.by_edit) {
        let is_rename = matches!(pattern, Some(Pattern::NamespaceChange | Pattern::IdChange));
        if let Some(term) = edit.subject.filter(|_| !is_rename) {
            edits_by_term.entry(*new_by_old.get(&term).unwrap_or(&term)).or_default().push(edit);
        }
    }
    let fates = fates(store, entry, patterns);
    let mut unedited = Set::default();
    for (&term, edits) in edits_by_term.iter().filter(|(term, _)| is_own(**term)) {
        let added = |field| {
            let given = edits.iter().filter(|edit| edit.change == Change::Added);
            let given = given.filter_map(|edit| Field::given_by(store, edit.axiom));
            given.into_iter().any(|given| given.0 == field)
        };
        let is_gone = patterns.own_by_term.get(&term).is_some_and(|own| own.0 == Change::Removed);
        let deed = match fates.get(&term) {
            Some(Pattern::Creation) if added(Field::Deprecation) => Some(Deed::Obsoleted),
            Some(Pattern::Creation) => Some(Deed::Added),
            Some(Pattern::Unobsoletion) => Some(Deed::Revived),
            Some(_) if is_gone => Some(Deed::Deleted),
            Some(_) => Some(Deed::Obsoleted),
            None => None,
        };
        let successors = patterns.successors_by_term.get(&term).filter(|all| !all.is_empty());
        match (deed, successors) {
            (Some(deed @ (Deed::Obsoleted | Deed::Deleted)), Some(all)) => {
                changes.extend(all.iter().map(|&it| change(term, deed, None, Some(it))));
            }
            (deed, _) => changes.extend(deed.map(|deed| change(term, deed, None, None))),
        }
        if !matches!(deed, Some(Deed::Obsoleted | Deed::Deleted)) {
            let is_of_new_term = deed == Some(Deed::Added);
            changes.extend(revisions(store, edits).into_iter().map(|(deed, [old, new])| {
                TermChange { is_of_new_term, ..change(term, deed, old, new) }
            }));
        }
        let is_effective = |edit: &&Edit| edit.has_meaning() && edit.effect != Effect::Follows;
        unedited.extend((deed.is_none() && !edits.iter().any(is_effective)).then_some(term));
    }

    for (side, way) in [&comparison.lost, &comparison.gained].into_iter().enumerate() {
        for witness in way.witnesses.iter().chain(&way.further).filter(|it| it.side != Side::Rhs) {
            let kind = witness.kind(store, &comparison.edits);
            if let (Some(term), Some(example)) = (witness.described(store), witness.example)
                && let term = store.iri_of(term)
                && matches!(kind, Some(Kind::Hierarchy | Kind::Type | Kind::Relation))
                && witness.unconfirmed.is_none()
                && is_own(term)
                && (unedited.contains(&term) || !edits_by_term.contains_key(&term))
            {
                let [old, new] = [0, 1].map(|own| (own == side).then_some(example));
                changes.push(change(term, Deed::Inferred, old, new));
            }
        }
    }
    for shape in comparison.shapes.iter().filter(|shape| is_own(shape.shape)) {
        let property =
            if let Some(Path::Forward(property)) = shape.path { Some(property) } else { None };
        for (deed, way) in [(Deed::Tightened, &shape.tightened), (Deed::Loosened, &shape.loosened)]
        {
            changes.extend(way.example().map(|_| change(shape.shape, deed, None, property)));
        }
    }
    changes.sort_by_key(|one| (store.text(one.term), one.deed));
    changes
}

/// The fates that the patterns give, and that of a term which is only declared and used. Such a one
/// counts as borrowed only if the project describes nothing in its ID space.
fn fates(store: &Store, entry: &Entry, patterns: &Patterns) -> Map<Id, Pattern> {
    let mut fates = patterns.fate_by_term.clone();
    let mut spaces = None;
    for edit in entry.comparison.edits.iter().filter(|edit| edit.kind == AxiomKind::Declaration) {
        let Some(term) = edit.subject.filter(|term| !fates.contains_key(term)) else { continue };
        let Some(&(change, _)) = patterns.own_by_term.get(&term) else { continue };
        let spaces: &Set<&str> = spaces.get_or_insert_with(|| {
            let terms = [&entry.old, &entry.new].into_iter().flat_map(|it| described(store, it));
            terms.map(|term| vocabulary::id_space(store.text(term))).collect()
        });
        if spaces.contains(vocabulary::id_space(store.text(term))) {
            let is_new = change == Change::Added;
            fates.insert(term, if is_new { Pattern::Creation } else { Pattern::Deletion });
        }
    }
    fates
}

/// The edits to one term, with a removal and the addition that takes its place as one.
fn revisions(store: &Store, edits: &[&Edit]) -> Vec<(Deed, [Option<Id>; 2])> {
    // Only values of one sort can take each other's place: of one property and language, say.
    let sort = |edit: &Edit| -> Option<(Deed, [Option<Id>; 2], Id)> {
        let (op, args) = (store.op(edit.axiom), store.args(edit.axiom));
        if let Some([_, property, broader]) = shapes::assertion(store, edit.axiom)
            && store.text(property).strip_prefix(vocabulary::SKOS) == Some("broader")
        {
            return Some((Deed::Moved, [None; 2], broader));
        }
        if let (Op::AnnotationAssertion, &[property, _, value]) = (op, args) {
            let language = store.args(value).get(1).filter(|it| store.op(**it) == Op::Language);
            let sort = [Some(property), language.copied()];
            return Some(match Field::of(store, property, value) {
                Some(Field::Label) => (Deed::Renamed, sort, value),
                Some(Field::Definition) => (Deed::Definition, sort, value),
                Some(Field::Synonym) => (Deed::Synonym, [Some(edit.axiom), None], edit.axiom),
                _ => (Deed::Annotation, sort, edit.axiom),
            });
        }
        let is_edge =
            matches!(op, Op::SubClassOf | Op::SubObjectPropertyOf | Op::SubDataPropertyOf)
                && args.iter().all(|&arg| store.op(arg).is_entity());
        match edit.kind {
            AxiomKind::Logical if is_edge => Some((Deed::Moved, [None; 2], args[1])),
            AxiomKind::Logical => Some((Deed::Axiom, [Some(edit.axiom), None], edit.axiom)),
            _ => None,
        }
    };
    let mut groups: Vec<(_, [Vec<Id>; 2])> = Vec::new();
    let mut position_by_sort = Map::default();
    for edit in edits {
        let Some((deed, sort, value)) = sort(edit) else { continue };
        let at = *position_by_sort.entry((deed, sort)).or_insert(groups.len());
        if at == groups.len() {
            groups.push((deed, Default::default()));
        }
        groups[at].1[edit.change as usize].push(value);
    }
    let mut revisions = Vec::new();
    for (deed, [mut old, mut new]) in groups {
        // A value that only got other annotations, or another datatype, is the same to a user.
        let key = |value: Id| {
            if store.op(value).is_literal() { Err(store.text(value)) } else { Ok(value) }
        };
        let [before, after] = [&old, &new].map(|all| Set::from_iter(all.iter().map(|&it| key(it))));
        old.retain(|&value| !after.contains(&key(value)));
        new.retain(|&value| !before.contains(&key(value)));
        let pair = |at: usize| (deed, [old.get(at).copied(), new.get(at).copied()]);
        revisions.extend((0..old.len().max(new.len())).map(pair));
    }
    revisions
}

/// Where a whole entry file comes or goes, a term that another entry has is neither new nor deleted.
pub fn drop_relocated(store: &Store, entries: &[Entry], changes: &mut Vec<TermChange>) {
    let Some(entry) = changes.first().map(|one| &entries[one.entry]) else { return };
    let change = match (entry.old.files.is_empty(), entry.new.files.is_empty()) {
        (true, _) => Change::Removed,
        (_, true) => Change::Added,
        _ => return,
    };
    let terms = entries.iter().flat_map(|other| other.version(change).all_terms(store));
    let elsewhere: Set<Id> = terms.map(|term| store.iri_of(term)).collect();
    changes.retain(|one| !elsewhere.contains(&one.term));
}
