//! A log, written commit by commit as it is found.
//!
//! For the whole signature a commit gets the report of a diff, less the terms whose edits have no
//! consequence. For one term or axiom it gets each entailment, above the edits behind it.

use std::io::{self, Write};

use serde::Serialize;

use super::notes::sentence;
use super::outline::{Hunk, Line, Mark, Section, Tone};
use super::vocabularies::{fault_sentence, shape_fate, shape_lines, shape_title};
use super::words::{Role, Words, count};
use super::{Format, Narrator, Style, json, render_sections};
use crate::analysis::{Note, consistency_change};
use crate::difference::{Change, Edit, Relation, Verdict};
use crate::history::{Finding, Record};
use crate::model::{Id, Set, Store};

/// The entailments that a commit shows, unless all is asked for.
const ENTAILMENTS: usize = 12;

pub struct Log {
    style: Style,
    written: usize,
}

#[derive(Serialize)]
struct CommitJson<'a, Entry> {
    commit: &'a str,
    author: &'a str,
    date: &'a str,
    subject: &'a str,
    reasons: &'a [String],
    skipped: Vec<String>,
    ontologies: Vec<FindingJson<'a, Entry>>,
}

#[derive(Serialize)]
struct FindingJson<'a, Entry> {
    since: Option<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    undoes: bool,
    #[serde(flatten)]
    entry: Entry,
}

impl Log {
    pub fn start(style: Style, out: &mut dyn Write) -> io::Result<Log> {
        if style.format == Format::Json {
            write!(out, "{{\"format\":{},\"commits\":[", json::FORMAT)?;
        }
        Ok(Log { style, written: 0 })
    }

    pub fn write(&mut self, store: &Store, record: &Record, out: &mut dyn Write) -> io::Result<()> {
        if self.style.format == Format::Json {
            out.write_all(if self.written == 0 { b"\n" } else { b",\n" })?;
            serde_json::to_writer(&mut *out, &commit_json(store, record))?;
        } else {
            self.separate(out)?;
            render_sections(&[self.section(store, record)], &self.style, out)?;
        }
        self.written += 1;
        out.flush()
    }

    pub fn end(
        self,
        [on_commits, on_signature]: [&[Note]; 2],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut notes: Vec<String> = on_commits.iter().map(sentence).collect();
        notes.sort();
        notes.extend(on_signature.iter().map(sentence));
        if self.style.format == Format::Json {
            return writeln!(out, "\n],\"notes\":{}}}", serde_json::json!(notes));
        }
        let headline = match self.written {
            0 => "No commit changed the meaning.",
            _ if notes.is_empty() => return Ok(()),
            _ => "Notes",
        };
        self.separate(out)?;
        let notes = notes.iter().map(Line::plain).collect();
        render_sections(
            &[Section { headline: headline.into(), notes, ..Section::default() }],
            &self.style,
            out,
        )
    }

    fn separate(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_needed = self.written > 0 && self.style.format == Format::Text;
        out.write_all(if is_needed { b"\n\n" } else { b"" })
    }

    fn section(&self, store: &Store, record: &Record) -> Section {
        let Record { commit, changes, skipped, reasons } = record;
        let id = Words::new(Role::Strong, &format!("commit {}", commit.id.short()));
        let day = commit.date.split('T').next().unwrap_or_default();
        let mut section = Section {
            tone: Tone::Warning,
            headline: id.and(Role::Plain, " ").and(Role::Code, &commit.subject),
            summary: vec![Words::new(Role::Faint, &format!("{}, {day}", commit.author))],
            ..Section::default()
        };
        let labelled = |label, text: &str| Words::new(Role::Strong, label).and(Role::Plain, text);
        section.summary.extend(reasons.iter().map(|reason| labelled("Accepted: ", reason)));
        section.summary.extend(skipped.iter().map(|why| labelled("Skipped: ", &why.headline())));
        for finding in changes {
            let narrator = Narrator::new(store, &finding.entry, &self.style);
            if let Some(since) = &finding.since {
                let since = since.short();
                section.summary.push(Words::from(match finding.is_undoing {
                    true => format!("The merge undoes work that its parent {since} had."),
                    false => {
                        format!("Compared with {since}, as the commits between cannot be read.")
                    }
                }));
            }
            if finding.narrowed.is_some() {
                if commit.parents.len() > 1 && !finding.is_undoing {
                    section.summary.push("The merge itself brings this about.".into());
                }
                let heading = if changes.len() > 1 { &finding.entry.path } else { "" };
                let lines = self.narrowed(store, &narrator, finding);
                section.hunks.push(Hunk { heading: heading.into(), lines, ..Hunk::default() });
                continue;
            }
            let report = narrator.brief().section();
            section.summary.extend([report.headline].into_iter().chain(report.summary));
            section.hunks.extend(report.hunks);
            if finding.entry.verdict() == Verdict::Undecided {
                section.notes.extend(report.notes);
            }
        }
        section
    }

    fn narrowed(&self, store: &Store, narrator: &Narrator, finding: &Finding) -> Vec<Line> {
        let (names, comparison) = (&narrator.names, &finding.entry.comparison);
        let terms = finding.narrowed.as_deref().unwrap_or_default();
        let said = |term: Id, what: &str| names.term(term).and(Role::Plain, what);
        let edits = |change: Change, wanted: &dyn Fn(&Edit) -> bool| {
            let edits = comparison.edits.iter().enumerate();
            let logical = edits.filter(|(_, edit)| edit.change == change && edit.has_meaning());
            let ids: Vec<usize> =
                logical.filter(|(_, edit)| wanted(edit)).map(|(id, _)| id).collect();
            narrator.causes(change, &ids)
        };

        let mut lines = Vec::new();
        for rename in &comparison.renames {
            lines.push(Line::plain(format!(
                "{} was given the ID {}",
                names.full_id(rename.old),
                names.full_id(rename.new)
            )));
        }
        let new = comparison.new_terms.iter().map(|new| (Change::Added, new.term, " is new"));
        let removed =
            comparison.removed_terms.iter().map(|&term| (Change::Removed, term, " was removed"));
        for (change, term, fate) in new.chain(removed).filter(|_| comparison.renames.is_empty()) {
            let own = edits(change, &|edit| edit.subject == Some(store.iri_of(term)));
            lines.push(Line::plain(said(term, fate)).above(own));
        }
        if let Some((change, causes)) = consistency_change(comparison) {
            let fate = if change == Change::Added { "became" } else { "is no longer" };
            let line = Line::plain(format!("The ontology {fate} inconsistent"));
            lines.push(line.above(narrator.causes(change, causes)));
        }
        for found in &comparison.shapes {
            let words =
                shape_title(names, found).and(Role::Plain, &format!(": {}", shape_fate(found)));
            lines.push(Line::plain(words).above(shape_lines(names, found)));
        }
        for found in &comparison.thesaurus {
            let why = narrator.causes(Change::Added, &found.causes);
            lines.push(Line::plain(fault_sentence(names, found)).above(why));
        }
        for found in comparison.unsatisfiable.iter().chain(&comparison.empty_properties) {
            let why = narrator.causes(Change::Added, &found.causes);
            let fate = match found.unconfirmed {
                None => " became unsatisfiable",
                Some(_) => " is unsatisfiable, and may have been so before",
            };
            lines.push(Line::plain(said(found.class, fate)).above(why));
        }
        for found in &comparison.equivalences {
            let classes =
                Words::join(found.classes.iter().map(|&class| names.term(class)), &" and ".into());
            let why = narrator.causes(Change::Added, &found.causes);
            lines.push(Line::plain(classes.and(Role::Plain, " became equivalent")).above(why));
        }

        let mut entailments = Vec::new();
        for (change, way) in
            [(Change::Removed, &comparison.lost), (Change::Added, &comparison.gained)]
        {
            let is_asked = |term: Option<Id>| {
                terms.is_empty() || term.is_some_and(|term| terms.contains(&store.iri_of(term)))
            };
            let mut seen = Set::default();
            for witness in
                way.witnesses.iter().chain(&way.further).filter(|witness| is_asked(witness.term))
            {
                if witness.example.is_none_or(|example| seen.insert(example)) {
                    let shown = if self.style.explain { &witness.justification[..] } else { &[] };
                    let mut line = narrator.consequence(change, witness).above(narrator.argument(
                        change,
                        witness.claim(),
                        shown,
                        &witness.causes,
                    ));
                    match witness.relation {
                        Relation::Direct => {}
                        Relation::Inherited(_) => line.remark.add(&"inherited".into()),
                        Relation::SideEffect => {
                            line.remark.tone = Tone::Warning;
                            line.remark.add(&"side effect: not edited".into());
                        }
                    }
                    entailments.push((witness.kind(store, &comparison.edits), line));
                }
            }
            for reason in way.reasons() {
                let verb = if change == Change::Removed { "lost" } else { "gained" };
                lines.push(Line::plain(format!(
                    "More may be {verb}: {}.",
                    super::reasons::cause(reason)
                )));
            }
            let unchecked = edits(change, &|edit| edit.unchecked).into_iter();
            lines.extend(unchecked.map(|line| line.remarked(Tone::Warning, "not checked")));
        }
        entailments.sort_by_key(|&(kind, _)| kind);
        let mut entailments: Vec<Line> = entailments.into_iter().map(|(_, line)| line).collect();
        if !self.style.all && entailments.len() > ENTAILMENTS {
            let more = count(entailments.split_off(ENTAILMENTS).len(), "more consequence");
            entailments.push(Line::new(Mark::Fold, format!("and {more} (--all lists them)")));
        }
        entailments.append(&mut lines);
        entailments
    }
}

fn commit_json<'a>(store: &'a Store, record: &'a Record) -> impl Serialize + 'a {
    let Record { commit, changes, skipped, reasons } = record;
    let finding = |finding: &'a Finding| FindingJson {
        since: finding.since.as_ref().or(commit.parents.first()).map(|id| id.as_str()),
        undoes: finding.is_undoing,
        entry: json::entry(store, &finding.entry),
    };
    CommitJson {
        commit: commit.id.as_str(),
        author: &commit.author,
        date: &commit.date,
        subject: &commit.subject,
        reasons,
        skipped: skipped.iter().map(|why| why.headline()).collect(),
        ontologies: changes.iter().map(finding).collect(),
    }
}
