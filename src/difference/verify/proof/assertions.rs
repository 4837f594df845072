//! Assertions that bear on no class and no property.
//!
//! A model of a consistent ontology can be put beside any other, as long as no axiom ties the two
//! together. So take some assertions, with all others that share an individual with them. If they have
//! a model of their own, in which every other individual is missing, then they can be added to any
//! model of the rest. What they say of watched individuals is compared apart from this.

use super::beside::without;
use crate::difference::verify::reach::{joins_assertions, union, uses_top};
use crate::difference::verify::{Inquiry, Way, build};
use crate::locality;
use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::dl;

impl Inquiry<'_> {
    /// Some axioms of a version, without those assertions that are shown not to matter to classes
    /// and properties. If only some can go, the edited ones are tried.
    pub fn without_assertions(&mut self, way: Way, axioms: &[Id]) -> Vec<Id> {
        // An edited rule stays, as it may join with others to a rule over the signature.
        let is_rule = |axiom: &Id| self.store.op(*axiom) == Op::DLSafeRule;
        let edited_rules: Set<Id> = self.open[way].iter().copied().filter(is_rule).collect();
        let is_assertion =
            |axiom: &&Id| build::is_assertion(self.store, **axiom) && !edited_rules.contains(axiom);
        let (assertions, schema): (Vec<Id>, Vec<Id>) = axioms.iter().partition(is_assertion);
        let rules: Vec<Id> = axioms.iter().copied().filter(is_rule).collect();
        let is_beyond_el = |axiom: &&Id| self.given.input.beyond_el.contains(axiom);
        let joining: Vec<Id> = schema
            .iter()
            .filter(is_beyond_el)
            .copied()
            .filter(|&it| joins_assertions(self.store, it))
            .collect();
        if !self.is_consistent[way].is_yes()
            || assertions.iter().any(|&axiom| uses_top(self.store, axiom))
        {
            return axioms.to_vec();
        } else if joining.is_empty() {
            return schema;
        }
        let edited: Vec<Id> = self.open[way]
            .iter()
            .copied()
            .filter(|it| assertions.binary_search(it).is_ok())
            .collect();
        let (part, individuals) = self.connected(&assertions, &edited);
        let outsiders: Set<Id> =
            joining.iter().flat_map(|&it| dl::individuals(self.store, it)).collect();
        let is_apart = !part.is_empty()
            && !outsiders.iter().any(|it| individuals.contains(it))
            && !joining.iter().any(|&axiom| uses_top(self.store, axiom))
            && rules.iter().all(|&rule| is_connected(self.store, rule))
            && self.has_own_model(way, &union([&schema, &rules]), &part, &outsiders);
        axioms.iter().copied().filter(|it| !is_apart || part.binary_search(it).is_err()).collect()
    }

    /// The assertions that shared individuals link to some of them, sorted, and their individuals.
    fn connected(&self, assertions: &[Id], start: &[Id]) -> (Vec<Id>, Set<Id>) {
        let mut by_individual: Map<Id, Vec<Id>> = Map::default();
        for &axiom in assertions.iter().filter(|_| !start.is_empty()) {
            for individual in dl::individuals(self.store, axiom) {
                by_individual.entry(individual).or_default().push(axiom);
            }
        }
        let (mut part, mut individuals, mut todo) =
            (Set::default(), Set::default(), start.to_vec());
        while let Some(axiom) = todo.pop() {
            if part.insert(axiom) {
                for individual in dl::individuals(self.store, axiom) {
                    if individuals.insert(individual) {
                        todo.extend(&by_individual[&individual]);
                    }
                }
            }
        }
        let mut part: Vec<Id> = part.into_iter().collect();
        part.sort_unstable();
        (part, individuals)
    }

    /// A key or a rule could tie an individual of the part to one outside it.
    fn has_own_model(&mut self, way: Way, schema: &[Id], part: &[Id], outsiders: &Set<Id>) -> bool {
        let module = locality::bottom(self.store, schema, &self.store.entities_of(part));
        if module.iter().any(|&axiom| matches!(self.store.op(axiom), Op::HasKey | Op::DLSafeRule)) {
            return false;
        }
        let Some(alone) = without(self.store, &module, |it| outsiders.contains(&it)) else {
            return false;
        };
        let (store, axioms) = (&*self.store, [&alone, part].concat());
        self.reasoners.of(way).beside(store, &axioms, |it| it.is_consistent(store)).is_yes()
    }
}

/// Whether the object properties in the body of a rule link all its individuals and their variables.
/// Then it never matches some in each of two parts that no assertion links.
fn is_connected(store: &Store, rule: Id) -> bool {
    let &[body, head] = store.args(rule) else { return false };
    let things = |&atom: &Id| match (store.op(atom), store.args(atom)) {
        (Op::ClassAtom | Op::DataPropertyAtom, args) => &args[1..2],
        (Op::ObjectPropertyAtom, args) => &args[1..],
        (Op::SameIndividualAtom | Op::DifferentIndividualsAtom, args) => args,
        _ => &[],
    };
    let all =
        Vec::from_iter([body, head].iter().flat_map(|&side| store.args(side)).flat_map(things));
    let links = store.args(body).iter().filter(|&&atom| store.op(atom) == Op::ObjectPropertyAtom);
    let next = |thing: Id| {
        links.clone().map(things).filter(|it| it.contains(&thing)).flatten().copied().collect()
    };
    let reached = crate::shapes::closure(all.first().copied().copied(), next);
    all.iter().all(|thing| reached.contains(thing))
}
