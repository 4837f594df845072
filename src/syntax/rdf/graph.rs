//! The triples of one file, in the order read and indexed by subject.

use std::ops::Range;

use super::drafts;
use super::terms::Term;
use crate::model::{Id, Map, Op, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Iri(Id),
    Literal(Id),
    /// Numbered from 0.
    Blank(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Triple {
    pub subject: Node,
    pub predicate: Id,
    pub object: Node,
    pub line: u32,
    /// The predicate, if the mapping knows it.
    pub term: Option<Term>,
}

/// Gathers triples for a [`Graph`].
pub struct Builder {
    pub store: Store,
    triples: Triples,
    blanks_by_label: Map<Box<str>, Node>,
}

impl Builder {
    pub fn new() -> Builder {
        let mut store = Store::default();
        let ids: Vec<Id> = Term::ALL.iter().map(|term| store.iri(term.iri())).collect();
        let triples = Triples { ids, ..Triples::default() };
        Builder { store, triples, blanks_by_label: Map::default() }
    }

    pub fn id(&self, term: Term) -> Id {
        self.triples.id(term)
    }

    pub fn blank(&mut self) -> Node {
        self.triples.blanks += 1;
        Node::Blank(self.triples.blanks - 1)
    }

    pub fn labelled(&mut self, label: &str) -> Node {
        self.blanks_by_label.get(label).copied().unwrap_or_else(|| {
            let blank = self.blank();
            self.blanks_by_label.insert(label.into(), blank);
            blank
        })
    }

    pub fn add(&mut self, subject: Node, predicate: Id, object: Node, line: u32) {
        let term = self.triples.term(Node::Iri(predicate));
        self.triples.all.push(Triple { subject, predicate, object, line, term });
    }

    pub fn is_empty(&self) -> bool {
        self.triples.all.is_empty()
    }

    /// Puts today's words for those of the drafts, where they stand as predicates or types.
    fn replace_draft_words(&mut self) {
        let Builder { store, triples, .. } = self;
        let iris = store.ids().filter(|&id| store.op(id) == Op::Iri);
        let drafts: Vec<_> =
            iris.filter_map(|iri| Some((iri, drafts::successor(store.text(iri))?))).collect();
        if drafts.is_empty() {
            return;
        }
        let successors: Map<Id, Id> =
            drafts.into_iter().map(|(draft, successor)| (draft, store.iri(&successor))).collect();
        let today = |iri: Id| successors.get(&iri).copied().unwrap_or(iri);
        for at in 0..triples.all.len() {
            let mut triple = triples.all[at];
            triple.predicate = today(triple.predicate);
            triple.term = triples.term(Node::Iri(triple.predicate));
            if let (Some(Term::Type | Term::AnnotatedProperty), Node::Iri(word)) =
                (triple.term, triple.object)
            {
                triple.object = Node::Iri(today(word));
            }
            triples.all[at] = triple;
        }
    }

    pub fn finish(mut self, prefixes: Vec<(String, String)>) -> Graph {
        self.replace_draft_words();
        let Builder { store, mut triples, .. } = self;
        let mut starts = vec![0u32; triples.blanks as usize + store.len() + 1];
        triples.all.iter().for_each(|triple| starts[triples.slot(triple.subject)] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut by_subject = vec![0; triples.all.len()];
        for (at, triple) in triples.all.iter().enumerate().rev() {
            let start = &mut starts[triples.slot(triple.subject)];
            *start -= 1;
            by_subject[*start as usize] = at as u32;
        }
        (triples.starts, triples.by_subject) = (starts, by_subject);
        Graph { store, triples, prefixes }
    }
}

pub struct Graph {
    pub store: Store,
    pub triples: Triples,
    pub prefixes: Vec<(String, String)>,
}

#[derive(Default)]
pub struct Triples {
    /// A triple that the file repeats is repeated here.
    pub all: Vec<Triple>,
    pub blanks: u32,
    /// The IRI of each [`Term`]. They are consecutive.
    ids: Vec<Id>,
    /// Positions in `all`, grouped by subject.
    by_subject: Vec<u32>,
    /// Where each slot's group starts in `by_subject`.
    starts: Vec<u32>,
}

impl Triples {
    pub fn id(&self, term: Term) -> Id {
        self.ids[term as usize]
    }

    pub fn term(&self, node: Node) -> Option<Term> {
        let Node::Iri(iri) = node else { return None };
        Term::ALL.get(iri.index().wrapping_sub(self.ids[0].index())).copied()
    }

    /// The object of an `rdf:type` triple, if the mapping knows it.
    pub fn type_in(&self, triple: &Triple) -> Option<Term> {
        self.term(triple.object).filter(|_| triple.term == Some(Term::Type))
    }

    /// A number for each node, below [`Triples::slots`].
    pub fn slot(&self, node: Node) -> usize {
        match node {
            Node::Blank(blank) => blank as usize,
            Node::Iri(id) | Node::Literal(id) => self.blanks as usize + id.index(),
        }
    }

    pub fn slots(&self) -> usize {
        self.starts.len() - 1
    }

    /// The triples with this subject, each with its position in [`Triples::all`].
    pub fn about(&self, node: Node) -> impl ExactSizeIterator<Item = (usize, &Triple)> + Clone {
        self.by_subject[self.span(node)].iter().map(|&at| (at as usize, &self.all[at as usize]))
    }

    /// The objects that a subject has for a predicate.
    pub fn objects(&self, node: Node, term: Term) -> impl Iterator<Item = Node> {
        let found = self.about(node).filter(move |(_, triple)| triple.term == Some(term));
        found.map(|(_, triple)| triple.object)
    }

    /// The object that a subject has for a predicate, unless it has none or several.
    pub fn only(&self, node: Node, term: Term) -> Option<Node> {
        let mut objects = self.objects(node, term);
        objects.next().filter(|&first| objects.all(|other| other == first))
    }

    fn span(&self, node: Node) -> Range<usize> {
        let slot = self.slot(node);
        self.starts[slot] as usize..self.starts[slot + 1] as usize
    }
}
