//! The witnesses that have a name on one side: classes on the left, on the right, and properties.

use super::backward::{Outcome, Question, Simulation};
use super::{Backward, Forward, Losses, Pair, Sigma, Terminology};
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Role};

#[derive(Default)]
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

/// The search for them.
pub struct NamedSearch<'a, 'f> {
    pub pair: &'a mut Pair,
    pub sigma: &'f Sigma,
    pub losses: &'a Losses,
    pub forward: &'a mut Forward<'f>,
    pub backward: &'a mut Backward<'f>,
    /// The versions `with` and `without`, if both are plain.
    pub terminologies: Option<[&'a Terminology; 2]>,
    pub wants_examples: bool,
}

impl NamedSearch<'_, '_> {
    pub fn find(mut self) -> Named {
        let mut named =
            Named { left: self.left(), right: self.shown_by_names(), ..Named::default() };
        self.add_shown_by_concepts(&mut named);
        named.right.sort_unstable();
        let NamedSearch { pair, sigma, .. } = self;
        let with_superrole = |&role: &Role| Some((role, superrole(pair, sigma, role)?));
        Named { roles: sigma.roles.iter().filter_map(with_superrole).collect(), ..named }
    }

    fn left(&mut self) -> Vec<(Concept, bool)> {
        let (pair, mut left) = (&mut *self.pair, Vec::new());
        let has_chains = pair.rules().clauses.has_long_chains();
        for &(class, loss) in &self.losses.watched {
            // An atom over Σ that is lost spares the simulation. Only where a chain is unfolded for
            // one version alone can it hold and not be in the type.
            let in_hierarchy = loss.is_some_and(|atom| self.sigma.has_class(atom));
            if in_hierarchy
                || loss.is_some_and(|atom| !has_chains || !pair.survives(class, atom))
                || !self.forward.keeps_edges(pair, class)
            {
                left.push((pair.depth(class), class, in_hierarchy));
            }
        }
        left.sort_unstable();
        left.into_iter().map(|(_, class, in_hierarchy)| (class, in_hierarchy)).collect()
    }

    /// Each class on the right that a name shows, with the most general one that does.
    fn shown_by_names(&mut self) -> Vec<(Concept, Concept)> {
        let mut right = Map::<Concept, (usize, Concept)>::default();
        for &(atom, class) in &self.losses.own {
            if self.sigma.has_class(atom) && self.sigma.has_class(class) {
                let own = (self.pair.depth(class), class);
                right.entry(atom).and_modify(|best| *best = own.min(*best)).or_insert(own);
            }
        }
        right.into_iter().map(|(class, (_, sub))| (class, sub)).collect()
    }

    fn add_shown_by_concepts(&mut self, named: &mut Named) {
        let (pair, sigma) = (&mut *self.pair, self.sigma);
        let shown: Bits = named.right.iter().map(|(class, _)| class.index()).collect();
        let is_open = |atom: Concept| sigma.has_class(atom) && !shown.contains(atom.index());
        let simulated = self.terminologies.and_then(|versions| {
            // Only a name can show a class that neither version defines.
            let is_defined = |&class: &Concept| versions.iter().any(|own| own.defines(class));
            let classes = sigma.classes.iter().copied().filter(is_defined).filter(|&c| is_open(c));
            Simulation::new(pair, self.backward, versions, self.losses, self.wants_examples)
                .run(classes)
        });
        if let Some(found) = simulated {
            if self.wants_examples {
                named.right.extend(found);
            } else {
                named.right_unshown.extend(found.into_iter().map(|(class, _)| class));
            }
            return;
        }
        let goal = |atom| is_open(atom).then_some(atom);
        let question = Question { goal: &goal, others: &[], below_edges: false };
        if self.terminologies.is_some() && !self.wants_examples {
            named.right_unshown = self.backward.candidates(pair, &question);
            return;
        }
        let Outcome { found, open } = self.backward.answer(pair, &question);
        named.right.extend(found.into_iter().map(|(class, (concept, _))| (class, concept)));
        named.undecided = open;
    }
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
