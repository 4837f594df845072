//! `.git-owl.yml`: the ontologies of a repository, their signatures, and the gate's rules.
//!
//! A plain value, read from text. Which revision's file counts is for `analysis` to say.

mod expect;
mod pattern;
mod policy;
mod yaml;

pub use expect::{Expect, Expectation};
pub use pattern::Pattern;
pub use policy::{Level, Policy, Rule};
pub use yaml::{from_yaml, known_version, or_default, to_yaml};

use serde::{Deserialize, Deserializer, de};

use self::pattern::from_top;
use crate::difference::Queries;
use crate::reasoner::Logic;

/// At the top of the repository.
pub const FILE_NAME: &str = ".git-owl.yml";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "the keys `version`, `ontologies`, `gate`, `logic`, `queries`, `expect` and `budget`"
)]
pub struct Config {
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
    #[serde(default, deserialize_with = "or_default")]
    pub ontologies: Vec<Entry>,
    #[serde(default, deserialize_with = "or_default")]
    pub gate: Policy,
    #[serde(default, deserialize_with = "logic")]
    pub logic: Option<Logic>,
    #[serde(default, deserialize_with = "queries")]
    pub queries: Option<Queries>,
    #[serde(default, deserialize_with = "or_default")]
    pub expect: Expect,
    /// The steps that the exponential search may take.
    pub budget: Option<u64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an entry such as `path: src/edit.owl`")]
pub struct Entry {
    pub path: Pattern,
    #[serde(default, deserialize_with = "or_default")]
    pub signature: Spec,
}

/// A signature as the config gives it. With nothing listed it is all shared terms.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "keys such as `prefixes` and `terms`")]
pub struct Spec {
    #[serde(deserialize_with = "or_default")]
    pub prefixes: Vec<String>,
    #[serde(deserialize_with = "or_default")]
    pub terms: Vec<String>,
    #[serde(deserialize_with = "or_default")]
    term_files: Vec<String>,
    #[serde(deserialize_with = "or_default")]
    pub branches: Vec<String>,
    #[serde(deserialize_with = "or_default")]
    pub exclude: Vec<String>,
}

impl Spec {
    /// Paths from the top of the repository.
    pub fn term_files(&self) -> impl Iterator<Item = String> {
        self.term_files.iter().map(|file| from_top(file))
    }
}

impl Config {
    /// The signatures of the entries that match a path.
    pub fn specs(&self, path: &str) -> impl Iterator<Item = &Spec> {
        let entries = self.ontologies.iter().filter(move |entry| entry.path.matches(path));
        entries.map(|entry| &entry.signature)
    }
}

/// A logic's word in the config.
pub fn logic_name(logic: Logic) -> &'static str {
    match logic {
        Logic::Dl => "dl",
        Logic::El => "el",
    }
}

fn logic<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Logic>, D::Error> {
    let Some(word) = Option::<String>::deserialize(value)? else { return Ok(None) };
    let is_meant = |&logic: &Logic| logic_name(logic).eq_ignore_ascii_case(&word);
    let unknown = || de::Error::custom(format!("the logic is `dl` or `el`, not `{word}`"));
    [Logic::Dl, Logic::El].into_iter().find(is_meant).map(Some).ok_or_else(unknown)
}

/// A notion's word in the config.
pub fn queries_name(queries: Queries) -> &'static str {
    match queries {
        Queries::Concept => "concept",
        Queries::Instance => "instance",
        Queries::Conjunctive => "conjunctive",
    }
}

fn queries<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Queries>, D::Error> {
    let Some(word) = Option::<String>::deserialize(value)? else { return Ok(None) };
    let mut all = [Queries::Concept, Queries::Instance, Queries::Conjunctive].into_iter();
    all.find(|&queries| queries_name(queries).eq_ignore_ascii_case(&word)).map(Some).ok_or_else(
        || {
            let words = "`concept`, `instance` or `conjunctive`";
            de::Error::custom(format!("the queries are {words}, not `{word}`"))
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_keep_their_defaults_unless_set() {
        let config: Config =
            from_yaml("version: 1\nontologies:\ngate:\n  side-effect: warn\n").unwrap();
        let levels =
            [Rule::SideEffect, Rule::Lost, Rule::MissingImport].map(|rule| config.gate.level(rule));
        assert_eq!(levels, [Level::Warn, Level::Deny, Level::Warn]);
        for rule in Rule::ALL {
            assert_eq!(from_yaml(rule.name()), Ok(rule));
        }
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (text, line, part) in [
            ("version: 1\n\ngaet: {}\n", 3, "unknown key `gaet`"),
            ("version: 1\ngate:\n  lost: deny\n  lots: deny\n", 4, "`lots`"),
            ("version: 1\ngate:\n  lost: block\n", 3, "`block`"),
            ("version: 1\nontologies:\n- path: a\n  signature:\n    prefix: [A]\n", 5, "`prefix`"),
            ("version: 2\n", 1, "reads version 1, not 2"),
            ("version: 1\ngate:\n\tlost: deny\n", 3, "not tabs"),
            ("gate: {}\n", 1, "missing key `version`"),
            (&format!("version: 1\ngate: {}", "[".repeat(100_000)), 2, "nested"),
        ] {
            let error = from_yaml::<Config>(text).unwrap_err();
            assert!(error.line == line && error.message.contains(part), "{error} for {part}");
        }
    }

    #[test]
    fn a_star_stays_in_its_folder() {
        let pattern = Pattern::try_from("./src/*.owl".to_owned()).unwrap();
        assert!(pattern.matches("src/a.owl") && !pattern.matches("src/imports/a.owl"));
    }
}
