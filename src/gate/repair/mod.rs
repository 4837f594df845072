//! Repairs: the smallest sets of a change's own edits whose undoing leaves no harm.
//!
//! [`search`] proposes sets. Each is undone in memory and put to the gate's own rules for harm, and
//! whatever they find says which edits a repair must have one of. [`apply`] undoes a repair in the files.

pub mod apply;
mod search;
mod units;

use self::search::Clause;
use self::units::Units;
use super::Breach;
use super::accepted::Grant;
use super::finding::{Fact, Finding, Ground};
use super::policy::Policy;
use super::rules::Findings;
use crate::analysis::{Branches, Entry, Plan};
use crate::config::{Level, Rule};
use crate::difference::{Change, Comparison, Detail, Edit, EditId, Witness};
use crate::locality;
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Statement, Store};
use crate::reasoner::{Budget, Reasoner, el, minimal};
use crate::repo::Revisions;

/// How many repairs the gate is to look for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Wanted {
    #[default]
    None,
    /// The smallest, and only for harm that is denied.
    ForBlock,
    UpTo(usize),
}

pub struct Repairs {
    /// The smallest first.
    pub list: Vec<Repair>,
    /// There are no others.
    pub is_complete: bool,
    /// If not, the search was too large, and the one repair is only the first that was found.
    pub is_smallest: bool,
}

pub struct Repair {
    pub edits: Vec<EditId>,
    /// Those of them that are to be undone in the text. The rest only came or went with an import.
    pub written: Vec<EditId>,
    /// Whether harm is ruled out after it. If not, none is found, and the reasoner left some question open.
    pub is_settled: bool,
    /// The other losses and gains of the change that it undoes too.
    pub takes_back: Vec<(Change, Witness)>,
}

/// How many of a change's consequences are tried against a repair.
const MOST_TAKEN_BACK: usize = 200;
/// How many classes that EL finds unsatisfiable are explained in one test.
const EXPLAINED: usize = 32;

impl Finding {
    /// Whether it is harm that the change does by itself.
    pub fn is_repairable(&self) -> bool {
        use Rule::*;
        matches!(self.ground, Ground::Rule(Inconsistent | Unsatisfiable | Equivalent | Expectation))
            && !matches!(self.fact, Fact::Together(_))
    }
}

/// One ontology's change, with all that decides what harm is.
pub(super) struct Case<'a> {
    pub policy: &'a Policy<'a>,
    pub plan: &'a Plan,
    pub grant: &'a Grant<'a>,
    pub revisions: &'a Revisions,
    pub entry: &'a Entry,
}

struct Trials<'a> {
    case: &'a Case<'a>,
    store: &'a mut Store,
    branches: &'a mut Branches,
    /// See [`Units`].
    units: Vec<Vec<EditId>>,
    unit_by_axiom: Map<Id, usize>,
    /// The classes that the change has harmed, unless its harm is of a kind that may hide any other.
    harmed: Option<Vec<Id>>,
    /// The axioms of both versions that bear on those classes.
    module: Set<Id>,
    /// The sets after which some harm is not ruled out.
    unsettled: Set<Vec<usize>>,
}

impl Case<'_> {
    /// `None` if there is no harm, or no call for a repair.
    pub fn repairs(
        &self,
        store: &mut Store,
        branches: &mut Branches,
        found: &[Finding],
        wanted: Wanted,
    ) -> Option<Repairs> {
        let harm: Vec<&Finding> = found.iter().filter(|it| self.is_harm(store, it)).collect();
        let count = match wanted {
            Wanted::UpTo(count) if !harm.is_empty() => count,
            Wanted::ForBlock if harm.iter().any(|finding| finding.level == Level::Deny) => 1,
            _ => return None,
        };
        let Units { all, brought } = Units::of(store, self.entry, self.revisions);
        let mut trials = Trials::new(self, store, branches, all, &harm);
        let known = trials.clauses(&[], self.entry, &harm);
        let found = search::smallest(known, count, |set| trials.test(set));
        let repair = |set: &Vec<usize>| {
            let mut edits: Vec<EditId> =
                set.iter().flat_map(|&unit| &trials.units[unit]).copied().collect();
            edits.sort_unstable();
            let takes_back = if wanted == Wanted::ForBlock {
                Vec::new()
            } else {
                trials.takes_back(set, &edits)
            };
            let written = edits.iter().copied().filter(|edit| !brought.contains(edit)).collect();
            Repair { edits, written, is_settled: !trials.unsettled.contains(set), takes_back }
        };
        let list = found.sets.iter().map(repair).collect();
        Some(Repairs { list, is_complete: found.is_complete, is_smallest: found.is_smallest })
    }

    fn is_harm(&self, store: &Store, finding: &Finding) -> bool {
        finding.is_repairable() && !self.grant.excuses(store, finding)
    }
}

impl<'a> Trials<'a> {
    fn new(
        case: &'a Case<'a>,
        store: &'a mut Store,
        branches: &'a mut Branches,
        units: Vec<Vec<EditId>>,
        harm: &[&Finding],
    ) -> Self {
        let entry = case.entry;
        let edits = &entry.comparison.edits;
        let mut unit_by_axiom = Map::default();
        for (unit, own) in units.iter().enumerate() {
            let logical = own.iter().filter(|&&at| edits[at].kind == AxiomKind::Logical);
            unit_by_axiom.extend(logical.map(|&at| (edits[at].axiom, unit)));
        }
        let is_local = |finding: &&Finding| {
            matches!(finding.fact, Fact::Unsatisfiable(_) | Fact::Equivalence(_))
        };
        let is_local = harm.iter().all(is_local)
            && entry.comparison.consistency[1].known() != Some(false)
            && case.policy.expectations()[0].is_empty();
        let harmed = is_local.then(|| harmed_terms(store, &entry.comparison));
        let mut both = [&entry.old, &entry.new].map(|it| it.logical_axioms(store)).concat();
        both.sort_unstable();
        both.dedup();
        let module = harmed.as_ref().map(|terms| locality::bottom(store, &both, terms));
        let module = module.unwrap_or_default().into_iter().collect();
        Trials {
            case,
            store,
            branches,
            units,
            unit_by_axiom,
            harmed,
            module,
            unsettled: Set::default(),
        }
    }

    fn edits(&self, set: &[usize]) -> Vec<&'a Edit> {
        let edits = &self.case.entry.comparison.edits;
        set.iter().flat_map(|&unit| &self.units[unit]).map(|&at| &edits[at]).collect()
    }

    /// The new version without some edits.
    fn undone(&self, set: &[usize]) -> Ontology {
        let (added, removed): (Vec<&Edit>, _) =
            self.edits(set).into_iter().partition(|it| it.change == Change::Added);
        let (mut version, gone) =
            (self.case.entry.new.clone(), Set::from_iter(added.iter().map(|it| it.axiom)));
        // An edit of annotations alone leaves its axiom.
        let stays =
            |axiom| self.store.op(axiom).is_logical() && !self.unit_by_axiom.contains_key(&axiom);
        version.statements.retain(|one| !gone.contains(&one.axiom) || stays(one.axiom));
        let back = |edit: &Edit| Statement {
            axiom: edit.axiom,
            annotations: edit.annotations,
            file: 0,
            line: 0,
        };
        version.statements.extend(removed.into_iter().map(back));
        version
    }

    /// A version cut down to the module, with its terms still declared.
    fn within_module(&mut self, version: &Ontology) -> Ontology {
        let present = version.all_terms(self.store);
        let mut terms = self.store.entities_of(&Vec::from_iter(self.module.iter().copied()));
        terms.extend(self.harmed.iter().flatten());
        terms.retain(|term| present.binary_search(term).is_ok());
        let declared = terms.into_iter().map(|term| self.store.node(Op::Declaration, &[term]));
        let declared = declared.map(|axiom| Statement {
            axiom,
            annotations: Id::NO_ANNOTATIONS,
            file: 0,
            line: 0,
        });
        let kept =
            version.statements.iter().copied().filter(|one| self.module.contains(&one.axiom));
        Ontology {
            statements: declared.chain(kept).collect(),
            files: version.files.clone(),
            ..Ontology::default()
        }
    }

    fn test(&mut self, set: &[usize]) -> Vec<Clause> {
        let (mut old, mut new) = (self.case.entry.old.clone(), self.undone(set));
        // With fewer axioms than the new version, no class can come to harm that had none there. That
        // an equivalence is no longer asserted is harm, though.
        let only_weakens = self.edits(set).iter().all(|it| it.change == Change::Added);
        if only_weakens && self.harmed.is_some() {
            (old, new) = (self.within_module(&old), self.within_module(&new));
            let quick = self.still_empty(&new);
            if !quick.is_empty() {
                return quick;
            }
        }
        let comparison = self.case.plan.compare_in(Detail::Folded, self.store, [&old, &new], &[]);
        let trial = Entry { old, new, comparison, ..Entry::default() };
        let mut found = Findings { policy: self.case.policy, all: Vec::new() };
        found.harm(self.store, &trial.comparison, self.branches);
        found.expectations(self.store, &trial);
        let is_open =
            |it: &Finding| matches!(it.fact, Fact::Expectation(_, Breach::Undecided { .. }));
        if trial.comparison.gained.undecided.iter().any(|open| open.is_harm())
            || found.all.iter().any(is_open)
        {
            self.unsettled.insert(set.to_vec());
        }
        let harm = Vec::from_iter(found.all.iter().filter(|it| self.case.is_harm(self.store, it)));
        self.clauses(set, &trial, &harm)
    }

    /// A short cut: what EL proves of the root causes needs no comparison.
    fn still_empty(&mut self, version: &Ontology) -> Vec<Clause> {
        let mut found = Findings { policy: self.case.policy, all: Vec::new() };
        found.harm(self.store, &self.case.entry.comparison, self.branches);
        let classes = found.all.iter().filter(|it| self.case.is_harm(self.store, it));
        let classes = Vec::from_iter(classes.filter_map(|finding| match &finding.fact {
            Fact::Unsatisfiable(one) if one.root.is_none() && one.unconfirmed.is_none() => {
                Some(one.class)
            }
            _ => None,
        }));
        let classes =
            Vec::from_iter(classes.into_iter().filter(|&it| self.store.op(it) == Op::Class));
        let claims = Vec::from_iter(
            classes.into_iter().map(|it| self.store.node(Op::SubClassOf, &[it, Id::NOTHING])),
        );
        let mut reasoner = el::Reasoner::new(self.store, &version.logical_axioms(self.store));
        let proofs = claims.into_iter().filter_map(|claim| {
            reasoner
                .proves(self.store, claim)
                .then(|| reasoner.justify(self.store, claim))
                .flatten()
        });
        let clauses = proofs
            .take(EXPLAINED)
            .map(|proof| Clause { any: self.units_of(&proof), given: Vec::new() });
        clauses.filter(|clause| !clause.any.is_empty()).collect()
    }

    fn units_of(&self, axioms: &[Id]) -> Vec<usize> {
        let mut units =
            Vec::from_iter(axioms.iter().filter_map(|it| self.unit_by_axiom.get(it)).copied());
        units.sort_unstable();
        units.dedup();
        units
    }

    /// What some harm, found with a set of units undone, asks of every repair.
    fn clauses(&self, set: &[usize], trial: &Entry, harm: &[&Finding]) -> Vec<Clause> {
        let roots = harm.iter().filter_map(|finding| match &finding.fact {
            Fact::Unsatisfiable(found) if found.root.is_none() => Some(found.class),
            _ => None,
        });
        let roots: Set<Id> = roots.collect();
        let is_dependent = |finding: &&&Finding| matches!(&finding.fact, Fact::Unsatisfiable(it) if it.root.is_some_and(|root| roots.contains(&root)));
        harm.iter().filter(|it| !is_dependent(it)).map(|it| self.clause(set, trial, it)).collect()
    }

    fn clause(&self, set: &[usize], trial: &Entry, finding: &Finding) -> Clause {
        let store = &*self.store;
        let those = |is_undone: bool, test: &dyn Fn(&Edit) -> bool| {
            let units = (0..self.units.len()).filter(|unit| set.contains(unit) == is_undone);
            Vec::from_iter(units.filter(|&unit| self.edits(&[unit]).into_iter().any(test)))
        };
        let logical =
            |change| move |edit: &Edit| edit.change == change && edit.kind == AxiomKind::Logical;
        let justification = match &finding.fact {
            Fact::Expectation(one, Breach::Broken { statement, .. }) if one.must_hold => {
                let any =
                    self.restoring(trial, *statement, &those(false, &logical(Change::Removed)));
                // The names may have come to stand for other terms.
                let labels = those(false, &|edit| is_label_in(store, edit, &one.statement));
                return Clause {
                    any: [any, labels].concat(),
                    given: those(true, &logical(Change::Added)),
                };
            }
            Fact::Expectation(_, Breach::Gone(terms)) => {
                let names = |edit: &Edit| store.entities(edit.axiom).contains(&terms[0]);
                let any = those(false, &|edit| edit.change == Change::Removed && names(edit));
                return Clause {
                    any,
                    given: those(true, &|edit| edit.change == Change::Added && names(edit)),
                };
            }
            Fact::Expectation(one, Breach::Unreadable(_)) => {
                let any = those(false, &|edit| is_label_in(store, edit, &one.statement));
                return Clause { any, given: set.to_vec() };
            }
            Fact::Expectation(_, Breach::Broken { justification, .. }) => justification,
            Fact::Inconsistent(justification) => justification,
            Fact::Unsatisfiable(found) => &found.justification,
            Fact::Equivalence(found) => &found.justification,
            _ => &Vec::new(),
        };
        let causes = finding.causes.iter().map(|&at| trial.comparison.edits[at].axiom);
        let axioms = Vec::from_iter(causes.chain(justification.iter().copied()));
        let (mut given, mut any): (Vec<_>, Vec<_>) =
            self.units_of(&axioms).into_iter().partition(|unit| set.contains(unit));
        if justification.is_empty() {
            given = those(true, &logical(Change::Removed));
        }
        if any.is_empty() {
            (any, given) = (those(false, &logical(Change::Added)), set.to_vec());
        }
        if matches!(finding.fact, Fact::Equivalence(_)) {
            // An equivalence is no harm where it is asserted, or where both versions have it.
            given.extend(those(true, &|edit| store.op(edit.axiom) == Op::EquivalentClasses));
            any.extend(those(false, &|edit| {
                edit.change == Change::Removed
                    && store.op(edit.axiom) == Op::EquivalentClasses
                    && store.args(edit.axiom).iter().all(|it| finding.fact.terms().contains(it))
            }));
        }
        Clause { any, given }
    }

    /// Some of the removals, such that a statement does not follow again unless one of them is undone.
    fn restoring(&self, trial: &Entry, statement: Id, removals: &[usize]) -> Vec<usize> {
        let (store, options) = (&*self.store, self.case.plan.options());
        let axioms_of = |units: &[usize]| {
            let edits = self.edits(units).into_iter();
            Vec::from_iter(
                edits
                    .filter(|it| it.change == Change::Removed && it.kind == AxiomKind::Logical)
                    .map(|it| it.axiom),
            )
        };
        let all = [trial.new.logical_axioms(store), axioms_of(removals)].concat();
        let module = locality::star(store, &all, &store.entities(statement));
        let relevant = removals.iter().copied();
        let relevant = Vec::from_iter(
            relevant.filter(|&it| axioms_of(&[it]).iter().any(|own| module.contains(own))),
        );
        let needed = minimal(&[], &relevant, |left_out| {
            let left_out = axioms_of(left_out);
            let rest = Vec::from_iter(module.iter().copied().filter(|own| !left_out.contains(own)));
            let mut reasoner =
                Reasoner::with(store, &rest, options.logic, Budget::new(options.budget));
            reasoner.entails(store, statement).known() == Some(false)
        });
        if needed.is_empty() { relevant } else { needed }
    }

    /// The change's consequences that some edits cause, that are not the harm, and that the repaired
    /// version is not proved to keep.
    fn takes_back(&self, set: &[usize], edits: &[EditId]) -> Vec<(Change, Witness)> {
        let (store, comparison) = (&*self.store, &self.case.entry.comparison);
        let harmed = harmed_terms(store, comparison);
        let mut seen: Set<Id> = edits.iter().map(|&at| comparison.edits[at].axiom).collect();
        let ways = [(Change::Removed, &comparison.lost), (Change::Added, &comparison.gained)];
        let all = ways.into_iter().flat_map(|(change, way)| {
            way.witnesses.iter().chain(&way.further).map(move |witness| (change, witness))
        });
        let caused = all.filter(|(_, one)| one.causes.iter().any(|cause| edits.contains(cause)));
        let mut caused = Vec::from_iter(caused.filter(|(_, one)| {
            let is_harmless = |example: Id| {
                let is_harmed = |term: &Id| *term == Id::NOTHING || harmed.contains(term);
                !store.entities(example).iter().any(is_harmed)
            };
            !one.is_vacuous && one.example.is_some_and(|it| is_harmless(it) && seen.insert(it))
        }));
        caused.sort_by_key(|(_, one)| one.kind(store, &comparison.edits));
        caused.truncate(MOST_TAKEN_BACK);
        if caused.is_empty() {
            return Vec::new();
        }
        let examples = Vec::from_iter(caused.iter().filter_map(|(_, one)| one.example));
        let module = locality::bottom(
            store,
            &self.undone(set).logical_axioms(store),
            &store.entities_of(&examples),
        );
        let options = self.case.plan.options();
        let mut reasoner =
            Reasoner::with(store, &module, options.logic, Budget::new(options.budget / 100));
        caused.retain(|(change, one)| {
            one.example.is_some_and(|it| reasoner.entails(store, it).is_yes())
                == (*change == Change::Removed)
        });
        caused.into_iter().map(|(change, witness)| (change, witness.clone())).collect()
    }
}

/// What became unsatisfiable or equivalent, whether that is asserted, accepted or neither.
fn harmed_terms(store: &Store, comparison: &Comparison) -> Vec<Id> {
    let empty = comparison.unsatisfiable.iter().chain(&comparison.empty_properties);
    let equivalent = comparison.equivalences.iter().flat_map(|found| &found.classes);
    let asserted = comparison.edits.iter().filter(|it| store.op(it.axiom) == Op::EquivalentClasses);
    let asserted = asserted.map(|edit| store.args(edit.axiom));
    let asserted =
        asserted.filter(|own| own.iter().filter(|it| store.op(**it) == Op::Class).count() > 1);
    let asserted = asserted.flatten().filter(|it| store.op(**it) == Op::Class);
    empty.map(|found| found.class).chain(equivalent.chain(asserted).copied()).collect()
}

fn is_label_in(store: &Store, edit: &Edit, statement: &str) -> bool {
    crate::merge::is_label(store, edit.axiom)
        && statement.contains(store.text(store.args(edit.axiom)[2]))
}
