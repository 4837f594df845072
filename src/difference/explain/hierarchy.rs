//! What the new version does to the class hierarchy, whether or not the classes are watched.
//!
//! Everything here takes the pair in which `with` is the new version.

use super::tracer::Tracer;
use crate::difference::causes::Trace;
use crate::difference::search::{Losses, Pair};
use crate::difference::{Equivalence, Unsatisfiable};
use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::el::{Concept, contains};

/// The classes that have become unsatisfiable.
pub fn unsatisfiable(pair: &mut Pair, losses: &Losses, tracer: &mut Tracer) -> Vec<Unsatisfiable> {
    let mut classes = losses.emptied.clone();
    classes.sort_by_cached_key(|&class| pair.depth(class));

    // A class depends on its unsatisfiable superclasses, and on those that it is related to.
    let mut dependants: Map<Concept, Vec<Concept>> =
        classes.iter().map(|&c| (c, Vec::new())).collect();
    let mut independent = Vec::new();
    for &class in &classes {
        let node = pair.with.node(&pair.concepts, class);
        let fillers = pair.with.links(node).iter().map(|&link| pair.with.edge(link).1);
        let mut depends = false;
        for &atom in fillers.chain([node]).flat_map(|node| pair.with.atoms(node).iter()) {
            if let Some(dependants) = dependants.get_mut(&atom).filter(|_| atom != class) {
                dependants.push(class);
                depends = true;
            }
        }
        independent.extend((!depends).then_some(class));
    }

    // Of classes that depend on each other in a circle, the most general is taken for the root.
    let (mut roots, mut derived, mut seen) = (Vec::new(), Vec::new(), Set::default());
    for &root in independent.iter().chain(&classes) {
        if !seen.insert(root) || pair.is_full() {
            continue;
        }
        let Trace { causes, justification } = tracer.trace(pair, &[(root, Concept::BOTTOM)], true);
        let mut todo = vec![root];
        while let Some(class) = todo.pop() {
            for &class in dependants[&class].iter().filter(|&&class| seen.insert(class)) {
                todo.push(class);
                derived.extend(pair.concepts.name(class).map(|class| Unsatisfiable {
                    class,
                    root: pair.concepts.name(root),
                    causes: causes.clone(),
                    justification: Vec::new(),
                    unconfirmed: None,
                }));
            }
        }
        let class = pair.concepts.name(root);
        roots.extend(class.map(|class| Unsatisfiable {
            class,
            root: None,
            causes,
            justification,
            unconfirmed: None,
        }));
    }
    roots.append(&mut derived);
    roots
}

/// The groups of classes that have become equivalent. `axioms` are the new version's.
pub fn equivalences(
    pair: &mut Pair,
    losses: &Losses,
    tracer: &mut Tracer,
    store: &Store,
    axioms: &[Id],
) -> Vec<Equivalence> {
    let (mut found, mut seen, mut asserted) = (Vec::new(), Set::default(), None);
    let gains = losses.own.iter().filter(|&&(above, class)| is_equal(pair, class, above));
    let mut classes = Vec::from_iter(gains.map(|&(_, class)| class));
    classes.sort_unstable();
    classes.dedup();
    for class in classes {
        let above = pair.with.type_of(&pair.concepts, class);
        if seen.contains(&class) || contains(&above, Concept::BOTTOM) {
            continue;
        }
        let group = Vec::from_iter(above.iter().copied().filter(|&it| is_equal(pair, class, it)));
        seen.extend(group.iter().copied());
        let asserted = asserted.get_or_insert_with(|| asserted_equals(store, axioms));
        let Some(other) = first_surprise(pair, &group, asserted) else { continue };
        let Trace { causes, justification } =
            tracer.trace(pair, &[(group[0], other), (other, group[0])], true);
        let classes = group.iter().filter_map(|&class| pair.concepts.name(class)).collect();
        found.push(Equivalence { classes, causes, justification });
    }
    found
}

/// The type of a class above is part of this one's, so equal sizes mean equal types.
fn is_equal(pair: &mut Pair, class: Concept, above: Concept) -> bool {
    pair.concepts.name(above).is_some() && pair.depth(above) == pair.depth(class)
}

fn is_below(pair: &mut Pair, sub: Concept, sup: Concept) -> bool {
    let node = pair.with.node(&pair.concepts, sub);
    pair.with.has(node, sup)
}

/// For each class, the named classes that an axiom makes it equivalent to.
fn asserted_equals(store: &Store, axioms: &[Id]) -> Map<Id, Vec<Id>> {
    let mut equals: Map<Id, Vec<Id>> = Map::default();
    for &axiom in axioms.iter().filter(|&&axiom| store.op(axiom) == Op::EquivalentClasses) {
        let named = || store.args(axiom).iter().copied().filter(|&c| store.op(c) == Op::Class);
        if named().count() > 1 {
            named().for_each(|class| equals.entry(class).or_default().extend(named()));
        }
    }
    equals
}

/// A class of the group that neither assertions nor the old version tie to its first.
fn first_surprise(
    pair: &mut Pair,
    group: &[Concept],
    asserted: &Map<Id, Vec<Id>>,
) -> Option<Concept> {
    let (mut todo, mut apart) = (vec![group[0]], group[1..].to_vec());
    while let Some(class) = todo.pop() {
        let told = pair.concepts.name(class).and_then(|class| asserted.get(&class));
        todo.extend(apart.extract_if(.., |&mut other| {
            told.zip(pair.concepts.name(other)).is_some_and(|(told, other)| told.contains(&other))
                || pair.survives(class, other) && pair.survives(other, class)
        }));
    }
    apart.first().copied()
}

/// The direct named superclasses of a satisfiable class, without `owl:Thing`.
pub fn parents(pair: &mut Pair, class: Id) -> Vec<Id> {
    let Some(class) = pair.concepts.find_class(class) else { return Vec::new() };
    let mut above = pair.with.type_of(&pair.concepts, class).to_vec();
    if contains(&above, Concept::BOTTOM) {
        return Vec::new();
    }
    above.retain(|&sup| pair.concepts.name(sup).is_some() && !is_below(pair, sup, class));
    above.sort_by_cached_key(|&sup| std::cmp::Reverse(pair.depth(sup)));
    if pair.is_full() {
        return Vec::new();
    }
    let mut parents: Vec<Concept> = Vec::new();
    for sup in above {
        let is_higher =
            |&parent: &Concept| is_below(pair, parent, sup) && !is_below(pair, sup, parent);
        if sup != Concept::TOP && !parents.iter().any(is_higher) {
            parents.push(sup);
        }
    }
    parents.into_iter().filter_map(|parent| pair.concepts.name(parent)).collect()
}
