//! Sets of words: strings with or without a language tag, IRIs and binary data.

use std::sync::LazyLock;

use super::automaton::{Automaton, Lengths};
use super::steps::Steps;
use super::{Keep, Problem, pattern, total};

/// The most that [`Automaton::cost`] may be.
const MAX_COST: usize = 5_000_000;
/// The most kinds of language tag that one set may tell apart.
const MAX_CELLS: usize = 256;

/// Disjoint spaces whose values are words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Alphabet {
    String,
    Iri,
    Hex,
    Base64,
}

/// A pattern that is part of the program.
pub fn fixed(pattern: &str) -> Automaton {
    pattern::automaton(pattern).expect("a small and well-formed pattern")
}

static TEXT: LazyLock<Automaton> = LazyLock::new(|| fixed(r"[\s\S]*"));
static BYTES: LazyLock<Automaton> = LazyLock::new(|| fixed("[\u{100}-\u{1FF}]*"));
/// Tags are held in lower case.
pub static LANGUAGE_TAGS: LazyLock<Automaton> =
    LazyLock::new(|| fixed("[a-z]{1,8}(-[a-z0-9]{1,8})*"));

/// The character that stands for a byte of binary data.
pub fn letter_of(byte: u8) -> char {
    char::from_u32(0x100 + u32::from(byte)).expect("below the surrogates")
}

impl Alphabet {
    pub const ALL: [Alphabet; 4] =
        [Alphabet::String, Alphabet::Iri, Alphabet::Hex, Alphabet::Base64];

    /// All its words.
    pub fn words(self) -> &'static Automaton {
        match self {
            Alphabet::String | Alphabet::Iri => &TEXT,
            Alphabet::Hex | Alphabet::Base64 => &BYTES,
        }
    }
}

/// For each length, the automaton that its words must pass. Lengths are kept out of the automata,
/// where a bound in the millions would cost as many states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Texts(Steps<usize, Automaton>);

impl Texts {
    pub fn nothing() -> Texts {
        Texts::matching(&Automaton::default())
    }

    pub fn matching(automaton: &Automaton) -> Texts {
        Texts::of_lengths(automaton, Lengths { start: 0, end: None })
    }

    pub fn of_lengths(automaton: &Automaton, lengths: Lengths) -> Texts {
        let from = Steps::constant(Automaton::default()).then(lengths.start, automaton.clone());
        Texts(lengths.end.into_iter().fold(from, |from, end| from.then(end, Automaton::default())))
    }

    fn bands(&self) -> impl Iterator<Item = (Lengths, &Automaton)> {
        self.0.pieces().filter(|piece| !piece.2.is_empty()).map(|(start, end, automaton)| {
            (Lengths { start: start.copied().unwrap_or(0), end: end.copied() }, automaton)
        })
    }

    pub fn meet(&self, other: &Texts, keep: Keep) -> Result<Texts, Problem> {
        let texts =
            Texts(self.0.zip(&other.0, |first, second| first.meet(second, keep)).transpose()?);
        let too_large = texts.bands().any(|(lengths, words)| words.cost(&lengths) > MAX_COST);
        if too_large { Err(Problem::TooLarge) } else { Ok(texts) }
    }

    pub fn contains(&self, word: &str) -> bool {
        self.0.at(&word.chars().count()).accepts(word)
    }

    /// `None` if it is above `most`.
    pub fn size(&self, most: usize) -> Option<usize> {
        total(self.bands().map(|(lengths, automaton)| automaton.size(&lengths, most)), most)
    }

    /// Only for a set that has a [`Texts::size`].
    pub fn words(&self) -> impl Iterator<Item = String> {
        self.bands().flat_map(|(lengths, automaton)| automaton.words(&lengths))
    }
}

/// Strings with a language tag: disjoint sets of tags, each with the strings that it takes.
///
/// Neither half of a cell is empty. Language ranges cannot tell a tag from the same tag with a new
/// subtag at its end, so each cell is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tagged(Vec<(Automaton, Texts)>);

impl Tagged {
    pub fn new(tags: &Automaton, texts: &Texts) -> Tagged {
        let mut tagged = Tagged::default();
        tagged.add(tags.clone(), texts.clone());
        tagged
    }

    fn add(&mut self, tags: Automaton, texts: Texts) {
        if !tags.is_empty() && texts.size(0).is_none() {
            self.0.push((tags, texts));
        }
    }

    pub fn meet(&self, other: &Tagged, keep: Keep) -> Result<Tagged, Problem> {
        let mut result = Tagged::default();
        for (tags, texts) in &self.0 {
            let mut untouched = tags.clone();
            for (other_tags, other_texts) in &other.0 {
                result.add(tags.meet(other_tags, Keep::Shared)?, texts.meet(other_texts, keep)?);
                if keep == Keep::Unshared {
                    untouched = untouched.meet(other_tags, keep)?;
                }
            }
            if keep == Keep::Unshared {
                result.add(untouched, texts.clone());
            }
            if result.0.len() > MAX_CELLS {
                return Err(Problem::TooLarge);
            }
        }
        Ok(result)
    }

    pub fn contains(&self, text: &str, language: &str) -> bool {
        self.0.iter().any(|(tags, texts)| tags.accepts(language) && texts.contains(text))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The tags that match a language range by extended filtering (RFC 4647, section 3.3.2): the first
/// subtags agree, and the range's others come in order, with no singleton skipped between them.
pub fn language_range(range: &str) -> Result<Automaton, Problem> {
    static RANGES: LazyLock<Automaton> =
        LazyLock::new(|| fixed(r"([a-z]{1,8}|\*)(-([a-z0-9]{1,8}|\*))*"));
    let range = range.to_ascii_lowercase();
    if !RANGES.accepts(&range) {
        return Err(Problem::IllFormed);
    }
    let mut subtags = range.split('-');
    let first = subtags.next().filter(|&first| first != "*").unwrap_or("[a-z]+");
    let others = subtags.filter(|&subtag| subtag != "*");
    let others: String = others.map(|subtag| format!("(-[a-z0-9]{{2,}})*-{subtag}")).collect();
    pattern::automaton(&format!("{first}{others}(-.*)?"))?.meet(&LANGUAGE_TAGS, Keep::Shared)
}
