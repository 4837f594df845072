//! The file around a result: declarations, the annotations of the terms that stay, and a header.

use crate::model::{Id, Map, Ontology, Op, Set, Statement, Store, vocabulary};

/// An ontology that stands alone: it imports nothing, and has no IRI yet.
pub struct Document {
    pub statements: Vec<Statement>,
    pub prefixes: Vec<(String, String)>,
    /// The annotations that would have stayed, had they not been hidden.
    pub withheld: usize,
}

/// Whether this is an entity without a built-in meaning.
pub fn is_own_entity(store: &Store, id: Id) -> bool {
    store.op(id).is_entity() && vocabulary::built_in_kind(store.text(id)).is_none()
}

pub fn statement(axiom: Id) -> Statement {
    Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line: 0 }
}

/// Gathers sorted logical `axioms` and what the source says about their terms and about `terms`,
/// which are entities or `Iri`s. `is_hidden` judges annotations and annotation axioms.
pub fn assemble(
    store: &mut Store,
    source: &Ontology,
    axioms: &[Id],
    terms: &[Id],
    is_hidden: impl Fn(&Store, Id) -> bool,
) -> Document {
    let mut about: Map<Id, Vec<Statement>> = Map::default();
    let mut todo = Vec::new();
    for &stated in &source.statements {
        let subject = match (store.op(stated.axiom), store.args(stated.axiom)) {
            (Op::AnnotationAssertion, &[_, subject, _]) => subject,
            (Op::Declaration | Op::SubAnnotationPropertyOf, &[subject, ..])
            | (Op::AnnotationPropertyDomain | Op::AnnotationPropertyRange, &[subject, _]) => {
                subject
            }
            (op, _) => {
                let is_own_header = op == Op::OntologyAnnotation && stated.file == 0;
                let stays = is_own_header || axioms.binary_search(&stated.axiom).is_ok();
                todo.extend(stays.then_some(stated));
                continue;
            }
        };
        about.entry(subject).or_default().push(stated);
    }
    let stated: Set<Id> = todo.iter().map(|stated| stated.axiom).collect();
    todo.extend(axioms.iter().filter(|axiom| !stated.contains(axiom)).copied().map(statement));

    let mut document = Document { statements: Vec::new(), prefixes: Vec::new(), withheld: 0 };
    let (mut parts, mut seen) = (terms.to_vec(), Set::default());
    terms
        .iter()
        .for_each(|term| todo.extend(about.remove(&store.iri_of(*term)).unwrap_or_default()));
    loop {
        if let Some(part) = parts.pop() {
            if !seen.insert(part) {
                continue;
            }
            parts.extend(store.args(part));
            let op = store.op(part);
            if is_own_entity(store, part)
                && !about.get(&part).is_some_and(|own| is_declared(store, own))
            {
                document.statements.push(statement(store.node(Op::Declaration, &[part])));
            }
            if op.is_entity() || op == Op::AnonymousIndividual {
                let subjects = [part, store.iri_of(part)];
                todo.extend(subjects.iter().filter_map(|subject| about.remove(subject)).flatten());
            }
        } else if let Some(mut next) = todo.pop() {
            let op = store.op(next.axiom);
            if !op.is_logical() && op != Op::Declaration && is_hidden(store, next.axiom) {
                document.withheld += 1;
                continue;
            }
            let (hidden, shown): (Vec<Id>, Vec<Id>) =
                store.args(next.annotations).iter().partition(|&&note| is_hidden(store, note));
            document.withheld += hidden.len();
            next.annotations = store.node(Op::Annotations, &shown);
            parts.extend([next.axiom, next.annotations]);
            document.statements.push(next);
        } else {
            break;
        }
    }
    let iris: Vec<&str> =
        seen.iter().filter(|&&id| store.op(id) == Op::Iri).map(|&id| store.text(id)).collect();
    let is_used =
        |(_, namespace): &&(String, String)| iris.iter().any(|iri| iri.starts_with(namespace));
    document.prefixes = source.prefixes.iter().filter(is_used).cloned().collect();
    document
}

fn is_declared(store: &Store, statements: &[Statement]) -> bool {
    statements.iter().any(|stated| store.op(stated.axiom) == Op::Declaration)
}
