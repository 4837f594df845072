//! Changes IDs in the files of the working tree, or in one side of an unfinished merge.
//!
//! Every file is changed and proved in memory first. Then a [`Writer`] changes them all or none.
//! Accepted changes name terms too, so their files go along.

mod ids;
mod later;
mod side;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use self::ids::Resolved;
use self::side::Merge;
use super::{has_word, is_ontology, names};
use crate::config::FILE_NAME;
use crate::merge::{self, Meaning, Move, Refusal, Side, last_word};
use crate::repo::merging::Stage;
use crate::repo::{self, Memory, Repo, Rewrite, Snapshot, Writer, paths};

#[derive(Debug)]
pub enum Error {
    Repo(repo::Error),
    Refused(String, Refusal),
    Unknown(String),
    Ambiguous(String, [String; 2]),
    NoIri(String),
    /// The new ID is in use in this file.
    Taken(String, String),
    /// An ID stands twice among the arguments.
    Repeated(String),
    /// Some pairs follow the other side of the merge, and some part from it.
    Mixed,
    /// The file has a conflict, and no side was named.
    Unmerged(String),
    /// Both sides of the merge under way made a term with the ID, and no side was named.
    Clash,
    NoMerge,
    Octopus,
    /// The file is no longer as the merge left it.
    Edited(String),
    /// The file would change, and has edits of the user's that are not committed.
    Uncommitted(String),
    /// The file would change, and lies outside the sparse checkout.
    Sparse(String),
    /// The file would change, and belongs to a submodule.
    InSubmodule(String),
    /// Both sides use the ID in a file that git merged, and their versions are not to be had.
    Untraceable(String),
}

impl From<repo::Error> for Error {
    fn from(error: repo::Error) -> Error {
        Error::Repo(error)
    }
}

type Result<T> = std::result::Result<T, Error>;

pub struct Request<'a> {
    /// Old and new by turns.
    pub ids: &'a [String],
    /// Without any, it is all the tracked ontologies.
    pub named: &'a [PathBuf],
    pub side: Option<Side>,
    /// Files with uncommitted edits may be changed too.
    pub force: bool,
    /// The folder of the accepted changes, from the top.
    pub accepted: &'a str,
}

#[derive(Default)]
pub struct Renumbered {
    /// Files that an interrupted command had changed, and that were put back first.
    pub restored: Vec<String>,
    pub changed: Vec<String>,
    /// Files that may have the ID, in a format that is not edited.
    pub skipped: Vec<String>,
    /// Files that are no ontologies and may still have the old ID: the config, or an accepted change
    /// that is not checked out.
    pub left: Vec<String>,
    /// Submodules that are not here, and so were not searched.
    pub unsearched: Vec<String>,
    /// How many of the commits that are yet to be applied got the new ID.
    pub later_commits: usize,
    /// Whether a patch that is yet to be applied may have the old ID.
    pub has_later_patch: bool,
    /// The files that were merged anew, and still have conflicts.
    pub conflicts: Vec<(String, Meaning)>,
    /// Whether any file at all is still unmerged.
    pub is_unfinished: bool,
    /// The command that ends the merge.
    pub continuation: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Location {
    Here,
    Sparse,
    Submodule,
}

/// A file that has a word of one of the IDs.
struct File {
    path: String,
    place: PathBuf,
    location: Location,
    is_acceptance: bool,
    content: Vec<u8>,
    /// The base, ours and theirs, if the file is to be merged anew.
    versions: Option<[Vec<u8>; 3]>,
}

impl File {
    fn texts(&self) -> &[Vec<u8>] {
        self.versions.as_ref().map_or(std::slice::from_ref(&self.content), |versions| versions)
    }

    fn refused(&self) -> impl Fn(Refusal) -> Error {
        |refusal| Error::Refused(self.path.clone(), refusal)
    }

    /// A version of it with the new IDs; `None` if that has none of the old.
    fn moved(&self, text: &[u8], moves: &[Move], with_removed: bool) -> Result<Option<Vec<u8>>> {
        match text {
            [] => Ok(None),
            _ if self.is_acceptance => Ok(in_acceptance(text, moves, with_removed)),
            _ => merge::renumber(text, moves).map_err(self.refused()),
        }
    }

    /// Whether it can be written. If it cannot, only an ontology is reason to stop.
    fn is_in_reach(&self, done: &mut Renumbered) -> Result<bool> {
        match self.location {
            Location::Here => return Ok(true),
            _ if self.is_acceptance => done.left.push(self.path.clone()),
            Location::Sparse => return Err(Error::Sparse(self.path.clone())),
            Location::Submodule => return Err(Error::InSubmodule(self.path.clone())),
        }
        Ok(false)
    }

    fn rewrite(&self, after: Vec<u8>) -> Rewrite {
        Rewrite { file: self.place.clone(), before: self.content.clone(), after }
    }
}

pub fn renumber(request: &Request) -> Result<Renumbered> {
    let &Request { ids, named, side, .. } = request;
    let repo = match Repo::discover() {
        Err(error) if named.is_empty() || side.is_some() => return Err(error.into()),
        repo => repo.ok(),
    };
    let writer = repo.as_ref().map(Writer::new).transpose()?.unwrap_or_default();
    let mut done = Renumbered { restored: writer.restored.clone(), ..Renumbered::default() };
    let mut files = gather(repo.as_ref(), request, &mut done)?;
    files.retain(|file| {
        let is_editable = file.is_acceptance
            || file.texts().iter().all(|text| text.is_empty() || merge::is_editable(text));
        done.skipped.extend((!is_editable).then(|| file.path.clone()));
        is_editable
    });
    let unmerged = files.iter().find(|file| file.versions.is_some());
    let incoming = repo.as_ref().map(Repo::incoming).unwrap_or_default();
    match (side, unmerged, &incoming[..]) {
        (None, Some(file), _) => return Err(Error::Unmerged(file.path.clone())),
        (Some(_), None, []) => return Err(Error::NoMerge),
        (Some(_), _, [_, _, ..]) => return Err(Error::Octopus),
        _ => {}
    }
    let Resolved { moves, follows_other_side } = ids::resolve(ids, &files, side)?;
    if let Some(repo) = repo.as_ref().filter(|_| named.is_empty()) {
        let config =
            Snapshot::working_tree(repo)?.read(FILE_NAME).ok().flatten().unwrap_or_default();
        let iris = moves.iter().map(|one| &one.old);
        let has_id = iris.chain(ids.iter().step_by(2)).any(|id| is_set_in(&config, id));
        done.left.extend(has_id.then(|| FILE_NAME.to_owned()));
    }
    match (side, &repo) {
        (Some(side), Some(repo)) => {
            let incoming = incoming.first();
            let merge = Merge { repo, request, side, incoming, moves: &moves, follows_other_side };
            merge.renumber(&writer, &files, &mut done)?;
        }
        (_, Some(repo)) if named.is_empty() && is_clash(repo, &incoming, &files, &moves) => {
            return Err(Error::Clash);
        }
        _ => everywhere(repo.as_ref(), request, &writer, &files, &moves, &mut done)?,
    }
    Ok(done)
}

/// Whether a config has an ID outside its comments.
fn is_set_in(config: &[u8], id: &str) -> bool {
    let text = String::from_utf8_lossy(config);
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let mut words =
        lines.flat_map(|line| line.split([' ', ',', '[', ']', '"', '\'', '<', '>', '(', ')']));
    words.any(|word| word == id)
}

fn everywhere(
    repo: Option<&Repo>,
    request: &Request,
    writer: &Writer,
    files: &[File],
    moves: &[Move],
    done: &mut Renumbered,
) -> Result<()> {
    // To name a file is to ask for it.
    let is_asked = request.force || !request.named.is_empty();
    let uncommitted = repo.map(|repo| repo.uncommitted(true)).transpose()?.unwrap_or_default();
    // What an earlier renumbering made of a committed file is nobody's work.
    let mut own_work = repo.map(|repo| (repo, Memory::read(repo, "renumbered")));
    let mut rewrites = Vec::new();
    for file in files {
        let Some(content) = file.moved(&file.content, moves, false)? else { continue };
        if !file.is_in_reach(done)? {
            continue;
        }
        if let Some((repo, memory)) = &mut own_work {
            if !uncommitted.contains(&file.path)
                || memory.values_by_key.contains_key(&repo.blob_of(&file.content)?)
            {
                memory.values_by_key.insert(repo.blob_of(&content)?, String::new());
            } else if !is_asked {
                return Err(Error::Uncommitted(file.path.clone()));
            }
        }
        rewrites.push(file.rewrite(content));
        done.changed.push(file.path.clone());
    }
    own_work.inspect(|(_, memory)| memory.save());
    Ok(writer.write(&rewrites, || Ok(()))?)
}

/// Whether a merge that git has made but not committed has an ID that is new on both sides.
fn is_clash(repo: &Repo, incoming: &[repo::Incoming], files: &[File], moves: &[Move]) -> bool {
    let has = |commit: &str, iri: &str| {
        let mut texts = files.iter().flat_map(|file| repo.read_checked_out(commit, &file.path));
        texts.any(|text| names(&text, iri))
    };
    moves.iter().any(|Move { old, .. }| {
        let is_new = |one: &&repo::Incoming| {
            has(&one.theirs, old) && one.base.as_ref().is_some_and(|base| !has(base, old))
        };
        let makers = incoming.iter().filter(is_new).count();
        makers > 1 || makers == 1 && has("HEAD", old)
    })
}

/// An acceptance has full IRIs, in axioms and as the keys of findings. A removed axiom is one that
/// the target has, so it keeps its IRI unless the term is new.
fn in_acceptance(file: &[u8], moves: &[Move], with_removed: bool) -> Option<Vec<u8>> {
    let (text, mut result, mut key) = (str::from_utf8(file).ok()?, String::new(), "");
    let is_end = |c: char| c.is_whitespace() || "<>'\"".contains(c);
    for line in text.split_inclusive('\n') {
        key = line.trim().strip_suffix(':').filter(|key| !key.contains(' ')).unwrap_or(key);
        for part in line.split_inclusive(is_end) {
            let word = part.trim_end_matches(is_end);
            let found = moves.iter().find(|one| one.old == word);
            let found = found.filter(|_| with_removed || !key.ends_with("removed"));
            result.extend([found.map_or(word, |one| &one.new), &part[word.len()..]]);
        }
    }
    (result != text).then(|| result.into_bytes())
}

fn gather(repo: Option<&Repo>, request: &Request, done: &mut Renumbered) -> Result<Vec<File>> {
    let mut unmerged = repo.map(Repo::unmerged).transpose()?.unwrap_or_default();
    let mut places = Vec::new();
    for place in request.named {
        let path = repo.and_then(|repo| repo.path_from_top(&paths::text(place)).ok());
        places.push((path.unwrap_or_else(|| paths::text(place)), place.clone(), Location::Here));
    }
    if let Some(repo) = repo.filter(|_| request.named.is_empty()) {
        let (root, on_disk, index) =
            (repo.root()?, Snapshot::working_tree(repo)?, Snapshot::index(repo));
        let (own, sparse) = (BTreeSet::from_iter(index.paths()?), repo.sparse_paths()?);
        done.unsearched = index.absent_submodules()?;
        for path in index.paths_with_submodules()? {
            let place = root.join(&path);
            let location = match own.contains(&path) {
                false => Location::Submodule,
                true if is_regular(&place) => Location::Here,
                true if sparse.contains(&path) => Location::Sparse,
                true => continue,
            };
            let holder = if location == Location::Here { &on_disk } else { &index };
            if paths::is_under(&path, request.accepted) || is_ontology(holder, &path) {
                places.push((path, place, location));
            }
        }
    }
    places.sort_by(|a, b| a.0.cmp(&b.0));
    places.dedup_by(|a, b| a.0 == b.0);
    let mut files = Vec::new();
    for (path, place, location) in places {
        let content = match repo.filter(|_| location != Location::Here) {
            Some(repo) => Snapshot::index(repo).read(&path)?.unwrap_or_default(),
            None => std::fs::read(&place).map_err(|error| repo::Error::Unreadable {
                file: path.clone(),
                problem: error.to_string(),
            })?,
        };
        let stages = unmerged.remove(&path).unwrap_or_default();
        let read = |stage: &Option<Stage>| {
            stage
                .as_ref()
                .zip(repo)
                .map(|(stage, repo)| repo.read_as(&path, &stage.blob))
                .transpose()
        };
        let versions = match stages.each_ref().map(read) {
            [Ok(None), Ok(None), Ok(None)] => None,
            [base, ours, theirs] => Some([base?, ours?, theirs?].map(Option::unwrap_or_default)),
        };
        let is_acceptance = paths::is_under(&path, request.accepted);
        let file = File { path, place, location, is_acceptance, content, versions };
        let has_id = |text: &Vec<u8>| request.ids.iter().any(|id| has_word(text, last_word(id)));
        if file.texts().iter().any(has_id) {
            files.push(file);
        }
    }
    Ok(files)
}

/// A link that came with a clone could lead anywhere.
fn is_regular(place: &Path) -> bool {
    place.symlink_metadata().is_ok_and(|about| about.is_file())
}
