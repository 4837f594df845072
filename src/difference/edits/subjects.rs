//! The term that an axiom is about: the one in whose frame an editor would look for it.

use crate::difference::Edit;
use crate::model::{Id, Op, Set, Store, vocabulary};

/// The `Iri` of the term that an axiom is about. Of equal operands it is the first by IRI.
pub fn subject(store: &Store, axiom: Id) -> Option<Id> {
    candidates(store, axiom).min_by_key(|&iri| order(store, iri))
}

/// The `Iri` of the term that an axiom describes. To be one of several equal operands is a mere use.
pub fn described_by(store: &Store, axiom: Id) -> Option<Id> {
    let (op, args) = (store.op(axiom), store.args(axiom));
    let is_definition =
        op == Op::EquivalentClasses && !args.iter().all(|&arg| store.op(arg).is_entity());
    let describes = op != Op::Declaration && (is_definition || op.unordered_from() != Some(0));
    describes.then(|| subject(store, axiom)).flatten()
}

/// As [`subject`], but an axiom with equal operands joins the one that has edits of its own.
pub fn assign(store: &Store, edits: &mut [Edit]) {
    let is_shared = |edit: &Edit| candidates(store, edit.axiom).nth(1).is_some();
    for edit in edits.iter_mut().filter(|edit| !is_shared(edit)) {
        edit.subject = candidates(store, edit.axiom).next();
    }
    let edited: Set<Id> = edits.iter().filter_map(|edit| edit.subject).collect();
    for edit in edits.iter_mut().filter(|edit| edit.subject.is_none()) {
        edit.subject = candidates(store, edit.axiom)
            .min_by_key(|&iri| (!edited.contains(&iri), order(store, iri)));
    }
}

fn order(store: &Store, iri: Id) -> (bool, &str) {
    (vocabulary::built_in_kind(store.text(iri)).is_some(), store.text(iri))
}

fn candidates(store: &Store, axiom: Id) -> impl Iterator<Item = Id> {
    let (op, args) = (store.op(axiom), store.args(axiom));
    let operands = match op {
        Op::DLSafeRule
        | Op::Unmapped
        | Op::OntologyIri
        | Op::VersionIri
        | Op::Import
        | Op::OntologyAnnotation => &[],
        Op::ClassAssertion
        | Op::ObjectPropertyAssertion
        | Op::NegativeObjectPropertyAssertion
        | Op::DataPropertyAssertion
        | Op::NegativeDataPropertyAssertion
        | Op::AnnotationAssertion => &args[1..2],
        Op::SubObjectPropertyOf if store.op(args[0]) == Op::ObjectPropertyChain => &args[1..],
        _ if op.unordered_from() == Some(0) => args,
        _ => &args[..1],
    };
    operands.iter().filter_map(|&operand| {
        let is_inverse = store.op(operand) == Op::ObjectInverseOf;
        let iri = store.iri_of(if is_inverse { store.args(operand)[0] } else { operand });
        (store.op(iri) == Op::Iri).then_some(iri)
    })
}
