//! The paths and globs that a config lists.

use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;

use crate::platform::paths;

pub(super) fn from_top(path: &str) -> String {
    paths::join("", &path.trim().replace('\\', "/"))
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

    /// Whether it may match other paths than its own text.
    pub fn is_glob(&self) -> bool {
        self.glob.is_some()
    }
}
