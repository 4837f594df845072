//! The verdict and totals above the hunks. A reader decides from these whether to read on, so the
//! headline counts only what an editor knows by name, and all else comes below it.

use super::Narrator;
use super::counts::Counts;
use super::plan::Plan;
use crate::difference::{Consistency, Kind, Pattern, Tally, Verdict};
use crate::model::Id;
use crate::report::notes::{self, sentence};
use crate::report::outline::{Line, Section, Tone};
use crate::report::vocabularies::shape_counts;
use crate::report::words::{Role, Words, count, number};

impl Narrator<'_> {
    /// The section without its hunks, given how many steps have consequences.
    pub(super) fn summary(&self, plan: &Plan, tallies: &[Tally; 2], causing: usize) -> Section {
        let entry = self.entry;
        let mut headline = Words::new(Role::Code, &entry.path);
        if let Some(old) = &entry.old_path {
            headline = Words::new(Role::Code, old).and(Role::Plain, " to ").then(&headline);
        }
        let (mut tone, verdict, mut detail) = self.verdict(plan, causing);
        let (gravest, lesser) = self.counted(plan, tallies);
        gravest
            .iter()
            .chain(&shape_counts(&entry.comparison.shapes))
            .for_each(|clause| detail += &format!("; {clause}"));
        let lesser = (!lesser.is_empty()).then(|| lesser.join(" "));
        // An import that is read on one side only can account for all that is counted.
        let mut unread =
            entry.unread.iter().map(|one| format!("Not checked: {}.", notes::unread(one)));
        let is_open = entry.verdict() == Verdict::Undecided && self.alarm().is_empty();
        let open =
            is_open.then(|| "No change of meaning was found, but one is not ruled out.".into());
        let first = unread.next().or(open).into_iter();
        let summary = first.chain(lesser).chain(self.deeds(plan)).map(Words::from).collect();
        headline = headline.and(Role::Plain, ": ").and(Role::Strong, &verdict);
        if let Some(ends) = self.ends(plan).filter(|_| entry.verdict() == Verdict::Same) {
            tone = Tone::Warning;
            headline.push(Role::Strong, &format!(", but {ends}"));
        }
        let alarm = self.alarm();
        if !alarm.is_empty() {
            tone = Tone::Alarm;
            headline.push(Role::Strong, &format!("; {alarm}"));
        }
        if !detail.is_empty() {
            headline.plain(&format!(" ({detail})"));
        }
        let is_resave =
            plan.steps.is_empty() && entry.old.missing_imports == entry.new.missing_imports;
        let mut notes = if is_resave { Vec::new() } else { self.limits(plan) };
        notes.extend(unread.map(Line::plain));
        notes.extend(entry.notes.iter().map(sentence).map(Line::plain));
        Section { tone, headline, summary, hunks: Vec::new(), notes }
    }

    fn verdict(&self, plan: &Plan, causing: usize) -> (Tone, String, String) {
        let (entry, comparison) = (self.entry, &self.entry.comparison);
        let own = (0..plan.steps.len()).filter(|&step| !self.is_imported(plan, step)).count();
        let edits = match (own, self.imports().changed.len()) {
            (_, 0) => count(own, "edit"),
            _ if entry.is_downstream => format!("{} of ours", count(plan.steps.len(), "edit")),
            (0, imports) => format!("no own edit; {} changed", count(imports, "import")),
            (_, imports) => {
                format!("{}; {} changed", count(own, "own edit"), count(imports, "import"))
            }
        };
        let watched = match comparison.own.is_all() {
            true => count(comparison.watched, "watched term"),
            false if entry.is_downstream => count(comparison.own_watched, "term") + " of its own",
            false => count(comparison.own_watched, "own term"),
        };
        let is_logical = comparison.edits.iter().any(|edit| edit.has_meaning());
        let (tone, verdict, detail) = match entry.verdict() {
            Verdict::Different => {
                let edits = match causing {
                    _ if causing == 0 || causing == own => edits,
                    _ => format!("{} of {edits}", number(causing)),
                };
                let all = [&comparison.lost, &comparison.gained].map(|way| &way.witnesses);
                let is_unconfirmed = all.into_iter().flatten().all(|one| one.unconfirmed.is_some())
                    && !comparison.shapes.iter().any(|shape| shape.is_shown());
                let verdict = if is_unconfirmed {
                    "meaning changed, not confirmed"
                } else {
                    "meaning changed"
                };
                (Tone::Warning, verdict, edits)
            }
            Verdict::Undecided => {
                (Tone::Warning, "meaning may have changed", format!("{edits}; {watched}"))
            }
            Verdict::Same if plan.steps.is_empty() => match entry.new.missing_imports.len() {
                0 => (Tone::Calm, "no change in content", String::new()),
                n => (
                    Tone::Calm,
                    "no change in content",
                    format!("{} not compared", count(n, "missing import")),
                ),
            },
            Verdict::Same if entry.old.files.is_empty() || entry.new.files.is_empty() => {
                let fate =
                    if entry.old.files.is_empty() { "new ontology" } else { "ontology deleted" };
                let tone = if entry.old.files.is_empty() { Tone::Calm } else { Tone::Warning };
                return (tone, fate.to_owned(), count(comparison.edits.len(), "axiom"));
            }
            Verdict::Same if !comparison.already_unsatisfiable.is_empty() => {
                (Tone::Warning, "no change of meaning can show", edits)
            }
            Verdict::Same if !is_logical => {
                (Tone::Calm, "meaning unchanged", format!("{edits}, none logical"))
            }
            Verdict::Same if comparison.equivalent => (
                Tone::Calm,
                "meaning unchanged",
                format!("{edits}; the versions are logically equivalent"),
            ),
            Verdict::Same => {
                return (Tone::Calm, format!("meaning unchanged for the {watched}"), edits);
            }
        };
        (tone, verdict.to_owned(), detail)
    }

    /// What breaks for those who use some terms, though no entailment over the others differs.
    fn ends(&self, plan: &Plan) -> Option<String> {
        let (entry, comparison) = (self.entry, &self.entry.comparison);
        let is_own = |term: Id| comparison.own.has(self.store, term);
        let is_deleted = |&(&term, fate): &(&Id, &Pattern)| {
            let is_gone = plan.patterns.own_by_term.contains_key(&term);
            fate.is_end() && is_gone && is_own(term) && !entry.new.files.is_empty()
        };
        let deleted = plan.patterns.fate_by_term.iter().filter(is_deleted).count();
        let renamed =
            comparison.renames.iter().filter(|it| is_own(it.old) || is_own(it.new)).count();
        let kinds = [
            (deleted, "term", "deleted"),
            (renamed, "term", if renamed == 1 { "given a new IRI" } else { "given new IRIs" }),
            (self.imports().withdrawn().len(), "used term", "obsoleted or dropped"),
        ];
        let told = kinds.iter().filter(|kind| kind.0 > 0);
        let told: Vec<_> =
            told.map(|&(n, noun, how)| format!("{} {how}", count(n, noun))).collect();
        (!told.is_empty()).then(|| told.join(" and "))
    }

    fn alarm(&self) -> String {
        let comparison = &self.entry.comparison;
        let equivalent = comparison.equivalences.iter().map(|found| found.classes.len()).sum();
        let confirmed =
            comparison.unsatisfiable.iter().filter(|it| it.unconfirmed.is_none()).count();
        let standing = comparison.already_unsatisfiable.iter().map(|it| it.edited.len()).sum();
        let alarms = [
            (confirmed, "class", "became unsatisfiable"),
            (
                comparison.unsatisfiable.len() - confirmed,
                "class",
                "unsatisfiable, perhaps as before",
            ),
            (comparison.empty_properties.len(), "property", "became unsatisfiable"),
            (standing, "edited class", "unsatisfiable from an older cause"),
            (equivalent, "class", "became equivalent"),
        ];
        let alarms = alarms.iter().filter(|alarm| alarm.0 > 0);
        let mut alarms: Vec<String> =
            alarms.map(|&(n, noun, how)| format!("{} {how}", count(n, noun))).collect();
        let faults = comparison.thesaurus.len();
        alarms.extend(
            (faults > 0).then(|| format!("{} in the thesaurus", count(faults, "new fault"))),
        );
        match comparison.consistency.each_ref().map(Consistency::known) {
            [Some(false), Some(false)] => "both versions are inconsistent".into(),
            [_, Some(false)] => "the ontology became inconsistent".into(),
            _ => alarms.join("; "),
        }
    }

    /// What the headline says of a difference, and the sentences below it.
    fn counted(&self, plan: &Plan, ways: &[Tally; 2]) -> (Vec<String>, Vec<String>) {
        let comparison = &self.entry.comparison;
        // An inconsistent version entails everything, which leaves nothing to count.
        match comparison.consistency.each_ref().map(Consistency::known) {
            _ if comparison.verdict() != Verdict::Different => return Default::default(),
            [_, Some(false)] => return Default::default(),
            [Some(false), new] => {
                let how = if new.is_some() { "is consistent again" } else { "was inconsistent" };
                return (vec![format!("the ontology {how}")], Vec::new());
            }
            _ => {}
        }
        let counts = Counts { store: self.store, ways };
        let (mut head, lesser) = (counts.headline(), counts.lesser());
        if !counts.in_combination().is_empty() && !self.is_page() && !self.style.all {
            self.has_folded.set(true);
        }
        if head.is_empty() && self.alarm().is_empty() && comparison.shapes.is_empty() {
            let ways = [&comparison.lost, &comparison.gained].into_iter();
            let mut live = ways.flat_map(|way| way.live(self.store, plan.patterns)).peekable();
            if live.peek().is_none() {
                head.push("shown only by obsoleted terms".into());
            } else if live
                .all(|one| one.kind(self.store, &comparison.edits) == Some(Kind::Combination))
            {
                head.push("shown only by combinations of terms".into());
            }
        }
        (head, lesser)
    }
}
