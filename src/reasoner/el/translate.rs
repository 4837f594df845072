//! From OWL axioms to the language that is reasoned over.
//!
//! A class expression outside EL becomes an opaque class, the same one wherever the expression
//! recurs, so that the rest of its axiom still counts.

use smallvec::SmallVec;

use super::{Concept, Concepts, Conjuncts, Role, Shape, Unsupported};
use crate::model::{Id, Op, Set, Store, vocabulary};

/// Up to this many disjoint classes are taken pair by pair, which the backward search prefers.
const MOST_PAIRED: usize = 24;

pub type Roles = SmallVec<[Role; 2]>;

/// One of the plain claims that an axiom comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Inclusion(Concept, Concept),
    /// A chain of one role is a subproperty.
    Chain(Roles, Role),
    Range(Role, Concept),
}

impl Claim {
    /// An inclusion that is entailed exactly when the claim is.
    pub fn as_inclusion(&self, concepts: &mut Concepts) -> (Concept, Concept) {
        let marker = Concept::MARKER;
        match *self {
            Claim::Inclusion(sub, sup) => (sub, sup),
            Claim::Chain(ref chain, role) => {
                (concepts.path(chain, marker), concepts.some(role, marker))
            }
            Claim::Range(role, range) => {
                let both = concepts.and(marker, range);
                (concepts.some(role, marker), concepts.some(role, both))
            }
        }
    }
}

pub struct Translator<'a> {
    store: &'a Store,
    concepts: &'a mut Concepts,
    /// What the last axiom claims.
    pub claims: Vec<Claim>,
    /// Why the claims are not all of the last axiom.
    pub unsupported: Option<Unsupported>,
    /// Inclusions about opaque and helper classes that hold in every ontology.
    pub tautologies: Vec<(Concept, Concept)>,
    described: Set<Concept>,
}

impl<'a> Translator<'a> {
    pub fn new(store: &'a Store, concepts: &'a mut Concepts) -> Translator<'a> {
        let (claims, tautologies) = (Vec::new(), Vec::new());
        Translator {
            store,
            concepts,
            claims,
            unsupported: None,
            tautologies,
            described: Set::default(),
        }
    }

    /// Sets [`Translator::claims`] and [`Translator::unsupported`] for a logical axiom.
    pub fn axiom(&mut self, axiom: Id) {
        self.claims.clear();
        self.unsupported = None;
        if self.read(axiom).is_none() {
            self.claims.clear();
            self.unsupported = Some(Unsupported::PropertyExpression);
        }
    }

    /// `None` if a property axiom has a property that is not a plain name.
    fn read(&mut self, axiom: Id) -> Option<()> {
        let store = self.store;
        match (store.op(axiom), store.args(axiom)) {
            (Op::SubClassOf, &[sub, sup]) => {
                let claim = Claim::Inclusion(self.concept(sub), self.concept(sup));
                self.claims.push(claim);
            }
            (Op::EquivalentClasses, classes) => {
                let classes = self.concepts_of(classes);
                self.equivalent(&classes);
            }
            (Op::DisjointClasses, classes) => {
                let classes = self.concepts_of(classes);
                if let [alone] = classes[..] {
                    self.claims.push(Claim::Inclusion(alone, Concept::BOTTOM));
                }
                self.disjoint(&classes);
            }
            (Op::DisjointUnion, &[class, ref parts @ ..]) => {
                let written = store.find_node(Op::ObjectUnionOf, parts).unwrap_or(axiom);
                let sides = [self.concept(class), self.opaque(Op::ObjectUnionOf, written, parts)];
                self.equivalent(&sides);
                let parts = self.concepts_of(parts);
                self.disjoint(&parts);
            }
            (Op::SubObjectPropertyOf, &[_, sup])
                if store.text(sup) == vocabulary::TOP_OBJECT_PROPERTY => {}
            (Op::SubObjectPropertyOf, &[sub, sup]) => {
                let chain = match store.op(sub) {
                    Op::ObjectPropertyChain => self.roles(store.args(sub))?,
                    _ => self.roles(&[sub])?,
                };
                let sup = self.role(sup).filter(|_| !chain.is_empty())?;
                self.claims.push(Claim::Chain(chain, sup));
            }
            (Op::EquivalentObjectProperties, properties) => {
                for pair in self.roles(properties)?.windows(2) {
                    self.claims.push(Claim::Chain(Roles::from_slice(&pair[..1]), pair[1]));
                    self.claims.push(Claim::Chain(Roles::from_slice(&pair[1..]), pair[0]));
                }
            }
            (Op::TransitiveObjectProperty, &[property]) => {
                let role = self.role(property)?;
                self.claims.push(Claim::Chain(Roles::from_buf([role, role]), role));
            }
            (Op::ObjectPropertyDomain, &[property, domain]) => {
                let role = self.role(property)?;
                let any = self.concepts.some(role, Concept::TOP);
                let claim = Claim::Inclusion(any, self.concept(domain));
                self.claims.push(claim);
            }
            (Op::ObjectPropertyRange, &[property, range]) => {
                let claim = Claim::Range(self.role(property)?, self.concept(range));
                self.claims.push(claim);
            }
            (op, _) => self.unsupported = Some(Unsupported::Axiom(op)),
        }
        Some(())
    }

    fn equivalent(&mut self, classes: &[Concept]) {
        for &other in classes.iter().skip(1) {
            self.claims.push(Claim::Inclusion(classes[0], other));
            self.claims.push(Claim::Inclusion(other, classes[0]));
        }
    }

    /// Each class is disjoint from those before it. Where they are many, those are gathered in
    /// unions whose sizes are the powers of two in their number.
    fn disjoint(&mut self, classes: &[Concept]) {
        let mut earlier = Conjuncts::new();
        for (before, &class) in classes.iter().enumerate() {
            for &other in &earlier {
                let both = self.concepts.and(class, other);
                self.claims.push(Claim::Inclusion(both, Concept::BOTTOM));
            }
            let joins = if classes.len() > MOST_PAIRED { before.trailing_ones() } else { 0 };
            let joined =
                earlier.drain(earlier.len() - joins as usize..).rfold(class, |right, left| {
                    let either = self.concepts.intern(Shape::Either(left, right));
                    if self.described.insert(either) {
                        self.tautologies.extend([(left, either), (right, either)]);
                    }
                    either
                });
            earlier.push(joined);
        }
    }

    fn role(&mut self, property: Id) -> Option<Role> {
        is_plain_property(self.store, property).then(|| self.concepts.role(property))
    }

    fn roles(&mut self, properties: &[Id]) -> Option<Roles> {
        properties.iter().map(|&property| self.role(property)).collect()
    }

    fn concepts_of(&mut self, expressions: &[Id]) -> Conjuncts {
        expressions.iter().map(|&expression| self.concept(expression)).collect()
    }

    fn concept(&mut self, expression: Id) -> Concept {
        // Most are classes that were met before, which saves a look at the store.
        if let Some(class) = self.concepts.listed_class(expression) {
            return class;
        }
        match (self.store.op(expression), self.store.args(expression)) {
            (Op::Class, _) => self.concepts.class(expression),
            (Op::ObjectIntersectionOf, parts) => {
                let parts = self.concepts_of(parts);
                self.concepts.and_all(parts)
            }
            (Op::ObjectSomeValuesFrom, &[property, filler]) => match self.role(property) {
                Some(role) => {
                    let filler = self.concept(filler);
                    self.concepts.some(role, filler)
                }
                None => self.opaque(self.store.op(property), expression, &[]),
            },
            (Op::ObjectHasValue, &[property, individual])
                if let Some(role) = self.role(property) =>
            {
                let filler = self.opaque(Op::ObjectHasValue, individual, &[]);
                self.concepts.some(role, filler)
            }
            (Op::ObjectOneOf, &[individual]) => self.opaque(Op::ObjectOneOf, individual, &[]),
            (op, args) => self.opaque(op, expression, args),
        }
    }

    /// The opaque class for an expression, with what soundly follows from its form.
    fn opaque(&mut self, op: Op, key: Id, args: &[Id]) -> Concept {
        self.unsupported.get_or_insert(Unsupported::Opaque(op));
        let opaque = self.concepts.intern(Shape::Opaque(key));
        if !self.described.insert(opaque) {
            return opaque;
        }
        match (op, args) {
            (Op::ObjectUnionOf, parts) => {
                let parts = self.concepts_of(parts);
                self.tautologies.extend(parts.iter().map(|&part| (part, opaque)));
            }
            (Op::ObjectComplementOf, &[negated]) => {
                let negated = self.concept(negated);
                self.tautologies.push((self.concepts.and(opaque, negated), Concept::BOTTOM));
            }
            (Op::ObjectMinCardinality | Op::ObjectExactCardinality, &[count, property, filler]) => {
                if self.store.text(count) != "0"
                    && let Some(role) = self.role(property)
                {
                    let filler = self.concept(filler);
                    self.tautologies.push((opaque, self.concepts.some(role, filler)));
                }
            }
            _ => {}
        }
        opaque
    }
}

/// Whether this is a named object property without a built-in meaning.
pub fn is_plain_property(store: &Store, property: Id) -> bool {
    store.op(property) == Op::ObjectProperty
        && !matches!(
            store.text(property),
            vocabulary::TOP_OBJECT_PROPERTY | vocabulary::BOTTOM_OBJECT_PROPERTY
        )
}

/// Whether an axiom is claimed by way of unions. It is used in full, but an ontology may entail it
/// without entailing those claims.
pub fn is_wide_disjointness(store: &Store, axiom: Id) -> bool {
    store.op(axiom) == Op::DisjointClasses && store.args(axiom).len() > MOST_PAIRED
}
