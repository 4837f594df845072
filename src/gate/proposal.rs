//! What is put before the gate, and how `accept` gets to see the same change.

use std::path::Path;

use super::accepted::FOLDER;
use super::merge::{self, Parent};
use super::repair::Wanted;
use crate::analysis::{Absent, Flags, Settings};
use crate::config::Config;
use crate::repo::{self, ChangedPath, Oid, Repo, Revisions, Snapshot, paths};

pub struct Proposal {
    pub revisions: Revisions,
    /// For a merge, its parents other than the old side.
    pub parents: Vec<Parent>,
    pub repairs: Wanted,
    /// The revisions as they were named.
    pub(super) words: Vec<String>,
    /// The old side is what HEAD was made on, as the commit will replace HEAD.
    amends: bool,
    /// A config that takes the place of both sides', with the snapshot that holds its term files.
    trial: Option<(Config, Snapshot)>,
}

/// How the author goes on after a block, which depends on how the change was put forward.
pub enum Remedy {
    /// It is committed already, and these words name it.
    Committed(Vec<String>),
    /// It is in the index, and was compared with this revision or else with HEAD.
    Staged(Vec<String>),
    /// `git commit PATH...`, with the paths as they can be given again.
    CommitOfPaths(Vec<String>),
    /// `git commit -a`.
    CommitOfAll,
    /// `git commit -p` or the like, with the two trees that the commit would have compared.
    CommitOfParts(Vec<String>),
    /// There is nothing to accept: it was judged by a config on trial, or is no change at all.
    Trial,
    /// A staged change or a commit of any kind, with `--amend`.
    Amendment(Box<Remedy>),
}

impl Proposal {
    /// The working tree is never a side, as it is not what would be committed.
    pub fn new(repo: &Repo, words: &[String], cached: bool) -> repo::Result<Proposal> {
        let mut revisions = Revisions::parse(repo, words, cached || words.is_empty())?;
        if revisions.new.is_working_tree() {
            revisions = Revisions::parse(repo, words, true)?;
        }
        let parents = if words.is_empty() { merge::parents(repo)? } else { Vec::new() };
        Ok(Proposal {
            revisions,
            parents,
            words: words.to_vec(),
            amends: false,
            repairs: Wanted::None,
            trial: None,
        })
    }

    /// The files on disk against HEAD or one revision; or else a range.
    pub fn on_disk(repo: &Repo, words: &[String]) -> repo::Result<Proposal> {
        let mut proposal = Proposal::new(repo, words, false)?;
        if proposal.revisions.new.is_index() {
            proposal.revisions.new = Snapshot::working_tree(repo)?;
        }
        Ok(proposal)
    }

    /// What `git commit PATH...` would commit, or without paths `git commit -a`.
    pub fn of_commit(repo: &Repo, named: &[String]) -> repo::Result<Proposal> {
        let mut proposal = Proposal::new(repo, &[], true)?;
        proposal.revisions.new = Snapshot::as_committed(repo, named, FOLDER)?;
        Ok(proposal)
    }

    /// The same content, for a commit that is to replace HEAD. Where a shallow clone lacks HEAD's
    /// parents, only what is added to HEAD can be judged.
    pub fn amending(mut self, repo: &Repo) -> repo::Result<Proposal> {
        let parents = repo.parents(repo.resolve("HEAD", "commit")?.as_str())?;
        if parents.iter().any(|parent| repo.find(parent.as_str(), "commit").is_none()) {
            return Ok(self);
        }
        self.revisions.old = Snapshot::empty();
        if let [first, others @ ..] = &parents[..] {
            self.revisions.old = Snapshot::at(repo, first.as_str())?;
            let parent = |other: &Oid| Parent::new(repo, first.as_str(), other.as_str());
            self.parents = others.iter().map(parent).collect::<repo::Result<_>>()?;
        }
        Ok(Proposal { amends: true, ..self })
    }

    /// Whether it is what `git commit --amend` has handed to a hook, with more than a new message.
    pub fn is_amendment(&self, repo: &Repo) -> repo::Result<bool> {
        Ok(self.is_default() && repo.is_amending() && !self.revisions.changes()?.is_empty())
    }

    /// Whether it is the index against HEAD, with nothing named.
    pub(super) fn is_default(&self) -> bool {
        self.words.is_empty() && self.revisions.new.is_index()
    }

    /// The same change, to be judged by the config in a file. Its term files are those on disk.
    pub fn under(self, repo: &Repo, file: &Path) -> repo::Result<Proposal> {
        let (around, path) = Snapshot::around(file);
        let config = around.config_at(&path)?.ok_or(repo::Error::NotFound { file: path })?;
        let files = Snapshot::working_tree(repo).unwrap_or_else(|_| self.revisions.new.clone());
        Ok(Proposal { trial: Some((config, files)), ..self })
    }

    /// A version as if nothing came before it, under its own config or else today's.
    pub(super) fn of_version(snapshot: &Snapshot) -> repo::Result<Proposal> {
        let today = snapshot.repo().and_then(|repo| Snapshot::working_tree(repo).ok());
        let mut trial = (Config::default(), snapshot.clone());
        for holder in [snapshot].into_iter().chain(&today) {
            if let Some(config) = holder.config()? {
                trial = (config, holder.clone());
                break;
            }
        }
        let revisions = Revisions { old: Snapshot::empty(), new: snapshot.clone() };
        let (parents, words) = Default::default();
        Ok(Proposal {
            revisions,
            parents,
            words,
            amends: false,
            repairs: Wanted::None,
            trial: Some(trial),
        })
    }

    pub(super) fn settings(&self, flags: Flags) -> repo::Result<Settings> {
        match &self.trial {
            Some((config, files)) => Ok(Settings::on_trial(config, files, flags)),
            None => Settings::for_gate(&self.revisions, flags),
        }
    }

    pub fn absent(&self) -> repo::Result<Vec<Absent>> {
        let settings = match &self.trial {
            Some((config, _)) => Settings::on_trial(config, &self.revisions.new, Flags::default()),
            None => Settings::of([&self.revisions.new], Flags::default())?,
        };
        settings.absent(&self.revisions)
    }

    /// The index in hand is gone after a block, so it is kept as a tree.
    fn remedy_by_trees(&self, repo: &Repo) -> repo::Result<Remedy> {
        let old = match self.revisions.old.tree_id() {
            Some(_) if !self.amends => "HEAD".to_owned(),
            Some(_) => "HEAD^".to_owned(),
            None => repo.git_line(&["mktree"])?,
        };
        let tree = repo.git_line(&["write-tree"])?;
        Ok(Remedy::CommitOfParts(vec![old, repo.git_line(&["rev-parse", "--short=12", &tree])?]))
    }

    pub fn remedy(&self) -> repo::Result<Remedy> {
        if self.trial.is_some() {
            return Ok(Remedy::Trial);
        }
        if let (true, Some(repo)) = (self.amends, self.revisions.new.repo()) {
            return Ok(match Proposal::new(repo, &[], true)?.remedy()? {
                Remedy::CommitOfParts(_) => self.remedy_by_trees(repo)?,
                plain => Remedy::Amendment(Box::new(plain)),
            });
        }
        if !self.revisions.new.is_index() {
            return Ok(Remedy::Committed(self.words.clone()));
        }
        // `commit -a` and `commit PATH` stage into an index of their own, which a block discards.
        let index = std::env::var_os("GIT_INDEX_FILE").unwrap_or_default();
        let index = Path::new(&index).file_name().unwrap_or_default().to_string_lossy();
        if !self.words.is_empty() || !index.ends_with(".lock") {
            return Ok(Remedy::Staged(self.words.clone()));
        } else if !index.starts_with("next-index-") {
            // `-p` and `-i` use the same index as `-a`, but leave some edits out of it.
            let is_partial = |repo: &&Repo| repo.git(&["diff-files", "--quiet"]).is_err();
            return match self.revisions.new.repo().filter(is_partial) {
                Some(repo) => self.remedy_by_trees(repo),
                None => Ok(Remedy::CommitOfAll),
            };
        }
        let is_below_top = std::env::var_os("GIT_PREFIX").is_some_and(|dir| !dir.is_empty());
        let top = if is_below_top { ":/" } else { "" };
        let changes = self.revisions.changes()?;
        let mut named: Vec<&str> = changes.iter().flat_map(ChangedPath::paths).collect();
        named.dedup();
        named.retain(|path| !paths::is_under(path, FOLDER));
        Ok(Remedy::CommitOfPaths(named.iter().map(|path| format!("{top}{path}")).collect()))
    }
}
