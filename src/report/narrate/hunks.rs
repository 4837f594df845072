//! One hunk for each edited term, those that matter most first.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::placement::{Placed, Standing};
use super::plan::{Place, Plan, Step, StepId, Topic};
use super::{Narrator, tally};
use crate::difference::{Change, Edit, Effect, annotation_parts};
use crate::model::{AxiomKind, Id, Map, Op, vocabulary};
use crate::report::outline::{Hunk, Line, Mark};
use crate::report::words::{Role, Words, count, number};

/// Up to this many hunks, a report shows them all.
const FEW: usize = 18;
/// Beyond that, the groups share this many, and name or count the others.
const SHARED: usize = 10;
const BRIEF_HUNKS: usize = 6;
/// The usual number of steps in a hunk.
const STEPS: usize = 12;
/// Of the steps that would bury the others in a hunk, about this many are shown.
const ASIDES: usize = 3;
/// In each group, up to this many hunks with odd edits are shown however long the report.
const ODD: usize = 12;
/// Obsoletions take a line each, and this many are shown however long the report.
const OBSOLETIONS: usize = 6;
/// This many terms with the same edits share a hunk, which names the first `LISTED` of them.
pub const BATCH: usize = 3;
const LISTED: usize = 12;
/// Of the terms that have no hunk, this many in each group are named.
const NAMED: usize = 6;
/// The hunks of a group on a page, which draws them only as they are scrolled to.
const HUNKS_ON_PAGE: usize = 10_000;

/// Hunks come in this order, and each group is folded by itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Causes,
    Unchecked,
    Renames,
    Obsoleted,
    Removed,
    Logical,
    New,
    /// Each of its logical edits follows from the other version.
    Idle,
    Annotations,
    /// Only one version refers to it, and neither says anything of it.
    Borrowed,
    Header,
    /// Its edits came with an import, and have consequences for own terms or were not checked.
    ImportedCauses,
    /// The line for its import stands for it.
    Imported,
}

impl Group {
    fn describe(self, terms: usize) -> String {
        let (noun, after) = match self {
            Group::Causes => ("more term", " whose edits have consequences"),
            Group::Unchecked => ("more term", " with edits that were not checked"),
            Group::Obsoleted => ("more obsoleted term", ""),
            Group::Removed => ("more removed term", ""),
            Group::Logical => ("more term", " with logical edits"),
            Group::Idle => ("more term", " whose logical edits have no effect"),
            Group::Borrowed => ("more term", " that only one version refers to"),
            Group::New => ("more new term", ""),
            Group::Annotations => ("more term", " whose annotations alone changed"),
            Group::ImportedCauses => ("more imported term", " whose edits have consequences"),
            Group::Imported => ("more imported term", ""),
            Group::Renames | Group::Header => ("more hunk", ""),
        };
        format!("and {}{after}", count(terms, noun))
    }
}

impl Narrator<'_> {
    pub(super) fn hunks(
        &self,
        plan: &Plan,
        placed: &Placed,
        batches: Vec<Vec<&Topic>>,
    ) -> Vec<Hunk> {
        let (imports, is_downstream) = (self.imports(), self.entry.is_downstream);
        let withdrawn = imports.withdrawn();
        let group = |batch: &[&Topic]| match group(plan, placed, batch) {
            own if !steps_of(batch).all(|step| plan.is_imported(imports, step)) => own,
            Group::Causes | Group::Unchecked => Group::ImportedCauses,
            _ if is_downstream
                && batch[0].place.term().is_some_and(|term| withdrawn.contains(&term)) =>
            {
                Group::Obsoleted
            }
            _ => Group::Imported,
        };
        let mut ranked: Vec<(Group, Vec<&Topic>)> =
            batches.into_par_iter().map(|batch| (group(&batch), batch)).collect();
        ranked.retain(|&(group, _)| match group {
            Group::Causes | Group::Unchecked | Group::Obsoleted | Group::ImportedCauses => true,
            Group::Imported => !self.is_brief && (self.style.all || self.is_page()),
            _ => !self.is_brief,
        });
        let is_odd = |batch: &[&Topic]| steps_of(batch).any(|step| plan.odd.contains_key(&step));
        ranked.par_sort_by_cached_key(|(group, batch)| {
            let weight = placed.weight(steps_of(batch)).unwrap_or_default();
            let mut edits = batch[0].steps.iter().flat_map(|&step| plan.edits(step));
            let is_imported = batch[0].place != Place::Renames && edits.all(|edit| edit.file != 0);
            let shows = (weight.side_effects == 0, weight.chosen == 0, is_imported);
            (*group, !is_odd(batch), shows, Reverse(weight.terms), Reverse(batch.len()))
        });

        let mut hunks = Vec::new();
        let untraced = self.consequences(plan, placed, &[]).into_iter();
        let untraced: Vec<Line> = untraced.flat_map(|told| told.lines).collect();
        if !untraced.is_empty() {
            hunks.push(Hunk {
                heading: "changes of meaning".into(),
                lines: untraced,
                ..Hunk::default()
            });
        }
        let runs: Vec<_> = ranked.chunk_by(|a, b| a.0 == b.0).collect();
        let (mut room, mut waiting) = (SHARED, runs.iter().filter(|run| run.len() > 1).count());
        // Each group leaves this many for each later one: fewer if many edits have consequences.
        let causes = ranked.iter().filter(|(group, _)| *group == Group::Causes).count();
        let least = if causes > SHARED / 2 { 1 } else { 2 };
        for run in runs {
            let group = run[0].0;
            let has_lines = |(_, batch): &&(Group, Vec<&Topic>)| {
                placed.weight(steps_of(batch)).is_some_and(|weight| weight.chosen > 0)
            };
            waiting -= usize::from(run.len() > 1);
            let share = room.saturating_sub(least * waiting).max(least);
            let usual = match group {
                _ if self.is_page() => HUNKS_ON_PAGE,
                _ if self.is_brief => BRIEF_HUNKS,
                _ if ranked.len() <= FEW => FEW,
                Group::Causes | Group::ImportedCauses => {
                    share.max(run.iter().filter(has_lines).count())
                }
                Group::Obsoleted => share.max(OBSOLETIONS),
                Group::Idle | Group::Borrowed => 1,
                _ => share,
            };
            // The odd ones are shown with one of the others, to hold them against.
            let odd = run.iter().take(ODD).filter(|(_, batch)| is_odd(batch)).count();
            let usual = if odd > 0 { usual.max(odd + 1) } else { usual };
            let is_whole = self.style.all || run.len() <= usual + 1;
            let (shown, more) = run.split_at(if is_whole { run.len() } else { usual });
            room = room.saturating_sub(shown.len());
            let is_terse = (ranked.len() > FEW && group <= Group::Unchecked
                || group == Group::ImportedCauses)
                && !self.is_page();
            hunks.extend(shown.iter().map(|(_, batch)| self.hunk(plan, placed, batch, is_terse)));
            if !more.is_empty() {
                let topics: Vec<&Topic> =
                    more.iter().flat_map(|(_, batch)| batch).copied().collect();
                let summary = self.others(plan, group, &topics);
                hunks.push(Hunk { lines: self.fold(summary, Vec::new), ..Hunk::default() });
            }
        }
        hunks
    }

    /// The line that stands for the topics of a group that have no hunk.
    fn others(&self, plan: &Plan, group: Group, topics: &[&Topic]) -> Words {
        let mut words = Words::from(group.describe(topics.len()));
        if matches!(group, Group::Annotations | Group::Unchecked) {
            let tells = |&step: &StepId| {
                group == Group::Annotations || plan.edits(step).iter().any(|edit| edit.unchecked)
            };
            words.plain(&format!(" ({})", self.kinds(plan, steps_of(topics).filter(tells))));
        }
        let terms: Vec<Id> = topics.iter().filter_map(|topic| topic.place.term()).collect();
        if terms.is_empty() {
            return words;
        }
        let version = if group == Group::Obsoleted { Change::Removed } else { Change::Added };
        let named = terms.iter().take(NAMED).map(|&term| self.names_in(version).term(term));
        let rest = (terms.len() > NAMED).then(|| "…".into());
        words.and(Role::Plain, ": ").then(&Words::join(named.chain(rest), &", ".into()))
    }

    /// The hunk of one topic, or of several with the same edits. If `is_terse`, most of its
    /// annotations are only counted.
    fn hunk(&self, plan: &Plan, placed: &Placed, batch: &[&Topic], is_terse: bool) -> Hunk {
        let topic = batch[0];
        let mut hunk = Hunk { remark: self.status(plan, topic), ..Hunk::default() };
        match topic.place {
            _ if batch.len() > 1 => {
                let mut terms =
                    self.some_of(batch.iter().filter_map(|one| one.place.term()), LISTED);
                let what = match topic.place.term() {
                    Some(first) if !plan.is_uniform(batch) => {
                        terms = terms.and(Role::Plain, ". For ").then(&self.names.term(first));
                        terms.plain(":");
                        "replacement in"
                    }
                    _ if topic.steps.len() == 1 => "edit to",
                    _ => "edits to",
                };
                hunk.heading = format!("the same {what} {}", count(batch.len(), "term")).into();
                hunk.lines.push(Line::new(Mark::Kept, terms));
                if self.is_page() {
                    hunk.members =
                        batch.iter().map(|&one| self.hunk(plan, placed, &[one], false)).collect();
                }
            }
            Place::Term(iri) => {
                let version = if topic.has_ended { Change::Removed } else { Change::Added };
                (hunk.heading, hunk.about) = (self.names_in(version).title(iri), Some(iri));
            }
            Place::Header => hunk.heading = "ontology header".into(),
            Place::Renames => hunk.heading = "new IDs".into(),
            Place::General => hunk.heading = "general axioms".into(),
        }
        hunk.lines.extend(self.lines(plan, placed, batch, is_terse));
        hunk
    }

    fn lines(&self, plan: &Plan, placed: &Placed, batch: &[&Topic], is_terse: bool) -> Vec<Line> {
        let topic = batch[0];
        // A row holds the same step of each topic.
        let row = |at: usize| batch.iter().map(|topic| topic.steps[at]).collect();
        let mut rows: Vec<Vec<StepId>> = (0..topic.steps.len()).map(row).collect();
        let is_quiet = |row: &Vec<StepId>| topic.own.is_some() && self.is_in_heading(plan, row[0]);
        if !rows.iter().all(is_quiet) {
            rows.retain(|row| !is_quiet(row));
        }
        if topic.place.term().is_none() && !self.style.all && !self.is_page() {
            let is_shown = |row: &Vec<StepId>| {
                !self.is_imported(plan, row[0])
                    || placed.weight(row.iter().copied()).is_some()
                    || plan.edits(row[0]).iter().any(|edit| edit.unchecked)
            };
            rows.retain(is_shown);
        }
        rows.retain(|row| {
            !self.is_brief || plan.edits(row[0]).iter().any(|edit| edit.has_meaning())
        });
        let weight = |row: &[StepId]| placed.weight(row.iter().copied());
        let is_unchecked = |step| plan.edits(step).iter().any(|edit| edit.unchecked);
        rows.sort_by_cached_key(|row| {
            let weight = weight(row);
            (
                !plan.odd.contains_key(&row[0]),
                weight.is_none(),
                weight.is_none_or(|weight| weight.chosen == 0),
                !is_unchecked(row[0]),
            )
        });
        let lines = |rows: &[Vec<StepId>]| {
            let own = |row: &Vec<StepId>| {
                self.step_lines(plan, row[0], self.consequences(plan, placed, row))
            };
            rows.iter().flat_map(own).collect::<Vec<Line>>()
        };
        if topic.has_ended && !self.style.all {
            // The heading says what the other edits come to.
            let is_news = |row: &Vec<StepId>| {
                let own = placed.under(Some(row[0])).iter();
                let states = |edit: &&Edit| edit.change == Change::Added && self.says_more(edit);
                !placed.shapes(Some(row[0])).is_empty()
                    || own.clone().any(|one| one.is_chosen || one.standing < Standing::Combination)
                    || plan.edits(row[0]).iter().any(|edit| edit.unchecked || states(edit))
            };
            let (shown, rest): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_news);
            let mut all = lines(&shown);
            if self.is_page() && !rest.is_empty() {
                all.extend(self.fold(count(rest.len(), "edit"), || lines(&rest)));
            }
            self.has_folded.set(self.has_folded.get() || !self.is_page() && !rest.is_empty());
            return all;
        }
        let is_aside = |row: &Vec<StepId>| {
            let edit = plan.edits(row[0])[0];
            match topic.place {
                _ if weight(row).is_some() || is_unchecked(row[0]) => false,
                _ if plan.odd.contains_key(&row[0]) => false,
                // Each release of an imported file gives it a new version.
                Place::Header => edit.file != 0 && self.store.op(edit.axiom) != Op::Import,
                Place::Term(_) => is_terse && !edit.has_meaning(),
                Place::Renames | Place::General => false,
            }
        };
        let asides = rows.iter().filter(|row| is_aside(row)).count();
        let kept = match self.shown(asides, ASIDES) {
            // A few old versions without the new ones would read as removals.
            kept if kept < asides && topic.place == Place::Header => 0,
            kept => kept,
        };
        let wanted = rows.len() - asides + kept;
        if wanted < rows.len() {
            rows.sort_by_cached_key(is_aside);
        }
        let (shown, more) = rows.split_at(wanted.min(self.shown(rows.len(), STEPS)));
        let logical =
            shown.iter().rposition(|row| plan.edits(row[0])[0].kind == AxiomKind::Logical);
        let (logic, rest) = shown.split_at(logical.map_or(0, |last| last + 1));

        let mut all = lines(logic);
        all.extend(self.inferred_parents(plan, topic));
        all.extend(lines(rest));
        if !more.is_empty() {
            let kinds = self.kinds(plan, more.iter().map(|row| row[0]));
            let mut summary = match shown {
                [] => format!("{} ({kinds})", count(more.len(), "edit")),
                _ => format!("and {} ({kinds})", count(more.len(), "more edit")),
            };
            match more.iter().filter(|row| weight(row).is_some()).count() {
                0 => {}
                causing => summary += &format!(", {} with consequences", number(causing)),
            }
            all.extend(self.fold(summary, || lines(more)));
        }
        all
    }

    /// Whether an edit is logical, and does more than file its term with the obsolete ones.
    fn says_more(&self, edit: &Edit) -> bool {
        let is_shelf = |&entity: &Id| {
            let name = self.store.text(entity).strip_prefix(vocabulary::OBO_IN_OWL);
            name.is_some_and(|name| name.starts_with("Obsolete"))
        };
        edit.kind == AxiomKind::Logical && !self.store.entities(edit.axiom).iter().any(is_shelf)
    }

    /// Whether a step only gives the label or the ID that the heading shows.
    fn is_in_heading(&self, plan: &Plan, step: StepId) -> bool {
        let Step::One(edit) = plan.steps[step].0 else { return false };
        let Edit { axiom, annotations: Id::NO_ANNOTATIONS, subject: Some(iri), .. } =
            *self.edit(edit)
        else {
            return false;
        };
        annotation_parts(self.store, axiom).is_some_and(|(property, value)| {
            match self.store.text(property) {
                name if name == vocabulary::LABEL
                    || name.strip_prefix(vocabulary::SKOS) == Some("prefLabel") =>
                {
                    self.names.label(iri) == Some(self.store.text(value))
                }
                vocabulary::OBO_ID => self.names.id(iri) == self.store.text(value),
                _ => false,
            }
        })
    }

    /// The parents that the reasoner gives a new class, beyond those that its edits state.
    fn inferred_parents(&self, plan: &Plan, topic: &Topic) -> Vec<Line> {
        let axioms = topic.steps.iter().flat_map(|&step| plan.edits(step)).map(|edit| edit.axiom);
        let stated: Vec<Id> = (axioms.filter(|&axiom| self.store.op(axiom) == Op::SubClassOf))
            .map(|axiom| self.store.args(axiom)[1])
            .collect();
        let mut inferred = topic.parents.to_vec();
        inferred.retain(|parent| *parent != Id::THING && !stated.contains(parent));
        inferred.sort_by_cached_key(|&parent| self.names.sort_key(parent));
        let keyword = || Words::new(Role::Keyword, "SubClassOf").and(Role::Plain, " ");
        let line = |parent| Line::new(Mark::Inferred, keyword().then(&self.names.term(parent)));
        inferred.into_iter().map(line).collect()
    }

    /// What some steps change: `definition: 12, SubClassOf: 3`.
    fn kinds(&self, plan: &Plan, steps: impl Iterator<Item = StepId>) -> String {
        let mut steps_by_kind: Map<Result<Id, &str>, usize> = Map::default();
        for step in steps {
            let edit = plan.edits(step)[0];
            let kind = match annotation_parts(self.store, edit.axiom) {
                _ if plan.place(step) == Place::Renames => Err("new IDs"),
                Some((property, _)) => Ok(property),
                None if edit.kind == AxiomKind::Annotation
                    && self.store.op(edit.axiom).is_logical() =>
                {
                    Err("annotations on axioms")
                }
                None => Err(match self.store.op(edit.axiom) {
                    Op::OntologyIri => "ontology IRI",
                    Op::VersionIri => "version IRI",
                    Op::Declaration => "declarations",
                    Op::DLSafeRule => "rules",
                    op => op.name(),
                }),
            };
            *steps_by_kind.entry(kind).or_default() += 1;
        }
        let name =
            |kind: Result<Id, &str>| kind.map_or_else(str::to_owned, |id| self.names.field(id));
        tally(steps_by_kind.into_iter().map(|(kind, steps)| (name(kind), steps)), 3)
    }
}

fn steps_of(batch: &[&Topic]) -> impl Iterator<Item = StepId> {
    batch.iter().flat_map(|topic| &topic.steps).copied()
}

fn group(plan: &Plan, placed: &Placed, batch: &[&Topic]) -> Group {
    let topic = batch[0];
    let any =
        |test: fn(&Edit) -> bool| topic.steps.iter().flat_map(|&step| plan.edits(step)).any(test);
    match (topic.place, topic.own) {
        _ if placed.weight(steps_of(batch)).is_some() => Group::Causes,
        _ if any(|edit| edit.unchecked) => Group::Unchecked,
        (Place::Renames, _) => Group::Renames,
        (Place::Header, _) => Group::Header,
        (Place::Term(iri), Some(_)) if !plan.patterns.fate_by_term.contains_key(&iri) => {
            Group::Borrowed
        }
        (_, Some((Change::Removed, _))) => Group::Removed,
        _ if topic.has_ended => Group::Obsoleted,
        (_, Some((Change::Added, _))) => Group::New,
        _ if any(|edit| edit.has_meaning() && edit.effect != Effect::Follows) => Group::Logical,
        _ if any(Edit::has_meaning) => Group::Idle,
        _ => Group::Annotations,
    }
}
