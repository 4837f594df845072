//! SWRL rules, in the RDF syntax of the SWRL submission.

use super::{Failure, Ids, Mapped, Mapper, VARIABLE};
use crate::model::Op;
use crate::syntax::rdf::graph::Node;
use crate::syntax::rdf::terms::{self, Term};

impl Mapper<'_> {
    pub(super) fn rule(&mut self, node: Node) -> Mapped {
        let mut sides = Ids::new();
        for (term, op) in [(Term::Body, Op::Body), (Term::Head, Op::Head)] {
            let mut atoms = Ids::new();
            if self.has(node, term) {
                let list = self.take(node, term)?;
                for atom in self.list(list)? {
                    atoms.push(self.atom(atom)?);
                }
            }
            sides.push(self.store.node(op, &atoms));
        }
        Ok(self.store.node(Op::DLSafeRule, &sides))
    }

    fn atom(&mut self, node: Node) -> Mapped {
        let triples = self.triples;
        let is_a = |class| triples.about(node).any(|(_, t)| triples.type_in(t) == Some(class));
        self.visit(node, &[])?;
        let found = terms::ATOMS.iter().find(|&&(class, ..)| is_a(class));
        let &(class, op, parts) = found.ok_or(Failure::NoMatch)?;
        self.visit(node, &[class])?;
        let mut args = Ids::new();
        for &part in parts {
            let value = self.take(node, part)?;
            let arg = match (part, op) {
                (Term::ClassPredicate, _) => self.class(value)?,
                (Term::DataRangePredicate, _) => self.data_range(value)?,
                (Term::PropertyPredicate, Op::DataPropertyAtom) => self.data_property(value)?,
                (Term::PropertyPredicate, _) => self.object_property(value)?,
                (Term::Builtin, _) => self.iri(value)?,
                (Term::Arguments, _) => {
                    for item in self.list(value)? {
                        args.push(self.argument(item, true)?);
                    }
                    continue;
                }
                (_, Op::DataRangeAtom) | (Term::Argument2, Op::DataPropertyAtom) => {
                    self.argument(value, true)?
                }
                _ => self.argument(value, false)?,
            };
            args.push(arg);
        }
        Ok(self.store.node(op, &args))
    }

    fn argument(&mut self, node: Node, data: bool) -> Mapped {
        match node {
            Node::Literal(_) if data => self.literal(node),
            _ if data || self.is(node, VARIABLE) => self.entity(Op::Variable, node),
            _ => self.individual(node),
        }
    }
}
