//! What a change does to someone else's ontology or data.
//!
//! Their files may import ours, or hold a stale copy of a part of it. All of that is taken out, and
//! each of our versions is put in its place. The two results are compared with their terms as the own
//! ones, so that our edits read like those of an import.

use std::path::Path;

use super::{Entry, Note, Plan, Result, breaches};
use crate::difference::{Logic, Options, Own, compare_for, subject};
use crate::model::{AxiomKind, Id, Ontology, Op, Set, Statement, Store, vocabulary};
use crate::repo::{Loader, Snapshot};
use crate::syntax::Declared;

/// `ours` are entries with their versions, compared or not, and `own` their own terms.
pub fn compare(
    loader: &mut Loader,
    ours: &[Entry],
    own: &[Own],
    file: &Path,
    options: Options,
) -> Result<Entry> {
    let store = &loader.store;
    let [old, new] =
        [ours.iter().map(|it| &it.old).collect(), ours.iter().map(|it| &it.new).collect()]
            .map(|versions: Vec<&Ontology>| joined(versions));
    // Data seldom declares the properties that it uses.
    let (mut declared, mut our_terms) = (Declared::default(), Set::default());
    for is_part in [&old, &new].map(|version| version.parts(store)) {
        for entity in store.ids().filter(|id| is_part[id.index()] && store.op(*id).is_entity()) {
            declared.add(store.op(entity), store.text(entity));
            our_terms.insert(store.iri_of(entity));
        }
    }
    let (snapshot, path) = Snapshot::around(file);
    let version = loader.load_knowing(&snapshot, &path, declared)?;
    let (notes, mut theirs) = (Note::on(&version).collect(), version.ontology);

    let store = &mut loader.store;
    let our_axioms: Set<Id> =
        old.statements.iter().chain(&new.statements).map(|it| it.axiom).collect();
    // A term that we dropped long ago is ours still, if it is under our prefixes.
    let spaces: Set<&str> = (our_terms.iter())
        .filter(|&&term| own.iter().any(|own| !own.is_all() && own.has(store, term)))
        .map(|&term| vocabulary::id_space(store.text(term)))
        .collect();
    let is_made_by_us = |term: Id| {
        spaces.contains(vocabulary::id_space(store.text(term)))
            || own.iter().any(Own::is_all) && our_terms.contains(&term)
    };
    let is_ours = |term: Id| our_terms.contains(&term) || is_made_by_us(term);
    theirs.statements.retain(|statement| {
        let terms = terms_in(store, statement.axiom);
        let is_copy =
            terms.iter().all(|&it| is_ours(it)) && terms.iter().any(|&it| is_made_by_us(it));
        store.op(statement.axiom).axiom_kind() == Some(AxiomKind::Header)
            || !our_axioms.contains(&statement.axiom) && !is_copy
    });
    let is_our_name = |iri: &String| {
        let names = store.find_leaf(Op::Iri, iri).into_iter();
        let mut axioms = names.flat_map(|iri| {
            [Op::OntologyIri, Op::VersionIri].map(|op| store.find_node(op, &[iri]))
        });
        axioms.any(|axiom| axiom.is_some_and(|axiom| our_axioms.contains(&axiom)))
    };
    theirs.missing_imports.retain(|iri| !is_our_name(iri));
    let terms = theirs.statements.iter().flat_map(|statement| terms_in(store, statement.axiom));
    let their_terms = Own::only(terms.filter(|&term| !is_ours(term)));

    let [old, new] = [old, new].map(|ours| joined(vec![&theirs, &ours]));
    let signature = Plan::unwatched(options).signature(store, &old, &new)?.terms;
    let mut comparison = compare_for(&their_terms, store, [&old, &new], &signature, &[], &options);
    if options.logic == Logic::Dl {
        breaches::of_data(store, [&old, &new], |node| !our_terms.contains(&node), &mut comparison);
    }
    let unread = ours.iter().flat_map(|entry| entry.unread.clone()).collect();
    Ok(Entry { path, old, new, comparison, unread, notes, is_downstream: true, ..Entry::default() })
}

/// The `Iri`s of the terms that an axiom is about. Of an annotation, that is its subject.
fn terms_in(store: &Store, axiom: Id) -> Vec<Id> {
    if !store.op(axiom).is_logical() {
        return Vec::from_iter(subject(store, axiom));
    }
    let is_term =
        |it: &Id| store.op(*it).is_term() && vocabulary::built_in_kind(store.text(*it)).is_none();
    store.entities(axiom).into_iter().filter(is_term).map(|term| store.iri_of(term)).collect()
}

/// One ontology that has the files of several, in their order.
fn joined(parts: Vec<&Ontology>) -> Ontology {
    let mut whole = Ontology::default();
    for part in parts {
        let first = whole.files.len() as u32;
        let moved =
            |&statement: &Statement| Statement { file: first + statement.file, ..statement };
        whole.statements.extend(part.statements.iter().map(moved));
        whole.files.extend(part.files.iter().cloned());
        whole.prefixes.extend(part.prefixes.iter().cloned());
        whole.missing_imports.extend(part.missing_imports.iter().cloned());
    }
    whole.missing_imports.sort_unstable();
    whole.missing_imports.dedup();
    whole
}
