//! The witnesses that have a name on one side: classes on the left, on the right, and properties.

use super::backward::Question;
use super::forward::missing_names;
use super::{Backward, Focus, Forward, Pair, Sigma};
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Role};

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
    // Each class on the right is shown by the most general class that it differs for.
    let (mut left, mut right) = (Vec::new(), Map::<Concept, (usize, Concept)>::default());
    for &class in &focus.classes {
        if sigma.has_class(class) && !forward.covers(pair, class, class) {
            let (nodes, own) = (pair.nodes(class, class), (pair.depth(class), class));
            let mut in_hierarchy = false;
            for sup in missing_names(pair, sigma, nodes) {
                in_hierarchy = true;
                right.entry(sup).and_modify(|best| *best = own.min(*best)).or_insert(own);
            }
            left.push((own, in_hierarchy));
        }
    }
    left.sort_unstable();
    let left = left.into_iter().map(|((_, class), in_hierarchy)| (class, in_hierarchy)).collect();

    let shown: Bits = right.keys().map(|class| class.index()).collect();
    let goal = |atom| (sigma.has_class(atom) && !shown.contains(atom.index())).then_some(atom);
    let question = Question { goal: &goal, others: &[], below_edges: false };
    let answer = backward.answer(pair, &question);
    let found = answer.found.into_iter().map(|(class, (concept, _))| (class, concept));
    let mut right: Vec<_> =
        right.into_iter().map(|(class, (_, sub))| (class, sub)).chain(found).collect();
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
