//! OWL/XML, with SWRL rules as the OWL API writes them.
//!
//! Its elements are the constructors of the functional syntax, so the reader checks them against
//! the same table of sorts, and interns each as it closes.

use smallvec::SmallVec;

use super::cursor::{Parsed, excerpt, without_leading_zeros};
use super::functional::grammar::{self, Sort};
use super::xml::{self, Tag};
use super::{Document, Scanned, SyntaxError, anonymous, limits};
use crate::model::{Id, Map, Op, Statement, vocabulary};

pub fn scan(text: &str) -> Result<Box<dyn Scanned>, SyntaxError> {
    let standard = vocabulary::STANDARD_PREFIXES.map(|(name, iri)| (name.into(), iri.into()));
    let mut reader = Reader {
        xml: xml::Reader::new(text),
        document: Document::default(),
        base: String::new(),
        namespaces_by_prefix: standard.into_iter().collect(),
        open: Vec::new(),
        values: Vec::new(),
    };
    reader.ontology().map_err(|error| *error)?;
    Ok(Box::new(anonymous::canonicalise(reader.document)))
}

/// An element that holds others.
struct Open {
    op: Op,
    line: u32,
    /// Where its arguments and annotations start in [`Reader::values`].
    start: usize,
}

struct Reader<'a> {
    xml: xml::Reader<'a>,
    document: Document,
    base: String,
    namespaces_by_prefix: Map<String, String>,
    open: Vec<Open>,
    values: Vec<Id>,
}

fn local(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}

impl Reader<'_> {
    fn ontology(&mut self) -> Parsed<()> {
        if !matches!(self.xml.next()?, Tag::Open(name) if local(name) == "Ontology") {
            return Err(self.xml.error("expected the element `Ontology`"));
        }
        self.base = self.attribute("base").unwrap_or_default();
        for (name, op) in [("ontologyIRI", Op::OntologyIri), ("versionIRI", Op::VersionIri)] {
            if let Some(iri) = self.attribute(name) {
                self.header(op, &iri);
            }
        }
        loop {
            let tag = self.xml.next()?;
            self.xml.no_text()?;
            match tag {
                Tag::Open(name) => self.element(local(name))?,
                _ => match self.open.pop() {
                    Some(open) => self.close(open)?,
                    None => break,
                },
            }
        }
        match self.xml.next()? {
            Tag::End => self.xml.no_text(),
            _ => Err(self.xml.error("expected nothing after the element `Ontology`")),
        }
    }

    fn header(&mut self, op: Op, iri: &str) {
        let iri = self.document.store.iri(iri);
        let (axiom, line) = (self.document.store.node(op, &[iri]), self.xml.line());
        let statement = Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line };
        self.document.statements.push(statement);
    }

    fn element(&mut self, name: &str) -> Parsed<()> {
        let op = match name {
            "FacetRestriction" => Some(Op::Facet),
            "Annotation" if self.open.is_empty() => Some(Op::OntologyAnnotation),
            "Rule" => Some(Op::DLSafeRule),
            _ => Op::from_name(name).filter(|&op| {
                let is_ours = matches!(op, Op::Unmapped | Op::OntologyIri | Op::VersionIri);
                grammar::arguments(op).is_some() && !is_ours
            }),
        };
        let is_axiom = name == "Prefix" || op.is_some_and(|op| op.axiom_kind().is_some());
        if is_axiom != self.open.is_empty() {
            let what = if is_axiom { "a part of an axiom" } else { "an axiom" };
            return Err(self.xml.error(format!("expected {what}, found `{}`", excerpt(name))));
        }
        let value = match (name, op) {
            ("Prefix", _) => {
                let (name, iri) = (self.required("name")?, self.required("IRI")?);
                self.namespaces_by_prefix.insert(name.clone(), iri.clone());
                self.document.prefixes.push((name, iri));
                return self.end_of_empty();
            }
            ("Import", _) => {
                let iri = self.content()?;
                self.header(Op::Import, iri.trim());
                return Ok(());
            }
            ("IRI", _) => self.content().and_then(|iri| self.iri(iri.trim()))?,
            ("AbbreviatedIRI", _) => self.content().and_then(|name| self.expand(name.trim()))?,
            ("Literal", _) => self.literal()?,
            ("AnonymousIndividual", _) => {
                let label = self.required("nodeID")?;
                self.end_of_empty()?;
                self.document.store.leaf(Op::AnonymousIndividual, label.trim_start_matches("_:"))
            }
            (_, Some(op)) if op.is_entity() || op == Op::Variable => {
                let iri = self.name()?;
                self.end_of_empty()?;
                self.document.store.node(op, &[iri])
            }
            (_, Some(op)) => return self.descend(op),
            (_, None) => {
                return Err(self
                    .xml
                    .error(format!("expected an element of OWL/XML, found `{}`", excerpt(name))));
            }
        };
        self.values.push(value);
        Ok(())
    }

    /// Opens a constructor, with the argument that it may have as an attribute.
    fn descend(&mut self, op: Op) -> Parsed<()> {
        if self.open.len() > limits::NESTING {
            return Err(self.xml.error(limits::too_deep()));
        }
        self.open.push(Open { op, line: self.xml.line(), start: self.values.len() });
        let first = match op {
            Op::BuiltInAtom => self.name()?,
            Op::Facet => self.required("facet").and_then(|facet| self.iri(&facet))?,
            _ if arguments(op).0.first() == Some(&Sort::Number) => {
                let number = self.required("cardinality")?;
                let digits = number.trim();
                if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                    return Err(self
                        .xml
                        .error(format!("expected a cardinality, found `{}`", excerpt(digits))));
                }
                self.document.store.leaf(Op::Number, without_leading_zeros(digits))
            }
            _ => return Ok(()),
        };
        self.values.push(first);
        Ok(())
    }

    fn close(&mut self, Open { op, line, start }: Open) -> Parsed<()> {
        let store = &mut self.document.store;
        let (annotations, mut args): (SmallVec<[Id; 4]>, SmallVec<[Id; 4]>) =
            self.values.drain(start..).partition(|&id| store.op(id) == Op::Annotation);
        let (fixed, repeated) = arguments(op);
        if fixed.first() == Some(&Sort::Number) && args.len() == 2 {
            let literals = || store.entity(Op::Datatype, vocabulary::LITERAL);
            args.push((fixed[2] == Sort::DataRange).then(literals).unwrap_or(Id::THING));
        }
        for at in 0..args.len().max(fixed.len()) {
            let found = args.get(at).map(|&arg| store.op(arg));
            let expected = match (fixed.get(at).copied().or(repeated), found) {
                (Some(sort), Some(found)) if fits(sort, found) => continue,
                (_, Some(Op::DataProperty)) if op == Op::HasKey && at > 0 => continue,
                (sort, _) => sort.map_or("nothing", Sort::description),
            };
            let message = format!("`{}` needs {expected} as argument {}", op.name(), at + 1);
            return Err(self.xml.error(message));
        }
        let annotations = store.node(Op::Annotations, &annotations);
        if op.axiom_kind().is_some() {
            let axiom = store.node(op, &args);
            self.document.statements.push(Statement { axiom, annotations, file: 0, line });
            return Ok(());
        } else if op == Op::Annotation {
            args.push(annotations);
        } else if annotations != Id::NO_ANNOTATIONS {
            return Err(self.xml.error(format!("`{}` cannot be annotated", op.name())));
        }
        self.values.push(store.node(op, &args));
        Ok(())
    }

    fn attribute(&mut self, name: &str) -> Option<String> {
        let at = self.xml.attributes.iter().position(|(written, _)| local(written) == name)?;
        Some(self.xml.attributes.swap_remove(at).1.into_owned())
    }

    fn required(&mut self, name: &str) -> Parsed<String> {
        self.attribute(name)
            .ok_or_else(|| self.xml.error(format!("expected the attribute `{name}`")))
    }

    /// The text of the element just opened, which it closes.
    fn content(&mut self) -> Parsed<String> {
        match self.xml.next()? {
            Tag::Close => Ok(std::mem::take(&mut self.xml.text).into_owned()),
            _ => Err(self.xml.error("the element around this one cannot hold others")),
        }
    }

    fn end_of_empty(&mut self) -> Parsed<()> {
        self.xml.text = self.content()?.into();
        self.xml.no_text()
    }

    fn literal(&mut self) -> Parsed<Id> {
        let (language, datatype) = (self.attribute("lang"), self.attribute("datatypeIRI"));
        let text = self.content()?;
        // Here a plain literal has its language in an attribute, never after an `@`.
        let datatype = datatype.filter(|datatype| datatype != vocabulary::PLAIN_LITERAL);
        Ok(match (language.unwrap_or_default(), datatype) {
            (language, Some(datatype)) if language.is_empty() => {
                let datatype = self.iri(&datatype)?;
                let datatype = self.document.store.text(datatype).to_owned();
                self.document.store.typed(&text, &datatype)
            }
            (language, _) => self.document.store.tagged(&text, &language),
        })
    }

    fn name(&mut self) -> Parsed<Id> {
        match self.attribute("abbreviatedIRI") {
            Some(name) => self.expand(&name),
            None => self.required("IRI").and_then(|iri| self.iri(&iri)),
        }
    }

    /// The OWL API writes an IRI that begins with the base as what follows the base, even `/a`. So
    /// a relative IRI is appended to the base, not resolved against it.
    fn iri(&mut self, iri: &str) -> Parsed<Id> {
        if xml::has_scheme(iri) {
            return Ok(self.document.store.iri(iri));
        }
        self.xml.spend(self.base.len())?;
        let base = if iri.starts_with('#') { self.base.trim_end_matches('#') } else { &self.base };
        Ok(self.document.store.iri(&[base, iri].concat()))
    }

    fn expand(&mut self, name: &str) -> Parsed<Id> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let Some(namespace) = self.namespaces_by_prefix.get(prefix) else {
            return Err(self.xml.undeclared(prefix));
        };
        self.xml.spend(namespace.len())?;
        Ok(self.document.store.iri(&[namespace, local].concat()))
    }
}

/// As in the functional syntax, but a facet is an element and keys are in no lists.
fn arguments(op: Op) -> grammar::Arguments {
    match op {
        Op::Facet => (&[Sort::Iri, Sort::Literal], None),
        Op::HasKey => (&[Sort::Class], Some(Sort::ObjectProperty)),
        _ => grammar::arguments(op).unwrap_or_default(),
    }
}

fn fits(sort: Sort, op: Op) -> bool {
    match op {
        Op::Facet => sort == Sort::Facet,
        Op::Number => sort == Sort::Number,
        Op::AnonymousIndividual => sort.admits_anonymous(),
        Op::Text | Op::Literal => sort.admits_literal(),
        _ => sort.admits(op) || sort.name() == Some(op),
    }
}
