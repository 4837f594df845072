//! A witness and its example, while the example is still made of concepts.

use crate::difference::{Side, Witness};
use crate::model::{Id, Op, Store};
use crate::reasoner::el::{Concept, Concepts, Role};

/// An example with more names than this is not written out.
pub const LARGEST_EXAMPLE: u32 = 1000;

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

/// A witness without an example. There can be one for each class, so it takes little room while
/// the models take much.
pub struct Bare {
    pub side: Side,
    pub term: Option<Id>,
    pub in_hierarchy: bool,
}

impl From<Bare> for Witness {
    fn from(Bare { side, term, in_hierarchy }: Bare) -> Witness {
        Witness { in_hierarchy, ..Witness::new(side, term) }
    }
}

/// A witness whose example is not yet in the store, which the two directions cannot both write to.
pub struct Finding {
    pub witness: Witness,
    pub example: Option<Example>,
}

impl Finding {
    pub fn new(side: Side, term: Option<Id>, in_hierarchy: bool) -> Finding {
        Finding { witness: Bare { side, term, in_hierarchy }.into(), example: None }
    }

    pub fn export(self, concepts: &Concepts, store: &mut Store) -> Witness {
        let example = self.example.and_then(|example| example.export(concepts, store));
        Witness { example, ..self.witness }
    }
}
