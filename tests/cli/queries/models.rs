//! Canonical models, built the naive way: apply every axiom to every element until nothing changes.
//! Nothing here is shared with the product.

use std::collections::BTreeSet;

pub type Name = String;
pub const NOTHING: &str = "Nothing";

#[derive(Clone, Debug, PartialEq)]
pub enum Class {
    Name(Name),
    And(Vec<Class>),
    Some(Name, Box<Class>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Axiom {
    Sub(Class, Class),
    Equal(Name, Class),
    SubProperty(Name, Name),
    Domain(Name, Class),
    Range(Name, Class),
}

/// A subject, `a` or a property, and an object. In a query, a name with `?` is a variable.
pub type Triple = [Name; 3];

#[derive(Default)]
pub struct Model {
    /// An individual's name, or what an unnamed element was made for.
    elements: Vec<String>,
    individuals: usize,
    types: BTreeSet<(usize, Name)>,
    edges: BTreeSet<(usize, Name, usize)>,
}

impl Model {
    /// Two models of the same data number its individuals alike.
    pub fn new(axioms: &[Axiom], data: &[Triple]) -> Model {
        let mut model = Model::default();
        for [subject, property, object] in data {
            let subject = model.element(subject);
            if property == "a" {
                model.types.insert((subject, object.clone()));
            } else {
                let object = model.element(object);
                model.edges.insert((subject, property.clone(), object));
            }
        }
        model.individuals = model.elements.len();
        loop {
            let size = model.types.len() + model.edges.len();
            axioms.iter().for_each(|axiom| model.apply(axiom));
            if size == model.types.len() + model.edges.len() {
                return model;
            }
        }
    }

    fn element(&mut self, name: &str) -> usize {
        self.elements.iter().position(|own| own == name).unwrap_or_else(|| {
            self.elements.push(name.into());
            self.elements.len() - 1
        })
    }

    fn apply(&mut self, axiom: &Axiom) {
        let edges = |model: &Model, property: &Name| -> Vec<(usize, usize)> {
            model.edges.iter().filter(|it| it.1 == *property).map(|it| (it.0, it.2)).collect()
        };
        match axiom {
            Axiom::Sub(sub, sup) => self.include(sub, sup),
            Axiom::Equal(name, class) => {
                self.include(&Class::Name(name.clone()), class);
                self.include(class, &Class::Name(name.clone()));
            }
            Axiom::SubProperty(sub, sup) => {
                let implied =
                    edges(self, sub).into_iter().map(|(from, to)| (from, sup.clone(), to));
                self.edges.extend(implied);
            }
            Axiom::Domain(own, class) => {
                edges(self, own).iter().for_each(|it| self.make(it.0, class))
            }
            Axiom::Range(own, class) => {
                edges(self, own).iter().for_each(|it| self.make(it.1, class))
            }
        }
    }

    fn include(&mut self, sub: &Class, sup: &Class) {
        for element in 0..self.elements.len() {
            if self.is_in(element, sub) {
                self.make(element, sup);
            }
        }
    }

    fn is_in(&self, element: usize, class: &Class) -> bool {
        match class {
            Class::Name(name) => self.types.contains(&(element, name.clone())),
            Class::And(parts) => parts.iter().all(|part| self.is_in(element, part)),
            Class::Some(property, filler) => (self.edges.iter())
                .any(|it| it.0 == element && it.1 == *property && self.is_in(it.2, filler)),
        }
    }

    fn make(&mut self, element: usize, class: &Class) {
        match class {
            Class::Name(name) => _ = self.types.insert((element, name.clone())),
            Class::And(parts) => parts.iter().for_each(|part| self.make(element, part)),
            Class::Some(property, filler) => {
                let target = self.element(&format!("{class:?}"));
                self.edges.insert((element, property.clone(), target));
                self.make(target, filler);
            }
        }
    }

    fn is_contradictory(&self) -> bool {
        self.types.iter().any(|it| it.1 == NOTHING)
    }

    /// For a query in the shape of a tree. Any other could match where the model shares an element.
    pub fn answers(&self, query: &[Triple]) -> bool {
        let is_unbound = |name: &Name| name.starts_with('?');
        let place =
            |name: &Name| name.parse().ok().or(self.elements.iter().position(|it| it == name));
        let may_hold = |[subject, property, object]: &Triple| match place(subject) {
            _ if is_unbound(subject) || is_unbound(object) => true,
            Some(from) if property == "a" => self.types.contains(&(from, object.clone())),
            Some(from) => {
                place(object).is_some_and(|to| self.edges.contains(&(from, property.clone(), to)))
            }
            None => false,
        };
        self.is_contradictory()
            || query.iter().all(may_hold)
                && query.iter().flatten().find(|name| is_unbound(name)).is_none_or(|variable| {
                    (0..self.elements.len()).any(|element| {
                        let bind =
                            |name: Name| if name == *variable { element.to_string() } else { name };
                        self.answers(&Vec::from_iter(query.iter().map(|it| it.clone().map(bind))))
                    })
                })
    }

    /// Whether the other model gives every answer over the signature that this one does.
    pub fn is_within(&self, other: &Model, signature: &[Name], is_conjunctive: bool) -> bool {
        if self.is_contradictory() || other.is_contradictory() {
            return other.is_contradictory();
        }
        let (own, others) = (0..self.elements.len(), 0..other.elements.len());
        let has_types = |&(x, y): &(usize, usize)| {
            let mut types = self.types.iter().filter(|it| it.0 == x && signature.contains(&it.1));
            types.all(|it| other.types.contains(&(y, it.1.clone())))
        };
        let mut similar: BTreeSet<(usize, usize)> = own
            .clone()
            .flat_map(|x| others.clone().map(move |y| (x, y)))
            .filter(has_types)
            .collect();
        let watched: Vec<_> = self.edges.iter().filter(|it| signature.contains(&it.1)).collect();
        loop {
            let before = similar.clone();
            similar.retain(|&(x, y)| {
                watched.iter().filter(|it| it.0 == x).all(|&(_, property, to)| {
                    let is_asked = |it: &Name| is_conjunctive || it == property;
                    let joint =
                        watched.iter().filter(|it| (it.0, it.2) == (x, *to) && is_asked(&it.1));
                    others.clone().filter(|&next| before.contains(&(*to, next))).any(|next| {
                        joint.clone().all(|it| other.edges.contains(&(y, it.1.clone(), next)))
                    })
                })
            });
            if similar == before {
                break;
            }
        }
        (0..self.individuals).all(|named| similar.contains(&(named, named)))
            && watched
                .iter()
                .filter(|it| it.2 < self.individuals)
                .all(|it| other.edges.contains(it))
            && (!is_conjunctive || own.into_iter().all(|x| similar.iter().any(|it| it.0 == x)))
    }
}
