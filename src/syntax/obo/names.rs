//! From OBO identifiers and tags to IRIs (section 5.9 of the OBO 1.4 specification).

use std::borrow::Cow;
use std::fmt::Write;

use memchr::memmem;

use super::line::{self, Line};
use crate::model::vocabulary::{OBO, OWL, RDFS, STANDARD_PREFIXES};
use crate::model::{Map, Set};
use crate::syntax::cursor::Parsed;
use crate::syntax::limits::Expansion;

const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

/// What a `[Typedef]` says that changes how its identifier is read elsewhere.
#[derive(Default, PartialEq)]
struct Typedef<'a> {
    /// The cross-reference that an identifier without a prefix is short for.
    expansion: Option<Cow<'a, str>>,
    /// Its first cross-reference to the Relation Ontology, which replaces any identifier.
    standard: Option<Cow<'a, str>>,
    is_metadata_tag: bool,
    is_class_level: bool,
}

pub struct Names<'a> {
    /// The value of the `ontology` tag.
    pub ontology: Option<Cow<'a, str>>,
    namespaces_by_prefix: Map<Cow<'a, str>, Cow<'a, str>>,
    typedefs_by_id: Map<Cow<'a, str>, Typedef<'a>>,
    metadata_iris: Set<String>,
    iri: String,
}

impl<'a> Names<'a> {
    /// Looks ahead at the header and the typedefs, which usually stand last. A faulty line is
    /// passed over here, and reported when its turn comes.
    pub fn gather(text: &'a str) -> Names<'a> {
        let mut names = Names {
            ontology: None,
            namespaces_by_prefix: Map::default(),
            typedefs_by_id: Map::default(),
            metadata_iris: Set::default(),
            iri: String::new(),
        };
        let clauses = |text| line::lines(text, 1).take_while(|line| line.stanza().is_none());
        for line in clauses(text) {
            let _ = names.note_header(line);
        }
        for at in memmem::find_iter(text.as_bytes(), "[Typedef]") {
            let before = text[..at].trim_end_matches([' ', '\t']);
            if before.is_empty() || before.ends_with('\n') {
                names.note_typedef(clauses(&text[at + "[Typedef]".len()..]));
            }
        }
        let tags = names.typedefs_by_id.iter().filter(|(_, typedef)| typedef.is_metadata_tag);
        let mut expansion = Expansion::for_file(text);
        for id in tags.map(|(id, _)| id.clone()).collect::<Vec<_>>() {
            let iri = names.property(&id).to_owned();
            if expansion.spend(iri.len()).is_err() {
                break;
            }
            names.metadata_iris.insert(iri);
        }
        names
    }

    fn note_header(&mut self, mut line: Line<'a>) -> Parsed<()> {
        match line.tag()? {
            "ontology" if self.ontology.is_none() => self.ontology = Some(line.unquoted()),
            "idspace" => drop(self.namespaces_by_prefix.insert(line.id()?, line.id()?)),
            _ => {}
        }
        Ok(())
    }

    fn note_typedef(&mut self, lines: impl Iterator<Item = Line<'a>>) {
        let clauses: Vec<_> = lines.filter_map(|mut line| Some((line.tag().ok()?, line))).collect();
        let id = clauses.iter().find(|(tag, _)| *tag == "id");
        let Some(id) = id.and_then(|(_, line)| line.clone().id().ok()) else { return };
        let typedef = self.typedefs_by_id.entry(id.clone()).or_default();
        for (tag, mut line) in clauses {
            match tag {
                "is_metadata_tag" => typedef.is_metadata_tag |= line.boolean() == Ok(true),
                "is_class_level" => typedef.is_class_level |= line.boolean() == Ok(true),
                "xref" => {
                    let Ok((xref, _)) = line.xref(false) else { continue };
                    if xref.starts_with("RO:") && typedef.standard.is_none() {
                        typedef.standard = Some(xref.clone());
                    }
                    let preferred = xref.starts_with("RO") || xref.starts_with("BFO");
                    if xref != id && !id.contains(':') && (preferred || typedef.expansion.is_none())
                    {
                        typedef.expansion = Some(xref);
                    }
                }
                _ => {}
            }
        }
    }

    /// Whether each identifier stands for the same in both.
    pub fn expands_like(&self, other: &Names<'a>) -> bool {
        self.ontology == other.ontology
            && self.namespaces_by_prefix == other.namespaces_by_prefix
            && self.typedefs_by_id == other.typedefs_by_id
    }

    pub fn is_shorthand(&self, id: &str) -> bool {
        self.typedefs_by_id.get(id).is_some_and(|typedef| typedef.expansion.is_some())
    }

    pub fn is_class_level(&self, id: &str) -> bool {
        self.typedefs_by_id.get(id).is_some_and(|typedef| typedef.is_class_level)
    }

    /// Whether a relation is an annotation property, by whichever of its names.
    pub fn is_metadata_tag(&mut self, id: &str) -> bool {
        !self.metadata_iris.is_empty() && {
            self.property(id);
            self.metadata_iris.contains(&self.iri)
        }
    }

    pub fn term(&mut self, id: &str) -> &str {
        self.expand(id, false)
    }

    pub fn property(&mut self, id: &str) -> &str {
        match self.typedefs_by_id.get(id).and_then(|typedef| typedef.standard.clone()) {
            Some(standard) => self.expand(&standard, false),
            None => self.expand(id, false),
        }
    }

    /// The annotation property for a tag or qualifier, and the label that the OWL API gives it.
    pub fn tag(&mut self, tag: &str) -> (&str, Option<&'static str>) {
        let Some((namespace, name, label)) = standard_tag(tag) else {
            return (self.expand(tag, true), None);
        };
        self.iri.clear();
        self.iri.extend([namespace, name]);
        (&self.iri, label)
    }

    fn expand(&mut self, id: &str, is_tag: bool) -> &str {
        let split = |id: &str| id.bytes().position(|byte| byte == b':');
        let expansion = || self.typedefs_by_id.get(id)?.expansion.as_deref();
        let id = if split(id).is_none() { expansion().unwrap_or(id) } else { id };
        let iri = &mut self.iri;
        iri.clear();
        let local = match split(id).map(|colon| (&id[..colon], &id[colon + 1..])) {
            Some(("http" | "https" | "ftp" | "urn", _)) => {
                iri.push_str(id);
                return iri;
            }
            Some((prefix, local)) => {
                let standard = STANDARD_PREFIXES.iter().find(|(name, _)| *name == prefix);
                let declared = || self.namespaces_by_prefix.get(prefix).map(|iri| &**iri);
                match standard.map(|&(_, iri)| iri).or_else(declared) {
                    Some(namespace) => iri.push_str(namespace),
                    None => {
                        iri.push_str(OBO);
                        iri.push_str(prefix);
                        iri.push('_');
                        iri.extend(local.bytes().any(|byte| byte == b'_').then_some('#'));
                    }
                }
                local
            }
            None if is_tag => {
                iri.push_str(OBO_IN_OWL);
                id
            }
            None => {
                iri.extend([OBO, self.ontology.as_deref().unwrap_or("TEMP"), "#"]);
                id
            }
        };
        let is_safe =
            |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b'*');
        if local.bytes().all(is_safe) {
            iri.push_str(local);
            return iri;
        }
        for byte in local.bytes() {
            match byte {
                _ if is_safe(byte) => iri.push(char::from(byte)),
                _ => drop(write!(iri, "%{byte:02X}")),
            }
        }
        iri
    }
}

/// A namespace, a name and a label.
fn standard_tag(tag: &str) -> Option<(&'static str, &str, Option<&'static str>)> {
    let (namespace, name, label) = match tag {
        "name" => return Some((RDFS, "label", None)),
        "comment" => return Some((RDFS, "comment", None)),
        "is_obsolete" => return Some((OWL, "deprecated", None)),
        "def" => (OBO, "IAO_0000115", "definition"),
        "expand_expression_to" => (OBO, "IAO_0000424", "expand expression to"),
        "expand_assertion_to" => (OBO, "IAO_0000425", "expand assertion to"),
        "is_anti_symmetric" => (OBO, "IAO_0000427", "antisymmetric property"),
        "replaced_by" => (OBO, "IAO_0100001", "term replaced by"),
        "created_by" => (OBO_IN_OWL, tag, "created by"),
        "creation_date" => (OBO_IN_OWL, tag, "creation date"),
        "format-version" => (OBO_IN_OWL, "hasOBOFormatVersion", "has_obo_format_version"),
        "namespace" => (OBO_IN_OWL, "hasOBONamespace", "has_obo_namespace"),
        "xref" => (OBO_IN_OWL, "hasDbXref", "database_cross_reference"),
        "alt_id" => (OBO_IN_OWL, "hasAlternativeId", "has_alternative_id"),
        "subset" => (OBO_IN_OWL, "inSubset", "in_subset"),
        "scope" => (OBO_IN_OWL, "hasScope", "has_scope"),
        "BROAD" => (OBO_IN_OWL, "hasBroadSynonym", "has_broad_synonym"),
        "NARROW" => (OBO_IN_OWL, "hasNarrowSynonym", "has_narrow_synonym"),
        "EXACT" => (OBO_IN_OWL, "hasExactSynonym", "has_exact_synonym"),
        "RELATED" => (OBO_IN_OWL, "hasRelatedSynonym", "has_related_synonym"),
        "has_synonym_type" => (OBO_IN_OWL, "hasSynonymType", "has_synonym_type"),
        "subsetdef" => (OBO_IN_OWL, "SubsetProperty", "subset_property"),
        "synonymtypedef" => (OBO_IN_OWL, "SynonymTypeProperty", "synonym_type_property"),
        "namespace-id-rule" => (OBO_IN_OWL, "NamespaceIdRule", "namespace-id-rule"),
        _ => (OBO_IN_OWL, tag, *SELF_LABELLED.iter().find(|&&known| known == tag)?),
    };
    Some((namespace, name, Some(label)))
}

/// Tags that are their own property's name and label.
const SELF_LABELLED: [&str; 10] = [
    "id",
    "consider",
    "shorthand",
    "logical-definition-view-relation",
    "treat-xrefs-as-equivalent",
    "treat-xrefs-as-genus-differentia",
    "treat-xrefs-as-has-subclass",
    "treat-xrefs-as-is_a",
    "treat-xrefs-as-relationship",
    "treat-xrefs-as-reverse-genus-differentia",
];
