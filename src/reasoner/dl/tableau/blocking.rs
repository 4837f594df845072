//! Which nodes need successors, and making them: anywhere blocking and the ≥-rule.
//!
//! A node is blocked by any earlier one that can stand in for it: in the model it becomes a copy of
//! that node, with copies of its children, its loops and its edges to roots. Pairwise blocking
//! (Motik, Shearer and Horrocks, definition 7) asks for equal labels, equal parents' labels and
//! equal edges to the parents. Less is enough for rules that look no further than one neighbour.
//! Equal labels keep every `only` true, in both directions. The parent matters to the copy only as
//! a neighbour to be counted, so it has to count for the same `min` and `max` atoms in both places.
//!
//! With inverses, a label is complete only once the node's successors have been made, which would
//! leave little to block. So a new node first tries the whole label of an earlier node that began
//! as it does. That is a guess like any other, and is taken back if it leads to a clash.

use super::Search;
use super::choices::Case;
use super::graph::{NodeId, hash_of};
use super::reasons::Why;
use crate::reasoner::dl::rules::{Atom, Meaning};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Status {
    /// It is in the model as it stands.
    Open,
    /// It is blocked, lies below a node that is, or is no longer alive.
    #[default]
    Closed,
}

/// What was last worked out about a node. It is not on the trail: a node that changes is touched,
/// and worked out again.
#[derive(Default)]
pub struct Blocking {
    status: Status,
    /// The hash of the label, and of that with the atoms that count the parent.
    label: u64,
    signature: u64,
    /// The hash of the label before any guess.
    beginning: u64,
    /// The nodes that it was found to block.
    blocks: Vec<NodeId>,
}

impl Search<'_> {
    /// Lets a new node try the label of an earlier one that began the same.
    pub fn imitate(&mut self, node: NodeId) {
        if !self.graph[node].is_alive() || self.graph[node].is_data {
            return;
        }
        let beginning = self.graph[node].hash;
        self.graph[node].blocking.beginning = beginning;
        let model = self.by_beginning.get(&beginning).copied().filter(|&model| {
            model < node
                && self.graph[model].is_alive()
                && self.graph[model].blocking.beginning == beginning
        });
        match model {
            None => _ = self.by_beginning.insert(beginning, node),
            Some(model) if self.graph[model].hash != beginning && self.may_imitate => {
                self.choose(vec![Case::Like(node, model), Case::Anything], Why::GIVEN);
            }
            Some(_) => {}
        }
    }

    /// Gives successors to the nodes that are not blocked. False if none needed any.
    pub fn expand(&mut self) -> bool {
        let mut waiting = Vec::new();
        while let Some(node) = self.graph.next_changed() {
            self.review(node);
            let it = &self.graph[node];
            let is_due = !it.existentials.is_empty() && it.consulted != it.atoms.len();
            if it.blocking.status == Status::Open && is_due {
                waiting.push(node);
            }
        }
        waiting.iter().for_each(|&node| self.serve(node));
        !waiting.is_empty()
    }

    /// Gives successors to a node that is not blocked.
    pub fn serve(&mut self, node: NodeId) {
        if self.graph[node].consulted == self.graph[node].atoms.len() {
            return;
        }
        self.graph.touch(node);
        let may_go_on = |search: &Self| {
            search.clash.is_none() && search.has_room() && search.graph[node].is_alive()
        };
        // Only the existentials that it has now, or a cycle could keep the others waiting.
        for _ in self.graph[node].expanded..self.graph[node].existentials.len() {
            if may_go_on(self)
                && let Some(atom) = self.graph.next_existential(node)
                && self.rules.restriction(atom).count > 1
            {
                self.add_successors(node, atom);
                self.propagate();
            }
        }
        if may_go_on(self) && self.graph[node].expanded == self.graph[node].existentials.len() {
            self.consult(node);
            self.propagate();
        }
    }

    /// For an `AtLeast` atom that asks for one neighbour. Once satisfied, it stays so: a merge keeps
    /// edges, labels and groups.
    pub fn is_satisfied(&mut self, node: NodeId, atom: Atom) -> bool {
        let needed = self.rules.restriction(atom);
        // The edge to an individual was drawn as soon as the atom came.
        matches!(self.rules[needed.filler].meaning, Meaning::Individual) || {
            // The edge of a root to another's child may be missing from the model.
            let is_root = self.graph[node].is_root();
            let counted = self.counted(node, needed);
            let stays = |to: NodeId| !is_root || self.graph[to].parent.is_none_or(|p| p == node);
            counted.iter().any(|&(to, _)| stays(to))
        }
    }

    pub fn add_successors(&mut self, node: NodeId, atom: Atom) {
        let needed = self.rules.restriction(atom);
        let why = self.graph[node].why(atom).unwrap_or(Why::GIVEN);
        let mut children = Vec::new();
        while children.len() < needed.count as usize && self.has_room() {
            let child = self.add_node(Some(node), self.rules.roles.leads_to_data(needed.role));
            self.add(child, needed.filler, why);
            self.link(node, needed.role, child, why);
            self.newcomers.push(child);
            children.push(child);
        }
        if children.len() > 1 {
            self.distinguish(&children, why);
        }
    }

    /// Works out whether a node is blocked, given that this is known of all earlier ones.
    fn review(&mut self, node: NodeId) {
        self.steps += 2;
        for blocked in std::mem::take(&mut self.graph[node].blocking.blocks) {
            if blocked < self.graph.next() {
                self.graph.touch(blocked);
            }
        }
        let it = &self.graph[node];
        let status = match it.parent {
            _ if !it.is_alive() || it.is_data => Status::Closed,
            None => Status::Open,
            Some(parent) if self.graph[parent].blocking.status == Status::Closed => Status::Closed,
            Some(parent) => self.look_for_blocker(node, parent),
        };
        let label = self.graph[node].hash;
        let blocking = &mut self.graph[node].blocking;
        if (blocking.status, blocking.label) != (status, label) {
            (blocking.status, blocking.label) = (status, label);
            for child in self.graph.children(node).collect::<Vec<_>>() {
                self.steps += 1;
                self.graph.touch(child);
            }
        }
    }

    fn look_for_blocker(&mut self, node: NodeId, parent: NodeId) -> Status {
        let counting = self.counting_parent(node);
        let of_parent = counting.iter().fold(0, |hash: u64, &atom| hash ^ hash_of(atom));
        let signature = self.graph[node].hash ^ of_parent.rotate_left(29);
        self.graph[node].blocking.signature = signature;
        let rival = self.by_signature.get(&signature).copied().filter(|&rival| {
            rival != node && rival < self.graph.next() && {
                let Blocking { status, signature: theirs, .. } = self.graph[rival].blocking;
                status == Status::Open && theirs == signature && !self.graph[rival].is_root()
            }
        });
        match rival {
            Some(rival) if rival > node => self.graph.touch(rival),
            Some(rival) if self.can_stand_in(rival, node, parent, &counting) => {
                self.graph[rival].blocking.blocks.push(node);
                return Status::Closed;
            }
            Some(_) => return Status::Open,
            None => {}
        }
        self.by_signature.insert(signature, node);
        Status::Open
    }

    fn can_stand_in(
        &mut self,
        it: NodeId,
        node: NodeId,
        parent: NodeId,
        counting: &[Atom],
    ) -> bool {
        let (one, other) = (&self.tableau.graph[it], &self.tableau.graph[node]);
        self.steps += (one.atoms.len() / 8) as u64;
        // A copy cannot have the same root both for its parent and for another neighbour.
        let meets_parent = one.parent != Some(parent) && one.edges.iter().any(|e| e.to == parent);
        !(meets_parent && self.graph[parent].is_root())
            && one.atoms.len() == other.atoms.len()
            && one.atoms.iter().all(|&atom| other.has(atom))
            && self.counting_parent(it) == counting
    }

    /// The `AtLeast` and `AtMost` atoms of a node that count its parent, sorted.
    fn counting_parent(&mut self, node: NodeId) -> Vec<Atom> {
        let (graph, mut found) = (&self.tableau.graph, Vec::new());
        let it = &graph[node];
        for edge in it.edges.iter().filter(|edge| Some(edge.to) == it.parent) {
            let rules = self.rules.of_edge(edge.role);
            let everywhere = rules.limits.iter().map(|(atom, _)| atom);
            self.steps += (it.existentials.len() / 8) as u64;
            found.extend(it.existentials.iter().chain(&it.limits).chain(everywhere).filter(
                |&&a| {
                    let restriction = self.rules.restriction(a);
                    rules.belongs_to(restriction.role) && graph[edge.to].has(restriction.filler)
                },
            ));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
