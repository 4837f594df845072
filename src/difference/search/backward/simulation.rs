//! The classes on the right between two [plain terminologies](Terminology), without any type but
//! those of names and links. This is the backward simulation of Ecke, Ludwig and Walther ("The
//! concept difference for EL-terminologies using hypergraphs"), worked out from the goals.
//!
//! A *gap* from X to A is a Σ-concept that entails the atom X in `with`, and not the atom A in
//! `without`. A class is a witness if it has a gap to itself. The gaps are a least fixpoint:
//!
//! ```text
//! A is a conjunction in `without`     X has a gap to some conjunct of A
//! else X is one in `with`             each conjunct of X has a gap to A
//! else X is a class                   a name is one
//! else X is `r some Y`                a name is one; or `s some C` is, for an s ⊑ r in Σ, where C is
//!                                     a gap from Y to B if A is `t some B` with s ⊑ t in `without`,
//!                                     and otherwise any Σ-concept below Y
//! ```
//!
//! The paper tries every name below X. If X is written in Σ and is no gap itself, then it entails A
//! in `without`, so only a name that loses X can be one. [`Losses`] has those.

use smallvec::SmallVec;

use super::{Backward, Context};
use crate::difference::search::focus::holders;
use crate::difference::search::{Losses, Pair, Terminology};
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Conjuncts, Role, Shape, Table, contains};

/// With a small signature or long lines of definitions, the pairs of atoms can be quadratic in
/// number. Past this many steps for each concept, the passes over types do better.
const STEPS_PER_CONCEPT: usize = 8;
const FREE_STEPS: usize = 100_000;

/// Is there a gap?
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Query {
    from: Concept,
    to: Concept,
    /// Only a name counts. `to` is then prime.
    is_for_name: bool,
}

/// The queries that another rests on, each with the edge that goes above its gap.
type Parts = SmallVec<[(Query, Option<Role>); 4]>;

#[derive(Clone, Copy)]
enum Reply {
    /// With the gap, if examples are wanted.
    Yes(Concept),
    No,
    /// It hangs on the inquiry at this place.
    Open(u32),
}

/// A query that rests on others.
struct Inquiry {
    query: Query,
    /// Whether each part needs a gap, or any one.
    needs_all: bool,
    has_gap: bool,
    /// The parts not yet asked, the last first.
    parts: Parts,
    /// The conjuncts of its gap so far.
    gaps: Conjuncts,
    /// The inquiries that it is a part of, each with the edge that it puts above.
    waiting: SmallVec<[(u32, Option<Role>); 2]>,
}

pub struct Simulation<'a, 'b> {
    pair: &'a mut Pair,
    backward: &'a mut Backward<'b>,
    with: &'a Terminology,
    without: &'a Terminology,
    wants_examples: bool,
    /// For each atom, the most general classes of Σ that lose it.
    losers: Table<Concept>,
    suspects: Bits,
    replies: Map<Query, Reply>,
    /// Those for the class in hand.
    inquiries: Vec<Inquiry>,
    /// The inquiries that have a part to ask.
    todo: Vec<u32>,
    steps_left: usize,
}

impl<'a, 'b> Simulation<'a, 'b> {
    pub fn new(
        pair: &'a mut Pair,
        backward: &'a mut Backward<'b>,
        [with, without]: [&'a Terminology; 2],
        losses: &Losses,
        wants_examples: bool,
    ) -> Self {
        let (size, sigma) = (pair.rules().size, backward.sigma);
        let watched = losses.own.iter().filter(|&&(_, class)| sigma.has_class(class));
        let (replies, inquiries, todo) = Default::default();
        Simulation {
            losers: Table::new(size, watched.clone().map(|&(atom, class)| (atom.index(), class))),
            suspects: suspects(pair, [with, without], watched.map(|&(atom, _)| atom)),
            steps_left: FREE_STEPS + STEPS_PER_CONCEPT * size,
            pair,
            backward,
            with,
            without,
            wants_examples,
            replies,
            inquiries,
            todo,
        }
    }

    /// Those of some classes that are witnesses, each with a concept that shows it if examples are
    /// wanted. `None` if it takes too many steps.
    pub fn run(
        mut self,
        classes: impl Iterator<Item = Concept>,
    ) -> Option<Vec<(Concept, Concept)>> {
        let mut found = Vec::new();
        for class in classes {
            let query = Query { from: class, to: class, is_for_name: false };
            let first = self.ask(query);
            while let Some(place) = self.todo.pop() {
                self.steps_left = self.steps_left.checked_sub(1)?;
                self.advance(place);
            }
            let idle = self.inquiries.drain(..).filter(|inquiry| !inquiry.has_gap);
            self.replies.extend(idle.map(|inquiry| (inquiry.query, Reply::No)));
            let reply = if let Reply::Open(_) = first { self.replies[&query] } else { first };
            if let Reply::Yes(gap) = reply {
                found.push((class, gap));
            }
        }
        Some(found)
    }

    /// An inquiry that needs all its parts waits for one at a time. Any other goes on meanwhile.
    fn advance(&mut self, place: u32) {
        let inquiry = &mut self.inquiries[place as usize];
        let Some((query, edge)) = inquiry.parts.pop().filter(|_| !inquiry.has_gap) else { return };
        self.todo.extend((!inquiry.needs_all && !inquiry.parts.is_empty()).then_some(place));
        match self.ask(query) {
            Reply::Yes(gap) => self.hand(place, gap, edge),
            Reply::No => {}
            Reply::Open(other) => self.inquiries[other as usize].waiting.push((place, edge)),
        }
    }

    /// Gives an inquiry the gap of one of its parts.
    fn hand(&mut self, place: u32, gap: Concept, edge: Option<Role>) {
        let concepts = &mut self.pair.concepts;
        let mut handed: SmallVec<[_; 8]> = SmallVec::from_slice(&[(place, gap, edge)]);
        while let Some((place, gap, edge)) = handed.pop() {
            let inquiry = &mut self.inquiries[place as usize];
            if inquiry.has_gap {
                continue;
            } else if self.wants_examples {
                inquiry.gaps.push(edge.map_or(gap, |role| concepts.some(role, gap)));
            }
            if inquiry.needs_all && !inquiry.parts.is_empty() {
                self.todo.push(place);
                continue;
            }
            let gap = concepts.and_all(inquiry.gaps.drain(..));
            inquiry.has_gap = true;
            self.replies.insert(inquiry.query, Reply::Yes(gap));
            handed.extend(inquiry.waiting.drain(..).map(|(place, edge)| (place, gap, edge)));
        }
    }

    fn ask(&mut self, query: Query) -> Reply {
        let Query { from, to, is_for_name } = query;
        if from == to && !self.suspects.contains(to.index()) {
            return Reply::No;
        } else if self.is_its_own_gap(query) {
            return Reply::Yes(from);
        } else if let Some(&reply) = self.replies.get(&query) {
            return reply;
        } else if let Some(class) = self.loser(query) {
            return Reply::Yes(class);
        }
        let concepts = &self.pair.concepts;
        let part = |from, to| (Query { from, to, is_for_name: false }, None);
        let conjuncts = self.with.conjuncts(concepts, from).filter(|_| !is_for_name);
        if let Some(mut goals) = self.without.conjuncts(concepts, to) {
            // A gap to one of its own conjuncts is a gap from that conjunct to itself.
            let own = conjuncts.unwrap_or_default();
            goals.retain(|&mut goal| self.suspects.contains(goal.index()) || !contains(&own, goal));
            return self.inquire(query, false, goals.iter().map(|&to| part(from, to)).collect());
        }
        if let Some(mut parts) = conjuncts {
            if parts.is_empty() {
                return Reply::Yes(Concept::TOP);
            }
            // Most conjuncts are gaps themselves, so those that may have none are asked first.
            parts.sort_by_key(|&part| (part == to, concepts.name(part).is_some()));
            return self.inquire(query, true, parts.iter().map(|&from| part(from, to)).collect());
        }
        let mut parts = self.names_below(query);
        parts.extend(self.edges_below(query));
        self.inquire(query, false, parts)
    }

    fn inquire(&mut self, query: Query, needs_all: bool, parts: Parts) -> Reply {
        if parts.is_empty() {
            return Reply::No;
        }
        let place = self.inquiries.len() as u32;
        self.steps_left = self.steps_left.saturating_sub(parts.len() / 4);
        let (gaps, waiting) = Default::default();
        self.inquiries.push(Inquiry { query, needs_all, has_gap: false, parts, gaps, waiting });
        self.replies.insert(query, Reply::Open(place));
        self.todo.push(place);
        Reply::Open(place)
    }

    /// A quick test, which is exact where `from` is a name or a restriction and `to` is prime.
    fn is_its_own_gap(&mut self, Query { from, to, .. }: Query) -> bool {
        let Pair { concepts, without, .. } = &mut *self.pair;
        if from == to || to == Concept::TOP || !self.backward.sigma.expresses(concepts, from) {
            return false;
        }
        match (concepts.shape(from), concepts.shape(to)) {
            _ if to == Concept::MARKER => true,
            (Shape::And(..), _) => false,
            (Shape::Some(..), Shape::Some(..)) => !without.effects(concepts, from).contains(&to),
            (Shape::Some(..), shape) => {
                matches!(shape, Shape::Class(_)) && !self.without.defines(to)
            }
            _ => {
                let node = without.node(concepts, from);
                !without.has(node, to)
            }
        }
    }

    /// A name that loses `from`, and is a gap.
    fn loser(&mut self, Query { from, to, .. }: Query) -> Option<Concept> {
        let Pair { concepts, without, .. } = &mut *self.pair;
        self.losers.get(from.index()).iter().copied().find(|&class| {
            self.steps_left = self.steps_left.saturating_sub(1);
            let node = without.node(concepts, class);
            !without.has(node, to)
        })
    }

    /// The classes that are told to have an atom, unless its losers are enough.
    fn names_below(&mut self, Query { from, to, .. }: Query) -> Parts {
        let Backward { sigma, sources, .. } = &mut *self.backward;
        if from == to || sigma.expresses(&self.pair.concepts, from) {
            return SmallVec::new();
        }
        let part = |from| (Query { from, to, is_for_name: true }, None);
        if let Shape::Some(..) = self.pair.concepts.shape(from) {
            let links = sources.links(self.pair, sigma, from);
            return links.into_iter().flat_map(|link| holders(self.pair, link)).map(part).collect();
        }
        let told = self.pair.rules().reverse().inclusions_by_sup.get(from.index()).iter();
        let subs = told.filter(|it| it.versions.has(self.pair.version())).map(|it| it.sub);
        subs.filter(|&sub| self.pair.concepts.name(sub).is_some()).map(part).collect()
    }

    fn edges_below(&mut self, Query { from, to, .. }: Query) -> Parts {
        let pair = &*self.pair;
        let Shape::Some(role, filler) = pair.concepts.shape(from) else { return SmallVec::new() };
        let part = |&edge: &Role| {
            let to = match pair.concepts.shape(to) {
                Shape::Some(sup, goal) if pair.roles_without().below.holds(edge, sup) => goal,
                _ => Concept::MARKER,
            };
            (Query { from: filler, to, is_for_name: false }, Some(edge))
        };
        self.backward.contexts.lifting(pair, Context::PLAIN, Some(role)).iter().map(part).collect()
    }
}

/// The atoms that may have a gap to themselves: those that a name loses, the classes whose
/// definitions differ, and all that is defined by way of those.
fn suspects(
    pair: &Pair,
    [with, without]: [&Terminology; 2],
    lost: impl Iterator<Item = Concept>,
) -> Bits {
    let (rules, mut suspects) = (pair.rules(), Bits::default());
    if rules.clauses.chains.iter().any(|chain| chain.versions == pair.version()) {
        return (0..rules.size).collect();
    }
    let lost = lost.chain(with.unlike(without)).chain(without.unlike(with));
    let mut todo = Vec::from_iter(lost.filter(|atom| suspects.insert(atom.index())));
    while let Some(atom) = todo.pop() {
        let conjunctions = rules.conjunctions_of(atom).map(|conjunction| conjunction.head);
        let steps = rules.steps_by_filler.get(atom.index()).iter().map(|step| step.head);
        let is_compound = !matches!(pair.concepts.shape(atom), Shape::Class(_));
        let told = if is_compound { rules.inclusions_by_sub.get(atom.index()) } else { &[] };
        let users = conjunctions.chain(steps).chain(told.iter().map(|inclusion| inclusion.sup));
        todo.extend(users.filter(|user| suspects.insert(user.index())));
    }
    suspects
}
