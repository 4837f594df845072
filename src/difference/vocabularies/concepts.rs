//! What a concept loses and gains: ancestors, and other relations.
//!
//! Ancestors behave as superclasses do. So the concepts around the edits are written as classes, and
//! compared as any two ontologies are, which also traces and folds the result.

use super::Inquiry;
use super::thesaurus::{Fact, Link, Thesaurus};
use crate::difference::{
    self, Change, Direction, Effect, Logic, Options, Queries, Relation, Side, Undecided, Witness,
};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Statement, Store};
use crate::shapes::closure;

const CHANGES: [Change; 2] = [Change::Removed, Change::Added];

struct Concepts<'a, 'b> {
    inquiry: &'a mut Inquiry<'b>,
    thesauri: &'a [Thesaurus; 2],
    /// Whether a thing is a term that both versions have, and so one that a signature could list.
    is_term: Vec<bool>,
}

pub fn compare(inquiry: &mut Inquiry, thesauri: &[Thesaurus; 2]) {
    let edited = [0, 1].map(|at| thesauri[at].beyond(&thesauri[1 - at]));
    let mut concepts = Concepts { inquiry, thesauri, is_term: Vec::new() };
    if edited.iter().any(|facts| !facts.is_empty()) {
        concepts.find_terms();
        let ancestors = concepts.ancestors(&edited);
        for ((change, mut witnesses), edited) in CHANGES.into_iter().zip(ancestors).zip(&edited) {
            witnesses.extend(concepts.relations(change, edited));
            concepts.inquiry.add(change, witnesses);
        }
    }
    concepts.mark_idle_edits();
}

/// The concepts whose ancestors some edits may change.
pub fn affected(thesauri: &[Thesaurus], edited: &[Vec<Fact>]) -> Vec<Id> {
    let moved = edited.iter().flatten().filter(|fact| fact.link.implies(Link::BroaderTransitive));
    let below = |concept| thesauri.iter().flat_map(|it| it.narrower(concept)).collect();
    closure(moved.map(|fact| fact.from), below)
}

impl Concepts<'_, '_> {
    fn find_terms(&mut self) {
        let store = &*self.inquiry.store;
        let [old, new] = self.inquiry.versions;
        let (old, new) = rayon::join(|| old.all_terms(store), || new.all_terms(store));
        self.is_term = vec![false; store.len()];
        for &term in old.iter().filter(|term| new.binary_search(term).is_ok()) {
            self.is_term[store.iri_of(term).index()] = true;
        }
    }

    /// What both versions know is watched, unless the signature could list it and does not.
    fn is_watched(&self, thing: Id) -> bool {
        let is_listed = self.inquiry.listed(thing).is_some();
        let is_known = |it: &Thesaurus| it.sorts(thing) != 0;
        is_listed
            || self.inquiry.store.op(thing) == Op::Iri
                && !self.is_term[thing.index()]
                && self.thesauri.iter().all(is_known)
    }

    /// One that `axioms` of a version prove.
    fn witness(
        &mut self,
        change: Change,
        term: Id,
        (from, link, to): (Id, Link, Id),
        axioms: Vec<Id>,
    ) -> Witness {
        let inquiry = &mut *self.inquiry;
        let version = &self.thesauri[change as usize];
        let alike =
            Vec::from_iter(axioms.iter().flat_map(|&it| version.with_inverses(inquiry.store, it)));
        let term = inquiry.store.node(Op::NamedIndividual, &[term]);
        Witness {
            example: Some(link.assertion(inquiry.store, [from, to])),
            causes: inquiry.causes(change, &alike),
            justification: if inquiry.options.justifications { axioms } else { Vec::new() },
            in_hierarchy: link == Link::BroaderTransitive,
            ..Witness::new(Side::Instance, Some(term))
        }
    }

    /// For what is lost and for what is gained.
    fn ancestors(&mut self, edited: &[Vec<Fact>; 2]) -> [Vec<Witness>; 2] {
        let thesauri = self.thesauri;
        let above =
            |it| thesauri.iter().flat_map(|own| own.next(it, Link::BroaderTransitive)).collect();
        let around = closure(affected(thesauri, edited), above);
        if around.is_empty() {
            return Default::default();
        }
        let mut classes = Store::default();
        let class = |&it: &Id| (it, classes.entity(Op::Class, self.inquiry.store.text(it)));
        let class_by_concept: Map<Id, Id> = around.iter().map(class).collect();
        let concept_by_class: Map<Id, Id> =
            class_by_concept.iter().map(|(&a, &b)| (b, a)).collect();
        let mut fact_by_axiom: [Map<Id, &Fact>; 2] = Default::default();
        let versions = [0, 1].map(|at| {
            let facts =
                around.iter().flat_map(|&it| thesauri[at].from(it, Link::BroaderTransitive));
            let stated = |fact: &'_ Fact| {
                classes.node(Op::SubClassOf, &[fact.from, fact.to].map(|it| class_by_concept[&it]))
            };
            let axioms = Vec::from_iter(facts.clone().map(stated));
            fact_by_axiom[at] = axioms.iter().copied().zip(facts).collect();
            let statement =
                |axiom| Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line: 0 };
            Ontology {
                statements: axioms.into_iter().map(statement).collect(),
                ..Ontology::default()
            }
        });
        let watched = around.iter().filter(|&&concept| self.is_watched(concept));
        let mut signature: Vec<Id> = watched.map(|concept| class_by_concept[concept]).collect();
        signature.sort_unstable();
        let options = Options {
            logic: Logic::El,
            queries: Queries::Concept,
            interpolating: false,
            ..*self.inquiry.options
        };
        let found =
            difference::compare(&mut classes, &versions[0], &versions[1], &signature, &options);

        [(0, &found.lost), (1, &found.gained)].map(|(at, way): (usize, &Direction)| {
            let ends = |witness: &Witness| -> Option<[Id; 2]> {
                let &[below, above] = classes.args(witness.example?) else { return None };
                Some([*concept_by_class.get(&below)?, *concept_by_class.get(&above)?])
            };
            let (mut witnesses, mut place_by_origin) = (Vec::new(), Map::default());
            let own = way.witnesses.iter().enumerate().filter(|(_, it)| it.side == Side::Lhs);
            let further =
                way.further.iter().filter(|it| ends(it).is_some()).map(|it| (usize::MAX, it));
            for (origin, inner) in own.chain(further) {
                let edited = inner.causes.iter().map(|&cause| found.edits[cause].axiom);
                let facts = edited
                    .chain(inner.justification.iter().copied())
                    .map(|it| fact_by_axiom[at][&it]);
                let mut axioms: Vec<Id> =
                    facts.flat_map(|it| thesauri[at].support(self.inquiry.store, it)).collect();
                axioms.sort_unstable();
                axioms.dedup();
                let term = inner.term.and_then(|class| concept_by_class.get(&class));
                let Some([from, to]) = ends(inner).or(term.map(|&term| [term; 2])) else {
                    continue;
                };
                let mut witness =
                    self.witness(CHANGES[at], from, (from, Link::BroaderTransitive, to), axioms);
                witness.example = witness.example.filter(|_| ends(inner).is_some());
                if let Relation::Inherited(_) = inner.relation {
                    witness.relation = inner.relation;
                }
                place_by_origin.insert(origin, witnesses.len());
                witnesses.push(witness);
            }
            for witness in &mut witnesses {
                if let Relation::Inherited(origin) = witness.relation {
                    let place = place_by_origin.get(&origin).copied();
                    witness.relation = place.map_or(Relation::Direct, Relation::Inherited);
                }
            }
            let whole = &mut *self.inquiry.comparison;
            let open =
                if at == 0 { &mut whole.lost.undecided } else { &mut whole.gained.undecided };
            open.extend(way.reasons().into_iter().map(Undecided::general));
            witnesses
        })
    }

    /// Witnesses for the relations other than ancestry that only one version has.
    fn relations(&mut self, change: Change, edited: &[Fact]) -> Vec<Witness> {
        let (with, without) =
            (&self.thesauri[change as usize], &self.thesauri[1 - change as usize]);
        let (mut found, mut seen) = (Vec::new(), Set::default());
        for fact in edited.iter().filter(|fact| fact.link > Link::Broader) {
            let is_watched = self.is_watched(fact.from) && self.is_watched(fact.to);
            if is_watched && without.proof(self.inquiry.store, fact.statement()).is_none() {
                let axioms = with.support(self.inquiry.store, fact);
                found.push(self.witness(change, fact.from, fact.statement(), axioms));
            }
        }
        // Exact matches are transitive, so an edit can part or join concepts that it does not name.
        for fact in edited.iter().filter(|fact| fact.link == Link::ExactMatch) {
            let matches =
                |it: &Thesaurus, start| closure([start], |thing| it.next(thing, Link::ExactMatch));
            if seen.contains(&fact.from) {
                continue;
            }
            let mut group = matches(with, fact.from);
            seen.extend(group.iter().copied());
            group.retain(|&thing| self.is_watched(thing));
            let Some(&first) = group.first() else { continue };
            let kept: Set<Id> = matches(without, first).into_iter().collect();
            let Some(&parted) = group.iter().find(|thing| !kept.contains(thing)) else { continue };
            for thing in group {
                let statement =
                    (thing, Link::ExactMatch, if kept.contains(&thing) { parted } else { first });
                let axioms = with.proof(self.inquiry.store, statement).unwrap_or_default();
                found.push(self.witness(change, thing, statement, axioms));
            }
        }
        found
    }

    /// Marks the edits whose facts all follow from the other version.
    fn mark_idle_edits(&mut self) {
        let Inquiry { store, comparison, edit_by_axiom, .. } = &mut *self.inquiry;
        for (at, change) in CHANGES.into_iter().enumerate() {
            let mut follows_by_edit: Map<usize, bool> = Map::default();
            for fact in &self.thesauri[at].facts {
                let Some(&edit) = edit_by_axiom.get(&(change, fact.axiom)) else { continue };
                let link =
                    if fact.link == Link::Broader { Link::BroaderTransitive } else { fact.link };
                let follows =
                    self.thesauri[1 - at].proof(store, (fact.from, link, fact.to)).is_some();
                *follows_by_edit.entry(edit).or_insert(true) &= follows;
            }
            for (id, _) in follows_by_edit.into_iter().filter(|it| it.1) {
                let edit = &mut comparison.edits[id];
                if edit.is_vocabulary && edit.kind != AxiomKind::Logical {
                    edit.effect = Effect::Follows;
                }
            }
        }
    }
}
