//! OBO Graphs JSON, read as the axioms that ROBOT writes it from.
//!
//! The format has a shape of its own for each of a few kinds of axiom, and annotations in `meta`.
//! An edge does not say whether it links classes or individuals, so [`names`] first learns what each
//! node is. A key that the format does not have is kept as an unmapped statement.

mod meta;
mod names;
#[cfg(test)]
mod tests;

use self::names::Names;
use super::cursor::{Parsed, excerpt};
use super::json::{Json, Kind, Value};
use super::limits::Expansion;
use super::{Document, Lines, SyntaxError};
use crate::model::{Id, Op, Statement, Store, vocabulary};

pub fn read(text: &str) -> Result<Document, SyntaxError> {
    let json = Json::parse(text).map_err(|error| *error)?;
    let mut reader = Reader {
        store: Store::default(),
        statements: Vec::new(),
        names: Names::default(),
        lines: Lines::new(text),
        expansion: Expansion::for_file(text),
    };
    reader.document(json.root()).map_err(|error| *error)?;
    let Reader { store, statements, names, .. } = reader;
    Ok(Document { store, statements, prefixes: names.prefixes() })
}

struct Reader<'a> {
    store: Store,
    statements: Vec<Statement>,
    names: Names,
    lines: Lines<'a>,
    expansion: Expansion,
}

/// The value of a key; `None` if it is absent or null.
type Field<'a> = Option<Value<'a>>;

fn items(list: Field<'_>) -> Parsed<impl Iterator<Item = Value<'_>>> {
    match list {
        Some(other) if other.kind() != Kind::Array => Err(other.expected("an array")),
        _ => Ok(list.into_iter().flat_map(Value::parts)),
    }
}

fn required<'a>(object: Value, key: &str, field: Field<'a>) -> Parsed<Value<'a>> {
    field.ok_or_else(|| object.error(format!("expected the key `{key}` in this object")))
}

impl<'a> Reader<'a> {
    fn document(&mut self, root: Value<'a>) -> Parsed<()> {
        let [context, graphs, meta] = self.fields(root, ["@context", "graphs", "meta"])?;
        let graphs = Some(required(root, "graphs", graphs)?);
        self.names.declare(context);
        for graph in items(graphs)? {
            self.learn_kinds(graph)?;
        }
        self.header(meta)?;
        items(graphs)?.try_for_each(|graph| self.graph(graph))
    }

    fn graph(&mut self, graph: Value<'a>) -> Parsed<()> {
        let [id, label, meta, nodes, edges, sets, definitions, domains, chains] = self.fields(
            graph,
            [
                "id",
                "lbl",
                "meta",
                "nodes",
                "edges",
                "equivalentNodesSets",
                "logicalDefinitionAxioms",
                "domainRangeAxioms",
                "propertyChainAxioms",
            ],
        )?;
        if let Some(id) = id.filter(|id| !id.is("")) {
            let iri = self.iri(id)?;
            self.state(id, Op::OntologyIri, &[iri], Id::NO_ANNOTATIONS);
        }
        if let Some(label) = label {
            let args = [self.property(vocabulary::LABEL), self.text(label)?];
            self.state(label, Op::OntologyAnnotation, &args, Id::NO_ANNOTATIONS);
        }
        self.header(meta)?;
        items(nodes)?.try_for_each(|node| self.node(node))?;
        items(edges)?.try_for_each(|edge| self.edge(edge))?;
        items(sets)?.try_for_each(|set| self.equivalent_nodes(set))?;
        items(definitions)?.try_for_each(|definition| self.logical_definition(definition))?;
        items(domains)?.try_for_each(|axioms| self.domain_and_range(axioms))?;
        items(chains)?.try_for_each(|chain| self.chain(chain))
    }

    fn node(&mut self, node: Value<'a>) -> Parsed<()> {
        let [id, label, kind, property_kind, meta] =
            self.fields(node, ["id", "lbl", "type", "propertyType", "meta"])?;
        let id = required(node, "id", id)?;
        let subject = self.subject(id)?;
        if let Some(kind) = self.declared_kind(subject, kind, property_kind)?
            && self.store.op(subject) == Op::Iri
        {
            let entity = self.store.node(kind, &[subject]);
            self.state(id, Op::Declaration, &[entity], Id::NO_ANNOTATIONS);
        }
        if let Some(label) = label {
            let args = [self.property(vocabulary::LABEL), subject, self.text(label)?];
            self.state(label, Op::AnnotationAssertion, &args, Id::NO_ANNOTATIONS);
        }
        self.describe(subject, meta)
    }

    fn edge(&mut self, edge: Value<'a>) -> Parsed<()> {
        let ([subject, predicate, object], annotations) = self.edge_parts(edge)?;
        let (from, to) = (self.subject(subject)?, self.subject(object)?);
        let property_kind = self.property_kind(from).or(self.property_kind(to));
        let (op, kinds) = match (&*predicate.text().unwrap_or_default(), property_kind) {
            ("is_a" | "subPropertyOf", Some(kind @ Op::DataProperty)) => {
                (Op::SubDataPropertyOf, [kind; 2])
            }
            ("is_a" | "subPropertyOf", Some(kind @ Op::AnnotationProperty)) => {
                (Op::SubAnnotationPropertyOf, [kind; 2])
            }
            ("is_a", None) => (Op::SubClassOf, [Op::Class; 2]),
            ("is_a" | "subPropertyOf", _) => (Op::SubObjectPropertyOf, [Op::ObjectProperty; 2]),
            ("inverseOf", _) => (Op::InverseObjectProperties, [Op::ObjectProperty; 2]),
            ("type", _) => {
                let args = [self.entity(Op::Class, object)?, self.individual(from)];
                self.state(subject, Op::ClassAssertion, &args, annotations);
                return Ok(());
            }
            _ => return self.relationship([subject, predicate, object], [from, to], annotations),
        };
        let args = [self.entity(kinds[0], subject)?, self.entity(kinds[1], object)?];
        self.state(subject, op, &args, annotations);
        Ok(())
    }

    /// An edge whose predicate is a property of the ontology.
    fn relationship(
        &mut self,
        [subject, predicate, object]: [Value; 3],
        [from, to]: [Id; 2],
        annotations: Id,
    ) -> Parsed<()> {
        let iri = self.iri(predicate)?;
        if self.property_kind(iri) == Some(Op::AnnotationProperty) {
            let args = [self.store.node(Op::AnnotationProperty, &[iri]), from, to];
            self.state(subject, Op::AnnotationAssertion, &args, annotations);
            return Ok(());
        }
        let property = self.store.node(Op::ObjectProperty, &[iri]);
        if self.links_individuals(from, to) {
            let args = [property, self.individual(from), self.individual(to)];
            self.state(subject, Op::ObjectPropertyAssertion, &args, annotations);
        } else {
            let some = [property, self.entity(Op::Class, object)?];
            let some = self.store.node(Op::ObjectSomeValuesFrom, &some);
            let args = [self.entity(Op::Class, subject)?, some];
            self.state(subject, Op::SubClassOf, &args, annotations);
        }
        Ok(())
    }

    fn edge_parts(&mut self, edge: Value<'a>) -> Parsed<([Value<'a>; 3], Id)> {
        let [subject, predicate, object, meta] =
            self.fields(edge, ["sub", "pred", "obj", "meta"])?;
        let parts = [
            required(edge, "sub", subject)?,
            required(edge, "pred", predicate)?,
            required(edge, "obj", object)?,
        ];
        Ok((parts, self.annotations(meta)?))
    }

    fn equivalent_nodes(&mut self, set: Value<'a>) -> Parsed<()> {
        let [representative, nodes, meta] =
            self.fields(set, ["representativeNodeId", "nodeIds", "meta"])?;
        let nodes = items(nodes)?.chain(representative);
        let classes = self.entities(Op::Class, nodes)?;
        let annotations = self.annotations(meta)?;
        if classes.is_empty() {
            return Err(set.error("expected some `nodeIds` in this object"));
        }
        self.state(set, Op::EquivalentClasses, &classes, annotations);
        Ok(())
    }

    fn logical_definition(&mut self, definition: Value<'a>) -> Parsed<()> {
        let [class, genera, restrictions, meta] =
            self.fields(definition, ["definedClassId", "genusIds", "restrictions", "meta"])?;
        let class = self.entity(Op::Class, required(definition, "definedClassId", class)?)?;
        let mut parts = self.entities(Op::Class, items(genera)?)?;
        for restriction in items(restrictions)? {
            // Older releases of ROBOT write a blank for a part that the format cannot hold.
            if restriction.parts().next().is_none() {
                parts.clear();
                break;
            }
            let [property, filler] = self.fields(restriction, ["propertyId", "fillerId"])?;
            let args = [
                self.entity(Op::ObjectProperty, required(restriction, "propertyId", property)?)?,
                self.entity(Op::Class, required(restriction, "fillerId", filler)?)?,
            ];
            parts.push(self.store.node(Op::ObjectSomeValuesFrom, &args));
        }
        if parts.is_empty() {
            self.unmapped(definition, &definition.compact());
            return Ok(());
        }
        let args = [class, self.store.node(Op::ObjectIntersectionOf, &parts)];
        let annotations = self.annotations(meta)?;
        self.state(definition, Op::EquivalentClasses, &args, annotations);
        Ok(())
    }

    fn domain_and_range(&mut self, axioms: Value<'a>) -> Parsed<()> {
        let [property, domains, ranges, edges, meta] = self.fields(
            axioms,
            ["predicateId", "domainClassIds", "rangeClassIds", "allValuesFromEdges", "meta"],
        )?;
        let property =
            self.entity(Op::ObjectProperty, required(axioms, "predicateId", property)?)?;
        let annotations = self.annotations(meta)?;
        for (op, classes) in
            [(Op::ObjectPropertyDomain, domains), (Op::ObjectPropertyRange, ranges)]
        {
            for class in items(classes)? {
                let args = [property, self.entity(Op::Class, class)?];
                self.state(class, op, &args, annotations);
            }
        }
        for edge in items(edges)? {
            let ([subject, predicate, object], annotations) = self.edge_parts(edge)?;
            let only =
                [self.entity(Op::ObjectProperty, predicate)?, self.entity(Op::Class, object)?];
            let only = self.store.node(Op::ObjectAllValuesFrom, &only);
            let args = [self.entity(Op::Class, subject)?, only];
            self.state(subject, Op::SubClassOf, &args, annotations);
        }
        Ok(())
    }

    fn chain(&mut self, axiom: Value<'a>) -> Parsed<()> {
        let [implied, links, meta] =
            self.fields(axiom, ["predicateId", "chainPredicateIds", "meta"])?;
        let implied = self.entity(Op::ObjectProperty, required(axiom, "predicateId", implied)?)?;
        let links = self.entities(Op::ObjectProperty, items(links)?)?;
        if links.is_empty() {
            return Err(axiom.error("expected some `chainPredicateIds` in this object"));
        }
        let args = [self.store.node(Op::ObjectPropertyChain, &links), implied];
        let annotations = self.annotations(meta)?;
        self.state(axiom, Op::SubObjectPropertyOf, &args, annotations);
        Ok(())
    }

    /// The values of an object's keys. Any other key that has a value is unmapped, under the first
    /// of the known ones, which tells whose it is.
    fn fields<const N: usize>(
        &mut self,
        object: Value<'a>,
        keys: [&str; N],
    ) -> Parsed<[Field<'a>; N]> {
        if object.kind() != Kind::Object {
            return Err(object.expected("an object"));
        }
        let (mut fields, mut others) = ([None; N], Vec::new());
        for (key, value) in object.members().filter(|(_, value)| value.kind() != Kind::Null) {
            let name = key.text().unwrap_or_default();
            match keys.iter().position(|&known| known == name) {
                Some(at) if fields[at].is_none() => fields[at] = Some(value),
                Some(_) => {
                    return Err(key.error(format!("expected `{}` only once", excerpt(&name))));
                }
                None if matches!(value.written(), "[]" | "[ ]" | "{}" | "{ }") => {}
                None => others.push((key, value)),
            }
        }
        let owner = fields[0].filter(|first| first.kind() == Kind::Text).map_or("", Value::written);
        for (key, value) in others {
            self.spend(key, owner.len())?;
            let text = format!("{owner} {}: {}", key.written(), value.compact());
            self.unmapped(key, text.trim_start());
        }
        Ok(fields)
    }

    /// Accounts for bytes that are written once, and stated with `place` too.
    fn spend(&mut self, place: Value, bytes: usize) -> Parsed<()> {
        self.expansion.spend(bytes).map_err(|message| place.error(message))
    }

    fn unmapped(&mut self, place: Value, text: &str) {
        let text = self.store.leaf(Op::Text, text);
        self.state(place, Op::Unmapped, &[text], Id::NO_ANNOTATIONS);
    }

    fn state(&mut self, place: Value, op: Op, args: &[Id], annotations: Id) {
        let (axiom, line) = (self.store.node(op, args), self.lines.at(place.start()));
        self.statements.push(Statement { axiom, annotations, file: 0, line });
    }
}
