//! A short cut for the JSON-LD that tools write, which is several times faster than oxjsonld.
//!
//! It knows node, value and list objects under at most one context, at the top, whose terms give an
//! IRI, a type and a list or set. At anything else, faults included, it gives up with `None`, and
//! oxjsonld reads the whole file. oxjsonld also checks the context, and says which terms are
//! prefixes. The tests hold the two against each other on damaged files.

use std::borrow::Cow;

use oxiri::Iri;
use oxjsonld::JsonLdParser;

use super::feed::blank_id;
use super::is_language;
use crate::model::vocabulary::{BOOLEAN, XSD};
use crate::model::{Id, Map};
use crate::syntax::Lines;
use crate::syntax::json::{Json, Kind, Value};
use crate::syntax::rdf::ORDINARY_IRI;
use crate::syntax::rdf::graph::{Builder, Graph, Node};
use crate::syntax::rdf::terms::Term;

pub fn read(json: &Json) -> Option<Graph> {
    let root = json.root();
    let mut reader = Reader {
        context: root.get("@context").map_or(Some(Context::default()), Context::of)?,
        graph: Builder::new(),
        lines: Lines::new(json.text),
        keys: Map::default(),
        todo: Vec::new(),
    };
    reader.add_nodes(root)?;
    while let Some((object, subject)) = reader.todo.pop() {
        reader.describe(object, subject, object.start() == root.start())?;
    }
    let mut prefixes = Vec::from_iter(reader.context.prefixes);
    prefixes.sort();
    Some(reader.graph.finish(prefixes))
}

#[derive(Default)]
struct Context<'a> {
    terms: Map<Cow<'a, str>, Value<'a>>,
    prefixes: Map<String, String>,
    vocabulary: Option<Cow<'a, str>>,
    base: Option<Iri<Cow<'a, str>>>,
    language: Cow<'a, str>,
}

impl<'a> Context<'a> {
    fn of(written: Value<'a>) -> Option<Context<'a>> {
        let mut context = Context::default();
        let short = |value: Value<'a>| value.text().filter(|text| text.len() <= ORDINARY_IRI);
        for (key, value) in Some(written).filter(|own| own.kind() == Kind::Object)?.members() {
            match key.text()? {
                key if key == "@vocab" => {
                    context.vocabulary = Some(short(value).filter(|iri| is_full(iri))?)
                }
                key if key == "@base" => context.base = Some(Iri::parse(short(value)?).ok()?),
                key if key == "@language" => {
                    context.language = short(value).filter(|tag| is_language(tag))?
                }
                key if key == "@version" => {}
                key if key.starts_with('@') || value.get("@context").is_some() => return None,
                term => _ = context.terms.insert(term, value),
            }
        }
        let alone = format!(r#"{{"@context": {}}}"#, written.written());
        let mut checked = JsonLdParser::new().lenient().for_slice(&alone);
        if checked.next().is_some() {
            return None;
        }
        context.prefixes = checked.prefixes().map(|(a, b)| (a.into(), b.into())).collect();
        context.prefixes.values().all(|iri| iri.len() <= ORDINARY_IRI).then_some(context)
    }

    /// The IRI for a name that is no term. Only a key or a type is `in_vocabulary`.
    fn expand<'n>(&self, name: Cow<'n, str>, in_vocabulary: bool) -> Option<Cow<'n, str>> {
        if name.starts_with('@') || self.terms.contains_key(&*name) {
            return None;
        }
        self.expand_unless_term(name, in_vocabulary)
    }

    fn expand_unless_term<'n>(
        &self,
        name: Cow<'n, str>,
        in_vocabulary: bool,
    ) -> Option<Cow<'n, str>> {
        Some(match (name.split_once(':'), &self.vocabulary, &self.base) {
            (Some((prefix, local)), ..) if prefix == "_" || local.starts_with("//") => name,
            (Some((prefix, local)), ..) => match self.prefixes.get(prefix) {
                Some(namespace) => [namespace, local].concat().into(),
                None => Iri::parse(name).ok()?.into_inner(),
            },
            (None, Some(vocabulary), _) if in_vocabulary => [&**vocabulary, &name].concat().into(),
            (None, ..) if in_vocabulary => return None,
            (None, _, Some(base)) => base.resolve_unchecked(&name).into_inner().into(),
            (None, _, None) => name,
        })
    }

    /// The IRI for a key or a type.
    fn word(&self, name: Cow<'a, str>) -> Option<Cow<'a, str>> {
        let iri = match self.terms.get(&*name) {
            None => self.expand(name, true)?,
            Some(&own) if own.kind() == Kind::Object && own.get("@id").is_none() => {
                let is_settled = name.contains(':') || !name.contains('/');
                let prefix = name.split_once(':').map(|(prefix, _)| prefix);
                // Here a term serves as a prefix even if it is none elsewhere.
                let is_odd = prefix.is_some_and(|prefix| {
                    !self.prefixes.contains_key(prefix) && self.terms.contains_key(prefix)
                });
                let is_plain = is_settled && !is_odd && own.get("@reverse").is_none();
                self.expand_unless_term(Some(name).filter(|_| is_plain)?, true)?
            }
            Some(&own) => self.expand(own.get("@id").unwrap_or(own).text()?, true)?,
        };
        (iri.len() <= ORDINARY_IRI).then_some(iri)
    }
}

fn is_small_number(written: &str) -> bool {
    written.len() < 16 && written.parse::<u64>().is_ok()
}

fn is_full(iri: &str) -> bool {
    iri.split_once(':').is_some_and(|(_, rest)| rest.starts_with("//"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Context,
    Id,
    Type,
    Graph,
    Value,
    Language,
    List,
    Property(Property),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Property {
    iri: Id,
    strings: Strings,
    is_list: bool,
}

/// What a string stands for as the value of a property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strings {
    Texts,
    Nodes,
    Typed(Id),
}

struct Reader<'a> {
    context: Context<'a>,
    graph: Builder,
    lines: Lines<'a>,
    /// By their spelling in the file.
    keys: Map<&'a str, Key>,
    /// Node objects, each with its node if that has been needed already.
    todo: Vec<(Value<'a>, Option<Node>)>,
}

impl<'a> Reader<'a> {
    fn key(&mut self, key: Value<'a>) -> Option<Key> {
        if let Some(&known) = self.keys.get(key.written()) {
            return Some(known);
        }
        let name = key.text()?;
        let definition = self.context.terms.get(&name).copied();
        let meaning = match &*definition.and_then(Value::text).unwrap_or(name.clone()) {
            "@context" => Key::Context,
            "@id" => Key::Id,
            "@type" => Key::Type,
            "@graph" => Key::Graph,
            "@value" => Key::Value,
            "@language" => Key::Language,
            "@list" => Key::List,
            _ => Key::Property(self.property(name, definition)?),
        };
        self.keys.insert(key.written(), meaning);
        Some(meaning)
    }

    fn property(&mut self, name: Cow<'a, str>, definition: Option<Value<'a>>) -> Option<Property> {
        let iri = self.graph.store.iri(&self.context.word(name)?);
        let mut property = Property { iri, strings: Strings::Texts, is_list: false };
        for (key, value) in definition.into_iter().flat_map(Value::members) {
            match (&*key.text()?, value.text()?) {
                ("@id", _) => {}
                ("@container", kind) if kind == "@list" || kind == "@set" => {
                    property.is_list = kind == "@list";
                }
                ("@type", kind) if kind == "@id" => property.strings = Strings::Nodes,
                ("@type", datatype) => {
                    let datatype = self.context.word(datatype)?;
                    property.strings = Strings::Typed(self.graph.store.iri(&datatype));
                }
                _ => return None,
            }
        }
        Some(property)
    }

    /// Takes up the nodes of a graph, to be read in the order of the file.
    fn add_nodes(&mut self, nodes: Value<'a>) -> Option<()> {
        let start = self.todo.len();
        for object in nodes.one_or_more() {
            self.todo.push((Some(object).filter(|own| own.kind() == Kind::Object)?, None));
        }
        self.todo[start..].reverse();
        Some(())
    }

    fn describe(&mut self, object: Value<'a>, subject: Option<Node>, is_root: bool) -> Option<()> {
        let subject = subject.or_else(|| self.node(object))?;
        let (mut contexts, mut types) = (0, 0);
        for (key, value) in object.members() {
            match self.key(key)? {
                Key::Id => {}
                Key::Context => contexts += 1,
                Key::Graph => self.add_nodes(value)?,
                Key::Type => {
                    types += 1;
                    for class in value.one_or_more() {
                        let node = match blank_id(class) {
                            Some(id) => self.reference(id)?,
                            None => self.named(&self.context.word(class.text()?)?),
                        };
                        self.add(subject, self.graph.id(Term::Type), node, class);
                    }
                }
                Key::Property(property) if property.is_list => {
                    let list = self.list(property.strings, value)?;
                    self.add(subject, property.iri, list, value);
                }
                Key::Property(property) => {
                    for item in value.one_or_more() {
                        let node = self.value(property.strings, item, false)?;
                        self.add(subject, property.iri, node, item);
                    }
                }
                Key::Value | Key::Language | Key::List => return None,
            }
        }
        (contexts <= usize::from(is_root) && types <= 1).then_some(())
    }

    /// The node that an object describes.
    fn node(&mut self, object: Value<'a>) -> Option<Node> {
        let mut id = None;
        for (key, value) in object.members() {
            if self.key(key)? == Key::Id && id.replace(value).is_some() {
                return None;
            }
        }
        id.map_or(Some(self.graph.blank()), |id| self.reference(id))
    }

    fn reference(&mut self, id: Value<'a>) -> Option<Node> {
        Some(self.named(&self.context.expand(id.text()?, false)?))
    }

    fn named(&mut self, iri: &str) -> Node {
        match iri.strip_prefix("_:") {
            Some(label) => self.graph.labelled(label),
            None => Node::Iri(self.graph.store.iri(iri)),
        }
    }

    fn value(&mut self, strings: Strings, value: Value<'a>, in_list: bool) -> Option<Node> {
        let store = &mut self.graph.store;
        Some(Node::Literal(match (value.kind(), strings) {
            (Kind::Object, _) => return self.object(strings, value, in_list),
            (Kind::Text, Strings::Nodes) => return self.reference(value),
            (Kind::Text, Strings::Texts) => store.tagged(&value.text()?, &self.context.language),
            (Kind::Text, Strings::Typed(datatype)) => {
                let datatype = store.text(datatype).to_owned();
                store.typed(&value.text()?, &datatype)
            }
            (Kind::Boolean, Strings::Texts) => store.typed(value.written(), BOOLEAN),
            (Kind::Number, Strings::Texts) if is_small_number(value.written()) => {
                store.typed(value.written(), &format!("{XSD}integer"))
            }
            _ => return None,
        }))
    }

    fn object(&mut self, strings: Strings, object: Value<'a>, in_list: bool) -> Option<Node> {
        let (mut first, mut second, mut count) = (None, None, 0);
        for (key, value) in object.members() {
            let member = Some((self.key(key)?, value));
            let is_main = first.is_none() || matches!(member, Some((Key::Value, _)));
            second = if is_main { std::mem::replace(&mut first, member) } else { member };
            count += 1;
        }
        let store = &mut self.graph.store;
        Some(Node::Literal(match (first, second, count) {
            (Some((Key::Id, id)), _, 1) => return self.reference(id),
            (Some((Key::List, items)), _, 1) if !in_list => return self.list(strings, items),
            (Some((Key::Value, value)), _, 1) => match value.kind() {
                Kind::Text => store.tagged(&value.text()?, ""),
                Kind::Boolean | Kind::Number => return self.value(Strings::Texts, value, in_list),
                _ => return None,
            },
            (Some((Key::Value, text)), Some((Key::Language, language)), 2) => {
                store.tagged(&text.text()?, &language.text().filter(|tag| is_language(tag))?)
            }
            (Some((Key::Value, text)), Some((Key::Type, datatype)), 2) => {
                let datatype = self.context.word(datatype.text()?).filter(|iri| is_full(iri))?;
                // JSON-LD respells a number that is a double.
                let is_as_written = text.kind() == Kind::Boolean
                    || is_small_number(text.written()) && !datatype.ends_with("#double");
                let text = if is_as_written { text.written().into() } else { text.text()? };
                store.typed(&text, &datatype)
            }
            _ => {
                let node = self.node(object)?;
                self.todo.push((object, Some(node)));
                return Some(node);
            }
        }))
    }

    fn list(&mut self, strings: Strings, items: Value<'a>) -> Option<Node> {
        let items: Vec<Value> =
            Some(items).filter(|own| own.kind() == Kind::Array)?.parts().collect();
        let mut rest = Node::Iri(self.graph.id(Term::Nil));
        for item in items.into_iter().rev() {
            let (cell, first) = (self.graph.blank(), self.value(strings, item, true)?);
            self.add(cell, self.graph.id(Term::First), first, item);
            self.add(cell, self.graph.id(Term::Rest), rest, item);
            rest = cell;
        }
        Some(rest)
    }

    fn add(&mut self, subject: Node, predicate: Id, object: Node, place: Value) {
        self.graph.add(subject, predicate, object, self.lines.at(place.start()));
    }
}
