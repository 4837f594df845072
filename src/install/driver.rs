//! The `diff.owl` section of the repository's git config, which no clone inherits.

use super::Result;
use crate::repo::{Repo, paths};

/// Keys of the section, and the command that serves each.
const COMMANDS: [(&str, &str); 2] = [("command", "driver"), ("textconv", "textconv")];

/// How a shell can start this program: by name if it is on the path, so that it can move.
pub fn program() -> String {
    let name = format!("git-owl{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_on_path = std::env::split_paths(&path)
        .any(|folder| folder.is_absolute() && folder.join(&name).is_file());
    match std::env::current_exe() {
        Ok(own) if !is_on_path => format!("'{}'", paths::text(&own).replace('\'', r"'\''")),
        _ => "git-owl".to_owned(),
    }
}

fn get(repo: &Repo, key: &str) -> Option<String> {
    repo.git_line(&["config", "--local", "--get", key]).ok()
}

fn set(repo: &Repo, key: &str, value: Option<&str>) -> Result<()> {
    match value {
        Some(value) => repo.git(&["config", "--local", "--replace-all", "--", key, value])?,
        None => repo.git(&["config", "--local", "--unset-all", key])?,
    };
    Ok(())
}

fn is_ours(value: &str, command: &str) -> bool {
    value.contains("git-owl") && value.ends_with(&format!(" {command} --"))
}

pub fn install(repo: &Repo) -> Result<Vec<String>> {
    let mut done = Vec::new();
    for (name, command) in COMMANDS {
        // A path can start with a dash.
        let (key, wanted) = (format!("diff.owl.{name}"), format!("{} {command} --", program()));
        match get(repo, &key) {
            Some(value) if value == wanted => continue,
            Some(value) if !is_ours(&value, command) => {
                set(repo, &format!("owl.replaced.{name}"), Some(&value))?;
                done.push(format!("Set {key}; `git owl uninstall` brings back `{value}`."));
            }
            _ => done.push(format!("Set {key}.")),
        }
        set(repo, &key, Some(&wanted))?;
    }
    Ok(done)
}

pub fn uninstall(repo: &Repo) -> Result<Vec<String>> {
    let mut done = Vec::new();
    for (name, command) in COMMANDS {
        let (key, kept) = (format!("diff.owl.{name}"), format!("owl.replaced.{name}"));
        let replaced = get(repo, &kept);
        if get(repo, &key).is_some_and(|value| is_ours(&value, command)) {
            set(repo, &key, replaced.as_deref())?;
            done.push(format!("{} {key}.", if replaced.is_some() { "Restored" } else { "Unset" }));
        }
        if replaced.is_some() {
            set(repo, &kept, None)?;
        }
    }
    Ok(done)
}
