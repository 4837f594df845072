//! Puts a justification in the order of an argument.
//!
//! The argument starts with the terms of its subject. An axiom can be used once the lines above have
//! brought in the terms of its premise, and it then brings in its other terms. One thread is followed
//! to its end before the next is taken up. What closes the argument, such as a clash, waits until last.

use crate::difference::Witness;
use crate::model::{Id, Map, Op, Set, Store};
use crate::syntax::functional;

/// What a justification shows.
#[derive(Clone, Copy)]
pub enum Claim<'a> {
    Follows(Id),
    /// This class or property can have no members.
    Empty(Id),
    Equivalent(&'a [Id]),
    Inconsistent,
    /// Something about this term, which is too large to state.
    About(Option<Id>),
}

impl Witness {
    pub fn claim(&self) -> Claim<'_> {
        self.example.map_or(Claim::About(self.term), Claim::Follows)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub axiom: Id,
    /// How far it is indented. It is at most one more than that of the step before.
    pub depth: usize,
}

/// Each line weighs all the others, so a longer justification is only sorted.
const LONGEST: usize = 400;
const DEEPEST: usize = 6;

struct Line {
    axiom: Id,
    /// The ways to use it: each with the terms that must be known, and whether one name is the premise.
    premises: Vec<(Vec<Id>, bool)>,
    terms: Vec<Id>,
    /// Those with a higher rank wait for the others.
    rank: u8,
}

const CONCLUDES: u8 = 1;
const MAY_CLASH: u8 = 2;
const CLASHES: u8 = 3;

pub fn argue(store: &Store, claim: Claim, axioms: &[Id]) -> Vec<Step> {
    let mut axioms = axioms.to_vec();
    axioms.sort_by_cached_key(|&axiom| functional::axiom(store, axiom));
    axioms.dedup();
    if axioms.len() > LONGEST {
        return axioms.into_iter().map(|axiom| Step { axiom, depth: 0 }).collect();
    }
    let (subject, goal) = ends(store, claim, &axioms);
    let mut left: Vec<Line> = axioms.iter().map(|&axiom| Line::new(store, axiom, &goal)).collect();
    // For each known term, the line that brought it in.
    let mut origins: Map<Id, Option<usize>> =
        subject.into_iter().map(|term| (term, None)).collect();
    // For each line so far, the one that it hangs from, and whether it closes the argument.
    let mut placed: Vec<(Id, Option<usize>, bool)> = Vec::new();
    while !left.is_empty() {
        let way_up = |from: Option<usize>| std::iter::successors(from, |&at| placed[at].1);
        let thread: Vec<usize> = way_up(placed.len().checked_sub(1)).collect();
        let weigh = |line: &Line, (premise, is_named): &(Vec<Id>, bool)| {
            let unknown = premise.iter().filter(|term| !origins.contains_key(term)).count();
            let mut sources = premise.iter().filter_map(|term| *origins.get(term)?);
            // A line that joins two threads stands where they parted.
            let first = sources.next();
            let parent = sources.fold(first, |known, other| {
                let [mine, its] = [known, Some(other)].map(|from| Vec::from_iter(way_up(from)));
                match (its.contains(&known?), mine.contains(&other)) {
                    (true, _) => Some(other),
                    (_, true) => known,
                    _ => mine.into_iter().find(|at| its.contains(at)),
                }
            });
            // A thread that was left is not taken up again, so the line moves up to where it can stand.
            let parent = way_up(parent).find(|at| thread.contains(at));
            // What is said of properties alone serves the thread in hand, and starts no other.
            let is_rule = line.terms.iter().all(|&term| store.op(term) == Op::ObjectProperty);
            let parent = if is_rule { parent.and(thread.first().copied()) } else { parent };
            let is_idle = line.terms.iter().all(|term| origins.contains_key(term));
            let is_stuck = unknown > 0 && unknown == premise.len();
            let turn = match line.rank {
                CLASHES => 4 + u8::from(is_idle),
                _ if is_stuck => 3,
                _ if unknown > 0 => 2,
                rank => rank.min(1),
            };
            // What brings in nothing new is not needed by the lines that are left.
            let turn = if line.rank > 0 && line.rank < CLASHES && is_idle { 4 } else { turn };
            let weight = (turn, unknown, line.rank, std::cmp::Reverse(parent), is_rule, !is_named);
            (weight, parent)
        };
        let ways = (left.iter().enumerate())
            .flat_map(|(at, line)| line.premises.iter().map(move |premise| (at, line, premise)));
        let best = ways.map(|(at, line, premise)| (weigh(line, premise), at)).min();
        let ((_, parent), at) = best.expect("each line has a premise");
        let line = left.remove(at);
        let closes = line.rank > 0 && left.iter().all(|other| other.rank > 0);
        line.terms.iter().for_each(|&term| _ = origins.entry(term).or_insert(Some(placed.len())));
        placed.push((line.axiom, parent.filter(|_| !closes), closes));
    }
    indent(&placed)
}

/// A thread goes on at one depth. Where several start from one line, each starts one step in, and
/// goes on another step in.
fn indent(placed: &[(Id, Option<usize>, bool)]) -> Vec<Step> {
    let mut threads = Map::<Option<usize>, usize>::default();
    for (_, parent, _) in placed.iter().filter(|(.., closes)| !closes) {
        *threads.entry(*parent).or_default() += 1;
    }
    let mut steps: Vec<Step> = Vec::new();
    for &(axiom, parent, _) in placed {
        let depth = parent.map_or(0, |at| {
            let starts_one = threads.get(&placed[at].1).is_some_and(|&n| n > 1);
            steps[at].depth + usize::from(starts_one || threads[&parent] > 1)
        });
        steps.push(Step { axiom, depth: depth.min(DEEPEST) });
    }
    steps
}

/// The terms that the argument starts from, and those that it is to arrive at.
fn ends(store: &Store, claim: Claim, axioms: &[Id]) -> (Vec<Id>, Vec<Id>) {
    match claim {
        Claim::Empty(term) | Claim::About(Some(term)) => (vec![term], Vec::new()),
        Claim::Equivalent(classes) => {
            (Vec::from_iter(classes.iter().copied().min_by_key(|&it| store.text(it))), Vec::new())
        }
        Claim::Follows(axiom) => {
            let premises = premises(store, axiom).into_iter().map(|(terms, _)| terms);
            let first = |own: &Vec<Id>| own.iter().map(|&term| store.text(term)).min();
            let subject = premises.min_by_key(first).unwrap_or_default();
            let mut goal = terms(store, &[axiom]);
            goal.retain(|term| !subject.contains(term) && store.op(*term) == Op::Class);
            (subject, goal)
        }
        Claim::Inconsistent | Claim::About(None) => {
            // An individual that the others are related to comes after them.
            let objects = axioms.iter().filter(|&&it| store.op(it) == Op::ObjectPropertyAssertion);
            let objects: Set<Id> = objects.map(|&axiom| store.args(axiom)[2]).collect();
            let individuals = terms(store, axioms).into_iter();
            let individuals = individuals.filter(|&term| store.op(term) == Op::NamedIndividual);
            let first = individuals.min_by_key(|term| (objects.contains(term), store.text(*term)));
            (Vec::from_iter(first), Vec::new())
        }
    }
}

fn terms(store: &Store, values: &[Id]) -> Vec<Id> {
    let mut terms = store.entities_of(values);
    terms.retain(|&term| term > Id::NOTHING && store.op(term).is_term());
    terms
}

fn premises(store: &Store, axiom: Id) -> Vec<(Vec<Id>, bool)> {
    use Op::*;
    let (op, args) = (store.op(axiom), store.args(axiom));
    let parts = match op {
        ClassAssertion | DataPropertyAssertion | NegativeDataPropertyAssertion => &args[1..2],
        ObjectPropertyAssertion | NegativeObjectPropertyAssertion => &args[1..],
        _ if op.unordered_from() == Some(0) || op == DisjointUnion => args,
        _ => &args[..args.len().min(1)],
    };
    let cases = parts.iter().flat_map(|part| match store.op(*part) {
        ObjectUnionOf | ObjectOneOf => store.args(*part),
        _ => std::slice::from_ref(part),
    });
    let premises =
        Vec::from_iter(cases.map(|&part| (terms(store, &[part]), store.op(part).is_entity())));
    if premises.is_empty() { vec![(Vec::new(), false)] } else { premises }
}

impl Line {
    fn new(store: &Store, axiom: Id, goal: &[Id]) -> Line {
        use Op::*;
        let (op, terms) = (store.op(axiom), terms(store, &[axiom]));
        let rank = match op {
            DisjointClasses | DisjointObjectProperties | DisjointDataProperties => CLASHES,
            DifferentIndividuals | AsymmetricObjectProperty | IrreflexiveObjectProperty => CLASHES,
            NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => CLASHES,
            SubClassOf if store.args(axiom)[1] == Id::NOTHING => CLASHES,
            FunctionalObjectProperty | FunctionalDataProperty | DataPropertyRange => MAY_CLASH,
            _ if goal.is_empty() && denies(store, axiom) => MAY_CLASH,
            _ if !goal.is_empty() && goal.iter().all(|term| terms.contains(term)) => CONCLUDES,
            _ => 0,
        };
        Line { axiom, premises: premises(store, axiom), terms, rank }
    }
}

/// Whether a value rules something out.
fn denies(store: &Store, id: Id) -> bool {
    use Op::*;
    id == Id::NOTHING
        || matches!(store.op(id), ObjectComplementOf | DataComplementOf | DisjointUnion)
        || matches!(store.op(id), ObjectMaxCardinality | ObjectExactCardinality)
        || matches!(store.op(id), DataMaxCardinality | DataExactCardinality)
        || store.args(id).iter().any(|&arg| denies(store, arg))
}
