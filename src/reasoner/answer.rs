//! The three answers to "does it follow?".

/// `Yes` and `No` are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Unknown(Reason),
}

impl Answer {
    pub fn is_yes(self) -> bool {
        self == Answer::Yes
    }

    /// Whether both hold. The second is asked only if it matters.
    pub fn and(self, other: impl FnOnce() -> Answer) -> Answer {
        match self {
            Answer::Yes => other(),
            Answer::No => Answer::No,
            Answer::Unknown(_) if other() == Answer::No => Answer::No,
            Answer::Unknown(_) => self,
        }
    }

    /// Why it is unknown, if it is.
    pub fn reason(self) -> Option<Reason> {
        if let Answer::Unknown(reason) = self { Some(reason) } else { None }
    }

    /// `None` if it is unknown.
    pub fn known(self) -> Option<bool> {
        match self {
            Answer::Yes => Some(true),
            Answer::No => Some(false),
            Answer::Unknown(_) => None,
        }
    }
}

/// Why a question was left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    /// The search used up its steps. A larger budget may settle it.
    Budget,
    /// The question, or an axiom that bears on it, lies beyond the reasoned language.
    BeyondLanguage,
    /// An axiom that breaks the restrictions of OWL 2 DL may bear on it.
    OutsideDl,
    /// No statement was found to differ, and no proof was found that none does.
    NoProof,
    /// The versions differ in a range or a property chain, and the search could neither find a
    /// statement that shows it nor rule one out.
    RangeOrChain,
    /// A candidate's example did not stand when it was put to both versions again.
    Recheck,
    /// A hierarchy is so deep that its entailments pass one of the [limits](super::el::limits).
    TooLarge,
    /// A model grew past the memory that one may take. No budget changes that.
    LargeModel,
}
