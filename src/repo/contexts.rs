//! Finding the contexts that a JSON-LD file only names. None is ever fetched.
//!
//! A name is looked up like an import: in the catalogs, or as a path. Failing that it is the tracked
//! file whose path ends most as the name does. A file is only the same in two versions if its
//! contexts are.

use std::cell::RefCell;
use std::rc::Rc;

use super::imports::Resolver;
use super::{Error, Result, Snapshot, paths};
use crate::syntax::{self, FindContext, Scanned, Syntax, SyntaxError, decode};

/// Whether a file is called as JSON is, most of which is no ontology.
pub fn is_json(path: &str) -> bool {
    matches!(&*paths::extension(path), "json" | "jsonld")
}

/// The content that was found for each name.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Contexts(Vec<(String, Vec<u8>)>);

impl Contexts {
    /// Runs `read` with a way to find the contexts of the file at `path`, and keeps what it found.
    pub fn used_by<T>(
        (snapshot, entry): (&Snapshot, &str),
        path: &str,
        read: impl FnOnce(FindContext) -> T,
    ) -> Result<(T, Contexts)> {
        let resolver = Resolver::new(snapshot, entry, Rc::default());
        let state = RefCell::new((resolver, Contexts::default(), None));
        let result = read(&|name| {
            let (resolver, found, failure) = &mut *state.borrow_mut();
            let content = find(resolver, snapshot, path, name);
            let content = content.map_err(|error| *failure = Some(error)).ok()??;
            found.0.push((name.to_owned(), content.clone()));
            Some(content)
        });
        let (_, found, failure) = state.into_inner();
        failure.map_or(Ok((result, found)), Err)
    }

    /// Scans a file again that was scanned with these.
    pub fn scan(&self, bytes: &[u8]) -> std::result::Result<Box<dyn Scanned>, SyntaxError> {
        let find = |name: &str| self.0.iter().find(|(own, _)| own == name);
        syntax::scan_with(bytes, &|name| find(name).map(|(_, content)| content.clone()))
    }
}

/// Whether a file may be a context, by its content.
pub fn may_be_one(snapshot: &Snapshot, path: &str) -> bool {
    let Ok(Some(source)) = snapshot.locate(path) else { return false };
    snapshot.fetch_raw(path, &source).is_ok_and(|bytes| {
        syntax::detect(&bytes) == Some(Syntax::JsonLd)
            && decode::text(&bytes).is_ok_and(|text| text.contains("\"@context\""))
    })
}

fn find(
    resolver: &mut Resolver,
    snapshot: &Snapshot,
    user: &str,
    name: &str,
) -> Result<Option<Vec<u8>>> {
    let known = resolver.refused.len();
    if let Some(path) = resolver.follow(user, name)?.file {
        return snapshot.read(&path);
    } else if let Some(refusal) = resolver.refused.get(known) {
        return Err(refusal.clone());
    } else if !name.contains("://") {
        return Ok(None);
    }
    let files = resolver.directory()?.files.iter().filter(|&path| path != user);
    let mut alike: Vec<_> = files.map(|path| (likeness(path, name), path)).collect();
    alike.retain(|&(parts, path)| parts > 0 && may_be_one(snapshot, path));
    let most = alike.iter().map(|&(parts, _)| parts).max();
    alike.retain(|&(parts, _)| Some(parts) == most);
    let Some(&(_, best)) = alike.first() else { return Ok(None) };
    let content = snapshot.read(best)?;
    for &(_, other) in &alike[1..] {
        if snapshot.read(other)? != content {
            let problem = format!(
                "its context <{name}> could be {best} or {other}; map it to one in catalog-v001.xml"
            );
            return Err(Error::Unreadable { file: snapshot.describe(user), problem });
        }
    }
    Ok(content)
}

/// The number of parts at the end of a path and of an IRI that are the same, with or without an
/// extension of JSON's.
fn likeness(path: &str, iri: &str) -> usize {
    fn parts(text: &str) -> impl Iterator<Item = &str> {
        let stem = text.rsplit_once('.').filter(|_| is_json(text)).map_or(text, |(stem, _)| stem);
        stem.trim_end_matches('/').rsplit('/')
    }
    let address = iri.split(['#', '?']).next().unwrap_or(iri);
    parts(path).zip(parts(address)).take_while(|(own, other)| own == other).count()
}
