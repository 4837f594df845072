//! Labels for nameless nodes that depend on what is said of them, and not on how it was written.
//!
//! Facts tie nodes into groups, and each group is labelled on its own, so that an edit elsewhere
//! changes nothing. Colour refinement tells a group's nodes apart by their surroundings; a search
//! from the most distinctive one then numbers them all. Two nodes never get one label. The price is
//! that a group whose nodes look alike without being interchangeable can get different labels when
//! it is written in another order: a false edit, never a hidden one.

use smallvec::SmallVec;

use crate::model::Map;

/// How far refinement looks. It keeps the work linear on long chains.
const ROUNDS: usize = 32;

/// A statement about some nodes. No two facts may be the same statement.
pub struct Fact {
    /// A hash of the statement with its nodes left out.
    pub shape: u64,
    /// Each mention of a node, with a hash of its place.
    pub places: SmallVec<[(usize, u64); 2]>,
}

/// The hashes are the same on every machine and in every run, since labels are shown and stored.
pub fn mix(first: u64, second: u64) -> u64 {
    let mut bits = first.rotate_left(23).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ second;
    for _ in 0..2 {
        bits = (bits ^ bits >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(1);
    }
    bits ^ bits >> 29
}

pub fn hash_text(text: &str) -> u64 {
    text.bytes().fold(0, |hash, byte| mix(hash, byte.into()))
}

/// A hash of a collection, whatever its order.
pub fn hash_set(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, |sum, hash| sum.wrapping_add(mix(1, hash)))
}

/// A label for each of `count` nodes. Among nodes that cannot be told apart, the earlier node gets
/// the earlier label.
pub fn labels(count: usize, facts: &[Fact]) -> Vec<String> {
    let mut graph = Graph {
        facts,
        mentions: vec![Vec::new(); count],
        colours: vec![0; count],
        fact_colours: vec![0; facts.len()],
        searched: vec![0; count],
        facts_searched: vec![0; facts.len()],
        searches: 0,
    };
    for (at, fact) in facts.iter().enumerate() {
        fact.places.iter().for_each(|&(node, place)| graph.mentions[node].push((at, place)));
    }
    let (mut labels, mut taken_by_hash) = (vec![String::new(); count], Map::<u64, u32>::default());
    for node in 0..count {
        if labels[node].is_empty() {
            let (hash, group) = graph.group(node);
            let taken = taken_by_hash.entry(hash).or_default();
            for node in group {
                *taken += 1;
                labels[node] = format!("{hash:012x}n{taken}");
            }
        }
    }
    labels
}

struct Graph<'a> {
    facts: &'a [Fact],
    /// For each node, the facts that mention it and the place.
    mentions: Vec<Vec<(usize, u64)>>,
    colours: Vec<u64>,
    fact_colours: Vec<u64>,
    /// The last search that reached each node, and each fact.
    searched: Vec<usize>,
    facts_searched: Vec<usize>,
    searches: usize,
}

impl Graph<'_> {
    /// A hash of the group of a node, and its nodes in their canonical order.
    fn group(&mut self, node: usize) -> (u64, Vec<usize>) {
        let (mut nodes, facts) = self.search(node);
        let mut classes = 0;
        for _ in 0..ROUNDS {
            self.colour_facts(&facts);
            for &node in &nodes {
                let around = self.mentions[node].iter();
                let around = around.map(|&(fact, place)| mix(self.fact_colours[fact], place));
                self.colours[node] = mix(self.colours[node], hash_set(around));
            }
            nodes.sort_unstable_by_key(|&node| (self.colours[node], node));
            let found = self.classes(&nodes).count();
            if std::mem::replace(&mut classes, found) == found {
                break;
            }
        }
        let rarest = self.classes(&nodes).min_by_key(|class| class.len());
        let (nodes, _) = self.search(rarest.map_or(node, |class| class[0]));
        nodes.iter().zip(0..).for_each(|(&node, rank)| self.colours[node] = rank);
        self.colour_facts(&facts);
        (hash_set(facts.iter().map(|&fact| self.fact_colours[fact])) >> 16, nodes)
    }

    fn classes<'n>(&self, sorted: &'n [usize]) -> impl Iterator<Item = &'n [usize]> {
        sorted.chunk_by(|&a, &b| self.colours[a] == self.colours[b])
    }

    fn colour_facts(&mut self, facts: &[usize]) {
        for &at in facts {
            let Fact { shape, places } = &self.facts[at];
            let places = places.iter().map(|&(node, place)| mix(self.colours[node], place));
            self.fact_colours[at] = mix(*shape, hash_set(places));
        }
    }

    /// The nodes and facts of a group, breadth first, and among neighbours in order of colour.
    fn search(&mut self, start: usize) -> (Vec<usize>, Vec<usize>) {
        self.searches += 1;
        self.searched[start] = self.searches;
        let (mut nodes, mut facts, mut next) = (vec![start], Vec::new(), 0);
        while let Some(&from) = nodes.get(next) {
            next += 1;
            let mut neighbours = Vec::new();
            for &(fact, own_place) in &self.mentions[from] {
                if std::mem::replace(&mut self.facts_searched[fact], self.searches) != self.searches
                {
                    facts.push(fact);
                    neighbours.extend(self.facts[fact].places.iter().map(|&(node, place)| {
                        (self.colours[node], self.fact_colours[fact], own_place, place, node)
                    }));
                }
            }
            neighbours.sort_unstable();
            for (.., node) in neighbours {
                if std::mem::replace(&mut self.searched[node], self.searches) != self.searches {
                    nodes.push(node);
                }
            }
        }
        (nodes, facts)
    }
}
