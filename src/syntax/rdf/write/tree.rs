//! Axioms to descriptions of subjects, after section 2 of OWL 2 Mapping to RDF Graphs.
//!
//! The node that annotates an axiom holds a copy of any expression in it, so few blank nodes need
//! a label. An entity that is used without a declaration gets one, or no reader could tell its kind.

use std::collections::BTreeMap;

use crate::model::{Id, Op, Set, Statement, Store, vocabulary};
use crate::syntax::functional;
use crate::syntax::rdf::graph::{Graph, Node};
use crate::syntax::rdf::kinds;
use crate::syntax::rdf::terms::{self, Term};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value<'a> {
    Iri(&'a str),
    /// A blank node that has a label.
    Blank(String),
    Literal(Literal<'a>),
    /// A blank node that is described in its one place.
    Nested(Properties<'a>),
    List(Vec<Value<'a>>),
}

/// The language and the datatype are empty where it has none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal<'a> {
    pub text: &'a str,
    pub language: &'a str,
    pub datatype: &'a str,
}

impl Literal<'_> {
    pub fn of(store: &Store, id: Id) -> Literal<'_> {
        let tag = |op| store.args(id).get(1).filter(|&&tag| store.op(tag) == op);
        let tag = |op| tag(op).map_or("", |&tag| store.text(tag));
        Literal { text: store.text(id), language: tag(Op::Language), datatype: tag(Op::Datatype) }
    }
}

/// Predicates and objects.
pub type Properties<'a> = Vec<(&'a str, Value<'a>)>;

/// Each subject with what is said of it, the ontology first. A subject is an IRI, a labelled blank
/// node, or an empty [`Value::Nested`].
pub struct Tree<'a>(pub Vec<(Value<'a>, Properties<'a>)>);

impl<'a> Tree<'a> {
    pub fn new(store: &'a Store, statements: &[Statement], unmapped: Option<&'a Graph>) -> Self {
        let own = statements.iter().find(|statement| store.op(statement.axiom) == Op::OntologyIri);
        let own = own.map(|statement| Value::Iri(store.text(store.args(statement.axiom)[0])));
        let ontology = own.unwrap_or(Value::Blank("ontology".into()));
        let (named, nameless) = Default::default();
        let mut builder = Builder { store, ontology, named, nameless, labels: 0 };
        builder.add(builder.ontology.clone(), typed(Term::Ontology));

        // Annotated annotations need labels, which are given out in order of text.
        let mut statements = statements.to_vec();
        statements.sort_by_cached_key(|&Statement { axiom, annotations, .. }| {
            let text = || [axiom, annotations].map(|id| functional::axiom(store, id));
            (builder.has_nested(annotations).then(text), axiom, annotations)
        });
        statements.dedup_by_key(|statement| (statement.axiom, statement.annotations));
        statements.iter().for_each(|statement| builder.statement(statement));
        builder.declare(&statements);
        unmapped.into_iter().for_each(|graph| builder.graph(graph));

        let Builder { ontology, mut named, mut nameless, .. } = builder;
        let mut subjects: Vec<_> = named.remove_entry(&ontology).into_iter().chain(named).collect();
        subjects.iter_mut().for_each(|(_, properties)| sort(properties));
        nameless.iter_mut().for_each(sort);
        nameless.sort_unstable();
        nameless.dedup();
        subjects.extend(nameless.into_iter().map(|node| (Value::Nested(Vec::new()), node)));
        Tree(subjects)
    }
}

fn sort(properties: &mut Properties) {
    let later = |predicate| predicate != Term::Type.iri();
    properties.sort_unstable_by(|a, b| (later(a.0), a).cmp(&(later(b.0), b)));
    properties.dedup();
}

fn typed<'a>(class: Term) -> (&'a str, Value<'a>) {
    (Term::Type.iri(), Value::Iri(class.iri()))
}

fn node<'a>(class: Term, parts: impl IntoIterator<Item = (Term, Value<'a>)>) -> Properties<'a> {
    let parts = parts.into_iter().map(|(term, value)| (term.iri(), value));
    [typed(class)].into_iter().chain(parts).collect()
}

fn literal<'a>(text: &'a str, datatype: &'a str) -> Value<'a> {
    Value::Literal(Literal { text, language: "", datatype })
}

/// The first term of a table that spells a constructor.
fn spelling(table: &[(Term, Op)], op: Op) -> Option<Term> {
    table.iter().find(|entry| entry.1 == op).map(|entry| entry.0)
}

struct Builder<'a> {
    store: &'a Store,
    ontology: Value<'a>,
    named: BTreeMap<Value<'a>, Properties<'a>>,
    nameless: Vec<Properties<'a>>,
    labels: usize,
}

impl<'a> Builder<'a> {
    fn add(&mut self, subject: Value<'a>, property: (&'a str, Value<'a>)) {
        match subject {
            Value::Nested(mut properties) => {
                properties.push(property);
                self.nameless.push(properties);
            }
            _ => self.named.entry(subject).or_default().push(property),
        }
    }

    fn declare(&mut self, statements: &[Statement]) {
        let (store, mut seen) = (self.store, Set::default());
        let mut todo: Vec<Id> = statements.iter().flat_map(|s| [s.axiom, s.annotations]).collect();
        while let Some(id) = todo.pop() {
            let class = match store.op(id) {
                Op::Literal | Op::NamedIndividual => None,
                Op::Variable => Some(Term::Variable),
                op if op.is_entity() => spelling(&terms::DECLARATIONS, op)
                    .filter(|_| kinds::built_in(store.text(id)) != Some(op)),
                _ => {
                    todo.extend(store.args(id).iter().filter(|&&arg| seen.insert(arg)));
                    None
                }
            };
            class.into_iter().for_each(|class| self.add(Value::Iri(store.text(id)), typed(class)));
        }
    }

    fn graph(&mut self, Graph { store, triples, .. }: &'a Graph) {
        let value = |node| match node {
            Node::Iri(iri) => Value::Iri(store.text(iri)),
            Node::Literal(literal) => Value::Literal(Literal::of(store, literal)),
            Node::Blank(blank) => Value::Blank(format!("u{blank}")),
        };
        for triple in &triples.all {
            self.add(value(triple.subject), (store.text(triple.predicate), value(triple.object)));
        }
    }

    fn statement(&mut self, &Statement { axiom, annotations, .. }: &Statement) {
        let (op, args) = (self.store.op(axiom), self.store.args(axiom));
        if let Some(properties) = self.node_axiom(op, args) {
            return self.bearer(properties, annotations);
        }
        for (subject, predicate, object) in self.triples(op, args) {
            if annotations != Id::NO_ANNOTATIONS {
                self.reify(Term::Axiom, (subject.clone(), predicate, object.clone()), annotations);
            }
            self.add(subject, (predicate, object));
        }
    }

    /// The triples of an axiom that is not written as a node. RDF has only pairs of equivalents.
    fn triples(&self, op: Op, args: &[Id]) -> Vec<Triple<'a>> {
        use Op::*;
        let (store, arg) = (self.store, |at: usize| self.value(args[at]));
        let class = |class: Term| Value::Iri(class.iri());
        let term = match op {
            SubClassOf => Term::SubClassOf,
            EquivalentClasses | DatatypeDefinition => Term::EquivalentClass,
            DisjointClasses => Term::DisjointWith,
            DisjointUnion => Term::DisjointUnionOf,
            HasKey => Term::HasKey,
            SubObjectPropertyOf if store.op(args[0]) == ObjectPropertyChain => {
                return vec![(arg(1), Term::PropertyChainAxiom.iri(), arg(0))];
            }
            SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf => {
                Term::SubPropertyOf
            }
            EquivalentObjectProperties | EquivalentDataProperties => Term::EquivalentProperty,
            DisjointObjectProperties | DisjointDataProperties => Term::PropertyDisjointWith,
            InverseObjectProperties => Term::InverseOf,
            ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain => Term::Domain,
            ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange => Term::Range,
            SameIndividual => Term::SameAs,
            DifferentIndividuals => Term::DifferentFrom,
            ClassAssertion => return vec![(arg(1), Term::Type.iri(), arg(0))],
            ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion => {
                let (mut property, mut ends) = (args[0], [1, 2]);
                while store.op(property) == ObjectInverseOf {
                    (property, ends) = (store.args(property)[0], [ends[1], ends[0]]);
                }
                return vec![(arg(ends[0]), store.text(property), arg(ends[1]))];
            }
            OntologyAnnotation => {
                return vec![(self.ontology.clone(), store.text(args[0]), arg(1))];
            }
            Import => return vec![(self.ontology.clone(), Term::Imports.iri(), arg(0))],
            VersionIri => return vec![(self.ontology.clone(), Term::VersionIri.iri(), arg(0))],
            _ => {
                let found = match op {
                    OntologyIri => Some(Term::Ontology),
                    FunctionalObjectProperty | FunctionalDataProperty => {
                        Some(Term::FunctionalProperty)
                    }
                    Declaration => spelling(&terms::DECLARATIONS, store.op(args[0])),
                    _ => spelling(&terms::CHARACTERISTICS, op),
                };
                // Only an unmapped statement has no type, and its triples are added apart.
                return Vec::from_iter(found.map(|found| (arg(0), Term::Type.iri(), class(found))));
            }
        };
        match op.unordered_from() {
            None => vec![(arg(0), term.iri(), arg(1))],
            Some(0) => {
                let operands = self.set(args);
                let others = &operands[1.min(operands.len() - 1)..];
                others
                    .iter()
                    .map(|other| (operands[0].clone(), term.iri(), other.clone()))
                    .collect()
            }
            Some(_) => vec![(arg(0), term.iri(), Value::List(self.set(&args[1..])))],
        }
    }

    fn node_axiom(&self, op: Op, args: &[Id]) -> Option<Properties<'a>> {
        use Term::*;
        let all =
            |class| (args.len() > 2).then(|| node(class, [(Members, Value::List(self.set(args)))]));
        let with = |class, parts: &[Term]| {
            Some(node(class, parts.iter().copied().zip(self.sequence(args))))
        };
        let negative = |target| {
            with(NegativePropertyAssertion, &[AssertionProperty, SourceIndividual, target])
        };
        match op {
            Op::DisjointClasses => all(AllDisjointClasses),
            Op::DisjointObjectProperties | Op::DisjointDataProperties => all(AllDisjointProperties),
            Op::DifferentIndividuals => all(AllDifferent),
            Op::NegativeObjectPropertyAssertion => negative(TargetIndividual),
            Op::NegativeDataPropertyAssertion => negative(TargetValue),
            Op::DLSafeRule => with(Imp, &[Body, Head]),
            _ => None,
        }
    }

    fn reify(&mut self, class: Term, (subject, predicate, object): Triple<'a>, annotations: Id) {
        let parts = [Term::AnnotatedSource, Term::AnnotatedProperty, Term::AnnotatedTarget];
        let parts = parts.into_iter().zip([subject, Value::Iri(predicate), object]);
        self.bearer(node(class, parts), annotations);
    }

    /// Adds a node that stands for an axiom or annotation, with the annotations of that.
    fn bearer(&mut self, mut properties: Properties<'a>, annotations: Id) {
        let store = self.store;
        let mut all = store.args(annotations).to_vec();
        let label = self.has_nested(annotations).then(|| {
            all.sort_by_cached_key(|&annotation| functional::axiom(store, annotation));
            self.labels += 1;
            Value::Blank(format!("n{}", self.labels))
        });
        for args in all.into_iter().map(|annotation| store.args(annotation)) {
            let (predicate, value) = (store.text(args[0]), self.value(args[1]));
            if let Some(label) = label.as_ref().filter(|_| args[2] != Id::NO_ANNOTATIONS) {
                self.reify(Term::Annotation, (label.clone(), predicate, value.clone()), args[2]);
            }
            properties.push((predicate, value));
        }
        match label {
            Some(label) => self.named.entry(label).or_default().extend(properties),
            None => self.nameless.push(properties),
        }
    }

    fn has_nested(&self, annotations: Id) -> bool {
        let mut all = self.store.args(annotations).iter();
        all.any(|&annotation| self.store.args(annotation)[2] != Id::NO_ANNOTATIONS)
    }

    fn sequence(&self, ids: &[Id]) -> Vec<Value<'a>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn set(&self, ids: &[Id]) -> Vec<Value<'a>> {
        let mut values = self.sequence(ids);
        values.sort_unstable();
        values
    }

    fn value(&self, id: Id) -> Value<'a> {
        let (store, op, args) = (self.store, self.store.op(id), self.store.args(id));
        Value::Nested(match op {
            Op::Text | Op::Literal => return Value::Literal(Literal::of(store, id)),
            Op::Number => return literal(store.text(id), vocabulary::NON_NEGATIVE_INTEGER),
            Op::AnonymousIndividual => return Value::Blank(blank_label(store.text(id))),
            Op::ObjectPropertyChain => return Value::List(self.sequence(args)),
            Op::Body | Op::Head => return Value::List(self.set(args)),
            Op::ObjectInverseOf => vec![(Term::InverseOf.iri(), self.value(args[0]))],
            Op::Facet => vec![(store.text(args[0]), self.value(args[1]))],
            Op::DatatypeRestriction => {
                let facets = (Term::WithRestrictions, Value::List(self.set(&args[1..])));
                node(Term::Datatype, [(Term::OnDatatype, self.value(args[0])), facets])
            }
            _ => match self
                .connective(op, args)
                .or_else(|| self.restriction(op, args))
                .or_else(|| self.atom(op, args))
            {
                Some(properties) => properties,
                None => return Value::Iri(store.text(id)),
            },
        })
    }

    fn connective(&self, op: Op, args: &[Id]) -> Option<Properties<'a>> {
        let class = if op.is_class_expression() { Term::Class } else { Term::Datatype };
        let part = match op {
            Op::DataComplementOf => (Term::DatatypeComplementOf, self.value(args[0])),
            Op::ObjectComplementOf => (Term::ComplementOf, self.value(args[0])),
            _ => {
                let found =
                    terms::CONNECTIVES.iter().find(|entry| op == entry.1 || op == entry.2)?;
                (found.0, Value::List(self.set(args)))
            }
        };
        Some(node(class, [part]))
    }

    fn restriction(&self, op: Op, args: &[Id]) -> Option<Properties<'a>> {
        let mut terms = terms::RESTRICTIONS.iter().filter(|entry| op == entry.1 || op == entry.2);
        let &(term, on_objects, _) = terms.next()?;
        let parts = match *args {
            // The table lists the qualified form of a cardinality, and later the unqualified one.
            [_, _, filler]
                if filler == Id::THING
                    || op != on_objects && self.store.text(filler) == vocabulary::LITERAL =>
            {
                vec![terms.next()?.0, Term::OnProperty]
            }
            [_, _, _] if op == on_objects => vec![term, Term::OnProperty, Term::OnClass],
            [_, _, _] => vec![term, Term::OnProperty, Term::OnDataRange],
            _ => vec![Term::OnProperty, term],
        };
        let values = self.sequence(args).into_iter().chain([literal("true", vocabulary::BOOLEAN)]);
        Some(node(Term::Restriction, parts.into_iter().zip(values)))
    }

    fn atom(&self, op: Op, args: &[Id]) -> Option<Properties<'a>> {
        let &(class, _, parts) = terms::ATOMS.iter().find(|entry| entry.1 == op)?;
        let mut values = self.sequence(args);
        if op == Op::BuiltInAtom {
            let arguments = values.split_off(1);
            values.push(Value::List(arguments));
        }
        Some(node(class, parts.iter().copied().zip(values)))
    }
}

type Triple<'a> = (Value<'a>, &'a str, Value<'a>);

/// A label that is legal in both syntaxes, and unlike those that the writer makes up.
fn blank_label(label: &str) -> String {
    let legal =
        |c: char| if c.is_ascii_alphanumeric() { c.into() } else { format!("_{}_", u32::from(c)) };
    ["b".to_owned()].into_iter().chain(label.chars().map(legal)).collect()
}
