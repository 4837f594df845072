//! The `diff.owl` and `merge.owl` sections of the repository's git config, which no clone inherits.
//!
//! Git runs each command through a shell, and dies if a diff fails. So a command looks for the program
//! on the `PATH`, then where `init` found it, and without either does what git would have done.

use std::path::{Path, PathBuf};

use super::Result;
use super::doctor::{Fault, Lack};
use crate::repo::{Repo, command, paths};

/// Where the program was when `init` ran. The hooks read it too.
const PROGRAM: &str = "owl.program";
const ANCESTOR: &str = "owl-ancestor";

/// Keys of `diff.owl`, the command that serves each, and what stands in for it. There `$3` is the
/// first of git's arguments.
const COMMANDS: [(&str, &str, &str); 2] = [
    (
        "command",
        "driver",
        r#"test $# -lt 9 || git diff --no-index --no-ext-diff --no-textconv -- "$4" "$7" || :"#,
    ),
    ("textconv", "textconv", r#"cat -- "$3""#),
];

/// Shell code that gives the program's path.
const FIND: &str = r#"command -v git-owl || command -v "$(git config owl.program)""#;
const WARN: &str = "echo 'git-owl was not found; install it and run git owl init' >&2";

/// Shell code that runs one of our commands on the arguments that follow it.
fn launcher(command: &str, stand_in: &str) -> String {
    // A path can start with a dash.
    format!(r#"owl() {{ p=$({FIND}) && exec "$p" "$@"; {WARN}; {stand_in}; }}; owl {command} --"#)
}

/// Shell code for a merge driver. Git's own merge stands in only if the program is missing, and it
/// too replaces our file in one step. A program that fails has decided nothing, so `on_failure` runs.
/// There `$3` is our file, and `$8` its path.
fn merger(options: &str, on_failure: &str) -> String {
    let run = r#""$p" "$@"; s=$?; test $s -le 1 && exit $s"#;
    let lines = r#"git merge-file -p --marker-size="$6" -L ours -L base -L theirs -- "$3" "$2" "$4" >"$3.new""#;
    let stand_in = format!(
        r#"{lines}; s=$?; test $s -le 127 && mv -f -- "$3.new" "$3" && exit $((s > 0)); rm -f -- "$3.new""#
    );
    let arguments = format!("merge %O %A %B --marker-size %L --path %P {options}");
    format!(
        "owl() {{ if p=$({FIND}); then {run}; else {WARN}; {stand_in}; fi; {on_failure}; }}; owl {arguments}"
    )
}

/// Git takes this for a conflict, and leaves our side without a marker.
const LEAVE_OURS: &str = r#"echo "$8: the merge failed with status $s, so the file may lack their edits. Do not add it; run: git checkout --merge -- $8" >&2; exit 1"#;
/// Git passes over a conflict in a merge base. It gives up if the result is gone.
const GIVE_UP: &str = r#"rm -f -- "$3"; exit 129"#;

/// A key of the config, with our value for it.
struct Setting {
    key: String,
    value: String,
    /// Where another's value is kept meanwhile.
    kept: String,
    /// What each value of ours has had in it.
    sign: String,
}

/// In an order in which each can be set: git refuses a merge driver that has no command.
fn settings() -> Vec<Setting> {
    let diff = COMMANDS.map(|(name, command, stand_in)| Setting {
        key: format!("diff.owl.{name}"),
        value: launcher(command, stand_in),
        kept: format!("owl.replaced.{name}"),
        sign: format!(" {command} --"),
    });
    // Where there are several merge bases, git first merges those, by the driver that `recursive` names.
    let merge = [
        ("owl-ancestor.driver", merger("--ancestor", GIVE_UP), "owl merge %O"),
        ("owl.driver", merger("--labels %S %X %Y", LEAVE_OURS), "owl merge %O"),
        ("owl.recursive", ANCESTOR.to_owned(), ANCESTOR),
    ];
    let merge = merge.map(|(name, value, sign)| Setting {
        key: format!("merge.{name}"),
        value,
        kept: format!("owl.replaced.merge-{}", name.replace('.', "-")),
        sign: sign.to_owned(),
    });
    diff.into_iter().chain(merge).collect()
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

/// Where the value that git uses comes from, and that value. It may be a worktree's or an included one.
fn in_effect(repo: &Repo, key: &str) -> Option<(String, String)> {
    let said = repo.git(&["config", "-z", "--show-origin", "--get", key]).ok()?;
    let mut fields = command::fields(&said);
    Some((
        fields.next()?.trim_start_matches("file:").trim_end_matches(':').to_owned(),
        fields.next()?,
    ))
}

fn set(repo: &Repo, key: &str, value: Option<&str>) -> Result<()> {
    match value {
        Some(value) => repo.git(&["config", "--local", "--replace-all", "--", key, value])?,
        None => repo.git(&["config", "--local", "--unset-all", key])?,
    };
    Ok(())
}

fn is_ours(value: &str, sign: &str) -> bool {
    value.contains(sign) && (value == sign || value.contains("git-owl"))
}

pub fn install(repo: &Repo) -> Result<Vec<String>> {
    let mut done = Vec::new();
    let program = program().map(|program| paths::text(&program));
    if program.is_some() && get(repo, PROGRAM) != program {
        set(repo, PROGRAM, program.as_deref())?;
        done.push(format!("Set {PROGRAM}, for clients that do not have git-owl on their PATH."));
    }
    for Setting { key, value: wanted, kept, sign } in settings() {
        match get(repo, &key) {
            Some(value) if value == wanted => continue,
            Some(value) if !is_ours(&value, &sign) => {
                set(repo, &kept, Some(&value))?;
                done.push(format!("Set {key}; `git owl uninstall` brings back `{value}`."));
            }
            _ => done.push(format!("Set {key}.")),
        }
        set(repo, &key, Some(&wanted))?;
    }
    Ok(done)
}

pub(super) fn faults(repo: &Repo) -> Vec<Fault> {
    let has_program = get(repo, PROGRAM).is_some_and(|program| Path::new(&program).is_file());
    let fault = |Setting { key, value: wanted, sign, .. }| {
        let lack = match get(repo, &key) {
            Some(value) if value == wanted => {
                let (origin, _) = in_effect(repo, &key).filter(|(_, own)| *own != wanted)?;
                return Some(Fault::Overridden { key, origin });
            }
            Some(value) if is_ours(&value, &sign) => Lack::Outdated,
            Some(_) => Lack::Foreign,
            None => Lack::Absent,
        };
        Some(Fault::Setting { key, lack })
    };
    let program = (!has_program).then_some(Fault::Program);
    // Of git's strategies for two branches, only these call a driver.
    let calls_drivers =
        |name: &str| matches!(name.split(' ').next(), Some("ort" | "recursive" | "subtree"));
    let strategy = in_effect(repo, "pull.twohead").filter(|(_, name)| !calls_drivers(name));
    let strategy =
        strategy.map(|(origin, _)| Fault::Overridden { key: "pull.twohead".into(), origin });
    program.into_iter().chain(settings().into_iter().filter_map(fault)).chain(strategy).collect()
}

pub fn uninstall(repo: &Repo) -> Result<Vec<String>> {
    let mut done = Vec::new();
    if get(repo, PROGRAM).is_some() {
        set(repo, PROGRAM, None)?;
    }
    for Setting { key, kept, sign, .. } in settings().into_iter().rev() {
        let replaced = get(repo, &kept);
        if get(repo, &key).is_some_and(|value| is_ours(&value, &sign)) {
            set(repo, &key, replaced.as_deref())?;
            done.push(format!("{} {key}.", if replaced.is_some() { "Restored" } else { "Unset" }));
        }
        if replaced.is_some() {
            set(repo, &kept, None)?;
        }
    }
    Ok(done)
}
