//! No two files share an anonymous individual, however alike their logical axioms about one are.
//!
//! The first file with a group of nodes keeps its labels. In each later file, the labels of groups
//! with the same hash end in a mark of that file. So an edit to one file changes no label in another.

use super::{LOGICAL, hash_text, relabel};
use crate::model::{Id, Map, Ontology, Op, Set, Statement, Store};

pub fn keep_files_apart(store: &mut Store, ontology: &mut Ontology) {
    let is_node =
        |id: Id| store.op(id) == Op::AnonymousIndividual && store.text(id).starts_with(LOGICAL);
    let mut holders = Set::default();
    for id in store.ids().take_while(|_| ontology.files.len() > 1).skip_while(|&id| !is_node(id)) {
        if is_node(id) || store.args(id).iter().any(|arg| holders.contains(arg)) {
            holders.insert(id);
        }
    }
    if holders.is_empty() {
        return;
    }
    let (mut groups, mut marks) = (Set::<String>::default(), Set::default());
    for statements in ontology.statements.chunk_by_mut(|a, b| a.file == b.file) {
        let own = held(store, &holders, statements);
        let nodes = own.iter().filter(|&&id| store.op(id) == Op::AnonymousIndividual);
        let group = |node: Id| store.text(node).split('n').next().unwrap_or_default();
        let (taken, fresh): (Vec<Id>, Vec<Id>) = nodes.partition(|&&it| groups.contains(group(it)));
        groups.extend(fresh.into_iter().map(|node| group(node).to_owned()));
        if !taken.is_empty() {
            let mut mark = hash_text(name(store, &ontology.files, statements)) >> 40;
            while !marks.insert(mark) {
                mark += 1;
            }
            let label = |node: Id| (node, format!("{}f{mark:06x}", store.text(node)));
            let labels: Map<Id, String> = taken.into_iter().map(label).collect();
            relabel(store, &own, &labels, statements);
        }
    }
}

/// The holders that are part of some statements, in order of id.
fn held(store: &Store, holders: &Set<Id>, statements: &[Statement]) -> Vec<Id> {
    let mut todo: Vec<Id> = statements.iter().flat_map(|it| [it.axiom, it.annotations]).collect();
    let mut found = Set::default();
    while let Some(id) = todo.pop() {
        if holders.contains(&id) && found.insert(id) {
            todo.extend(store.args(id));
        }
    }
    let mut found = Vec::from_iter(found);
    found.sort_unstable();
    found
}

/// What a file is known by wherever it lies: its ontology's IRI, or else its name without the folder.
fn name<'a>(store: &'a Store, files: &'a [String], statements: &[Statement]) -> &'a str {
    match statements.iter().find(|it| store.op(it.axiom) == Op::OntologyIri) {
        Some(statement) => store.text(store.args(statement.axiom)[0]),
        None => files[statements[0].file as usize].rsplit('/').next().unwrap_or_default(),
    }
}
