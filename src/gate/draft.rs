//! Picking what is to be accepted from what a check has left open.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::accepted::{Acceptance, FOLDER};
use super::finding::{Fact, Finding, Ground};
use super::{Context, Judged, Outcome, Proposal};
use crate::analysis::Entry;
use crate::config::{self, Rule};
use crate::difference::{Comparison, Edit, EditId};
use crate::model::{Id, Set, Store};
use crate::names::{self, Names};
use crate::repo::{self, Loader, Oid};
use crate::syntax::SyntaxError;

/// The bytes of the reason within a file's name.
const SLUG: usize = 40;

/// Why what was asked for cannot be accepted.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the reason is empty")]
    NoReason,
    #[error(transparent)]
    Name(names::Error),
    #[error("'{0}' has no logical edit that is left to accept")]
    NoEditOf(String),
    #[error(
        "the check does not find that '{name}' becomes {}; if that happens only together with \
         another branch, merge it first",
        rule.name()
    )]
    NotFound { name: String, rule: Rule },
    #[error("the check does not find that the ontology becomes inconsistent")]
    NotInconsistent,
    #[error("{0}; mend it first")]
    Unreadable(repo::Error),
    #[error(
        "a class that becomes unsatisfiable or equivalent has to be named, and an \
         inconsistency needs --inconsistent; `git owl check` gives the command"
    )]
    Unnamed,
    #[error("an ID clash cannot be accepted; `git owl renumber` gives one of the terms another ID")]
    IdClash,
    #[error(
        "the branch does harm together with its target; merge that into it, and accept it there"
    )]
    Together,
    #[error("nothing is left to accept; commit {file} with the change")]
    NothingLeft { file: String },
    #[error("there is no logical edit to accept")]
    NoEdit,
    #[error("no logical edit is staged; `git add` it first, or use -a")]
    NothingStaged,
    #[error("the acceptance could not be read back: {0}")]
    Garbled(SyntaxError),
}

/// What an author asks to accept. Terms are as typed.
pub struct Request<'a> {
    pub reason: &'a str,
    /// If there are any, only their edits are accepted.
    pub terms: &'a [String],
    pub unsatisfiable: &'a [String],
    pub equivalent: &'a [String],
    pub inconsistent: bool,
    /// The commit that the change is made on, which tells two like acceptances apart.
    pub on: Option<&'a Oid>,
}

pub struct Draft<'a> {
    pub reason: &'a str,
    pub on: Option<&'a Oid>,
    /// One for each ontology in which something is accepted.
    pub parts: Vec<Part<'a>>,
    /// Whether some denied finding is not covered, as it was not named.
    pub leaves_harm: bool,
}

pub struct Part<'a> {
    pub entry: &'a Entry,
    pub edits: Vec<&'a Edit>,
    /// Rule by rule, each with the key that an acceptance has for it.
    pub findings: Vec<(&'a Finding, String)>,
    pub context: Context,
}

/// A name from the command line, which must turn out to select something.
struct Wish<'a> {
    name: &'a str,
    /// `None` for a term whose edits are meant.
    rule: Option<Rule>,
    /// Its `Iri` in the ontology at hand.
    iri: Option<Id>,
    is_known: bool,
    fault: Option<names::Error>,
    is_used: bool,
}

struct Wishes<'a>(Vec<Wish<'a>>);

impl Wishes<'_> {
    fn resolve(&mut self, names: &Names) {
        for wish in &mut self.0 {
            let found = names.resolve(wish.name).map(|term| names.store().iri_of(term));
            wish.iri = found.as_ref().ok().copied();
            wish.is_known |= found.is_ok();
            wish.fault = wish.fault.take().or(found.err());
        }
    }

    /// Whether one of some `Iri`s is asked for.
    fn take(&mut self, rule: Option<Rule>, iris: &[Id]) -> bool {
        let mut of_kind = self.0.iter_mut().filter(|wish| wish.rule == rule).peekable();
        let takes_all = rule.is_none() && of_kind.peek().is_none();
        let named = of_kind.filter(|wish| wish.iri.is_some_and(|iri| iris.contains(&iri)));
        named.map(|wish| wish.is_used = true).count() > 0 || takes_all
    }

    fn unused(self) -> Option<Refusal> {
        let Wish { name, rule, is_known, fault, .. } = self.0.into_iter().find(|w| !w.is_used)?;
        Some(match (fault.filter(|_| !is_known), rule) {
            (Some(fault), _) => Refusal::Name(fault),
            (None, None) => Refusal::NoEditOf(name.into()),
            (None, Some(rule)) => Refusal::NotFound { name: name.into(), rule },
        })
    }
}

pub fn pick<'a>(
    loader: &mut Loader,
    proposal: &Proposal,
    outcome: &'a Outcome,
    request: &Request<'a>,
) -> Result<Draft<'a>, Refusal> {
    let reason = request.reason.trim();
    if reason.is_empty() {
        return Err(Refusal::NoReason);
    }
    let kinds = [
        (None, request.terms),
        (Some(Rule::Unsatisfiable), request.unsatisfiable),
        (Some(Rule::Equivalent), request.equivalent),
    ];
    let wish =
        |rule, name| Wish { name, rule, iri: None, is_known: false, fault: None, is_used: false };
    let wishes = kinds.iter().flat_map(|&(rule, names)| names.iter().map(move |n| wish(rule, n)));
    let mut wishes = Wishes(wishes.collect());

    let mut draft = Draft { reason, on: request.on, parts: Vec::new(), leaves_harm: false };
    for judged in &outcome.ontologies {
        if let Some(mut part) =
            draft.part(&loader.store, judged, &mut wishes, request.inconsistent)?
        {
            if !part.edits.is_empty() {
                part.context = Context::of(loader, proposal, &outcome.accepted, judged);
            }
            draft.parts.push(part);
        }
    }
    let findings = || draft.parts.iter().flat_map(|part| &part.findings);
    if request.inconsistent && !findings().any(|one| matches!(one.0.fact, Fact::Inconsistent(_))) {
        return Err(Refusal::NotInconsistent);
    }
    if let Some(refusal) = wishes.unused() {
        return Err(refusal);
    }
    match outcome.accepted.last() {
        _ if !draft.parts.is_empty() => Ok(draft),
        _ if outcome.is_blocked() => Err(Refusal::Unnamed),
        Some(last) => Err(Refusal::NothingLeft { file: last.file.clone() }),
        None if proposal.is_default() => Err(Refusal::NothingStaged),
        None => Err(Refusal::NoEdit),
    }
}

impl<'a> Draft<'a> {
    /// Where its text goes, from the top of the repository. That depends on the text, so no two
    /// branches can clash.
    pub fn file_for(&self, text: &str) -> Result<String, Refusal> {
        config::from_yaml::<Acceptance>(text).map_err(Refusal::Garbled)?;
        let hash = FixedState::default().hash_one(text) >> 16;
        Ok(format!("{FOLDER}/{}{hash:012x}.yml", slug(self.reason)))
    }

    fn part(
        &mut self,
        store: &Store,
        judged: &'a Judged,
        wishes: &mut Wishes,
        takes_inconsistency: bool,
    ) -> Result<Option<Part<'a>>, Refusal> {
        let entry = &judged.entry;
        if judged.is_compared {
            wishes.resolve(&entry.names(store));
        }
        let Comparison { edits, shapes, .. } = &entry.comparison;
        let is_meant = |&&at: &&EditId| {
            let shapes = shapes.iter().filter(|it| it.causes.binary_search(&at).is_ok());
            let terms = shapes.map(|it| it.shape).chain(owners(store, &edits[at]));
            wishes.take(None, &Vec::from_iter(terms))
        };
        let edits: Vec<&Edit> = judged.open.iter().filter(is_meant).map(|&at| &edits[at]).collect();

        let (mut findings, mut seen) = (Vec::new(), Set::default());
        for finding @ Finding { ground, fact, level, .. } in &judged.findings {
            if let Fact::Unreadable(fault, _) = fact {
                return Err(Refusal::Unreadable(fault.clone()));
            }
            if matches!(fact, Fact::IdClash { is_certain: true, .. })
                && *level == config::Level::Deny
            {
                return Err(Refusal::IdClash);
            }
            if finding.needs_target() {
                return Err(Refusal::Together);
            }
            let Some(key) = fact.key(store) else { continue };
            // Naming a root cause names the classes that depend on it now.
            let root = if let Fact::Unsatisfiable(found) = fact { found.root } else { None };
            let iris: Vec<Id> =
                fact.terms().iter().chain(&root).map(|&t| store.iri_of(t)).collect();
            let rule = match ground {
                Ground::Rule(rule) if fact.is_harm() => Some(*rule),
                _ => None,
            };
            let is_taken = match fact {
                Fact::Inconsistent(_) => takes_inconsistency,
                _ => wishes.take(rule, &iris),
            };
            if !is_taken {
                self.leaves_harm |= fact.is_harm() && *level == config::Level::Deny;
            } else if seen.insert((ground.name(), key.clone())) {
                findings.push((finding, key));
            }
        }
        let is_empty = edits.is_empty() && findings.is_empty();
        Ok((!is_empty).then(|| Part { entry, edits, findings, context: Context::default() }))
    }
}

/// The `Iri`s of the terms that an edit belongs to: its subject and that one's equals, or for a
/// general axiom all that it mentions.
fn owners(store: &Store, edit: &Edit) -> Vec<Id> {
    let terms = match (edit.subject, store.op(edit.axiom).unordered_from()) {
        (None, _) => store.entities(edit.axiom),
        (Some(_), Some(0)) => store.args(edit.axiom).to_vec(),
        (Some(subject), _) => vec![subject],
    };
    terms.into_iter().map(|term| store.iri_of(term)).collect()
}

/// The first words of a reason, each followed by a dash.
fn slug(reason: &str) -> String {
    let mut slug = String::new();
    for word in reason.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        if slug.len() + word.len() > SLUG {
            break;
        }
        slug += &(word.to_ascii_lowercase() + "-");
    }
    slug
}
