//! Equality and cardinalities: the ≈-rule and the NI-rule, and the clauses of `max` (Motik, Shearer
//! and Horrocks, table 5 and definition 7).

use super::Search;
use super::choices::Case;
use super::graph::{Edge, NodeId, RootName, State};
use super::reasons::Why;
use crate::model::Map;
use crate::reasoner::dl::rules::{Atom, EdgeRules, Restriction};

impl Search<'_> {
    /// Makes two living nodes one. A root absorbs any other node, and else the earlier the later.
    /// The children of the node that goes are pruned: the other makes its own, if it needs them.
    pub fn merge(&mut self, one: NodeId, other: NodeId, why: Why) {
        if one == other {
            return;
        }
        if let Some([a, b]) = self.graph.apart(one, other) {
            let why = self.reasons.join_all([why, a, b]);
            return self.fail(why);
        }
        let rank = |node: NodeId| (!self.graph[node].is_root(), node);
        let (into, from) = if rank(one) < rank(other) { (one, other) } else { (other, one) };
        let mut below: Vec<NodeId> = self.graph.children(from).collect();
        while let Some(node) = below.pop() {
            self.steps += 1;
            if self.graph[node].is_alive() {
                below.extend(self.graph.children(node));
                self.graph.retire(node, State::Pruned);
            }
        }
        let edges: Vec<Edge> = self.graph.edges(from).collect();
        self.graph.retire(from, State::Merged(into, why));

        self.steps += self.graph[from].atoms.len() as u64;
        for at in 0..self.graph[from].atoms.len() {
            let atom = self.graph[from].atoms[at];
            if let Some(had) = self.graph[from].why(atom).filter(|_| !self.graph[into].has(atom)) {
                let why = self.reasons.join(had, why);
                self.add(into, atom, why);
            }
        }
        for (group, was_member) in self.graph[from].groups.clone() {
            let why = self.reasons.join(was_member, why);
            self.graph.add_member(group, into, why);
        }
        if self.graph[into].is_data {
            self.data.push(into);
        }
        for edge in edges {
            let why = self.reasons.join(edge.why, why);
            self.link(into, edge.role, if edge.to == from { into } else { edge.to }, why);
        }
    }

    /// Makes nodes pairwise different.
    pub fn distinguish(&mut self, nodes: &[NodeId], why: Why) {
        let group = self.graph.add_group();
        for &node in nodes {
            self.steps += 1;
            if self.graph[node].groups.last().is_some_and(|last| last.0 == group) {
                return self.fail(why);
            }
            self.graph.add_member(group, node, why);
        }
        if let Some(&first) = nodes.first().filter(|&&first| self.graph[first].is_data) {
            self.data.push(first);
        }
    }

    /// Notes the limits of a node that count one of its edges, or only those with some filler.
    pub fn watch_limits(&mut self, node: NodeId, edge: &EdgeRules, filler: Option<Atom>) {
        let counts = |search: &Self, atom: Atom| {
            let limit = search.rules.restriction(atom);
            edge.belongs_to(limit.role) && filler.is_none_or(|filler| filler == limit.filler)
        };
        self.steps += 1;
        for at in 0..self.graph[node].limits.len() {
            let atom = self.graph[node].limits[at];
            if let Some(why) = self.graph[node].why(atom).filter(|_| counts(self, atom)) {
                self.limits.push((node, atom, why));
            }
        }
        for &(atom, origin) in &edge.limits {
            if counts(self, atom) {
                let why = self.reasons.by(Why::GIVEN, origin);
                self.limits.push((node, atom, why));
            }
        }
    }

    /// The neighbours that a restriction counts, each once, with the reasons for its edge and filler.
    pub fn counted(&mut self, node: NodeId, restriction: Restriction) -> Vec<(NodeId, [Why; 2])> {
        let mut found = Vec::new();
        self.steps += 1 + (self.graph[node].edges.len() / 2) as u64;
        for at in 0..self.graph[node].edges.len() {
            let edge = self.graph[node].edges[at];
            if self.graph[edge.to].is_alive()
                && self.rules.belongs_to(edge.role, restriction.role)
                && let Some(filled) = self.graph[edge.to].why(restriction.filler)
            {
                found.push((edge.to, [edge.why, filled]));
            }
        }
        found.sort_by_key(|&(to, _)| to);
        found.dedup_by_key(|&mut (to, _)| to);
        found
    }

    /// Takes one step towards satisfying an `AtMost` atom, and notes it again if it took one.
    pub fn enforce(&mut self, node: NodeId, atom: Atom, why: Why) {
        if !self.graph[node].is_alive() {
            return;
        }
        let limit = self.rules.restriction(atom);
        let mut counted = self.counted(node, limit);
        let is_stray = |&&(to, _): &&(NodeId, _)| self.graph[to].parent.is_some_and(|p| p != node);
        if self.graph[node].is_root()
            && let Some(&(stray, [linked, filled])) = counted.iter().find(is_stray)
        {
            self.limits.push((node, atom, why));
            let why = self.reasons.join_all([why, linked, filled]);
            return self.make_root(stray, node, atom, why);
        }
        let allowed = limit.count as usize;
        if counted.len() <= allowed {
            return;
        }
        self.limits.push((node, atom, why));
        self.put_largest_group_first(&mut counted);
        counted.truncate(allowed + 1);

        // Two of these are the same. `apart` has the reasons why some pairs are not.
        let (mut apart, mut open) = (Vec::new(), Vec::new());
        for (at, &(one, _)) in counted.iter().enumerate().rev() {
            self.steps += at as u64;
            for &(other, _) in &counted[..at] {
                match self.graph.apart(one, other) {
                    Some(whys) => apart.extend(whys),
                    None => open.push((one, other)),
                }
            }
            apart.dedup();
            if open.len() > 1 || !self.has_room() {
                break;
            }
        }
        if let [(one, other), _, ..] = open[..] {
            return self.choose(vec![Case::Same(one, other), Case::Apart(one, other)], Why::GIVEN);
        } else if !self.has_room() {
            return;
        }
        apart.extend(counted.iter().flat_map(|&(_, whys)| whys).chain([why]));
        let why = self.reasons.join_all(apart);
        match open.pop() {
            Some((one, other)) => self.merge(one, other, why),
            None => self.fail(why),
        }
    }

    /// Too many nodes that are all different are then seen without a search.
    fn put_largest_group_first(&self, counted: &mut [(NodeId, [Why; 2])]) {
        let groups = |node: NodeId| self.graph[node].groups.iter().map(|&(group, _)| group);
        let mut sizes = Map::default();
        for group in counted.iter().flat_map(|&(node, _)| groups(node)) {
            *sizes.entry(group).or_insert(0) += 1;
        }
        if let Some((_, largest)) = sizes.into_iter().map(|(group, size)| (size, group)).max() {
            counted.sort_by_key(|&(node, _)| !groups(node).any(|group| group == largest));
        }
    }

    /// The NI-rule. A model may hold many copies of a node that is no root, and each would be a
    /// neighbour of `owner`. So the node must be one of the few roots that the limit allows. Roots
    /// that are not yet in use are alike, and only the first of them is tried.
    fn make_root(&mut self, node: NodeId, owner: NodeId, limit: Atom, why: Why) {
        let mut cases = Vec::new();
        for number in 0..self.rules.restriction(limit).count {
            let name = RootName::Neighbour(owner, limit, number);
            cases.push(Case::Root(node, name));
            if self.graph.named(name).is_none() {
                break;
            }
        }
        self.choose(cases, why);
    }
}
