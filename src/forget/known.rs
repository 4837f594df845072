//! What the result is certain to hold, as a quick test of whether one concept entails another.
//!
//! Nearly all pairs that are tried fail. So each concept gets two small sets of hashed names, those
//! that it *has* in its canonical model and those that it *needs*, and the reasoner sees only the
//! pairs in which the one covers the other.

use std::sync::Arc;

use crate::model::Map;
use crate::reasoner::el::{Concept, Concepts, Node, Rules, Saturation, Shape, Versions};

/// Names this far below the root are not looked for: a concept is taken to have them all.
const DEEPEST: usize = 40;

#[derive(Clone, Copy, Default)]
struct Sketch {
    /// The classes at the root, and the roles of the paths that start there.
    root: u128,
    /// The classes below it.
    below: [u128; 2],
}

impl Sketch {
    const ALL: Sketch = Sketch { root: !0, below: [!0; 2] };

    fn add(&mut self, other: Sketch) {
        self.root |= other.root;
        self.below = [0, 1].map(|half| self.below[half] | other.below[half]);
    }

    fn covers(self, other: Sketch) -> bool {
        other.root & !self.root == 0
            && (0..2).all(|half| other.below[half] & !self.below[half] == 0)
    }
}

/// A sketch, and what it gives to a concept that has an edge to it.
#[derive(Clone, Copy, Default)]
struct Sketches {
    own: Sketch,
    passed: Sketch,
}

impl Sketches {
    const ALL: Sketches = Sketches { own: Sketch::ALL, passed: Sketch { root: 0, ..Sketch::ALL } };

    fn add_class(&mut self, class: Concept) {
        self.own.root |= 1 << (class.index() % 127);
        self.passed.below[class.index() % 251 / 128] |= 1 << (class.index() % 251 % 128);
    }

    fn add_edge(&mut self, roles: impl Iterator<Item = usize>, target: Sketches) {
        roles.for_each(|role| self.own.root |= 1 << (127 - role % 128));
        self.own.add(target.passed);
        self.passed.add(target.passed);
    }
}

pub struct Known {
    rules: Arc<Rules>,
    model: Saturation,
    has_by_node: Map<Node, Sketches>,
    has: Map<Concept, Sketch>,
    needs: Map<Concept, Sketches>,
    /// How often the reasoner was asked.
    pub questions: u64,
}

impl Known {
    pub fn new(rules: &Arc<Rules>) -> Known {
        let (model, rules) = (Saturation::new(rules, Versions::NEW), Arc::clone(rules));
        let (has_by_node, has, needs) = Default::default();
        Known { rules, model, has_by_node, has, needs, questions: 0 }
    }

    pub fn entails(&mut self, concepts: &Concepts, sub: Concept, sup: Concept) -> bool {
        let has = self.has.get(&sub).copied().unwrap_or_else(|| {
            let node = self.model.node(concepts, sub);
            let has = self.has(concepts, node, 0).own;
            *self.has.entry(sub).or_insert(has)
        });
        has.covers(self.needs(concepts, sup).own) && {
            self.questions += 1;
            self.model.entails(concepts, sub, sup)
        }
    }

    fn has(&mut self, concepts: &Concepts, node: Node, depth: usize) -> Sketches {
        if let Some(&known) = self.has_by_node.get(&node) {
            return known;
        }
        if depth > DEEPEST || self.model.has(node, Concept::BOTTOM) {
            return Sketches::ALL;
        }
        // This is what a cycle finds when it comes round.
        self.has_by_node.insert(node, Sketches::ALL);
        let mut has = Sketches::default();
        for &atom in self.model.atoms(node).iter() {
            if !matches!(concepts.shape(atom), Shape::And(..) | Shape::Some(..) | Shape::Tail(..)) {
                has.add_class(atom);
            }
        }
        for link in self.model.links(node).to_vec() {
            let (role, target) = self.model.edge(link);
            let target = self.has(concepts, target, depth + 1);
            let starts = self.rules.roles(Versions::NEW).starts.from(role);
            has.add_edge(starts.iter().map(|role| role.index()), target);
        }
        self.has_by_node.insert(node, has);
        has
    }

    fn needs(&mut self, concepts: &Concepts, concept: Concept) -> Sketches {
        if let Some(&known) = self.needs.get(&concept) {
            return known;
        }
        let mut needs = Sketches::default();
        for part in concepts.conjuncts(concept) {
            match concepts.shape(part) {
                Shape::Some(role, filler) => {
                    needs.add_edge([role.index()].into_iter(), self.needs(concepts, filler));
                }
                _ => needs.add_class(part),
            }
        }
        *self.needs.entry(concept).or_insert(needs)
    }
}
