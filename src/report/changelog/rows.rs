//! The changes to terms for programs: a row for each, as JSON or as TSV.

use std::io::{self, Write};

use serde::Serialize;

use super::{Changelog, notes, step_name};
use crate::analysis::release::{Deed, Ground, StepReason, TermChange};
use crate::difference::Change;
use crate::model::lifecycle::iri_in;
use crate::model::{Id, Store};
use crate::report::{Narrator, json};
use crate::syntax::functional;

#[derive(Serialize)]
struct ChangelogJson<'a, E> {
    format: u32,
    level: &'static str,
    settled: bool,
    reasons: Vec<ReasonJson<'a>>,
    changes: Vec<Row<'a>>,
    imports: Vec<json::ImportJson<'a>>,
    notes: Vec<String>,
    with: Vec<E>,
}

#[derive(Serialize)]
struct ReasonJson<'a> {
    level: &'static str,
    reason: &'static str,
    term: Option<&'a str>,
    example: Option<String>,
}

#[derive(Serialize)]
struct Row<'a> {
    change: &'static str,
    term: &'a str,
    label: Option<&'a str>,
    /// The IRI to use in place of the term's.
    new_iri: Option<String>,
    old: Option<String>,
    new: Option<String>,
}

fn rows<'a>(changelog: &'a Changelog, narrators: &'a [Narrator]) -> impl Iterator<Item = Row<'a>> {
    let store = changelog.store;
    let changes = changelog.release.changes.iter().filter(|one| !one.is_of_new_term);
    changes.map(move |&TermChange { entry, term, deed, old, new, .. }| {
        let is_end = matches!(deed, Deed::Obsoleted | Deed::Deleted | Deed::NewIri);
        let version = if is_end { Change::Removed } else { Change::Added };
        Row {
            change: deed_key(deed),
            term: store.text(term),
            label: narrators[entry].names_in(version).label(term),
            new_iri: new.filter(|_| is_end).map(|new| iri_in(store, new)),
            old: old.map(|old| value(store, old)),
            new: new.filter(|_| !is_end).map(|new| value(store, new)),
        }
    })
}

/// An axiom in functional syntax, or else the text of an IRI or a literal.
fn value(store: &Store, value: Id) -> String {
    match store.op(value).axiom_kind() {
        Some(_) => functional::axiom(store, value),
        None => store.text(value).to_owned(),
    }
}

pub fn json(changelog: &Changelog, narrators: &[Narrator], out: &mut dyn Write) -> io::Result<()> {
    let Changelog { store, release, downstream, .. } = *changelog;
    let reason = |&StepReason { ground, term, axiom, .. }: &StepReason| ReasonJson {
        level: step_name(ground.step()),
        reason: ground_key(ground),
        term: term.map(|term| store.text(term)),
        example: axiom.map(|axiom| value(store, axiom)),
    };
    let imports = narrators.iter().flat_map(|narrator| &narrator.imports().changed);
    let all = ChangelogJson {
        format: json::FORMAT,
        level: step_name(release.step),
        settled: release.is_settled,
        reasons: release.reasons.iter().map(reason).collect(),
        changes: rows(changelog, narrators).collect(),
        imports: imports.map(|import| json::import(store, import)).collect(),
        notes: notes::limits(changelog),
        with: downstream.iter().map(|entry| json::entry(store, entry)).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &all)?;
    writeln!(out)
}

pub fn tsv(changelog: &Changelog, narrators: &[Narrator], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "change\tterm\tnew_iri\tlabel\told\tnew")?;
    for Row { change, term, label, new_iri, old, new } in rows(changelog, narrators) {
        let cells =
            [Some(change), Some(term), new_iri.as_deref(), label, old.as_deref(), new.as_deref()];
        writeln!(out, "{}", cells.map(|it| cell(it.unwrap_or_default())).join("\t"))?;
    }
    Ok(())
}

/// A text stays in its cell, and no spreadsheet takes it for a formula or the start of a quotation.
fn cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '"']) { "'" } else { "" };
    guard.to_owned() + &text.replace(char::is_control, " ")
}

fn deed_key(deed: Deed) -> &'static str {
    match deed {
        Deed::Added => "added",
        Deed::Obsoleted => "obsoleted",
        Deed::Deleted => "deleted",
        Deed::NewIri => "new-iri",
        Deed::Reused => "reused",
        Deed::Revived => "revived",
        Deed::Renamed => "label",
        Deed::Moved => "parent",
        Deed::Axiom => "axiom",
        Deed::Tightened => "tightened",
        Deed::Loosened => "loosened",
        Deed::Definition => "definition",
        Deed::Synonym => "synonym",
        Deed::Annotation => "annotation",
        Deed::Inferred => "inferred",
    }
}

fn ground_key(ground: Ground) -> &'static str {
    match ground {
        Ground::Inconsistent => "inconsistent",
        Ground::Unsatisfiable => "unsatisfiable",
        Ground::Deleted => "deleted",
        Ground::NewIri => "new-iri",
        Ground::Reused => "reused",
        Ground::Lost => "lost",
        Ground::Constrained => "constrained",
        Ground::Tightened => "tightened",
        Ground::Loosened => "loosened",
        Ground::Added => "added",
        Ground::Deprecated => "obsoleted",
        Ground::Revived => "revived",
        Ground::Gained => "gained",
        Ground::Rewritten => "rewritten",
        Ground::Annotated => "annotated",
    }
}
