//! The namespaces in which a project defines terms.
//!
//! Files describe borrowed terms too, and other projects' files are kept among one's own. So a
//! namespace is own if it lies at the project's address, or if one of its own files is mainly about it.
//! In doubt it is own, since that watches more.

use std::collections::{BTreeMap, BTreeSet};

use super::{Aside, Module, Survey};
use crate::model::vocabulary::{self, OBO};

/// Hosts on which the first part of the path, or the first two, say whose an IRI is.
const SHARED_HOSTS: [(&str, usize); 8] = [
    ("purl.org", 2),
    ("w3id.org", 1),
    ("w3.org", 2),
    ("github.com", 2),
    ("raw.githubusercontent.com", 2),
    ("semanticweb.org", 1),
    ("example.org", 1),
    ("example.com", 1),
];
/// This many namespaces are written as the start that they share.
const MANY: usize = 3;
/// A module with fewer terms than this may only adjust a few borrowed ones.
const REAL: usize = 10;

/// For each entry file. Their namespaces are shortened together, so that they come to read alike.
pub fn prefixes(survey: &Survey, entries: Vec<Option<usize>>) -> Vec<Vec<String>> {
    let each: Vec<BTreeSet<&str>> =
        entries.iter().map(|entry| entry.map(|at| own(survey, at)).unwrap_or_default()).collect();
    let all: BTreeSet<&str> = each.iter().flatten().copied().collect();
    let read = survey.closure(entries.into_iter().flatten());
    let spaces = read.iter().flat_map(|&at| survey.modules[at].count_by_space.keys());
    let foreign: BTreeSet<&str> =
        spaces.map(String::as_str).filter(|it| !all.contains(it)).collect();
    let written = written(all, &foreign);
    let of_entry = |own: &BTreeSet<&str>| {
        let is_used = |prefix: &&&str| own.iter().any(|space| space.starts_with(**prefix));
        written.iter().filter(is_used).map(|it| id_prefix(it).unwrap_or(it).to_owned()).collect()
    };
    each.iter().map(of_entry).collect()
}

/// Empty if it cannot be told.
fn own(survey: &Survey, entry: usize) -> BTreeSet<&str> {
    let closure = survey.closure([entry]);
    let modules = || closure.iter().map(|&at| &survey.modules[at]);
    if modules().any(|module| !module.is_read && module.aside.is_none()) {
        return BTreeSet::new();
    }
    let top = &survey.modules[entry];
    let home = top.names.first().map(|iri| owner(iri));
    let is_at_home = |iri: &str| home.as_ref().is_some_and(|home| *home == owner(iri));
    let is_ours = |module: &&Module| {
        let is_beside = module.aside != Some(Aside::Foreign);
        let builds_on_ours = module
            .imports
            .iter()
            .any(|&at| survey.modules[at].count_by_space.keys().any(|space| is_at_home(space)));
        let is_named_ours = module.names.first().is_some_and(|iri| is_at_home(iri));
        let is_real = module.has_schema && module.terms.len() >= REAL;
        module.path == top.path || is_beside && is_named_ours && builds_on_ours && is_real
    };
    let mut own: BTreeSet<&str> = BTreeSet::new();
    let mut others: BTreeMap<&str, usize> = BTreeMap::new();
    for module in modules() {
        for (space, count) in &module.count_by_space {
            if is_at_home(space) {
                own.insert(space);
            } else if module.aside == Some(Aside::Foreign) {
                *others.entry(space).or_default() += count;
            }
        }
    }
    let is_borrowed = |space: &str| others.contains_key(space) && !own.is_empty();
    let mut more: Vec<&str> = modules().filter(is_ours).flat_map(main_spaces).collect();
    // Each OBO ontology has one ID space, and copies terms from all the others.
    let has_id_space = own.iter().any(|space| id_prefix(space).is_some());
    more.retain(|space| !(is_borrowed(space) || has_id_space && id_prefix(space).is_some()));
    own.extend(more);
    if own.is_empty() {
        own.extend(modules().filter(|it| it.aside != Some(Aside::Foreign)).flat_map(main_spaces));
    }
    // A term without a namespace cannot be named by a prefix.
    if own.iter().all(|space| space.contains(':')) { own } else { BTreeSet::new() }
}

/// The namespaces that hold at least a quarter of a file's terms, and in any case its largest.
fn main_spaces(module: &Module) -> impl Iterator<Item = &str> {
    let largest = module.count_by_space.values().copied().max().unwrap_or_default();
    let least = largest.min(module.terms.len().div_ceil(4));
    module.count_by_space.iter().filter(move |it| *it.1 >= least).map(|it| it.0.as_str())
}

/// `GO` for the ID space of the Gene Ontology.
fn id_prefix(space: &str) -> Option<&str> {
    space.strip_prefix(OBO)?.strip_suffix('_')
}

/// What tells whose an IRI is: its host, and on a shared one the start of its path.
fn owner(iri: &str) -> String {
    if let Some(rest) = iri.strip_prefix(OBO) {
        let end = rest.find(['/', '.', '#', '_', '-']).unwrap_or(rest.len());
        return rest[..end].to_ascii_lowercase();
    }
    let address = iri.split_once("://").map_or(iri, |parts| parts.1);
    let mut parts = address.strip_prefix("www.").unwrap_or(address).split(['/', '#']);
    let host = parts.next().unwrap_or_default();
    let depth = SHARED_HOSTS.iter().find(|shared| shared.0 == host).map_or(0, |shared| shared.1);
    let path = parts.take(depth).map(|part| part.split('.').next().unwrap_or(part));
    [host].into_iter().chain(path).collect::<Vec<_>>().join("/")
}

/// As few prefixes as take in the own namespaces and none of the others.
fn written<'a>(own: BTreeSet<&'a str>, foreign: &BTreeSet<&str>) -> Vec<&'a str> {
    let mut spaces_by_owner: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for space in own {
        let host = space.split('/').take(3).collect::<Vec<_>>();
        spaces_by_owner.entry((owner(space), host)).or_default().push(space);
    }
    let mut prefixes = Vec::new();
    for spaces in spaces_by_owner.into_values() {
        let (first, last) = (spaces[0], spaces[spaces.len() - 1]);
        let shared = first.bytes().zip(last.bytes()).take_while(|(a, b)| a == b).count();
        let start = vocabulary::split(&first[..first.floor_char_boundary(shared)]).0;
        let is_apt = start.matches('/').count() >= 3
            && start != OBO
            && !foreign.iter().any(|space| space.starts_with(start));
        if spaces.len() >= MANY && is_apt {
            prefixes.push(start);
        } else {
            prefixes.extend(spaces);
        }
    }
    prefixes.sort_unstable();
    prefixes.dedup_by(|longer, shorter| *shorter != OBO && longer.starts_with(*shorter));
    prefixes
}
