//! Whether the data nodes can be given values: the tableau's side of the datatype checker (Motik and
//! Horrocks, "OWL Datatypes: Design and Implementation", 2008).

use super::Search;
use super::graph::NodeId;
use super::reasons::Why;
use crate::model::{Map, Set};
use crate::reasoner::dl::datatypes::{self, ValueSet};
use crate::reasoner::dl::rules::{Atom, Meaning};

impl Search<'_> {
    /// Checks each data node that has changed, together with all that it must differ from.
    pub fn check_data(&mut self) {
        let mut checked = Set::default();
        for node in std::mem::take(&mut self.data) {
            if self.clash.is_none() && self.graph[node].is_alive() && !checked.contains(&node) {
                checked.extend(self.check_cluster(node));
            }
        }
    }

    fn check_cluster(&mut self, first: NodeId) -> Vec<NodeId> {
        let (mut nodes, mut places) = (vec![first], Map::from_iter([(first, 0)]));
        let (mut sets, mut different, mut whys) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(&node) = nodes.get(sets.len()).filter(|_| self.has_room()) {
            let (set, why) = self.values(node);
            if set.is_empty() {
                self.fail(why);
                return nodes;
            }
            whys.push(why);
            for &(group, why) in &self.tableau.graph[node].groups {
                whys.push(why);
                for other in self.tableau.graph.members(group) {
                    self.steps += 1;
                    let place = *places.entry(other).or_insert_with(|| {
                        nodes.push(other);
                        nodes.len() - 1
                    });
                    different.extend((place < sets.len()).then_some((place, sets.len())));
                }
            }
            sets.push(set);
        }
        if !different.is_empty() && self.has_room() {
            let mut left = self.most_steps - self.steps;
            let assignable = datatypes::assignable(&sets, &different, &mut left);
            self.steps = self.most_steps - if assignable.is_some() { left } else { 0 };
            if assignable == Some(false) {
                let why = self.reasons.join_all(whys);
                self.fail(why);
            }
        }
        nodes
    }

    /// The values that a data node's label allows.
    pub fn values(&mut self, node: NodeId) -> (ValueSet, Why) {
        let (mut allowed, mut all) = (None::<ValueSet>, Why::GIVEN);
        for at in 0..self.graph[node].atoms.len() {
            let atom = self.graph[node].atoms[at];
            let (&Meaning::Values(set), Some(why)) =
                (&self.rules[atom].meaning, self.graph[node].why(atom))
            else {
                continue;
            };
            self.steps += 10;
            let set = &self.rules.value_sets[set as usize];
            match allowed.as_ref().map_or(Ok(set.clone()), |so_far| so_far.intersect(set)) {
                Ok(fewer) => (allowed, all) = (Some(fewer), self.reasons.join(all, why)),
                Err(_) => self.add(node, Atom::UNCHECKED, why),
            }
            if allowed.as_ref().is_some_and(ValueSet::is_empty) {
                break;
            }
        }
        (allowed.unwrap_or_else(ValueSet::all), all)
    }
}
