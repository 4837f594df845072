//! Merges the annotations of a line of OBO: its list of cross-references, and its qualifiers.
//!
//! A line can be read only with the header and the typedefs of its file. So the document is the
//! leader's whole text, with these lines replaced.

use crate::merge::edits::merge_sets;
use crate::merge::tree::{BASE, FOLLOWER, LEADER, Sources};
use crate::model::{Id, Map};
use crate::syntax::spans::{Clause, Piece, Role, Stated, replace};

pub fn document(sources: &Sources, missing: &[Stated]) -> Option<String> {
    let mut lines_by_axiom: Map<Id, [Option<Piece>; 4]> =
        missing.iter().map(|&(axiom, _)| (axiom, [None; 4])).collect();
    for source in [LEADER, FOLLOWER, BASE] {
        for piece in sources.outlines[source]?.pieces().filter(|piece| piece.role() == Role::Axiom)
        {
            if let Some(lines) =
                piece.statements().first().and_then(|(axiom, _)| lines_by_axiom.get_mut(axiom))
            {
                lines[source] = Some(piece);
            }
        }
    }
    let changes = lines_by_axiom.into_values().map(|lines| {
        let (own, other) = (lines[LEADER]?, lines[FOLLOWER]?);
        let base = lines[BASE].map(Piece::text);
        let merged = match own.text().strip_prefix(own.tag()).filter(|rest| rest.starts_with('(')) {
            Some(_) => embedded(base.unwrap_or_default(), own.text(), other.text()),
            None => clause(base, own.text(), other.text()),
        };
        Some((own.offset()..own.offset() + own.text().len(), merged))
    });
    Some(replace(sources.leader().text, changes.collect::<Option<_>>()?))
}

fn clause(base: Option<&str>, own: &str, other: &str) -> String {
    let (mut own, other, base) = (Clause::of(own), Clause::of(other), base.map(Clause::of));
    // The type of a synonym and the description of an xref are annotations within the value.
    if base.as_ref().map_or(other.value.len() > own.value.len(), |base| base.value == own.value) {
        own.value = other.value;
    }
    let (old_xrefs, old_qualifiers) =
        base.map(|base| (base.xrefs, base.qualifiers)).unwrap_or_default();
    if own.xrefs.is_some() || other.xrefs.is_some() {
        let [base, own_xrefs, others] =
            [old_xrefs, own.xrefs, other.xrefs].map(Option::unwrap_or_default);
        own.xrefs = Some(in_order(&base, &own_xrefs, &others));
    }
    own.qualifiers = in_order(&old_qualifiers, &own.qualifiers, &other.qualifiers);
    own.to_string()
}

/// An axiom of `owl-axioms`: `Keyword(Annotation(…) Annotation(…) arguments)`.
fn embedded(base: &str, own: &str, other: &str) -> String {
    let [(_, base, _), (keyword, own, arguments), (_, other, _)] =
        [base, own, other].map(split_annotations);
    let annotations: String =
        in_order(&base, &own, &other).iter().flat_map(|one| [one, " "]).collect();
    format!("{keyword}({annotations}{arguments}")
}

fn split_annotations(axiom: &str) -> (&str, Vec<&str>, &str) {
    let (keyword, mut rest) = axiom.split_once('(').unwrap_or_default();
    let mut annotations = Vec::new();
    while rest.starts_with("Annotation(") {
        // The line is escaped twice, so an even number of backslashes stands for half as many.
        let (mut depth, mut is_quoted, mut backslashes) = (0, false, 0);
        let end = rest.bytes().position(|byte| {
            is_quoted ^= byte == b'"' && backslashes / 2 % 2 == 0;
            backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
            depth += i32::from(byte == b'(' && !is_quoted) - i32::from(byte == b')' && !is_quoted);
            byte == b')' && depth == 0
        });
        let (annotation, after) = rest.split_at(end.map_or(rest.len(), |end| end + 1));
        annotations.push(annotation);
        rest = after.trim_start();
    }
    (keyword, annotations, rest)
}

/// The set merge, sorted if both sides keep their lists sorted.
fn in_order<'a>(base: &[&'a str], own: &[&'a str], other: &[&'a str]) -> Vec<&'a str> {
    let mut merged = merge_sets(base, own, other);
    if [own, other].iter().all(|list| list.is_sorted_by_key(|item| item.to_lowercase())) {
        merged.sort_by_key(|item| item.to_lowercase());
    }
    merged
}
