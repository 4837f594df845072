//! EL concepts, interned. They are the nodes of the hypergraph, and also the queries put to it.

use smallvec::SmallVec;

use crate::model::{Id, Map, Op, Set, Store};

/// A concept's parts have smaller numbers than the concept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Concept(u32);

impl Concept {
    pub const TOP: Concept = Concept(0);
    pub const BOTTOM: Concept = Concept(1);
    /// A class that no axiom mentions. What holds for it holds for any class in its place.
    pub const MARKER: Concept = Concept(2);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A named object property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role(u32);

impl Role {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Top,
    Bottom,
    Class(Id),
    /// Conjunctions are binary, which keeps the backward search from multiplying wide ones out.
    And(Concept, Concept),
    Some(Role, Concept),
    /// Stands for an expression outside EL, or for the class of an individual.
    Opaque(Id),
    /// A class above both parts, which keeps a long list of disjoint classes linear in size.
    Either(Concept, Concept),
    /// The places where a path of the role may end and still go on to the concept.
    Tail(Role, Concept),
    /// A class with no meaning but what the rules give it.
    Fresh(u32),
}

pub type Conjuncts = SmallVec<[Concept; 8]>;

#[derive(Clone, Copy)]
struct Note {
    size: u32,
    /// The first concept that has this one for its latest part; `TOP` if there is none. Most
    /// concepts are found that way, at less cost than in a map.
    first_user: Concept,
}

#[derive(Clone)]
pub struct Concepts {
    shapes: Vec<Shape>,
    notes: Vec<Note>,
    /// Without the concepts that are a [`Note::first_user`].
    concept_by_shape: Map<Shape, Concept>,
    /// For classes it takes the place of the map, with a place for each id or none at all. `TOP` marks an empty place.
    concept_by_class: Vec<Concept>,
    properties: Vec<Id>,
    role_by_property: Map<Id, Role>,
}

impl Concepts {
    /// With room for the concepts of so many of the store's axioms.
    pub fn new(store: &Store, axioms: usize) -> Concepts {
        let capacity = 3 * axioms;
        let places = if store.len() < 64 * axioms { store.len() } else { 0 };
        let mut concepts = Concepts {
            shapes: Vec::with_capacity(capacity),
            notes: Vec::with_capacity(capacity),
            concept_by_shape: Map::with_capacity_and_hasher(axioms / 2, Default::default()),
            concept_by_class: vec![Concept::TOP; places],
            properties: Vec::new(),
            role_by_property: Map::default(),
        };
        for shape in [Shape::Top, Shape::Bottom, Shape::Fresh(Concept::MARKER.0)] {
            concepts.intern(shape);
        }
        concepts
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Concept> + Clone + use<> {
        self.all_from(0)
    }

    pub fn all_from(&self, index: usize) -> impl Iterator<Item = Concept> + Clone + use<> {
        (index as u32..self.shapes.len() as u32).map(Concept)
    }

    pub fn roles(&self) -> impl ExactSizeIterator<Item = Role> + Clone + use<> {
        (0..self.properties.len() as u32).map(Role)
    }

    pub fn shape(&self, concept: Concept) -> Shape {
        self.shapes[concept.index()]
    }

    /// The number of names in the concept when it is written out, up to `u32::MAX`.
    pub fn size(&self, concept: Concept) -> u32 {
        self.notes[concept.index()].size
    }

    /// The class that the concept names, `owl:Thing` and `owl:Nothing` included.
    pub fn name(&self, concept: Concept) -> Option<Id> {
        match self.shape(concept) {
            Shape::Top => Some(Id::THING),
            Shape::Bottom => Some(Id::NOTHING),
            Shape::Class(class) => Some(class),
            _ => None,
        }
    }

    pub fn property(&self, role: Role) -> Id {
        self.properties[role.index()]
    }

    /// For anything but a class.
    pub(super) fn intern(&mut self, shape: Shape) -> Concept {
        let next = Concept(self.shapes.len() as u32);
        let concept = match shape {
            Shape::And(_, latest) | Shape::Some(_, latest) => {
                match &mut self.notes[latest.index()].first_user {
                    user @ &mut Concept::TOP => {
                        *user = next;
                        next
                    }
                    user if self.shapes[user.index()] == shape => *user,
                    _ => *self.concept_by_shape.entry(shape).or_insert(next),
                }
            }
            _ => *self.concept_by_shape.entry(shape).or_insert(next),
        };
        if concept == next { self.push(shape) } else { concept }
    }

    fn push(&mut self, shape: Shape) -> Concept {
        let size = match shape {
            Shape::And(a, b) => self.size(a).saturating_add(self.size(b)),
            Shape::Some(_, filler) => self.size(filler).saturating_add(1),
            _ => 1,
        };
        self.notes.push(Note { size, first_user: Concept::TOP });
        self.shapes.push(shape);
        Concept(self.shapes.len() as u32 - 1)
    }

    pub fn fresh(&mut self) -> Concept {
        self.intern(Shape::Fresh(self.shapes.len() as u32))
    }

    pub fn class(&mut self, class: Id) -> Concept {
        self.find_class(class).unwrap_or_else(|| {
            match self.concept_by_class.get_mut(class.index()) {
                Some(place) => {
                    *place = Concept(self.shapes.len() as u32);
                    self.push(Shape::Class(class))
                }
                None => self.intern(Shape::Class(class)),
            }
        })
    }

    /// A quick look for a class, which may miss it. Any id may be given.
    pub(super) fn listed_class(&self, id: Id) -> Option<Concept> {
        self.concept_by_class.get(id.index()).copied().filter(|&class| class != Concept::TOP)
    }

    pub fn find_class(&self, class: Id) -> Option<Concept> {
        match (class, self.concept_by_class.get(class.index())) {
            (Id::THING, _) => Some(Concept::TOP),
            (Id::NOTHING, _) => Some(Concept::BOTTOM),
            (_, Some(&concept)) => (concept != Concept::TOP).then_some(concept),
            (_, None) => self.concept_by_shape.get(&Shape::Class(class)).copied(),
        }
    }

    pub fn role(&mut self, property: Id) -> Role {
        *self.role_by_property.entry(property).or_insert_with(|| {
            self.properties.push(property);
            Role(self.properties.len() as u32 - 1)
        })
    }

    pub fn and(&mut self, a: Concept, b: Concept) -> Concept {
        match (a.min(b), a.max(b)) {
            (low, high) if low == high || low == Concept::TOP => high,
            (low, high) => self.intern(Shape::And(low, high)),
        }
    }

    /// The conjunction of the parts, the same whatever their order.
    pub fn and_all(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        let mut parts: Conjuncts = parts.into_iter().collect();
        parts.sort_unstable();
        parts.dedup();
        parts.into_iter().fold(Concept::TOP, |all, part| self.and(all, part))
    }

    pub fn some(&mut self, role: Role, filler: Concept) -> Concept {
        self.intern(Shape::Some(role, filler))
    }

    /// `r1 some (r2 some ... end)`.
    pub fn path(&mut self, roles: &[Role], end: Concept) -> Concept {
        roles.iter().rev().fold(end, |filler, &role| self.some(role, filler))
    }

    /// The parts of a conjunction, none of them a conjunction or `TOP`, sorted.
    pub fn conjuncts(&self, concept: Concept) -> Conjuncts {
        if concept != Concept::TOP && !matches!(self.shape(concept), Shape::And(..)) {
            return Conjuncts::from_slice(&[concept]);
        }
        // Taking the largest first visits a shared part once, and needs no recursion.
        let (mut todo, mut parts) = (Conjuncts::from_slice(&[concept]), Conjuncts::new());
        while let Some(next) = todo.pop() {
            match self.shape(next) {
                Shape::Top => {}
                Shape::And(a, b) => {
                    for part in [a, b] {
                        if let Err(place) = todo.binary_search(&part) {
                            todo.insert(place, part);
                        }
                    }
                }
                _ => parts.push(next),
            }
        }
        parts.reverse();
        parts
    }

    /// The class expression for a concept that is made of names alone. It is written out in
    /// full, so mind its [`Concepts::size`].
    pub fn export(&self, concept: Concept, store: &mut Store) -> Id {
        match (self.shape(concept), self.name(concept)) {
            (_, Some(class)) => class,
            (Shape::Some(role, filler), _) => {
                let args = [self.property(role), self.export(filler, store)];
                store.node(Op::ObjectSomeValuesFrom, &args)
            }
            (Shape::And(..), _) => {
                let parts = self.conjuncts(concept);
                let parts: Vec<Id> = parts.iter().map(|&part| self.export(part, store)).collect();
                store.node(Op::ObjectIntersectionOf, &parts)
            }
            (shape, _) => unreachable!("{shape:?} is outside every signature"),
        }
    }

    /// The concept and all that it is made of, each after its own parts. What `is_known` is left
    /// out, and not looked into.
    pub fn parts(&self, concept: Concept, is_known: impl Fn(Concept) -> bool) -> Vec<Concept> {
        let (mut parts, mut seen) = (Vec::new(), Set::default());
        let mut todo = vec![(concept, false)];
        while let Some((next, is_ready)) = todo.pop() {
            if is_ready {
                parts.push(next);
            } else if !is_known(next) && seen.insert(next) {
                todo.push((next, true));
                match self.shape(next) {
                    Shape::And(a, b) => todo.extend([(b, false), (a, false)]),
                    Shape::Some(_, filler) => todo.push((filler, false)),
                    _ => {}
                }
            }
        }
        parts
    }

    /// The concept with another in place of [`Concept::MARKER`].
    pub fn substitute(&mut self, concept: Concept, other: Concept) -> Concept {
        let mut replaced: Map<Concept, Concept> = Map::default();
        for part in self.parts(concept, |_| false) {
            let new = match self.shape(part) {
                Shape::And(a, b) => self.and(replaced[&a], replaced[&b]),
                Shape::Some(role, filler) => self.some(role, replaced[&filler]),
                _ if part == Concept::MARKER => other,
                _ => part,
            };
            replaced.insert(part, new);
        }
        replaced[&concept]
    }

    /// The same concept as `other` holds. `copied` remembers the parts, which keeps sharing.
    pub fn import(
        &mut self,
        other: &Concepts,
        concept: Concept,
        copied: &mut Map<Concept, Concept>,
    ) -> Concept {
        for part in other.parts(concept, |part| copied.contains_key(&part)) {
            let copy = match other.shape(part) {
                _ if part <= Concept::MARKER => part,
                Shape::And(a, b) => self.and(copied[&a], copied[&b]),
                Shape::Some(role, filler) => {
                    let role = self.role(other.property(role));
                    self.some(role, copied[&filler])
                }
                Shape::Class(class) => self.class(class),
                shape @ Shape::Opaque(_) => self.intern(shape),
                _ => self.fresh(),
            };
            copied.insert(part, copy);
        }
        copied[&concept]
    }
}
