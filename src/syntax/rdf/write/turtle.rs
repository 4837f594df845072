//! Lays out descriptions as Turtle.

use std::fmt::Write;

use super::new_line;
use super::tree::{Literal, Properties, Tree, Value};
use crate::model::Store;
use crate::syntax::functional::abbreviate;
use crate::syntax::rdf::graph::Node;
use crate::syntax::rdf::terms::Term;

pub fn document(tree: &Tree, prefixes: &[(&str, &str)], comments: &[String]) -> String {
    let mut writer = Writer { prefixes, out: String::new() };
    for (name, namespace) in prefixes {
        writer.out.extend(["@prefix ", name, ": "]);
        writer.full_iri(namespace);
        writer.out.push_str(" .\n");
    }
    for (subject, properties) in &tree.0 {
        writer.out.push('\n');
        writer.value(subject, 0);
        writer.properties(properties, 1);
        writer.out.push_str(" .\n");
    }
    comments.iter().for_each(|comment| writer.out.extend(["\n# ", comment, "\n"]));
    writer.out
}

/// An IRI in full or a literal. Any blank node is `[]`.
pub fn term(store: &Store, node: Node) -> String {
    let mut writer = Writer { prefixes: &[], out: String::new() };
    match node {
        Node::Iri(iri) => writer.full_iri(store.text(iri)),
        Node::Literal(literal) => writer.literal(Literal::of(store, literal)),
        Node::Blank(_) => writer.out.push_str("[]"),
    }
    writer.out
}

struct Writer<'a> {
    prefixes: &'a [(&'a str, &'a str)],
    out: String,
}

impl Writer<'_> {
    fn properties(&mut self, properties: &Properties, depth: usize) {
        for (at, (predicate, object)) in properties.iter().enumerate() {
            self.out.push_str(if at == 0 { "" } else { " ;" });
            new_line(&mut self.out, depth);
            if *predicate == Term::Type.iri() {
                self.out.push('a');
            } else {
                self.iri(predicate);
            }
            self.out.push(' ');
            self.value(object, depth);
        }
    }

    fn value(&mut self, value: &Value, depth: usize) {
        match value {
            Value::Iri(iri) => self.iri(iri),
            Value::Blank(label) => self.out.extend(["_:", label]),
            Value::Literal(literal) => self.literal(*literal),
            Value::Nested(properties) if properties.is_empty() => self.out.push_str("[]"),
            Value::Nested(properties) => {
                self.out.push('[');
                self.properties(properties, depth + 1);
                new_line(&mut self.out, depth);
                self.out.push(']');
            }
            Value::List(items) => {
                self.out.push('(');
                for item in items {
                    new_line(&mut self.out, depth + 1);
                    self.value(item, depth + 1);
                }
                new_line(&mut self.out, depth);
                self.out.push(')');
            }
        }
    }

    fn literal(&mut self, Literal { text, language, datatype }: Literal) {
        self.out.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => self.out.extend(['\\', c]),
                '\n' => self.out.push_str("\\n"),
                _ => self.character(c, c.is_control()),
            }
        }
        self.out.push('"');
        if !language.is_empty() {
            self.out.extend(["@", language]);
        } else if !datatype.is_empty() {
            self.out.push_str("^^");
            self.iri(datatype);
        }
    }

    fn iri(&mut self, iri: &str) {
        match abbreviate(self.prefixes, iri) {
            Some((name, local)) => self.out.extend([name, ":", local]),
            None => self.full_iri(iri),
        }
    }

    fn full_iri(&mut self, iri: &str) {
        self.out.push('<');
        iri.chars().for_each(|c| self.character(c, c.is_control() || " <>\"{}|^`\\".contains(c)));
        self.out.push('>');
    }

    fn character(&mut self, c: char, escaped: bool) {
        if escaped {
            let _ = write!(self.out, "\\u{:04X}", u32::from(c));
        } else {
            self.out.push(c);
        }
    }
}
