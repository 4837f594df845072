//! The next free ID of a series, such as the one after `GO:0000041`.

use std::ops::RangeInclusive;

use memchr::memmem;

use crate::model::{Set, vocabulary};

/// The IRIs that differ from one only in its number.
pub struct Series {
    stem: String,
    number: u64,
    digits: usize,
    used: Set<u64>,
    ranges: Vec<Allocation>,
}

struct Allocation {
    owner: String,
    numbers: RangeInclusive<u64>,
}

impl Series {
    /// An IRI that ends in no number counts as the first of its series.
    pub fn of(iri: &str) -> Series {
        let stem = iri.trim_end_matches(|c: char| c.is_ascii_digit());
        let (stem, number) = iri[stem.len()..].parse().map_or((iri, 1), |number| (stem, number));
        let (digits, used) = (iri.len() - stem.len(), [number].into_iter().collect());
        Series { stem: stem.to_owned(), number, digits, used, ranges: Vec::new() }
    }

    /// Notes the IDs in any text. To be safe it takes whatever looks like one, in prose too.
    pub fn note_text(&mut self, text: &[u8]) {
        let local = vocabulary::split(&self.stem).1;
        let spellings = match local {
            "" => vec![self.stem.clone(), ":".to_owned(), "#".to_owned()],
            _ => vec![local.to_owned(), local.replace('_', ":")],
        };
        for stem in spellings {
            for at in memmem::find_iter(text, &stem) {
                let rest = &text[at + stem.len()..];
                let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                self.used.extend(
                    str::from_utf8(&rest[..digits])
                        .ok()
                        .and_then(|digits| digits.parse::<u64>().ok()),
                );
            }
        }
    }

    /// Notes the ranges of an ODK `*-idranges.owl`, if it is about this series. Such a file is in
    /// Manchester syntax, with a datatype for each range.
    pub fn note_ranges(&mut self, text: &str) {
        let prefix = value_after(text, &["idprefix", "IAO_0000599"]);
        if prefix.is_some_and(|prefix| prefix != self.stem) {
            return;
        }
        let frames = text.split("Datatype:").skip(1);
        self.ranges.extend(frames.filter_map(|frame| {
            let owner = value_after(frame, &["allocatedto", "IAO_0000597"]).unwrap_or_default();
            let facets = frame.split_once("EquivalentTo:")?.1.split(['[', ']']).nth(1)?;
            let bound = |sign: char| {
                let bound = facets.split(',').find_map(|facet| facet.trim().strip_prefix(sign))?;
                let digits =
                    bound.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?;
                Some((digits.parse::<u64>().ok()?, u64::from(!bound.starts_with('='))))
            };
            let ((low, above), (high, below)) = (bound('>')?, bound('<')?);
            Some(Allocation {
                owner: owner.to_owned(),
                numbers: low.checked_add(above)?..=high.checked_sub(below)?,
            })
        }));
    }

    /// Takes the next free ID after `iri`: in a range of the first of these editors who has one, or
    /// else in the range that `iri` is in, or else anywhere.
    pub fn take_next(&mut self, editors: &[String]) -> String {
        let is_owner =
            |range: &&Allocation, name: &str| range.owner.trim().eq_ignore_ascii_case(name.trim());
        let owned = editors
            .iter()
            .flat_map(|name| self.ranges.iter().filter(move |range| is_owner(range, name)));
        let around = self.ranges.iter().filter(|range| range.numbers.contains(&self.number));
        let is_free = |number: &u64| !self.used.contains(number);
        let next_in = |numbers: &RangeInclusive<u64>| {
            let last = self.used.iter().filter(|used| numbers.contains(used)).max();
            let from = if numbers.contains(&self.number) { Some(&self.number) } else { last };
            (*from.unwrap_or(numbers.start())..=*numbers.end()).chain(numbers.clone()).find(is_free)
        };
        let mut ranges = owned.chain(around).map(|range| &range.numbers);
        let number =
            ranges.find_map(next_in).or_else(|| next_in(&(0..=u64::MAX))).unwrap_or_default();
        self.used.insert(number);
        format!("{}{number:0digits$}", self.stem, digits = self.digits)
    }

    /// Keeps an IRI from being taken. False if it is of this series, and in use already.
    pub fn reserve(&mut self, iri: &str) -> bool {
        let other = Series::of(iri);
        other.stem != self.stem || self.used.insert(other.number)
    }

    /// Counts on from another IRI, if that is of this series.
    pub fn go_to(&mut self, iri: &str) -> bool {
        let other = Series::of(iri);
        if other.stem == self.stem {
            (self.number, self.digits) = (other.number, other.digits);
        }
        other.stem == self.stem
    }
}

/// The quoted value of the first annotation with one of these names.
fn value_after<'a>(text: &'a str, names: &[&str]) -> Option<&'a str> {
    let places =
        names.iter().flat_map(|name| text.match_indices(name).map(|(at, name)| at + name.len()));
    let mut values = places.filter_map(|end| {
        text[end..].trim_start_matches([':', '>']).trim_start().strip_prefix('"')
    });
    values.next()?.split('"').next()
}
