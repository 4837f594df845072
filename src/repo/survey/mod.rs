//! A survey of a repository's ontology files: which are the entry files, and which terms are its own.
//!
//! Each file is read once and by itself, to a [`Module`]. `entries` picks from the graph of their
//! imports, `places` tells what a path says of a file, and `spaces` finds the own namespaces.

mod entries;
mod places;
mod spaces;

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::quality::FixedState;
use rayon::prelude::*;

pub use self::places::Aside;
use super::imports::Resolver;
use super::{OWN_EXTENSIONS, RDF_EXTENSIONS, Snapshot, identity, is_ontology, paths};
use crate::difference::{described_by, subject};
use crate::model::lifecycle::Field;
use crate::model::{Id, Map, Op, Set, vocabulary};
use crate::syntax::{self, Declared, Document};

/// Beside a file that is named for editing, one of more bytes than this is taken to be built from it.
const LARGE: usize = 16 << 20;
/// The files that are read at one time, which bounds the memory.
const BATCH: usize = 64;

/// The properties that only shapes and thesauri use.
const SCHEMA_MARKS: [&str; 5] = [
    "http://www.w3.org/ns/shacl#path",
    "http://www.w3.org/ns/shacl#targetClass",
    "http://www.w3.org/2004/02/skos/core#broader",
    "http://www.w3.org/2004/02/skos/core#narrower",
    "http://www.w3.org/2004/02/skos/core#inScheme",
];

/// What one file says by itself.
#[derive(Default)]
struct Module {
    path: String,
    aside: Option<Aside>,
    is_read: bool,
    /// Its ontology IRI, and then its version IRI.
    names: Vec<String>,
    import_iris: Vec<String>,
    /// The modules that those lead to.
    imports: Vec<usize>,
    /// The terms that it describes, or else declares, by a hash of their local names. Those stay the
    /// same in a release whose namespace holds its version.
    terms: Vec<u64>,
    count_by_space: Map<String, usize>,
    /// Whether it has classes, properties, shapes or concepts, and not just data.
    has_schema: bool,
    /// Whether most of its terms are deprecated.
    is_retired: bool,
}

pub struct Survey {
    modules: Vec<Module>,
}

/// An ontology file that no entry file leads to.
pub struct LeftOut {
    pub path: String,
    pub why: Aside,
}

impl Survey {
    /// Of those among some files that are ontologies.
    pub fn of(snapshot: &Snapshot, mut files: Vec<String>) -> Survey {
        let extensions =
            [&OWN_EXTENSIONS[..], &RDF_EXTENSIONS, &["xml", "json", "jsonld"]].concat();
        files.retain(|path| extensions.contains(&paths::extension(path).as_str()));
        files.sort_unstable();
        let has_edit_file =
            files.iter().any(|path| places::is_edit_file(path) && Aside::by_path(path).is_none());
        let read = |path: &String| {
            is_ontology(snapshot, path).then(|| Module::read(snapshot, path, has_edit_file))
        };
        let batches = files.chunks(BATCH);
        let modules =
            batches.flat_map(|own| -> Vec<_> { own.par_iter().filter_map(read).collect() });
        let mut survey = Survey { modules: modules.collect() };
        survey.link(snapshot);
        survey
    }

    /// Finds each import by the catalogs, or else by its IRI, as the loader would.
    fn link(&mut self, snapshot: &Snapshot) {
        let modules = &self.modules;
        let position_by_path: Map<&str, usize> =
            modules.iter().map(|module| module.path.as_str()).zip(0..).collect();
        let mut positions_by_name: Map<&str, Vec<usize>> = Map::default();
        for (at, module) in modules.iter().enumerate() {
            module.names.iter().for_each(|it| positions_by_name.entry(it).or_default().push(at));
        }
        let (directory, mut resolver_by_folder) = (Rc::default(), Map::default());
        let mut links = Vec::new();
        for Module { path, import_iris, .. } in modules {
            let resolver = (resolver_by_folder.entry(paths::folder(path)))
                .or_insert_with(|| Resolver::new(snapshot, path, Rc::clone(&directory)));
            let find = |iri: &String| {
                let placed = resolver.follow(path, iri).ok().and_then(|lead| lead.file);
                let by_name = || {
                    positions_by_name.get(iri.as_str())?.iter().copied().min_by_key(|&at| {
                        let other = &modules[at].path;
                        (Reverse(identity::shared_folders(other, path)), identity::rank(other, iri))
                    })
                };
                placed.and_then(|file| position_by_path.get(&*file).copied()).or_else(by_name)
            };
            links.push(import_iris.iter().filter_map(find).collect());
        }
        self.modules.iter_mut().zip(links).for_each(|(module, imports)| module.imports = imports);
    }

    /// Some modules and all that they import, each once.
    fn closure(&self, starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut all, mut is_seen) = (Vec::new(), vec![false; self.modules.len()]);
        let mut todo = Vec::from_iter(starts);
        while let Some(at) = todo.pop() {
            if !std::mem::replace(&mut is_seen[at], true) {
                all.push(at);
                todo.extend(&self.modules[at].imports);
            }
        }
        all
    }

    fn position(&self, path: &str) -> Option<usize> {
        self.modules.binary_search_by(|module| module.path.as_str().cmp(path)).ok()
    }

    /// The files that people seem to edit: few, and with all the project's modules among their imports.
    pub fn entries(&self) -> Vec<String> {
        let mut chosen = entries::choose(self).0;
        chosen.sort_unstable();
        chosen.into_iter().map(|at| self.modules[at].path.clone()).collect()
    }

    /// The files that are neither among some entry files nor imported by one, in order of path.
    pub fn left_out(&self, entries: &[String]) -> Vec<LeftOut> {
        let watched = self.closure(entries.iter().filter_map(|path| self.position(path)));
        let (watched, reasons) = (Set::from_iter(watched), entries::choose(self).1);
        let all = self.modules.iter().zip(reasons).enumerate();
        all.filter(|(at, _)| !watched.contains(at))
            .map(|(_, (module, why))| LeftOut { path: module.path.clone(), why })
            .collect()
    }

    /// How many files are read for an entry file.
    pub fn reach(&self, entry: &str) -> usize {
        self.closure(self.position(entry)).len()
    }

    /// The prefixes of the terms that each of some entry files defines with its modules, as `own`
    /// takes them.
    pub fn own(&self, entries: &[String]) -> Vec<Vec<String>> {
        spaces::prefixes(self, entries.iter().map(|path| self.position(path)).collect())
    }
}

impl Module {
    fn read(snapshot: &Snapshot, path: &str, has_edit_file: bool) -> Module {
        let mut module =
            Module { path: path.to_owned(), aside: Aside::by_path(path), ..Module::default() };
        let Ok(Some(bytes)) = snapshot.read(path) else { return module };
        if has_edit_file && bytes.len() > LARGE && !places::is_edit_file(path) {
            module.aside.get_or_insert(Aside::Copy);
            return module;
        }
        let Ok(scanned) = syntax::scan(&bytes) else { return module };
        (module.names, module.import_iris) = (scanned.names(), scanned.imports());
        let mut declared = Declared::default();
        if scanned.needs_declarations() {
            scanned.declare(&mut declared);
        }
        if let Ok(document) = scanned.finish(&declared) {
            module.count(&document);
        }
        module
    }

    fn count(&mut self, Document { store, statements, .. }: &Document) {
        let axioms = || statements.iter().map(|statement| statement.axiom);
        let is_entity = |iri: &Id| {
            let mut kinds = Op::ENTITIES.into_iter().filter(|kind| kind.is_term());
            kinds.any(|kind| store.find_node(kind, &[*iri]).is_some())
                && vocabulary::built_in_kind(store.text(*iri)).is_none()
        };
        let mut terms: Set<Id> = axioms().filter_map(|axiom| described_by(store, axiom)).collect();
        terms.retain(is_entity);
        let is_bare = terms.is_empty();
        if is_bare {
            let entities = store.ids().filter(|&id| store.op(id).is_term());
            terms.extend(entities.map(|entity| store.iri_of(entity)).filter(is_entity));
        }
        for iri in terms.into_iter().map(|term| store.text(term)) {
            self.terms.push(FixedState::default().hash_one(vocabulary::split(iri).1));
            let space = vocabulary::id_space(iri);
            match self.count_by_space.get_mut(space) {
                Some(count) => *count += 1,
                None => _ = self.count_by_space.insert(space.to_owned(), 1),
            }
        }
        let is_retired = |(field, term, _)| (field == Field::Deprecation).then_some(term);
        let retired: Set<Id> =
            axioms().filter_map(|axiom| is_retired(Field::given_by(store, axiom)?)).collect();
        let names_retired = |axiom: Id| {
            !retired.is_empty()
                && store.entities(axiom).iter().any(|&it| retired.contains(&store.iri_of(it)))
        };
        let is_of_schema = |axiom: Id| match subject(store, axiom) {
            _ if names_retired(axiom) => false,
            Some(term) if retired.contains(&term) => false,
            _ if store.op(axiom).is_logical() => store.op(axiom) < Op::SameIndividual,
            term => term.is_some_and(|iri| {
                let kinds = [Op::Class, Op::ObjectProperty, Op::DataProperty];
                kinds.iter().any(|&kind| store.find_node(kind, &[iri]).is_some())
                    && (is_bare || store.op(axiom) != Op::Declaration)
            }),
        };
        self.has_schema = axioms().any(is_of_schema)
            || SCHEMA_MARKS.iter().any(|mark| store.find_leaf(Op::Iri, mark).is_some());
        self.is_retired = !retired.is_empty() && 2 * retired.len() >= self.terms.len();
        self.is_read = true;
    }
}
