//! Telling, within a hook, that the commit under way replaces HEAD.
//!
//! Git does not tell a pre-commit hook of `--amend`. Where `/proc` shows git's command line, that
//! decides. Elsewhere the sign is that the new commit keeps the author date of HEAD.

use std::time::{SystemTime, UNIX_EPOCH};

use super::{Oid, Repo, Result, command, paths};

/// Hook managers put a few processes between git and us.
const MAX_ANCESTORS: usize = 12;
/// The options of `git commit` whose value is the next word, and can be any text.
const WITH_TEXT: [&str; 5] = ["--message", "--file", "--trailer", "--author", "--template"];

impl Repo {
    pub fn is_amending(&self) -> bool {
        // Git sets this for the hooks of a commit, as `@SECONDS ZONE`.
        let Ok(date) = std::env::var("GIT_AUTHOR_DATE") else { return false };
        if let Some(words) = commit_arguments() {
            return asks_to_amend(&words);
        }
        let seconds = date.trim_start_matches('@').split(' ').next().unwrap_or_default();
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        // Two commits in one second have the same date too.
        let is_past = seconds.parse().is_ok_and(|seconds: u64| seconds + 5 < now);
        let of_head = || self.git_line(&["log", "-1", "--no-show-signature", "--format=%at"]);
        is_past
            && std::env::var_os("GIT_INDEX_FILE").is_some()
            && of_head().as_deref() == Ok(seconds)
    }

    /// The parents that a commit records, even where a shallow clone hides them.
    pub fn parents(&self, commit: &str) -> Result<Vec<Oid>> {
        let text = command::line(self.git(&["cat-file", "commit", commit])?);
        let header = text.lines().take_while(|line| !line.is_empty());
        Ok(header.filter_map(|line| line.strip_prefix("parent ")).map(Oid::new).collect())
    }
}

/// What follows `commit` in the nearest git command that we run under.
fn commit_arguments() -> Option<Vec<String>> {
    let mut process = std::process::id().to_string();
    for _ in 0..MAX_ANCESTORS {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        process = status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().to_owned();
        let line = std::fs::read(format!("/proc/{process}/cmdline")).ok()?;
        let words: Vec<String> = command::fields(&line).collect();
        if words.first().is_some_and(|program| paths::name(program) == "git")
            && let Some(at) = words.iter().position(|word| word == "commit")
        {
            return Some(words[at + 1..].to_vec());
        }
    }
    None
}

fn asks_to_amend(words: &[String]) -> bool {
    let (mut words, mut asks) = (words.iter().map(String::as_str), false);
    while let Some(word) = words.next() {
        let letters = word.strip_prefix('-').filter(|rest| !rest.starts_with('-'));
        let first_with_value = letters.and_then(|own| own.find(['m', 'F', 'c', 'C', 't']));
        match word {
            "--" => break,
            "--no-amend" => asks = false,
            // Git takes any start of an option that is not ambiguous.
            _ if word.len() > 3 && "--amend".starts_with(word) => asks = true,
            _ if WITH_TEXT.contains(&word)
                || first_with_value.is_some_and(|at| at + 2 == word.len()) =>
            {
                words.next();
            }
            _ => {}
        }
    }
    asks
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_an_option_asks_to_amend() {
        let asks =
            |line: &str| super::asks_to_amend(&Vec::from_iter(line.split(' ').map(String::from)));
        for line in ["--amend", "-qa --amen", "-m x --amend", "-mtrim --amend"] {
            assert!(asks(line), "{line}");
        }
        for line in ["-a", "-am --amend", "--message --amend", "-- --amend", "--amend --no-amend"] {
            assert!(!asks(line), "{line}");
        }
    }
}
