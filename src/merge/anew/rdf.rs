//! Merges the annotations of an axiom in RDF, within the node that describes it, which keeps its layout.

use super::in_order;
use crate::merge::tree::{BASE, FOLLOWER, LEADER};
use crate::syntax::Syntax;
use crate::syntax::spans::{Outline, Piece, Role};

/// The texts of the node, by source.
pub fn description(syntax: Syntax, texts: [Option<&str>; 4]) -> Option<String> {
    let outlines = texts.map(|text| Outline::cut_description(syntax, text.unwrap_or_default()));
    let nodes = outlines.each_ref().map(|outline| outline.file().children().next());
    let own = nodes[LEADER]?;
    let parts = |source: usize| nodes[source].into_iter().flat_map(Piece::children);
    let annotations = |source: usize| {
        let parts = parts(source).filter(|&part| is_annotation(part));
        parts
            .flat_map(|part| values(part).map(move |value| (part.name(), value)))
            .collect::<Vec<_>>()
    };
    let merged = in_order(&annotations(BASE), &annotations(LEADER), &annotations(FOLLOWER));

    let mut texts: Vec<String> = Vec::new();
    texts.extend(
        own.children()
            .filter(|&part| !is_annotation(part))
            .map(|part| [part.lead(), part.text()].concat()),
    );
    let examples =
        || [LEADER, FOLLOWER].into_iter().flat_map(parts).filter(|&part| is_annotation(part));
    for run in merged.chunk_by(|a, b| a.0 == b.0) {
        let like = examples()
            .filter(|part| part.name() == run[0].0)
            .min_by_key(|part| part.children().nth(1).is_none())?;
        let values: Vec<&str> = run.iter().map(|&(_, value)| value).collect();
        match like.children().collect::<Vec<_>>()[..] {
            [] => texts.extend(values.iter().map(|value| [like.lead(), value].concat())),
            [only] => texts.extend(
                values.iter().map(|value| [like.lead(), like.head(), only.lead(), value].concat()),
            ),
            [first, second, ..] => {
                let values = values.join(&[first.separator(), second.lead()].concat());
                texts.push([like.lead(), like.head(), first.lead(), &values].concat());
            }
        }
    }
    let has_comment = [LEADER, FOLLOWER].into_iter().flat_map(parts).any(Piece::is_comment);
    let separator = own.children().next()?.separator();
    (!has_comment).then(|| [own.head(), &texts.join(separator), own.tail()].concat())
}

/// As against the parts that say which axiom is meant.
fn is_annotation(part: Piece) -> bool {
    let local = part.tag().trim_end_matches('>').rsplit([':', '#']).next().unwrap_or_default();
    !part.is_comment()
        && !["a", "type", "annotatedSource", "annotatedProperty", "annotatedTarget"]
            .contains(&local)
}

/// The objects of a predicate in Turtle. An element of XML is one value as a whole.
fn values(part: Piece<'_>) -> impl Iterator<Item = &str> {
    let whole = Some(part).filter(|part| part.role() == Role::Axiom);
    whole.into_iter().chain(part.children()).map(Piece::text)
}
