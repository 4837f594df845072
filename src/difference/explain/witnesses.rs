//! Giving each witness an example and its causes, and telling which only repeat another.

use std::cmp::Reverse;

use super::finding::{Bare, Example, Finding};
use super::shrink::shrink;
use super::tracer::Tracer;
use crate::difference::causes::Trace;
use crate::difference::search::named::Named;
use crate::difference::search::{Focus, Forward, Pair, Relations, Sigma};
use crate::difference::{Detail, Options, Reason, Relation, Side, Undecided};
use crate::reasoner::el::{Bits, Concept};

/// Each try at shrinking leaves a node behind. Those may hold this many facts, and as many as the search left.
const SHRINKING: usize = 15_000_000;

pub struct Explainer<'a, 'f> {
    pub(super) pair: &'a mut Pair,
    pub(super) sigma: &'f Sigma,
    pub(super) forward: &'a mut Forward<'f>,
    tracer: &'a mut Tracer<'f>,
    options: &'a Options,
    /// The classes that a logical edit of either direction is about.
    edited: &'a Bits,
    /// Examples of classes on the right are shrunk until the version `with` holds so many facts.
    most_facts: usize,
    /// The classes that get no example. They come before the findings.
    pub bare: Vec<Bare>,
    pub findings: Vec<Finding>,
    pub further: Vec<Finding>,
    pub undecided: Vec<Undecided>,
}

impl<'a, 'f> Explainer<'a, 'f> {
    pub fn new(
        pair: &'a mut Pair,
        sigma: &'f Sigma,
        forward: &'a mut Forward<'f>,
        tracer: &'a mut Tracer<'f>,
        options: &'a Options,
        edited: &'a Bits,
    ) -> Self {
        let (bare, findings, further, undecided) = Default::default();
        let most_facts = 2 * pair.with.facts() + SHRINKING;
        Explainer {
            pair,
            sigma,
            forward,
            tracer,
            options,
            edited,
            most_facts,
            bare,
            findings,
            further,
            undecided,
        }
    }

    pub fn add_named(&mut self, named: &Named, focus: &Focus) {
        let concepts = &self.pair.concepts;
        self.undecided.extend(named.undecided.iter().map(|&class| Undecided {
            side: Side::Rhs,
            term: concepts.name(class),
            reason: Reason::Budget,
        }));
        if self.options.detail == Detail::Witnesses {
            let left = named.left.iter().map(|&(class, shown)| (Side::Lhs, class, shown));
            let right =
                named.right.iter().map(|&(c, sub)| (Side::Rhs, c, concepts.name(sub).is_some()));
            let unshown = named.right_unshown.iter().map(|&class| (Side::Rhs, class, false));
            let mut right = Vec::from_iter(right.chain(unshown));
            right.sort_unstable();
            let bare = |(side, class, in_hierarchy)| Bare {
                side,
                term: concepts.name(class),
                in_hierarchy,
            };
            self.bare.extend(left.chain(right).map(bare));
        } else {
            self.add_left(&named.left, &mut Relations::new(self.sigma, focus));
            self.add_right(&named.right);
        }
        for &(sub, sup) in &named.roles {
            let term = Some(self.pair.concepts.property(sub));
            self.add(Finding::new(Side::Role, term, false), Example::Roles(sub, sup));
        }
    }

    /// Adds a witness and returns its place. One whose example fails the recheck is undecided.
    pub fn add(&mut self, finding: Finding, example: Example) -> Option<usize> {
        let (side, term) = (finding.witness.side, finding.witness.term);
        let Some(finding) = self.illustrate(finding, example) else {
            self.undecided.push(Undecided { side, term, reason: Reason::Recheck });
            return None;
        };
        self.findings.push(finding);
        Some(self.findings.len() - 1)
    }

    /// Shrinks an example, rechecks it against both versions and traces its causes.
    pub fn illustrate(&mut self, mut finding: Finding, mut example: Example) -> Option<Finding> {
        if self.options.detail == Detail::Witnesses {
            return Some(finding);
        }
        if self.pair.is_full() || self.tracer.is_full() {
            return None;
        }
        let pair = &mut *self.pair;
        if let Example::Classes(sub, sup) = &mut example
            && (finding.witness.side != Side::Rhs || pair.with.facts() < self.most_facts)
        {
            (*sub, *sup) = shrink(pair, *sub, *sup);
        }
        let (sub, sup) = example.inclusion(&mut pair.concepts);
        if !pair.differs(sub, sup) {
            return None;
        }
        Trace { causes: finding.witness.causes, justification: finding.witness.justification } =
            self.tracer.trace(pair, &[(sub, sup)], self.options.justifications);
        finding.witness.is_vacuous =
            sup != Concept::BOTTOM && pair.with.entails(&pair.concepts, sub, Concept::BOTTOM);
        finding.example = Some(example);
        Some(finding)
    }

    pub(super) fn add_inherited(&mut self, mut finding: Finding, origin: usize, example: Example) {
        finding.witness.relation = Relation::Inherited(origin);
        if self.options.detail == Detail::Full {
            self.add(finding, example);
        } else {
            finding.witness.causes.clone_from(&self.findings[origin].witness.causes);
            // A short example costs nothing, and tells the kind of the witness.
            let concepts = &self.pair.concepts;
            finding.example = Some(example).filter(|&example| match example {
                Example::Classes(sub, sup) => concepts.size(sub) == 1 && concepts.size(sup) <= 2,
                Example::Roles(..) => true,
            });
            self.findings.push(finding);
        }
    }

    /// For a class whose superclasses differ: it stays satisfiable, and neither it nor an ancestor
    /// that it has in both versions was edited.
    pub(super) fn is_side_effect(&mut self, class: Concept) -> bool {
        let pair = &mut *self.pair;
        let nodes = pair.nodes(class, class);
        let edited = |&a: &Concept| self.edited.contains(a.index()) && pair.without.has(nodes.1, a);
        !pair.with.has(nodes.0, Concept::BOTTOM) && !pair.with.atoms(nodes.0).iter().any(edited)
    }

    /// Classes that the same concept shows are taken together, the most specific first.
    fn add_right(&mut self, classes: &[(Concept, Concept)]) {
        let mut classes = classes.to_vec();
        let pair = &mut *self.pair;
        classes.sort_by_cached_key(|&(class, sub)| {
            (pair.concepts.size(sub), sub, Reverse(pair.depth(class)))
        });
        for group in classes.chunk_by(|a, b| a.1 == b.1) {
            let mut origins: Vec<(Concept, usize)> = Vec::new();
            for &(class, sub) in group {
                let pair = &mut *self.pair;
                let in_hierarchy = pair.concepts.name(sub).is_some();
                let mut finding = Finding::new(Side::Rhs, pair.concepts.name(class), in_hierarchy);
                let mut is_below = |lower| {
                    let node = pair.with.node(&pair.concepts, lower);
                    class != Concept::BOTTOM && pair.with.has(node, class)
                };
                if let Some(&(_, origin)) = origins.iter().find(|&&(lower, _)| is_below(lower)) {
                    self.add_inherited(finding, origin, Example::Classes(sub, class));
                    continue;
                }
                if in_hierarchy && self.is_side_effect(sub) {
                    finding.witness.relation = Relation::SideEffect;
                }
                origins.extend(
                    self.add(finding, Example::Classes(sub, class)).map(|place| (class, place)),
                );
            }
        }
    }
}
