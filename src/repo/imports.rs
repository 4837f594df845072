//! Finding the file for an import, in the snapshot of the file that imports it.
//!
//! A file's catalog is the nearest one in its folder or above. The entry file's catalog is asked
//! first, as Protégé and ROBOT do, then the importing file's. An IRI that neither knows is taken
//! as a path if it is relative or has the scheme `file`. What is still not found is looked for
//! among the tracked files, by their [`identity`].

use std::cell::OnceCell;
use std::rc::Rc;

use super::catalog::{self, Catalog, Location};
use super::doubt::{Doubt, Suspect};
use super::identity::{self, Cards, Directory};
use super::{Error, Result, Snapshot, paths};
use crate::model::{Map, Set};
use crate::syntax::Comments;

pub struct Resolver<'a> {
    snapshot: &'a Snapshot,
    entry: &'a str,
    /// Made when first needed. The entry files of one snapshot share it.
    directory: Rc<OnceCell<Result<Directory>>>,
    catalog_by_path: Map<String, Option<Rc<Catalog>>>,
    /// Why catalogs and files were passed over.
    pub refused: Vec<Error>,
}

/// What is known of one import.
pub struct Lead {
    pub iri: String,
    importer: String,
    /// The file to read.
    pub file: Option<String>,
    /// Other files with as good a claim.
    rivals: Vec<String>,
    /// The first place that a catalog gives and that cannot be read.
    dead_end: Option<Location>,
    /// Whether a file may be there all the same, so that no other should be taken for it.
    is_elsewhere: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        entry: &'a str,
        directory: Rc<OnceCell<Result<Directory>>>,
    ) -> Resolver<'a> {
        Resolver {
            snapshot,
            entry,
            directory,
            catalog_by_path: Map::default(),
            refused: Vec::new(),
        }
    }

    pub fn directory(&self) -> Result<&Directory> {
        let directory = self.directory.get_or_init(|| Directory::of(self.snapshot, self.entry));
        directory.as_ref().map_err(Error::clone)
    }

    /// Follows the catalogs. Of several entries, the first whose file is not absent counts.
    pub fn follow(&mut self, importer: &str, iri: &str) -> Result<Lead> {
        let mut lead = Lead {
            iri: iri.to_owned(),
            importer: importer.to_owned(),
            file: None,
            rivals: Vec::new(),
            dead_end: None,
            is_elsewhere: false,
        };
        for place in self.places(importer, iri)? {
            let is_settled = lead.file.is_some() || lead.is_elsewhere;
            match self.file_at(&place) {
                Ok(Some(file)) if !is_settled => lead.file = Some(file),
                Ok(Some(file)) if lead.file.as_ref() != Some(&file) => lead.rivals.push(file),
                Ok(Some(_)) => {}
                _ if is_settled => {}
                Ok(None) if matches!(place, Location::Path(_)) => {
                    lead.dead_end.get_or_insert(place);
                }
                Ok(None) => (lead.dead_end, lead.is_elsewhere) = (Some(place), true),
                Err(error @ (Error::Outside { .. } | Error::Submodule { .. })) => {
                    self.refused.push(error);
                    (lead.dead_end, lead.is_elsewhere) = (Some(place), true);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(lead)
    }

    /// Looks among the tracked files for an import that the catalogs did not lead to. Between
    /// files that differ and are equally likely, it does not guess.
    pub fn search(&mut self, lead: &mut Lead, cards: &Cards, read: &Set<String>) -> Result<()> {
        if !lead.is_elsewhere {
            let is_read = |path: &str| read.contains(path);
            let source = (self.snapshot, cards);
            let found = self.directory()?.called(source, &lead.iri, &lead.importer, is_read)?;
            let Some(best) = found.first() else { return Ok(()) };
            let is_tied = |other: &&String| {
                identity::rank(other, &lead.iri) == identity::rank(best, &lead.iri)
                    && !Suspect::new(self.snapshot, other.to_string(), Some(best)).is_copy
            };
            match found[1..].iter().find(is_tied) {
                None => lead.file = Some(best.clone()),
                Some(other) => self.refused.push(Error::Contested {
                    iri: lead.iri.clone(),
                    files: [best.clone(), other.clone()],
                }),
            }
            lead.rivals.extend(found.into_iter().filter(|path| lead.file.as_ref() != Some(path)));
        }
        Ok(())
    }

    /// What remains open about an import once all files are `read`.
    pub fn doubt(&mut self, lead: Lead, read: &Set<String>) -> Result<Option<Doubt>> {
        let Lead { iri, importer, file, rivals: mut suspects, dead_end, .. } = lead;
        let mut doubt = Doubt { iri, read: file, ..Doubt::default() };
        if doubt.read.is_none() {
            let directory @ Directory { files, unfetched, .. } = self.directory()?;
            doubt.unfetched.clone_from(unfetched);
            match dead_end {
                Some(Location::Remote(address)) => {
                    doubt.unfetched.clear();
                    doubt.address = Some(address).filter(|address| *address != doubt.iri);
                }
                Some(Location::Path(path)) => {
                    let path = directory.through_links(path)?;
                    doubt.unfetched.retain(|(module, _)| paths::is_under(&path, module));
                    doubt.address = Some(relative(&path, paths::folder(self.entry)));
                }
                None => {
                    let namesakes =
                        files.iter().filter(|own| identity::is_namesake(own, &doubt.iri));
                    suspects.extend(namesakes.cloned());
                    suspects.extend(self.by_untracked_catalog(&importer, &doubt.iri));
                }
            }
        }
        suspects.sort();
        suspects.dedup();
        suspects.retain(|path| !read.contains(path));
        let suspect = |path| Suspect::new(self.snapshot, path, doubt.read.as_deref());
        doubt.suspects = suspects.into_iter().map(suspect).collect();
        if let (Some(read), Some(other)) = (&doubt.read, doubt.suspects.iter().find(|s| !s.is_copy))
        {
            let (iri, read, other) = (doubt.iri.clone(), read.clone(), other.path.clone());
            self.refused.push(Error::Ambiguous { iri, read, other });
        }
        Ok((doubt.read.is_none() || !doubt.suspects.is_empty()).then_some(doubt))
    }

    /// The tracked file that this clone's editor takes for an import. No other clone has the catalog
    /// that says so, and so it is not read.
    fn by_untracked_catalog(&self, importer: &str, iri: &str) -> Option<String> {
        let on_disk = Snapshot::working_tree(self.snapshot.repo()?).ok()?;
        let mut resolver = Resolver::new(&on_disk, self.entry, self.directory.clone());
        let catalog = resolver.nearest_catalog(self.entry)?;
        if Snapshot::index(on_disk.repo()?).has(&catalog) {
            return None;
        }
        resolver.follow(importer, iri).ok()?.file.filter(|path| self.snapshot.has(path))
    }

    fn places(&mut self, importer: &str, iri: &str) -> Result<Vec<Location>> {
        for file in [self.entry, importer] {
            if let Some(catalog) = self.nearest_catalog(file) {
                let places = self.look_up(catalog, iri)?;
                if !places.is_empty() {
                    return Ok(places);
                }
            }
        }
        Ok(match Location::Path(importer.to_owned()).join(iri) {
            path @ Location::Path(_) => vec![path],
            Location::Remote(_) => Vec::new(),
        })
    }

    fn file_at(&self, place: &Location) -> Result<Option<String>> {
        let Location::Path(path) = place else { return Ok(None) };
        if self.snapshot.locate(path)?.is_some() {
            return Ok(Some(path.clone()));
        }
        let alike = self.directory()?.in_any_case(path);
        Ok(alike.filter(|path| self.snapshot.has(path)).map(str::to_owned))
    }

    pub fn nearest_catalog(&self, file: &str) -> Option<String> {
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

    fn look_up(&mut self, first: String, iri: &str) -> Result<Vec<Location>> {
        let (mut todo, mut seen) = (vec![first], Set::default());
        while let Some(path) = todo.pop() {
            if seen.insert(path.clone())
                && let Some(catalog) = self.catalog(path)?
            {
                let places = catalog.resolve(iri);
                if !places.is_empty() {
                    return Ok(places);
                }
                todo.extend(catalog.others(iri).into_iter().rev());
            }
        }
        Ok(Vec::new())
    }

    fn catalog(&mut self, path: String) -> Result<Option<Rc<Catalog>>> {
        if let Some(known) = self.catalog_by_path.get(&path) {
            return Ok(known.clone());
        }
        let text = match self.snapshot.read_commented(&path, Comments::Xml) {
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

/// A path from the top, as seen from a folder.
fn relative(path: &str, folder: &str) -> String {
    let (mut folder, mut up) = (folder, String::new());
    while !paths::is_absolute(path) && !paths::is_under(path, folder) && folder != "/" {
        (folder, up) = (paths::folder(folder), up + "../");
    }
    let below = path.strip_prefix(folder).and_then(|rest| rest.strip_prefix('/'));
    up + below.filter(|_| !folder.is_empty()).unwrap_or(path)
}
