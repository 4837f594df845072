//! IRIs with a fixed meaning.

use super::Op;

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const SWRLB: &str = "http://www.w3.org/2003/11/swrlb#";
pub const SHACL: &str = "http://www.w3.org/ns/shacl#";
pub const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";
pub const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";
pub const OBO_ID: &str = "http://www.geneontology.org/formats/oboInOwl#id";
pub const OBO: &str = "http://purl.obolibrary.org/obo/";

pub const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
pub const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";
pub const TOP_OBJECT_PROPERTY: &str = "http://www.w3.org/2002/07/owl#topObjectProperty";
pub const BOTTOM_OBJECT_PROPERTY: &str = "http://www.w3.org/2002/07/owl#bottomObjectProperty";
pub const DEPRECATED: &str = "http://www.w3.org/2002/07/owl#deprecated";
pub const LABEL: &str = "http://www.w3.org/2000/01/rdf-schema#label";
pub const COMMENT: &str = "http://www.w3.org/2000/01/rdf-schema#comment";
pub const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";
pub const PLAIN_LITERAL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral";
pub const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
pub const BOOLEAN: &str = "http://www.w3.org/2001/XMLSchema#boolean";
pub const NON_NEGATIVE_INTEGER: &str = "http://www.w3.org/2001/XMLSchema#nonNegativeInteger";

/// The namespace of an IRI and its local name, which follows the last `/` or `#`.
pub fn split(iri: &str) -> (&str, &str) {
    iri.split_at(iri.rfind(['/', '#']).map_or(0, |at| at + 1))
}

/// What the IRIs of one ontology's terms start with: the namespace, and under the one that OBO
/// ontologies share, their own prefix too.
pub fn id_space(iri: &str) -> &str {
    let (namespace, local) = split(iri);
    let prefix = local.rfind('_').filter(|_| namespace == OBO);
    &iri[..namespace.len() + prefix.map_or(0, |at| at + 1)]
}

/// The prefixes that need no declaration.
pub const STANDARD_PREFIXES: [(&str, &str); 5] = [
    ("owl", OWL),
    ("rdf", RDF),
    ("rdfs", RDFS),
    ("xml", "http://www.w3.org/XML/1998/namespace"),
    ("xsd", XSD),
];

/// The kind of an entity that every ontology declares implicitly (OWL 2 structural
/// specification, section 5.8). All of XML Schema counts as datatypes, and the links of a list
/// that an annotation leads to count as annotations.
pub fn built_in_kind(iri: &str) -> Option<Op> {
    let (namespace, name) = iri.split_at(iri.find('#')? + 1);
    Some(match (namespace, name) {
        (OWL, "Thing" | "Nothing") => Op::Class,
        (OWL, "topObjectProperty" | "bottomObjectProperty") => Op::ObjectProperty,
        (OWL, "topDataProperty" | "bottomDataProperty") => Op::DataProperty,
        (XSD, _)
        | (OWL, "real" | "rational")
        | (RDFS, "Literal")
        | (RDF, "PlainLiteral" | "XMLLiteral" | "langString") => Op::Datatype,
        (RDFS, "label" | "comment" | "seeAlso" | "isDefinedBy")
        | (OWL, "deprecated" | "versionInfo" | "priorVersion")
        | (OWL, "backwardCompatibleWith" | "incompatibleWith") => Op::AnnotationProperty,
        (RDF, "first" | "rest") => Op::AnnotationProperty,
        _ => return None,
    })
}
