//! SWRL rules, read as DL-safe (Motik, Sattler and Studer, "Query Answering for OWL-DL with Rules",
//! 2005): a variable stands for a named individual or for a data value.
//!
//! So a rule says nothing of the nodes that a tableau makes up, and `tableau::matching` applies it to
//! the others. Of the built-ins, the comparisons are evaluated. Where any other could make a rule
//! fire, the graph is not known to be a model.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::concepts::Concept;
use super::datatypes::{Value, ValueSet};
use super::expressions::Translator;
use super::roles::Role;
use super::rules::{Atom, Meaning, Origin};
use crate::model::vocabulary::SWRLB;
use crate::model::{Id, Map, Op, Store};

/// The variables of a rule are numbered from 0. So is each individual and literal in it.
pub type Variable = usize;

/// An atom of a rule. `C` stands for a class or a data range.
#[derive(Clone)]
pub enum Part<C> {
    Class(Variable, C),
    /// By an object property or a data property.
    Link(Variable, Role, Variable),
    /// With the values of the range, where they are known.
    Range(Variable, C, Option<ValueSet>),
    Same(Variable, Variable),
    Different(Variable, Variable),
    /// Two data variables stand for one value.
    Identical(Variable, Variable),
    /// The first value stands to the second in one of these ways.
    Compare(Operand, &'static [Ordering], Operand),
    /// It is not evaluated.
    Unknown,
}

#[derive(Clone)]
pub enum Operand {
    Variable(Variable),
    Value(Value),
}

#[derive(Clone)]
pub struct SafeRule<C> {
    /// For each variable, whether it stands for a data value.
    pub is_data: Vec<bool>,
    pub body: Vec<Part<C>>,
    /// Without one, the body never holds.
    pub head: Vec<Part<C>>,
}

/// A rule for the tableau. Each part of its body has a variable that those before it bind, if it can.
///
/// In the body, the atom of a class marks its named members, and that of a range puts a value outside
/// it. In the head, an atom puts a node inside.
pub struct Clause {
    pub rule: SafeRule<Atom>,
    pub origin: Origin,
}

impl<C> Part<C> {
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Part::Class(one, _) | Part::Range(one, ..) => vec![*one],
            Part::Link(one, _, other)
            | Part::Same(one, other)
            | Part::Different(one, other)
            | Part::Identical(one, other) => vec![*one, *other],
            Part::Compare(one, _, other) => {
                let variable =
                    |it: &Operand| if let Operand::Variable(it) = it { Some(*it) } else { None };
                [one, other].into_iter().filter_map(variable).collect()
            }
            Part::Unknown => Vec::new(),
        }
    }

    /// `convert` is also told whether it is given a data range.
    fn map<D>(self, convert: impl FnOnce(C, bool) -> D) -> Part<D> {
        match self {
            Part::Class(variable, class) => Part::Class(variable, convert(class, false)),
            Part::Range(variable, range, set) => Part::Range(variable, convert(range, true), set),
            Part::Link(from, role, to) => Part::Link(from, role, to),
            Part::Same(one, other) => Part::Same(one, other),
            Part::Different(one, other) => Part::Different(one, other),
            Part::Identical(one, other) => Part::Identical(one, other),
            Part::Compare(one, orders, other) => Part::Compare(one, orders, other),
            Part::Unknown => Part::Unknown,
        }
    }
}

fn comparison(iri: &str) -> Option<&'static [Ordering]> {
    Some(match iri.strip_prefix(SWRLB)? {
        "equal" => &[Equal],
        "notEqual" => &[Less, Greater],
        "lessThan" => &[Less],
        "lessThanOrEqual" => &[Less, Equal],
        "greaterThan" => &[Greater],
        "greaterThanOrEqual" => &[Greater, Equal],
        _ => return None,
    })
}

/// Reads one rule.
struct Reader<'a> {
    translator: &'a mut Translator,
    store: &'a Store,
    rule: SafeRule<Concept>,
    /// Each argument so far, with whether it stood for a data value.
    variable_by_argument: Map<(Id, bool), Variable>,
}

impl Reader<'_> {
    fn fresh(&mut self, is_data: bool) -> Variable {
        self.rule.is_data.push(is_data);
        self.rule.is_data.len() - 1
    }

    /// An individual is a variable that only it can be the value of.
    fn individual(&mut self, argument: Id) -> Variable {
        if let Some(&known) = self.variable_by_argument.get(&(argument, false)) {
            return known;
        }
        let variable = self.fresh(false);
        self.variable_by_argument.insert((argument, false), variable);
        if self.store.op(argument) != Op::Variable {
            self.translator.is_inexact |= self.store.op(argument) != Op::NamedIndividual;
            let itself = self.translator.concept(self.store, argument);
            self.rule.body.push(Part::Class(variable, itself));
        }
        variable
    }

    /// `None` unless a data property of the body gives the variable its value.
    fn bound(&self, argument: Id) -> Option<Variable> {
        self.variable_by_argument.get(&(argument, true)).copied()
    }

    /// Each use of a data property has a value of its own, which is then held to what is known of it.
    fn value(&mut self, argument: Id) -> Variable {
        let variable = self.fresh(true);
        if self.store.op(argument) != Op::Variable {
            let set = Value::of(self.store, argument).ok().map(|value| ValueSet::single(&value));
            let itself = self.translator.concept(self.store, argument);
            self.rule.body.push(Part::Range(variable, itself, set));
        } else if let Some(first) = self.bound(argument) {
            self.rule.body.push(Part::Identical(first, variable));
        } else {
            self.variable_by_argument.insert((argument, true), variable);
        }
        variable
    }

    fn operand(&self, argument: Id) -> Option<Operand> {
        match self.store.op(argument) {
            Op::Variable => self.bound(argument).map(Operand::Variable),
            _ => Value::of(self.store, argument).ok().map(Operand::Value),
        }
    }

    /// `None` if it is not evaluated.
    fn part(&mut self, atom: Id, is_head: bool) -> Option<Part<Concept>> {
        let store = self.store;
        Some(match (store.op(atom), store.args(atom)) {
            (Op::ClassAtom, &[class, member]) => {
                Part::Class(self.individual(member), self.translator.concept(store, class))
            }
            (Op::ObjectPropertyAtom, &[property, from, to]) => Part::Link(
                self.individual(from),
                self.translator.role(store, property),
                self.individual(to),
            ),
            (Op::DataPropertyAtom, &[property, from, to]) => {
                let (from, role) = (self.individual(from), self.translator.role(store, property));
                match store.op(to) {
                    _ if !is_head => Part::Link(from, role, self.value(to)),
                    Op::Variable => Part::Link(from, role, self.bound(to)?),
                    _ => {
                        let value = self.translator.concept(store, to);
                        Part::Class(from, self.translator.out.concepts.some(role, value))
                    }
                }
            }
            (Op::DataRangeAtom, &[range, value]) => {
                let set = ValueSet::of_range(store, range).ok();
                Part::Range(self.bound(value)?, self.translator.concept(store, range), set)
            }
            (Op::SameIndividualAtom, &[one, other]) => {
                Part::Same(self.individual(one), self.individual(other))
            }
            (Op::DifferentIndividualsAtom, &[one, other]) => {
                Part::Different(self.individual(one), self.individual(other))
            }
            (Op::BuiltInAtom, &[name, one, other]) => self.compared(
                self.operand(one)?,
                comparison(store.text(name))?,
                self.operand(other)?,
            ),
            _ => return None,
        })
    }

    /// A comparison with a constant is a data range, which also tells of values that are not known.
    fn compared(
        &mut self,
        one: Operand,
        orders: &'static [Ordering],
        other: Operand,
    ) -> Part<Concept> {
        let ranged = match (&one, &other) {
            (Operand::Variable(variable), Operand::Value(limit)) => {
                Some((*variable, orders.to_vec(), limit))
            }
            (Operand::Value(limit), Operand::Variable(variable)) => {
                Some((*variable, orders.iter().map(|order| order.reverse()).collect(), limit))
            }
            _ => None,
        };
        match ranged.and_then(|(variable, orders, limit)| {
            Some((variable, ValueSet::compared(&orders, limit)?))
        }) {
            Some((variable, set)) => {
                Part::Range(variable, self.translator.values(set.clone()), Some(set))
            }
            None => Part::Compare(one, orders, other),
        }
    }
}

impl Translator {
    pub fn rule(&mut self, store: &Store, body: Id, head: Id) -> SafeRule<Concept> {
        let rule = SafeRule { is_data: Vec::new(), body: Vec::new(), head: Vec::new() };
        let mut reader =
            Reader { translator: self, store, rule, variable_by_argument: Map::default() };
        let mut atoms = store.args(body).to_vec();
        atoms.sort_by_key(|&atom| store.op(atom) != Op::DataPropertyAtom);
        for atom in atoms {
            let part = reader.part(atom, false).unwrap_or(Part::Unknown);
            reader.rule.body.push(part);
        }
        for &atom in store.args(head) {
            let part = reader.part(atom, true).unwrap_or(Part::Unknown);
            reader.rule.head.push(part);
        }
        reader.rule
    }

    pub fn assert_rule(
        &mut self,
        SafeRule { is_data, mut body, head }: SafeRule<Concept>,
        axiom: Id,
    ) {
        let objects = (0..is_data.len()).filter(|&variable| !is_data[variable]);
        body.extend(objects.map(|variable| Part::Class(variable, Concept::TOP)));
        let is_open = |part: &Part<Concept>| matches!(part, Part::Unknown | Part::Compare(..));
        let copies_value =
            |part: &Part<Concept>| matches!(part, Part::Link(_, _, to) if is_data[*to]);
        self.out.rules.has_inexact_clause |=
            body.iter().chain(&head).any(is_open) || head.iter().any(copies_value);
        let out = &mut self.out;
        let mut recognise = |concept: Concept, is_range: bool| {
            if is_range {
                return out.implying(!concept);
            }
            let member = out.rules.atom(Meaning::Plain);
            let [named, name] = [Atom::NAMED, member].map(|atom| out.concepts.name(atom));
            let members = out.concepts.and([named, concept]);
            out.include(members, name, None);
            out.rules.matched.insert(member);
            member
        };
        let body = in_order(body, is_data.len())
            .into_iter()
            .map(|part| part.map(&mut recognise))
            .collect();
        let head =
            head.into_iter().map(|part| part.map(|concept, _| out.implying(concept))).collect();
        out.rules
            .clauses
            .push(Clause { rule: SafeRule { is_data, body, head }, origin: Some(axiom) }.into());
    }

    /// For each atom of the head, some concepts that have instances exactly if new individuals can
    /// meet the body and not that atom. What is not evaluated is left out of them.
    pub fn rule_denials(&mut self, rule: SafeRule<Concept>) -> Vec<Vec<Concept>> {
        let each = |&is_data: &bool| {
            if is_data {
                return self.fresh_constant();
            }
            let individual = self.fresh_individual(true);
            self.out.concepts.name(individual)
        };
        let things: Vec<Concept> = rule.is_data.iter().map(each).collect();
        let any_value = self.out.rules.roles.fresh_data_role();
        let concepts = &mut self.out.concepts;
        let mut said = |part: &Part<Concept>, holds: bool| {
            let (subject, what) = match *part {
                Part::Class(variable, class) | Part::Range(variable, class, _) => (variable, class),
                Part::Link(from, role, to) => (from, concepts.some(role, things[to])),
                Part::Same(one, other) | Part::Identical(one, other) => (one, things[other]),
                Part::Different(one, other) => (one, !things[other]),
                Part::Compare(..) | Part::Unknown => return Concept::TOP,
            };
            let both = concepts.and([things[subject], if holds { what } else { !what }]);
            if rule.is_data[subject] { concepts.some(any_value, both) } else { both }
        };
        let individuals = things.iter().zip(&rule.is_data).filter(|it| !it.1).map(|it| *it.0);
        let body = Vec::from_iter(individuals.chain(rule.body.iter().map(|part| said(part, true))));
        match &rule.head[..] {
            [] => vec![body],
            head => head.iter().map(|part| [&body[..], &[said(part, false)]].concat()).collect(),
        }
    }
}

impl SafeRule<Concept> {
    /// Whether a model of one of its denials shows that it does not follow.
    pub fn can_be_refuted(&self) -> bool {
        !self
            .body
            .iter()
            .chain(&self.head)
            .any(|part| matches!(part, Part::Compare(..) | Part::Unknown))
    }
}

/// Tests come as soon as their variables are bound, and links as soon as one end is. That a variable
/// is some named individual is kept only where nothing else binds it.
fn in_order(mut parts: Vec<Part<Concept>>, variables: usize) -> Vec<Part<Concept>> {
    let (mut ordered, mut is_bound) = (Vec::new(), vec![false; variables]);
    loop {
        parts.retain(
            |part| !matches!(*part, Part::Class(variable, Concept::TOP) if is_bound[variable]),
        );
        let rank = |&at: &usize| match &parts[at] {
            part if part.variables().iter().all(|&variable| is_bound[variable]) => 0,
            &Part::Link(from, _, to) if is_bound[from] || is_bound[to] => 1,
            Part::Class(_, Concept::TOP) => 4,
            Part::Class(..) => 2,
            Part::Link(..) => 3,
            _ => 5,
        };
        let Some(next) = (0..parts.len()).min_by_key(rank) else { return ordered };
        parts[next].variables().into_iter().for_each(|variable| is_bound[variable] = true);
        ordered.push(parts.remove(next));
    }
}
