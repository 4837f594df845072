//! One version of an ontology as text for line-based tools: `git log -p`, `git show`, `git blame`.
//!
//! There is one frame for each term, in order of IRI, and one sorted line for each axiom. Nothing
//! depends on the syntax, the order or the prefixes of the file, nor on whether a name in use is
//! also declared. Only headings start in the first column, so git quotes them in hunk headers.

use std::io::{self, Write};

use rayon::prelude::*;

use super::wording::{self, Wording};
use super::words::Words;
use crate::difference::{Said, described_node, subject};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Store, vocabulary};
use crate::names::Names;

#[derive(Default)]
struct Frame {
    kinds: Vec<Op>,
    statements: Vec<Said>,
}

pub fn canonical(store: &Store, version: &Ontology, out: &mut dyn Write) -> io::Result<()> {
    let names = Wording::from(Names::canonical(store, version));
    let (mut header, mut general) = (Vec::new(), Vec::new());
    let mut frame_by_iri: Map<Id, Frame> = Map::default();
    let nodes = &names.nodes()[0];
    for statement in &version.statements {
        let said = (statement.axiom, statement.annotations);
        if let Some(root) = described_node(store, said.0).and_then(|node| nodes.root(node)) {
            // It is written within its root, which may be a node that nothing holds.
            general.extend((store.op(root.0) == Op::AnonymousIndividual).then_some(root));
            continue;
        }
        let kind = store.op(statement.axiom).axiom_kind();
        match subject(store, statement.axiom) {
            _ if kind == Some(AxiomKind::Declaration)
                && statement.annotations == Id::NO_ANNOTATIONS => {}
            Some(iri) => frame_by_iri.entry(iri).or_default().statements.push(said),
            None if kind == Some(AxiomKind::Header) => header.push(said),
            None => general.push(said),
        }
    }
    general.sort_unstable();
    general.dedup();
    for &entity in names.entities() {
        if vocabulary::built_in_kind(store.text(entity)).is_none() {
            frame_by_iri.entry(store.iri_of(entity)).or_default().kinds.push(store.op(entity));
        }
    }
    let mut frames: Vec<(Id, Frame)> = frame_by_iri.into_iter().collect();
    frames.par_sort_unstable_by_key(|&(iri, _)| store.text(iri));

    out.write_all(text(&names, "Ontology:".into(), None, &header).as_bytes())?;
    for some in frames.chunks(4096) {
        let frame = |(iri, frame): &(Id, Frame)| {
            text(&names, heading(&names, *iri, &frame.kinds), Some(*iri), &frame.statements)
        };
        let texts: Vec<String> = some.par_iter().map(frame).collect();
        texts.iter().try_for_each(|text| write!(out, "\n{text}"))?;
    }
    if !general.is_empty() {
        write!(out, "\n{}", text(&names, "General axioms:".into(), None, &general))?;
    }
    Ok(())
}

/// `Class: mitral valve (HEART:0000042)`.
fn heading(names: &Wording, iri: Id, kinds: &[Op]) -> Words {
    let mut kinds = kinds.to_vec();
    kinds.sort_unstable();
    let kinds: Vec<&str> = kinds.into_iter().map(wording::kind).collect();
    let mut kinds = if kinds.is_empty() { "term".to_owned() } else { kinds.join(", ") };
    kinds[..1].make_ascii_uppercase();
    let id = names.full_id(iri);
    match names.label(iri) {
        Some(label) => format!("{kinds}: {label} ({id})").into(),
        None => format!("{kinds}: {id}").into(),
    }
}

fn text(names: &Wording, heading: Words, iri: Option<Id>, statements: &[Said]) -> String {
    let line = |&(axiom, annotations): &Said| {
        let words = names.statement(axiom, annotations, iri);
        (names.store().op(axiom).is_logical(), words.to_string())
    };
    let mut lines: Vec<(bool, String)> = statements.iter().map(line).collect();
    lines.sort_unstable();
    lines.dedup();
    let mut text = format!("{heading}\n");
    lines.iter().for_each(|(_, line)| text.extend(["    ", line, "\n"]));
    text
}
