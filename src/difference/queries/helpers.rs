//! Helper names that let subclass statements say what data and queries can.
//!
//! All that an edge of `r` does to its target is to give it the range of `r`. So a watched class
//! below that range, in each version below its own, stands for "is a target of `r`". A range that is
//! written in Σ and holds in both versions needs none, as the data may as well state it.
//!
//! In a canonical model without chains, an unnamed element has one edge that leads to it, and that
//! edge is in a set of properties exactly if its own is below them all. So a watched property below
//! those of the set, and above whatever is below them all, stands for their intersection. Only the
//! sets of watched properties above some property of the version `with` can be asked about.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::difference::search::{Pair, Sigma, unbeaten};
use crate::model::{Id, Map, Op, Store};
use crate::reasoner::el::{Chain, Concept, Concepts, Inclusion, Role, Rules, Shape, Versions};

const NAMESPACE: &str = "urn:git-owl:helper:";

#[derive(Default)]
pub struct Helpers {
    /// Each helper class with the role whose targets it holds, and each helper property with the
    /// roles that it joins.
    targets: Vec<(Id, Role)>,
    joints: Vec<(Id, Vec<Role>)>,
    /// The properties that each of them stands for.
    properties_by_helper: Map<Id, Vec<Id>>,
}

impl Helpers {
    pub fn new(store: &mut Store, pair: &mut Pair, sigma: &Sigma, has_joints: bool) -> Helpers {
        let mut helpers = Helpers::default();
        for &role in &sigma.roles {
            let kept = pair.roles_without().range(role);
            let parts = pair.concepts.conjuncts(pair.roles_with().range(role));
            let is_hidden = |&part: &Concept| {
                part == Concept::BOTTOM
                    || !sigma.expresses(&pair.concepts, part)
                    || !pair.survives(kept, part)
            };
            if parts.iter().any(is_hidden) {
                let class = helpers.name(store, pair, Op::Class, &[role]);
                helpers.targets.push((class, role));
            }
        }
        let lowest = pair.concepts.roles().filter(|_| has_joints).map(|role| {
            let mut above = pair.roles_with().below.from(role).to_vec();
            above.retain(|&sup| sigma.has_role(sup));
            above.sort_unstable();
            unbeaten(&above, |sub, sup| pair.roles_without().below.holds(sub, sup))
        });
        for roles in lowest.filter(|roles| roles.len() > 1).collect::<BTreeSet<_>>() {
            let property = helpers.name(store, pair, Op::ObjectProperty, &roles);
            helpers.joints.push((property, roles));
        }
        helpers
    }

    fn name(&mut self, store: &mut Store, pair: &Pair, kind: Op, roles: &[Role]) -> Id {
        let name = store.entity(kind, &format!("{NAMESPACE}{}", self.properties_by_helper.len()));
        let properties = roles.iter().map(|&role| pair.concepts.property(role));
        self.properties_by_helper.insert(name, properties.collect());
        name
    }

    pub fn is_empty(&self) -> bool {
        self.properties_by_helper.is_empty()
    }

    /// The one property of a helper class, or the several of a helper property.
    pub fn properties(&self, name: Id) -> Option<&[Id]> {
        self.properties_by_helper.get(&name).map(Vec::as_slice)
    }

    /// A helper class leaves out the individual that its edge comes from, which can answer a query
    /// too. This is the same data as seen from there.
    pub fn with_source(&self, concepts: &mut Concepts, data: Concept) -> Concept {
        let name = concepts.name(data);
        let target = self.targets.iter().find(|&&(class, _)| Some(class) == name);
        target.map_or(data, |&(_, role)| concepts.some(role, data))
    }

    /// The two versions with the rules for the helpers, and the signature with their names.
    pub fn extend(&self, store: &Store, mut pair: Pair, sigma: &Sigma) -> (Pair, Sigma) {
        if self.is_empty() {
            return (pair, sigma.clone());
        }
        let (rules, way) = (Arc::clone(pair.rules()), pair.version());
        let (mut clauses, concepts) = (rules.clauses.clone(), &mut pair.concepts);
        let plain = concepts.roles().map(|role| (role, vec![role]));
        let mut parts_by_role: Vec<(Role, Vec<Role>)> = plain.collect();
        let first_joint = parts_by_role.len();
        parts_by_role.extend(self.joints.iter().map(|it| (concepts.role(it.0), it.1.clone())));

        for versions in [Versions::OLD, Versions::NEW] {
            let roles = rules.roles(versions);
            for &(class, role) in &self.targets {
                let class = concepts.class(class);
                for part in concepts.conjuncts(roles.range(role)) {
                    let mut inclusion = Inclusion::derived(class, part, versions);
                    inclusion.link = matches!(concepts.shape(part), Shape::Some(..));
                    clauses.inclusions.push(inclusion);
                }
            }
            let mut include = |sub: Role, sup: Role| {
                let roles = [sub][..].into();
                clauses.chains.push(Chain { roles, sup, versions, axiom: Id::THING });
            };
            for (joint, parts) in &parts_by_role[first_joint..] {
                parts.iter().for_each(|&part| include(*joint, part));
                for (role, own) in parts_by_role.iter().filter(|(role, _)| role != joint) {
                    let is_above = |&part: &Role| own.iter().any(|&it| roles.below.holds(it, part));
                    if parts.iter().all(is_above) {
                        include(*role, *joint);
                    }
                }
            }
        }
        let mut terms: Vec<Id> = sigma.classes.iter().filter_map(|&it| concepts.name(it)).collect();
        terms.extend(sigma.roles.iter().map(|&role| concepts.property(role)));
        terms.extend(self.targets.iter().map(|it| it.0).chain(self.joints.iter().map(|it| it.0)));
        let mut sigma = Sigma::new(store, concepts, &terms);
        let rules = Arc::new(Rules::new(concepts, clauses));
        sigma.index(concepts);
        (Pair::new(&rules, pair.concepts, way), sigma)
    }
}
