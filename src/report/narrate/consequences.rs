//! What was lost and gained, each example once, under the edit that is nearest to it.

use super::Narrator;
use super::plan::{Place, Plan, StepId};
use crate::difference::{Change, Comparison, Edit, Relation, Side, Witness};
use crate::model::{Id, Map, Op, Set, Store};
use crate::report::outline::{Line, Mark, Tone};
use crate::report::words::{Role, Words, count};

/// The consequences that an edit usually shows; twice as many if only a few edits have any.
const USUAL: usize = 4;
const FEW_HOMES: usize = 3;
/// The bytes that a remark may spend on naming another edit.
const REMARK: usize = 40;

/// One example, with all that witnesses say about it.
pub struct Consequence<'a> {
    /// `Removed` if it was lost.
    change: Change,
    witness: &'a Witness,
    /// The `Iri`s of the terms that the example tells of.
    about: Vec<Id>,
    is_inherited: bool,
    is_side_effect: bool,
    home: Option<StepId>,
}

/// The consequences by the step under which they are shown.
#[derive(Default)]
pub struct Placed<'a> {
    by_step: Map<Option<StepId>, Vec<Consequence<'a>>>,
    /// For a step, where each of its consequences that is shown under another step went.
    elsewhere_by_step: Map<StepId, Vec<StepId>>,
}

impl<'a> Placed<'a> {
    pub fn new(store: &Store, comparison: &'a Comparison, plan: &Plan) -> Placed<'a> {
        let mut placed = Placed::default();
        for (change, way) in
            [(Change::Removed, &comparison.lost), (Change::Added, &comparison.gained)]
        {
            let homes: Vec<_> = (way.witnesses.iter().chain(&way.further))
                .map(|witness| home(store, plan, witness))
                .collect();
            let mut all: Vec<Consequence> = Vec::new();
            let mut position_by_example: Map<Id, usize> = Map::default();
            for (at, witness) in way.witnesses.iter().chain(&way.further).enumerate() {
                let (is_inherited, home) = match witness.relation {
                    Relation::Inherited(from) => (
                        true,
                        homes[from]
                            .filter(|&step| steps(plan, witness).contains(&step))
                            .or(homes[at]),
                    ),
                    _ => (false, homes[at]),
                };
                let position = (witness.example).map_or(all.len(), |example| {
                    *position_by_example.entry(example).or_insert(all.len())
                });
                if position == all.len() {
                    let (about, is_side_effect) = (Vec::new(), false);
                    all.push(Consequence {
                        change,
                        witness,
                        about,
                        is_inherited,
                        is_side_effect,
                        home,
                    });
                }
                let known = &mut all[position];
                known.about.extend(witness.term.map(|term| store.iri_of(term)));
                // An example for a superclass tells of its subclass too.
                let below = witness.example.map(|example| store.args(example)[0]);
                let below = below.filter(|&below| !is_inherited && store.op(below).is_entity());
                known.about.extend(below.map(|below| store.iri_of(below)));
                known.is_inherited &= is_inherited;
                known.is_side_effect |= witness.relation == Relation::SideEffect;
            }
            for consequence in all {
                if let Some(home) = consequence.home {
                    for step in
                        steps(plan, consequence.witness).into_iter().filter(|&step| step != home)
                    {
                        placed.elsewhere_by_step.entry(step).or_default().push(home);
                    }
                }
                placed.by_step.entry(consequence.home).or_default().push(consequence);
            }
        }
        placed
    }

    /// With `None`, those that name no cause.
    pub fn under(&self, step: Option<StepId>) -> &[Consequence<'a>] {
        self.by_step.get(&step).map_or(&[], Vec::as_slice)
    }

    /// How many steps cause something.
    pub fn causes(&self) -> usize {
        let homes = self.by_step.keys().flatten();
        homes.chain(self.elsewhere_by_step.keys()).collect::<Set<_>>().len()
    }

    /// The side effects and all consequences under a step; `None` if it causes nothing anywhere.
    pub fn weight(&self, step: StepId) -> Option<(usize, usize)> {
        let own = self.under(Some(step));
        let side_effects = own.iter().filter(|one| one.is_side_effect).count();
        (!own.is_empty() || self.elsewhere_by_step.contains_key(&step))
            .then_some((side_effects, own.len()))
    }
}

fn fate(change: Change) -> Mark {
    if change == Change::Removed { Mark::Lost } else { Mark::Gained }
}

/// The steps that a witness depends on. A rename beside other edits only supplies the name.
fn steps(plan: &Plan, witness: &Witness) -> Vec<StepId> {
    let mut steps: Vec<StepId> =
        witness.causes.iter().filter_map(|&edit| plan.step_by_edit[edit]).collect();
    if steps.iter().any(|&step| plan.place(step) != Place::Renames) {
        steps.retain(|&step| plan.place(step) != Place::Renames);
    }
    steps.sort_unstable();
    steps.dedup();
    steps
}

/// Of several causes, the one about the example's subclass, else about any term in the example.
fn home(store: &Store, plan: &Plan, witness: &Witness) -> Option<StepId> {
    let steps = steps(plan, witness);
    let (Some(example), true) = (witness.example, steps.len() > 1) else {
        return steps.first().copied();
    };
    let place = |entity| Place::Term(store.iri_of(entity));
    let mentioned: Vec<Place> = store.entities(example).into_iter().map(place).collect();
    steps.into_iter().min_by_key(|&step| {
        (plan.place(step) != place(store.args(example)[0]), !mentioned.contains(&plan.place(step)))
    })
}

impl Narrator<'_> {
    /// A lost (`Change::Removed`) or gained entailment. A witness without an example shows where
    /// its term stands in one.
    pub fn consequence(&self, change: Change, witness: &Witness) -> Line {
        let term = witness.term.map(|term| self.names.term(term)).unwrap_or_default();
        let gap = || Words::new(Role::Faint, "…");
        let sentence = |left: Words, keyword, right: Words| {
            Words::join([left, Words::new(Role::Keyword, keyword), right], &" ".into())
        };
        let words = match (witness.example, witness.side) {
            (Some(example), _) => self.entailment(example),
            (None, Side::Lhs) => sentence(term, "SubClassOf", gap()),
            (None, Side::Rhs) => sentence(gap(), "SubClassOf", term),
            (None, Side::Role) => sentence(term, "SubPropertyOf", gap()),
            (None, Side::Instance) => sentence(term, "Type", gap()),
            (None, Side::Axiom) => "an edited axiom".into(),
            (None, Side::General) => "an entailment between two class expressions".into(),
        };
        Line::new(fate(change), self.clip(words))
    }

    /// That nothing is both of two things is better known as their being disjoint.
    fn entailment(&self, example: Id) -> Words {
        if let &[both, Id::NOTHING] = self.store.args(example)
            && let (Op::ObjectIntersectionOf, operands @ &[_, _]) =
                (self.store.op(both), self.store.args(both))
        {
            return self.names.disjoint(operands);
        }
        self.names.words(example)
    }

    /// The lines under a step, or under the same step of several terms. With no step, those that
    /// stand under none.
    pub(super) fn consequences(&self, plan: &Plan, placed: &Placed, steps: &[StepId]) -> Vec<Line> {
        let homes = steps.iter().copied().map(Some).chain(steps.is_empty().then_some(None));
        let (mut inherited, mut first_hand): (Vec<_>, Vec<_>) =
            homes.flat_map(|home| placed.under(home)).partition(|one| one.is_inherited);
        if first_hand.is_empty() && !inherited.is_empty() {
            // What they inherit stands under another edit, so one of them speaks for the rest.
            inherited = self.nearest_first(plan, inherited);
            first_hand.push(inherited.remove(0));
        }
        if inherited.is_empty() && first_hand.is_empty() {
            let elsewhere = steps.iter().filter_map(|step| placed.elsewhere_by_step.get(step));
            let homes: Vec<StepId> = elsewhere.flatten().copied().collect();
            return Vec::from_iter(
                (!homes.is_empty()).then(|| self.shown_elsewhere(plan, steps[0], homes)),
            );
        }
        let lines = |some: &[&Consequence]| {
            some.iter().map(|one| self.detailed(plan, one)).collect::<Vec<_>>()
        };
        // A hunk for several terms unfolds into theirs, so its own folds stay empty.
        let hidden = |some| {
            if steps.len() > 1 { Vec::new() } else { lines(&self.nearest_first(plan, some)) }
        };

        // Whatever is unsatisfiable is below every class, which is no news once that is said.
        let mut vacuous = Vec::new();
        if first_hand.iter().any(|one| !one.witness.is_vacuous) {
            vacuous.extend(first_hand.extract_if(.., |one| one.witness.is_vacuous));
        }
        let (lost, gained): (Vec<_>, Vec<_>) =
            first_hand.into_iter().partition(|one| one.change == Change::Removed);
        let room =
            if placed.by_step.len() <= FEW_HOMES || steps.is_empty() { 2 * USUAL } else { USUAL };
        let room = if lost.is_empty() || gained.is_empty() { room } else { room / 2 };
        let (mut all, mut more) = (Vec::new(), Vec::new());
        for way in [lost, gained] {
            let mut way = self.nearest_first(plan, way);
            all.extend(self.for_each_term(plan, steps, &mut way));
            // In a crowd, one far-fetched example says as much as several.
            let near = way.iter().take_while(|one| !self.is_far(plan, one)).count();
            let usual = if way.len() > 2 * room { room.min(near + 1) } else { room };
            more.extend(way.split_off(self.shown(way.len(), usual)));
            all.extend(lines(&way));
        }
        if !more.is_empty() {
            let mut summary = format!("and {}", count(more.len(), "more consequence"));
            match more.iter().filter(|one| one.is_side_effect).count() {
                0 if more.len() > 1 && more.iter().all(|one| self.is_far(plan, one)) => {
                    summary += ", all about combinations of terms";
                }
                0 => {}
                side_effects => {
                    summary += &format!(", with {}", count(side_effects, "side effect"))
                }
            }
            all.extend(self.fold(summary, || hidden(more)));
        }
        if !vacuous.is_empty() {
            let more = count(vacuous.len(), "more consequence");
            let summary = format!("and {more}, true only because the subclass is unsatisfiable");
            all.extend(self.fold(summary, || hidden(vacuous)));
        }
        if !inherited.is_empty() {
            all.extend(self.fold(heirs(&inherited), || hidden(inherited)));
        }
        all
    }

    /// Takes out the consequences that restate an edit to several terms, and says them once.
    fn for_each_term(
        &self,
        plan: &Plan,
        steps: &[StepId],
        way: &mut Vec<&Consequence>,
    ) -> Option<Line> {
        let restated = |one: &Consequence| {
            plan.edits(one.home?).into_iter().find(|edit| Some(edit.axiom) == one.witness.example)
        };
        if steps.len() < 2 {
            return None;
        }
        let edits: Vec<&Edit> = way.iter().filter_map(|one| restated(one)).collect();
        if edits.len() != steps.len() {
            return None;
        }
        let mark = fate(way[0].change);
        way.retain(|one| restated(one).is_none());
        let words = self.names.axiom(edits[0].axiom, edits[0].subject);
        Some(Line::new(mark, Words::from("each of them ").then(&self.clip(words))))
    }

    /// Whether a class is the term whose edit a consequence stands under.
    fn is_edited(&self, plan: &Plan, one: &Consequence, class: Id) -> bool {
        one.home.and_then(|step| plan.place(step).term()) == Some(self.store.iri_of(class))
    }

    /// Whether it puts some combination of terms below a class that was not itself edited.
    fn is_far(&self, plan: &Plan, one: &Consequence) -> bool {
        let Some(&[below, above]) = one.witness.example.map(|id| self.store.args(id)) else {
            return false;
        };
        !self.store.op(below).is_entity()
            && above != Id::NOTHING
            && !self.is_edited(plan, one, above)
    }

    /// What is said of the edited term itself, then side effects, then the rest, short before long.
    fn nearest_first<'b>(
        &self,
        plan: &Plan,
        mut some: Vec<&'b Consequence<'b>>,
    ) -> Vec<&'b Consequence<'b>> {
        some.sort_by_cached_key(|one| {
            let Witness { term, example, side, in_hierarchy, .. } = *one.witness;
            let sides = example.map_or(&[][..], |example| self.store.args(example));
            let edited = sides.iter().position(|&side| self.is_edited(plan, one, side));
            let kind = (edited != Some(0), !one.is_side_effect, edited.is_none(), !in_hierarchy);
            let size = example.map_or(usize::MAX, |example| self.store.entities(example).len());
            let name = term.map(|term| self.names.sort_key(term));
            (kind, self.is_far(plan, one), size, one.change, side, name)
        });
        some
    }

    fn detailed(&self, plan: &Plan, one: &Consequence) -> Line {
        let Witness { causes, justification, .. } = one.witness;
        let mut line =
            Line { about: one.about.clone(), ..self.consequence(one.change, one.witness) };
        let others: Vec<StepId> =
            steps(plan, one.witness).into_iter().filter(|&step| Some(step) != one.home).collect();
        let remarks = [
            one.is_side_effect.then(|| "side effect: not edited".into()),
            (one.is_inherited && !one.is_side_effect).then(|| "inherited".into()),
            one.witness.is_vacuous.then(|| "the subclass is unsatisfiable".into()),
            (!others.is_empty()).then(|| {
                let edits = self.steps(plan, one.home, &others);
                let is_short = edits.text().len() <= REMARK || self.is_page();
                Words::from("with ").then(&if is_short {
                    edits
                } else {
                    count(others.len(), "other edit").into()
                })
            }),
        ];
        let tone = if one.is_side_effect { Tone::Warning } else { Tone::Calm };
        line = line.remarked(tone, Words::join(remarks.into_iter().flatten(), &"; ".into()));
        if justification.is_empty() {
            return line;
        }
        let reasons = || self.reasons(one.change, justification, causes);
        if self.style.explain {
            line.above(reasons())
        } else if self.is_page() {
            line.above(vec![Line::new(Mark::Fold, "why").above(reasons())])
        } else {
            line
        }
    }

    fn shown_elsewhere(&self, plan: &Plan, step: StepId, mut homes: Vec<StepId>) -> Line {
        let words = Words::from(format!("takes part in {} of ", count(homes.len(), "consequence")));
        homes.sort_unstable();
        homes.dedup();
        Line::plain(words.then(&self.steps(plan, Some(step), &homes)).as_role(Role::Faint))
    }

    /// Names some steps as seen from another.
    fn steps(&self, plan: &Plan, from: Option<StepId>, steps: &[StepId]) -> Words {
        let place = plan.place(steps[0]);
        match place {
            _ if steps.iter().any(|&step| plan.place(step) != place) => {
                count(steps.len(), "other edit").into()
            }
            _ if from.is_some_and(|from| plan.place(from) == place) => {
                format!("{} here", count(steps.len(), "other edit")).into()
            }
            Place::Term(iri) if steps.len() == 1 => {
                Words::from("an edit to ").then(&self.names.term(iri))
            }
            Place::Term(iri) => Words::from("edits to ").then(&self.names.term(iri)),
            _ => count(steps.len(), "other edit").into(),
        }
    }
}

/// A subclass inherits what its parent lost; a superclass loses what its child no longer covers.
fn heirs(inherited: &[&Consequence]) -> String {
    let terms = |is_wanted: fn(Side) -> bool| {
        let wanted = inherited.iter().filter(|one| is_wanted(one.witness.side));
        wanted.map(|one| one.witness.term).collect::<Set<_>>().len()
    };
    let (narrower, broader) = (terms(|side| side != Side::Rhs), terms(|side| side == Side::Rhs));
    let inherit = if narrower == 1 { "inherits" } else { "inherit" };
    let below = format!("and {} that {inherit} this", count(narrower, "narrower term"));
    let above = format!("and likewise for {}", count(broader, "broader term"));
    match (narrower, broader) {
        (_, 0) => below,
        (0, _) => above,
        _ => format!("{below}, {above}"),
    }
}
