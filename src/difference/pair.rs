//! The two versions, seen from one direction.

use std::sync::Arc;

use crate::model::{Id, Op, Store};
use crate::reasoner::el::{
    Bits, Concept, Concepts, Node, Role, RoleBox, Rules, Saturation, Shape, Versions,
    is_plain_property,
};

/// The signature Σ: the names that a query may use.
pub struct Sigma {
    /// `owl:Thing` first.
    pub classes: Vec<Concept>,
    pub roles: Vec<Role>,
    class_bits: Bits,
    role_bits: Bits,
}

impl Sigma {
    pub fn new(store: &Store, concepts: &mut Concepts, terms: &[Id]) -> Sigma {
        let (mut classes, mut roles) = (vec![Concept::TOP], Vec::new());
        let (mut class_bits, mut role_bits) = (Bits::default(), Bits::default());
        for &term in terms {
            if store.op(term) == Op::Class && term > Id::NOTHING {
                let class = concepts.class(term);
                classes.extend(class_bits.insert(class.index()).then_some(class));
            } else if is_plain_property(store, term) {
                let role = concepts.role(term);
                roles.extend(role_bits.insert(role.index()).then_some(role));
            }
        }
        class_bits.insert(Concept::TOP.index());
        class_bits.insert(Concept::BOTTOM.index());
        Sigma { classes, roles, class_bits, role_bits }
    }

    /// True for `owl:Thing` and `owl:Nothing` too.
    pub fn has_class(&self, concept: Concept) -> bool {
        self.class_bits.contains(concept.index())
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.role_bits.contains(role.index())
    }
}

/// A difference is an inclusion that holds in the version `with` and not in the one `without`.
pub struct Pair<'a> {
    pub rules: Arc<Rules>,
    pub sigma: &'a Sigma,
    pub concepts: Concepts,
    /// Which version `with` is.
    pub version: Versions,
    pub with: Saturation,
    pub without: Saturation,
    /// For the first concepts, whether they are written in Σ.
    expressible: Vec<bool>,
}

impl<'a> Pair<'a> {
    pub fn new(rules: Arc<Rules>, concepts: Concepts, sigma: &'a Sigma, version: Versions) -> Self {
        let with = Saturation::new(&rules, version);
        let without = Saturation::new(&rules, version.other());
        Pair { rules, sigma, concepts, version, with, without, expressible: Vec::new() }
    }

    pub fn roles_with(&self) -> &RoleBox {
        self.rules.roles(self.version)
    }

    pub fn roles_without(&self) -> &RoleBox {
        self.rules.roles(self.version.other())
    }

    /// Whether a query may use the concept. The marker counts, as any such concept can replace it.
    pub fn is_expressible(&mut self, concept: Concept) -> bool {
        if self.expressible.len() <= concept.index() {
            for next in self.concepts.all_from(self.expressible.len()) {
                let known = |part: Concept| self.expressible[part.index()];
                self.expressible.push(match self.concepts.shape(next) {
                    Shape::And(a, b) => known(a) && known(b),
                    Shape::Some(role, filler) => self.sigma.has_role(role) && known(filler),
                    _ => self.sigma.has_class(next) || next == Concept::MARKER,
                });
            }
        }
        self.expressible[concept.index()]
    }

    /// The node for the first concept in `with`, and for the second in `without`.
    pub fn nodes(&mut self, with: Concept, without: Concept) -> (Node, Node) {
        (self.with.node(&self.concepts, with), self.without.node(&self.concepts, without))
    }

    /// Whether the version `without` entails the inclusion.
    pub fn survives(&mut self, sub: Concept, sup: Concept) -> bool {
        self.without.entails(&self.concepts, sub, sup)
    }

    pub fn differs(&mut self, sub: Concept, sup: Concept) -> bool {
        !self.survives(sub, sup) && self.with.entails(&self.concepts, sub, sup)
    }

    /// How many atoms hold of the concept in the version `with`: more than of any strictly above it.
    pub fn depth(&mut self, concept: Concept) -> usize {
        let node = self.with.node(&self.concepts, concept);
        self.with.atoms(node).len()
    }
}

/// The roles that none of the others `beats`; of several that beat each other, the first.
pub fn unbeaten(roles: &[Role], beats: impl Fn(Role, Role) -> bool) -> Vec<Role> {
    let beaten = |role: Role| {
        roles.iter().any(|&other| beats(other, role) && (other < role || !beats(role, other)))
    };
    roles.iter().copied().filter(|&role| !beaten(role)).collect()
}
