//! The witnesses that have a name on one side: classes on the left, on the right, and properties.

use super::backward::{Outcome, Question};
use super::{Backward, Focus, Forward, Pair, Sigma};
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Role, lacking};

pub struct Named {
    /// Each class on the left and whether it differs in a named superclass, general ones first.
    pub left: Vec<(Concept, bool)>,
    /// Each class on the right with a concept that shows it, a named class if one does. Sorted.
    pub right: Vec<(Concept, Concept)>,
    /// Further classes on the right, for which no concept was looked for. No named class shows them.
    pub right_unshown: Vec<Concept>,
    /// Each subproperty with a superproperty that shows it.
    pub roles: Vec<(Role, Role)>,
    /// Classes that may be on the right.
    pub undecided: Vec<Concept>,
}

impl Named {
    pub fn is_empty(&self) -> bool {
        self.left.is_empty()
            && self.right.is_empty()
            && self.right_unshown.is_empty()
            && self.roles.is_empty()
    }
}

/// What it takes to make a candidate on the right a witness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    Example,
    /// The version `without` is a [plain terminology](super::is_plain_terminology), where each is one.
    Theorem,
}

pub fn find(
    pair: &mut Pair,
    sigma: &Sigma,
    focus: &Focus,
    forward: &mut Forward,
    backward: &mut Backward,
    evidence: Evidence,
) -> Named {
    // Each class on the right is shown by the most general class that it differs for.
    let (mut left, mut right) = (Vec::new(), Map::<Concept, (usize, Concept)>::default());
    let has_chains = pair.rules().clauses.chains.iter().any(|chain| chain.roles.len() > 1);
    for &class in focus.classes.iter().filter(|&&class| sigma.has_class(class)) {
        let (nodes, own) = (pair.nodes(class, class), (pair.depth(class), class));
        if pair.without.has(nodes.1, Concept::BOTTOM) {
            continue;
        }
        let (mut in_hierarchy, mut nested) = (false, None);
        for atom in lacking(pair.with.atoms(nodes.0), pair.without.atoms(nodes.1)) {
            if sigma.has_class(atom) {
                in_hierarchy = true;
                right.entry(atom).and_modify(|best| *best = own.min(*best)).or_insert(own);
            } else if !in_hierarchy && nested.is_none() && sigma.expresses(&pair.concepts, atom) {
                nested = Some(atom);
            }
        }
        // An atom over Σ that is lost spares the simulation. Only where a chain is unfolded for one
        // version alone can it hold and not be in the type.
        if in_hierarchy
            || nested.is_some_and(|atom| !has_chains || !pair.survives(class, atom))
            || !forward.simulates(pair, nodes)
        {
            left.push((own, in_hierarchy));
        }
    }
    left.sort_unstable();
    let left = left.into_iter().map(|((_, class), in_hierarchy)| (class, in_hierarchy)).collect();

    let shown: Bits = right.keys().map(|class| class.index()).collect();
    let goal = |atom| (sigma.has_class(atom) && !shown.contains(atom.index())).then_some(atom);
    let question = Question { goal: &goal, others: &[], below_edges: false };
    let (answer, right_unshown) = match evidence {
        Evidence::Example => (backward.answer(pair, &question), Vec::new()),
        Evidence::Theorem => (Outcome::default(), backward.candidates(pair, &question)),
    };
    let found = answer.found.into_iter().map(|(class, (concept, _))| (class, concept));
    let mut right: Vec<_> =
        right.into_iter().map(|(class, (_, sub))| (class, sub)).chain(found).collect();
    right.sort_unstable();

    let roles = sigma.roles.iter().filter_map(|&role| Some((role, superrole(pair, sigma, role)?)));
    Named { left, right, right_unshown, roles: roles.collect(), undecided: answer.open }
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
