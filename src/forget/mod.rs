//! Forgetting: a uniform interpolant says all that its source says about a signature, in the
//! signature's terms alone.
//!
//! The work is done on the source's module. Its axioms without forgotten terms stay as they are.
//! The others are replaced, from two sides: each kept atom is put below its [`upper`] bound, and
//! where forgotten atoms combine to give something visible, their [`lower`] bounds are put below it.
//! For an acyclic terminology both are finite.
//!
//! An atom whose bound is endless or too large becomes a *helper*, a class with an anonymous name.
//! Some cycles only seem endless, as their later turns follow from the first. So each is also tried
//! with a few turns and no helper, and that result stands if the logical difference proves it right.

mod attempt;
mod express;
mod grammar;
mod known;
mod lower;
mod mentions;
mod properties;
mod redundancy;
#[cfg(test)]
mod tests;
mod theory;
mod upper;

use std::sync::Arc;

use attempt::{Attempt, Overflow, Plan};
use express::Expression;
use grammar::Grammar;
use known::Known;
pub use mentions::Mentions;
use properties::Properties;
use theory::Theory;
use upper::Upper;

use crate::extract::check::{Check, check};
use crate::model::{Id, Op, Set, Store};
use crate::reasoner::el::{Clauses, Concept, Concepts, Inclusion, Reasoner, Rules, Versions};
use crate::{extract, locality};

/// The most turns of a cycle that are tried in place of a helper.
const TURNS: usize = 2;
/// A trial may be this many times as large as the draft with helpers, or of this size.
const TRIAL_GROWTH: u64 = 4;
const TRIAL_SIZE: u64 = 2_000;
/// The check of a trial gets the budget divided by this.
const TRIAL_SHARE: u64 = 20;
/// With more endless cycles than this they are only tried all at once.
const MOST_TRIED_ALONE: usize = 12;

pub struct Options {
    /// The most names, counted with repeats, in the axioms that replace those with forgotten terms.
    pub limit: u64,
    pub keep_helpers: bool,
    /// What the IRIs of helpers start with. No term of the source may.
    pub namespace: String,
    /// For each comparison.
    pub budget: u64,
}

impl Options {
    pub const DEFAULT_LIMIT: u64 = 1_000_000;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// A cycle unfolds without end.
    Endless,
    /// The range of a kept property says something only together with other classes.
    Range,
    TooLarge,
}

/// Forgotten terms that could not be eliminated.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub terms: Vec<Id>,
    pub reason: Reason,
    /// The entity that stands for them in the interpolant.
    pub helper: Id,
}

impl Obstacle {
    pub fn is_too_large(&self) -> bool {
        self.reason == Reason::TooLarge
    }
}

#[derive(Clone, Debug)]
pub struct Interpolant {
    pub axioms: Vec<Id>,
    /// Empty unless helpers were allowed.
    pub obstacles: Vec<Obstacle>,
    /// The axioms that bear on the signature and have forgotten terms, but lie outside the
    /// reasoned language in whole or in part. What they say beyond it is not in the interpolant.
    pub left_out: Vec<Id>,
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub obstacles: Vec<Obstacle>,
    /// Even helpers do not bring the result within the limit.
    pub is_hopeless: bool,
    /// It was not the result that passed a limit, but the reasoner.
    pub is_too_deep: bool,
}

/// Keeps the entities in `signature`. Built-in names are never forgotten.
pub fn forget(
    store: &mut Store,
    axioms: &[Id],
    signature: &[Id],
    options: &Options,
) -> Result<Interpolant, Refusal> {
    let mut job = Job::new(store, axioms, signature, options);
    let mut plan =
        Plan { piece: options.limit, limit: options.limit, cut: Set::default(), turns: 0 };
    let mut obstacles = Vec::new();
    let mut draft = loop {
        let outcome = job.attempt(&plan);
        if job.theory.model.is_full() {
            return Err(Refusal { obstacles: Vec::new(), is_hopeless: true, is_too_deep: true });
        }
        match outcome {
            Ok(draft) => break draft,
            Err(found) if plan.piece == 0 => {
                let obstacles = if obstacles.is_empty() { found } else { obstacles };
                return Err(Refusal { obstacles, is_hopeless: true, is_too_deep: false });
            }
            Err(found) if !options.keep_helpers && found.iter().any(Obstacle::is_too_large) => {
                return Err(Refusal { obstacles: found, is_hopeless: false, is_too_deep: false });
            }
            Err(found) if obstacles.is_empty() => obstacles = found,
            Err(_) => {}
        }
        plan.piece /= 16;
    };
    job.cut_cycles(plan, &mut draft);
    if !options.keep_helpers && !draft.obstacles.is_empty() {
        return Err(Refusal { obstacles: draft.obstacles, is_hopeless: false, is_too_deep: false });
    }
    let Draft { axioms, mut obstacles, .. } = draft;
    let axioms = tidy(job.store, axioms, &job.unchanged);
    let used = extract::check::with_terms_of(job.store, &axioms, &[]);
    obstacles.retain(|obstacle| used.binary_search(&obstacle.helper).is_ok());
    Ok(Interpolant { axioms, obstacles, left_out: job.left_out })
}

/// New axioms, with the helpers that they need.
struct Draft {
    axioms: Vec<Id>,
    obstacles: Vec<Obstacle>,
    /// The meanings of the helper classes that stand on cycles.
    endless: Vec<Concept>,
    size: u64,
}

struct Job<'a> {
    store: &'a mut Store,
    options: &'a Options,
    /// The classes and object properties of the signature.
    terms: Vec<Id>,
    forgotten: Set<Id>,
    module: Vec<Id>,
    unchanged: Vec<Id>,
    left_out: Vec<Id>,
    properties: Properties,
    theory: Theory,
    grammar: Grammar,
    /// The unchanged axioms and the new chains.
    certain: Arc<Rules>,
}

impl<'a> Job<'a> {
    fn new(store: &'a mut Store, axioms: &[Id], signature: &[Id], options: &'a Options) -> Job<'a> {
        let module = extract::extract(store, axioms, signature).axioms;
        let kept: Set<Id> = signature.iter().copied().collect();
        let is_forgotten =
            |&id: &Id| extract::document::is_own_entity(store, id) && !kept.contains(&id);
        let forgotten: Set<Id> = store.ids().filter(is_forgotten).collect();
        let is_kept = |value: Id| {
            let is_unmapped = store.op(value) == Op::Unmapped;
            let terms =
                if is_unmapped { locality::mentioned(store, value) } else { store.entities(value) };
            !terms.iter().any(|term| forgotten.contains(term))
        };
        let unchanged: Vec<Id> = module.iter().copied().filter(|&axiom| is_kept(axiom)).collect();

        let mut concepts = Concepts::new(store, module.len());
        let mut clauses_of = |axioms: &[Id]| {
            Clauses::new(store, &mut concepts, axioms.iter().map(|&axiom| (axiom, Versions::BOTH)))
        };
        let (clauses, mut certain) = (clauses_of(&module), clauses_of(&unchanged));
        let mut roles: Vec<bool> =
            concepts.roles().map(|role| is_kept(concepts.property(role))).collect();
        let properties = properties::eliminate(&mut concepts, &clauses, &mut roles, options.limit);
        certain
            .chains
            .extend(properties.chains.iter().map(|(word, sup)| properties::chain(word, *sup)));
        let tautologies = clauses.inclusions.iter().filter(|inclusion| inclusion.axiom().is_none());
        let tautologies: Vec<_> = tautologies.copied().collect();
        let mut theory = Theory::new(store, concepts, clauses, roles, is_kept);
        let is_visible = |it: &Inclusion| theory.is_kept(it.sub) && theory.is_kept(it.sup);
        certain.inclusions.extend(tautologies.into_iter().filter(is_visible));
        let certain = Arc::new(Rules::new(&mut theory.concepts, certain));
        let grammar = Grammar::new(&mut theory);

        let unsupported = theory.rules.clauses.unsupported.iter().map(|&(axiom, _)| axiom);
        let mut left_out: Vec<Id> = unsupported.filter(|&axiom| !is_kept(axiom)).collect();
        left_out.sort_unstable();
        left_out.dedup();
        let terms = extract::check::checkable(store, signature);
        Job {
            store,
            options,
            terms,
            forgotten,
            module,
            unchanged,
            left_out,
            properties,
            theory,
            grammar,
            certain,
        }
    }

    /// Fails with the obstacles that it met before it passed the limit.
    fn attempt(&mut self, plan: &Plan) -> Result<Draft, Vec<Obstacle>> {
        let known = Known::new(&self.certain);
        let mut attempt = Attempt::new(&mut self.theory, plan, known);
        let outcome = eliminate(&mut attempt, &self.grammar, &self.certain.clauses);
        let Attempt { inclusions, helpers, size, .. } = attempt;

        let is_forgotten = |term| self.forgotten.contains(&term);
        let mut out =
            Expression::new(self.store, &mut self.theory, &is_forgotten, &self.options.namespace);
        self.properties
            .helpers
            .iter()
            .for_each(|&(role, reason)| out.helper_property(role, reason));
        helpers.iter().for_each(|helper| out.helper_class(helper));
        if outcome.is_err() {
            return Err(out.obstacles);
        }
        self.properties.chains.iter().for_each(|(word, sup)| out.chain(word, *sup));
        inclusions.into_iter().for_each(|(sub, sup)| out.inclusion(sub, sup));
        let endless = helpers.iter().filter(|helper| helper.reason == Reason::Endless);
        let endless = endless.map(|helper| helper.meaning).collect();
        Ok(Draft { axioms: out.axioms, obstacles: out.obstacles, endless, size })
    }

    /// Replaces the helpers on cycles with a few turns, wherever that is proved to lose nothing.
    fn cut_cycles(&mut self, mut plan: Plan, draft: &mut Draft) {
        let cycles = draft.endless.clone();
        let is_futile = !self.options.keep_helpers && cycles.len() < draft.obstacles.len();
        if cycles.is_empty() || is_futile || self.try_cut(&mut plan, &cycles, draft) {
            return;
        }
        if (2..=MOST_TRIED_ALONE).contains(&cycles.len()) {
            cycles.chunks(1).for_each(|cycle| _ = self.try_cut(&mut plan, cycle, draft));
        }
    }

    fn try_cut(&mut self, plan: &mut Plan, cycles: &[Concept], draft: &mut Draft) -> bool {
        let cut: Set<Concept> = plan.cut.iter().chain(cycles).copied().collect();
        let limit = plan.limit.min(draft.size.saturating_mul(TRIAL_GROWTH).max(TRIAL_SIZE));
        let mut shorter: Option<(Plan, Draft)> = None;
        for turns in plan.turns.max(1)..=TURNS + 1 {
            let trial = Plan { piece: plan.piece.min(limit), limit, cut: cut.clone(), turns };
            let tried = self.attempt(&trial).ok();
            let Some(tried) = tried.filter(|it| it.obstacles.len() < draft.obstacles.len()) else {
                return false;
            };
            if let Some((trial, enough)) = shorter.filter(|(_, it)| self.is_enough(it, &tried)) {
                (plan.cut, plan.turns, *draft) = (trial.cut, trial.turns, enough);
                return true;
            }
            shorter = Some((trial, tried));
        }
        false
    }

    /// Whether a draft with cut cycles loses nothing. Mostly it does, and then the draft with one
    /// more turn shows that for far less than a comparison costs.
    fn is_enough(&mut self, draft: &Draft, longer: &Draft) -> bool {
        let result = [&draft.axioms[..], &self.unchanged].concat();
        let mut reasoner = Reasoner::new(self.store, &result);
        let is_lost = |&axiom: &Id| !reasoner.proves(self.store, axiom);
        let has_same_helpers = draft
            .obstacles
            .iter()
            .map(|it| &it.terms)
            .eq(longer.obstacles.iter().map(|it| &it.terms));
        if has_same_helpers && longer.axioms.iter().any(is_lost) {
            return false;
        }
        let budget = self.options.budget / TRIAL_SHARE;
        let outcome = check(self.store, &self.module, &result, &self.terms, budget);
        matches!(outcome, Check::Proved | Check::Partly(_))
    }
}

fn eliminate(attempt: &mut Attempt, grammar: &Grammar, certain: &Clauses) -> Result<(), Overflow> {
    let mut upper = Upper::default();
    for atom in attempt.theory.kept_atoms() {
        if attempt.theory.model.is_full() {
            return Err(Overflow);
        }
        upper.describe(attempt, atom)?;
    }
    // Upper bounds lean on nothing else, so lower bounds may be compared in their light.
    let (mut clauses, concepts) = (certain.clone(), &mut attempt.theory.concepts);
    for &(sub, sup) in &attempt.inclusions {
        theory::include(&mut clauses, concepts, sub, sup);
    }
    attempt.known = Known::new(&Arc::new(Rules::new(concepts, clauses)));
    lower::describe(attempt, grammar, &mut upper)
}

/// All axioms less the redundant ones, with inclusions that hold both ways made definitions.
fn tidy(store: &mut Store, mut new: Vec<Id>, unchanged: &[Id]) -> Vec<Id> {
    let is_new = |axiom: &Id| unchanged.binary_search(axiom).is_err();
    new.retain(is_new);
    // Where there is a choice, general inclusions go before plain ones, and the source's own last.
    let is_general = |axiom: Id| !store.op(store.args(axiom)[0]).is_entity();
    new.sort_by_cached_key(|&axiom| {
        std::cmp::Reverse((is_general(axiom), store.entities(axiom).len(), axiom))
    });
    new.dedup();
    let mut axioms = [&new[..], unchanged].concat();
    redundancy::reduce(store, &mut axioms);

    let (mut reasoner, mut any_joined) = (Reasoner::new(store, &axioms), false);
    let mut joined = Vec::new();
    axioms.retain(|axiom| {
        let (Op::SubClassOf, &[sub, sup]) = (store.op(*axiom), store.args(*axiom)) else {
            return true;
        };
        let converse = (is_new(axiom) && store.op(sup) == Op::Class && sup != Id::NOTHING)
            .then(|| store.node(Op::SubClassOf, &[sup, sub]));
        let holds = converse.is_some_and(|converse| reasoner.proves(store, converse));
        joined.extend(holds.then(|| store.node(Op::EquivalentClasses, &[sub, sup])));
        any_joined |= holds;
        !holds
    });
    if any_joined {
        axioms.extend(joined);
        redundancy::reduce(store, &mut axioms);
    }
    axioms.sort_unstable();
    axioms
}
