//! SWRL rules as the OWL API writes them: `A(?x), p(?x, ?y) -> B(?y)`.

use super::Reader;
use super::expression::Domain;
use crate::model::{Id, Op, vocabulary};
use crate::syntax::cursor::Parsed;

impl Reader<'_> {
    pub(super) fn rule(&mut self) -> Parsed<Id> {
        let body = self.atoms(Op::Body)?;
        if !self.at_arrow() {
            return Err(self.cursor.expected("`->`"));
        }
        self.cursor.at += "->".len();
        let head = self.atoms(Op::Head)?;
        Ok(self.store.node(Op::DLSafeRule, &[body, head]))
    }

    fn at_arrow(&mut self) -> bool {
        self.cursor.peek().is_some() && self.cursor.rest().starts_with("->")
    }

    fn atoms(&mut self, op: Op) -> Parsed<Id> {
        let mut atoms = Vec::new();
        let mut more = !self.at_arrow() && !self.at_boundary();
        while more {
            atoms.push(self.atom()?);
            more = self.cursor.eat(b',') || self.cursor.eat(b'^');
        }
        Ok(self.store.node(op, &atoms))
    }

    fn atom(&mut self) -> Parsed<Id> {
        let start = self.cursor.at;
        let (op, predicate) = if self.eat_operator("SameAs") {
            (Op::SameIndividualAtom, None)
        } else if self.eat_operator("DifferentFrom") {
            (Op::DifferentIndividualsAtom, None)
        } else if self.at_inverse() {
            (Op::ObjectPropertyAtom, Some(self.object_property()?))
        } else if self.at_data_range()? {
            (Op::DataRangeAtom, Some(self.expression(Domain::Data)?))
        } else if self.at_name() && !self.cursor.word().eq_ignore_ascii_case("not") {
            (Op::BuiltInAtom, Some(self.name()?))
        } else {
            (Op::ClassAtom, Some(self.expression(Domain::Objects)?))
        };
        self.cursor.expect(b'(')?;
        let mut args = self.list(Reader::argument)?;
        self.cursor.expect(b')')?;

        let (op, predicate) = match (op, predicate) {
            (Op::BuiltInAtom, Some(iri)) => self.named_predicate(iri, &args),
            _ => (op, predicate),
        };
        let is_data =
            |arg: Id| self.store.op(arg) == Op::Variable || self.store.op(arg).is_literal();
        let is_individual = |arg: Id| !self.store.op(arg).is_literal();
        let fits = match (op, &args[..]) {
            (Op::BuiltInAtom, args) => args.iter().all(|&arg| is_data(arg)),
            (Op::ClassAtom, &[only]) => is_individual(only),
            (Op::DataRangeAtom, &[only]) => is_data(only),
            (Op::ClassAtom | Op::DataRangeAtom, _) => false,
            (Op::DataPropertyAtom, &[first, second]) => is_individual(first) && is_data(second),
            (_, &[first, second]) => is_individual(first) && is_individual(second),
            _ => false,
        };
        if !fits {
            return Err(self.cursor.error_at(start, "the arguments do not fit this atom"));
        }
        args.splice(..0, predicate);
        Ok(self.store.node(op, &args))
    }

    /// The kind of atom and its predicate, from what is declared or else from the arguments.
    fn named_predicate(&mut self, iri: Id, args: &[Id]) -> (Op, Option<Id>) {
        let is_literal = |arg: Id| self.store.op(arg).is_literal();
        let (op, kind) = match *args {
            _ if self.store.text(iri).starts_with(vocabulary::SWRLB) => {
                return (Op::BuiltInAtom, Some(iri));
            }
            [only] if !is_literal(only) => (Op::ClassAtom, Op::Class),
            [first, second] if !is_literal(first) => {
                if is_literal(second) || self.is_only(Op::DataProperty, Op::ObjectProperty, iri) {
                    (Op::DataPropertyAtom, Op::DataProperty)
                } else {
                    (Op::ObjectPropertyAtom, Op::ObjectProperty)
                }
            }
            _ => return (Op::BuiltInAtom, Some(iri)),
        };
        (op, Some(self.store.node(kind, &[iri])))
    }

    fn argument(&mut self) -> Parsed<Id> {
        if !self.cursor.eat(b'?') {
            return if self.at_literal() { self.literal() } else { self.individual() };
        }
        let iri = match self.cursor.word() {
            word if word.is_empty() || word.contains(':') => self.name()?,
            word => {
                self.cursor.at += word.len();
                self.store.iri(&format!("urn:swrl:var#{word}"))
            }
        };
        Ok(self.store.node(Op::Variable, &[iri]))
    }
}
