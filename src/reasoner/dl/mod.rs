//! A sound and complete reasoner for SROIQ(D) with keys, which is all of OWL 2 DL.
//!
//! | Part | Turns |
//! |---|---|
//! | `ontology`, `axioms`, `expressions` | OWL into `concepts` and `roles` |
//! | `clausify`, `paths` | those into `rules` |
//! | `saturation` | rules and goals about no individual into a tree-shaped model or a clash, if it can |
//! | `tableau` | rules and goals into a model or a clash |
//! | `datatypes` | data ranges into sets of values |
//! | this file, `classify` | questions into goals |
//!
//! An axiom follows if each of its denials has no model. An axiom that breaks OWL 2 DL's global
//! restrictions is used as far as that is sound, and where it could matter the answer is not no but
//! unknown. SWRL rules are read as DL-safe (`swrl`).

mod axioms;
mod classify;
mod clausify;
mod concepts;
pub mod datatypes;
mod expressions;
mod ontology;
mod paths;
mod roles;
mod rules;
mod saturation;
mod swrl;
mod tableau;
#[cfg(test)]
pub mod tests;

pub use ontology::{is_reasoned, is_untraced};

use self::axioms::Claim;
use self::expressions::Translator;
use self::rules::{Atom, Rules};
use self::saturation::{Saturation, Status};
use self::tableau::{Goal, Model, Outcome, Subject, Tableau};
use super::{Answer, Budget, Reason};
use crate::model::{Id, Op, Set, Store};

/// The subject of a question about a class.
const IT: Subject = Subject::Any(0);
const MOST_SPARES: usize = 4;

/// Answers questions about one ontology. Anonymous individuals are read as if they had names.
pub struct Reasoner {
    axioms: Vec<Id>,
    untraced: Vec<Id>,
    translator: Translator,
    saturation: Saturation,
    /// A model of the individuals, and of some earlier questions.
    tableau: Tableau,
    /// The models of the last questions that the first was in the way of. The next often fits one.
    spares: Vec<Tableau>,
    /// One without a model, for a question that fits none.
    fresh: Tableau,
    /// How the search for the first of those models ended, once it has been made.
    start: Option<Result<(), Stop>>,
}

/// Atoms, each with whether it is certain.
type Label = Vec<(Atom, bool)>;

/// Why a test gave no model.
#[derive(Clone)]
enum Stop {
    /// The goals, by their places, and the axioms that cannot all hold.
    Clash(Vec<usize>, Vec<Id>),
    Unknown(Reason),
}

impl Reasoner {
    /// Takes logical axioms, and does no reasoning until it is asked.
    pub fn new(store: &Store, axioms: &[Id]) -> Reasoner {
        Reasoner::build(store, axioms.to_vec(), false)
    }

    fn build(store: &Store, axioms: Vec<Id>, for_top: bool) -> Reasoner {
        let translator = Translator::of_ontology(store, &axioms, for_top);
        let untraced = axioms.iter().copied().filter(|&axiom| is_untraced(store, axiom)).collect();
        let (saturation, tableau, spares) = Default::default();
        let fresh = Tableau::keeping_ground();
        Reasoner { axioms, untraced, translator, saturation, tableau, spares, fresh, start: None }
    }

    /// The axioms that a proof may need without listing them.
    pub fn untraced(&self) -> &[Id] {
        &self.untraced
    }

    pub fn is_consistent(&mut self, _: &Store, budget: &mut Budget) -> Answer {
        match self.start(budget) {
            Ok(()) => Answer::Yes,
            Err(Stop::Clash(..)) => Answer::No,
            Err(Stop::Unknown(reason)) => Answer::Unknown(reason),
        }
    }

    pub fn entails(&mut self, store: &Store, axiom: Id, budget: &mut Budget) -> Answer {
        self.prove(store, axiom, budget).map_or_else(|answer| answer, |_| Answer::Yes)
    }

    /// Axioms that entail an axiom, together with those that are [untraced](is_untraced). The error
    /// is no or unknown.
    pub fn prove(
        &mut self,
        store: &Store,
        axiom: Id,
        budget: &mut Budget,
    ) -> Result<Vec<Id>, Answer> {
        if let Err(Stop::Clash(_, axioms)) = self.start(budget) {
            return Ok(axioms);
        }
        let had_top = self.translator.uses_top;
        let claims = is_reasoned(store, axiom).then(|| self.translator.claims(store, axiom));
        if self.translator.uses_top && !had_top {
            *self = Reasoner::build(store, std::mem::take(&mut self.axioms), true);
            return self.prove(store, axiom, budget);
        }
        let claims = claims.flatten().ok_or(Answer::Unknown(Reason::BeyondLanguage))?;
        let present = self.present(store, &individuals(store, axiom));
        let (mut proof, mut unknown) = (Vec::new(), None);
        for claim in claims {
            let can_be_refuted = !matches!(&claim, Claim::Rule(rule) if !rule.can_be_refuted());
            for denial in self.translator.denials(claim) {
                let atoms = denial.into_iter().map(|concept| self.translator.out.implying(concept));
                let mut goals: Vec<Goal> = (0..).map(Subject::Any).zip(atoms).collect();
                goals.extend(&present);
                match self.test(&goals, budget) {
                    Ok(()) if can_be_refuted => return Err(Answer::No),
                    Ok(()) => unknown = Some(Reason::BeyondLanguage),
                    Err(Stop::Clash(_, axioms)) => proof.extend(axioms),
                    Err(Stop::Unknown(reason)) => unknown = Some(reason),
                }
                if unknown.is_some() && budget.is_spent() {
                    return Err(Answer::Unknown(Reason::Budget));
                }
            }
        }
        proof.sort_unstable();
        proof.dedup();
        unknown.map_or(Ok(proof), |reason| Err(Answer::Unknown(reason)))
    }

    /// Goals that only see to it that some individuals are in the model.
    fn present(&mut self, store: &Store, individuals: &[Id]) -> Vec<Goal> {
        let subject = |&id: &Id| Subject::Individual(self.translator.atom(store, id));
        individuals.iter().map(subject).map(|subject| (subject, Atom::TRUE)).collect()
    }

    fn start(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (tableau, saturation) = (&mut self.tableau, &mut self.saturation);
        let rules = &mut self.translator.out.rules;
        let start = || {
            budget.lend(|steps| {
                model(ending(tableau.test(rules, saturation, &[], steps, |_, _| ()), rules))
            })
        };
        self.start.get_or_insert_with(start).clone()
    }

    /// Looks for a model of the ontology and some goals.
    fn test(&mut self, goals: &[Goal], budget: &mut Budget) -> Result<(), Stop> {
        model(self.label(goals, budget, |_, _| false).map(|(_, open)| ((), open)))
    }

    /// The wanted atoms that [`IT`] has in a model of some goals, each with whether it is certain. As
    /// for [`Reasoner::explore`], a reason may come with them.
    fn label(
        &mut self,
        goals: &[Goal],
        budget: &mut Budget,
        is_wanted: impl Fn(Atom, &Rules) -> bool,
    ) -> Result<(Label, Option<Reason>), Stop> {
        let of_individuals = match self.start(budget) {
            Ok(()) => None,
            Err(Stop::Unknown(reason)) => Some(reason),
            Err(clash) => return Err(clash),
        };
        // A tree that reaches no individual can be put beside any model of the individuals.
        let atoms: Vec<Atom> = goals.iter().filter(|it| it.0 == IT).map(|it| it.1).collect();
        if let Some((&filler, more)) = atoms.split_last().filter(|_| atoms.len() == goals.len()) {
            let (saturation, rules) = (&mut self.saturation, &mut self.translator.out.rules);
            let found = budget.lend(|steps| {
                saturation.work(rules, steps, |work| {
                    let root = work.saturate(filler, more)?;
                    let open = match work.status(root) {
                        Status::Stuck => return Ok(None),
                        Status::Clash => {
                            let needed = work.grounds(root, Atom::FALSE);
                            let goals =
                                (0..atoms.len()).filter(|&at| needed.core.contains(&atoms[at]));
                            return Ok(Some(Err(Stop::Clash(
                                goals.collect(),
                                work.axioms([(root, Atom::FALSE)]),
                            ))));
                        }
                        Status::Unchecked => Some(Reason::OutsideDl),
                        Status::Model => None,
                    };
                    let wanted = work.label(root).filter(|&(atom, rules)| is_wanted(atom, rules));
                    let wanted: Vec<Atom> = wanted.map(|it| it.0).collect();
                    let label =
                        wanted.into_iter().map(|it| (it, work.is_certain(root, it))).collect();
                    Ok(Some(Ok((label, of_individuals.or(open)))))
                })
            });
            if let Ok(Some(found)) = found {
                return found;
            }
        }
        let read = |model: &Model, rules: &Rules| {
            model.label(IT).filter(|&(atom, _)| is_wanted(atom, rules)).collect()
        };
        self.explore(goals, budget, read)
    }

    /// Builds a complete graph for some goals, and reads it. What is certain in it follows, even if
    /// a reason comes with it why it may be no model.
    fn explore<T>(
        &mut self,
        goals: &[Goal],
        budget: &mut Budget,
        read: impl Fn(&Model, &Rules) -> T,
    ) -> Result<(T, Option<Reason>), Stop> {
        match self.start(budget) {
            Ok(()) | Err(Stop::Unknown(Reason::OutsideDl | Reason::BeyondLanguage)) => {}
            Err(stop) => return Err(stop),
        }
        if budget.is_spent() {
            return Err(Stop::Unknown(Reason::Budget));
        }
        self.translator.apply_keys();
        let (tableau, saturation) = (&mut self.tableau, &mut self.saturation);
        let rules = &mut self.translator.out.rules;
        let outcome = budget.lend(|steps| {
            let mut test = |it: &mut Tableau| it.test(rules, saturation, goals, steps, &read);
            let mut kept = std::iter::once(tableau).chain(&mut self.spares).map(&mut test);
            kept.find(|outcome| !matches!(outcome, Outcome::Crowded)).unwrap_or_else(|| {
                let outcome = test(&mut self.fresh);
                let used = self.fresh.has_model().then(Tableau::keeping_ground);
                let used = used.map(|next| std::mem::replace(&mut self.fresh, next));
                if let Some(spare) = used.filter(Tableau::is_small) {
                    self.spares.truncate(MOST_SPARES - 1);
                    self.spares.insert(0, spare);
                }
                outcome
            })
        });
        ending(outcome, rules)
    }
}

fn model(ending: Result<((), Option<Reason>), Stop>) -> Result<(), Stop> {
    ending?.1.map_or(Ok(()), |reason| Err(Stop::Unknown(reason)))
}

fn ending<T>(outcome: Outcome<T>, rules: &Rules) -> Result<(T, Option<Reason>), Stop> {
    match outcome {
        Outcome::Model(read) => Ok((read, None)),
        Outcome::Unchecked(read) if rules.has_inexact_clause => {
            Ok((read, Some(Reason::BeyondLanguage)))
        }
        Outcome::Unchecked(read) => Ok((read, Some(Reason::OutsideDl))),
        Outcome::Clash { goals, axioms } => Err(Stop::Clash(goals, axioms)),
        Outcome::OutOfSteps => Err(Stop::Unknown(Reason::Budget)),
        Outcome::TooLarge => Err(Stop::Unknown(Reason::LargeModel)),
        Outcome::Crowded => unreachable!("the first test of a graph has it to itself"),
    }
}

/// The named and anonymous individuals of a value.
pub fn individuals(store: &Store, id: Id) -> Vec<Id> {
    let (mut seen, mut todo, mut found) = (Set::default(), vec![id], Vec::new());
    while let Some(id) = todo.pop() {
        match store.op(id) {
            Op::NamedIndividual | Op::AnonymousIndividual => found.push(id),
            op if op.is_entity() => {}
            _ => todo.extend(store.args(id).iter().filter(|&&arg| seen.insert(arg))),
        }
    }
    found
}
