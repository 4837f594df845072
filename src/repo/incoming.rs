//! Which commit is being merged, picked or reverted.
//!
//! Git notes that only once the operation has stopped, and leaves some of its notes behind
//! afterwards. To a merge driver it says even less.

use super::Repo;
use super::command::line;

/// Their side of a merge. Ours is HEAD.
#[derive(Clone, Debug)]
pub struct Incoming {
    pub theirs: String,
    /// The commit that their changes are counted from, if there is one.
    pub base: Option<String>,
}

/// How many of a file's commits are searched for the one that is being picked.
const SEARCHED: &str = "--max-count=500";

impl Repo {
    fn state(&self, name: &str) -> Option<String> {
        std::fs::read(self.git_path(name).ok()?).ok().map(line)
    }

    fn has_state(&self, name: &str) -> bool {
        self.git_path(name).is_ok_and(|path| path.exists())
    }

    fn commit_named(&self, name: &str) -> Option<String> {
        self.find(name, "commit").map(|id| id.to_string())
    }

    fn merged(&self, name: &str) -> Option<Incoming> {
        let base = self.merge_base("HEAD", name).ok().map(|id| id.to_string());
        Some(Incoming { theirs: self.commit_named(name)?, base })
    }

    fn picked(&self, name: &str) -> Option<Incoming> {
        let theirs = self.commit_named(name)?;
        Some(Incoming { base: self.commit_named(&format!("{theirs}^")), theirs })
    }

    fn reverted(&self, name: &str) -> Option<Incoming> {
        let Incoming { theirs, base } = self.picked(name)?;
        Some(Incoming { theirs: base?, base: Some(theirs) })
    }

    /// Whether a squash, a pick or a rebase may be waiting for its commit. It costs one call of git.
    pub fn has_stopped(&self) -> bool {
        let Ok(head) = self.git_path("HEAD") else { return false };
        // A reftable holds the name of a picked commit, but not the draft of its message.
        ["SQUASH_MSG", "MERGE_MSG", "rebase-merge", "rebase-apply"]
            .iter()
            .any(|name| head.with_file_name(name).exists())
    }

    /// What an operation that has stopped brings in: several commits for an octopus merge, and none
    /// where git keeps no note, as for `git am` and `git stash pop`.
    pub fn incoming(&self) -> Vec<Incoming> {
        if let Some(heads) = self.state("MERGE_HEAD") {
            return heads.lines().filter_map(|head| self.merged(head)).collect();
        }
        let squashed = self.squashed();
        if !squashed.is_empty() {
            return squashed;
        }
        // `REBASE_HEAD` outlasts its rebase, and at an `edit` its commit is made already.
        let is_picking = || {
            self.has_state("rebase-apply/rebasing")
                || self.has_state("rebase-merge") && !self.has_state("rebase-merge/amend")
        };
        let named = |name: &str| self.git_line(&["rev-parse", "--quiet", "--verify", name]).ok();
        let picked =
            named("CHERRY_PICK_HEAD").or_else(|| named("REBASE_HEAD").filter(|_| is_picking()));
        let picked = picked.and_then(|commit| self.picked(&commit));
        Vec::from_iter(picked.or_else(|| self.reverted(&named("REVERT_HEAD")?)))
    }

    /// The branches of a `git merge --squash` that is not yet committed. Only the draft of the
    /// message names their commits.
    fn squashed(&self) -> Vec<Incoming> {
        let message = self.state("SQUASH_MSG").filter(|it| it.starts_with("Squashed commit of"));
        let message = message.unwrap_or_default();
        let commits =
            message.lines().filter_map(|line| line.strip_prefix("commit ")?.split(' ').next());
        // The newest come first, and a command line has room for only so many.
        let commits: Vec<&str> = commits.take(500).collect();
        if commits.is_empty() {
            return Vec::new();
        }
        let tips = self.git_line(&[&["merge-base", "--independent"], &commits[..]].concat());
        tips.unwrap_or_default().lines().filter_map(|tip| self.merged(tip)).collect()
    }

    /// For a merge driver, which is given the blobs of the base and of theirs, and from git 2.44 on a
    /// label that begins with a name of their commit. Each sign is tried against their blob.
    pub fn being_merged(&self, path: &str, blobs: [&str; 2], label: &str) -> Option<Incoming> {
        let has = |commit: &str, blob: &str| {
            let listing = self.git(&["ls-tree", "-r", "--full-tree", commit]).unwrap_or_default();
            memchr::memmem::find(&listing, blob.as_bytes()).is_some()
        };
        let heads = std::env::vars_os()
            .filter_map(|(name, _)| Some(name.to_str()?.strip_prefix("GITHEAD_")?.to_owned()));
        let heads = heads.filter(|head| Some(head) != self.commit_named("HEAD").as_ref());
        if let Some(merged) = heads.filter_map(|head| self.merged(&head)).next() {
            return Some(merged);
        }
        let commit_of = |line: Option<&str>| {
            line?.split(' ').skip(1).find(|word| !word.starts_with('-')).map(str::to_owned)
        };
        let named = [
            self.state("rebase-merge/done").and_then(|done| commit_of(done.lines().last())),
            self.state("sequencer/todo").and_then(|todo| commit_of(todo.lines().next())),
            label.trim_start_matches("parent of ").split(' ').next().map(str::to_owned),
            Some("refs/stash".to_owned()),
        ];
        let fits = |one: &Incoming| {
            has(&one.theirs, blobs[1]) && one.base.as_ref().is_none_or(|base| has(base, blobs[0]))
        };
        let mut signs = named.iter().flatten().flat_map(|name| {
            [Repo::picked, Repo::reverted, Repo::merged]
                .into_iter()
                .filter_map(|way| way(self, name))
        });
        signs.find(fits).or_else(|| self.changing(path, blobs))
    }

    /// The latest commit that changes a file from one blob to the other, or back.
    fn changing(&self, path: &str, [from, to]: [&str; 2]) -> Option<Incoming> {
        let options = ["--all", "--reflog", "--raw", "--no-abbrev", "--no-renames", "--format=%H"];
        let path = format!(":(top,literal){path}");
        let args = [&["log", "--no-show-signature", SEARCHED], &options[..], &["--", &path]];
        let (log, mut commit) = (self.git_line(&args.concat()).ok()?, "");
        for line in log.lines().filter(|line| !line.is_empty()) {
            if !line.starts_with(':') {
                commit = line;
            } else if line.contains(&format!("{from} {to}")) {
                return self.picked(commit);
            } else if line.contains(&format!("{to} {from}")) {
                return self.reverted(commit);
            }
        }
        None
    }

    /// The command that ends the operation that is under way.
    pub fn continuation(&self) -> Option<&'static str> {
        let signs = [
            ("rebase-apply/applying", "git am --continue"),
            ("rebase-merge", "git rebase --continue"),
            ("rebase-apply", "git rebase --continue"),
            ("MERGE_HEAD", "git merge --continue"),
            ("CHERRY_PICK_HEAD", "git cherry-pick --continue"),
            ("REVERT_HEAD", "git revert --continue"),
            ("SQUASH_MSG", "git commit"),
        ];
        signs.into_iter().find(|(name, _)| self.has_state(name)).map(|(_, command)| command)
    }
}
