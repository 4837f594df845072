//! The outcome for scripts: the JSON of `diff` with the gate's own fields, which are a promise too.

use serde::Serialize;

use super::findings::Findings;
use super::{accept_command, notes, policy_changes};
use crate::config::Level;
use crate::difference::{EditId, Verdict};
use crate::gate::{Outcome, Remedy};
use crate::report::{Report, Style, json};
use crate::syntax::functional;

#[derive(Serialize)]
struct CheckJson<'a, R> {
    blocked: bool,
    command: Option<String>,
    findings: Vec<FindingJson<'a>>,
    accepted: Vec<AcceptedJson<'a>>,
    policy_changes: Vec<String>,
    notes: Vec<String>,
    #[serde(flatten)]
    report: R,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    path: &'a str,
    rule: &'static str,
    level: Level,
    message: String,
    terms: Vec<&'a str>,
    example: Option<String>,
    causes: &'a [EditId],
}

#[derive(Serialize)]
struct AcceptedJson<'a> {
    file: &'a str,
    reason: &'a str,
}

pub fn value<'a>(outcome: &'a Outcome, report: &'a Report, remedy: &Remedy) -> impl Serialize + 'a {
    let store = report.store;
    let flagged = Findings::all(store, outcome, &Style::default());
    let mut findings = Vec::new();
    for told @ Findings { judged, .. } in &flagged {
        for finding in &judged.findings {
            let mut terms: Vec<_> = finding.fact.terms().iter().map(|&t| store.text(t)).collect();
            terms.sort_unstable();

            findings.push(FindingJson {
                path: &judged.entry.path,
                rule: finding.ground.name(),
                level: finding.level,
                message: told.sentence(finding).to_string(),
                terms,
                example: finding.fact.example().map(|axiom| functional::axiom(store, axiom)),
                causes: &finding.causes,
            });
        }
    }
    let accepted = outcome.accepted.iter();
    let is_complete = outcome.ontologies.iter().all(|judged| judged.is_compared);
    CheckJson {
        blocked: outcome.is_blocked(),
        command: accept_command(&flagged, remedy),
        findings,
        accepted: accepted
            .map(|one| AcceptedJson { file: &one.file, reason: &one.reason })
            .collect(),
        policy_changes: policy_changes(outcome),
        notes: notes(outcome),
        report: json::value_at_least(
            report,
            if is_complete { Verdict::Same } else { Verdict::Undecided },
        ),
    }
}
