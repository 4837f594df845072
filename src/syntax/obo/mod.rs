//! OBO 1.2 and 1.4, mapped to OWL as the OWL API does it.
//!
//! Each line is interned as it is read. Only two things need more than the line: how identifiers
//! expand, which [`names`] learns by a look ahead at the header and the typedefs, and the clauses
//! that add up over a term's stanzas, which wait for the end of the file.
//!
//! Where the OWL API drops a clause, it is kept: `[Instance]` stanzas and `is_a` between metadata
//! tags follow the 1.4 specification, and a relation's `intersection_of` or `union_of` is unmapped.

mod annotation;
mod header;
mod line;
mod names;
mod skim;
mod stanza;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use line::{Line, Qualifier};
use names::Names;
use skim::Skimming;
pub use skim::read_pair;

use super::cursor::{Parsed, excerpt};
use super::limits::Expansion;
use super::{Document, SyntaxError};
use crate::model::{Id, Map, Op, Set, Statement, Store};

pub fn read(text: &str) -> Result<Document, SyntaxError> {
    let mut reader = Reader::new(text);
    reader.lines(text).and_then(|()| reader.finish()).map_err(|error| *error)
}

/// One `intersection_of` or `union_of` line.
struct Operand {
    class: Id,
    op: Op,
    operand: Id,
    annotations: Id,
    line: u32,
}

struct Reader<'a> {
    store: Store,
    statements: Vec<Statement>,
    prefixes: Vec<(String, String)>,
    names: Names<'a>,
    expansion: Expansion,
    properties_by_tag: Map<Cow<'a, str>, Id>,
    /// The relations that have been met in restrictions, each with whether it is of class level.
    relations_by_id: Map<String, (Id, bool)>,

    /// The line being read, with the qualifiers and annotations found on it so far.
    line: Line<'a>,
    qualifiers: Vec<Qualifier<'a>>,
    annotations: Vec<Id>,

    default_namespace: Option<Id>,
    view_relation: Option<Id>,
    operands: Vec<Operand>,
    /// The IRI and line of each stanza, while a default namespace applies.
    subjects: Vec<(Id, u32)>,
    with_namespace: Set<Id>,
    skimming: Option<Skimming>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Reader<'a> {
        let mut store = Store::default();
        store.reserve_for(text.len());
        Reader {
            store,
            statements: Vec::new(),
            prefixes: Vec::new(),
            names: Names::gather(text),
            expansion: Expansion::for_file(text),
            properties_by_tag: Map::default(),
            relations_by_id: Map::default(),
            line: Line::default(),
            qualifiers: Vec::new(),
            annotations: Vec::new(),
            default_namespace: None,
            view_relation: None,
            operands: Vec::new(),
            subjects: Vec::new(),
            with_namespace: Set::default(),
            skimming: None,
        }
    }

    fn lines(&mut self, text: &'a str) -> Parsed<()> {
        let mut lines = line::lines(text, 1).peekable();
        while let Some(line) = lines.next_if(|line| line.stanza().is_none()) {
            let offset = line.offset_in(text);
            self.line = line;
            self.skim_if_shared(offset, false, |reader| {
                reader.header_clause().map(|()| Id::THING)
            })?;
        }
        let mut clauses = Vec::new();
        while let Some(opening) = lines.next() {
            let kind = match opening.stanza().unwrap_or_default() {
                "Term" => Op::Class,
                "Typedef" => Op::ObjectProperty,
                "Instance" => Op::NamedIndividual,
                other => {
                    return Err(opening.error(format!(
                        "expected `[Term]`, `[Typedef]` or `[Instance]`, found `[{}]`",
                        excerpt(other)
                    )));
                }
            };
            while let Some(mut line) = lines.next_if(|line| line.stanza().is_none()) {
                clauses.push((line.tag()?, line));
            }
            let Some((_, id)) = clauses.iter().find(|(tag, _)| *tag == "id") else {
                return Err(opening.error("this stanza has no `id`"));
            };
            self.line = id.clone();
            self.skim_if_shared(opening.offset_in(text), kind == Op::Class, |reader| {
                let entity = reader.open_stanza(kind)?;
                for (tag, line) in clauses.drain(..) {
                    reader.line = line;
                    reader.clause(entity, tag)?;
                }
                Ok(entity)
            })?;
        }
        Ok(())
    }

    fn finish(mut self) -> Parsed<Document> {
        self.state_definitions();
        self.apply_view_relation();
        if let Some(namespace) = self.default_namespace {
            for (subject, line) in std::mem::take(&mut self.subjects) {
                if !self.with_namespace.contains(&subject) {
                    self.line.number = line;
                    let property = self.tag_property("namespace".into())?;
                    self.imply(Op::AnnotationAssertion, &[property, subject, namespace]);
                }
            }
        }
        self.line.number = 0;
        if self.names.ontology.is_none() {
            self.state_ontology_iri("TEMP", "");
        }
        Ok(Document { store: self.store, statements: self.statements, prefixes: self.prefixes })
    }

    /// Joins the `intersection_of` lines of each class, and likewise its `union_of` lines.
    fn state_definitions(&mut self) {
        let mut all = std::mem::take(&mut self.operands);
        all.sort_by_key(|part| (part.class, part.op));
        for parts in all.chunk_by(|a, b| (a.class, a.op) == (b.class, b.op)) {
            let operands: Vec<Id> = parts.iter().map(|part| part.operand).collect();
            let definition = self.store.node(parts[0].op, &operands);
            self.annotations
                .extend(parts.iter().flat_map(|part| self.store.args(part.annotations)));
            let annotations = self.take_annotations();
            self.line.number = parts[0].line;
            self.push(Op::EquivalentClasses, &[parts[0].class, definition], annotations);
        }
    }

    /// With `logical-definition-view-relation: R`, each `A ≡ C` stands for `A ≡ R some C`.
    fn apply_view_relation(&mut self) {
        let Some(relation) = self.view_relation else { return };
        let store = &mut self.store;
        for statement in &mut self.statements {
            let operands = store.args(statement.axiom);
            let is_named = |store: &Store, id: Id| store.op(id) == Op::Class;
            if store.op(statement.axiom) == Op::EquivalentClasses
                && operands.iter().filter(|&&id| is_named(store, id)).count() == 1
            {
                let mut operands = operands.to_vec();
                for operand in &mut operands {
                    if !is_named(store, *operand) {
                        *operand = store.node(Op::ObjectSomeValuesFrom, &[relation, *operand]);
                    }
                }
                statement.axiom = store.node(Op::EquivalentClasses, &operands);
            }
        }
    }

    fn iri(&mut self, id: &str) -> Parsed<Id> {
        let iri = self.names.term(id);
        self.expansion.spend(iri.len()).map_err(|message| self.line.error(message))?;
        Ok(self.store.iri(iri))
    }

    fn entity(&mut self, kind: Op, id: &str) -> Parsed<Id> {
        let iri = match kind {
            Op::ObjectProperty | Op::AnnotationProperty => self.names.property(id),
            _ => self.names.term(id),
        };
        self.expansion.spend(iri.len()).map_err(|message| self.line.error(message))?;
        Ok(self.store.entity(kind, iri))
    }

    fn next_entity(&mut self, kind: Op) -> Parsed<Id> {
        let id = self.line.id()?;
        self.entity(kind, &id)
    }

    /// States the line's axiom, with the annotations that the line has for it.
    fn state(&mut self, op: Op, args: &[Id]) -> Parsed<()> {
        let annotations = self.end_line()?;
        self.push(op, args, annotations);
        Ok(())
    }

    /// States an axiom that comes with the line's own.
    fn imply(&mut self, op: Op, args: &[Id]) {
        self.push(op, args, Id::NO_ANNOTATIONS);
    }

    fn push(&mut self, op: Op, args: &[Id], annotations: Id) {
        let axiom = self.store.node(op, args);
        self.statements.push(Statement { axiom, annotations, file: 0, line: self.line.number });
    }
}
