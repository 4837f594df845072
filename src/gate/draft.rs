//! Writing an acceptance for what a check has left open.
//!
//! The axioms are in functional syntax with full IRIs, which no later change of prefixes or labels
//! can spoil. For the reviewer, each has a comment that gives it with labels.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::accepted::{Acceptance, FOLDER};
use super::finding::{Fact, Finding, Ground};
use super::{Error, Judged, Outcome, Result};
use crate::config::{self, Rule};
use crate::difference::{Change, Edit};
use crate::model::{Id, Set, Store};
use crate::report::Names;
use crate::report::words::Words;
use crate::syntax::functional;

/// The bytes of a comment, and of the reason within a file's name.
const COMMENT: usize = 400;
const SLUG: usize = 40;

/// What an author asks to accept. Terms are as typed.
pub struct Request<'a> {
    pub reason: &'a str,
    /// If there are any, only their edits are accepted.
    pub terms: &'a [String],
    pub unsatisfiable: &'a [String],
    pub equivalent: &'a [String],
    /// The commit that the change is made on, which tells two like acceptances apart.
    pub on: &'a str,
}

#[derive(Default)]
pub struct Draft {
    /// From the top of the repository. It depends on the text, so no two branches can clash.
    pub file: String,
    pub text: String,
    pub edits: usize,
    pub findings: usize,
    /// Whether some denied finding is not covered, as it was not named.
    pub leaves_harm: bool,
}

/// A name from the command line, which must turn out to select something.
struct Wish<'a> {
    name: &'a str,
    /// `None` for a term whose edits are meant.
    rule: Option<Rule>,
    /// Its `Iri` in the ontology at hand.
    iri: Option<Id>,
    is_known: bool,
    fault: Option<String>,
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

    fn unused(self) -> Option<String> {
        let Wish { name, rule, is_known, fault, .. } = self.0.into_iter().find(|w| !w.is_used)?;
        Some(match (fault.filter(|_| !is_known), rule) {
            (Some(fault), _) => fault,
            (None, None) => format!("'{name}' has no logical edit that is left to accept"),
            (None, Some(rule)) => format!(
                "the check does not find that '{name}' becomes {}; if that happens only together \
                 with another branch, merge it first",
                rule.name()
            ),
        })
    }
}

/// `None` if there is nothing to accept.
pub fn write(store: &Store, outcome: &Outcome, request: &Request) -> Result<Option<Draft>> {
    let reason = request.reason.trim();
    if reason.is_empty() {
        return Err(Error::Refused("the reason is empty".into()));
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

    let mut draft = Draft::default();
    let mut parts = String::new();
    for judged in &outcome.ontologies {
        parts += &part(store, judged, &mut wishes, &mut draft)?;
    }
    if let Some(fault) = wishes.unused() {
        return Err(Error::Refused(fault));
    }
    if parts.is_empty() {
        return Ok(None);
    }
    draft.text = format!(
        "# An intended change of meaning, written by `git owl accept` on {}.\nversion: 1\n{}\
         ontologies:\n{parts}",
        Words::from(request.on),
        config::to_yaml(&BTreeMap::from([("reason", reason)])),
    );
    config::from_yaml::<Acceptance>(&draft.text).map_err(|error| {
        Error::Refused(format!("the acceptance could not be read back: {error}"))
    })?;
    let hash = FixedState::default().hash_one(&draft.text) >> 16;
    draft.file = format!("{FOLDER}/{}{hash:012x}.yml", slug(reason));
    Ok(Some(draft))
}

/// The text for one ontology; empty if nothing in it is accepted.
fn part(store: &Store, judged: &Judged, wishes: &mut Wishes, draft: &mut Draft) -> Result<String> {
    let names = Names::of(store, &judged.entry);
    if judged.is_compared {
        wishes.resolve(&names);
    }
    let mut text = String::new();
    let mut edits: Vec<&Edit> =
        judged.open.iter().map(|&edit| &judged.entry.comparison.edits[edit]).collect();
    edits.retain(|edit| wishes.take(None, &owners(store, edit)));
    draft.edits += edits.len();
    for (change, key) in [(Change::Removed, "removed"), (Change::Added, "added")] {
        let own = edits.iter().filter(|edit| edit.change == change);
        let items = own.map(|edit| (names.words(edit.axiom), functional::axiom(store, edit.axiom)));
        text += &list(1, key, items);
    }

    let mut findings = String::new();
    for group in judged.findings.chunk_by(|a, b| a.ground == b.ground) {
        let mut items = Vec::new();
        let mut seen = Set::default();
        for Finding { ground, fact, level, .. } in group {
            if let Fact::Unreadable(fault, _) = fact {
                return Err(Error::Refused(format!("{fault}; mend it first")));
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
            if !wishes.take(rule, &iris) {
                draft.leaves_harm |= fact.is_harm() && *level == config::Level::Deny;
            } else if seen.insert(key.clone()) {
                let labelled = fact.terms().iter().filter(|&&term| names.label(term).is_some());
                items.push((Words::join(labelled.map(|&t| names.term(t)), &", ".into()), key));
            }
        }
        draft.findings += items.len();
        findings += &list(2, group[0].ground.name(), items.into_iter());
    }
    if !findings.is_empty() {
        text += &format!("  findings:\n{findings}");
    }
    if text.is_empty() {
        return Ok(text);
    }
    Ok(config::to_yaml(&[BTreeMap::from([("path", &judged.entry.path)])]) + &text)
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

/// A key with its texts, each below its comment. Nothing if there are none.
fn list(depth: usize, key: &str, items: impl Iterator<Item = (Words, String)>) -> String {
    let mut lines = String::new();
    for (comment, item) in items {
        if !comment.is_empty() {
            // YAML has no place for these two, even in a comment.
            let comment = comment.clipped(COMMENT).text().replace(['\u{fffe}', '\u{ffff}'], "");
            lines += &format!("# {comment}\n");
        }
        lines += &config::to_yaml(&[item]);
    }
    let indent = "  ".repeat(depth);
    let indented = lines.split_inclusive('\n').map(|line| format!("{indent}  {line}"));
    if lines.is_empty() {
        lines
    } else {
        format!("{indent}{key}:\n{}", indented.collect::<String>())
    }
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
