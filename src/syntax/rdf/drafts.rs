//! The words of the drafts of OWL 2, which tools of their time wrote and the OWL API still reads.

use super::terms::Term;
use crate::model::vocabulary::OWL;

const NAMESPACES: [&str; 2] =
    ["http://www.w3.org/2006/12/owl2#", "http://www.w3.org/2006/12/owl11#"];

/// What OWL 2 came to write for an IRI, if that is another.
pub fn successor(iri: &str) -> Option<String> {
    let moved = NAMESPACES.iter().find_map(|namespace| iri.strip_prefix(namespace));
    let word = moved.or_else(|| iri.strip_prefix(OWL))?;
    let term = match word {
        "AntisymmetricProperty" => Term::AsymmetricProperty,
        "DataProperty" => Term::DatatypeProperty,
        "FunctionalObjectProperty" | "FunctionalDataProperty" => Term::FunctionalProperty,
        "ObjectRestriction" | "DataRestriction" => Term::Restriction,
        "subObjectPropertyOf" | "subDataPropertyOf" => Term::SubPropertyOf,
        "objectPropertyDomain" | "dataPropertyDomain" => Term::Domain,
        "objectPropertyRange" | "dataPropertyRange" => Term::Range,
        "equivalentObjectProperty" | "equivalentDataProperty" => Term::EquivalentProperty,
        "disjointObjectProperties" | "disjointDataProperties" => Term::PropertyDisjointWith,
        "subject" => Term::AnnotatedSource,
        "predicate" => Term::AnnotatedProperty,
        "object" => Term::AnnotatedTarget,
        _ => return moved.map(|word| format!("{OWL}{word}")),
    };
    Some(term.iri().to_owned())
}
