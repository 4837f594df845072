//! The rule `expectation`: the statements of the config that a change breaks.
//!
//! They are the old side's, like the rules. Each applies to every ontology that knows its names. It
//! is read in the names of both versions, so that moving a label cannot give it another meaning
//! unseen. What a branch of a merge broke is not set aside, as the branch may never have had the
//! expectation; if it had, its acceptance comes along with it.

use super::finding::Fact;
use super::policy::{Policy, PolicyChange};
use super::rules::Findings;
use super::{Error, Result};
use crate::analysis::Entry;
use crate::config::{Expectation, FILE_NAME, Level, Rule};
use crate::difference::{self, Change, EditId, Options};
use crate::locality;
use crate::model::{AxiomKind, Id, Ontology, Store, vocabulary};
use crate::names::{self, parse_query};
use crate::reasoner::{Answer, Budget, Reason, Reasoner};
use crate::repo::{Loader, Revisions, Selected};

/// What a change does to an expectation.
#[derive(Clone, Debug)]
pub enum Breach {
    /// The statement ceased to follow, or came to. The axioms are of the version that entails it.
    Broken {
        statement: Id,
        justification: Vec<Id>,
    },
    /// One version does not meet it. The axioms are those by which it follows, if it does.
    Unmet {
        statement: Id,
        justification: Vec<Id>,
    },
    Undecided {
        statement: Id,
        reason: Reason,
    },
    /// The new version lacks these terms of it.
    Gone(Vec<Id>),
    /// Its terms are there, but no longer by the names that it uses.
    Unreadable(names::Error),
}

/// An expectation, as the names of old and of new read it.
type Read<'a> = (&'a Expectation, [std::result::Result<Id, names::Error>; 2]);

fn terms(store: &Store, statements: &[Id]) -> Vec<Id> {
    let mut terms = store.entities_of(statements);
    terms.retain(|&it| {
        store.op(it).is_term() && vocabulary::built_in_kind(store.text(it)).is_none()
    });
    terms
}

impl Findings<'_> {
    pub fn expectations(&mut self, store: &mut Store, entry: &Entry) {
        let [expected, kept] = self.policy.expectations();
        let edits = &entry.comparison.edits;
        if expected.is_empty()
            || edits.is_empty()
            || self.policy.level(Rule::Expectation) == Level::Allow
        {
            return;
        }
        let versions = [&entry.old, &entry.new];
        let mut open: Vec<Read> = Vec::new();
        let present = entry.new.all_terms(store);
        for one in &expected {
            let readings = versions.map(|version| parse_query(store, &[version], &one.statement));
            let mut gone = terms(store, readings[0].as_ref().ok().copied().as_slice());
            gone.retain(|term| present.binary_search(term).is_err());
            if !gone.is_empty() {
                let cause = |&term: &Id| {
                    edits.iter().position(|edit| edit.subject == Some(store.iri_of(term)))
                };
                let causes: Vec<EditId> = gone.iter().filter_map(cause).collect();
                let fact = Fact::Expectation(one.clone(), Breach::Gone(gone));
                self.add(Rule::Expectation, fact, &causes);
                continue;
            }
            if let ([Ok(_), Err(why)], true) = (&readings, kept.contains(one)) {
                let fact = Fact::Expectation(one.clone(), Breach::Unreadable(why.clone()));
                self.add(Rule::Expectation, fact, &[]);
            }
            let is_read_anew = matches!(readings, [Ok(old), Ok(new)] if old != new);
            if is_read_anew || edits.iter().any(|edit| edit.kind == AxiomKind::Logical) {
                open.push((one, readings));
            }
        }
        if !open.is_empty() {
            self.entailed(store, entry, &open);
        }
    }

    /// Those that one version has the names for, and does not meet.
    pub fn unmet_expectations(&mut self, store: &mut Store, entry: &Entry) {
        let ([_, expected], options) = (self.policy.expectations(), self.policy.settings.options());
        for one in
            expected.into_iter().filter(|_| self.policy.level(Rule::Expectation) != Level::Allow)
        {
            let Ok(statement) = parse_query(store, &[&entry.new], &one.statement) else { continue };
            let found = difference::explain(store, &entry.new, statement, &options);
            let justification = found.justification.unwrap_or_default();
            let (rule, breach) = match found.answer.reason() {
                Some(reason) => (Rule::Undecided, Breach::Undecided { statement, reason }),
                None if found.answer.known() == Some(one.must_hold) => continue,
                None => (Rule::Expectation, Breach::Unmet { statement, justification }),
            };
            self.add(rule, Fact::Expectation(one, breach), &[]);
        }
    }

    /// Finds those that the new version does not meet, unless the old is proved not to either.
    fn entailed(&mut self, store: &Store, entry: &Entry, open: &[Read]) {
        let options = self.policy.settings.options();
        let statements: Vec<Id> =
            open.iter().flat_map(|it| it.1.iter().flatten()).copied().collect();
        let modules = [&entry.old, &entry.new].map(|version| {
            locality::bottom(store, &version.logical_axioms(store), &terms(store, &statements))
        });
        let [mut old, mut new] = modules
            .each_ref()
            .map(|own| Reasoner::with(store, own, options.logic, Budget::new(options.budget)));
        for (one, readings) in open {
            let earlier = readings[0].as_ref().ok().copied();
            let mut statements: Vec<Id> = readings.iter().flatten().copied().collect();
            statements.dedup();
            for statement in statements {
                let answer = new.entails(store, statement);
                if answer.known() == Some(one.must_hold) {
                    continue;
                }
                let before = earlier.map_or(Answer::No, |earlier| old.entails(store, earlier));
                let module =
                    |own: &Vec<Id>| locality::star(store, own, &terms(store, &[statement]));
                if before.known() == Some(!one.must_hold)
                    || earlier == Some(statement) && module(&modules[0]) == module(&modules[1])
                {
                    continue;
                }
                // Without a proof that it held, there is none that the change broke it.
                let (rule, breach, causes) =
                    match answer.reason().or(before.reason().filter(|_| one.must_hold)) {
                        Some(reason) => {
                            (Rule::Undecided, Breach::Undecided { statement, reason }, Vec::new())
                        }
                        None => {
                            let entailed = earlier.filter(|_| one.must_hold).unwrap_or(statement);
                            let (justification, causes) =
                                blame(store, entry, one, entailed, &options);
                            (Rule::Expectation, Breach::Broken { statement, justification }, causes)
                        }
                    };
                self.add(rule, Fact::Expectation((*one).clone(), breach), &causes);
                break;
            }
        }
    }
}

/// A justification in the version that entails a statement, and the edits in it.
fn blame(
    store: &Store,
    entry: &Entry,
    expectation: &Expectation,
    statement: Id,
    options: &Options,
) -> (Vec<Id>, Vec<EditId>) {
    let change = if expectation.must_hold { Change::Removed } else { Change::Added };
    let explanation = difference::explain(store, entry.version(change), statement, options);
    let justification = explanation.justification.unwrap_or_default();
    let edits = entry.comparison.edits.iter().enumerate().filter(|(_, edit)| {
        (edit.change, edit.kind) == (change, AxiomKind::Logical)
            && justification.contains(&edit.axiom)
    });
    let causes = edits.map(|(id, _)| id).collect();
    (justification, causes)
}

/// Checks the new side's expectations. One that no ontology can read is an error, unless this very
/// change makes it so, which is a finding. The result tells of those that come in unmet: no later
/// change would be found to break them.
pub fn review(
    loader: &mut Loader,
    policy: &Policy,
    revisions: &Revisions,
    selected: &[Selected],
) -> Result<Vec<PolicyChange>> {
    let [old, mut doubtful] = policy.expectations();
    let versions = selected.iter().flat_map(|one| [&one.new, &one.old]).flatten();
    doubtful.retain(|one| {
        let mut reads =
            |version: &Ontology| parse_query(&mut loader.store, &[version], &one.statement).is_ok();
        !old.contains(one)
            || !selected.is_empty() && !versions.clone().any(|version| reads(&version.ontology))
    });
    if doubtful.is_empty() {
        return Ok(Vec::new());
    }
    // A file that cannot be read may hold the names, and is a finding of its own.
    let paths = policy.settings.ontologies(&revisions.new).unwrap_or_default();
    let load = |path: &String| Some(loader.load(&revisions.new, path).ok()?.ontology);
    let Some(ontologies) = paths.iter().map(load).collect::<Option<Vec<_>>>() else {
        return Ok(Vec::new());
    };
    let (store, options, mut unmet) = (&mut loader.store, policy.settings.options(), Vec::new());
    for one in doubtful {
        let (mut answers, mut refusals) = (Vec::new(), Vec::new());
        for ontology in &ontologies {
            match parse_query(store, &[ontology], &one.statement) {
                Ok(_) if old.contains(&one) => answers.push(None),
                Ok(statement) => answers
                    .push(difference::explain(store, ontology, statement, &options).answer.known()),
                Err(why) => refusals.push(why),
            }
        }
        let column = |why: &names::Error| match why {
            names::Error::Axiom { column, .. } => *column,
            _ => 0,
        };
        if answers.is_empty() {
            if let Some(why) = refusals.into_iter().max_by_key(column) {
                let config = revisions.new.describe(FILE_NAME);
                return Err(Error::Expectation {
                    config,
                    statement: one.statement,
                    why: why.into(),
                });
            }
        } else if match one.must_hold {
            true => answers.iter().all(|&answer| answer == Some(false)),
            false => answers.contains(&Some(true)),
        } {
            unmet.push(PolicyChange::Unmet(one));
        }
    }
    Ok(unmet)
}
