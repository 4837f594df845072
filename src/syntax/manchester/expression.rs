//! Class expressions and data ranges, which share one grammar.

use super::Reader;
use crate::model::{Id, Op, vocabulary};
use crate::syntax::cursor::Parsed;

/// What an expression is a set of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    Objects,
    Data,
}

impl Domain {
    pub fn pick<T>(self, for_objects: T, for_data: T) -> T {
        if self == Domain::Objects { for_objects } else { for_data }
    }
}

impl Reader<'_> {
    pub(super) fn expression(&mut self, domain: Domain) -> Parsed<Id> {
        self.connected(domain, |reader, connective| Ok(reader.eat_operator(connective)))
    }

    /// The range of a data restriction. The OWL API needs no brackets around its `and` and `or`.
    fn data_filler(&mut self) -> Parsed<Id> {
        self.connected(Domain::Data, |reader, connective| {
            let start = reader.cursor.at;
            let goes_on = reader.eat_operator(connective) && reader.at_data_range()?;
            reader.cursor.at = if goes_on { reader.cursor.at } else { start };
            Ok(goes_on)
        })
    }

    /// Primaries, for as long as `eat` takes a connective between them.
    fn connected(
        &mut self,
        domain: Domain,
        eat: fn(&mut Self, &str) -> Parsed<bool>,
    ) -> Parsed<Id> {
        self.cursor.descend()?;
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || eat(self, "or")? {
            let mut parts = Vec::new();
            while parts.is_empty() || eat(self, "and")? || eat(self, "that")? {
                parts.push(self.primary(domain)?);
            }
            let op = domain.pick(Op::ObjectIntersectionOf, Op::DataIntersectionOf);
            alternatives.push(self.store.node(op, &parts));
        }
        self.cursor.ascend();
        Ok(self.store.node(domain.pick(Op::ObjectUnionOf, Op::DataUnionOf), &alternatives))
    }

    pub(super) fn primary(&mut self, domain: Domain) -> Parsed<Id> {
        self.cursor.descend()?;
        let primary = if self.eat_operator("not") {
            let operand = self.primary(domain)?;
            self.store.node(domain.pick(Op::ObjectComplementOf, Op::DataComplementOf), &[operand])
        } else if self.cursor.eat(b'(') {
            let inner = self.expression(domain)?;
            self.cursor.expect(b')')?;
            inner
        } else if self.cursor.eat(b'{') {
            let members = match domain {
                Domain::Objects => self.list(Reader::individual)?,
                Domain::Data => self.list(Reader::literal)?,
            };
            self.cursor.expect(b'}')?;
            self.store.node(domain.pick(Op::ObjectOneOf, Op::DataOneOf), &members)
        } else if !self.at_name() {
            return Err(self.cursor.expected(domain.pick("a class expression", "a data range")));
        } else if domain == Domain::Data {
            self.datatype()?
        } else {
            self.class_or_restriction()?
        };
        self.cursor.ascend();
        Ok(primary)
    }

    /// One or more items with commas between them.
    pub(super) fn list(&mut self, item: impl Fn(&mut Self) -> Parsed<Id>) -> Parsed<Vec<Id>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(b',') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn datatype(&mut self) -> Parsed<Id> {
        let datatype = self.entity(Op::Datatype)?;
        if !self.cursor.eat(b'[') {
            return Ok(datatype);
        }
        let mut args = self.list(|reader| reader.facet(datatype))?;
        self.cursor.expect(b']')?;
        args.insert(0, datatype);
        Ok(self.store.node(Op::DatatypeRestriction, &args))
    }

    pub(super) fn at_inverse(&mut self) -> bool {
        self.cursor.word().eq_ignore_ascii_case("inverse")
    }

    pub(super) fn object_property(&mut self) -> Parsed<Id> {
        if !self.eat_operator("inverse") {
            return self.entity(Op::ObjectProperty);
        }
        self.cursor.descend()?;
        let bracketed = self.cursor.eat(b'(');
        let property = self.object_property()?;
        if bracketed {
            self.cursor.expect(b')')?;
        }
        self.cursor.ascend();
        Ok(self.store.node(Op::ObjectInverseOf, &[property]))
    }

    /// A property of the kind that is declared for it, else an object property.
    pub(super) fn property(&mut self) -> Parsed<Id> {
        let domain = self.domain_of_property()?;
        self.property_over(domain)
    }

    pub(super) fn property_over(&mut self, domain: Domain) -> Parsed<Id> {
        match domain {
            Domain::Objects => self.object_property(),
            Domain::Data => self.entity(Op::DataProperty),
        }
    }

    /// What the next property leads to, as far as is known. It stays unread.
    pub(super) fn domain_of_property(&mut self) -> Parsed<Domain> {
        let start = self.cursor.at;
        let is_data = !self.at_inverse() && {
            let iri = self.name()?;
            self.is_only(Op::DataProperty, Op::ObjectProperty, iri)
        };
        self.cursor.at = start;
        Ok(if is_data { Domain::Data } else { Domain::Objects })
    }

    /// Whether the first thing inside the next expression marks it as a data range. It stays unread.
    pub(super) fn at_data_range(&mut self) -> Parsed<bool> {
        let start = self.cursor.at;
        while self.cursor.eat(b'(') || self.eat_operator("not") {}
        let is_data = if self.cursor.eat(b'{') {
            self.at_literal()
        } else if self.at_name() && !self.at_inverse() {
            let iri = self.name()?;
            self.cursor.peek() == Some(b'[') || self.is_only(Op::Datatype, Op::Class, iri)
        } else {
            false
        };
        self.cursor.at = start;
        Ok(is_data)
    }

    fn class_or_restriction(&mut self) -> Parsed<Id> {
        if self.at_inverse() {
            let property = self.object_property()?;
            return self.restriction(false, |_, _| Ok(property));
        }
        let start = self.cursor.at;
        let iri = self.name()?;
        if !self.at_quantifier() {
            return self.entity_at(Op::Class, iri, start);
        }
        self.restriction(true, |reader, shown| {
            let is_data = shown || reader.is_only(Op::DataProperty, Op::ObjectProperty, iri);
            reader.entity_at(
                if is_data { Op::DataProperty } else { Op::ObjectProperty },
                iri,
                start,
            )
        })
    }

    /// The OWL API's `p onlysome [A, B]` is `p some A and p some B and p only (A or B)`.
    #[inline(never)]
    fn only_some(&mut self, property: Id) -> Parsed<Id> {
        let filler = |reader: &mut Self| reader.expression(Domain::Objects);
        let fillers = if self.cursor.eat(b'[') {
            let fillers = self.list(filler)?;
            self.cursor.expect(b']')?;
            fillers
        } else {
            vec![filler(self)?]
        };
        let any = self.store.node(Op::ObjectUnionOf, &fillers);
        let mut parts = vec![self.store.node(Op::ObjectAllValuesFrom, &[property, any])];
        let some = |&filler: &Id| self.store.node(Op::ObjectSomeValuesFrom, &[property, filler]);
        parts.extend(fillers.iter().map(some));
        Ok(self.store.node(Op::ObjectIntersectionOf, &parts))
    }

    /// What follows a property. `property` gives it, told whether the filler shows itself as data.
    fn restriction(
        &mut self,
        may_be_data: bool,
        property: impl FnOnce(&mut Self, bool) -> Parsed<Id>,
    ) -> Parsed<Id> {
        if self.eat_operator("onlysome") {
            let start = self.cursor.at;
            let property = property(self, false)?;
            if self.store.op(property) == Op::DataProperty {
                return Err(self.cursor.error_at(start, "`onlysome` needs an object property"));
            }
            return self.only_some(property);
        }
        let mut quantifiers = [
            ("some", Op::ObjectSomeValuesFrom, Op::DataSomeValuesFrom),
            ("only", Op::ObjectAllValuesFrom, Op::DataAllValuesFrom),
            ("value", Op::ObjectHasValue, Op::DataHasValue),
            ("Self", Op::ObjectHasSelf, Op::ObjectHasSelf),
            ("min", Op::ObjectMinCardinality, Op::DataMinCardinality),
            ("max", Op::ObjectMaxCardinality, Op::DataMaxCardinality),
            ("exactly", Op::ObjectExactCardinality, Op::DataExactCardinality),
        ]
        .into_iter();
        let Some((_, op, data_op)) = quantifiers.find(|(word, ..)| self.eat_operator(word)) else {
            return Err(self.cursor.expected("`some`, `only` or another quantifier"));
        };
        if op == Op::ObjectHasSelf || op == Op::ObjectSomeValuesFrom && self.cursor.eat_word("Self")
        {
            let iri = property(self, false)?;
            if self.store.op(iri) == Op::DataProperty {
                return Err(self.cursor.error("`Self` needs an object property"));
            }
            return Ok(self.store.node(Op::ObjectHasSelf, &[iri]));
        }

        let is_counted = (Op::ObjectMinCardinality..=Op::ObjectExactCardinality).contains(&op);
        let number = is_counted.then(|| self.cursor.cardinality()).transpose()?;
        let number = number.map(|digits| self.store.leaf(Op::Number, digits));
        let is_value = op == Op::ObjectHasValue;
        let shown = may_be_data && if is_value { self.at_literal() } else { self.at_data_range()? };
        let property = property(self, shown)?;
        let is_data = self.store.op(property) == Op::DataProperty;
        let domain = if is_data { Domain::Data } else { Domain::Objects };
        let has_filler = self.at_name() || matches!(self.cursor.peek(), Some(b'(' | b'{'));
        let filler = match domain {
            Domain::Objects if is_value => self.individual()?,
            Domain::Data if is_value => self.literal()?,
            Domain::Objects if has_filler || !is_counted => self.primary(domain)?,
            Domain::Data if has_filler || !is_counted => self.data_filler()?,
            Domain::Objects => Id::THING,
            Domain::Data => self.store.entity(Op::Datatype, vocabulary::LITERAL),
        };
        let op = domain.pick(op, data_op);
        Ok(match number {
            Some(number) => self.store.node(op, &[number, property, filler]),
            None => self.store.node(op, &[property, filler]),
        })
    }
}
