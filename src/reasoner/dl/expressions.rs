//! From OWL's class expressions, data ranges and individuals to concepts.
//!
//! A datatype outside the OWL 2 datatype map is a set of values of which nothing is known, and a
//! literal of it is some member of that set.

use super::clausify::Clausifier;
use super::concepts::{Concept, Shape};
use super::datatypes::{Problem, Value, ValueSet};
use super::roles::Role;
use super::rules::{Atom, Meaning};
use super::swrl::Part;
use crate::model::{Id, Map, Op, Set, Store};

/// Datatype definitions are unfolded to this depth.
const MOST_NESTED_DEFINITIONS: usize = 32;

/// Larger cardinalities are read as this one. No search has the steps to tell the difference
/// between two of them, but they must not be taken for each other's negation.
const LARGEST_COUNT: u32 = u32::MAX - 2;

pub struct Translator {
    pub out: Clausifier,
    /// The concept of each class, individual, literal and expression so far.
    known: Map<Id, Concept>,
    /// Those of them that have no exact concept.
    inexact: Set<Id>,
    /// The value of each literal whose datatype is not in OWL 2's map.
    constants: Map<Id, Concept>,
    pub definitions: Map<Id, Id>,
    /// The datatypes whose definitions are being translated.
    open_definitions: Vec<Id>,
    /// The named individuals that have yet to be given the rules of keys.
    unkeyed: Vec<Atom>,
    /// Something was met that has no exact concept, so that neither a proof nor a model counts.
    pub is_inexact: bool,
    pub uses_top: bool,
}

impl Translator {
    pub fn new() -> Translator {
        Translator {
            out: Clausifier::new(),
            known: Map::default(),
            inexact: Set::default(),
            constants: Map::default(),
            definitions: Map::default(),
            open_definitions: Vec::new(),
            unkeyed: Vec::new(),
            is_inexact: false,
            uses_top: false,
        }
    }

    pub fn role(&mut self, store: &Store, property: Id) -> Role {
        let role = self.out.rules.roles.role(store, property);
        self.uses_top |= role == Role::TOP;
        self.is_inexact |= role == Role::TOP_DATA;
        role
    }

    pub fn roles(&mut self, store: &Store, properties: &[Id]) -> Vec<Role> {
        properties.iter().map(|&property| self.role(store, property)).collect()
    }

    /// The atom of a class other than `owl:Thing` and `owl:Nothing`, or of an individual.
    pub fn atom(&mut self, store: &Store, id: Id) -> Atom {
        let concept = self.concept(store, id);
        self.out.implying(concept)
    }

    pub fn fresh_individual(&mut self, is_named: bool) -> Atom {
        let atom = self.out.rules.atom(Meaning::Individual);
        self.out.rules.individuals.push(atom);
        self.unkeyed.extend(is_named.then_some(atom));
        atom
    }

    /// Lets keys and rules see the named individuals so far, and which nodes have them for a value.
    pub fn apply_keys(&mut self) {
        if self.unkeyed.is_empty() {
            return;
        }
        let rules = &mut self.out.rules;
        let mut roles: Vec<Role> = rules.keys.iter().flat_map(|key| key.roles.clone()).collect();
        roles.retain(|&role| !rules.roles.leads_to_data(role));
        // For a simple role, a rule looks at the edges.
        let bodies = rules.clauses.iter().flat_map(|clause| &clause.rule.body);
        let linked = bodies
            .filter_map(|part| if let Part::Link(_, role, _) = part { Some(*role) } else { None });
        roles.extend(linked.filter(|&role| !rules.roles.is_simple(role)));
        roles.sort_unstable();
        roles.dedup();
        for individual in std::mem::take(&mut self.unkeyed) {
            rules.imply(individual, Atom::NAMED, None);
            for &role in &roles {
                let value = rules.atom(Meaning::PathTo(role, individual));
                rules.matched.insert(value);
                let back = rules.all(rules.roles.inverse(role), value);
                rules.imply(individual, back, None);
            }
        }
    }

    pub fn concepts(&mut self, store: &Store, ids: &[Id]) -> Vec<Concept> {
        ids.iter().map(|&id| self.concept(store, id)).collect()
    }

    /// An individual or a literal stands for the set that has just it.
    pub fn concept(&mut self, store: &Store, id: Id) -> Concept {
        if let Some(&known) = self.known.get(&id) {
            self.is_inexact |= self.inexact.contains(&id);
            return known;
        }
        let was_inexact = std::mem::take(&mut self.is_inexact);
        let concept = self.translate(store, id);
        self.known.insert(id, concept);
        self.inexact.extend(self.is_inexact.then_some(id));
        self.is_inexact |= was_inexact;
        concept
    }

    fn translate(&mut self, store: &Store, id: Id) -> Concept {
        use Op::*;
        match (store.op(id), store.args(id)) {
            _ if id == Id::THING => Concept::TOP,
            _ if id == Id::NOTHING => Concept::BOTTOM,
            (Class, _) => self.fresh_name(Meaning::Class(id)),
            (op @ (NamedIndividual | AnonymousIndividual), _) => {
                let atom = self.fresh_individual(op == NamedIndividual);
                self.out.concepts.name(atom)
            }
            (Text | Literal, _) => self.literal(store, id),
            (Datatype, _) if self.definitions.contains_key(&id) => self.defined(store, id),
            (Datatype | DatatypeRestriction, _) => self.datatype(store, id),
            (DataIntersectionOf | DataUnionOf | DataComplementOf | DataOneOf, _)
                if let Ok(set) = ValueSet::of_range(store, id) =>
            {
                self.values(set)
            }
            (ObjectIntersectionOf | DataIntersectionOf, parts) => {
                let parts = self.concepts(store, parts);
                self.out.concepts.and(parts)
            }
            (ObjectUnionOf | DataUnionOf | ObjectOneOf | DataOneOf, parts) => {
                let parts = self.concepts(store, parts);
                self.out.concepts.or(parts)
            }
            (ObjectComplementOf | DataComplementOf, &[negated]) => !self.concept(store, negated),
            (ObjectHasSelf, &[property]) => {
                let role = self.role(store, property);
                self.out.concepts.intern(Shape::Loop(role))
            }
            (
                op @ (ObjectSomeValuesFrom | DataSomeValuesFrom | ObjectHasValue | DataHasValue
                | ObjectAllValuesFrom | DataAllValuesFrom),
                &[property, filler],
            ) => {
                let (role, filler) = (self.role(store, property), self.concept(store, filler));
                match op {
                    ObjectAllValuesFrom | DataAllValuesFrom => self.out.concepts.all(role, filler),
                    _ => self.out.concepts.some(role, filler),
                }
            }
            (
                op @ (ObjectMinCardinality
                | DataMinCardinality
                | ObjectMaxCardinality
                | DataMaxCardinality
                | ObjectExactCardinality
                | DataExactCardinality),
                &[count, property, filler],
            ) => {
                let count = store.text(count).parse().unwrap_or(u32::MAX).min(LARGEST_COUNT);
                self.is_inexact |= count == LARGEST_COUNT;
                let (role, filler) = (self.role(store, property), self.concept(store, filler));
                let concepts = &mut self.out.concepts;
                let least = concepts.at_least(count, role, filler);
                let most = concepts.at_most(count, role, filler);
                match op {
                    ObjectMinCardinality | DataMinCardinality => least,
                    ObjectMaxCardinality | DataMaxCardinality => most,
                    _ => concepts.and([least, most]),
                }
            }
            _ => self.inexact(),
        }
    }

    fn inexact(&mut self) -> Concept {
        self.is_inexact = true;
        Concept::TOP
    }

    pub fn fresh_name(&mut self, meaning: Meaning) -> Concept {
        let atom = self.out.rules.atom(meaning);
        self.out.concepts.name(atom)
    }

    pub fn fresh_constant(&mut self) -> Concept {
        let atom = self.out.rules.atom(Meaning::Constant);
        self.out.concepts.intern(Shape::Constant(atom))
    }

    pub fn values(&mut self, set: ValueSet) -> Concept {
        if set.complement().is_ok_and(|rest| rest.is_empty()) {
            return Concept::TOP;
        }
        let sets = &mut self.out.rules.value_sets;
        sets.push(set);
        self.out.concepts.intern(Shape::Values(sets.len() as u32 - 1))
    }

    fn literal(&mut self, store: &Store, literal: Id) -> Concept {
        match (Value::of(store, literal), store.args(literal)) {
            (Ok(value), _) => self.values(ValueSet::single(&value)),
            (Err(Problem::UnknownDatatype), &[_, datatype]) => {
                let constant = self.constants.get(&literal).copied();
                let constant = constant.unwrap_or_else(|| self.fresh_constant());
                self.constants.insert(literal, constant);
                // A datatype may list literals of its own type. There they are just those values.
                if self.open_definitions.contains(&datatype) {
                    return constant;
                }
                let parts = [constant, self.concept(store, datatype)];
                self.out.concepts.and(parts)
            }
            (Err(Problem::TooLarge), _) => self.inexact(),
            (Err(_), _) => self.fresh_constant(),
        }
    }

    fn defined(&mut self, store: &Store, datatype: Id) -> Concept {
        let open = &self.open_definitions;
        if open.len() == MOST_NESTED_DEFINITIONS || open.contains(&datatype) {
            return self.inexact();
        }
        self.open_definitions.push(datatype);
        let concept = self.concept(store, self.definitions[&datatype]);
        self.open_definitions.pop();
        concept
    }

    fn datatype(&mut self, store: &Store, range: Id) -> Concept {
        match (ValueSet::of_range(store, range), store.op(range)) {
            (Ok(set), _) => self.values(set),
            (Err(Problem::UnknownDatatype), Op::Datatype) => self.fresh_name(Meaning::Plain),
            (Err(_), _) => self.inexact(),
        }
    }
}
