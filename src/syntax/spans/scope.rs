//! What the short names of a file stand for, and how to write a name so that it stands for an IRI.

use std::borrow::Cow;
use std::collections::BTreeMap;

use oxiri::IriRef;
use quick_xml::escape::{escape, resolve_predefined_entity, unescape_with};

use super::builder::Place;
use super::{Form, Mention, Outline, Piece, Role, mentions, replace};
use crate::model::vocabulary::{OBO, STANDARD_PREFIXES, split};
use crate::syntax::Syntax;
use crate::syntax::functional::abbreviate;
use crate::syntax::xml::has_scheme;

/// A longer entity is no abbreviation of an IRI, and may be one that expands without bound.
const LONGEST_ENTITY: usize = 4 << 10;

/// A file is taken to have one scope. Of several bindings of a prefix the last counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub syntax: Syntax,
    pub namespaces_by_prefix: BTreeMap<String, String>,
    pub base: String,
    entities: BTreeMap<String, String>,
}

impl Scope {
    pub fn of(outline: &Outline) -> Scope {
        let (namespaces_by_prefix, base, entities) = Default::default();
        let mut scope = Scope { syntax: outline.syntax, namespaces_by_prefix, base, entities };
        let with_role = |role| outline.file().children().filter(move |piece| piece.role() == role);
        for setting in with_role(Role::Setting) {
            if setting.name() == "!DOCTYPE" {
                scope.declare_entities(setting.text());
            } else if setting.name().to_ascii_lowercase().ends_with("base") && scope.base.is_empty()
            {
                scope.base = scope.value_of(setting);
            }
        }
        for prefix in with_role(Role::Prefix) {
            let namespace = scope.value_of(prefix);
            scope.namespaces_by_prefix.insert(prefix.name().to_owned(), namespace);
        }
        scope
    }

    fn declare_entities(&mut self, doctype: &str) {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some(quote) = declaration.find(['"', '\'']) else { continue };
            let (name, value) = declaration.split_at(quote);
            let value = value[1..].split(&value[..1]).next().unwrap_or_default();
            if value.len() <= LONGEST_ENTITY {
                let value = Some(self.unescape(value).into_owned());
                let value = value.filter(|value| value.len() <= LONGEST_ENTITY);
                self.entities.extend(value.map(|value| (name.trim().to_owned(), value)));
            }
        }
    }

    /// The IRI that a prefix or a base is given.
    fn value_of(&self, piece: Piece) -> String {
        let text = piece.text();
        match self.syntax {
            Syntax::Obo => text.split_whitespace().nth(2).unwrap_or_default().to_owned(),
            Syntax::RdfXml | Syntax::OwlXml => {
                let attribute = text.split_once(" IRI").map_or(text, |(_, attribute)| attribute);
                self.unescape(attribute.split(['"', '\'']).nth(1).unwrap_or_default()).into_owned()
            }
            _ => self.absolute(text.split(['<', '>']).nth(1).unwrap_or_default()).into_owned(),
        }
    }

    fn unescape<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let entity = |name: &str| {
            resolve_predefined_entity(name).or_else(|| self.entities.get(name).map(String::as_str))
        };
        unescape_with(text, entity).unwrap_or(text.into())
    }

    fn absolute<'t>(&self, iri: &'t str) -> Cow<'t, str> {
        if has_scheme(iri) || self.base.is_empty() {
            iri.into()
        } else if self.syntax == Syntax::OwlXml {
            let base =
                if iri.starts_with('#') { self.base.trim_end_matches('#') } else { &self.base };
            [base, iri].concat().into()
        } else {
            IriRef::parse_unchecked(self.base.as_str()).resolve_unchecked(iri).into_inner().into()
        }
    }

    fn expand(&self, name: &str) -> Option<String> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let standard = || STANDARD_PREFIXES.iter().find(|(own, _)| *own == prefix).map(|own| own.1);
        let namespace =
            self.namespaces_by_prefix.get(prefix).map(String::as_str).or_else(standard)?;
        Some(namespace.to_owned() + &local.replace('\\', ""))
    }

    /// The IRI that a name stands for, as far as the scope can tell.
    pub fn resolve(&self, form: Form, written: &str) -> Option<String> {
        match form {
            Form::Token => match written.strip_prefix('<') {
                Some(iri) => Some(self.absolute(iri.strip_suffix('>')?).into_owned()),
                None => self.expand(written),
            },
            Form::Identifier => match written.split_once(':')? {
                ("http" | "https" | "ftp" | "urn", _) => Some(written.to_owned()),
                (space, local) => self.expand(written).or_else(|| {
                    Some([OBO, space, if local.contains('_') { "_#" } else { "_" }, local].concat())
                }),
            },
            Form::Reference => Some(self.absolute(&self.unescape(written.trim())).into_owned()),
            Form::Fragment => Some(self.absolute(&format!("#{written}")).into_owned()),
            Form::XmlName { .. } => self.expand(written),
            Form::AbbreviatedAttribute | Form::AbbreviatedElement => {
                self.expand(inner(form, written))
            }
            Form::Blank | Form::Literal | Form::Comment => None,
        }
    }

    /// The IRI behind the name of a block or a group; else the name as it is written.
    pub fn subject<'t>(&self, piece: Piece<'t>) -> Cow<'t, str> {
        let (name, head) = (piece.name(), piece.head());
        let form = match self.syntax {
            Syntax::Turtle if name == "a" => {
                return self.expand("rdf:type").unwrap_or_default().into();
            }
            Syntax::Manchester if piece.role() == Role::Group => return name.into(),
            Syntax::Obo => return name.into(),
            Syntax::RdfXml if !head.contains("about") => Form::Fragment,
            Syntax::RdfXml if has_scheme(name) && !name.contains('&') => return name.into(),
            Syntax::RdfXml => Form::Reference,
            _ => Form::Token,
        };
        self.resolve(form, name).map_or(name.into(), Cow::Owned)
    }

    /// The prefix that a name is written with.
    pub fn prefix_of(form: Form, written: &str) -> Option<&str> {
        let name = match form {
            Form::Token if written.starts_with('<') => return None,
            Form::Token | Form::Identifier | Form::XmlName { .. } => written,
            Form::AbbreviatedAttribute | Form::AbbreviatedElement => inner(form, written),
            _ => return None,
        };
        Some(name.split_once(':').map_or("", |(prefix, _)| prefix))
    }

    /// The changes to a text that make a mention stand for an IRI, with a prefix of this scope
    /// or else in full.
    pub fn spell(&self, mention: &Mention, iri: &str) -> Vec<(Place, String)> {
        let prefixes: Vec<_> =
            self.namespaces_by_prefix.iter().map(|(a, b)| (&**a, &**b)).collect();
        let short = abbreviate(&prefixes, iri);
        let name = short.map(|(prefix, local)| format!("{prefix}:{local}"));
        let mut changes = Vec::new();
        let written = match (mention.form, name) {
            (Form::Token | Form::Identifier, Some(name)) => name,
            (Form::Token, None) => format!("<{iri}>"),
            (Form::Identifier, None) => {
                let short = iri.strip_prefix(OBO).map(|local| local.replacen('_', ":", 1));
                let is_right = |id: &String| self.resolve(mention.form, id).as_deref() == Some(iri);
                short.filter(is_right).unwrap_or_else(|| iri.to_owned())
            }
            (Form::AbbreviatedAttribute, Some(name)) => format!("abbreviatedIRI=\"{name}\""),
            (Form::AbbreviatedAttribute, None) => format!("IRI=\"{}\"", escape(iri)),
            (Form::AbbreviatedElement, Some(name)) => {
                format!("<AbbreviatedIRI>{name}</AbbreviatedIRI>")
            }
            (Form::AbbreviatedElement, None) => format!("<IRI>{}</IRI>", escape(iri)),
            (Form::XmlName { .. }, Some(name)) => name.trim_start_matches(':').to_owned(),
            // XML has no full form for a name, so the element binds a prefix of its own.
            (Form::XmlName { declare_at }, None) => {
                let (namespace, local) = split(iri);
                let word = namespace
                    .rsplit(|c: char| !c.is_ascii_alphanumeric())
                    .find(|word| !word.is_empty());
                let prefix = format!("ns-{}", word.unwrap_or_default());
                let binding = format!(" xmlns:{prefix}=\"{}\"", escape(namespace));
                changes.extend(declare_at.map(|at| (at..at, binding)));
                format!("{prefix}:{local}")
            }
            (Form::Fragment, _) => split(iri).1.to_owned(),
            _ => {
                let entities: Vec<_> = self.entities.iter().map(|(a, b)| (&**a, &**b)).collect();
                let short =
                    abbreviate(&entities, iri).map(|(entity, local)| format!("&{entity};{local}"));
                short.unwrap_or_else(|| escape(iri).into_owned())
            }
        };
        changes.push((mention.place.clone(), written));
        changes
    }

    /// Whether every text of the scope `from` means the same here.
    pub fn understands(&self, from: &Scope) -> bool {
        let includes = |own: &BTreeMap<String, String>, other: &BTreeMap<String, String>| {
            other.iter().all(|(name, value)| own.get(name) == Some(value))
        };
        self.base == from.base
            && includes(&self.namespaces_by_prefix, &from.namespaces_by_prefix)
            && includes(&self.entities, &from.entities)
    }

    /// A text of the scope `from`, changed no more than it must be to mean the same here.
    pub fn adopt(&self, from: &Scope, text: &str) -> String {
        let mut changes = Vec::new();
        for mention in mentions(self.syntax, text) {
            let written = &text[mention.place.clone()];
            let binds_its_own = matches!(mention.form, Form::XmlName { .. })
                && text.contains(&match written.split_once(':') {
                    Some((prefix, _)) => format!("xmlns:{prefix}="),
                    None => "xmlns=".to_owned(),
                });
            if let Some(iri) = from.resolve(mention.form, written).filter(|_| !binds_its_own) {
                if self.resolve(mention.form, written).as_ref() != Some(&iri) {
                    changes.extend(self.spell(&mention, &iri));
                }
            } else if mention.form == Form::Literal
                && from.unescape(written) != self.unescape(written)
            {
                changes.push((mention.place, escape(from.unescape(written)).into_owned()));
            }
        }
        changes.sort_by_key(|(place, _)| place.start);
        changes.dedup();
        replace(text, changes)
    }
}

/// The name inside an attribute or element of OWL/XML.
fn inner(form: Form, written: &str) -> &str {
    let marks = if form == Form::AbbreviatedAttribute { ['"', '\''] } else { ['>', '<'] };
    written.get(1..).unwrap_or_default().split(marks).nth(1).unwrap_or_default().trim()
}
