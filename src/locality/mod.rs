//! Syntactic locality modules, for all of OWL 2 and for rules.
//!
//! Read every class and property outside the signature as empty (⊥), or each as universal (⊤). An
//! axiom that then holds whatever the signature's terms mean is *local*. The module is the least
//! set of axioms such that all others are local for the signature plus the module's own terms.
//!
//! Each expression has an [`Extent`], which can only turn to `Open` as the signature grows. That
//! change is passed up to the expressions that hold it, each of which counts its empty and its
//! universal arguments, so a module costs time linear in the size of the axioms.

mod reach;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use reach::reaching;

use crate::model::{Id, Op, Store, vocabulary};

/// The ⊥-module, which also holds all that the ontology says about the terms' superclasses.
/// The signature is a list of entities; the result is in order of id.
pub fn bottom(store: &Store, axioms: &[Id], signature: &[Id]) -> Vec<Id> {
    extract(store, axioms, signature, Extent::Empty)
}

/// The ⊥⊤*-module: ⊥- and ⊤-modules in turn until nothing more goes.
/// The signature is a list of entities; the result is in order of id.
pub fn star(store: &Store, axioms: &[Id], signature: &[Id]) -> Vec<Id> {
    let mut module = bottom(store, axioms, signature);
    for outside in [Extent::Full, Extent::Empty].into_iter().cycle() {
        let before = module.len();
        module = extract(store, &module, signature, outside);
        if module.len() == before {
            break;
        }
    }
    module
}

/// Axioms made ready for many modules, each of which then takes a fraction of the time.
pub struct Index {
    axioms: Vec<Id>,
    /// The extraction of the ⊥-module for no terms, from which each other one goes on.
    node_by_id: Vec<u32>,
    nodes: Vec<Node>,
    uses: Vec<(u32, u32)>,
}

impl Index {
    pub fn new(store: &Store, axioms: &[Id]) -> Index {
        let Extraction { node_by_id, nodes, uses, .. } =
            Extraction::run(store, axioms, &[], Extent::Empty);
        Index { axioms: axioms.to_vec(), node_by_id, nodes, uses }
    }

    /// As [`star`].
    pub fn star(&mut self, store: &Store, signature: &[Id]) -> Vec<Id> {
        self.node_by_id.resize(store.len(), 0);
        let mut extraction = Extraction {
            store,
            outside: Extent::Empty,
            node_by_id: std::mem::take(&mut self.node_by_id),
            nodes: self.nodes.clone(),
            uses: std::mem::take(&mut self.uses),
            opened: Vec::new(),
            trail: None,
        };
        signature.iter().for_each(|&term| extraction.take(term));
        extraction.propagate();
        let bottom = extraction.taken(&self.axioms);
        (self.node_by_id, self.uses) = (extraction.node_by_id, extraction.uses);
        star(store, &bottom, signature)
    }
}

/// What is known of an expression. For an axiom or an atom of a rule, `Full` is "always true".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extent {
    Empty,
    Full,
    Open,
}

impl Extent {
    fn of(empty: bool, full: bool) -> Extent {
        match (empty, full) {
            (true, _) => Extent::Empty,
            (_, true) => Extent::Full,
            _ => Extent::Open,
        }
    }
}

#[derive(Clone, Copy)]
struct Node {
    id: Id,
    extent: Extent,
    /// It is in the signature, or part of an axiom of the module.
    taken: bool,
    empty_args: u32,
    full_args: u32,
    /// The head of a list in [`Extraction::uses`].
    last_use: u32,
}

/// Position 0 of `nodes` and of `uses` is a placeholder, so that 0 can stand for none.
struct Extraction<'a> {
    store: &'a Store,
    outside: Extent,
    node_by_id: Vec<u32>,
    nodes: Vec<Node>,
    /// A node that has the list's owner for an argument, and the next in the list.
    uses: Vec<(u32, u32)>,
    /// Nodes that have turned `Open`, with the extent that their users still count them under.
    opened: Vec<(u32, Extent)>,
    /// Nodes as they were before each change, if changes may have to be taken back.
    trail: Option<Vec<(u32, Node)>>,
}

fn extract(store: &Store, axioms: &[Id], signature: &[Id], outside: Extent) -> Vec<Id> {
    Extraction::run(store, axioms, signature, outside).taken(axioms)
}

impl Node {
    fn new(id: Id) -> Node {
        Node { id, extent: Extent::Open, taken: false, empty_args: 0, full_args: 0, last_use: 0 }
    }
}

impl<'a> Extraction<'a> {
    fn run(store: &'a Store, axioms: &[Id], signature: &[Id], outside: Extent) -> Self {
        let mut extraction = Extraction {
            store,
            outside,
            node_by_id: vec![0; store.len()],
            nodes: vec![Node::new(Id::NO_ANNOTATIONS)],
            uses: vec![(0, 0)],
            opened: Vec::new(),
            trail: None,
        };
        // Terms are taken before the axioms are indexed, which spares a large signature most updates.
        for &term in signature {
            extraction.index(term);
            extraction.take(term);
        }
        extraction.opened.clear();
        axioms.iter().for_each(|&axiom| _ = extraction.index(axiom));
        for &axiom in axioms {
            if extraction.node(axiom).extent != Extent::Full {
                extraction.take(axiom);
            }
        }
        extraction.propagate();
        extraction
    }

    /// Those of the axioms that are in the module, in order of id.
    fn taken(&self, axioms: &[Id]) -> Vec<Id> {
        let mut module = axioms.to_vec();
        module.retain(|&axiom| self.node(axiom).taken);
        module.sort_unstable();
        module.dedup();
        module
    }

    fn node(&self, id: Id) -> &Node {
        &self.nodes[self.node_by_id[id.index()] as usize]
    }

    fn index(&mut self, id: Id) -> usize {
        if self.node_by_id[id.index()] != 0 {
            return self.node_by_id[id.index()] as usize;
        }
        let at = self.nodes.len();
        self.node_by_id[id.index()] = at as u32;
        self.nodes.push(Node::new(id));
        if !self.store.op(id).is_entity() {
            for &arg in self.store.args(id) {
                let arg = self.index(arg);
                let Node { extent, taken, last_use, .. } = self.nodes[arg];
                self.nodes[at].empty_args += u32::from(extent == Extent::Empty);
                self.nodes[at].full_args += u32::from(extent == Extent::Full);
                if !taken {
                    self.nodes[arg].last_use = self.uses.len() as u32;
                    self.uses.push((at as u32, last_use));
                }
            }
        }
        self.nodes[at].extent = self.evaluate(&self.nodes[at]);
        at
    }

    /// Puts a value's entities in the signature.
    fn take(&mut self, id: Id) {
        let at = self.node_by_id[id.index()];
        if at == 0 || self.nodes[at as usize].taken {
            return;
        }
        self.change(at).taken = true;
        match self.store.op(id) {
            op if op.is_entity() => self.update(at),
            Op::Unmapped => mentioned(self.store, id).into_iter().for_each(|term| self.take(term)),
            _ => self.store.args(id).iter().for_each(|&arg| self.take(arg)),
        }
    }

    fn update(&mut self, at: u32) {
        let node = self.nodes[at as usize];
        if node.extent != Extent::Open && self.evaluate(&node) == Extent::Open {
            self.change(at).extent = Extent::Open;
            self.opened.push((at, node.extent));
        } else if self.store.op(node.id) == Op::Datatype {
            // Its extent stays, but its definition now matters.
            self.opened.push((at, Extent::Open));
        }
    }

    fn propagate(&mut self) {
        while let Some((at, was)) = self.opened.pop() {
            self.pass_on(at, was);
        }
    }

    /// Tells the users of a node that has turned `Open`.
    fn pass_on(&mut self, at: u32, was: Extent) {
        let Node { id, mut last_use, .. } = self.nodes[at as usize];
        if self.store.op(id).is_logical() {
            self.take(id);
        }
        while last_use != 0 {
            let (user, next) = self.uses[last_use as usize];
            let node = self.change(user);
            node.empty_args -= u32::from(was == Extent::Empty);
            node.full_args -= u32::from(was == Extent::Full);
            self.update(user);
            last_use = next;
        }
    }

    fn change(&mut self, at: u32) -> &mut Node {
        if let Some(trail) = &mut self.trail {
            trail.push((at, self.nodes[at as usize]));
        }
        &mut self.nodes[at as usize]
    }

    fn evaluate(&self, node: &Node) -> Extent {
        use Op::*;
        let (op, args) = (self.store.op(node.id), self.store.args(node.id));
        let empty = |at: usize| self.node(args[at]).extent == Extent::Empty;
        let full = |at: usize| self.node(args[at]).extent == Extent::Full;
        let (count, empties, fulls) = (args.len() as u32, node.empty_args, node.full_args);
        let (all_empty, all_full) = (empties == count, fulls == count);
        let holds = |always: bool| Extent::of(false, always);
        // Whether there are always, or never, at least this many fillers. A domain may have just
        // one element, so a universal object property vouches for no more than one.
        let at_least = |n: u64| {
            let enough = match op {
                DataMinCardinality | DataMaxCardinality | DataExactCardinality => {
                    n <= known_size(self.store, args[2])
                }
                _ => n == 1 && full(2),
            };
            Extent::of(n > 0 && (empty(1) || empty(2)), n == 0 || (full(1) && enough))
        };
        let number = || self.store.text(args[0]).parse().unwrap_or(u64::MAX - 1).min(u64::MAX - 1);
        match op {
            Class | ObjectProperty | DataProperty | Datatype => match built_in(self.store, node.id)
            {
                Some(extent) => extent,
                None if node.taken || op == Datatype => Extent::Open,
                None => self.outside,
            },
            ObjectInverseOf | ObjectPropertyChain | ObjectIntersectionOf | DataIntersectionOf
            | ObjectSomeValuesFrom | Body | Head => Extent::of(empties > 0, all_full),
            ObjectUnionOf | DataUnionOf => Extent::of(all_empty, fulls > 0),
            ObjectComplementOf | DataComplementOf => Extent::of(full(0), empty(0)),
            ObjectAllValuesFrom | DataAllValuesFrom => {
                Extent::of(full(0) && empty(1), empty(0) || full(1))
            }
            ObjectHasValue | ObjectHasSelf | DataHasValue | ClassAtom | DataRangeAtom
            | ObjectPropertyAtom | DataPropertyAtom => self.node(args[0]).extent,
            DataSomeValuesFrom => {
                Extent::of(empties > 0, full(0) && known_size(self.store, args[1]) > 0)
            }
            ObjectMinCardinality | DataMinCardinality => at_least(number()),
            ObjectMaxCardinality | DataMaxCardinality => {
                let more = at_least(number() + 1);
                Extent::of(more == Extent::Full, more == Extent::Empty)
            }
            ObjectExactCardinality | DataExactCardinality => {
                let (enough, more) = (at_least(number()), at_least(number() + 1));
                let never = enough == Extent::Empty || more == Extent::Full;
                Extent::of(never, enough == Extent::Full && more == Extent::Empty)
            }

            SubClassOf | SubObjectPropertyOf | SubDataPropertyOf | ObjectPropertyDomain
            | ObjectPropertyRange | DataPropertyDomain | DataPropertyRange => {
                holds(empty(0) || full(1))
            }
            // A rule without a head says that its body never holds.
            DLSafeRule => holds(empty(0) || (full(1) && !self.store.args(args[1]).is_empty())),
            EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties => {
                holds(count == 1 || all_empty || all_full)
            }
            InverseObjectProperties | SymmetricObjectProperty | TransitiveObjectProperty => {
                holds(all_empty || all_full)
            }
            DisjointClasses | DisjointObjectProperties | DisjointDataProperties => {
                holds(all_empty || (count > 1 && empties + 1 == count))
            }
            DisjointUnion => holds(all_empty || (full(0) && fulls == 2 && empties + 2 == count)),
            FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | IrreflexiveObjectProperty
            | AsymmetricObjectProperty
            | FunctionalDataProperty
            | NegativeObjectPropertyAssertion
            | NegativeDataPropertyAssertion => holds(empty(0)),
            ReflexiveObjectProperty
            | ClassAssertion
            | ObjectPropertyAssertion
            | DataPropertyAssertion => holds(full(0)),
            HasKey => holds(empties > 0),
            DatatypeDefinition => holds(!self.node(args[0]).taken),
            // These can make an ontology inconsistent whatever its classes and properties are.
            SameIndividual | DifferentIndividuals | Unmapped => Extent::Open,

            Iri
            | Text
            | Language
            | Number
            | AnonymousIndividual
            | AnnotationProperty
            | NamedIndividual
            | Literal
            | Annotation
            | Annotations
            | ObjectOneOf
            | DataOneOf
            | DatatypeRestriction
            | Facet
            | Variable
            | BuiltInAtom
            | SameIndividualAtom
            | DifferentIndividualsAtom => Extent::Open,
            Declaration
            | AnnotationAssertion
            | SubAnnotationPropertyOf
            | AnnotationPropertyDomain
            | AnnotationPropertyRange
            | OntologyIri
            | VersionIri
            | Import
            | OntologyAnnotation => Extent::Full,
        }
    }
}

fn built_in(store: &Store, entity: Id) -> Option<Extent> {
    match store.op(entity) {
        Op::Class if entity == Id::THING => Some(Extent::Full),
        Op::Class => (entity == Id::NOTHING).then_some(Extent::Empty),
        Op::Datatype => (store.text(entity) == vocabulary::LITERAL).then_some(Extent::Full),
        _ => match store.text(entity).strip_prefix(vocabulary::OWL)? {
            "topObjectProperty" | "topDataProperty" => Some(Extent::Full),
            "bottomObjectProperty" | "bottomDataProperty" => Some(Extent::Empty),
            _ => None,
        },
    }
}

/// A lower bound on the number of values in a data range.
fn known_size(store: &Store, range: Id) -> u64 {
    let iri = store.text(range);
    match (store.op(range), iri.strip_prefix(vocabulary::XSD)) {
        (Op::DataOneOf, _) => 1,
        (Op::Datatype, Some("string" | "integer" | "decimal" | "dateTime" | "anyURI")) => {
            u64::from(u32::MAX)
        }
        (Op::Datatype, Some(_)) => 2,
        (Op::Datatype, None) if iri == vocabulary::LITERAL => u64::from(u32::MAX),
        _ => 0,
    }
}

/// The entities whose IRIs stand in the text of an unmapped statement.
pub fn mentioned(store: &Store, unmapped: Id) -> Vec<Id> {
    let words = store.text(store.args(unmapped)[0]).split(['<', '>', ' ']);
    use Op::*;
    let kinds =
        [Class, ObjectProperty, DataProperty, AnnotationProperty, NamedIndividual, Datatype];
    words.flat_map(|word| kinds.map(|kind| store.find_entity(kind, word))).flatten().collect()
}
