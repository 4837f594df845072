//! Letting a range through that the hook let through commit by commit.
//!
//! A check first takes all accepted edits to have come before the others. That can blame an edit that
//! was harmless when it was made: a redundant axiom goes, and later, with an acceptance, what made it
//! redundant. So before it blocks, it looks for a *route* from the old version to the new one, on
//! which each leg is either accepted or found harmless here and now.
//!
//! Only the order in which the work was done is tried, as another could put an accepted edit where it
//! does more than its author was shown. The acceptances tell that order, and so does the history.
//! Every leg is judged over the signature of the whole range, so a term cannot change its meaning by
//! leaving and coming back.

use super::accepted::{AxiomEdit, Grant, Passage};
use super::finding::{Finding, Ground};
use super::policy::Policy;
use super::rules::Findings;
use super::trail::Step;
use crate::analysis::{Entry, Plan};
use crate::config::{Level, Rule};
use crate::difference::{Change, Detail};
use crate::model::{Id, Ontology, Set, Statement, Store};

/// The axioms of a version that carry meaning.
type State = Set<Id>;

pub enum Leg {
    Accepted(Vec<AxiomEdit>),
    Open(Vec<AxiomEdit>),
}

fn apply(state: &mut State, edits: &[AxiomEdit]) {
    for &(change, axiom) in edits {
        match change {
            Change::Added => state.insert(axiom),
            Change::Removed => state.remove(&axiom),
        };
    }
}

/// The route that acceptances tell. Where they leave the order open, as those without a context do,
/// one goes first whose edits all have something to change.
pub fn by_acceptances(passages: &[Passage], start: Vec<Id>) -> Vec<Leg> {
    let mut state: State = start.into_iter().collect();
    let (mut waiting, mut legs) = (Vec::from_iter(passages), Vec::new());
    while !waiting.is_empty() {
        let rank = |&at: &usize| {
            let Passage { edits, context, .. } = waiting[at];
            let is_early = waiting.iter().any(|other| context.follows.contains(&other.file));
            let is_idle =
                |(change, axiom): &AxiomEdit| state.contains(axiom) == (*change == Change::Added);
            (is_early, edits.iter().any(is_idle))
        };
        let next = waiting.remove((0..waiting.len()).min_by_key(rank).unwrap_or_default());
        apply(&mut state, &next.context.earlier);
        apply(&mut state, &next.edits);
        legs.extend([Leg::Open(next.context.earlier.clone()), Leg::Accepted(next.edits.clone())]);
    }
    legs
}

/// The route that the commits took, given newest first. An acceptance counts if it is still in the
/// grant, and as it stands there.
pub fn by_history(steps: Vec<Step>, grant: &Grant) -> Vec<Leg> {
    let (in_force, mut legs) = (&grant.passages, Vec::new());
    for Step { edits, passages } in steps.into_iter().rev() {
        let own = in_force.iter().filter(|one| passages.iter().any(|own| own.file == one.file));
        let granted: Set<&AxiomEdit> = own.flat_map(|passage| &passage.edits).collect();
        let (accepted, open): (Vec<_>, _) = edits.into_iter().partition(|e| granted.contains(e));
        // To undo an accepted edit and to make it again must not cancel out within one stretch.
        legs.extend((!accepted.is_empty() || grant.was_undone).then_some(Leg::Accepted(accepted)));
        legs.extend((!open.is_empty()).then_some(Leg::Open(open)));
    }
    legs
}

/// Judges routes between the two versions of an entry.
pub struct Walker<'a> {
    pub policy: &'a Policy<'a>,
    pub plan: &'a Plan,
    pub entry: &'a Entry,
    pub signature: &'a [Id],
    /// The stretches that did not pass, with what was denied in them. Routes often share one.
    pub failed: Vec<([State; 2], Vec<Ground>)>,
}

impl Walker<'_> {
    /// The states of the old version and of the new.
    pub fn ends(&self, store: &Store) -> [Vec<Id>; 2] {
        self.plan.meaningful_axioms(store, [&self.entry.old, &self.entry.new])
    }

    /// Whatever the legs leave undone is an open leg at the end.
    pub fn passes(&mut self, store: &mut Store, legs: &[Leg]) -> bool {
        let [mut state, end] = self.ends(store).map(State::from_iter);
        let is_accepted = |leg: &Leg| matches!(leg, Leg::Accepted(_));
        let mut rest = legs;
        loop {
            let open = rest.iter().position(is_accepted).unwrap_or(rest.len());
            let stretch: Vec<&[AxiomEdit]> = rest[..open].iter().map(Leg::edits).collect();
            let Some(accepted) = rest.get(open) else {
                return self.is_harmless(store, &state, &stretch, &end);
            };
            let mut reached = state.clone();
            stretch.iter().for_each(|edits| apply(&mut reached, edits));
            if !self.is_harmless(store, &state, &stretch, &reached) {
                return false;
            }
            apply(&mut reached, accepted.edits());
            (state, rest) = (reached, &rest[open + 1..]);
        }
    }

    /// A stretch of open legs is judged at once. What that shows to be lost or gained, some leg lost
    /// or gained. But the legs one by one may be within the reasoner's reach where the whole is not.
    fn is_harmless(
        &mut self,
        store: &mut Store,
        from: &State,
        legs: &[&[AxiomEdit]],
        to: &State,
    ) -> bool {
        let denied = self.denied(store, from, to);
        if denied.is_empty() || is_proved(&denied) || legs.is_empty() {
            return denied.is_empty();
        }
        let mut state = from.clone();
        for edits in legs {
            let before = state.clone();
            apply(&mut state, edits);
            if !self.denied(store, &before, &state).is_empty() {
                return false;
            }
        }
        self.denied(store, &state, to).is_empty()
    }

    /// The rules that deny the change from one state to another.
    pub fn denied(&mut self, store: &mut Store, from: &State, to: &State) -> Vec<Ground> {
        let known = self.failed.iter().find(|([old, new], _)| old == from && new == to);
        if from == to || known.is_some() {
            return known.map(|(_, denied)| denied.clone()).unwrap_or_default();
        }
        let [old, new] = [from, to].map(|state| self.version(store, state));
        let comparison = self.plan.compare_in(Detail::Folded, store, [&old, &new], self.signature);
        let mut found = Findings { policy: self.policy, all: Vec::new() };
        found.meaning(&comparison, |edit| edit);
        let denied = grounds_denied(&found.all);
        if !denied.is_empty() {
            self.failed.push(([from.clone(), to.clone()], denied.clone()));
        }
        denied
    }

    /// The new version in another state.
    fn version(&self, store: &Store, state: &State) -> Ontology {
        let mut version = self.entry.new.clone();
        let [_, end] = self.ends(store);
        version.statements.retain(|statement| end.binary_search(&statement.axiom).is_err());
        let mut axioms = Vec::from_iter(state.iter().copied());
        axioms.sort_unstable();
        let statement =
            |axiom| Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line: 0 };
        version.statements.extend(axioms.into_iter().map(statement));
        version
    }
}

impl Leg {
    fn edits(&self) -> &[AxiomEdit] {
        let (Leg::Accepted(edits) | Leg::Open(edits)) = self;
        edits
    }
}

pub fn is_proved(denied: &[Ground]) -> bool {
    denied
        .iter()
        .any(|ground| matches!(ground, Ground::Rule(Rule::Lost | Rule::Gained | Rule::Shape)))
}

pub fn grounds_denied(findings: &[Finding]) -> Vec<Ground> {
    let denied = findings.iter().filter(|finding| finding.level == Level::Deny);
    let mut grounds: Vec<Ground> = denied.map(|finding| finding.ground).collect();
    grounds.sort_unstable();
    grounds.dedup();
    grounds
}
