//! The SKOS concepts of one version and their relations, with the meaning that the SKOS Reference
//! (W3C, 2009) gives them. `S23` and the like are the numbers of its definitions.

use std::sync::OnceLock;

use crate::model::vocabulary::SKOS;
use crate::model::{Id, Map, Ontology, Op, Statement, Store};
use crate::shapes::{assertion, closure};

/// A relation, in the direction that its name has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Link {
    BroaderTransitive,
    Broader,
    BroadMatch,
    Related,
    RelatedMatch,
    CloseMatch,
    ExactMatch,
    InScheme,
    TopConceptOf,
}

/// Each link with its name and that of its inverse.
const LINKS: [(Link, &str, &str); 9] = [
    (Link::BroaderTransitive, "broaderTransitive", "narrowerTransitive"),
    (Link::Broader, "broader", "narrower"),
    (Link::BroadMatch, "broadMatch", "narrowMatch"),
    (Link::Related, "related", "related"),
    (Link::RelatedMatch, "relatedMatch", "relatedMatch"),
    (Link::CloseMatch, "closeMatch", "closeMatch"),
    (Link::ExactMatch, "exactMatch", "exactMatch"),
    (Link::InScheme, "inScheme", ""),
    (Link::TopConceptOf, "topConceptOf", "hasTopConcept"),
];

impl Link {
    fn is_symmetric(self) -> bool {
        LINKS[self as usize].1 == LINKS[self as usize].2
    }

    pub fn leads_to_scheme(self) -> bool {
        self >= Link::InScheme
    }

    /// Whether it is the other or one of its subproperties (S7, S22, S41, S42).
    pub fn implies(self, other: Link) -> bool {
        use Link::*;
        self == other
            || matches!(
                (self, other),
                (Broader | BroadMatch, BroaderTransitive)
                    | (BroadMatch, Broader)
                    | (RelatedMatch, Related)
                    | (ExactMatch, CloseMatch)
                    | (TopConceptOf, InScheme)
            )
    }

    /// The assertion between the individuals with two `Iri`s.
    pub fn assertion(self, store: &mut Store, ends: [Id; 2]) -> Id {
        let property =
            store.entity(Op::ObjectProperty, &format!("{SKOS}{}", LINKS[self as usize].1));
        let [from, to] = ends.map(|iri| store.node(Op::NamedIndividual, &[iri]));
        store.node(Op::ObjectPropertyAssertion, &[property, from, to])
    }
}

/// Whether an axiom says that one concept is an ancestor of another.
pub fn is_ancestry(store: &Store, axiom: Id) -> bool {
    store.op(axiom) == Op::ObjectPropertyAssertion
        && store.text(store.args(axiom)[0]).strip_prefix(SKOS) == Some(LINKS[0].1)
}

/// What SKOS says of the inverses of those of its relations that are object properties in the store.
pub fn inverses(store: &mut Store) -> Vec<Id> {
    let find = |name| store.find_entity(Op::ObjectProperty, &format!("{SKOS}{name}"));
    let pairs = Vec::from_iter(LINKS.iter().filter_map(|it| Some([find(it.1)?, find(it.2)?])));
    pairs.iter().map(|pair| store.node(Op::InverseObjectProperties, pair)).collect()
}

/// A symmetric relation gives one for each direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub from: Id,
    pub link: Link,
    pub to: Id,
    pub axiom: Id,
}

impl Fact {
    pub fn statement(&self) -> (Id, Link, Id) {
        (self.from, self.link, self.to)
    }
}

/// What a thing is stated to be, as bits.
pub mod sort {
    pub const CONCEPT: u8 = 1;
    pub const SCHEME: u8 = 2;
    pub const COLLECTION: u8 = 4;
    /// It is placed in a scheme.
    pub const PLACED: u8 = 8;
    /// It stands where only a concept can (S6, S19, S20).
    pub const LINKED: u8 = 16;
}

/// Things are `Iri`s and anonymous individuals.
#[derive(Default)]
pub struct Thesaurus {
    /// By [`Id::index`].
    pub(super) sorts: Vec<u8>,
    /// Sorted.
    pub(super) facts: Vec<Fact>,
    /// For a property of the file's own, the axioms that put it below one of SKOS's.
    steps_by_property: Map<Id, Vec<Id>>,
    /// The classes of SKOS and those below them, each with the sort of its members.
    pub(super) sort_by_class: Map<Id, u8>,
    /// Each broader concept with one of its narrower ones, sorted.
    downward: OnceLock<Vec<[Id; 2]>>,
}

fn find(store: &Store, name: &str) -> Option<Id> {
    store.find_leaf(Op::Iri, &format!("{SKOS}{name}"))
}

fn is_concept(sorts: u8) -> bool {
    sorts & sort::CONCEPT != 0
        || sorts & (sort::PLACED | sort::SCHEME | sort::COLLECTION) == sort::PLACED
}

impl Thesaurus {
    pub fn of(store: &Store, version: &Ontology) -> Thesaurus {
        let mut thesaurus = Thesaurus::read(store, version);
        thesaurus.keep_concepts(store, &[]);
        thesaurus
    }

    /// What is a concept in either version is one in both, so that the same statement counts in both.
    pub(super) fn pair(store: &Store, [old, new]: [&Ontology; 2]) -> [Thesaurus; 2] {
        let (mut old, mut new) =
            rayon::join(|| Thesaurus::read(store, old), || Thesaurus::read(store, new));
        let sorts = [old.sorts.clone(), new.sorts.clone()];
        rayon::join(|| old.keep_concepts(store, &sorts[1]), || new.keep_concepts(store, &sorts[0]));
        [old, new]
    }

    fn read(store: &Store, version: &Ontology) -> Thesaurus {
        let signs = ["Concept", "ConceptScheme", "inScheme", "topConceptOf", "hasTopConcept"];
        if signs.iter().all(|name| find(store, name).is_none()) {
            return Thesaurus::default();
        }
        let mut thesaurus = Thesaurus { sorts: vec![0; store.len()], ..Thesaurus::default() };
        let links_by_property = thesaurus.read_terms(store, version);
        let Thesaurus { sorts, facts, sort_by_class, .. } = &mut thesaurus;
        let members = ["member", "memberList"].map(|name| find(store, name));
        for axiom in version.statements.iter().map(|statement| statement.axiom) {
            if let (Op::ClassAssertion, &[class, member]) = (store.op(axiom), store.args(axiom)) {
                sorts[store.iri_of(member).index()] |= sort_by_class.get(&class).unwrap_or(&0);
            }
            let Some([subject, property, object]) = assertion(store, axiom) else { continue };
            if members.contains(&Some(property)) {
                sorts[subject.index()] |= sort::COLLECTION;
            }
            let links = links_by_property.get(&property).filter(|_| !store.op(object).is_literal());
            for &(link, is_inverse) in links.into_iter().flatten() {
                let (from, to) = if is_inverse { (object, subject) } else { (subject, object) };
                facts.push(Fact { from, link, to, axiom });
                if link.leads_to_scheme() {
                    sorts[from.index()] |= sort::PLACED;
                    sorts[to.index()] |= sort::SCHEME;
                }
            }
        }
        thesaurus
    }

    /// Finds the classes and properties that are below those of SKOS. For each property, gives the
    /// links that it states, each with whether it states them backwards.
    fn read_terms(&mut self, store: &Store, version: &Ontology) -> Map<Id, Vec<(Link, bool)>> {
        // For a term, those that are directly below it or its inverse, each with the axiom that says so.
        let mut below_by_term: Map<Id, Vec<(Id, bool, Id)>> = Map::default();
        for axiom in version.statements.iter().map(|statement| statement.axiom) {
            use Op::*;
            let (op, args) = (store.op(axiom), store.args(axiom));
            let pairs: Vec<(Id, Id)> = match op {
                SubClassOf | SubObjectPropertyOf | SubAnnotationPropertyOf => {
                    vec![(args[0], args[1])]
                }
                EquivalentClasses | EquivalentObjectProperties | InverseObjectProperties => {
                    args.windows(2).flat_map(|it| [(it[0], it[1]), (it[1], it[0])]).collect()
                }
                _ => continue,
            };
            let is_own = |id: Id| store.op(id).is_entity() && !store.text(id).starts_with(SKOS);
            for (below, above) in pairs.into_iter().filter(|pair| is_own(pair.0)) {
                let is_conjunction = store.op(above) == ObjectIntersectionOf;
                for &above in
                    if is_conjunction { store.args(above) } else { std::slice::from_ref(&above) }
                {
                    let step = (store.iri_of(below), op == InverseObjectProperties, axiom);
                    below_by_term.entry(store.iri_of(above)).or_default().push(step);
                }
            }
        }
        let below = |term: Id| below_by_term.get(&term).into_iter().flatten().copied();
        let classes = [
            ("Concept", sort::CONCEPT),
            ("ConceptScheme", sort::SCHEME),
            ("Collection", sort::COLLECTION),
            ("OrderedCollection", sort::COLLECTION),
        ];
        for (name, sort) in classes {
            let iris = closure(find(store, name), |class| below(class).map(|it| it.0).collect());
            for class in iris.into_iter().filter_map(|iri| store.find_node(Op::Class, &[iri])) {
                *self.sort_by_class.entry(class).or_default() |= sort;
            }
        }
        let mut links_by_property: Map<Id, Vec<(Link, bool)>> = Map::default();
        let named = LINKS.iter().flat_map(|it| [(it.1, it.0, false), (it.2, it.0, true)]);
        let named = named.filter(|it| !it.0.is_empty());
        let mut todo =
            Vec::from_iter(named.filter_map(|it| Some((find(store, it.0)?, it.1, it.2))));
        while let Some((property, link, is_inverse)) = todo.pop() {
            let links = links_by_property.entry(property).or_default();
            if !links.contains(&(link, is_inverse)) {
                links.push((link, is_inverse));
                for (own, turns, axiom) in below(property) {
                    let above = self.steps_by_property.get(&property).cloned().unwrap_or_default();
                    self.steps_by_property.entry(own).or_insert([above, vec![axiom]].concat());
                    todo.push((own, link, is_inverse != turns));
                }
            }
        }
        // A symmetric link holds both ways, however it was reached.
        for links in links_by_property.values_mut() {
            let mirrored = links.iter().filter(|it| it.0.is_symmetric()).map(|it| (it.0, !it.1));
            links.extend(Vec::from_iter(mirrored));
        }
        links_by_property
    }

    /// Drops the facts that are about no concept, or about a class or property that is none. The far
    /// end of a fact need not be described here, as that of a mapping seldom is.
    fn keep_concepts(&mut self, store: &Store, others: &[u8]) {
        let Thesaurus { sorts, facts, .. } = self;
        let is_one = |id: Id| {
            [&sorts[..], others]
                .iter()
                .any(|it| it.get(id.index()).is_some_and(|&it| is_concept(it)))
        };
        let kinds = [Op::Class, Op::ObjectProperty, Op::DataProperty, Op::AnnotationProperty];
        let may_be_one =
            |id: Id| is_one(id) || kinds.iter().all(|&op| store.find_node(op, &[id]).is_none());
        facts.retain(|&Fact { from, link, to, .. }| match link.leads_to_scheme() {
            true => is_one(from) || link == Link::TopConceptOf,
            false => is_one(from) && may_be_one(to) || is_one(to) && may_be_one(from),
        });
        facts.sort_unstable();
        facts.dedup();
        for fact in facts.iter().filter(|fact| fact.link != Link::InScheme) {
            sorts[fact.from.index()] |= sort::LINKED;
            sorts[fact.to.index()] |= if fact.link.leads_to_scheme() { 0 } else { sort::LINKED };
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sorts.is_empty()
    }

    pub(super) fn sorts(&self, thing: Id) -> u8 {
        self.sorts.get(thing.index()).copied().unwrap_or(0)
    }

    /// The axioms that its facts come from.
    pub fn axioms(&self) -> impl Iterator<Item = Id> {
        let steps = self.steps_by_property.values().flatten().copied();
        self.facts.iter().map(|fact| fact.axiom).chain(steps)
    }

    /// The axioms that give a fact: its own, and those that put its property below one of SKOS's.
    pub(super) fn support(&self, store: &Store, fact: &Fact) -> Vec<Id> {
        let steps = assertion(store, fact.axiom).and_then(|it| self.steps_by_property.get(&it[1]));
        steps.into_iter().flatten().copied().chain([fact.axiom]).collect()
    }

    /// An axiom, and the others that state the same fact. Many files give `narrower` beside `broader`.
    pub(super) fn with_inverses(&self, store: &Store, axiom: Id) -> Vec<Id> {
        let ends = assertion(store, axiom).into_iter().flat_map(|it| [it[0], it[2]]);
        let about = ends
            .map(|end| self.about(end))
            .flat_map(|all| all.chunk_by(|a, b| a.statement() == b.statement()));
        let alike = about.filter(|same| same.iter().any(|fact| fact.axiom == axiom)).flatten();
        alike.map(|fact| fact.axiom).chain([axiom]).collect()
    }

    fn about(&self, thing: Id) -> &[Fact] {
        let rest = &self.facts[self.facts.partition_point(|fact| fact.from < thing)..];
        &rest[..rest.iter().take_while(|fact| fact.from == thing).count()]
    }

    /// The facts about a thing that imply a link.
    pub(super) fn from(&self, thing: Id, link: Link) -> impl Iterator<Item = &Fact> + Clone {
        self.about(thing).iter().filter(move |fact| fact.link.implies(link))
    }

    pub(super) fn next(&self, thing: Id, link: Link) -> Vec<Id> {
        self.from(thing, link).map(|fact| fact.to).collect()
    }

    /// Each concept with each one that is stated to be broader.
    pub fn parents(&self) -> impl Iterator<Item = [Id; 2]> {
        let upward = self.facts.iter().filter(|fact| fact.link.implies(Link::BroaderTransitive));
        upward.map(|fact| [fact.from, fact.to])
    }

    pub(super) fn narrower(&self, concept: Id) -> impl Iterator<Item = Id> {
        let downward = self.downward.get_or_init(|| {
            let mut pairs = Vec::from_iter(self.parents().map(|[below, above]| [above, below]));
            pairs.sort_unstable();
            pairs
        });
        let first = downward.partition_point(|pair| pair[0] < concept);
        downward[first..].iter().take_while(move |pair| pair[0] == concept).map(|pair| pair[1])
    }

    /// The facts of this version that the other does not state.
    pub(super) fn beyond(&self, other: &Thesaurus) -> Vec<Fact> {
        let mut others = other.facts.iter().map(Fact::statement).peekable();
        let is_own = |fact: &&Fact| {
            while others.next_if(|&other| other < fact.statement()).is_some() {}
            others.peek() != Some(&fact.statement())
        };
        self.facts.iter().filter(is_own).copied().collect()
    }

    /// The fewest axioms from which a link follows; `None` if it does not.
    pub(super) fn proof(&self, store: &Store, (from, link, to): (Id, Link, Id)) -> Option<Vec<Id>> {
        if let Some(fact) = self.from(from, link).find(|fact| fact.to == to) {
            return Some(self.support(store, fact));
        }
        let step = match link {
            Link::BroaderTransitive => link,
            Link::ExactMatch | Link::CloseMatch => Link::ExactMatch,
            _ => return None,
        };
        let mut arrival_by_thing: Map<Id, &Fact> = Map::default();
        closure([from], |thing| {
            let onward = self.from(thing, step).filter(|_| !arrival_by_thing.contains_key(&to));
            let onward = Vec::from_iter(onward);
            onward.iter().for_each(|&fact| _ = arrival_by_thing.entry(fact.to).or_insert(fact));
            onward.iter().map(|fact| fact.to).collect()
        });
        let earlier =
            |fact: &&Fact| arrival_by_thing.get(&fact.from).copied().filter(|_| fact.from != from);
        let walk = std::iter::successors(Some(*arrival_by_thing.get(&to)?), earlier);
        let mut axioms: Vec<Id> = walk.flat_map(|fact| self.support(store, fact)).collect();
        axioms.sort_unstable();
        axioms.dedup();
        Some(axioms)
    }

    /// The outer `None` is for an axiom that asserts none of SKOS's relations of a concept. Else this
    /// gives the axioms from which it follows, if it does.
    pub fn justify(&self, store: &Store, axiom: Id) -> Option<Option<Vec<Id>>> {
        let [subject, property, object] = assertion(store, axiom).filter(|_| !self.is_empty())?;
        let name = store.text(property).strip_prefix(SKOS).filter(|name| !name.is_empty())?;
        let &(link, own, _) = LINKS.iter().find(|it| it.1 == name || it.2 == name)?;
        let (from, to) = if own == name { (subject, object) } else { (object, subject) };
        Some(self.proof(store, (from, link, to)))
    }
}

/// A version that declares the concepts of some others as individuals and SKOS's relations as object
/// properties, so that a question can name them though the files do not.
pub fn declarations(store: &mut Store, versions: &[&Ontology]) -> Ontology {
    let thesauri = Vec::from_iter(versions.iter().map(|version| Thesaurus::of(store, version)));
    let is_known =
        |&id: &Id| store.op(id) == Op::Iri && thesauri.iter().any(|it| it.sorts(id) != 0);
    let things = store.ids().take_while(|_| thesauri.iter().any(|it| !it.is_empty()));
    let things = Vec::from_iter(things.filter(is_known));
    let mut entities =
        Vec::from_iter(things.iter().map(|&iri| store.node(Op::NamedIndividual, &[iri])));
    for name in
        LINKS.iter().flat_map(|it| [it.1, it.2]).filter(|it| !it.is_empty() && !things.is_empty())
    {
        entities.push(store.entity(Op::ObjectProperty, &format!("{SKOS}{name}")));
    }
    let declared = |entity| {
        let axiom = store.node(Op::Declaration, &[entity]);
        Statement { axiom, annotations: Id::NO_ANNOTATIONS, file: 0, line: 0 }
    };
    Ontology { statements: entities.into_iter().map(declared).collect(), ..Ontology::default() }
}
