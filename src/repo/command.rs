//! Running the git command.

use std::path::Path;
use std::process::{Command, Stdio};

use super::{Error, Result};

/// Runs git where we were started, or else on another repository, and returns its output.
pub fn git(other: Option<&Path>, args: &[&str]) -> Result<Vec<u8>> {
    let mut command = Command::new("git");
    if let Some(git_dir) = other {
        // A hook's environment describes the outer repository.
        for name in ["GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"] {
            command.env_remove(name);
        }
        command.env("GIT_DIR", git_dir);
    }
    run(command, args)
}

/// Runs git where we were started, on another index file.
pub fn git_with_index(index: &Path, args: &[&str]) -> Result<Vec<u8>> {
    let mut command = Command::new("git");
    command.env("GIT_INDEX_FILE", index);
    run(command, args)
}

/// Runs git where we were started, on an address that came with a commit. As for submodules, git then
/// keeps to the protocols that are safe, and it asks for no password.
pub fn git_with_untrusted_address(args: &[&str]) -> Result<Vec<u8>> {
    let mut command = Command::new("git");
    command.env("GIT_PROTOCOL_FROM_USER", "0").env("GIT_TERMINAL_PROMPT", "0");
    run(command, args)
}

/// `git difftool` opens its tool through an external diff of its own, which our driver overrules.
/// Under it, this passes the driver's arguments on, and returns whether git should go on.
pub fn hand_to_difftool(args: &[std::ffi::OsString]) -> Result<Option<bool>> {
    if std::env::var_os("GIT_EXTERNAL_DIFF").is_none_or(|own| own != "git-difftool--helper") {
        return Ok(None);
    }
    let status = Command::new("git").arg("difftool--helper").args(args).status();
    Ok(Some(status.map_err(|error| Error::Git(format!("cannot run git: {error}")))?.success()))
}

fn run(mut command: Command, args: &[&str]) -> Result<Vec<u8>> {
    let output = command.args(args).stdin(Stdio::null()).output();
    let output = output.map_err(|error| Error::Git(format!("cannot run git: {error}")))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let said = String::from_utf8_lossy(&output.stderr).replace('\t', "    ");
    Err(Error::Git(match said.trim().trim_start_matches("fatal: ") {
        "" => format!("`git {}` failed", args.join(" ")),
        said => said.to_owned(),
    }))
}

/// Output of one line, without its end.
pub fn line(output: Vec<u8>) -> String {
    String::from_utf8_lossy(&output).trim_end_matches(['\n', '\r']).to_owned()
}

/// The fields of output that was asked for with `-z`.
pub fn fields(output: &[u8]) -> impl Iterator<Item = String> {
    let fields = output.split_inclusive(|&byte| byte == 0);
    fields.map(|field| String::from_utf8_lossy(field.strip_suffix(&[0]).unwrap_or(field)).into())
}

/// Whether the user lets a repository's files refer to files outside it. Only git sees all of its
/// configuration, `git -c` included, and no commit can change that.
pub fn outside_is_allowed() -> bool {
    git(None, &["config", "--type=bool", "owl.allowOutside"]).is_ok_and(|set| line(set) == "true")
}

/// Git's own difference between the lines of two files; empty if it gives none.
pub fn line_diff(old: &Path, new: &Path) -> String {
    let plain = ["diff", "--no-index", "--no-ext-diff", "--no-textconv", "--no-color", "--"];
    let said = Command::new("git").args(plain).args([old, new]).output();
    String::from_utf8_lossy(&said.map(|said| said.stdout).unwrap_or_default()).into_owned()
}
