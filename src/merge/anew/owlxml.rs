//! Writes OWL/XML, whose elements are the constructors of the model.

use quick_xml::escape::escape;

use super::{Prefixes, name};
use crate::model::{Id, Op, Store};
use crate::syntax::functional;
use crate::syntax::spans::Stated;

pub fn document(store: &Store, statements: &[Stated], prefixes: &Prefixes) -> String {
    let mut writer = Writer { store, prefixes, out: "<Ontology".to_owned() };
    for (attribute, op) in [("ontologyIRI", Op::OntologyIri), ("versionIRI", Op::VersionIri)] {
        if let Some(&(axiom, _)) = statements.iter().find(|(axiom, _)| store.op(*axiom) == op) {
            writer.out +=
                &format!("\n     {attribute}=\"{}\"", escape(store.text(store.args(axiom)[0])));
        }
    }
    writer.out.push('>');
    for (prefix, namespace) in functional::usable_prefixes(prefixes) {
        writer.line(1, &format!("<Prefix name=\"{prefix}\" IRI=\"{}\"/>", escape(namespace)));
    }
    for &(axiom, annotations) in statements {
        match (store.op(axiom), store.args(axiom)) {
            (Op::OntologyIri | Op::VersionIri | Op::Unmapped, _) => {}
            (Op::Import, &[iri]) => {
                writer.line(1, &format!("<Import>{}</Import>", escape(store.text(iri))))
            }
            (Op::OntologyAnnotation, args) => {
                writer.element(1, "Annotation", "", annotations, args)
            }
            (op, args) => writer.element(1, op.name(), "", annotations, args),
        }
    }
    writer.out + "\n</Ontology>\n"
}

struct Writer<'a> {
    store: &'a Store,
    prefixes: &'a Prefixes,
    out: String,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.out.extend(["\n", &"    ".repeat(depth.min(20)), text]);
    }

    fn element(
        &mut self,
        depth: usize,
        name: &str,
        attributes: &str,
        annotations: Id,
        args: &[Id],
    ) {
        self.line(depth, &format!("<{name}{attributes}>"));
        let mut annotations = self.store.args(annotations).to_vec();
        annotations.sort_by_cached_key(|&annotation| functional::axiom(self.store, annotation));
        annotations.iter().chain(args).for_each(|&arg| self.value(depth + 1, arg));
        self.line(depth, &format!("</{name}>"));
    }

    /// It recurses no deeper than the readers allow expressions to nest.
    fn value(&mut self, depth: usize, id: Id) {
        let store = self.store;
        let (op, args, text) = (store.op(id), store.args(id), escape(store.text(id)));
        let attribute = |name: &str| format!(" {name}=\"{}\"", escape(store.text(args[0])));
        let short = name(self.prefixes, store.text(id));
        let line = match (op, short) {
            (Op::Iri, Some(short)) => format!("<AbbreviatedIRI>{short}</AbbreviatedIRI>"),
            (Op::Iri, None) => format!("<IRI>{text}</IRI>"),
            (Op::AnonymousIndividual, _) => format!("<AnonymousIndividual nodeID=\"{text}\"/>"),
            (Op::Text, _) => format!("<Literal>{text}</Literal>"),
            (Op::Literal, _) => {
                let kind =
                    if store.op(args[1]) == Op::Language { "xml:lang" } else { "datatypeIRI" };
                format!("<Literal {kind}=\"{}\">{text}</Literal>", escape(store.text(args[1])))
            }
            (_, Some(short)) if op.is_entity() => {
                format!("<{} abbreviatedIRI=\"{short}\"/>", op.name())
            }
            _ if op.is_entity() || op == Op::Variable => format!("<{} IRI=\"{text}\"/>", op.name()),
            _ => {
                let (name, attributes, annotations, args) = match op {
                    Op::Annotation => (op.name(), String::new(), args[2], &args[..2]),
                    Op::Facet => {
                        ("FacetRestriction", attribute("facet"), Id::NO_ANNOTATIONS, &args[1..])
                    }
                    Op::BuiltInAtom => {
                        (op.name(), attribute("IRI"), Id::NO_ANNOTATIONS, &args[1..])
                    }
                    _ if args.first().is_some_and(|&first| store.op(first) == Op::Number) => {
                        (op.name(), attribute("cardinality"), Id::NO_ANNOTATIONS, &args[1..])
                    }
                    _ => (op.name(), String::new(), Id::NO_ANNOTATIONS, args),
                };
                return self.element(depth, name, &attributes, annotations, args);
            }
        };
        self.line(depth, &line);
    }
}
