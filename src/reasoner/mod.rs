//! "Does it follow?": yes, no, or unknown and why.
//!
//! [`Reasoner`] is the front for questions about one ontology, and asks the cheaper of two reasoners
//! first. [`el`] decides EL with property chains and ranges, and reads what it soundly can from any
//! other axiom. So each of its proofs stands, but a failure to find one is a no only if it left out
//! nothing that bears on the question. What remains goes to [`dl`], which decides all of OWL 2 DL.
//!
//! A question about many facts at once, such as all superclasses of a class, gives [`Bounds`].

mod answer;
mod bounds;
mod budget;
mod classify;
pub mod dl;
pub mod el;
mod justify;
mod minimal;
pub mod profile;

pub use answer::{Answer, Reason};
pub use bounds::Bounds;
pub use budget::Budget;
pub use el::Unsupported;
pub use minimal::minimal;

use crate::locality;
use crate::model::{Id, Map, Op, Store};

/// What "follows" means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Logic {
    /// Under the Direct Semantics of OWL 2.
    #[default]
    Dl,
    /// From the part of the ontology that lies in EL.
    El,
}

/// Answers questions about one ontology.
pub struct Reasoner {
    axioms: Vec<Id>,
    logic: Logic,
    el: el::Reasoner,
    /// Whether `el` leaves nothing out.
    is_el: bool,
    dl: Option<dl::Reasoner>,
    budget: Budget,
    bounds_by_class: Map<Id, Bounds<Id>>,
    /// Made when the first proof fails.
    modules: Option<locality::Index>,
}

impl Reasoner {
    /// A reasoner for [`Logic::El`], which needs no budget.
    pub fn new(store: &Store, axioms: &[Id]) -> Reasoner {
        Reasoner::with(store, axioms, Logic::El, Budget::new(0))
    }

    /// Takes logical axioms, and does no reasoning until it is asked.
    pub fn with(store: &Store, axioms: &[Id], logic: Logic, budget: Budget) -> Reasoner {
        let mut axioms = axioms.to_vec();
        axioms.retain(|&axiom| logic == Logic::El || dl::is_reasoned(store, axiom));
        let el = el::Reasoner::new(store, &axioms);
        let is_el = logic == Logic::Dl && el.unsupported().is_empty() && el.left_out() == 0;
        let bounds_by_class = Map::default();
        Reasoner { axioms, logic, el, is_el, dl: None, modules: None, budget, bounds_by_class }
    }

    fn asks_dl(&self) -> bool {
        self.logic == Logic::Dl && !self.is_el
    }

    /// What is left of the budget.
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// Asks a reasoner for other axioms, on this one's budget.
    pub fn beside<T>(
        &mut self,
        store: &Store,
        axioms: &[Id],
        ask: impl FnOnce(&mut Reasoner) -> T,
    ) -> T {
        let mut other = self.lend_to(store, axioms);
        let answer = ask(&mut other);
        self.take_back(other);
        answer
    }

    /// A reasoner for other axioms, which has this one's budget until it is taken back.
    pub fn lend_to(&mut self, store: &Store, axioms: &[Id]) -> Reasoner {
        Reasoner::with(store, axioms, Logic::Dl, std::mem::take(&mut self.budget))
    }

    pub fn take_back(&mut self, other: Reasoner) {
        self.budget = other.budget;
    }

    /// The reasoner for OWL 2 DL, whatever the logic.
    fn dl(&mut self, store: &Store) -> (&mut dl::Reasoner, &mut Budget) {
        (self.dl.get_or_insert_with(|| dl::Reasoner::new(store, &self.axioms)), &mut self.budget)
    }

    pub fn entails(&mut self, store: &Store, axiom: Id) -> Answer {
        if self.statement_of(store, axiom).is_some() || self.el.proves(store, axiom) {
            Answer::Yes
        } else if self.logic == Logic::El {
            self.entails_in_el(store, axiom)
        } else if self.is_el && self.el.can_ask(store, axiom) {
            if self.el.was_cut_short() { Answer::Unknown(Reason::TooLarge) } else { Answer::No }
        } else {
            let (dl, budget) = self.dl(store);
            dl.entails(store, axiom, budget)
        }
    }

    /// For a long list of disjoint classes or different individuals, an axiom that lists them all.
    /// That spares asking about each pair.
    fn statement_of(&self, store: &Store, axiom: Id) -> Option<Id> {
        let (op, members) = (store.op(axiom), store.args(axiom));
        let is_long =
            matches!(op, Op::DisjointClasses | Op::DifferentIndividuals) && members.len() > 8;
        let lists_all = |stated: &Id| {
            store.op(*stated) == op
                && members.iter().all(|it| store.args(*stated).binary_search(it).is_ok())
        };
        is_long.then(|| self.axioms.iter().copied().find(lists_all)).flatten()
    }

    fn entails_in_el(&mut self, store: &Store, axiom: Id) -> Answer {
        let modules = self.modules.get_or_insert_with(|| locality::Index::new(store, &self.axioms));
        let module = modules.star(store, &store.entities(axiom));
        if module.binary_search(&axiom).is_ok() {
            return Answer::Yes;
        }
        // A chain that is irregular in the whole can be regular in the module, and count only there.
        let mut within = el::Reasoner::new(store, &module);
        if within.proves(store, axiom) {
            Answer::Yes
        } else if within.was_cut_short() {
            Answer::Unknown(Reason::TooLarge)
        } else if within.left_out() == 0 && within.can_ask(store, axiom) {
            Answer::No
        } else {
            Answer::Unknown(Reason::BeyondLanguage)
        }
    }

    pub fn is_consistent(&mut self, store: &Store) -> Answer {
        match self.logic {
            _ if self.el.superclasses(Id::THING).contains(&Id::NOTHING) => Answer::No,
            _ if self.el.was_cut_short() && !self.asks_dl() => Answer::Unknown(Reason::TooLarge),
            Logic::Dl if self.is_el => Answer::Yes,
            Logic::El if self.el.left_out() == 0 => Answer::Yes,
            Logic::El => Answer::Unknown(Reason::BeyondLanguage),
            Logic::Dl => {
                let (dl, budget) = self.dl(store);
                dl.is_consistent(store, budget)
            }
        }
    }

    /// The named classes that the EL part puts above a class, itself and `owl:Thing` included. An
    /// unsatisfiable class has `owl:Nothing` among them, and is not taken to be below everything
    /// else for that.
    pub fn superclasses(&mut self, class: Id) -> Vec<Id> {
        self.el.superclasses(class)
    }

    /// The number of a class's [`Reasoner::superclasses`], which is larger for a class than for one
    /// above it. It is 0 for all once the budget is spent.
    pub fn depth(&mut self, class: Id) -> usize {
        let depth = if self.budget.is_spent() { 0 } else { self.el.superclasses(class).len() };
        self.budget.spend(depth as u64 / 2);
        depth
    }

    /// Those of the candidates that have the class among their [`Reasoner::superclasses`].
    pub fn subclasses(&mut self, class: Id, candidates: &[Id]) -> Vec<Id> {
        self.el.subclasses(class, candidates)
    }
}

#[cfg(test)]
mod tests {
    use super::el::tests::axiom;
    use super::*;

    fn ask(axioms: &[&str], question: &str) -> Answer {
        let store = &mut Store::default();
        let axioms: Vec<Id> = axioms.iter().map(|text| axiom(store, text)).collect();
        let question = axiom(store, question);
        Reasoner::new(store, &axioms).entails(store, question)
    }

    #[test]
    fn what_follows_only_beyond_el_is_never_denied() {
        let cases = ["SubClassOf(:A ObjectUnionOf(:B :C))", "SubClassOf(:B :C)"];
        assert_ne!(ask(&cases, "SubClassOf(:A :C)"), Answer::No);
        assert_ne!(ask(&[], "SubClassOf(:A ObjectUnionOf(:B ObjectComplementOf(:B)))"), Answer::No);
        let symmetric = "SymmetricObjectProperty(:r)";
        assert_ne!(ask(&[symmetric], "InverseObjectProperties(:r :r)"), Answer::No);
        assert_eq!(ask(&[symmetric], symmetric), Answer::Yes);
    }

    #[test]
    fn what_el_proves_of_a_class_needs_no_steps() {
        let store = &mut Store::default();
        let texts =
            ["SubClassOf(:A And(:B :C))", "DisjointClasses(:B :C)", "SymmetricObjectProperty(:r)"];
        let axioms = texts.map(|text| axiom(store, text));
        let class = store.args(axioms[0])[0];
        let mut reasoner = Reasoner::with(store, &axioms, Logic::Dl, Budget::new(0));
        assert_eq!(reasoner.classify(store, class).is_void(), Answer::Yes);
    }

    #[test]
    fn an_axiom_beyond_el_about_other_terms_leaves_the_answers_proved() {
        let axioms = ["SubClassOf(:A :B)", "SubClassOf(:C ObjectAllValuesFrom(:r :A))"];
        assert_eq!(ask(&axioms, "SubClassOf(:A :B)"), Answer::Yes);
        assert_eq!(ask(&axioms, "SubClassOf(:B :A)"), Answer::No);
    }
}
