//! What one run of git-owl tells the next, such as the IDs that it has offered.
//!
//! It lies among git's own files, and holds only while HEAD stays where it is. Without it a command
//! is less obliging, but not wrong, so a failure to keep it is passed over.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Repo;
use crate::platform::files::{self, Before};

pub struct Memory {
    file: Option<PathBuf>,
    head: String,
    /// Neither has a tab or a line break.
    pub values_by_key: BTreeMap<String, String>,
}

impl Memory {
    pub fn read(repo: &Repo, topic: &str) -> Memory {
        let file = repo.git_path(&format!("owl-{topic}")).ok();
        let head = repo.find("HEAD", "commit").map(|id| id.to_string()).unwrap_or_default();
        let text = file.as_ref().and_then(|file| std::fs::read_to_string(file).ok());
        let lines = text.as_deref().and_then(|text| text.strip_prefix(&format!("{head}\n")));
        let pairs = lines.unwrap_or_default().lines().filter_map(|line| line.split_once('\t'));
        let values_by_key = pairs.map(|(key, value)| (key.into(), value.into())).collect();
        Memory { file, head, values_by_key }
    }

    pub fn save(&self) {
        let lines = self.values_by_key.iter().map(|(key, value)| format!("{key}\t{value}\n"));
        let text = format!("{}\n{}", self.head, lines.collect::<String>());
        let _ =
            self.file.as_ref().map(|file| files::replace(file, Before::Anything, text.as_bytes()));
    }
}
