//! Finding the tracked files that go by an IRI, for imports that no catalog places.
//!
//! Only parsing tells a file's ontology IRI for sure, and a repository may hold releases of hundreds
//! of megabytes. So each file gets a [`Card`] with the parts of its text where a header can stand,
//! and is parsed only if the last part of the IRI is among them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use memchr::memmem;
use rayon::prelude::*;

use super::snapshot::{LFS_POINTER, Source};
use super::tree::{self, Kind};
use super::{OWN_EXTENSIONS, Oid, RDF_EXTENSIONS, Repo, Result, Snapshot, paths};
use crate::model::Map;
use crate::syntax::{self, Syntax, decode};

/// The bytes at the start of a file, which hold its prefixes and nearly always its header.
const HEAD: usize = 32 << 10;
/// The bytes on each side of a later `owl:Ontology`, as when triples are sorted.
const AROUND: usize = 8 << 10;
/// A walk through a long history meets new files without end.
const MAX_CARDS: usize = 4096;

struct Card {
    excerpt: Vec<u8>,
    is_obo: bool,
    /// The ontology IRI and version IRI. `None` if the file does not parse.
    names: OnceLock<Option<Vec<String>>>,
}

impl Card {
    fn new(bytes: &[u8]) -> Card {
        let is_plain = bytes.iter().take(4).all(|&byte| !matches!(byte, 0 | 0x1f | 0xff));
        let decoded = if is_plain { None } else { decode::text(bytes).ok() };
        let text = decoded.as_ref().map_or(bytes, |text| text.as_bytes());
        let is_keyword = |&at: &usize| at > 0 && b":#<;\n".contains(&text[at - 1]);
        let mut marks: Vec<usize> = memmem::find_iter(text, "Ontology")
            .chain(memmem::find_iter(text, "versionIRI"))
            .filter(is_keyword)
            .collect();
        marks.sort_unstable();
        let mut end = text.len().min(HEAD);
        let mut excerpt = text[..end].to_vec();
        for at in marks {
            let start = at.saturating_sub(AROUND).max(end);
            end = text.len().min(at + AROUND).max(start);
            excerpt.extend(&text[start..end]);
        }
        Card { excerpt, is_obo: syntax::detect(bytes) == Some(Syntax::Obo), names: OnceLock::new() }
    }

    fn mentions(&self, text: &str) -> bool {
        memmem::find(&self.excerpt, text.as_bytes()).is_some()
    }

    fn may_be(&self, iri: &str) -> bool {
        // OBO's header leaves the extension out, and other characters may be escaped.
        let part = if self.is_obo { stem(iri) } else { last_part(iri) };
        let is_special = |c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c);
        part.split(is_special).all(|word| self.mentions(word))
    }
}

fn last_part(iri: &str) -> &str {
    iri.rsplit(['/', '#', ':']).find(|part| !part.is_empty()).unwrap_or(iri)
}

fn stem(iri: &str) -> &str {
    let part = last_part(iri);
    let part = part.strip_suffix(".gz").unwrap_or(part);
    if has_ontology_extension(part) {
        part.rsplit_once('.').map_or(part, |own| own.0)
    } else {
        part
    }
}

fn has_ontology_extension(path: &str) -> bool {
    let extension = paths::extension(path);
    [&OWN_EXTENSIONS[..], &RDF_EXTENSIONS, &["jsonld", "xml", "nt", "n3", "rdfs"]]
        .iter()
        .any(|known| known.contains(&extension.as_str()))
}

/// Whether a file is called as the end of an IRI is.
pub fn is_namesake(path: &str, iri: &str) -> bool {
    has_ontology_extension(path) && stem(path).eq_ignore_ascii_case(stem(iri))
}

/// Of files that go by one IRI, the least is the likeliest to be meant.
pub fn rank(path: &str, iri: &str) -> (bool, usize) {
    (!is_namesake(path, iri), path.matches('/').count())
}

/// How many folders two paths start with alike.
pub fn shared_folders(one: &str, other: &str) -> usize {
    let pairs = paths::folder(one).split('/').zip(paths::folder(other).split('/'));
    pairs.take_while(|(own, other)| own == other && !own.is_empty()).count()
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Blob(Oid),
    Disk(PathBuf),
}

/// What has been learnt of files, for all revisions.
#[derive(Default)]
pub struct Cards(Mutex<Map<Key, Arc<Card>>>);

impl Cards {
    fn get(&self, snapshot: &Snapshot, path: &str, source: &Source) -> Result<Arc<Card>> {
        let key = match source {
            Source::Blob { id, .. } => Key::Blob(id.clone()),
            Source::Disk(file) => Key::Disk(file.clone()),
        };
        let cards = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = cards().get(&key) {
            return Ok(known.clone());
        }
        let card = Arc::new(Card::new(&snapshot.fetch_raw(path, source)?));
        let mut cards = cards();
        if cards.len() >= MAX_CARDS {
            cards.clear();
        }
        Ok(cards.entry(key).or_insert(card).clone())
    }
}

impl Card {
    /// Whether its file is the ontology with an IRI. One that cannot be read counts if it looks so,
    /// since its fault would otherwise pass for a missing import.
    fn is_called(&self, snapshot: &Snapshot, path: &str, iri: &str) -> bool {
        // A file that was parsed for another import need not be searched again.
        if let Some(Some(names)) = self.names.get() {
            return names.iter().any(|name| name == iri);
        }
        // What Git LFS holds may have to be downloaded.
        let is_pointer = self.excerpt.starts_with(LFS_POINTER);
        if if is_pointer { !is_namesake(path, iri) } else { !self.may_be(iri) } {
            return false;
        }
        // Not `get_or_init`: a thread that waits within the parser may take up this file again.
        if self.names.get().is_none() {
            let bytes = snapshot.read(path).ok().flatten();
            let _ =
                self.names.set(bytes.and_then(|bytes| Some(syntax::scan(&bytes).ok()?.names())));
        }
        match self.names.get().and_then(Option::as_ref) {
            Some(names) => names.iter().any(|name| name == iri),
            None => is_namesake(path, iri) && self.mentions(iri),
        }
    }
}

/// The files of a snapshot, with those of its submodules.
#[derive(Default)]
pub struct Directory {
    pub files: Vec<String>,
    /// The submodules whose commit is not here.
    pub unfetched: Vec<(String, Oid)>,
    /// Each symbolic link, with the repository and the blob that hold its target.
    links: Vec<(String, Repo, Oid)>,
    /// For each file, its card once that was needed. It has none if it cannot be found.
    cards: Vec<OnceLock<Option<Arc<Card>>>>,
    /// What [`Directory::called`] gave, by IRI and folder of the importer.
    found: Mutex<Map<(String, String), Vec<String>>>,
}

impl Directory {
    /// Outside a repository, these are the files in the folder of the entry file.
    pub fn of(snapshot: &Snapshot, entry: &str) -> Result<Directory> {
        let mut directory = Directory::list(snapshot, entry)?;
        directory.cards.resize_with(directory.files.len(), OnceLock::new);
        Ok(directory)
    }

    fn list(snapshot: &Snapshot, entry: &str) -> Result<Directory> {
        let mut directory = Directory::default();
        let Some(repo) = snapshot.repo() else {
            let folder = paths::folder(entry);
            let beside = std::fs::read_dir(if folder.is_empty() { "." } else { folder });
            let names = beside.into_iter().flatten().flatten().map(|file| file.file_name());
            directory.files.extend(names.map(|name| paths::join(folder, &name.to_string_lossy())));
            directory.files.sort();
            return Ok(directory);
        };
        let mut todo = vec![(String::new(), repo.clone(), snapshot.listing()?)];
        while let Some((folder, repo, listing)) = todo.pop() {
            for (inner, entry) in listing {
                let path = paths::join(&folder, &inner);
                if entry.kind == Kind::Link {
                    directory.links.push((path.clone(), repo.clone(), entry.id.clone()));
                }
                if entry.kind != Kind::Submodule {
                    directory.files.push(path);
                } else if let Some((module, id)) = repo.submodule_at(&inner, &entry.id) {
                    let [files, _] = tree::differences(&module, [Some(id), None])?;
                    todo.push((path, module, files));
                } else {
                    directory.unfetched.push((path, entry.id));
                }
            }
        }
        directory.files.sort();
        Ok(directory)
    }

    /// The files that go by an IRI and are nearest to the importer, the likeliest first.
    pub fn called(
        &self,
        (snapshot, cards): (&Snapshot, &Cards),
        iri: &str,
        importer: &str,
        is_read: impl Fn(&str) -> bool,
    ) -> Result<Vec<String>> {
        let key = (iri.to_owned(), paths::folder(importer).to_owned());
        let known = || self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&key) {
            return Ok(found.clone());
        }
        let files = self.files.iter().zip(&self.cards);
        let files = files.filter(|(path, _)| has_ontology_extension(path) && !is_read(path));
        let mut files: Vec<_> =
            files.map(|(path, card)| (shared_folders(path, importer), path, card)).collect();
        files.sort_by_key(|file| std::cmp::Reverse(file.0));
        let mut found = Vec::new();
        for ring in files.chunk_by(|one, other| one.0 == other.0) {
            let fetch = |&(_, path, card): &(_, &String, &OnceLock<_>)| -> Result<()> {
                let source = snapshot.locate(path).ok().flatten();
                let own = source.map(|source| cards.get(snapshot, path, &source)).transpose()?;
                let _ = card.set(own);
                Ok(())
            };
            let unseen: Vec<_> =
                ring.iter().copied().filter(|file| file.2.get().is_none()).collect();
            unseen.par_iter().try_for_each(fetch)?;
            let test = |&(_, path, card): &(_, &String, &OnceLock<Option<Arc<Card>>>)| {
                card.get()?.as_ref()?.is_called(snapshot, path, iri).then(|| path.clone())
            };
            found = ring.par_iter().filter_map(test).collect();
            if !found.is_empty() {
                break;
            }
        }
        found.sort_by_key(|path| rank(path, iri));
        known().insert(key, found.clone());
        Ok(found)
    }

    /// Where the links on a path lead, whether or not there is a file.
    pub fn through_links(&self, mut path: String) -> Result<String> {
        // Links can form a ring.
        for _ in 0..self.links.len() {
            let on_path = self.links.iter().find(|(link, ..)| paths::is_under(&path, link));
            let Some((link, repo, id)) = on_path else { break };
            let target = String::from_utf8_lossy(&repo.object(id, "blob")?).into_owned();
            path = paths::join(paths::folder(link), &(target + &path[link.len()..]));
        }
        Ok(path)
    }

    /// The one file whose path differs from this in letter case alone, as macOS and Windows allow.
    pub fn in_any_case(&self, path: &str) -> Option<&str> {
        let mut alike = self.files.iter().filter(|own| paths::differ_at_most_in_case(own, path));
        alike.next().filter(|_| alike.next().is_none()).map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_seen_at_the_end_of_a_long_file_and_its_middle_is_not_kept() {
        let filler = ":a :b <http://x/middle> .\n:a :b :c .\n".repeat(4000);
        let text = format!("{filler}<http://x/zoo> a owl:Ontology .\n");
        let card = Card::new(text.as_bytes());
        assert!(card.may_be("http://x/zoo") && !card.may_be("http://x/farm"));
        assert!(card.excerpt.len() < text.len() / 3);
    }

    #[test]
    fn an_obo_header_names_its_ontology_without_the_extension() {
        let card = Card::new(b"format-version: 1.2\nontology: zoo\n");
        assert!(card.may_be("http://purl.obolibrary.org/obo/zoo.owl"));
    }
}
