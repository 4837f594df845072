//! The plain relations that differ for a class: `A ⊑ r some B`, with `r` and `B` in Σ.
//!
//! The forward simulation stops at the first edge that has no match, and the concept that it builds
//! from there can be nested deep, though the class differs in a plain relation too. So this asks
//! for one outright. All that a class is related to, it reaches over one of its links, and a link
//! that both versions give it is examined once for all the classes that have it.

use super::focus::Focus;
use super::pair::Pair;
use super::sigma::Sigma;
use crate::model::{Map, Set};
use crate::reasoner::el::{Concept, Role, contains, lacking};

pub struct Relations<'a> {
    sigma: &'a Sigma,
    focus: &'a Focus,
    /// Whether a link by itself gives a plain relation in `with` alone.
    differs_by_link: Map<Concept, bool>,
}

impl<'a> Relations<'a> {
    pub fn new(sigma: &'a Sigma, focus: &'a Focus) -> Self {
        Relations { sigma, focus, differs_by_link: Map::default() }
    }

    /// The most specific `r some B` that only the version `with` entails of a class.
    pub fn of(&mut self, pair: &mut Pair, class: Concept) -> Option<Concept> {
        let nodes = pair.nodes(class, class);
        let mut links = pair.with.links(nodes.0).to_vec();
        links.retain(|&link| {
            !contains(pair.without.links(nodes.1), link) || self.link_differs(pair, link)
        });
        let (role, filler) = self.most_specific(pair, class, &links)?;
        Some(pair.concepts.some(role, filler))
    }

    fn link_differs(&mut self, pair: &mut Pair, link: Concept) -> bool {
        if link.index() < pair.rules().size && !self.focus.affected.has_link(link) {
            return false;
        }
        if let Some(&known) = self.differs_by_link.get(&link) {
            return known;
        }
        let differs = self.most_specific(pair, link, &[link]).is_some();
        self.differs_by_link.insert(link, differs);
        differs
    }

    /// Looks along the roles whose paths can start with one of the links.
    fn most_specific(
        &self,
        pair: &mut Pair,
        concept: Concept,
        links: &[Concept],
    ) -> Option<(Role, Concept)> {
        let nodes = pair.nodes(concept, concept);
        let starts = |&link: &Concept| pair.roles_with().starts.from(pair.with.edge(link).0);
        let mut roles: Vec<Role> = links.iter().flat_map(starts).copied().collect();
        roles.retain(|&role| self.sigma.has_role(role));
        roles.sort_unstable();
        roles.dedup();

        let mut best = None;
        for role in roles {
            let kept = pair.without.successors(nodes.1, role);
            let kept_by_root: Map<Concept, _> =
                kept.iter().map(|&(node, _)| (pair.without.root(node)[0], node)).collect();
            let mut names: Set<Concept> = Set::default();
            for &(target, _) in pair.with.successors(nodes.0, role).iter() {
                // The successor for the same concept mostly accounts for all of its names.
                let same = kept_by_root.get(&pair.with.root(target)[0]);
                let accounted = same.map_or(&[][..], |&same| pair.without.atoms(same));
                let open = lacking(pair.with.atoms(target), accounted);
                names.extend(open.filter(|&atom| self.sigma.has_class(atom)));
            }
            names.retain(|&name| !kept.iter().any(|&(node, _)| pair.without.has(node, name)));
            let superroles = pair.roles_with().below.from(role).len();
            for name in names {
                best = best.max(Some((pair.depth(name), superroles, role, name)));
            }
        }
        best.map(|(_, _, role, name)| (role, name))
    }
}
