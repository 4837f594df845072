//! The edits as an editor made them: grouped by term, with a removal and the addition that
//! replaces it as one step, and a rename as one step however many axioms it touches.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use smallvec::{SmallVec, smallvec};

use crate::difference::{Change, Comparison, Edit, EditId, Effect, annotation_parts};
use crate::model::{AxiomKind, Id, Map, Op, Set, Store, vocabulary};

/// An index into [`Plan::steps`].
pub type StepId = usize;

/// Pairing compares each removal with each addition, up to this many pairs.
const PAIRS: usize = 1_024;
/// This many renames between two namespaces are one move.
const MOVE: usize = 3;

pub enum Step {
    One(EditId),
    /// A removal and an addition.
    Pair([EditId; 2]),
    /// Indexes into [`Comparison::renames`]: a single one, or a move between namespaces.
    Renames(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Header,
    Renames,
    /// An `Iri`; of a renamed term, the new one.
    Term(Id),
    General,
}

impl Place {
    pub fn term(self) -> Option<Id> {
        if let Place::Term(iri) = self { Some(iri) } else { None }
    }
}

/// What one hunk is about.
pub struct Topic<'a> {
    pub place: Place,
    pub steps: Vec<StepId>,
    /// The entity, if only one version has it.
    pub own: Option<(Change, Id)>,
    pub is_renamed: bool,
    /// The parents that the reasoner gives a new class.
    pub parents: &'a [Id],
}

pub struct Plan<'a> {
    store: &'a Store,
    comparison: &'a Comparison,
    pub topics: Vec<Topic<'a>>,
    /// Each with the index of its topic.
    pub steps: Vec<(Step, usize)>,
    /// `None` for what goes without saying.
    pub step_by_edit: Vec<Option<StepId>>,
}

impl<'a> Plan<'a> {
    pub fn new(store: &'a Store, comparison: &'a Comparison) -> Plan<'a> {
        let step_by_edit = vec![None; comparison.edits.len()];
        let mut plan =
            Plan { store, comparison, topics: Vec::new(), steps: Vec::new(), step_by_edit };
        plan.add_renames();

        let new_by_old: Map<Id, Id> = comparison.renames.iter().map(|r| (r.old, r.new)).collect();
        let renamed: Set<Id> = new_by_old.values().copied().collect();
        let mut groups: Vec<(Place, Vec<EditId>)> = Vec::new();
        let mut group_by_place: Map<Place, usize> = Map::default();
        for (id, edit) in comparison.edits.iter().enumerate() {
            let is_implied = edit.kind == AxiomKind::Declaration && edit.effect == Effect::Follows;
            let place = match edit.subject {
                _ if is_implied || plan.step_by_edit[id].is_some() => continue,
                Some(iri) => Place::Term(*new_by_old.get(&iri).unwrap_or(&iri)),
                None if edit.kind == AxiomKind::Header => Place::Header,
                None => Place::General,
            };
            let group = *group_by_place.entry(place).or_insert(groups.len());
            if group == groups.len() {
                groups.push((place, Vec::new()));
            }
            groups[group].1.push(id);
        }

        let new = comparison.new_terms.iter().map(|new| (Change::Added, new.term));
        let removed = comparison.removed_terms.iter().map(|&term| (Change::Removed, term));
        let declared = (comparison.edits.iter())
            .filter(|edit| edit.kind == AxiomKind::Declaration && edit.effect != Effect::Follows)
            .filter(|edit| edit.annotations == Id::NO_ANNOTATIONS)
            .map(|edit| (edit.change, store.args(edit.axiom)[0]));
        let own_by_iri: Map<Id, (Change, Id)> = (declared.chain(removed).chain(new))
            .map(|own| (store.iri_of(own.1), own))
            .filter(|(iri, _)| !renamed.contains(iri))
            .collect();
        let parents_by_term: Map<Id, &[Id]> =
            comparison.new_terms.iter().map(|new| (new.term, &new.parents[..])).collect();
        for (place, edits) in groups {
            let own = place.term().and_then(|iri| own_by_iri.get(&iri)).copied();
            let parents = own.and_then(|(_, term)| parents_by_term.get(&term).copied());
            let parents = parents.unwrap_or_default();
            let is_renamed = place.term().is_some_and(|iri| renamed.contains(&iri));
            plan.add_topic(Topic { place, steps: Vec::new(), own, is_renamed, parents }, edits);
        }
        plan
    }

    /// The edits of a step. Renames that refer to each other share some.
    pub fn edits(&self, step: StepId) -> SmallVec<[&'a Edit; 2]> {
        let edit = |&id: &EditId| &self.comparison.edits[id];
        match &self.steps[step].0 {
            Step::One(id) => smallvec![edit(id)],
            Step::Pair(pair) => pair.iter().map(edit).collect(),
            Step::Renames(renames) => renames
                .iter()
                .flat_map(|&at| &self.comparison.renames[at].edits)
                .map(edit)
                .collect(),
        }
    }

    /// The topics, each by itself unless at least `least` terms have the same edits with the same
    /// effects, as when a class is dissolved and all its children are moved.
    pub fn batches(&self, least: usize) -> Vec<Vec<&Topic<'a>>> {
        let shape = |edit: &Edit| {
            let other =
                |&arg: &Id| Some(arg).filter(|&arg| Some(self.store.iri_of(arg)) != edit.subject);
            let mut args: Vec<Option<Id>> = self.store.args(edit.axiom).iter().map(other).collect();
            let op = self.store.op(edit.axiom);
            args[op.unordered_from().unwrap_or(self.store.args(edit.axiom).len())..]
                .sort_unstable();
            let outcome = (edit.effect as u8, edit.unchecked);
            (edit.change, edit.kind, op, args, edit.annotations, edit.file, outcome)
        };
        let mut batches: Vec<Vec<&Topic>> = Vec::new();
        let mut batch_by_shape = Map::default();
        for topic in &self.topics {
            let mut at = batches.len();
            if topic.own.is_none() && !topic.is_renamed && topic.place.term().is_some() {
                let steps = topic
                    .steps
                    .iter()
                    .map(|&step| self.edits(step).into_iter().map(shape).collect());
                at = *batch_by_shape.entry(steps.collect::<Vec<Vec<_>>>()).or_insert(at);
            }
            if at == batches.len() {
                batches.push(Vec::new());
            }
            batches[at].push(topic);
        }
        let parts = batches
            .iter()
            .flat_map(|batch| batch.chunks(if batch.len() < least { 1 } else { batch.len() }));
        parts.map(<[_]>::to_vec).collect()
    }

    pub fn place(&self, step: StepId) -> Place {
        self.topics[self.steps[step].1].place
    }

    fn push(&mut self, topic: &mut Topic, step: Step, edits: impl IntoIterator<Item = EditId>) {
        for edit in edits {
            self.step_by_edit[edit].get_or_insert(self.steps.len());
        }
        topic.steps.push(self.steps.len());
        self.steps.push((step, self.topics.len()));
    }

    fn add_renames(&mut self) {
        let (store, renames) = (self.store, &self.comparison.renames);
        let namespaces = |&at: &usize| {
            let [old, new] =
                [renames[at].old, renames[at].new].map(|iri| vocabulary::split(store.text(iri)));
            (old.1 == new.1).then_some((old.0, new.0))
        };
        let mut order: Vec<usize> = (0..renames.len()).collect();
        order.sort_by_key(namespaces);
        let mut topic = Topic {
            place: Place::Renames,
            steps: Vec::new(),
            own: None,
            is_renamed: false,
            parents: &[],
        };
        let is_one_move =
            |a: &usize, b: &usize| namespaces(a).is_some() && namespaces(a) == namespaces(b);
        let mut runs: Vec<&[usize]> = order.chunk_by(is_one_move).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        for run in runs {
            for step in run.chunks(if run.len() >= MOVE { run.len() } else { 1 }) {
                let edits = step.iter().flat_map(|&at| &renames[at].edits).copied();
                self.push(&mut topic, Step::Renames(step.to_vec()), edits);
            }
        }
        if !topic.steps.is_empty() {
            self.topics.push(topic);
        }
    }

    fn add_topic(&mut self, mut topic: Topic<'a>, mut ids: Vec<EditId>) {
        let edits = &self.comparison.edits;
        if let Some((change, entity)) = topic.own {
            // The heading says that the term is new or removed.
            let is_said = |edit: &Edit| {
                edit.kind == AxiomKind::Declaration
                    && (edit.change, edit.annotations) == (change, Id::NO_ANNOTATIONS)
                    && self.store.args(edit.axiom)[0] == entity
            };
            if ids.len() > 1 {
                ids.retain(|&id| !is_said(&edits[id]));
            }
        }
        let mut steps: Vec<Step> = self.pairs(&mut ids).into_iter().map(Step::Pair).collect();
        steps.extend(ids.into_iter().map(Step::One));
        let members = |step: &Step| match *step {
            Step::One(edit) => [edit; 2],
            Step::Pair(pair) => pair,
            Step::Renames(_) => unreachable!("renames have a topic of their own"),
        };
        steps.sort_by_key(|step| {
            let edit = &edits[members(step)[0]];
            (edit.kind, field_rank(self.store, edit.axiom), members(step)[0])
        });
        for step in steps {
            let members = members(&step);
            self.push(&mut topic, step, members);
        }
        self.topics.push(topic);
    }

    /// Takes out of `ids` the removals and additions that belong together: those of one axiom,
    /// then those of one annotation value, then those of one annotation property or of logic.
    fn pairs(&self, ids: &mut Vec<EditId>) -> Vec<[EditId; 2]> {
        let (store, edits) = (self.store, &self.comparison.edits);
        type Key = Option<(Option<Op>, Option<Id>)>;
        let keys: [&dyn Fn(&Edit) -> Key; 3] = [
            &|edit| Some((None, Some(edit.axiom))),
            &|edit| {
                let (property, value) = annotation_parts(store, edit.axiom)?;
                (store.text(property) != vocabulary::LABEL).then_some((None, Some(value)))
            },
            &|edit| match (edit.kind, annotation_parts(store, edit.axiom)) {
                (_, Some((property, _))) => Some((None, Some(property))),
                (AxiomKind::Logical, _) => Some((None, None)),
                (AxiomKind::Header, _) => Some((Some(store.op(edit.axiom)), None)),
                _ => None,
            },
        ];
        let mut pairs = Vec::new();
        for key in keys {
            if ids.iter().all(|&id| edits[id].change == edits[ids[0]].change) {
                break;
            }
            let mut keyed: Vec<_> =
                ids.iter().filter_map(|&id| Some((key(&edits[id])?, id))).collect();
            keyed.sort_unstable();
            for run in keyed.chunk_by(|a, b| a.0 == b.0) {
                let (removed, added): (Vec<EditId>, Vec<EditId>) = run
                    .iter()
                    .map(|&(_, id)| id)
                    .partition(|&id| edits[id].change == Change::Removed);
                pairs.extend(self.most_alike(&removed, &added));
            }
            let paired: Set<EditId> = pairs.iter().flatten().copied().collect();
            ids.retain(|id| !paired.contains(id));
        }
        pairs
    }

    fn most_alike(&self, removed: &[EditId], added: &[EditId]) -> Vec<[EditId; 2]> {
        let edits = &self.comparison.edits;
        let op = |edit: EditId| self.store.op(edits[edit].axiom);
        match (removed, added) {
            (&[old], &[new]) if op(old) == op(new) => return vec![[old, new]],
            _ if !(1..=PAIRS).contains(&(removed.len() * added.len())) => return Vec::new(),
            _ => {}
        }
        let bags =
            |ids: &[EditId]| ids.iter().map(|&id| (id, self.bag(&edits[id]))).collect::<Vec<_>>();
        let (removed, added) = (bags(removed), bags(added));
        let mut scored = Vec::new();
        for (old, one) in &removed {
            for (new, other) in &added {
                let percent =
                    200 * one.intersection(other).count() / (one.len() + other.len()).max(1);
                scored.extend((percent >= 50).then_some((100 - percent, [*old, *new])));
            }
        }
        scored.sort_unstable();
        let mut pairs: Vec<[EditId; 2]> = Vec::new();
        for (_, pair) in scored {
            if pairs.iter().all(|taken| taken[0] != pair[0] && taken[1] != pair[1]) {
                pairs.push(pair);
            }
        }
        pairs
    }

    /// The words of an annotation, or the names in an axiom other than its subject.
    fn bag(&self, edit: &Edit) -> Set<u64> {
        let hash = |text: &str| FixedState::default().hash_one(text);
        if let Some((_, value)) = annotation_parts(self.store, edit.axiom) {
            return self.store.text(value).split_whitespace().map(hash).collect();
        }
        let iris =
            self.store.entities(edit.axiom).into_iter().map(|entity| self.store.iri_of(entity));
        iris.filter(|&iri| Some(iri) != edit.subject)
            .map(|iri| hash(self.store.text(iri)))
            .collect()
    }
}

/// Among annotations, what a term is called and what it means come first.
fn field_rank(store: &Store, axiom: Id) -> u8 {
    let Some((property, _)) = annotation_parts(store, axiom) else { return 0 };
    match vocabulary::split(store.text(property)).1 {
        "label" | "prefLabel" => 1,
        "IAO_0000115" | "definition" => 2,
        "deprecated" | "IAO_0100001" => 3,
        name if name.ends_with("Synonym") => 4,
        _ => 5,
    }
}
