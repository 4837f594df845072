//! The hypergraph: Horn rules over concepts, indexed by what triggers them.
//!
//! ```text
//! inclusion     X            ⊑ Y
//! link          X            ⊑ r some Y
//! conjunction   X and Y      ⊑ [X and Y]
//! step          r some X     ⊑ Y
//! ```

use std::sync::OnceLock;

use super::clauses::{Clauses, Inclusion};
use super::roles::{RoleBox, drop_irregular_chains};
use super::unfold::{Step, Unfolding};
use super::{Concept, Concepts, Shape, Table, Versions};

/// A conjunction, as one of its two premises sees it.
#[derive(Clone, Copy, Debug)]
pub struct Conjunction {
    pub partner: Concept,
    pub head: Concept,
}

pub struct Rules {
    pub clauses: Clauses,
    /// The number of concepts when the rules were made. Later ones occur in no rule.
    pub size: usize,
    pub unfolding: Unfolding,
    pub inclusions_by_sub: Table<Inclusion>,
    pub steps_by_filler: Table<Step>,
    /// Each conjunction once, under the premise that fewer conjunctions share.
    pub conjunctions_by_watch: Table<Conjunction>,
    /// Each conjunction once more, under its other premise.
    pub conjunctions_by_partner: Table<Conjunction>,
    /// The places among the clauses of the chains that a role is a link of.
    pub chains_by_role: Table<usize>,
    steps: Vec<Step>,
    roles: [RoleBox; 2],
    /// False if the chains were left out, as there are too many.
    has_chains: bool,
    reverse: OnceLock<Reverse>,
    links_by_part: OnceLock<Table<Concept>>,
}

/// The indexes that a comparison needs and plain reasoning does not.
pub struct Reverse {
    pub inclusions_by_sup: Table<Inclusion>,
    pub steps_by_head: Table<Step>,
}

impl Rules {
    pub fn new(concepts: &mut Concepts, mut clauses: Clauses) -> Rules {
        let has_chains = drop_irregular_chains(concepts, &mut clauses);
        let roles = [Versions::OLD, Versions::NEW].map(|v| RoleBox::new(concepts, &clauses, v));
        let unfolding = Unfolding::new(concepts, &clauses, [&roles[0], &roles[1]]);
        let size = concepts.len();

        let (mut conjunctions, mut steps) = (Vec::new(), unfolding.steps.clone());
        let mut shared_by = vec![0u32; size];
        for head in concepts.all().filter(|head| unfolding.recognised.contains(head.index())) {
            match concepts.shape(head) {
                Shape::And(a, b) => {
                    conjunctions.push([a, b, head]);
                    shared_by[a.index()] += 1;
                    shared_by[b.index()] += 1;
                }
                Shape::Some(role, filler) => {
                    steps.push(Step { filler, role, head, versions: Versions::BOTH });
                }
                _ => {}
            }
        }
        for [a, b, _] in &mut conjunctions {
            if shared_by[a.index()] >= shared_by[b.index()] {
                std::mem::swap(a, b);
            }
        }
        let under = |own: usize| {
            let row = |parts: &[Concept; 3]| {
                (parts[own].index(), Conjunction { partner: parts[1 - own], head: parts[2] })
            };
            Table::new(size, conjunctions.iter().map(row))
        };
        let inclusions = clauses.inclusions.iter().chain(&unfolding.inclusions);
        let links =
            clauses.chains.iter().enumerate().flat_map(|(place, chain)| {
                chain.roles.iter().map(move |role| (role.index(), place))
            });
        Rules {
            chains_by_role: Table::new(concepts.roles().len(), links),
            inclusions_by_sub: Table::new(size, inclusions.map(|&i| (i.sub.index(), i))),
            steps_by_filler: Table::new(size, steps.iter().map(|&s| (s.filler.index(), s))),
            conjunctions_by_watch: under(0),
            conjunctions_by_partner: under(1),
            reverse: OnceLock::new(),
            links_by_part: OnceLock::new(),
            clauses,
            size,
            unfolding,
            steps,
            roles,
            has_chains,
        }
    }

    pub fn roles(&self, version: Versions) -> &RoleBox {
        &self.roles[usize::from(version == Versions::NEW)]
    }

    /// Whether the property hierarchy has passed its [limit](super::limits).
    pub fn is_full(&self) -> bool {
        !self.has_chains || self.roles.iter().any(RoleBox::is_full)
    }

    pub fn inclusions(&self) -> impl Iterator<Item = &Inclusion> + Clone {
        self.clauses.inclusions.iter().chain(&self.unfolding.inclusions)
    }

    /// All the conjunctions of which the atom is a premise.
    pub fn conjunctions_of(&self, atom: Concept) -> impl Iterator<Item = &Conjunction> {
        let watched = self.conjunctions_by_watch.get(atom.index());
        watched.iter().chain(self.conjunctions_by_partner.get(atom.index()))
    }

    /// The existential restrictions whose filler has the concept for a conjunct.
    pub fn links_by_part(&self, concepts: &Concepts) -> &Table<Concept> {
        self.links_by_part.get_or_init(|| {
            let mut parts = Vec::new();
            for link in concepts.all().take(self.size) {
                if let Shape::Some(_, filler) = concepts.shape(link) {
                    parts.extend(concepts.conjuncts(filler).into_iter().map(|part| (part, link)));
                }
            }
            Table::new(self.size, parts.iter().map(|&(part, link)| (part.index(), link)))
        })
    }

    pub fn reverse(&self) -> &Reverse {
        self.reverse.get_or_init(|| {
            let size = self.size;
            Reverse {
                inclusions_by_sup: Table::new(size, self.inclusions().map(|&i| (i.sup.index(), i))),
                steps_by_head: Table::new(size, self.steps.iter().map(|&s| (s.head.index(), s))),
            }
        })
    }
}
