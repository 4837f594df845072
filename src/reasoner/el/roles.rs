//! What one version says about its object properties.

use super::clauses::{Chain, Clauses};
use super::reach::Reach;
use super::translate::Roles;
use super::{Concept, Concepts, Role, Unsupported, Versions};
use crate::model::Set;

/// The chains that imply a role `t`, sorted by where `t` itself stands in them. In a regular
/// hierarchy every other role in them is strictly lower than `t`, so the paths that imply `t` are
/// `left* (an edge | a lower path | plain) right*`, repeated if `t` is transitive (Horrocks and
/// Sattler, "Decidability of SHIQ with complex role inclusion axioms").
#[derive(Clone, Default)]
pub struct Paths {
    pub plain: Vec<Roles>,
    /// `w` for each `w ∘ t ⊑ t`.
    pub left: Vec<Roles>,
    /// `w` for each `t ∘ w ⊑ t`.
    pub right: Vec<Roles>,
    pub transitive: bool,
    /// The highest strict subroles that have chains of their own.
    pub lower: Vec<Role>,
}

impl Paths {
    fn has_chains(&self) -> bool {
        self.transitive || self.plain.len() + self.left.len() + self.right.len() > 0
    }
}

pub struct RoleBox {
    /// From a role to its superroles.
    pub below: Reach,
    /// From a role to those whose paths can begin with it.
    pub starts: Reach,
    /// From a role to those whose paths can end with it.
    pub ends: Reach,
    ranges: Vec<Concept>,
    paths: Vec<Option<Paths>>,
}

fn chains_of(clauses: &Clauses, version: Versions) -> impl Iterator<Item = &Chain> + Clone {
    clauses.chains.iter().filter(move |chain| chain.versions.has(version))
}

fn hierarchy(concepts: &Concepts, clauses: &Clauses, version: Versions) -> Reach {
    let simple = chains_of(clauses, version).filter(|chain| chain.roles.len() == 1);
    Reach::new(concepts, simple.map(|chain| (chain.roles[0], chain.sup)))
}

/// Whether a chain begins and whether it ends with its own role, and the roles between.
fn split<'a>(chain: &'a Chain, below: &Reach) -> (bool, bool, &'a [Role]) {
    let own = |&role: &Role| below.holds(role, chain.sup) && below.holds(chain.sup, role);
    match &chain.roles[..] {
        [first, last] if own(first) && own(last) => (true, true, &[]),
        [first, rest @ ..] if own(first) => (true, false, rest),
        [rest @ .., last] if own(last) => (false, true, rest),
        all => (false, false, all),
    }
}

/// Takes out the chains that make a version's hierarchy irregular, as they cannot be unfolded.
/// One that both versions have goes from both, or its absence would pass for a difference.
/// False if the hierarchy is too large to tell; then all chains are taken out.
pub fn drop_irregular_chains(concepts: &Concepts, clauses: &mut Clauses) -> bool {
    let mut irregular = Set::default();
    for version in [Versions::OLD, Versions::NEW] {
        let long = chains_of(clauses, version).filter(|chain| chain.roles.len() > 1);
        if long.clone().next().is_none() {
            continue;
        }
        let below = hierarchy(concepts, clauses, version);
        let uses = chains_of(clauses, version)
            .flat_map(|chain| chain.roles.iter().map(|&role| (role, chain.sup)));
        let used_by = Reach::new(concepts, uses);
        let circular = |chain: &&Chain| {
            split(chain, &below).2.iter().any(|&role| used_by.holds(chain.sup, role))
        };
        irregular.extend(long.filter(circular).map(|chain| chain.axiom));
        if below.is_full() || used_by.is_full() {
            clauses.chains.retain(|chain| chain.roles.len() == 1);
            return false;
        }
    }
    for chain in clauses.chains.extract_if(.., |chain| irregular.contains(&chain.axiom)) {
        clauses.unsupported.push((chain.axiom, Unsupported::IrregularChain));
    }
    true
}

impl RoleBox {
    pub fn new(concepts: &mut Concepts, clauses: &Clauses, version: Versions) -> RoleBox {
        let chains = chains_of(clauses, version);
        let below = hierarchy(concepts, clauses, version);
        let starts = Reach::new(concepts, chains.clone().map(|c| (c.roles[0], c.sup)));
        let ends =
            Reach::new(concepts, chains.clone().map(|c| (c.roles[c.roles.len() - 1], c.sup)));

        let mut told = vec![Vec::new(); concepts.roles().len()];
        for range in clauses.ranges.iter().filter(|range| range.versions.has(version)) {
            told[range.role.index()].push(range.range);
        }
        let roles: Vec<Role> = concepts.roles().collect();
        let range = |&role: &Role| {
            concepts.and_all(below.from(role).iter().flat_map(|sup| &told[sup.index()]).copied())
        };
        let has_ranges = told.iter().any(|ranges| !ranges.is_empty());
        let ranges = if has_ranges { roles.iter().map(range).collect() } else { Vec::new() };

        let mut paths = vec![Paths::default(); roles.len()];
        for chain in chains.filter(|chain| chain.roles.len() > 1) {
            let (first, last, rest) = split(chain, &below);
            for &role in below.from(chain.sup).iter().filter(|&&sup| below.holds(sup, chain.sup)) {
                let paths = &mut paths[role.index()];
                match (first, last) {
                    (true, true) => paths.transitive = true,
                    (true, false) => paths.right.push(rest.into()),
                    (false, true) => paths.left.push(rest.into()),
                    (false, false) => paths.plain.push(rest.into()),
                }
            }
        }
        let strictly = |sub, sup| below.holds(sub, sup) && !below.holds(sup, sub);
        let chained: Vec<Role> =
            roles.iter().copied().filter(|role| paths[role.index()].has_chains()).collect();
        for &sub in &chained {
            let mut above = below.from(sub).to_vec();
            above.retain(|&sup| strictly(sub, sup));
            let mut between = above.clone();
            between.retain(|mid| paths[mid.index()].has_chains() && !below.is_full());
            for sup in above {
                if !between.iter().any(|&mid| strictly(mid, sup)) {
                    paths[sup.index()].lower.push(sub);
                }
            }
        }
        if below.is_full() {
            // Chains that were sorted by a part of the hierarchy might unfold without end.
            paths.clear();
        }
        let complex = |paths: Paths| Some(paths).filter(|p| p.has_chains() || !p.lower.is_empty());
        RoleBox { below, starts, ends, ranges, paths: paths.into_iter().map(complex).collect() }
    }

    pub fn is_full(&self) -> bool {
        self.below.is_full() || self.starts.is_full() || self.ends.is_full()
    }

    /// The conjunction of the ranges of the role and of its superroles.
    pub fn range(&self, role: Role) -> Concept {
        self.ranges.get(role.index()).copied().unwrap_or(Concept::TOP)
    }

    /// `None` if nothing but a single edge implies the role.
    pub fn paths(&self, role: Role) -> Option<&Paths> {
        self.paths.get(role.index())?.as_ref()
    }
}
