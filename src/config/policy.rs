//! The gate's rules, and how strictly each is applied.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};

use super::yaml;

/// What the gate does about each kind of finding.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub struct Policy(BTreeMap<Rule, Level>);

impl Policy {
    /// Whether `obsolete-term` takes over what a rule denies, where only deprecated terms are affected.
    /// A config that names the rule and not `obsolete-term` means the rule for those terms too.
    pub fn spares_obsolete_terms(&self, rule: Rule) -> bool {
        self.level(Rule::ObsoleteTerm) != Level::Deny
            && (self.0.contains_key(&Rule::ObsoleteTerm) || !self.0.contains_key(&rule))
    }

    pub fn level(&self, rule: Rule) -> Level {
        self.0.get(&rule).copied().unwrap_or(match rule {
            Rule::RemovedTerm
            | Rule::ObsoleteTerm
            | Rule::ObsoleteReference
            | Rule::MissingImport
            | Rule::Dangling
            | Rule::ImportClash
            | Rule::Profile => Level::Warn,
            // A config from before this rule that lets meaning change is not made stricter by it.
            Rule::Shape => self.level(Rule::Lost).max(self.level(Rule::Gained)).max(Level::Warn),
            _ => Level::Deny,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    Lost,
    Gained,
    SideEffect,
    Shape,
    Thesaurus,
    Inconsistent,
    Unsatisfiable,
    Equivalent,
    Expectation,
    Undecided,
    RemovedTerm,
    ObsoleteTerm,
    ObsoleteReference,
    MissingImport,
    Profile,
    IdClash,
    IdReuse,
    Dangling,
    ImportClash,
}

impl Rule {
    pub const ALL: [Rule; 19] = [
        Rule::Lost,
        Rule::Gained,
        Rule::SideEffect,
        Rule::Shape,
        Rule::Thesaurus,
        Rule::Inconsistent,
        Rule::Unsatisfiable,
        Rule::Equivalent,
        Rule::Expectation,
        Rule::Undecided,
        Rule::RemovedTerm,
        Rule::ObsoleteTerm,
        Rule::ObsoleteReference,
        Rule::MissingImport,
        Rule::Profile,
        Rule::IdClash,
        Rule::IdReuse,
        Rule::Dangling,
        Rule::ImportClash,
    ];

    /// Its key in the config.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Lost => "lost",
            Rule::Gained => "gained",
            Rule::SideEffect => "side-effect",
            Rule::Shape => "shape",
            Rule::Thesaurus => "thesaurus",
            Rule::Inconsistent => "inconsistent",
            Rule::Unsatisfiable => "unsatisfiable",
            Rule::Equivalent => "equivalent",
            Rule::Expectation => "expectation",
            Rule::Undecided => "undecided",
            Rule::RemovedTerm => "removed-term",
            Rule::ObsoleteTerm => "obsolete-term",
            Rule::ObsoleteReference => "obsolete-reference",
            Rule::MissingImport => "missing-import",
            Rule::Profile => "profile",
            Rule::IdClash => "id-clash",
            Rule::IdReuse => "id-reuse",
            Rule::Dangling => "dangling",
            Rule::ImportClash => "import-clash",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

impl<'de> Deserialize<'de> for Level {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Level, D::Error> {
        const WORDS: &str = "`allow`, `warn` or `deny`";
        yaml::word(value, WORDS, |word| {
            let mut levels = [Level::Allow, Level::Warn, Level::Deny].into_iter();
            let level = levels.find(|level| level.name().eq_ignore_ascii_case(word.trim()));
            level.ok_or_else(|| format!("unknown word `{word}`, expected {WORDS}"))
        })
    }
}

impl Level {
    /// Its word in the config.
    pub fn name(self) -> &'static str {
        match self {
            Level::Allow => "allow",
            Level::Warn => "warn",
            Level::Deny => "deny",
        }
    }
}
