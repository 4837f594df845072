//! The edits as an editor made them: grouped by term, with a removal and the addition that
//! replaces it as one step, and a rename as one step however many axioms it touches.

use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::nests::Nests;
use crate::analysis::ownership::Imports;
use crate::difference::{
    Change, Comparison, Edit, EditId, Effect, Nodes, Patterns, Rename, Said, annotation_parts,
    subject,
};
use crate::model::{AxiomKind, Id, Map, Op, Set, Store, vocabulary};
use crate::report::Wording;

/// An index into [`Plan::steps`].
pub type StepId = usize;

/// This many renames between two namespaces are one move.
const MOVE: usize = 3;

pub enum Step {
    One(EditId),
    /// A removal and an addition.
    Pair([EditId; 2]),
    /// Indexes into [`Comparison::renames`]: a single one, or a move between namespaces.
    Renames(Vec<usize>),
}

impl Step {
    fn members(&self) -> [EditId; 2] {
        match *self {
            Step::One(edit) => [edit; 2],
            Step::Pair(pair) => pair,
            Step::Renames(_) => unreachable!("renames have a topic of their own"),
        }
    }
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
    /// It was deleted, obsoleted or merged into another.
    pub has_ended: bool,
    /// The parents that the reasoner gives a new class.
    pub parents: &'a [Id],
}

pub struct Plan<'a> {
    pub(super) store: &'a Store,
    pub(super) comparison: &'a Comparison,
    pub(super) names: &'a Wording<'a>,
    pub patterns: &'a Patterns,
    nests: Nests,
    pub topics: Vec<Topic<'a>>,
    /// Each with the index of its topic.
    pub steps: Vec<(Step, usize)>,
    /// `None` for what goes without saying.
    pub step_by_edit: Vec<Option<StepId>>,
    /// See [`Plan::oddities`].
    pub odd: Map<StepId, usize>,
}

impl<'a> Plan<'a> {
    pub fn new(
        store: &'a Store,
        comparison: &'a Comparison,
        patterns: &'a Patterns,
        names: &'a Wording<'a>,
    ) -> Plan<'a> {
        let step_by_edit = vec![None; comparison.edits.len()];
        let nests = Nests::new(store, &comparison.edits, |change| nodes(names, change));
        let (topics, steps) = (Vec::new(), Vec::new());
        let mut plan = Plan {
            store,
            comparison,
            names,
            patterns,
            nests,
            topics,
            steps,
            step_by_edit,
            odd: Map::default(),
        };
        plan.add_renames();

        let new_by_old: Map<Id, Id> = comparison.renames.iter().map(|r| (r.old, r.new)).collect();
        let renamed: Set<Id> = new_by_old.values().copied().collect();
        let mut groups: Vec<(Place, Vec<EditId>)> = Vec::new();
        let mut group_by_place: Map<Place, usize> = Map::default();
        for (id, edit) in comparison.edits.iter().enumerate() {
            // The other version uses the name, or the one that it replaces, without declaring it.
            let is_renamed = |iri| renamed.contains(&iri) || new_by_old.contains_key(&iri);
            let is_implied = edit.kind == AxiomKind::Declaration
                && (edit.effect == Effect::Follows
                    || edit.annotations == Id::NO_ANNOTATIONS
                        && edit.subject.is_some_and(is_renamed));
            let is_inner = plan.nests.outer_by_edit.contains_key(&id);
            let place = match plan.owner(id) {
                _ if is_implied || is_inner || plan.step_by_edit[id].is_some() => continue,
                Some(iri) => Place::Term(*new_by_old.get(&iri).unwrap_or(&iri)),
                None if store.op(plan.said(id).0).axiom_kind() == Some(AxiomKind::Header) => {
                    Place::Header
                }
                None => Place::General,
            };
            let group = *group_by_place.entry(place).or_insert(groups.len());
            if group == groups.len() {
                groups.push((place, Vec::new()));
            }
            groups[group].1.push(id);
        }

        let parents_by_term: Map<Id, &[Id]> =
            comparison.new_terms.iter().map(|new| (new.term, &new.parents[..])).collect();
        let with_steps = |(place, edits): (Place, Vec<EditId>)| {
            let own = place.term().and_then(|iri| patterns.own_by_term.get(&iri)).copied();
            let parents = own.and_then(|(_, term)| parents_by_term.get(&term).copied());
            let parents = parents.unwrap_or_default();
            let is_renamed = place.term().is_some_and(|iri| renamed.contains(&iri));
            let has_ended = place.term().is_some_and(|iri| patterns.has_ended(iri));
            let topic = Topic { place, steps: Vec::new(), own, is_renamed, has_ended, parents };
            (plan.steps_of(&topic, edits), topic)
        };
        let topics: Vec<_> = groups.into_par_iter().map(with_steps).collect();
        for (steps, mut topic) in topics {
            for step in steps {
                let members = step.members();
                plan.push(&mut topic, step, members);
            }
            plan.topics.push(topic);
        }
        plan.odd = plan.oddities();
        plan
    }

    /// The edits of a step, and after them those inside its anonymous nodes. Renames that refer to
    /// each other share some.
    pub fn ids(&self, step: StepId) -> SmallVec<[EditId; 2]> {
        let mut ids: SmallVec<[EditId; 2]> = match &self.steps[step].0 {
            Step::One(id) => smallvec![*id],
            Step::Pair(pair) => (*pair).into(),
            Step::Renames(renames) => {
                renames.iter().flat_map(|&at| &self.comparison.renames[at].edits).copied().collect()
            }
        };
        for outer in ids.clone() {
            ids.extend_from_slice(self.nests.inner_by_edit.get(&outer).map_or(&[], Vec::as_slice));
        }
        ids
    }

    pub fn edits(&self, step: StepId) -> SmallVec<[&'a Edit; 2]> {
        self.ids(step).into_iter().map(|id| &self.comparison.edits[id]).collect()
    }

    /// The statement that shows an edit: its own, or the one that holds the node that it is about.
    pub fn said(&self, id: EditId) -> Said {
        let Edit { axiom, annotations, .. } = self.comparison.edits[id];
        self.nests.root_by_edit.get(&id).copied().unwrap_or((axiom, annotations))
    }

    /// Whether both versions have the statement that shows an edit, which changed only inside.
    pub fn is_inside(&self, id: EditId) -> bool {
        let has_root = |&root: &Said| {
            let within = |change| nodes(self.names, change).within(root);
            let is_stated = self.store.op(root.0) != Op::AnonymousIndividual;
            is_stated
                || [Change::Removed, Change::Added].map(within).iter().all(|all| !all.is_empty())
        };
        self.nests.root_by_edit.get(&id).is_some_and(has_root)
    }

    /// The `Iri` of the named term under which an edit is shown.
    fn owner(&self, id: EditId) -> Option<Id> {
        let (store, axiom) = (self.store, self.said(id).0);
        match store.op(axiom) {
            Op::AnonymousIndividual => None,
            // Its Turtle starts with its subject.
            Op::Unmapped => {
                let (iri, _) =
                    store.text(store.args(axiom)[0]).strip_prefix('<')?.split_once('>')?;
                store.find_leaf(Op::Iri, iri)
            }
            _ => self.comparison.edits[id].subject.or_else(|| subject(store, axiom)),
        }
    }

    pub fn is_imported(&self, imports: &Imports, step: StepId) -> bool {
        if let Step::Renames(renames) = &self.steps[step].0 {
            let is_own = |&at: &usize| {
                let Rename { old, new, .. } = self.comparison.renames[at];
                [old, new].iter().any(|&iri| self.comparison.own.has(self.store, iri))
            };
            return !imports.changed.is_empty() && !renames.iter().any(is_own);
        }
        !imports.changed.is_empty() && self.ids(step).into_iter().all(|edit| imports.has(edit))
    }

    pub fn place(&self, step: StepId) -> Place {
        self.topics[self.steps[step].1].place
    }

    fn push(&mut self, topic: &mut Topic, step: Step, edits: impl IntoIterator<Item = EditId>) {
        for edit in edits {
            for &edit in self.nests.inner_by_edit.get(&edit).into_iter().flatten().chain([&edit]) {
                self.step_by_edit[edit].get_or_insert(self.steps.len());
            }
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
            has_ended: false,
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

    /// The edits to a term as steps, in the order in which they are shown.
    fn steps_of(&self, topic: &Topic, mut ids: Vec<EditId>) -> Vec<Step> {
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
        steps.sort_by_cached_key(|step| {
            let [first, _] = step.members();
            (edits[first].kind, field_rank(self.store, edits[first].axiom), first)
        });
        steps
    }
}

/// The anonymous nodes of the version that has the axioms of a change.
pub fn nodes<'a>(names: &'a Wording, change: Change) -> &'a Nodes {
    &names.nodes()[usize::from(change == Change::Removed)]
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
