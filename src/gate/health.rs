//! Judging one version by the gate's rules, as if all of it were new.
//!
//! The rules about a change, such as `lost`, have nothing to find then. The config is the version's
//! own, and no acceptance counts.

use super::finding::{Fact, Ground};
use super::policy::Policy;
use super::rules::Findings;
use super::{Judged, Outcome, Proposal, Result, expectations};
use crate::analysis::{Branches, Entry, Flags, Note};
use crate::difference;
use crate::repo::{self, ChangedPath, Loader, Selected, Snapshot};

/// `named` are entry files; with none, those of the config, or else those that `init` would list.
pub fn examine(
    loader: &mut Loader,
    snapshot: &Snapshot,
    named: &[String],
    flags: Flags,
) -> Result<Outcome> {
    let proposal = Proposal::of_version(snapshot)?;
    let settings = proposal.settings(flags)?;
    let policy = Policy::new(&proposal, &settings);
    let paths = if named.is_empty() { settings.ontologies(snapshot)? } else { named.to_vec() };
    let added = |path: String| ChangedPath { old: None, new: Some(path) };
    let added: Vec<ChangedPath> = paths.into_iter().map(added).collect();
    policy.require_an_ontology(if named.is_empty() { &added } else { &[] }, &[])?;
    let selected = repo::added(loader, &proposal.revisions, &policy.lists(), added);
    expectations::review(loader, &policy, &proposal.revisions, &selected)?;

    let mut outcome = Outcome { is_of_one_version: true, ..Outcome::default() };
    for Selected { paths, new, .. } in selected {
        let mut found = Findings { policy: &policy, all: Vec::new() };
        let (mut entry, is_compared) = (Entry::at(&paths), new.is_ok());
        match new {
            Ok(version) => {
                entry.notes.extend(Note::on(&version));
                entry.new = version.ontology;
                let (store, plan) = (&mut loader.store, settings.plan(&paths)?);
                let own = plan.own(store, &[&entry.new]).unwrap_or_default();
                entry.comparison = difference::examine(store, &entry.new, plan.options());
                difference::examine_thesaurus(
                    store,
                    &entry.new,
                    plan.options(),
                    &mut entry.comparison,
                );
                let is_own = |class: &_| own.has(store, *class);
                entry.comparison.equivalences.retain(|it| it.classes.iter().any(is_own));
                entry.comparison.own = own;

                let none = &mut Branches::default();
                found.harm(store, &entry.comparison, none);
                found.open_harm(store, &entry.comparison, none);
                found.unmet_expectations(store, &entry);
                found.unwatched(store, &entry, &plan)?;
                found.dangling(store, &entry, none);
                found.obsolete_references(store, &entry, none);
                found.import_clashes(store, &entry, none);
                found.missing_imports(store, &entry, true, none);
                found.profile(store, &entry, none);
            }
            Err(fault @ repo::Error::Syntax { .. }) => {
                found.deny(Ground::Unreadable, Fact::unreadable(fault, snapshot, paths.path()));
            }
            Err(error) => return Err(error.into()),
        }
        let (open, findings) = (Vec::new(), found.gravest_first());
        outcome.ontologies.push(Judged {
            entry,
            is_compared,
            open,
            findings,
            undone: 0,
            repairs: None,
        });
    }
    Ok(outcome)
}
