//! The regular expressions of `sh:pattern`, and the words that tell some of them apart.

use std::cell::RefCell;
use std::collections::BTreeMap;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::{Input, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::model::Map;

/// The bytes that the automaton of one pattern may take.
const ROOM: usize = 4 << 20;
/// The words that an exploration may extend.
const WORDS: usize = 40_000;
/// How many characters are tried of those that no pattern tells apart.
const ALIKE: usize = 3;

pub struct Pattern {
    dfa: DFA,
    cache: RefCell<Cache>,
    /// The sets of characters that it names, as ranges.
    sets: Vec<Vec<(char, char)>>,
    /// It has `\w` or the like, which each dialect defines in its own way beyond letters and digits.
    has_shorthand: bool,
}

impl Pattern {
    /// `None` for what the dialects of XPath, Java, Python and Rust do not all read alike.
    pub fn new(text: &str, flags: &str) -> Option<Pattern> {
        let unescaped = text.replace(r"\\", "..").replace(r"\[", "..");
        let is_odd = ["-[", "[[", "&&", "~~", r"\b", r"\B", r"\<", r"\>", r"\p", r"\P"];
        if is_odd.iter().any(|part| unescaped.contains(part))
            || flags.contains(|flag| !"ims".contains(flag))
        {
            return None;
        }
        let hir = (regex_syntax::ParserBuilder::new())
            .case_insensitive(flags.contains('i'))
            .multi_line(flags.contains('m'))
            .dot_matches_new_line(flags.contains('s'))
            .build()
            .parse(text)
            .ok()?;
        let limits = thompson::Config::new()
            .nfa_size_limit(Some(ROOM))
            .which_captures(thompson::WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(limits).build_from_hir(&hir).ok()?;
        // Clearing the cache would renumber the states that an exploration holds.
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(8 * ROOM)
            .minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
        let mut sets = vec![vec![('\n', '\n')]];
        collect_sets(&hir, &mut sets);
        let has_shorthand =
            "wWdDsS".chars().any(|letter| unescaped.contains(&format!("\\{letter}")));
        Some(Pattern { cache: dfa.create_cache().into(), dfa, sets, has_shorthand })
    }

    /// Whether it matches some part of the text.
    pub fn matches(&self, text: &str) -> Option<bool> {
        let is_disputed = |c: char| c.is_control() || self.has_shorthand && !c.is_ascii();
        if text.contains(is_disputed) {
            return None;
        }
        let end = text.chars().try_fold(self.start()?, |state, c| self.step(state, c))?;
        self.accepts(end)
    }

    fn start(&self) -> Option<State> {
        let cache = &mut self.cache.borrow_mut();
        self.dfa.start_state_forward(cache, &Input::new("")).ok().map(State::Searching)
    }

    fn step(&self, state: State, letter: char) -> Option<State> {
        let State::Searching(mut state) = state else { return Some(State::Matched) };
        for byte in letter.encode_utf8(&mut [0; 4]).bytes() {
            state = self.dfa.next_state(&mut self.cache.borrow_mut(), state, byte).ok()?;
            if state.is_match() {
                return Some(State::Matched);
            }
        }
        Some(State::Searching(state))
    }

    fn accepts(&self, state: State) -> Option<bool> {
        let State::Searching(state) = state else { return Some(true) };
        Some(self.dfa.next_eoi_state(&mut self.cache.borrow_mut(), state).ok()?.is_match())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    Searching(LazyStateID),
    Matched,
}

fn collect_sets(hir: &Hir, sets: &mut Vec<Vec<(char, char)>>) {
    match hir.kind() {
        HirKind::Literal(bytes) => {
            sets.extend(String::from_utf8_lossy(&bytes.0).chars().map(|c| vec![(c, c)]));
        }
        HirKind::Class(Class::Unicode(class)) => {
            sets.push(class.iter().map(|range| (range.start(), range.end())).collect());
        }
        HirKind::Class(Class::Bytes(class)) => {
            sets.push(class.iter().map(|it| (it.start().into(), it.end().into())).collect());
        }
        kind => kind.subs().iter().for_each(|part| collect_sets(part, sets)),
    }
}

/// A few characters of each kind that the patterns tell apart, the most readable first.
fn alphabet(patterns: &[&Pattern]) -> Vec<char> {
    let mut sets = Vec::from_iter(patterns.iter().flat_map(|pattern| &pattern.sets));
    sets.sort_unstable();
    sets.dedup();
    let ends = sets
        .iter()
        .copied()
        .flatten()
        .flat_map(|&(first, last)| (first..).take(1).chain((last..=char::MAX).nth(1)));
    let readable = ('a'..='z').chain('1'..='9').chain('A'..='Z').chain('!'..='~').chain([' ']);
    let mut letters_by_kind: Map<Vec<bool>, Vec<char>> = Map::default();
    let mut letters = Vec::new();
    for letter in readable.chain(ends).chain(['\0']) {
        let has = |set: &&Vec<(char, char)>| {
            set.get(set.partition_point(|range| range.1 < letter)).is_some_and(|it| it.0 <= letter)
        };
        let alike = letters_by_kind.entry(sets.iter().map(has).collect()).or_default();
        if alike.is_empty()
            || alike.len() < ALIKE && letter.is_ascii_graphic() && !alike.contains(&letter)
        {
            alike.push(letter);
            letters.push(letter);
        }
    }
    letters
}

/// The outcomes that some patterns and least lengths can have together.
pub struct Outcomes {
    /// For each pattern and then for each length, whether it holds; with the shortest such words.
    pub words_by_outcome: BTreeMap<Vec<bool>, Vec<String>>,
    /// No word has an outcome that is not listed.
    pub is_complete: bool,
}

/// Runs all the patterns at once over ever longer words, and keeps up to `copies` for each outcome.
pub fn explore(patterns: &[&Pattern], lengths: &[usize], copies: usize) -> Outcomes {
    let mut words_by_outcome = BTreeMap::new();
    let is_complete = walk(patterns, lengths, copies, &mut words_by_outcome).is_some();
    Outcomes { words_by_outcome, is_complete }
}

fn walk(
    patterns: &[&Pattern],
    lengths: &[usize],
    copies: usize,
    words_by_outcome: &mut BTreeMap<Vec<bool>, Vec<String>>,
) -> Option<()> {
    struct Word {
        states: Vec<State>,
        length: usize,
        /// The word that it extends, and by what.
        origin: Option<(usize, char)>,
    }
    let (letters, longest) = (alphabet(patterns), lengths.iter().copied().max().unwrap_or(0));
    let states = patterns.iter().map(|pattern| pattern.start()).collect::<Option<_>>()?;
    let mut words = vec![Word { states, length: 0, origin: None }];
    let mut visits: Map<(Vec<State>, usize), usize> = Map::default();
    for at in 0..WORDS {
        let Some(Word { states, length, .. }) = words.get(at) else { return Some(()) };
        let (states, length) = (states.clone(), *length);
        let running = || patterns.iter().zip(&states);
        let matches = running().map(|(pattern, &state)| pattern.accepts(state));
        let outcome = matches.chain(lengths.iter().map(|&least| Some(length >= least)));
        let known = words_by_outcome.entry(outcome.collect::<Option<_>>()?).or_default();
        if known.len() < copies {
            let origins = std::iter::successors(words[at].origin, |&(from, _)| words[from].origin);
            let reversed: Vec<char> = origins.map(|(_, letter)| letter).collect();
            known.push(reversed.into_iter().rev().collect());
        }
        for &letter in &letters {
            let next = running().map(|(pattern, &state)| pattern.step(state, letter));
            let states: Vec<State> = next.collect::<Option<_>>()?;
            let count = visits.entry((states.clone(), longest.min(length + 1))).or_default();
            *count += 1;
            if *count <= copies {
                words.push(Word { states, length: length + 1, origin: Some((at, letter)) });
            }
        }
    }
    None
}
