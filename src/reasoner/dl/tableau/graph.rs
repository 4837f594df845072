//! The graph that a tableau builds, and the trail by which it takes changes back.
//!
//! A *root* stands for an individual, or for the subject of a question. Every other node is the
//! child of the node that needed it, and has edges only to its parent, its children, itself and roots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::blocking::Blocking;
use super::reasons::Why;
use crate::model::Map;
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning};

/// Nodes are numbered in the order made, so a parent comes before its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

/// Nodes that are pairwise different.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Group(u32);

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub role: Role,
    pub to: NodeId,
    pub why: Why,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Alive,
    Merged(NodeId, Why),
    /// An ancestor was merged into another node.
    Pruned,
}

/// What a root is looked up by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RootName {
    /// An individual or a constant.
    Atom(Atom),
    /// One of the few neighbours that an `AtMost` atom allows a root.
    Neighbour(NodeId, Atom, u32),
}

#[derive(Default)]
pub struct Node {
    pub parent: Option<NodeId>,
    children: Vec<NodeId>,
    pub is_data: bool,
    pub state: State,
    /// The label, in the order derived.
    pub atoms: Vec<Atom>,
    why_by_atom: Map<Atom, Why>,
    /// A hash of the label that does not depend on its order.
    pub hash: u64,
    /// The `Or`, `All`, `AtMost` and `AtLeast` atoms of the label.
    pub disjunctions: Vec<Atom>,
    pub universals: Vec<Atom>,
    pub limits: Vec<Atom>,
    pub existentials: Vec<Atom>,
    /// How many atoms it had when all its existentials were last seen to.
    pub consulted: usize,
    /// How many of the existentials have been given their successors, if they ask for several.
    pub expanded: usize,
    /// Each edge is listed at both ends. Edges to nodes that are no longer alive stay listed.
    pub edges: Vec<Edge>,
    pub groups: Vec<(Group, Why)>,
    pub blocking: Blocking,
    is_changed: bool,
}

impl Node {
    pub fn why(&self, atom: Atom) -> Option<Why> {
        if atom == Atom::TRUE { Some(Why::GIVEN) } else { self.why_by_atom.get(&atom).copied() }
    }

    pub fn has(&self, atom: Atom) -> bool {
        self.why(atom).is_some()
    }

    pub fn is_alive(&self) -> bool {
        self.state == State::Alive
    }

    pub fn is_root(&self) -> bool {
        self.parent.is_none()
    }
}

enum Change {
    Node,
    Atom(NodeId, Atom),
    Edge(NodeId),
    Group,
    Member(NodeId),
    Died(NodeId),
    Expanded(NodeId),
    Consulted(NodeId, usize),
    Named(RootName),
}

#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    members: Vec<Vec<NodeId>>,
    roots: Map<RootName, NodeId>,
    trail: Vec<Change>,
    /// The nodes whose blocking has to be worked out again.
    changed: BinaryHeap<Reverse<NodeId>>,
    /// The number of atoms in all labels, and of those that are `Atom::UNCHECKED`.
    pub facts: usize,
    pub unchecked: usize,
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.0 as usize]
    }
}

impl std::ops::IndexMut<NodeId> for Graph {
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.0 as usize]
    }
}

/// The finaliser of SplitMix64.
pub fn hash_of(atom: Atom) -> u64 {
    let mut x = (atom.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

impl Graph {
    /// The id that the next node will get.
    pub fn next(&self) -> NodeId {
        NodeId(self.nodes.len() as u32)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn add_node(&mut self, parent: Option<NodeId>, is_data: bool) -> NodeId {
        let node = self.next();
        self.nodes.push(Node { parent, is_data, ..Node::default() });
        if let Some(parent) = parent {
            self[parent].children.push(node);
        }
        self.trail.push(Change::Node);
        node
    }

    pub fn name(&mut self, name: RootName, node: NodeId) {
        self.roots.insert(name, node);
        self.trail.push(Change::Named(name));
    }

    /// The node that was made for a name. It may since have been merged into another.
    pub fn named(&self, name: RootName) -> Option<NodeId> {
        self.roots.get(&name).copied()
    }

    /// Adds an atom that the node lacks.
    pub fn add_atom(&mut self, id: NodeId, atom: Atom, meaning: &Meaning, why: Why) {
        let node = &mut self[id];
        node.atoms.push(atom);
        node.why_by_atom.insert(atom, why);
        node.hash ^= hash_of(atom);
        match meaning {
            Meaning::Or(_) => node.disjunctions.push(atom),
            Meaning::All(..) => node.universals.push(atom),
            Meaning::AtMost(_) => node.limits.push(atom),
            Meaning::AtLeast(_) => node.existentials.push(atom),
            _ => {}
        }
        self.facts += 1;
        self.unchecked += usize::from(atom == Atom::UNCHECKED);
        self.trail.push(Change::Atom(id, atom));
        self.touch(id);
    }

    /// Lists an edge at one of its ends.
    pub fn add_edge(&mut self, from: NodeId, edge: Edge) {
        self[from].edges.push(edge);
        self.trail.push(Change::Edge(from));
        self.touch(from);
    }

    /// The edges to nodes that are alive.
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self[node].edges.iter().copied().filter(|edge| self[edge.to].is_alive())
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self[node].children.iter().copied().filter(|&child| self[child].is_alive())
    }

    pub fn add_group(&mut self) -> Group {
        self.members.push(Vec::new());
        self.trail.push(Change::Group);
        Group(self.members.len() as u32 - 1)
    }

    pub fn add_member(&mut self, group: Group, node: NodeId, why: Why) {
        self.members[group.0 as usize].push(node);
        self[node].groups.push((group, why));
        self.trail.push(Change::Member(node));
    }

    pub fn members(&self, group: Group) -> impl Iterator<Item = NodeId> {
        self.members[group.0 as usize].iter().copied().filter(|&node| self[node].is_alive())
    }

    /// Why each of two nodes is in a group that has both, if there is one.
    pub fn apart(&self, one: NodeId, other: NodeId) -> Option<[Why; 2]> {
        self[one].groups.iter().find_map(|&(group, why)| {
            let shared = self[other].groups.iter().find(|member| member.0 == group)?;
            Some([why, shared.1])
        })
    }

    pub fn retire(&mut self, node: NodeId, state: State) {
        self[node].state = state;
        self.trail.push(Change::Died(node));
        self.touch(node);
    }

    /// The next existential that has not been looked at, which now counts as expanded.
    pub fn next_existential(&mut self, id: NodeId) -> Option<Atom> {
        let atom = *self[id].existentials.get(self[id].expanded)?;
        self[id].expanded += 1;
        self.trail.push(Change::Expanded(id));
        Some(atom)
    }

    pub fn set_consulted(&mut self, id: NodeId, atoms: usize) {
        let before = std::mem::replace(&mut self[id].consulted, atoms);
        self.trail.push(Change::Consulted(id, before));
    }

    pub fn touch(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self[node].is_changed, true) {
            self.changed.push(Reverse(node));
        }
    }

    /// The earliest node that was touched since it was last given out here.
    pub fn next_changed(&mut self) -> Option<NodeId> {
        while let Some(Reverse(node)) = self.changed.pop() {
            if node < self.next() && std::mem::take(&mut self[node].is_changed) {
                return Some(node);
            }
        }
        None
    }

    /// A point to come back to with [`Graph::undo`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Whether the nodes before `first` are as they were at the mark, but for new edges, and no
    /// root has been named.
    pub fn has_only_grown(&self, mark: usize, first: NodeId) -> bool {
        self.trail[mark..].iter().all(|change| match *change {
            Change::Atom(node, _) | Change::Member(node) | Change::Died(node) => node >= first,
            Change::Named(_) => false,
            Change::Node
            | Change::Edge(_)
            | Change::Group
            | Change::Expanded(_)
            | Change::Consulted(..) => true,
        })
    }

    /// The atoms that were added since the last commit, each with its node.
    pub fn added(&self) -> impl Iterator<Item = (NodeId, Atom)> {
        self.trail.iter().filter_map(|change| match *change {
            Change::Atom(node, atom) => Some((node, atom)),
            _ => None,
        })
    }

    /// The nodes that got an atom, an edge or a group since the last commit, or were merged away.
    pub fn changes(&self) -> impl Iterator<Item = (NodeId, Option<Atom>)> {
        self.trail.iter().filter_map(|change| match *change {
            Change::Atom(node, atom) => Some((node, Some(atom))),
            Change::Edge(node) | Change::Member(node) | Change::Died(node) => Some((node, None)),
            _ => None,
        })
    }

    /// Makes all changes so far final.
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    pub fn undo(&mut self, mark: usize) {
        let made = self.trail.iter().skip(mark).filter(|change| matches!(change, Change::Node));
        let first_dropped = NodeId((self.nodes.len() - made.count()) as u32);
        while self.trail.len() > mark
            && let Some(change) = self.trail.pop()
        {
            match change {
                Change::Node => {
                    if let Some(parent) = self.nodes.pop().and_then(|node| node.parent) {
                        self[parent].children.pop();
                    }
                }
                Change::Group => _ = self.members.pop(),
                Change::Named(name) => _ = self.roots.remove(&name),
                Change::Atom(node, atom) => {
                    self.facts -= 1;
                    self.unchecked -= usize::from(atom == Atom::UNCHECKED);
                    if node < first_dropped {
                        self.remove_last_atom(node, atom);
                    }
                }
                Change::Edge(node) => {
                    self[node].edges.pop();
                    self.touch(node);
                }
                Change::Member(node) => {
                    if let Some((group, _)) = self[node].groups.pop() {
                        self.members[group.0 as usize].pop();
                    }
                }
                Change::Died(node) => {
                    self[node].state = State::Alive;
                    self.touch(node);
                }
                Change::Consulted(node, before) => {
                    self[node].consulted = before;
                    self.touch(node);
                }
                Change::Expanded(node) => {
                    self[node].expanded -= 1;
                    self.touch(node);
                }
            }
        }
    }

    fn remove_last_atom(&mut self, id: NodeId, atom: Atom) {
        let node = &mut self[id];
        node.atoms.pop();
        node.why_by_atom.remove(&atom);
        node.hash ^= hash_of(atom);
        for list in
            [&mut node.disjunctions, &mut node.universals, &mut node.limits, &mut node.existentials]
        {
            list.pop_if(|last| *last == atom);
        }
        self.touch(id);
    }
}
