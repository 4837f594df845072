//! How large a step a release is, and why.

use super::{Deed, TermChange};
use crate::analysis::{Entry, consistency_change};
use crate::difference::{Change, Edit, Effect, Kind, Relation, Witness};
use crate::model::{AxiomKind, Id, Op, Set, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    None,
    Patch,
    Minor,
    Major,
}

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ground {
    Inconsistent,
    Unsatisfiable,
    Deleted,
    NewIri,
    Reused,
    Lost,
    /// Data that fitted may no longer.
    Constrained,
    Tightened,
    Added,
    Deprecated,
    Revived,
    Loosened,
    Gained,
    /// Logical axioms changed, to no effect on own terms.
    Rewritten,
    Annotated,
}

impl Ground {
    pub fn step(self) -> Step {
        match self {
            _ if self <= Ground::Tightened => Step::Major,
            _ if self <= Ground::Gained => Step::Minor,
            _ => Step::Patch,
        }
    }
}

/// Of those with one ground, the one that makes the best example comes first.
#[derive(Clone, Copy, Debug)]
pub struct StepReason {
    pub ground: Ground,
    pub entry: usize,
    /// An `Iri`.
    pub term: Option<Id>,
    /// The statement that was lost or gained. For a new IRI, that `Iri`.
    pub axiom: Option<Id>,
}

/// The comparison must not have watched the terms that the new version deprecates.
pub fn reasons(store: &Store, at: usize, entry: &Entry, changes: &[TermChange]) -> Vec<StepReason> {
    let (comparison, mut reasons) = (&entry.comparison, Vec::new());
    let mut add = |ground, term: Option<Id>, axiom| {
        let term = term.filter(|&term| term > Id::NOTHING).map(|term| store.iri_of(term));
        reasons.push(StepReason { ground, entry: at, term, axiom });
    };
    for &TermChange { term, deed, new, .. } in changes {
        match deed {
            Deed::Deleted => add(Ground::Deleted, Some(term), None),
            Deed::NewIri => add(Ground::NewIri, Some(term), new),
            Deed::Reused => add(Ground::Reused, Some(term), None),
            Deed::Added => add(Ground::Added, Some(term), None),
            Deed::Obsoleted => add(Ground::Deprecated, Some(term), None),
            Deed::Tightened => add(Ground::Tightened, Some(term), None),
            Deed::Loosened => add(Ground::Loosened, Some(term), None),
            Deed::Revived => add(Ground::Revived, Some(term), None),
            _ => {}
        }
    }
    if matches!(consistency_change(comparison), Some((Change::Added, _))) {
        add(Ground::Inconsistent, None, None);
    }
    let empty = comparison.unsatisfiable.iter().chain(&comparison.empty_properties);
    for found in empty.filter(|found| found.unconfirmed.is_none()) {
        add(Ground::Unsatisfiable, Some(found.class), None);
    }
    let constraints = constraints(store, entry);
    for edit in &constraints {
        add(Ground::Constrained, edit.subject, Some(edit.axiom));
    }
    let constraining: Set<Id> = constraints.iter().map(|edit| edit.axiom).collect();
    let is_told = |witness: &Witness| {
        let causes = || witness.causes.iter().map(|&at| comparison.edits[at].axiom);
        causes().any(|cause| constraining.contains(&cause))
    };
    for (ground, way) in [(Ground::Lost, &comparison.lost), (Ground::Gained, &comparison.gained)] {
        let all = way.witnesses.iter().chain(&way.further);
        let mut proved: Vec<&Witness> = all.filter(|one| one.unconfirmed.is_none()).collect();
        proved.sort_by_cached_key(|one| {
            let kind = one.kind(store, &comparison.edits).unwrap_or(Kind::Combination);
            (kind, matches!(one.relation, Relation::Inherited(_)), one.example.is_none())
        });
        // What shows only in combinations of terms is told for want of anything plainer.
        let is_plain =
            |one: &&Witness| one.kind(store, &comparison.edits) < Some(Kind::Combination);
        if proved.first().is_some_and(is_plain) {
            proved.retain(is_plain);
        }
        for witness in proved {
            let term = witness.described(store);
            match (ground, witness.kind(store, &comparison.edits)) {
                (Ground::Gained, Some(Kind::Inconsistency | Kind::Unsatisfiable)) => {}
                (Ground::Gained, _) if is_told(witness) => {}
                (Ground::Gained, Some(Kind::Disjointness)) => {
                    add(Ground::Constrained, term, witness.example);
                }
                _ => add(ground, term, witness.example),
            }
        }
    }
    let is_said =
        |edit: &&Edit| edit.kind != AxiomKind::Declaration || edit.effect != Effect::Follows;
    for kind in comparison.edits.iter().filter(is_said).map(|edit| edit.kind).collect::<Set<_>>() {
        add(
            if kind == AxiomKind::Logical { Ground::Rewritten } else { Ground::Annotated },
            None,
            None,
        );
    }
    reasons
}

/// Whether more may have been lost or gained than is proved.
pub fn is_open(entry: &Entry) -> bool {
    let comparison = &entry.comparison;
    let ways = [&comparison.lost, &comparison.gained];
    !entry.unread.is_empty()
        || comparison.shapes.iter().any(|shape| shape.tightened.reason().is_some())
        || comparison.unchecked().next().is_some()
        || comparison.unsatisfiable.iter().any(|found| found.unconfirmed.is_some())
        || ways.iter().any(|way| !way.undecided.is_empty())
        || ways.iter().flat_map(|way| &way.witnesses).any(|one| one.unconfirmed.is_some())
}

/// The added axioms that did not follow before, and that rule out some data about own terms.
fn constraints<'a>(store: &Store, entry: &'a Entry) -> Vec<&'a Edit> {
    let comparison = &entry.comparison;
    let logical = |change| {
        let edits = comparison.edits.iter().filter(|edit| edit.kind == AxiomKind::Logical);
        edits.filter(move |edit| edit.change == change)
    };
    // A limit that is only stated again, in an axiom that changed otherwise, is not new.
    let earlier: Set<(Option<Id>, Id)> = logical(Change::Removed)
        .flat_map(|edit| limits(store, edit.axiom).into_iter().map(|it| (edit.subject, it)))
        .collect();
    let new_terms: Set<Id> = comparison.new_terms.iter().map(|new| new.term).collect();
    let is_old = |value: Id| store.entities(value).iter().all(|term| !new_terms.contains(term));
    let is_new_limit = |edit: &&Edit| {
        let is_news = matches!(edit.effect, Effect::Causes | Effect::Unknown) && !edit.unchecked;
        let is_of_old_term = edit.subject.is_none_or(|term| {
            let kinds = [Op::Class, Op::ObjectProperty, Op::DataProperty, Op::NamedIndividual];
            let mut entities = kinds.iter().filter_map(|&kind| store.find_node(kind, &[term]));
            !entities.any(|entity| new_terms.contains(&entity))
        });
        let is_added = |&limit: &Id| {
            let is_end =
                matches!(store.op(limit), Op::ObjectPropertyDomain | Op::ObjectPropertyRange);
            !earlier.contains(&(edit.subject, limit))
                && (is_old(limit) || is_end && edit.effect == Effect::Causes)
        };
        is_news
            && is_of_old_term
            && comparison.own.is_named_in(store, edit.axiom)
            && limits(store, edit.axiom).iter().any(is_added)
    };
    logical(Change::Added).filter(is_new_limit).collect()
}

/// The parts of an axiom that rule data out: the axiom itself, or expressions in what it demands.
fn limits(store: &Store, axiom: Id) -> Vec<Id> {
    use Op::*;
    let mut todo = match store.op(axiom) {
        DisjointClasses
        | DisjointUnion
        | DisjointObjectProperties
        | DisjointDataProperties
        | ObjectPropertyDomain
        | ObjectPropertyRange
        | DataPropertyDomain
        | DataPropertyRange
        | FunctionalObjectProperty
        | InverseFunctionalObjectProperty
        | FunctionalDataProperty
        | IrreflexiveObjectProperty
        | AsymmetricObjectProperty
        | HasKey => return vec![axiom],
        SubClassOf => vec![store.args(axiom)[1]],
        EquivalentClasses => store.args(axiom).to_vec(),
        _ => Vec::new(),
    };
    let mut limits = Vec::new();
    while let Some(part) = todo.pop() {
        match store.op(part) {
            ObjectComplementOf
            | ObjectOneOf
            | ObjectAllValuesFrom
            | ObjectMaxCardinality
            | ObjectExactCardinality
            | DataAllValuesFrom
            | DataMaxCardinality
            | DataExactCardinality => limits.push(part),
            ObjectIntersectionOf | ObjectSomeValuesFrom => todo.extend(store.args(part)),
            _ => {}
        }
    }
    limits
}
