//! What a query may be written in.

use crate::model::{Id, Op, Set, Store};
use crate::reasoner::el::{Bits, Concept, Concepts, Role, Shape, is_plain_property};

/// The signature Σ: the names that a query may use.
#[derive(Clone)]
pub struct Sigma {
    /// `owl:Thing` first.
    pub classes: Vec<Concept>,
    pub roles: Vec<Role>,
    class_bits: Bits,
    role_bits: Bits,
    /// For the first concepts, whether they are written in Σ.
    expressible: Vec<bool>,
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
        Sigma { classes, roles, class_bits, role_bits, expressible: Vec::new() }
    }

    /// True for `owl:Thing` and `owl:Nothing` too.
    pub fn has_class(&self, concept: Concept) -> bool {
        self.class_bits.contains(concept.index())
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.role_bits.contains(role.index())
    }

    /// Settles [`Sigma::expresses`] for all the concepts so far, which makes it a look-up.
    pub fn index(&mut self, concepts: &Concepts) {
        for next in concepts.all_from(self.expressible.len()) {
            let known = |part: Concept| self.expressible[part.index()];
            self.expressible.push(match concepts.shape(next) {
                Shape::And(a, b) => known(a) && known(b),
                Shape::Some(role, filler) => self.has_role(role) && known(filler),
                _ => self.has_class(next) || next == Concept::MARKER,
            });
        }
    }

    /// Whether a query may use the concept. The marker counts, as any such concept can replace it.
    pub fn expresses(&self, concepts: &Concepts, concept: Concept) -> bool {
        if let Some(&known) = self.expressible.get(concept.index()) {
            return known;
        }
        let (mut todo, mut seen) = (vec![concept], Set::default());
        while let Some(part) = todo.pop() {
            match (self.expressible.get(part.index()), concepts.shape(part)) {
                (Some(true), _) => {}
                (None, _) if !seen.insert(part) => {}
                (None, Shape::And(a, b)) => todo.extend([a, b]),
                (None, Shape::Some(role, filler)) if self.has_role(role) => todo.push(filler),
                (None, _) if self.has_class(part) || part == Concept::MARKER => {}
                _ => return false,
            }
        }
        true
    }
}
