//! The lines before the first stanza.

use super::Reader;
use crate::model::{Op, vocabulary};
use crate::syntax::cursor::Parsed;
use crate::syntax::functional;

impl Reader<'_> {
    pub(super) fn header_clause(&mut self) -> Parsed<()> {
        match self.line.tag()? {
            "ontology" => {
                let name = self.line.unquoted();
                self.state_ontology_iri(&name, ".owl");
            }
            "data-version" => self.version()?,
            "import" => {
                let iri = self.store.iri(&self.line.unquoted());
                self.imply(Op::Import, &[iri]);
            }
            "idspace" => {
                self.prefixes.push((self.line.id()?.into_owned(), self.line.id()?.into_owned()));
            }
            "owl-axioms" => self.owl_axioms()?,
            "subsetdef" => self.property_definition("subsetdef", "comment")?,
            "synonymtypedef" => self.property_definition("synonymtypedef", "name")?,
            "property_value" => {
                let (property, value) = self.property_value()?;
                self.state(Op::OntologyAnnotation, &[property, value])?;
            }
            tag => {
                let property = match tag {
                    "remark" => self.store.entity(Op::AnnotationProperty, vocabulary::COMMENT),
                    _ => self.tag_property(tag.into())?,
                };
                let text = self.line.unquoted();
                let value = self.store.tagged(&text, "");
                if tag == "default-namespace" {
                    self.default_namespace.get_or_insert(value);
                } else if tag == "logical-definition-view-relation" {
                    self.view_relation = Some(self.entity(Op::ObjectProperty, &text)?);
                }
                self.state(Op::OntologyAnnotation, &[property, value])?;
            }
        }
        Ok(())
    }

    pub(super) fn state_ontology_iri(&mut self, name: &str, extension: &str) {
        let iri = match name.contains(':') {
            true => self.store.iri(name),
            false => self.store.iri(&format!("{}{name}{extension}", vocabulary::OBO)),
        };
        self.imply(Op::OntologyIri, &[iri]);
    }

    /// An ontology without a name has no version IRI.
    fn version(&mut self) -> Parsed<()> {
        let version = self.line.unquoted();
        if let Some(name) = &self.names.ontology {
            let iri = format!("{}{name}/{version}/{name}.owl", vocabulary::OBO);
            self.expansion.spend(iri.len()).map_err(|message| self.line.error(message))?;
            let iri = self.store.iri(&iri);
            self.imply(Op::VersionIri, &[iri]);
        }
        Ok(())
    }

    /// `ID "description" SCOPE`: a subproperty of the tag's own property.
    fn property_definition(&mut self, tag: &'static str, described_by: &'static str) -> Parsed<()> {
        let property = self.next_entity(Op::AnnotationProperty)?;
        let iri = self.store.iri_of(property);
        let description = self.store.tagged(&self.line.quoted()?, "");
        let described_by = self.tag_property(described_by.into())?;
        self.imply(Op::AnnotationAssertion, &[described_by, iri, description]);
        if tag == "synonymtypedef" && self.line.has_value() {
            let scope = self.line.id()?;
            let (has_scope, scope) =
                (self.tag_property("scope".into())?, self.tag_property(scope)?);
            self.imply(Op::AnnotationAssertion, &[has_scope, iri, self.store.iri_of(scope)]);
        }
        let parent = self.tag_property(tag.into())?;
        self.state(Op::SubAnnotationPropertyOf, &[property, parent])
    }

    /// A whole ontology in functional syntax, escaped onto one line. Its name, if it has one, is
    /// not the file's.
    fn owl_axioms(&mut self) -> Parsed<()> {
        let start = self.line.clone();
        let text = self.line.unquoted();
        if text.is_empty() {
            return Ok(());
        }
        let statements = functional::read_embedded(&mut self.store, &text, &mut self.expansion)
            .map_err(|error| start.error(format!("within `owl-axioms`, {}", error.headline())))?;
        for mut statement in statements {
            if !matches!(self.store.op(statement.axiom), Op::OntologyIri | Op::VersionIri) {
                statement.line = start.number;
                self.statements.push(statement);
            }
        }
        Ok(())
    }
}
