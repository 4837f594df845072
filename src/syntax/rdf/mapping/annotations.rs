//! Annotations on axioms and on annotations, which RDF puts on a node that describes a triple.

use super::{BEARER, Failure, Ids, Mapped, Mapper};
use crate::model::{Id, Op, Set};
use crate::syntax::rdf::graph::{Node, Triple};
use crate::syntax::rdf::terms::Term;

const PARTS: [Term; 3] = [Term::AnnotatedSource, Term::AnnotatedProperty, Term::AnnotatedTarget];

impl Mapper<'_> {
    /// Files the nodes that describe an annotation, and gives those that describe an axiom, each
    /// with its triple. The source tells them apart, since writers mix up their types.
    pub(super) fn index_reifiers(&mut self) -> Vec<(Node, Triple)> {
        let (triples, mut seen, mut of_axioms) = (self.triples, Set::default(), Vec::new());
        for &Triple { subject: node, term, line, .. } in &triples.all {
            if term == Some(Term::AnnotatedSource)
                && seen.insert(node)
                && let [Some(subject), Some(property @ Node::Iri(predicate)), Some(object)] =
                    PARTS.map(|part| triples.only(node, part))
                && !matches!(subject, Node::Literal(_))
            {
                let triple =
                    Triple { subject, predicate, object, line, term: triples.term(property) };
                if self.is(subject, BEARER) && !self.starts_axiom(&triple) {
                    self.reifiers_by_triple
                        .entry((subject, predicate, object))
                        .or_default()
                        .push(node);
                } else {
                    of_axioms.push((node, triple));
                }
            }
        }
        of_axioms
    }

    /// The axiom of a described triple, which need not be in the graph itself.
    pub(super) fn annotated_axiom(
        &mut self,
        node: Node,
        triple: &Triple,
    ) -> Mapped<Option<(Id, Id)>> {
        let axiom = if self.starts_axiom(triple) {
            self.node_axiom(triple.subject)?
        } else {
            self.triple_axiom(triple)?.ok_or(Failure::NoMatch)?
        };
        Ok(Some((axiom, self.description(node)?)))
    }

    fn description(&mut self, node: Node) -> Mapped {
        self.visit(node, &[Term::Axiom, Term::Annotation])?;
        let parts = self.triples.about(node);
        let parts =
            parts.filter(|(_, triple)| triple.term.is_some_and(|term| PARTS.contains(&term)));
        self.taken.extend(parts.map(|(at, _)| at));
        self.annotations(node)
    }

    /// Takes what is said of a node in words of the ontology's own, as a set of annotations.
    pub(super) fn annotations(&mut self, node: Node) -> Mapped {
        let mut annotations = Ids::new();
        for (at, triple) in self.triples.about(node).filter(|(_, triple)| triple.term.is_none()) {
            if self.is_misspelt(triple) {
                continue;
            }
            self.taken.push(at);
            let property = self.store.node(Op::AnnotationProperty, &[triple.predicate]);
            let value = self.value(triple.object);
            let reifiers = self.reifiers_by_triple.get(&(node, triple.predicate, triple.object));
            let Some(reifiers) = reifiers.cloned() else {
                let args = [property, value, Id::NO_ANNOTATIONS];
                annotations.push(self.store.node(Op::Annotation, &args));
                continue;
            };
            for reifier in reifiers {
                let nested = self.inside(reifier, |mapper| mapper.description(reifier))?;
                annotations.push(self.store.node(Op::Annotation, &[property, value, nested]));
            }
        }
        Ok(self.store.node(Op::Annotations, &annotations))
    }
}
