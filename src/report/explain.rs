//! What each version says to one axiom.

use std::io::{self, Write};

use serde::Serialize;

use super::outline::{Hunk, Line, Remark, Section, Tone};
use super::words::{Role, Words, count};
use super::{Format, Narrator, Style, json, reasons, render_sections};
use crate::analysis::explain::Explained;
use crate::difference::{Change, EditId, Explanation, Logic};
use crate::model::{AxiomKind, Id, Set, Store};
use crate::reasoner::Answer;
use crate::syntax::functional;

#[derive(Serialize)]
struct DocumentJson<'a> {
    format: u32,
    ontologies: Vec<OntologyJson<'a>>,
}

#[derive(Serialize)]
struct OntologyJson<'a> {
    path: &'a str,
    axiom: String,
    old: VersionJson<'a>,
    new: VersionJson<'a>,
}

#[derive(Serialize)]
struct VersionJson<'a> {
    entailed: bool,
    answer: &'static str,
    reason: Option<&'static str>,
    justification: Vec<ReasonJson<'a>>,
    not_reasoned: usize,
    missing_imports: &'a [String],
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct ReasonJson<'a> {
    axiom: String,
    file: &'a str,
    line: u32,
}

pub fn render(
    store: &Store,
    found: &[Explained],
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    if style.format != Format::Json {
        let sections: Vec<Section> = found.iter().map(|one| one.section(store, style)).collect();
        return render_sections(&sections, style, out);
    }
    let ontologies = found.iter().map(|one| OntologyJson {
        path: &one.entry.path,
        axiom: functional::axiom(store, one.axiom),
        old: one.json(store, Change::Removed),
        new: one.json(store, Change::Added),
    });
    let document = DocumentJson { format: json::FORMAT, ontologies: ontologies.collect() };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

impl Explained {
    fn of(&self, version: Change) -> &Explanation {
        if version == Change::Removed { &self.old } else { &self.new }
    }

    fn json(&self, store: &Store, version: Change) -> VersionJson<'_> {
        let (explanation, ontology) = (self.of(version), self.entry.version(version));
        let mut wanted: Set<Id> = explanation.justification.iter().flatten().copied().collect();
        let statements = ontology.statements.iter().filter(|one| wanted.remove(&one.axiom));
        let mut justification: Vec<ReasonJson> = statements
            .map(|statement| ReasonJson {
                axiom: functional::axiom(store, statement.axiom),
                file: &ontology.files[statement.file as usize],
                line: statement.line,
            })
            .collect();
        justification.sort();
        let (answer, reason) = match explanation.answer {
            Answer::Yes => ("yes", None),
            Answer::No => ("no", None),
            Answer::Unknown(reason) => ("unknown", Some(reasons::key(reason))),
        };
        VersionJson {
            entailed: explanation.justification.is_some(),
            answer,
            reason,
            justification,
            not_reasoned: explanation.not_reasoned,
            missing_imports: &ontology.missing_imports,
        }
    }

    fn section(&self, store: &Store, style: &Style) -> Section {
        let narrator = Narrator::new(store, &self.entry, style);
        // Under EL, what has no proof there does not follow by definition.
        let follows = |one: &Explanation| match self.entry.comparison.logic {
            Logic::Dl => one.answer.known(),
            Logic::El => Some(one.answer.is_yes()),
        };
        let (tone, verdict) = match [&self.old, &self.new].map(follows) {
            [Some(true), Some(true)] => (Tone::Calm, "follows in both versions"),
            [Some(true), Some(false)] => (Tone::Warning, "lost"),
            [Some(false), Some(true)] => (Tone::Warning, "gained"),
            [Some(false), Some(false)] => (Tone::Calm, "follows in neither version"),
            [None, _] | [_, None] => (Tone::Warning, "undecided"),
        };
        let mut hunks: Vec<Hunk> = [("old", Change::Removed), ("new", Change::Added)]
            .map(|(name, version)| Hunk { heading: name.into(), ..self.hunk(&narrator, version) })
            .into();
        let told = |one: &Explanation| (one.answer, one.justification.clone(), one.not_reasoned);
        if told(&self.old) == told(&self.new)
            && self.entry.old.missing_imports == self.entry.new.missing_imports
        {
            hunks = vec![Hunk { heading: "old and new".into(), ..hunks.remove(1) }];
        }
        let headline = Words::new(Role::Code, &self.entry.path)
            .and(Role::Plain, ": ")
            .and(Role::Strong, verdict);
        Section {
            tone,
            headline,
            summary: vec![narrator.names.words(self.axiom)],
            hunks,
            notes: Vec::new(),
        }
    }

    fn hunk(&self, narrator: &Narrator, version: Change) -> Hunk {
        let Explanation { answer, justification, not_reasoned } = self.of(version);
        let (remark, lines) = match justification {
            Some(axioms) if axioms.is_empty() => ("holds in any ontology".to_owned(), Vec::new()),
            Some(axioms) => {
                let edits = &self.entry.comparison.edits;
                let is_cause = |&edit: &EditId| {
                    let edit = &edits[edit];
                    let is_logical = narrator.names.store().op(edit.axiom).is_logical();
                    (edit.kind == AxiomKind::Logical || !is_logical) && axioms.contains(&edit.axiom)
                };
                let causes: Vec<EditId> = (0..edits.len()).filter(is_cause).collect();
                let remark = format!("follows from {}", count(axioms.len(), "axiom"));
                (remark, narrator.reasons(version, axioms, &causes))
            }
            None => {
                let missing = self.entry.version(version).missing_imports.len();
                let doubts = [
                    (*not_reasoned, "axiom", "beyond what the reasoner handles"),
                    (missing, "import", "not found"),
                ];
                let doubts = doubts.iter().filter(|doubt| doubt.0 > 0);
                let mut lines: Vec<Line> = doubts
                    .map(|(n, noun, why)| {
                        Line::plain(format!("{} {why} may bear on it.", count(*n, noun)))
                    })
                    .collect();
                if let (Answer::Unknown(reason), 0) = (*answer, not_reasoned) {
                    let (cause, remedy) = (reasons::cause(reason), reasons::remedy(reason));
                    let why = format!("Undecided: {cause} before it could tell. {remedy}");
                    lines.insert(0, Line::plain(why));
                }
                (
                    if lines.is_empty() { "does not follow" } else { "no proof found" }.to_owned(),
                    lines,
                )
            }
        };
        Hunk { remark: Remark::new(Tone::Calm, remark), lines, ..Hunk::default() }
    }
}
