//! From OWL axioms to claims, and from a claim to rules or to its denial.
//!
//! An assertion is an inclusion about a nominal: `a Type C` is `{a} SubClassOf C`.

use super::concepts::{Concept, Shape};
use super::expressions::Translator;
use super::roles::Role;
use super::rules::{Atom, Key, Meaning};
use super::swrl::SafeRule;
use crate::model::{Id, Op, Store};

/// Up to this many disjoint classes are taken pair by pair.
const MOST_PAIRED: usize = 16;

pub enum Claim {
    Inclusion(Concept, Concept),
    /// A chain of one role is a subproperty.
    Chain(Vec<Role>, Role),
    DisjointRoles(Role, Role),
    Disjoint(Vec<Concept>),
    Different(Vec<Concept>),
    Key(Concept, Vec<Role>),
    Rule(SafeRule<Concept>),
}

/// Whether an axiom comes to [`Claim::Chain`]s.
pub fn is_role_inclusion(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        SubObjectPropertyOf
            | EquivalentObjectProperties
            | InverseObjectProperties
            | SymmetricObjectProperty
            | TransitiveObjectProperty
            | SubDataPropertyOf
            | EquivalentDataProperties
    )
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..items.len()).flat_map(move |at| items[..at].iter().map(move |&first| (first, items[at])))
}

/// Inclusions that make all the items equal.
fn ring<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().skip(1).flat_map(|&other| [(items[0], other), (other, items[0])])
}

impl Translator {
    /// What a logical axiom says; `None` if that cannot be put exactly.
    pub fn claims(&mut self, store: &Store, axiom: Id) -> Option<Vec<Claim>> {
        self.is_inexact = false;
        let claims = match store.op(axiom) {
            op if is_role_inclusion(op) => self.role_inclusions(store, axiom),
            _ => self.other_claims(store, axiom),
        };
        claims.filter(|_| !self.is_inexact)
    }

    fn role_inclusions(&mut self, store: &Store, axiom: Id) -> Option<Vec<Claim>> {
        use Op::*;
        let (op, args) = (store.op(axiom), store.args(axiom));
        if let (SubObjectPropertyOf | SubDataPropertyOf, &[sub, sup]) = (op, args) {
            if matches!(self.out.rules.roles.role(store, sup), Role::TOP | Role::TOP_DATA) {
                return Some(Vec::new());
            }
            let chain = match store.op(sub) {
                ObjectPropertyChain => self.roles(store, store.args(sub)),
                _ => self.roles(store, &[sub]),
            };
            let sup = self.role(store, sup);
            return (!chain.is_empty()).then(|| vec![Claim::Chain(chain, sup)]);
        }
        let mut roles = self.roles(store, args);
        match (op, &roles[..]) {
            (TransitiveObjectProperty, &[role]) => {
                return Some(vec![Claim::Chain(vec![role, role], role)]);
            }
            (SymmetricObjectProperty, &[role]) => roles.push(self.out.rules.roles.inverse(role)),
            (InverseObjectProperties, &[_, role]) => roles[1] = self.out.rules.roles.inverse(role),
            _ => {}
        }
        Some(ring(&roles).map(|(sub, sup)| Claim::Chain(vec![sub], sup)).collect())
    }

    fn other_claims(&mut self, store: &Store, axiom: Id) -> Option<Vec<Claim>> {
        use Op::*;
        let inclusion = |(sub, sup)| Claim::Inclusion(sub, sup);
        Some(match (store.op(axiom), store.args(axiom)) {
            (SubClassOf, &[sub, sup]) | (ClassAssertion, &[sup, sub]) => {
                vec![Claim::Inclusion(self.concept(store, sub), self.concept(store, sup))]
            }
            (EquivalentClasses | SameIndividual, parts) => {
                ring(&self.concepts(store, parts)).map(inclusion).collect()
            }
            (DisjointClasses, &[alone]) | (DifferentIndividuals, &[alone]) => {
                vec![Claim::Inclusion(self.concept(store, alone), Concept::BOTTOM)]
            }
            (DisjointClasses, parts) => vec![Claim::Disjoint(self.concepts(store, parts))],
            (DisjointUnion, &[class, ref parts @ ..]) => {
                let parts = self.concepts(store, parts);
                let sides = [self.concept(store, class), self.out.concepts.or(parts.clone())];
                ring(&sides).map(inclusion).chain([Claim::Disjoint(parts)]).collect()
            }
            (DifferentIndividuals, parts) => vec![Claim::Different(self.concepts(store, parts))],
            (DisjointObjectProperties | DisjointDataProperties, properties) => {
                let mut roles = self.roles(store, properties);
                if let [alone] = roles[..] {
                    roles.push(alone);
                }
                pairs(&roles).map(|(r, s)| Claim::DisjointRoles(r, s)).collect()
            }
            (AsymmetricObjectProperty, &[property]) => {
                let role = self.role(store, property);
                vec![Claim::DisjointRoles(role, self.out.rules.roles.inverse(role))]
            }
            (DLSafeRule, &[body, head]) => vec![Claim::Rule(self.rule(store, body, head))],
            (HasKey, &[class, ref properties @ ..]) => {
                vec![Claim::Key(self.concept(store, class), self.roles(store, properties))]
            }
            (
                op @ (ObjectPropertyAssertion
                | DataPropertyAssertion
                | NegativeObjectPropertyAssertion
                | NegativeDataPropertyAssertion),
                &[property, subject, value],
            ) => {
                let (role, value) = (self.role(store, property), self.concept(store, value));
                let link = self.out.concepts.some(role, value);
                let holds = matches!(op, ObjectPropertyAssertion | DataPropertyAssertion);
                let subject = self.concept(store, subject);
                vec![Claim::Inclusion(subject, if holds { link } else { !link })]
            }
            (DatatypeDefinition, sides) => {
                // A value in one side and not in the other could be the value of any property.
                let sides = self.concepts(store, sides);
                let role = self.out.rules.roles.fresh_data_role();
                let concepts = &mut self.out.concepts;
                let apart = ring(&sides).map(|(one, other)| {
                    let value = concepts.and([one, !other]);
                    Claim::Inclusion(concepts.some(role, value), Concept::BOTTOM)
                });
                apart.collect()
            }
            (op, &[property, ref rest @ ..]) => {
                vec![Claim::Inclusion(Concept::TOP, self.of_everything(store, op, property, rest)?)]
            }
            _ => return None,
        })
    }

    /// What a domain, a range or a characteristic says of every individual.
    fn of_everything(&mut self, store: &Store, op: Op, of: Id, rest: &[Id]) -> Option<Concept> {
        use Op::*;
        if !matches!(store.op(of), ObjectProperty | ObjectInverseOf | DataProperty) {
            return None;
        }
        let (role, rest) = (self.role(store, of), self.concepts(store, rest));
        let (inverse, concepts) = (self.out.rules.roles.inverse(role), &mut self.out.concepts);
        Some(match (op, &rest[..]) {
            (ObjectPropertyDomain, &[domain]) => concepts.all(inverse, domain),
            (DataPropertyDomain, &[domain]) => {
                let any = concepts.some(role, Concept::TOP);
                concepts.or([!any, domain])
            }
            (ObjectPropertyRange | DataPropertyRange, &[range]) => concepts.all(role, range),
            (FunctionalObjectProperty | FunctionalDataProperty, []) => {
                concepts.at_most(1, role, Concept::TOP)
            }
            (InverseFunctionalObjectProperty, []) => concepts.at_most(1, inverse, Concept::TOP),
            (ReflexiveObjectProperty, []) => concepts.intern(Shape::Loop(role)),
            (IrreflexiveObjectProperty, []) => !concepts.intern(Shape::Loop(role)),
            _ => return None,
        })
    }

    /// Concepts that are all empty exactly if some classes are pairwise disjoint. Many classes are
    /// split in halves whose unions are disjoint, which spares most of the pairs.
    fn overlaps(&mut self, classes: &[Concept]) -> Vec<Concept> {
        if classes.len() <= MOST_PAIRED {
            return pairs(classes)
                .map(|(one, other)| self.out.concepts.and([one, other]))
                .collect();
        }
        let (left, right) = classes.split_at(classes.len() / 2);
        let unions = [left, right].map(|half| self.out.concepts.or(half.iter().copied()));
        let mut overlaps = vec![self.out.concepts.and(unions)];
        overlaps.extend([left, right].into_iter().flat_map(|half| self.overlaps(half)));
        overlaps
    }

    /// Adds the rules for a claim other than a chain.
    pub fn assert(&mut self, claim: Claim, axiom: Id) {
        let out = &mut self.out;
        match claim {
            Claim::Inclusion(sub, sup) => out.include(sub, sup, Some(axiom)),
            Claim::Disjoint(classes) => {
                for overlap in self.overlaps(&classes) {
                    self.out.include(overlap, Concept::BOTTOM, Some(axiom));
                }
            }
            Claim::Chain(..) => unreachable!("the roles take their inclusions first"),
            Claim::DisjointRoles(r, s) => {
                let inverses = (out.rules.roles.inverse(r), out.rules.roles.inverse(s));
                out.rules.disjoint_roles.extend([(r, s), inverses]);
                if !out.rules.roles.is_simple(r) || !out.rules.roles.is_simple(s) {
                    self.leave_unchecked(&[r]);
                }
            }
            Claim::Different(individuals) => {
                let atoms = individuals.into_iter().map(|one| out.implying(one)).collect();
                out.rules.different.push((atoms, Some(axiom)));
            }
            Claim::Rule(rule) => self.assert_rule(rule, axiom),
            Claim::Key(class, roles) => {
                let member = out.rules.atom(Meaning::Plain);
                let [named, name] = [Atom::NAMED, member].map(|atom| out.concepts.name(atom));
                let members = out.concepts.and([named, class]);
                out.include(members, name, None);
                out.rules.keys.push(Key { member, roles, origin: Some(axiom) });
            }
        }
    }

    /// No graph with a path of these roles is known to be a model.
    pub fn leave_unchecked(&mut self, path: &[Role]) {
        let unchecked = self.out.rules.all_along(path, Atom::UNCHECKED);
        self.out.rules.imply(Atom::THING, unchecked, None);
    }

    /// The ways in which a claim can fail. Each is some concepts that must all have an instance.
    pub fn denials(&mut self, claim: Claim) -> Vec<Vec<Concept>> {
        let denial = match claim {
            Claim::Inclusion(Concept::TOP, sup)
                if let &Shape::Loop(role) = self.out.concepts.shape(sup)
                    && sup.is_positive() =>
            {
                // Put this way, reflexivity can be asked of a role that is not simple.
                let itself = self.fresh_name(Meaning::Plain);
                [itself, self.out.concepts.all(role, !itself)]
            }
            Claim::Inclusion(sub, sup) => [sub, !sup],
            Claim::Chain(chain, sup) => {
                let end = match self.leads_to_data(&[chain[0], sup]) {
                    true => self.fresh_constant(),
                    false => self.fresh_name(Meaning::Plain),
                };
                [self.out.concepts.path(&chain, end), self.out.concepts.all(sup, !end)]
            }
            Claim::DisjointRoles(r, s) => {
                let end = self.fresh_value(&[r, s], false);
                [r, s].map(|role| self.out.concepts.some(role, end))
            }
            Claim::Disjoint(classes) | Claim::Different(classes) => {
                // The last is tried first against all others, as it is most often the new one.
                let Some((&last, rest)) = classes.split_last() else { return Vec::new() };
                let others = self.out.concepts.or(rest.iter().copied());
                let first = self.out.concepts.and([last, others]);
                return [first].into_iter().chain(self.overlaps(rest)).map(|it| vec![it]).collect();
            }
            Claim::Rule(rule) => return self.rule_denials(rule),
            Claim::Key(class, roles) => {
                let mut alike = vec![class];
                for role in roles {
                    let value = self.fresh_value(&[role], true);
                    alike.push(self.out.concepts.some(role, value));
                }
                let [one, other] = [(); 2].map(|()| self.fresh_value(&[], true));
                let concepts = &mut self.out.concepts;
                let alike = concepts.and(alike);
                return vec![vec![concepts.and([one, alike]), concepts.and([other, !one, alike])]];
            }
        };
        vec![vec![self.out.concepts.and(denial)]]
    }

    fn leads_to_data(&self, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.out.rules.roles.leads_to_data(role))
    }

    /// A set of one new individual or data value, as suits the roles.
    fn fresh_value(&mut self, roles: &[Role], is_named: bool) -> Concept {
        if self.leads_to_data(roles) {
            return self.fresh_constant();
        }
        let individual = self.fresh_individual(is_named);
        self.out.concepts.name(individual)
    }
}
