//! From a comparison to its outline: what is said, in which order, and what is folded.
//!
//! The [`plan`] groups edits by term and [`placement`] puts each example under one edit, both
//! on ids alone. Words are made only for what is then shown, so a huge commit costs little.

mod alarms;
mod arguments;
mod batches;
mod changes;
mod consequences;
pub mod counts;
pub mod fates;
mod hunks;
pub mod imports;
mod limits;
mod nests;
pub mod oddities;
mod pairs;
mod placement;
mod plan;
mod summary;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell};

use super::outline::{Line, Mark, Section};
use super::words::{Role, Words, number};
use super::{Format, Style, Wording};
use crate::analysis::Entry;
use crate::analysis::ownership::Imports;
use crate::difference::{Change, Edit, EditId, Patterns, Tally, described_node};
use crate::model::{AxiomKind, Id, Map, Statement, Store};

/// The bytes of a line, unless all is asked for.
const LINE: usize = 1_200;
/// The lines that consequences may take in a report, and in a commit of a log.
const ROOM: usize = 24;
const BRIEF_ROOM: usize = 12;

/// Puts one comparison into words.
pub struct Narrator<'a> {
    pub names: Wording<'a>,
    /// With the labels of the old version, unless they are sure to be the same.
    old_names: OnceCell<Option<Wording<'a>>>,
    patterns: OnceCell<Patterns>,
    imports: OnceCell<Imports<'a>>,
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
            old_names: OnceCell::new(),
            patterns: OnceCell::new(),
            imports: OnceCell::new(),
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
        let (store, comparison) = (self.store, &self.entry.comparison);
        let (names, patterns) = (&self.names, self.patterns());
        let (plan, tallies) = rayon::join(
            || plan::Plan::new(store, comparison, patterns, names),
            || Tally::of(store, comparison, patterns),
        );
        let room = match self.is_brief {
            _ if self.is_page() => usize::MAX,
            true => BRIEF_ROOM,
            false => ROOM,
        };
        let is_all = self.style.all;
        let (placed, batches) = rayon::join(
            || placement::Placed::new(store, comparison, &plan, room),
            || plan.batches(if is_all { usize::MAX } else { hunks::BATCH }),
        );
        let mut hunks = self.alarms();
        hunks.extend(self.hunks(&plan, &placed, batches));
        hunks.extend(self.imports_hunk());
        let causing = placed.causes().filter(|&step| !self.is_imported(&plan, step)).count();
        let mut section = Section { hunks, ..self.summary(&plan, &tallies, causing) };
        if self.has_folded.get() {
            let hint =
                Words::new(Role::Faint, "To list what is only counted here: git owl diff --all");
            section.notes.push(Line::plain(hint));
        }
        section
    }

    pub fn patterns(&self) -> &Patterns {
        self.patterns.get_or_init(|| Patterns::new(self.store, &self.entry.comparison))
    }

    /// The names as the version that has the axioms of a change knows them.
    pub fn names_in(&self, change: Change) -> &Wording<'a> {
        let old = || {
            let edits = self.entry.comparison.edits.iter();
            let mut removed = edits.filter(|edit| edit.change == Change::Removed);
            // Anonymous nodes are known by their annotations too.
            let differs = removed.any(|edit| edit.kind == AxiomKind::Annotation)
                || self
                    .entry
                    .comparison
                    .edits
                    .iter()
                    .any(|edit| described_node(self.store, edit.axiom).is_some());
            differs.then(|| Wording::before(self.store, self.entry))
        };
        match change {
            Change::Removed => self.old_names.get_or_init(old).as_ref().unwrap_or(&self.names),
            Change::Added => &self.names,
        }
    }

    fn edit(&self, edit: EditId) -> &'a Edit {
        &self.entry.comparison.edits[edit]
    }

    /// Whether a step came with an import.
    fn is_imported(&self, plan: &plan::Plan, step: plan::StepId) -> bool {
        plan.is_imported(self.imports(), step)
    }

    /// Whether the reader can open what is folded.
    pub fn is_page(&self) -> bool {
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

fn fate(change: Change) -> Mark {
    if change == Change::Removed { Mark::Lost } else { Mark::Gained }
}

pub fn verb(change: Change) -> &'static str {
    if change == Change::Removed { "lost" } else { "gained" }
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
