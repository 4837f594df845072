//! What kind of thing each node is, which RDF does not say where it uses one.
//!
//! In falling order of trust: what the file states; what the import closure declares; the kind of
//! a related property; how the file uses a property; and how the rest of the closure uses it.
//! No step depends on the order of the triples.

use super::graph::{Graph, Node, Triples};
use super::terms::{self, Term};
use crate::model::vocabulary::{OWL, RDF, RDFS, XSD};
use crate::model::{Id, Map, Op, Set};
use crate::syntax::Declared;

const PROPERTIES: [Op; 3] = [Op::ObjectProperty, Op::DataProperty, Op::AnnotationProperty];
const CONCEPTS: [Op; 2] = [Op::Class, Op::Datatype];

/// A set of kinds of entity, in the bits that [`Declared::kinds`] uses.
#[derive(Clone, Copy, Default)]
pub struct KindSet(u8);

impl KindSet {
    pub fn has(self, kind: Op) -> bool {
        self.0 & Declared::bit(kind) != 0
    }

    /// The first kind of property among them.
    pub fn property(self) -> Option<Op> {
        PROPERTIES.into_iter().find(|&kind| self.has(kind))
    }

    pub fn is_data_range(self) -> bool {
        self.has(Op::Datatype) && !self.has(Op::Class)
    }

    fn among(self, kinds: &[Op]) -> u8 {
        kinds.iter().fold(0, |bits, &kind| bits | Declared::bit(kind)) & self.0
    }
}

/// Whether a value of no known kind is taken for a class. Another file may declare it a datatype.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Any,
    Certain,
}

#[derive(Clone)]
pub struct Kinds {
    by_slot: Vec<KindSet>,
    blanks: usize,
}

impl Kinds {
    /// What the file declares, or uses where only one kind can stand.
    pub fn stated(Graph { triples, .. }: &Graph) -> Kinds {
        let by_slot = vec![KindSet::default(); triples.slots()];
        let mut kinds = Kinds { by_slot, blanks: triples.blanks as usize };
        for triple in &triples.all {
            let mut add = |node, kind| kinds.add(triples.slot(node), kind);
            match (triple.term, triples.type_in(triple)) {
                (_, Some(class)) => match class.within(&terms::DECLARATIONS) {
                    Some(kind) => add(triple.subject, kind),
                    None if class.within(&terms::CHARACTERISTICS).is_none() => {}
                    None => add(triple.subject, Op::ObjectProperty),
                },
                (Some(Term::InverseOf), _) => {
                    add(triple.subject, Op::ObjectProperty);
                    add(triple.object, Op::ObjectProperty);
                }
                (Some(Term::PropertyChainAxiom), _) => add(triple.subject, Op::ObjectProperty),
                (Some(Term::OnDatatype | Term::DatatypeComplementOf), _) => {
                    add(triple.subject, Op::Datatype);
                    add(triple.object, Op::Datatype);
                }
                (Some(Term::OnDataRange), _) => add(triple.object, Op::Datatype),
                _ => {}
            }
        }
        kinds
    }

    pub fn declare(&self, graph: &Graph, declared: &mut Declared) {
        let store = &graph.store;
        for (id, kinds) in store.ids().zip(&self.by_slot[self.blanks..]) {
            if kinds.0 != 0 && store.op(id) == Op::Iri {
                let all = PROPERTIES.into_iter().chain(CONCEPTS).chain([Op::NamedIndividual]);
                all.filter(|&kind| kinds.has(kind)).for_each(|k| declared.add(k, store.text(id)));
            }
        }
        if self.has_property_of_no_kind(&graph.triples) {
            self.declare_by_use(graph, declared);
        }
    }

    fn has_property_of_no_kind(&self, triples: &Triples) -> bool {
        let is_unknown = |node| self.of(triples, node).property().is_none();
        triples.all.iter().any(|triple| match triple.term {
            Some(Term::OnProperty | Term::AssertionProperty) => is_unknown(triple.object),
            Some(Term::Range) => is_unknown(triple.subject),
            Some(Term::SubPropertyOf | Term::EquivalentProperty | Term::PropertyDisjointWith) => {
                is_unknown(triple.subject) != is_unknown(triple.object)
            }
            _ => false,
        })
    }

    /// Tells the other files what this one shows of properties that it does not declare. Without
    /// that, one property could be read as two kinds.
    fn declare_by_use(
        &self,
        graph @ Graph { store, triples, .. }: &Graph,
        declared: &mut Declared,
    ) {
        let mut inferred = self.clone();
        inferred.fill(graph, &Declared::default());
        inferred.infer(triples, Evidence::Certain);
        let slots = self.by_slot.iter().zip(&inferred.by_slot).skip(self.blanks);
        for (id, (stated, inferred)) in store.ids().zip(slots) {
            if let (None, Some(kind @ (Op::ObjectProperty | Op::DataProperty))) =
                (stated.property(), inferred.property())
                && store.op(id) == Op::Iri
            {
                declared.add_by_use(kind, store.text(id));
            }
        }
    }

    /// Fills the gaps from the closure's declarations, and then by inference.
    pub fn complete(&mut self, graph @ Graph { store, triples, .. }: &Graph, declared: &Declared) {
        let used = self.fill(graph, declared);
        self.infer(triples, Evidence::Any);
        if !used.is_empty() {
            for id in used {
                let own = &mut self.by_slot[self.blanks + id.index()];
                let by_use = KindSet(declared.kinds(store.text(id)) >> Declared::BY_USE);
                own.0 |= if own.property().is_none() { by_use.among(&PROPERTIES[..2]) } else { 0 };
            }
            self.spread(triples);
        }
    }

    /// Takes the kinds that are built in or declared. The result is the names of no kind of
    /// property that some file uses as one.
    fn fill(&mut self, Graph { store, .. }: &Graph, declared: &Declared) -> Vec<Id> {
        let mut used = Vec::new();
        for (id, own) in store.ids().zip(&mut self.by_slot[self.blanks..]) {
            if store.op(id) == Op::Iri {
                let iri = store.text(id);
                let known =
                    KindSet(built_in(iri).map_or_else(|| declared.kinds(iri), Declared::bit));
                for group in [&PROPERTIES[..], &CONCEPTS] {
                    own.0 |= if own.among(group) == 0 { known.among(group) } else { 0 };
                }
                let is_used = KindSet(known.0 >> Declared::BY_USE).among(&PROPERTIES[..2]) != 0;
                used.extend((is_used && own.property().is_none()).then_some(id));
            }
        }
        used
    }

    fn infer(&mut self, triples: &Triples, evidence: Evidence) {
        self.infer_data_ranges(triples);
        self.spread(triples);
        self.infer_from_use(triples, evidence);
        self.spread(triples);
    }

    pub fn of(&self, triples: &Triples, node: Node) -> KindSet {
        self.by_slot[triples.slot(node)]
    }

    fn add(&mut self, slot: usize, kind: Op) {
        self.by_slot[slot].0 |= Declared::bit(kind);
    }

    /// An enumeration of literals is a data range, and so is a connective that begins with one.
    fn infer_data_ranges(&mut self, triples: &Triples) {
        let is_data =
            |node| matches!(node, Node::Literal(_)) || self.of(triples, node).is_data_range();
        let cells = triples.all.iter().filter(|t| t.term == Some(Term::First) && is_data(t.object));
        let lists: Set<Node> = cells.map(|triple| triple.subject).collect();
        for triple in &triples.all {
            if matches!(triple.term, Some(Term::OneOf | Term::UnionOf | Term::IntersectionOf))
                && lists.contains(&triple.object)
            {
                let kinds = &mut self.by_slot[triples.slot(triple.subject)];
                let is_blank = matches!(triple.subject, Node::Blank(_));
                if is_blank || !kinds.has(Op::Class) {
                    *kinds = KindSet(Declared::bit(Op::Datatype));
                }
            }
        }
    }

    /// Gives a property of no kind the kinds of its sub-, super-, equivalent and disjoint ones.
    fn spread(&mut self, triples: &Triples) {
        let mut unknown_by_neighbour = Map::<usize, Vec<usize>>::default();
        for triple in &triples.all {
            use Term::*;
            if matches!(
                triple.term,
                Some(SubPropertyOf | EquivalentProperty | PropertyDisjointWith)
            ) {
                let (one, other) = (triples.slot(triple.subject), triples.slot(triple.object));
                for (from, to) in [(one, other), (other, one)] {
                    if self.by_slot[to].property().is_none() {
                        unknown_by_neighbour.entry(from).or_default().push(to);
                    }
                }
            }
        }
        let mut todo: Vec<usize> = unknown_by_neighbour.keys().copied().collect();
        while let Some(from) = todo.pop() {
            let kinds = self.by_slot[from].among(&PROPERTIES);
            for &to in unknown_by_neighbour.get(&from).into_iter().flatten() {
                if kinds & !self.by_slot[to].0 != 0 {
                    self.by_slot[to].0 |= kinds;
                    todo.push(to);
                }
            }
        }
    }

    /// A property is a data property if its values are literals, and an object property if they
    /// are instances of a class.
    fn infer_from_use(&mut self, triples: &Triples, evidence: Evidence) {
        let by_value = |value| match value {
            Node::Literal(_) => Some(Op::DataProperty),
            _ if self.of(triples, value).is_data_range() => Some(Op::DataProperty),
            _ if evidence == Evidence::Certain && self.of(triples, value).0 == 0 => None,
            _ => Some(Op::ObjectProperty),
        };
        let unknown = |node| self.of(triples, node).property().is_none();
        let (mut found, mut restrictions) = (Vec::new(), Map::<Node, Node>::default());
        for triple in &triples.all {
            match triple.term {
                Some(Term::Range) if unknown(triple.subject) => {
                    found.push((triple.subject, by_value(triple.object)));
                }
                Some(Term::OnProperty | Term::AssertionProperty) if unknown(triple.object) => {
                    let property = restrictions.entry(triple.subject).or_insert(triple.object);
                    // A node with two properties is no evidence for either.
                    if *property != triple.object {
                        *property = triple.subject;
                    }
                }
                _ => {}
            }
        }
        let mut keys = keys(triples);
        keys.retain(|&key| unknown(key));
        let uses = triples.all.iter().map(|triple| (Node::Iri(triple.predicate), triple.object));
        found.extend(uses.filter(|(key, _)| keys.contains(key)).map(|(key, v)| (key, by_value(v))));
        for (node, property) in restrictions {
            found.extend(triples.about(node).filter_map(|(_, triple)| {
                use Term::*;
                Some(match triple.term? {
                    SomeValuesFrom | AllValuesFrom | HasValue | OnClass | OnDataRange
                    | TargetIndividual | TargetValue => (property, by_value(triple.object)),
                    HasSelf => (property, Some(Op::ObjectProperty)),
                    _ => return None,
                })
            }));
        }
        for (node, kind) in found {
            kind.into_iter().for_each(|kind| self.add(triples.slot(node), kind));
        }
    }
}

/// The properties that are part of some key.
fn keys(triples: &Triples) -> Set<Node> {
    let lists = triples.all.iter().filter(|triple| triple.term == Some(Term::HasKey));
    let mut todo: Vec<Node> = lists.map(|triple| triple.object).collect();
    let (mut seen, mut keys) = (Set::default(), Set::default());
    while let Some(cell) = todo.pop() {
        if seen.insert(cell) {
            keys.extend(triples.objects(cell, Term::First));
            todo.extend(triples.objects(cell, Term::Rest));
        }
    }
    keys
}

/// The kind of an entity that needs no declaration.
pub fn built_in(iri: &str) -> Option<Op> {
    if !iri.starts_with("http://www.w3.org/") {
        return None;
    }
    Some(match iri.split_at(iri.find('#')? + 1) {
        (OWL, "Thing" | "Nothing") => Op::Class,
        (OWL, "topObjectProperty" | "bottomObjectProperty") => Op::ObjectProperty,
        (OWL, "topDataProperty" | "bottomDataProperty") => Op::DataProperty,
        (RDFS, "label" | "comment" | "seeAlso" | "isDefinedBy")
        | (OWL, "deprecated" | "versionInfo" | "priorVersion")
        | (OWL, "backwardCompatibleWith" | "incompatibleWith") => Op::AnnotationProperty,
        (XSD, _)
        | (RDFS, "Literal")
        | (RDF, "PlainLiteral" | "XMLLiteral" | "langString" | "HTML" | "JSON")
        | (OWL, "real" | "rational") => Op::Datatype,
        _ => return None,
    })
}
