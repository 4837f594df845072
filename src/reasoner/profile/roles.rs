//! The restrictions on simple properties and on the property hierarchy.
//!
//! Regularity is judged as in Horrocks, Kutz and Sattler, "The even more irresistible SROIQ"
//! (2006), with equivalent properties taken as one. The specification's wording lets through some
//! cycles that alternate between chains and subproperties. No automaton exists for those, so they
//! count as irregular here.

use super::{Kind, Violation, each_part};
use crate::model::vocabulary::{BOTTOM_OBJECT_PROPERTY, TOP_OBJECT_PROPERTY};
use crate::model::{Id, Map, Op, Set, Store, components};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Conformance,
    /// Irregular chains are left out, so they make nothing non-simple. Nor does the empty
    /// property, which is non-simple by decree alone.
    Reasoning,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Role {
    property: Id,
    inverted: bool,
}

impl Role {
    fn of(store: &Store, expression: Id) -> Role {
        let mut role = Role { property: expression, inverted: false };
        while store.op(role.property) == Op::ObjectInverseOf {
            role = Role { property: store.args(role.property)[0], inverted: !role.inverted };
        }
        role
    }

    fn inverse(self) -> Role {
        Role { inverted: !self.inverted, ..self }
    }
}

/// Each edge comes with the edge between the inverses.
#[derive(Clone, Default)]
struct Graph(Map<Role, Vec<Role>>);

impl Graph {
    fn add(&mut self, from: Role, to: Role) {
        self.0.entry(from).or_default().push(to);
        self.0.entry(from.inverse()).or_default().push(to.inverse());
    }

    fn add_both_ways(&mut self, first: Role, second: Role) {
        self.add(first, second);
        self.add(second, first);
    }

    fn next(&self, role: Role) -> Vec<Role> {
        self.0.get(&role).cloned().unwrap_or_default()
    }

    /// Tells whether two roles reach each other.
    fn cycles(&self) -> impl Fn(Role, Role) -> bool + use<> {
        let roles: Vec<Role> = self.0.keys().copied().collect();
        let mut leaders = Map::default();
        for component in components(&roles, |role| self.next(role)) {
            leaders.extend(component.iter().map(|&role| (role, component[0])));
        }
        move |first, second| {
            leaders.get(&first).unwrap_or(&first) == leaders.get(&second).unwrap_or(&second)
        }
    }
}

/// Two or more links below a role. Transitivity is one too.
struct Chain {
    axiom: Id,
    links: Vec<Role>,
    sup: Role,
}

impl Chain {
    /// The links that must lie strictly below its role.
    fn lower_links(&self, equivalent: impl Fn(Role, Role) -> bool) -> &[Role] {
        let is_own = |&link: &Role| equivalent(link, self.sup);
        match &self.links[..] {
            [first, last] if is_own(first) && is_own(last) => &[],
            [first, rest @ ..] if is_own(first) => rest,
            [rest @ .., last] if is_own(last) => rest,
            all => all,
        }
    }
}

/// The edges from each role to its superroles, and the chains.
fn hierarchy(store: &Store, axioms: &[Id]) -> (Graph, Vec<Chain>) {
    let (mut supers, mut chains) = (Graph::default(), Vec::new());
    let role = |&expression: &Id| Role::of(store, expression);
    for &axiom in axioms {
        match (store.op(axiom), store.args(axiom)) {
            (Op::SubObjectPropertyOf, [sub, sup]) => match (store.op(*sub), store.args(*sub)) {
                (Op::ObjectPropertyChain, [only]) => supers.add(role(only), role(sup)),
                (Op::ObjectPropertyChain, links) => chains.push(Chain {
                    axiom,
                    links: links.iter().map(role).collect(),
                    sup: role(sup),
                }),
                _ => supers.add(role(sub), role(sup)),
            },
            (Op::EquivalentObjectProperties, [first, rest @ ..]) => {
                rest.iter().for_each(|other| supers.add_both_ways(role(first), role(other)));
            }
            (Op::InverseObjectProperties, [first, second]) => {
                supers.add_both_ways(role(first), role(second).inverse());
            }
            (Op::SymmetricObjectProperty, [only]) => supers.add(role(only), role(only).inverse()),
            (Op::TransitiveObjectProperty, [only]) => {
                chains.push(Chain { axiom, links: vec![role(only); 2], sup: role(only) });
            }
            _ => {}
        }
    }
    chains.retain(|chain| store.text(chain.sup.property) != TOP_OBJECT_PROPERTY);
    (supers, chains)
}

pub fn violations(store: &Store, axioms: &[Id], purpose: Purpose) -> Vec<Violation> {
    let (supers, chains) = hierarchy(store, axioms);
    let mut users = supers.clone();
    for chain in &chains {
        chain.links.iter().for_each(|&link| users.add(link, chain.sup));
    }
    let (equivalent, circular) = (supers.cycles(), users.cycles());
    let (mut found, mut composite) = (Vec::new(), Vec::new());
    for chain in &chains {
        let irregular =
            chain.lower_links(&equivalent).iter().any(|&link| circular(link, chain.sup));
        if irregular {
            let part = chain.sup.property;
            found.push(Violation { axiom: chain.axiom, kind: Kind::IrregularChain, part });
        }
        if !irregular || purpose == Purpose::Conformance {
            composite.push(chain.sup);
        }
    }
    let bottom = (purpose == Purpose::Conformance).then_some(BOTTOM_OBJECT_PROPERTY);
    for iri in bottom.into_iter().chain([TOP_OBJECT_PROPERTY]) {
        let built_in = store.find_entity(Op::ObjectProperty, iri);
        composite.extend(built_in.map(|property| Role::of(store, property)));
    }

    let above = components(&composite, |role| supers.next(role));
    let non_simple: Set<Id> = above.iter().flatten().map(|role| role.property).collect();
    for &axiom in axioms.iter().filter(|_| !non_simple.is_empty()) {
        each_part(store, axiom, &mut |part| {
            let properties =
                must_be_simple(store, part).iter().map(|&id| Role::of(store, id).property);
            let violation = |part| Violation { axiom, kind: Kind::NonSimpleProperty, part };
            found
                .extend(properties.filter(|property| non_simple.contains(property)).map(violation));
        });
    }
    found
}

fn must_be_simple(store: &Store, part: Id) -> &[Id] {
    use Op::*;
    match store.op(part) {
        ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => {
            &store.args(part)[1..2]
        }
        ObjectHasSelf
        | FunctionalObjectProperty
        | InverseFunctionalObjectProperty
        | IrreflexiveObjectProperty
        | AsymmetricObjectProperty
        | DisjointObjectProperties => store.args(part),
        _ => &[],
    }
}
