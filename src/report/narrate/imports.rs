//! One line for each import that changed, with what became of the terms that the project uses.

use super::Narrator;
use crate::analysis::ownership::{Fate, Import, Imports};
use crate::difference::Change;
use crate::report::outline::{Hunk, Line, Mark};
use crate::report::words::{Role, Words, count, number};

/// How many terms a line names for each fate.
const NAMED: usize = 4;

/// A fate as a key in JSON, which is also its word in a sentence.
pub fn fate_word(fate: Fate) -> &'static str {
    match fate {
        Fate::Dropped => "dropped",
        Fate::Obsoleted => "obsoleted",
        Fate::Revived => "revived",
        Fate::Renamed => "renamed",
        Fate::Redefined => "redefined",
    }
}

impl<'a> Narrator<'a> {
    pub fn imports(&self) -> &Imports<'a> {
        self.imports.get_or_init(|| Imports::of(self.store, self.entry, self.patterns()))
    }

    pub(super) fn imports_hunk(&self) -> Option<Hunk> {
        let line = |import| Line::new(Mark::Changed, self.import(import));
        let lines: Vec<Line> = self.imports().changed.iter().map(line).collect();
        if !lines.is_empty() && !self.style.all && !self.is_page() {
            self.has_folded.set(true);
        }
        (!lines.is_empty()).then(|| Hunk { heading: "imports".into(), lines, ..Hunk::default() })
    }

    /// `go_import.owl: 210 axioms changed, 12 terms added; of those used here, obsoleted: 'a'`.
    pub fn import(&self, import: &Import) -> Words {
        let mut totals = vec![format!("{} changed", count(import.edits.len(), "axiom"))];
        totals.extend((import.added > 0).then(|| format!("{} added", count(import.added, "term"))));
        totals.extend((import.dropped > 0).then(|| match import.added {
            0 => format!("{} dropped", count(import.dropped, "term")),
            _ => format!("{} dropped", number(import.dropped)),
        }));
        let mut words = Words::new(Role::Code, self.nearby(import.file));
        words.plain(&format!(": {}", totals.join(", ")));
        for (at, alike) in import.used.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let start = if at == 0 { ". Of the terms used here, " } else { "; " };
            words.plain(&format!("{start}{}: ", fate_word(alike[0].0)));
            let shown = self.shown(alike.len(), NAMED);
            let term = |&(fate, term): &(Fate, _)| {
                let [old, new] = [Change::Removed, Change::Added].map(|it| self.names_in(it));
                let successors = self.successors(Some(term));
                match fate {
                    Fate::Renamed => old.term(term).and(Role::Plain, " to ").then(&new.term(term)),
                    Fate::Obsoleted if !successors.is_empty() => {
                        old.term(term).and(Role::Plain, " for ").then(&successors)
                    }
                    _ => old.term(term),
                }
            };
            words.append(&Words::join(alike[..shown].iter().map(term), &", ".into()));
            if shown < alike.len() {
                words.plain(&format!(" and {} more", number(alike.len() - shown)));
            }
        }
        words
    }
}
