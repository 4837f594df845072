//! Values in Manchester syntax, as Protégé shows them.
//!
//! Operands that form a set are ordered by their wording, names first. Each compound operand
//! stands in parentheses, so that nobody needs to know the precedence of `and`, `or` and `some`.

use super::{Wording, quoted};
use crate::model::{Id, Op, vocabulary};
use crate::report::words::{Role, Words};

fn keyword(word: &str) -> Words {
    Words::new(Role::Keyword, word)
}

fn spaced(parts: impl IntoIterator<Item = Words>) -> Words {
    Words::join(parts.into_iter().filter(|part| !part.is_empty()), &" ".into())
}

fn enclosed(open: &str, parts: impl IntoIterator<Item = Words>, close: &str) -> Words {
    Words::from(open).then(&Words::join(parts, &", ".into())).and(Role::Plain, close)
}

/// An axiom, cut where a frame would cut it.
struct Sentence {
    /// What it starts with, if that could head a frame.
    subject: Option<Id>,
    keyword: &'static str,
    rest: Words,
}

impl Wording<'_> {
    /// An axiom or any part of one: `'mitral valve' SubClassOf 'part of' some 'heart'`.
    pub fn words(&self, id: Id) -> Words {
        let args = self.store.args(id);
        match self.store.op(id) {
            Op::Number => self.store.text(id).into(),
            Op::Language => format!("@{}", self.store.text(id)).into(),
            Op::AnonymousIndividual => self.node(id),
            Op::Variable => format!("?{}", vocabulary::split(self.store.text(id)).1).into(),
            Op::Text | Op::Literal => self.literal(id),
            Op::Annotation => spaced([self.annotation(args[0], args[1]), self.words(args[2])]),
            Op::Annotations if args.is_empty() => Words::default(),
            Op::Annotations => self.annotations(args),
            op if op == Op::Iri || op.is_entity() => self.term(id),
            op if op.axiom_kind().is_some() => self.axiom(id, None),
            Op::ObjectIntersectionOf | Op::DataIntersectionOf => self.chain(self.set(args), "and"),
            Op::ObjectUnionOf | Op::DataUnionOf => self.chain(self.set(args), "or"),
            Op::ObjectPropertyChain => self.chain(self.operands(args), "o"),
            op => self.expression(op, args),
        }
    }

    /// An axiom in the frame of the term with this `Iri`, which it then need not repeat:
    /// `SubClassOf 'part of' some 'heart'`.
    pub fn axiom(&self, axiom: Id, frame: Option<Id>) -> Words {
        let Sentence { subject, keyword: word, rest } = self.sentence(axiom, frame);
        let subject = subject.filter(|&subject| Some(self.store.iri_of(subject)) != frame);
        spaced([subject.map(|id| self.words(id)).unwrap_or_default(), keyword(word), rest])
    }

    /// An axiom as a file states it, with its annotations; or a node that stands by itself.
    pub fn statement(&self, axiom: Id, annotations: Id, frame: Option<Id>) -> Words {
        match self.store.op(axiom) {
            Op::AnonymousIndividual => self.node(axiom),
            _ => spaced([self.axiom(axiom, frame), self.words(annotations)]),
        }
    }

    /// `'artery' DisjointWith 'vein'`.
    pub fn disjoint(&self, classes: &[Id]) -> Words {
        self.chain(
            self.ordered(classes, |id| self.words(id)).into_iter().map(|part| part.1).collect(),
            "DisjointWith",
        )
    }

    /// Kept out of [`Wording::words`], whose frame is on the stack once for each level of nesting.
    #[inline(never)]
    fn expression(&self, op: Op, args: &[Id]) -> Words {
        use Op::*;
        let (word, property, number) = match op {
            ObjectInverseOf => ("inverse", None, None),
            ObjectComplementOf | DataComplementOf => ("not", None, None),
            ObjectSomeValuesFrom | DataSomeValuesFrom => ("some", Some(args[0]), None),
            ObjectAllValuesFrom | DataAllValuesFrom => ("only", Some(args[0]), None),
            ObjectHasValue | DataHasValue => ("value", Some(args[0]), None),
            ObjectMinCardinality | DataMinCardinality => ("min", Some(args[1]), Some(args[0])),
            ObjectMaxCardinality | DataMaxCardinality => ("max", Some(args[1]), Some(args[0])),
            ObjectExactCardinality | DataExactCardinality => {
                ("exactly", Some(args[1]), Some(args[0]))
            }
            _ => return self.other_part(op, args),
        };
        let mut words =
            property.map(|id| self.operand(id).and(Role::Plain, " ")).unwrap_or_default();
        words.push(Role::Keyword, word);
        let fillers = &args[usize::from(property.is_some()) + usize::from(number.is_some())..];
        for &id in number.iter().chain(fillers) {
            words.plain(" ");
            words.append(&self.operand(id));
        }
        words
    }

    #[inline(never)]
    fn other_part(&self, op: Op, args: &[Id]) -> Words {
        let applied = |name: Words, args| name.then(&enclosed("(", self.operands(args), ")"));
        match op {
            Op::ObjectOneOf | Op::DataOneOf => enclosed("{", self.set(args), "}"),
            Op::ObjectHasSelf => spaced([self.words(args[0]), keyword("Self")]),
            Op::DatatypeRestriction => {
                let mut facets = self.set(&args[1..]);
                facets.sort_by_key(|facet| {
                    !facet.text().starts_with('>') && !facet.text().starts_with("min")
                });
                self.words(args[0]).then(&enclosed("[", facets, "]"))
            }
            Op::Facet => spaced([keyword(facet(self.store.text(args[0]))), self.words(args[1])]),
            Op::Body | Op::Head => enclosed("", self.set(args), ""),
            Op::SameIndividualAtom => applied(keyword("SameAs"), args),
            Op::DifferentIndividualsAtom => applied(keyword("DifferentFrom"), args),
            // The other atoms of rules.
            _ => applied(self.operand(args[0]), &args[1..]),
        }
    }

    pub(super) fn operand(&self, id: Id) -> Words {
        self.as_operand(id, self.words(id))
    }

    /// The words of a value, in parentheses if it needs them.
    pub(super) fn as_operand(&self, id: Id, words: Words) -> Words {
        use Op::*;
        let op = self.store.op(id);
        let is_compound = op.is_class_expression() && !matches!(op, Class | ObjectOneOf)
            || matches!(op, ObjectInverseOf | DataIntersectionOf | DataUnionOf | DataComplementOf);
        if is_compound { Words::from("(").then(&words).and(Role::Plain, ")") } else { words }
    }

    fn operands(&self, ids: &[Id]) -> Vec<Words> {
        ids.iter().map(|&id| self.operand(id)).collect()
    }

    pub(super) fn ordered(&self, ids: &[Id], word: impl Fn(Id) -> Words) -> Vec<(Id, Words)> {
        let mut parts: Vec<_> = ids.iter().map(|&id| (id, word(id))).collect();
        let key = |id| (!self.store.op(id).is_entity(), self.store.text(id));
        parts.sort_by(|(a, one), (b, other)| {
            (key(*a).0, one.text(), key(*a).1).cmp(&(key(*b).0, other.text(), key(*b).1))
        });
        parts
    }

    fn set(&self, ids: &[Id]) -> Vec<Words> {
        self.ordered(ids, |id| self.operand(id)).into_iter().map(|(_, words)| words).collect()
    }

    pub(super) fn chain(&self, parts: Vec<Words>, word: &str) -> Words {
        Words::join(parts, &Words::from(" ").and(Role::Keyword, word).and(Role::Plain, " "))
    }

    fn literal(&self, id: Id) -> Words {
        let text = self.store.text(id);
        let Some(&tag) = self.store.args(id).get(1) else { return quoted(text, '"').into() };
        let is_bare = match self.store.text(tag).strip_prefix(vocabulary::XSD) {
            Some("integer") => text.parse::<i64>().is_ok(),
            Some("decimal") => text.split_once('.').is_some_and(|(whole, fraction)| {
                whole.parse::<i64>().is_ok()
                    && !fraction.is_empty()
                    && fraction.bytes().all(|byte| byte.is_ascii_digit())
            }),
            Some("boolean") => matches!(text, "true" | "false"),
            _ => false,
        };
        let suffix = match self.store.op(tag) {
            _ if is_bare => return text.into(),
            Op::Language => self.words(tag).to_string(),
            _ => format!("^^{}", self.id(tag)),
        };
        Words::from(quoted(text, '"')).and(Role::Faint, &suffix)
    }

    fn annotation(&self, property: Id, value: Id) -> Words {
        spaced([keyword(&self.field(property)), self.words(value)])
    }

    /// `[PMID:1, source "…"]`: cross-references stand bare, as they do in OBO files.
    fn annotations(&self, annotations: &[Id]) -> Words {
        let parts = self.ordered(annotations, |id| match *self.store.args(id) {
            [property, value, Id::NO_ANNOTATIONS]
                if self.store.op(value) == Op::Text
                    && !self.store.text(value).contains([' ', ',', '[', ']'])
                    && vocabulary::split(self.store.text(property))
                        == (vocabulary::OBO_IN_OWL, "hasDbXref") =>
            {
                self.store.text(value).into()
            }
            _ => self.words(id),
        });
        enclosed("[", parts.into_iter().map(|(_, words)| words), "]").as_role(Role::Faint)
    }

    fn sentence(&self, axiom: Id, frame: Option<Id>) -> Sentence {
        use Op::*;
        let (op, args) = (self.store.op(axiom), self.store.args(axiom));
        let said = |subject, keyword, rest| Sentence { subject: Some(subject), keyword, rest };
        let alone = |keyword, rest| Sentence { subject: None, keyword, rest };
        let binary = |keyword| said(args[0], keyword, self.words(args[1]));
        let listing = |keyword| said(args[0], keyword, enclosed("", self.set(&args[1..]), ""));
        let among = |pair| self.among(op, args, pair, frame);
        let fact = || spaced([self.words(args[0]), self.words(args[2])]);
        let iri = || format!("<{}>", self.store.text(args[0])).into();
        let quality = |name: &str| said(args[0], "Characteristics", name.into());
        match op {
            SubClassOf => binary("SubClassOf"),
            SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf => {
                binary("SubPropertyOf")
            }
            ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain => {
                binary("Domain")
            }
            ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange => binary("Range"),
            DatatypeDefinition => binary("EquivalentTo"),
            EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties => {
                among("EquivalentTo")
            }
            DisjointClasses | DisjointObjectProperties | DisjointDataProperties => {
                among("DisjointWith")
            }
            InverseObjectProperties => among("InverseOf"),
            SameIndividual => among("SameAs"),
            DifferentIndividuals => among("DifferentFrom"),
            DisjointUnion => listing("DisjointUnionOf"),
            HasKey => listing("HasKey"),
            FunctionalObjectProperty | FunctionalDataProperty => quality("Functional"),
            InverseFunctionalObjectProperty
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty
            | TransitiveObjectProperty => quality(op.name().trim_end_matches("ObjectProperty")),
            ClassAssertion => said(args[1], "Type", self.words(args[0])),
            ObjectPropertyAssertion | DataPropertyAssertion => said(args[1], "", fact()),
            NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => {
                said(args[1], "not", fact())
            }
            DLSafeRule => {
                alone("Rule", spaced([self.words(args[0]), keyword("->"), self.words(args[1])]))
            }
            Declaration => said(args[0], "declared as", kind(self.store.op(args[0])).into()),
            AnnotationAssertion => said(args[1], "", self.annotation(args[0], args[2])),
            OntologyAnnotation => alone("", self.annotation(args[0], args[1])),
            OntologyIri => alone("ontology IRI", iri()),
            VersionIri => alone("version IRI", iri()),
            Import => alone("Import", iri()),
            Unmapped => alone("unmapped statement", self.turtle(self.store.text(args[0]))),
            _ => unreachable!("{op:?} is no axiom"),
        }
    }

    /// An axiom whose operands are on a par. Two of them make a sentence, and more a list.
    fn among(&self, op: Op, args: &[Id], pair: &'static str, frame: Option<Id>) -> Sentence {
        let mut parts = self.ordered(args, |id| self.words(id));
        if parts.len() > 2 {
            let rest = enclosed("", parts.into_iter().map(|(_, words)| words), "");
            return Sentence { subject: None, keyword: op.name(), rest };
        }
        parts.sort_by_key(|&(id, _)| Some(self.store.iri_of(id)) != frame);
        let subject = parts.first().map(|&(id, _)| id);
        Sentence {
            subject,
            keyword: pair,
            rest: parts.pop().map(|(_, words)| words).unwrap_or_default(),
        }
    }
}

fn facet(iri: &str) -> &str {
    match iri.strip_prefix(vocabulary::XSD) {
        Some("minInclusive") => ">=",
        Some("minExclusive") => ">",
        Some("maxInclusive") => "<=",
        Some("maxExclusive") => "<",
        _ => vocabulary::split(iri).1,
    }
}

/// A kind of entity in plain words.
pub fn kind(entity: Op) -> &'static str {
    match entity {
        Op::Class => "class",
        Op::ObjectProperty => "object property",
        Op::DataProperty => "data property",
        Op::AnnotationProperty => "annotation property",
        Op::NamedIndividual => "individual",
        Op::Datatype => "datatype",
        _ => "term",
    }
}
