//! Anonymous individuals are known by their content, since every save may label them anew.
//!
//! An individual that occurs in logical axioms is labelled by those alone, so that editing an
//! annotation of it is no logical edit. Its annotations only decide between individuals that the
//! logical axioms cannot tell apart.

mod files;
mod labels;

use smallvec::SmallVec;

pub use self::files::keep_files_apart;
pub use self::labels::{Fact, hash_text, labels};
use self::labels::{hash_set, mix};
use super::Document;
use crate::model::vocabulary::SHACL;
use crate::model::{Id, Map, Op, Set, Statement, Store};

/// How the label of an individual that occurs in a logical axiom begins.
const LOGICAL: char = 'i';

/// Relabels the anonymous individuals of a document. Distinct ones stay distinct.
pub fn canonicalise(mut document: Document) -> Document {
    let Document { store, statements, .. } = &mut document;
    let individuals: Vec<Id> =
        store.ids().filter(|&id| store.op(id) == Op::AnonymousIndividual).collect();
    if individuals.is_empty() {
        return document;
    }
    let mut shapes = Shapes::new(store);
    let stated = statements.iter().map(|statement| [statement.axiom, statement.annotations]);
    let stated: Set<[Id; 2]> =
        stated.filter(|parts| parts.iter().any(|id| shapes.holds[id.index()])).collect();
    // Most shapes have no more logic than their type, which would not tell them apart.
    let is_of_shacl =
        |axiom: Id| store.args(axiom).first().is_some_and(|&it| store.text(it).starts_with(SHACL));
    let logical =
        stated.iter().filter(|[axiom, _]| store.op(*axiom).is_logical() && !is_of_shacl(*axiom));
    let logical: Set<[Id; 2]> = logical.map(|&[axiom, _]| [axiom, Id::NO_ANNOTATIONS]).collect();

    let mut labelled = shapes.label(&individuals, &stated, 'a');
    labelled.sort_by(|a, b| a.1.cmp(&b.1));
    let order: Vec<Id> = labelled.iter().map(|&(id, _)| id).collect();
    labelled.extend(shapes.label(&order, &logical, LOGICAL));

    let holders: Vec<Id> = store.ids().filter(|id| shapes.holds[id.index()]).collect();
    relabel(store, &holders, &labelled.into_iter().collect(), statements);
    document
}

/// Gives some individuals other labels. `holders` are the values that may hold one, in order of id.
fn relabel(
    store: &mut Store,
    holders: &[Id],
    labels: &Map<Id, String>,
    statements: &mut [Statement],
) {
    let mut renamed = Map::<Id, Id>::default();
    for &id in holders {
        let new = match labels.get(&id) {
            Some(label) => store.leaf(Op::AnonymousIndividual, label),
            None if !store.args(id).iter().any(|arg| renamed.contains_key(arg)) => continue,
            None => {
                let args = store.args(id).iter().map(|arg| *renamed.get(arg).unwrap_or(arg));
                let args: SmallVec<[Id; 4]> = args.collect();
                store.node(store.op(id), &args)
            }
        };
        renamed.insert(id, new);
    }
    for statement in statements {
        for id in [&mut statement.axiom, &mut statement.annotations] {
            *id = *renamed.get(id).unwrap_or(id);
        }
    }
}

/// Hashes values as if all anonymous individuals were one.
struct Shapes<'a> {
    store: &'a Store,
    /// Whether each value is or holds an anonymous individual.
    holds: Vec<bool>,
    known: Map<Id, u64>,
}

impl<'a> Shapes<'a> {
    fn new(store: &'a Store) -> Shapes<'a> {
        let mut holds = Vec::with_capacity(store.len());
        for id in store.ids() {
            let inside = store.args(id).iter().any(|arg| holds[arg.index()]);
            holds.push(inside || store.op(id) == Op::AnonymousIndividual);
        }
        Shapes { store, holds, known: Map::default() }
    }

    /// Labels those of the individuals that the statements mention.
    fn label(
        &mut self,
        individuals: &[Id],
        stated: &Set<[Id; 2]>,
        mark: char,
    ) -> Vec<(Id, String)> {
        let numbers: Map<Id, usize> = individuals.iter().copied().zip(0..).collect();
        let (mut facts, mut mentioned) = (Vec::new(), vec![false; individuals.len()]);
        for &[axiom, annotations] in stated {
            let shape = mix(self.shape(axiom), self.shape(annotations));
            let (mut places, mut todo) = (SmallVec::new(), vec![(axiom, 0), (annotations, 1)]);
            while let Some((id, place)) = todo.pop() {
                if let Some(&number) = numbers.get(&id) {
                    places.push((number, place));
                    mentioned[number] = true;
                } else if self.holds[id.index()] {
                    let place = mix(place, self.shape(id));
                    todo.extend(self.places(id).map(|(arg, at)| (arg, mix(place, at))));
                }
            }
            facts.push(Fact { shape, places });
        }
        let labelled = individuals.iter().zip(labels(individuals.len(), &facts)).zip(mentioned);
        let labelled = labelled.filter(|&(_, mentioned)| mentioned);
        labelled.map(|((&id, label), _)| (id, format!("{mark}{label}"))).collect()
    }

    fn shape(&mut self, id: Id) -> u64 {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let op = self.store.op(id);
        let content = match op {
            Op::AnonymousIndividual => 0,
            _ if op.is_leaf() => hash_text(self.store.text(id)),
            _ => hash_set(self.places(id).map(|(arg, at)| mix(self.shape(arg), at))),
        };
        let shape = mix(hash_text(op.name()), content);
        self.known.insert(id, shape);
        shape
    }

    /// The arguments of a value with their positions. Unordered ones share a position.
    fn places(&self, id: Id) -> impl Iterator<Item = (Id, u64)> + use<'a> {
        let last = self.store.op(id).unordered_from().unwrap_or(usize::MAX);
        self.store.args(id).iter().enumerate().map(move |(at, &arg)| (arg, at.min(last) as u64))
    }
}
