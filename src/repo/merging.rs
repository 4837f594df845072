//! What git knows of a merge: its own merge of lines, and the stages of an unfinished one.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::process::{Command, Stdio};

use super::command::{self, fields};
use super::{Error, Repo, Result};

fn failed(error: std::io::Error) -> Error {
    Error::Git(format!("cannot run git: {error}"))
}

/// What `git merge-file` makes of the base, ours and theirs, and whether that is free of conflicts.
/// `None` if git takes them for binary files.
pub fn merge_lines(
    texts: [&[u8]; 3],
    labels: &[String; 3],
    marker_size: usize,
) -> Result<Option<(Vec<u8>, bool)>> {
    let unwritten = |error| Error::Write(format!("cannot write a temporary file: {error}"));
    let scratch = tempfile::tempdir().map_err(unwritten)?;
    let files = ["base", "ours", "theirs"].map(|name| scratch.path().join(name));
    for (file, text) in files.iter().zip(texts) {
        std::fs::write(file, text).map_err(unwritten)?;
    }
    let mut command = Command::new("git");
    command.args(["merge-file", "--stdout", "--quiet", &format!("--marker-size={marker_size}")]);
    command.args(shows_base().then_some("--diff3"));
    let order = [1, 0, 2];
    command
        .args(order.iter().flat_map(|&at| ["-L", &labels[at]]))
        .arg("--")
        .args(order.map(|at| &files[at]));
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
    pub blob: String,
}

/// Changes to the index, for [`Repo::update_index`].
#[derive(Default)]
pub struct Staging(String);

impl Staging {
    /// Stages a file, which marks its conflict as resolved.
    pub fn resolve(&mut self, path: &str, mode: &str, blob: &str) {
        self.0 += &format!("{mode} {blob} 0\t{path}\0");
    }

    /// Leaves a file unmerged, with this base, ours and theirs.
    pub fn dispute(&mut self, path: &str, mode: &str, blobs: [Option<&str>; 3]) {
        let length = blobs.iter().flatten().map(|blob| blob.len()).max().unwrap_or_default();
        self.0 += &format!("0 {}\t{path}\0", "0".repeat(length));
        for (stage, blob) in (1..).zip(blobs) {
            self.0.extend(blob.map(|blob| format!("{mode} {blob} {stage}\t{path}\0")));
        }
    }
}

impl Repo {
    pub(super) fn git_at_top(&self, args: &[&str]) -> Result<Vec<u8>> {
        let root = self.root()?.to_string_lossy();
        self.git(&[&["-C", &root, "--literal-pathspecs"], args].concat())
    }

    /// The base, ours and theirs of each file with a conflict, by its path from the top.
    pub fn unmerged(&self) -> Result<BTreeMap<String, [Option<Stage>; 3]>> {
        let mut stages_by_path = BTreeMap::<String, [Option<Stage>; 3]>::new();
        for entry in fields(&self.git_at_top(&["ls-files", "--unmerged", "-z"])?) {
            let Some((about, path)) = entry.split_once('\t') else { continue };
            if let [_, blob, number @ ("1" | "2" | "3")] = about.split(' ').collect::<Vec<_>>()[..]
            {
                let stage = Stage { blob: blob.to_owned() };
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

    /// Stores a file's content as `git add` would, and gives its blob.
    pub fn store(&self, path: &str, content: &[u8]) -> Result<String> {
        self.git_with_input(&["hash-object", "-w", "--stdin", &format!("--path={path}")], content)
    }

    /// The mode that the index has for a file, in any stage.
    pub fn staged_mode(&self, path: &str) -> Result<String> {
        let entries = self.git_at_top(&["ls-files", "--stage", "-z", "--", path])?;
        let mode = fields(&entries).last().and_then(|entry| Some(entry.split_once(' ')?.0.into()));
        Ok(mode.unwrap_or_else(|| "100644".into()))
    }

    /// The tracked files that a sparse checkout leaves out.
    pub fn sparse_paths(&self) -> Result<BTreeSet<String>> {
        let sparse = self.index()?.iter().filter(|(_, entry)| entry.sparse);
        Ok(sparse.map(|(path, _)| path.clone()).collect())
    }

    /// Makes all the changes in one step.
    pub fn update_index(&self, Staging(entries): &Staging) -> Result<()> {
        self.git_with_input(&["update-index", "-z", "--index-info"], entries.as_bytes())?;
        // Until git has looked at the files again, it takes them for edited.
        let _ = self.git_at_top(&["update-index", "-q", "--unmerged", "--refresh"]);
        Ok(())
    }

    pub(super) fn git_with_input(&self, args: &[&str], input: &[u8]) -> Result<String> {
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
