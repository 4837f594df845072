//! The part of the hypergraph in which a difference can arise.
//!
//! A rule of the version `with` is *critical* if the other version does not entail it. Every
//! difference has a critical rule in its proof, so only what lies upstream of those rules can be
//! a left-hand witness, and only what lies downstream a right-hand one.
//!
//! The papers look at every class. Leaving out the rest is right because a proof without a critical
//! rule can be replayed in `without`, each rule being replaced by its own proof there. A critical
//! property axiom can act on any edge, so then every concept counts as affected.

use std::sync::Arc;

use super::pair::Pair;
use super::sigma::Sigma;
use super::upstream::Upstream;
use crate::reasoner::el::{Bits, Claim, Concept, Concepts, Saturation, Shape};

pub struct Focus {
    /// The concepts whose canonical model may use a critical rule.
    pub affected: Upstream,
    /// The premises of the critical rules, those that links give rise to included. Sorted.
    pub premises: Vec<Concept>,
    /// The named classes, watched or not, that are affected. `owl:Thing` can be one.
    pub classes: Vec<Concept>,
    /// The links of the version `with` that are affected.
    pub links: Vec<Concept>,
}

/// A focus that does not yet know which links lose effects, as that takes saturating.
pub struct Outline {
    focus: Focus,
    /// Its classes, each followed by the links to it and the classes below it.
    walk: Vec<Concept>,
}

impl Outline {
    /// `None` if no rule is critical, so that nothing differs over any signature.
    pub fn new(pair: &mut Pair, sigma: &Sigma) -> Option<Outline> {
        let (rules, version) = (Arc::clone(pair.rules()), pair.version());
        let mut premises = Vec::new();
        for inclusion in rules.inclusions().filter(|inclusion| inclusion.versions == version) {
            if !pair.survives(inclusion.sub, inclusion.sup) {
                premises.push(inclusion.sub);
            }
        }
        for step in rules.unfolding.steps.iter().filter(|step| step.versions == version) {
            let edge = pair.concepts.some(step.role, step.filler);
            if !pair.survives(edge, step.head) {
                premises.push(step.filler);
            }
        }

        let mut affected = Upstream::default();
        if roles_differ(pair) {
            affected = Upstream::everything();
            premises.extend(loosened_steps(pair, sigma));
        } else if premises.is_empty() {
            return None;
        } else {
            affected.extend(pair, &premises);
        }
        let concepts = &pair.concepts;
        let is_class = |&c: &Concept| c != Concept::BOTTOM && concepts.name(c).is_some();
        let classes: Vec<Concept> = concepts
            .all()
            .filter(is_class)
            .filter(|&class| affected.has(concepts, class))
            .collect();
        let is_told =
            |&link: &Concept| affected.has_link(link) && holders(pair, link).next().is_some();
        let links = concepts.all().filter(is_told).collect();
        let walk = downwards(pair, &classes);
        Some(Outline { focus: Focus { affected, premises, classes, links }, walk })
    }

    /// Saturates what the focus holds.
    pub fn prepare(&self, concepts: &Concepts, saturation: &mut Saturation) {
        saturation.prepare(concepts, &self.walk, &self.focus.links);
    }

    /// Completes the focus.
    pub fn finish(mut self, pair: &mut Pair) -> Focus {
        let premises = &mut self.focus.premises;
        for &link in &self.focus.links {
            if loses_effects(pair, link) {
                premises.extend(holders(pair, link));
            }
        }
        premises.sort_unstable();
        premises.dedup();
        self.focus
    }
}

/// The classes in the order of a walk down their hierarchy, each with the links that lead to it. A
/// link or a subclass starts from the type of the class, and in this order that is still in the cache.
fn downwards(pair: &Pair, classes: &[Concept]) -> Vec<Concept> {
    let told = &pair.rules().reverse().inclusions_by_sup;
    let links = pair.rules().links_by_part(&pair.concepts);
    let wanted: Bits = classes.iter().map(|class| class.index()).collect();
    let (mut walk, mut seen) = (Vec::with_capacity(classes.len()), Bits::default());
    let mut todo = Vec::from_iter(classes.iter().rev().copied());
    while let Some(class) = todo.pop() {
        if wanted.contains(class.index()) && seen.insert(class.index()) {
            walk.push(class);
            let leads_here = |&&link: &&Concept| match pair.concepts.shape(link) {
                Shape::Some(_, filler) => filler == class,
                _ => false,
            };
            walk.extend(links.get(class.index()).iter().filter(leads_here));
            todo.extend(told.get(class.index()).iter().rev().map(|inclusion| inclusion.sub));
        }
    }
    walk
}

/// The atoms that the version `with` gives a link to.
pub fn holders<'a>(pair: &'a Pair, link: Concept) -> impl Iterator<Item = Concept> + 'a {
    let inclusions = pair.rules().reverse().inclusions_by_sup.get(link.index());
    inclusions.iter().filter(|i| i.link && i.versions.has(pair.version())).map(|i| i.sub)
}

/// Whether a subproperty, chain or range is critical.
fn roles_differ(pair: &mut Pair) -> bool {
    let clauses = &pair.rules().clauses;
    let chains = clauses.chains.iter().filter(|chain| chain.versions == pair.version());
    let ranges = clauses.ranges.iter().filter(|range| range.versions == pair.version());
    let claims: Vec<Claim> = (chains.map(|chain| Claim::Chain(chain.roles.clone(), chain.sup)))
        .chain(ranges.map(|range| Claim::Range(range.role, range.range)))
        .collect();
    claims.iter().any(|claim| {
        let (sub, sup) = claim.as_inclusion(&mut pair.concepts);
        !pair.survives(sub, sup)
    })
}

/// The fillers of the steps that an edge over Σ sets off in the version `with` alone.
fn loosened_steps(pair: &Pair, sigma: &Sigma) -> Vec<Concept> {
    let mut loosened = Bits::default();
    for &role in &sigma.roles {
        for &sup in pair.roles_with().below.from(role) {
            if !pair.roles_without().below.holds(role, sup) {
                loosened.insert(sup.index());
            }
        }
    }
    let steps = |atom: &Concept| pair.rules().steps_by_filler.get(atom.index()).iter();
    let fillers = pair.concepts.all();
    fillers.filter(|atom| steps(atom).any(|step| loosened.contains(step.role.index()))).collect()
}

fn loses_effects(pair: &mut Pair, link: Concept) -> bool {
    let effects = pair.with.effects(&pair.concepts, link);

    let kept = pair.without.effects(&pair.concepts, link);
    if kept == effects {
        return false;
    }
    let mut kept = kept.to_vec();
    kept.sort_unstable();
    effects.iter().any(|effect| kept.binary_search(effect).is_err())
}
