//! `expect:`, the statements that must always follow, and those that never may.

use serde::Deserialize;

use super::{from_yaml, or_default};

/// Each statement is in Manchester syntax, and gets its meaning from the names of an ontology.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the lists `holds` and `never`")]
pub struct Expect {
    #[serde(deserialize_with = "or_default")]
    holds: Vec<String>,
    #[serde(deserialize_with = "or_default")]
    never: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectation {
    pub must_hold: bool,
    pub statement: String,
}

impl Expect {
    /// Each once, in the order of the file.
    pub fn all(&self) -> Vec<Expectation> {
        let mut all = Vec::new();
        for (must_hold, statements) in [(true, &self.holds), (false, &self.never)] {
            for statement in statements {
                let one = Expectation { must_hold, statement: statement.trim().to_owned() };
                all.extend((!all.contains(&one)).then_some(one));
            }
        }
        all
    }
}

impl Expectation {
    /// The key of its list in the config.
    pub fn list(&self) -> &'static str {
        if self.must_hold { "holds" } else { "never" }
    }
}

/// A config's text, with quotes around the expectations that YAML would not take for text. It has
/// uses of its own for the `'` of a label and for the `: ` of Manchester syntax.
pub(super) fn quoted(config: &str) -> String {
    let mut is_inside = false;
    let quote = |line: &str| {
        if line.starts_with(char::is_alphabetic) {
            is_inside = line.starts_with("expect:");
        }
        let item = line.trim_start().strip_prefix("- ").filter(|_| is_inside).map(str::trim_start);
        let is_bare =
            |item: &&str| !item.starts_with(['"', '>', '|']) && from_yaml::<String>(item).is_err();
        let Some(item) = item.filter(is_bare) else { return line.to_owned() };
        let mut comments = item.match_indices(" #").map(|(at, _)| &item[..at]);
        let statement = comments.find(|before| before.matches('\'').count().is_multiple_of(2));
        let statement = statement.unwrap_or(item).replace('\'', "''");
        format!("{}'{statement}'", &line[..line.len() - item.len()])
    };
    config.lines().map(quote).collect::<Vec<_>>().join("\n")
}
