//! The difference between two versions: the edits, and what they do to the meaning.
//!
//! | Part | Job |
//! |---|---|
//! | `edits` | The axioms that only one version has, and the renames among them |
//! | `search` | The witnesses: terms for which an entailment differs |
//! | `explain` | An example and the causes for each witness |
//! | `verify` | What the axioms beyond EL add to that result, and take from it |
//! | `causes` | The edits that a proof depends on |
//! | `queries` | What differs only in the answers to queries over data, if that is asked for |
//! | `vocabularies` | What SKOS, SHACL and some annotations say, which OWL does not see |
//!
//! Both versions are normalised into one set of rules, and `direction` runs the search and the
//! explaining for what is lost and for what is gained, side by side. `coverage` marks the edits that
//! those rules do not capture, and `summary` sums up. `own` narrows the result to a project's terms,
//! and `side_effects` tells what its editors are unlikely to have foreseen.

mod causes;
mod coverage;
mod direction;
mod edits;
mod emptiness;
mod explain;
mod kinds;
mod outcome;
mod own;
mod queries;
mod search;
mod side_effects;
mod summary;
#[cfg(test)]
pub mod tests;
mod verify;
mod vocabularies;

use std::sync::Arc;

pub use edits::{
    Nodes, Pattern, Patterns, Revision, Said, annotation_parts, described_by, described_node,
    find as find_edits, subject,
};
pub use explain::{
    Claim, Explanation, Step, argue, explain, explain_fully, needed_parts, operands,
};
pub use kinds::{Kind, Tally};
pub use outcome::*;
pub use own::{Own, compare_for};
pub use verify::examine;
pub use vocabularies::{
    Condition, ShapeChange, Thesaurus, ThesaurusFault, declarations, default_properties,
    examine_thesaurus, is_ancestry, meaningful_axioms,
};

use self::coverage::Coverage;
use self::direction::Setting;
use self::emptiness::Emptiness;
use self::search::Sigma;
use self::vocabularies::Vocabularies;
use crate::model::{AxiomKind, Id, Ontology, Op, Store, vocabulary};
use crate::platform::stats::phase;
use crate::reasoner::el::{Bits, Clauses, Concepts, Rules, Versions};

/// Compares the OWL axioms of two versions over a signature, which is in order of id. Its
/// individuals and data properties count only under [`Logic::Dl`].
pub fn compare(
    store: &mut Store,
    old: &Ontology,
    new: &Ontology,
    signature: &[Id],
    options: &Options,
) -> Comparison {
    compare_all(store, [old, new], signature, None, options)
}

/// With `annotations`, the `Iri`s of the annotation properties that carry meaning, it compares the
/// [`vocabularies`] too.
fn compare_all(
    store: &mut Store,
    [old, new]: [&Ontology; 2],
    watched: &[Id],
    annotations: Option<&[Id]>,
    options: &Options,
) -> Comparison {
    let mut signature = watched.to_vec();
    signature.retain(|&term| store.op(term) != Op::AnnotationProperty);
    let signature = &signature[..];
    let read = |version: &Ontology| match options.logic {
        Logic::Dl => (version.logical_axioms(store), version.all_terms(store)),
        Logic::El => (version.logical_axioms(store), version.terms(store)),
    };
    let ((mut edits, renames), ((mut old_axioms, old_terms), (mut new_axioms, new_terms))) =
        phase("finding edits", || {
            rayon::join(|| edits::find(store, old, new), || rayon::join(|| read(old), || read(new)))
        });
    let vocabularies = match annotations.filter(|_| options.logic == Logic::Dl) {
        Some(properties) => {
            let logical = [&mut old_axioms, &mut new_axioms];
            Vocabularies::read(store, [old, new], properties, &mut edits, logical)
        }
        None => Vocabularies::default(),
    };
    // A rule says nothing where there is no individual, unless another rule is to be held against it.
    let is_rule = |axiom: Id| store.op(axiom) == Op::DLSafeRule;
    if options.logic == Logic::Dl
        && options.queries == Queries::Concept
        && !old_terms.iter().chain(&new_terms).any(|&term| store.op(term) == Op::NamedIndividual)
        && !edits.iter().any(|edit| edit.kind == AxiomKind::Logical && is_rule(edit.axiom))
    {
        [&mut old_axioms, &mut new_axioms]
            .into_iter()
            .for_each(|own| own.retain(|&it| !is_rule(it)));
    }
    let only = |version, old: &[Id], new: &[Id]| -> Vec<Id> {
        merge(old, new).filter(|&(_, versions)| versions == version).map(|(id, _)| id).collect()
    };

    if !options.always_reasons && old_axioms == new_axioms {
        let unplaced = |term| NewTerm { term, parents: Vec::new() };
        let comparison = Comparison {
            logic: options.logic,
            new_terms: only(Versions::NEW, &old_terms, &new_terms)
                .into_iter()
                .map(unplaced)
                .collect(),
            removed_terms: only(Versions::OLD, &old_terms, &new_terms),
            edits,
            renames,
            ..Comparison::default()
        };
        return completed(store, &vocabularies, watched, options, comparison);
    }
    let mut concepts = Concepts::new(store, new_axioms.len());
    let clauses = Clauses::new(store, &mut concepts, merge(&old_axioms, &new_axioms));
    let mut sigma = Sigma::new(store, &mut concepts, signature);
    let rules = Arc::new(Rules::new(&mut concepts, clauses));
    sigma.index(&concepts);
    let coverage = Coverage::new(&concepts, &rules);
    // A witness can be held against the full reasoner only by its example.
    let is_verified = options.logic == Logic::Dl && coverage.is_beyond_el(store);
    let detail = if is_verified { Detail::Full } else { options.detail };

    let [removed, added] = [Change::Removed, Change::Added].map(|change| -> Vec<(EditId, Id)> {
        let own = edits
            .iter()
            .enumerate()
            .filter(|(_, e)| e.change == change && e.kind == AxiomKind::Logical);
        own.map(|(id, edit)| (id, edit.axiom)).collect()
    });
    let setting = Setting {
        store,
        rules: &rules,
        sigma: &sigma,
        options: &Options { detail, ..*options },
        edited: &edited_classes(store, &concepts, removed.iter().chain(&added).map(|edit| edit.1)),
        new_axioms: &new_axioms,
        new_terms: &only(Versions::NEW, &old_terms, &new_terms),
    };
    let [(mut lost, lost_concepts), (mut gained, mut gained_concepts)] =
        phase("search in EL", || setting.run(concepts, [&removed, &added]));

    for &edit in lost.following.iter().chain(&gained.following) {
        edits[edit].effect = Effect::Follows;
    }
    let comparison = Comparison {
        logic: options.logic,
        queries: options.queries,
        undescribed: edits::undescribed(store, &edits, new),
        edits,
        renames,
        lost: lost.export(&lost_concepts, store),
        gained: gained.export(&gained_concepts, store),
        unsatisfiable: gained.unsatisfiable,
        equivalences: gained.equivalences,
        new_terms: gained.new_terms,
        removed_terms: only(Versions::OLD, &old_terms, &new_terms),
        watched: sigma.classes.len() - 1
            + sigma.roles.len()
            + watched_beyond_el(store, signature, options.logic),
        ..Comparison::default()
    };

    let axioms = [&old_axioms[..], &new_axioms];
    let input = verify::Input {
        axioms,
        terms: [&old_terms, &new_terms],
        signature,
        beyond_el: &coverage.left_out(),
        emptiness: &Emptiness::find(&mut gained_concepts, &rules, gained.empty_edited),
        options,
    };
    let verify::Verified { mut comparison, is_proved, budgets } =
        verify::verify(store, input, comparison);
    if options.queries != Queries::Concept {
        let input = queries::Input { versions: input, rules: &rules, sigma: &sigma, is_proved };
        let concepts = [lost_concepts, gained_concepts];
        phase("queries", || queries::add(store, &input, concepts, budgets, &mut comparison));
    }
    let coverage =
        if options.logic == Logic::Dl { coverage.in_dl(store, axioms) } else { coverage };
    coverage.mark_unchecked(store, &mut comparison.edits, Change::Removed, &old_axioms, signature);
    coverage.mark_unchecked(store, &mut comparison.edits, Change::Added, &new_axioms, signature);
    comparison.not_reasoned = coverage.not_reasoned(&old_axioms, &new_axioms);
    completed(store, &vocabularies, watched, options, comparison)
}

/// Adds what other vocabularies say to what OWL does, and sums up.
fn completed(
    store: &mut Store,
    vocabularies: &Vocabularies,
    watched: &[Id],
    options: &Options,
    mut comparison: Comparison,
) -> Comparison {
    phase("vocabularies", || vocabularies.compare(store, watched, options, &mut comparison));
    summary::cut_to(&mut comparison, options.detail);
    summary::set_effects(store, &mut comparison, options.detail);
    summary::count_affected(&mut comparison);
    comparison
}

/// The number of individuals and data properties in a signature that count.
fn watched_beyond_el(store: &Store, signature: &[Id], logic: Logic) -> usize {
    let is_counted = |&&term: &&Id| {
        matches!(store.op(term), Op::NamedIndividual | Op::DataProperty)
            && vocabulary::built_in_kind(store.text(term)).is_none()
    };
    signature.iter().filter(|_| logic == Logic::Dl).filter(is_counted).count()
}

/// The union of two sorted lists, each id with the versions that have it.
fn merge<'a>(mut old: &'a [Id], mut new: &'a [Id]) -> impl Iterator<Item = (Id, Versions)> + 'a {
    std::iter::from_fn(move || {
        let id = *old.first().into_iter().chain(new.first()).min()?;
        let [in_old, in_new] = [&mut old, &mut new]
            .map(|list| list.first() == Some(&id) && list.split_off_first().is_some());
        Some(match (in_old, in_new) {
            (true, true) => (id, Versions::BOTH),
            (true, false) => (id, Versions::OLD),
            (false, _) => (id, Versions::NEW),
        })
    })
}

/// The named classes that the axioms describe.
fn edited_classes(store: &Store, concepts: &Concepts, axioms: impl Iterator<Item = Id>) -> Bits {
    let described = axioms.flat_map(|axiom| side_effects::described_classes(store, axiom));
    described.filter_map(|class| concepts.find_class(class)).map(|class| class.index()).collect()
}
