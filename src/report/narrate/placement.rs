//! Which consequences are told, and under which edit.
//!
//! Each example stands once, under the edit that is nearest to it, with the terms that inherit it.
//! A report has room for only so many, which the edits take in turns, the gravest first.

use std::cmp::Reverse;

use super::plan::{Place, Plan, StepId};
use crate::difference::{
    Change, Comparison, Direction, EditId, Effect, Kind, Relation, ShapeChange, Side, Witness,
};
use crate::model::{Id, Map, Set, Store};

/// The lines that the consequences of one edit may take.
const PER_STEP: usize = 6;
/// When a class changes, so do the relations that lead to it. An edit shows this many such echoes.
const ECHOES: usize = 2;
/// A combination of more terms than this is shown only for want of anything else.
const LEGIBLE: usize = 5;

/// What a consequence has to tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    News,
    /// Only that the edit does not follow from the other version.
    Restates,
    Combination,
    /// That a class is also below what its new superclass is below.
    Implied,
    /// What became of a term that was obsoleted.
    Moot,
}

/// One example, with all that witnesses say about it.
pub struct Consequence<'a> {
    /// `Removed` if it was lost.
    pub change: Change,
    pub witness: &'a Witness,
    pub kind: Option<Kind>,
    pub standing: Standing,
    /// The witnesses that only repeat it for other terms.
    pub heirs: Vec<&'a Witness>,
    /// The `Iri`s of the terms that the example tells of.
    pub about: Vec<Id>,
    pub is_side_effect: bool,
    /// It is a relation of another term than the edited one.
    pub is_echo: bool,
    pub home: Option<StepId>,
    /// Whether there is room for it.
    pub is_chosen: bool,
}

impl Consequence<'_> {
    /// Many terms can get one relation from one edit, and any of them may be found first. The
    /// edited term is where it starts.
    fn lead_with(&mut self, store: &Store, is_of_edited: impl Fn(&Witness) -> bool) {
        if self.kind != Some(Kind::Relation) || is_of_edited(self.witness) {
            return;
        }
        let first = self.witness;
        let is_source = |heir: &&mut &Witness| {
            is_of_edited(heir)
                && heir.causes == first.causes
                && above(store, heir) == above(store, first)
        };
        if let Some(source) = self.heirs.iter_mut().find(is_source) {
            std::mem::swap(source, &mut self.witness);
            self.about = Vec::from_iter(self.witness.term.map(|term| store.iri_of(term)));
        }
    }
}

/// The consequences by the step under which they are shown, those that matter most first.
#[derive(Default)]
pub struct Placed<'a> {
    by_step: Map<Option<StepId>, Vec<Consequence<'a>>>,
    /// For a step, where each of its consequences that is shown under another step went.
    elsewhere_by_step: Map<StepId, Vec<StepId>>,
    shapes_by_step: Map<Option<StepId>, Vec<&'a ShapeChange>>,
}

/// How much the consequences of some steps matter. Greater is more.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    pub side_effects: usize,
    pub chosen: usize,
    /// The terms that lost or gained something that is worth a line.
    pub terms: usize,
}

impl<'a> Placed<'a> {
    /// `room` is the lines that all consequences together may take.
    pub fn new(store: &Store, comparison: &'a Comparison, plan: &Plan, room: usize) -> Placed<'a> {
        let mut placed = Placed::default();
        for (change, way) in
            [(Change::Removed, &comparison.lost), (Change::Added, &comparison.gained)]
        {
            for consequence in gather(store, comparison, plan, change, way) {
                if let Some(home) =
                    consequence.home.filter(|_| consequence.standing != Standing::Moot)
                {
                    let others = steps(plan, consequence.witness).into_iter();
                    for step in others.filter(|&step| step != home) {
                        placed.elsewhere_by_step.entry(step).or_default().push(home);
                    }
                }
                placed.by_step.entry(consequence.home).or_default().push(consequence);
            }
        }
        for (home, all) in &mut placed.by_step {
            let edited = home.and_then(|step| plan.place(step).term());
            let is_of_edited = |witness: &Witness| {
                witness.described(store).is_some_and(|term| Some(store.iri_of(term)) == edited)
            };
            let is_edited = |one: &Consequence| is_of_edited(one.witness);
            for one in all.iter_mut() {
                one.lead_with(store, is_of_edited);
                one.is_echo = one.kind == Some(Kind::Relation) && !is_edited(one);
            }
            all.sort_by_cached_key(|one| {
                let described = one.witness.described(store);
                let form =
                    (one.witness.is_vacuous, one.is_echo, one.kind.unwrap_or(Kind::Combination));
                let reach = (!is_edited(one), !one.is_side_effect, Reverse(one.heirs.len()));
                let names = [described, one.witness.term].map(|t| t.map(|term| store.text(term)));
                (one.standing, form, reach, size(store, one), one.change, names)
            });
        }
        for change in &comparison.shapes {
            let steps = change.causes.iter().filter_map(|&edit| plan.step_by_edit[edit]);
            let home = steps.clone().max();
            placed.shapes_by_step.entry(home).or_default().push(change);
            for step in steps.filter(|&step| Some(step) != home && change.is_shown()) {
                placed.elsewhere_by_step.entry(step).or_default().extend(home);
            }
        }
        placed.choose(store, plan, room);
        placed
    }

    fn choose(&mut self, store: &Store, plan: &Plan, mut room: usize) {
        // The first few edits get more than a line each, however many wait.
        let most_homes = room / 2;
        let mut bids = Vec::new();
        for (&home, all) in &self.by_step {
            let news = all.iter().take_while(|one| one.standing == Standing::News).count();
            let near = all[..news].iter().filter(|one| !one.is_echo).count();
            let usual = PER_STEP.min(near + ECHOES);
            let wanted = match all[0].standing {
                Standing::News if news <= usual + 1 => news,
                Standing::News => usual,
                // An edit that shows only in combinations gets one example of that.
                Standing::Combination => 1,
                _ => 0,
            };
            let is_imported = home.is_some_and(|step| plan.edits(step)[0].file != 0);
            for (turn, one) in all[..wanted].iter().enumerate() {
                let is_far = news == 0;
                let size = if is_far { size(store, one) } else { 0 };
                // The first of several also brings the line that counts the others, until the last.
                let cost = 1 + usize::from(turn == 0 && news > 1)
                    - usize::from(turn > 0 && turn + 1 == news);
                let worth = (!one.is_side_effect, is_imported, one.kind, Reverse(one.heirs.len()));
                bids.push(((is_far, size, turn, worth), home, cost));
            }
        }
        bids.sort_unstable();
        let mut homes = 0;
        for ((_, size, turn, _), home, cost) in bids {
            let Some(all) = self.by_step.get_mut(&home) else { continue };
            let is_next = turn == 0 || all[turn - 1].is_chosen;
            if is_next
                && cost <= room
                && (size <= LEGIBLE || homes == 0)
                && (turn > 0 || homes < most_homes)
            {
                all[turn].is_chosen = true;
                homes += usize::from(turn == 0);
                room -= cost;
            }
        }
    }

    /// With `None`, those that name no cause.
    pub fn under(&self, step: Option<StepId>) -> &[Consequence<'a>] {
        self.by_step.get(&step).map_or(&[], Vec::as_slice)
    }

    pub fn shapes(&self, step: Option<StepId>) -> &[&'a ShapeChange] {
        self.shapes_by_step.get(&step).map_or(&[], Vec::as_slice)
    }

    pub fn elsewhere(&self, step: StepId) -> &[StepId] {
        self.elsewhere_by_step.get(&step).map_or(&[], Vec::as_slice)
    }

    /// The steps that cause something, in no order.
    pub fn causes(&self) -> impl Iterator<Item = StepId> {
        let shown =
            self.shapes_by_step.iter().filter(|(_, all)| all.iter().any(|it| it.is_shown()));
        let homes = self.by_step.keys().chain(shown.map(|(step, _)| step)).flatten();
        homes.chain(self.elsewhere_by_step.keys()).copied().collect::<Set<_>>().into_iter()
    }

    /// `None` if the steps cause nothing anywhere, or only what is moot.
    pub fn weight(&self, steps: impl IntoIterator<Item = StepId>) -> Option<Weight> {
        let mut weight = None;
        for step in steps {
            let own = self.under(Some(step)).iter().filter(|one| one.standing != Standing::Moot);
            for one in own {
                let weight: &mut Weight = weight.get_or_insert_default();
                weight.side_effects += usize::from(one.is_side_effect);
                weight.chosen += usize::from(one.is_chosen && one.standing == Standing::News);
                if one.standing <= Standing::Restates {
                    weight.terms += 1 + one.heirs.len();
                }
            }
            if !self.elsewhere(step).is_empty()
                || self.shapes(Some(step)).iter().any(|it| it.is_shown())
            {
                weight.get_or_insert_default();
            }
        }
        weight
    }
}

/// The superclass in an example.
fn above(store: &Store, witness: &Witness) -> Option<Id> {
    witness.example.and_then(|id| store.args(id).last().copied())
}

fn size(store: &Store, one: &Consequence) -> usize {
    one.witness.example.map_or(usize::MAX, |example| store.entities(example).len())
}

/// The consequences of one direction. Those at first hand are taken first, for the others to join.
fn gather<'a>(
    store: &Store,
    comparison: &Comparison,
    plan: &Plan,
    change: Change,
    way: &'a Direction,
) -> Vec<Consequence<'a>> {
    let edits = &comparison.edits;
    let origin = |witness: &Witness| match witness.relation {
        Relation::Inherited(from) => Some(from),
        _ => None,
    };
    let mut order: Vec<_> = way.witnesses.iter().chain(&way.further).enumerate().collect();
    order.sort_by_key(|&(_, witness)| origin(witness).is_some());

    let mut all: Vec<Consequence> = Vec::new();
    let mut position_by_witness: Map<usize, usize> = Map::default();
    let mut position_by_example: Map<Id, usize> = Map::default();
    // What heirs of one witness say, where that is not quite what the witness says.
    let mut position_by_variant: Map<(usize, Id), usize> = Map::default();
    for (at, witness) in order {
        let kind = witness.kind(store, edits);
        let is_moot = witness.is_moot(store, plan.patterns);
        let parent = origin(witness).and_then(|from| position_by_witness.get(&from).copied());
        let is_heir = parent.is_some() && witness.side != Side::Rhs && !is_moot;
        let above = |witness| above(store, witness);
        let variant = parent.zip(above(witness)).filter(|_| is_heir);
        let known = witness.example.and_then(|id| position_by_example.get(&id).copied());
        let bequeather = parent.filter(|&parent| {
            let parent = &all[parent];
            let is_alike = match kind {
                Some(Kind::Relation) => above(parent.witness) == above(witness),
                Some(Kind::Combination) => parent.kind >= Some(Kind::Axiom),
                _ => parent.kind == kind,
            };
            is_heir && is_alike && parent.standing != Standing::Moot
        });
        let bequeather = bequeather.or_else(|| position_by_variant.get(&variant?).copied());
        if let (None, Some(position)) = (known, bequeather) {
            all[position].heirs.push(witness);
            continue;
        }
        let position = known.unwrap_or(all.len());
        if known.is_none() {
            let restated = witness.restated(store, edits).and_then(|edit| plan.step_by_edit[edit]);
            let standing = match kind {
                _ if is_moot => Standing::Moot,
                Some(Kind::Combination) => Standing::Combination,
                Some(Kind::Inconsistency | Kind::Unsatisfiable) if !witness.is_vacuous => {
                    Standing::News
                }
                _ if restated.is_some() => Standing::Restates,
                _ if witness.is_vacuous => Standing::Implied,
                _ if parent.is_some() && witness.side == Side::Rhs => Standing::Implied,
                _ => Standing::News,
            };
            let inherited = parent.and_then(|parent| all[parent].home);
            let inherited = inherited.filter(|step| steps(plan, witness).contains(step));
            all.push(Consequence {
                change,
                witness,
                kind,
                standing,
                heirs: Vec::new(),
                about: Vec::from_iter(witness.described(store).map(|term| store.iri_of(term))),
                is_side_effect: false,
                is_echo: false,
                home: restated.or(inherited).or_else(|| home(store, plan, witness)),
                is_chosen: false,
            });
            position_by_example.extend(witness.example.map(|example| (example, position)));
            position_by_variant.extend(variant.map(|variant| (variant, position)));
        }
        position_by_witness.insert(at, position);
        all[position].about.extend(witness.term.map(|term| store.iri_of(term)));
        all[position].is_side_effect |= witness.relation == Relation::SideEffect && !is_moot;
    }
    all
}

/// The steps that a witness depends on. An axiom that follows from the other version may be in its
/// proof, but is not why the versions differ. A new ID beside other edits only supplies the name.
pub fn steps(plan: &Plan, witness: &Witness) -> Vec<StepId> {
    let is_idle = |edit: &EditId| plan.comparison.edits[*edit].effect == Effect::Follows;
    let are_all_idle = witness.causes.iter().all(is_idle);
    let causes = witness.causes.iter().filter(|edit| are_all_idle || !is_idle(edit));
    let mut steps: Vec<StepId> = causes.filter_map(|&edit| plan.step_by_edit[edit]).collect();
    if steps.iter().any(|&step| plan.place(step) != Place::Renames) {
        steps.retain(|&step| plan.place(step) != Place::Renames);
    }
    steps.sort_unstable();
    steps.dedup();
    steps
}

/// Of several causes, the one about the term that the example describes, else about any term in it.
fn home(store: &Store, plan: &Plan, witness: &Witness) -> Option<StepId> {
    let steps = steps(plan, witness);
    let (Some(example), true) = (witness.example, steps.len() > 1) else {
        return steps.first().copied();
    };
    let place = |entity| Place::Term(store.iri_of(entity));
    let mentioned: Vec<Place> = store.entities(example).into_iter().map(place).collect();
    let described = witness.described(store).map(place);
    steps.into_iter().min_by_key(|&step| {
        (Some(plan.place(step)) != described, !mentioned.contains(&plan.place(step)))
    })
}
