//! Forgetting terms of a source, together with what its annotations say of them.

use super::{Excerpt, Failure, Source};
use crate::extract::{check, document};
use crate::forget::{self, Interpolant, Mentions, Options};
use crate::model::{Id, Op, Set, Store};

/// What is asked for.
pub struct Forgetting {
    /// Whether the signature lists the terms to forget, and not those to keep.
    pub listed_go: bool,
    pub keep_helpers: bool,
    pub keep_mentions: bool,
    pub limit: u64,
}

pub struct Forgotten {
    pub excerpt: Excerpt,
    pub interpolant: Interpolant,
    /// How many terms are gone.
    pub terms: usize,
}

/// Entities, and `Iri`s that are only the subjects of annotations.
struct Terms {
    kept: Vec<Id>,
    forgotten: Vec<Id>,
}

impl Source {
    /// `when_found` is told as the check starts.
    pub fn forget(
        &mut self,
        asked: &Forgetting,
        when_found: impl FnOnce(),
    ) -> Result<Forgotten, Failure> {
        if asked.listed_go && !self.signature.unknown.is_empty() {
            return Err(Failure::UnknownDropped);
        }
        let Terms { kept, forgotten } = Terms::of(self, asked.listed_go);
        let options = Options {
            limit: asked.limit,
            keep_helpers: asked.keep_helpers,
            namespace: helper_namespace(&self.store, &kept),
            budget: self.plan.options.budget,
        };
        let interpolant = forget::forget(&mut self.store, &self.axioms, &kept, &options)
            .map_err(|refusal| Failure::Refused(refusal, asked.limit))?;

        when_found();
        let signature = check::checkable(&self.store, &kept);
        let check = self.check(&interpolant.axioms, &signature)?;
        let Source { store, ontology, .. } = self;
        let iris =
            [&forgotten, &kept].map(|terms| terms.iter().map(|&term| store.iri_of(term)).collect());
        let mentions = Mentions::new(store, ontology, iris, !asked.keep_mentions);
        let is_hidden = |store: &Store, note| mentions.reveals(store, note);
        let document = document::assemble(store, ontology, &interpolant.axioms, &kept, is_hidden);
        let excerpt = Excerpt { document, check, terms: signature.len() };
        Ok(Forgotten { excerpt, interpolant, terms: forgotten.len() })
    }
}

impl Terms {
    /// All entities of one IRI share their fate. Annotation properties and datatypes are forgotten
    /// only by `--drop`, and otherwise stay as far as they are used.
    fn of(source: &Source, listed_go: bool) -> Terms {
        let store = &source.store;
        let listed: Set<Id> = source.listed().into_iter().map(|term| store.iri_of(term)).collect();
        let is_part = source.ontology.parts(store);
        let mut terms: Vec<Id> = store
            .ids()
            .filter(|&id| is_part[id.index()] && document::is_own_entity(store, id))
            .collect();
        if listed_go {
            let axioms = source.ontology.statements.iter().map(|statement| statement.axiom);
            let notes = axioms.filter(|&axiom| store.op(axiom) == Op::AnnotationAssertion);
            let subjects = notes.map(|axiom| store.args(axiom)[1]);
            terms.extend(
                subjects
                    .filter(|subject| store.op(*subject) == Op::Iri && !listed.contains(subject)),
            );
        }
        let (mut kept, mut forgotten): (Vec<Id>, Vec<Id>) =
            terms.into_iter().partition(|&term| listed.contains(&store.iri_of(term)) != listed_go);
        if !listed_go {
            kept.extend(forgotten.extract_if(.., |term| store.op(*term) == Op::Datatype));
            forgotten.retain(|&term| store.op(term) != Op::AnnotationProperty);
        }
        Terms { kept, forgotten }
    }
}

/// It depends on the kept terms alone, so it tells nothing of the others, and the helpers of
/// different results do not merge when both are imported.
fn helper_namespace(store: &Store, kept: &[Id]) -> String {
    let mut iris: Vec<&str> = kept.iter().map(|&term| store.text(term)).collect();
    iris.sort_unstable();
    let mut seed = iris.join("\n");
    loop {
        seed = git2::Oid::hash_object(git2::ObjectType::Blob, seed.as_bytes())
            .expect("any bytes can be a blob")
            .to_string();
        let namespace = format!("urn:git-owl:{}#helper", &seed[..16]);
        if !store.ids().any(|id| store.op(id) == Op::Iri && store.text(id).starts_with(&namespace))
        {
            return namespace;
        }
    }
}
