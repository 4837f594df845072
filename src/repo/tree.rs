//! Git's trees, read from their raw objects so that one reader serves every kind of repository.

use std::collections::{BTreeMap, BTreeSet};

use super::{Error, Oid, Repo, Result};

/// A tree can name the same subtree many times over, so a few objects can hold any number of paths.
const MAX_ENTRIES: usize = 5_000_000;

/// Entries by name or by path.
pub type Listing = BTreeMap<String, Entry>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub kind: Kind,
    pub id: Oid,
    /// A sparse checkout leaves it out of the working tree.
    pub sparse: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    Submodule,
    Unmerged,
}

impl Kind {
    pub fn of(mode: u32) -> Kind {
        match mode & 0o170000 {
            0o040000 => Kind::Folder,
            0o120000 => Kind::Link,
            0o160000 => Kind::Submodule,
            _ => Kind::File,
        }
    }
}

/// Each entry is an octal mode, a space, a name, a zero byte and a binary object id.
pub fn parse(mut bytes: &[u8], id_length: usize) -> Option<Listing> {
    let mut listing = Listing::new();
    while !bytes.is_empty() {
        let (head, rest) = bytes.split_at(memchr::memchr(0, bytes)?);
        let (id, rest) = rest[1..].split_at_checked(id_length)?;
        let head = String::from_utf8_lossy(head);
        let (mode, name) = head.split_once(' ')?;
        let digits = id.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        let id: String = digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect();
        let kind = Kind::of(u32::from_str_radix(mode, 8).ok()?);
        listing.insert(name.to_owned(), Entry { kind, id: Oid::new(id), sparse: false });
        bytes = rest;
    }
    Some(listing)
}

/// The files of each tree that the other does not have in the same form, by their full paths.
pub fn differences(repo: &Repo, trees: [Option<Oid>; 2]) -> Result<[Listing; 2]> {
    let mut found = [Listing::new(), Listing::new()];
    let mut todo = vec![(String::new(), trees)];
    let mut seen = 0;
    while let Some((folder, trees)) = todo.pop() {
        let [old, new] = trees.map(|id| id.map(|id| repo.tree(&id)).transpose());
        let sides = [old?.unwrap_or_default(), new?.unwrap_or_default()];
        let names: BTreeSet<&String> = sides.iter().flat_map(|side| side.keys()).collect();
        seen += names.len();
        if seen > MAX_ENTRIES {
            return Err(Error::Git(format!("a revision holds over {MAX_ENTRIES} files")));
        }
        for name in names.into_iter().filter(|&name| sides[0].get(name) != sides[1].get(name)) {
            let mut below = [None, None];
            for side in 0..2 {
                match sides[side].get(name) {
                    Some(entry) if entry.kind == Kind::Folder => {
                        below[side] = Some(entry.id.clone());
                    }
                    Some(entry) => {
                        drop(found[side].insert(format!("{folder}{name}"), entry.clone()))
                    }
                    None => {}
                }
            }
            if below != [None, None] {
                todo.push((format!("{folder}{name}/"), below));
            }
        }
    }
    Ok(found)
}
