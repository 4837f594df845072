//! What each constructor takes, and where it may stand.

use crate::model::Op;

/// What a position admits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Class,
    ObjectProperty,
    /// An object property or a chain of them.
    SubProperty,
    DataRange,
    Individual,
    Literal,
    Number,
    Iri,
    /// A bare name for an entity of this kind.
    Name(Op),
    /// An entity with its kind spelled out.
    Entity,
    Subject,
    Value,
    Facet,
    IndividualArgument,
    DataArgument,
    Atom,
    /// Exactly this constructor.
    Only(Op),
}

/// The arguments of a constructor: fixed ones, then perhaps any number of one sort.
pub type Arguments = (&'static [Sort], Option<Sort>);

/// `None` for what has no keyword, or a form of its own.
pub fn arguments(op: Op) -> Option<Arguments> {
    use Sort::*;
    const DATA: Sort = Name(Op::DataProperty);
    const NOTE: Sort = Name(Op::AnnotationProperty);
    let fixed = |sorts: &'static [Sort]| Some((sorts, None));
    let list = |sorts: &'static [Sort]| Some((sorts, sorts.last().copied()));
    match op {
        Op::Class
        | Op::ObjectProperty
        | Op::DataProperty
        | Op::AnnotationProperty
        | Op::NamedIndividual
        | Op::Datatype
        | Op::Variable
        | Op::OntologyIri
        | Op::VersionIri
        | Op::Import => fixed(&[Iri]),
        Op::ObjectPropertyChain | Op::EquivalentObjectProperties | Op::DisjointObjectProperties => {
            list(&[ObjectProperty])
        }
        Op::ObjectIntersectionOf
        | Op::ObjectUnionOf
        | Op::EquivalentClasses
        | Op::DisjointClasses => list(&[Class]),
        Op::ObjectComplementOf => fixed(&[Class]),
        Op::ObjectOneOf | Op::SameIndividual | Op::DifferentIndividuals => list(&[Individual]),
        Op::ObjectSomeValuesFrom
        | Op::ObjectAllValuesFrom
        | Op::ObjectPropertyDomain
        | Op::ObjectPropertyRange => fixed(&[ObjectProperty, Class]),
        Op::ObjectHasValue => fixed(&[ObjectProperty, Individual]),
        Op::ObjectInverseOf
        | Op::ObjectHasSelf
        | Op::FunctionalObjectProperty
        | Op::InverseFunctionalObjectProperty
        | Op::ReflexiveObjectProperty
        | Op::IrreflexiveObjectProperty
        | Op::SymmetricObjectProperty
        | Op::AsymmetricObjectProperty
        | Op::TransitiveObjectProperty => fixed(&[ObjectProperty]),
        Op::ObjectMinCardinality | Op::ObjectMaxCardinality | Op::ObjectExactCardinality => {
            fixed(&[Number, ObjectProperty, Class])
        }
        Op::DataSomeValuesFrom | Op::DataAllValuesFrom | Op::DataPropertyRange => {
            fixed(&[DATA, DataRange])
        }
        Op::DataHasValue => fixed(&[DATA, Literal]),
        Op::DataMinCardinality | Op::DataMaxCardinality | Op::DataExactCardinality => {
            fixed(&[Number, DATA, DataRange])
        }
        Op::DataIntersectionOf | Op::DataUnionOf => list(&[DataRange]),
        Op::DataComplementOf => fixed(&[DataRange]),
        Op::DataOneOf => list(&[Literal]),
        Op::DatatypeRestriction => list(&[Name(Op::Datatype), Facet]),
        Op::Body | Op::Head => Some((&[], Some(Atom))),
        Op::ClassAtom => fixed(&[Class, IndividualArgument]),
        Op::DataRangeAtom => fixed(&[DataRange, DataArgument]),
        Op::ObjectPropertyAtom => fixed(&[ObjectProperty, IndividualArgument, IndividualArgument]),
        Op::DataPropertyAtom => fixed(&[DATA, IndividualArgument, DataArgument]),
        Op::BuiltInAtom => Some((&[Iri], Some(DataArgument))),
        Op::SameIndividualAtom | Op::DifferentIndividualsAtom => {
            fixed(&[IndividualArgument, IndividualArgument])
        }
        Op::SubClassOf => fixed(&[Class, Class]),
        Op::DisjointUnion => list(&[Name(Op::Class), Class]),
        Op::SubObjectPropertyOf => fixed(&[SubProperty, ObjectProperty]),
        Op::InverseObjectProperties => fixed(&[ObjectProperty, ObjectProperty]),
        Op::SubDataPropertyOf => fixed(&[DATA, DATA]),
        Op::EquivalentDataProperties | Op::DisjointDataProperties => list(&[DATA]),
        Op::DataPropertyDomain => fixed(&[DATA, Class]),
        Op::FunctionalDataProperty => fixed(&[DATA]),
        Op::DatatypeDefinition => fixed(&[Name(Op::Datatype), DataRange]),
        // The two lists of keys follow in brackets of their own.
        Op::HasKey => fixed(&[Class]),
        Op::ClassAssertion => fixed(&[Class, Individual]),
        Op::ObjectPropertyAssertion | Op::NegativeObjectPropertyAssertion => {
            fixed(&[ObjectProperty, Individual, Individual])
        }
        Op::DataPropertyAssertion | Op::NegativeDataPropertyAssertion => {
            fixed(&[DATA, Individual, Literal])
        }
        Op::DLSafeRule => fixed(&[Only(Op::Body), Only(Op::Head)]),
        Op::Unmapped => fixed(&[Literal]),
        Op::Declaration => fixed(&[Entity]),
        Op::AnnotationAssertion => fixed(&[NOTE, Subject, Value]),
        Op::SubAnnotationPropertyOf => fixed(&[NOTE, NOTE]),
        Op::AnnotationPropertyDomain | Op::AnnotationPropertyRange => fixed(&[NOTE, Iri]),
        Op::Annotation | Op::OntologyAnnotation => fixed(&[NOTE, Value]),
        Op::Iri
        | Op::Text
        | Op::Language
        | Op::Number
        | Op::AnonymousIndividual
        | Op::Literal
        | Op::Annotations
        | Op::Facet => None,
    }
}

impl Sort {
    /// Whether a constructor may stand here.
    pub fn admits(self, op: Op) -> bool {
        match self {
            Sort::Class => op != Op::Class && op.is_class_expression(),
            Sort::ObjectProperty => op == Op::ObjectInverseOf,
            Sort::SubProperty => matches!(op, Op::ObjectInverseOf | Op::ObjectPropertyChain),
            Sort::DataRange => (Op::DataIntersectionOf..=Op::DatatypeRestriction).contains(&op),
            Sort::Entity => op.is_entity(),
            Sort::IndividualArgument | Sort::DataArgument => op == Op::Variable,
            Sort::Atom => (Op::ClassAtom..=Op::DifferentIndividualsAtom).contains(&op),
            Sort::Only(only) => op == only,
            _ => false,
        }
    }

    /// What a name is here: an entity of some kind, or [`Op::Iri`].
    pub fn name(self) -> Option<Op> {
        match self {
            Sort::Class => Some(Op::Class),
            Sort::ObjectProperty | Sort::SubProperty => Some(Op::ObjectProperty),
            Sort::DataRange => Some(Op::Datatype),
            Sort::Individual | Sort::IndividualArgument => Some(Op::NamedIndividual),
            Sort::Name(kind) => Some(kind),
            Sort::Iri | Sort::Subject | Sort::Value => Some(Op::Iri),
            _ => None,
        }
    }

    pub fn admits_anonymous(self) -> bool {
        matches!(self, Sort::Individual | Sort::IndividualArgument | Sort::Subject | Sort::Value)
    }

    pub fn admits_literal(self) -> bool {
        matches!(self, Sort::Literal | Sort::Value | Sort::DataArgument)
    }

    pub fn description(self) -> &'static str {
        match self {
            Sort::Class => "a class expression",
            Sort::ObjectProperty | Sort::SubProperty => "an object property",
            Sort::DataRange => "a data range",
            Sort::Individual => "an individual",
            Sort::Literal => "a literal",
            Sort::Number => "a cardinality",
            Sort::Iri | Sort::Name(_) | Sort::Subject | Sort::Facet => "an IRI",
            Sort::Entity => "an entity such as Class(…)",
            Sort::Value => "an IRI or a literal",
            Sort::IndividualArgument => "a variable or an individual",
            Sort::DataArgument => "a variable or a literal",
            Sort::Atom => "an atom",
            Sort::Only(op) => op.name(),
        }
    }
}
