//! The rules that recognise a concept on a left-hand side.
//!
//! Chains are unfolded into the rules of each `r some X`. After that, the atoms that hold at an
//! element depend only on the atoms that hold at its direct successors, which the backward search
//! relies on.

use super::clauses::{Clauses, Inclusion};
use super::roles::{Paths, RoleBox};
use super::{Bits, Concept, Concepts, Role, Shape, Versions};

/// `role some filler ⊑ head`, over a single edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub filler: Concept,
    pub role: Role,
    pub head: Concept,
    pub versions: Versions,
}

#[derive(Default)]
pub struct Unfolding {
    /// The compound concepts that are recognised.
    pub recognised: Bits,
    /// The steps that chains add to the plain one of each recognised `r some X`.
    pub steps: Vec<Step>,
    pub inclusions: Vec<Inclusion>,
}

impl Unfolding {
    pub fn new(concepts: &mut Concepts, clauses: &Clauses, roles: [&RoleBox; 2]) -> Unfolding {
        let mut unfolding = Unfolding::default();
        for (version, roles) in [Versions::OLD, Versions::NEW].into_iter().zip(roles) {
            let mut seen = Bits::default();
            let mut todo: Vec<Concept> = clauses.inclusions.iter().map(|i| i.sub).collect();
            todo.extend(&clauses.goals);
            while let Some(concept) = todo.pop() {
                if !seen.insert(concept.index()) {
                    continue;
                }
                match concepts.shape(concept) {
                    Shape::And(a, b) => todo.extend([a, b]),
                    Shape::Some(role, filler) => {
                        todo.push(filler);
                        if let Some(paths) = roles.paths(role) {
                            let known = unfolding.inclusions.len();
                            unfolding.add(concepts, version, paths, role, filler);
                            todo.extend(unfolding.inclusions[known..].iter().map(|i| i.sub));
                        }
                    }
                    _ => continue,
                }
                unfolding.recognised.insert(concept.index());
            }
        }
        unfolding.merge_versions();
        unfolding
    }

    fn add(
        &mut self,
        concepts: &mut Concepts,
        versions: Versions,
        paths: &Paths,
        role: Role,
        filler: Concept,
    ) {
        let head = concepts.some(role, filler);
        let mut include = |sub, sup| self.inclusions.push(Inclusion::derived(sub, sup, versions));
        let only_edges = paths.plain.is_empty() && paths.lower.is_empty();
        let mut end = filler;
        if !paths.right.is_empty() || paths.transitive && !only_edges {
            end = concepts.intern(Shape::Tail(role, filler));
            self.steps.push(Step { filler: end, role, head, versions });
            include(filler, end);
            for rest in &paths.right {
                include(concepts.path(rest, end), end);
            }
            if paths.transitive {
                include(head, end);
            }
        } else if paths.transitive {
            self.steps.push(Step { filler: head, role, head, versions });
        }
        for &lower in &paths.lower {
            include(concepts.some(lower, end), head);
        }
        for chain in &paths.plain {
            include(concepts.path(chain, end), head);
        }
        for start in &paths.left {
            include(concepts.path(start, head), head);
        }
    }

    /// Makes one rule of the two that the versions have in common.
    fn merge_versions(&mut self) {
        self.steps.sort_unstable();
        self.steps.dedup_by(|next, kept| {
            let same = Step { versions: kept.versions, ..*next } == *kept;
            kept.versions = kept.versions.with(if same { next.versions } else { kept.versions });
            same
        });
        self.inclusions.sort_unstable_by_key(|inclusion| (inclusion.sub, inclusion.sup));
        self.inclusions.dedup_by(|next, kept| {
            let same = (next.sub, next.sup) == (kept.sub, kept.sup);
            kept.versions = kept.versions.with(if same { next.versions } else { kept.versions });
            same
        });
    }
}
