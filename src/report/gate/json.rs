//! The outcome for scripts: the JSON of `diff` with the gate's own fields, which are a promise too.

use serde::Serialize;

use super::findings::Findings;
use super::{accept_command, notes, policy_changes};
use crate::config::Level;
use crate::difference::{EditId, Verdict};
use crate::gate::{Finding, Outcome, Remedy};
use crate::model::Store;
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

#[derive(Serialize)]
struct HealthJson<'a, H> {
    format: u32,
    healthy: bool,
    ontologies: Vec<VersionJson<'a, H>>,
}

#[derive(Serialize)]
struct VersionJson<'a, H> {
    #[serde(flatten)]
    harm: H,
    findings: Vec<FindingJson<'a>>,
}

fn findings<'a>(store: &'a Store, told: &Findings<'a>) -> Vec<FindingJson<'a>> {
    let finding = |finding: &'a Finding| {
        let mut terms: Vec<_> = finding.fact.terms().iter().map(|&t| store.text(t)).collect();
        terms.sort_unstable();
        FindingJson {
            path: &told.judged.entry.path,
            rule: finding.ground.name(),
            level: finding.level,
            message: told.sentence(finding).to_string(),
            terms,
            example: finding.fact.example().map(|axiom| functional::axiom(store, axiom)),
            causes: &finding.causes,
        }
    };
    told.judged.findings.iter().map(finding).collect()
}

pub fn health<'a>(store: &'a Store, outcome: &'a Outcome) -> impl Serialize + 'a {
    let version = |told: &Findings<'a>| VersionJson {
        harm: json::harm(store, &told.judged.entry),
        findings: findings(store, told),
    };
    let ontologies = Findings::all(store, outcome, &Style::default()).iter().map(version).collect();
    HealthJson { format: json::FORMAT, healthy: !outcome.is_blocked(), ontologies }
}

pub fn value<'a>(outcome: &'a Outcome, report: &'a Report, remedy: &Remedy) -> impl Serialize + 'a {
    let flagged = Findings::all(report.store, outcome, &Style::default());
    let findings = flagged.iter().flat_map(|told| findings(report.store, told)).collect();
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
