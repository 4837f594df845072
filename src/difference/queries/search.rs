//! The search of one direction, over the EL parts with their helper names.

use std::cmp::Reverse;

use super::anywhere::{Anywhere, is_hidden};
use super::helpers::Helpers;
use crate::difference::explain::shrink;
use crate::difference::search::general::{General, GeneralSearch};
use crate::difference::search::named::NamedSearch;
use crate::difference::search::{Backward, Focus, Forward, Losses, Outline, Pair, Sigma};
use crate::difference::{Reason, Side};
use crate::model::{Id, Map, Set};
use crate::reasoner::Budget;
use crate::reasoner::el::{Concept, Role, Shape};

/// What follows from some data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The individual at its root is in a class.
    Root(Concept),
    /// Something is.
    Anywhere(Concept),
    /// The data is a path, and this role leads from its start to its end.
    Shortcut(Role),
}

/// A difference between the EL parts, which the whole versions are yet to confirm.
#[derive(Clone, Copy, Debug)]
pub struct Lead {
    pub term: Option<Id>,
    /// A tree of assertions, as the concept that describes its root.
    pub data: Concept,
    pub claim: Claim,
    /// The earlier lead that it only repeats.
    pub origin: Option<usize>,
}

impl Lead {
    pub fn new(term: Option<Id>, data: Concept, claim: Claim) -> Lead {
        Lead { term, data, claim, origin: None }
    }
}

#[derive(Default)]
pub struct Found {
    pub leads: Vec<Lead>,
    /// The classes that may follow from more data than they did, for which the budget ran out.
    pub open: Vec<Option<Id>>,
    /// Why there may be a difference though there is no lead.
    pub gap: Option<Reason>,
}

pub struct Search<'a> {
    pub sigma: &'a Sigma,
    pub helpers: &'a Helpers,
    /// The witnesses that subclass statements gave.
    pub known: Set<(Side, Option<Id>)>,
    pub is_conjunctive: bool,
    /// Whether the module of the version `with` is known to be one.
    pub is_terminology: bool,
    pub budget: u64,
}

impl Search<'_> {
    pub fn run(&self, pair: &mut Pair) -> Found {
        let has_hidden = self.is_conjunctive
            && pair.concepts.roles().any(|role| is_hidden(pair, self.sigma, role));
        let has_chains = pair.rules().clauses.has_long_chains();
        let mut found = Found::default();
        if (has_hidden || !self.helpers.is_empty() || has_chains && self.known.is_empty())
            && let Some(outline) = Outline::new(pair, self.sigma)
        {
            outline.prepare(&pair.concepts, &mut pair.with);
            outline.prepare(&pair.concepts, &mut pair.without);
            let focus = outline.finish(pair);
            found = self.within(pair, &focus, has_hidden);
        }
        if pair.is_full() {
            return Found { gap: Some(Reason::TooLarge), ..Found::default() };
        }
        mark_repeats(pair, &mut found.leads);
        found
    }

    fn within(&self, pair: &mut Pair, focus: &Focus, has_hidden: bool) -> Found {
        let (sigma, mut found) = (self.sigma, Found::default());
        let forward = &mut Forward::new(pair, sigma, focus);
        if pair.is_full() {
            return found;
        }
        let backward = &mut Backward::new(pair, sigma, focus, Budget::new(self.budget));
        let mut has_named = false;
        if !self.helpers.is_empty() {
            let losses = &Losses::new(pair, sigma, focus);
            // The rules for the helper names make no plain terminology.
            let (terminologies, wants_examples) = (None, true);
            let named = NamedSearch {
                pair,
                sigma,
                losses,
                forward,
                backward,
                terminologies,
                wants_examples,
            }
            .find();
            has_named = !named.is_empty();
            found.open = named.undecided.iter().map(|&class| pair.concepts.name(class)).collect();
            found.leads = self.on_right(pair, &named.right);
            let left = named.left.iter().map(|&(class, _)| class).collect();
            for (term, data) in self.assertions(pair, left) {
                let claim = forward.consequence(pair, data);
                found.leads.extend(claim.and_then(|claim| self.lead(pair, term, data, claim)));
            }
        }
        if has_hidden {
            let mut classes = focus.classes.clone();
            classes.retain(|&class| sigma.has_class(class));
            let assertions = self.assertions(pair, classes);
            let mut anywhere = Anywhere { pair, sigma, focus, forward };
            for (term, data) in assertions {
                let whole = self.helpers.with_source(&mut anywhere.pair.concepts, data);
                let claim = anywhere.unmatched(data, whole).map(Claim::Anywhere);
                found.leads.extend(claim.map(|claim| Lead::new(term, data, claim)));
            }
        }
        let mut seen = Set::default();
        found.leads.retain(|lead| seen.insert(lead.term));
        if !self.known.is_empty() || !found.leads.is_empty() {
            return found;
        }

        if has_named {
            found.gap = Some(Reason::NoProof);
        } else if !self.is_terminology && !self.helpers.is_empty() {
            match (GeneralSearch { pair, sigma, focus, forward, backward }).find() {
                General::Differs(data, claim) => {
                    found.leads.extend(self.lead(pair, None, data, claim))
                }
                General::Undecided(reason) => found.gap = Some(reason),
                General::Same => {}
            }
        }
        if !self.is_terminology && has_hidden && found.leads.is_empty() {
            let (lead, is_in_doubt) =
                Anywhere { pair, sigma, focus, forward }.beyond_names(backward);
            found.leads.extend(lead);
            found.gap = found.gap.or(is_in_doubt.then_some(Reason::NoProof));
        }
        // The edge of a loose chain can join two individuals, or close a circle in a query. Between
        // individuals it takes property axioms alone, so there it cannot differ unless those do.
        if !self.is_terminology
            && !forward.loose_chains.is_empty()
            && (self.is_conjunctive || hierarchies_differ(pair))
        {
            found.leads.extend(self.shortcut(pair, forward));
            found.gap = found.gap.or(Some(Reason::RangeOrChain));
        }
        found
    }

    /// Data of one assertion, each with its term: the classes that are no witnesses on the left so
    /// far, general ones first, and then an edge of each watched property.
    fn assertions(&self, pair: &mut Pair, mut classes: Vec<Concept>) -> Vec<(Option<Id>, Concept)> {
        classes.retain(|&class| !self.known.contains(&(Side::Lhs, pair.concepts.name(class))));
        classes.sort_by_cached_key(|&class| pair.depth(class));
        let (mut assertions, mut edges) = (Vec::new(), Vec::new());
        for class in classes {
            let name = pair.concepts.name(class);
            match name.and_then(|name| self.helpers.properties(name)) {
                Some(properties) => edges.push((Some(properties[0]), class)),
                None => assertions.push((name, class)),
            }
        }
        for &role in &self.sigma.roles {
            let property = pair.concepts.property(role);
            if self.helpers.properties(property).is_none() {
                assertions.push((Some(property), pair.concepts.some(role, Concept::TOP)));
            }
        }
        assertions.extend(edges);
        assertions
    }

    /// The classes that other data falls under, the most specific first.
    fn on_right(&self, pair: &mut Pair, classes: &[(Concept, Concept)]) -> Vec<Lead> {
        let mut classes = classes.to_vec();
        classes.retain(|&(class, data)| {
            // Data that contradicts the version falls under everything, which is said once.
            !self.known.contains(&(Side::Rhs, pair.concepts.name(class)))
                && (class == Concept::BOTTOM
                    || !pair.with.entails(&pair.concepts, data, Concept::BOTTOM))
        });
        classes.sort_by_cached_key(|&(class, _)| Reverse(pair.depth(class)));
        let lead = |(class, data): (Concept, Concept)| {
            let term = pair.concepts.name(class);
            self.lead(pair, term, data, class)
        };
        classes.into_iter().filter_map(lead).collect()
    }

    /// `None` for a plain subclass statement, if there are witnesses of that kind already.
    fn lead(
        &self,
        pair: &mut Pair,
        term: Option<Id>,
        data: Concept,
        claim: Concept,
    ) -> Option<Lead> {
        let (data, claim) = shrink(pair, data, claim);
        let concepts = &pair.concepts;
        let parts = [data, claim].into_iter().flat_map(|side| concepts.parts(side, |_| false));
        let mut names = parts.filter_map(|part| match concepts.shape(part) {
            Shape::Some(role, _) => Some(concepts.property(role)),
            _ => concepts.name(part),
        });
        let is_new = self.known.is_empty() || names.any(|it| self.helpers.properties(it).is_some());
        is_new.then(|| Lead::new(term, data, Claim::Root(claim)))
    }

    /// A path of watched properties whose ends a chain joins in the version `with` alone.
    fn shortcut(&self, pair: &mut Pair, forward: &Forward) -> Option<Lead> {
        let mut watched = self.sigma.roles.clone();
        watched.retain(|&role| self.helpers.properties(pair.concepts.property(role)).is_none());
        for chain in forward.loose_chains.iter() {
            let below = |&link: &Role| {
                let below = watched.iter().filter(|&&it| pair.roles_with().below.holds(it, link));
                below.copied().min_by_key(|&role| role != link)
            };
            let Some(path) = chain.roles.iter().map(below).collect::<Option<Vec<Role>>>() else {
                continue;
            };
            for &role in chain.implied.iter().filter(|role| watched.contains(role)) {
                let marked = pair.concepts.path(&path, Concept::MARKER);
                let edge = pair.concepts.some(role, Concept::MARKER);
                if pair.differs(marked, edge) {
                    let term = Some(pair.concepts.property(role));
                    let data = pair.concepts.path(&path, Concept::TOP);
                    return Some(Lead::new(term, data, Claim::Shortcut(role)));
                }
            }
        }
        None
    }
}

/// Whether the version `with` has a subproperty or a chain that the other lacks.
fn hierarchies_differ(pair: &Pair) -> bool {
    let chains = &pair.rules().clauses.chains;
    chains.iter().filter(|chain| chain.versions == pair.version()).any(|chain| {
        chain.roles.len() > 1 || !pair.roles_without().below.holds(chain.roles[0], chain.sup)
    })
}

/// A lead repeats an earlier one if it has the same claim for data that says more, or a weaker
/// claim for the same data.
fn mark_repeats(pair: &mut Pair, leads: &mut [Lead]) {
    let mut origins_by_claim: Map<Claim, Vec<usize>> = Map::default();
    let mut origins_by_data: Map<Concept, Vec<usize>> = Map::default();
    for at in 0..leads.len() {
        let Lead { data, claim, .. } = leads[at];
        let (same_claim, same_data) =
            (origins_by_claim.entry(claim).or_default(), origins_by_data.entry(data).or_default());
        let mut is_below = |sub, sup| pair.with.entails(&pair.concepts, sub, sup);
        let origin = same_claim.iter().chain(&*same_data).copied().find(|&origin| {
            let earlier = leads[origin];
            match (earlier.claim, claim) {
                _ if earlier.claim == claim => is_below(data, earlier.data),
                (Claim::Root(sub), Claim::Root(sup))
                | (Claim::Anywhere(sub), Claim::Anywhere(sup)) => is_below(sub, sup),
                _ => false,
            }
        });
        leads[at].origin = origin;
        if origin.is_none() {
            same_claim.push(at);
            same_data.push(at);
        }
    }
}
