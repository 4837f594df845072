//! Why something is outside OWL 2 DL, in words.

use crate::reasoner::profile::Kind;

/// What follows the name or the expression at fault.
pub fn complaint(kind: Kind) -> &'static str {
    match kind {
        Kind::NonSimpleProperty => {
            "is not a simple property (it is transitive, or follows from a chain or a transitive \
             property), so OWL 2 DL forbids"
        }
        Kind::IrregularChain => "depends on itself through a chain, so OWL 2 DL forbids",
        Kind::TopDataProperty => "may only be a superproperty in OWL 2 DL, but stands in",
        Kind::UnknownDatatype => "is not a datatype of OWL 2 and has no definition, but is used in",
        Kind::DatatypeDefinition => {
            "is built in, defined twice or defined by way of itself, so OWL 2 DL forbids"
        }
        Kind::DefinedDatatypeUse => {
            "is a defined datatype, which can have no literal or facet in OWL 2 DL, but has one in"
        }
        Kind::IllFormedLiteral => "is no value of its datatype, so OWL 2 DL forbids",
        Kind::IllFormedFacet => "has a facet that does not fit its datatype, so OWL 2 DL forbids",
        Kind::Punning => {
            "names two kinds of property, or a class and a datatype, which OWL 2 DL forbids; see"
        }
        Kind::ReservedName => "is a reserved name, so OWL 2 DL forbids",
        Kind::AnonymousIndividual => "is an anonymous individual, and OWL 2 DL needs a name in",
    }
}
