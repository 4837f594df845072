//! Labels of blank nodes, which mean something only within one version.
//!
//! A label that comes from another source than the leader is given the leader's label for the same
//! node, or else one that is free. In RDF, the pieces that describe a labelled node state nothing
//! themselves: they stay as long as something refers to the node.

use super::tree::{LEADER, Node, SOURCES, Source, Sources};
use super::{ALWAYS, Choices};
use crate::model::{Map, Set};
use crate::syntax::Syntax;
use crate::syntax::spans::{Form, Role, mentions, replace};

pub fn has_labels(syntax: Syntax, text: &str) -> bool {
    !labels(syntax, text).is_empty()
}

fn labels(syntax: Syntax, text: &str) -> Vec<&str> {
    if !may_have_labels(text) {
        return Vec::new();
    }
    let blanks = mentions(syntax, text).into_iter().filter(|mention| mention.form == Form::Blank);
    blanks.map(|mention| &text[mention.place]).collect()
}

fn may_have_labels(text: &str) -> bool {
    text.contains("_:") || text.contains("nodeID")
}

pub struct Labels<'a> {
    syntax: Syntax,
    renamed: Map<(Source, &'a str), String>,
}

impl<'a> Labels<'a> {
    /// Also settles which descriptions of blank nodes are shown.
    pub fn assign(root: &mut Node<'a>, sources: &Sources<'a>) -> Labels<'a> {
        let syntax = sources.syntax();
        let all = sources
            .outlines
            .map(|outline| outline.map_or(Vec::new(), |own| labels(syntax, own.text)));
        let mut renamed = Map::default();
        if all.iter().all(Vec::is_empty) {
            return Labels { syntax, renamed };
        }
        let mut same = Map::<(Source, &str), &str>::default();
        root.each(&mut |node| {
            let Some(own) = node.pieces[LEADER].filter(|_| node.children.is_empty()) else {
                return;
            };
            let own = labels(syntax, own.text());
            for source in SOURCES.into_iter().filter(|&source| source != LEADER && !own.is_empty())
            {
                let others =
                    node.pieces[source].map_or(Vec::new(), |piece| labels(syntax, piece.text()));
                if others.len() == own.len() {
                    same.extend(
                        others.into_iter().map(|label| (source, label)).zip(own.iter().copied()),
                    );
                }
            }
        });
        let mut used = Set::<String>::default();
        for source in SOURCES {
            for &label in &all[source] {
                renamed.entry((source, label)).or_insert_with(|| {
                    match same.get(&(source, label)) {
                        Some(&own) => own.to_owned(),
                        None => {
                            let numbered = (1..).map(|number| format!("{label}m{number}"));
                            let mut candidates = [label.to_owned()].into_iter().chain(numbered);
                            candidates
                                .find(|new| used.insert(new.clone()))
                                .expect("the numbers do not end")
                        }
                    }
                });
            }
        }
        let node_of = |source, label| {
            same.get(&(source, label)).map_or((source, label), |&own| (LEADER, own))
        };
        show_descriptions(root, syntax, &all[LEADER], node_of);
        Labels { syntax, renamed }
    }

    pub fn rewrite(&self, source: Source, text: &str) -> Option<String> {
        if source == LEADER || self.renamed.is_empty() || !may_have_labels(text) {
            return None;
        }
        let blanks =
            mentions(self.syntax, text).into_iter().filter(|mention| mention.form == Form::Blank);
        let changes = blanks.filter_map(|blank| {
            Some((blank.place.clone(), self.renamed.get(&(source, &text[blank.place]))?.clone()))
        });
        Some(replace(text, changes.collect()))
    }
}

/// A blank node, by the source that describes it and its label there.
type Blank<'a> = (Source, &'a str);

fn show_descriptions<'a>(
    root: &mut Node<'a>,
    syntax: Syntax,
    in_leader: &[&'a str],
    node_of: impl Fn(Source, &'a str) -> Blank<'a>,
) {
    let mut counts = Map::<&str, usize>::default();
    in_leader.iter().for_each(|&label| *counts.entry(label).or_default() += 1);
    let described = |node: &Node<'a>| {
        let piece = node.piece();
        let is_description = piece.role() == Role::Axiom && piece.statements().is_empty();
        Some(labels(syntax, piece.text())).filter(|labels| is_description && !labels.is_empty())
    };
    let (mut parts_by_blank, mut todo) = (Map::<Blank, Vec<Blank>>::default(), Vec::new());
    for node in &mut root.children {
        let source = node.from.unwrap_or(LEADER);
        if let Some(labels) = described(node) {
            let parts = labels[1..].iter().map(|label| node_of(source, label));
            parts_by_blank.entry((source, labels[0])).or_default().extend(parts);
            // What nothing referred to in the first place is not ours to clear away.
            if source == LEADER && counts.get(labels[0]) == Some(&1) {
                todo.push(((source, labels[0]), ALWAYS));
            }
            continue;
        }
        node.each(&mut |node| {
            let (source, piece) = (node.from.unwrap_or(LEADER), node.piece());
            let text = if node.is_whole { piece.text() } else { piece.head() };
            todo.extend(
                labels(syntax, text).into_iter().map(|label| (node_of(source, label), node.shown)),
            );
        });
    }
    let mut needed = Map::<Blank, Choices>::default();
    while let Some((blank, choices)) = todo.pop() {
        let known = needed.entry(blank).or_default();
        if choices & !*known != 0 {
            *known |= choices;
            todo.extend(
                parts_by_blank.get(&blank).into_iter().flatten().map(|&part| (part, choices)),
            );
        }
    }
    for node in &mut root.children {
        if let Some(labels) = described(node) {
            node.shown =
                needed.get(&(node.from.unwrap_or(LEADER), labels[0])).copied().unwrap_or(0);
        }
    }
}
