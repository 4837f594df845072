//! The witnesses that have a name on one side: classes on the left, on the right, and properties.

use super::backward::Question;
use super::forward::missing_names;
use super::{Backward, Focus, Forward, Pair, Sigma};
use crate::model::Map;
use crate::reasoner::el::{Concept, Role};

pub struct Named {
    /// Each class on the left and whether it differs in a named superclass, general ones first.
    pub left: Vec<(Concept, bool)>,
    /// Each class on the right with a concept that shows it, a named class if one does. Sorted.
    pub right: Vec<(Concept, Concept)>,
    /// Each subproperty with a superproperty that shows it.
    pub roles: Vec<(Role, Role)>,
    /// Classes that may be on the right.
    pub undecided: Vec<Concept>,
}

impl Named {
    pub fn is_empty(&self) -> bool {
        self.left.is_empty() && self.right.is_empty() && self.roles.is_empty()
    }
}

pub fn find(
    pair: &mut Pair,
    sigma: &Sigma,
    focus: &Focus,
    forward: &mut Forward,
    backward: &mut Backward,
) -> Named {
    let mut left = Vec::new();
    for &class in &focus.classes {
        if sigma.has_class(class) && !forward.covers(pair, class, class) {
            left.push((class, false));
        }
    }
    left.sort_by_cached_key(|&(class, _)| pair.depth(class));

    let mut right = Map::default();
    for (class, in_hierarchy) in &mut left {
        let nodes = pair.nodes(*class, *class);
        for sup in missing_names(pair, sigma, nodes) {
            *in_hierarchy = true;
            right.entry(sup).or_insert(*class);
        }
    }

    let goal = |atom| (sigma.has_class(atom) && !right.contains_key(&atom)).then_some(atom);
    let question = Question { goal: &goal, others: &[], below_edges: false };
    let answer = backward.answer(pair, &question);
    let found = answer.found.into_iter().map(|(class, (concept, _))| (class, concept));
    let mut right: Vec<_> = right.into_iter().chain(found).collect();
    right.sort_unstable();

    let roles = sigma.roles.iter().filter_map(|&role| Some((role, superrole(pair, sigma, role)?)));
    Named { left, right, roles: roles.collect(), undecided: answer.open }
}

/// A role of Σ that is above this one in `with` alone. One that must be empty is below all.
fn superrole(pair: &mut Pair, sigma: &Sigma, role: Role) -> Option<Role> {
    let only_with = |&sup: &Role| !pair.roles_without().below.holds(role, sup);
    let told = pair.roles_with().below.from(role).iter().copied();
    let told = told.filter(|&sup| sigma.has_role(sup)).find(only_with);
    let any = sigma.roles.iter().copied().find(only_with)?;
    let edge = pair.concepts.some(role, Concept::TOP);
    match told {
        Some(sup) => (!pair.survives(edge, Concept::BOTTOM)).then_some(sup),
        None => pair.differs(edge, Concept::BOTTOM).then_some(any),
    }
}
