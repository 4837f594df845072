//! Reading two versions for their edits alone.
//!
//! Most of a file is definitions, synonyms and cross-references. Where both versions have a stanza
//! letter for letter, those are no edit, and no report of edits shows them. So they are checked
//! for faults and for the properties that they declare, but not stored. Names, obsoletions and
//! all that is logical are read as always.

use std::ops::Range;

use memchr::memmem;

use super::annotation::LOGICAL_QUALIFIERS;
use super::{Reader, line};
use crate::model::{Id, Op, Set};
use crate::syntax::Document;
use crate::syntax::cursor::Parsed;

/// Beside synonyms.
const SKIMMED: [&str; 9] = [
    "xref",
    "id",
    "def",
    "namespace",
    "subset",
    "comment",
    "alt_id",
    "created_by",
    "creation_date",
];

/// What a reader knows of the other version.
#[derive(Default)]
pub struct Skimming {
    /// The stretches of text that the other version lacks, the last first.
    unshared: Vec<Range<usize>>,
    /// Whether the stanza in hand is skimmed.
    is_on: bool,
    /// For each of [`SKIMMED`], whether its property has been declared.
    is_declared: [bool; SKIMMED.len()],
    /// The `Iri` of each term that was skimmed.
    terms: Vec<Id>,
    /// The statements that the other version has as well, by their places.
    shared: Vec<Range<usize>>,
}

/// Both versions without those annotations. `None` if one has a fault, or if leaving them out
/// could hide an edit or feign one.
pub fn read_pair<'a>(texts: [&'a str; 2]) -> Option<[Document; 2]> {
    let start = |text| (Reader::new(text), stanzas(text));
    let ((old, old_stanzas), (new, new_stanzas)) =
        rayon::join(|| start(texts[0]), || start(texts[1]));
    if !old.names.expands_like(&new.names) {
        return None;
    }
    let read = |mut reader: Reader<'a>, text, own: &[&str], others: &[&str]| {
        reader.skimming = Some(Skimming { unshared: unshared(own, others), ..Skimming::default() });
        reader.lines(text).ok().filter(|()| !reader.restates_skimmed_term())?;
        reader.finish().ok()
    };
    let (old, new) = rayon::join(
        || read(old, texts[0], &old_stanzas, &new_stanzas),
        || read(new, texts[1], &new_stanzas, &old_stanzas),
    );
    Some([old?, new?])
}

/// The text, cut before each line that starts with a bracket. Each line of the header counts as one.
fn stanzas(text: &str) -> Vec<&str> {
    let header = line::lines(text, 1).take_while(|line| line.stanza().is_none());
    let header: Vec<usize> = header.map(|line| line.offset_in(text)).collect();
    let openings = memmem::find_iter(text.as_bytes(), "\n[").map(|at| at + 1);
    let first = line::lines(text, 1).nth(header.len()).map(|line| line.offset_in(text));
    let later = openings.filter(|&at| Some(at) > first);
    let ends = header.into_iter().chain(first).chain(later).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end])).collect()
}

/// Where those of a text's stanzas stand that the other text lacks, the last first.
fn unshared(own: &[&str], others: &[&str]) -> Vec<Range<usize>> {
    let first = own.iter().zip(others).take_while(|(a, b)| a == b).count();
    let ends = own[first..].iter().rev().zip(others[first..].iter().rev());
    let last = ends.take_while(|(a, b)| a == b).count();
    let others: Set<&str> = others[first..others.len() - last].iter().copied().collect();
    let (mut found, mut start) = (Vec::new(), 0);
    for (at, stanza) in own[..own.len() - last].iter().enumerate() {
        if at >= first && !others.contains(stanza) {
            found.push(start..start + stanza.len());
        }
        start += stanza.len();
    }
    found.reverse();
    found
}

impl<'a> Reader<'a> {
    /// Reads the stanza or the line of the header at an offset. `read` gives the stanza's entity.
    pub(super) fn skim_if_shared(
        &mut self,
        offset: usize,
        is_term: bool,
        read: impl FnOnce(&mut Self) -> Parsed<Id>,
    ) -> Parsed<()> {
        let Some(skimming) = &mut self.skimming else { return read(self).map(drop) };
        while skimming.unshared.pop_if(|stretch| stretch.end <= offset).is_some() {}
        let is_shared = skimming.unshared.last().is_none_or(|stretch| offset < stretch.start);
        skimming.is_on = is_shared && is_term;
        let start = self.statements.len();
        let entity = read(self)?;
        if let Some(skimming) = self.skimming.as_mut().filter(|_| is_shared) {
            skimming.terms.extend(skimming.is_on.then(|| self.store.iri_of(entity)));
            match skimming.shared.last_mut() {
                Some(last) if last.end == start => last.end = self.statements.len(),
                _ => skimming.shared.push(start..self.statements.len()),
            }
        }
        Ok(())
    }

    /// Whether text that the other version lacks annotates a skimmed term. The annotation could be
    /// one that was left out.
    fn restates_skimmed_term(&self) -> bool {
        let Some(Skimming { terms, shared, .. }) = &self.skimming else { return false };
        let starts = [0].into_iter().chain(shared.iter().map(|places| places.end));
        let ends = shared.iter().map(|places| places.start).chain([self.statements.len()]);
        let own = starts.zip(ends).flat_map(|(start, end)| &self.statements[start..end]);
        let annotated: Set<Id> = (own.map(|statement| statement.axiom))
            .filter(|&axiom| self.store.op(axiom) == Op::AnnotationAssertion)
            .map(|axiom| self.store.args(axiom)[1])
            .collect();
        terms.iter().any(|term| annotated.contains(term))
    }

    /// Passes over the clause in hand, if it is one to skim. An unusual one is left unread.
    pub(super) fn skim(&mut self, tag: &'a str) -> Parsed<bool> {
        let Some(skimming) = self.skimming.as_mut().filter(|skimming| skimming.is_on) else {
            return Ok(false);
        };
        if tag == "synonym" {
            let start = self.line.clone();
            self.line.quoted()?;
            let scope = if self.line.has_value() { self.line.id()? } else { "".into() };
            if !matches!(&*scope, "EXACT" | "NARROW" | "BROAD" | "RELATED") {
                self.line = start;
                return Ok(false);
            }
            if self.line.has_value() && self.line.peek() != Some(b'[') {
                self.line.id()?;
                self.tag_property("has_synonym_type".into())?;
            }
            self.xref_list(|_, _, _| {})?;
            self.tag_property(scope)?;
        } else if let Some(place) = SKIMMED.iter().position(|&known| known == tag) {
            if !std::mem::replace(&mut skimming.is_declared[place], true) {
                self.tag_property(tag.into())?;
            }
            match tag {
                "def" => self.line.quoted().and_then(|_| self.xref_list(|_, _, _| {}))?,
                "xref" => self.line.xref(false).map(drop)?,
                "subset" => self.line.id().map(drop)?,
                _ => drop(self.line.unquoted()),
            }
        } else {
            return Ok(false);
        }
        self.line.qualifiers(&mut self.qualifiers)?;
        self.line.end()?;
        while let Some((name, _)) = self.qualifiers.pop() {
            if !LOGICAL_QUALIFIERS.contains(&&*name) {
                self.tag_property(name)?;
            }
        }
        Ok(true)
    }
}
