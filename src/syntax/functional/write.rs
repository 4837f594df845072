//! The writer. Its output depends on the values alone, never on the order of their ids.

use std::fmt::Write;

use crate::model::{Id, Op, Statement, Store, vocabulary};

/// An axiom, or any part of one, with every IRI in angle brackets.
///
/// What the syntax has no keyword for is written `OntologyIri(…)`, `VersionIri(…)` and
/// `Unmapped("…")`, which only [`parse_axiom`](super::parse_axiom) reads.
pub fn axiom(store: &Store, id: Id) -> String {
    let mut writer = Writer { store, prefixes: &[], out: String::with_capacity(256) };
    writer.value(id);
    writer.out
}

/// A whole ontology, sorted, with each statement once. Of several ontology or version IRIs the
/// first counts. An unmapped statement has no form in this syntax and becomes a comment.
pub fn document(store: &Store, statements: &[Statement], prefixes: &[(String, String)]) -> String {
    let prefixes = usable_prefixes(prefixes);
    let mut writer = Writer { store, prefixes: &prefixes, out: String::new() };
    for (name, namespace) in &prefixes {
        writer.out.extend(["Prefix(", name, ":="]);
        writer.full_iri(namespace);
        writer.out.push_str(")\n");
    }
    writer.out.push_str("\nOntology(");
    let first = |op| statements.iter().find(|statement| store.op(statement.axiom) == op);
    for name in [Op::OntologyIri, Op::VersionIri].into_iter().map_while(first) {
        writer.full_iri(store.text(store.args(name.axiom)[0]));
        writer.out.push('\n');
    }
    let mut out = std::mem::take(&mut writer.out);

    let mut lines = Vec::with_capacity(statements.len());
    for statement in statements {
        let op = store.op(statement.axiom);
        let section = match op {
            Op::OntologyIri | Op::VersionIri => continue,
            Op::Import => 0,
            Op::OntologyAnnotation => 1,
            Op::Declaration => 2,
            _ if op.is_logical() => 3,
            _ => 4,
        };
        let annotations = if op == Op::Import { Id::NO_ANNOTATIONS } else { statement.annotations };
        writer.compound(op, annotations, store.args(statement.axiom));
        let line = std::mem::take(&mut writer.out);
        let comment = |line: &str| format!("# {}", line.replace(['\n', '\r'], " "));
        lines.push((section, if op == Op::Unmapped { comment(&line) } else { line }));
    }
    lines.sort_unstable();
    lines.dedup();
    for section in lines.chunk_by(|a, b| a.0 == b.0) {
        out.push('\n');
        section.iter().for_each(|(_, line)| out.extend([line, "\n"]));
    }
    out + ")\n"
}

/// The given prefixes that every reader accepts, and the standard ones, sorted by name.
pub fn usable_prefixes(prefixes: &[(String, String)]) -> Vec<(&str, &str)> {
    let given = prefixes.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()));
    let mut usable: Vec<_> = vocabulary::STANDARD_PREFIXES.into_iter().chain(given).collect();
    usable.retain(|(name, namespace)| {
        let legal = is_plain(name) && name.starts_with(|c: char| c.is_ascii_alphabetic());
        !namespace.is_empty() && (name.is_empty() || legal)
    });
    usable.sort_by_key(|&(name, _)| name);
    usable.dedup_by_key(|&mut (name, _)| name);
    usable
}

/// The prefix and local name of the shortest form of an IRI that every reader accepts.
pub fn abbreviate<'a>(prefixes: &[(&'a str, &str)], iri: &'a str) -> Option<(&'a str, &'a str)> {
    let short = prefixes.iter().filter_map(|&(name, namespace)| {
        Some((name, iri.strip_prefix(namespace).filter(|local| is_plain(local))?))
    });
    short.min_by_key(|(_, local)| local.len())
}

fn is_plain(name: &str) -> bool {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-';
    !name.is_empty() && !name.starts_with('-') && name.bytes().all(plain)
}

struct Writer<'a> {
    store: &'a Store,
    prefixes: &'a [(&'a str, &'a str)],
    out: String,
}

impl Writer<'_> {
    fn value(&mut self, id: Id) {
        let (op, args) = (self.store.op(id), self.store.args(id));
        match op {
            _ if op.is_leaf() || op.is_entity() || op == Op::Literal => self.token(id),
            Op::Annotation => self.compound(op, args[2], &args[..2]),
            Op::Annotations => self.set(args),
            Op::Facet => self.sequence(args),
            _ => self.compound(op, Id::NO_ANNOTATIONS, args),
        }
    }

    fn compound(&mut self, op: Op, annotations: Id, args: &[Id]) {
        self.out.push_str(if op == Op::OntologyAnnotation { Op::Annotation } else { op }.name());
        self.out.push('(');
        if annotations != Id::NO_ANNOTATIONS {
            self.value(annotations);
            self.out.push(' ');
        }
        match (op, op.unordered_from()) {
            (Op::Declaration, _) => {
                self.compound(self.store.op(args[0]), Id::NO_ANNOTATIONS, self.store.args(args[0]));
            }
            (Op::HasKey, _) => self.key(args),
            (_, None) => self.sequence(args),
            (_, Some(from)) => {
                let (ordered, set) = args.split_at(from);
                self.sequence(ordered);
                self.out.push_str(if ordered.is_empty() { "" } else { " " });
                match set {
                    // The grammar asks for two operands, and a repeat changes nothing.
                    &[only] if takes_two(op) => self.sequence(&[only, only]),
                    _ => self.set(set),
                }
            }
        }
        self.out.push(')');
    }

    fn key(&mut self, args: &[Id]) {
        self.value(args[0]);
        let (data, object): (Vec<Id>, Vec<Id>) =
            args[1..].iter().partition(|&&key| self.store.op(key) == Op::DataProperty);
        for keys in [object, data] {
            self.out.push_str(" (");
            self.set(&keys);
            self.out.push(')');
        }
    }

    fn sequence(&mut self, args: &[Id]) {
        for (position, &arg) in args.iter().enumerate() {
            self.out.push_str(if position == 0 { "" } else { " " });
            self.value(arg);
        }
    }

    fn set(&mut self, args: &[Id]) {
        let start = self.out.len();
        let mut parts = Vec::with_capacity(args.len());
        for &arg in args {
            self.value(arg);
            parts.push(self.out.split_off(start));
        }
        parts.sort_unstable();
        self.out.push_str(&parts.join(" "));
    }

    #[inline(never)]
    fn token(&mut self, id: Id) {
        let text = self.store.text(id);
        match self.store.op(id) {
            Op::Number => self.out.push_str(text),
            Op::Language => self.out.extend(["@", text]),
            Op::AnonymousIndividual => self.out.extend(["_:", text]),
            Op::Text | Op::Literal => {
                self.out.push('"');
                for c in text.chars() {
                    self.out.extend(matches!(c, '"' | '\\').then_some('\\'));
                    self.out.push(c);
                }
                self.out.push('"');
                if let Some(&tag) = self.store.args(id).get(1) {
                    self.out.push_str(if self.store.op(tag) == Op::Datatype { "^^" } else { "" });
                    self.token(tag);
                }
            }
            _ => self.iri(text),
        }
    }

    fn iri(&mut self, iri: &str) {
        match abbreviate(self.prefixes, iri) {
            Some((name, local)) => self.out.extend([name, ":", local]),
            None => self.full_iri(iri),
        }
    }

    fn full_iri(&mut self, iri: &str) {
        let illegal = |c: char| c == '>' || c == '\\' || c.is_ascii_control();
        self.out.push('<');
        let mut rest = iri;
        while let Some(at) = rest.find(illegal) {
            let _ = write!(self.out, "{}\\u{:04X}", &rest[..at], rest.as_bytes()[at]);
            rest = &rest[at + 1..];
        }
        self.out.extend([rest, ">"]);
    }
}

fn takes_two(op: Op) -> bool {
    use Op::*;
    !matches!(op, ObjectOneOf | DataOneOf | DatatypeRestriction | Body | Head)
}
