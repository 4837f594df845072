//! The verdict and totals above the hunks, and below them whatever limits the answer.

use super::plan::Plan;
use super::{Narrator, tally};
use crate::difference::{Change, Direction, Reason, Unsupported, Verdict};
use crate::model::{AxiomKind, Id, Ontology, Op, Set};
use crate::report::notes::sentence;
use crate::report::outline::{Line, Section, Tone};
use crate::report::reasons;
use crate::report::words::{Role, Words, count, number};

impl Narrator<'_> {
    /// The section without its hunks, given how many steps have consequences.
    pub(super) fn summary(&self, plan: &Plan, causing: usize) -> Section {
        let entry = self.entry;
        let mut headline = Words::new(Role::Code, &entry.path);
        if let Some(old) = &entry.old_path {
            headline = Words::new(Role::Code, old).and(Role::Plain, " to ").then(&headline);
        }
        let (mut tone, verdict, detail) = self.verdict(plan, causing);
        headline = headline.and(Role::Plain, ": ").and(Role::Strong, &verdict);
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
        let unread = entry.unread.iter().map(crate::report::notes::unread);
        notes.extend(unread.map(|why| Line::plain(format!("Not checked: {why}."))));
        notes.extend(entry.notes.iter().map(sentence).map(Line::plain));
        Section { tone, headline, summary: self.totals(plan), hunks: Vec::new(), notes }
    }

    fn verdict(&self, plan: &Plan, causing: usize) -> (Tone, String, String) {
        let (entry, comparison) = (self.entry, &self.entry.comparison);
        let edits = count(plan.steps.len(), "edit");
        let watched = count(comparison.watched, "watched term");
        let is_logical = comparison.edits.iter().any(|edit| edit.kind == AxiomKind::Logical);
        let (tone, verdict, detail) = match entry.verdict() {
            Verdict::Different => {
                let edits = match causing {
                    _ if causing == 0 || plan.steps.len() == 1 => edits,
                    _ => format!("{} of {edits}", number(causing)),
                };
                let terms = match comparison.affected {
                    0 => format!("only between expressions over the {watched}"),
                    affected => format!("{} of {watched}", number(affected)),
                };
                (Tone::Warning, "meaning changed", format!("{edits}; {terms}"))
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

    fn alarm(&self) -> String {
        let comparison = &self.entry.comparison;
        let equivalent = comparison.equivalences.iter().map(|found| found.classes.len()).sum();
        let alarms =
            [(comparison.unsatisfiable.len(), "unsatisfiable"), (equivalent, "equivalent")];
        let alarms = alarms.iter().filter(|(n, _)| *n > 0);
        let alarms: Vec<String> =
            alarms.map(|&(n, how)| format!("{} became {how}", count(n, "class"))).collect();
        alarms.join("; ")
    }

    fn totals(&self, plan: &Plan) -> Vec<Words> {
        let comparison = &self.entry.comparison;
        let terms = |way: &Direction| {
            let terms = way.witnesses.iter().filter_map(|witness| witness.term);
            terms.filter(|&term| term > Id::NOTHING).collect::<Set<Id>>().len()
        };
        let side_effects = self.entry.side_effects(self.store);
        let own = |change| {
            plan.topics.iter().filter(|t| t.own.is_some_and(|own| own.0 == change)).count()
        };
        let clauses = |parts: &[(usize, &str, &str)]| {
            let parts = parts.iter().filter(|part| part.0 > 0);
            parts.map(|&(n, noun, after)| count(n, noun) + after).collect::<Vec<_>>().join(", ")
        };
        let meaning = clauses(&[
            (terms(&comparison.lost), "term", " lost entailments"),
            (terms(&comparison.gained), "term", " gained entailments"),
            (side_effects.collect::<Set<_>>().len(), "term", " changed as a side effect"),
        ]);
        let hidden = match comparison.hidden_from_hierarchy {
            0 => String::new(),
            n if n == comparison.affected => {
                "A comparison of class hierarchies would show none of this".to_owned()
            }
            n => format!(
                "A comparison of class hierarchies would miss {}",
                count(n, "affected term")
            ),
        };
        let mut names = clauses(&[
            (own(Change::Added), "new term", ""),
            (own(Change::Removed), "removed term", ""),
            (comparison.renames.len(), "renamed term", ""),
        ]);
        // A few hunks speak for themselves.
        if plan.topics.len() < 6 {
            names.clear();
        }
        let sentences =
            [meaning, hidden, names].into_iter().filter(|sentence| !sentence.is_empty());
        sentences.map(|sentence| Words::from(sentence + ".")).collect()
    }

    fn limits(&self, plan: &Plan) -> Vec<Line> {
        let comparison = &self.entry.comparison;
        let note = |title: &str, words: Words| {
            Line::plain(Words::new(Role::Strong, title).and(Role::Plain, " ").then(&words))
        };
        let mut notes = Vec::new();
        for (way, verb) in [(&comparison.lost, "lost"), (&comparison.gained, "gained")] {
            if !way.through.is_empty() {
                let classes = self.some_of(way.through.iter().copied(), 8).and(Role::Plain, ".");
                notes.push(note(
                    &format!("Entailments were {verb} through unwatched classes:"),
                    classes,
                ));
            }
            for reason in way.reasons() {
                notes.push(note("Undecided:", self.undecided(way, reason, verb)));
            }
        }
        let unchecked: Set<_> =
            comparison.unchecked().map(|edit| plan.step_by_edit[edit]).collect();
        if !unchecked.is_empty() {
            let edits = count(unchecked.len(), "edit");
            let words =
                format!("{edits} beyond what the reasoner handles may change more than is shown.");
            notes.push(note("Not checked:", words.into()));
        }
        notes.extend(
            self.missing_imports().into_iter().map(|(title, words)| note(title, words.into())),
        );
        for (title, in_part) in [("Not reasoned over:", false), ("Reasoned over in part:", true)] {
            let kinds =
                comparison.not_reasoned.iter().filter(|(why, _)| is_partial(*why) == in_part);
            let total: usize = kinds.clone().map(|(_, axioms)| axioms).sum();
            if total > 0 {
                let kinds =
                    tally(kinds.map(|&(why, axioms)| (unsupported(why).to_owned(), axioms)), 3);
                let words = format!("{title} {} ({kinds}).", count(total, "unchanged axiom"));
                notes.push(Line::plain(Words::new(Role::Faint, &words)));
            }
        }
        notes
    }

    fn undecided(&self, way: &Direction, reason: Reason, verb: &str) -> Words {
        let open = way.undecided.iter().filter(|open| open.reason == reason);
        let terms: Set<Id> = open.filter_map(|open| open.term).collect();
        let mut words = Words::from(format!(
            "{} before it could tell whether more was {verb}",
            reasons::cause(reason)
        ));
        if !terms.is_empty() {
            words.plain(&format!(" for {}: ", count(terms.len(), "term")));
            words.append(&self.some_of(terms, 5));
        }
        words.and(Role::Plain, &format!(". {}", reasons::remedy(reason)))
    }

    fn missing_imports(&self) -> Vec<(&'static str, String)> {
        let (old, new) = (&self.entry.old, &self.entry.new);
        let mut iris: Vec<&String> =
            old.missing_imports.iter().chain(&new.missing_imports).collect();
        iris.sort_unstable();
        iris.dedup();
        let imports = |version: &Ontology, iri: &str| {
            let import = self
                .store
                .find_leaf(Op::Iri, iri)
                .and_then(|iri| self.store.find_node(Op::Import, &[iri]));
            version.statements.iter().any(|statement| Some(statement.axiom) == import)
        };
        let case =
            |iri: &String| match [old, new].map(|version| version.missing_imports.contains(iri)) {
                [false, _] if imports(old, iri) => {
                    "found for the old version only, so the axioms show as removed"
                }
                [_, false] if imports(new, iri) => {
                    "found for the new version only, so the axioms show as added"
                }
                [false, _] => "newly imported but not found, so left out",
                [_, false] => "no longer imported and not found, so left out",
                [true, true] => "not found, so left out of both versions",
            };
        let mut cases: Vec<(&str, &String)> =
            iris.into_iter().map(|iri| (case(iri), iri)).collect();
        cases.sort_unstable();
        let note = |alike: &[(&str, &String)]| {
            let iris: Vec<String> = alike.iter().map(|(_, iri)| format!("<{iri}>")).collect();
            let (title, verb) = if iris.len() == 1 {
                ("Missing import:", "was")
            } else {
                ("Missing imports:", "were")
            };
            (title, format!("{} {verb} {}.", iris.join(", "), alike[0].0))
        };
        cases.chunk_by(|a, b| a.0 == b.0).map(note).collect()
    }
}

fn is_partial(why: Unsupported) -> bool {
    matches!(why, Unsupported::Opaque(_) | Unsupported::RangeOverChain)
}

fn unsupported(why: Unsupported) -> &'static str {
    use Op::*;
    match why {
        Unsupported::PropertyExpression => "inverses in property axioms",
        Unsupported::IrregularChain => "irregular property chains",
        Unsupported::RangeOverChain => "ranges over chains",
        Unsupported::Axiom(op) | Unsupported::Opaque(op) => match op {
            InverseObjectProperties | ObjectInverseOf => "inverse properties",
            DisjointObjectProperties => "disjoint properties",
            FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty => "property characteristics",
            SameIndividual
            | DifferentIndividuals
            | ClassAssertion
            | ObjectPropertyAssertion
            | NegativeObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeDataPropertyAssertion => "facts about individuals",
            DLSafeRule => "rules",
            HasKey => "keys",
            Unmapped => "statements that are not OWL",
            ObjectUnionOf | DisjointUnion => "'or'",
            ObjectComplementOf => "'not'",
            ObjectAllValuesFrom => "'only'",
            ObjectHasSelf => "'Self'",
            ObjectHasValue | ObjectOneOf => "named individuals",
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => "cardinalities",
            ObjectSomeValuesFrom => "'some' over an inverse",
            _ if op.name().contains("Data") => "data properties",
            _ => op.name(),
        },
    }
}
