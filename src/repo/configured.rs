//! A snapshot's config, and the files that it lists.

use super::{Result, Snapshot};
use crate::config::{Config, FILE_NAME, Pattern};
use crate::syntax::Comments;

impl Snapshot {
    /// Its config, if it has one.
    pub fn config(&self) -> Result<Option<Config>> {
        self.config_at(FILE_NAME)
    }

    pub fn config_at(&self, path: &str) -> Result<Option<Config>> {
        let config = self.read_commented(path, Comments::OnLine(b"#"))?;
        let config = config.map(|text| Config::read(&text));
        config.transpose().map_err(|error| self.malformed(path, error))
    }

    /// The files that a pattern matches.
    pub fn files(&self, pattern: &Pattern) -> Result<Vec<String>> {
        let mut paths =
            if pattern.is_glob() { self.paths()? } else { vec![pattern.as_str().to_owned()] };
        paths.retain(|path| pattern.matches(path) && self.has(path));
        Ok(paths)
    }
}
