//! Which two revisions a job in CI should judge.
//!
//! [`event`] reads what happened from the host's environment, without looking at the clone. Here the
//! commits that it names are fetched and made into a range. What happens to be checked out is not
//! trusted to be the change: under some events it is the target. Where no range is right, it fails.

mod event;
mod submodules;

pub use self::event::Event;
use self::event::{Cause, Detached, Push};
use super::{Error, Oid, Repo, Result, command};

const REMOTE: &str = "origin";
const FETCH: [&str; 4] = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];

pub struct Choice {
    /// As `check` and `accept` take it. It ends in `HEAD` if it can, so that the command that a
    /// block prints also works on the author's branch.
    pub range: String,
    /// Why submodules, or the tip of a merge request's target, could not be fetched.
    pub faults: Vec<Error>,
}

enum Old {
    /// The new side is judged for what it did since it left this commit.
    Target(Oid),
    /// The new side takes the place of this commit or tree.
    Replaced(Oid),
}

/// `base` is a target that the user gave in place of the event's.
pub fn choose(event: &Event, base: Option<&str>) -> Result<Choice> {
    let head = Fetcher { repo: &Repo::discover()? }.deepen()?;
    // Opened again, as libgit2 keeps to the shallow history that it saw first.
    let repo = &Repo::discover()?;
    let clone = Fetcher { repo };
    let new = match &event.cause {
        Cause::Request { head: proposed, .. }
        | Cause::Detached(Detached { head: proposed, .. })
        | Cause::Push(Push { after: proposed, .. }) => {
            let proposed = clone.commit(proposed)?;
            if clone.holds(&head, &proposed) { head.clone() } else { proposed }
        }
        Cause::Deletion | Cause::Other(_) => head.clone(),
    };
    let given = base.map(|base| clone.revision(base)).transpose()?;
    let mut faults = Vec::new();
    let old = match (given, &event.cause) {
        (Some(base), Cause::Other(_)) => Old::Target(base),
        // `base: main` leaves nothing to judge on a push to main.
        (Some(base), _) if !clone.holds(&base, &new) => Old::Target(base),
        _ => old_side(&clone, event, &new, &mut faults)?,
    };
    let (start, mark, compared) = match old {
        Old::Target(id) => (id.clone(), "...", repo.merge_base(id.as_str(), new.as_str())?),
        Old::Replaced(id) => (id.clone(), "..", id),
    };
    faults.extend(submodules::fetch(repo, [&compared, &new])?);
    let end = if new == head { "HEAD" } else { new.as_str() };
    Ok(Choice { range: format!("{start}{mark}{end}"), faults })
}

fn old_side(clone: &Fetcher, event: &Event, new: &Oid, faults: &mut Vec<Error>) -> Result<Old> {
    let default_branch = || match &event.default_branch {
        Some(name) => clone.branch(name),
        None => Err(Error::Usage("the default branch is not known; give a base".into())),
    };
    match &event.cause {
        Cause::Request { target, head } => {
            // The host's own merge may be on a later commit of the target than the event names.
            let parent = |number: u8| clone.repo.find(&format!("{new}^{number}"), "commit");
            let (head, target) = (clone.commit(head)?, clone.revision(target)?);
            let is_trial = parent(2).as_ref() == Some(&head);
            let merged_on = parent(1).filter(|first| is_trial && clone.holds(first, &target));
            match merged_on.unwrap_or(target) {
                target if clone.holds(&target, &head) => Err(already_merged(&head)),
                target => Ok(Old::Target(target)),
            }
        }
        Cause::Detached(request) => target_of(clone, request, faults).map(Old::Target),
        Cause::Push(Push { before, branch, is_protected, .. }) => {
            let is_default = branch.is_some() && *branch == event.default_branch;
            let is_lasting = is_default || *is_protected;
            match before.as_deref().map(|before| clone.commit(before)) {
                None if is_default => {
                    let empty = clone.repo.git_line(&["hash-object", "-t", "tree", "--stdin"])?;
                    Ok(Old::Replaced(Oid::new(empty)))
                }
                Some(Ok(before)) if clone.holds(new, &before) => Ok(Old::Target(before)),
                // What a force push drops from such a branch is a change too.
                Some(before) if is_lasting => before.map(Old::Replaced),
                // A branch that is new or was rewritten is judged as its pull request will be.
                None | Some(_) => default_branch().map(Old::Target),
            }
        }
        Cause::Deletion => Ok(Old::Target(new.clone())),
        Cause::Other(name) => match default_branch()? {
            target if clone.holds(&target, new) => Err(Error::Usage(format!(
                "the event '{name}' names no change, and HEAD is part of the default branch; give \
                 a base, or run on pull requests or pushes"
            ))),
            target => Ok(Old::Target(target)),
        },
    }
}

/// The tip of the target shows what the branch does only together with it, such as an ID clash. The
/// merge base has to do where the tip cannot be had, or holds the branch already.
fn target_of(clone: &Fetcher, request: &Detached, faults: &mut Vec<Error>) -> Result<Oid> {
    let Detached { head, base, branch, upstream } = request;
    let head = clone.commit(head)?;
    let tip = branch.as_ref().map(|name| match upstream {
        Some(address) => clone.branch_at(address, name),
        None => clone.branch(name),
    });
    let Some(base) = base else { return tip.expect("an event has a base or a branch") };
    let base = clone.commit(base)?;
    match tip {
        _ if clone.holds(&base, &head) => Err(already_merged(&head)),
        Some(Ok(tip)) if clone.holds(&tip, &base) && !clone.holds(&tip, &head) => Ok(tip),
        Some(Err(error)) => {
            faults.push(Error::Git(format!("the branch is not held against the tip of its target, so an ID clash would pass: {error}")));
            Ok(base)
        }
        Some(Ok(_)) | None => Ok(base),
    }
}

fn already_merged(head: &Oid) -> Error {
    let head = head.short();
    Error::Usage(format!(
        "the proposed commit {head} is already part of its target, so nothing is judged"
    ))
}

/// A clone that fetches what it is asked for and lacks.
struct Fetcher<'a> {
    repo: &'a Repo,
}

impl Fetcher<'_> {
    fn fetch(&self, options: &[&str], wanted: &str) -> Result<()> {
        let fetched = self.repo.git(&[&FETCH, options, &["--", REMOTE, wanted]].concat());
        fetched.map(drop).map_err(|error| {
            Error::Git(format!("this needs `git fetch {REMOTE} {wanted}`, which failed: {error}"))
        })
    }

    /// Returns HEAD, with all its history: a shallow clone has no merge base.
    fn deepen(&self) -> Result<Oid> {
        let head = self.repo.resolve("HEAD", "commit")?;
        if self.repo.is_shallow() {
            self.fetch(&["--unshallow"], head.as_str())?;
        }
        Ok(head)
    }

    fn holds(&self, commit: &Oid, ancestor: &Oid) -> bool {
        self.repo.git(&["merge-base", "--is-ancestor", ancestor.as_str(), commit.as_str()]).is_ok()
    }

    fn commit(&self, id: &str) -> Result<Oid> {
        if self.repo.find(id, "commit").is_none() {
            self.fetch(&[], id)?;
        }
        self.repo.resolve(id, "commit")
    }

    fn branch(&self, name: &str) -> Result<Oid> {
        let tracking = format!("refs/remotes/{REMOTE}/{name}");
        // Without credentials, what the checkout fetched has to do.
        let fetched = self.fetch(&[], &format!("+refs/heads/{name}:{tracking}"));
        self.repo.resolve(&tracking, "commit").map_err(|error| fetched.err().unwrap_or(error))
    }

    /// A branch of another repository, which must be open to read.
    fn branch_at(&self, address: &str, name: &str) -> Result<Oid> {
        let branch = format!("refs/heads/{name}");
        command::git_with_untrusted_address(&[&FETCH[..], &["--", address, &branch]].concat())?;
        self.repo.resolve("FETCH_HEAD", "commit")
    }

    /// Anything that the clone knows; else a branch, tag or commit of the remote.
    fn revision(&self, name: &str) -> Result<Oid> {
        if let Some(known) = self.repo.find(name, "commit") {
            return Ok(known);
        }
        self.branch(name.strip_prefix("origin/").unwrap_or(name)).or_else(|_| {
            self.fetch(&[], name)?;
            self.repo.resolve("FETCH_HEAD", "commit")
        })
    }
}
