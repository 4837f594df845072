//! The commits that a rebase or a cherry-pick has yet to apply, and copies to take their place.

use std::path::PathBuf;

use super::command::{self, fields};
use super::{Error, Repo, Result};

/// Git's list of what is left to do.
pub struct Todo {
    pub file: PathBuf,
    pub content: Vec<u8>,
}

impl Todo {
    /// In order, by the names that the list gives them.
    pub fn commits(&self) -> Vec<&str> {
        self.lines().filter_map(commit_of).collect()
    }

    /// The list with other commits in the place of some.
    pub fn with(&self, copies: &[(&str, String)]) -> Vec<u8> {
        let replaced = |line: &[u8]| {
            let (old, new) = copies.iter().find(|(old, _)| commit_of(line) == Some(old))?;
            let at = memchr::memmem::find(line, format!(" {old}").as_bytes())? + 1;
            Some([&line[..at], new.as_bytes(), &line[at + old.len()..]].concat())
        };
        self.lines().flat_map(|line| replaced(line).unwrap_or_else(|| line.to_vec())).collect()
    }

    fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.content.split_inclusive(|&byte| byte == b'\n')
    }
}

/// The subject that ends the line may be in any encoding.
fn commit_of(line: &[u8]) -> Option<&str> {
    let words = line.split(u8::is_ascii_whitespace).flat_map(str::from_utf8);
    let mut words = words.filter(|word| !word.is_empty() && !word.starts_with('-'));
    let applies = matches!(
        words.next()?,
        "pick" | "p" | "reword" | "r" | "edit" | "e" | "squash" | "s" | "fixup" | "f"
    );
    words.next().filter(|_| applies)
}

/// A plain file in a commit.
#[derive(Clone)]
pub struct Stored {
    pub path: String,
    pub mode: String,
    pub blob: String,
}

impl Repo {
    pub fn todo(&self) -> Option<Todo> {
        ["rebase-merge/git-rebase-todo", "sequencer/todo"].into_iter().find_map(|name| {
            let file = self.git_path(name).ok()?;
            Some(Todo { content: std::fs::read(&file).ok()?, file })
        })
    }

    /// The patches that `git am` or `git rebase --apply` has yet to apply.
    pub fn later_patches(&self) -> Vec<Vec<u8>> {
        let Ok(folder) = self.git_path("rebase-apply") else { return Vec::new() };
        let next = std::fs::read(folder.join("next")).map(command::line);
        let Some(current) = next.ok().and_then(|next| next.parse::<u32>().ok()) else {
            return Vec::new();
        };
        (current + 1..).map_while(|n| std::fs::read(folder.join(format!("{n:04}"))).ok()).collect()
    }

    /// The files that a commit changes, as they are before it and after it.
    pub fn changed_by(&self, commit: &str) -> Result<[Vec<Stored>; 2]> {
        let raw = self.git_at_top(&["diff-tree", "-r", "-z", "--no-commit-id", commit, "--"])?;
        let mut sides: [Vec<Stored>; 2] = Default::default();
        for [about, path] in Vec::from_iter(fields(&raw)).as_chunks::<2>().0 {
            let words: Vec<&str> = about.trim_start_matches(':').split(' ').collect();
            for (side, (mode, blob)) in sides.iter_mut().zip(words.iter().zip(words.iter().skip(2)))
            {
                let stored =
                    Stored { path: path.clone(), mode: (*mode).into(), blob: (*blob).into() };
                side.extend(mode.starts_with("100").then_some(stored));
            }
        }
        Ok(sides)
    }

    /// A copy of a commit and of its parent, each with other files. It is good only for being picked,
    /// which takes the author, the message and the difference between the two.
    pub fn copy_commit(&self, commit: &str, [before, after]: &[Vec<Stored>; 2]) -> Result<String> {
        let parent = self.commit_with(&format!("{commit}^"), before, None)?;
        self.commit_with(commit, after, Some(&parent))
    }

    fn commit_with(&self, commit: &str, files: &[Stored], parent: Option<&str>) -> Result<String> {
        let scratch = tempfile::tempdir().map_err(|error| Error::Write(error.to_string()))?;
        let (index, root) = (scratch.path().join("index"), self.root()?.to_string_lossy());
        let git = |args: &[&str]| command::git_with_index(&index, &[&["-C", &root], args].concat());
        git(&["read-tree", commit])?;
        for Stored { path, mode, blob } in files {
            git(&["update-index", "--cacheinfo", mode, blob, path])?;
        }
        let mut copy = format!("tree {}\n", command::line(git(&["write-tree"])?)).into_bytes();
        copy.extend(parent.iter().flat_map(|parent| format!("parent {parent}\n").into_bytes()));
        let original = self.git(&["cat-file", "commit", commit])?;
        let end = memchr::memmem::find(&original, b"\n\n").map_or(original.len(), |at| at + 1);
        let is_kept = |line: &&[u8]| {
            ["author ", "committer ", "encoding "]
                .iter()
                .any(|key| line.starts_with(key.as_bytes()))
        };
        copy.extend(
            original[..end].split_inclusive(|&byte| byte == b'\n').filter(is_kept).flatten(),
        );
        copy.extend(&original[end..]);
        self.git_with_input(&["hash-object", "-t", "commit", "-w", "--stdin"], &copy)
    }
}
