//! Finding the file for an import, in the snapshot of the file that imports it.
//!
//! A file's catalog is the nearest one in its folder or above. The entry file's catalog is asked
//! first, as Protégé and ROBOT do, then the importing file's. An IRI that neither knows is taken
//! as a path if it is relative or has the scheme `file`.

use std::rc::Rc;

use super::catalog::{self, Catalog, Location};
use super::{Error, Result, Snapshot, paths};
use crate::model::{Map, Set};

pub struct Resolver<'a> {
    snapshot: &'a Snapshot,
    entry: &'a str,
    catalog_by_path: Map<String, Option<Rc<Catalog>>>,
    /// Why catalogs were passed over.
    pub refused: Vec<Error>,
}

impl<'a> Resolver<'a> {
    pub fn new(snapshot: &'a Snapshot, entry: &'a str) -> Resolver<'a> {
        Resolver { snapshot, entry, catalog_by_path: Map::default(), refused: Vec::new() }
    }

    /// The path that an import is mapped to, whether or not there is a file.
    pub fn resolve(&mut self, importer: &str, iri: &str) -> Result<Option<String>> {
        let mut found = None;
        for file in [self.entry, importer] {
            if let (None, Some(catalog)) = (&found, self.nearest_catalog(file)) {
                found = self.look_up(catalog, iri)?;
            }
        }
        Ok(match found.unwrap_or_else(|| Location::Path(importer.to_owned()).join(iri)) {
            Location::Path(path) => Some(path),
            Location::Remote(_) => None,
        })
    }

    fn nearest_catalog(&self, file: &str) -> Option<String> {
        let mut folder = paths::folder(file);
        loop {
            let path = paths::join(folder, catalog::FILE_NAME);
            let is_own = folder == paths::folder(file);
            match self.snapshot.locate(&path) {
                Ok(None) if folder == paths::folder(folder) || folder.ends_with("..") => {
                    return None;
                }
                Ok(None) => folder = paths::folder(folder),
                Err(Error::Outside { .. }) if !is_own => return None,
                Ok(Some(_)) | Err(_) => return Some(path),
            }
        }
    }

    fn look_up(&mut self, first: String, iri: &str) -> Result<Option<Location>> {
        let (mut todo, mut seen) = (vec![first], Set::default());
        while let Some(path) = todo.pop() {
            if seen.insert(path.clone())
                && let Some(catalog) = self.catalog(path)?
            {
                match catalog.resolve(iri) {
                    None => todo.extend(catalog.others(iri).into_iter().rev()),
                    found => return Ok(found),
                }
            }
        }
        Ok(None)
    }

    fn catalog(&mut self, path: String) -> Result<Option<Rc<Catalog>>> {
        if let Some(known) = self.catalog_by_path.get(&path) {
            return Ok(known.clone());
        }
        let text = match self.snapshot.read_text(&path) {
            Err(error @ (Error::Outside { .. } | Error::Submodule { .. })) => {
                self.refused.push(error);
                None
            }
            read => read?,
        };
        let catalog = text.map(|text| Catalog::parse(&text, &path).map(Rc::new)).transpose();
        let catalog = catalog.map_err(|error| self.snapshot.malformed(&path, error))?;
        Ok(self.catalog_by_path.entry(path).or_insert(catalog).clone())
    }
}
