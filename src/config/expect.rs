//! `expect:`, the statements that must always follow, and those that never may.

use serde::Deserialize;

use super::or_default;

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
