//! Reading two versions into one store, and what both have only once.
//!
//! A statement that the new version has letter for letter is taken from the old. The rest is read
//! in stretches: one thread parses each into a small store, which stays in its cache, while another
//! copies the one before into the large store.

use std::cell::OnceCell;
use std::ops::Range;

use memchr::memmem;

use super::read::{DELIMITERS, Reader};
use crate::model::{Map, Statement, Store};
use crate::syntax::Shared;
use crate::syntax::cursor::{Cursor, Parsed};

/// In bytes of text that is parsed.
const STRETCH: usize = 128 << 10;

/// `None` if a version has a fault, or if the same text could mean something else in each.
pub fn read_pair(texts: [&str; 2]) -> Option<[Shared; 2]> {
    // An anonymous individual is known by all that its own version says of it.
    if texts.iter().any(|text| memmem::find(text.as_bytes(), b"_:").is_some()) {
        return None;
    }
    let [mut old, mut new] = texts.map(Parser::new);
    let mut store = Store::default();
    let (mut before, mut after) = (old.head(&mut store).ok()?, new.head(&mut store).ok()?);
    if before.prefixes != after.prefixes {
        return None;
    }
    store.reserve_for(texts[0].len());
    let first = before.statements.len();
    old.read_all(&mut store, &mut before.statements).ok()?;

    new.known = Some(Known {
        text: texts[0],
        spans: &old.spans,
        statements: &before.statements[first..],
        next: 0,
        place_by_text: OnceCell::new(),
    });
    after.statements.reserve(before.statements.len());
    new.read_all(&mut store, &mut after.statements).ok()?;

    let store = std::sync::Arc::new(store);
    Some([before, after].map(|Head { statements, prefixes }| Shared {
        store: store.clone(),
        statements,
        prefixes,
    }))
}

/// What comes before the first axiom.
#[derive(Default)]
struct Head {
    statements: Vec<Statement>,
    prefixes: Vec<(String, String)>,
}

/// The statements of the old version.
struct Known<'a> {
    text: &'a str,
    spans: &'a [Range<u32>],
    statements: &'a [Statement],
    /// The one that is likely to come next in the new version.
    next: usize,
    place_by_text: OnceCell<Map<&'a str, u32>>,
}

impl<'a> Known<'a> {
    fn text_of(&self, span: &Range<u32>) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The next statement and its length, if the text begins with it.
    fn take(&mut self, text: &str) -> Option<(Statement, usize)> {
        let own = self.text_of(self.spans.get(self.next)?);
        text.starts_with(own).then(|| {
            self.next += 1;
            (self.statements[self.next - 1], own.len())
        })
    }

    /// Goes on after a statement that came out of turn, if it is a known one.
    fn resume_after(&mut self, statement: &str) {
        let index = || self.spans.iter().map(|span| self.text_of(span)).zip(0..).collect();
        if let Some(&place) = self.place_by_text.get_or_init(index).get(statement) {
            self.next = place as usize + 1;
        }
    }
}

#[derive(Default)]
struct Stretch {
    store: Store,
    /// Each with whether it is in that store, and not already in the large one.
    statements: Vec<(Statement, bool)>,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    known: Option<Known<'a>>,
    /// Where each statement stands, if none is known.
    spans: Vec<Range<u32>>,
    has_ended: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Parser<'a> {
        Parser {
            cursor: Cursor::new(text, &DELIMITERS),
            known: None,
            spans: Vec::new(),
            has_ended: false,
        }
    }

    fn head(&mut self, store: &mut Store) -> Parsed<Head> {
        let mut head = Head::default();
        Reader::new(store, &mut self.cursor).head(&mut head.statements, &mut head.prefixes)?;
        Ok(head)
    }

    fn read_all(&mut self, store: &mut Store, statements: &mut Vec<Statement>) -> Parsed<()> {
        let mut last = self.stretch()?;
        while !self.has_ended {
            last = rayon::join(|| last.copy(store, statements), || self.stretch()).1?;
        }
        last.copy(store, statements);
        Ok(())
    }

    fn stretch(&mut self) -> Parsed<Stretch> {
        let Stretch { mut store, mut statements } = Stretch::default();
        store.reserve_for(STRETCH);
        let (mut reader, mut parsed) = (Reader::new(&mut store, &mut self.cursor), 0);
        while parsed < STRETCH {
            if reader.cursor.eat(b')') {
                reader.end()?;
                self.has_ended = true;
                break;
            }
            let (start, rest) = (reader.cursor.at, reader.cursor.rest());
            if let Some((same, length)) = self.known.as_mut().and_then(|known| known.take(rest)) {
                statements.push((Statement { line: reader.cursor.line(), ..same }, false));
                reader.cursor.at += length;
                continue;
            }
            statements.push((reader.statement()?, true));
            let length = reader.cursor.at - start;
            parsed += length;
            match &mut self.known {
                Some(known) => known.resume_after(&rest[..length]),
                None => self.spans.push(start as u32..reader.cursor.at as u32),
            }
        }
        Ok(Stretch { store, statements })
    }
}

impl Stretch {
    fn copy(&self, store: &mut Store, statements: &mut Vec<Statement>) {
        store.look_ahead(&self.store);
        let here = store.absorb(&self.store);
        statements.extend(self.statements.iter().map(|&(statement, is_own)| {
            if is_own { statement.absorbed(&here) } else { statement }
        }));
    }
}
