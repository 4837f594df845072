//! Deterministic finite automata over ranges of characters.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use super::steps::Steps;
use super::{Keep, Problem};
use crate::model::Map;

const MAX_STATES: usize = 20_000;
const MAX_TRANSITIONS: usize = 1_000_000;

/// From a character's code to the next state, if there is one.
pub type Moves<S> = Steps<u32, Option<S>>;

#[derive(Debug, PartialEq, Eq)]
struct State {
    accepts: bool,
    moves: Moves<usize>,
}

/// It starts in state 0, and every state lies on the way to an accepted word. So the automaton of
/// the empty language has no state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Automaton(Arc<[State]>);

impl Automaton {
    /// Builds the states that `start` reaches. `expand` says whether one accepts, and its moves.
    pub fn explore<S: Clone + Eq + Hash>(
        start: S,
        mut expand: impl FnMut(&S) -> Result<(bool, Moves<S>), Problem>,
    ) -> Result<Automaton, Problem> {
        let mut numbers = Map::from_iter([(start.clone(), 0)]);
        let (mut found, mut states, mut transitions) = (vec![start], Vec::new(), 0);
        while let Some(next) = found.get(states.len()) {
            let (accepts, moves) = expand(next)?;
            let moves = moves.map(|target| {
                let target = target.as_ref()?;
                Some(*numbers.entry(target.clone()).or_insert_with(|| {
                    found.push(target.clone());
                    found.len() - 1
                }))
            });
            transitions += moves.pieces().count();
            if found.len() > MAX_STATES || transitions > MAX_TRANSITIONS {
                return Err(Problem::TooLarge);
            }
            states.push(State { accepts, moves });
        }
        Ok(Automaton(states.into()).trimmed())
    }

    fn trimmed(&self) -> Automaton {
        let mut sources = vec![Vec::new(); self.0.len()];
        for state in 0..self.0.len() {
            self.edges(state).for_each(|(_, target)| sources[target].push(state));
        }
        let mut live: Vec<bool> = self.0.iter().map(|state| state.accepts).collect();
        let mut todo: Vec<usize> = (0..live.len()).filter(|&state| live[state]).collect();
        while let Some(state) = todo.pop() {
            let new = |&source: &usize| !std::mem::replace(&mut live[source], true);
            todo.extend(sources[state].iter().copied().filter(new));
        }
        let kept: Vec<usize> = (0..live.len()).filter(|&state| live[state]).collect();
        let renumber = |&state: &usize| State {
            accepts: self.0[state].accepts,
            moves: self.0[state].moves.map(|&target| kept.binary_search(&target?).ok()),
        };
        Automaton(kept.iter().map(renumber).collect())
    }

    fn edges(&self, state: usize) -> impl Iterator<Item = (Range<u32>, usize)> {
        self.0[state].moves.pieces().filter_map(|(start, end, &to)| Some((*start?..*end?, to?)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn accepts(&self, word: &str) -> bool {
        let step = |state: usize, letter: char| *self.0.get(state)?.moves.at(&letter.into());
        word.chars()
            .try_fold(0, step)
            .and_then(|end| self.0.get(end))
            .is_some_and(|end| end.accepts)
    }

    pub fn meet(&self, other: &Automaton, keep: Keep) -> Result<Automaton, Problem> {
        if self.is_empty() || other.is_empty() || self == other {
            let stays = keep.keeps(true, !other.is_empty());
            return Ok(if stays { self.clone() } else { Automaton::default() });
        }
        let stuck = State { accepts: false, moves: Steps::constant(None) };
        Automaton::explore((0, Some(0)), |&(first, second): &(usize, Option<usize>)| {
            let (first, second) = (&self.0[first], second.map_or(&stuck, |state| &other.0[state]));
            let moves = first.moves.zip(&second.moves, |&first, &second| {
                Some((first?, second)).filter(|_| second.is_some() || keep == Keep::Unshared)
            });
            Ok((keep.keeps(first.accepts, second.accepts), moves))
        })
    }

    /// Whether the language is infinite.
    fn has_cycle(&self) -> bool {
        let mut entries = vec![0; self.0.len()];
        (0..self.0.len()).flat_map(|state| self.edges(state)).for_each(|(_, to)| entries[to] += 1);
        let mut free: Vec<usize> = (0..self.0.len()).filter(|&state| entries[state] == 0).collect();
        while let Some(state) = free.pop() {
            for (_, target) in self.edges(state) {
                entries[target] -= 1;
                free.extend((entries[target] == 0).then_some(target));
            }
        }
        entries.iter().any(|&left| left > 0)
    }

    /// Whether it plainly accepts more words of these lengths than can be counted.
    fn is_vast(&self, lengths: &Lengths) -> bool {
        let Some(end) = lengths.end else { return self.has_cycle() };
        let doubles = |(letters, target): (Range<u32>, usize)| target == 0 && letters.len() > 1;
        end > usize::BITS as usize
            && self.0.first().is_some_and(|start| start.accepts)
            && self.edges(0).any(doubles)
    }

    /// About how many moves it takes to find out whether some word has one of these lengths.
    pub fn cost(&self, lengths: &Lengths) -> usize {
        if lengths.start <= 1 || self.is_vast(lengths) || !self.has_cycle() {
            return 0;
        }
        (0..self.0.len()).flat_map(|state| self.edges(state)).count().saturating_mul(lengths.start)
    }

    /// For each length from 0, the states that words of this length reach, with how many do.
    fn layers(&self, lengths: &Lengths) -> impl Iterator<Item = Map<usize, u128>> {
        let start = (!self.is_empty()).then(|| Map::from_iter([(0, 1u128)]));
        let layers = std::iter::successors(start, |layer| {
            let mut next = Map::<usize, u128>::default();
            for (&state, &words) in layer {
                for (letters, target) in self.edges(state) {
                    let count = next.entry(target).or_default();
                    *count = count.saturating_add(words.saturating_mul(letters.len() as u128));
                }
            }
            (!next.is_empty()).then_some(next)
        });
        layers.take(lengths.end.unwrap_or(usize::MAX))
    }

    /// The number of its words that have one of these lengths; `None` if it is above `most`.
    pub fn size(&self, lengths: &Lengths, most: usize) -> Option<usize> {
        if self.is_vast(lengths) {
            return None;
        }
        let reached = self.layers(lengths).skip(lengths.start).flatten();
        let accepted = reached.filter(|&(state, _)| self.0[state].accepts);
        super::total(accepted.map(|(_, words)| words.try_into().ok()), most)
    }

    /// The words that [`Automaton::size`] counted. They are spelt from their end, along the
    /// layers, so that no path is a dead end.
    pub fn words(&self, lengths: &Lengths) -> Vec<String> {
        let layers: Vec<_> = self.layers(lengths).collect();
        let mut words = Vec::new();
        let mut endings: Vec<(usize, Vec<char>)> = Vec::new();
        for (length, layer) in layers.iter().enumerate().rev() {
            let mut longer = Vec::new();
            for &state in layer.keys() {
                for (letters, target) in self.edges(state) {
                    for (_, ending) in endings.iter().filter(|(from, _)| *from == target) {
                        let spell = |letter| (state, [&ending[..], &[letter]].concat());
                        longer.extend(letters.clone().filter_map(char::from_u32).map(spell));
                    }
                }
                if self.0[state].accepts && length >= lengths.start {
                    longer.push((state, Vec::new()));
                }
            }
            endings = longer;
        }
        words.extend(endings.iter().map(|(_, word)| word.iter().rev().collect::<String>()));
        words.sort_unstable();
        words
    }
}

/// The lengths from `start` up to `end`, which is excluded. There is at least one.
pub struct Lengths {
    pub start: usize,
    pub end: Option<usize>,
}
