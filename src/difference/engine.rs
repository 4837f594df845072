//! The searches of one direction, and the witnesses that they come to.

use super::backward::Backward;
use super::focus::{Focus, Outline};
use super::forward::Forward;
use super::pair::Pair;
use super::{Relation, Side, Witness};
use crate::model::{Id, Op, Store};
use crate::reasoner::el::{Concept, Concepts, Role};

/// An example with more names than this is not written out.
pub const LARGEST_EXAMPLE: u32 = 1000;

pub struct Engine<'a, 'p> {
    pub pair: &'a mut Pair<'p>,
    pub focus: Focus,
    /// The named classes, watched or not, whose consequences may differ. `owl:Thing` can be one.
    pub affected_classes: Vec<Concept>,
    pub forward: Forward,
    pub backward: Backward,
}

impl<'a, 'p> Engine<'a, 'p> {
    pub fn new(pair: &'a mut Pair<'p>, outline: Outline, budget: u64) -> Self {
        let Outline { focus, classes: affected_classes, links } = outline.finish(pair);
        let (mut forward, backward) = (Forward::new(pair), Backward::new(pair, budget));
        forward.settle_links(pair, &focus, &links);
        Engine { pair, focus, affected_classes, forward, backward }
    }

    /// Whether `without` entails of `same` every Σ-concept that `with` entails of `concept`.
    pub fn covers(&mut self, concept: Concept, same: Concept) -> bool {
        let nodes = self.pair.nodes(concept, same);
        self.forward.simulates(self.pair, &self.focus, nodes)
    }

    /// A Σ-concept that `with` entails of the concept and `without` does not, if there is one.
    pub fn consequence(&mut self, concept: Concept) -> Option<Concept> {
        self.forward.consequence(self.pair, &self.focus, concept)
    }

    pub fn is_affected(&self, concept: Concept) -> bool {
        self.focus.affected.has(&self.pair.concepts, concept)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Example {
    Classes(Concept, Concept),
    Roles(Role, Role),
}

impl Example {
    pub fn inclusion(self, concepts: &mut Concepts) -> (Concept, Concept) {
        match self {
            Example::Classes(sub, sup) => (sub, sup),
            Example::Roles(sub, sup) => {
                (concepts.some(sub, Concept::MARKER), concepts.some(sup, Concept::MARKER))
            }
        }
    }

    fn export(self, concepts: &Concepts, store: &mut Store) -> Option<Id> {
        let (op, sides) = match self {
            Example::Classes(sub, sup) => {
                if concepts.size(sub).saturating_add(concepts.size(sup)) > LARGEST_EXAMPLE {
                    return None;
                }
                (Op::SubClassOf, [sub, sup].map(|side| concepts.export(side, store)))
            }
            Example::Roles(sub, sup) => {
                (Op::SubObjectPropertyOf, [sub, sup].map(|side| concepts.property(side)))
            }
        };
        Some(store.node(op, &sides))
    }
}

/// A witness whose example is not yet in the store, which the two directions cannot both write to.
pub struct Finding {
    pub witness: Witness,
    pub example: Option<Example>,
}

impl Finding {
    pub fn new(side: Side, term: Option<Id>, in_hierarchy: bool) -> Finding {
        let witness = Witness {
            side,
            term,
            example: None,
            causes: Vec::new(),
            justification: Vec::new(),
            relation: Relation::Direct,
            in_hierarchy,
            is_vacuous: false,
        };
        Finding { witness, example: None }
    }

    pub fn export(self, concepts: &Concepts, store: &mut Store) -> Witness {
        let example = self.example.and_then(|example| example.export(concepts, store));
        Witness { example, ..self.witness }
    }
}
