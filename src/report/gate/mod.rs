//! The gate's outcome in words: the verdict, the findings, and the command that lets a change go on.

pub mod acceptance;
mod expectation;
mod findings;
mod ids;
mod json;
mod profile;
pub mod repair;
mod sarif;

use std::io::{self, Write};

use self::findings::Findings;
use super::outline::{Line, Mark, Section, Tone};
use super::words::{Role, Words, count, number};
use super::{Report, Style, render_after};
use crate::config::{Level, logic_name};
use crate::gate::{Finding, Ground, Outcome, PolicyChange, Remedy};
use crate::model::Store;
use crate::platform::shell;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Markdown,
    Html,
    Sarif,
}

impl Format {
    /// Whether the findings are followed by a report on the whole change.
    pub fn is_report(self) -> bool {
        !matches!(self, Format::Text | Format::Sarif)
    }
}

/// A check, ready to be written. Finding out about colour starts a process, so `color` is asked
/// only if there is something to say.
pub struct Check<'a> {
    pub store: &'a Store,
    pub outcome: &'a Outcome,
    pub remedy: &'a Remedy,
    pub width: Option<usize>,
    pub color: &'a dyn Fn() -> bool,
}

impl Check<'_> {
    pub fn render(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let Check { store, outcome, remedy, width, color } = *self;
        let is_report = format.is_report() && !outcome.is_of_one_version;
        let entries = if is_report { outcome.entries() } else { Vec::new() };
        let report = Report { store, entries: &entries };
        let layout = match format {
            Format::Json if outcome.is_of_one_version => {
                return write_json(&json::health(store, outcome), out);
            }
            Format::Json => return write_json(&json::value(outcome, &report, remedy), out),
            Format::Sarif => return write_json(&sarif::value(store, outcome, remedy), out),
            Format::Text => super::Format::Text,
            Format::Markdown => super::Format::Markdown,
            Format::Html => super::Format::Html,
        };
        let mut style = Style { format: layout, width, ..Style::default() };
        let sections = sections(store, outcome, remedy, &style, is_report);
        style.color = !sections.is_empty() && color();
        render_after(sections, &report, &style, out)
    }
}

fn write_json(value: &impl serde::Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// How the author goes on after a block.
struct Steps {
    /// What `accept` needs after its options to see the same change.
    accept: Vec<String>,
    /// What is to be done after it, as the end of a sentence.
    then: &'static str,
    /// What `diff` needs to show the whole change.
    diff: Vec<String>,
}

fn steps(remedy: &Remedy) -> Steps {
    let after = |first: &str, rest: &[String]| [&[first.to_owned()], rest].concat();
    let (again, head) = ("and commit again", after("HEAD", &[]));
    let (accept, then, diff) = match remedy {
        Remedy::Committed(words) => {
            (words.clone(), "on your branch, and commit the file that this writes", words.clone())
        }
        Remedy::Staged(words) => (words.clone(), again, after("--cached", words)),
        Remedy::CommitOfPaths(paths) => {
            let then = "and commit again with the file that this writes among the paths";
            (after("--", paths), then, head)
        }
        Remedy::CommitOfAll => (after("-a", &[]), again, head),
        Remedy::CommitOfParts(trees) => {
            (trees.clone(), "and commit the same parts again", trees.clone())
        }
        Remedy::Trial => Default::default(),
        Remedy::Amendment(plain) => {
            let Steps { accept, then, mut diff } = steps(plain);
            diff.retain(|word| word != "HEAD");
            (after("--amend", &accept), then, [diff, after("HEAD^", &[])].concat())
        }
    };
    Steps { accept, then, diff }
}

/// How the change alters the policy, a sentence each.
fn policy_changes(outcome: &Outcome) -> Vec<String> {
    let sentence = |change: &PolicyChange| match change {
        PolicyChange::OldUnusable(fault) => {
            format!("The old config was not used: {}", fault.headline())
        }
        PolicyChange::Rule { rule, old, new } => {
            format!("The rule {} goes from {} to {}.", rule.name(), old.name(), new.name())
        }
        PolicyChange::Logic { old, new } => {
            format!("The logic goes from {} to {}.", logic_name(*old), logic_name(*new))
        }
        PolicyChange::Queries { old, new } => {
            let [old, new] = [old, new].map(|&queries| crate::config::queries_name(queries));
            format!("The queries go from {old} to {new}.")
        }
        PolicyChange::Expectation(change, one) => {
            let verb =
                if *change == crate::difference::Change::Added { "added" } else { "removed" };
            format!("The expectation {} is {verb}.", expectation::quoted(one))
        }
        PolicyChange::Unmet(one) => {
            format!(
                "The expectation {} is not met, so it guards nothing yet.",
                expectation::quoted(one)
            )
        }
        PolicyChange::Annotations => "The list of annotations that carry meaning changes.".into(),
        PolicyChange::Budget { old, new } => {
            let [old, new] = [old, new].map(|&steps| number(steps as usize));
            format!("The budget goes from {old} to {new} steps.")
        }
        PolicyChange::Ontologies { old, new } => {
            let [old, new] = [old, new]
                .map(|paths| if paths.is_empty() { "all".into() } else { paths.join(", ") });
            format!("The watched ontologies go from {old} to {new}.")
        }
        PolicyChange::Own { path, old, new } => {
            let [old, new] = [old, new]
                .map(|own| if own.is_empty() { "all terms".into() } else { own.join(", ") });
            format!("What {path} owns goes from {old} to {new}.")
        }
        PolicyChange::Signature { path, lost, gained } => {
            let parts =
                [("loses", *lost), ("gains", *gained)].into_iter().filter(|part| part.1 > 0);
            let parts: Vec<_> =
                parts.map(|(verb, n)| format!("{verb} {}", count(n, "term"))).collect();
            format!("The signature of {path} {}.", parts.join(" and "))
        }
    };
    outcome.policy_changes.iter().map(sentence).collect()
}

fn notes(outcome: &Outcome) -> Vec<String> {
    let undoing = outcome.ontologies.iter().filter(|judged| judged.undone > 0);
    let edits = undoing.map(|judged| (&judged.entry.path, count(judged.undone, "logical edit")));
    edits
        .map(|(path, edits)| format!("{path}: the merge leaves out {edits} of its branches."))
        .collect()
}

fn is_denied_clash(finding: &Finding) -> bool {
    matches!(finding.fact, crate::gate::Fact::IdClash { is_certain: true, .. })
        && finding.level == Level::Deny
}

/// The command that lets the change through. `None` if it is not blocked, or a file must be mended.
fn accept_command(flagged: &[Findings], remedy: &Remedy) -> Option<String> {
    let findings = || flagged.iter().flat_map(|told| &told.judged.findings);
    let is_acceptable = findings().any(|one| one.level == Level::Deny)
        && findings().all(|one| one.ground != Ground::Unreadable && !is_denied_clash(one))
        && !findings().any(Finding::needs_target)
        && !matches!(remedy, Remedy::Trial);
    let mut harm: Vec<_> = flagged.iter().flat_map(Findings::harm).collect();
    harm.sort();
    harm.dedup();
    let rest = shell::line(harm.iter().flatten().chain(&steps(remedy).accept));
    is_acceptable.then(|| format!("git owl accept -m \"REASON\" {rest}").trim_end().to_owned())
}

/// What a check says. Unless it `is_report`, that is nothing for a plain pass.
fn sections(
    store: &Store,
    outcome: &Outcome,
    remedy: &Remedy,
    style: &Style,
    is_report: bool,
) -> Vec<Section> {
    let flagged = Findings::all(store, outcome, style);
    let mut sections: Vec<Section> = flagged.iter().map(Findings::section).collect();
    let warning = |headline: Words, notes| Section {
        tone: Tone::Warning,
        headline,
        notes,
        ..Section::default()
    };
    if !outcome.policy_changes.is_empty() {
        let headline = Words::new(Role::Strong, "The policy changes")
            .and(Role::Plain, " (this change is still judged by the old rules)");
        sections.insert(
            0,
            warning(headline, policy_changes(outcome).iter().map(Line::plain).collect()),
        );
    }
    sections.splice(0..0, notes(outcome).iter().map(|note| warning(note.into(), Vec::new())));

    let mut next = match remedy {
        Remedy::Trial => Vec::new(),
        Remedy::Committed(words) | Remedy::Staged(words) => repair::in_block(&flagged, words),
        Remedy::Amendment(_) => repair::in_block(&flagged, &["HEAD^".to_owned()]),
        _ => repair::in_block(&flagged, &[]),
    };
    let indented = |text: &str| vec![Line::new(Mark::Command, text)];
    if matches!(remedy, Remedy::Trial) {
        // The findings are all that was asked for.
    } else if let Some(accept) = accept_command(&flagged, remedy) {
        let Steps { then, diff, .. } = steps(remedy);
        let ask = format!("If this is intended, say why, {then}:");
        next.push(Line::plain(ask).above(indented(&accept)));
        if !is_report && flagged.iter().any(|told| told.judged.is_compared) {
            let diff = format!("git owl diff {}", shell::line(&diff));
            next.push(Line::plain("To see the whole change:").above(indented(&diff)));
        }
    } else if outcome.ontologies.iter().flat_map(|judged| &judged.findings).any(is_denied_clash) {
        let ask = "Give the branch's term a free ID, before it is merged; if the terms are the same, give them one label:";
        let side = if matches!(remedy, Remedy::Committed(_)) { "" } else { " --theirs" };
        next.push(Line::plain(ask).above(indented(&format!("git owl renumber OLD NEW{side}"))));
    } else if outcome.needs_target() {
        next.push(Line::plain("Merge the target into the branch, and mend or accept it there."));
    } else if outcome.is_blocked() {
        next.push(Line::plain("Mend the file that cannot be read; that cannot be accepted."));
    }
    if is_report {
        sections.insert(0, lead(outcome, next));
    } else if let Some(last) = sections.last_mut() {
        last.notes.append(&mut next);
    }
    sections
}

/// The verdict, the way on and the reasons given, which open a report.
fn lead(outcome: &Outcome, mut notes: Vec<Line>) -> Section {
    let (tone, verdict) = match outcome.is_blocked() {
        true => (Tone::Alarm, "blocked"),
        false if outcome.ontologies.is_empty() => (Tone::Calm, "passed (no ontology changed)"),
        false => (Tone::Calm, "passed"),
    };
    notes.extend(outcome.accepted.iter().map(|one| {
        let reason = one.reason.split_whitespace().collect::<Vec<_>>().join(" ");
        let words =
            Words::new(Role::Strong, "Accepted: ").then(&Words::from(reason).clipped(1_000));
        Line::plain(words).remarked(Tone::Calm, Words::new(Role::Code, &one.file))
    }));
    let headline = Words::from("Check of meaning: ").and(Role::Strong, verdict);
    Section { tone, headline, notes, ..Section::default() }
}
