//! From the IDs of nodes to IRIs, and what kind of thing each is.

use super::{Field, Reader, items};
use crate::model::vocabulary::{OBO, STANDARD_PREFIXES};
use crate::model::{Id, Map, Op, Set};
use crate::syntax::cursor::Parsed;
use crate::syntax::json::Value;

#[derive(Default)]
pub struct Names {
    namespaces_by_prefix: Map<String, String>,
    /// What the nodes say that they are, and the individuals that an edge gives a type.
    kinds: Set<(Id, Op)>,
    /// Those properties of no stated kind that some node's annotation has for its predicate.
    annotating: Set<Id>,
}

impl Names {
    /// Takes the prefixes of a `@context`.
    pub fn declare(&mut self, context: Field) {
        let terms = context.into_iter().flat_map(Value::one_or_more).flat_map(Value::members);
        for (prefix, definition) in terms {
            let namespace = definition.get("@id").unwrap_or(definition).text();
            if let Some((prefix, namespace)) = prefix.text().zip(namespace)
                && !prefix.starts_with('@')
                && !namespace.starts_with('@')
            {
                self.namespaces_by_prefix.insert(prefix.into_owned(), namespace.into_owned());
            }
        }
    }

    pub fn prefixes(self) -> Vec<(String, String)> {
        let mut prefixes = Vec::from_iter(self.namespaces_by_prefix);
        prefixes.sort();
        prefixes
    }

    /// The IRI for an ID such as `GO:0005634`; `None` if the ID is an IRI.
    fn expand(&self, id: &str) -> Option<String> {
        let (prefix, local) = id.split_once(':').filter(|_| !is_iri(id))?;
        let standard = STANDARD_PREFIXES.iter().find(|(name, _)| *name == prefix);
        let declared = self.namespaces_by_prefix.get(prefix).map(String::as_str);
        Some(match declared.or(standard.map(|&(_, namespace)| namespace)) {
            Some(namespace) => format!("{namespace}{local}"),
            None => format!("{OBO}{prefix}_{local}"),
        })
    }
}

/// Whether a text begins as an IRI does, and not as a prefixed ID.
pub fn is_iri(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, rest)| {
        let is_scheme = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
        is_scheme && rest.starts_with('/') || matches!(scheme, "urn" | "mailto" | "tag" | "file")
    })
}

impl Reader<'_> {
    /// Looks ahead at a graph. What is faulty is passed over here, and reported in its turn.
    pub(super) fn learn_kinds(&mut self, graph: Value) -> Parsed<()> {
        let list = |key| items(graph.get(key)).into_iter().flatten();
        let mut has_plain_properties = false;
        for node in list("nodes") {
            let Some(Ok(iri)) = node.get("id").map(|id| self.subject(id)) else { continue };
            let (kind, property_kind) = (node.get("type"), node.get("propertyType"));
            has_plain_properties |= kind.is_some_and(|kind| kind.is("PROPERTY"))
                && property_kind.and_then(Value::text).is_none();
            if let Ok(Some(kind)) = self.declared_kind(iri, kind, property_kind) {
                self.names.kinds.insert((iri, kind));
            }
        }
        for edge in list("edges").filter(|edge| edge.get("pred").is_some_and(|p| p.is("type"))) {
            if let Some(Ok(individual)) = edge.get("sub").map(|id| self.subject(id)) {
                self.names.kinds.insert((individual, Op::NamedIndividual));
            }
        }
        if has_plain_properties {
            let values =
                list("nodes").filter_map(|node| node.get("meta")?.get("basicPropertyValues"));
            for predicate in values.flat_map(Value::parts).filter_map(|value| value.get("pred")) {
                let iri = self.iri(predicate)?;
                self.names.annotating.insert(iri);
            }
        }
        Ok(())
    }

    /// Older files do not say what kind a property is. It is then an object property, unless it
    /// annotates something.
    pub(super) fn declared_kind(
        &self,
        iri: Id,
        kind: Field,
        property_kind: Field,
    ) -> Parsed<Option<Op>> {
        let Some(kind) = kind else { return Ok(None) };
        let property_kind = property_kind.filter(|kind| kind.written() != "null");
        Ok(Some(match (&*kind.text().unwrap_or_default(), property_kind) {
            ("CLASS", _) => Op::Class,
            ("INDIVIDUAL", _) => Op::NamedIndividual,
            ("PROPERTY", None) if self.names.annotating.contains(&iri) => Op::AnnotationProperty,
            ("PROPERTY", None) => Op::ObjectProperty,
            ("PROPERTY", Some(kind)) => match &*kind.text().unwrap_or_default() {
                "OBJECT" => Op::ObjectProperty,
                "DATA" => Op::DataProperty,
                "ANNOTATION" => Op::AnnotationProperty,
                _ => return Err(kind.expected("`OBJECT`, `DATA` or `ANNOTATION`")),
            },
            _ => return Err(kind.expected("`CLASS`, `INDIVIDUAL` or `PROPERTY`")),
        }))
    }

    fn is(&self, iri: Id, kind: Op) -> bool {
        self.names.kinds.contains(&(iri, kind))
    }

    /// `None` for what is no property, or a class as well.
    pub(super) fn property_kind(&self, iri: Id) -> Option<Op> {
        let mut kinds = [Op::ObjectProperty, Op::DataProperty, Op::AnnotationProperty].into_iter();
        kinds.find(|&kind| self.is(iri, kind)).filter(|_| !self.is(iri, Op::Class))
    }

    /// An edge links classes, unless one end is known to be an individual. ROBOT calls a class that is
    /// also an individual just that, so an end that is only a class has the say.
    pub(super) fn links_individuals(&self, from: Id, to: Id) -> bool {
        let is_only =
            |kind, other| [from, to].iter().any(|&end| self.is(end, kind) && !self.is(end, other));
        [from, to].iter().any(|&end| self.store.op(end) == Op::AnonymousIndividual)
            || is_only(Op::NamedIndividual, Op::Class) && !is_only(Op::Class, Op::NamedIndividual)
    }

    pub(super) fn iri(&mut self, id: Value) -> Parsed<Id> {
        let text = id.text().ok_or_else(|| id.expected("an ID in double quotes"))?;
        let Some(iri) = self.names.expand(&text) else { return Ok(self.store.iri(&text)) };
        self.spend(id, iri.len())?;
        Ok(self.store.iri(&iri))
    }

    /// An IRI or an anonymous individual.
    pub(super) fn subject(&mut self, id: Value) -> Parsed<Id> {
        match id.text().as_deref().and_then(|id| id.strip_prefix("_:")) {
            Some(label) => Ok(self.store.leaf(Op::AnonymousIndividual, label)),
            None => self.iri(id),
        }
    }

    pub(super) fn individual(&mut self, subject: Id) -> Id {
        match self.store.op(subject) {
            Op::Iri => self.store.node(Op::NamedIndividual, &[subject]),
            _ => subject,
        }
    }

    pub(super) fn entity(&mut self, kind: Op, id: Value) -> Parsed<Id> {
        let iri = self.iri(id)?;
        Ok(self.store.node(kind, &[iri]))
    }

    pub(super) fn entities<'v>(
        &mut self,
        kind: Op,
        ids: impl Iterator<Item = Value<'v>>,
    ) -> Parsed<Vec<Id>> {
        ids.map(|id| self.entity(kind, id)).collect()
    }
}
