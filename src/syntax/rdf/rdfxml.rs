//! RDF/XML to triples, after section 7 of RDF 1.1 XML Syntax.
//!
//! The open elements are kept on a stack of our own, since a list that is spelled out nests as
//! deep as it is long. With no `xml:base`, a relative IRI stays relative: what a file says must not
//! depend on where it is checked out.

use std::borrow::Cow;

use oxiri::IriRef;

use super::graph::{Builder, Graph, Node};
use super::terms::Term;
use crate::model::vocabulary::RDF;
use crate::model::{Id, Map};
use crate::syntax::cursor::{Parsed, excerpt};
use crate::syntax::xml::{Reader, Tag, has_scheme};

pub fn read(text: &str) -> Parsed<Graph> {
    let mut parser = Parser {
        xml: Reader::new(text),
        graph: Builder::new(),
        names: Map::default(),
        open: Vec::new(),
        bases: Vec::new(),
        languages: Vec::new(),
        properties: Vec::new(),
        scratch: String::new(),
    };
    loop {
        match parser.xml.next()? {
            Tag::Open(name) => parser.open(name)?,
            Tag::Close => parser.close()?,
            Tag::End => break,
        }
    }
    parser.xml.no_text()?;
    Ok(parser.graph.finish(parser.xml.prefixes))
}

/// Whether a word in the namespace of RDF belongs to the syntax, and so cannot name a property.
pub fn is_syntax(local: &str) -> bool {
    Name::of_syntax(local).is_some()
}

/// XML keeps the names that start with its own for itself, and RDF/XML ignores them.
fn is_reserved(attribute: &str) -> bool {
    attribute.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml"))
}

/// What the name of an element or attribute means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Name {
    Root,
    Description,
    Item,
    About,
    Id,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    Iri(Id),
}

impl Name {
    fn of_syntax(local: &str) -> Option<Name> {
        Some(match local {
            "RDF" => Name::Root,
            "Description" => Name::Description,
            "li" => Name::Item,
            "about" => Name::About,
            "ID" => Name::Id,
            "nodeID" => Name::NodeId,
            "resource" => Name::Resource,
            "datatype" => Name::Datatype,
            "parseType" => Name::ParseType,
            _ => return None,
        })
    }
}

/// A triple that lacks its object.
#[derive(Clone, Copy)]
struct Edge {
    subject: Node,
    predicate: Id,
    /// The node that is to stand for the triple, from `rdf:ID`.
    statement: Option<Node>,
    line: u32,
}

enum Element {
    Root,
    /// Holds property elements, `items` of them `rdf:li` so far.
    Node {
        subject: Node,
        items: u32,
    },
    /// Holds one node element or a literal.
    Property {
        edge: Edge,
        datatype: Option<Id>,
    },
    /// A property element whose object is known.
    Complete,
    /// Holds node elements. The edge leads to the rest of the list.
    Collection(Edge),
}

/// The attributes of an element that belong to the syntax.
#[derive(Default)]
struct Syntax<'a> {
    node: Option<Node>,
    id: Option<Node>,
    datatype: Option<Id>,
    parse_type: Option<Cow<'a, str>>,
}

struct Parser<'a> {
    xml: Reader<'a>,
    graph: Builder,
    /// The meaning of each name as written, and the scope in which it had it.
    names: Map<&'a str, (usize, Name)>,
    open: Vec<Element>,
    /// Each `xml:base` and `xml:lang` in force, after the number of elements around its own.
    bases: Vec<(usize, IriRef<String>)>,
    languages: Vec<(usize, Cow<'a, str>)>,
    /// The properties that the current element gives as attributes.
    properties: Vec<(Id, Node)>,
    scratch: String,
}

impl<'a> Parser<'a> {
    fn open(&mut self, written: &'a str) -> Parsed<()> {
        self.xml.no_text()?;
        let (name, line) = (self.name(written)?, self.xml.line());
        let syntax = self.attributes()?;
        let expected = |xml: &Reader, what: &str| {
            xml.error(format!("expected {what}, found `{}`", excerpt(written)))
        };
        match (self.open.last_mut(), name) {
            (None, Name::Root) => self.open.push(Element::Root),
            (Some(&mut Element::Node { subject, .. }), Name::Iri(predicate)) => {
                self.property(Edge { subject, predicate, statement: syntax.id, line }, syntax)?;
            }
            (Some(Element::Node { subject, items }), Name::Item) => {
                *items += 1;
                let predicate = self.graph.store.iri(&format!("{RDF}_{items}"));
                let edge = Edge { subject: *subject, predicate, statement: syntax.id, line };
                self.property(edge, syntax)?;
            }
            (Some(Element::Complete), _) => {
                return Err(expected(&self.xml, "the end of a property that has its value"));
            }
            (Some(Element::Node { .. }), _) => return Err(expected(&self.xml, "a property")),
            (_, Name::Description | Name::Iri(_)) => {
                let subject = syntax.node.or(syntax.id).unwrap_or_else(|| self.graph.blank());
                self.attach(subject, line);
                if let Name::Iri(class) = name {
                    self.graph.add(subject, self.graph.id(Term::Type), Node::Iri(class), line);
                }
                self.describe(subject, line);
                self.open.push(Element::Node { subject, items: 0 });
            }
            _ => return Err(expected(&self.xml, "a class or `rdf:Description`")),
        }
        Ok(())
    }

    fn close(&mut self) -> Parsed<()> {
        match self.open.pop() {
            Some(Element::Property { edge, datatype }) => {
                let text = std::mem::take(&mut self.xml.text);
                let literal = match datatype {
                    Some(datatype) => {
                        self.scratch.clear();
                        self.scratch.push_str(self.graph.store.text(datatype));
                        Node::Literal(self.graph.store.typed(&text, &self.scratch))
                    }
                    None => self.plain(&text)?,
                };
                self.complete(edge, literal);
            }
            Some(Element::Collection(edge)) => {
                self.complete(edge, Node::Iri(self.graph.id(Term::Nil)));
            }
            _ => {}
        }
        self.leave_scope();
        self.xml.no_text()
    }

    fn leave_scope(&mut self) {
        self.bases.pop_if(|(depth, _)| *depth == self.open.len());
        self.languages.pop_if(|(depth, _)| *depth == self.open.len());
    }

    fn property(&mut self, edge: Edge, syntax: Syntax) -> Parsed<()> {
        let element = match syntax.parse_type.as_deref() {
            Some("Collection") => Element::Collection(edge),
            Some("Resource") => {
                let subject = self.graph.blank();
                self.complete(edge, subject);
                self.describe(subject, edge.line);
                Element::Node { subject, items: 0 }
            }
            Some(_) => {
                let markup = self.xml.markup()?;
                let literal = self.graph.store.typed(&markup, &format!("{RDF}XMLLiteral"));
                self.complete(edge, Node::Literal(literal));
                self.leave_scope();
                return Ok(());
            }
            None if syntax.node.is_none() && self.properties.is_empty() => {
                Element::Property { edge, datatype: syntax.datatype }
            }
            None => {
                let object = syntax.node.unwrap_or_else(|| self.graph.blank());
                self.complete(edge, object);
                self.describe(object, edge.line);
                Element::Complete
            }
        };
        self.open.push(element);
        Ok(())
    }

    /// Hands the node of a node element to the element around it.
    fn attach(&mut self, node: Node, line: u32) {
        match self.open.last_mut() {
            Some(element @ &mut Element::Property { edge, .. }) => {
                *element = Element::Complete;
                self.complete(edge, node);
            }
            Some(Element::Collection(edge)) => {
                let (cell, predicate) = (self.graph.blank(), self.graph.id(Term::Rest));
                let rest = Edge { subject: cell, predicate, statement: None, line };
                let edge = std::mem::replace(edge, rest);
                self.complete(edge, cell);
                self.graph.add(cell, self.graph.id(Term::First), node, line);
            }
            _ => {}
        }
    }

    fn complete(&mut self, edge: Edge, object: Node) {
        let Edge { subject, predicate, statement, line } = edge;
        self.graph.add(subject, predicate, object, line);
        if let Some(statement) = statement {
            let class = Node::Iri(self.graph.store.iri(&format!("{RDF}Statement")));
            let parts = [class, subject, Node::Iri(predicate), object];
            for (local, part) in ["type", "subject", "predicate", "object"].into_iter().zip(parts) {
                let predicate = self.graph.store.iri(&format!("{RDF}{local}"));
                self.graph.add(statement, predicate, part, line);
            }
        }
    }

    fn describe(&mut self, subject: Node, line: u32) {
        for &(predicate, object) in &self.properties {
            self.graph.add(subject, predicate, object, line);
        }
    }

    fn attributes(&mut self) -> Parsed<Syntax<'a>> {
        let mut syntax = Syntax::default();
        self.properties.clear();
        let mut attributes = std::mem::take(&mut self.xml.attributes);
        let depth = self.open.len();
        for (name, value) in &attributes {
            if *name == "xml:lang" {
                self.languages.pop_if(|(other, _)| *other == depth);
                self.languages.push((depth, value.clone()));
            } else if *name == "xml:base" {
                self.bases.pop_if(|(other, _)| *other == depth);
                let base = self.iri(value)?;
                let base = IriRef::parse_unchecked(self.graph.store.text(base).to_owned());
                self.bases.push((depth, base));
            }
        }
        for (written, value) in attributes.drain(..).filter(|(name, _)| !is_reserved(name)) {
            // The first version of RDF/XML let its own attributes go without a prefix.
            let name = match Name::of_syntax(written) {
                Some(name) => name,
                None => self.name(written)?,
            };
            match name {
                Name::About | Name::Resource | Name::NodeId if syntax.node.is_some() => {
                    return Err(self.xml.error(
                        "expected only one of `rdf:about`, `rdf:resource` and `rdf:nodeID`",
                    ));
                }
                Name::NodeId => syntax.node = Some(self.graph.labelled(&value)),
                Name::About | Name::Resource => {
                    // Some releases of the OWL API wrote blank nodes as if they were IRIs.
                    syntax.node = Some(match value.strip_prefix("_:") {
                        Some(label) => self.graph.labelled(label),
                        None => Node::Iri(self.iri(&value)?),
                    });
                }
                Name::Id if value.contains('#') => {
                    let found = excerpt(&value);
                    let message =
                        format!("expected a name without `#` in `rdf:ID`, found `{found}`");
                    return Err(self.xml.error(message));
                }
                Name::Id => syntax.id = Some(Node::Iri(self.iri(&format!("#{value}"))?)),
                Name::Datatype => syntax.datatype = Some(self.iri(&value)?),
                Name::ParseType => syntax.parse_type = Some(value),
                Name::Iri(predicate) => {
                    let object = if predicate == self.graph.id(Term::Type) {
                        Node::Iri(self.iri(&value)?)
                    } else {
                        self.plain(&value)?
                    };
                    self.properties.push((predicate, object));
                }
                Name::Root | Name::Description | Name::Item => {
                    return Err(self.xml.error(format!("`{}` is no attribute", excerpt(written))));
                }
            }
        }
        self.xml.attributes = attributes;
        Ok(syntax)
    }

    fn name(&mut self, written: &'a str) -> Parsed<Name> {
        if let Some(&(scope, name)) = self.names.get(written)
            && scope == self.xml.scope
        {
            return Ok(name);
        }
        let (namespace, local) = self.xml.resolve(written)?;
        let name = Name::of_syntax(local).filter(|_| namespace == RDF);
        let iri = [namespace, local].concat();
        self.xml.spend(iri.len())?;
        let name = name.unwrap_or_else(|| Name::Iri(self.graph.store.iri(&iri)));
        self.names.insert(written, (self.xml.scope, name));
        Ok(name)
    }

    fn iri(&mut self, written: &str) -> Parsed<Id> {
        // An IRI cannot hold a space, and the OWL API mends one so.
        if written.as_bytes().contains(&b' ') {
            return self.iri(&written.replace(' ', "%20"));
        }
        let Some((_, base)) = self.bases.last().filter(|_| !has_scheme(written)) else {
            return Ok(self.graph.store.iri(written));
        };
        self.xml.spend(base.len())?;
        self.scratch.clear();
        base.resolve_into_unchecked(written, &mut self.scratch);
        Ok(self.graph.store.iri(&self.scratch))
    }

    fn plain(&mut self, text: &str) -> Parsed<Node> {
        let language = self.languages.last().map_or("", |(_, language)| language);
        self.xml.spend(language.len())?;
        Ok(Node::Literal(self.graph.store.tagged(text, language)))
    }
}
