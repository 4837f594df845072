//! What was lost and gained, in lines under the edits and in remarks beside them.

use super::placement::{Consequence, Placed, Standing, steps};
use super::plan::{Place, Plan, StepId};
use super::{Narrator, fate, verb};
use crate::difference::{Change, Effect, Kind, Side, Witness};
use crate::model::{Id, Op};
use crate::report::outline::{Line, Mark, Remark, Tone};
use crate::report::query;
use crate::report::vocabularies::{shape_fate, shape_lines, shape_title};
use crate::report::words::{Role, Words, count, number};

/// The bytes that a remark may spend on naming another edit.
const REMARK: usize = 40;
const UNCONFIRMED: &str = "not confirmed";
const IN_COMBINATION: &str = "shows only in combination";

/// The kinds of consequence that a summary counts by statements, and not by terms.
const TAGGED_KINDS: [(Kind, &str); 3] =
    [(Kind::Disjointness, "disjointness"), (Kind::Axiom, "axiom"), (Kind::Query, "answer")];

/// What is said of the losses or of the gains of a step, or of the same step of several terms.
#[derive(Default)]
pub struct Told {
    pub remark: Remark,
    pub lines: Vec<Line>,
    /// See [`Line::tags`].
    pub tags: Vec<String>,
}

impl Narrator<'_> {
    /// A lost (`Change::Removed`) or gained entailment. A witness without an example shows where
    /// its term stands in one.
    pub fn consequence(&self, change: Change, witness: &Witness) -> Line {
        let names = self.names_in(change);
        let term = witness.term.map(|term| names.term(term)).unwrap_or_default();
        let gap = || Words::new(Role::Faint, "…");
        let sentence = |left: Words, keyword, right: Words| {
            Words::join([left, Words::new(Role::Keyword, keyword), right], &" ".into())
        };
        let words = match (witness.example, witness.side) {
            _ if let Some(query) = &witness.query => query::words(names, query),
            (Some(example), _) => self.entailment(change, example),
            (None, Side::Lhs) => sentence(term, "SubClassOf", gap()),
            (None, Side::Rhs) => sentence(gap(), "SubClassOf", term),
            (None, Side::Role) => sentence(term, "SubPropertyOf", gap()),
            (None, Side::Instance) if witness.in_hierarchy => {
                sentence(term, "skos:broaderTransitive", gap())
            }
            (None, Side::Instance) => sentence(term, "Type", gap()),
            (None, Side::Axiom) if term.is_empty() => "a general axiom".into(),
            (None, Side::Axiom) => Words::from("an axiom about ").then(&term),
            (None, Side::Query) if term.is_empty() => "an answer to a query".into(),
            (None, Side::Query) => Words::from("an answer to a query about ").then(&term),
            (None, Side::General | Side::Satisfiable | Side::Equivalent) => {
                "an entailment between two class expressions".into()
            }
        };
        let line = match self.mended(change, witness) {
            Some(term) => {
                let what = if self.store.op(term) == Op::Class { "members" } else { "instances" };
                let words = names.term(term).and(Role::Plain, &format!(" can have {what} again"));
                Line::new(Mark::Mended, words)
            }
            None => Line::new(fate(change), self.clip(words)),
        };
        match witness.unconfirmed {
            Some(_) => line.remarked(Tone::Warning, UNCONFIRMED),
            None => line,
        }
    }

    /// The class or property that a lost entailment says is unsatisfiable.
    pub fn mended(&self, change: Change, witness: &Witness) -> Option<Id> {
        let example = witness.example.filter(|_| change == Change::Removed)?;
        let is_emptiness = Kind::of(self.store, example) == Kind::Unsatisfiable;
        let below = *self.store.args(example).first().filter(|_| is_emptiness)?;
        self.store.entities(below).into_iter().find(|&term| term != Id::THING)
    }

    /// Some inclusions are better known by other names.
    fn entailment(&self, change: Change, example: Id) -> Words {
        let (store, names) = (self.store, self.names_in(change));
        let (Op::SubClassOf, &[below, above]) = (store.op(example), store.args(example)) else {
            return names.words(example);
        };
        match (store.op(below), store.args(below), above) {
            (Op::ObjectIntersectionOf, operands @ [_, _], Id::NOTHING) => names.disjoint(operands),
            (Op::ObjectSomeValuesFrom, &[property, Id::THING], _) => {
                let (property, end) = match store.op(property) {
                    Op::ObjectInverseOf => (store.args(property)[0], "Range"),
                    _ => (property, "Domain"),
                };
                let end = Words::new(Role::Keyword, end);
                Words::join([names.words(property), end, names.words(above)], &" ".into())
            }
            _ => names.words(example),
        }
    }

    /// What is said beside and under the removal, and the addition. With no step, the consequences
    /// that stand under none.
    pub(super) fn consequences(&self, plan: &Plan, placed: &Placed, steps: &[StepId]) -> [Told; 2] {
        let homes = steps.iter().copied().map(Some).chain(steps.is_empty().then_some(None));
        let mut all: Vec<&Consequence> =
            homes.clone().flat_map(|home| placed.under(home)).collect();
        all.sort_by_key(|one| {
            (
                one.standing,
                one.witness.is_vacuous,
                one.is_echo,
                one.kind.unwrap_or(Kind::Combination),
            )
        });
        let mut told = [Change::Removed, Change::Added].map(|change| {
            let own = all.iter().copied().filter(|one| one.change == change);
            self.told(plan, change, own.collect(), steps.len())
        });
        let shapes = Vec::from_iter(homes.flat_map(|home| placed.shapes(home)));
        // Of several terms with the same edits, the first stands for all.
        for change in shapes.iter().take(if steps.len() > 1 { 1 } else { shapes.len() }) {
            let is_removal = steps
                .first()
                .is_some_and(|&it| plan.edits(it).iter().all(|it| it.change == Change::Removed));
            let told = &mut told[usize::from(!is_removal)];
            let lines = shape_lines(&self.names, change).into_iter();
            let lines = lines.map(|line| Line { words: self.clip(line.words.clone()), ..line });
            if shapes.len() > 1 && steps.len() < 2 || steps.is_empty() {
                let title = shape_title(&self.names, change).and(Role::Plain, ": ");
                told.lines.push(
                    Line::plain(title.and(Role::Strong, shape_fate(change))).above(lines.collect()),
                );
            } else {
                told.lines.extend(lines);
                if change.is_shown() {
                    told.remark.add(&Words::new(Role::Strong, shape_fate(change)));
                }
            }
        }
        let homes: Vec<StepId> =
            steps.iter().flat_map(|&step| placed.elsewhere(step)).copied().collect();
        if all.is_empty() && shapes.is_empty() && !homes.is_empty() {
            let causing =
                plan.edits(steps[0]).into_iter().find(|edit| edit.effect == Effect::Causes);
            let remark = &mut told[causing.map_or(1, |edit| edit.change as usize)].remark;
            remark.add(&self.shown_elsewhere(plan, steps[0], homes));
        }
        told
    }

    /// The consequences in one direction of so many steps.
    fn told(&self, plan: &Plan, change: Change, mut all: Vec<&Consequence>, steps: usize) -> Told {
        let lines =
            |some: &[&Consequence]| some.iter().map(|one| self.detailed(plan, one)).collect();
        let mut told = Told::default();
        if self.is_page() && !all.is_empty() {
            let kinds =
                TAGGED_KINDS.iter().filter(|(kind, _)| all.iter().any(|it| it.kind == Some(*kind)));
            told.tags = kinds.map(|(_, name)| format!("{}-{name}", verb(change))).collect();
            told.tags.push("consequential".into());
        }
        if self.style.all {
            return Told { lines: lines(&all), ..told };
        }
        // The report has led with the reasons.
        if all.extract_if(.., |one| one.kind == Some(Kind::Inconsistency)).count() > 0 {
            told.remark = match change {
                Change::Removed => Remark::new(Tone::Calm, "ends the inconsistency"),
                Change::Added => Remark::new(Tone::Alarm, "makes the ontology inconsistent"),
            };
        }
        // A hunk for several terms unfolds into theirs, so its own folds stay empty.
        let hidden = |some: &[&Consequence]| if steps > 1 { Vec::new() } else { lines(some) };
        let is_explained = |one: &Consequence| {
            self.style.explain && steps == 1 && one.standing == Standing::Restates
        };
        let (chosen, rest): (Vec<&Consequence>, Vec<_>) =
            all.iter().partition(|one| one.is_chosen || is_explained(one));
        let of = |standing| {
            rest.iter().copied().filter(|one| one.standing == standing).collect::<Vec<_>>()
        };

        let (own, edits) = (of(Standing::Restates), &self.entry.comparison.edits);
        let proves = |one: &&Consequence| one.witness.proves_new(self.store, edits).is_some();
        if !own.is_empty() || all.iter().any(proves) {
            let is_unconfirmed = |one: &&Consequence| one.witness.unconfirmed.is_some();
            told.remark = match !own.is_empty() && own.iter().all(is_unconfirmed) {
                true => Remark::new(Tone::Warning, format!("{}, {UNCONFIRMED}", verb(change))),
                false => Remark::new(Tone::Calm, Words::new(Role::Strong, verb(change))),
            };
            // Those that inherit the edit itself stand next to it.
            let heirs: Vec<&Witness> = own.iter().flat_map(|one| &one.heirs).copied().collect();
            let (words, fold) = self.heirs(change, &heirs, steps == 1);
            told.remark.add(&words);
            told.lines.extend(fold);
        }
        told.lines.append(&mut lines(&chosen));

        let more = of(Standing::News);
        if !more.is_empty() && chosen.is_empty() && !self.is_page() {
            self.has_folded.set(true);
            told.remark.add(&format!("… {}", folded(&more, "consequence")).into());
        } else if !more.is_empty() {
            let summary = format!("and {}", folded(&more, "more consequence"));
            told.lines.extend(self.fold(summary, || hidden(&more)));
        }
        if all.first().is_some_and(|one| one.standing == Standing::Combination) && chosen.is_empty()
        {
            told.remark.add(&IN_COMBINATION.into());
        }
        if self.is_page() && steps < 2 {
            for (standing, summary) in [
                (Standing::Implied, "what that implies for broader classes"),
                (Standing::Combination, "what shows only in combinations of terms"),
                (Standing::Moot, "what follows for obsolete terms"),
            ] {
                let some = of(standing);
                told.lines.extend(
                    (!some.is_empty()).then(|| Line::new(Mark::Fold, summary).above(lines(&some))),
                );
            }
        }
        told
    }

    /// The count of those that inherit a consequence: words for a remark, or on a page a fold.
    fn heirs(&self, change: Change, heirs: &[&Witness], can_unfold: bool) -> (Words, Vec<Line>) {
        if heirs.is_empty() {
            return Default::default();
        }
        let inherit = match (change, heirs.len()) {
            (Change::Removed, _) => "inherited",
            (Change::Added, 1) => "inherits",
            (Change::Added, _) => "inherit",
        };
        let summary = format!("{} {inherit} it", count(heirs.len(), "term"));
        let line = |heir: &&Witness| {
            let about = Vec::from_iter(heir.term.map(|term| self.store.iri_of(term)));
            let mut line = Line { about, ..self.consequence(change, heir) };
            line.remark.add(&"inherited".into());
            self.with_reasons(line, change, heir)
        };
        if self.style.all || self.is_page() && can_unfold {
            let mut heirs = heirs.to_vec();
            heirs.sort_by_cached_key(|heir| heir.term.map(|term| self.names.sort_key(term)));
            return (Words::default(), self.fold(summary, || heirs.iter().map(line).collect()));
        }
        self.has_folded.set(!self.is_page());
        (summary.into(), Vec::new())
    }

    fn detailed(&self, plan: &Plan, one: &Consequence) -> Line {
        let mut line =
            Line { about: one.about.clone(), ..self.consequence(one.change, one.witness) };
        if one.is_side_effect {
            line.remark.tone = Tone::Warning;
            line.remark.add(&"side effect: not edited".into());
        }
        let note = match one.kind {
            _ if self.mended(one.change, one.witness).is_some() => "",
            _ if one.witness.is_vacuous && one.change == Change::Removed => {
                "the subclass was unsatisfiable"
            }
            _ if one.witness.is_vacuous => "the subclass is unsatisfiable",
            Some(Kind::Inconsistency) => "inconsistent",
            Some(Kind::Unsatisfiable) => "unsatisfiable",
            Some(Kind::Combination) => IN_COMBINATION,
            _ => "",
        };
        line.remark.add(&note.into());
        let mut others = steps(plan, one.witness);
        others.retain(|&step| Some(step) != one.home);
        if !others.is_empty() {
            line.remark.add(&Words::from("with ").then(&self.steps(plan, one.home, &others)));
        }
        let mut line = self.with_reasons(line, one.change, one.witness);
        if one.standing != Standing::Combination || self.style.all || self.is_page() {
            let (words, fold) = self.heirs(one.change, &one.heirs, true);
            line.remark.add(&words);
            line.children.extend(fold);
        }
        line
    }

    fn with_reasons(&self, line: Line, change: Change, witness: &Witness) -> Line {
        let reasons =
            || self.argument(change, witness.claim(), &witness.justification, &witness.causes);
        if witness.justification.is_empty() {
            line
        } else if self.style.explain {
            line.above(reasons())
        } else if self.is_page() {
            line.above(vec![Line::new(Mark::Why, "why").above(reasons())])
        } else {
            line
        }
    }

    fn shown_elsewhere(&self, plan: &Plan, step: StepId, mut homes: Vec<StepId>) -> Words {
        homes.sort_unstable();
        homes.dedup();
        Words::from("acts with ").then(&self.steps(plan, Some(step), &homes))
    }

    /// Names some steps as seen from another.
    fn steps(&self, plan: &Plan, from: Option<StepId>, steps: &[StepId]) -> Words {
        let place = plan.place(steps[0]);
        let words: Words = match place {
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
        };
        let is_short = words.text().len() <= REMARK || self.is_page();
        if is_short { words } else { count(steps.len(), "other edit").into() }
    }
}

/// `5 more consequences, 2 of them side effects`.
fn folded(some: &[&Consequence], noun: &str) -> String {
    let total = count(some.len(), noun);
    match some.iter().filter(|one| one.is_side_effect).count() {
        0 => total,
        1 if some.len() == 1 => format!("{total}, a side effect"),
        n if some.len() == n => format!("{total}, all side effects"),
        1 => format!("{total}, 1 of them a side effect"),
        n => format!("{total}, {} of them side effects", number(n)),
    }
}
