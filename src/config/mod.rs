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

use serde::{Deserialize, Deserializer};

use self::pattern::from_top;
use self::yaml::optional_word;
use crate::difference::Queries;
use crate::reasoner::Logic;
use crate::syntax::SyntaxError;

/// At the top of the repository.
pub const FILE_NAME: &str = ".git-owl.yml";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "the keys `version`, `ontologies`, `gate`, `logic`, `queries`, `annotations`, `expect` and `budget`"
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
    /// The annotation properties whose values are part of a term's meaning.
    #[serde(default)]
    pub annotations: Option<Vec<String>>,
    #[serde(default, deserialize_with = "or_default")]
    pub expect: Expect,
    /// The steps that the exponential search may take.
    #[serde(default, deserialize_with = "budget")]
    pub budget: Option<u64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an entry such as `path: src/edit.owl`")]
pub struct Entry {
    pub path: Pattern,
    #[serde(default, deserialize_with = "or_default")]
    pub signature: Spec,
    /// The prefixes of the terms that the project defines. With none, it defines all.
    #[serde(default, deserialize_with = "or_default")]
    pub own: Vec<String>,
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
    pub fn read(text: &str) -> Result<Config, SyntaxError> {
        from_yaml(text).or_else(|_| from_yaml(&expect::quoted(text)))
    }

    /// The entries that match a path.
    pub fn entries(&self, path: &str) -> impl Iterator<Item = &Entry> {
        self.ontologies.iter().filter(move |entry| entry.path.matches(path))
    }

    /// Their signatures.
    pub fn specs(&self, path: &str) -> impl Iterator<Item = &Spec> {
        self.entries(path).map(|entry| &entry.signature)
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
    optional_word(value, "`dl` or `el`", |word| {
        let is_meant = |&logic: &Logic| logic_name(logic).eq_ignore_ascii_case(word);
        let unknown = || format!("the logic is `dl` or `el`, not `{word}`");
        [Logic::Dl, Logic::El].into_iter().find(is_meant).ok_or_else(unknown)
    })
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
    const WORDS: &str = "`concept`, `instance` or `conjunctive`";
    optional_word(value, WORDS, |word| {
        let mut all = [Queries::Concept, Queries::Instance, Queries::Conjunctive].into_iter();
        all.find(|&queries| queries_name(queries).eq_ignore_ascii_case(word))
            .ok_or_else(|| format!("the queries are {WORDS}, not `{word}`"))
    })
}

fn budget<'de, D: Deserializer<'de>>(value: D) -> Result<Option<u64>, D::Error> {
    optional_word(value, "a number of steps", |word| {
        from_yaml(word).map_err(|_| format!("the budget is a whole number of steps, not `{word}`"))
    })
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
            ("version: 1\n\nqueries: cq\n", 3, "not `cq`"),
            ("version: 1\n\nbudget: many\n", 3, "not `many`"),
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
    fn a_budget_may_be_quoted_or_left_blank() {
        let budget =
            |value| Config::read(&format!("version: 1\nbudget: {value}\n")).unwrap().budget;
        assert_eq!(["16", "'16'", "0x10", ""].map(budget), [Some(16), Some(16), Some(16), None]);
    }

    #[test]
    fn an_expectation_needs_no_quotes_of_yamls() {
        let statements = ["'a b' SubClassOf 'c # d'", "A SubClassOf: 'c d'", "Transitive: r"];
        let items = statements.map(|statement| format!("  - {statement} # why\n")).concat();
        let text = format!(
            "version: 1\nexpect:\n  holds:\n# so far\n{items}  - 'A Type B'\nontologies:\n- path: a\n"
        );
        let config = Config::read(&text).unwrap();
        let read = Vec::from_iter(config.expect.all().into_iter().map(|one| one.statement));
        assert_eq!(read, [&statements[..], &["A Type B"]].concat());
        assert_eq!(Config::read(&format!("{text}gaet:")).unwrap_err().line, 11);
    }

    #[test]
    fn a_star_stays_in_its_folder() {
        let pattern = Pattern::try_from("./src/*.owl".to_owned()).unwrap();
        assert!(pattern.matches("src/a.owl") && !pattern.matches("src/imports/a.owl"));
    }
}
