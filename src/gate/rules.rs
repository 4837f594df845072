//! The rules: from a comparison to findings. What another parent of a merge has already is none.

use std::cmp::Reverse;

use super::finding::{Fact, Finding, Ground};
use super::policy::Policy;
use crate::analysis::{self, Branches, Entry, Plan, consistency_change};
use crate::config::{Level, Rule};
use crate::difference::{
    Change, Comparison, Consistency, Edit, EditId, Relation, annotation_parts,
};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Store, vocabulary};
use crate::repo::{self, Touch, Unread, Version};

pub struct Findings<'a> {
    pub policy: &'a Policy<'a>,
    pub all: Vec<Finding>,
}

impl Findings<'_> {
    pub fn add(&mut self, rule: Rule, fact: Fact, causes: &[EditId]) {
        let (ground, level) = (Ground::Rule(rule), self.policy.level(rule));
        if level != Level::Allow {
            self.all.push(Finding { ground, level, fact, causes: causes.to_vec() });
        }
    }

    pub fn deny(&mut self, ground: Ground, fact: Fact) {
        self.all.push(Finding { ground, level: Level::Deny, fact, causes: Vec::new() });
    }

    pub fn gravest_first(mut self) -> Vec<Finding> {
        let is_mild = |one: &Finding| !one.fact.is_harm() && one.ground > Ground::Deleted;
        self.all.sort_by_key(|one| (Reverse(one.level), is_mild(one), one.ground));
        self.all
    }

    pub fn take_denied(&mut self) -> Vec<Finding> {
        self.all.extract_if(.., |finding| finding.level == Level::Deny).collect()
    }

    /// What was lost, gained or left unsettled. `in_whole` gives an edit's id in the whole change.
    pub fn meaning(&mut self, comparison: &Comparison, in_whole: impl Fn(EditId) -> EditId) {
        for (change, rule, way) in [
            (Change::Removed, Rule::Lost, &comparison.lost),
            (Change::Added, Rule::Gained, &comparison.gained),
        ] {
            // A side effect is lost or gained too, so the stricter of the two rules takes it.
            let is_stricter = self.policy.level(Rule::SideEffect) >= self.policy.level(rule);
            for witness in way.witnesses.iter().chain(&way.further) {
                let rule = if is_stricter && witness.relation == Relation::SideEffect {
                    Rule::SideEffect
                } else {
                    rule
                };
                let causes: Vec<_> = witness.causes.iter().map(|&edit| in_whole(edit)).collect();
                self.add(rule, Fact::Entailment(change, witness.clone()), &causes);
            }
            for &open in &way.undecided {
                self.add(Rule::Undecided, Fact::Undecided(change, open), &[]);
            }
        }
        for change in &comparison.shapes {
            let causes = Vec::from_iter(change.causes.iter().map(|&edit| in_whole(edit)));
            let is_stricter = self.policy.level(Rule::Undecided) > self.policy.level(Rule::Shape);
            let is_open = !change.is_shown() || change.doubt().is_some() && is_stricter;
            self.add(
                if is_open { Rule::Undecided } else { Rule::Shape },
                Fact::Shape(change.clone()),
                &causes,
            );
        }
        let of_shapes: Set<&EditId> = comparison.shapes.iter().flat_map(|it| &it.causes).collect();
        for edit in comparison.unchecked().filter(|edit| !of_shapes.contains(edit)) {
            self.add(Rule::Undecided, Fact::Unchecked, &[in_whole(edit)]);
        }
    }

    pub fn harm(&mut self, store: &mut Store, comparison: &Comparison, branches: &mut Branches) {
        if let [_, Consistency::Inconsistent { causes, justification }] = &comparison.consistency
            && consistency_change(comparison).is_some()
            && branches.is_own_consistency(store, Change::Added)
        {
            self.add(Rule::Inconsistent, Fact::Inconsistent(justification.clone()), causes);
        }
        for found in comparison.unsatisfiable.iter().chain(&comparison.empty_properties) {
            if branches.is_own_unsatisfiable(store, found) {
                self.add(Rule::Unsatisfiable, Fact::Unsatisfiable(found.clone()), &found.causes);
            }
        }
        for found in comparison.thesaurus.iter().filter(|it| branches.is_own_fault(it)) {
            self.add(Rule::Thesaurus, Fact::Thesaurus(found.clone()), &found.causes);
        }
        for found in &comparison.equivalences {
            if branches.is_own_equivalence(store, found) {
                self.add(Rule::Equivalent, Fact::Equivalence(found.clone()), &found.causes);
            }
        }
    }

    /// Harm that is not ruled out, where no edit is open: in a new ontology, or one that a merge
    /// only puts together.
    pub fn open_harm(
        &mut self,
        store: &mut Store,
        comparison: &Comparison,
        branches: &mut Branches,
    ) {
        for &open in comparison.gained.undecided.iter().filter(|open| open.is_harm()) {
            if branches.is_own_doubt(store, open) {
                self.add(Rule::Undecided, Fact::Undecided(Change::Added, open), &[]);
            }
        }
    }

    /// Edits to classes that were unsatisfiable already pass for want of any consequence.
    pub fn standing_harm(&mut self, comparison: &Comparison) {
        let level = self.policy.level(Rule::Unsatisfiable).min(Level::Warn);
        for found in comparison.already_unsatisfiable.iter().filter(|_| level != Level::Allow) {
            let (ground, fact) =
                (Ground::AlreadyUnsatisfiable, Fact::AlreadyUnsatisfiable(found.clone()));
            self.all.push(Finding { ground, level, fact, causes: Vec::new() });
        }
    }

    /// `watched` is the sorted signature of the old version. A term that it only mentioned is no loss.
    pub fn removed_terms(
        &mut self,
        store: &Store,
        entry: &Entry,
        watched: &[Id],
        branches: &Branches,
    ) {
        let Comparison { edits, renames, removed_terms, .. } = &entry.comparison;
        let edit_by_subject: Map<Id, EditId> =
            (0..edits.len()).rev().filter_map(|at| Some((edits[at].subject?, at))).collect();
        let new_by_old: Map<Id, Id> = renames.iter().map(|one| (one.old, one.new)).collect();
        let retired = [&entry.old, &entry.new].map(|version| deprecated(store, version));
        let mut terms = removed_terms.clone();
        terms.sort_by_key(|&term| store.text(term));
        for term in terms {
            let iri = store.iri_of(term);
            if let Some(&edit) = edit_by_subject.get(&iri)
                && watched.binary_search(&term).is_ok()
                && entry.comparison.own.has(store, term)
                && !retired.iter().any(|retired| retired.contains(&iri))
                && branches.all_know(term)
            {
                let renamed_to = new_by_old.get(&iri).copied();
                self.add(Rule::RemovedTerm, Fact::Removed { term, renamed_to }, &[edit]);
            }
        }
    }

    /// A gate that watches nothing, or no longer what its config names, cannot vouch for a change.
    pub fn unwatched(&mut self, store: &Store, entry: &Entry, plan: &Plan) -> analysis::Result<()> {
        let Entry { old, new, .. } = entry;
        let names = plan.stale(store, [old, new])?;
        if !names.is_empty() && !plan.watchable(store, new).is_empty() {
            self.add(Rule::Undecided, Fact::Unwatched(names), &[]);
        }
        Ok(())
    }

    /// Either the axiom is new, or the deprecation is.
    pub fn obsolete_references(&mut self, store: &Store, entry: &Entry, branches: &Branches) {
        let added =
            entry.comparison.edits.iter().enumerate().filter(|(_, e)| e.change == Change::Added);
        let edit_by_key: Map<Id, EditId> = added
            .filter_map(|(at, edit)| match edit.kind {
                AxiomKind::Logical => Some((edit.axiom, at)),
                _ => Some((deprecates(store, edit.axiom)?, at)),
            })
            .collect();
        if edit_by_key.is_empty() && !entry.old.files.is_empty() {
            return;
        }
        let mut references = obsolete_references(store, &entry.new);
        references.retain(|&(axiom, _)| entry.comparison.own.is_named_in(store, axiom));
        let others = [&entry.old].into_iter().chain(branches.iter().map(|branch| &branch.ontology));
        for other in others {
            if !references.is_empty() {
                let known: Set<_> = obsolete_references(store, other).into_iter().collect();
                references.retain(|reference| !known.contains(reference));
            }
        }
        for (axiom, term) in references {
            let cause = edit_by_key.get(&axiom).or(edit_by_key.get(&store.iri_of(term))).copied();
            self.add(Rule::ObsoleteReference, Fact::Obsolete { term, axiom }, cause.as_slice());
        }
    }

    /// An import that was missing before matters only if there is logic to judge without it.
    pub fn missing_imports(
        &mut self,
        store: &Store,
        entry: &Entry,
        has_logic: bool,
        branches: &Branches,
    ) {
        for iri in &entry.new.missing_imports {
            let lacks = |version: &Ontology| version.missing_imports.contains(iri);
            let is_known = lacks(&entry.old) || branches.iter().any(|one| lacks(&one.ontology));
            let is_import = |axiom| {
                store.op(axiom) == Op::Import && store.text(store.args(axiom)[0]) == iri.as_str()
            };
            if !is_known || has_logic {
                let cause = entry.comparison.edits.iter().position(|edit| is_import(edit.axiom));
                self.add(Rule::MissingImport, Fact::MissingImport(iri.clone()), cause.as_slice());
            }
        }
    }

    /// What the change does to imports that were not read, or not beyond doubt. Their axioms could
    /// be the change itself, or all that shows the harm in the rest of it.
    pub fn imports(
        &mut self,
        [old, new]: [&Version; 2],
        unread: &[Unread],
        parents: &[Version],
    ) -> repo::Result<()> {
        let is_own = |unread: &&Unread| {
            let differs = |parent: &Version| parent.unread(new).iter().any(|u| u.iri == unread.iri);
            parents.iter().all(differs)
        };
        for unread in unread.iter().filter(is_own) {
            if let Touch::Unfetched(error) = &unread.how {
                return Err(error.clone());
            }
            self.add(Rule::Undecided, Fact::Unread(unread.clone()), &[]);
        }
        for error in new.refused() {
            if let repo::Error::Ambiguous { iri, .. } = error
                && !old.is_same(new)
            {
                self.add(
                    Rule::MissingImport,
                    Fact::AmbiguousImport(iri.clone(), error.clone()),
                    &[],
                );
            }
        }
        Ok(())
    }
}

/// Whether some edits only add or replace labels. No term can lose its definition by that, and nothing
/// can leave OWL 2 DL.
pub fn is_only_wording(store: &Store, edits: &[Edit]) -> bool {
    let added = edits.iter().filter(|edit| edit.change == Change::Added);
    let labelled: Set<_> = added.map(|edit| edit.subject).collect();
    edits.iter().all(|edit| {
        annotation_parts(store, edit.axiom).is_some_and(|it| store.text(it.0) == vocabulary::LABEL)
            && labelled.contains(&edit.subject)
    })
}

/// The `Iri` that an axiom marks as deprecated.
fn deprecates(store: &Store, axiom: Id) -> Option<Id> {
    let (property, value) = annotation_parts(store, axiom)?;
    let does = store.op(axiom) == Op::AnnotationAssertion
        && store.text(property) == vocabulary::DEPRECATED
        && store.text(value) == "true";
    does.then(|| store.args(axiom)[1])
}

/// The terms of a signature other than those that both versions deprecate. `None` unless an open edit
/// names such a term.
pub fn in_use(store: &Store, entry: &Entry, open: &[EditId], signature: &[Id]) -> Option<Vec<Id>> {
    let retired = [&entry.old, &entry.new].map(|version| deprecated(store, version));
    let is_retired = |&term: &Id| retired.iter().all(|own| own.contains(&store.iri_of(term)));
    let mut named = open.iter().flat_map(|&at| store.entities(entry.comparison.edits[at].axiom));
    let is_touched = named.any(|term| is_retired(&term));
    is_touched.then(|| signature.iter().copied().filter(|term| !is_retired(term)).collect())
}

fn deprecated(store: &Store, version: &Ontology) -> Set<Id> {
    version.statements.iter().filter_map(|statement| deprecates(store, statement.axiom)).collect()
}

/// The logical axioms that tie a deprecated entity to one in use, each with that entity. Filing a
/// term under `ObsoleteClass` is how some ontologies retire it.
fn obsolete_references(store: &Store, version: &Ontology) -> Vec<(Id, Id)> {
    let deprecated = deprecated(store, version);
    let is_retired = |entity: Id| deprecated.contains(&store.iri_of(entity));
    let is_in_use = |&entity: &Id| {
        let iri = store.text(entity);
        let is_shelf = iri
            .strip_prefix(vocabulary::OBO_IN_OWL)
            .is_some_and(|name| name.starts_with("Obsolete"));
        !is_retired(entity) && !is_shelf && vocabulary::built_in_kind(iri).is_none()
    };
    let (mut references, mut seen) = (Vec::new(), Set::default());
    let axioms = version.statements.iter().map(|statement| statement.axiom);
    for axiom in axioms.filter(|&axiom| !deprecated.is_empty() && store.op(axiom).is_logical()) {
        let mut refers = false;
        store.each_entity(axiom, &mut |entity| refers |= is_retired(entity));
        if refers && seen.insert(axiom) {
            let mut entities = store.entities(axiom);
            if entities.iter().any(is_in_use) {
                entities.retain(|&entity| is_retired(entity));
                entities.sort_by_key(|&entity| store.text(entity));
                references.extend(entities.into_iter().map(|entity| (axiom, entity)));
            }
        }
    }
    references
}
