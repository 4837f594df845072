//! What leads a report: an inconsistency, classes and properties that became unsatisfiable, then
//! classes that became equivalent, and faults in a thesaurus. All nearly always are mistakes, so all
//! come with their reasons.

use super::Narrator;
use crate::difference::{
    AlreadyUnsatisfiable, Change, Claim, Consistency, Equivalence, Unsatisfiable,
};
use crate::model::{Id, Map, Op};
use crate::report::outline::{Hunk, Line, Remark, Tone};
use crate::report::vocabularies::fault_sentence;
use crate::report::words::{Role, Words, count};

/// The usual number of hunks of each kind.
const HUNKS: usize = 10;

impl Narrator<'_> {
    pub(super) fn alarms(&self) -> Vec<Hunk> {
        let comparison = &self.entry.comparison;
        match &comparison.consistency {
            // Every class is unsatisfiable then, which is no news.
            [old, Consistency::Inconsistent { causes, justification }] => {
                let when = if old.known() == Some(false) { "still" } else { "now" };
                let remark = format!("{when} inconsistent: these axioms contradict each other");
                return vec![Hunk {
                    heading: "the whole ontology".into(),
                    remark: Remark::new(Tone::Alarm, remark),
                    lines: self.argument(Change::Added, Claim::Inconsistent, justification, causes),
                    ..Hunk::default()
                }];
            }
            [Consistency::Inconsistent { causes, justification }, _] => {
                return vec![Hunk {
                    heading: "the whole ontology".into(),
                    remark: Remark::new(
                        Tone::Calm,
                        "was inconsistent: these axioms contradicted each other",
                    ),
                    lines: self.argument(
                        Change::Removed,
                        Claim::Inconsistent,
                        justification,
                        causes,
                    ),
                    ..Hunk::default()
                }];
            }
            _ => {}
        }
        let mut dependents_by_root: Map<Option<Id>, Vec<&Unsatisfiable>> = Map::default();
        for found in comparison.unsatisfiable.iter().chain(&comparison.empty_properties) {
            dependents_by_root.entry(found.root).or_default().push(found);
        }
        let mut roots = dependents_by_root.remove(&None).unwrap_or_default();
        let mut dependents: Map<Id, Vec<_>> = (roots.iter())
            .filter_map(|root| Some((root.class, dependents_by_root.remove(&Some(root.class))?)))
            .collect();
        // What depends on a class that was unsatisfiable before has no hunk to join.
        let mut strays: Vec<_> = dependents_by_root.into_values().flatten().collect();
        strays.sort_by_cached_key(|stray| self.names.sort_key(stray.class));
        roots.extend(strays);
        let mut hunks = self.capped(&roots, "more root cause", |root| {
            self.unsatisfiable(root, &dependents.remove(&root.class).unwrap_or_default())
        });
        hunks.extend(
            self.capped(&comparison.equivalences, "more equivalence", |found| {
                self.equivalence(found)
            }),
        );
        let standing = &comparison.already_unsatisfiable;
        hunks.extend(self.capped(standing, "more old root cause", |found| self.standing(found)));
        hunks.extend(self.capped(&comparison.thesaurus, "more fault in the thesaurus", |found| {
            let reasons = self.argument(
                Change::Added,
                Claim::About(Some(found.things[0])),
                &found.justification,
                &found.causes,
            );
            let line = Line::plain(fault_sentence(&self.names, found)).above(reasons);
            Hunk {
                heading: self.names.title(found.things[0]),
                remark: Remark::new(Tone::Alarm, "a fault in the thesaurus"),
                about: Some(found.things[0]),
                lines: vec![Line { about: found.things.clone(), ..line }],
                ..Hunk::default()
            }
        }));
        hunks
    }

    fn capped<T>(&self, items: &[T], noun: &str, hunk: impl FnMut(&T) -> Hunk) -> Vec<Hunk> {
        let shown = if self.is_page() { items.len() } else { self.shown(items.len(), HUNKS) };
        let mut hunks: Vec<Hunk> = items[..shown].iter().map(hunk).collect();
        if shown < items.len() {
            let summary = format!("and {}", count(items.len() - shown, noun));
            hunks.push(Hunk { lines: self.fold(summary, Vec::new), ..Hunk::default() });
        }
        hunks
    }

    fn unsatisfiable(&self, root: &Unsatisfiable, dependents: &[&Unsatisfiable]) -> Hunk {
        let mut lines = self.argument(
            Change::Added,
            Claim::Empty(root.class),
            &root.justification,
            &root.causes,
        );
        let dependent = |found: &Unsatisfiable, root: Id| {
            let words = self.names.term(found.class).and(Role::Plain, " is unsatisfiable because ");
            let words = words.then(&self.names.term(root)).and(Role::Plain, " is");
            Line { about: vec![self.store.iri_of(found.class)], ..Line::plain(words) }
        };
        lines.extend(root.root.map(|older| dependent(root, older)));
        let is_class = |found: &Unsatisfiable| self.store.op(found.class) == Op::Class;
        let noun = if dependents.iter().all(|found| is_class(found)) { "class" } else { "term" };
        let meaning = if is_class(root) { "nothing can be one" } else { "nothing can have it" };
        if !dependents.is_empty() {
            let summary = Words::from(format!("and with it {}: ", count(dependents.len(), noun)))
                .then(&self.some_of(dependents.iter().map(|found| found.class), 3));
            let each = || dependents.iter().map(|found| dependent(found, root.class)).collect();
            lines.extend(self.fold(summary, each));
        }
        let remark = match root.unconfirmed {
            None => format!("now unsatisfiable: {meaning}"),
            Some(_) => format!("unsatisfiable, and may have been so before: {meaning}"),
        };
        Hunk {
            heading: self.names.title(root.class),
            remark: Remark::new(Tone::Alarm, remark),
            about: Some(self.store.iri_of(root.class)),
            lines,
            ..Hunk::default()
        }
    }

    fn standing(&self, found: &AlreadyUnsatisfiable) -> Hunk {
        let mut lines =
            self.argument(Change::Added, Claim::Empty(found.root), &found.justification, &[]);
        lines.push(Line::plain(self.cannot_be_judged(found)));
        Hunk {
            heading: self.names.title(found.root),
            remark: Remark::new(Tone::Warning, "unsatisfiable in both versions"),
            about: Some(self.store.iri_of(found.root)),
            lines,
            ..Hunk::default()
        }
    }

    /// What an old root cause means for the edits.
    pub fn cannot_be_judged(&self, found: &AlreadyUnsatisfiable) -> Words {
        Words::from("so anything follows about ")
            .then(&self.some_of(found.edited.iter().copied(), 3))
            .and(Role::Plain, ", and no edit there can be judged")
    }

    fn equivalence(&self, found: &Equivalence) -> Hunk {
        let mut classes = found.classes.clone();
        classes.sort_by_cached_key(|&class| self.names.sort_key(class));
        let statement = self.names.term(classes[0]).and(Role::Plain, " now means the same as ");
        let statement = statement.then(&self.some_of(classes[1..].iter().copied(), 5));
        let about = classes.iter().map(|&class| self.store.iri_of(class)).collect();
        let reasons = self.argument(
            Change::Added,
            Claim::Equivalent(&found.classes),
            &found.justification,
            &found.causes,
        );
        Hunk {
            heading: self.names.title(classes[0]),
            remark: Remark::new(Tone::Alarm, "now equivalent to another class"),
            about: Some(self.store.iri_of(classes[0])),
            lines: vec![Line { about, ..Line::plain(statement).above(reasons) }],
            ..Hunk::default()
        }
    }
}
