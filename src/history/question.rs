//! What a log looks for in the two versions of each commit.

use super::{Error, Finding, Unknown, axiom, narrow};
use crate::analysis::{Branches, Entry, Note, Plan};
use crate::difference::{self, Comparison, Detail, Logic, Options, Verdict};
use crate::model::{Id, Ontology, Op, Store};
use crate::names::{Names, parse_query};

/// As the user typed it.
pub enum Subject {
    Signature,
    Term(String),
    Axiom(String),
}

pub struct Question {
    subject: Subject,
    options: Options,
    /// The axiom; or the term, and then those that it was renamed from.
    found: Vec<Id>,
    /// Why the newest version that was tried does not know it.
    unknown: Option<Unknown>,
    /// What there is to say of the axiom, or of the signature in the newest version that has one.
    pub(super) notes: Vec<Note>,
    has_signature: bool,
}

impl Question {
    pub fn new(subject: Subject, options: Options) -> Question {
        Question {
            subject,
            options,
            found: Vec::new(),
            unknown: None,
            notes: Vec::new(),
            has_signature: false,
        }
    }

    pub(super) fn is_resolved(&self) -> bool {
        matches!(self.subject, Subject::Signature) || !self.found.is_empty()
    }

    /// Names are looked up once, so that they keep their meaning where labels were different.
    pub(super) fn resolve(&mut self, store: &mut Store, old: &Ontology, new: &Ontology) {
        if self.is_resolved() || old.files.is_empty() && new.files.is_empty() {
            return;
        }
        let versions = [&difference::declarations(store, &[old, new]), old, new];
        let named = |store: &Store, name: &str| {
            Names::new(store, &versions).resolve(name).map_err(Unknown::Name)
        };
        let found = match &self.subject {
            Subject::Signature => return,
            Subject::Term(name) => named(store, name).and_then(|term| match store.op(term) {
                Op::Class | Op::ObjectProperty => Ok(term),
                _ if self.options.logic == Logic::El => Err(Unknown::NoTerm(name.clone())),
                kind if kind != Op::Datatype => Ok(term),
                _ => Err(Unknown::NoTermOfDl(name.clone())),
            }),
            Subject::Axiom(text) => parse_query(store, &versions, text).map_err(Unknown::Name),
        };
        match found {
            Ok(found) => self.found.push(found),
            Err(why) => drop(self.unknown.get_or_insert(why)),
        }
    }

    /// Fails if the subject is unknown. An ID may be that of a deleted term, so it is looked for
    /// to the end; a label may have meant something else back then.
    pub(super) fn check(&self, at_end: bool) -> Result<(), Error> {
        match (&self.subject, &self.unknown) {
            (Subject::Term(text) | Subject::Axiom(text), Some(why))
                if self.found.is_empty() && (at_end || !text.contains(':')) =>
            {
                Err(Error::Unknown(why.clone()))
            }
            _ => Ok(()),
        }
    }

    /// Fills in the comparison, if it has anything to say.
    pub(super) fn ask(
        &mut self,
        store: &mut Store,
        mut finding: Finding,
        plan: &Plan,
        mut branches: Branches,
    ) -> Result<Option<Finding>, Error> {
        let entry = &finding.entry;
        let comparison = match self.subject {
            _ if !self.is_resolved() => None,
            Subject::Signature => {
                let signature = self.signature(store, entry, plan)?;
                let versions = [&entry.old, &entry.new];
                Some(match branches.is_empty() {
                    true => plan.compare(store, versions, &signature),
                    // Only by its example can a witness be traced to a branch.
                    false => plan.compare_in(Detail::Full, store, versions, &signature),
                })
            }
            Subject::Term(_) => {
                finding.narrowed =
                    Some(self.found.iter().map(|&term| store.iri_of(term)).collect());
                self.of_term(store, entry, plan)?
            }
            Subject::Axiom(_) => {
                finding.narrowed = Some(Vec::new());
                axiom::compare(store, entry, self.found[0], &self.options, &mut self.notes)
            }
        };
        let Some(mut comparison) = comparison else { return Ok(None) };
        if !branches.is_empty() {
            narrow::to_merge(store, &mut comparison, &mut branches);
            finding.narrowed.get_or_insert_default();
        }
        let is_told = match finding.narrowed {
            None if finding.is_undoing => narrow::has_content(&comparison),
            None => comparison.verdict() != Verdict::Same || !finding.entry.unread.is_empty(),
            Some(_) => narrow::has_content(&comparison),
        };
        let is_harm = narrow::has_harm(&comparison);
        finding.entry.comparison = comparison;
        Ok((is_told || is_harm).then_some(finding))
    }

    fn signature(&mut self, store: &Store, entry: &Entry, plan: &Plan) -> Result<Vec<Id>, Error> {
        let signature = plan.signature(store, &entry.old, &entry.new)?;
        if !std::mem::replace(&mut self.has_signature, true) {
            self.notes = signature.notes;
        }
        Ok(signature.terms)
    }

    fn of_term(
        &mut self,
        store: &mut Store,
        entry: &Entry,
        plan: &Plan,
    ) -> Result<Option<Comparison>, Error> {
        let mut signature = self.signature(store, entry, plan)?;
        if !plan.watches.is_empty() {
            let shared = plan.resolve(store, [&entry.old, &entry.new], &[])?.terms;
            signature.extend(self.found.iter().filter(|term| shared.contains(term)));
            signature.sort_unstable();
            signature.dedup();
        }
        let versions = [&entry.old, &entry.new];
        // Most commits leave the term alone, and examples cost more than witnesses.
        let mut comparison = plan.compare_in(Detail::Witnesses, store, versions, &signature);
        narrow::to_terms(store, &mut comparison, &self.found);
        if !narrow::has_content(&comparison) && !narrow::has_harm(&comparison) {
            return Ok(None);
        }
        let mut comparison = plan.compare_in(Detail::Full, store, versions, &signature);
        narrow::to_terms(store, &mut comparison, &self.found);
        let kind = store.op(self.found[0]);
        let earlier =
            comparison.renames.iter().filter_map(|rename| store.find_node(kind, &[rename.old]));
        self.found.extend(earlier);
        Ok(Some(comparison))
    }
}
