//! Clauses that map to annotations, and the annotations that any clause can carry.

use std::borrow::Cow;

use super::Reader;
use crate::model::{Id, Op, vocabulary};
use crate::syntax::cursor::Parsed;

/// Qualifiers that shape the axiom, and so do not annotate it.
pub const LOGICAL_QUALIFIERS: [&str; 7] = [
    "gci_relation",
    "gci_filler",
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_some",
    "all_only",
];

impl<'a> Reader<'a> {
    /// A clause about `entity` that has no logical reading.
    pub(super) fn annotation_clause(&mut self, entity: Id, tag: &'a str) -> Parsed<()> {
        if self.skim(tag)? {
            return Ok(());
        }
        let (property, value) = match tag {
            "synonym" => self.synonym(None)?,
            "exact_synonym" => self.synonym(Some("EXACT"))?,
            "narrow_synonym" => self.synonym(Some("NARROW"))?,
            "broad_synonym" => self.synonym(Some("BROAD"))?,
            "related_synonym" => self.synonym(Some("RELATED"))?,
            "property_value" => self.property_value()?,
            _ => (self.tag_property(tag.into())?, self.value(entity, tag)?),
        };
        self.state(Op::AnnotationAssertion, &[property, self.store.iri_of(entity), value])
    }

    fn value(&mut self, entity: Id, tag: &str) -> Parsed<Id> {
        let text = match tag {
            "def" | "expand_expression_to" | "expand_assertion_to" => {
                let text = self.line.quoted()?;
                self.xref_list(Self::annotate_with_text)?;
                text
            }
            "xref" => {
                let (xref, description) = self.line.xref(false)?;
                if let Some(description) = description {
                    let label = self.store.entity(Op::AnnotationProperty, vocabulary::LABEL);
                    self.annotate_with_text(label, &description);
                }
                xref
            }
            "subset" | "replaced_by" | "consider" => {
                let id = self.line.id()?;
                return self.iri(&id);
            }
            _ if is_flag(tag, self.store.op(entity)) => {
                let value = self.line.boolean()?;
                return Ok(self.boolean(value));
            }
            _ => self.line.unquoted(),
        };
        Ok(self.store.tagged(&text, ""))
    }

    pub(super) fn boolean(&mut self, value: bool) -> Id {
        self.store.typed(if value { "true" } else { "false" }, vocabulary::BOOLEAN)
    }

    /// `"text" SCOPE TYPE [xrefs]`, where all but the text may be missing.
    fn synonym(&mut self, scope: Option<&'static str>) -> Parsed<(Id, Id)> {
        let text = self.line.quoted()?;
        let mut word = || {
            let more = self.line.has_value() && self.line.peek() != Some(b'[');
            more.then(|| self.line.id()).transpose()
        };
        let scope = match scope {
            Some(scope) => scope.into(),
            None => word()?.unwrap_or("RELATED".into()),
        };
        if let Some(kind) = word()? {
            let property = self.tag_property("has_synonym_type".into())?;
            let kind = self.iri(&kind)?;
            self.annotate(property, kind);
        }
        self.xref_list(Self::annotate_with_text)?;
        let property = match &*scope {
            "EXACT" | "NARROW" | "BROAD" | "RELATED" => self.tag_property(scope)?,
            other => self.entity(Op::AnnotationProperty, other)?,
        };
        Ok((property, self.store.tagged(&text, "")))
    }

    /// `PROPERTY ID` or `PROPERTY "text" DATATYPE`.
    pub(super) fn property_value(&mut self) -> Parsed<(Id, Id)> {
        let property = self.line.id_or_quoted()?;
        let property = self.entity(Op::AnnotationProperty, &property)?;
        let value = self.line.id_or_quoted()?;
        let value = if self.line.has_value() {
            let datatype = self.line.id_or_quoted()?;
            let datatype = self.names.term(&datatype);
            self.expansion.spend(datatype.len()).map_err(|message| self.line.error(message))?;
            self.store.typed(&value, datatype)
        } else if value.is_empty() || value.contains(' ') {
            self.store.tagged(&value, "")
        } else {
            self.iri(&value)?
        };
        Ok((property, value))
    }

    /// `[xref, …]`, if it comes next. The OWL API keeps no description of a listed xref.
    pub(super) fn xref_list(&mut self, take: impl Fn(&mut Self, Id, &str)) -> Parsed<()> {
        if !self.line.eat(b'[') || self.line.eat(b']') {
            return Ok(());
        }
        let property = self.tag_property("xref".into())?;
        loop {
            let (xref, _) = self.line.xref(true)?;
            if !xref.is_empty() {
                take(self, property, &xref);
            }
            self.line.qualifiers(&mut self.qualifiers)?;
            if !self.line.eat(b',') {
                return self.line.expect(b']');
            }
        }
    }

    /// The property for a tag. Its first use declares it and gives it its usual label.
    pub(super) fn tag_property(&mut self, tag: Cow<'a, str>) -> Parsed<Id> {
        if let Some(&property) = self.properties_by_tag.get(&tag) {
            return Ok(property);
        }
        let (iri, label) = self.names.tag(&tag);
        self.expansion.spend(iri.len()).map_err(|message| self.line.error(message))?;
        let property = self.store.entity(Op::AnnotationProperty, iri);
        self.properties_by_tag.insert(tag, property);
        self.imply(Op::Declaration, &[property]);
        if let Some(label) = label {
            let name = self.store.entity(Op::AnnotationProperty, vocabulary::LABEL);
            let args = [name, self.store.iri_of(property), self.store.tagged(label, "")];
            self.imply(Op::AnnotationAssertion, &args);
        }
        Ok(property)
    }

    /// Annotates the line's axiom.
    fn annotate(&mut self, property: Id, value: Id) {
        let annotation = self.store.node(Op::Annotation, &[property, value, Id::NO_ANNOTATIONS]);
        self.annotations.push(annotation);
    }

    pub(super) fn annotate_with_text(&mut self, property: Id, text: &str) {
        let value = self.store.tagged(text, "");
        self.annotate(property, value);
    }

    /// Reads what follows the value, and gives all the line's annotations.
    pub(super) fn end_line(&mut self) -> Parsed<Id> {
        self.line.qualifiers(&mut self.qualifiers)?;
        self.line.end()?;
        while let Some((name, value)) = self.qualifiers.pop() {
            if !LOGICAL_QUALIFIERS.contains(&&*name) {
                let property = self.tag_property(name)?;
                self.annotate_with_text(property, &value);
            }
        }
        Ok(self.take_annotations())
    }

    pub(super) fn take_annotations(&mut self) -> Id {
        if self.annotations.is_empty() {
            return Id::NO_ANNOTATIONS;
        }
        let annotations = self.store.node(Op::Annotations, &self.annotations);
        self.annotations.clear();
        annotations
    }
}

/// Whether a tag takes `true` or `false` in a stanza of this kind.
fn is_flag(tag: &str, kind: Op) -> bool {
    match tag {
        "is_obsolete" | "is_anonymous" | "builtin" => true,
        "is_anti_symmetric" | "is_cyclic" | "is_metadata_tag" | "is_class_level" => {
            kind != Op::Class
        }
        _ => kind != Op::Class && super::stanza::characteristic(tag).is_some(),
    }
}
