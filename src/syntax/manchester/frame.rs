//! Frames and their sections. Each item of a section is one axiom.

use super::Reader;
use super::expression::Domain::{self, Data, Objects};
use crate::model::{Id, Op};
use crate::syntax::cursor::Parsed;

/// The kind of entity that a frame with this keyword is about.
pub fn kind(keyword: &str) -> Option<Op> {
    match keyword.strip_suffix(':')? {
        "Individual" => Some(Op::NamedIndividual),
        name => Op::from_name(name).filter(|op| op.is_entity()),
    }
}

/// The axiom that each item of a section states, and the kind of the item.
pub fn binary_section(frame: Op, keyword: &str) -> Option<(Op, Op)> {
    use Op::*;
    Some(match (frame, keyword) {
        (Class, "SubClassOf:" | "SuperClassOf:") => (SubClassOf, Class),
        (Class, "EquivalentTo:") => (EquivalentClasses, Class),
        (Class, "DisjointWith:") => (DisjointClasses, Class),
        (Class, "Individuals:") => (ClassAssertion, NamedIndividual),
        (ObjectProperty, "SubPropertyOf:" | "SuperPropertyOf:") => (SubObjectPropertyOf, frame),
        (ObjectProperty, "EquivalentTo:") => (EquivalentObjectProperties, frame),
        (ObjectProperty, "DisjointWith:") => (DisjointObjectProperties, frame),
        (ObjectProperty, "InverseOf:" | "Inverses:") => (InverseObjectProperties, frame),
        (ObjectProperty, "Domain:") => (ObjectPropertyDomain, Class),
        (ObjectProperty, "Range:") => (ObjectPropertyRange, Class),
        (ObjectProperty, "SubPropertyChain:") => (SubObjectPropertyOf, ObjectPropertyChain),
        (DataProperty, "SubPropertyOf:" | "SuperPropertyOf:") => (SubDataPropertyOf, frame),
        (DataProperty, "EquivalentTo:") => (EquivalentDataProperties, frame),
        (DataProperty, "DisjointWith:") => (DisjointDataProperties, frame),
        (DataProperty, "Domain:") => (DataPropertyDomain, Class),
        (DataProperty, "Range:") => (DataPropertyRange, Datatype),
        (AnnotationProperty, "SubPropertyOf:") => (SubAnnotationPropertyOf, frame),
        (AnnotationProperty, "Domain:") => (AnnotationPropertyDomain, Iri),
        (AnnotationProperty, "Range:") => (AnnotationPropertyRange, Iri),
        (NamedIndividual, "Types:") => (ClassAssertion, Class),
        (NamedIndividual, "SameAs:") => (SameIndividual, frame),
        (NamedIndividual, "DifferentFrom:") => (DifferentIndividuals, frame),
        (Datatype, "EquivalentTo:") => (DatatypeDefinition, Datatype),
        _ => return None,
    })
}

/// Whether a section's item comes before the frame's subject in the axiom.
pub fn is_reversed(keyword: &str) -> bool {
    keyword.starts_with("Super") || matches!(keyword, "Types:" | "SubPropertyChain:")
}

pub const CHARACTERISTICS: [Op; 8] = [
    Op::FunctionalObjectProperty,
    Op::InverseFunctionalObjectProperty,
    Op::ReflexiveObjectProperty,
    Op::IrreflexiveObjectProperty,
    Op::SymmetricObjectProperty,
    Op::AsymmetricObjectProperty,
    Op::TransitiveObjectProperty,
    Op::FunctionalDataProperty,
];

impl Reader<'_> {
    pub(super) fn frame(&mut self) -> Parsed<()> {
        let (line, keyword) = (self.cursor.line(), self.cursor.word());
        let Some(kind) = kind(keyword) else { return self.lone_axiom() };
        self.cursor.at += keyword.len();
        let annotations = self.annotations()?;
        let (start, stated) = (self.cursor.at, self.statements.len());
        let subject = match self.lone_name()? {
            Some(iri) => self.store.node(kind, &[iri]),
            None => self.item(kind)?,
        };
        if self.store.op(subject).is_entity() {
            let declaration = self.store.node(Op::Declaration, &[subject]);
            self.state(declaration, annotations, line);
        }
        let size = self.cursor.at - start;
        while self.section(kind, subject)? {}
        // The subject is part of every axiom of the frame.
        let repeated = size.saturating_mul(self.statements.len() - stated);
        self.cursor
            .expansion
            .spend(repeated)
            .map_err(|message| self.cursor.error_at(start, message))
    }

    /// An entity of this kind, or an expression that can stand in its place.
    pub(super) fn item(&mut self, kind: Op) -> Parsed<Id> {
        match kind {
            Op::Class => self.expression(Objects),
            Op::Datatype => self.expression(Data),
            Op::ObjectProperty => self.object_property(),
            Op::ObjectPropertyChain => {
                let chain = self.chain()?;
                Ok(self.store.node(kind, &chain))
            }
            Op::NamedIndividual => self.individual(),
            Op::Iri => self.name(),
            _ => self.entity(kind),
        }
    }

    pub(super) fn chain(&mut self) -> Parsed<Vec<Id>> {
        let mut chain = vec![self.object_property()?];
        while self.cursor.eat_word("o") {
            chain.push(self.object_property()?);
        }
        Ok(chain)
    }

    /// Reads a section of the frame, if one comes next.
    fn section(&mut self, kind: Op, subject: Id) -> Parsed<bool> {
        let (start, keyword) = (self.cursor.at, self.cursor.word());
        self.cursor.at += keyword.len();
        let subject_op = self.store.op(subject);
        let is_named = subject_op.is_entity() || subject_op == Op::AnonymousIndividual;
        match (kind, keyword) {
            (_, "Annotations:") if is_named => self.annotated_list(|reader| {
                let [property, value] = reader.annotation()?;
                let args = [property, reader.store.iri_of(subject), value];
                Ok(reader.store.node(Op::AnnotationAssertion, &args))
            })?,
            (Op::Class, "DisjointUnionOf:") if is_named => self.annotated(|reader| {
                let parts = reader.list(|reader| reader.expression(Objects))?;
                Ok(reader.store.node(Op::DisjointUnion, &[&[subject], &parts[..]].concat()))
            })?,
            (Op::Class, "HasKey:") => self.annotated(|reader| {
                let mut args = vec![subject];
                while !reader.at_boundary() {
                    args.extend(reader.list(Reader::property)?);
                }
                Ok(reader.store.node(Op::HasKey, &args))
            })?,
            (Op::ObjectProperty | Op::DataProperty, "Characteristics:") => {
                self.annotated_list(|reader| reader.characteristic(kind, subject))?;
            }
            (Op::NamedIndividual, "Facts:") => {
                self.annotated_list(|reader| reader.fact(subject))?
            }
            _ => {
                let is_definable = kind != Op::Datatype || is_named;
                let Some((op, item)) = binary_section(kind, keyword).filter(|_| is_definable)
                else {
                    self.cursor.at = start;
                    return Ok(false);
                };
                self.annotated_list(|reader| {
                    let item = reader.item(item)?;
                    let args = if is_reversed(keyword) { [item, subject] } else { [subject, item] };
                    Ok(reader.store.node(op, &args))
                })?;
            }
        }
        Ok(true)
    }

    fn characteristic(&mut self, kind: Op, property: Id) -> Parsed<Id> {
        let word = self.cursor.word();
        let op = Op::from_name(&format!("{word}{}", kind.name()))
            .filter(|op| CHARACTERISTICS.contains(op));
        let op = op.ok_or_else(|| self.cursor.expected("a characteristic such as `Functional`"))?;
        self.cursor.at += word.len();
        Ok(self.store.node(op, &[property]))
    }

    pub(super) fn fact(&mut self, subject: Id) -> Parsed<Id> {
        let is_negative = self.eat_operator("not");
        self.signed_fact(subject, is_negative)
    }

    /// A property and its value.
    pub(super) fn signed_fact(&mut self, subject: Id, is_negative: bool) -> Parsed<Id> {
        let start = self.cursor.at;
        let is_data = !self.at_inverse() && {
            self.name()?;
            self.at_literal()
        };
        self.cursor.at = start;
        let domain: Domain = if is_data { Data } else { Objects };
        let property = self.property_over(domain)?;
        let value = if is_data { self.literal()? } else { self.individual()? };
        let op = match is_negative {
            true => {
                domain.pick(Op::NegativeObjectPropertyAssertion, Op::NegativeDataPropertyAssertion)
            }
            false => domain.pick(Op::ObjectPropertyAssertion, Op::DataPropertyAssertion),
        };
        Ok(self.store.node(op, &[property, subject, value]))
    }

    /// An axiom that belongs to no entity's frame.
    fn lone_axiom(&mut self) -> Parsed<()> {
        let keyword = self.cursor.word();
        let (op, data_op, kind) = match keyword {
            "EquivalentClasses:" => (Op::EquivalentClasses, None, Op::Class),
            "DisjointClasses:" => (Op::DisjointClasses, None, Op::Class),
            "SameIndividual:" => (Op::SameIndividual, None, Op::NamedIndividual),
            "DifferentIndividuals:" => (Op::DifferentIndividuals, None, Op::NamedIndividual),
            "EquivalentProperties:" => (
                Op::EquivalentObjectProperties,
                Some(Op::EquivalentDataProperties),
                Op::ObjectProperty,
            ),
            "DisjointProperties:" => {
                (Op::DisjointObjectProperties, Some(Op::DisjointDataProperties), Op::ObjectProperty)
            }
            "Rule:" => {
                self.cursor.at += keyword.len();
                return self.annotated(Reader::rule);
            }
            _ => return Err(self.cursor.expected("a frame, or a section of this frame")),
        };
        self.cursor.at += keyword.len();
        self.annotated(|reader| {
            let (op, kind) = match data_op {
                Some(op) if reader.domain_of_property()? == Data => (op, Op::DataProperty),
                _ => (op, kind),
            };
            let members = reader.list(|reader| reader.item(kind))?;
            Ok(reader.store.node(op, &members))
        })
    }

    /// States one axiom, with the annotations that stand before it.
    fn annotated(&mut self, axiom: impl Fn(&mut Self) -> Parsed<Id>) -> Parsed<()> {
        let annotations = self.annotations()?;
        let line = self.cursor.line();
        let axiom = axiom(self)?;
        self.state(axiom, annotations, line);
        Ok(())
    }

    /// States each axiom of a list, which may be empty.
    pub(super) fn annotated_list(&mut self, axiom: impl Fn(&mut Self) -> Parsed<Id>) -> Parsed<()> {
        let mut more = !self.at_boundary() || self.cursor.word() == "Annotations:";
        while more {
            self.annotated(&axiom)?;
            more = self.cursor.eat(b',');
        }
        Ok(())
    }

    /// The annotations of what follows.
    pub(super) fn annotations(&mut self) -> Parsed<Id> {
        if !self.cursor.eat_word("Annotations:") {
            return Ok(Id::NO_ANNOTATIONS);
        }
        self.cursor.descend()?;
        let annotations = self.list(|reader| {
            let nested = reader.annotations()?;
            let [property, value] = reader.annotation()?;
            Ok(reader.store.node(Op::Annotation, &[property, value, nested]))
        })?;
        self.cursor.ascend();
        Ok(self.store.node(Op::Annotations, &annotations))
    }

    /// A property and its value.
    pub(super) fn annotation(&mut self) -> Parsed<[Id; 2]> {
        let property = self.entity(Op::AnnotationProperty)?;
        let value = match self.anonymous() {
            Some(individual) => individual,
            None if self.at_literal() => self.literal()?,
            None => self.name()?,
        };
        Ok([property, value])
    }
}
