//! Putting each lead to both whole versions, with a reasoner that knows nothing of the search.
//!
//! OWL cannot say that an edge is in two properties at once. A lead that does is put to each
//! version's module, with the axioms that make a helper property their intersection. That is sound
//! for any module, but refutes only in one that lies in EL and has no chains.

use std::sync::Arc;

use super::Way;
use super::helpers::Helpers;
use super::search::Lead;
use super::witness::{self, Written};
use crate::difference::causes::Trace;
use crate::difference::search::Pair;
use crate::difference::verify::{Reasoners, build, other};
use crate::difference::{Detail, Direction, Reason, Relation, Side, Witness};
use crate::locality;
use crate::model::{Id, Op, Store, vocabulary};
use crate::reasoner::{Answer, el, minimal};

pub struct Confirmer<'a> {
    way: &'a Way<'a>,
    helpers: &'a Helpers,
    store: &'a mut Store,
    leads: Vec<(Lead, Option<Written>)>,
    reasoners: &'a mut Reasoners,
}

impl<'a> Confirmer<'a> {
    pub fn new(
        way: &'a Way<'a>,
        helpers: &'a Helpers,
        store: &'a mut Store,
        reasoners: &'a mut Reasoners,
        pair: &Pair,
        leads: &[Lead],
    ) -> Confirmer<'a> {
        let write = |lead: &Lead| (*lead, witness::write(store, &pair.concepts, helpers, lead));
        let leads: Vec<_> = leads.iter().map(write).collect();
        let terms = terms(store, leads.iter().flat_map(|(_, written)| written));
        if !leads.is_empty() {
            reasoners.cover(store, way.axioms, &terms);
        }
        Confirmer { way, helpers, store, leads, reasoners }
    }

    /// Makes a witness of each lead that stands.
    pub fn add_to(mut self, direction: &mut Direction) {
        let detail = self.way.input.versions.options.detail;
        let mut places: Vec<Option<usize>> = Vec::new();
        for (lead, written) in std::mem::take(&mut self.leads) {
            let origin = lead.origin.and_then(|origin| places[origin]);
            let is_traced = detail == Detail::Full || detail == Detail::Folded && origin.is_none();
            let witness = Witness::new(Side::Query, lead.term);
            let witness = match written {
                Some(written) => self.confirm(witness, written, is_traced),
                None => Some(Witness { unconfirmed: Some(Reason::TooLarge), ..witness }),
            };
            places.push(witness.is_some().then_some(direction.witnesses.len()));
            let Some(mut witness) = witness else { continue };
            if let Some(origin) = origin {
                witness.relation = Relation::Inherited(origin);
                if !is_traced {
                    witness.causes.clone_from(&direction.witnesses[origin].causes);
                }
            }
            direction.witnesses.push(witness);
        }
    }

    fn confirm(
        &mut self,
        mut witness: Witness,
        written: Written,
        is_traced: bool,
    ) -> Option<Witness> {
        let mut joints = self.store.entities(written.axiom);
        joints.retain(|&name| self.helpers.properties(name).is_some());
        let (axiom, way) = (written.axiom, self.way);
        let terms = terms(self.store, [&written]);
        let is_justified = way.input.versions.options.justifications;
        let (with, without) = (way.way, other(way.way));

        let (answer, trace);
        if joints.is_empty() {
            answer = self.reasoners.of(without).entails(self.store, axiom);
            let reasoner = self.reasoners.of(with);
            if answer.is_yes() || reasoner.entails(self.store, axiom) == Answer::No {
                return None;
            }
            witness.example = Some(axiom);
            trace = is_traced.then(|| way.causes.trace(self.store, reasoner, axiom, is_justified));
        } else {
            let [with, without] = [with, without]
                .map(|it| locality::star(self.store, self.reasoners.module(it), &terms));
            if without
                .iter()
                .any(|&it| way.input.versions.beyond_el.contains(&it) || is_chain(self.store, it))
            {
                return None;
            }
            answer = self.entails_jointly(&without, &joints, axiom);
            if answer.is_yes() || self.entails_jointly(&with, &joints, axiom) == Answer::No {
                return None;
            }
            trace = is_traced.then(|| {
                way.causes.cut_down(&with, is_justified, |given, candidates| {
                    minimal(given, candidates, |it| {
                        self.entails_jointly(it, &joints, axiom).is_yes()
                    })
                })
            });
        }
        let Trace { causes, justification } = trace.unwrap_or_default();
        let query = Some(Arc::new(written.query));
        Some(Witness { causes, justification, unconfirmed: answer.reason(), query, ..witness })
    }

    /// Whether some axioms entail another, in which some helper properties are intersections.
    fn entails_jointly(&mut self, axioms: &[Id], joints: &[Id], axiom: Id) -> Answer {
        let (store, helpers, mut axioms) = (&mut *self.store, self.helpers, axioms.to_vec());
        let parts = |joint: Id| helpers.properties(joint).unwrap_or_default();
        for &joint in joints {
            axioms.extend(parts(joint).iter().map(|&it| build::sub_property(store, &[joint], it)));
        }
        let mut hierarchy = el::Reasoner::new(store, &axioms);
        let mut properties = store.entities_of(&axioms);
        properties.retain(|&it| el::is_plain_property(store, it));
        for &joint in joints {
            for &property in properties.iter().filter(|&&it| it != joint) {
                let is_below = |&part: &Id| {
                    let inclusion = build::sub_property(store, &[property], part);
                    hierarchy.proves(store, inclusion)
                };
                if parts(joint).iter().all(is_below) {
                    axioms.push(build::sub_property(store, &[property], joint));
                }
            }
        }
        axioms.sort_unstable();
        axioms.dedup();
        self.reasoners.of(self.way.way).beside(store, &axioms, |it| it.entails(store, axiom))
    }
}

/// The classes and properties in the data and the queries.
fn terms<'a>(store: &Store, written: impl IntoIterator<Item = &'a Written>) -> Vec<Id> {
    let atoms = written.into_iter().flat_map(|it| it.query.data.iter().chain(&it.query.atoms));
    let mut terms = store.entities_of(&atoms.copied().collect::<Vec<_>>());
    terms.retain(|&term| {
        store.op(term) != Op::NamedIndividual
            && vocabulary::built_in_kind(store.text(term)).is_none()
    });
    terms
}

fn is_chain(store: &Store, axiom: Id) -> bool {
    match (store.op(axiom), store.args(axiom)) {
        (Op::SubObjectPropertyOf, &[sub, _]) => store.op(sub) == Op::ObjectPropertyChain,
        (op, _) => op == Op::TransitiveObjectProperty,
    }
}
