//! Three versions of a file to one, merged by axiom and edited as text.
//!
//! What the result must say is settled first, and without regard to the text: [`edits`] finds what
//! the sides changed, [`moves`] and [`conflicts`] which of those changes are rivals, and [`target`] the
//! set of statements that remains. The text then follows. [`tree`] lays the outlines of the versions over
//! one another, [`order`] puts the pieces of each list in a row, [`select`] keeps those that state
//! the target, and [`render`] copies their bytes. A statement that neither side has in writing
//! comes from [`anew`]. Last, [`proof`] reads the result back with the ordinary readers.
//!
//! A conflict makes several results: one if each is decided for ours, one for theirs, and one for
//! the base. Each statement and each bit of text carries the [`Choices`] in which it is present, so
//! all are made in one pass, and [`markers`] brackets the places where they part.

mod across;
mod anew;
mod blanks;
mod comments;
mod conflicts;
mod edits;
mod ids;
mod layout;
pub mod markers;
mod moves;
mod nameless;
mod order;
mod proof;
mod render;
mod renumber;
mod replacing;
mod select;
mod slots;
mod spacing;
mod target;
#[cfg(test)]
mod tests;
mod trail;
mod tree;
mod versions;

pub use self::across::{Crossings, Stray, across, states};
pub use self::conflicts::{Conflict, Kind};
use self::edits::Edits;
pub use self::ids::Series;
use self::markers::{Draft, Markers};
pub use self::moves::{Alone, Neighbours};
pub use self::renumber::{Move, last_word, renumber};
pub use self::slots::{is_label, language};
use self::target::Target;
use self::tree::Sources;
use self::versions::{Decoded, Versions};
use crate::model::{Id, Ontology, Store};
use crate::syntax::spans::{Encoding, Outline};
use crate::syntax::{self, Declared, SyntaxError};

/// An index into whatever is held for each version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Base,
    Ours,
    Theirs,
}

impl Side {
    pub const ALL: [Side; 3] = [Side::Base, Side::Ours, Side::Theirs];
    pub const BOTH: [Side; 2] = [Side::Ours, Side::Theirs];

    pub fn other(self) -> Side {
        match self {
            Side::Base => Side::Base,
            Side::Ours => Side::Theirs,
            Side::Theirs => Side::Ours,
        }
    }

    const fn choice(self) -> Choices {
        1 << self as u8
    }
}

/// A set of [`Side`]s, as bits: the ways of deciding the conflicts in which something is present.
type Choices = u8;

const ALWAYS: Choices = Side::Base.choice() | EITHER_SIDE;
const EITHER_SIDE: Choices = Side::Ours.choice() | Side::Theirs.choice();

/// Why the files were not merged by axiom.
#[derive(Debug)]
pub enum Refusal {
    /// A version is in none of the six syntaxes, or is compressed.
    OtherFormat,
    Unreadable(Side, SyntaxError),
    /// One side converted the file to another syntax, and the other side added comments.
    CommentsInOtherSyntax,
    /// The edited text does not say what it has to.
    Unproved(Flaw),
}

/// How a text differs from the merged set of axioms. Axioms are in functional syntax.
#[derive(Debug)]
pub enum Flaw {
    Unreadable(SyntaxError),
    Lacks(String),
    Adds(String),
    /// OBO does not allow this tag as often as the stanza has it. The header has no ID.
    Tag {
        id: String,
        tag: String,
    },
}

/// A merge whose text has been proved.
pub struct Merged {
    pub meaning: Meaning,
    draft: Draft,
    encoding: Encoding,
}

/// A merge as far as it can be told from the axioms.
pub struct Meaning {
    pub store: Store,
    /// By [`Side`], for the labels of terms.
    pub versions: [Ontology; 3],
    pub conflicts: Vec<Conflict>,
    /// The axioms that the other side removed while this one changed their annotations.
    pub overruled: Vec<(Side, Id)>,
}

impl Merged {
    /// The file, with markers around each conflict.
    pub fn bytes(&self, markers: &Markers) -> Vec<u8> {
        self.encoding.encode(self.draft.with_markers(markers))
    }

    /// The file if each conflict is decided for one side.
    pub fn choosing(&self, side: Side) -> Vec<u8> {
        self.encoding.encode(self.draft.choosing(side))
    }
}

/// Whether a file is in one of the six syntaxes, and not compressed.
pub fn is_editable(file: &[u8]) -> bool {
    syntax::detect(file).is_some_and(Outline::can_cut) && !Encoding::is_compressed(file)
}

/// The version that is the merge as it stands, since only it was changed, or both alike.
pub fn trivial(files: [&[u8]; 3]) -> Option<&[u8]> {
    let [base, ours, theirs] = files;
    if ours == base { Some(theirs) } else { (theirs == base || theirs == ours).then_some(ours) }
}

/// Merges the base, ours and theirs.
pub fn merge(files: [&[u8]; 3], neighbours: &dyn Neighbours) -> Result<Merged, Refusal> {
    let decoded = Decoded::new(files)?;
    let mut versions = Versions::read(&decoded, Declared::default())?;
    let (target, conflicts) = settle(&mut versions, neighbours);
    let leader = layout::leader(&versions.store, &versions.outlines, &decoded.encodings);
    write_out(&decoded, versions, target, conflicts, leader)
}

/// The new version of a file, in which some axioms are as the old version has them. All else stays.
/// `declared` is what the file's imports declare.
pub fn undo(
    [old, new]: [&[u8]; 2],
    store: &Store,
    axioms: &[Id],
    declared: &Declared,
) -> Result<Vec<u8>, Refusal> {
    let decoded = Decoded::new([old, new, old])?;
    let mut versions = Versions::read(&decoded, declared.clone())?;
    let axioms: Vec<Id> = axioms.iter().map(|&axiom| versions.store.copy(store, axiom)).collect();
    let edits = Edits::new(&versions.store, versions.outlines.each_ref().map(versions::stated));
    let mut target = Target::new(&mut versions.store, edits, &[]);
    target.undo(&axioms);
    Ok(write_out(&decoded, versions, target, Vec::new(), Side::Ours)?.choosing(Side::Ours))
}

/// Makes the text of a target in the layout of one side, and proves it.
fn write_out(
    decoded: &Decoded,
    mut versions: Versions,
    target: Target,
    conflicts: Vec<Conflict>,
    leader: Side,
) -> Result<Merged, Refusal> {
    let Versions { store, outlines, declared, .. } = &mut versions;
    let [base, own, other] = [Side::Base, leader, leader.other()].map(|side| side as usize);
    let encoding =
        decoded.encodings[own].with_changes(decoded.encodings[base], decoded.encodings[other]);
    let sources = Sources::new(&outlines[own], &outlines[other], &outlines[base])?;
    let (mut draft, missing) = render::draft(store, &sources, &target);
    for way in anew::WAYS.into_iter().filter(|_| !missing.is_empty()) {
        let Some(text) = way(store, &sources, &missing) else { continue };
        let Some(outline) = anew::read(store, sources.syntax(), &text, declared) else { continue };
        let still_missing;
        (draft, still_missing) =
            render::draft(store, &sources.clone().with_anew(&outline), &target);
        if still_missing.is_empty() {
            break;
        }
    }

    comments::drop_surplus(&mut draft, outlines, !conflicts.is_empty());

    let choices = if conflicts.is_empty() { &[Side::Ours][..] } else { &Side::BOTH };
    for &side in choices {
        let file = encoding.encode(draft.choosing(side));
        proof::check(&mut versions, &target, side, &file).map_err(Refusal::Unproved)?;
    }
    let Versions { store, ontologies, .. } = versions;
    let meaning = Meaning { store, versions: ontologies, conflicts, overruled: target.overruled };
    Ok(Merged { meaning, draft, encoding })
}

/// Whether a file that was merged by other means has no conflict and exactly the merged axioms.
pub fn is_merge_of(
    files: [&[u8]; 3],
    result: &[u8],
    neighbours: &dyn Neighbours,
) -> Result<bool, Refusal> {
    let decoded = Decoded::new(files)?;
    let mut versions = Versions::read(&decoded, Declared::default())?;
    let (target, conflicts) = settle(&mut versions, neighbours);
    Ok(conflicts.is_empty() && proof::check(&mut versions, &target, Side::Ours, result).is_ok())
}

/// The ID clashes between ours and theirs.
pub fn id_clashes(store: &Store, versions: [&Ontology; 3]) -> Vec<Conflict> {
    let stated = |version: &Ontology| {
        version.statements.iter().map(|one| (one.axiom, one.annotations)).collect()
    };
    conflicts::id_clashes(store, &Edits::new(store, versions.map(stated)), &|_| false)
}

fn settle(versions: &mut Versions, neighbours: &dyn Neighbours) -> (Target, Vec<Conflict>) {
    let Versions { store, outlines, declared, .. } = versions;
    let edits = Edits::new(store, outlines.each_ref().map(versions::stated));
    let is_obo = outlines[1..].iter().all(|side| side.syntax == syntax::Syntax::Obo);
    let moves = moves::find(store, &edits, neighbours, declared);
    let conflicts = conflicts::find(store, &edits, is_obo, moves, &|iri| neighbours.knew(iri));
    (Target::new(store, edits, &conflicts), conflicts)
}
