//! Merges the annotations of a line of OBO: its list of cross-references, and its qualifiers.

use super::in_order;
use crate::merge::tree::{BASE, FOLLOWER, LEADER};
use crate::syntax::spans::Clause;

/// The texts of the line, by source. `tag` is a keyword if it is an axiom in `owl-axioms`.
pub fn line(tag: &str, texts: [Option<&str>; 4]) -> Option<String> {
    let (base, own, other) = (texts[BASE], texts[LEADER]?, texts[FOLLOWER]?);
    Some(match own.strip_prefix(tag).filter(|rest| rest.starts_with('(')) {
        Some(_) => embedded(base.unwrap_or_default(), own, other),
        None => clause(base, own, other),
    })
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
