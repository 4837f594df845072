//! A snapshot's config, and the files that it lists.

use super::{Result, Snapshot};
use crate::config::{self, Config, FILE_NAME, Pattern};

impl Snapshot {
    /// Its config, if it has one.
    pub fn config(&self) -> Result<Option<Config>> {
        let config = self.read_text(FILE_NAME)?.map(|text| config::from_yaml(&text));
        config.transpose().map_err(|error| self.malformed(FILE_NAME, error))
    }

    /// The files that a pattern matches.
    pub fn files(&self, pattern: &Pattern) -> Result<Vec<String>> {
        let mut paths =
            if pattern.is_glob() { self.paths()? } else { vec![pattern.as_str().to_owned()] };
        paths.retain(|path| pattern.matches(path) && self.has(path));
        Ok(paths)
    }
}
