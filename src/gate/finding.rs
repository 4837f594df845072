//! One thing that the gate has against a change.

use super::{Breach, Dangling, Dead};
use crate::analysis::reuse::Reuse;
use crate::config::{Expectation, Level, Rule};
use crate::difference::{
    AlreadyUnsatisfiable, Change, EditId, Equivalence, ShapeChange, ThesaurusFault, Undecided,
    Unsatisfiable, Witness,
};
use crate::model::{Id, Store};
use crate::reasoner::profile::Violation;
use crate::repo::{self, Touch, Unread};

/// The key of a finding about an ontology as a whole.
pub const WHOLE: &str = "ontology";

/// Edits are those of the whole change.
#[derive(Clone, Debug)]
pub struct Finding {
    pub ground: Ground,
    pub level: Level,
    pub fact: Fact,
    pub causes: Vec<EditId>,
}

/// A rule of the policy, or one that no policy can lift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ground {
    Unreadable,
    Deleted,
    Moved,
    Rule(Rule),
    /// Harm that is not the change's doing. It is told, and never blocks.
    AlreadyUnsatisfiable,
}

#[derive(Clone, Debug)]
pub enum Fact {
    /// `Change::Removed` if it was lost.
    Entailment(Change, Witness),
    /// The new version contradicts itself, by these axioms.
    Inconsistent(Vec<Id>),
    /// A class or a property.
    Unsatisfiable(Unsatisfiable),
    AlreadyUnsatisfiable(AlreadyUnsatisfiable),
    Equivalence(Equivalence),
    Shape(ShapeChange),
    Thesaurus(ThesaurusFault),
    Expectation(Expectation, Breach),
    /// The search gave up on whether something about this term was lost or gained.
    Undecided(Change, Undecided),
    /// The reasoner cannot vouch for the edit among the causes.
    Unchecked,
    Removed {
        term: Id,
        renamed_to: Option<Id>,
    },
    Obsolete {
        term: Id,
        axiom: Id,
    },
    /// The new version is outside OWL 2 DL. `term` is what is at fault, if that is an entity.
    Profile {
        violation: Violation,
        term: Option<Id>,
    },
    /// The target and the branch both made a term with this ID. The labels are theirs, in that order.
    /// For a term without one it is an axiom about it, and then the two may be one term after all.
    IdClash {
        term: Id,
        labels: [Id; 2],
        is_certain: bool,
    },
    /// A term is labelled twice, as after a rebase over a clash. Each label comes with its file.
    SecondLabel {
        term: Id,
        labels: [(Id, String); 2],
    },
    Stray(crate::merge::Stray),
    Reused(Reuse),
    Dangling(Dangling),
    /// The imports hold several versions of an ontology, in these files.
    ImportClash {
        ontology: String,
        files: Vec<String>,
    },
    /// These names in the config take in no term, so that less is watched than was meant.
    Unwatched(Vec<String>),
    /// Harm that a branch does only once it is merged with its target.
    Together(Box<Fact>),
    MissingImport(String),
    /// The change touches an import that was not read on both sides.
    Unread(Unread),
    /// Other tools may read another file for this import, as the error says.
    AmbiguousImport(String, repo::Error),
    /// Why the old version cannot be read.
    OldUnreadable(repo::Error),
    /// Why the new version cannot be read, and the line if the fault is in the entry file.
    Unreadable(repo::Error, u32),
    Deleted,
    /// It had terms, and has none now.
    Emptied,
    /// The file was moved away from the path that the config lists.
    Unlisted,
}

impl Finding {
    /// Whether it blocks, and can be accepted only once the target is merged into the branch.
    pub fn needs_target(&self) -> bool {
        self.level == Level::Deny && matches!(self.fact, Fact::Together(_))
    }
}

impl Ground {
    pub fn name(self) -> &'static str {
        match self {
            Ground::Unreadable => "unreadable",
            Ground::Deleted => "deleted",
            Ground::AlreadyUnsatisfiable => "already-unsatisfiable",
            Ground::Moved => "moved",
            Ground::Rule(rule) => rule.name(),
        }
    }
}

impl Fact {
    /// For the entry file at a path, or for one of its imports.
    pub fn unreadable(fault: repo::Error, snapshot: &repo::Snapshot, path: &str) -> Fact {
        let line = match &fault {
            repo::Error::Syntax { file, error } if *file == snapshot.describe(path) => error.line,
            _ => 0,
        };
        Fact::Unreadable(fault, line)
    }

    /// The entities that it is about.
    pub fn terms(&self) -> &[Id] {
        use std::slice::from_ref;
        match self {
            Fact::Entailment(_, Witness { term, .. })
            | Fact::Undecided(_, Undecided { term, .. })
            | Fact::Profile { term, .. } => term.as_slice(),
            Fact::Unsatisfiable(found) => from_ref(&found.class),
            Fact::AlreadyUnsatisfiable(found) => from_ref(&found.root),
            Fact::Equivalence(found) => &found.classes,
            Fact::Shape(found) => from_ref(&found.shape),
            Fact::Thesaurus(found) => &found.things,
            Fact::Together(harm) => harm.terms(),
            Fact::Expectation(_, Breach::Gone(terms)) => terms,
            Fact::Removed { term, .. }
            | Fact::Obsolete { term, .. }
            | Fact::Reused(Reuse { term, .. })
            | Fact::Dangling(Dangling { term, .. })
            | Fact::SecondLabel { term, .. }
            | Fact::IdClash { term, .. } => from_ref(term),
            _ => &[],
        }
    }

    /// The axiom that shows it.
    pub fn example(&self) -> Option<Id> {
        match self {
            Fact::Entailment(_, witness) => witness.example,
            Fact::Obsolete { axiom, .. } | Fact::Dangling(Dangling { axiom, .. }) => Some(*axiom),
            Fact::Expectation(
                _,
                Breach::Broken { statement, .. }
                | Breach::Unmet { statement, .. }
                | Breach::Undecided { statement, .. },
            ) => Some(*statement),
            Fact::Profile { violation, .. } => Some(violation.axiom),
            _ => None,
        }
    }

    /// Whether it is accepted only if the author names it.
    pub fn is_harm(&self) -> bool {
        matches!(self, Fact::Inconsistent(_) | Fact::Unsatisfiable(_) | Fact::Equivalence(_))
    }

    /// How an acceptance refers to it. `None` if accepting edits settles it, or nothing does.
    pub fn key(&self, store: &Store) -> Option<String> {
        match self {
            Fact::Undecided(_, open) if open.is_harm() => Some(store.text(open.term?).to_owned()),
            Fact::Entailment(..)
            | Fact::Undecided(..)
            | Fact::AlreadyUnsatisfiable(_)
            | Fact::Unchecked
            | Fact::Shape(_)
            | Fact::Unreadable(..)
            | Fact::IdClash { is_certain: true, .. }
            | Fact::Together(_) => None,
            Fact::Profile { violation, .. } => {
                let part = store.args(violation.part).first().unwrap_or(&violation.part);
                Some(store.text(*part).to_owned())
            }
            Fact::Stray(stray) => Some(crate::syntax::functional::axiom(store, stray.axiom)),
            Fact::Thesaurus(found) => {
                let iris = Vec::from_iter(found.things.iter().map(|&thing| store.text(thing)));
                Some(format!("{} {}", found.condition.name(), iris.join(" ")))
            }
            Fact::Expectation(one, _) => Some(format!("{}: {}", one.list(), one.statement)),
            Fact::ImportClash { ontology, .. } => Some(ontology.clone()),
            Fact::Unwatched(names) => Some(format!("nothing under {}", names.join(", "))),
            Fact::Reused(Reuse { term, from, .. }) => {
                Some(format!("{} in place of {}", store.text(*term), store.text(*from)))
            }
            Fact::Dangling(Dangling { term, how: Dead::Replacement(by), .. }) => {
                Some(format!("{} replaced by {}", store.text(*term), store.text(*by)))
            }
            Fact::MissingImport(iri) | Fact::AmbiguousImport(iri, _) => Some(iri.clone()),
            // It names the state that the change leaves, which is what a range ends in too.
            Fact::Unread(Unread { iri, how }) => Some(match how {
                Touch::Added | Touch::Vanished | Touch::Unfetched(_) => iri.clone(),
                Touch::Removed | Touch::Appeared => format!("{iri} is no longer missing"),
                Touch::Repointed { new, .. } => format!("{iri} at {}", new.as_ref().unwrap_or(iri)),
                Touch::Suspected { path, checksum } => format!("{iri} as {path} {checksum:08x}"),
            }),
            Fact::Inconsistent(_)
            | Fact::OldUnreadable(_)
            | Fact::Deleted
            | Fact::Emptied
            | Fact::Unlisted => Some(WHOLE.to_owned()),
            Fact::Unsatisfiable(_)
            | Fact::Equivalence(_)
            | Fact::IdClash { .. }
            | Fact::SecondLabel { .. }
            | Fact::Removed { .. }
            | Fact::Dangling(_)
            | Fact::Obsolete { .. } => {
                let mut iris: Vec<&str> = self.terms().iter().map(|&t| store.text(t)).collect();
                iris.sort_unstable();
                Some(iris.join(" "))
            }
        }
    }
}
