//! The file of an accepted change, and what `accept` says of it.
//!
//! The axioms are in functional syntax with full IRIs, which no later change of prefixes or labels
//! can spoil. For the reviewer, each has a comment that gives it with labels.

use std::collections::BTreeMap;

use crate::config;
use crate::difference::Change;
use crate::gate::accepted::{EARLIER, FOLDER, FOLLOWS};
use crate::gate::draft::{Draft, Part, Refusal};
use crate::model::Store;
use crate::platform::shell;
use crate::report::Wording;
use crate::report::words::{Words, count};
use crate::syntax::functional;

/// The bytes of a comment.
const COMMENT: usize = 400;

pub fn text(store: &Store, draft: &Draft) -> String {
    format!(
        "# An intended change of meaning, written by `git owl accept` on {}.\nversion: 1\n{}\
         ontologies:\n{}",
        draft.on.map_or("an empty branch", |id| id.short()),
        config::to_yaml(&BTreeMap::from([("reason", draft.reason)])),
        draft.parts.iter().map(|one| part(store, one)).collect::<String>(),
    )
}

/// What was done, and what is left to do. `paths` are those of a `git commit PATH...` to come.
pub fn summary(draft: &Draft, file: &str, paths: &[String]) -> String {
    let edits = draft.parts.iter().map(|part| part.edits.len()).sum();
    let findings = draft.parts.iter().map(|part| part.findings.len()).sum();
    let totals = [(edits, "edit"), (findings, "finding")].into_iter().filter(|total| total.0 > 0);
    let totals: Vec<String> = totals.map(|(n, noun)| count(n, noun)).collect();
    let mut said = format!("Accepted {}, and staged {file}", totals.join(" and "));
    if draft.leaves_harm {
        said += &format!("\nStill blocked: {}.", Refusal::Unnamed);
    } else if !paths.is_empty() {
        let words = shell::line(paths.iter().chain([&format!(":/{FOLDER}")]));
        said += &format!("\nTo commit it with the change:\n    git commit -- {words}");
    }
    said
}

fn part(store: &Store, Part { entry, edits, findings, context }: &Part) -> String {
    let names = Wording::of(store, entry);
    let mut text = config::to_yaml(&[BTreeMap::from([("path", &entry.path)])]);
    for (change, key) in [(Change::Removed, "removed"), (Change::Added, "added")] {
        let own = edits.iter().filter(|edit| edit.change == change);
        let items = own.map(|edit| (names.words(edit.axiom), functional::axiom(store, edit.axiom)));
        text += &list(1, key, items);
    }
    let has_context = !context.follows.is_empty() || !context.earlier.is_empty();
    if !findings.is_empty() || has_context {
        text += "  findings:\n";
    }
    for group in findings.chunk_by(|a, b| a.0.ground == b.0.ground) {
        let items = group.iter().map(|(finding, key)| {
            let terms = finding.fact.terms().iter();
            let labelled = terms.filter(|&&term| names.label(term).is_some());
            (Words::join(labelled.map(|&term| names.term(term)), &", ".into()), key.clone())
        });
        text += &list(2, group[0].0.ground.name(), items);
    }
    if has_context {
        text +=
            "    # Not accepted here: what came before, so that a squash can be judged in order.\n";
    }
    text += &list(2, FOLLOWS, context.follows.iter().map(|file| (Words::default(), file.clone())));
    for (change, key) in EARLIER {
        let own = context.earlier.iter().filter(|edit| edit.0 == change);
        let items = own.map(|&(_, axiom)| (names.words(axiom), functional::axiom(store, axiom)));
        text += &list(2, key, items);
    }
    text
}

/// A key with its texts, each below its comment. Nothing if there are none.
fn list(depth: usize, key: &str, items: impl Iterator<Item = (Words, String)>) -> String {
    let mut lines = String::new();
    for (comment, item) in items {
        if !comment.is_empty() {
            // YAML has no place for these two, even in a comment.
            let comment = comment.clipped(COMMENT).text().replace(['\u{fffe}', '\u{ffff}'], "");
            lines += &format!("# {comment}\n");
        }
        lines += &config::to_yaml(&[item]);
    }
    let indent = "  ".repeat(depth);
    let indented = lines.split_inclusive('\n').map(|line| format!("{indent}  {line}"));
    if lines.is_empty() {
        lines
    } else {
        format!("{indent}{key}:\n{}", indented.collect::<String>())
    }
}
