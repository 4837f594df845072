//! The axioms that are written as one triple, and those that are written as a node.

use super::{Failure, Ids, Mapped, Mapper};
use crate::model::{Id, Op, vocabulary};
use crate::syntax::rdf::graph::{Node, Triple};
use crate::syntax::rdf::terms::{self, Term};

type Read<'a> = fn(&mut Mapper<'a>, Node) -> Mapped;

impl<'a> Mapper<'a> {
    /// The axiom that a triple states; `None` if it only repeats or prepares what others say.
    pub(super) fn triple_axiom(&mut self, triple: &Triple) -> Mapped<Option<Id>> {
        let Triple { subject, object, .. } = *triple;
        let is_named = matches!(subject, Node::Iri(_));
        let Some(term) = triple.term else { return self.assertion(triple).map(Some) };
        let axiom = match term {
            Term::Type => return self.typing(subject, object),
            Term::Imports => self.unary(Op::Import, Self::iri, object),
            Term::VersionIri if self.header.ontology == Some(subject) => {
                self.unary(Op::VersionIri, Self::iri, object)
            }
            Term::SubClassOf => self.both(Op::SubClassOf, Self::class, triple),
            Term::DisjointWith => self.both(Op::DisjointClasses, Self::class, triple),
            Term::EquivalentClass => self.equivalence(triple),
            // OWL 1 defines a class by giving the connective its name.
            Term::IntersectionOf | Term::UnionOf | Term::ComplementOf | Term::OneOf if is_named => {
                let data = self.kinds(subject).is_data_range();
                let args = [self.concept(subject)?, self.connective(term, object, data)?];
                let op = if data { Op::DatatypeDefinition } else { Op::EquivalentClasses };
                Ok(self.store.node(op, &args))
            }
            Term::DisjointUnionOf if is_named => {
                self.class_and_list(Op::DisjointUnion, Self::class, triple)
            }
            Term::HasKey => self.class_and_list(Op::HasKey, Self::key, triple),
            Term::SubPropertyOf if !is_named && self.is_draft_chain(subject)? => {
                let links = self.take(subject, Term::PropertyChain)?;
                self.chain(links, object)
            }
            Term::SubPropertyOf | Term::EquivalentProperty | Term::PropertyDisjointWith => {
                self.between_properties(term, triple)
            }
            Term::PropertyChainAxiom => self.chain(object, subject),
            Term::InverseOf if is_named || !self.defines_inverse(triple)? => {
                self.both(Op::InverseObjectProperties, Self::object_property, triple)
            }
            Term::Domain => self.domain(triple),
            Term::Range => self.range(triple),
            Term::SameAs => self.both(Op::SameIndividual, Self::individual, triple),
            Term::DifferentFrom => self.both(Op::DifferentIndividuals, Self::individual, triple),
            _ => Err(Failure::NoMatch),
        };
        axiom.map(Some)
    }

    /// Whether a triple says that its subject stands for an axiom.
    pub(super) fn starts_axiom(&self, triple: &Triple) -> bool {
        self.triples.type_in(triple).is_some_and(Term::is_axiom_type)
    }

    pub(super) fn node_axiom(&mut self, node: Node) -> Mapped {
        let types = self.triples.about(node).filter_map(|(_, triple)| self.triples.type_in(triple));
        let class = types.filter(|class| class.is_axiom_type()).min().ok_or(Failure::NoMatch)?;
        self.visit(node, &[class])?;
        match class {
            Term::Imp => self.rule(node),
            Term::NegativePropertyAssertion => self.negative_assertion(node),
            _ => self.all_disjoint(class, node),
        }
    }

    fn unary(&mut self, op: Op, read: Read<'a>, node: Node) -> Mapped {
        let arg = read(self, node)?;
        Ok(self.store.node(op, &[arg]))
    }

    fn binary(&mut self, op: Op, read: [Read<'a>; 2], triple: &Triple) -> Mapped {
        let args = [read[0](self, triple.subject)?, read[1](self, triple.object)?];
        Ok(self.store.node(op, &args))
    }

    fn both(&mut self, op: Op, read: Read<'a>, triple: &Triple) -> Mapped {
        self.binary(op, [read, read], triple)
    }

    fn class_and_list(&mut self, op: Op, read: Read<'a>, triple: &Triple) -> Mapped {
        let mut args = Ids::from_slice(&[self.class(triple.subject)?]);
        if op != Op::HasKey || self.triples.term(triple.object) != Some(Term::Nil) {
            args.extend(self.each(triple.object, read)?);
        }
        Ok(self.store.node(op, &args))
    }

    fn is_draft_chain(&mut self, node: Node) -> Mapped<bool> {
        self.visit(node, &[])?;
        Ok(self.has(node, Term::PropertyChain))
    }

    fn chain(&mut self, links: Node, implied: Node) -> Mapped {
        let links = self.each(links, Self::object_property)?;
        let chain = self.store.node(Op::ObjectPropertyChain, &links);
        let args = [chain, self.object_property(implied)?];
        Ok(self.store.node(Op::SubObjectPropertyOf, &args))
    }

    fn key(&mut self, node: Node) -> Mapped {
        match self.kinds(node).property() {
            Some(Op::DataProperty) => self.data_property(node),
            _ => self.object_property(node),
        }
    }

    fn annotation_property(&mut self, node: Node) -> Mapped {
        self.entity(Op::AnnotationProperty, node)
    }

    fn typing(&mut self, subject: Node, object: Node) -> Mapped<Option<Id>> {
        let Some(class) = self.triples.term(object) else {
            if matches!(object, Node::Iri(iri) if terms::is_stray(self.store.text(iri))) {
                return Err(Failure::NoMatch);
            }
            let args = [self.class(object)?, self.individual(subject)?];
            return Ok(Some(self.store.node(Op::ClassAssertion, &args)));
        };
        let is_named = matches!(subject, Node::Iri(_));
        if let Some(op) = class.within(&terms::CHARACTERISTICS) {
            return self.unary(op, Self::object_property, subject).map(Some);
        }
        let property = self.kinds(subject).property();
        let axiom = match (class, class.within(&terms::DECLARATIONS)) {
            (Term::NamedIndividual, _) if !is_named => return Ok(None),
            (_, Some(kind)) => self.declaration(kind, subject),
            (Term::Property, _) => {
                self.declaration(property.unwrap_or(Op::AnnotationProperty), subject)
            }
            (Term::FunctionalProperty, _) if property == Some(Op::ObjectProperty) => {
                self.unary(Op::FunctionalObjectProperty, Self::object_property, subject)
            }
            (Term::FunctionalProperty, _) if property == Some(Op::DataProperty) => {
                self.unary(Op::FunctionalDataProperty, Self::data_property, subject)
            }
            (Term::DeprecatedClass | Term::DeprecatedProperty, _) => {
                let property = self.store.entity(Op::AnnotationProperty, vocabulary::DEPRECATED);
                let yes = self.store.typed("true", vocabulary::BOOLEAN);
                let args = [property, self.iri(subject)?, yes];
                Ok(self.store.node(Op::AnnotationAssertion, &args))
            }
            (Term::Ontology, _) => {
                let is_own = self.header.ontology == Some(subject);
                if !is_named || !is_own && self.header.others.contains(&subject) {
                    return Ok(None);
                }
                self.unary(Op::OntologyIri, Self::iri, subject)
            }
            (Term::Variable | Term::BuiltinType, _) if is_named => return Ok(None),
            (Term::List | Term::AtomList, _) if self.triples.term(subject) == Some(Term::Nil) => {
                return Ok(None);
            }
            _ => Err(Failure::NoMatch),
        };
        axiom.map(Some)
    }

    fn declaration(&mut self, kind: Op, node: Node) -> Mapped {
        let entity = self.entity(kind, node)?;
        Ok(self.store.node(Op::Declaration, &[entity]))
    }

    fn equivalence(&mut self, triple: &Triple) -> Mapped {
        let (subject, object) = (self.kinds(triple.subject), self.kinds(triple.object));
        let is_data = subject.is_data_range() || object.is_data_range();
        match (triple.subject, triple.object) {
            _ if !is_data => self.both(Op::EquivalentClasses, Self::class, triple),
            (Node::Iri(_), _) => self.both(Op::DatatypeDefinition, Self::data_range, triple),
            (object, subject @ Node::Iri(_)) => {
                self.equivalence(&Triple { subject, object, ..*triple })
            }
            _ => Err(Failure::NoMatch),
        }
    }

    fn defines_inverse(&mut self, triple: &Triple) -> Mapped<bool> {
        self.visit(triple.subject, &[])?;
        let defining = self.inverted(triple.subject);
        Ok(defining.is_some_and(|at| self.triples.all[at].object == triple.object))
    }

    fn between_properties(&mut self, term: Term, triple: &Triple) -> Mapped {
        let (subject, object) = (self.kinds(triple.subject), self.kinds(triple.object));
        let mut logical = [Op::ObjectProperty, Op::DataProperty].into_iter();
        let shared = logical.find(|&kind| subject.has(kind) && object.has(kind));
        // The OWL API lets the superproperty decide where the two disagree.
        let kind = shared.or(object.property().filter(|_| term == Term::SubPropertyOf));
        let (op, read): (Op, Read) = match (term, kind) {
            (Term::SubPropertyOf, Some(Op::ObjectProperty)) => {
                (Op::SubObjectPropertyOf, Self::object_property)
            }
            (Term::SubPropertyOf, Some(Op::DataProperty)) => {
                (Op::SubDataPropertyOf, Self::data_property)
            }
            (Term::SubPropertyOf, _) => (Op::SubAnnotationPropertyOf, Self::annotation_property),
            (_, None) => return Err(Failure::NoMatch),
            (Term::EquivalentProperty, Some(Op::ObjectProperty)) => {
                (Op::EquivalentObjectProperties, Self::object_property)
            }
            (Term::EquivalentProperty, _) => (Op::EquivalentDataProperties, Self::data_property),
            (_, Some(Op::ObjectProperty)) => (Op::DisjointObjectProperties, Self::object_property),
            _ => (Op::DisjointDataProperties, Self::data_property),
        };
        self.both(op, read, triple)
    }

    fn domain(&mut self, triple: &Triple) -> Mapped {
        let (op, read): (Op, [Read; 2]) = match self.kinds(triple.subject).property() {
            Some(Op::ObjectProperty) => {
                (Op::ObjectPropertyDomain, [Self::object_property, Self::class])
            }
            Some(Op::DataProperty) => (Op::DataPropertyDomain, [Self::data_property, Self::class]),
            _ => (Op::AnnotationPropertyDomain, [Self::annotation_property, Self::iri]),
        };
        self.binary(op, read, triple)
    }

    fn range(&mut self, triple: &Triple) -> Mapped {
        let (op, read): (Op, [Read; 2]) = match self.kinds(triple.subject).property() {
            Some(Op::AnnotationProperty) => {
                (Op::AnnotationPropertyRange, [Self::annotation_property, Self::iri])
            }
            _ if self.takes_data(triple.subject, Some(triple.object)) => {
                (Op::DataPropertyRange, [Self::data_property, Self::data_range])
            }
            _ => (Op::ObjectPropertyRange, [Self::object_property, Self::class]),
        };
        self.binary(op, read, triple)
    }

    /// A triple whose predicate is the ontology's own.
    fn assertion(&mut self, triple: &Triple) -> Mapped {
        let Triple { subject, object, .. } = *triple;
        let predicate = Node::Iri(triple.predicate);
        let (kinds, is_literal) = (self.kinds(predicate), matches!(object, Node::Literal(_)));
        let is_logical = kinds.has(if is_literal { Op::DataProperty } else { Op::ObjectProperty })
            && !kinds.has(Op::AnnotationProperty);
        if self.is_misspelt(triple) {
            Err(Failure::NoMatch)
        } else if self.header.ontology == Some(subject) && !is_logical {
            let args = [self.annotation_property(predicate)?, self.value(object)];
            Ok(self.store.node(Op::OntologyAnnotation, &args))
        } else if !is_literal && kinds.has(Op::ObjectProperty) {
            self.fact(Op::ObjectPropertyAssertion, [predicate, subject, object])
        } else if is_logical {
            self.fact(Op::DataPropertyAssertion, [predicate, subject, object])
        } else {
            let property = self.annotation_property(predicate)?;
            let args = [property, self.value(subject), self.value(object)];
            Ok(self.store.node(Op::AnnotationAssertion, &args))
        }
    }

    /// An undeclared word in the namespace of OWL, RDF or RDFS that they do not have is likely meant
    /// as logic, and so is a facet: neither may pass for an annotation. But `rdfs:lable "a"` is one.
    pub(super) fn is_misspelt(&self, triple: &Triple) -> bool {
        let iri = self.store.text(triple.predicate);
        self.kinds(Node::Iri(triple.predicate)).property().is_none()
            && match (triple.subject, triple.object) {
                (Node::Iri(_), Node::Literal(_)) => terms::is_stray_in_owl(iri),
                (Node::Blank(_), _) => terms::is_stray(iri) || iri.starts_with(vocabulary::XSD),
                _ => terms::is_stray(iri),
            }
    }

    fn fact(&mut self, op: Op, [property, source, target]: [Node; 3]) -> Mapped {
        let args = match op {
            Op::DataPropertyAssertion | Op::NegativeDataPropertyAssertion => {
                [self.data_property(property)?, self.individual(source)?, self.literal(target)?]
            }
            _ => [
                self.object_property(property)?,
                self.individual(source)?,
                self.individual(target)?,
            ],
        };
        Ok(self.store.node(op, &args))
    }

    fn negative_assertion(&mut self, node: Node) -> Mapped {
        let (op, target) = if self.has(node, Term::TargetValue) {
            (Op::NegativeDataPropertyAssertion, Term::TargetValue)
        } else {
            (Op::NegativeObjectPropertyAssertion, Term::TargetIndividual)
        };
        let property = self.take(node, Term::AssertionProperty)?;
        let parts = [property, self.take(node, Term::SourceIndividual)?, self.take(node, target)?];
        self.fact(op, parts)
    }

    /// Takes a node that calls fewer than two individuals different, which says nothing.
    pub(super) fn take_lone_difference(&mut self, node: Node) -> Mapped<bool> {
        let class = self.triples.only(node, Term::Type).and_then(|class| self.triples.term(class));
        if class != Some(Term::AllDifferent) {
            return Ok(false);
        }
        self.visit(node, &[Term::AllDifferent])?;
        let members = self.members(node)?;
        Ok(self.list(members)?.len() < 2)
    }

    fn members(&mut self, node: Node) -> Mapped<Node> {
        let term =
            if self.has(node, Term::Members) { Term::Members } else { Term::DistinctMembers };
        self.take(node, term)
    }

    fn all_disjoint(&mut self, class: Term, node: Node) -> Mapped {
        let members = self.members(node)?;
        let (op, read): (Op, Read) = match class {
            Term::AllDisjointClasses => (Op::DisjointClasses, Self::class),
            Term::AllDifferent => (Op::DifferentIndividuals, Self::individual),
            _ if self.list(members)?.iter().any(|&member| self.takes_data(member, None)) => {
                (Op::DisjointDataProperties, Self::data_property)
            }
            _ => (Op::DisjointObjectProperties, Self::object_property),
        };
        let args = self.each(members, read)?;
        // A lone member differs from nothing, while a lone operand would differ from itself.
        if self.list(members)?.len() == 1 {
            return Err(Failure::NoMatch);
        }
        Ok(self.store.node(op, &args))
    }
}
