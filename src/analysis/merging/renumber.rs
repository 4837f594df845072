//! Changes IDs in the files of the working tree, or in one side of an unfinished merge.
//!
//! Every file is changed and proved in memory, and then put on the disk beside the old one, before
//! the first is replaced.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::carried::Carried;
use super::is_ontology;
use crate::analysis::handed;
use crate::merge::markers::{Draft, Markers};
use crate::merge::{self, Meaning, Move, Refusal, Side, last_word};
use crate::model::vocabulary::{self, OBO};
use crate::model::{Ontology, Op, Store};
use crate::repo::merging::{self, Stage};
use crate::repo::{self, Repo, Rewrite, Snapshot, Writer, paths};
use crate::syntax::spans::Encoding;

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
    /// The file has a conflict, and no side was named.
    Unmerged(String),
    /// Both sides of the merge under way made a term with the ID, and no side was named.
    Clash,
    NoMerge,
    /// The file is no longer as the merge left it.
    Edited(String),
    /// Both sides use the ID in a file that git merged, and their versions are not to be had.
    Untraceable(String),
}

impl From<repo::Error> for Error {
    fn from(error: repo::Error) -> Error {
        Error::Repo(error)
    }
}

type Result<T> = std::result::Result<T, Error>;

#[derive(Default)]
pub struct Renumbered {
    pub changed: Vec<String>,
    /// Files that an interrupted command had changed, and that were put back first.
    pub restored: Vec<String>,
    /// Files that may have the ID, in a format that is not edited.
    pub skipped: Vec<String>,
    /// Files in which commits that are yet to be applied use the old ID, and may keep it.
    pub unreached: Vec<String>,
    /// The files that were merged anew, and still have conflicts.
    pub conflicts: Vec<(String, Meaning)>,
    /// Whether any file at all is still unmerged.
    pub is_unfinished: bool,
    /// The command that ends the merge.
    pub continuation: Option<&'static str>,
}

/// A file that has a word of one of the IDs.
struct File {
    path: String,
    place: PathBuf,
    content: Vec<u8>,
    /// The base, ours and theirs, if the file is to be merged anew.
    versions: Option<[Vec<u8>; 3]>,
    stages: [Option<Stage>; 3],
}

impl File {
    fn texts(&self) -> &[Vec<u8>] {
        self.versions.as_ref().map_or(std::slice::from_ref(&self.content), |versions| versions)
    }

    fn refused(&self) -> impl Fn(Refusal) -> Error {
        |refusal| Error::Refused(self.path.clone(), refusal)
    }
}

/// `ids` are old and new by turns. Without `named` files, it is all the tracked ontologies.
pub fn renumber(ids: &[String], named: &[PathBuf], side: Option<Side>) -> Result<Renumbered> {
    let repo = match Repo::discover() {
        Err(error) if named.is_empty() || side.is_some() => return Err(error.into()),
        repo => repo.ok(),
    };
    let writer = repo.as_ref().map(Writer::new).transpose()?.unwrap_or_default();
    let mut done = Renumbered { restored: writer.restored.clone(), ..Renumbered::default() };
    let mut files = gather(repo.as_ref(), ids, named)?;
    files.retain(|file| {
        let is_editable =
            file.texts().iter().all(|text| text.is_empty() || merge::is_editable(text));
        done.skipped.extend((!is_editable).then(|| file.path.clone()));
        is_editable
    });
    let unmerged = files.iter().find(|file| file.versions.is_some());
    match (side, unmerged) {
        (None, Some(file)) => return Err(Error::Unmerged(file.path.clone())),
        (Some(_), None) if repo.as_ref().and_then(Repo::incoming).is_none() => {
            return Err(Error::NoMerge);
        }
        _ => {}
    }
    let moves = resolve(ids, &files)?;
    let mut upcoming = Vec::new();
    match (side, &repo) {
        (Some(Side::Theirs), Some(repo)) => upcoming = upcoming_uses(repo, ids, &moves)?,
        (None, Some(repo)) if named.is_empty() && is_clash(repo, &files, &moves) => {
            return Err(Error::Clash);
        }
        _ => {}
    }

    let mut results = Vec::new();
    for file in &mut files {
        let result = match (side, &repo) {
            (Some(side), Some(repo)) => in_one_side(repo, file, &moves, side)?,
            _ => merge::renumber(&file.content, &moves)
                .map_err(file.refused())?
                .map(|content| (content, None)),
        };
        results.extend(result.map(|(content, meaning)| (&*file, content, meaning)));
    }
    let rewrite = |(file, content, _): &(&File, Vec<u8>, _)| Rewrite {
        file: file.place.clone(),
        before: file.content.clone(),
        after: content.clone(),
    };
    writer.write(&Vec::from_iter(results.iter().map(rewrite)), || Ok(()))?;
    done.changed.extend(results.iter().map(|(file, ..)| file.path.clone()));
    let (Some(side), Some(repo)) = (side, &repo) else { return Ok(done) };
    Carried::add(repo, &Vec::from_iter(upcoming.iter().map(|(blob, _)| &**blob)), &moves)?;
    // Git calls no driver for a file that is as the commit expects it.
    let unreached = upcoming.into_iter().map(|(_, path)| path);
    let unreached = unreached.filter(|path| !done.changed.contains(path));
    done.unreached = unreached.collect::<BTreeSet<_>>().into_iter().collect();
    for (file, _, meaning) in results {
        match meaning.filter(|meaning| !meaning.conflicts.is_empty()) {
            None => repo.add(&[&file.path])?,
            Some(meaning) => {
                // The stage is to agree with the file, for `git diff` and for the next renumbering.
                if let (Some(stage), Some(versions)) = (&file.stages[side as usize], &file.versions)
                {
                    repo.write_stage(&file.path, side as usize, stage, &versions[side as usize])?;
                }
                done.conflicts.push((file.path.clone(), meaning));
            }
        }
    }
    (done.is_unfinished, done.continuation) = (!repo.unmerged()?.is_empty(), repo.continuation());
    Ok(done)
}

/// Whether a merge that git has made but not committed has an ID that is new on both sides.
fn is_clash(repo: &Repo, files: &[File], moves: &[Move]) -> bool {
    let merging = repo.incoming().filter(|_| repo.find("MERGE_HEAD", "commit").is_some());
    let Some((theirs, Some(base))) = merging else { return false };
    moves.iter().any(|one| {
        let has = |commit: &str| {
            let mut texts = files.iter().flat_map(|file| repo.read_checked_out(commit, &file.path));
            texts.any(|text| names(&text, &one.old))
        };
        has("HEAD") && has(&theirs) && !has(&base)
    })
}

/// The blob and path of each version with an old ID in the commits that are yet to be applied.
fn upcoming_uses(repo: &Repo, ids: &[String], moves: &[Move]) -> Result<Vec<(String, String)>> {
    let mut uses = Vec::new();
    for (blob, path) in repo.upcoming_blobs()? {
        let text = repo.read_as(&path, &blob)?;
        if !merge::is_editable(&text) {
            continue;
        } else if let Some(at) = moves.iter().position(|one| names(&text, &one.new)) {
            return Err(Error::Taken(ids[2 * at + 1].clone(), format!("a later commit's {path}")));
        } else if moves.iter().any(|one| names(&text, &one.old)) {
            uses.push((blob, path));
        }
    }
    Ok(uses)
}

fn names(file: &[u8], iri: &str) -> bool {
    has_word(file, last_word(iri))
        && handed::parse(file).is_ok_and(|(store, _)| store.find_leaf(Op::Iri, iri).is_some())
}

fn gather(repo: Option<&Repo>, ids: &[String], named: &[PathBuf]) -> Result<Vec<File>> {
    let mut unmerged = repo.map(Repo::unmerged).transpose()?.unwrap_or_default();
    let mut places = Vec::new();
    for place in named {
        let path = repo.and_then(|repo| repo.path_from_top(&paths::text(place)).ok());
        places.push((path.unwrap_or_else(|| paths::text(place)), place.clone()));
    }
    if let Some(repo) = repo.filter(|_| named.is_empty()) {
        let (root, mut tracked) = (
            repo.root()?,
            Snapshot::index(repo).paths().or_else(|_| Snapshot::working_tree(repo)?.paths())?,
        );
        tracked.extend(unmerged.keys().cloned());
        let on_disk = Snapshot::working_tree(repo)?;
        let tracked = tracked
            .into_iter()
            .filter(|path| is_ontology(&on_disk, path))
            .map(|path| (path.clone(), root.join(path)));
        places.extend(tracked.filter(|(_, place)| is_regular(place)));
    }
    places.sort();
    places.dedup();
    let (mut files, carried) = (Vec::new(), repo.map(Carried::of).unwrap_or_default());
    for (path, place) in places {
        let unreadable = |error: std::io::Error| repo::Error::Unreadable {
            file: path.clone(),
            problem: error.to_string(),
        };
        let content = std::fs::read(&place).map_err(unreadable)?;
        let stages = unmerged.remove(&path).unwrap_or_default();
        let read = |side: Side| -> Result<_> {
            let (Some(stage), Some(repo)) = (&stages[side as usize], repo) else { return Ok(None) };
            let text = repo.read_as(&path, &stage.blob)?;
            let text = if side == Side::Ours { Ok(text) } else { carried.apply(&stage.blob, text) };
            text.map(Some).map_err(|why| Error::Refused(path.clone(), why))
        };
        let versions = match Side::ALL.map(read) {
            [Ok(None), Ok(None), Ok(None)] => None,
            [base, ours, theirs] => Some([base?, ours?, theirs?].map(Option::unwrap_or_default)),
        };
        let file = File { path, place, content, versions, stages };
        if file.texts().iter().any(|text| ids.iter().any(|id| has_word(text, last_word(id)))) {
            files.push(file);
        }
    }
    Ok(files)
}

/// A link that came with a clone could lead anywhere.
fn is_regular(place: &Path) -> bool {
    place.symlink_metadata().is_ok_and(|about| about.is_file())
}

fn has_word(file: &[u8], word: &str) -> bool {
    match Encoding::decode(file) {
        Ok((text, _)) => text.contains(word),
        Err(_) => memchr::memmem::find(file, word.as_bytes()).is_some(),
    }
}

/// Takes the IDs for IRIs: an old one for one that the files have, a new one for one that they lack.
fn resolve(ids: &[String], files: &[File]) -> Result<Vec<Move>> {
    let mut read = Vec::<(&str, Store, Ontology)>::new();
    for file in files {
        for (text, side) in file.texts().iter().zip(Side::ALL) {
            let side = if file.versions.is_some() { side } else { Side::Ours };
            let (store, ontology) = handed::parse(text)
                .map_err(|error| file.refused()(Refusal::Unreadable(side, error)))?;
            read.push((&file.path, store, ontology));
        }
    }
    let file_with = |iri: &str| {
        read.iter()
            .find(|(_, store, _)| store.find_leaf(Op::Iri, iri).is_some())
            .map(|found| found.0)
    };
    let prefixes: Vec<_> = read.iter().flat_map(|(_, _, ontology)| &ontology.prefixes).collect();
    let mut moves = Vec::<Move>::new();
    for pair in ids.chunks_exact(2) {
        let mut known = readings(&pair[0], &prefixes);
        if !pair[0].contains(':') {
            let iris = read.iter().flat_map(|(_, store, _)| {
                store.ids().filter(|&id| store.op(id) == Op::Iri).map(|id| store.text(id))
            });
            known.extend(iris.filter(|iri| vocabulary::split(iri).1 == pair[0]).map(str::to_owned));
        }
        known.retain(|iri| file_with(iri).is_some());
        let old = known.first().ok_or_else(|| Error::Unknown(pair[0].clone()))?.clone();
        if let Some(other) = known.iter().find(|&other| *other != old) {
            return Err(Error::Ambiguous(pair[0].clone(), [old, other.clone()]));
        }
        let (namespace, _) = vocabulary::split(&old);
        let mut new = if pair[1].contains(':') {
            readings(&pair[1], &prefixes)
        } else {
            vec![format!("{namespace}{}", pair[1])]
        };
        new.sort_by_key(|iri| !iri.starts_with(namespace));
        let is_iri = |iri: &String| {
            oxiri::Iri::parse(iri.as_str()).is_ok()
                && !iri.contains(['&', '\''])
                && !last_word(iri).is_empty()
        };
        let new =
            new.into_iter().next().filter(is_iri).ok_or_else(|| Error::NoIri(pair[1].clone()))?;
        if let Some(path) = file_with(&new) {
            return Err(Error::Taken(pair[1].clone(), path.to_owned()));
        } else if let Some(earlier) = moves.iter().find(|one| one.old == old || one.new == new) {
            return Err(Error::Repeated(pair[usize::from(earlier.old != old)].clone()));
        }
        moves.push(Move { old, new });
    }
    Ok(moves)
}

/// The IRIs that an ID may stand for, the likeliest first.
fn readings(id: &str, prefixes: &[&(String, String)]) -> Vec<String> {
    if let Some(iri) = id.strip_prefix('<').and_then(|id| id.strip_suffix('>')) {
        return vec![iri.to_owned()];
    }
    let (prefix, local) = id.split_once(':').unwrap_or(("", id));
    if local.starts_with("//") || prefix == "urn" {
        return vec![id.to_owned()];
    }
    let declared = prefixes
        .iter()
        .filter(|(name, _)| name == prefix)
        .map(|(_, namespace)| format!("{namespace}{local}"));
    declared.chain((!prefix.is_empty()).then(|| format!("{OBO}{prefix}_{local}"))).collect()
}

/// The file as it would be had one side used the new IDs from the start.
fn in_one_side(
    repo: &Repo,
    file: &mut File,
    moves: &[Move],
    side: Side,
) -> Result<Option<(Vec<u8>, Option<Meaning>)>> {
    let moved = |text: &[u8], file: &File| match text {
        [] => Ok(None),
        _ => merge::renumber(text, moves).map_err(file.refused()),
    };
    let was_unmerged = file.versions.is_some();
    if !was_unmerged {
        let Some(whole) = moved(&file.content, file)? else { return Ok(None) };
        let incoming = repo.incoming();
        let at = |commit: &str| repo.read_checked_out(commit, &file.path).unwrap_or_default();
        let (ours, theirs) = (at("HEAD"), incoming.as_ref().map(|(theirs, _)| at(theirs)));
        let in_ours = moved(&ours, file)?.is_some();
        let in_theirs = match &theirs {
            Some(theirs) => moved(theirs, file)?.is_some(),
            None => ours != file.content,
        };
        match (in_ours, in_theirs, theirs) {
            (true, true, None) => return Err(Error::Untraceable(file.path.clone())),
            (true, true, Some(theirs)) => {
                let base = incoming.and_then(|(_, base)| base).map(|base| at(&base));
                file.versions = Some([base.unwrap_or_default(), ours, theirs]);
            }
            _ if in_ours == (side == Side::Ours) => return Ok(Some((whole, None))),
            _ => return Ok(None),
        }
    }
    let Some(mut versions) = file.versions.clone() else { return Ok(None) };
    let Some(renumbered) = moved(&versions[side as usize], file)? else { return Ok(None) };
    let merge = |versions: &[Vec<u8>; 3]| {
        merge::merge(versions.each_ref().map(Vec::as_slice)).map_err(file.refused())
    };
    let before = merge(&versions)?;
    let is_untouched =
        match Encoding::decode(&file.content).ok().and_then(|(text, _)| Draft::parse(&text)) {
            Some(marked) => Side::BOTH
                .iter()
                .all(|&side| is_same_text(&before.choosing(side), &marked.choosing(side))),
            None => !was_unmerged && before.choosing(Side::Ours) == file.content,
        };
    if !is_untouched {
        return Err(Error::Edited(file.path.clone()));
    }
    versions[side as usize] = renumbered;
    let after = merge(&versions)?;
    let content = after.bytes(&Markers { shows_base: merging::shows_base(), ..Markers::default() });
    file.versions = Some(versions);
    Ok(Some((content, Some(after.meaning))))
}

/// A block that ends the file gains a line end.
fn is_same_text(file: &[u8], text: &str) -> bool {
    Encoding::decode(file).is_ok_and(|(own, _)| own.trim_end().lines().eq(text.trim_end().lines()))
}
