//! Cuts functional syntax. It is a flat list of axioms, but where the OWL API has put a banner
//! (`# Class: :Heart (heart)`) above a run of them, that run is a block.

use super::Role;
use super::builder::{Builder, NOWHERE, Place};
use super::tokens::{Kind, Tokens};
use crate::syntax::Syntax;

const BANNERS: [&str; 6] = [
    "# Class: ",
    "# Object Property: ",
    "# Data Property: ",
    "# Annotation Property: ",
    "# Individual: ",
    "# Datatype: ",
];

pub fn cut(builder: &mut Builder) {
    let mut tokens = Tokens::new(Syntax::Functional, builder.text);
    // Whether the open block has had an axiom. A blank line after one ends the block.
    let mut has_axiom = false;
    let mut is_in_ontology = false;
    loop {
        let (word, first) = (tokens.peek(), tokens.ahead);
        loop {
            let comment = builder.next_comment(first.start);
            let next = comment.clone().unwrap_or(first.place());
            let banner = comment
                .clone()
                .filter(|_| is_in_ontology)
                .and_then(|comment| banner(builder.text, comment));
            let is_apart = builder.text[builder.at..next.start].matches('\n').nth(1).is_some();
            let is_heading = builder.text[next.start..].starts_with("##########");
            let is_last = comment.is_none() && first.kind != Kind::Word;
            if !builder.is_at_top()
                && (banner.is_some() || is_heading || is_last || has_axiom && is_apart)
            {
                builder.close(builder.at);
            }
            match (comment, banner) {
                (Some(comment), Some((tag, name))) => {
                    builder.open(Role::Block, comment, tag, name);
                    has_axiom = false;
                }
                (Some(comment), None) => builder.comment(comment),
                (None, _) => break,
            }
        }
        tokens.take();
        match first.kind {
            Kind::End => return,
            Kind::Mark(_) => builder.mark(first.place()),
            _ if word == "Ontology" && tokens.eat(b'(') => {
                builder.mark(first.start..tokens.behind);
                is_in_ontology = true;
            }
            _ if tokens.ahead.kind == Kind::Mark(b'(') => {
                let (role, tag, name) = kind_of(word, first.place(), tokens.clone());
                tokens.take_nested();
                builder.leaf(role, first.start..tokens.behind, tag, name);
                has_axiom = true;
            }
            _ => builder.leaf(Role::Axiom, first.place(), NOWHERE, NOWHERE),
        }
    }
}

/// The role, tag and name of what begins with a keyword. The tokens stand at its bracket.
fn kind_of(keyword: &str, place: Place, mut tokens: Tokens) -> (Role, Place, Place) {
    if !matches!(keyword, "Prefix" | "Declaration") {
        return (Role::Axiom, place, NOWHERE);
    }
    tokens.take();
    let inside = tokens.ahead;
    match tokens.peek().find(':').filter(|_| keyword == "Prefix") {
        Some(colon) => (Role::Prefix, place, inside.start..inside.start + colon),
        None => (Role::Axiom, place.start..inside.end, NOWHERE),
    }
}

/// The tag and the name in a comment that is a banner.
fn banner(text: &str, comment: Place) -> Option<(Place, Place)> {
    let line = &text[comment.clone()];
    let tag = BANNERS.iter().find(|tag| line.starts_with(**tag))?;
    let (name, label) = line[tag.len()..].split_once(' ').unwrap_or((&line[tag.len()..], "("));
    let start = comment.start + tag.len();
    (name.contains(':') && label.starts_with('('))
        .then_some((comment.start..start, start..start + name.len()))
}
