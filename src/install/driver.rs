//! The `diff.owl` section of the repository's git config, which no clone inherits.
//!
//! Git runs each command through a shell, and dies if it fails. So a command looks for the program
//! on the `PATH`, then where `init` found it, and without either does what git would have done.

use std::path::PathBuf;

use super::Result;
use crate::repo::{Repo, paths};

/// Where the program was when `init` ran. The hooks read it too.
const PROGRAM: &str = "owl.program";

/// Keys of the section, the command that serves each, and what stands in for it. There `$3` is the
/// first of git's arguments.
const COMMANDS: [(&str, &str, &str); 2] = [
    (
        "command",
        "driver",
        r#"test $# -lt 9 || git diff --no-index --no-ext-diff --no-textconv -- "$4" "$7" || :"#,
    ),
    ("textconv", "textconv", r#"cat -- "$3""#),
];

/// Shell code that runs one of our commands on the arguments that follow it.
fn launcher(command: &str, stand_in: &str) -> String {
    let find = format!(r#"command -v git-owl || command -v "$(git config {PROGRAM})""#);
    let warn = "echo 'git-owl was not found; install it and run git owl init' >&2";
    // A path can start with a dash.
    format!(r#"owl() {{ p=$({find}) && exec "$p" "$@"; {warn}; {stand_in}; }}; owl {command} --"#)
}

/// This program's path. A link to it on the `PATH` is preferred, as that outlasts an upgrade.
fn program() -> Option<PathBuf> {
    let own = std::env::current_exe().ok()?;
    let real = paths::real(&own).ok();
    let name = format!("git-owl{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut on_path = std::env::split_paths(&path).map(|folder| folder.join(&name));
    let leads_here =
        |file: &PathBuf| file.is_absolute() && real.is_some() && paths::real(file).ok() == real;
    Some(on_path.find(leads_here).unwrap_or(own))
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
    let program = program().map(|program| paths::text(&program));
    if program.is_some() && get(repo, PROGRAM) != program {
        set(repo, PROGRAM, program.as_deref())?;
        done.push(format!("Set {PROGRAM}, for clients that do not have git-owl on their PATH."));
    }
    for (name, command, stand_in) in COMMANDS {
        let (key, wanted) = (format!("diff.owl.{name}"), launcher(command, stand_in));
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
    if get(repo, PROGRAM).is_some() {
        set(repo, PROGRAM, None)?;
    }
    for (name, command, _) in COMMANDS {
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
