//! What each version says to one axiom.

use std::io::{self, Write};

use serde::Serialize;

use super::outline::{Hunk, Line, Mark, Remark, Section, Tone};
use super::words::{Role, Words, count};
use super::{Format, Narrator, Style, json, reasons, render_sections};
use crate::analysis::explain::Explained;
use crate::difference::{Change, Claim, EditId, Explanation, Logic, Step};
use crate::model::{AxiomKind, Id, Map, Set, Store};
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
    justifications: Vec<Vec<ReasonJson<'a>>>,
    more: Option<&'static str>,
    not_reasoned: usize,
    missing_imports: &'a [String],
}

#[derive(Clone, Serialize)]
struct ReasonJson<'a> {
    axiom: String,
    file: &'a str,
    line: u32,
    depth: usize,
    parts: Option<Vec<String>>,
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
        old: one.json(store, style, Change::Removed),
        new: one.json(store, style, Change::Added),
    });
    let document = DocumentJson { format: json::FORMAT, ontologies: ontologies.collect() };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

/// How many axioms are ranked.
const RANKED: usize = 10;

fn key(answer: Answer) -> &'static str {
    match answer {
        Answer::Yes => "yes",
        Answer::No => "no",
        Answer::Unknown(_) => "unknown",
    }
}

fn justifications(explanation: &Explanation) -> impl Iterator<Item = &Vec<Id>> {
    explanation.justification.iter().chain(&explanation.others)
}

impl Explained {
    fn of(&self, version: Change) -> &Explanation {
        if version == Change::Removed { &self.old } else { &self.new }
    }

    fn json(&self, store: &Store, style: &Style, version: Change) -> VersionJson<'_> {
        let (explanation, ontology) = (self.of(version), self.entry.version(version));
        let mut wanted: Set<Id> = justifications(explanation).flatten().copied().collect();
        let statements = ontology.statements.iter().filter(|one| wanted.remove(&one.axiom));
        let statement_by_axiom: Map<Id, _> = statements.map(|one| (one.axiom, one)).collect();
        let narrator = Narrator::new(store, &self.entry, style);
        let argument = |axioms: &Vec<Id>| {
            let (steps, parts_by_axiom) =
                narrator.steps_of(version, Claim::Follows(self.axiom), axioms);
            let texts = |parts: &Vec<Id>| {
                let mut texts =
                    Vec::from_iter(parts.iter().map(|&it| functional::axiom(store, it)));
                texts.sort();
                texts
            };
            let reason = |Step { axiom, depth }| {
                let statement = statement_by_axiom.get(&axiom)?;
                Some(ReasonJson {
                    axiom: functional::axiom(store, axiom),
                    file: &ontology.files[statement.file as usize],
                    line: statement.line,
                    depth,
                    parts: parts_by_axiom.get(&axiom).map(texts),
                })
            };
            Vec::from_iter(steps.into_iter().filter_map(reason))
        };
        let justifications = Vec::from_iter(justifications(explanation).map(argument));
        let (answer, reason) =
            (key(explanation.answer), explanation.answer.reason().map(reasons::key));
        VersionJson {
            entailed: explanation.justification.is_some(),
            answer,
            reason,
            justification: justifications.first().cloned().unwrap_or_default(),
            justifications,
            more: explanation.has_more.map(key),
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
        let told = |one: &Explanation| {
            (
                one.answer,
                Vec::from_iter(justifications(one).cloned()),
                one.not_reasoned,
                one.has_more,
            )
        };
        let is_alike = told(&self.old) == told(&self.new)
            && self.entry.old.missing_imports == self.entry.new.missing_imports;
        let versions = match is_alike {
            true => &[("old and new", Change::Added)][..],
            false => &[("old", Change::Removed), ("new", Change::Added)],
        };
        let hunks = versions
            .iter()
            .flat_map(|&(name, version)| self.hunks(&narrator, name, version))
            .collect();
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

    /// One for each justification, and one that ranks their axioms.
    fn hunks(&self, narrator: &Narrator, name: &str, version: Change) -> Vec<Hunk> {
        let explanation = self.of(version);
        let all = Vec::from_iter(justifications(explanation));
        let mut hunks = Vec::from_iter((1..).zip(&all).map(|(number, axioms)| {
            let heading =
                if all.len() > 1 { format!("{name}, justification {number}") } else { name.into() };
            Hunk { heading: heading.into(), ..self.hunk(narrator, version, Some(axioms)) }
        }));
        let Some(last) = hunks.last_mut() else {
            return vec![Hunk { heading: name.into(), ..self.hunk(narrator, version, None) }];
        };
        let (tone, rest) = match explanation.has_more {
            None => return hunks,
            Some(Answer::Yes) => (Tone::Calm, "there are more".to_owned()),
            Some(Answer::No) => (Tone::Calm, "there is no other".to_owned()),
            Some(Answer::Unknown(reason)) => (
                Tone::Warning,
                format!("{} before it could tell whether there are more", reasons::cause(reason)),
            ),
        };
        if all.len() == 1 {
            last.remark.tone = tone;
            last.remark.add(&rest.into());
            return hunks;
        }
        let mut uses_by_axiom = Map::<Id, usize>::default();
        all.iter()
            .copied()
            .flatten()
            .for_each(|&axiom| *uses_by_axiom.entry(axiom).or_default() += 1);
        let line = |(axiom, uses): (Id, usize)| {
            let is_edit = !self.causes(&[axiom]).is_empty();
            let mark = match version {
                _ if !is_edit => Mark::Kept,
                Change::Removed => Mark::Removed,
                Change::Added => Mark::Added,
            };
            let words = Words::new(Role::Strong, &format!("in {uses}: "))
                .then(&narrator.names_in(version).words(axiom));
            (
                std::cmp::Reverse(uses),
                !is_edit,
                narrator.stated(version, axiom, Line::new(mark, words)),
            )
        };
        let mut ranked = Vec::from_iter(uses_by_axiom.into_iter().map(line));
        ranked.sort_by(|a, b| (a.0, a.1, &a.2.words).cmp(&(b.0, b.1, &b.2.words)));
        // All that every justification has are shown, and every edit.
        let is_shown = |at: usize, (uses, is_kept, _): &(std::cmp::Reverse<usize>, bool, Line)| {
            at < RANKED || uses.0 == all.len() || !is_kept
        };
        let total = ranked.len();
        let shown = ranked.into_iter().enumerate().filter(|(at, one)| is_shown(*at, one));
        let mut lines = Vec::from_iter(shown.map(|(_, (.., line))| line));
        let hidden = total - lines.len();
        lines.extend(
            (hidden > 0)
                .then(|| Line::new(Mark::Fold, format!("and {}", count(hidden, "more axiom")))),
        );
        let heading = format!("{name}, axioms by how many of these {} have them", all.len());
        hunks.push(Hunk {
            heading: heading.into(),
            remark: Remark::new(tone, rest),
            lines,
            ..Hunk::default()
        });
        hunks
    }

    /// The edits among some axioms.
    fn causes(&self, axioms: &[Id]) -> Vec<EditId> {
        let edits = &self.entry.comparison.edits;
        let is_cause = |&at: &EditId| {
            edits[at].kind == AxiomKind::Logical && axioms.contains(&edits[at].axiom)
        };
        (0..edits.len()).filter(is_cause).collect()
    }

    fn hunk(&self, narrator: &Narrator, version: Change, justification: Option<&Vec<Id>>) -> Hunk {
        let Explanation { answer, not_reasoned, .. } = self.of(version);
        let (remark, lines) = match justification {
            Some(axioms) if axioms.is_empty() => ("holds in any ontology".to_owned(), Vec::new()),
            Some(axioms) => {
                let remark = format!("follows from {}", count(axioms.len(), "axiom"));
                (
                    remark,
                    narrator.argument(
                        version,
                        Claim::Follows(self.axiom),
                        axioms,
                        &self.causes(axioms),
                    ),
                )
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
