//! The harm that a branch and its target do only together.
//!
//! A host merges without our hooks, and not every host tries the merge first. So `A...B` makes it
//! here, as the set merge of the axioms.

use super::Breach;
use super::finding::{Fact, Finding};
use super::rules::Findings;
use crate::analysis::{Branch, Branches, Entry, Plan};
use crate::model::{Id, Ontology, Set, Store};

impl Findings<'_> {
    /// To be called after the branch's own findings are in, and before any is excused.
    pub fn together(&mut self, store: &mut Store, plan: &Plan, versions: [Ontology; 3]) {
        let [in_base, in_target, in_branch] = versions.each_ref().map(|v| v.logical_axioms(store));
        if in_base == in_target || in_base == in_branch || in_target == in_branch {
            return;
        }
        let [base, target, branch] = versions;
        let new = merged(&base, &target, &branch);
        let mut trial = Entry { old: target, new, ..Entry::default() };
        trial.comparison = plan.compare(store, [&trial.old, &trial.new], &[]);
        let mut branches = Branches(vec![Branch::new(store, branch, None, plan.options())]);
        let mut found = Findings { policy: self.policy, all: Vec::new() };
        found.harm(store, &trial.comparison, &mut branches);
        found.open_harm(store, &trial.comparison, &mut branches);
        found.expectations(store, &trial);
        found.all.retain(|finding| match &finding.fact {
            Fact::Expectation(one, Breach::Broken { .. }) => !self
                .all
                .iter()
                .any(|own| matches!(&own.fact, Fact::Expectation(it, _) if it == one)),
            Fact::Undecided(..) => true,
            fact => fact.is_harm(),
        });
        // What depends on an unsatisfiable class is told after that class.
        found
            .all
            .sort_by_key(|one| matches!(&one.fact, Fact::Unsatisfiable(it) if it.root.is_some()));
        self.all.extend(found.all.into_iter().map(|one| Finding {
            fact: Fact::Together(Box::new(one.fact)),
            causes: Vec::new(),
            ..one
        }));
    }
}

fn merged(base: &Ontology, target: &Ontology, branch: &Ontology) -> Ontology {
    let [in_base, in_branch]: [Set<Id>; 2] =
        [base, branch].map(|version| version.statements.iter().map(|one| one.axiom).collect());
    let mut merged = target.clone();
    merged.statements.retain(|one| in_branch.contains(&one.axiom) || !in_base.contains(&one.axiom));
    merged.statements.extend(branch.statements.iter().filter(|one| !in_base.contains(&one.axiom)));
    merged
}
