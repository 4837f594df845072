//! The outcome in words: the rule, the consequence, the edit behind it, and how to go on.

use std::collections::BTreeMap;

use super::finding::{Fact, Finding, Ground};
use super::{Judged, Outcome};
use crate::config::Level;
use crate::difference::{Change, EditId, Relation};
use crate::model::{Id, Set, Store};
use crate::report::outline::{Hunk, Line, Mark, Remark, Section, Tone};
use crate::report::words::{Role, Words, count};
use crate::report::{Narrator, Style};

/// How many are shown of the groups under a rule, of a group's edits, and of its consequences.
const GROUPS: usize = 6;
const EDITS: usize = 3;
const CONSEQUENCES: usize = 4;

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

/// Puts the findings on one ontology into words.
pub(super) struct Teller<'a> {
    pub narrator: Narrator<'a>,
    pub judged: &'a Judged,
}

impl<'a> Teller<'a> {
    pub fn all(store: &'a Store, outcome: &'a Outcome, style: &Style) -> Vec<Teller<'a>> {
        let flagged = outcome.ontologies.iter().filter(|judged| !judged.findings.is_empty());
        flagged
            .map(|judged| Teller { narrator: Narrator::new(store, &judged.entry, style), judged })
            .collect()
    }

    /// The findings rule by rule, in groups that have the same edits behind them.
    pub fn groups(&self) -> Vec<Vec<Vec<&'a Finding>>> {
        let group = |findings: &'a [Finding]| {
            let mut by_cause: BTreeMap<_, Vec<&Finding>> = BTreeMap::new();
            for (at, finding) in findings.iter().enumerate() {
                let key = match &finding.fact {
                    Fact::Entailment(..) | Fact::OutOfSteps(..) => (0, &finding.causes[..], None),
                    Fact::Unsatisfiable(one) => {
                        (0, &finding.causes[..], one.root.or(Some(one.class)))
                    }
                    _ => (at + 1, &[][..], None),
                };
                by_cause.entry(key).or_default().push(finding);
            }
            let mut groups: Vec<_> = by_cause.into_values().collect();
            groups.iter_mut().for_each(|group| self.nearest_first(group));
            groups.sort_by_key(|group| (is_derived(group[0]), group[0].causes.len()));
            groups
        };
        self.judged.findings.chunk_by(|a, b| a.ground == b.ground).map(group).collect()
    }

    /// Orders consequences, and keeps one of those that share an example.
    fn nearest_first(&self, group: &mut Vec<&Finding>) {
        let (names, mut seen) = (&self.narrator.names, Set::default());
        let edits = &self.judged.entry.comparison.edits;
        group.sort_by_cached_key(|one| {
            let term = one.fact.terms().first();
            let iri = term.map(|&term| names.store().iri_of(term));
            let is_edited = one.causes.iter().any(|&edit| edits[edit].subject == iri);
            (is_derived(one), !is_edited, term.map(|&term| names.sort_key(term)))
        });
        group.retain(|one| match &one.fact {
            Fact::Entailment(_, witness) => witness.example.is_none_or(|id| seen.insert(id)),
            _ => true,
        });
    }

    /// One finding as a sentence.
    pub fn sentence(&self, finding: &Finding) -> Words {
        let names = &self.narrator.names;
        let about = |term: Id, rest: &str| names.title(term).and(Role::Plain, rest);
        let verb = |change| if change == Change::Removed { "lost" } else { "gained" };
        match &finding.fact {
            Fact::Entailment(change, witness) => Words::from(format!("{} ", verb(*change)))
                .then(&self.narrator.consequence(*change, witness).words),
            Fact::Unsatisfiable(found) => match found.root {
                None => about(found.class, " is unsatisfiable"),
                Some(root) => {
                    about(found.class, " is unsatisfiable because of ").then(&names.term(root))
                }
            },
            Fact::Equivalence(found) => {
                let mut classes = found.classes.clone();
                classes.sort_by_cached_key(|&class| names.sort_key(class));
                Words::join(classes.iter().map(|&class| names.title(class)), &" = ".into())
            }
            Fact::OutOfSteps(change, term) => {
                let term = term.map_or("class expressions".into(), |term| names.title(term));
                let start =
                    format!("the search ran out of steps on what was {} for ", verb(*change));
                Words::from(start).then(&term)
            }
            Fact::Unchecked => "this edit is beyond what the reasoner handles".into(),
            Fact::Removed { term, renamed_to: None } => about(*term, " was deleted"),
            Fact::Removed { term, renamed_to: Some(new) } => about(
                *term,
                &format!(" was renamed to {}, and its old ID is gone", names.full_id(*new)),
            ),
            Fact::Obsolete { term, axiom } => {
                about(*term, " is deprecated, but ").then(&names.words(*axiom).clipped(400))
            }
            Fact::MissingImport(iri) => format!("<{iri}> was not found").into(),
            Fact::VanishedImport(iri) => {
                format!("the import <{iri}> was found before this change, and is missing now")
                    .into()
            }
            Fact::OldUnreadable(fault) => {
                format!("there is nothing to compare with: {fault}").into()
            }
            Fact::Unreadable(fault, _) => fault.into(),
            Fact::Deleted => "the file was deleted".into(),
            Fact::Unlisted => "the file was moved, but the config still lists its old path".into(),
        }
    }

    fn line(&self, finding: &Finding) -> Line {
        let store = self.narrator.names.store();
        let line = match &finding.fact {
            Fact::Entailment(change, witness) => self.narrator.consequence(*change, witness),
            _ => Line::plain(self.sentence(finding)),
        };
        Line {
            about: finding.fact.terms().iter().map(|&term| store.iri_of(term)).collect(),
            ..line
        }
    }

    fn edit(&self, edit: EditId) -> Line {
        let (entry, line) = (&self.judged.entry, self.narrator.edit_line(edit));
        let edit = &entry.comparison.edits[edit];
        let place = match (entry.file_of(edit), edit.line) {
            (file, 0) => file.to_owned(),
            (file, number) => format!("{file}:{number}"),
        };
        line.remarked(Tone::Calm, Words::new(Role::Code, &place))
    }

    fn lines(&self, group: &[&Finding]) -> Vec<Line> {
        let Finding { fact, causes, .. } = group[0];
        let told = group.iter().filter(|one| !is_derived(one)).count().clamp(1, CONSEQUENCES);
        let mut consequences: Vec<Line> = group[..told].iter().map(|one| self.line(one)).collect();
        let noun = if fact.is_harm() { "dependent class" } else { "more consequence" };
        consequences.extend(more(group.len() - told, noun));
        let justification = match fact {
            Fact::Unsatisfiable(found) => &found.justification,
            Fact::Equivalence(found) => &found.justification,
            Fact::Removed { .. } | Fact::MissingImport(_) | Fact::Obsolete { .. } => {
                return consequences;
            }
            _ => {
                let mut edits: Vec<Line> =
                    causes.iter().take(EDITS).map(|&e| self.edit(e)).collect();
                let Some(last) = edits.last_mut() else { return consequences };
                last.children.extend(more(causes.len().saturating_sub(EDITS), "more edit"));
                last.children.extend(consequences);
                return edits;
            }
        };
        consequences[0].children = self.narrator.reasons(Change::Added, justification, causes);
        consequences
    }

    fn section(&self) -> Section {
        let (mut hunks, mut totals) = (Vec::new(), Vec::new());
        let by_rule = self.judged.findings.chunk_by(|a, b| a.ground == b.ground);
        for (findings, groups) in by_rule.zip(self.groups()) {
            let Finding { ground, level, .. } = findings[0];
            let (tone, word) = match level {
                Level::Deny => (Tone::Alarm, "denied"),
                _ => (Tone::Warning, "warning"),
            };
            let (shown, rest) = groups.split_at(groups.len().min(GROUPS));
            let mut lines: Vec<Line> = shown.iter().flat_map(|group| self.lines(group)).collect();
            lines.extend(more(rest.iter().map(Vec::len).sum(), "more finding"));
            let remark = Remark::new(tone, format!("{word}: {}", ground.description()));
            hunks.push(Hunk { heading: ground.name().into(), remark, lines, ..Hunk::default() });
            let terms: Set<&Id> = findings.iter().flat_map(|one| one.fact.terms()).collect();
            let rule = Words::new(Role::Code, ground.name());
            totals.push(match terms.len() {
                0 => rule,
                terms => rule.and(Role::Plain, &format!(": {}", count(terms, "term"))),
            });
        }
        let (tone, verdict) = match self.judged.is_blocked() {
            true => (Tone::Alarm, "blocked"),
            false => (Tone::Warning, "passed with warnings"),
        };
        let headline = Words::new(Role::Code, &self.judged.entry.path).and(Role::Plain, ": ");
        let headline = headline.and(Role::Strong, verdict).and(Role::Plain, " (");
        let headline = headline.then(&Words::join(totals, &"; ".into())).and(Role::Plain, ")");
        Section { tone, headline, hunks, ..Section::default() }
    }

    /// The options that name the classes to which the change does harm.
    fn harm(&self) -> Vec<[String; 2]> {
        let denied = || self.judged.findings.iter().filter(|one| one.level == Level::Deny);
        let unsatisfiable = denied().filter(|one| matches!(one.fact, Fact::Unsatisfiable(_)));
        let unsatisfiable: Set<&Id> = unsatisfiable.flat_map(|one| one.fact.terms()).collect();
        let names = &self.narrator.names;
        let option = |one: &Finding| match &one.fact {
            Fact::Unsatisfiable(found)
                if found.root.is_some_and(|root| unsatisfiable.contains(&root)) =>
            {
                None
            }
            fact if fact.is_harm() => {
                let class = fact.terms().iter().map(|&class| names.full_id(class)).min()?;
                Some([format!("--{}", one.ground.name()), class])
            }
            _ => None,
        };
        denied().filter_map(option).collect()
    }
}

/// Whether a finding only repeats another.
fn is_derived(finding: &Finding) -> bool {
    match &finding.fact {
        Fact::Entailment(_, witness) => matches!(witness.relation, Relation::Inherited(_)),
        Fact::Unsatisfiable(found) => found.root.is_some(),
        _ => false,
    }
}

fn more(left_out: usize, noun: &str) -> Option<Line> {
    (left_out > 0).then(|| Line::new(Mark::Fold, format!("and {}", count(left_out, noun))))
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
