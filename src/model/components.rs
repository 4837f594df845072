//! Strongly connected components, by Tarjan's method without recursion.

use std::hash::Hash;

use super::Map;

/// The components that the roots reach, each after all that it reaches. Within one, a vertex comes
/// before the vertex that first led to it.
pub fn components<V: Copy + Eq + Hash>(
    roots: &[V],
    mut next: impl FnMut(V) -> Vec<V>,
) -> Vec<Vec<V>> {
    struct Visit<V> {
        place: usize,
        lowest: usize,
        left: Vec<V>,
    }
    const DONE: usize = usize::MAX;
    let (mut found, mut open) = (Vec::new(), Vec::new());
    let mut places: Map<V, usize> = Map::default();
    let mut visits = vec![Visit { place: DONE, lowest: DONE, left: roots.to_vec() }];
    while let Some(mut visit) = visits.pop() {
        if let Some(vertex) = visit.left.pop() {
            let known = places.get(&vertex).copied();
            visit.lowest = visit.lowest.min(known.unwrap_or(DONE));
            visits.push(visit);
            if known.is_none() {
                places.insert(vertex, open.len());
                visits.push(Visit { place: open.len(), lowest: open.len(), left: next(vertex) });
                open.push(vertex);
            }
        } else if let Some(caller) = visits.last_mut() {
            if visit.lowest < visit.place {
                caller.lowest = caller.lowest.min(visit.lowest);
            } else {
                let component: Vec<V> = open.drain(visit.place..).rev().collect();
                places.extend(component.iter().map(|&vertex| (vertex, DONE)));
                found.push(component);
            }
        }
    }
    found
}

#[test]
fn a_component_comes_after_those_that_it_reaches() {
    let edges = [vec![1], vec![2, 3], vec![1], vec![4], vec![3, 5], vec![], vec![0]];
    let found = components(&[0], |vertex: usize| edges[vertex].clone());
    assert_eq!(found, [vec![5], vec![4, 3], vec![2, 1], vec![0]]);
}
