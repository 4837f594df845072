//! What exists somewhere: the elements beyond an edge that no watched property shows.
//!
//! A query can ask for such an element, but cannot say how it is reached. So any element of the
//! other version's model will do that simulates it. If none does, the query asks for all that tells
//! it from each of them.

use std::cmp::Reverse;

use super::search::{Claim, Lead};
use crate::difference::search::{Backward, Context, Focus, Forward, Pair, Sigma};
use crate::model::{Id, Op, Set, Store};
use crate::reasoner::el::{Concept, Node, Role, Saturation, contains};

/// How many classes of an asserted individual are asked for.
const MOST_ASKED: usize = 4;

pub struct Anywhere<'a, 'f> {
    pub pair: &'a mut Pair,
    pub sigma: &'f Sigma,
    pub focus: &'f Focus,
    pub forward: &'a mut Forward<'f>,
}

pub fn is_hidden(pair: &Pair, sigma: &Sigma, role: Role) -> bool {
    !pair.roles_with().below.from(role).iter().any(|&sup| sigma.has_role(sup))
}

/// The links that lead on from a node, nearest first, but for those that are not wanted.
fn links_from(model: &Saturation, node: Node, is_wanted: impl Fn(Concept) -> bool) -> Vec<Concept> {
    let (mut links, mut seen, mut done) = (Vec::new(), Set::default(), 0);
    let mut next = Some(node);
    while let Some(node) = next {
        let own = model.links(node).iter().copied();
        links.extend(own.filter(|&link| seen.insert(link) && is_wanted(link)));
        next = links.get(done).map(|&link| model.edge(link).1);
        done += 1;
    }
    links
}

impl<'f> Anywhere<'_, 'f> {
    /// A Σ-concept of which `concept` makes an instance in `with`, and `same` none in `without`.
    pub fn unmatched(&mut self, concept: Concept, same: Concept) -> Option<Concept> {
        let pair = &mut *self.pair;
        let (root, other) = pair.nodes(concept, same);
        let size = pair.rules().size;
        let is_unchanged =
            |link: Concept| link.index() < size && !self.focus.affected.has_link(link);
        let is_shared =
            |&link: &Concept| is_unchanged(link) && contains(pair.without.links(other), link);
        if pair.with.has(root, Concept::BOTTOM)
            || pair.without.has(other, Concept::BOTTOM)
            || pair.with.links(root).iter().all(is_shared)
        {
            return None;
        }
        let kept = links_from(&pair.without, other, |_| true);
        let targets = kept.iter().map(|&link| pair.without.edge(link).1);
        let others: Vec<Node> = [other].into_iter().chain(targets).collect();
        let kept: Set<Concept> = kept.into_iter().collect();
        for link in
            links_from(&pair.with, root, |link| !(is_unchanged(link) && kept.contains(&link)))
        {
            let (role, target) = pair.with.edge(link);
            let twin = kept.contains(&link).then(|| pair.without.edge(link).1);
            if is_hidden(pair, self.sigma, role)
                && !twin.iter().chain(&others).any(|&it| self.forward.simulates(pair, (target, it)))
            {
                return Some(self.describe(target, &others));
            }
        }
        None
    }

    /// A concept that holds at a node of `with`, and at none of some nodes that do not simulate it.
    fn describe(&mut self, node: Node, others: &[Node]) -> Concept {
        let pair = &mut *self.pair;
        let holds = |pair: &mut Pair, parts: &[Concept], other: Node| {
            parts.iter().all(|&part| pair.without.holds(&pair.concepts, other, part))
        };
        let mut parts = Vec::new();
        for &other in others {
            if holds(pair, &parts, other) {
                parts.extend(self.forward.distinction(pair, (node, other)));
            }
        }
        for at in (0..parts.len()).rev() {
            let part = parts.remove(at);
            if others.iter().any(|&other| holds(pair, &parts, other)) {
                parts.insert(at, part);
            }
        }
        pair.concepts.and_all(parts)
    }

    /// For any ontology: whether all data that entails an atom with a link keeps what that link
    /// leads to. It does if the least that such data entails in `without` is enough. For the
    /// other atoms, some data is tried. Gives what differs, and whether any atom was in doubt.
    pub fn beyond_names(&mut self, backward: &mut Backward<'f>) -> (Option<Lead>, bool) {
        let (rules, version) = (std::sync::Arc::clone(self.pair.rules()), self.pair.version());
        let has_link = |atom: Concept| {
            let mut inclusions = rules.inclusions_by_sub.get(atom.index()).iter();
            inclusions.any(|it| it.link && it.versions.has(version))
        };
        let concepts = &self.pair.concepts;
        let atoms = concepts.all().take(rules.size);
        let affected: Vec<Concept> =
            atoms.filter(|&it| has_link(it) && self.focus.affected.has(concepts, it)).collect();
        let mut tried = affected.clone();
        tried.retain(|&atom| self.sigma.expresses(concepts, atom));

        let mut doubtful = Vec::new();
        for (atom, entries) in backward.bounds(self.pair, &affected) {
            // What a range gives for free, the helper class of its targets gives too.
            for entry in entries.iter().filter(|it| has_link(atom) && it.context == Context::PLAIN)
            {
                let least = self.pair.concepts.and_all(entry.atoms.iter().copied());
                doubtful.extend(self.unmatched(atom, least).map(|_| atom));
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        let instances = backward.instances(self.pair, &doubtful);
        let entries = doubtful.iter().filter_map(|atom| instances.get(atom)).flatten();
        tried.extend(
            entries.filter(|it| it.context == Context::PLAIN).filter_map(|it| it.concept()),
        );
        let lead = tried.into_iter().find_map(|data| {
            Some(Lead::new(None, data, Claim::Anywhere(self.unmatched(data, data)?)))
        });
        (lead, !doubtful.is_empty())
    }
}

/// An asserted individual exists whatever the data, watched or not.
pub fn asserted(store: &Store, pair: &mut Pair, sigma: &Sigma, edits: &[Id]) -> Vec<Lead> {
    let (mut leads, mut seen) = (Vec::new(), Set::default());
    for &edit in edits {
        if let (Op::ClassAssertion, &[class, _]) = (store.op(edit), store.args(edit))
            && let Some(class) = pair.concepts.find_class(class)
        {
            let mut above = pair.with.type_of(&pair.concepts, class).to_vec();
            above.retain(|&it| it > Concept::BOTTOM && sigma.has_class(it));
            above.sort_by_cached_key(|&it| Reverse(pair.depth(it)));
            for class in above.into_iter().take(MOST_ASKED).filter(|&it| seen.insert(it)) {
                leads.push(Lead::new(
                    pair.concepts.name(class),
                    Concept::TOP,
                    Claim::Anywhere(class),
                ));
            }
        }
    }
    leads
}
