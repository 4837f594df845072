//! The odd ones out among many like edits.
//!
//! When a script changes hundreds of values and gets three wrong, those three must not be among what
//! is folded. Edits are *alike* if they change the same place in the same form of axiom. Each has a
//! *manner*, which is how its new value stands to its old one. One is odd if nearly all others share a
//! manner that it lacks.

use super::plan::{Plan, Step, StepId};
use crate::model::{Id, Map, Op, Store, vocabulary};

/// With fewer like edits than this, none is called odd.
const MANY: usize = 8;

/// The constructors on the way to a changed value, the properties passed, and its old and new type.
type Place = (Vec<Op>, Vec<Id>, [Option<Id>; 2]);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Manner<'a> {
    /// The new number over the old, to six digits.
    Factor(String),
    /// What a text lost and gained between the start and the end that it kept.
    Splice(&'a str, &'a str),
    /// The same text but for case and spacing.
    Respelled,
    /// A term with the same local name, from one namespace to another.
    Moved(&'a str, &'a str),
    Replaced(Id, Id),
}

impl Plan<'_> {
    /// The odd steps, each with the number of those that it is unlike.
    pub fn oddities(&self) -> Map<StepId, usize> {
        let mut steps_by_place: Map<Place, Map<Manner, Vec<StepId>>> = Map::default();
        for (at, (step, _)) in self.steps.iter().enumerate().filter(|_| self.steps.len() >= MANY) {
            let Step::Pair(pair) = step else { continue };
            let [old, new] = pair.map(|edit| self.comparison.edits[edit].axiom);
            if let Some((place, manner)) = only_change(self.store, old, new) {
                steps_by_place.entry(place).or_default().entry(manner).or_default().push(at);
            }
        }
        let mut odd = Map::default();
        for steps_by_manner in steps_by_place.values() {
            let sizes = steps_by_manner.values().map(Vec::len);
            let (all, usual) = (sizes.clone().sum::<usize>(), sizes.max().unwrap_or_default());
            if all >= MANY && 4 * usual >= 3 * all {
                let others = steps_by_manner.values().filter(|steps| steps.len() < usual);
                odd.extend(others.flatten().map(|&step| (step, usual)));
            }
        }
        odd
    }
}

/// The old and the new datatype, if two axioms differ only in the type of a number.
pub fn retyped(store: &Store, old: Id, new: Id) -> Option<[Id; 2]> {
    let ((_, _, [before, after]), manner) = only_change(store, old, new)?;
    (manner == of_texts("1", "1") && before != after).then_some([before?, after?])
}

/// `None` unless two axioms differ in just one value.
fn only_change(store: &Store, mut old: Id, mut new: Id) -> Option<(Place, Manner<'_>)> {
    let (mut way, mut properties) = (Vec::new(), Vec::new());
    loop {
        let (op, before, after) = (store.op(old), store.args(old), store.args(new));
        if op.is_literal() && store.op(new).is_literal() {
            let types = [before, after].map(|args| args.get(1).copied());
            return Some(((way, properties, types), of_texts(store.text(old), store.text(new))));
        } else if op != store.op(new) || before.len() != after.len() {
            return None;
        } else if op.is_entity() || op.is_leaf() {
            let [from, to] = [old, new].map(|term| vocabulary::split(store.text(term)));
            let manner = if from.1 == to.1 {
                Manner::Moved(from.0, to.0)
            } else {
                Manner::Replaced(old, new)
            };
            return Some(((way, properties, [None; 2]), manner));
        }
        way.push(op);
        let is_property = |arg: &&Id| {
            matches!(
                store.op(**arg),
                Op::ObjectProperty | Op::DataProperty | Op::AnnotationProperty
            )
        };
        properties.extend(before.iter().filter(|arg| after.contains(arg)).find(is_property));
        let only = |own: &[Id], other: &[Id]| {
            let mut differing = own.iter().copied().filter(|arg| !other.contains(arg));
            differing.next().filter(|_| differing.next().is_none())
        };
        (old, new) = (only(before, after)?, only(after, before)?);
    }
}

fn of_texts<'a>(old: &'a str, new: &'a str) -> Manner<'a> {
    if let (Ok(old), Ok(new)) = (old.trim().parse::<f64>(), new.trim().parse::<f64>()) {
        return Manner::Factor(format!("{:.5e}", if old == new { 1.0 } else { new / old }));
    }
    let letters =
        |text: &'a str| text.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase);
    if old != new && letters(old).eq(letters(new)) {
        return Manner::Respelled;
    }
    let same = |(one, other): &(char, char)| one == other;
    let start: usize =
        old.chars().zip(new.chars()).take_while(same).map(|it| it.0.len_utf8()).sum();
    // What is put before a text may start with the text's own first letter.
    let start = if new.ends_with(old) || old.ends_with(new) { 0 } else { start };
    let (old, new) = (&old[start..], &new[start..]);
    let ends = old.chars().rev().zip(new.chars().rev());
    let end: usize = ends.take_while(same).map(|it| it.0.len_utf8()).sum();
    Manner::Splice(&old[..old.len() - end], &new[..new.len() - end])
}
