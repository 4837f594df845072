//! Why something is undecided, in words and as a JSON value.

use crate::difference::Reason;
use crate::reasoner::el::limits;

pub fn key(reason: Reason) -> &'static str {
    match reason {
        Reason::Budget => "budget",
        Reason::BeyondLanguage => "beyond-language",
        Reason::OutsideDl => "outside-dl",
        Reason::NoProof => "no-proof",
        Reason::RangeOrChain => "range-or-chain",
        Reason::Recheck => "recheck",
        Reason::TooLarge | Reason::LargeModel => "too-large",
    }
}

/// A clause that "before it could tell whether …" can follow.
pub fn cause(reason: Reason) -> String {
    match reason {
        Reason::Budget => "the search ran out of steps".into(),
        Reason::BeyondLanguage => "the reasoner met axioms that it does not handle".into(),
        Reason::OutsideDl => "the reasoner met an axiom that OWL 2 DL forbids".into(),
        Reason::NoProof => "the search ran out of statements and proofs to try".into(),
        Reason::RangeOrChain => {
            "the search ran out of statements to try on a range or a property chain".into()
        }
        Reason::Recheck => "the search found an example that failed its recheck".into(),
        Reason::LargeModel => "the reasoner met a model that is too large to hold".into(),
        Reason::TooLarge => format!(
            "the reasoner reached its limit of {} million facts or {} million pairs of properties",
            limits::FACTS / 1_000_000,
            limits::PROPERTY_PAIRS / 1_000_000
        ),
    }
}

/// A sentence on what the reader can do about it.
pub fn remedy(reason: Reason) -> &'static str {
    match reason {
        Reason::Budget => "A larger --budget may settle it.",
        Reason::BeyondLanguage | Reason::NoProof | Reason::RangeOrChain | Reason::LargeModel => {
            "A larger --budget will not help."
        }
        Reason::OutsideDl => "Bringing the ontology back into OWL 2 DL would settle it.",
        Reason::Recheck => "That is a fault in git-owl: please report it.",
        Reason::TooLarge => "A hierarchy that is thousands of levels deep does that.",
    }
}
