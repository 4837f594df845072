//! The rules that need no guess and make no successor: the Hyp-rule with one head, and the ⊥-rule
//! (Motik, Shearer and Horrocks, table 5).

use super::Search;
use super::graph::{Edge, NodeId, RootName, State};
use super::reasons::Why;
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, EdgeRules, Meaning};

impl Search<'_> {
    pub fn add(&mut self, node: NodeId, atom: Atom, why: Why) {
        if atom == Atom::FALSE {
            self.fail(why);
        } else if !self.graph[node].has(atom) {
            self.tableau.graph.add_atom(node, atom, &self.rules[atom].meaning, why);
            self.agenda.push_back((node, atom, why));
        }
    }

    /// Adds an atom for two reasons, which are joined only if it is new.
    fn add_for(&mut self, node: NodeId, atom: Atom, one: Why, other: Why) {
        self.steps += 1;
        if !self.graph[node].has(atom) {
            let why = self.reasons.join(one, other);
            self.add(node, atom, why);
        }
    }

    pub fn fail(&mut self, why: Why) {
        self.clash.get_or_insert(why);
    }

    pub fn add_node(&mut self, parent: Option<NodeId>, is_data: bool) -> NodeId {
        self.steps += 10;
        let node = self.graph.add_node(parent, is_data);
        if !is_data {
            self.add(node, Atom::THING, Why::GIVEN);
        }
        node
    }

    /// The living node that a root has become, made now if the name is new, and why it is that one.
    pub fn root(&mut self, name: RootName) -> (NodeId, Why) {
        let node = self.graph.named(name).unwrap_or_else(|| {
            let atom = if let RootName::Atom(atom) = name { atom } else { Atom::TRUE };
            let node = self.add_node(None, matches!(self.rules[atom].meaning, Meaning::Constant));
            self.graph.name(name, node);
            self.add(node, atom, Why::GIVEN);
            node
        });
        self.follow_merges(node)
    }

    pub fn follow_merges(&mut self, mut node: NodeId) -> (NodeId, Why) {
        let mut why = Why::GIVEN;
        while let State::Merged(into, merged) = self.graph[node].state {
            (node, why) = (into, self.reasons.join(why, merged));
        }
        (node, why)
    }

    /// Applies the rules of all new atoms, until there is none or a clash.
    pub fn propagate(&mut self) {
        while self.clash.is_none()
            && self.has_room()
            && let Some((node, atom, why)) = self.agenda.pop_front()
        {
            if self.graph[node].is_alive() {
                self.steps += 1;
                self.apply_rules(node, atom, why);
                self.apply_meaning(node, atom, why);
                self.watch_keys(node, atom);
            }
        }
    }

    fn apply_rules(&mut self, node: NodeId, atom: Atom, why: Why) {
        for at in 0..self.rules[atom].implies.len() {
            let (implied, origin) = self.rules[atom].implies[at];
            self.steps += 1;
            if !self.graph[node].has(implied) {
                let why = self.reasons.by(why, origin);
                self.add(node, implied, why);
            }
        }
        let (partners, label) = (self.rules[atom].partners.len(), self.graph[node].atoms.len());
        self.steps += (partners.min(label) / 4) as u64;
        for at in 0..partners.min(label) {
            let found = if partners <= label {
                Some(self.rules[atom].partners[at])
            } else {
                let partner = self.graph[node].atoms[at];
                self.rules.conjunction(atom, partner).map(|both| (partner, both))
            };
            if let Some((partner, both)) = found
                && let Some(partner) = self.graph[node].why(partner)
            {
                self.add_for(node, both, why, partner);
            }
        }
        if self.rules[atom].is_counted {
            for edge in self.graph.edges(node).collect::<Vec<_>>() {
                let back = self.rules.of_edge(self.rules.roles.inverse(edge.role));
                self.watch_limits(edge.to, &back, Some(atom));
            }
        }
    }

    fn apply_meaning(&mut self, node: NodeId, atom: Atom, why: Why) {
        match self.rules[atom].meaning {
            Meaning::Plain | Meaning::Class(_) | Meaning::PathTo(..) | Meaning::Note(_) => {}
            Meaning::Individual | Meaning::Constant => {
                let (root, is_it) = self.root(RootName::Atom(atom));
                let why = self.reasons.join(why, is_it);
                self.merge(node, root, why);
            }
            Meaning::OtherThan(constant) => {
                let (root, is_it) = self.root(RootName::Atom(constant));
                let why = self.reasons.join(why, is_it);
                self.distinguish(&[node, root], why);
            }
            Meaning::Or(_) => self.disjunctions.push((node, atom)),
            Meaning::All(role, _) => {
                self.steps += (self.graph[node].edges.len() / 4) as u64;
                for at in 0..self.graph[node].edges.len() {
                    let edge = self.graph[node].edges[at];
                    if self.graph[edge.to].is_alive() && self.rules.can_begin(edge.role, role) {
                        let rules = self.rules.of_edge(edge.role);
                        self.send(atom, why, edge, &rules);
                    }
                }
            }
            Meaning::AtLeast(needed) => {
                if needed.count == 1
                    && let Meaning::Individual = self.rules[needed.filler].meaning
                {
                    let (root, is_it) = self.root(RootName::Atom(needed.filler));
                    let why = self.reasons.join(why, is_it);
                    self.link(node, needed.role, root, why);
                } else if self.graph[node].is_root() {
                    self.needy.push(node);
                }
            }
            Meaning::AtMost(_) => self.limits.push((node, atom, why)),
            Meaning::Loop(role) => self.link(node, role, node, why),
            Meaning::NoLoop(role) => {
                let loops: Vec<Edge> = self.graph.edges(node).filter(|e| e.to == node).collect();
                for edge in loops {
                    if self.rules.of_edge(edge.role).belongs_to(role) {
                        self.add_for(node, Atom::FALSE, why, edge.why);
                    }
                }
            }
            Meaning::Values(_) => self.data.push(node),
        }
    }

    /// Passes an `All` atom over an edge.
    fn send(&mut self, atom: Atom, why: Why, edge: Edge, rules: &EdgeRules) {
        let mut joined = None;
        for &given in self.rules.across(atom, edge.role, rules).iter() {
            self.steps += 1;
            if !self.graph[edge.to].has(given) {
                let why = *joined.get_or_insert_with(|| self.reasons.join(why, edge.why));
                self.add(edge.to, given, why);
            }
        }
    }

    /// Adds an edge, if it is new, with all that follows at its two ends.
    pub fn link(&mut self, from: NodeId, role: Role, to: NodeId, why: Why) {
        let ends = [(from, role, to), (to, self.rules.roles.inverse(role), from)];
        let fewer = usize::from(self.graph[to].edges.len() < self.graph[from].edges.len());
        let (near, sought, far) = ends[fewer];
        self.steps += 1 + (self.graph[near].edges.len() / 8) as u64;
        if self.graph[near].edges.iter().any(|edge| edge.to == far && edge.role == sought) {
            return;
        }
        let ends = ends.map(|(from, role, to)| (from, Edge { role, to, why }));
        self.are_keys_due |= self.graph[to].is_data && self.graph[from].has(Atom::NAMED)
            || self.graph[from].is_data && self.graph[to].has(Atom::NAMED);
        ends.iter().for_each(|&(from, edge)| self.graph.add_edge(from, edge));
        ends.iter().for_each(|&(from, edge)| self.apply_edge(from, edge));
    }

    fn apply_edge(&mut self, from: NodeId, edge: Edge) {
        let rules = self.rules.of_edge(edge.role);
        for &(given, origin) in &rules.gives {
            self.steps += 1;
            if !self.graph[edge.to].has(given) {
                let why = self.reasons.by(edge.why, origin);
                self.add(edge.to, given, why);
            }
        }
        self.steps += (self.graph[from].universals.len() / 4) as u64;
        for at in 0..self.graph[from].universals.len() {
            let atom = self.graph[from].universals[at];
            if let Meaning::All(role, _) = self.rules[atom].meaning
                && rules.can_begin(role)
                && let Some(why) = self.graph[from].why(atom)
            {
                self.send(atom, why, edge, &rules);
            }
        }
        self.watch_limits(from, &rules, None);
        if edge.to == from {
            self.apply_loop(from, edge.why, &rules);
        }
        if !rules.excludes.is_empty() {
            self.apply_disjointness(from, edge, &rules);
        }
    }

    fn apply_loop(&mut self, node: NodeId, why: Why, rules: &EdgeRules) {
        for at in 0..self.rules.loop_marks.len() {
            let (role, mark) = self.rules.loop_marks[at];
            if rules.belongs_to(role) {
                self.add(node, mark, why);
            }
        }
        for at in 0..self.rules.loop_bans.len() {
            let (role, ban) = self.rules.loop_bans[at];
            if let Some(banned) = self.graph[node].why(ban).filter(|_| rules.belongs_to(role)) {
                self.add_for(node, Atom::FALSE, why, banned);
            }
        }
    }

    /// Two nodes of the graph are two individuals, but they may be one data value unless they are
    /// told apart.
    fn apply_disjointness(&mut self, from: NodeId, edge: Edge, rules: &EdgeRules) {
        let is_data = self.graph[edge.to].is_data;
        self.steps += (self.graph[from].edges.len() / 8) as u64;
        let beside = |other: &Edge| other.to == edge.to || is_data && self.graph[other.to].is_data;
        for other in self.graph.edges(from).filter(beside).collect::<Vec<_>>() {
            let others = self.rules.of_edge(other.role);
            if rules.excludes.iter().any(|&role| others.belongs_to(role)) {
                let why = self.reasons.join(edge.why, other.why);
                self.distinguish(&[edge.to, other.to], why);
            }
        }
    }
}
