//! The constructors of OWL 2, named as in its structural specification.

macro_rules! ops {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// What an [`Id`](super::Id) is. Arguments come in the order of the functional syntax,
        /// without annotations, unless a variant says otherwise.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum Op { $($(#[$doc])* $name,)* }

        impl Op {
            /// The variant's name, which is the keyword wherever the functional syntax has one.
            pub fn name(self) -> &'static str {
                match self { $(Op::$name => stringify!($name),)* }
            }

            pub fn from_name(name: &str) -> Option<Op> {
                match name { $(stringify!($name) => Some(Op::$name),)* _ => None }
            }
        }
    };
}

ops! {
    // Leaves, which hold text in place of arguments.
    Iri,
    /// A literal of type `xsd:string`; also the lexical form of any other literal.
    Text,
    /// A language tag, in lower case.
    Language,
    /// A cardinality, in decimal without leading zeros.
    Number,
    /// Its text is a label without `_:`, derived from what is said about the individual.
    AnonymousIndividual,

    // Entities: `[Iri]`.
    Class, ObjectProperty, DataProperty, AnnotationProperty, NamedIndividual, Datatype,

    /// `[Text, Language]` or `[Text, Datatype]`. Make one with `Store::typed` or `Store::tagged`.
    Literal,
    /// `[AnnotationProperty, value, Annotations]`; the value is an `Iri`, a literal or anonymous.
    Annotation,
    /// A set of `Annotation`s.
    Annotations,

    ObjectInverseOf, ObjectPropertyChain,

    // Class expressions. A cardinality is always `[Number, property, filler]`: an unqualified one
    // has `owl:Thing` or `rdfs:Literal` for its filler.
    ObjectIntersectionOf, ObjectUnionOf, ObjectComplementOf, ObjectOneOf,
    ObjectSomeValuesFrom, ObjectAllValuesFrom, ObjectHasValue, ObjectHasSelf,
    ObjectMinCardinality, ObjectMaxCardinality, ObjectExactCardinality,
    DataSomeValuesFrom, DataAllValuesFrom, DataHasValue,
    DataMinCardinality, DataMaxCardinality, DataExactCardinality,

    DataIntersectionOf, DataUnionOf, DataComplementOf, DataOneOf,
    /// `[Datatype, Facet...]`.
    DatatypeRestriction,
    /// `[Iri, literal]`.
    Facet,

    // Parts of rules. `Variable` is `[Iri]`; `BuiltInAtom` is `[Iri, argument...]`.
    Body, Head, Variable, ClassAtom, DataRangeAtom, ObjectPropertyAtom, DataPropertyAtom,
    BuiltInAtom, SameIndividualAtom, DifferentIndividualsAtom,

    // Logical axioms.
    SubClassOf, EquivalentClasses,
    /// With a single operand, that class is disjoint from itself, hence empty.
    DisjointClasses,
    DisjointUnion,
    SubObjectPropertyOf, EquivalentObjectProperties, DisjointObjectProperties,
    InverseObjectProperties, ObjectPropertyDomain, ObjectPropertyRange,
    FunctionalObjectProperty, InverseFunctionalObjectProperty, ReflexiveObjectProperty,
    IrreflexiveObjectProperty, SymmetricObjectProperty, AsymmetricObjectProperty,
    TransitiveObjectProperty,
    SubDataPropertyOf, EquivalentDataProperties, DisjointDataProperties, DataPropertyDomain,
    DataPropertyRange, FunctionalDataProperty, DatatypeDefinition,
    /// `[class, property...]`, with object and data properties in one set.
    HasKey,
    SameIndividual, DifferentIndividuals, ClassAssertion, ObjectPropertyAssertion,
    NegativeObjectPropertyAssertion, DataPropertyAssertion, NegativeDataPropertyAssertion,
    /// `[Body, Head]`.
    DLSafeRule,
    /// `[Text]`: a statement that maps to no axiom, in a canonical wording. It may mean anything,
    /// so it counts as logical.
    Unmapped,

    /// `[entity]`.
    Declaration,

    // Annotation axioms. Subjects, domains and ranges are bare `Iri`s.
    AnnotationAssertion, SubAnnotationPropertyOf, AnnotationPropertyDomain,
    AnnotationPropertyRange,

    // The header, held as axioms so that it is compared like them.
    /// `[Iri]`.
    OntologyIri,
    /// `[Iri]`.
    VersionIri,
    /// `[Iri]`.
    Import,
    /// `[AnnotationProperty, value]`.
    OntologyAnnotation,
}

/// The part of an ontology that an axiom belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AxiomKind {
    Logical,
    Declaration,
    Annotation,
    Header,
}

impl Op {
    pub const ENTITIES: [Op; 6] = [
        Op::Class,
        Op::ObjectProperty,
        Op::DataProperty,
        Op::AnnotationProperty,
        Op::NamedIndividual,
        Op::Datatype,
    ];

    fn within(self, first: Op, last: Op) -> bool {
        first <= self && self <= last
    }

    pub fn is_leaf(self) -> bool {
        self <= Op::AnonymousIndividual
    }

    pub fn is_entity(self) -> bool {
        self.within(Op::Class, Op::Datatype)
    }

    /// An entity of a kind that a signature can hold.
    pub fn is_term(self) -> bool {
        matches!(self, Op::Class | Op::ObjectProperty | Op::DataProperty | Op::NamedIndividual)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Op::Text | Op::Literal)
    }

    pub fn is_class_expression(self) -> bool {
        self == Op::Class || self.within(Op::ObjectIntersectionOf, Op::DataExactCardinality)
    }

    /// An intersection or a union.
    pub fn is_junction(self) -> bool {
        self.within(Op::ObjectIntersectionOf, Op::ObjectUnionOf)
            || self.within(Op::DataIntersectionOf, Op::DataUnionOf)
    }

    pub fn is_logical(self) -> bool {
        self.within(Op::SubClassOf, Op::Unmapped)
    }

    /// `None` for anything that is not an axiom.
    pub fn axiom_kind(self) -> Option<AxiomKind> {
        if self.is_logical() {
            Some(AxiomKind::Logical)
        } else if self == Op::Declaration {
            Some(AxiomKind::Declaration)
        } else if self.within(Op::AnnotationAssertion, Op::AnnotationPropertyRange) {
            Some(AxiomKind::Annotation)
        } else {
            (self >= Op::OntologyIri).then_some(AxiomKind::Header)
        }
    }

    /// The position from which the arguments are unordered, if they are.
    ///
    /// The store keeps them sorted by id, which depends on what it read first: whatever prints
    /// them must sort them by their text.
    pub fn unordered_from(self) -> Option<usize> {
        use Op::*;
        match self {
            Annotations
            | ObjectIntersectionOf
            | ObjectUnionOf
            | ObjectOneOf
            | DataIntersectionOf
            | DataUnionOf
            | DataOneOf
            | Body
            | Head
            | EquivalentClasses
            | DisjointClasses
            | EquivalentObjectProperties
            | DisjointObjectProperties
            | InverseObjectProperties
            | EquivalentDataProperties
            | DisjointDataProperties
            | SameIndividual
            | DifferentIndividuals => Some(0),
            DatatypeRestriction | DisjointUnion | HasKey => Some(1),
            _ => None,
        }
    }
}
