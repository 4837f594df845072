//! What git knows of a merge: its own merge of lines, and the stages of an unfinished one.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::command::{self, fields};
use super::{Error, Repo, Result};

fn failed(error: std::io::Error) -> Error {
    Error::Git(format!("cannot run git: {error}"))
}

/// What `git merge-file` makes of the base, ours and theirs, and whether that is free of conflicts.
/// `None` if git takes them for binary files.
pub fn merge_lines(
    files: [&Path; 3],
    labels: &[String; 3],
    marker_size: usize,
) -> Result<Option<(Vec<u8>, bool)>> {
    let mut command = Command::new("git");
    command.args(["merge-file", "--stdout", "--quiet", &format!("--marker-size={marker_size}")]);
    command.args(shows_base().then_some("--diff3"));
    let order = [1, 0, 2];
    command
        .args(order.iter().flat_map(|&at| ["-L", &labels[at]]))
        .arg("--")
        .args(order.map(|at| files[at]));
    let output = command.stdin(Stdio::null()).output().map_err(failed)?;
    // Its status is the number of conflicts, up to 127.
    Ok(output
        .status
        .code()
        .filter(|code| (0..=127).contains(code))
        .map(|code| (output.stdout, code == 0)))
}

/// Whether `merge.conflictStyle` asks for the base to be shown in a conflict.
pub fn shows_base() -> bool {
    let style = command::git(None, &["config", "merge.conflictStyle"]).map(command::line);
    style.is_ok_and(|style| style.ends_with("diff3"))
}

/// A version of a file whose merge is unfinished.
#[derive(Clone, Debug)]
pub struct Stage {
    mode: String,
    pub blob: String,
}

impl Repo {
    fn git_at_top(&self, args: &[&str]) -> Result<Vec<u8>> {
        let root = self.root()?.to_string_lossy();
        self.git(&[&["-C", &root, "--literal-pathspecs"], args].concat())
    }

    /// The base, ours and theirs of each file with a conflict, by its path from the top.
    pub fn unmerged(&self) -> Result<BTreeMap<String, [Option<Stage>; 3]>> {
        let mut stages_by_path = BTreeMap::<String, [Option<Stage>; 3]>::new();
        for entry in fields(&self.git_at_top(&["ls-files", "--unmerged", "-z"])?) {
            let Some((about, path)) = entry.split_once('\t') else { continue };
            if let [mode, blob, number @ ("1" | "2" | "3")] =
                about.split(' ').collect::<Vec<_>>()[..]
            {
                let stage = Stage { mode: mode.to_owned(), blob: blob.to_owned() };
                let at = usize::from(number.as_bytes()[0] - b'1');
                stages_by_path.entry(path.to_owned()).or_default()[at] = Some(stage);
            }
        }
        Ok(stages_by_path)
    }

    /// A blob as a checkout would write it to a path.
    pub fn read_as(&self, path: &str, blob: &str) -> Result<Vec<u8>> {
        self.git_at_top(&["cat-file", "--filters", &format!("--path={path}"), blob])
    }

    /// The name that some bytes have as a blob.
    pub fn blob_of(&self, content: &[u8]) -> Result<String> {
        self.git_with_input(&["hash-object", "--no-filters", "--stdin"], content)
    }

    /// Likewise, a file of a commit; `None` if it has none there.
    pub fn read_checked_out(&self, commit: &str, path: &str) -> Option<Vec<u8>> {
        self.git_at_top(&["cat-file", "--filters", &format!("{commit}:{path}")]).ok()
    }

    /// Gives the base, ours or theirs (0, 1 or 2) of an unmerged file another content.
    pub fn write_stage(&self, path: &str, at: usize, stage: &Stage, content: &[u8]) -> Result<()> {
        let blob = self.git_with_input(
            &["hash-object", "-w", "--stdin", &format!("--path={path}")],
            content,
        )?;
        let entry = format!("{} {blob} {}\t{path}\0", stage.mode, at + 1);
        self.git_with_input(&["update-index", "-z", "--index-info"], entry.as_bytes()).map(|_| ())
    }

    /// Stages files, which marks their conflicts as resolved.
    pub fn add(&self, paths: &[&str]) -> Result<()> {
        self.git_at_top(&[&["add", "--"], paths].concat()).map(|_| ())
    }

    /// The commit that is being merged or picked, and the one that its changes are counted from.
    pub fn incoming(&self) -> Option<(String, Option<String>)> {
        let commit = |name: &str| self.git_line(&["rev-parse", "--quiet", "--verify", name]).ok();
        if let Some(theirs) = commit("MERGE_HEAD") {
            let base = self.git_line(&["merge-base", "HEAD", &theirs]).ok();
            return Some((theirs, base));
        }
        let theirs = commit("CHERRY_PICK_HEAD").or_else(|| commit("REBASE_HEAD"))?;
        let parent = commit(&format!("{theirs}^"));
        Some((theirs, parent))
    }

    /// The command that ends the operation that is under way.
    pub fn continuation(&self) -> Option<&'static str> {
        let signs = [
            ("rebase-merge", "git rebase --continue"),
            ("rebase-apply", "git rebase --continue"),
            ("MERGE_HEAD", "git merge --continue"),
            ("CHERRY_PICK_HEAD", "git cherry-pick --continue"),
            ("REVERT_HEAD", "git revert --continue"),
        ];
        let is_there = |name: &str| self.git_path(name).is_ok_and(|path| path.exists());
        signs.into_iter().find(|(name, _)| is_there(name)).map(|(_, command)| command)
    }

    /// The folder in which git keeps the state of a rebase, or of a cherry-pick of several commits.
    pub fn sequence(&self) -> Option<PathBuf> {
        let folders = ["rebase-merge", "sequencer"].into_iter();
        folders.filter_map(|name| self.git_path(name).ok()).find(|folder| folder.is_dir())
    }

    /// The commits that it has yet to apply, in order.
    pub fn upcoming(&self) -> Vec<String> {
        let read = |name: &str| std::fs::read(self.sequence()?.join(name)).ok();
        let todo = read("git-rebase-todo").or_else(|| read("todo")).unwrap_or_default();
        let commit = |line: &str| {
            let mut words = line.split_whitespace().filter(|word| !word.starts_with('-'));
            let applies = matches!(
                words.next()?,
                "pick" | "p" | "reword" | "r" | "edit" | "e" | "squash" | "s" | "fixup" | "f"
            );
            words.next().filter(|_| applies).map(str::to_owned)
        };
        String::from_utf8_lossy(&todo).lines().filter_map(commit).collect()
    }

    /// Each version that those commits change a file from or to, as its blob and path.
    pub fn upcoming_blobs(&self) -> Result<BTreeMap<String, String>> {
        let mut path_by_blob = BTreeMap::new();
        for commit in self.upcoming() {
            let raw =
                self.git_at_top(&["diff-tree", "-r", "-z", "--no-commit-id", &commit, "--"])?;
            for [about, path] in Vec::from_iter(fields(&raw)).as_chunks::<2>().0 {
                let words: Vec<&str> = about.trim_start_matches(':').split(' ').collect();
                let sides = words.iter().zip(words.iter().skip(2)).take(2);
                let files = sides.filter(|(mode, _)| mode.starts_with("100"));
                path_by_blob.extend(files.map(|(_, blob)| (blob.to_string(), path.to_string())));
            }
        }
        Ok(path_by_blob)
    }

    fn git_with_input(&self, args: &[&str], input: &[u8]) -> Result<String> {
        let mut command = Command::new("git");
        command.current_dir(self.root()?).args(args).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().map_err(failed)?;
        let written = child.stdin.take().expect("it was started with a pipe").write_all(input);
        let output = child.wait_with_output().map_err(failed)?;
        if !output.status.success() {
            return Err(Error::Git(command::line(output.stderr)));
        }
        written.map(|()| command::line(output.stdout)).map_err(failed)
    }
}
