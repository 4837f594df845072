//! Triples to axioms, after section 3 of OWL 2 Mapping to RDF Graphs.
//!
//! Each axiom is one attempt, which starts at a triple or at a node and takes the triples that it
//! reads. They count as used only if the whole attempt succeeds. An expression is read anew
//! wherever it is shared, and each reading is charged to the file's allowance for expansion, so the
//! axioms are small enough to be walked as trees.

mod annotations;
mod axioms;
mod expressions;
mod lists;
mod rules;

use smallvec::SmallVec;

use super::graph::{Graph, Node, Triple, Triples};
use super::header::Header;
use super::kinds::{KindSet, Kinds};
use super::terms::Term;
use super::{ORDINARY_IRI, unmapped};
use crate::model::{Id, Map, Op, Statement, Store};
use crate::syntax::limits::{self, Expansion};
use crate::syntax::{Document, SyntaxError};

pub fn document(
    graph: Graph,
    header: &Header,
    kinds: &Kinds,
    expansion: Expansion,
    keeps_twins: bool,
) -> Result<Document, SyntaxError> {
    let Graph { mut store, triples, prefixes } = graph;
    let mut mapper = Mapper {
        store: &mut store,
        triples: &triples,
        header,
        kinds,
        expansion,
        flags: flags(&triples),
        reifiers_by_triple: Map::default(),
        taken: Vec::new(),
        used: vec![false; triples.all.len()],
        depth: 0,
        statements: Vec::new(),
    };
    mapper.run(keeps_twins)?;
    let Mapper { mut statements, used, .. } = mapper;
    statements.extend(unmapped::statements(&mut store, &triples, &used));
    Ok(Document { store, statements, prefixes })
}

/// The node stands for an axiom or annotation, so what else is said of it annotates that.
const BEARER: u8 = 1;
/// The node is the object of some triple.
const REFERRED: u8 = 2;
const VARIABLE: u8 = 4;
/// The node is an expression that is being read.
const OPEN: u8 = 8;
/// The node has had its attempt.
const TRIED: u8 = 16;

fn flags(triples: &Triples) -> Vec<u8> {
    let mut flags = vec![0; triples.slots()];
    for triple in &triples.all {
        flags[triples.slot(triple.object)] |= REFERRED;
        flags[triples.slot(triple.subject)] |= match triples.type_in(triple) {
            Some(Term::Variable) => VARIABLE,
            Some(class) if class.is_axiom_type() => BEARER,
            _ if triple.term == Some(Term::AnnotatedSource) => BEARER,
            _ => 0,
        };
    }
    flags
}

enum Failure {
    /// The triples are no OWL 2.
    NoMatch,
    TooDeep,
    TooLarge,
}

type Mapped<T = Id> = Result<T, Failure>;
type Ids = SmallVec<[Id; 4]>;

/// What reading a triple costs in [`Expansion`]: about what it takes to write one.
const TRIPLE_COST: usize = 12;

struct Mapper<'a> {
    store: &'a mut Store,
    triples: &'a Triples,
    header: &'a Header,
    kinds: &'a Kinds,
    expansion: Expansion,
    /// By slot.
    flags: Vec<u8>,
    /// The nodes that annotate each annotation.
    reifiers_by_triple: Map<(Node, Id, Node), Vec<Node>>,
    /// The triples of the current attempt.
    taken: Vec<usize>,
    used: Vec<bool>,
    depth: usize,
    statements: Vec<Statement>,
}

impl Mapper<'_> {
    fn run(&mut self, keeps_twins: bool) -> Result<(), SyntaxError> {
        let triples = self.triples;
        let reifiers = self.index_reifiers();
        for (at, triple) in triples.all.iter().enumerate() {
            self.pay_for_names(triple)?;
            let node = triple.subject;
            if self.starts_axiom(triple) && self.first_try(node) {
                self.attempt(triple.line, |mapper| {
                    if mapper.take_lone_difference(node)? {
                        return Ok(None);
                    }
                    Ok(Some((mapper.node_axiom(node)?, mapper.annotations(node)?)))
                })?;
            } else if !self.is(node, BEARER) {
                self.attempt(triple.line, |mapper| {
                    mapper.taken.push(at);
                    Ok(mapper.triple_axiom(triple)?.map(|axiom| (axiom, Id::NO_ANNOTATIONS)))
                })?;
            }
        }
        let plain = self.statements.len();
        for (node, triple) in reifiers {
            self.attempt(triple.line, |mapper| mapper.annotated_axiom(node, &triple))?;
        }
        if !keeps_twins {
            self.drop_plain_twins(plain);
        }
        self.take_idle_expressions()?;
        self.take_value_lists()?;
        // Of several ontology IRIs, the first is the file's own.
        let own = self.header.names.first().and_then(|name| self.store.find_leaf(Op::Iri, name));
        let own = own.and_then(|iri| self.store.find_node(Op::OntologyIri, &[iri]));
        self.statements.sort_by_key(|statement| (Some(statement.axiom) != own, statement.line));
        Ok(())
    }

    /// A subject or predicate is written once for many triples, but shown with each.
    fn pay_for_names(&mut self, triple: &Triple) -> Result<(), SyntaxError> {
        let length = |iri| self.store.text(iri).len().saturating_sub(ORDINARY_IRI);
        let subject = if let Node::Iri(iri) = triple.subject { length(iri) } else { 0 };
        let paid = self.expansion.spend(subject + length(triple.predicate));
        paid.map_err(|cause| SyntaxError::on_line(triple.line, cause))
    }

    /// Runs `read`, which gives an axiom and its annotations, or `None` for triples that say nothing.
    fn attempt(
        &mut self,
        line: u32,
        read: impl FnOnce(&mut Self) -> Mapped<Option<(Id, Id)>>,
    ) -> Result<(), SyntaxError> {
        self.taken.clear();
        let message = match read(self) {
            Ok(found) => {
                self.taken.iter().for_each(|&at| self.used[at] = true);
                let stated = |(axiom, annotations)| Statement { axiom, annotations, file: 0, line };
                self.statements.extend(found.map(stated));
                return Ok(());
            }
            Err(Failure::NoMatch) => return Ok(()),
            Err(Failure::TooDeep) => limits::too_deep(),
            Err(Failure::TooLarge) => {
                "shared blank nodes expand past the limit of 50 times the file's size".to_owned()
            }
        };
        Err(SyntaxError::on_line(line, message))
    }

    /// An annotated axiom is written twice, as a triple and as a description of that triple. It is
    /// one statement, at the line of the triple. Those from `plain` on came from descriptions.
    fn drop_plain_twins(&mut self, plain: usize) {
        let described = self.statements.split_off(plain);
        let mut lines: Map<Id, Option<u32>> = described.iter().map(|s| (s.axiom, None)).collect();
        self.statements.retain(|statement| match lines.get_mut(&statement.axiom) {
            Some(line) if statement.annotations == Id::NO_ANNOTATIONS => {
                line.get_or_insert(statement.line);
                false
            }
            _ => true,
        });
        let moved = |s: Statement| Statement { line: lines[&s.axiom].unwrap_or(s.line), ..s };
        self.statements.extend(described.into_iter().map(moved));
    }

    /// A well-formed expression that nothing refers to says nothing. Editors leave them behind.
    fn take_idle_expressions(&mut self) -> Result<(), SyntaxError> {
        for (at, triple) in self.triples.all.iter().enumerate() {
            let node = triple.subject;
            let is_idle = matches!(node, Node::Blank(_)) && !self.is(node, REFERRED | BEARER);
            if !self.used[at] && is_idle && self.first_try(node) {
                self.attempt(triple.line, |mapper| mapper.concept(node).map(|_| None))?;
            }
        }
        Ok(())
    }

    fn is(&self, node: Node, flags: u8) -> bool {
        self.flags[self.triples.slot(node)] & flags != 0
    }

    fn first_try(&mut self, node: Node) -> bool {
        let first = !self.is(node, TRIED);
        self.flags[self.triples.slot(node)] |= TRIED;
        first
    }

    fn kinds(&self, node: Node) -> KindSet {
        self.kinds.of(self.triples, node)
    }

    fn spend(&mut self, bytes: usize) -> Mapped<()> {
        self.expansion.spend(bytes).map_err(|_| Failure::TooLarge)
    }

    /// Pays for looking through a node's triples, and takes those that give it one of these types.
    fn visit(&mut self, node: Node, types: &[Term]) -> Mapped<()> {
        let about = self.triples.about(node);
        self.spend(about.len() * TRIPLE_COST)?;
        let is_listed = |triple: &Triple| {
            self.triples.type_in(triple).is_some_and(|class| types.contains(&class))
        };
        self.taken.extend(about.filter(|(_, triple)| is_listed(triple)).map(|(at, _)| at));
        Ok(())
    }

    /// Runs `read` one level down, inside `node`. An expression cannot be a part of itself.
    fn inside(&mut self, node: Node, read: impl FnOnce(&mut Self) -> Mapped) -> Mapped {
        if self.is(node, OPEN) {
            return Err(Failure::NoMatch);
        } else if self.depth == limits::NESTING {
            return Err(Failure::TooDeep);
        }
        let slot = self.triples.slot(node);
        self.flags[slot] |= OPEN;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        self.flags[slot] &= !OPEN;
        result
    }

    fn has(&self, node: Node, term: Term) -> bool {
        self.triples.objects(node, term).next().is_some()
    }

    /// Takes the one object that a node must have for a predicate.
    fn take(&mut self, node: Node, term: Term) -> Mapped<Node> {
        let found = self.triples.about(node).filter(|(_, triple)| triple.term == Some(term));
        self.taken.extend(found.map(|(at, _)| at));
        self.triples.only(node, term).ok_or(Failure::NoMatch)
    }

    /// Takes a list, and gives its items.
    #[inline(never)]
    fn list(&mut self, mut cell: Node) -> Mapped<Vec<Node>> {
        let (mut items, mut landmark) = (Vec::new(), cell);
        while self.triples.term(cell) != Some(Term::Nil) {
            self.visit(cell, &[Term::List, Term::AtomList])?;
            items.push(self.take(cell, Term::First)?);
            cell = self.take(cell, Term::Rest)?;
            // Brent's test for a cycle.
            if cell == landmark {
                return Err(Failure::NoMatch);
            } else if items.len().is_power_of_two() {
                landmark = cell;
            }
        }
        Ok(items)
    }

    /// Takes a list that is not empty, and reads each item.
    fn each(&mut self, list: Node, read: fn(&mut Self, Node) -> Mapped) -> Mapped<Ids> {
        let mut ids = Ids::new();
        for item in self.list(list)? {
            ids.push(read(self, item)?);
        }
        if ids.is_empty() { Err(Failure::NoMatch) } else { Ok(ids) }
    }
}
