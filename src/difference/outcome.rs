//! The result of a comparison: one plain value that every report and the gate read.
//!
//! Terms are entities (`Op::Class`, `Op::ObjectProperty`, ...) in the store of the two versions.

use std::sync::Arc;

use crate::model::{AxiomKind, Id, Set};
pub use crate::reasoner::{Logic, Reason, Unsupported};

/// An index into [`Comparison::edits`].
pub type EditId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    Undecided,
    Different,
}

#[derive(Clone, Debug, Default)]
pub struct Comparison {
    pub logic: Logic,
    pub queries: Queries,
    pub edits: Vec<Edit>,
    /// Terms whose IRI changed while their axioms, or most of them, stayed.
    pub renames: Vec<Rename>,
    /// What old entails and new does not.
    pub lost: Direction,
    /// What new entails and old does not.
    pub gained: Direction,
    /// The versions are proved to entail each other, whatever the signature.
    pub equivalent: bool,
    /// Of old and of new.
    pub consistency: [Consistency; 2],
    /// Classes that new makes unsatisfiable, watched or not, root causes first.
    pub unsatisfiable: Vec<Unsatisfiable>,
    /// Likewise, the properties that can no longer have an instance. `class` is the property.
    pub empty_properties: Vec<Unsatisfiable>,
    /// What is unsatisfiable in both versions, and so hides what some edits do.
    pub already_unsatisfiable: Vec<AlreadyUnsatisfiable>,
    /// Classes that new makes equivalent without asserting it, watched or not.
    pub equivalences: Vec<Equivalence>,
    /// The edits to SHACL shapes that are not proved to constrain nothing.
    pub shapes: Vec<super::ShapeChange>,
    /// What new breaks of SKOS's conditions and old does not, watched or not.
    pub thesaurus: Vec<super::ThesaurusFault>,
    /// The terms that only new has: classes and object properties, and under [`Logic::Dl`]
    /// individuals and data properties too.
    pub new_terms: Vec<NewTerm>,
    /// The terms that only old has.
    pub removed_terms: Vec<Id>,
    /// The `Iri`s of the deprecated terms that new still names, but no longer describes at all.
    pub undescribed: Vec<Id>,
    /// The number of terms in the signature.
    pub watched: usize,
    /// The terms that a statement has to be about.
    pub own: super::Own,
    /// How many of those are in the signature, unless all terms are own.
    pub own_watched: usize,
    /// How many watched terms are witnesses, in either direction.
    pub affected: usize,
    /// How many of those a comparison of the two class hierarchies would not show.
    pub hidden_from_hierarchy: usize,
    /// The unchanged axioms that the reasoner leaves out in whole or in part, counted by reason.
    pub not_reasoned: Vec<(Unsupported, usize)>,
}

impl Comparison {
    pub fn verdict(&self) -> Verdict {
        let ways = [&self.lost, &self.gained];
        if ways.iter().any(|way| !way.witnesses.is_empty())
            || self.shapes.iter().any(|it| it.is_shown())
        {
            Verdict::Different
        } else if ways.iter().any(|way| !way.undecided.is_empty())
            || self.unchecked().count() > 0
            || !self.shapes.is_empty()
        {
            Verdict::Undecided
        } else {
            Verdict::Same
        }
    }

    /// The edits whose effect on the signature the reasoner cannot vouch for.
    pub fn unchecked(&self) -> impl Iterator<Item = EditId> {
        (0..self.edits.len()).filter(|&edit| self.edits[edit].unchecked)
    }
}

/// Whether a version has a model. One that has none entails everything.
#[derive(Clone, Debug, Default)]
pub enum Consistency {
    #[default]
    Unknown,
    Consistent,
    /// With the version's own edits among a minimal set of axioms that contradict each other.
    /// `causes` is empty if the other version has all of them too.
    Inconsistent {
        causes: Vec<EditId>,
        justification: Vec<Id>,
    },
}

impl Consistency {
    pub fn known(&self) -> Option<bool> {
        match self {
            Consistency::Unknown => None,
            Consistency::Consistent => Some(true),
            Consistency::Inconsistent { .. } => Some(false),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    Removed,
    Added,
}

/// An axiom that only one version has. A logical axiom that only one version has is one `Logical`
/// edit, however often it is stated; one whose annotations alone differ gives `Annotation` edits.
#[derive(Clone, Debug)]
pub struct Edit {
    pub change: Change,
    pub kind: AxiomKind,
    pub axiom: Id,
    pub annotations: Id,
    /// Where the version that has the axiom states it: an index into its `Ontology::files`.
    pub file: u32,
    /// Counted from 1; 0 where unknown.
    pub line: u32,
    /// The `Iri` of the term that the axiom is about; `None` for general axioms and the header.
    pub subject: Option<Id>,
    pub effect: Effect,
    pub unchecked: bool,
    /// SKOS, SHACL or the config gives it a meaning, whatever its kind is to OWL.
    pub is_vocabulary: bool,
}

impl Edit {
    /// Whether it could change what follows, or what data conforms.
    pub fn has_meaning(&self) -> bool {
        self.kind == AxiomKind::Logical || self.is_vocabulary
    }
}

/// What an edit does to the meaning of the watched terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing is claimed: the edit is not logical, or causes were not traced, or no witness
    /// needs it though the versions differ.
    Unknown,
    /// It is among the causes of a witness.
    Causes,
    /// The other version entails it: removed but still follows, or added but followed already.
    /// Also a declaration of a name that the other version uses without declaring it.
    Follows,
    /// No witness needs it, and it is about a term that only its own version has.
    OwnTerms,
    /// It changes no entailment over the signature, as nothing differs in its direction.
    Unwatched,
}

#[derive(Clone, Debug)]
pub struct Rename {
    /// The two `Iri`s.
    pub old: Id,
    pub new: Id,
    /// The edits that do nothing but carry out renames, this one among them.
    pub edits: Vec<EditId>,
}

#[derive(Clone, Debug, Default)]
pub struct Direction {
    /// At most one for each side and term, but for `Side::General` and `Side::Axiom`.
    pub witnesses: Vec<Witness>,
    /// Second examples for terms among the witnesses, each to show what an edit does that no
    /// witness names as a cause. They are shown under their edits, and not counted.
    pub further: Vec<Witness>,
    pub undecided: Vec<Undecided>,
    /// The interpolating classes, if they were asked for.
    pub through: Vec<Id>,
}

impl Direction {
    /// `None` while it is unsettled.
    pub fn differs(&self) -> Option<bool> {
        let differs = !self.witnesses.is_empty();
        (differs || self.undecided.is_empty()).then_some(differs)
    }

    /// Adds what another search found. A candidate that now has a witness is no longer undecided.
    pub(super) fn append(&mut self, mut more: Direction) {
        for witness in &mut more.witnesses {
            if let Relation::Inherited(from) = &mut witness.relation {
                *from += self.witnesses.len();
            }
        }
        self.witnesses.append(&mut more.witnesses);
        self.undecided.append(&mut more.undecided);
        if !self.undecided.is_empty() {
            let named = self.witnesses.iter().filter(|it| it.term.is_some());
            let found: Set<_> = named.map(|it| (it.side, it.term)).collect();
            self.undecided.retain(|open| !found.contains(&(open.side, open.term)));
        }
    }

    /// Why candidates are undecided, each reason once.
    pub fn reasons(&self) -> Vec<Reason> {
        let mut reasons: Vec<Reason> = self.undecided.iter().map(|open| open.reason).collect();
        reasons.sort_unstable();
        reasons.dedup();
        reasons
    }
}

/// A candidate that is neither proved to be a witness nor proved not to be one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undecided {
    pub side: Side,
    /// `None` only for `Side::General`, `Side::Axiom` and `Side::Query`.
    pub term: Option<Id>,
    pub reason: Reason,
}

impl Undecided {
    /// Whether it is harm that is not ruled out. Its term need not be watched.
    pub fn is_harm(&self) -> bool {
        matches!(self.side, Side::Satisfiable | Side::Equivalent)
    }

    /// It is open whether there is a difference with a name on neither side.
    pub fn general(reason: Reason) -> Undecided {
        Undecided { side: Side::General, term: None, reason }
    }
}

/// Where the witness's term stands in the entailment that differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Lhs,
    Rhs,
    Role,
    General,
    /// The entailment is an edited axiom, a part of one, or one with its unwatched names unfolded.
    /// The term is its subject, if it has one.
    Axiom,
    /// The term is an individual, and the entailment gives it a named class or relates it to another.
    Instance,
    /// It takes data to show it. The term is the one class or property of the data, or of the query.
    Query,
    /// Only for what is undecided: whether the term can have an instance in new. For `owl:Thing`,
    /// that is whether new is consistent.
    Satisfiable,
    /// Only for what is undecided: whether new makes the class equivalent to another.
    Equivalent,
}

/// Assertions, and a question about them to which only one version says yes.
#[derive(Debug)]
pub struct Query {
    pub data: Vec<Id>,
    /// Assertions that must all hold. Their anonymous individuals are the variables.
    pub atoms: Vec<Id>,
}

#[derive(Clone, Debug)]
pub struct Witness {
    pub side: Side,
    /// `None` only for `Side::General`, `Side::Axiom` and `Side::Query`.
    pub term: Option<Id>,
    /// An axiom that one version entails and the other does not.
    /// Absent if it was not asked for or is too large to print. Witnesses can share one.
    pub example: Option<Id>,
    /// The edits in a minimal justification of the example, in order of id.
    pub causes: Vec<EditId>,
    /// That justification, if it was asked for.
    pub justification: Vec<Id>,
    pub relation: Relation,
    /// The entailment is between two named classes, so the class hierarchy shows it.
    pub in_hierarchy: bool,
    /// The example holds only because its subclass is unsatisfiable, and does not say so itself.
    pub is_vacuous: bool,
    /// Why the other version is not proved to lack the example, if it is not.
    pub unconfirmed: Option<Reason>,
    /// For `Side::Query`. The example says the same as one axiom, where OWL can.
    pub query: Option<Arc<Query>>,
}

impl Witness {
    /// A direct and confirmed one, of which no more is known.
    pub fn new(side: Side, term: Option<Id>) -> Witness {
        Witness {
            side,
            term,
            example: None,
            causes: Vec::new(),
            justification: Vec::new(),
            relation: Relation::Direct,
            in_hierarchy: false,
            is_vacuous: false,
            unconfirmed: None,
            query: None,
        }
    }
}

/// How a witness stands to the edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// It follows at first hand from an edit.
    Direct,
    /// It only repeats the witness at this index of the same direction, which is not itself
    /// inherited: for a subclass on the left, or for a superclass on the right.
    Inherited(usize),
    /// A class gained or lost a superclass, and no cause of that is an edit to it or to an own ancestor.
    SideEffect,
}

#[derive(Clone, Debug)]
pub struct Unsatisfiable {
    pub class: Id,
    /// The unsatisfiable class that this one merely depends on; `None` for a root cause.
    pub root: Option<Id>,
    pub causes: Vec<EditId>,
    /// A minimal set of new's axioms that makes it so. Empty unless this is a root cause.
    pub justification: Vec<Id>,
    /// Why old is not proved to have left it satisfiable, if it is not.
    pub unconfirmed: Option<Reason>,
}

/// A root cause that both versions have. Every statement about a class that depends on it follows.
#[derive(Clone, Debug)]
pub struct AlreadyUnsatisfiable {
    pub root: Id,
    /// The edited classes that depend on it, sorted. It may be one of them.
    pub edited: Vec<Id>,
    /// A minimal set of new's axioms that makes it so, if there were steps to find one.
    pub justification: Vec<Id>,
}

#[derive(Clone, Debug)]
pub struct Equivalence {
    /// Two or more classes.
    pub classes: Vec<Id>,
    pub causes: Vec<EditId>,
    pub justification: Vec<Id>,
}

#[derive(Clone, Debug)]
pub struct NewTerm {
    pub term: Id,
    /// The direct named superclasses that the reasoner gives a class.
    pub parents: Vec<Id>,
}

/// Which statements count. Each notion includes the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Queries {
    /// Subclass statements.
    #[default]
    Concept,
    /// The classes and relations of the individuals in any data.
    Instance,
    /// The answers to conjunctive queries over any data.
    Conjunctive,
}

/// How much a comparison works out.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub logic: Logic,
    pub queries: Queries,
    pub detail: Detail,
    /// Whether to fill [`Direction::through`].
    pub interpolating: bool,
    /// Whether to fill [`Witness::justification`].
    pub justifications: bool,
    /// Whether to find out if the versions are consistent even where no logical axiom differs.
    pub always_reasons: bool,
    /// The steps that the exponential search may take in each direction, and the reasoner for OWL 2
    /// DL in each version.
    pub budget: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Witnesses without examples, causes or relations.
    Witnesses,
    /// Inherited witnesses take the causes of what they repeat, and have an example only if it is short.
    Folded,
    Full,
}

impl Options {
    pub const DEFAULT_BUDGET: u64 = 100_000_000;

    /// The defaults, but for [`Logic::El`].
    pub fn in_el() -> Options {
        Options { logic: Logic::El, ..Options::default() }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            logic: Logic::default(),
            queries: Queries::Concept,
            detail: Detail::Full,
            interpolating: false,
            justifications: false,
            always_reasons: true,
            budget: Options::DEFAULT_BUDGET,
        }
    }
}
