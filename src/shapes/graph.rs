//! RDF graphs. A node is an `Iri`, a literal or an anonymous individual of the store.

use crate::model::vocabulary::{self, SHACL};
use crate::model::{Id, Map, Op, Set, Store};

/// Subject, predicate and object.
pub type Triple = [Id; 3];

/// Whether anything in the store may be a shape.
pub fn is_present(store: &Store) -> bool {
    let words = "NodeShape PropertyShape path targetClass targetNode targetSubjectsOf \
                 targetObjectsOf target property";
    words.split(' ').any(|word| store.find_leaf(Op::Iri, &format!("{SHACL}{word}")).is_some())
}

/// The `Iri`s of the properties that say what class a node is in.
#[derive(Clone, Copy)]
pub struct Typing {
    pub is_a: Id,
    pub is_below: Id,
}

impl Typing {
    pub fn new(store: &mut Store) -> Typing {
        Typing {
            is_a: store.iri(&format!("{}type", vocabulary::RDF)),
            is_below: store.iri(&format!("{}subClassOf", vocabulary::RDFS)),
        }
    }

    /// The triple that an assertion is written as, or an inclusion between named classes.
    pub fn triple(self, store: &Store, axiom: Id) -> Option<Triple> {
        let is_class = |id| store.op(id) == Op::Class;
        let triple = match (store.op(axiom), store.args(axiom)) {
            (Op::ClassAssertion, &[class, member]) if is_class(class) => [member, self.is_a, class],
            (Op::SubClassOf, &[below, above]) if is_class(below) && is_class(above) => {
                [below, self.is_below, above]
            }
            _ => return assertion(store, axiom),
        };
        Some(triple.map(|id| store.iri_of(id)))
    }
}

/// The triple that gives a property a value, whatever kind of property OWL takes it for.
pub fn assertion(store: &Store, axiom: Id) -> Option<Triple> {
    use Op::*;
    let triple = match (store.op(axiom), store.args(axiom)) {
        (ObjectPropertyAssertion, &[property, from, to])
            if store.op(property) == ObjectInverseOf =>
        {
            [to, store.args(property)[0], from]
        }
        (
            AnnotationAssertion | ObjectPropertyAssertion | DataPropertyAssertion,
            &[property, from, to],
        ) => [from, property, to],
        _ => return None,
    };
    Some(triple.map(|id| store.iri_of(id)))
}

/// Every list is in the order in which the triples were given.
#[derive(Default)]
pub struct Graph {
    about_by_subject: Map<Id, Vec<[Id; 2]>>,
    subjects_by_value: Map<[Id; 2], Vec<Id>>,
    pairs_by_predicate: Map<Id, Vec<[Id; 2]>>,
}

impl Graph {
    pub fn new(triples: impl IntoIterator<Item = Triple>) -> Graph {
        let (mut graph, mut seen) = (Graph::default(), Set::default());
        for [subject, predicate, object] in triples.into_iter().filter(|&one| seen.insert(one)) {
            graph.about_by_subject.entry(subject).or_default().push([predicate, object]);
            graph.subjects_by_value.entry([predicate, object]).or_default().push(subject);
            graph.pairs_by_predicate.entry(predicate).or_default().push([subject, object]);
        }
        graph
    }

    /// Predicates with their objects.
    pub fn about(&self, subject: Id) -> &[[Id; 2]] {
        self.about_by_subject.get(&subject).map_or(&[], Vec::as_slice)
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> impl Iterator<Item = Id> {
        self.about(subject).iter().filter(move |said| said[0] == predicate).map(|said| said[1])
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> &[Id] {
        self.subjects_by_value.get(&[predicate, object]).map_or(&[], Vec::as_slice)
    }

    /// Subjects with their objects.
    pub fn pairs(&self, predicate: Id) -> &[[Id; 2]] {
        self.pairs_by_predicate.get(&predicate).map_or(&[], Vec::as_slice)
    }

    /// The classes that a node is an instance of, as SHACL has it.
    pub fn classes(&self, typing: Typing, node: Id) -> Vec<Id> {
        let above = |class| self.objects(class, typing.is_below).collect();
        closure(self.objects(node, typing.is_a), above)
    }

    pub fn instances(&self, typing: Typing, class: Id) -> Vec<Id> {
        let classes = closure([class], |class| self.subjects(typing.is_below, class).to_vec());
        let members = classes.into_iter().flat_map(|class| self.subjects(typing.is_a, class));
        distinct(members.copied())
    }
}

/// Some nodes and all that they lead to, the nearest first.
pub fn closure(
    start: impl IntoIterator<Item = Id>,
    mut next: impl FnMut(Id) -> Vec<Id>,
) -> Vec<Id> {
    let mut seen = Set::default();
    let mut found: Vec<Id> = start.into_iter().filter(|&node| seen.insert(node)).collect();
    let mut done = 0;
    while let Some(&node) = found.get(done) {
        found.extend(next(node).into_iter().filter(|&node| seen.insert(node)));
        done += 1;
    }
    found
}

/// In order of id.
pub fn distinct(nodes: impl IntoIterator<Item = Id>) -> Vec<Id> {
    let mut nodes = Vec::from_iter(nodes);
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
