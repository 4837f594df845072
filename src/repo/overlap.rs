//! Listed files that import each other, as when a pattern lists every module of a project.
//!
//! To compare each with all that it imports would take quadratic time, and tell each finding many
//! times. A file can *speak for* one that it imports if the comparison of the inner one could show
//! nothing more. That is so if no logical axiom under the inner one changed. It is so too if the files
//! around it only describe terms of their own, for then they add nothing to what it entails.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::closure::Closure;
use super::imports::Resolver;
use super::{Revisions, paths};
use crate::config::{Config, Spec};
use crate::locality;
use crate::model::{Id, Map, Ontology, Op, Store};

/// Up to this many files are each compared and reported by themselves.
const FEW: usize = 8;

/// The groups of more than a few paths that are watched in the same way, with no signature, and
/// that find their imports by the same catalog.
pub fn alike<'a>(
    revisions: &Revisions,
    configs: &[&Config],
    listed: &[&'a str],
) -> Vec<Vec<&'a str>> {
    let (mut groups, mut catalogs_by_folder) = (BTreeMap::<_, Vec<&str>>::new(), Map::default());
    for &path in listed.iter().filter(|_| listed.len() > FEW) {
        let entries = configs.iter().map(|config| Vec::from_iter(config.entries(path)));
        if entries.clone().flatten().all(|entry| entry.signature == Spec::default()) {
            let own: Vec<Vec<_>> =
                entries.map(|all| all.iter().map(|it| &it.own).collect()).collect();
            let catalogs = catalogs_by_folder.entry(paths::folder(path)).or_insert_with(|| {
                [&revisions.old, &revisions.new]
                    .map(|side| Resolver::new(side, path, Rc::default()).nearest_catalog(path))
            });
            groups.entry((own, catalogs.clone())).or_default().push(path);
        }
    }
    groups.into_values().filter(|group| group.len() > FEW).collect()
}

/// One version of an outer file.
struct Outer<'a> {
    closure: &'a Closure,
    position_by_path: Map<&'a str, usize>,
    importers: Vec<Vec<usize>>,
    /// For each file, its logical axioms and its imports, sorted.
    axioms: Vec<Vec<Id>>,
}

impl<'a> Outer<'a> {
    fn new(store: &Store, closure: &'a Closure, version: &Ontology) -> Outer<'a> {
        let mut importers = vec![Vec::new(); closure.files.len()];
        for (importer, imports) in closure.imports().into_iter().enumerate() {
            imports.into_iter().for_each(|import| importers[import].push(importer));
        }
        let mut axioms = vec![Vec::new(); closure.files.len()];
        for statement in &version.statements {
            let op = store.op(statement.axiom);
            if op.is_logical() || op == Op::Import {
                axioms[statement.file as usize].push(statement.axiom);
            }
        }
        axioms.iter_mut().for_each(|own| own.sort_unstable());
        Outer { closure, position_by_path: closure.paths().zip(0..).collect(), importers, axioms }
    }

    /// For each file, whether it is one of some or imports one, directly or not.
    fn leading_to(&self, mut todo: Vec<usize>) -> Vec<bool> {
        let mut leads = vec![false; self.importers.len()];
        while let Some(file) = todo.pop() {
            if !std::mem::replace(&mut leads[file], true) {
                todo.extend(&self.importers[file]);
            }
        }
        leads
    }

    /// For each file, whether it leads to one that the other version lacks or has other axioms in.
    fn changed(&self, other: &Outer) -> Vec<bool> {
        let differs = |&at: &usize| {
            let (path, file) = &self.closure.files[at];
            other.position_by_path.get(path.as_str()).is_none_or(|&there| {
                !Arc::ptr_eq(file, &other.closure.files[there].1)
                    && self.axioms[at] != other.axioms[there]
            })
        };
        self.leading_to((0..self.axioms.len()).filter(differs).collect())
    }

    /// For each file, whether all files that it does not import can be left out of its reasoning.
    /// One can if its axioms hold once its own terms are empty: those that only its importers use.
    fn self_contained(&self, store: &Store, version: &Ontology) -> Vec<bool> {
        let mut files_by_term: Map<Id, Vec<usize>> = Map::default();
        for statement in &version.statements {
            store.each_entity(statement.axiom, &mut |term| {
                let files = files_by_term.entry(term).or_default();
                files.extend(Some(statement.file as usize).filter(|it| files.last() != Some(it)));
            });
        }
        let mut is_contained = vec![true; self.axioms.len()];
        for (file, axioms) in self.axioms.iter().enumerate() {
            let logical =
                Vec::from_iter(axioms.iter().copied().filter(|&it| store.op(it).is_logical()));
            let (imports_it, mut borrowed) =
                (self.leading_to(vec![file]), store.entities_of(&logical));
            borrowed.retain(|term| files_by_term[term].iter().any(|&user| !imports_it[user]));
            if !locality::bottom(store, &logical, &borrowed).is_empty() {
                is_contained.iter_mut().zip(imports_it).for_each(|(own, imports)| *own &= imports);
            }
        }
        is_contained
    }
}

/// The paths of the files for which the entry file of two closures speaks. Of a new file only
/// harm is asked, and that shows in whatever imports it.
pub fn spoken_for(
    store: &Store,
    revisions: &Revisions,
    closures: &[Closure; 2],
    versions: [&Ontology; 2],
) -> Vec<String> {
    let [old, new] = [0, 1].map(|side| Outer::new(store, &closures[side], versions[side]));
    let changed = [old.changed(&new), new.changed(&old)];
    let contained =
        changed.iter().flatten().any(|&is| is).then(|| {
            [old.self_contained(store, versions[0]), new.self_contained(store, versions[1])]
        });
    let is_spoken_for = |&(in_new, path): &(usize, &str)| {
        old.position_by_path.get(path).is_some_and(|&in_old| {
            !changed[0][in_old] && !changed[1][in_new]
                || contained.as_ref().is_some_and(|[old, new]| old[in_old] && new[in_new])
        })
    };
    let inner = closures[1].paths().enumerate().skip(1);
    let inner = inner.filter(|file| is_spoken_for(file) || !revisions.old.has(file.1));
    inner.map(|(_, path)| path.to_owned()).collect()
}
