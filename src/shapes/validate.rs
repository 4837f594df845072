//! Validation, as the SHACL Recommendation defines it for SHACL Core.

use super::formula::{Form, Formula, Formulas, Pairing, Path};
use super::graph::{Graph, Triple, closure, distinct};
use super::read::{Shapes, Unit};
use super::values::{self, Test};
use crate::model::{Id, Map, Ontology, Set, Store};

/// The shapes of one version, ready for data.
pub struct Validator {
    formulas: Formulas,
    shapes: Shapes,
}

/// A node that does not conform to a shape that targets it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Violation {
    /// An `Iri`, a literal or an anonymous individual.
    pub focus: Id,
    /// As in [`Revision`](super::Revision).
    pub shape: Id,
    pub path: Option<Path>,
    /// False if it only may not conform: the shape has SPARQL or recursion, or validators differ.
    pub is_proved: bool,
}

impl Validator {
    pub fn new(store: &mut Store, version: &Ontology) -> Validator {
        let mut formulas = Formulas::new(store);
        Validator { shapes: Shapes::read(store, &mut formulas, version), formulas }
    }

    /// The data graph of some axioms: their assertions, and their inclusions between named classes.
    pub fn triples(&self, store: &Store, axioms: impl IntoIterator<Item = Id>) -> Vec<Triple> {
        axioms.into_iter().filter_map(|axiom| self.formulas.typing.triple(store, axiom)).collect()
    }

    /// What is wrong with some data, sorted. It conforms if nothing is.
    pub fn validate(&self, store: &Store, data: &[Triple]) -> Vec<Violation> {
        let mut found = Vec::new();
        for (unit, focus, is_proved) in
            Evaluator::new(store, &self.formulas, data).breaches(&self.shapes.units)
        {
            let site = &self.shapes.sites[unit];
            found.push(Violation { focus, shape: site.owner, path: site.path.clone(), is_proved });
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// Evaluates formulas over one graph. `None` is unknown.
pub struct Evaluator<'a> {
    store: &'a Store,
    formulas: &'a Formulas,
    graph: Graph,
    known: Map<(Formula, Id), Option<bool>>,
}

fn all(values: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut whole = Some(true);
    for value in values {
        match value {
            Some(false) => return value,
            Some(true) => {}
            None => whole = None,
        }
    }
    whole
}

impl<'a> Evaluator<'a> {
    pub fn new(store: &'a Store, formulas: &'a Formulas, data: &[Triple]) -> Evaluator<'a> {
        Evaluator {
            store,
            formulas,
            graph: Graph::new(data.iter().copied()),
            known: Map::default(),
        }
    }

    /// The place of each unit that is not sure to hold, with the focus node and whether it is sure to fail.
    pub fn breaches(&mut self, units: &[Unit]) -> Vec<(usize, Id, bool)> {
        let (mut found, mut nodes_by_target) = (Vec::new(), Map::default());
        for (at, &Unit { target, constraint }) in units.iter().enumerate() {
            for &node in &*nodes_by_target.entry(target).or_insert_with(|| self.focus_nodes(target))
            {
                let value = self.holds(constraint, node);
                found.extend((value != Some(true)).then_some((at, node, value.is_some())));
            }
        }
        found
    }

    fn focus_nodes(&self, target: Formula) -> Vec<Id> {
        let ends = |property: &Id, end: usize| {
            distinct(self.graph.pairs(*property).iter().map(|pair| pair[end]))
        };
        match &self.formulas[target] {
            Form::Class(class) => self.graph.instances(self.formulas.typing, *class),
            Form::Test(Test::In(nodes)) => nodes.clone(),
            Form::AtLeast(_, Path::Forward(property), _) => ends(property, 0),
            Form::AtLeast(_, Path::Backward(property), _) => ends(property, 1),
            // Only an extension of SHACL gives it any.
            _ => Vec::new(),
        }
    }

    pub fn holds(&mut self, formula: Formula, node: Id) -> Option<bool> {
        if let Some(&known) = self.known.get(&(formula, node)) {
            return known;
        }
        let Evaluator { store, formulas, .. } = *self;
        let value = match &formulas[formula] {
            Form::All(operands) => all(operands.iter().map(|&operand| self.holds(operand, node))),
            Form::Not(operand) => self.holds(*operand, node).map(|value| !value),
            Form::Class(class) => Some(self.graph.classes(formulas.typing, node).contains(class)),
            Form::Test(test) => test.holds(store, &formulas.patterns, node),
            Form::AtLeast(least, path, filler) => {
                let nodes = self.follow(path, &[node]);
                let values = Vec::from_iter(nodes.into_iter().map(|it| self.holds(*filler, it)));
                let count = |wanted| values.iter().filter(|&&value| value == wanted).count();
                let (sure, open) = (count(Some(true)), count(None));
                (sure >= *least || sure + open < *least).then_some(sure >= *least)
            }
            Form::Pair(pairing, path, property) => self.pair(*pairing, path, *property, node),
            Form::UniqueLanguage(path) => {
                let (nodes, mut seen) = (self.follow(path, &[node]), Set::default());
                let mut tags = nodes.into_iter().filter_map(|it| values::language(store, it));
                Some(tags.all(|tag| seen.insert(tag)))
            }
            Form::Closed(allowed) => {
                Some(self.graph.about(node).iter().all(|it| allowed.binary_search(&it[0]).is_ok()))
            }
            Form::Opaque(_) => None,
            Form::Extension(_) => Some(true),
        };
        self.known.insert((formula, node), value);
        value
    }

    fn pair(&self, pairing: Pairing, path: &Path, property: Id, node: Id) -> Option<bool> {
        let (own, others) =
            (self.follow(path, &[node]), distinct(self.graph.objects(node, property)));
        let pairs = own.iter().flat_map(|&one| others.iter().map(move |&other| [one, other]));
        match pairing {
            Pairing::Equals => Some(own == others),
            Pairing::Disjoint => Some(own.iter().all(|one| others.binary_search(one).is_err())),
            Pairing::LessThan => all(pairs.map(|pair| values::is_less(self.store, pair, false))),
            Pairing::LessThanOrEquals => all(pairs.map(|it| values::is_less(self.store, it, true))),
        }
    }

    /// Where a path leads from some nodes, in order of id.
    fn follow(&self, path: &Path, from: &[Id]) -> Vec<Id> {
        let (graph, nodes) = (&self.graph, from.iter().copied());
        let repeat = |path, from: Vec<Id>| distinct(closure(from, |it| self.follow(path, &[it])));
        match path {
            Path::Forward(property) => distinct(nodes.flat_map(|it| graph.objects(it, *property))),
            Path::Backward(property) => {
                distinct(nodes.flat_map(|it| graph.subjects(*property, it)).copied())
            }
            Path::Sequence(steps) => {
                steps.iter().fold(from.to_vec(), |from, step| self.follow(step, &from))
            }
            Path::Alternative(ways) => distinct(ways.iter().flat_map(|way| self.follow(way, from))),
            Path::ZeroOrOne(path) => distinct(nodes.chain(self.follow(path, from))),
            Path::ZeroOrMore(path) => repeat(path, from.to_vec()),
            Path::OneOrMore(path) => repeat(path, self.follow(path, from)),
        }
    }
}
