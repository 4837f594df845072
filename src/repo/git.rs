//! The few questions that we ask of a repository.
//!
//! libgit2 answers first, as that starts no process. Whatever it cannot answer goes to the git
//! command: reftable and SHA-256 repositories, sparse and split indexes, objects missing from a
//! partial clone, replaced objects, a `safe.directory` given with `git -c`. So a failure is always
//! git's own verdict.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use git2::{AttrCheckFlags, IndexEntryExtendedFlag, Odb, Repository};

use super::command::{self, fields, line};
use super::tree::{self, Entry, Kind, Listing};
use super::{Error, Result, paths};
use crate::model::{Map, Set};

/// How the name of the empty blob begins, under SHA-1 and under SHA-256.
const EMPTY_BLOBS: [&str; 2] = ["e69de29bb2d1d6434b8b", "473a0f4c3be8a93681a2"];

/// The name of a git object in hexadecimal, under either hash function.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Oid(String);

impl Oid {
    pub fn new(hex: impl ToString) -> Oid {
        Oid(hex.to_string())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn short(&self) -> &str {
        self.0.get(..7).unwrap_or(&self.0)
    }

    fn for_library(&self) -> Option<git2::Oid> {
        git2::Oid::from_str(&self.0).ok()
    }
}

impl fmt::Display for Oid {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A handle that is cheap to clone and can be shared between threads.
#[derive(Clone)]
pub struct Repo(Arc<Shared>);

#[derive(Default)]
struct Shared {
    library: Option<Mutex<Repository>>,
    /// Apart from `library`, so that blobs are inflated side by side.
    objects: Option<Odb<'static>>,
    /// Set for a submodule, which git would not find by itself.
    git_dir: Option<PathBuf>,
    root: Option<PathBuf>,
    trees: Mutex<Map<Oid, Arc<Listing>>>,
    index: OnceLock<Result<Listing>>,
    has_filters: OnceLock<bool>,
}

impl Repo {
    /// The repository that git would use here, with the index that a hook is given.
    pub fn discover() -> Result<Repo> {
        let library = Repository::open_from_env().ok();
        let top = || {
            command::git(None, &["rev-parse", "--show-toplevel"])
                .ok()
                .map(|top| PathBuf::from(line(top)))
        };
        let root = match &library {
            // Given only GIT_DIR, git takes the current folder for the top, and libgit2 GIT_DIR's parent.
            Some(library) if is_set("GIT_DIR") && !is_set("GIT_WORK_TREE") => {
                top().inspect(|top| _ = library.set_workdir(top, false))
            }
            Some(library) => library.workdir().map(Path::to_owned),
            None => command::git(None, &["rev-parse", "--git-dir"]).map(|_| top())?,
        };
        Ok(Repo::new(library, None, root.and_then(|root| paths::real(&root).ok())))
    }

    fn new(library: Option<Repository>, git_dir: Option<PathBuf>, root: Option<PathBuf>) -> Repo {
        // Git does not hash an object each time it reads it either; zlib's checksum remains.
        git2::opts::strict_hash_verification(false);
        let library = library.filter(|library| !has_replacements(library));
        let objects = library.as_ref().and_then(|library| {
            let objects = Odb::new().ok()?;
            objects.add_disk_alternate(library.commondir().join("objects").to_str()?).ok()?;
            Some(objects)
        });
        let library = library.map(Mutex::new);
        Repo(Arc::new(Shared { library, objects, git_dir, root, ..Shared::default() }))
    }

    /// A repository that has a commit of the submodule at a path, and that commit's tree. In CI it
    /// is this one, into which the commit was fetched.
    pub(super) fn submodule_at(&self, path: &str, commit: &Oid) -> Option<(Repo, Oid)> {
        let mut holders = self.submodule(path).into_iter().chain([self.clone()]);
        holders.find_map(|repo| repo.find(commit.as_str(), "tree").map(|tree| (repo, tree)))
    }

    /// The repository of the submodule at a path, if it has been cloned.
    fn submodule(&self, path: &str) -> Option<Repo> {
        let root = self.0.root.as_ref().map(|root| root.join(path));
        let checked_out = root.as_ref().map(|root| root.join(".git")).filter(|dir| dir.exists());
        let git_dir = checked_out.or_else(|| self.git_path(&format!("modules/{path}")).ok())?;
        git_dir.exists().then(|| Repo::new(Repository::open(&git_dir).ok(), Some(git_dir), root))
    }

    /// Runs the git command in the current folder and returns its output.
    pub fn git(&self, args: &[&str]) -> Result<Vec<u8>> {
        command::git(self.0.git_dir.as_deref(), args)
    }

    /// Likewise, for output of one line.
    pub fn git_line(&self, args: &[&str]) -> Result<String> {
        self.git(args).map(line)
    }

    fn ask<T>(&self, question: impl FnOnce(&Repository) -> Option<T>) -> Option<T> {
        question(&*self.0.library.as_ref()?.lock().ok()?)
    }

    /// The top of the working tree.
    pub fn root(&self) -> Result<&Path> {
        let bare =
            || Error::Usage("this repository has no working tree; name two revisions".into());
        self.0.root.as_deref().ok_or_else(bare)
    }

    /// Where git keeps one of its own files, such as `hooks` or `MERGE_HEAD`.
    pub fn git_path(&self, name: &str) -> Result<PathBuf> {
        self.git_line(&["rev-parse", "--git-path", name]).map(PathBuf::from)
    }

    /// A path as the user typed it, made relative to the top of the repository.
    pub fn path_from_top(&self, typed: &str) -> Result<String> {
        if let Some(from_top) = typed.strip_prefix(":/") {
            return Ok(paths::join("", from_top));
        }
        let (Ok(root), Ok(here)) = (self.root(), paths::real(Path::new("."))) else {
            return Ok(paths::join("", typed));
        };
        let here = if here.starts_with(root) { &here } else { root };
        let full = paths::join(&paths::text(here), &paths::text(Path::new(typed)));
        let full = paths::in_own_case(full);
        let inside = |full: &str| paths::below(full, root).map(str::to_owned);
        inside(&full)
            .or_else(|| inside(&paths::text(&paths::real(Path::new(&full)).ok()?)))
            .ok_or_else(|| {
                Error::Usage(format!("'{typed}' is outside the repository; try --no-index"))
            })
    }

    pub fn is_shallow(&self) -> bool {
        self.git_line(&["rev-parse", "--is-shallow-repository"]).is_ok_and(|said| said == "true")
    }

    /// The object of a type, `commit` or `tree`, that a revision leads to.
    pub fn find(&self, revision: &str, kind: &str) -> Option<Oid> {
        let peeled = self.ask(|library| {
            let object = library.revparse_single(revision).ok()?;
            Some(object.peel(git2::ObjectType::from_str(kind)?).ok()?.id())
        });
        peeled.map(Oid::new).or_else(|| {
            let parse = |name: &str| {
                self.git_line(&["rev-parse", "--quiet", "--verify", "--end-of-options", name]).ok()
            };
            // In two steps, because `:/text` would swallow the suffix.
            parse(&format!("{}^{{{kind}}}", parse(revision)?)).map(Oid)
        })
    }

    /// Like [`Repo::find`], for a revision that must exist.
    pub fn resolve(&self, revision: &str, kind: &str) -> Result<Oid> {
        self.find(revision, kind).ok_or_else(|| Error::UnknownRevision {
            revision: revision.to_owned(),
            shallow: self.is_shallow(),
        })
    }

    pub fn merge_base(&self, one: &str, other: &str) -> Result<Oid> {
        let (a, b) = (self.resolve(one, "commit")?, self.resolve(other, "commit")?);
        let only = self.ask(|library| {
            let bases = library.merge_bases(a.for_library()?, b.for_library()?).ok()?;
            // Among several, the choice is git's.
            (bases.len() == 1).then(|| Oid::new(bases[0]))
        });
        only.or_else(|| self.git_line(&["merge-base", &a.0, &b.0]).ok().map(Oid)).ok_or_else(|| {
            Error::NoMergeBase { one: one.into(), other: other.into(), shallow: self.is_shallow() }
        })
    }

    /// The content of a `blob` or `tree`.
    pub(super) fn object(&self, id: &Oid, kind: &str) -> Result<Vec<u8>> {
        let read = || {
            let (objects, id) = (self.0.objects.as_ref()?, id.for_library()?);
            streamed(objects, id).or_else(|| Some(objects.read(id).ok()?.data().to_vec()))
        };
        read().map_or_else(|| self.git(&["cat-file", kind, &id.0]), Ok)
    }

    /// The entries of one folder.
    pub(super) fn tree(&self, id: &Oid) -> Result<Arc<Listing>> {
        if let Some(known) = self.0.trees.lock().ok().and_then(|trees| trees.get(id).cloned()) {
            return Ok(known);
        }
        let listing = tree::parse(&self.object(id, "tree")?, id.0.len() / 2);
        let listing = Arc::new(listing.ok_or_else(|| Error::Git(format!("tree {id} is corrupt")))?);
        if let Ok(mut trees) = self.0.trees.lock() {
            // A walk through a long history meets new trees without end.
            if trees.len() > 4096 {
                trees.clear();
            }
            trees.insert(id.clone(), listing.clone());
        }
        Ok(listing)
    }

    /// The staged files by their full paths, as they were when first asked for.
    pub(super) fn index(&self) -> Result<&Listing> {
        let read = || self.ask(index_by_library).map_or_else(|| self.index_by_command(), Ok);
        self.0.index.get_or_init(read).as_ref().map_err(Error::clone)
    }

    fn index_by_command(&self) -> Result<Listing> {
        let output = self.git(&["ls-files", "-z", "-t", "--stage", "--full-name", "--", ":/"])?;
        let entry = |record: String| {
            let (facts, path) = record.split_once('\t')?;
            let [tag, mode, id, stage] = facts.split(' ').collect::<Vec<_>>()[..] else {
                return None;
            };
            let mode = u32::from_str_radix(mode, 8).ok()?;
            let kind = if stage == "0" { Kind::of(mode) } else { Kind::Unmerged };
            Some((path.to_owned(), Entry { kind, id: Oid::new(id), sparse: tag == "S" }))
        };
        let listing: Option<Listing> = fields(&output).map(entry).collect();
        let mut listing = listing
            .ok_or_else(|| Error::Git("`git ls-files` gave a listing of unknown form".into()))?;
        // After `git add -N`, a file is listed as an empty one, though no commit would hold it.
        let is_empty =
            |entry: &Entry| EMPTY_BLOBS.iter().any(|start| entry.id.0.starts_with(start));
        if listing.values().any(is_empty) {
            let nothing = self.git_line(&["hash-object", "-t", "tree", "--stdin"])?;
            let list = ["diff-index", "--cached", "--ita-invisible-in-index", "--name-only", "-z"];
            let staged: Set<String> =
                fields(&self.git(&[&list[..], &[&nothing, "--"]].concat())?).collect();
            listing.retain(|path, entry| !is_empty(entry) || staged.contains(path));
        }
        Ok(listing)
    }

    /// A blob as a checkout would have it, if a filter such as git-crypt's stands between the two and
    /// gives a result. Git LFS is left to the caller.
    pub(super) fn smudged(&self, id: &Oid, path: &str) -> Option<Vec<u8>> {
        const KEYS: &str = r"^filter\..*\.(smudge|process)$";
        let find = || {
            let by_library = self.ask(|library| {
                Some(library.config().ok()?.entries(Some(KEYS)).ok()?.next().is_some())
            });
            by_library.unwrap_or_else(|| self.git(&["config", "--get-regexp", KEYS]).is_ok())
        };
        self.0
            .has_filters
            .get_or_init(find)
            .then(|| self.attribute(path, "filter"))?
            .filter(|name| name != "lfs")?;
        self.git(&["cat-file", "--filters", &format!("--path={path}"), id.as_str()]).ok()
    }

    /// The value that `.gitattributes` gives a path for an attribute that takes one.
    pub fn attribute(&self, path: &str, name: &str) -> Option<String> {
        let by_library = self.ask(|library| {
            let value = library.get_attr(Path::new(path), name, AttrCheckFlags::default()).ok()?;
            Some(match git2::AttrValue::from_string(value) {
                git2::AttrValue::String(value) => Some(value.to_owned()),
                _ => None,
            })
        });
        by_library.unwrap_or_else(|| {
            let path = paths::text(&self.root().ok()?.join(path));
            let value = fields(&self.git(&["check-attr", "-z", name, "--", &path]).ok()?).nth(2)?;
            (!["unspecified", "unset", "set"].contains(&value.as_str())).then_some(value)
        })
    }
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some()
}

/// Whether `git replace` may have put other objects in the place of some. libgit2 does not heed that.
fn has_replacements(library: &Repository) -> bool {
    is_set("GIT_REPLACE_REF_BASE")
        || library.references_glob("refs/replace/*").is_ok_and(|mut all| all.next().is_some())
}

/// A large loose object, unpacked straight into its place. `None` for any other.
fn streamed(objects: &git2::Odb, id: git2::Oid) -> Option<Vec<u8>> {
    let (stream, size, _) = objects.reader(id).ok().filter(|found| found.1 > 1 << 20)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size.checked_add(1)?).ok()?;
    stream.take(size as u64 + 1).read_to_end(&mut bytes).ok()?;
    (bytes.len() == size).then_some(bytes)
}

fn index_by_library(library: &Repository) -> Option<Listing> {
    let mut listing = BTreeMap::new();
    for entry in library.index().ok()?.iter() {
        let flags = IndexEntryExtendedFlag::from_bits_truncate(entry.flags_extended);
        if !flags.is_intent_to_add() {
            let stage = (entry.flags >> 12) & 3;
            let kind = if stage == 0 { Kind::of(entry.mode) } else { Kind::Unmerged };
            let path = String::from_utf8_lossy(&entry.path).into_owned();
            let sparse = flags.is_skip_worktree();
            listing.insert(path, Entry { kind, id: Oid::new(entry.id), sparse });
        }
    }
    Some(listing)
}
