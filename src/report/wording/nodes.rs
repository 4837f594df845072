//! Anonymous nodes, written in place as Turtle writes them: `[ path feeds ; or ( … … ) ]`.

use super::Wording;
use crate::difference::{Nodes, Said, described_node};
use crate::model::{Id, Op, Set, vocabulary};
use crate::report::words::{Role, Words};

/// What stands for a node that leads back to itself, or that cannot be written here.
const ELIDED: &str = "[…]";
/// Starting from inside a root, a walk is not held to the bounds that [`Nodes`] has checked.
const MOST_DEPTH: usize = 120;
const MOST_NODES: usize = 1_000_000;

struct Walk<'a> {
    nodes: &'a Nodes,
    /// The nodes that are being written.
    path: Set<Id>,
    written: usize,
}

impl Wording<'_> {
    /// Those of each version, the one that has the say first.
    pub fn nodes(&self) -> &[Nodes] {
        let of = |version: &&_| Nodes::new(self.store, version);
        self.nodes.get_or_init(|| self.versions().iter().rev().map(of).collect())
    }

    #[inline(never)]
    pub(super) fn node(&self, node: Id) -> Words {
        match self.nodes().iter().find(|nodes| nodes.root(node).is_some()) {
            Some(nodes) => {
                self.value(node, 0, &mut Walk { nodes, path: Set::default(), written: 0 })
            }
            None => format!("_:{}", self.store.text(node)).into(),
        }
    }

    fn value(&self, value: Id, depth: usize, walk: &mut Walk) -> Words {
        let nodes = walk.nodes;
        walk.written += 1;
        if self.store.text(value).strip_prefix(vocabulary::RDF) == Some("nil") {
            return "()".into();
        } else if !nodes.holds_any((value, Id::NO_ANNOTATIONS)) {
            return self.words(value);
        } else if self.store.op(value) != Op::AnonymousIndividual
            || depth > MOST_DEPTH
            || walk.written > MOST_NODES
            || walk.path.contains(&value)
        {
            return ELIDED.into();
        }
        if nodes.cell(self.store, value).is_some() {
            return self.list(value, depth, walk);
        }
        walk.path.insert(value);
        let about = nodes.about(value).iter();
        let mut parts: Vec<Words> = about.map(|&said| self.property(said, depth, walk)).collect();
        walk.path.remove(&value);
        parts.sort_unstable();
        if parts.is_empty() {
            return "[]".into();
        }
        Words::from("[ ").then(&Words::join(parts, &" ; ".into())).and(Role::Plain, " ]")
    }

    fn list(&self, mut rest: Id, depth: usize, walk: &mut Walk) -> Words {
        let (mut words, mut cells) = (Words::from("("), Vec::new());
        while let Some([item, next]) = walk.nodes.cell(self.store, rest)
            && walk.path.insert(rest)
        {
            cells.push(std::mem::replace(&mut rest, next));
            words.plain(" ");
            words.append(&self.value(item, depth + 1, walk));
        }
        let end = self.value(rest, depth + 1, walk);
        cells.iter().for_each(|cell| _ = walk.path.remove(cell));
        if end.text() != "()" {
            words = words.and(Role::Plain, " | ").then(&end);
        }
        words.and(Role::Plain, " )")
    }

    /// A statement about a node, without the node.
    fn property(&self, (axiom, annotations): Said, depth: usize, walk: &mut Walk) -> Words {
        debug_assert!(described_node(self.store, axiom).is_some());
        let (name, value) = match (self.store.op(axiom), self.store.args(axiom)) {
            (Op::ClassAssertion, args) => (Words::new(Role::Keyword, "Type"), args[0]),
            (Op::AnnotationAssertion, args) => {
                (Words::new(Role::Keyword, &self.field(args[0])), args[2])
            }
            (_, args) => (self.words(args[0]), args[2]),
        };
        let words = name.and(Role::Plain, " ").then(&self.value(value, depth + 1, walk));
        match annotations {
            Id::NO_ANNOTATIONS => words,
            _ => words.and(Role::Plain, " ").then(&self.value(annotations, depth + 1, walk)),
        }
    }

    /// The Turtle of a statement that maps to no axiom, with IDs for IRIs and no labels for nodes.
    pub(super) fn turtle(&self, mut text: &str) -> Words {
        let mut words = Words::default();
        while !text.is_empty() {
            let length = match text.as_bytes()[0] {
                b'<' => text.find('>').map_or(text.len(), |end| end + 1),
                b'"' => quoted_length(text),
                b' ' => 1,
                _ => text.find([' ', '<']).unwrap_or(text.len()),
            };
            let (token, rest) = text.split_at(length);
            let iri = token.strip_prefix('<').and_then(|iri| iri.strip_suffix('>'));
            match iri.and_then(|iri| self.store.find_leaf(Op::Iri, iri)) {
                Some(iri) => words.append(&self.term(iri)),
                None if token.starts_with("_:") => words.plain(ELIDED),
                None => words.plain(token),
            }
            text = rest;
        }
        words
    }
}

/// The bytes of the string that a text starts with, up to its closing quote.
fn quoted_length(text: &str) -> usize {
    let mut is_escaped = false;
    let end = text.bytes().skip(1).position(|byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    });
    end.map_or(text.len(), |end| end + 2)
}
