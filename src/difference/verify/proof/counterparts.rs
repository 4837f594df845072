//! What the other version has in the place of a name.
//!
//! An edit is mostly one axiom taken out and a similar one put in. Where two such axioms are about
//! the same term, each name that only one has is a vote for each that only the other has. A property
//! is taken with its direction, so that one which was turned round is matched with an inverse.

use crate::difference::verify::build;
use crate::difference::{Change, Edit, Rename};
use crate::model::{AxiomKind, Id, Map, Op, Set, Store};

/// No more are kept for a name.
const MOST: usize = 3;
/// Terms with more edits than this on one side give no votes.
const MOST_EDITS: usize = 20;

/// For the names in the axioms that have `change`, their counterparts, the likeliest first.
pub fn find(
    store: &mut Store,
    edits: &[Edit],
    renames: &[Rename],
    change: Change,
) -> Map<Id, Vec<Id>> {
    let turn =
        |it: &Rename| if change == Change::Added { (it.new, it.old) } else { (it.old, it.new) };
    let renamed: Map<Id, Id> = renames.iter().map(turn).collect();
    let mut rivals: Map<(Id, Op), [Vec<Id>; 2]> = Map::default();
    for edit in edits.iter().filter(|edit| edit.kind == AxiomKind::Logical) {
        let Some(subject) = edit.subject else { continue };
        let is_ours = edit.change == change;
        let subject = renamed.get(&subject).copied().filter(|_| is_ours).unwrap_or(subject);
        rivals.entry((subject, store.op(edit.axiom))).or_default()[usize::from(!is_ours)]
            .push(edit.axiom);
    }
    let mut rivals: Vec<[Vec<Id>; 2]> = rivals.into_values().collect();
    rivals.retain(|sides| sides.iter().all(|side| (1..=MOST_EDITS).contains(&side.len())));
    rivals.sort_unstable();

    let mut votes: Map<(Id, Id), usize> = Map::default();
    for sides in rivals {
        let [ours, theirs] = sides.map(|axioms| names(store, &axioms));
        let only = |one: &[Id], other: &[Id]| -> Vec<Id> {
            one.iter().copied().filter(|name| other.binary_search(name).is_err()).collect()
        };
        let (ours, theirs) = (only(&ours, &theirs), only(&theirs, &ours));
        for &name in &ours {
            let alike: Vec<Id> =
                theirs.iter().copied().filter(|&it| kind(store, it) == kind(store, name)).collect();
            for &other in &alike {
                let pair = match store.op(name) {
                    Op::ObjectInverseOf => {
                        (build::inverse(store, name), build::inverse(store, other))
                    }
                    _ => (name, other),
                };
                *votes.entry(pair).or_default() += 1000 / alike.len();
            }
        }
    }
    likeliest(votes)
}

fn likeliest(votes: Map<(Id, Id), usize>) -> Map<Id, Vec<Id>> {
    let mut votes: Vec<_> =
        votes.into_iter().map(|(pair, count)| (std::cmp::Reverse(count), pair)).collect();
    votes.sort_unstable();
    let mut found: Map<Id, Vec<Id>> = Map::default();
    for (_, (name, other)) in votes {
        let counterparts = found.entry(name).or_default();
        counterparts.extend((counterparts.len() < MOST).then_some(other));
    }
    found
}

/// For each free individual that some `open` assertions are about, the individuals of which the
/// other version says most of the same, the likeliest first.
pub fn twins(store: &Store, theirs: &[Id], open: &[Id], free: &Map<Id, bool>) -> Map<Id, Vec<Id>> {
    // An assertion without the individual at one place.
    let patterns = |&axiom: &Id| {
        let args = if build::is_assertion(store, axiom) { store.args(axiom) } else { &[] };
        let places = (0..args.len())
            .filter(|&at| args.len() <= 3 && store.op(args[at]) == Op::NamedIndividual);
        places.map(move |at| (args[at], (store.op(axiom), &args[..at], &args[at + 1..])))
    };
    let mut owners: Map<_, Vec<Id>> = Map::default();
    for (individual, pattern) in
        open.iter().flat_map(patterns).filter(|it| free.contains_key(&it.0))
    {
        owners.entry(pattern).or_default().push(individual);
    }
    let mut votes: Map<(Id, Id), usize> = Map::default();
    for (twin, pattern) in theirs.iter().take_while(|_| !owners.is_empty()).flat_map(patterns) {
        for &individual in owners.get(&pattern).into_iter().flatten().take(MOST_EDITS) {
            *votes.entry((individual, twin)).or_default() += 1;
        }
    }
    likeliest(votes)
}

/// The name that a renamed one has in the other version.
pub fn renamed(store: &Store, renames: &[Rename], change: Change) -> Map<Id, Id> {
    let kinds = Op::ENTITIES.into_iter().filter(|op| op.is_term() || *op == Op::Datatype);
    let pairs = renames.iter().flat_map(|rename| {
        kinds.clone().filter_map(|op| {
            store.find_node(op, &[rename.old]).zip(store.find_node(op, &[rename.new]))
        })
    });
    pairs.map(|(old, new)| if change == Change::Added { (new, old) } else { (old, new) }).collect()
}

fn kind(store: &Store, name: Id) -> Op {
    if store.op(name) == Op::ObjectInverseOf { Op::ObjectProperty } else { store.op(name) }
}

/// The terms and inverse properties in some axioms, sorted.
fn names(store: &Store, axioms: &[Id]) -> Vec<Id> {
    let (mut seen, mut todo, mut found) = (Set::default(), axioms.to_vec(), Vec::new());
    while let Some(part) = todo.pop() {
        if kind(store, part).is_term() {
            found.push(part);
        } else {
            todo.extend(store.args(part).iter().filter(|&&arg| seen.insert(arg)));
        }
    }
    found.sort_unstable();
    found
}
