//! What a merge itself brings about.
//!
//! A merge is compared with its first parent, so the comparison also holds all that came with the
//! other parents. The rule is the same for an edit, an entailment and a harm: it is the merge's
//! *own* if the result differs in it from every parent. The gate and the log both ask here.

use crate::difference::{Change, Edit, Equivalence, Unsatisfiable, Witness};
use crate::model::{Id, Ontology, Store};
use crate::reasoner::Reasoner;

/// One ontology as another parent has it. The lists are sorted.
pub struct Branch {
    pub ontology: Ontology,
    axioms: Vec<Id>,
    terms: Vec<Id>,
    base_axioms: Option<Vec<Id>>,
    reasoner: Reasoner,
}

/// The parents of a commit after the first. With none, everything is the commit's own.
#[derive(Default)]
pub struct Branches(pub Vec<Branch>);

fn has(sorted: &[Id], id: Id) -> bool {
    sorted.binary_search(&id).is_ok()
}

impl Branch {
    /// `base` is the version in its common ancestor with the first parent, where that is known.
    pub fn new(store: &Store, ontology: Ontology, base: Option<&Ontology>) -> Branch {
        let axioms = ontology.logical_axioms(store);
        Branch {
            reasoner: Reasoner::new(store, &axioms),
            terms: ontology.terms(store),
            base_axioms: base.map(|base| base.logical_axioms(store)),
            axioms,
            ontology,
        }
    }

    pub fn knows(&self, term: Id) -> bool {
        has(&self.terms, term)
    }

    fn is_below(&mut self, class: Id, above: Id) -> bool {
        self.reasoner.superclasses(class).contains(&above)
    }
}

impl Branches {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Branch> {
        self.0.iter()
    }

    pub fn all_know(&self, term: Id) -> bool {
        self.iter().all(|branch| branch.knows(term))
    }

    /// For a logical edit.
    pub fn is_own_edit(&self, edit: &Edit) -> bool {
        self.iter()
            .all(|branch| has(&branch.axioms, edit.axiom) == (edit.change == Change::Removed))
    }

    /// `Change::Removed` if it was lost. Only a proof that some branch had made the change sets it aside.
    pub fn is_own_witness(&mut self, store: &Store, change: Change, witness: &Witness) -> bool {
        let Some(example) = witness.example else { return true };
        let as_in_result = Some(change == Change::Added);
        self.0
            .iter_mut()
            .all(|branch| branch.reasoner.entails(store, example).known() != as_in_result)
    }

    pub fn is_own_unsatisfiable(&mut self, found: &Unsatisfiable) -> bool {
        !self.0.iter_mut().any(|branch| branch.is_below(found.class, Id::NOTHING))
    }

    pub fn is_own_equivalence(&mut self, found: &Equivalence) -> bool {
        !self.0.iter_mut().any(|branch| {
            let mut pairs = found.classes.windows(2);
            pairs.all(|pair| branch.is_below(pair[0], pair[1]) && branch.is_below(pair[1], pair[0]))
        })
    }

    /// The most logical edits, of one branch and the first parent, that the result leaves out.
    pub fn undone(&self, first: &[Id], result: &[Id]) -> usize {
        let undone = |Branch { axioms, base_axioms, .. }: &Branch| {
            let base = base_axioms.as_ref()?;
            let is_undone = |&&axiom: &&Id| {
                has(first, axiom) != has(axioms, axiom) && has(result, axiom) == has(base, axiom)
            };
            Some(first.iter().chain(axioms).filter(is_undone).count())
        };
        self.iter().filter_map(undone).max().unwrap_or(0)
    }
}
