//! The outcome in SARIF 2.1.0, which a forge shows beside the edited lines.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::findings::Findings;
use super::{accept_command, notes, policy_changes};
use crate::analysis::Entry;
use crate::config::{FILE_NAME, Level};
use crate::difference::{Change, Edit, subject};
use crate::gate::{Fact, Finding, Outcome, Remedy};
use crate::model::{Id, Map, Op, Store};
use crate::report::Style;
use crate::report::words::{Words, count};

/// GitHub keeps no more results than this.
const RESULTS: usize = 5_000;
/// The consequences that a message lists, and the further edits that a result points at.
const LISTED: usize = 5;

pub fn value(store: &Store, outcome: &Outcome, remedy: &Remedy) -> Value {
    let flagged = Findings::all(store, outcome, &Style::default());
    let mut description_by_rule = BTreeMap::new();
    let mut results = Vec::new();
    for told in &flagged {
        let places = Places::new(store, &told.judged.entry);
        for group in told.groups().iter().flatten() {
            let ground = group[0].ground;
            description_by_rule.insert(ground.name(), told.description(ground));
            results.push(result(told, &places, group));
        }
    }
    for change in policy_changes(outcome) {
        description_by_rule.insert("policy", "the policy changes");
        results.push(json!({
            "ruleId": "policy",
            "level": "warning",
            "message": message(Words::from(change).text()),
            "locations": [location((FILE_NAME, 1))],
        }));
    }
    results.sort_by_key(|result| result["level"] != "error");
    let left_out = results.drain(RESULTS.min(results.len())..).count();

    let accept = accept_command(&flagged, remedy);
    let accept = accept.map(|command| format!("If this is intended, run: {command}"));
    let cut = (left_out > 0).then(|| format!("Left out: {}.", count(left_out, "result")));
    let notes = notes(outcome).into_iter().chain(accept).chain(cut);
    let notes =
        notes.map(|note| json!({ "level": "note", "message": message(Words::from(note).text()) }));
    // GitHub requires all three texts.
    let rules = description_by_rule.iter().map(|(id, text)| {
        json!({
            "id": id,
            "shortDescription": { "text": text },
            "fullDescription": { "text": format!("git-owl reports `{id}` if {text}.") },
            "help": { "text": "`git owl check` gives the edits behind this, and the command that accepts an intended change." },
        })
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "git-owl",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Vec<_>>(),
            } },
            "invocations": [{
                "executionSuccessful": true,
                "toolExecutionNotifications": notes.collect::<Vec<_>>(),
            }],
            "results": results,
        }],
    })
}

fn result(told: &Findings, places: &Places, group: &[&Finding]) -> Value {
    let Finding { ground, level, fact, causes } = group[0];
    let entry = places.entry;
    let mut lines: Vec<String> =
        group.iter().take(LISTED).map(|one| told.sentence(one).to_string()).collect();
    if group.len() > LISTED {
        lines.push(format!("and {}", count(group.len() - LISTED, "more consequence")));
    }
    let mut at = Vec::new();
    for &cause in causes.iter().take(1 + LISTED) {
        let edit = &entry.comparison.edits[cause];
        let verb = if edit.change == Change::Removed { "Removed" } else { "Added" };
        lines.push(format!("{verb}: {}", told.axiom(edit.axiom)));
        at.extend(Some(places.of(edit)).filter(|place| !at.contains(place)));
    }
    let whole = (entry.path.as_str(), if let Fact::Unreadable(_, line) = fact { *line } else { 1 });
    json!({
        "ruleId": ground.name(),
        "level": if *level == Level::Deny { "error" } else { "warning" },
        "message": message(&lines.join("\n")),
        "locations": [location(at.first().copied().unwrap_or(whole))],
        "relatedLocations": at.into_iter().skip(1).map(location).collect::<Vec<_>>(),
    })
}

/// Brackets would make a link, and braces a placeholder.
fn message(text: &str) -> Value {
    let text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location((path, line): (&str, u32)) -> Value {
    let mut uri = String::new();
    for byte in path.bytes() {
        let _ = match byte {
            _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
                uri.write_char(byte.into())
            }
            _ => write!(uri, "%{byte:02X}"),
        };
    }
    let region = json!({ "startLine": line.max(1) });
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri }, "region": region } })
}

/// Where edits are in the new version, which is the one that a viewer shows.
struct Places<'a> {
    entry: &'a Entry,
    /// The lines that are about each term, by its `Iri`. Declarations, which may stand far from the
    /// rest, are marked.
    lines_by_subject: Map<Id, Vec<(bool, u32, u32)>>,
}

impl<'a> Places<'a> {
    fn new(store: &Store, entry: &'a Entry) -> Places<'a> {
        let subjects = entry.comparison.edits.iter().filter_map(|edit| edit.subject);
        let mut lines_by_subject: Map<_, _> = subjects.map(|iri| (iri, Vec::new())).collect();
        for own in &entry.new.statements {
            if let Some(lines) =
                subject(store, own.axiom).and_then(|iri| lines_by_subject.get_mut(&iri))
            {
                lines.push((store.op(own.axiom) == Op::Declaration, own.file, own.line));
            }
        }
        Places { entry, lines_by_subject }
    }

    /// A removed axiom has no line any more, so the nearest one about its term stands in.
    fn of(&self, edit: &Edit) -> (&'a str, u32) {
        let (file, files) = (self.entry.file_of(edit), &self.entry.new.files);
        if edit.change == Change::Added {
            return (file, edit.line);
        }
        let lines =
            edit.subject.and_then(|iri| self.lines_by_subject.get(&iri)).into_iter().flatten();
        let nearest = lines.min_by_key(|&&(is_declaration, own, line)| {
            (files[own as usize] != file, is_declaration, line.abs_diff(edit.line))
        });
        let Some(&(_, own, line)) = nearest else {
            let Some(own) = files.iter().position(|own| own == file) else {
                return (&self.entry.path, 1);
            };
            let lines = self.entry.new.statements.iter().filter(|s| s.file as usize == own);
            return (
                file,
                lines.map(|s| s.line).min_by_key(|line| line.abs_diff(edit.line)).unwrap_or(1),
            );
        };
        (&files[own as usize], line)
    }
}
