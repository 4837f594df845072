//! What each version says to one axiom.

use std::io::{self, Write};

use serde::Serialize;

use super::outline::{Hunk, Line, Remark, Section, Tone};
use super::words::{Role, Words, count};
use super::{Format, Narrator, Style, json, render_sections};
use crate::analysis::explain::Explained;
use crate::difference::{Change, EditId, Explanation};
use crate::model::{AxiomKind, Id, Store};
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
        let stated = |&axiom: &Id| ontology.statements.iter().find(|s| s.axiom == axiom);
        let statements = explanation.justification.iter().flatten().filter_map(stated);
        let mut justification: Vec<ReasonJson> = statements
            .map(|statement| ReasonJson {
                axiom: functional::axiom(store, statement.axiom),
                file: &ontology.files[statement.file as usize],
                line: statement.line,
            })
            .collect();
        justification.sort();
        VersionJson {
            entailed: explanation.justification.is_some(),
            justification,
            not_reasoned: explanation.not_reasoned,
            missing_imports: &ontology.missing_imports,
        }
    }

    fn section(&self, store: &Store, style: &Style) -> Section {
        let narrator = Narrator::new(store, &self.entry, style);
        let (tone, verdict) = match [&self.old, &self.new].map(|one| one.justification.is_some()) {
            [true, true] => (Tone::Calm, "follows in both versions"),
            [true, false] => (Tone::Warning, "lost"),
            [false, true] => (Tone::Warning, "gained"),
            [false, false] => (Tone::Calm, "follows in neither version"),
        };
        let mut hunks: Vec<Hunk> = [("old", Change::Removed), ("new", Change::Added)]
            .map(|(name, version)| Hunk { heading: name.into(), ..self.hunk(&narrator, version) })
            .into();
        let told = |one: &Explanation| (one.justification.clone(), one.not_reasoned);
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
        let Explanation { justification, not_reasoned, .. } = self.of(version);
        let (remark, lines) = match justification {
            Some(axioms) if axioms.is_empty() => ("holds in any ontology".to_owned(), Vec::new()),
            Some(axioms) => {
                let edits = &self.entry.comparison.edits;
                let is_cause = |&edit: &EditId| {
                    let edit = &edits[edit];
                    edit.kind == AxiomKind::Logical && axioms.contains(&edit.axiom)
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
                let lines: Vec<Line> = doubts
                    .map(|(n, noun, why)| {
                        Line::plain(format!("{} {why} may bear on it.", count(*n, noun)))
                    })
                    .collect();
                (
                    if lines.is_empty() { "does not follow" } else { "no proof found" }.to_owned(),
                    lines,
                )
            }
        };
        Hunk { remark: Remark::new(Tone::Calm, remark), lines, ..Hunk::default() }
    }
}
