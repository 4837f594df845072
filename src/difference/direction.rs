//! One direction of a comparison, from the rules to its findings.

use std::sync::Arc;

use super::account::Account;
use super::causes::Tracer;
use super::engine::{Engine, Example, Finding};
use super::general::General;
use super::pair::{Pair, Sigma};
use super::{
    Detail, Direction, EditId, Equivalence, NewTerm, Options, Side, Unsatisfiable, hierarchy,
};
use crate::model::{Id, Store};
use crate::reasoner::{Bits, Concepts, Rules, Versions, inclusions_of};

/// What the two directions share.
pub struct Setting<'a> {
    pub store: &'a Store,
    pub rules: &'a Arc<Rules>,
    pub sigma: &'a Sigma,
    pub options: &'a Options,
    /// The classes that a logical edit is about.
    pub edited: &'a Bits,
    /// The logical axioms of the new version, and the terms that only it has.
    pub new_axioms: &'a [Id],
    pub new_terms: &'a [Id],
}

/// The last three are filled for the new version only.
#[derive(Default)]
pub struct Findings {
    witnesses: Vec<Finding>,
    further: Vec<Finding>,
    undecided: Vec<(Side, Option<Id>)>,
    through: Vec<Id>,
    /// The edits that the other version entails.
    pub following: Vec<EditId>,
    pub unsatisfiable: Vec<Unsatisfiable>,
    pub equivalences: Vec<Equivalence>,
    pub new_terms: Vec<NewTerm>,
}

impl Findings {
    /// Takes out the direction, putting its examples in the store.
    pub fn export(&mut self, concepts: &Concepts, store: &mut Store) -> Direction {
        let mut export = |findings: &mut Vec<Finding>| {
            findings.drain(..).map(|finding| finding.export(concepts, store)).collect()
        };
        Direction {
            witnesses: export(&mut self.witnesses),
            further: export(&mut self.further),
            undecided: std::mem::take(&mut self.undecided),
            through: std::mem::take(&mut self.through),
        }
    }
}

impl Setting<'_> {
    /// What `version` entails and the other does not. `edits` are the axioms that only it has.
    pub fn run(
        &self,
        concepts: Concepts,
        version: Versions,
        edits: &[(EditId, Id)],
    ) -> (Findings, Concepts) {
        let mut pair = Pair::new(Arc::clone(self.rules), concepts, self.sigma, version);
        let mut findings = Findings::default();
        if !edits.is_empty() {
            self.search(&mut pair, edits, &mut findings);
        }
        if version == Versions::NEW {
            let placed = |&term| NewTerm { term, parents: hierarchy::parents(&mut pair, term) };
            findings.new_terms = self.new_terms.iter().map(placed).collect();
        }
        (findings, pair.concepts)
    }

    fn search(&self, pair: &mut Pair, edits: &[(EditId, Id)], findings: &mut Findings) {
        let mut critical = Vec::new();
        for &(edit, axiom) in edits {
            if let Some(mut inclusions) = inclusions_of(self.store, &mut pair.concepts, axiom) {
                inclusions.retain(|&(sub, sup)| !pair.survives(sub, sup));
                if inclusions.is_empty() {
                    findings.following.push(edit);
                } else {
                    critical.push((edit, inclusions));
                }
            }
        }
        if critical.is_empty() {
            return;
        }
        let mut tracer = Tracer::new(self.store, pair, edits);
        let Some(mut engine) = Engine::new(pair, self.options.budget) else { return };
        if engine.pair.version == Versions::NEW {
            findings.unsatisfiable = engine.unsatisfiable(&mut tracer);
            findings.equivalences = engine.equivalences(&mut tracer, self.store, self.new_axioms);
        }

        let named = engine.named();
        let mut account = Account::new(&mut engine, tracer, self.options, self.edited);
        account.add_named(&named);
        if named.is_empty() {
            match account.engine.general() {
                General::Differs(sub, sup) => {
                    account
                        .add(Finding::new(Side::General, None, false), Example::Classes(sub, sup));
                }
                General::Undecided => account.undecided.push((Side::General, None)),
                General::Same => {}
            }
        }
        let may_differ = !account.findings.is_empty() || !account.undecided.is_empty();
        if may_differ && self.options.detail > Detail::Witnesses {
            account.add_leftovers(&critical);
        }
        if may_differ && self.options.interpolating {
            let (classes, open) = account.engine.through();
            let concepts = &account.engine.pair.concepts;
            findings.through =
                classes.into_iter().filter_map(|class| concepts.name(class)).collect();
            if open && !account.undecided.contains(&(Side::General, None)) {
                account.undecided.push((Side::General, None));
            }
        }
        let Account { findings: witnesses, further, undecided, .. } = account;
        (findings.witnesses, findings.further, findings.undecided) =
            (witnesses, further, undecided);
    }
}
