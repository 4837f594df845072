//! Repairs in words and as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::findings::{Findings, more};
use crate::analysis::Entry;
use crate::difference::EditId;
use crate::gate::repair::apply::{Applied, Error};
use crate::gate::repair::{Repair, Repairs};
use crate::gate::{Fact, Judged, Outcome};
use crate::model::Store;
use crate::platform::shell;
use crate::report::narrate::{Narrator, verb};
use crate::report::outline::{Hunk, Line, Mark, Remark, Section, Tone};
use crate::report::words::{Role, Words, count};
use crate::report::{Format, Style, json, merge, render_sections};
use crate::syntax::functional;

/// How many edits of a repair are listed, in `repair` and in a block, and how many lines of other kinds.
const EDITS: usize = 40;
const EDITS_IN_BLOCK: usize = 5;
const OTHERS: usize = 5;

pub struct Listing<'a> {
    pub store: &'a Store,
    pub outcome: &'a Outcome,
    /// The arguments that give the same list again.
    pub again: &'a [String],
}

#[derive(Serialize)]
struct DocumentJson<O> {
    format: u32,
    ontologies: Vec<O>,
}

#[derive(Serialize)]
struct OntologyJson<'a, E> {
    repairs: Vec<RepairJson<'a>>,
    harm: Vec<String>,
    complete: bool,
    #[serde(flatten)]
    entry: E,
}

#[derive(Serialize)]
struct RepairJson<'a> {
    number: usize,
    edits: &'a [EditId],
    settled: bool,
    takes_back: Vec<TakenJson>,
}

#[derive(Serialize)]
struct TakenJson {
    change: &'static str,
    example: String,
}

/// An ontology that cannot be read has no harm to list, and that must not look like health.
pub fn require_readable(outcome: &Outcome) -> Result<(), String> {
    let mut findings = outcome.ontologies.iter().flat_map(|judged| &judged.findings);
    let fault = findings.find_map(|finding| match &finding.fact {
        Fact::Unreadable(fault, _) | Fact::OldUnreadable(fault) => Some(fault.to_string()),
        _ => None,
    });
    fault.map_or(Ok(()), Err)
}

pub fn error(error: Error) -> String {
    let said = match error {
        Error::Gate(error) => error.to_string(),
        Error::Refused(path, why) => {
            format!("{path} cannot be edited, since {}", merge::refusal(&why))
        }
        Error::OutOfReach(path) => {
            format!("the repair needs an edit to {path}, which is no tracked file on disk")
        }
        Error::StillHarmed => {
            "the files on disk would still have harm; they may have other edits than \
                               those that were compared, or the harm may come with a catalog"
                .to_owned()
        }
    };
    format!("{said}\nNo file was changed.")
}

/// The lines of a block that name the smallest repair of each ontology; none if there is no harm.
pub(super) fn in_block(flagged: &[Findings], arguments: &[String]) -> Vec<Line> {
    let mut lines = Vec::new();
    for Findings { narrator, judged, .. } in flagged {
        let Some(Repairs { list, is_smallest, is_complete }) = &judged.repairs else { continue };
        let Some(first) = list.first() else { continue };
        let which = match (is_smallest, is_complete) {
            (false, _) => "One",
            (true, true) => "The only",
            (true, false) => "The smallest",
        };
        let of =
            if flagged.len() > 1 { format!(" of {}", judged.entry.path) } else { String::new() };
        let lead = Line::plain(format!("{which} repair{of} is to undo {}:", size(first)));
        lines.push(lead.above(edits(narrator, first, EDITS_IN_BLOCK)));
    }
    if !lines.is_empty() {
        let command = format!("git owl repair {}", shell::line(arguments));
        let command = Line::new(Mark::Command, command.trim_end());
        lines.push(Line::plain("To list the repairs, and apply one:").above(vec![command]));
    }
    lines
}

fn edits(narrator: &Narrator, repair: &Repair, most: usize) -> Vec<Line> {
    let shown = repair.written.iter().take(most).map(|&at| narrator.placed_edit(at));
    let brought = repair.edits.len() - repair.written.len();
    let brought = (brought > 0).then(|| {
        Line::new(
            Mark::Fold,
            format!("and {} that came or went with imports", count(brought, "axiom")),
        )
    });
    shown
        .chain(more(repair.written.len().saturating_sub(most), "more edit"))
        .chain(brought)
        .collect()
}

/// `1 edit`. A change to a catalog is no edit of an ontology.
fn size(repair: &Repair) -> String {
    match repair.written.len() {
        0 => "the change of imports".to_owned(),
        edits => count(edits, "edit"),
    }
}

impl<'a> Listing<'a> {
    /// The repairs of all ontologies, in the order of their numbers.
    pub fn numbered(&self) -> impl Iterator<Item = (&'a Entry, &'a Repair)> + use<'a> {
        self.outcome
            .ontologies
            .iter()
            .flat_map(|judged| list(judged).iter().map(|it| (&judged.entry, it)))
    }

    pub fn no_such(&self, number: usize) -> String {
        match self.numbered().count() {
            0 if self.outcome.ontologies.iter().all(|it| it.repairs.is_none()) => {
                "there is no harm to repair".into()
            }
            total => format!(
                "there is no repair {number}; `git owl repair` lists {total}, and --limit may give more"
            ),
        }
    }

    pub fn render(&self, style: &Style, out: &mut dyn Write) -> io::Result<()> {
        let (mut sections, mut ontologies, mut before) = (Vec::new(), Vec::new(), 0);
        for judged in self.outcome.ontologies.iter().filter(|judged| judged.is_compared) {
            let told = Findings::of(self.store, judged, style);
            match style.format {
                Format::Json => ontologies.push(self.json(&told, before)),
                _ => sections.push(self.section(&told, before)),
            }
            before += list(judged).len();
        }
        if style.format == Format::Json {
            serde_json::to_writer_pretty(
                &mut *out,
                &DocumentJson { format: json::FORMAT, ontologies },
            )?;
            return writeln!(out);
        }
        if sections.iter().any(|section| section.tone != Tone::Calm) {
            sections.retain(|section| section.tone != Tone::Calm);
        } else if sections.is_empty() {
            sections
                .push(Section { headline: "No ontology changed.".into(), ..Section::default() });
        }
        if let Some(last) = sections.last_mut().filter(|_| before > 0) {
            let command = format!("git owl repair --apply 1 {}", shell::line(self.again));
            let command = Line::new(Mark::Command, command.trim_end());
            last.notes
                .push(Line::plain("To undo the edits of one in your files:").above(vec![command]));
        }
        render_sections(&sections, style, out)
    }

    fn json(&self, told: &Findings<'a>, before: usize) -> impl Serialize + use<'a> {
        let repair = |(number, repair): (usize, &'a Repair)| {
            let taken = repair.takes_back.iter().filter_map(|(change, witness)| {
                Some(TakenJson {
                    change: verb(*change),
                    example: functional::axiom(self.store, witness.example?),
                })
            });
            RepairJson {
                number,
                edits: &repair.edits,
                settled: repair.is_settled,
                takes_back: taken.collect(),
            }
        };
        OntologyJson {
            repairs: (before + 1..).zip(list(told.judged)).map(repair).collect(),
            harm: harm(told).iter().map(Words::to_string).collect(),
            complete: told.judged.repairs.as_ref().is_none_or(|repairs| repairs.is_complete),
            entry: json::entry(self.store, &told.judged.entry),
        }
    }

    fn section(
        &self,
        told @ Findings { narrator, judged, .. }: &Findings,
        before: usize,
    ) -> Section {
        let headline = |verdict: &str| {
            Words::new(Role::Code, &judged.entry.path)
                .and(Role::Plain, ": ")
                .and(Role::Strong, verdict)
        };
        let Some(Repairs { list, is_complete, is_smallest }) = &judged.repairs else {
            let is_open =
                judged.entry.comparison.gained.undecided.iter().any(|open| open.is_harm());
            let (tone, verdict) = match is_open {
                true => (Tone::Warning, "no harm was found, though some is not ruled out"),
                false => (Tone::Calm, "no harm to repair"),
            };
            return Section { tone, headline: headline(verdict), ..Section::default() };
        };
        let mut summary = harm(told);
        if summary.len() > OTHERS {
            let rest = summary.drain(OTHERS..).count();
            summary.push(format!("… and {}", count(rest, "more finding")).into());
        }
        let hunk = |(number, repair): (usize, &Repair)| {
            let mut lines = edits(narrator, repair, EDITS);
            let taken = repair.takes_back.iter().take(OTHERS);
            let taken = taken.map(|(change, witness)| narrator.consequence(*change, witness));
            let rest = more(repair.takes_back.len().saturating_sub(OTHERS), "more consequence");
            if !repair.takes_back.is_empty() {
                lines.push(Line::plain("This also takes back:").above(taken.chain(rest).collect()));
            }
            let mut remark = Remark::new(Tone::Calm, format!("undo {}", size(repair)));
            if !repair.is_settled {
                remark.tone = Tone::Warning;
                remark.add(&"no harm is found after it, but some is not ruled out".into());
            }
            Hunk { heading: format!("repair {number}").into(), remark, lines, ..Hunk::default() }
        };
        let limit = match (is_complete, is_smallest, list.is_empty()) {
            (true, _, true) => "No set of the change's edits removes this harm.",
            (true, ..) => "There are no others.",
            (false, true, false) => {
                "The list is cut short: there may be others, none of them smaller."
            }
            (false, ..) => {
                "The search was cut short: there may be other repairs, and smaller ones."
            }
        };
        Section {
            tone: Tone::Alarm,
            headline: headline(&count(list.len(), "repair")),
            summary,
            hunks: (before + 1..).zip(list).map(hunk).collect(),
            notes: vec![Line::plain(limit)],
        }
    }

    /// What was done. It lists every edit, since an uncommitted one is now nowhere else.
    pub fn applied(
        &self,
        (entry, repair): (&Entry, &Repair),
        Applied { files, still_harmed }: &Applied,
        style: &Style,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let narrator = Narrator::new(self.store, entry, &Style { all: true, ..*style });
        let headline = format!("Undid {} in {}:", size(repair), files.join(", "));
        let mut notes = edits(&narrator, repair, usize::MAX);
        notes.push(Line::plain(match repair.is_settled {
            true => "No harm is left. Nothing was staged; reload the file in your editor.",
            false => "No harm is found now, though some is not ruled out. Nothing was staged; reload the file in your editor.",
        }));
        if !still_harmed.is_empty() {
            let last = notes.len() - 1;
            notes[last] = Line::plain(format!(
                "No harm is found in {} now, but {} still to be repaired. Nothing was staged.",
                entry.path,
                still_harmed.join(", ") + if still_harmed.len() == 1 { " is" } else { " are" },
            ));
        }
        render_sections(
            &[Section { headline: headline.into(), notes, ..Section::default() }],
            style,
            out,
        )
    }
}

fn list(judged: &Judged) -> &[Repair] {
    judged.repairs.as_ref().map_or(&[], |repairs| &repairs.list)
}

/// A sentence for each finding of harm, the root causes first.
fn harm(told: &Findings) -> Vec<Words> {
    let findings = told.judged.findings.iter().filter(|finding| finding.is_repairable());
    let sentence = |finding| match finding {
        &crate::gate::Finding { fact: Fact::Inconsistent(_), .. } => {
            "the ontology is inconsistent".into()
        }
        _ => told.sentence(finding),
    };
    findings.map(sentence).collect()
}
