//! Meaning that is not in OWL axioms.
//!
//! | Part | Job |
//! |---|---|
//! | `thesaurus` | The SKOS concepts of a version, and their relations |
//! | `concepts` | What a concept loses and gains |
//! | `integrity` | Loops, and the conditions that SKOS sets |
//! | `annotations` | Values of the annotation properties that carry meaning |
//!
//! SHACL has a folder of its own, [`shapes`].
//!
//! To OWL, such a statement is an annotation, or an assertion if its property is declared. Either way
//! it is judged here, so that the result does not depend on whether the file imports SKOS or SHACL.

mod annotations;
mod concepts;
mod integrity;
mod thesaurus;

pub use annotations::default_properties;
pub use integrity::{Condition, ThesaurusFault};
pub use thesaurus::{Thesaurus, declarations, is_ancestry};

use super::{Change, Comparison, Direction, Edit, EditId, Logic, Options, Relation, Witness};
use crate::model::vocabulary::{self, SHACL, SKOS};
use crate::model::{AxiomKind, Id, Map, Ontology, Op, Set, Store};
use crate::shapes::{self, Evidence, Path};

/// An edit to a shape, and the data that tells the versions apart.
#[derive(Clone, Debug)]
pub struct ShapeChange {
    /// An `Iri`. See [`shapes::Revision`].
    pub shape: Id,
    pub path: Option<Path>,
    pub tightened: Evidence,
    pub loosened: Evidence,
    pub causes: Vec<EditId>,
    /// Where someone's data was validated, the nodes that no longer conform.
    pub nodes: Vec<Id>,
}

impl ShapeChange {
    /// Whether some data is known to conform to just one version.
    pub fn is_shown(&self) -> bool {
        self.tightened.example().or(self.loosened.example()).is_some()
    }

    /// Why it is not known for both ways whether there is such data.
    pub fn doubt(&self) -> Option<super::Reason> {
        self.tightened.reason().or(self.loosened.reason())
    }

    /// `tightened`, `loosened`, `both` or `undecided`.
    pub fn name(&self) -> &'static str {
        match (&self.tightened, &self.loosened) {
            (Evidence::Example(_), Evidence::None) => "tightened",
            (Evidence::None, Evidence::Example(_)) => "loosened",
            (Evidence::Example(_), Evidence::Example(_)) => "both",
            _ => "undecided",
        }
    }
}

/// The logical axioms of a version, and the others that carry meaning, in order of id. `properties`
/// are the `Iri`s of the annotation properties that do.
pub fn meaningful_axioms(
    store: &Store,
    version: &Ontology,
    properties: &[Id],
    logic: Logic,
) -> Vec<Id> {
    let mut axioms = version.logical_axioms(store);
    if logic == Logic::Dl {
        axioms.extend(Thesaurus::of(store, version).axioms());
        axioms.extend(shapes::axioms(store, version));
        axioms.extend(annotations::axioms(store, version, properties));
        axioms.sort_unstable();
        axioms.dedup();
    }
    axioms
}

/// Adds the faults of one version's thesaurus to what is known of it.
pub fn examine_thesaurus(
    store: &mut Store,
    version: &Ontology,
    options: &Options,
    comparison: &mut Comparison,
) {
    if options.logic == Logic::Dl {
        let (versions, edit_by_axiom) = ([&Ontology::default(), version], Map::default());
        let thesauri = Thesaurus::pair(store, versions);
        let mut inquiry =
            Inquiry { store, versions, signature: &[], options, comparison, edit_by_axiom };
        integrity::compare(&mut inquiry, &thesauri);
    }
}

/// What two versions say in these vocabularies.
#[derive(Default)]
pub(super) struct Vocabularies<'a> {
    versions: Option<[&'a Ontology; 2]>,
    properties: &'a [Id],
    thesauri: [Thesaurus; 2],
    /// The logical edits that OWL's reasoners were told are annotations.
    set_aside: Vec<EditId>,
}

impl<'a> Vocabularies<'a> {
    /// Marks the edits that carry meaning, and takes from the logical axioms those that are judged here.
    pub fn read(
        store: &mut Store,
        versions: [&'a Ontology; 2],
        properties: &'a [Id],
        edits: &mut [Edit],
        logical: [&mut Vec<Id>; 2],
    ) -> Vocabularies<'a> {
        let thesauri = Thesaurus::pair(store, versions);
        let has_shapes = shapes::is_present(store);
        if thesauri.iter().all(Thesaurus::is_empty) && !has_shapes && properties.is_empty() {
            return Vocabularies::default();
        }
        let edited: Set<Id> = edits.iter().map(|edit| edit.axiom).collect();
        let bearing = [0, 1].map(|at| -> Set<Id> {
            let others = [
                shapes::axioms(store, versions[at]),
                annotations::axioms(store, versions[at], properties),
            ];
            thesauri[at].axioms().chain(others.concat()).filter(|it| edited.contains(it)).collect()
        });
        for edit in edits.iter_mut() {
            let has = |at: usize| bearing[at].contains(&edit.axiom);
            edit.is_vocabulary = has(edit.change as usize) && !has(1 - edit.change as usize);
        }

        let ties = Ties::find(store, &logical);
        let mut taken: Set<Id> = Set::default();
        let mut stated = Vec::new();
        if ties.skos_property {
            stated = thesaurus::inverses(store);
        } else {
            let facts =
                thesauri.iter().flat_map(Thesaurus::axioms).filter(|&it| store.op(it).is_logical());
            taken.extend(facts.filter(|&it| is_about(store, it, SKOS)));
        }
        // That 100,000 individuals are concepts, as before, need not be told to a reasoner.
        let is_taken = |axiom: Id| match store.op(axiom) {
            Op::ClassAssertion if is_about(store, axiom, SKOS) => {
                !ties.skos_class && !edited.contains(&axiom)
            }
            _ => {
                taken.contains(&axiom) || has_shapes && !ties.shacl && is_about(store, axiom, SHACL)
            }
        };
        let mut set_aside = Vec::new();
        for (id, edit) in edits.iter_mut().enumerate() {
            if edit.kind == AxiomKind::Logical && is_taken(edit.axiom) {
                edit.kind = AxiomKind::Annotation;
                set_aside.push(id);
            }
        }
        for axioms in logical {
            axioms.retain(|&axiom| !is_taken(axiom));
            axioms.extend(&stated);
            axioms.sort_unstable();
            axioms.dedup();
        }
        Vocabularies { versions: Some(versions), properties, thesauri, set_aside }
    }

    /// Adds to what OWL's reasoners found.
    pub fn compare(
        &self,
        store: &mut Store,
        signature: &[Id],
        options: &Options,
        comparison: &mut Comparison,
    ) {
        let Some(versions) = self.versions else { return };
        let edits = &comparison.edits;
        let edit_by_axiom: Map<(Change, Id), EditId> =
            (0..edits.len()).rev().map(|id| ((edits[id].change, edits[id].axiom), id)).collect();
        let mut inquiry =
            Inquiry { store, versions, signature, options, comparison, edit_by_axiom };
        concepts::compare(&mut inquiry, &self.thesauri);
        integrity::compare(&mut inquiry, &self.thesauri);
        annotations::compare(&mut inquiry, self.properties);
        inquiry.compare_shapes();
        self.set_aside.iter().for_each(|&id| comparison.edits[id].kind = AxiomKind::Logical);
    }
}

/// Whether an axiom asserts a class or a property of some namespace.
fn is_about(store: &Store, axiom: Id, namespace: &str) -> bool {
    use Op::*;
    matches!(store.op(axiom), ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion)
        && store.text(store.args(axiom)[0]).starts_with(namespace)
}

/// Where axioms of the ontology's own give a vocabulary consequences in OWL, so that its assertions
/// must stay there too.
#[derive(Default)]
struct Ties {
    skos_class: bool,
    skos_property: bool,
    shacl: bool,
}

impl Ties {
    fn find(store: &Store, logical: &[&mut Vec<Id>; 2]) -> Ties {
        let mut ties = Ties::default();
        let is_shared = |axiom: &&Id| logical[0].binary_search(axiom).is_ok();
        for &axiom in logical[0].iter().chain(logical[1].iter().filter(|it| !is_shared(it))) {
            if is_about(store, axiom, SKOS) || is_about(store, axiom, SHACL) {
                continue;
            }
            // What is below a term of SKOS or SHACL gets nothing from that term's assertions.
            let is_inclusion = matches!(store.op(axiom), Op::SubObjectPropertyOf | Op::SubClassOf);
            let is_plain = is_inclusion && store.op(store.args(axiom)[1]).is_entity();
            let (mut found, mut has_own) = (Ties::default(), false);
            store.each_entity(axiom, &mut |entity| {
                let (iri, op) = (store.text(entity), store.op(entity));
                let is_above = is_plain && store.args(axiom)[1] == entity;
                found.skos_class |= op == Op::Class && iri.starts_with(SKOS);
                found.skos_property |=
                    op == Op::ObjectProperty && iri.starts_with(SKOS) && !is_above;
                found.shacl |= iri.starts_with(SHACL) && !is_above;
                has_own |= ![
                    SKOS,
                    SHACL,
                    vocabulary::RDF,
                    vocabulary::RDFS,
                    vocabulary::OWL,
                    vocabulary::XSD,
                ]
                .iter()
                .any(|namespace| iri.starts_with(namespace));
            });
            ties.skos_class |= found.skos_class;
            ties.skos_property |= found.skos_property && has_own;
            ties.shacl |= found.shacl && has_own;
        }
        ties
    }
}

/// One comparison in the making.
struct Inquiry<'a> {
    store: &'a mut Store,
    versions: [&'a Ontology; 2],
    /// In order of id.
    signature: &'a [Id],
    options: &'a Options,
    comparison: &'a mut Comparison,
    edit_by_axiom: Map<(Change, Id), EditId>,
}

impl Inquiry<'_> {
    /// The edits of one version among some axioms, in order.
    fn causes(&self, change: Change, axioms: &[Id]) -> Vec<EditId> {
        let found = axioms.iter().filter_map(|&axiom| self.edit_by_axiom.get(&(change, axiom)));
        let mut causes: Vec<EditId> = found.copied().collect();
        causes.sort_unstable();
        causes.dedup();
        causes
    }

    /// The entity in the signature that has this `Iri`.
    fn listed(&self, iri: Id) -> Option<Id> {
        let mut entities = Op::ENTITIES.iter().filter_map(|&op| self.store.find_node(op, &[iri]));
        entities.find(|entity| self.signature.binary_search(entity).is_ok())
    }

    /// Adds witnesses, whose `Relation::Inherited` count from the first of them. One for a term that
    /// has a witness becomes a further example, if it shows an edit that no other does.
    fn add(&mut self, change: Change, witnesses: Vec<Witness>) {
        let Comparison { lost, gained, .. } = &mut *self.comparison;
        let way: &mut Direction = if change == Change::Removed { lost } else { gained };
        let known = way.witnesses.iter().enumerate();
        let mut place_by_term: Map<_, usize> =
            known.map(|(at, it)| ((it.side, it.term), at)).collect();
        let mut shown: Set<EditId> =
            way.witnesses.iter().flat_map(|it| &it.causes).copied().collect();
        let (first, mut places) = (way.witnesses.len(), Vec::new());
        for witness in witnesses {
            let is_news = witness.causes.iter().filter(|&&cause| shown.insert(cause)).count() > 0;
            let next = way.witnesses.len();
            let is_shared = witness.side != super::Side::Axiom;
            let place = if is_shared {
                *place_by_term.entry((witness.side, witness.term)).or_insert(next)
            } else {
                next
            };
            places.push(place);
            if place == next {
                way.witnesses.push(witness);
            } else if is_news {
                way.further.push(Witness { relation: Relation::Direct, ..witness });
            }
        }
        for witness in &mut way.witnesses[first..] {
            if let Relation::Inherited(from) = witness.relation {
                let is_own = places[from] >= first;
                witness.relation =
                    if is_own { Relation::Inherited(places[from]) } else { Relation::Direct };
            }
        }
    }

    fn compare_shapes(&mut self) {
        // A class can become a shape's target by its type alone.
        let bears = |edit: &Edit| edit.is_vocabulary || self.store.op(edit.axiom).is_logical();
        // A new ontology had no data, and a deleted one has none.
        let is_whole = self.versions.iter().all(|version| !version.files.is_empty());
        if !is_whole || !shapes::is_present(self.store) || !self.comparison.edits.iter().any(bears)
        {
            return;
        }
        for found in shapes::compare(self.store, self.versions, self.options.budget) {
            let shapes::Revision { shape, path, tightened, loosened, axioms } = found;
            let mut causes =
                [Change::Removed, Change::Added].map(|it| self.causes(it, &axioms)).concat();
            let edits = &mut self.comparison.edits;
            if causes.iter().any(|&cause| edits[cause].is_vocabulary) {
                causes.retain(|&cause| edits[cause].is_vocabulary);
            }
            causes.sort_unstable();
            let change =
                ShapeChange { shape, path, tightened, loosened, causes, nodes: Vec::new() };
            change.causes.iter().for_each(|&cause| edits[cause].unchecked |= !change.is_shown());
            self.comparison.shapes.push(change);
        }
    }
}
