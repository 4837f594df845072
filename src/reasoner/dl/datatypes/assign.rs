//! Whether variables can take values from their sets, with some pairs of them distinct.
//!
//! This is list colouring, which is NP-complete, but the calculus mostly asks easy questions. A
//! variable with more values than neighbours can always go last, so only small sets are listed.
//! Forced values are passed on. What remains falls into components: a clique is a matching problem,
//! and anything else is searched, once its cliques have been found to have room.

use std::sync::Arc;

use super::{Value, ValueSet};
use crate::model::{Map, Set};

/// Counts `steps` down, and gives `None` if they run out.
pub fn assignable(
    sets: &[ValueSet],
    different: &[(usize, usize)],
    steps: &mut u64,
) -> Option<bool> {
    spend(steps, sets.len() + different.len())?;
    let mut neighbours = vec![Vec::new(); sets.len()];
    for &(first, second) in different {
        if first == second {
            return Some(false);
        }
        neighbours[first].push(second);
        neighbours[second].push(first);
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    let mut graph = Graph::new(sets, neighbours, steps)?;
    if !graph.simplify(steps)? {
        return Some(false);
    }
    for component in graph.components() {
        if !graph.solve(&component, steps)? {
            return Some(false);
        }
    }
    Some(true)
}

fn spend(steps: &mut u64, amount: usize) -> Option<()> {
    let left = steps.checked_sub(amount as u64);
    *steps = left.unwrap_or(0);
    left.map(drop)
}

/// Variables and values are numbered. All lists are sorted.
struct Graph {
    neighbours: Vec<Vec<usize>>,
    options: Vec<Vec<usize>>,
    /// False for a variable that is settled, or can wait until the open ones are.
    open: Vec<bool>,
}

impl Graph {
    fn new(sets: &[ValueSet], neighbours: Vec<Vec<usize>>, steps: &mut u64) -> Option<Graph> {
        let mut numbers = Map::<Value, usize>::default();
        let mut listed = Map::default();
        let (mut options, mut open) = (Vec::new(), Vec::new());
        for (set, neighbours) in sets.iter().zip(&neighbours) {
            let list = listed.entry((Arc::as_ptr(&set.0), neighbours.len())).or_insert_with(|| {
                let number = |value| {
                    let next = numbers.len();
                    *numbers.entry(value).or_insert(next)
                };
                let mut list: Vec<_> =
                    set.members(neighbours.len())?.into_iter().map(number).collect();
                list.sort_unstable();
                Some(list)
            });
            spend(steps, list.as_ref().map_or(0, Vec::len))?;
            open.push(list.is_some());
            options.push(list.clone().unwrap_or_default());
        }
        Some(Graph { neighbours, options, open })
    }

    fn open_neighbours(&self, variable: usize) -> impl Iterator<Item = usize> {
        self.neighbours[variable].iter().copied().filter(|&other| self.open[other])
    }

    /// Closes the variables that have one value or enough values. False if one has none.
    fn simplify(&mut self, steps: &mut u64) -> Option<bool> {
        let variables = 0..self.open.len();
        let mut degrees: Vec<_> =
            variables.clone().map(|v| self.open_neighbours(v).count()).collect();
        let mut todo: Vec<usize> = variables.collect();
        while let Some(variable) = todo.pop() {
            let forced = match self.options[variable][..] {
                _ if !self.open[variable] => continue,
                [] => return Some(false),
                [only] => Some(only),
                ref options if options.len() > degrees[variable] => None,
                _ => continue,
            };
            self.open[variable] = false;
            spend(steps, degrees[variable])?;
            for other in self.open_neighbours(variable).collect::<Vec<_>>() {
                degrees[other] -= 1;
                if let Some(Ok(at)) = forced.map(|value| self.options[other].binary_search(&value))
                {
                    self.options[other].remove(at);
                }
                todo.push(other);
            }
        }
        Some(true)
    }

    /// The connected groups of open variables.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut waiting = self.open.clone();
        let mut components = Vec::new();
        for start in 0..waiting.len() {
            let (mut component, mut todo) = (Vec::new(), vec![start]);
            while let Some(variable) = todo.pop() {
                if std::mem::take(&mut waiting[variable]) {
                    component.push(variable);
                    todo.extend(&self.neighbours[variable]);
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }

    fn solve(&self, component: &[usize], steps: &mut u64) -> Option<bool> {
        let mut covered = Set::default();
        for &variable in component {
            if covered.contains(&variable) {
                continue;
            }
            let clique = self.clique_around(variable, steps)?;
            let has_room = self.has_matching(&clique, steps)?;
            if !has_room || clique.len() == component.len() {
                return Some(has_room);
            }
            covered.extend(clique);
        }
        Search::new(self, component).run(steps)
    }

    /// A clique to which no variable can be added.
    fn clique_around(&self, variable: usize, steps: &mut u64) -> Option<Vec<usize>> {
        let mut candidates: Vec<usize> = self.open_neighbours(variable).collect();
        candidates.sort_by_key(|&other| self.neighbours[other].len());
        let mut clique = vec![variable];
        while let Some(next) = candidates.pop() {
            spend(steps, candidates.len())?;
            candidates.retain(|other| self.neighbours[next].binary_search(other).is_ok());
            clique.push(next);
        }
        Some(clique)
    }

    /// Whether these variables can all take different values, by augmenting paths.
    fn has_matching(&self, variables: &[usize], steps: &mut u64) -> Option<bool> {
        let (mut holders, mut held) = (Map::<usize, usize>::default(), Map::default());
        for &start in variables {
            let (mut wanted_by, mut todo) = (Map::default(), vec![start]);
            let free = 'search: loop {
                let Some(variable) = todo.pop() else { return Some(false) };
                spend(steps, self.options[variable].len())?;
                for &value in &self.options[variable] {
                    if wanted_by.contains_key(&value) {
                        continue;
                    }
                    wanted_by.insert(value, variable);
                    match holders.get(&value) {
                        Some(&holder) => todo.push(holder),
                        None => break 'search value,
                    }
                }
            };
            let mut freed = Some(free);
            while let Some(value) = freed {
                holders.insert(value, wanted_by[&value]);
                freed = held.insert(wanted_by[&value], value);
            }
        }
        Some(true)
    }
}

/// Backtracking that takes the variable with the fewest values left first.
struct Search<'a> {
    graph: &'a Graph,
    component: &'a [usize],
    chosen: Map<usize, usize>,
    /// A number for each value, the same for values that the same variables can take.
    kinds: Map<usize, usize>,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, component: &'a [usize]) -> Search<'a> {
        let mut takers = Map::<usize, Vec<usize>>::default();
        for &variable in component {
            graph.options[variable]
                .iter()
                .for_each(|&v| takers.entry(v).or_default().push(variable));
        }
        let mut numbers = Map::default();
        let kind = |(value, takers)| (value, *numbers.entry(takers).or_insert(value));
        Search {
            graph,
            component,
            chosen: Map::default(),
            kinds: takers.into_iter().map(kind).collect(),
        }
    }

    fn run(mut self, steps: &mut u64) -> Option<bool> {
        let mut untried: Vec<(usize, Vec<usize>)> = Vec::new();
        while self.chosen.len() < self.component.len() {
            untried.push(self.next_choice(steps)?);
            loop {
                let Some((variable, values)) = untried.last_mut() else { return Some(false) };
                if let Some(value) = values.pop() {
                    self.chosen.insert(*variable, value);
                    break;
                }
                self.chosen.remove(variable);
                untried.pop();
            }
        }
        Some(true)
    }

    /// A variable, and the values to try for it. Of unused values of one kind, one is enough.
    fn next_choice(&self, steps: &mut u64) -> Option<(usize, Vec<usize>)> {
        let mut best: Option<(usize, Vec<usize>)> = None;
        for &variable in self.component.iter().filter(|v| !self.chosen.contains_key(v)) {
            let (neighbours, options) =
                (&self.graph.neighbours[variable], &self.graph.options[variable]);
            spend(steps, neighbours.len() + options.len())?;
            let taken: Set<_> =
                neighbours.iter().filter_map(|other| self.chosen.get(other)).collect();
            let left: Vec<usize> = options.iter().copied().filter(|v| !taken.contains(v)).collect();
            if best.as_ref().is_none_or(|(_, fewest)| left.len() < fewest.len()) {
                best = Some((variable, left));
            }
        }
        let (variable, mut values) = best?;
        let (used, mut kinds): (Set<_>, _) = (self.chosen.values().collect(), Set::default());
        values.retain(|value| used.contains(value) || kinds.insert(self.kinds[value]));
        Some((variable, values))
    }
}
