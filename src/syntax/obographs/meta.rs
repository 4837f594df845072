//! `meta`: the annotations of an ontology, a node, an axiom or another annotation.
//!
//! The format writes every value as a string. One that is an IRI and nothing else is taken for an
//! IRI, except in a definition, comment, synonym or cross-reference.

use super::names::is_iri;
use super::{Field, Reader, items, required};
use crate::model::vocabulary::{self, BOOLEAN, OBO_IN_OWL};
use crate::model::{Id, Op};
use crate::syntax::cursor::Parsed;
use crate::syntax::json::{Kind, Value};
use crate::syntax::limits;

const DEFINITION: &str = "http://purl.obolibrary.org/obo/IAO_0000115";
const XREF: &str = "http://www.geneontology.org/formats/oboInOwl#hasDbXref";
const SUBSET: &str = "http://www.geneontology.org/formats/oboInOwl#inSubset";
const SYNONYM_TYPE: &str = "http://www.geneontology.org/formats/oboInOwl#hasSynonymType";
const VERSION: &str = "http://www.w3.org/2002/07/owl#versionInfo";

/// One annotation, before it is known what of.
struct Said<'a> {
    place: Value<'a>,
    property: Id,
    value: Id,
    annotations: Id,
}

/// The keys of `meta` whose values are objects with a `val`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Definition,
    Synonym,
    Xref,
    Basic,
}

impl<'a> Reader<'a> {
    pub(super) fn header(&mut self, meta: Field<'a>) -> Parsed<()> {
        let version = meta.and_then(|meta| meta.get("version"));
        for Said { place, property, value, annotations } in self.meta(meta, 0)? {
            let is_version = version.is_some_and(|version| version.start() == place.start());
            if is_version && self.store.op(value) == Op::Iri {
                self.state(place, Op::VersionIri, &[value], annotations);
            } else {
                self.state(place, Op::OntologyAnnotation, &[property, value], annotations);
            }
        }
        Ok(())
    }

    pub(super) fn describe(&mut self, subject: Id, meta: Field<'a>) -> Parsed<()> {
        for Said { place, property, value, annotations } in self.meta(meta, 0)? {
            self.spend(place, self.store.text(subject).len())?;
            self.state(place, Op::AnnotationAssertion, &[property, subject, value], annotations);
        }
        Ok(())
    }

    /// As the annotations of an axiom.
    pub(super) fn annotations(&mut self, meta: Field<'a>) -> Parsed<Id> {
        let said = self.meta(meta, 0)?;
        Ok(self.set_of(&said))
    }

    fn set_of(&mut self, said: &[Said]) -> Id {
        if said.is_empty() {
            return Id::NO_ANNOTATIONS;
        }
        let annotation = |said: &Said| {
            self.store.node(Op::Annotation, &[said.property, said.value, said.annotations])
        };
        let all: Vec<Id> = said.iter().map(annotation).collect();
        self.store.node(Op::Annotations, &all)
    }

    fn meta(&mut self, meta: Field<'a>, depth: usize) -> Parsed<Vec<Said<'a>>> {
        let Some(meta) = meta else { return Ok(Vec::new()) };
        if depth == limits::NESTING {
            return Err(meta.error(limits::too_deep()));
        }
        let [definition, synonyms, xrefs, values, comments, subsets, version, deprecated] = self
            .fields(
                meta,
                [
                    "definition",
                    "synonyms",
                    "xrefs",
                    "basicPropertyValues",
                    "comments",
                    "subsets",
                    "version",
                    "deprecated",
                ],
            )?;
        let mut said = Vec::new();
        if let Some(definition) = definition {
            said.push(self.property_value(Shape::Definition, definition, depth)?);
        }
        for (shape, list) in
            [(Shape::Synonym, synonyms), (Shape::Xref, xrefs), (Shape::Basic, values)]
        {
            for item in items(list)? {
                said.push(self.property_value(shape, item, depth)?);
            }
        }
        self.add_plain(&mut said, vocabulary::COMMENT, items(comments)?, Self::text)?;
        self.add_plain(&mut said, SUBSET, items(subsets)?, Self::subset)?;
        self.add_plain(&mut said, VERSION, version, Self::value)?;
        let deprecated = deprecated.filter(|flag| flag.written() != "false");
        self.add_plain(&mut said, vocabulary::DEPRECATED, deprecated, Self::flag)?;
        Ok(said)
    }

    fn property_value(&mut self, shape: Shape, place: Value<'a>, depth: usize) -> Parsed<Said<'a>> {
        let [value, predicate, xrefs, synonym_type, label, meta] =
            self.fields(place, ["val", "pred", "xrefs", "synonymType", "lbl", "meta"])?;
        let property = match shape {
            Shape::Definition => self.property(DEFINITION),
            Shape::Xref => self.property(XREF),
            Shape::Synonym | Shape::Basic => self.predicate(required(place, "pred", predicate)?)?,
        };
        // ROBOT leaves an empty text out.
        let value = match value {
            None => self.store.tagged("", ""),
            Some(value) if shape == Shape::Basic => self.value_of(property, value)?,
            Some(value) => self.text(value)?,
        };
        let mut about = self.meta(meta, depth + 1)?;
        self.add_plain(&mut about, XREF, items(xrefs)?, Self::text)?;
        self.add_plain(&mut about, SYNONYM_TYPE, synonym_type, Self::iri)?;
        self.add_plain(&mut about, vocabulary::LABEL, label, Self::text)?;
        Ok(Said { place, property, value, annotations: self.set_of(&about) })
    }

    fn add_plain(
        &mut self,
        said: &mut Vec<Said<'a>>,
        property: &str,
        places: impl IntoIterator<Item = Value<'a>>,
        read: fn(&mut Self, Value) -> Parsed<Id>,
    ) -> Parsed<()> {
        for place in places {
            let (property, value) = (self.property(property), read(self, place)?);
            said.push(Said { place, property, value, annotations: Id::NO_ANNOTATIONS });
        }
        Ok(())
    }

    pub(super) fn property(&mut self, iri: &str) -> Id {
        self.store.entity(Op::AnnotationProperty, iri)
    }

    /// A bare word such as `hasExactSynonym` is one of OBO's own.
    fn predicate(&mut self, id: Value) -> Parsed<Id> {
        match id.text().filter(|word| !word.contains(':')) {
            Some(word) => Ok(self.property(&[OBO_IN_OWL, &word].concat())),
            None => self.entity(Op::AnnotationProperty, id),
        }
    }

    pub(super) fn text(&mut self, value: Value) -> Parsed<Id> {
        let text = value.text().ok_or_else(|| value.expected("a text in double quotes"))?;
        Ok(self.store.tagged(&text, ""))
    }

    /// The tags of OBO have values of known types.
    fn value_of(&mut self, property: Id, value: Value) -> Parsed<Id> {
        match (self.store.text(property).strip_prefix(OBO_IN_OWL), value.text()) {
            (Some("created_by"), Some(_)) => self.text(value),
            (Some(tag), Some(flag))
                if tag.starts_with("is_") && matches!(&*flag, "true" | "false") =>
            {
                Ok(self.store.typed(&flag, BOOLEAN))
            }
            _ => self.value(value),
        }
    }

    fn value(&mut self, value: Value) -> Parsed<Id> {
        match value.text() {
            Some(text) if (is_iri(&text) || text.starts_with("_:")) && !text.contains(' ') => {
                self.subject(value)
            }
            None if value.kind() == Kind::Boolean => self.flag(value),
            None if value.kind() == Kind::Number => Ok(self.store.tagged(value.written(), "")),
            _ => self.text(value),
        }
    }

    /// ROBOT puts a subset that is a text in quotes of its own.
    fn subset(&mut self, value: Value) -> Parsed<Id> {
        let text = value.text().unwrap_or_default();
        match text.strip_prefix('"').and_then(|text| text.rsplit_once('"')) {
            Some((name, _)) => Ok(self.store.tagged(name, "")),
            None => self.iri(value),
        }
    }

    fn flag(&mut self, value: Value) -> Parsed<Id> {
        match value.kind() {
            Kind::Boolean => Ok(self.store.typed(value.written(), BOOLEAN)),
            _ => Err(value.expected("`true` or `false`")),
        }
    }
}
