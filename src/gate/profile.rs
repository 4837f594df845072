//! The rule `profile`: what a change brings that is outside OWL 2 DL, and which edits bring it.

use std::collections::BTreeMap;

use super::finding::Fact;
use super::rules::Findings;
use crate::analysis::{Branches, Entry};
use crate::config::{Level, Rule};
use crate::difference::{Change, EditId};
use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::profile::{self, Kind, Violation};

/// How many edits to the property hierarchy are tried as the cause of a violation elsewhere.
const SUSPECTS: usize = 64;

/// One more use of a name that was at fault already is no news.
fn identity(&Violation { axiom, kind, part }: &Violation) -> (Kind, Id) {
    let is_of_name = matches!(kind, Kind::UnknownDatatype | Kind::Punning | Kind::ReservedName);
    (kind, if is_of_name { part } else { axiom })
}

impl Findings<'_> {
    /// A finding for each kind of violation and name at fault.
    pub fn profile(&mut self, store: &Store, entry: &Entry, branches: &Branches) {
        let edits = &entry.comparison.edits;
        if self.policy.level(Rule::Profile) == Level::Allow {
            return;
        }
        let mut violations = profile::violations(store, &entry.new);
        for other in [&entry.old].into_iter().chain(branches.iter().map(|one| &one.ontology)) {
            if !violations.is_empty() {
                let known: Set<_> =
                    profile::violations(store, other).iter().map(identity).collect();
                violations.retain(|violation| !known.contains(&identity(violation)));
            }
        }
        let added = (0..edits.len()).filter(|&at| edits[at].change == Change::Added);
        let edit_by_axiom: Map<Id, EditId> = added.map(|at| (edits[at].axiom, at)).collect();
        let mut groups = BTreeMap::<_, Vec<Violation>>::new();
        for violation in violations {
            groups.entry((violation.kind, store.text(violation.part))).or_default().push(violation);
        }
        let mut suspects = None;
        for group in groups.into_values() {
            let edit = |violation: &Violation| edit_by_axiom.get(&violation.axiom).copied();
            let shown = *group
                .iter()
                .min_by_key(|one| edit(one).unwrap_or(EditId::MAX))
                .unwrap_or(&group[0]);
            let mut causes: Vec<EditId> = group.iter().filter_map(edit).collect();
            if causes.is_empty()
                && matches!(shown.kind, Kind::NonSimpleProperty | Kind::IrregularChain)
            {
                let suspects = suspects.get_or_insert_with(|| without_each_edit(store, entry));
                let mends =
                    |(_, left): &&(EditId, Vec<_>)| !left.contains(&(shown.axiom, shown.kind));
                causes.extend(suspects.iter().filter(mends).map(|&(edit, _)| edit));
            } else if causes.is_empty() {
                let iri = Some(store.iri_of(shown.part));
                causes.extend((0..edits.len()).filter(|&at| edits[at].subject == iri));
            }
            causes.sort_unstable();
            causes.dedup();
            let term = Some(shown.part).filter(|&part| store.op(part).is_entity());
            self.add(Rule::Profile, Fact::Profile { violation: shown, term }, &causes);
        }
    }
}

/// The added axioms of the property hierarchy, each with what would be restricted without it.
fn without_each_edit(store: &Store, entry: &Entry) -> Vec<(EditId, Vec<(Id, Kind)>)> {
    use Op::*;
    let axioms = entry.new.logical_axioms(store);
    let suspects = entry.comparison.edits.iter().enumerate().filter(|(_, edit)| {
        edit.change == Change::Added
            && matches!(
                store.op(edit.axiom),
                SubObjectPropertyOf
                    | EquivalentObjectProperties
                    | InverseObjectProperties
                    | TransitiveObjectProperty
            )
    });
    let without = |edited: Id| {
        let rest: Vec<Id> = axioms.iter().copied().filter(|&axiom| axiom != edited).collect();
        profile::restricted(store, &rest)
    };
    suspects.take(SUSPECTS).map(|(at, edit)| (at, without(edit.axiom))).collect()
}
