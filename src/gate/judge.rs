//! Judging one ontology.
//!
//! Harm, such as a class that became unsatisfiable, is looked for in the whole change. Lost and
//! gained entailments are looked for only in the *open* edits: the new version is compared with
//! the old one as it would be after all the others. If that blocks, a [`route`] may still let the
//! change through.

use super::accepted::{Acceptance, Grant};
use super::clash::Fork;
use super::finding::{Fact, Finding, Ground};
use super::policy::{Policy, PolicyChange};
use super::repair::Case;
use super::route::{self, Walker};
use super::rules::{self, Findings};
use super::trail::{self, Trail};
use super::{Judged, Proposal, Result, merge};
use crate::analysis::{Branch, Branches, Entry, Note, Plan};
use crate::config::Rule;
use crate::difference::{Change, Detail, EditId};
use crate::model::{Id, Map, Ontology, Set, Statement, Store};
use crate::repo::{self, ChangedPath, Loader, Selected, Version};

pub struct Judge<'a> {
    pub loader: &'a mut Loader,
    pub proposal: &'a Proposal,
    pub policy: &'a Policy<'a>,
    pub accepted: &'a [Acceptance],
    /// Whether the whole change is to be compared, though the verdict may not need it.
    pub is_reported: bool,
    pub policy_changes: Vec<PolicyChange>,
    pub forks: Vec<Fork>,
}

/// A fault in the content is a finding. Any other, such as an object that is not here, is an error.
fn content(version: repo::Result<Version>) -> Result<repo::Result<Version>> {
    match version {
        Err(repo::Error::Syntax { .. } | repo::Error::Outside { .. }) => Ok(version),
        other => Ok(Ok(other?)),
    }
}

impl Judge<'_> {
    pub fn ontology(&mut self, Selected { paths, old, new }: Selected) -> Result<Judged> {
        let Proposal { revisions, parents, .. } = self.proposal;
        let mut grant = Grant::new(&mut self.loader.store, self.accepted, revisions, &paths)?;
        let mut judged = Judged {
            entry: Entry::at(&paths),
            is_compared: false,
            open: Vec::new(),
            findings: Vec::new(),
            undone: 0,
            repairs: None,
        };
        let mut found = Findings { policy: self.policy, all: Vec::new() };
        let is_merged = |path| parents.iter().any(|parent| parent.has_removed(path));
        if !paths.old.as_deref().is_some_and(is_merged) {
            if paths.new.is_none() {
                found.deny(Ground::Deleted, Fact::Deleted);
            } else if self.policy.is_left_behind(&paths) {
                found.deny(Ground::Deleted, Fact::Unlisted);
            }
        }
        match (content(old)?, content(new)?) {
            _ if paths.new.is_none() => {}
            (_, Err(fault)) => {
                found.deny(
                    Ground::Unreadable,
                    Fact::unreadable(fault, &revisions.new, paths.path()),
                );
            }
            (Err(fault), _) => found.add(Rule::Undecided, Fact::OldUnreadable(fault), &[]),
            (Ok(old), Ok(new)) => {
                if grant.has_edits() {
                    let present = trail::axioms(&self.loader.store, &new.ontology);
                    let trail = Trail::within(self.loader, revisions, &paths);
                    grant.withdraw(trail.into_iter().flat_map(Trail::if_long), &present);
                }
                judged.entry.notes.extend(Note::on(&new));
                judged.entry.unread = old.unread(&new);
                let merged = parents.iter().filter_map(|one| one.versions(self.loader, &paths));
                let (merged, bases): (Vec<_>, Vec<_>) = merged.unzip();
                found.imports([&old, &new], &judged.entry.unread, &merged)?;
                let options = self.policy.settings.options();
                let branch = |(own, base): (Version, Option<Version>)| {
                    Branch::new(
                        &self.loader.store,
                        own.ontology,
                        base.map(|v| v.ontology).as_ref(),
                        &options,
                    )
                };
                let branches = Branches(merged.into_iter().zip(bases).map(branch).collect());
                (judged.entry.old, judged.entry.new) = (old.ontology, new.ontology);
                self.compare(&mut judged, &paths, &grant, branches, &mut found)?;
                for fork in &self.forks {
                    let Some(versions) = fork.versions(self.loader, &paths) else { continue };
                    let store = &mut self.loader.store;
                    let clashes = fork.clashes(store, versions.each_ref(), &judged.entry.new);
                    // What two terms with one ID do together says nothing of the real merge.
                    if clashes.is_empty() && !fork.is_joined {
                        found.together(store, &self.policy.settings.plan(&paths)?, versions);
                    }
                    clashes.into_iter().for_each(|clash| found.add(Rule::IdClash, clash, &[]));
                }
                found.second_labels(&self.loader.store, &judged.entry);
            }
        }
        judged.findings = found.gravest_first();
        judged.findings.retain(|finding| !grant.excuses(&self.loader.store, finding));
        Ok(judged)
    }

    fn compare(
        &mut self,
        judged: &mut Judged,
        paths: &ChangedPath,
        grant: &Grant,
        mut branches: Branches,
        found: &mut Findings,
    ) -> Result<()> {
        let (store, entry) = (&mut self.loader.store, &mut judged.entry);
        let plan = self.policy.settings.plan(paths)?;
        let mut signature = plan.signature(store, &entry.old, &entry.new)?;
        entry.notes.append(&mut signature.notes);
        // A new ontology has no meaning to change, even for terms that are listed by name.
        let is_new = paths.old.is_none();
        if is_new {
            signature.terms.clear();
        } else {
            self.policy_changes.extend(self.policy.signature_change(store, entry, &plan));
        }

        let is_all_open = !grant.has_edits() && branches.is_empty();
        let terms = if is_all_open || self.is_reported { &signature.terms[..] } else { &[] };
        entry.comparison = plan.compare(store, [&entry.old, &entry.new], terms);
        let edits = &entry.comparison.edits;
        let is_open = |&at: &EditId| edits[at].has_meaning() && !grant.covers(&edits[at]);
        let mut open: Vec<EditId> = (0..edits.len()).filter(is_open).filter(|_| !is_new).collect();
        if !branches.is_empty() {
            set_branches_aside(store, &plan, entry, &signature.terms, &mut branches, &mut open);
            let [head, result] = [&entry.old, &entry.new].map(|one| one.logical_axioms(store));
            judged.undone = branches.undone(store, &head, &result);
        }
        let mut of_meaning = Findings { policy: self.policy, all: Vec::new() };
        if !open.is_empty() && is_all_open {
            of_meaning.meaning(&entry.comparison, |edit| edit);
        } else if !open.is_empty() {
            let rest = plan.compare(store, [&before(entry, &open), &entry.new], &signature.terms);
            let edits = &entry.comparison.edits;
            let edit_by_axiom: Map<Id, EditId> =
                open.iter().map(|&at| (edits[at].axiom, at)).collect();
            of_meaning.meaning(&rest, |edit| edit_by_axiom[&rest.edits[edit].axiom]);
        }
        let (policy, denied) = (self.policy, route::grounds_denied(&of_meaning.all));
        if !denied.is_empty() {
            // The order of a merge's edits is not known.
            let grant = Some(grant).filter(|_| branches.is_empty());
            let stretch = plan
                .meaningful_axioms(store, [&before(entry, &open), &entry.new])
                .map(Set::from_iter);
            let is_spared = denied.iter().all(|&ground| policy.spares_obsolete_terms(ground));
            let in_use = rules::in_use(store, entry, &open, &signature.terms).filter(|_| is_spared);
            let walker =
                |signature, failed| Walker { policy, plan: &plan, entry, signature, failed };
            let mut passes = |mut walker: Walker| {
                walker.denied(&mut self.loader.store, &stretch[0], &stretch[1]).is_empty()
                    || grant.is_some_and(|grant| self.has_route(&mut walker, paths, grant))
            };
            if passes(walker(&signature.terms, vec![(stretch.clone(), denied)])) {
                of_meaning.take_denied();
            } else if in_use.as_ref().is_some_and(|terms| passes(walker(terms, Vec::new()))) {
                for Finding { fact, causes, .. } in of_meaning.take_denied() {
                    of_meaning.add(Rule::ObsoleteTerm, fact, &causes);
                }
            }
        }
        found.all.append(&mut of_meaning.all);

        let store = &mut self.loader.store;
        found.harm(store, &entry.comparison, &mut branches);
        if open.is_empty() && (is_new || !branches.is_empty()) {
            found.open_harm(store, &entry.comparison, &mut branches);
        }
        found.standing_harm(&entry.comparison);
        // An emptied file shares no term with its old version, so no entailment could show the loss.
        let removed = &entry.comparison.removed_terms;
        if !removed.is_empty()
            && plan.watchable(store, &entry.new).iter().all(|&term| !store.op(term).is_term())
            && branches.iter().all(|branch| removed.iter().any(|&term| branch.knows(term)))
        {
            found.deny(Ground::Deleted, Fact::Emptied);
        }
        if !entry.comparison.removed_terms.is_empty() && !plan.old_watches.is_empty() {
            let watched = plan.resolve(store, [&entry.old; 2], &plan.old_watches);
            let watched =
                watched.map_or_else(|_| plan.watchable(store, &entry.old), |own| own.terms);
            found.removed_terms(store, entry, &watched, &branches);
        }
        if !is_new {
            found.unwatched(store, entry, &plan)?;
        }
        found.id_reuse(store, entry, &branches);
        if !rules::is_only_wording(store, &entry.comparison.edits) {
            found.dangling(store, entry, &branches);
            found.import_clashes(store, entry, &branches);
            found.profile(store, entry, &branches);
        }
        found.expectations(store, entry);
        found.obsolete_references(store, entry, &branches);
        found.missing_imports(store, entry, !open.is_empty(), &branches);
        let Proposal { revisions, repairs, .. } = self.proposal;
        let case = Case { policy, plan: &plan, grant, revisions, entry };
        judged.repairs = case.repairs(store, &mut branches, &found.all, *repairs);
        (judged.open, judged.is_compared) = (open, true);
        Ok(())
    }

    fn has_route(&mut self, walker: &mut Walker, paths: &ChangedPath, grant: &Grant) -> bool {
        let [start, _] = walker.ends(&self.loader.store);
        let legs = route::by_acceptances(&grant.passages, start);
        if !grant.was_undone && walker.passes(&mut self.loader.store, &legs) {
            return true;
        }
        // Without an acceptance, no order of the commits undoes a proved loss or gain.
        if !grant.has_edits() && walker.failed.iter().any(|(_, denied)| route::is_proved(denied)) {
            return false;
        }
        let trail = Trail::within(self.loader, &self.proposal.revisions, paths);
        let legs = route::by_history(trail.into_iter().flatten().collect(), grant);
        !legs.is_empty() && walker.passes(&mut self.loader.store, &legs)
    }
}

/// The new version as it would be without some of its edits.
fn before(entry: &Entry, open: &[EditId]) -> Ontology {
    let edits = || open.iter().map(|&at| &entry.comparison.edits[at]);
    let edited: Set<Id> = edits().map(|edit| edit.axiom).collect();
    let mut before: Ontology = entry.new.clone();
    before.statements.retain(|statement| !edited.contains(&statement.axiom));
    before.statements.extend(edits().filter(|edit| edit.change == Change::Removed).map(|edit| {
        Statement { axiom: edit.axiom, annotations: edit.annotations, file: 0, line: 0 }
    }));
    before
}

/// Leaves open only the edits that are the merge's own doing, or that cause something which is.
fn set_branches_aside(
    store: &mut Store,
    plan: &Plan,
    entry: &Entry,
    signature: &[Id],
    branches: &mut Branches,
    open: &mut Vec<EditId>,
) {
    if open.is_empty() {
        return;
    }
    // No branch can be said to agree about a term that it does not have.
    let mut common = signature.to_vec();
    common.retain(|&term| branches.all_know(term));
    let probe = plan.compare_in(Detail::Full, store, [&before(entry, open), &entry.new], &common);
    let interacting = merge::interacting(store, &probe, branches);
    open.retain(|&at| {
        let edit = &entry.comparison.edits[at];
        interacting.contains(&edit.axiom) || branches.is_own_edit(edit)
    });
}
