//! Lists that are the values of assertions, as those of `sh:or` and `sh:in` are.
//!
//! OWL 2 gives them no meaning, like the other blank nodes that annotations lead to. So each cell
//! becomes an anonymous individual with two annotations, and stays tied to what holds the list.

use super::Mapper;
use crate::model::{Id, Op, Set, Statement};
use crate::syntax::SyntaxError;
use crate::syntax::rdf::graph::Node;
use crate::syntax::rdf::terms::Term;

impl Mapper<'_> {
    /// A list that is not well formed is left alone.
    pub(super) fn take_value_lists(&mut self) -> Result<(), SyntaxError> {
        let triples = self.triples;
        let assertions = triples.all.iter().zip(&self.used);
        let assertions = assertions.filter(|&(triple, &used)| used && triple.term.is_none());
        let mut todo: Vec<(Node, u32)> = assertions
            .filter(|(triple, _)| matches!(triple.object, Node::Blank(_)))
            .map(|(triple, _)| (triple.object, triple.line))
            .collect();
        let (mut tried, mut stated) = (Set::default(), Set::default());
        while let Some((head, line)) = todo.pop() {
            if !matches!(head, Node::Blank(_))
                || !self.has(head, Term::First)
                || !tried.insert(head)
            {
                continue;
            }
            let mut links = Vec::new();
            self.attempt(line, |mapper| {
                todo.extend(mapper.list(head)?.into_iter().map(|item| (item, line)));
                links.clone_from(&mapper.taken);
                Ok(None)
            })?;
            for triple in
                links.into_iter().filter(|&at| stated.insert(at)).map(|at| &triples.all[at])
            {
                if matches!(triple.term, Some(Term::First | Term::Rest)) {
                    let property = self.store.node(Op::AnnotationProperty, &[triple.predicate]);
                    let args = [property, self.value(triple.subject), self.value(triple.object)];
                    let axiom = self.store.node(Op::AnnotationAssertion, &args);
                    let (annotations, line) = (Id::NO_ANNOTATIONS, triple.line);
                    self.statements.push(Statement { axiom, annotations, file: 0, line });
                }
            }
        }
        Ok(())
    }
}
