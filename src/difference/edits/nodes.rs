//! Anonymous nodes, as parts of the statements that hold them.
//!
//! A SHACL shape or a structured annotation is many axioms about anonymous individuals, whose labels
//! mean nothing. An editor sees one statement with brackets in it. So each node is traced to its
//! *root*: the first statement that leads to it and is not itself about a node.

use crate::model::{Id, Map, Ontology, Op, Set, Store, vocabulary};

/// An axiom and its annotations. For a node that no statement holds, the node is the axiom.
pub type Said = (Id, Id);

/// Written in place, the nodes of a version may be nested this deep and repeated this often on
/// average. Beyond that, which only a contrived graph reaches, none is taken for a part of anything.
const DEPTH: usize = 100;
const REPEATS: usize = 50;

#[derive(Default)]
pub struct Nodes {
    about_by_node: Map<Id, Vec<Said>>,
    root_by_node: Map<Id, Said>,
    /// For each value that is or holds a node, those nodes.
    held_by_value: Map<Id, Vec<Id>>,
}

/// The anonymous individual that an axiom is about.
pub fn described_node(store: &Store, axiom: Id) -> Option<Id> {
    use Op::*;
    let is_assertion = matches!(
        store.op(axiom),
        AnnotationAssertion | ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion
    );
    store.args(axiom).get(1).copied().filter(|&id| is_assertion && is_node(store, id))
}

fn is_node(store: &Store, id: Id) -> bool {
    store.op(id) == Op::AnonymousIndividual
}

impl Nodes {
    pub fn new(store: &Store, version: &Ontology) -> Nodes {
        let mut nodes = Nodes::default();
        for id in store.ids().skip_while(|&id| !is_node(store, id)) {
            let inside = store.args(id).iter().flat_map(|&arg| nodes.held(arg)).copied();
            let mut held: Vec<Id> = inside.chain(is_node(store, id).then_some(id)).collect();
            held.sort_unstable();
            held.dedup();
            nodes.held_by_value.extend((!held.is_empty()).then_some((id, held)));
        }
        if nodes.held_by_value.is_empty() {
            return nodes;
        }
        let (mut roots, mut seen) = (Vec::new(), Set::default());
        for stated in version.statements.iter().map(|one| (one.axiom, one.annotations)) {
            if nodes.holds_any(stated) && seen.insert(stated) {
                match described_node(store, stated.0) {
                    Some(node) => nodes.about_by_node.entry(node).or_default().push(stated),
                    None => roots.push(stated),
                }
            }
        }
        // Of the nodes that no root leads to, those that no other node holds go first.
        let mut loose: Vec<Id> = nodes.about_by_node.keys().copied().collect();
        let held: Set<Id> = loose.iter().flat_map(|&node| nodes.below(node)).collect();
        loose.sort_by_key(|node| (held.contains(node), store.text(*node)));
        let mut room = REPEATS * seen.len();
        for root in roots.into_iter().chain(loose.into_iter().map(|n| (n, Id::NO_ANNOTATIONS))) {
            if !nodes.root_by_node.contains_key(&root.0) && !nodes.walk(store, root, &mut room) {
                return Nodes::default();
            }
        }
        nodes
    }

    /// Visits the nodes below a root as often as they would be written. False if that is too much.
    fn walk(&mut self, store: &Store, root: Said, room: &mut usize) -> bool {
        let top = self.held(root.0).iter().chain(self.held(root.1));
        // A depth enters a node, and `None` leaves it.
        let mut todo: Vec<(Id, Option<usize>)> = top.map(|&node| (node, Some(0))).collect();
        let mut path = Set::default();
        while let Some((node, depth)) = todo.pop() {
            let Some(depth) = depth else {
                path.remove(&node);
                continue;
            };
            let cost = 1 + self.about(node).len();
            if depth > DEPTH || *room < cost {
                return false;
            }
            *room -= cost;
            if path.insert(node) {
                self.root_by_node.entry(node).or_insert(root);
                let cell = self.cell(store, node).filter(|[first, rest]| first != rest);
                let rest = cell.map(|[_, rest]| rest).filter(|&r| self.cell(store, r).is_some());
                todo.push((node, None));
                let deeper = |next| (next, Some(depth + usize::from(Some(next) != rest)));
                todo.extend(self.below(node).map(deeper));
            }
        }
        true
    }

    fn held(&self, value: Id) -> &[Id] {
        self.held_by_value.get(&value).map_or(&[], Vec::as_slice)
    }

    fn below(&self, node: Id) -> impl Iterator<Item = Id> {
        let values = self.about(node).iter().flat_map(|stated| [stated.0, stated.1]);
        values.flat_map(|value| self.held(value)).copied().filter(move |&other| other != node)
    }

    pub fn holds_any(&self, (axiom, annotations): Said) -> bool {
        !self.held(axiom).is_empty() || !self.held(annotations).is_empty()
    }

    /// The statements about a node.
    pub fn about(&self, node: Id) -> &[Said] {
        self.about_by_node.get(&node).map_or(&[], Vec::as_slice)
    }

    /// `None` for a node that the version does not have.
    pub fn root(&self, node: Id) -> Option<Said> {
        self.root_by_node.get(&node).copied()
    }

    /// The item and the rest of a node that is a cell of an RDF list, and no more than that.
    pub fn cell(&self, store: &Store, node: Id) -> Option<[Id; 2]> {
        let about @ [_, _] = self.about(node) else { return None };
        let value = |name| {
            about.iter().find_map(|&(axiom, _)| match *store.args(axiom) {
                [property, _, value] => {
                    (store.text(property).strip_prefix(vocabulary::RDF)? == name).then_some(value)
                }
                _ => None,
            })
        };
        Some([value("first")?, value("rest")?])
    }

    /// The statements about the nodes below a root, each once.
    pub fn within(&self, root: Said) -> Vec<Said> {
        let mut todo = [self.held(root.0), self.held(root.1)].concat();
        let (mut seen, mut found) = (Set::default(), Vec::new());
        while let Some(node) = todo.pop() {
            if seen.insert(node) {
                found.extend(self.about(node));
                todo.extend(self.below(node));
            }
        }
        found
    }
}
