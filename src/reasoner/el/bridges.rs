//! Axioms that every justification must hold, told from their form in linear time.
//!
//! A name appears in a canonical model only if the question's left side has it, or a clause puts it
//! there; and a clause applies only if all the names on its left appear. So draw an edge from one of
//! those, the rarest, to each name on its right. If the question needs a name, then an edge that
//! lies on every path to it, a *bridge*, is from an axiom that cannot go.

use std::collections::VecDeque;

use super::{Clauses, Concept, Concepts, Role, Shape};
use crate::model::{Id, Map, Set};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Atom(Concept),
    Role(Role),
}

/// It appears in every model, so all paths start here.
const START: Name = Name::Atom(Concept::TOP);

/// Where the edges from each name lead, and the axiom of each.
type Edges = Map<Name, Vec<(Name, Option<Id>)>>;

/// Some of the axioms without which the clauses do not entail `sub ⊑ sup`. They must leave `sub`
/// satisfiable, unless `sup` is `owl:Nothing`.
pub fn bridges(concepts: &Concepts, clauses: &Clauses, sub: Concept, sup: Concept) -> Vec<Id> {
    let mut edges = edges(concepts, clauses);
    edges.entry(START).or_default().extend(names(concepts, sub).into_iter().map(|it| (it, None)));
    let path = path_to_farthest(&edges, &names(concepts, sup).into_iter().collect());
    let place_by_name: Map<Name, usize> =
        path.iter().enumerate().map(|(at, step)| (step.0, at)).collect();

    // An edge of the path is a bridge if no other edge leads past it from what comes before.
    let (mut found, mut seen, mut farthest) = (Vec::new(), Set::default(), 0);
    for (place, &(name, taken)) in path.iter().enumerate() {
        let Some(taken) = taken else { break };
        let mut todo = edges[&name].clone();
        let (_, axiom) = todo.swap_remove(taken);
        while let Some((next, _)) = todo.pop() {
            if let Some(&reached) = place_by_name.get(&next) {
                farthest = farthest.max(reached);
            } else if seen.insert(next) {
                todo.extend(edges.get(&next).into_iter().flatten());
            }
        }
        found.extend(axiom.filter(|_| farthest <= place));
    }
    found
}

fn edges(concepts: &Concepts, clauses: &Clauses) -> Edges {
    let roles = |roles: &[Role]| roles.iter().copied().map(Name::Role).collect();
    let mut rules: Vec<(Vec<Name>, Vec<Name>, Option<Id>)> = Vec::new();
    for inclusion in &clauses.inclusions {
        let [left, right] = [inclusion.sub, inclusion.sup].map(|side| names(concepts, side));
        rules.push((left, right, inclusion.axiom()));
    }
    for chain in &clauses.chains {
        rules.push((roles(&chain.roles), roles(&[chain.sup]), Some(chain.axiom)));
    }
    for range in &clauses.ranges {
        rules.push((roles(&[range.role]), names(concepts, range.range), Some(range.axiom)));
    }
    let mut uses: Map<Name, usize> = Map::default();
    for &name in rules.iter().flat_map(|(left, right, _)| left.iter().chain(right)) {
        *uses.entry(name).or_default() += 1;
    }
    let mut edges = Edges::default();
    for (left, right, axiom) in rules {
        let rarest = left.into_iter().min_by_key(|name| uses[name]).unwrap_or(START);
        edges.entry(rarest).or_default().extend(right.into_iter().map(|name| (name, axiom)));
    }
    edges
}

/// The names on a shortest path to the farthest goal, each with the place of the edge that it takes.
fn path_to_farthest(edges: &Edges, goals: &Set<Name>) -> Vec<(Name, Option<usize>)> {
    let mut came_from: Map<Name, (Name, Option<usize>)> = Map::default();
    let (mut todo, mut end) = (VecDeque::from([START]), START);
    while let Some(name) = todo.pop_front() {
        if goals.contains(&name) {
            end = name;
        }
        for (place, &(next, _)) in edges.get(&name).into_iter().flatten().enumerate() {
            came_from.entry(next).or_insert_with(|| {
                todo.push_back(next);
                (name, Some(place))
            });
        }
    }
    let back = std::iter::successors(Some((end, None)), |(name, _)| came_from.get(name).copied());
    let mut path: Vec<_> = back.collect();
    path.reverse();
    path
}

/// The names in a concept, but for `owl:Thing`.
fn names(concepts: &Concepts, concept: Concept) -> Vec<Name> {
    let name = |part: Concept| match concepts.shape(part) {
        Shape::Top | Shape::And(..) => None,
        Shape::Some(role, _) => Some(Name::Role(role)),
        _ => Some(Name::Atom(part)),
    };
    concepts.parts(concept, |_| false).into_iter().filter_map(name).collect()
}
