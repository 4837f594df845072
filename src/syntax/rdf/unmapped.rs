//! Words the triples that map to no axiom, so that they can be compared and shown.
//!
//! The wording is Turtle with full IRIs, and the same for the same graph however it was written. A
//! triple about a named subject is a statement. A blank node is shown with all that is said of it:
//! in place if one triple refers to it, and else in a statement of its own, under a label that is
//! derived from its content. The result is never larger than the triples are, however they share.

use super::graph::{Node, Triple, Triples};
use super::terms::Term;
use super::write::turtle;
use crate::model::{Id, Map, Op, Set, Statement, Store};
use crate::syntax::anonymous::{self, Fact};

/// Levels of blank nodes that are shown in place.
const NESTING: usize = 20;

pub fn statements(store: &mut Store, triples: &Triples, used: &[bool]) -> Vec<Statement> {
    let left = triples.all.iter().zip(used).filter(|(_, used)| !**used).map(|(triple, _)| triple);
    let mut wording = Wording::new(store, triples, left);
    let texts = wording.all();
    let stated = |(text, line): (String, u32)| {
        let text = store.leaf(Op::Text, &text);
        let axiom = store.node(Op::Unmapped, &[text]);
        Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line }
    };
    texts.into_iter().map(stated).collect()
}

#[derive(Default)]
struct Blank<'a> {
    about: Vec<&'a Triple>,
    references: usize,
    line: u32,
    label: String,
    shown: bool,
    /// Whether it is known not to begin a plain list.
    irregular: bool,
}

struct Wording<'a> {
    store: &'a Store,
    triples: &'a Triples,
    /// The triples about named subjects.
    named: Vec<&'a Triple>,
    blanks: Vec<Blank<'a>>,
    /// Positions in `blanks`.
    positions: Map<Node, usize>,
    /// The blank nodes that are owed a statement of their own.
    owed: Vec<usize>,
}

impl<'a> Wording<'a> {
    /// Gathers the triples that are left, and everything about the blank nodes that they lead to.
    fn new(store: &'a Store, triples: &'a Triples, left: impl Iterator<Item = &'a Triple>) -> Self {
        let (named, blanks, positions, owed) = Default::default();
        let mut wording = Wording { store, triples, named, blanks, positions, owed };
        let (mut todo, mut seen): (Vec<_>, _) = (left.collect(), Set::default());
        let mut facts = Vec::new();
        todo.reverse();
        while let Some(triple) = todo.pop() {
            if !seen.insert((triple.subject, triple.predicate, triple.object)) {
                continue;
            }
            let ends = [triple.subject, triple.object];
            let [subject, object] = ends.map(|node| wording.position(node, triple.line, &mut todo));
            match subject {
                Some(subject) => wording.blanks[subject].about.push(triple),
                None => wording.named.push(triple),
            }
            object.into_iter().for_each(|object| wording.blanks[object].references += 1);
            let parts = [triple.subject, Node::Iri(triple.predicate), triple.object];
            let shape = parts.map(|node| turtle::term(store, node)).join(" ");
            let places = [(subject, 1), (object, 2)].into_iter();
            let places = places.filter_map(|(blank, place)| Some((blank?, place))).collect();
            facts.push(Fact { shape: anonymous::hash_text(&shape), places });
        }
        let labels = anonymous::labels(wording.blanks.len(), &facts);
        wording.blanks.iter_mut().zip(labels).for_each(|(blank, label)| blank.label = label);
        wording
    }

    fn position(&mut self, node: Node, line: u32, todo: &mut Vec<&'a Triple>) -> Option<usize> {
        let Node::Blank(_) = node else { return None };
        Some(*self.positions.entry(node).or_insert_with(|| {
            todo.extend(self.triples.about(node).map(|(_, triple)| triple));
            self.blanks.push(Blank { line, ..Blank::default() });
            self.blanks.len() - 1
        }))
    }

    /// Each statement, with its line.
    fn all(&mut self) -> Vec<(String, u32)> {
        let mut texts = Vec::new();
        for triple in std::mem::take(&mut self.named) {
            let subject = turtle::term(self.store, triple.subject);
            texts.push((format!("{subject} {}", self.property(triple, 0)), triple.line));
        }
        // What is not reached from the nodes that need a statement lies on a cycle, or below one.
        let mut order: Vec<usize> = (0..self.blanks.len()).collect();
        order.sort_by_key(|&at| (self.blanks[at].references == 1, &self.blanks[at].label));
        for &at in &order {
            if self.blanks[at].references != 1 {
                self.owe(at);
            }
        }
        for at in order.into_iter().map(Some).chain([None]) {
            while let Some(owed) = self.owed.pop() {
                let properties = self.properties(owed, 0);
                let Blank { label, line, references, .. } = &self.blanks[owed];
                match references {
                    _ if properties.is_empty() => {}
                    0 => texts.push((format!("[ {properties} ]"), *line)),
                    _ => texts.push((format!("_:u{label} {properties}"), *line)),
                }
            }
            at.into_iter().for_each(|at| self.owe(at));
        }
        texts.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        texts
    }

    fn owe(&mut self, at: usize) {
        if !std::mem::replace(&mut self.blanks[at].shown, true) {
            self.owed.push(at);
        }
    }

    fn properties(&mut self, at: usize, depth: usize) -> String {
        let about = std::mem::take(&mut self.blanks[at].about);
        let mut parts: Vec<_> = about.iter().map(|triple| self.property(triple, depth)).collect();
        parts.sort_unstable();
        parts.join(" ; ")
    }

    fn property(&mut self, triple: &Triple, depth: usize) -> String {
        let predicate = turtle::term(self.store, Node::Iri(triple.predicate));
        format!("{predicate} {}", self.object(triple.object, depth))
    }

    fn object(&mut self, node: Node, depth: usize) -> String {
        let Some(&at) = self.positions.get(&node) else { return turtle::term(self.store, node) };
        if self.blanks[at].shown || depth == NESTING {
            self.owe(at);
            return format!("_:u{}", self.blanks[at].label);
        }
        if self.blanks[at].references > 1 {
            return format!("_:u{}", self.blanks[at].label);
        }
        if let Some(items) = self.list(node) {
            let items: Vec<_> =
                items.into_iter().map(|item| self.object(item, depth + 1)).collect();
            return format!("( {} )", items.join(" "));
        }
        self.blanks[at].shown = true;
        let properties = self.properties(at, depth + 1);
        if properties.is_empty() { "[]".into() } else { format!("[ {properties} ]") }
    }

    /// The items of a list that has nothing but its items, and no cell that is shared.
    fn list(&mut self, mut cell: Node) -> Option<Vec<Node>> {
        let mut cells = Vec::new();
        while let Some(&at) = self.positions.get(&cell)
            && let Blank { about, references: 1, shown: false, irregular: false, .. } =
                &self.blanks[at]
            && about.len() == 2
            && let Some(item) = self.triples.only(cell, Term::First)
            && let Some(rest) = self.triples.only(cell, Term::Rest)
        {
            cells.push((at, item));
            cell = rest;
        }
        let is_list = self.triples.term(cell) == Some(Term::Nil);
        for &(at, _) in &cells {
            (self.blanks[at].shown, self.blanks[at].irregular) = (is_list, !is_list);
        }
        is_list.then(|| cells.into_iter().map(|(_, item)| item).collect())
    }
}
