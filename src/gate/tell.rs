//! The whole outcome in words: the verdict, the findings, and the command that lets a change go on.

use super::Outcome;
use super::finding::Ground;
use super::teller::Teller;
use crate::config::Level;
use crate::model::Store;
use crate::report::Style;
use crate::report::outline::{Line, Mark, Section, Tone};
use crate::report::words::{Role, Words};

/// How the author goes on after a block, which depends on how the change was put forward.
pub struct Remedy {
    /// What `accept` needs after its options to see the same change.
    pub accept: Vec<String>,
    /// What is to be done after it, as the end of a sentence.
    pub then: &'static str,
    /// The command that shows the whole change.
    pub diff: Vec<String>,
}

/// Words joined as a shell reads them.
pub fn command(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoted = |word: &str| {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./:=@+,".contains(c);
        let is_plain = !word.is_empty() && word.chars().all(is_plain);
        if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    words.into_iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// The command that lets the change through. `None` if it is not blocked, or a file must be mended.
pub(super) fn accept_command(tellers: &[Teller], remedy: &Remedy) -> Option<String> {
    let findings = || tellers.iter().flat_map(|teller| &teller.judged.findings);
    let is_acceptable = findings().any(|one| one.level == Level::Deny)
        && findings().all(|one| one.ground != Ground::Unreadable);
    let mut harm: Vec<_> = tellers.iter().flat_map(Teller::harm).collect();
    harm.sort();
    harm.dedup();
    let rest = command(harm.iter().flatten().chain(&remedy.accept));
    is_acceptable.then(|| format!("git owl accept -m \"REASON\" {rest}").trim_end().to_owned())
}

/// What a check says. Unless it `is_report`, that is nothing for a plain pass.
pub fn sections(
    store: &Store,
    outcome: &Outcome,
    remedy: &Remedy,
    style: &Style,
    is_report: bool,
) -> Vec<Section> {
    let tellers = Teller::all(store, outcome, style);
    let mut sections: Vec<Section> = tellers.iter().map(Teller::section).collect();
    let warning = |headline: Words, notes| Section {
        tone: Tone::Warning,
        headline,
        notes,
        ..Section::default()
    };
    if !outcome.policy_changes.is_empty() {
        let headline = Words::new(Role::Strong, "The policy changes")
            .and(Role::Plain, " (this change is still judged by the old rules)");
        sections
            .insert(0, warning(headline, outcome.policy_changes.iter().map(Line::plain).collect()));
    }
    sections.splice(0..0, outcome.notes.iter().map(|note| warning(note.into(), Vec::new())));

    let mut next = Vec::new();
    let indented = |text: &str| vec![Line::new(Mark::Command, text)];
    if let Some(accept) = accept_command(&tellers, remedy) {
        let ask = format!("If this is intended, say why, {}:", remedy.then);
        next.push(Line::plain(ask).above(indented(&accept)));
        if !is_report && tellers.iter().any(|teller| teller.judged.is_compared) {
            let diff = command(&remedy.diff);
            next.push(Line::plain("To see the whole change:").above(indented(&diff)));
        }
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
