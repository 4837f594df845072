//! What `init` chose to watch, and what nothing watches.

use std::collections::BTreeMap;

use super::words::{count, number};
use crate::config::FILE_NAME;
use crate::install::starter::Started;
use crate::repo::{Aside, LeftOut};

/// How many files are named for each reason, and how many entry files.
const NAMED: usize = 5;
const ENTRIES: usize = 20;

pub fn started(started: &Started) -> Vec<String> {
    let Started { ontologies, unlisted, own, left_out, is_written } = started;
    if !is_written {
        let note = |path| format!("Note: {FILE_NAME} is kept as it is; add {path} to it.");
        return unlisted.iter().map(note).collect();
    }
    let mut lines = vec![match &ontologies[..] {
        [] => format!(
            "Wrote {FILE_NAME}. No ontology was found yet, so any that is added is watched."
        ),
        all => format!("Wrote {FILE_NAME}, which watches {}.", some(all, ENTRIES)),
    }];
    if !own.is_empty() {
        lines.push(format!("  Own terms: those under {}", some(own, ENTRIES)));
    }
    lines.extend(unwatched(left_out).iter().map(|line| format!("  {line}")));
    lines
}

/// A line for each reason why some files are not watched.
pub fn unwatched(left_out: &[LeftOut]) -> Vec<String> {
    let mut paths_by_reason: BTreeMap<Aside, Vec<String>> = BTreeMap::new();
    for LeftOut { path, why } in left_out {
        paths_by_reason.entry(*why).or_default().push(path.clone());
    }
    let line = |(why, paths): (Aside, Vec<String>)| {
        let (noun, rest) = match why {
            Aside::Module => ("file", " with terms that no watched file has"),
            Aside::Copy => ("release copy", ""),
            Aside::Stub => ("file", " with few or no terms"),
            Aside::Data => ("file", " of data"),
            Aside::Deprecated => ("file", " of deprecated terms"),
            Aside::Mapping => ("mapping", ""),
            Aside::Documentation => ("file", " of the documentation"),
            Aside::Unreadable => ("file", " that cannot be read"),
            Aside::Foreign => ("unused import", ""),
            Aside::Example => ("example", ""),
            Aside::Test => ("test file", ""),
        };
        let most = if why == Aside::Module { ENTRIES } else { NAMED };
        format!("Not watched, {}{rest}: {}", count(paths.len(), noun), some(&paths, most))
    };
    paths_by_reason.into_iter().map(line).collect()
}

/// `a, b, c and 12 more`.
pub fn some(names: &[String], most: usize) -> String {
    let (shown, rest) = names.split_at(names.len().min(most));
    match rest.len() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), number(more)),
    }
}
