//! A set of files, whatever holds them.
//!
//! Every read goes through [`Snapshot::locate`], which follows symbolic links and submodules and
//! is the one place that keeps a path from leading out of the repository.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::tree::{self, Entry, Kind, Listing};
use super::{Error, Oid, Repo, Result, command, paths};
use crate::syntax::{self, Comments, SyntaxError, decode, limits};

const MAX_LINKS: usize = 40;
const MAX_FILE_SIZE: u64 = limits::FILE_SIZE as u64;
pub(super) const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/";

/// Paths in a repository's snapshot start from its top.
#[derive(Clone, Default)]
pub struct Snapshot {
    content: Content,
    /// Paths, each with a file of the user's choosing that is read in its place.
    stand_ins: Vec<(String, PathBuf)>,
}

#[derive(Clone, Default)]
enum Content {
    #[default]
    Empty,
    Tree {
        repo: Repo,
        id: Oid,
        revision: String,
    },
    Index(Repo),
    WorkingTree(Repo),
    /// Paths start from the current folder.
    Files {
        boundary: PathBuf,
    },
}

/// Where a file's bytes are.
pub(super) enum Source {
    Blob { repo: Repo, id: Oid, path: String },
    Disk(PathBuf),
}

impl Snapshot {
    fn of(content: Content) -> Snapshot {
        Snapshot { content, stand_ins: Vec::new() }
    }

    /// What comes before the first commit.
    pub fn empty() -> Snapshot {
        Snapshot::of(Content::Empty)
    }

    /// A commit or tree.
    pub fn at(repo: &Repo, revision: &str) -> Result<Snapshot> {
        let id = repo.resolve(revision, "tree")?;
        let is_id = revision.len() >= 40 && revision.bytes().all(|byte| byte.is_ascii_hexdigit());
        let revision = if is_id { Oid::new(revision).short().into() } else { revision.into() };
        Ok(Snapshot::of(Content::Tree { repo: repo.clone(), id, revision }))
    }

    /// `HEAD`, which is empty on a branch without commits.
    pub fn head(repo: &Repo) -> Result<Snapshot> {
        Snapshot::at(repo, "HEAD").or_else(|error| {
            let unborn = repo.git(&["symbolic-ref", "--quiet", "HEAD"]).is_ok()
                && repo.git(&["rev-parse", "--quiet", "--verify", "HEAD"]).is_err();
            if unborn { Ok(Snapshot::empty()) } else { Err(error) }
        })
    }

    pub fn index(repo: &Repo) -> Snapshot {
        Snapshot::of(Content::Index(repo.clone()))
    }

    pub fn working_tree(repo: &Repo) -> Result<Snapshot> {
        repo.root().map(|_| Snapshot::of(Content::WorkingTree(repo.clone())))
    }

    /// The files around one that the user named, and its path among them. Others are read if they
    /// are in its repository; without one, in the current folder if that holds it, else in its own.
    pub fn around(file: &Path) -> (Snapshot, String) {
        let path = paths::join("", &paths::text(file));
        let real = |folder: &Path| paths::real(&Path::new(".").join(folder)).unwrap_or_default();
        let (own, current) = (real(file.parent().unwrap_or(file)), real(Path::new(".")));
        let top = own.ancestors().find(|folder| folder.join(".git").exists());
        let boundary = top.unwrap_or(if own.starts_with(&current) { &current } else { &own });
        let files = Snapshot::of(Content::Files { boundary: boundary.to_owned() });
        (files.with_file(&path, file), path)
    }

    /// A file, or else `REV:PATH` or `:PATH` as git reads them.
    pub fn of_argument(argument: &str) -> Result<(Snapshot, String)> {
        match split_revision(argument) {
            Some((revision, path)) if !Path::new(argument).exists() => {
                Snapshot::of_blob(&Repo::discover()?, revision, path)
            }
            _ => Ok(Snapshot::around(Path::new(argument))),
        }
    }

    pub(super) fn of_blob(repo: &Repo, revision: &str, path: &str) -> Result<(Snapshot, String)> {
        let snapshot = match revision {
            "" => Snapshot::index(repo),
            revision => Snapshot::at(repo, revision)?,
        };
        let relative = path.starts_with("./") || path.starts_with("../");
        Ok((snapshot, if relative { repo.path_from_top(path)? } else { paths::join("", path) }))
    }

    /// The same files, but for one whose content is to be found on disk.
    pub fn with_file(mut self, path: &str, content: &Path) -> Snapshot {
        self.stand_ins.insert(0, (path.to_owned(), content.to_owned()));
        self
    }

    pub fn repo(&self) -> Option<&Repo> {
        match &self.content {
            Content::Tree { repo, .. } | Content::Index(repo) | Content::WorkingTree(repo) => {
                Some(repo)
            }
            Content::Empty | Content::Files { .. } => None,
        }
    }

    pub fn is_index(&self) -> bool {
        matches!(self.content, Content::Index(_))
    }

    pub fn is_working_tree(&self) -> bool {
        matches!(self.content, Content::WorkingTree(_))
    }

    pub fn tree_id(&self) -> Option<&Oid> {
        if let Content::Tree { id, .. } = &self.content { Some(id) } else { None }
    }

    /// The commit that it was made from, if it was made from one.
    pub fn commit(&self) -> Option<Oid> {
        let Content::Tree { repo, revision, .. } = &self.content else { return None };
        repo.find(revision, "commit")
    }

    /// The revision as the user gave it, or what stands for one.
    pub fn name(&self) -> &str {
        match &self.content {
            Content::Empty => "the empty tree",
            Content::Tree { revision, .. } => revision,
            Content::Index(_) => "the index",
            Content::WorkingTree(_) => "the working tree",
            Content::Files { .. } => "the files",
        }
    }

    /// A path with its revision, for messages.
    pub fn describe(&self, path: &str) -> String {
        match self.content {
            Content::Files { .. } => path.to_owned(),
            _ if self.stand_ins.iter().any(|(own, _)| own == path) => path.to_owned(),
            _ => format!("{path} in {}", self.name()),
        }
    }

    /// The paths of all tracked files, sorted.
    pub fn paths(&self) -> Result<Vec<String>> {
        Ok(self.listing()?.into_keys().collect())
    }

    /// Likewise, with the files of each submodule that is here in the place of its own path.
    pub fn paths_with_submodules(&self) -> Result<Vec<String>> {
        Ok(self.walk_submodules()?.0)
    }

    /// The submodules whose commit is not here.
    pub fn absent_submodules(&self) -> Result<Vec<String>> {
        Ok(self.walk_submodules()?.1)
    }

    fn walk_submodules(&self) -> Result<(Vec<String>, Vec<String>)> {
        let (mut files, mut absent) = (Vec::new(), Vec::new());
        let mut todo = vec![(String::new(), self.clone())];
        while let Some((folder, snapshot)) = todo.pop() {
            for (path, Entry { kind, id, .. }) in snapshot.listing()? {
                let full = format!("{folder}{path}");
                if kind != Kind::Submodule {
                    files.push(full);
                } else if let Some((repo, id)) =
                    snapshot.repo().and_then(|it| it.submodule_at(&path, &id))
                {
                    let content = Content::Tree { repo, id, revision: String::new() };
                    todo.push((full + "/", Snapshot::of(content)));
                } else {
                    absent.push(full);
                }
            }
        }
        Ok((files, absent))
    }

    pub(super) fn listing(&self) -> Result<Listing> {
        match &self.content {
            Content::Empty | Content::Files { .. } => Ok(Listing::new()),
            Content::Index(repo) | Content::WorkingTree(repo) => repo.index().cloned(),
            Content::Tree { repo, id, .. } => {
                tree::differences(repo, [Some(id.clone()), None]).map(|[all, _]| all)
            }
        }
    }

    /// Whether there is a file at a path, readable or not.
    pub fn has(&self, path: &str) -> bool {
        !matches!(self.locate(path), Ok(None))
    }

    /// A file's content; `None` if there is no such file.
    pub fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        self.locate(path)?.map(|source| self.fetch(path, &source)).transpose()
    }

    /// Likewise, decoded from however it was saved.
    pub fn read_text(&self, path: &str) -> Result<Option<String>> {
        let text = self.read(path)?.map(|bytes| decode::text(&bytes).map(String::from));
        text.transpose().map_err(|error| self.malformed(path, error))
    }

    /// Likewise, for a file that is only read, whose comments may then be in any code page.
    pub fn read_commented(&self, path: &str, comments: Comments) -> Result<Option<String>> {
        let decoded = |bytes: Vec<u8>| decode::commented(&bytes, comments).map(String::from);
        self.read(path)?.map(decoded).transpose().map_err(|error| self.malformed(path, error))
    }

    /// Whether a tracked path is neither a link nor a submodule.
    pub(super) fn is_plain_file(&self, path: &str) -> bool {
        match self.locate(path) {
            Ok(Some(Source::Blob { path: real, .. })) => real == path,
            Ok(Some(Source::Disk(real))) => real.ends_with(path),
            Ok(None) | Err(_) => false,
        }
    }

    /// Gives a syntax error its file and revision.
    pub fn malformed(&self, path: &str, error: SyntaxError) -> Error {
        Error::Syntax { file: self.describe(path), error }
    }

    pub(super) fn unreadable(&self, path: &str, problem: impl ToString) -> Error {
        Error::Unreadable { file: self.describe(path), problem: problem.to_string() }
    }

    pub(super) fn locate(&self, path: &str) -> Result<Option<Source>> {
        if let Some((_, content)) = self.stand_ins.iter().find(|(own, _)| own == path) {
            return Ok(Some(Source::Disk(content.clone())));
        }
        match &self.content {
            Content::Empty => Ok(None),
            Content::Files { boundary } => self.on_disk(path, Path::new(path), boundary),
            Content::Tree { repo, id, .. } => self.in_git(path, repo, Some(id)),
            Content::Index(repo) => self.in_git(path, repo, None),
            Content::WorkingTree(repo) => {
                let root = repo.root()?;
                match self.on_disk(path, &root.join(path), root)? {
                    None if repo.index()?.get(path).is_some_and(|entry| entry.sparse) => {
                        self.in_git(path, repo, None)
                    }
                    found => Ok(found),
                }
            }
        }
    }

    fn on_disk(&self, path: &str, file: &Path, boundary: &Path) -> Result<Option<Source>> {
        let is_allowed = |place: &str| {
            let is_gits =
                |rest: &str| rest.split('/').any(|part| part.eq_ignore_ascii_case(".git"));
            paths::below(place, boundary).is_some_and(|rest| !is_gits(rest))
                || command::outside_is_allowed()
        };
        // An absent file is judged by its spelling, so that the answer says nothing of the outside.
        let spelled = || {
            let here = paths::real(Path::new(".")).unwrap_or_default();
            paths::join(&paths::text(&here), &paths::text(file))
        };
        let outside = || Err(Error::Outside { file: self.describe(path) });
        if paths::is_on_network(&paths::text(file)) && !is_allowed(&spelled()) {
            return outside();
        }
        let real = paths::real(file);
        if !is_allowed(&real.as_deref().map_or_else(|_| spelled(), paths::text)) {
            return outside();
        }
        match real {
            // Reading a device or a pipe might never end.
            Ok(real) => Ok(real.is_file().then_some(Source::Disk(real))),
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(None)
            }
            Err(error) => Err(self.unreadable(path, error)),
        }
    }

    /// Looks in a tree, or else in the index.
    fn in_git(&self, path: &str, top: &Repo, tree: Option<&Oid>) -> Result<Option<Source>> {
        let mut wanted = paths::join("", path);
        'links: for _ in 0..MAX_LINKS {
            if paths::escapes(&wanted) {
                let root = top.root().unwrap_or(Path::new(""));
                match paths::below(&wanted, root) {
                    Some(rest) => wanted = rest.to_owned(),
                    None => return self.on_disk(path, &root.join(wanted), Path::new("")),
                }
            }
            // `wanted[inner..]` is the path within `repo`, which a submodule replaces.
            let (mut repo, mut folder, mut inner, mut start) = (top.clone(), tree.cloned(), 0, 0);
            for name in wanted.clone().split('/') {
                let end = start + name.len();
                let entry = match &folder {
                    Some(id) => repo.tree(id)?.get(name).cloned(),
                    None => repo.index()?.get(&wanted[..end]).cloned(),
                };
                match entry {
                    // The index has no entries for folders.
                    None if folder.is_none() => {}
                    None => break,
                    Some(Entry { kind: Kind::Folder, id, .. }) => folder = Some(id),
                    Some(Entry { kind: Kind::File, id, .. }) => {
                        let path = wanted[inner..].to_owned();
                        return Ok((end == wanted.len()).then_some(Source::Blob {
                            repo,
                            id,
                            path,
                        }));
                    }
                    Some(Entry { kind: Kind::Link, id, .. }) => {
                        let target =
                            String::from_utf8_lossy(&repo.object(&id, "blob")?).into_owned();
                        wanted = paths::join(&wanted[..start], &(target + &wanted[end..]));
                        continue 'links;
                    }
                    Some(Entry { kind: Kind::Submodule, .. }) if end == wanted.len() => break,
                    Some(Entry { kind: Kind::Submodule, id, .. }) => {
                        let absent = || Error::Submodule {
                            file: self.describe(path),
                            module: wanted[..end].to_owned(),
                            commit: id.clone(),
                        };
                        let found = repo.submodule_at(&wanted[inner..end], &id);
                        let (module, tree) = found.ok_or_else(absent)?;
                        (repo, folder) = (module, Some(tree));
                        inner = end + 1;
                    }
                    Some(Entry { kind: Kind::Unmerged, .. }) => {
                        let problem = "it has an unresolved conflict; mend it and `git add` it, \
                                       or compare with a commit, as in `git owl diff HEAD`";
                        return Err(self.unreadable(path, problem));
                    }
                }
                start = end + 1;
            }
            return Ok(None);
        }
        Err(self.unreadable(path, "too many levels of symbolic links"))
    }

    /// The bytes as they are stored, which may be an LFS pointer or in the checkout's encoding. Only
    /// what a clean filter has made unreadable is turned back.
    pub(super) fn fetch_raw(&self, path: &str, source: &Source) -> Result<Vec<u8>> {
        match source {
            Source::Blob { repo, id, path: inner } => {
                let remedy = "in a partial clone, `git fetch --refetch --no-filter` fetches it";
                let absent =
                    |said| self.unreadable(path, format!("git lacks it; {remedy}\n{said}"));
                let stored = repo.object(id, "blob").map_err(absent)?;
                let smudged = syntax::detect(&stored).is_none().then(|| repo.smudged(id, inner));
                Ok(smudged.flatten().unwrap_or(stored))
            }
            Source::Disk(file) => read_file(file).map_err(|error| match error.kind() {
                ErrorKind::NotFound => Error::NotFound { file: self.describe(path) },
                _ => self.unreadable(path, error),
            }),
        }
    }

    pub(super) fn fetch(&self, path: &str, source: &Source) -> Result<Vec<u8>> {
        let mut bytes = self.fetch_raw(path, source)?;
        let pointer = |said: &str| {
            let remedy = "install Git LFS and run `git lfs fetch --all && git lfs checkout`";
            self.unreadable(path, format!("it is only a Git LFS pointer; {remedy}{said}"))
        };
        if let Source::Blob { repo, id, path } = source
            && bytes.starts_with(LFS_POINTER)
        {
            let args = ["cat-file", "--filters", &format!("--path={path}"), id.as_str()];
            bytes = repo.git(&args).map_err(|error| pointer(&format!("\n{error}")))?;
        }
        if bytes.starts_with(LFS_POINTER) {
            return Err(pointer(""));
        }
        let checked_out = matches!(source, Source::Disk(_));
        let encoding = (self.repo().filter(|_| checked_out || bytes.starts_with(b"<?xml")))
            .filter(|_| !paths::escapes(path))
            .and_then(|repo| repo.attribute(path, "working-tree-encoding"));
        match encoding {
            Some(label) => in_utf8(bytes, if checked_out { &label } else { "utf-8" })
                .ok_or_else(|| self.unreadable(path, format!("cannot decode it as {label}"))),
            None => Ok(bytes),
        }
    }
}

/// Splits `REV:PATH` at the first colon outside braces, which a date in `@{...}` may hold.
pub(super) fn split_revision(argument: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let colon = argument.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ':' && depth == 0
    })?;
    Some((&argument[..colon], &argument[colon + 1..]))
}

fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    let mut bytes = Vec::new();
    if size <= MAX_FILE_SIZE {
        bytes.try_reserve_exact(size as usize)?;
        file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > MAX_FILE_SIZE {
        return Err(std::io::Error::other(format!(
            "it is over the limit of {MAX_FILE_SIZE} bytes"
        )));
    }
    Ok(bytes)
}

/// Undoes `working-tree-encoding`. Git leaves the XML declaration of a file that it converts as
/// it was, so a byte-order mark is added to overrule it.
fn in_utf8(bytes: Vec<u8>, label: &str) -> Option<Vec<u8>> {
    let label = label.to_ascii_lowercase().replace("utf16", "utf-16").replace("latin-", "latin");
    let encoding = encoding_rs::Encoding::for_label(label.trim_end_matches("-bom").as_bytes())?;
    let (text, _, malformed) = encoding.decode(&bytes);
    let mark = if text.starts_with("<?xml") { "\u{feff}" } else { "" };
    (!malformed).then(|| [mark, &text].concat().into_bytes())
}
