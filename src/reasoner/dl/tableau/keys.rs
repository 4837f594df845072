//! Keys, which are looked at when no other rule applies (OWL 2 Direct Semantics, section 2.3.5).
//!
//! Two named members of a key's class that share an individual for each object property are the
//! same, or else differ in the values of some data property.

use super::Search;
use super::choices::Case;
use super::graph::{NodeId, RootName};
use super::reasons::Why;
use crate::model::Map;
use crate::reasoner::dl::datatypes::{Value, ValueSet};
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning, Restriction};

/// One value that a member has for one property.
enum Held {
    /// By its `PathTo` atom.
    Individual(Atom),
    Data(NodeId, ValueSet),
}

/// What a value is known to be, if it is known. Two that are known differ unless this is equal.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Individual(Atom),
    Data(Value),
}

impl Held {
    fn identity(&self) -> Option<Identity> {
        match self {
            Held::Individual(atom) => Some(Identity::Individual(*atom)),
            Held::Data(_, set) => set.members(1)?.pop().map(Identity::Data),
        }
    }
}

struct Member {
    node: NodeId,
    why: Why,
    /// For each property of the key.
    values: Vec<Vec<(Held, Why)>>,
}

impl Search<'_> {
    /// Settles one pair of individuals that breaks a key. False if there is none.
    pub fn apply_keys(&mut self) -> bool {
        self.are_keys_due =
            self.are_keys_due && (0..self.rules.keys.len()).any(|key| self.apply_key(key));
        self.are_keys_due
    }

    /// Notes an atom that may make two individuals agree in a key. Narrowing the values of a data
    /// node cannot, as a key is held against all that they may agree in.
    pub fn watch_keys(&mut self, node: NodeId, atom: Atom) {
        if !self.are_keys_due && !self.rules.keys.is_empty() && self.graph[node].has(Atom::NAMED) {
            self.are_keys_due = matches!(self.rules[atom].meaning, Meaning::PathTo(..))
                || self.rules.keys.iter().any(|key| key.member == atom);
        }
    }

    fn apply_key(&mut self, key: usize) -> bool {
        let members = self.members(key);
        // Only members that may share a value for the first property are compared.
        let (mut by_value, mut unknown) = (Map::<Identity, Vec<usize>>::default(), Vec::new());
        for (at, member) in members.iter().enumerate() {
            let first = member.values.first();
            let known: Option<Vec<Identity>> =
                first.and_then(|values| values.iter().map(|(held, _)| held.identity()).collect());
            let rivals: Vec<usize> = match &known {
                Some(known) => {
                    let sharing = known.iter().filter_map(|value| by_value.get(value)).flatten();
                    sharing.chain(&unknown).copied().collect()
                }
                None => (0..at).collect(),
            };
            for rival in rivals {
                if !self.has_room() || self.settle(key, &members[rival], member) {
                    return true;
                }
            }
            match known {
                Some(known) => {
                    known.into_iter().for_each(|v| by_value.entry(v).or_default().push(at))
                }
                None => unknown.push(at),
            }
        }
        false
    }

    /// The living nodes of the individuals, each once.
    pub fn named_nodes(&mut self) -> Vec<NodeId> {
        let named = self.rules.individuals.iter();
        let mut nodes: Vec<NodeId> =
            named.filter_map(|&atom| self.graph.named(RootName::Atom(atom))).collect();
        self.steps += (nodes.len() / 4) as u64;
        nodes.iter_mut().for_each(|node| *node = self.follow_merges(*node).0);
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    fn members(&mut self, key: usize) -> Vec<Member> {
        let nodes = self.named_nodes();
        let (member, roles) = (self.rules.keys[key].member, self.rules.keys[key].roles.clone());
        let members = nodes.into_iter().filter_map(|node| {
            let why = self.graph[node].why(member)?;
            let values: Vec<_> = roles.iter().map(|&role| self.held(node, role)).collect();
            values.iter().all(|held| !held.is_empty()).then_some(Member { node, why, values })
        });
        members.collect()
    }

    fn held(&mut self, node: NodeId, role: Role) -> Vec<(Held, Why)> {
        if self.rules.roles.leads_to_data(role) {
            let values = self.counted(node, Restriction { count: 1, role, filler: Atom::TRUE });
            let held =
                |(to, [why, _]): (NodeId, [Why; 2])| (Held::Data(to, self.values(to).0), why);
            return values.into_iter().map(held).collect();
        }
        let it = &self.tableau.graph[node];
        self.steps += (it.atoms.len() / 4) as u64;
        let is_value =
            |&&a: &&Atom| matches!(self.rules[a].meaning, Meaning::PathTo(r, _) if r == role);
        let values = it.atoms.iter().filter(is_value);
        values.filter_map(|&atom| Some((Held::Individual(atom), it.why(atom)?))).collect()
    }

    /// If two members may agree in every property, chooses how they keep to the key.
    fn settle(&mut self, key: usize, one: &Member, other: &Member) -> bool {
        let (mut cases, mut whys) = (Vec::new(), vec![one.why, other.why]);
        for (ours, theirs) in one.values.iter().zip(&other.values) {
            self.steps += (5 * ours.len() * theirs.len()) as u64;
            let mut pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
            let Some((a, b)) = pairs.find(|(a, b)| self.may_agree(&a.0, &b.0)) else {
                return false;
            };
            whys.extend([a.1, b.1]);
            if let (Held::Data(a, _), Held::Data(b, _)) = (&a.0, &b.0) {
                cases.push(Case::Apart(*a, *b));
            }
        }
        cases.push(Case::Same(one.node, other.node));
        let (why, origin) = (self.reasons.join_all(whys), self.rules.keys[key].origin);
        let why = self.reasons.by(why, origin);
        self.choose(cases, why);
        true
    }

    fn may_agree(&self, one: &Held, other: &Held) -> bool {
        match (one, other) {
            (Held::Individual(one), Held::Individual(other)) => one == other,
            (Held::Data(one, ours), Held::Data(other, theirs)) => {
                (one == other || self.graph.apart(*one, *other).is_none())
                    && !ours.intersect(theirs).is_ok_and(|shared| shared.is_empty())
            }
            _ => false,
        }
    }
}
