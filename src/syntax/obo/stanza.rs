//! The logical clauses of terms, typedefs and instances (section 5 of the OBO 1.4 specification).

use super::{Operand, Reader};
use crate::model::vocabulary::OBO;
use crate::model::{Id, Op, vocabulary};
use crate::syntax::cursor::{Parsed, excerpt, without_leading_zeros};

/// The axiom that a typedef's flag states when it is true.
pub fn characteristic(tag: &str) -> Option<Op> {
    Some(match tag {
        "is_transitive" => Op::TransitiveObjectProperty,
        "is_reflexive" => Op::ReflexiveObjectProperty,
        "is_symmetric" => Op::SymmetricObjectProperty,
        "is_asymmetric" => Op::AsymmetricObjectProperty,
        "is_functional" => Op::FunctionalObjectProperty,
        "is_inverse_functional" => Op::InverseFunctionalObjectProperty,
        _ => return None,
    })
}

impl<'a> Reader<'a> {
    /// Declares the entity that the current `id` line names.
    pub(super) fn open_stanza(&mut self, kind: Op) -> Parsed<Id> {
        let id = self.line.id()?;
        self.line.qualifiers(&mut Vec::new())?;
        self.line.end()?;
        let is_typedef = kind == Op::ObjectProperty;
        let is_metadata = is_typedef && self.names.is_metadata_tag(&id);
        let entity = self.entity(if is_metadata { Op::AnnotationProperty } else { kind }, &id)?;
        let iri = self.store.iri_of(entity);
        self.imply(Op::Declaration, &[entity]);
        if is_typedef && self.names.is_shorthand(&id) {
            let args = [self.tag_property("shorthand".into())?, iri, self.store.tagged(&id, "")];
            self.imply(Op::AnnotationAssertion, &args);
        }
        if self.default_namespace.is_some() {
            self.subjects.push((iri, self.line.number));
        }
        Ok(entity)
    }

    pub(super) fn clause(&mut self, entity: Id, tag: &'a str) -> Parsed<()> {
        let subject = self.store.text(entity);
        self.expansion.spend(subject.len()).map_err(|message| self.line.error(message))?;
        let kind = self.store.op(entity);
        match (tag, kind) {
            ("relationship", _) => self.relationship(entity),
            ("is_a", Op::Class) => self.class_axiom(Op::SubClassOf, entity),
            ("equivalent_to", Op::Class) => self.class_axiom(Op::EquivalentClasses, entity),
            ("disjoint_from", Op::Class) => self.class_axiom(Op::DisjointClasses, entity),
            ("intersection_of", Op::Class) => self.operand(Op::ObjectIntersectionOf, entity),
            ("union_of", Op::Class) => self.operand(Op::ObjectUnionOf, entity),
            ("alt_id", Op::Class) => {
                let line = self.line.clone();
                self.merged_into(entity)?;
                self.line = line;
                self.annotation_clause(entity, tag)
            }
            ("instance_of", Op::NamedIndividual) => {
                let class = self.next_entity(Op::Class)?;
                self.state(Op::ClassAssertion, &[class, entity])
            }
            ("is_a", Op::AnnotationProperty) => {
                self.binary(Op::SubAnnotationPropertyOf, entity, kind)
            }
            ("namespace", _) if self.default_namespace.is_some() => {
                self.with_namespace.insert(self.store.iri_of(entity));
                self.annotation_clause(entity, tag)
            }
            (_, Op::ObjectProperty) => self.relation_clause(entity, tag),
            _ => self.annotation_clause(entity, tag),
        }
    }

    fn relation_clause(&mut self, relation: Id, tag: &'a str) -> Parsed<()> {
        const KIND: Op = Op::ObjectProperty;
        match tag {
            "is_a" => self.binary(Op::SubObjectPropertyOf, relation, KIND),
            "equivalent_to" => self.binary(Op::EquivalentObjectProperties, relation, KIND),
            "disjoint_from" => self.binary(Op::DisjointObjectProperties, relation, KIND),
            "inverse_of" => self.binary(Op::InverseObjectProperties, relation, KIND),
            "domain" => self.binary(Op::ObjectPropertyDomain, relation, Op::Class),
            "range" => self.binary(Op::ObjectPropertyRange, relation, Op::Class),
            "transitive_over" | "holds_over_chain" | "equivalent_to_chain" => {
                let first =
                    if tag == "transitive_over" { relation } else { self.next_entity(KIND)? };
                let mut chain = vec![first, self.next_entity(KIND)?];
                while self.line.has_value() {
                    chain.push(self.next_entity(KIND)?);
                }
                if tag == "equivalent_to_chain" {
                    let reversible = self.obo_property("IAO_isReversiblePropertyChain");
                    self.annotate_with_text(reversible, "true");
                }
                let chain = self.store.node(Op::ObjectPropertyChain, &chain);
                self.state(Op::SubObjectPropertyOf, &[chain, relation])
            }
            "intersection_of" | "union_of" => {
                let operand = self.next_entity(KIND)?;
                let (relation, operand) = (self.store.text(relation), self.store.text(operand));
                let text = self.store.leaf(Op::Text, &format!("<{relation}> {tag} <{operand}>"));
                self.state(Op::Unmapped, &[text])
            }
            "alt_id" => self.merged_into(relation),
            _ => match characteristic(tag) {
                Some(op) if self.line.clone().boolean()? => {
                    self.line.boolean()?;
                    self.state(op, &[relation])
                }
                _ => self.annotation_clause(relation, tag),
            },
        }
    }

    fn binary(&mut self, op: Op, entity: Id, kind: Op) -> Parsed<()> {
        let other = self.next_entity(kind)?;
        self.state(op, &[entity, other])
    }

    fn class_axiom(&mut self, op: Op, class: Id) -> Parsed<()> {
        let other = self.next_entity(Op::Class)?;
        self.line.qualifiers(&mut self.qualifiers)?;
        let subject = self.subject(class)?;
        self.state(op, &[subject, other])
    }

    fn relationship(&mut self, entity: Id) -> Parsed<()> {
        let (relation, target) = (self.line.id()?, self.line.id()?);
        self.line.qualifiers(&mut self.qualifiers)?;
        let is_logical = !self.names.is_metadata_tag(&relation);
        match self.store.op(entity) {
            Op::Class if is_logical => {
                let args = [self.subject(entity)?, self.restriction(&relation, &target)?];
                self.state(Op::SubClassOf, &args)
            }
            Op::NamedIndividual if is_logical => {
                let relation = self.entity(Op::ObjectProperty, &relation)?;
                let target = self.entity(Op::NamedIndividual, &target)?;
                self.state(Op::ObjectPropertyAssertion, &[relation, entity, target])
            }
            // OWL has no axiom for it, and an object property cannot annotate.
            _ if is_logical => {
                let property = self.tag_property("relationship".into())?;
                let text = self.store.tagged(&format!("{relation} {target}"), "");
                self.state(Op::AnnotationAssertion, &[property, self.store.iri_of(entity), text])
            }
            _ => {
                let property = self.entity(Op::AnnotationProperty, &relation)?;
                let args = [property, self.store.iri_of(entity), self.iri(&target)?];
                self.state(Op::AnnotationAssertion, &args)
            }
        }
    }

    fn operand(&mut self, op: Op, class: Id) -> Parsed<()> {
        let first = self.line.id()?;
        let operand = if self.line.has_value() {
            let target = self.line.id()?;
            self.line.qualifiers(&mut self.qualifiers)?;
            self.restriction(&first, &target)?
        } else {
            self.entity(Op::Class, &first)?
        };
        let annotations = self.end_line()?;
        self.operands.push(Operand { class, op, operand, annotations, line: self.line.number });
        Ok(())
    }

    fn qualifier(&self, name: &str) -> Option<&str> {
        self.qualifiers.iter().find(|(known, _)| known == name).map(|(_, value)| &**value)
    }

    /// The class, narrowed by the qualifiers of a general class inclusion if the line has them.
    fn subject(&mut self, class: Id) -> Parsed<Id> {
        let Some(relation) = self.qualifier("gci_relation").filter(|id| !id.is_empty()) else {
            return Ok(class);
        };
        let Some(filler) = self.qualifier("gci_filler") else {
            return Err(self.line.error("`gci_relation` needs a `gci_filler`"));
        };
        let (relation, filler) = (relation.to_owned(), filler.to_owned());
        let qualifiers = std::mem::take(&mut self.qualifiers);
        let context = self.restriction(&relation, &filler)?;
        self.qualifiers = qualifiers;
        Ok(self.store.node(Op::ObjectIntersectionOf, &[class, context]))
    }

    fn cardinality(&mut self, name: &str) -> Parsed<Option<Id>> {
        let Some(digits) = self.qualifier(name) else { return Ok(None) };
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.line.error(format!("`{name}` is `{}`, no number", excerpt(digits))));
        }
        let digits = without_leading_zeros(digits).to_owned();
        Ok(Some(self.store.leaf(Op::Number, &digits)))
    }

    /// An object property, and whether it is of class level.
    fn relation(&mut self, id: &str) -> Parsed<(Id, bool)> {
        if let Some(&known) = self.relations_by_id.get(id) {
            return Ok(known);
        }
        let found = (self.entity(Op::ObjectProperty, id)?, self.names.is_class_level(id));
        self.relations_by_id.insert(id.to_owned(), found);
        Ok(found)
    }

    /// `relation some target`, unless the qualifiers or the typedef say otherwise.
    fn restriction(&mut self, relation: &str, target: &str) -> Parsed<Id> {
        let (property, is_class_level) = self.relation(relation)?;
        let filler = self.entity(Op::Class, target)?;
        self.imply(Op::Declaration, &[filler]);
        let exact = self.cardinality("cardinality")?;
        let (min, max) = (self.cardinality("minCardinality")?, self.cardinality("maxCardinality")?);
        let is_set = |name| self.qualifier(name).is_some_and(|is| is.eq_ignore_ascii_case("true"));
        let (some, only) = (is_set("all_some"), is_set("all_only"));
        if exact.or(min).or(max).is_none() && !only && is_class_level {
            let individual = self.entity(Op::NamedIndividual, target)?;
            return Ok(self.store.node(Op::ObjectHasValue, &[property, individual]));
        }

        let store = &mut self.store;
        let both = match (exact, min, max) {
            _ if exact.or(max).is_some_and(|number| store.text(number) == "0") => {
                let complement = store.node(Op::ObjectComplementOf, &[filler]);
                return Ok(store.node(Op::ObjectAllValuesFrom, &[property, complement]));
            }
            (Some(exact), _, _) => {
                return Ok(store.node(Op::ObjectExactCardinality, &[exact, property, filler]));
            }
            (None, None, None) => [
                (some || !only).then(|| store.node(Op::ObjectSomeValuesFrom, &[property, filler])),
                only.then(|| store.node(Op::ObjectAllValuesFrom, &[property, filler])),
            ],
            (None, min, max) => [
                min.map(|min| store.node(Op::ObjectMinCardinality, &[min, property, filler])),
                max.map(|max| store.node(Op::ObjectMaxCardinality, &[max, property, filler])),
            ],
        };
        Ok(match both {
            [Some(first), Some(second)] => store.node(Op::ObjectIntersectionOf, &[first, second]),
            [first, second] => first.or(second).expect("each arm gives a restriction"),
        })
    }

    /// An `alt_id` is a deprecated term of its own, which was merged into this one.
    fn merged_into(&mut self, entity: Id) -> Parsed<()> {
        let merged = self.next_entity(self.store.op(entity))?;
        self.imply(Op::Declaration, &[merged]);
        let deprecated = self.store.entity(Op::AnnotationProperty, vocabulary::DEPRECATED);
        let terms_merged = self.store.iri(&format!("{OBO}IAO_0000227"));
        for (property, value) in [
            (deprecated, self.boolean(true)),
            (self.obo_property("IAO_0100001"), self.store.iri_of(entity)),
            (self.obo_property("IAO_0000231"), terms_merged),
        ] {
            self.imply(Op::AnnotationAssertion, &[property, self.store.iri_of(merged), value]);
        }
        Ok(())
    }

    fn obo_property(&mut self, name: &str) -> Id {
        self.store.entity(Op::AnnotationProperty, &format!("{OBO}{name}"))
    }
}
