//! The canonical models of the two versions, seen from one direction.

use std::sync::Arc;

use crate::reasoner::el::{Concept, Concepts, Node, Role, RoleBox, Rules, Saturation, Versions};

/// A difference is an inclusion that holds in the version `with` and not in the one `without`.
/// Which of old and new that is depends on the direction.
pub struct Pair {
    pub concepts: Concepts,
    pub with: Saturation,
    pub without: Saturation,
}

impl Pair {
    /// `version` is the version `with`.
    pub fn new(rules: &Arc<Rules>, concepts: Concepts, version: Versions) -> Pair {
        let with = Saturation::new(rules, version);
        let without = Saturation::new(rules, version.other());
        Pair { concepts, with, without }
    }

    /// The rules of both versions.
    pub fn rules(&self) -> &Arc<Rules> {
        self.with.rules()
    }

    /// Which version `with` is.
    pub fn version(&self) -> Versions {
        self.with.version()
    }

    pub fn roles_with(&self) -> &RoleBox {
        self.rules().roles(self.with.version())
    }

    pub fn roles_without(&self) -> &RoleBox {
        self.rules().roles(self.without.version())
    }

    /// Whether either model has passed a limit. Whatever was found since then is void.
    pub fn is_full(&self) -> bool {
        self.with.is_full() || self.without.is_full()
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
        self.with.size(node)
    }
}

/// The roles that none of the others `beats`; of several that beat each other, the first.
pub fn unbeaten(roles: &[Role], beats: impl Fn(Role, Role) -> bool) -> Vec<Role> {
    let beaten = |role: Role| {
        roles.iter().any(|&other| beats(other, role) && (other < role || !beats(role, other)))
    };
    roles.iter().copied().filter(|&role| !beaten(role)).collect()
}
