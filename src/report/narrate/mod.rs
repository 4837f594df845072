//! From a comparison to its outline: what is said, in which order, and what is folded.
//!
//! The [`plan`] groups edits by term and [`consequences`] places each example under one edit, both
//! on ids alone. Words are made only for what is then shown, so a huge commit costs little.

mod alarms;
mod changes;
mod consequences;
mod hunks;
mod plan;
mod summary;

use std::cell::{Cell, OnceCell};

use super::outline::{Line, Mark, Section, Tone};
use super::words::{Role, Words, number};
use super::{Format, Style, Wording};
use crate::analysis::Entry;
use crate::difference::{Change, Edit, EditId};
use crate::model::{Id, Map, Statement, Store};

/// The bytes of a line, unless all is asked for.
const LINE: usize = 1_200;

/// Puts one comparison into words.
pub struct Narrator<'a> {
    pub names: Wording<'a>,
    store: &'a Store,
    pub(super) entry: &'a Entry,
    style: Style,
    is_brief: bool,
    has_folded: Cell<bool>,
    /// For old and for new, where each logical axiom is first stated.
    statement_by_axiom: [OnceCell<Map<Id, &'a Statement>>; 2],
}

impl<'a> Narrator<'a> {
    pub fn new(store: &'a Store, entry: &'a Entry, style: &Style) -> Narrator<'a> {
        Narrator {
            names: Wording::of(store, entry),
            store,
            entry,
            style: *style,
            is_brief: false,
            has_folded: Cell::new(false),
            statement_by_axiom: Default::default(),
        }
    }

    /// Tells only of the logical edits that have consequences or were not checked, and fewer of them.
    pub fn brief(self) -> Narrator<'a> {
        Narrator { is_brief: true, ..self }
    }

    /// The whole report on this ontology.
    pub fn section(&self) -> Section {
        let plan = plan::Plan::new(self.store, &self.entry.comparison);
        let placed = consequences::Placed::new(self.store, &self.entry.comparison, &plan);
        let mut hunks = self.alarms();
        hunks.extend(self.hunks(&plan, &placed));
        let mut section = Section { hunks, ..self.summary(&plan, placed.causes()) };
        if self.has_folded.get() {
            let hint = Words::new(
                Role::Faint,
                "Lines marked … are folded; git owl diff --all lists them.",
            );
            section.notes.push(Line::plain(hint));
        }
        section
    }

    fn edit(&self, edit: EditId) -> &'a Edit {
        &self.entry.comparison.edits[edit]
    }

    /// Whether the reader can open what is folded.
    fn is_page(&self) -> bool {
        self.style.format == Format::Html
    }

    fn clip(&self, words: Words) -> Words {
        if self.style.all || self.is_page() { words } else { words.clipped(LINE) }
    }

    /// How many of some items to show, aiming at `usual`. A small remainder is not worth a fold.
    fn shown(&self, items: usize, usual: usize) -> usize {
        if self.style.all || items <= usual + usual.div_ceil(2) { items } else { usual }
    }

    /// A line that stands for others, or those lines themselves if all is asked for.
    fn fold(&self, summary: impl Into<Words>, hidden: impl FnOnce() -> Vec<Line>) -> Vec<Line> {
        if self.style.all {
            return hidden();
        }
        self.has_folded.set(!self.is_page());
        let children = if self.is_page() { hidden() } else { Vec::new() };
        vec![Line::new(Mark::Fold, summary).above(children)]
    }

    /// `'a', 'b', 'c' and 12 more`.
    fn some_of(&self, terms: impl IntoIterator<Item = Id>, usual: usize) -> Words {
        let mut terms: Vec<Id> = terms.into_iter().collect();
        terms.sort_by_cached_key(|&term| self.names.sort_key(term));
        terms.dedup();
        let shown = self.shown(terms.len(), usual);
        let words =
            Words::join(terms[..shown].iter().map(|&term| self.names.term(term)), &", ".into());
        match terms.len() - shown {
            0 => words,
            more => words.and(Role::Plain, &format!(" and {} more", number(more))),
        }
    }

    /// The axioms that something follows from in one version, each with its place. Those that the
    /// other version lacks come first, marked as edits.
    pub fn reasons(&self, version: Change, axioms: &[Id], causes: &[EditId]) -> Vec<Line> {
        let ontology = self.entry.version(version);
        let statement_by_axiom = self.statement_by_axiom[version as usize].get_or_init(|| {
            let logical =
                ontology.statements.iter().filter(|s| self.store.op(s.axiom).is_logical());
            logical.rev().map(|statement| (statement.axiom, statement)).collect()
        });
        let edited = causes.iter().map(|&cause| self.edit(cause).axiom);
        let mut axioms: Vec<Id> = axioms.iter().copied().chain(edited.clone()).collect();
        axioms.sort_unstable();
        axioms.dedup();
        let line = |axiom: Id| {
            let is_edit = edited.clone().any(|edited| edited == axiom);
            let mark = if is_edit { mark(version) } else { Mark::Kept };
            let line = Line::new(mark, self.clip(self.names.words(axiom)));
            let Some(statement) = statement_by_axiom.get(&axiom) else { return line };
            let file = ontology.files.get(statement.file as usize).unwrap_or(&self.entry.path);
            let at =
                if statement.line == 0 { String::new() } else { format!(":{}", statement.line) };
            line.remarked(Tone::Calm, Words::new(Role::Code, &format!("{}{at}", self.nearby(file))))
        };
        let mut lines: Vec<Line> = axioms.into_iter().map(line).collect();
        lines.sort_by(|a, b| {
            (a.mark == Mark::Kept, a.words.text()).cmp(&(b.mark == Mark::Kept, b.words.text()))
        });
        lines
    }

    /// A file's path from the folder of the entry file, if it lies within that.
    fn nearby<'b>(&self, file: &'b str) -> &'b str {
        let folder = &self.entry.path[..self.entry.path.rfind('/').map_or(0, |at| at + 1)];
        file.strip_prefix(folder).unwrap_or(file)
    }
}

fn mark(change: Change) -> Mark {
    match change {
        Change::Removed => Mark::Removed,
        Change::Added => Mark::Added,
    }
}

/// `definition: 3, label: 2, other: 4`: the commonest kinds among some things.
fn tally(kinds: impl IntoIterator<Item = (String, usize)>, most: usize) -> String {
    let mut total_by_kind: Map<String, usize> = Map::default();
    kinds.into_iter().for_each(|(kind, n)| *total_by_kind.entry(kind).or_default() += n);
    let mut totals: Vec<(String, usize)> = total_by_kind.into_iter().collect();
    totals.sort_by(|a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
    if let [(only, _)] = &totals[..] {
        return only.clone();
    }
    if totals.len() > most + 1 {
        let others = totals.drain(most..).map(|(_, n)| n).sum();
        totals.push(("other".to_owned(), others));
    }
    let parts: Vec<String> =
        totals.iter().map(|(kind, n)| format!("{kind}: {}", number(*n))).collect();
    parts.join(", ")
}
