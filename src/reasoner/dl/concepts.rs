//! Class expressions and data ranges, interned, with as few constructors as SROIQ(D) needs.
//!
//! A concept is a shape and a sign, so negation costs nothing and there is no separate negation
//! normal form: `C or D` is `not (not C and not D)`, `r only C` is `not (r some not C)`, and
//! `r max n C` is `not (r min n+1 C)`.

use std::ops::Not;

use super::roles::Role;
use super::rules::Atom;
use crate::model::Map;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Concept(u32);

impl Concept {
    /// Every individual, or below a data property every value.
    pub const TOP: Concept = Concept(0);
    pub const BOTTOM: Concept = Concept(1);

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Concept {
    type Output = Concept;

    fn not(self) -> Concept {
        Concept(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Top,
    /// A class, a nominal, or a datatype of which nothing is known.
    Name(Atom),
    /// Two or more, sorted, none of them a conjunction.
    And(Vec<Concept>),
    /// The count is at least 1.
    AtLeast(u32, Role, Concept),
    /// `r Self`.
    Loop(Role),
    /// A set of data values, by its place in `Rules::value_sets`.
    Values(u32),
    /// One data value, of which it is not known which.
    Constant(Atom),
}

pub struct Concepts {
    shapes: Vec<Shape>,
    by_shape: Map<Shape, Concept>,
}

impl Default for Concepts {
    fn default() -> Concepts {
        Concepts { shapes: vec![Shape::Top], by_shape: Map::default() }
    }
}

impl Concepts {
    /// The shape, whatever the sign.
    pub fn shape(&self, concept: Concept) -> &Shape {
        &self.shapes[(concept.0 >> 1) as usize]
    }

    pub fn intern(&mut self, shape: Shape) -> Concept {
        *self.by_shape.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Concept((self.shapes.len() as u32 - 1) << 1)
        })
    }

    pub fn name(&mut self, atom: Atom) -> Concept {
        self.intern(Shape::Name(atom))
    }

    /// The concepts whose conjunction this is: none for the top, and itself for most.
    pub fn conjuncts(&self, concept: Concept) -> Vec<Concept> {
        match self.shape(concept) {
            Shape::Top if concept.is_positive() => Vec::new(),
            Shape::And(parts) if concept.is_positive() => parts.clone(),
            _ => vec![concept],
        }
    }

    pub fn disjuncts(&self, concept: Concept) -> Vec<Concept> {
        self.conjuncts(!concept).into_iter().map(Not::not).collect()
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        let mut parts: Vec<Concept> = parts.into_iter().flat_map(|c| self.conjuncts(c)).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Concept::TOP,
            [only] => only,
            [Concept::BOTTOM, ..] => Concept::BOTTOM,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Concept::BOTTOM,
            _ => self.intern(Shape::And(parts)),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        !self.and(parts.into_iter().map(Not::not))
    }

    pub fn at_least(&mut self, count: u32, role: Role, filler: Concept) -> Concept {
        match (count, filler) {
            (0, _) => Concept::TOP,
            (_, Concept::BOTTOM) => Concept::BOTTOM,
            _ => self.intern(Shape::AtLeast(count, role, filler)),
        }
    }

    pub fn at_most(&mut self, count: u32, role: Role, filler: Concept) -> Concept {
        !self.at_least(count + 1, role, filler)
    }

    pub fn some(&mut self, role: Role, filler: Concept) -> Concept {
        self.at_least(1, role, filler)
    }

    pub fn all(&mut self, role: Role, filler: Concept) -> Concept {
        !self.some(role, !filler)
    }

    /// `r1 some (r2 some … end)`.
    pub fn path(&mut self, roles: &[Role], end: Concept) -> Concept {
        roles.iter().rev().fold(end, |rest, &role| self.some(role, rest))
    }
}
