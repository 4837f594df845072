//! Cuts Turtle: a statement about a named subject is a block, each predicate in it is a group, and
//! each object is an axiom. A statement about a blank node is one axiom as a whole, unless that
//! node is the ontology.

use super::Role;
use super::builder::{Builder, NOWHERE};
use super::tokens::{Kind, Tokens};
use crate::syntax::Syntax;

pub fn cut(builder: &mut Builder) {
    let mut tokens = Tokens::new(Syntax::Turtle, builder.text);
    while !tokens.is_done() {
        let (word, first) = (tokens.peek(), tokens.ahead);
        let start = comments_and_banner(builder, first.start);
        let is_directive = |name: &str| word.trim_start_matches('@').eq_ignore_ascii_case(name);
        if is_directive("prefix") || is_directive("base") {
            tokens.take();
            let (role, name) = match tokens.peek().find(':').filter(|_| is_directive("prefix")) {
                Some(colon) => (Role::Prefix, tokens.ahead.start..tokens.take().start + colon),
                None => (Role::Setting, first.place()),
            };
            tokens.take();
            tokens.eat(b'.');
            builder.leaf(role, start..tokens.behind, first.place(), name);
        } else if is_unnamed_ontology(tokens.clone()) {
            blank_block(builder, &mut tokens, start);
        } else if first.kind == Kind::Iri || first.kind == Kind::Word && !word.starts_with("_:") {
            builder.open(Role::Block, start..tokens.take().end, NOWHERE, first.place());
            predicates(builder, &mut tokens);
        } else {
            skip_statement(&mut tokens);
            builder.leaf(Role::Axiom, start..tokens.behind, NOWHERE, NOWHERE);
        }
    }
    builder.comments(builder.text.len());
}

pub fn description(builder: &mut Builder) {
    blank_block(builder, &mut Tokens::new(Syntax::Turtle, builder.text), 0);
}

/// A statement that begins with `[`, `[]` or a label.
fn blank_block(builder: &mut Builder, tokens: &mut Tokens, start: usize) {
    tokens.take();
    tokens.eat(b']');
    builder.open(Role::Block, start..tokens.behind, NOWHERE, NOWHERE);
    predicates(builder, tokens);
}

/// Takes the comments before a statement, but for the OWL API's `###  IRI` right above it. Gives
/// the start of that banner, or else of the statement.
fn comments_and_banner(builder: &mut Builder, statement: usize) -> usize {
    while let Some(comment) = builder.next_comment(statement) {
        let name = builder.text[comment.clone()].strip_prefix("### ").map(str::trim);
        if name.is_some_and(|name| name.contains(':') && !name.contains(' '))
            && builder.text[comment.end..statement].trim_ascii().is_empty()
        {
            return comment.start;
        }
        builder.comment(comment);
    }
    statement
}

fn is_unnamed_ontology(mut tokens: Tokens) -> bool {
    tokens.eat(b'[') && {
        tokens.eat(b']');
        tokens.take();
        tokens.peek() == "owl:Ontology"
    }
}

fn skip_statement(tokens: &mut Tokens) {
    while !tokens.is_done() && !tokens.eat(b'.') {
        tokens.take_nested();
    }
}

/// Fills and closes the open block.
fn predicates(builder: &mut Builder, tokens: &mut Tokens) {
    let at_predicate = |tokens: &Tokens| matches!(tokens.ahead.kind, Kind::Word | Kind::Iri);
    while at_predicate(tokens) {
        let predicate = tokens.take().place();
        builder.comments(predicate.start);
        builder.open(Role::Group, predicate.clone(), predicate.clone(), predicate);
        loop {
            let start = tokens.ahead.start;
            builder.comments(start);
            while !matches!(tokens.ahead.kind, Kind::Mark(b',' | b';' | b'.' | b']') | Kind::End) {
                tokens.take_nested();
            }
            builder.leaf(Role::Axiom, start..tokens.behind, NOWHERE, NOWHERE);
            if !tokens.eat(b',') {
                break;
            }
            builder.separator(tokens.behind);
        }
        builder.close(builder.at);
        while tokens.eat(b';') {}
        if at_predicate(tokens) {
            builder.separator(tokens.behind);
        }
    }
    skip_statement(tokens);
    builder.close(tokens.behind);
}
