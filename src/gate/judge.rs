//! Judging one ontology.
//!
//! Harm, such as a class that became unsatisfiable, is looked for in the whole change. Lost and
//! gained entailments are looked for only in the *open* edits: the new version is compared with
//! the old one as it would be after all the others.

use std::cmp::Reverse;

use super::accepted::{Acceptance, Grant};
use super::finding::{Fact, Finding, Ground};
use super::merge::{self, Branch};
use super::rules::Findings;
use super::sides::Sides;
use super::{Judged, Proposal, Result};
use crate::config::Rule;
use crate::difference::{self, Change, Comparison, Detail, EditId, Options};
use crate::model::{AxiomKind, Id, Map, Ontology, Set, Statement};
use crate::repo::{self, ChangedPath, Loader, Selected, Version};
use crate::report::Entry;
use crate::report::words::count;
use crate::signature;

pub struct Judge<'a> {
    pub loader: &'a mut Loader,
    pub proposal: &'a Proposal,
    pub sides: &'a Sides<'a>,
    pub accepted: &'a [Acceptance],
    pub report: Option<Options>,
    pub policy_changes: Vec<String>,
    pub notes: Vec<String>,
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
        let Proposal { revisions, parents } = self.proposal;
        let grant = Grant::new(&mut self.loader.store, self.accepted, revisions, &paths)?;
        let path = paths.path().to_owned();
        let old_path = paths.old.clone().filter(|old| *old != path);
        let mut judged = Judged {
            entry: Entry { path, old_path, ..Entry::default() },
            is_compared: false,
            open: Vec::new(),
            findings: Vec::new(),
        };
        let mut found = Findings { sides: self.sides, all: Vec::new() };
        let is_merged = |path| parents.iter().any(|parent| parent.has_removed(path));
        if !paths.old.as_deref().is_some_and(is_merged) {
            if paths.new.is_none() {
                found.deny(Ground::Deleted, Fact::Deleted);
            } else if self.sides.is_left_behind(&paths) {
                found.deny(Ground::Deleted, Fact::Unlisted);
            }
        }
        match (content(old)?, content(new)?) {
            _ if paths.new.is_none() => {}
            (_, Err(fault)) => {
                let line = match &fault {
                    repo::Error::Syntax { file, error }
                        if *file == revisions.new.describe(paths.path()) =>
                    {
                        error.line
                    }
                    _ => 0,
                };
                found.deny(Ground::Unreadable, Fact::Unreadable(fault.to_string(), line));
            }
            (Err(fault), _) => {
                found.add(Rule::Undecided, Fact::OldUnreadable(fault.to_string()), &[])
            }
            (Ok(old), Ok(new)) => {
                judged.entry.notes.extend(new.notes());
                (judged.entry.old, judged.entry.new) = (old.ontology, new.ontology);
                self.compare(&mut judged, &paths, &grant, &mut found)?;
            }
        }
        judged.findings = found.all;
        judged.findings.retain(|finding| !grant.excuses(&self.loader.store, finding));
        let is_mild =
            |finding: &Finding| !finding.fact.is_harm() && finding.ground > Ground::Deleted;
        judged.findings.sort_by_key(|one| (Reverse(one.level), is_mild(one), one.ground));
        Ok(judged)
    }

    fn options(&self) -> Options {
        let brief = Options { detail: Detail::Folded, ..Options::default() };
        Options { budget: self.sides.budget(), ..self.report.unwrap_or(brief) }
    }

    fn compare(
        &mut self,
        judged: &mut Judged,
        paths: &ChangedPath,
        grant: &Grant,
        found: &mut Findings,
    ) -> Result<()> {
        let parents = self.proposal.parents.iter();
        let mut branches: Vec<Branch> =
            parents.filter_map(|parent| parent.branch(self.loader, paths)).collect();
        let (options, entry) = (self.options(), &mut judged.entry);
        let store = &mut self.loader.store;
        let watches = self.sides.watches(paths)?;
        let mut signature = watches.resolve(store, &entry.old, &entry.new)?;
        entry.notes.append(&mut signature.notes);
        // A new ontology has no meaning to change, even for terms that are listed by name.
        let is_new = paths.old.is_none();
        if is_new {
            signature.terms.clear();
        } else {
            let change = self.sides.signature_change(store, (&entry.path, &entry.new), &watches);
            self.policy_changes.extend(change);
        }

        let is_all_open = !grant.has_edits() && branches.is_empty();
        let terms = if is_all_open || self.report.is_some() { &signature.terms[..] } else { &[] };
        entry.comparison = difference::compare(store, &entry.old, &entry.new, terms, &options);
        let edits = &entry.comparison.edits;
        let is_open =
            |&at: &EditId| edits[at].kind == AxiomKind::Logical && !grant.covers(&edits[at]);
        let mut open: Vec<EditId> = (0..edits.len()).filter(is_open).filter(|_| !is_new).collect();
        if !branches.is_empty() {
            self.set_branches_aside(entry, &signature.terms, &mut branches, &mut open);
        }
        if !open.is_empty() && is_all_open {
            found.meaning(&entry.comparison, |edit| edit);
        } else if !open.is_empty() {
            let rest = self.compare_open(entry, &open, &signature.terms, &options);
            let edits = &entry.comparison.edits;
            let edit_by_axiom: Map<Id, EditId> =
                open.iter().map(|&at| (edits[at].axiom, at)).collect();
            found.meaning(&rest, |edit| edit_by_axiom[&rest.edits[edit].axiom]);
        }

        let store = &self.loader.store;
        found.harm(&entry.comparison, &mut branches);
        // An emptied file shares no term with its old version, so no entailment could show the loss.
        let removed = &entry.comparison.removed_terms;
        let had_terms = |branch: &Branch| removed.iter().any(|&term| branch.knows(term));
        if !removed.is_empty()
            && entry.new.terms(store).is_empty()
            && branches.iter().all(had_terms)
        {
            found.deny(Ground::Deleted, Fact::Emptied);
        }
        if !entry.comparison.removed_terms.is_empty() && !watches.old.is_empty() {
            let watched = signature::resolve(store, &entry.old, &entry.old, &watches.old);
            let watched = watched.map_or_else(|_| entry.old.terms(store), |own| own.terms);
            found.removed_terms(store, entry, &watched, &branches);
        }
        found.obsolete_references(store, entry, &branches);
        found.missing_imports(store, entry, !open.is_empty(), &branches);
        (judged.open, judged.is_compared) = (open, true);
        Ok(())
    }

    /// Compares the new version with what it would be without some of its edits.
    fn compare_open(
        &mut self,
        entry: &Entry,
        open: &[EditId],
        signature: &[Id],
        options: &Options,
    ) -> Comparison {
        let edits = || open.iter().map(|&at| &entry.comparison.edits[at]);
        let edited: Set<Id> = edits().map(|edit| edit.axiom).collect();
        let mut before: Ontology = entry.new.clone();
        before.statements.retain(|statement| !edited.contains(&statement.axiom));
        before.statements.extend(edits().filter(|edit| edit.change == Change::Removed).map(
            |edit| Statement { axiom: edit.axiom, annotations: edit.annotations, file: 0, line: 0 },
        ));
        difference::compare(&mut self.loader.store, &before, &entry.new, signature, options)
    }

    /// Leaves open only the edits that are the merge's own doing.
    fn set_branches_aside(
        &mut self,
        entry: &Entry,
        signature: &[Id],
        branches: &mut [Branch],
        open: &mut Vec<EditId>,
    ) {
        let mut interacting = Set::default();
        if !open.is_empty() {
            // No branch can be said to agree about a term that it does not have.
            let mut common = signature.to_vec();
            common.retain(|&term| branches.iter().all(|branch| branch.knows(term)));
            let options = Options { budget: self.sides.budget(), ..Options::default() };
            let probe = self.compare_open(entry, open, &common, &options);
            interacting = merge::interacting(&self.loader.store, &probe, branches);
        }
        open.retain(|&at| {
            let edit = &entry.comparison.edits[at];
            interacting.contains(&edit.axiom) || !branches.iter().any(|one| one.agrees_with(edit))
        });

        let [head, result] = [&entry.old, &entry.new].map(|v| v.logical_axioms(&self.loader.store));
        let undone = branches.iter().map(|branch| branch.undone(&head, &result)).max();
        if let Some(undone @ 1..) = undone {
            let edits = count(undone, "logical edit");
            self.notes
                .push(format!("{}: the merge leaves out {edits} of its branches.", entry.path));
        }
    }
}
