//! What the EL part shows to be empty, beside the classes that became so.

use std::sync::Arc;

use crate::model::Id;
use crate::reasoner::el::{Concept, Concepts, Rules, Saturation, Versions};

pub struct Emptiness {
    /// For old and for new.
    pub is_inconsistent: [bool; 2],
    /// The properties that have an instance in no model of new, but in some of old.
    pub properties: Vec<Id>,
    /// The edited classes that are unsatisfiable in new.
    pub edited: Vec<Id>,
}

impl Emptiness {
    pub fn find(concepts: &mut Concepts, rules: &Arc<Rules>, edited: Vec<Id>) -> Emptiness {
        let mut versions = [Versions::OLD, Versions::NEW].map(|it| Saturation::new(rules, it));
        let mut is_empty = |version: usize, concepts: &Concepts, concept: Concept| {
            versions[version].entails(concepts, concept, Concept::BOTTOM)
        };
        let is_inconsistent = [0, 1].map(|version| is_empty(version, concepts, Concept::TOP));
        let mut properties = Vec::new();
        for role in concepts.roles().filter(|_| is_inconsistent == [false; 2]) {
            let used = concepts.some(role, Concept::TOP);
            if is_empty(1, concepts, used) && !is_empty(0, concepts, used) {
                properties.push(concepts.property(role));
            }
        }
        Emptiness { is_inconsistent, properties, edited }
    }
}
