//! Cuts Manchester syntax: a frame is a block, a section is a group, and each item is an axiom.

use super::Role;
use super::builder::{Builder, NOWHERE};
use super::tokens::{Kind, Token, Tokens};
use crate::syntax::Syntax;

const FRAMES: [&str; 6] = [
    "Class:",
    "ObjectProperty:",
    "DataProperty:",
    "AnnotationProperty:",
    "Individual:",
    "Datatype:",
];

/// The other keywords that end a frame.
const OUTSIDE_FRAMES: [&str; 10] = [
    "Prefix:",
    "Ontology:",
    "Import:",
    "EquivalentClasses:",
    "DisjointClasses:",
    "SameIndividual:",
    "DifferentIndividuals:",
    "EquivalentProperties:",
    "DisjointProperties:",
    "Rule:",
];

pub fn cut(builder: &mut Builder) {
    let mut tokens = Tokens::new(Syntax::Manchester, builder.text);
    while !tokens.is_done() {
        let word = tokens.peek();
        let is_frame = FRAMES.contains(&word);
        if !builder.is_at_top() && (is_frame || OUTSIDE_FRAMES.contains(&word)) {
            builder.close(builder.at);
        }
        let keyword = tokens.take();
        builder.comments(keyword.start);
        match word {
            "Prefix:" => {
                let name = tokens.take();
                tokens.take();
                let name =
                    name.start..name.start + builder.text[name.place()].find(':').unwrap_or(0);
                builder.leaf(Role::Prefix, keyword.start..tokens.behind, keyword.place(), name);
            }
            "Ontology:" => {
                builder.mark(keyword.place());
                while tokens.ahead.kind == Kind::Iri {
                    builder.comments(tokens.ahead.start);
                    builder.leaf(Role::Axiom, tokens.take().place(), NOWHERE, NOWHERE);
                }
            }
            _ if is_frame => {
                skip_annotations(&mut tokens);
                let start = tokens.ahead.start;
                skip_item(&mut tokens, false);
                let name = start.min(tokens.behind)..tokens.behind;
                builder.open(Role::Block, keyword.start..tokens.behind, keyword.place(), name);
            }
            _ if OUTSIDE_FRAMES.contains(&word)
                || matches!(word, "DisjointUnionOf:" | "HasKey:") =>
            {
                skip_annotations(&mut tokens);
                skip_item(&mut tokens, false);
                builder.leaf(Role::Axiom, keyword.start..tokens.behind, keyword.place(), NOWHERE);
            }
            _ => section(builder, &mut tokens, keyword),
        }
        builder.trailing_comment();
    }
    if !builder.is_at_top() {
        builder.close(builder.at);
    }
    builder.comments(builder.text.len());
}

fn section(builder: &mut Builder, tokens: &mut Tokens, keyword: Token) {
    builder.open(Role::Group, keyword.place(), keyword.place(), keyword.place());
    let mut more = !at_keyword(tokens) || tokens.peek() == "Annotations:";
    while more {
        let start = tokens.ahead.start;
        builder.comments(start);
        skip_annotations(tokens);
        skip_item(tokens, true);
        builder.leaf(Role::Axiom, start..tokens.behind, NOWHERE, NOWHERE);
        more = tokens.eat(b',');
        builder.separator(tokens.behind);
        builder.trailing_comment();
    }
    builder.close(builder.at);
}

/// Whether a frame or section begins here, or the text ends.
pub fn at_keyword(tokens: &Tokens) -> bool {
    let word = tokens.peek();
    tokens.is_done() || word.ends_with(':') && word.starts_with(|c: char| c.is_ascii_uppercase())
}

fn skip_item(tokens: &mut Tokens, ends_at_comma: bool) {
    while !(at_keyword(tokens) || ends_at_comma && tokens.ahead.kind == Kind::Mark(b',')) {
        tokens.take_nested();
    }
}

/// Passes the annotations of what follows. Each of them may have annotations before it in turn.
fn skip_annotations(tokens: &mut Tokens) {
    let mut lists = 0_usize;
    while !tokens.is_done() {
        if tokens.peek() == "Annotations:" {
            tokens.take();
            lists += 1;
            continue;
        } else if lists == 0 {
            return;
        }
        tokens.take();
        if tokens.take().kind == Kind::Text {
            let has_datatype = tokens.eat(b'^') && tokens.eat(b'^');
            if has_datatype || tokens.peek().starts_with('@') {
                tokens.take();
            }
        }
        lists -= usize::from(!tokens.eat(b','));
    }
}
