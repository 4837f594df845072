//! A proof of sameness by putting a model of the new properties and individuals beside the given one.
//!
//! No reading of `p` in old terms makes `A SubClassOf p some B` true, for a model may have no `B`.
//! But a model of this version, in which the old individuals are missing, can stand beside any model
//! of the other. Each `A` is then given the `p`-edges of an element there that meets its
//! [demands](super::demands). The old terms keep their members in the given model, and no old
//! property leads out of it. So a statement that counts and fails there still fails.
//!
//! If an edge can be seen from its far end, the `A` takes the place of that element in a copy of the
//! model, and that element the place in the next copy. It must then agree with it in each filler.
//!
//! A query may ask whether there is a `B` at all, so this is no proof for queries.

use super::demands::{self, Demands};
use super::substitution::{Reading, Substitution};
use super::{Proof, Readings};
use crate::difference::verify::reach::uses_top;
use crate::difference::verify::{Inquiry, Way, build, other};
use crate::locality;
use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::{Answer, Reasoner, dl, minimal};

/// No more combinations of demands are tried for each one that needs an edge.
const MOST_TRIES: usize = 100;

/// A class in the other version's terms, and what each of its members must satisfy.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Demand {
    members: Id,
    must: Id,
}

fn nobody(individuals: impl IntoIterator<Item = Id>) -> Readings {
    individuals.into_iter().map(|individual| (individual, Reading::Nobody)).collect()
}

/// Some axioms with some individuals left out of them.
pub fn without(
    store: &mut Store,
    axioms: &[Id],
    is_missing: impl Fn(Id) -> bool,
) -> Option<Vec<Id>> {
    let mut read = Vec::new();
    for &axiom in axioms {
        let readings =
            nobody(dl::individuals(store, axiom).into_iter().filter(|&it| is_missing(it)));
        match readings.is_empty() {
            true => read.push(axiom),
            false => read.extend(Substitution { store, readings: &readings }.axiom(axiom)?),
        }
    }
    Some(read)
}

impl Inquiry<'_> {
    /// `kept` are the terms that may not be read anew.
    pub(super) fn extends_beside(&mut self, way: Way, open: &[Id], kept: &[Id]) -> Proof {
        let all = &self.given.axioms[way];
        let mut own = self.store.entities_of(open);
        own.retain(|&it| kept.binary_search(&it).is_err() && !super::is_built_in(self.store, it));
        let of_kind = |kinds: &[Op]| -> Set<Id> {
            own.iter().copied().filter(|&it| kinds.contains(&self.store.op(it))).collect()
        };
        let (individuals, properties) =
            (of_kind(&[Op::NamedIndividual]), of_kind(&[Op::ObjectProperty, Op::DataProperty]));
        let is_moved = |&axiom: &Id| {
            build::is_assertion(self.store, axiom)
                && dl::individuals(self.store, axiom).iter().all(|it| individuals.contains(it))
        };
        let (moved, staying): (Vec<Id>, Vec<Id>) = open.iter().partition(|it| is_moved(it));
        let properties = demands::detached(self.store, &staying, properties);
        if properties.is_empty() && individuals.is_empty()
            || all.iter().any(|&it| uses_top(self.store, it))
        {
            return Err(Vec::new());
        }
        let mut demands = demands::take_out(self.store, &staying, &properties).ok_or(Vec::new())?;
        let left = without(self.store, &demands.axioms, |it| individuals.contains(&it))
            .ok_or(Vec::new())?;
        let readings = self.find_extension(way, &left, &left, kept)?;

        let schema: Vec<Id> = all
            .iter()
            .copied()
            .filter(|&it| !build::is_assertion(self.store, it))
            .chain(moved)
            .collect();
        let mut module = locality::bottom(self.store, &schema, &self.store.entities_of(open));
        // A key or a rule could tie a new individual to an old one, and a copy would have it twice.
        let is_for_names = |it: &mut Id| matches!(self.store.op(*it), Op::HasKey | Op::DLSafeRule);
        let could_tie = module.extract_if(.., is_for_names).count() > 0;
        if !individuals.is_empty() && (could_tie || demands.is_two_way) {
            return Err(Vec::new());
        }
        let module =
            without(self.store, &module, |it| !individuals.contains(&it)).ok_or(Vec::new())?;
        let (all, needing_edges) = self
            .read_demands(&mut demands, readings, &properties, &individuals)
            .ok_or(Vec::new())?;

        let [ours, theirs] = self.reasoners.ours_and_theirs(way);
        let store = &mut *self.store;
        let mut elements = Vec::new();
        let mut model = ours.lend_to(store, &module);
        let proof = needing_edges.iter().try_for_each(|&first| {
            // Without limits, the edges of several elements can be put together.
            let is_joint = demands.is_counted || demands.is_two_way;
            let mut others = all.clone();
            others.retain(|it| *it == first || is_joint || !needing_edges.contains(it));
            let mut search =
                Search { store, model: &mut model, theirs, elements: &mut elements, tries: 0 };
            search.meet(first.members, others)
        });
        ours.take_back(model);
        proof?;
        if individuals.is_empty() {
            return Ok(Readings::default());
        }
        // The new individuals exist once, so one model must have all those elements.
        let mut whole = module;
        for (at, class) in elements.into_iter().enumerate() {
            let element = store.leaf(Op::AnonymousIndividual, &format!("element {at}"));
            whole.push(store.node(Op::ClassAssertion, &[class, element]));
        }
        let is_consistent =
            self.reasoners.of(other(way)).beside(store, &whole, |it| it.is_consistent(store));
        if is_consistent.is_yes() { Ok(Readings::default()) } else { Err(Vec::new()) }
    }

    /// All the demands, and those that an element without edges of the properties does not meet.
    fn read_demands(
        &mut self,
        demands: &mut Demands,
        mut readings: Readings,
        properties: &Set<Id>,
        individuals: &Set<Id>,
    ) -> Option<(Vec<Demand>, Vec<Demand>)> {
        let empty: Map<Id, Reading> =
            properties.iter().map(|&it| (it, Reading::Paths(Vec::new()))).collect();
        readings.extend(nobody(individuals.iter().copied()));
        let (mut all, mut needing_edges) = (Vec::new(), Vec::new());
        let mut read = |store: &mut Store, members: Id, must: Id| {
            let mut old = dl::individuals(store, must);
            old.retain(|it| !individuals.contains(it));
            let must = Substitution { store, readings: &nobody(old) }.value(must)?;
            let members = Substitution { store, readings: &readings }.value(members)?;
            all.push(Demand { members, must });
            Some(Demand { members, must })
        };
        for &(name, must) in &demands.by_name {
            let demand = read(self.store, name, must)?;
            if (Substitution { store: self.store, readings: &empty }).value(must)? != Id::THING {
                needing_edges.push(demand);
            }
        }
        for &filler in demands.fillers.iter().filter(|&&it| demands.is_two_way && it != Id::THING) {
            if self.store.entities(filler).iter().any(|it| properties.contains(it)) {
                return None;
            }
            let outside = build::not(self.store, filler);
            read(self.store, filler, filler)?;
            read(self.store, outside, outside)?;
        }
        Some((all, needing_edges))
    }
}

struct Search<'a> {
    store: &'a mut Store,
    /// For the model that is put beside, and for the other version.
    model: &'a mut Reasoner,
    theirs: &'a mut Reasoner,
    /// The classes of the elements whose edges are copied.
    elements: &'a mut Vec<Id>,
    tries: usize,
}

impl Search<'_> {
    /// Finds, for each member of a class, an element that meets those of the demands that apply to
    /// it. If none can, the error is that the class is empty, which only this version may say.
    fn meet(&mut self, class: Id, mut demands: Vec<Demand>) -> Result<(), Vec<Id>> {
        loop {
            self.tries += 1;
            let wanted = self.all_of(&demands);
            match self.is_empty(wanted, true) {
                Answer::No => {
                    self.elements.push(wanted);
                    return Ok(());
                }
                Answer::Yes if self.tries < MOST_TRIES => {}
                _ => return Err(Vec::new()),
            }
            let clashing = minimal(&[], &demands, |some| {
                let wanted = self.all_of(some);
                self.is_empty(wanted, true).is_yes()
            });
            let mut part = |it: &Demand, is_within: bool| {
                let members =
                    if is_within { it.members } else { build::not(self.store, it.members) };
                let part = build::and(self.store, &[class, members]);
                (!self.is_empty(part, false).is_yes()).then_some(part)
            };
            let mut split = None;
            for demand in clashing {
                match (part(&demand, true), part(&demand, false)) {
                    (None, _) => {
                        split = Some((demand, None));
                        break;
                    }
                    (Some(within), Some(outside)) => {
                        split = split.or(Some((demand, Some([within, outside]))))
                    }
                    (Some(_), None) => {}
                }
            }
            let Some((demand, parts)) = split else {
                return Err(vec![build::sub_class(self.store, class, Id::NOTHING)]);
            };
            let with = demands.clone();
            demands.retain(|it| *it != demand);
            if let Some([within, outside]) = parts {
                return self.meet(within, with).and_then(|()| self.meet(outside, demands));
            }
        }
    }

    fn all_of(&mut self, demands: &[Demand]) -> Id {
        build::and(self.store, &Vec::from_iter(demands.iter().map(|it| it.must)))
    }

    fn is_empty(&mut self, class: Id, in_model: bool) -> Answer {
        let axiom = build::sub_class(self.store, class, Id::NOTHING);
        if in_model { &mut *self.model } else { &mut *self.theirs }.entails(self.store, axiom)
    }
}
