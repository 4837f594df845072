//! Names, class expressions and data ranges.

use super::{Failure, Ids, Mapped, Mapper};
use crate::model::{Id, Op, vocabulary};
use crate::syntax::cursor::without_leading_zeros;
use crate::syntax::rdf::graph::Node;
use crate::syntax::rdf::terms::{self, Term};

/// The types that the node of an expression may have. None is required.
const TYPES: [Term; 5] =
    [Term::Class, Term::RdfsClass, Term::Restriction, Term::Datatype, Term::DataRange];

impl Mapper<'_> {
    pub(super) fn iri(&mut self, node: Node) -> Mapped {
        let Node::Iri(iri) = node else { return Err(Failure::NoMatch) };
        self.mention(iri)
    }

    pub(super) fn literal(&mut self, node: Node) -> Mapped {
        let Node::Literal(literal) = node else { return Err(Failure::NoMatch) };
        self.mention(literal)
    }

    /// A long text inside a shared expression is repeated with it.
    fn mention(&mut self, id: Id) -> Mapped {
        if self.depth > 0 {
            self.spend(self.store.text(id).len())?;
        }
        Ok(id)
    }

    pub(super) fn entity(&mut self, kind: Op, node: Node) -> Mapped {
        let iri = self.iri(node)?;
        Ok(self.store.node(kind, &[iri]))
    }

    /// The subject or value of an annotation.
    pub(super) fn value(&mut self, node: Node) -> Id {
        match node {
            Node::Iri(id) | Node::Literal(id) => id,
            Node::Blank(blank) => self.store.leaf(Op::AnonymousIndividual, &blank.to_string()),
        }
    }

    pub(super) fn individual(&mut self, node: Node) -> Mapped {
        match node {
            Node::Blank(_) => Ok(self.value(node)),
            _ => self.entity(Op::NamedIndividual, node),
        }
    }

    pub(super) fn data_property(&mut self, node: Node) -> Mapped {
        self.entity(Op::DataProperty, node)
    }

    pub(super) fn object_property(&mut self, node: Node) -> Mapped {
        if !matches!(node, Node::Blank(_)) {
            return self.entity(Op::ObjectProperty, node);
        }
        self.visit(node, &[Term::ObjectProperty])?;
        let at = self.inverted(node).ok_or(Failure::NoMatch)?;
        self.taken.push(at);
        let property = self.entity(Op::ObjectProperty, self.triples.all[at].object)?;
        Ok(self.store.node(Op::ObjectInverseOf, &[property]))
    }

    /// The triple that makes a blank node the inverse of a property. Any other such is an axiom.
    pub(super) fn inverted(&self, node: Node) -> Option<usize> {
        let named = self.triples.about(node).filter_map(|(at, triple)| match triple.object {
            Node::Iri(iri) if triple.term == Some(Term::InverseOf) => {
                Some((self.store.text(iri), at))
            }
            _ => None,
        });
        named.min().map(|(_, at)| at)
    }

    /// A class expression or a data range, whichever the node is.
    pub(super) fn concept(&mut self, node: Node) -> Mapped {
        if self.kinds(node).is_data_range() { self.data_range(node) } else { self.class(node) }
    }

    pub(super) fn class(&mut self, node: Node) -> Mapped {
        self.expression(node, false)
    }

    pub(super) fn data_range(&mut self, node: Node) -> Mapped {
        self.expression(node, true)
    }

    fn expression(&mut self, node: Node, data: bool) -> Mapped {
        if !matches!(node, Node::Blank(_)) {
            return self.entity(if data { Op::Datatype } else { Op::Class }, node);
        }
        self.inside(node, |mapper| {
            mapper.visit(node, &TYPES)?;
            if !data && mapper.is_draft_self_restriction(node) {
                mapper.draft_self_restriction(node)
            } else if !data && mapper.has(node, Term::OnProperty) {
                mapper.restriction(node)
            } else if data && mapper.has(node, Term::OnDatatype) {
                mapper.datatype_restriction(node)
            } else {
                let mut connectives = terms::CONNECTIVES.iter().map(|&(term, ..)| term);
                let term = connectives.find(|&term| mapper.has(node, term));
                let term = term.ok_or(Failure::NoMatch)?;
                let operands = mapper.take(node, term)?;
                mapper.connective(term, operands, data)
            }
        })
    }

    pub(super) fn connective(&mut self, term: Term, operands: Node, data: bool) -> Mapped {
        let found = terms::CONNECTIVES.iter().find(|connective| connective.0 == term);
        let &(_, on_classes, on_data) = found.ok_or(Failure::NoMatch)?;
        let op = if data { on_data } else { on_classes };
        let args = match op {
            _ if !data && !op.is_class_expression() => return Err(Failure::NoMatch),
            // OWL 1 allowed these lists to be empty.
            Op::ObjectIntersectionOf if self.is_nil(operands) => return Ok(Id::THING),
            Op::ObjectUnionOf | Op::ObjectOneOf if self.is_nil(operands) => return Ok(Id::NOTHING),
            Op::ObjectComplementOf | Op::DataComplementOf => {
                Ids::from_slice(&[self.expression(operands, data)?])
            }
            Op::ObjectOneOf => self.each(operands, Self::individual)?,
            Op::DataOneOf => self.each(operands, Self::literal)?,
            _ => self.each(operands, if data { Self::data_range } else { Self::class })?,
        };
        Ok(self.store.node(op, &args))
    }

    fn is_nil(&self, node: Node) -> bool {
        self.triples.term(node) == Some(Term::Nil)
    }

    fn restriction(&mut self, node: Node) -> Mapped {
        let found = terms::RESTRICTIONS.iter().find(|&&(term, ..)| self.has(node, term));
        let &(term, on_objects, on_data) = found.ok_or(Failure::NoMatch)?;
        let (property, value) = (self.take(node, Term::OnProperty)?, self.take(node, term)?);
        let counts = (Term::MinCardinality..=Term::QualifiedCardinality).contains(&term);
        let filler = if counts { self.qualifier(node, term)? } else { Some(value) };
        let data = term != Term::HasSelf && self.takes_data(property, filler);
        let property =
            if data { self.data_property(property)? } else { self.object_property(property)? };
        let filler = match (term, filler) {
            (Term::HasSelf, _) => return self.has_self(property, value),
            (Term::HasValue, _) if data => self.literal(value)?,
            (Term::HasValue, _) => self.individual(value)?,
            (_, Some(filler)) => self.expression(filler, data)?,
            (_, None) if data => self.store.entity(Op::Datatype, vocabulary::LITERAL),
            (_, None) => Id::THING,
        };
        let op = if data { on_data } else { on_objects };
        if counts {
            let number = self.cardinality(value)?;
            return Ok(self.store.node(op, &[number, property, filler]));
        }
        Ok(self.store.node(op, &[property, filler]))
    }

    fn is_draft_self_restriction(&self, node: Node) -> bool {
        let mut types = self.triples.objects(node, Term::Type);
        types.any(|class| self.triples.term(class) == Some(Term::SelfRestriction))
    }

    #[inline(never)]
    fn draft_self_restriction(&mut self, node: Node) -> Mapped {
        self.visit(node, &[Term::SelfRestriction])?;
        let property = self.take(node, Term::OnProperty)?;
        let property = self.object_property(property)?;
        Ok(self.store.node(Op::ObjectHasSelf, &[property]))
    }

    /// The class or data range that a cardinality counts.
    fn qualifier(&mut self, node: Node, term: Term) -> Mapped<Option<Node>> {
        use Term::*;
        match [OnClass, OnDataRange].into_iter().find(|&term| self.has(node, term)) {
            Some(qualifier) => self.take(node, qualifier).map(Some),
            None if matches!(term, MinCardinality | MaxCardinality | Cardinality) => Ok(None),
            None => Err(Failure::NoMatch),
        }
    }

    /// Whether a property stands as a data property beside this value or range. Where the two
    /// disagree, the value has it.
    pub(super) fn takes_data(&self, property: Node, value: Option<Node>) -> bool {
        let by_property = self.kinds(property).property() == Some(Op::DataProperty);
        match value.map(|value| (value, self.kinds(value))) {
            Some((Node::Literal(_), _)) => true,
            Some((_, kinds)) if kinds.is_data_range() => true,
            Some((Node::Iri(_), kinds)) if kinds.has(Op::Class) && !kinds.has(Op::Datatype) => {
                false
            }
            _ => by_property,
        }
    }

    fn has_self(&mut self, property: Id, value: Node) -> Mapped {
        let value = self.literal(value)?;
        match self.store.text(value).trim() {
            "true" | "1" => Ok(self.store.node(Op::ObjectHasSelf, &[property])),
            _ => Err(Failure::NoMatch),
        }
    }

    #[inline(never)]
    fn cardinality(&mut self, value: Node) -> Mapped {
        let value = self.literal(value)?;
        let digits = self.store.text(value).trim();
        let digits = digits.strip_prefix('+').unwrap_or(digits);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Failure::NoMatch);
        }
        let digits = without_leading_zeros(digits).to_owned();
        Ok(self.store.leaf(Op::Number, &digits))
    }

    #[inline(never)]
    fn datatype_restriction(&mut self, node: Node) -> Mapped {
        let datatype = self.take(node, Term::OnDatatype)?;
        let facets = self.take(node, Term::WithRestrictions)?;
        let mut args = Ids::from_slice(&[self.entity(Op::Datatype, datatype)?]);
        for facet in self.list(facets)? {
            self.visit(facet, &[])?;
            for (at, triple) in self.triples.about(facet) {
                self.taken.push(at);
                let parts = [self.mention(triple.predicate)?, self.literal(triple.object)?];
                args.push(self.store.node(Op::Facet, &parts));
            }
        }
        if args.len() == 1 {
            return Err(Failure::NoMatch);
        }
        Ok(self.store.node(Op::DatatypeRestriction, &args))
    }
}
