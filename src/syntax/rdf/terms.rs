//! The words of RDF, RDFS, OWL and SWRL that the mapping knows, and which constructor each spells.

use super::kinds::built_in;
use crate::model::Op;
use crate::model::vocabulary::{RDF, RDFS};

macro_rules! terms {
    ($($namespace:literal { $($term:ident $local:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Term { $($($term,)*)* }

        impl Term {
            pub const ALL: &[Term] = &[$($(Term::$term,)*)*];

            pub fn iri(self) -> &'static str {
                match self { $($(Term::$term => concat!($namespace, $local),)*)* }
            }
        }
    };
}

terms! {
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#" {
        Type "type", First "first", Rest "rest", Nil "nil", List "List", Property "Property",
    }
    "http://www.w3.org/2000/01/rdf-schema#" {
        SubClassOf "subClassOf", SubPropertyOf "subPropertyOf", Domain "domain", Range "range",
        RdfsClass "Class", Datatype "Datatype",
    }
    "http://www.w3.org/2002/07/owl#" {
        Ontology "Ontology", Imports "imports", VersionIri "versionIRI",

        Class "Class", ObjectProperty "ObjectProperty", DatatypeProperty "DatatypeProperty",
        AnnotationProperty "AnnotationProperty", NamedIndividual "NamedIndividual",
        OntologyProperty "OntologyProperty", DataRange "DataRange",
        DeprecatedClass "DeprecatedClass", DeprecatedProperty "DeprecatedProperty",

        IntersectionOf "intersectionOf", UnionOf "unionOf", ComplementOf "complementOf",
        OneOf "oneOf", DatatypeComplementOf "datatypeComplementOf", OnDatatype "onDatatype",
        WithRestrictions "withRestrictions",

        Restriction "Restriction", OnProperty "onProperty", OnClass "onClass",
        OnDataRange "onDataRange", SomeValuesFrom "someValuesFrom", AllValuesFrom "allValuesFrom",
        HasValue "hasValue", HasSelf "hasSelf",
        MinCardinality "minCardinality", MinQualifiedCardinality "minQualifiedCardinality",
        MaxCardinality "maxCardinality", MaxQualifiedCardinality "maxQualifiedCardinality",
        Cardinality "cardinality", QualifiedCardinality "qualifiedCardinality",

        EquivalentClass "equivalentClass", DisjointWith "disjointWith",
        DisjointUnionOf "disjointUnionOf", HasKey "hasKey",
        EquivalentProperty "equivalentProperty", PropertyDisjointWith "propertyDisjointWith",
        InverseOf "inverseOf", PropertyChainAxiom "propertyChainAxiom",
        SameAs "sameAs", DifferentFrom "differentFrom",

        FunctionalProperty "FunctionalProperty",
        InverseFunctionalProperty "InverseFunctionalProperty",
        ReflexiveProperty "ReflexiveProperty", IrreflexiveProperty "IrreflexiveProperty",
        SymmetricProperty "SymmetricProperty", AsymmetricProperty "AsymmetricProperty",
        TransitiveProperty "TransitiveProperty",

        AllDisjointClasses "AllDisjointClasses", AllDisjointProperties "AllDisjointProperties",
        AllDifferent "AllDifferent", Members "members", DistinctMembers "distinctMembers",

        NegativePropertyAssertion "NegativePropertyAssertion", SourceIndividual "sourceIndividual",
        AssertionProperty "assertionProperty", TargetIndividual "targetIndividual",
        TargetValue "targetValue",

        Axiom "Axiom", Annotation "Annotation", AnnotatedSource "annotatedSource",
        AnnotatedProperty "annotatedProperty", AnnotatedTarget "annotatedTarget",

        // From the drafts, in shapes that OWL 2 does not have.
        PropertyChain "propertyChain", SelfRestriction "SelfRestriction",
    }
    "http://www.w3.org/2003/11/swrl#" {
        Imp "Imp", Body "body", Head "head", AtomList "AtomList", Variable "Variable",
        BuiltinType "Builtin", ClassAtom "ClassAtom", DataRangeAtom "DataRangeAtom",
        IndividualPropertyAtom "IndividualPropertyAtom",
        DatavaluedPropertyAtom "DatavaluedPropertyAtom", BuiltinAtom "BuiltinAtom",
        SameIndividualAtom "SameIndividualAtom", DifferentIndividualsAtom "DifferentIndividualsAtom",
        ClassPredicate "classPredicate", PropertyPredicate "propertyPredicate",
        DataRangePredicate "dataRange", Builtin "builtin", Argument1 "argument1",
        Argument2 "argument2", Arguments "arguments",
    }
}

/// The types that declare an entity. The first for each kind is the one to write.
pub const DECLARATIONS: [(Term, Op); 9] = [
    (Term::Class, Op::Class),
    (Term::ObjectProperty, Op::ObjectProperty),
    (Term::DatatypeProperty, Op::DataProperty),
    (Term::AnnotationProperty, Op::AnnotationProperty),
    (Term::NamedIndividual, Op::NamedIndividual),
    (Term::Datatype, Op::Datatype),
    (Term::RdfsClass, Op::Class),
    (Term::OntologyProperty, Op::AnnotationProperty),
    (Term::DataRange, Op::Datatype),
];

/// The types that only an object property can have.
pub const CHARACTERISTICS: [(Term, Op); 6] = [
    (Term::InverseFunctionalProperty, Op::InverseFunctionalObjectProperty),
    (Term::ReflexiveProperty, Op::ReflexiveObjectProperty),
    (Term::IrreflexiveProperty, Op::IrreflexiveObjectProperty),
    (Term::SymmetricProperty, Op::SymmetricObjectProperty),
    (Term::AsymmetricProperty, Op::AsymmetricObjectProperty),
    (Term::TransitiveProperty, Op::TransitiveObjectProperty),
];

/// What a restriction is on an object property, and on a data property. Of several on one node the
/// first counts.
pub const RESTRICTIONS: [(Term, Op, Op); 10] = [
    (Term::SomeValuesFrom, Op::ObjectSomeValuesFrom, Op::DataSomeValuesFrom),
    (Term::AllValuesFrom, Op::ObjectAllValuesFrom, Op::DataAllValuesFrom),
    (Term::HasValue, Op::ObjectHasValue, Op::DataHasValue),
    (Term::HasSelf, Op::ObjectHasSelf, Op::ObjectHasSelf),
    (Term::MinQualifiedCardinality, Op::ObjectMinCardinality, Op::DataMinCardinality),
    (Term::MaxQualifiedCardinality, Op::ObjectMaxCardinality, Op::DataMaxCardinality),
    (Term::QualifiedCardinality, Op::ObjectExactCardinality, Op::DataExactCardinality),
    (Term::MinCardinality, Op::ObjectMinCardinality, Op::DataMinCardinality),
    (Term::MaxCardinality, Op::ObjectMaxCardinality, Op::DataMaxCardinality),
    (Term::Cardinality, Op::ObjectExactCardinality, Op::DataExactCardinality),
];

/// What a connective is on classes, and on data ranges.
pub const CONNECTIVES: [(Term, Op, Op); 5] = [
    (Term::IntersectionOf, Op::ObjectIntersectionOf, Op::DataIntersectionOf),
    (Term::UnionOf, Op::ObjectUnionOf, Op::DataUnionOf),
    (Term::OneOf, Op::ObjectOneOf, Op::DataOneOf),
    (Term::ComplementOf, Op::ObjectComplementOf, Op::DataComplementOf),
    (Term::DatatypeComplementOf, Op::DataComplementOf, Op::DataComplementOf),
];

/// The type of each atom of a rule, and the predicates that give its arguments.
pub const ATOMS: [(Term, Op, &[Term]); 7] = {
    use Term::*;
    const PROPERTY: &[Term] = &[PropertyPredicate, Argument1, Argument2];
    [
        (ClassAtom, Op::ClassAtom, &[ClassPredicate, Argument1]),
        (DataRangeAtom, Op::DataRangeAtom, &[DataRangePredicate, Argument1]),
        (IndividualPropertyAtom, Op::ObjectPropertyAtom, PROPERTY),
        (DatavaluedPropertyAtom, Op::DataPropertyAtom, PROPERTY),
        (SameIndividualAtom, Op::SameIndividualAtom, &[Argument1, Argument2]),
        (DifferentIndividualsAtom, Op::DifferentIndividualsAtom, &[Argument1, Argument2]),
        (BuiltinAtom, Op::BuiltInAtom, &[Builtin, Arguments]),
    ]
};

impl Term {
    /// The constructor beside this term in a table.
    pub fn within(self, table: &[(Term, Op)]) -> Option<Op> {
        table.iter().find(|&&(term, _)| term == self).map(|&(_, op)| op)
    }

    /// Whether a node of this type stands for a whole axiom, and bears its annotations.
    pub fn is_axiom_type(self) -> bool {
        use Term::*;
        matches!(
            self,
            AllDisjointClasses
                | AllDisjointProperties
                | AllDifferent
                | NegativePropertyAssertion
                | Imp
        )
    }
}

/// The words of RDF and RDFS that may stand as a predicate or a type, though the mapping has no
/// rule for them.
#[rustfmt::skip]
const PLAIN_WORDS: [&str; 26] = [
    "label", "comment", "seeAlso", "isDefinedBy", "member", "Resource", "Literal", "Container",
    "ContainerMembershipProperty", "value", "subject", "predicate", "object", "Statement", "Bag",
    "Seq", "Alt", "XMLLiteral", "PlainLiteral", "langString", "HTML", "JSON", "CompoundLiteral",
    "language", "direction", "reifies",
];

/// Whether an IRI is in the namespace of OWL, or a near miss of it, and is no entity of OWL's.
pub fn is_stray_in_owl(iri: &str) -> bool {
    let rest = iri.strip_prefix("http://").or_else(|| iri.strip_prefix("https://"));
    rest.is_some_and(|rest| rest.starts_with("www.w3.org/2002/07/owl")) && built_in(iri).is_none()
}

/// Whether an IRI is in the namespace of OWL, RDF or RDFS, and is none of their words that are
/// used like an ontology's own.
pub fn is_stray(iri: &str) -> bool {
    let word = iri.strip_prefix(RDFS).or_else(|| iri.strip_prefix(RDF));
    is_stray_in_owl(iri)
        || word.is_some_and(|word| !word.starts_with('_') && !PLAIN_WORDS.contains(&word))
}
