//! Which concepts can lead to given atoms, told from the shape of the rules without saturating.
//!
//! The answer errs on the side of too many: a concept that is not upstream has none of the atoms
//! anywhere in its canonical model.

use super::pair::Pair;
use crate::reasoner::el::{Bits, Concept, Concepts, Role, Shape};

#[derive(Default)]
pub struct Upstream {
    /// Atoms whose holding can lead to a target.
    atoms: Bits,
    /// Links whose successor can lead to one.
    links: Bits,
    /// Roles all of whose links can.
    roles: Bits,
    everything: bool,
}

enum Mark {
    Atom(Concept),
    Link(Concept),
}

impl Upstream {
    pub fn everything() -> Upstream {
        Upstream { everything: true, ..Upstream::default() }
    }

    pub fn has_link(&self, link: Concept) -> bool {
        self.everything || self.links.contains(link.index())
    }

    /// For a concept that the rules know.
    pub fn has(&self, concepts: &Concepts, concept: Concept) -> bool {
        let marked = |part: &Concept| self.atoms.contains(part.index()) || self.has_link(*part);
        self.everything || concepts.conjuncts(concept).iter().any(marked)
    }

    /// Adds targets, and returns the links that are upstream only now.
    pub fn extend(&mut self, pair: &Pair, targets: &[Concept]) -> Vec<Concept> {
        let concepts = &pair.concepts;
        let links =
            concepts.all().take(pair.rules().size).filter_map(|c| match concepts.shape(c) {
                Shape::Some(role, _) => Some((c, role)),
                _ => None,
            });
        let mut todo: Vec<Mark> = targets.iter().copied().map(Mark::Atom).collect();
        let mut found = Vec::new();
        while !todo.is_empty() && !self.everything {
            let mut roles = self.spread(pair, &mut todo, &mut found);
            if self.atoms.contains(Concept::TOP.index()) {
                found.extend(links.clone().map(|(link, _)| link).filter(|&l| !self.has_link(l)));
                self.everything = true;
            }
            let by_range = |&role: &Role| self.has(concepts, pair.roles_with().range(role));
            roles.extend(concepts.roles().filter(by_range));
            roles.retain(|role| self.roles.insert(role.index()));
            if !roles.is_empty() {
                let marked = links.clone().filter(|(_, role)| self.roles.contains(role.index()));
                todo.extend(marked.map(|(link, _)| Mark::Link(link)));
            }
        }
        found
    }

    /// Follows the rules backwards. Returns the roles of which any edge leads to a target.
    fn spread(&mut self, pair: &Pair, todo: &mut Vec<Mark>, found: &mut Vec<Concept>) -> Vec<Role> {
        let (concepts, reverse) = (&pair.concepts, pair.rules().reverse());
        let (links_by_part, mut roles) = (pair.rules().links_by_part(concepts), Vec::new());
        while let Some(mark) = todo.pop() {
            let (concept, is_link) = match mark {
                Mark::Atom(atom) if self.atoms.insert(atom.index()) => (atom, false),
                Mark::Link(link) if self.links.insert(link.index()) => (link, true),
                _ => continue,
            };
            let inclusions = reverse.inclusions_by_sup.get(concept.index()).iter();
            let own = inclusions.filter(|i| i.link == is_link && i.versions.has(pair.version()));
            todo.extend(own.map(|inclusion| Mark::Atom(inclusion.sub)));
            let is_some = matches!(concepts.shape(concept), Shape::Some(..));
            if is_link || !is_some {
                todo.extend(links_by_part.get(concept.index()).iter().map(|&l| Mark::Link(l)));
            }
            if is_link {
                found.push(concept);
                continue;
            }
            if let Shape::And(a, b) = concepts.shape(concept) {
                // Both parts must hold, so whatever leads to the whole leads to either one.
                let cost = |part: Concept| match concepts.shape(part) {
                    _ if self.atoms.contains(part.index()) => 0,
                    Shape::Some(..) => usize::MAX,
                    _ => 1 + reverse.inclusions_by_sup.get(part.index()).len(),
                };
                todo.push(Mark::Atom(if cost(a) <= cost(b) { a } else { b }));
            }
            for step in reverse.steps_by_head.get(concept.index()) {
                if step.filler == Concept::TOP && !pair.is_full() {
                    let below = &pair.roles_with().below;
                    roles.extend(concepts.roles().filter(|&role| below.holds(role, step.role)));
                } else if step.versions.has(pair.version()) {
                    todo.push(Mark::Atom(step.filler));
                }
            }
        }
        roles
    }
}
