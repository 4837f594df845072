//! What a term or an ontology can have only one of.

use super::Flaw;
use crate::difference::{annotation_parts, subject};
use crate::model::vocabulary::{COMMENT, DEPRECATED, LABEL, OBO, OBO_IN_OWL, OWL, SKOS};
use crate::model::{Id, Map, Op, Store};
use crate::syntax::Syntax;
use crate::syntax::spans::{Outline, Piece, Role};

/// The tags that OBO allows once in a header or a stanza, by the table of cardinalities in the
/// OBO 1.4 specification and by its guide. The OWL API refuses a file that has most of them twice.
const OBO_SINGLE_TAGS: &str = "ontology format-version data-version date saved-by auto-generated-by \
    default-namespace default-relationship-id-prefix name namespace def comment is_anonymous builtin \
    is_obsolete created_by creation_date domain range instance_of is_anti_symmetric is_cyclic \
    is_reflexive is_symmetric is_asymmetric is_transitive is_functional is_inverse_functional \
    is_metadata_tag is_class_level";

/// What a value is the value of: a kind of axiom, a property and a language.
pub type Slot<'a> = (Op, &'a str, &'a str);

pub fn property(store: &Store, axiom: Id) -> &str {
    annotation_parts(store, axiom).map_or("", |(property, _)| store.text(property))
}

pub fn language(store: &Store, axiom: Id) -> &str {
    let tag = annotation_parts(store, axiom).and_then(|(_, value)| store.args(value).get(1));
    tag.filter(|&&tag| store.op(tag) == Op::Language).map_or("", |&tag| store.text(tag))
}

pub fn is_label(store: &Store, axiom: Id) -> bool {
    let property = property(store, axiom);
    store.op(axiom) == Op::AnnotationAssertion
        && (property == LABEL || property.strip_prefix(SKOS) == Some("prefLabel"))
}

pub fn is_definition(store: &Store, axiom: Id) -> bool {
    let property = property(store, axiom);
    store.op(axiom) == Op::AnnotationAssertion
        && (property.strip_prefix(OBO) == Some("IAO_0000115")
            || property.strip_prefix(SKOS) == Some("definition"))
}

/// The slot that an axiom fills in any syntax.
pub fn anywhere(store: &Store, axiom: Id) -> Option<Slot<'_>> {
    let (op, property) = (store.op(axiom), property(store, axiom));
    let is_single = match op {
        Op::OntologyIri | Op::VersionIri => true,
        Op::OntologyAnnotation => property.strip_prefix(OWL) == Some("versionInfo"),
        // Each side's anonymous individuals are its own.
        Op::AnnotationAssertion if subject(store, axiom).is_some() => {
            is_label(store, axiom) || is_definition(store, axiom)
        }
        _ => false,
    };
    is_single.then(|| (op, property, language(store, axiom)))
}

/// The slot that it fills in OBO alone: a single tag, or a run of `intersection_of` or `union_of`.
pub fn in_obo(store: &Store, axiom: Id) -> Option<Slot<'_>> {
    let (op, args) = (store.op(axiom), store.args(axiom));
    let tag = match op {
        Op::EquivalentClasses => {
            let mut operands = args.iter().map(|&operand| store.op(operand));
            let op = operands.find(|op| matches!(op, Op::ObjectIntersectionOf | Op::ObjectUnionOf));
            return op.filter(|_| subject(store, axiom).is_some()).map(|op| (op, "", ""));
        }
        Op::AnnotationAssertion | Op::OntologyAnnotation => match property(store, axiom) {
            // In the header it is a `remark`, of which there can be many.
            COMMENT if op == Op::AnnotationAssertion => "comment",
            DEPRECATED => "is_obsolete",
            other if other.strip_prefix(OBO) == Some("IAO_0000427") => "is_anti_symmetric",
            other => match other.strip_prefix(OBO_IN_OWL)? {
                "hasOBONamespace" => "namespace",
                "hasOBOFormatVersion" => "format-version",
                tag => tag,
            },
        },
        // Any other class expression stands in `owl-axioms`.
        Op::ObjectPropertyDomain if store.op(args[1]) == Op::Class => "domain",
        Op::ObjectPropertyRange if store.op(args[1]) == Op::Class => "range",
        Op::ClassAssertion if store.op(args[0]) == Op::Class => "instance_of",
        // A flag that is false is an annotation.
        Op::ReflexiveObjectProperty => "is_reflexive",
        Op::SymmetricObjectProperty => "is_symmetric",
        Op::AsymmetricObjectProperty => "is_asymmetric",
        Op::TransitiveObjectProperty => "is_transitive",
        Op::FunctionalObjectProperty => "is_functional",
        Op::InverseFunctionalObjectProperty => "is_inverse_functional",
        _ => return None,
    };
    is_single_tag(tag).then_some((Op::Annotation, tag, ""))
}

fn is_single_tag(tag: &str) -> bool {
    OBO_SINGLE_TAGS.split(' ').any(|single| single == tag)
}

/// Requires that an OBO text breaks no limit on its tags that both sides kept. The axioms do not
/// tell: two lines can give one axiom two sets of annotations.
pub fn check_obo(text: &str, sides: [&Outline; 2]) -> Result<(), Flaw> {
    let result = Outline::cut(Syntax::Obo, text);
    let mut faults = obo_faults(&result);
    if !faults.is_empty() {
        let known: Vec<_> = sides.into_iter().flat_map(obo_faults).collect();
        faults.retain(|fault| !known.contains(fault));
    }
    faults.first().map_or(Ok(()), |&(id, tag)| Err(Flaw::Tag { id: id.into(), tag: tag.into() }))
}

/// Each stanza's ID, or none for the header, with a tag that it has too often or too seldom.
fn obo_faults<'a>(outline: &'a Outline) -> Vec<(&'a str, &'a str)> {
    let stanzas = outline.file().children().filter(|piece| piece.role() == Role::Block);
    let (mut faults, mut lines_by_tag) = (Vec::new(), Map::<&str, usize>::default());
    for list in [outline.file()].into_iter().chain(stanzas) {
        for line in list.children().filter(|piece: &Piece| piece.role() == Role::Axiom) {
            *lines_by_tag.entry(line.tag()).or_default() += line.text().lines().count();
        }
        let is_fault = |&(tag, lines): &(&str, usize)| match tag {
            "intersection_of" | "union_of" => lines == 1,
            _ => lines > 1 && is_single_tag(tag),
        };
        faults.extend(lines_by_tag.drain().filter(is_fault).map(|(tag, _)| (list.name(), tag)));
    }
    faults.sort_unstable();
    faults
}
