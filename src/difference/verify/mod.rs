//! From the difference of the EL parts to the difference in OWL 2 DL.
//!
//! The search over the EL parts is quick and proves half of each witness: that one version entails
//! its example. This pass asks the full reasoner only what is left, in the order of the report.
//!
//! | Phase | Settles | In |
//! |---|---|---|
//! | 1 | Whether each version is consistent | `consistency` |
//! | 2 | Whether each edit follows from the other version | `edits` |
//! | 3 | That the edits only describe new terms, which spares most of 4 and 5 | `proof` |
//! | 4 | What became unsatisfiable or equivalent, or was unsatisfiable before | `harm`, `roots` |
//! | 5 | The named classes, properties and individuals that an edit can reach | `names`, `individuals` |
//! | 6 | That the other version lacks each example of the EL search | `witnesses` |
//! | 7 | With no witness so far: a proof that there is none, or one near an edit | `proof`, `nearby` |
//!
//! A phase reads an [`Inquiry`], which does not hold the result, and returns what it found. Only this
//! file puts the findings together, and one is dropped only for a proof that it is false.
//!
//! Each direction is known by its *way*: the version that entails what the other may lack.

mod anonymous;
pub mod build;
mod consistency;
mod edits;
mod harm;
mod individuals;
mod inquiry;
#[cfg(test)]
mod laws;
mod names;
mod nearby;
mod proof;
mod reach;
mod reasoners;
mod roots;
#[cfg(test)]
mod tests;
mod unfold;
mod whole;
mod witnesses;

pub use self::inquiry::Input;
pub use self::reasoners::Reasoners;
pub use self::whole::examine;

use self::edits::Decided;
use self::inquiry::{Given, Inquiry};
use self::proof::{Attempt, Sameness};
use super::{Comparison, Direction, Effect, Logic, Reason, Side, Undecided};
use crate::model::{Id, Op, Store};
use crate::platform::stats::phase;
use crate::reasoner::{Answer, Budget, dl, el};

/// The place of a version in a pair, and of the direction in which it entails more.
pub type Way = usize;
pub const OLD: Way = 0;
pub const NEW: Way = 1;

pub fn other(way: Way) -> Way {
    1 - way
}

pub struct Verified {
    pub comparison: Comparison,
    /// For each way, whether it is proved to be the same for any query over any data.
    pub is_proved: [bool; 2],
    /// What is left for each version.
    pub budgets: [Budget; 2],
}

/// Completes a comparison of the EL parts. Its witnesses must have their examples, unless both
/// versions lie in EL or the logic is EL.
pub fn verify(store: &mut Store, input: Input, mut comparison: Comparison) -> Verified {
    let (mut edits, renames) =
        (std::mem::take(&mut comparison.edits), std::mem::take(&mut comparison.renames));
    let given = &Given::new(store, input, &edits, &renames);
    let budgets = [OLD, NEW].map(|_| Budget::new(input.options.budget));
    let mut reasoners = Reasoners::new(input.options.logic, budgets);
    let mut inquiry = Inquiry::new(store, &mut reasoners, given);
    let outcome = if input.options.logic == Logic::Dl && needs_dl(&inquiry, &comparison) {
        in_dl(inquiry, comparison)
    } else {
        Outcome::of(in_el(&mut inquiry, comparison))
    };
    outcome.following.iter().for_each(|&edit| edits[edit].effect = Effect::Follows);
    Verified {
        comparison: Comparison { edits, renames, ..outcome.comparison },
        is_proved: outcome.is_proved,
        budgets: reasoners.into_budgets(),
    }
}

/// Looks for a proof that a way is the same for any query over any data, after [`verify`].
pub fn is_same_for_any_query(
    store: &mut Store,
    input: Input,
    reasoners: &mut Reasoners,
    comparison: &Comparison,
    way: Way,
) -> bool {
    input.options.logic == Logic::Dl && {
        let given = &Given::new(store, input, &comparison.edits, &comparison.renames);
        Inquiry::new(store, reasoners, given).extends_whole(way)
    }
}

/// A comparison without its edits, and those of them that turned out to follow.
struct Outcome {
    comparison: Comparison,
    following: Vec<super::EditId>,
    is_proved: [bool; 2],
}

impl Outcome {
    fn of(comparison: Comparison) -> Outcome {
        Outcome { comparison, following: Vec::new(), is_proved: [false; 2] }
    }
}

fn needs_dl(inquiry: &Inquiry, in_el: &Comparison) -> bool {
    let (store, input) = (&*inquiry.store, &inquiry.given.input);
    let is_open = |way: &Direction| {
        way.undecided.iter().any(|open| open.side == Side::General && open.reason != Reason::TooLarge)
            // What now holds of everything holds of each watched individual.
            || way.witnesses.iter().any(|found| found.term == Some(Id::THING))
                && !inquiry.watched(Op::NamedIndividual).is_empty()
    };
    input.beyond_el.iter().any(|&axiom| dl::is_reasoned(store, axiom))
        || inquiry.open.iter().flatten().any(|&edit| el::is_wide_disjointness(store, edit))
        || input.emptiness.is_inconsistent.contains(&true)
        || is_open(&in_el.lost)
        || is_open(&in_el.gained)
}

/// The EL search has the answer, and only some of its reasons are added.
fn in_el(inquiry: &mut Inquiry, mut result: Comparison) -> Comparison {
    let Input { emptiness, options, .. } = inquiry.given.input;
    result.consistency = inquiry.consistency_in_el();
    if !emptiness.properties.is_empty() {
        inquiry.cover(&emptiness.properties);
        let properties = emptiness.properties.iter().map(|&property| (property, None)).collect();
        result.empty_properties = inquiry.account_for_empty(properties, &result.unsatisfiable);
    }
    if emptiness.is_inconsistent == [false; 2] && !emptiness.edited.is_empty() {
        inquiry.cover(&emptiness.edited);
        result.already_unsatisfiable = inquiry.standing_harm(&emptiness.edited);
    }
    for (way, direction) in [(OLD, &mut result.lost), (NEW, &mut result.gained)] {
        // An edit that is not known to follow does not, unless the reasoner met its limits.
        if options.logic == Logic::Dl && !direction.reasons().contains(&Reason::TooLarge) {
            let stated = inquiry.unaccounted(inquiry.whole_edits(way), direction);
            direction.witnesses.extend(stated);
        }
    }
    result
}

fn in_dl(mut inquiry: Inquiry, mut in_el: Comparison) -> Outcome {
    let answers = phase("consistency", || {
        inquiry.cover(
            &[&inquiry.open[OLD][..], &inquiry.open[NEW], &inquiry.edited_classes()].concat(),
        );
        inquiry.is_each_consistent()
    });
    let consistency =
        phase("causes", || [OLD, NEW].map(|way| inquiry.consistency(way, answers[way])));
    let decided = phase("each edit", || inquiry.decide_edits(answers));
    let following = decided.iter().flat_map(|way| &way.following).copied().collect();
    let open = decided.each_ref().map(|way| way.open.clone());
    let inquiry = &mut Inquiry { open: &open, is_consistent: answers, ..inquiry };
    let found = [std::mem::take(&mut in_el.lost), std::mem::take(&mut in_el.gained)];
    if answers.contains(&Answer::No) {
        // An inconsistent version entails everything, so nothing else is news.
        let [lost, gained] = [OLD, NEW].map(|way| inquiry.inconsistency(way, &consistency[way]));
        in_el.new_terms.iter_mut().for_each(|new| new.parents.clear());
        let (unsatisfiable, equivalences) = Default::default();
        let comparison =
            Comparison { lost, gained, consistency, unsatisfiable, equivalences, ..in_el };
        return Outcome { following, ..Outcome::of(comparison) };
    }

    let attempts = [OLD, NEW].map(|way| {
        let differs = !found[way].witnesses.is_empty() || !decided[way].stated.is_empty();
        let may_extend = open[way].is_empty() || !differs;
        may_extend.then(|| phase("proofs", || inquiry.extends(way)))
    });
    let sameness = attempts.clone().map(|attempt| attempt?.ok());
    let is_conservative = sameness.map(|proved| proved.is_some());
    let doubts = phase("modules", || inquiry.doubts(is_conservative, &found, &in_el));
    let harm = phase("harm", || inquiry.harm(&doubts, &in_el));
    let [lost, mut gained] = directions(inquiry, found, decided, &doubts, attempts);
    gained.undecided.extend(harm.undecided);

    for (term, parents) in harm.parents {
        if let Ok(at) = in_el.new_terms.binary_search_by_key(&term, |new| new.term) {
            in_el.new_terms[at].parents = parents;
        }
    }
    let comparison = Comparison {
        lost,
        gained,
        consistency,
        unsatisfiable: harm.unsatisfiable,
        empty_properties: harm.empty_properties,
        already_unsatisfiable: harm.already_unsatisfiable,
        equivalences: harm.equivalences,
        ..in_el
    };
    let is_proved = sameness.map(|proved| proved == Some(Sameness::OfQueries));
    Outcome { comparison, following, is_proved }
}

/// What is lost and what is gained, given what the EL search found of each.
fn directions(
    inquiry: &mut Inquiry,
    in_el: [Direction; 2],
    decided: [Decided; 2],
    doubts: &reach::Doubts,
    mut attempts: [Option<Attempt>; 2],
) -> [Direction; 2] {
    let is_same_in_el = in_el.each_ref().map(|way| way.differs() == Some(false));
    let properties = phase("hierarchy", || inquiry.classify_names(doubts));
    let of_individuals = phase("individuals", || inquiry.compare_individuals());
    let confirmed = phase("examples", || inquiry.confirm(in_el, &doubts.examples));

    let ways = confirmed.into_iter().zip(decided).zip(of_individuals).enumerate();
    let mut ways = ways.map(|(way, ((confirmed, decided), of_individuals))| {
        let witnesses::Confirmed { mut direction, suspects } = confirmed;
        let classes = reach::union([&doubts.terms[way], &suspects]);
        let named = phase("hierarchy", || {
            inquiry.compare_names(way, &classes, &properties, &direction.witnesses)
        });
        named.in_hierarchy.iter().for_each(|&at| direction.witnesses[at].in_hierarchy = true);
        direction.append(named.direction);
        if direction.witnesses.is_empty()
            && of_individuals.witnesses.is_empty()
            && decided.stated.is_empty()
        {
            match phase("proofs", || {
                conclude(inquiry, way, attempts[way].take(), is_same_in_el[way])
            }) {
                Ok(()) => direction.undecided.clear(),
                Err(nearby) if nearby.witnesses.is_empty() && !direction.undecided.is_empty() => {}
                Err(nearby) => direction.append(nearby),
            }
        }
        direction.append(of_individuals);
        direction.undecided.extend(decided.undecided);
        (direction, decided.stated)
    });
    let [(lost, of_old), (gained, of_new)] = [OLD, NEW].map(|_| ways.next().unwrap_or_default());
    let mut ways = phase("causes", || inquiry.traced([lost, gained]));
    for (direction, stated) in ways.iter_mut().zip([of_old, of_new]) {
        let stated = inquiry.unaccounted(stated, direction);
        direction.witnesses.extend(stated);
    }
    ways
}

/// For a way without a witness: a proof that no statement about classes and properties differs,
/// which settles all that was left open about those. The error has what was found in its place.
fn conclude(
    inquiry: &mut Inquiry,
    way: Way,
    tried: Option<Attempt>,
    is_same_in_el: bool,
) -> Result<(), Direction> {
    if let Some(Ok(_)) = tried {
        return Ok(());
    }
    let Err(leads) = inquiry.prove_within_module(way, is_same_in_el, tried) else { return Ok(()) };
    let witnesses = inquiry.look_nearby(way, leads);
    let reason = if inquiry.reasoners.is_spent() { Reason::Budget } else { Reason::NoProof };
    let undecided = Vec::from_iter(witnesses.is_empty().then_some(Undecided::general(reason)));
    Err(Direction { witnesses, undecided, ..Direction::default() })
}
