//! Imports whose content is not known for sure, and whether a change touches one.
//!
//! "Could not be read" must never pass for "did not change". So for each such import a closure keeps
//! all that the revision does say about it, and two versions are alike only if that is the same.

use super::{Error, Oid, Snapshot};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Doubt {
    pub iri: String,
    /// The file that was read for it, if any.
    pub read: Option<String>,
    /// Where a catalog sends it in vain. A path is given from the entry file's folder.
    pub address: Option<String>,
    /// Files that were not read, and that another tool may take for it.
    pub suspects: Vec<Suspect>,
    /// Submodules that may hold it, and whose commit is not here.
    pub unfetched: Vec<(String, Oid)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspect {
    pub path: String,
    content: Option<u32>,
    /// Whether it says the same as the file that was read.
    pub is_copy: bool,
}

impl Suspect {
    pub fn new(snapshot: &Snapshot, path: String, read: Option<&str>) -> Suspect {
        let content = content(snapshot, &path);
        let is_copy =
            content.is_some() && read.and_then(|read| self::content(snapshot, read)) == content;
        Suspect { path, content, is_copy }
    }
}

/// A checksum of a file that is the same on every system, whatever its line ends.
fn content(snapshot: &Snapshot, path: &str) -> Option<u32> {
    let mut bytes = snapshot.fetch_raw(path, &snapshot.locate(path).ok()??).ok()?;
    bytes.retain(|&byte| byte != b'\r');
    let mut checksum = flate2::Crc::new();
    checksum.update(&bytes);
    Some(checksum.sum())
}

/// An import that a change touches, and that was not read on both sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unread {
    pub iri: String,
    pub how: Touch,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Touch {
    /// Only the old version has it, which could not read it.
    Removed,
    /// Only the new version has it, which cannot read it.
    Added,
    /// Only the old version could read it.
    Vanished,
    /// Only the new version can read it.
    Appeared,
    /// The catalog sends it elsewhere. `None` stands for its own IRI.
    Repointed { old: Option<String>, new: Option<String> },
    /// This file changed, and may be it.
    Suspected { path: String, checksum: u32 },
    /// A submodule changed that may hold it. The error names the fetch.
    Unfetched(Error),
}

/// What one version knows of its imports.
pub struct Side<'a> {
    pub snapshot: &'a Snapshot,
    pub doubts: &'a [Doubt],
    /// The IRIs that any of its files imports.
    pub imports: Vec<&'a str>,
}

impl Side<'_> {
    fn doubt(&self, iri: &str) -> Option<&Doubt> {
        self.doubts.iter().find(|doubt| doubt.iri == iri)
    }
}

/// In order of IRI.
pub fn unread(old: &Side, new: &Side) -> Vec<Unread> {
    let mut iris: Vec<&String> = old.doubts.iter().chain(new.doubts).map(|one| &one.iri).collect();
    iris.sort();
    iris.dedup();
    let unread = |iri: &String| Some(Unread { iri: iri.clone(), how: touch(iri, old, new)? });
    iris.into_iter().filter_map(unread).collect()
}

fn touch(iri: &str, old: &Side, new: &Side) -> Option<Touch> {
    let doubts = [old.doubt(iri), new.doubt(iri)];
    for (side, own, other) in [(new, doubts[1], doubts[0]), (old, doubts[0], doubts[1])] {
        let is_news =
            |module: &&(String, Oid)| other.is_none_or(|other| !other.unfetched.contains(module));
        // Without an address, nothing ties an import that comes or goes to a submodule.
        let is_tied = |doubt: &&Doubt| {
            doubt.address.is_some() || old.imports.contains(&iri) && new.imports.contains(&iri)
        };
        let modules = own.filter(is_tied).map_or(&[][..], |own| &own.unfetched);
        if let Some((module, commit)) = modules.iter().find(is_news) {
            let file = side.snapshot.describe(&format!("the import <{iri}>"));
            let (module, commit) = (module.clone(), commit.clone());
            return Some(Touch::Unfetched(Error::Submodule { file, module, commit }));
        }
    }
    match doubts.map(|doubt| doubt.filter(|doubt| doubt.read.is_none())) {
        [Some(_), None] if new.imports.contains(&iri) => Some(Touch::Appeared),
        [Some(_), None] => Some(Touch::Removed),
        [None, Some(_)] if old.imports.contains(&iri) => Some(Touch::Vanished),
        [None, Some(_)] => Some(Touch::Added),
        [Some(old), Some(new)] if old.address != new.address => {
            Some(Touch::Repointed { old: old.address.clone(), new: new.address.clone() })
        }
        _ => {
            let (old, new) = (doubts[0]?, doubts[1]?);
            let has_changed = |suspect: &&Suspect| {
                let mut earlier = old.suspects.iter().filter(|own| own.path == suspect.path);
                !suspect.is_copy && earlier.any(|own| own.content != suspect.content)
            };
            let Suspect { path, content, .. } = new.suspects.iter().find(has_changed)?;
            Some(Touch::Suspected { path: path.clone(), checksum: content.unwrap_or_default() })
        }
    }
}
