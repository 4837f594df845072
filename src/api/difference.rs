//! The result of a comparison, which owns its texts.

use crate::analysis::Entry;
use crate::difference::{self as inner, Direction, Witness};
use crate::model::{AxiomKind, Id, Store};
use crate::report::{Wording, notes, reasons};
use crate::syntax::functional;

/// Whether two versions say the same about a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// No entailment over the signature differs, as far as the imports were found.
    Same,
    /// No difference was found, but something is [`Undecided`], an [`Edit`] is unchecked, or the
    /// change touches an import that is missing.
    Undecided,
    /// Some entailment was lost or gained.
    Different,
}

/// Which version alone has an axiom or an entailment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Change {
    /// The old one.
    Removed,
    /// The new one.
    Added,
}

/// The edits between two versions, and what they do to the meaning of a signature.
#[derive(Clone, Debug)]
pub struct Difference {
    verdict: Verdict,
    consistent: [Option<bool>; 2],
    edits: Vec<Edit>,
    lost: Vec<Entailment>,
    gained: Vec<Entailment>,
    undecided: Vec<Undecided>,
    missing_imports: Vec<String>,
    notes: Vec<String>,
}

/// An axiom that only one version states.
#[derive(Clone, Debug)]
pub struct Edit {
    change: Change,
    axiom: String,
    is_logical: bool,
    is_unchecked: bool,
    file: String,
    line: u32,
}

/// Something that follows in one version only. A term can have endlessly many of these, so it gets
/// one example for what follows about it, and one for what falls under it.
#[derive(Clone, Debug)]
pub struct Entailment {
    term: Option<String>,
    example: Option<String>,
    in_words: Option<String>,
    causes: Vec<usize>,
    is_confirmed: bool,
}

/// A term whose meaning may or may not have changed.
#[derive(Clone, Debug)]
pub struct Undecided {
    change: Change,
    term: Option<String>,
    reason: &'static str,
}

impl Difference {
    pub(super) fn of(store: &Store, entry: &Entry) -> Difference {
        let (comparison, wording) = (&entry.comparison, Wording::of(store, entry));
        let iri = |term: Option<Id>| term.map(|term| store.text(term).to_owned());
        let edit = |edit: &inner::Edit| Edit {
            change: match edit.change {
                inner::Change::Removed => Change::Removed,
                inner::Change::Added => Change::Added,
            },
            axiom: functional::axiom(store, edit.axiom),
            is_logical: edit.kind == AxiomKind::Logical,
            is_unchecked: edit.unchecked,
            file: entry.file_of(edit).into(),
            line: edit.line,
        };
        let entailment = |witness: &Witness| Entailment {
            term: iri(witness.term),
            example: witness.example.map(|axiom| functional::axiom(store, axiom)),
            in_words: witness.example.map(|axiom| wording.words(axiom).to_string()),
            causes: witness.causes.clone(),
            is_confirmed: witness.unconfirmed.is_none(),
        };
        let entailments = |way: &Direction| way.witnesses.iter().map(entailment).collect();
        let mut undecided = Vec::new();
        for (change, way) in
            [(Change::Removed, &comparison.lost), (Change::Added, &comparison.gained)]
        {
            undecided.extend(way.undecided.iter().map(|open| Undecided {
                change,
                term: iri(open.term),
                reason: reasons::key(open.reason),
            }));
        }
        let mut missing_imports =
            [&entry.old.missing_imports[..], &entry.new.missing_imports].concat();
        missing_imports.sort();
        missing_imports.dedup();
        Difference {
            verdict: match entry.verdict() {
                inner::Verdict::Same => Verdict::Same,
                inner::Verdict::Undecided => Verdict::Undecided,
                inner::Verdict::Different => Verdict::Different,
            },
            consistent: comparison.consistency.each_ref().map(inner::Consistency::known),
            edits: comparison.edits.iter().map(edit).collect(),
            lost: entailments(&comparison.lost),
            gained: entailments(&comparison.gained),
            undecided,
            missing_imports,
            notes: entry.notes.iter().map(notes::sentence).collect(),
        }
    }

    /// Whether the meaning of the signature changed.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether the old and the new version are free of contradiction; `None` where it is unknown.
    pub fn consistent(&self) -> [Option<bool>; 2] {
        self.consistent
    }

    /// All edits, logical or not, whatever the signature.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// What the old version entails and the new one does not.
    pub fn lost(&self) -> &[Entailment] {
        &self.lost
    }

    /// What the new version entails and the old one does not.
    pub fn gained(&self) -> &[Entailment] {
        &self.gained
    }

    /// What the comparison could not settle.
    pub fn undecided(&self) -> &[Undecided] {
        &self.undecided
    }

    /// The IRIs of the imports that either version was read without, sorted.
    pub fn missing_imports(&self) -> &[String] {
        &self.missing_imports
    }

    /// Sentences for a reader, such as that the signature has a name which matches nothing.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Edit {
    /// Whether it was removed or added.
    pub fn change(&self) -> Change {
        self.change
    }

    /// In functional syntax, with full IRIs and without its annotations.
    pub fn axiom(&self) -> &str {
        &self.axiom
    }

    /// Whether it can bear on the meaning, unlike an annotation or a declaration.
    pub fn is_logical(&self) -> bool {
        self.is_logical
    }

    /// Whether the reasoner cannot vouch for its effect on the signature.
    pub fn is_unchecked(&self) -> bool {
        self.is_unchecked
    }

    /// The file that states it. For versions read from bytes, that is `old` or `new`.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Its line in that file, counted from 1, where known.
    pub fn line(&self) -> Option<u32> {
        (self.line > 0).then_some(self.line)
    }
}

impl Entailment {
    /// The IRI of the term whose meaning changed; `None` if it concerns no single term.
    pub fn term(&self) -> Option<&str> {
        self.term.as_deref()
    }

    /// An axiom that shows it, in functional syntax; `None` if that is too large to print.
    pub fn example(&self) -> Option<&str> {
        self.example.as_deref()
    }

    /// The example as an editor reads it: in Manchester syntax, with labels.
    pub fn in_words(&self) -> Option<&str> {
        self.in_words.as_deref()
    }

    /// Whether the other version is proved to lack the example.
    pub fn is_confirmed(&self) -> bool {
        self.is_confirmed
    }

    /// The edits that the example depends on, as positions in [`Difference::edits`].
    pub fn causes(&self) -> &[usize] {
        &self.causes
    }
}

impl Undecided {
    /// [`Change::Removed`] if something may have been lost, and [`Change::Added`] if gained.
    pub fn change(&self) -> Change {
        self.change
    }

    /// The IRI of the term; `None` if it concerns no single term.
    pub fn term(&self) -> Option<&str> {
        self.term.as_deref()
    }

    /// Why, as the word that the JSON report has for it, such as `budget`.
    pub fn reason(&self) -> &str {
        self.reason
    }
}
