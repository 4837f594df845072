//! Lays out descriptions as RDF/XML.

use std::collections::BTreeMap;

use super::tree::{Literal, Tree, Value};
use super::{Unwritable, new_line};
use crate::model::Map;
use crate::model::vocabulary::{OWL, RDF};
use crate::syntax::cursor::excerpt;
use crate::syntax::rdf::rdfxml;
use crate::syntax::rdf::terms::Term;

type Written = Result<(), Unwritable>;
type Properties<'a> = [(&'a str, Value<'a>)];

pub fn document(
    tree: &Tree,
    prefixes: &[(&str, &str)],
    comments: &[String],
) -> Result<String, Unwritable> {
    // XML keeps the names that begin with "xml" to itself.
    let prefixes = prefixes.iter().filter(|(name, _)| !name.to_lowercase().starts_with("xml"));
    let namespaces_by_prefix = prefixes.map(|&(name, iri)| (name.to_owned(), iri)).collect();
    let (names_by_iri, out) = Default::default();
    let mut writer = Writer { namespaces_by_prefix, names_by_iri, out };
    for (subject, properties) in &tree.0 {
        writer.out.push('\n');
        writer.node(subject, properties, 1)?;
    }
    for comment in comments {
        writer.out.push_str("\n\n    <!-- ");
        writer.text(&comment.replace('-', "- "), false)?;
        writer.out.push_str(" -->");
    }
    let head = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF".to_owned();
    let body = std::mem::replace(&mut writer.out, head);
    for (prefix, namespace) in std::mem::take(&mut writer.namespaces_by_prefix) {
        writer.out.push_str("\n   ");
        let colon = if prefix.is_empty() { "" } else { ":" };
        writer.attribute(&format!("xmlns{colon}{prefix}"), namespace)?;
    }
    Ok(writer.out + ">" + &body + "\n</rdf:RDF>\n")
}

struct Writer<'a> {
    namespaces_by_prefix: BTreeMap<String, &'a str>,
    names_by_iri: Map<&'a str, String>,
    out: String,
}

impl<'a> Writer<'a> {
    fn node(&mut self, subject: &Value, properties: &Properties<'a>, depth: usize) -> Written {
        let (name, properties) = match properties {
            [(predicate, Value::Iri(class)), rest @ ..]
                if *predicate == Term::Type.iri()
                    && Term::ALL
                        .iter()
                        .any(|term| term.iri() == *class && class.starts_with(OWL)) =>
            {
                (self.name(class)?, rest)
            }
            _ => ("rdf:Description".to_owned(), properties),
        };
        new_line(&mut self.out, depth);
        self.out.extend(["<", &name]);
        match subject {
            Value::Iri(iri) => self.attribute("rdf:about", iri)?,
            Value::Blank(label) => self.attribute("rdf:nodeID", label)?,
            _ => {}
        }
        if properties.is_empty() {
            self.out.push_str("/>");
            return Ok(());
        }
        self.out.push('>');
        for (predicate, object) in properties {
            self.property(predicate, object, depth + 1)?;
        }
        self.close(&name, depth);
        Ok(())
    }

    fn property(&mut self, predicate: &'a str, object: &Value<'a>, depth: usize) -> Written {
        let name = self.name(predicate)?;
        new_line(&mut self.out, depth);
        self.out.extend(["<", &name]);
        match object {
            Value::Iri(iri) => return self.reference("rdf:resource", iri),
            Value::Blank(label) => return self.reference("rdf:nodeID", label),
            Value::Literal(literal) => return self.literal(&name, literal),
            Value::Nested(_) => {
                self.out.push('>');
                self.item(object, depth + 1)?;
            }
            Value::List(items) if items.iter().any(|item| matches!(item, Value::Literal(_))) => {
                self.cells(items, depth)?;
            }
            Value::List(items) => {
                self.out.push_str(" rdf:parseType=\"Collection\">");
                items.iter().try_for_each(|item| self.item(item, depth + 1))?;
            }
        }
        self.close(&name, depth);
        Ok(())
    }

    fn item(&mut self, item: &Value<'a>, depth: usize) -> Written {
        match item {
            Value::Nested(properties) => self.node(item, properties, depth),
            _ => self.node(item, &[], depth),
        }
    }

    /// A collection cannot hold literals, so a list of them is spelled out.
    fn cells(&mut self, items: &[Value<'a>], depth: usize) -> Written {
        for item in items {
            self.out.push_str(" rdf:parseType=\"Resource\">");
            self.property(Term::First.iri(), item, depth + 1)?;
            new_line(&mut self.out, depth + 1);
            self.out.push_str("<rdf:rest");
        }
        self.reference("rdf:resource", Term::Nil.iri())?;
        self.out.push_str(&"</rdf:rest>".repeat(items.len() - 1));
        Ok(())
    }

    fn literal(&mut self, name: &str, literal: &Literal) -> Written {
        for (name, value) in [("xml:lang", literal.language), ("rdf:datatype", literal.datatype)] {
            if !value.is_empty() {
                self.attribute(name, value)?;
            }
        }
        self.out.push('>');
        self.text(literal.text, false)?;
        self.out.extend(["</", name, ">"]);
        Ok(())
    }

    fn reference(&mut self, attribute: &str, value: &str) -> Written {
        self.attribute(attribute, value)?;
        self.out.push_str("/>");
        Ok(())
    }

    fn close(&mut self, name: &str, depth: usize) {
        new_line(&mut self.out, depth);
        self.out.extend(["</", name, ">"]);
    }

    fn attribute(&mut self, name: &str, value: &str) -> Written {
        self.out.extend([" ", name, "=\""]);
        self.text(value, true)?;
        self.out.push('"');
        Ok(())
    }

    fn text(&mut self, text: &str, in_attribute: bool) -> Written {
        for c in text.chars() {
            match c {
                '&' => self.out.push_str("&amp;"),
                '<' => self.out.push_str("&lt;"),
                '>' => self.out.push_str("&gt;"),
                '"' | '\n' | '\t' if !in_attribute => self.out.push(c),
                '"' | '\n' | '\t' | '\r' => self.out.push_str(&format!("&#{};", u32::from(c))),
                ..' ' | '\u{fffe}' | '\u{ffff}' => {
                    return Err(Unwritable::Character(c, excerpt(text)));
                }
                _ => self.out.push(c),
            }
        }
        Ok(())
    }

    /// The element name for an IRI. Its namespace gets a prefix if it has none.
    fn name(&mut self, iri: &'a str) -> Result<String, Unwritable> {
        if let Some(name) = self.names_by_iri.get(iri) {
            return Ok(name.clone());
        }
        let starts_name = |c: char| c.is_alphabetic() && (c.is_ascii() || c >= 'À') || c == '_';
        let stem = iri.trim_end_matches(|c| starts_name(c) || matches!(c, '0'..='9' | '-' | '.'));
        let local = iri[stem.len()..].trim_start_matches(|c| !starts_name(c));
        let namespace = &iri[..iri.len() - local.len()];
        if local.is_empty() || namespace.is_empty() || namespace == RDF && rdfxml::is_syntax(local)
        {
            return Err(Unwritable::Property(iri.to_owned()));
        }
        let prefixes = &mut self.namespaces_by_prefix;
        let known =
            prefixes.iter().find(|&(prefix, known)| *known == namespace && !prefix.is_empty());
        let prefix = known.map(|(prefix, _)| prefix.clone()).unwrap_or_else(|| {
            let mut prefix = format!("ns{}", prefixes.len());
            while prefixes.contains_key(&prefix) {
                prefix.push('x');
            }
            prefixes.insert(prefix.clone(), namespace);
            prefix
        });
        let name = format!("{prefix}:{local}");
        self.names_by_iri.insert(iri, name.clone());
        Ok(name)
    }
}
