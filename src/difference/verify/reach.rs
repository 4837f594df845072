//! The terms about which the EL search may have missed something.
//!
//! All that follows about a class or a property follows from its ⊥-module. If that holds no open
//! edit, the other version entails it too. If it lies in EL, the EL search has seen it all.
//! Assertions are in every module, but in a consistent ontology they bear on a class only by way of
//! an axiom that names an individual or the top property.

use super::{Inquiry, NEW, OLD, Way, build, other};
use crate::difference::{Comparison, Direction};
use crate::locality;
use crate::model::{Id, Op, Set, Store, vocabulary};
use crate::reasoner::dl;

/// Of sorted lists.
pub fn union<const N: usize>(lists: [&[Id]; N]) -> Vec<Id> {
    let mut all = lists.concat();
    all.sort();
    all.dedup();
    all
}

pub fn uses_top(store: &Store, axiom: Id) -> bool {
    let Some(top) = store.find_entity(Op::ObjectProperty, vocabulary::TOP_OBJECT_PROPERTY) else {
        return false;
    };
    let is_idle = store.op(axiom) == Op::SubObjectPropertyOf && store.args(axiom)[1] == top;
    !is_idle && store.entities(axiom).contains(&top)
}

/// Whether an axiom that is no assertion lets assertions bear on classes.
pub fn joins_assertions(store: &Store, axiom: Id) -> bool {
    !dl::individuals(store, axiom).is_empty() || uses_top(store, axiom)
}

/// What the full reasoner has to be asked about. The lists of terms are sorted.
pub struct Doubts {
    /// For each way, the classes and properties about which it may say more than the EL search found.
    pub terms: [Vec<Id>; 2],
    /// The classes and properties that new may have made empty or equivalent, watched or not.
    pub harmed: Vec<Id>,
    /// For each way, the examples of the EL search that the other version may entail after all.
    pub examples: [Vec<Id>; 2],
    /// Whether new is proved to have a model if old has one.
    pub keeps_consistency: bool,
}

impl Inquiry<'_> {
    /// Finds them, and makes the reasoners ready for all. `found` is what the EL search found of
    /// each way, and `in_el` the rest of its result.
    pub fn doubts(
        &mut self,
        is_conservative: [bool; 2],
        found: &[Direction; 2],
        in_el: &Comparison,
    ) -> Doubts {
        let (given, input) = (self.given, self.given.input);
        let in_doubt = |way: Way, mut terms: Vec<Id>| {
            terms.retain(|&term| self.store.op(term) != Op::NamedIndividual);
            self.in_doubt(way, &given.axioms[way], &terms)
        };
        let of_way = |way: Way| {
            let terms = match way {
                _ if is_conservative[way] => Vec::new(),
                // What new makes empty is reported whether it is watched or not.
                NEW => in_doubt(way, union([&[Id::THING], input.terms[NEW], input.signature])),
                _ => in_doubt(way, union([&[Id::THING], input.signature])),
            };
            (terms, self.examples_to_ask(way, &found[way]))
        };
        let ((of_old, lost), (of_new, gained)) = rayon::join(|| of_way(OLD), || of_way(NEW));

        let mut harmed = Vec::new();
        if !self.open[NEW].is_empty() {
            let new_terms = in_el.new_terms.iter().map(|new| new.term).collect();
            harmed = if is_conservative[NEW] { in_doubt(NEW, new_terms) } else { of_new.clone() };
            harmed.extend(in_el.unsatisfiable.iter().map(|found| found.class));
            harmed.extend(in_el.equivalences.iter().flat_map(|found| &found.classes));
            harmed = union([&harmed, &input.emptiness.properties]);
        }
        self.cover(&[&of_old[..], &of_new, &harmed, &lost, &gained].concat());
        let (terms, examples) = ([of_old, of_new], [lost, gained]);
        Doubts { terms, harmed, examples, keeps_consistency: is_conservative[NEW] }
    }

    /// The other version cannot entail an example that its EL part does not, if it is consistent and
    /// its module for the left side lies in EL.
    fn examples_to_ask(&self, way: Way, found: &Direction) -> Vec<Id> {
        let witnesses = found.witnesses.iter().chain(&found.further);
        let mut examples: Vec<Id> = witnesses.filter_map(|it| it.example).collect();
        if self.open[way].is_empty() {
            return Vec::new();
        } else if examples.is_empty() || !self.is_consistent[other(way)].is_yes() {
            return examples;
        }
        let left = |&example: &Id| self.store.args(example)[0];
        let terms = self.store.entities_of(&examples.iter().map(left).collect::<Vec<_>>());
        let beyond = self.beyond_el(&self.given.axioms[other(way)], &terms);
        examples.retain(|example| {
            self.store.entities(left(example)).iter().any(|term| beyond.binary_search(term).is_ok())
        });
        examples
    }

    /// Those of some classes and properties whose module holds an axiom beyond EL. Even together,
    /// the others have none in theirs. `axioms` are a version's, or a module of it for the terms.
    pub fn beyond_el(&self, axioms: &[Id], terms: &[Id]) -> Vec<Id> {
        if self.top_bears_on(axioms, terms) {
            return terms.to_vec();
        }
        let schema = self.schema(axioms);
        let marked: Vec<Id> =
            schema.iter().copied().filter(|it| self.given.input.beyond_el.contains(it)).collect();
        locality::reaching(self.store, &schema, &marked, terms)
    }

    /// What the top property says from one individual, it says of everything.
    fn top_bears_on(&self, axioms: &[Id], terms: &[Id]) -> bool {
        let has_top = |axioms: &[Id]| axioms.iter().any(|&axiom| uses_top(self.store, axiom));
        has_top(axioms) && has_top(&locality::bottom(self.store, axioms, terms))
    }

    fn schema(&self, axioms: &[Id]) -> Vec<Id> {
        axioms.iter().copied().filter(|&axiom| !build::is_assertion(self.store, axiom)).collect()
    }

    /// Those of [`Self::beyond_el`] whose module holds an open edit too.
    pub fn in_doubt(&self, way: Way, axioms: &[Id], terms: &[Id]) -> Vec<Id> {
        let (store, terms) = (&*self.store, self.beyond_el(axioms, terms));
        if terms.is_empty() || self.top_bears_on(axioms, &terms) {
            return terms;
        }
        let schema = self.schema(axioms);
        let among = |is_marked: &dyn Fn(Id) -> bool| -> Vec<Id> {
            schema.iter().copied().filter(|&axiom| is_marked(axiom)).collect()
        };
        let is_beyond_el = |axiom| self.given.input.beyond_el.contains(&axiom);
        let edits: Set<Id> = self.open[way].iter().copied().collect();
        let edited = locality::reaching(store, &schema, &among(&|it| edits.contains(&it)), &terms);
        let joining = among(&|axiom| is_beyond_el(axiom) && joins_assertions(store, axiom));
        let mut joined = locality::reaching(store, &schema, &joining, &terms);
        joined.retain(|term| edited.binary_search(term).is_err());
        let is_reached = !joined.is_empty()
            && locality::bottom(store, axioms, &joined).iter().any(|axiom| edits.contains(axiom));
        if is_reached { union([&edited, &joined]) } else { edited }
    }

    /// Whether an open edit can bear on what a version says of individuals.
    pub fn reaches_individuals(&self, way: Way) -> bool {
        let module = locality::bottom(self.store, self.reasoners.module(way), &[]);
        self.open[way].iter().any(|edit| module.binary_search(edit).is_ok())
    }
}
