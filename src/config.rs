//! `.git-owl.yml`: the ontologies of a repository, their signatures, and the gate's rules.
//!
//! This is the only file that uses serde_yaml, which is archived upstream. Other YAML goes through
//! [`from_yaml`] and [`to_yaml`].

use std::collections::BTreeMap;

use globset::{GlobBuilder, GlobMatcher};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};

use crate::repo::{self, Snapshot, paths};
use crate::syntax::SyntaxError;

/// At the top of the repository.
pub const FILE_NAME: &str = ".git-owl.yml";

/// The parser's time grows with the square of the nesting, so both are bounded before it runs.
const MAX_YAML_SIZE: usize = 64 << 20;
const MAX_YAML_NESTING: usize = 200;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the keys `version`, `ontologies`, `gate` and `budget`")]
pub struct Config {
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
    #[serde(default, deserialize_with = "or_default")]
    pub ontologies: Vec<Entry>,
    #[serde(default, deserialize_with = "or_default")]
    pub gate: Policy,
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

fn from_top(path: &str) -> String {
    paths::join("", &path.trim().replace('\\', "/"))
}

/// What the gate does about each kind of finding.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub struct Policy(BTreeMap<Rule, Level>);

impl Policy {
    pub fn level(&self, rule: Rule) -> Level {
        self.0.get(&rule).copied().unwrap_or(match rule {
            Rule::RemovedTerm | Rule::ObsoleteReference | Rule::MissingImport => Level::Warn,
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
    Unsatisfiable,
    Equivalent,
    Undecided,
    RemovedTerm,
    ObsoleteReference,
    MissingImport,
}

impl Rule {
    pub const ALL: [Rule; 9] = [
        Rule::Lost,
        Rule::Gained,
        Rule::SideEffect,
        Rule::Unsatisfiable,
        Rule::Equivalent,
        Rule::Undecided,
        Rule::RemovedTerm,
        Rule::ObsoleteReference,
        Rule::MissingImport,
    ];

    /// Its key in the config.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Lost => "lost",
            Rule::Gained => "gained",
            Rule::SideEffect => "side-effect",
            Rule::Unsatisfiable => "unsatisfiable",
            Rule::Equivalent => "equivalent",
            Rule::Undecided => "undecided",
            Rule::RemovedTerm => "removed-term",
            Rule::ObsoleteReference => "obsolete-reference",
            Rule::MissingImport => "missing-import",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    Allow,
    Warn,
    Deny,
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

/// A path from the top of the repository, or a glob.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern {
    text: String,
    glob: Option<GlobMatcher>,
}

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(text: String) -> Result<Pattern, String> {
        Pattern::new(from_top(&text), true)
    }
}

impl Pattern {
    fn new(text: String, star_stops_at_slash: bool) -> Result<Pattern, String> {
        let glob = text.contains(['*', '?', '[', '{']).then(|| {
            let glob = GlobBuilder::new(&text).literal_separator(star_stops_at_slash).build();
            glob.map(|glob| glob.compile_matcher()).map_err(|error| error.to_string())
        });
        Ok(Pattern { glob: glob.transpose()?, text })
    }

    /// As git reads a path on its command line, where `*` matches `/` too.
    pub fn of_pathspec(text: &str) -> Result<Pattern, String> {
        Pattern::new(text.to_owned(), false)
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn matches(&self, path: &str) -> bool {
        path == self.text || self.glob.as_ref().is_some_and(|glob| glob.is_match(path))
    }

    /// Whether it matches a path or names a folder above it.
    pub fn covers(&self, path: &str) -> bool {
        self.matches(path) || paths::is_under(path, &self.text)
    }

    /// The files of a snapshot that it matches.
    pub fn files(&self, snapshot: &Snapshot) -> repo::Result<Vec<String>> {
        let mut paths =
            if self.glob.is_some() { snapshot.paths()? } else { vec![self.text.clone()] };
        paths.retain(|path| self.matches(path) && snapshot.has(path));
        Ok(paths)
    }
}

impl Config {
    /// A snapshot's config, if it has one.
    pub fn of(snapshot: &Snapshot) -> repo::Result<Option<Config>> {
        let config = snapshot.read_text(FILE_NAME)?.map(|text| from_yaml(&text));
        config.transpose().map_err(|error| snapshot.malformed(FILE_NAME, error))
    }

    /// The signatures of the entries that match a path.
    pub fn specs(&self, path: &str) -> impl Iterator<Item = &Spec> {
        let entries = self.ontologies.iter().filter(move |entry| entry.path.matches(path));
        entries.map(|entry| &entry.signature)
    }
}

pub fn known_version<'de, D: Deserializer<'de>>(value: D) -> Result<(), D::Error> {
    match u64::deserialize(value)? {
        1 => Ok(()),
        other => Err(de::Error::custom(format!("this git-owl reads version 1, not {other}"))),
    }
}

/// A key with nothing after it is as good as absent.
pub fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    value: D,
) -> Result<T, D::Error> {
    Ok(Option::deserialize(value)?.unwrap_or_default())
}

pub fn from_yaml<T: DeserializeOwned>(text: &str) -> Result<T, SyntaxError> {
    let at_line = |line: usize, message: &str| SyntaxError {
        line: line as u32,
        column: 1,
        message: message.into(),
    };
    if text.len() > MAX_YAML_SIZE {
        return Err(at_line(1, "the file is larger than the limit of 64 MiB"));
    }
    let mut depth: usize = 0;
    for (number, line) in (1..).zip(text.lines()) {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' if depth == MAX_YAML_NESTING => {
                    return Err(at_line(number, "brackets are nested too deeply"));
                }
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
    serde_yaml::from_str(text).map_err(|error| {
        let (line, column) = error.location().map_or((1, 1), |at| (at.line(), at.column()));
        let message =
            (error.to_string().replacen(&format!(" at line {line} column {column}"), "", 1))
                .replacen("unknown field", "unknown key", 1)
                .replacen("missing field", "missing key", 1)
                .replacen("unknown variant", "unknown word", 1);
        // What looks like a space is the hardest fault to see.
        let message = match text.lines().nth(line.saturating_sub(1)).unwrap_or_default() {
            own if own.trim_start_matches(' ').starts_with('\t') => {
                "YAML is indented with spaces, not tabs".into()
            }
            own if own.contains('\u{a0}') => format!("{message} (the line has a no-break space)"),
            _ => message,
        };
        SyntaxError { line: line as u32, column: column as u32, message }
    })
}

pub fn to_yaml(value: &impl Serialize) -> String {
    serde_yaml::to_string(value).expect("our own types are plain maps, lists and texts")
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
