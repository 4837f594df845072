//! What is proved to hold of something, and what is not yet ruled out.
//!
//! The two bounds are private. The only way to learn that a fact does not hold is an
//! [`Answer::No`], so a list that was cut short cannot be taken for a whole one.

use super::{Answer, Reason};
use crate::model::Id;

#[derive(Clone, Debug)]
pub struct Bounds<T> {
    /// Sorted.
    lower: Vec<T>,
    gap: Gap<T>,
}

/// What may hold beyond the lower bound.
#[derive(Clone, Debug)]
enum Gap<T> {
    /// A model rules out all but these, which are sorted.
    Among(Vec<(T, Reason)>),
    /// No model was found.
    Anything(Reason),
    /// There is no model, so everything is proved to hold.
    Void,
}

/// What one set of bounds has and another lacks.
pub struct Surplus<T> {
    /// Facts that hold in the first. Each is ruled out for the second, or else has the reason why not.
    pub facts: Vec<(T, Option<Reason>)>,
    /// Why there may be more.
    pub open: Option<Reason>,
}

impl<T: Copy + Ord> Bounds<T> {
    /// Nothing holds but what is proved, and perhaps what is open.
    pub(super) fn within(mut lower: Vec<T>, mut open: Vec<(T, Reason)>) -> Bounds<T> {
        lower.sort_unstable();
        lower.dedup();
        open.sort_unstable();
        open.dedup_by_key(|it| it.0);
        open.retain(|it| lower.binary_search(&it.0).is_err());
        Bounds { lower, gap: Gap::Among(open) }
    }

    pub(super) fn unknown(reason: Reason) -> Bounds<T> {
        Bounds { lower: Vec::new(), gap: Gap::Anything(reason) }
    }

    /// The same, but without an upper bound if there is a reason to distrust it.
    pub(super) fn distrusted(self, reason: Option<Reason>) -> Bounds<T> {
        match (reason, &self.gap) {
            (Some(reason), Gap::Among(_)) => Bounds { gap: Gap::Anything(reason), ..self },
            _ => self,
        }
    }

    /// The same, with more facts that are proved.
    pub(super) fn and(self, proved: impl IntoIterator<Item = T>) -> Bounds<T> {
        let lower = || self.lower.iter().copied().chain(proved).collect();
        match self.gap {
            Gap::Among(open) => Bounds::within(lower(), open),
            Gap::Anything(reason) => Bounds::within(lower(), Vec::new()).distrusted(Some(reason)),
            Gap::Void => self,
        }
    }

    pub fn has(&self, fact: T) -> Answer {
        match &self.gap {
            _ if self.lower.binary_search(&fact).is_ok() => Answer::Yes,
            Gap::Void => Answer::Yes,
            Gap::Anything(reason) => Answer::Unknown(*reason),
            Gap::Among(open) => match open.binary_search_by_key(&fact, |it| it.0) {
                Ok(at) => Answer::Unknown(open[at].1),
                Err(_) => Answer::No,
            },
        }
    }

    /// Facts that hold, sorted. What is missing here may hold too: ask [`Bounds::has`].
    pub fn proved(&self) -> &[T] {
        &self.lower
    }

    /// The facts that one model has, and that are neither proved nor ruled out.
    pub fn doubted(&self) -> impl Iterator<Item = T> {
        let open = if let Gap::Among(open) = &self.gap { &open[..] } else { &[] };
        open.iter().map(|it| it.0)
    }

    /// The wanted facts that hold here and not there.
    ///
    /// A fact that `other` has merely not got to is left open: a search that was cut short lacks
    /// much that both versions state. One that was searched to its end, and is in doubt only for an
    /// axiom outside OWL 2 DL, is given with that reason.
    pub fn beyond(&self, other: &Bounds<T>, is_wanted: impl Fn(T) -> bool) -> Surplus<T> {
        let mut surplus = Surplus { facts: Vec::new(), open: None };
        for &fact in self.lower.iter().filter(|&&fact| is_wanted(fact)) {
            match other.has(fact) {
                Answer::Yes => {}
                Answer::No => surplus.facts.push((fact, None)),
                Answer::Unknown(why @ Reason::OutsideDl) => surplus.facts.push((fact, Some(why))),
                Answer::Unknown(reason) => surplus.open = Some(reason),
            }
        }
        let own = match (&self.gap, &other.gap) {
            (Gap::Void, _) | (_, Gap::Void) => None,
            (Gap::Anything(reason), _) => Some(*reason),
            (Gap::Among(open), _) => {
                let may_differ = |it: &&(T, Reason)| is_wanted(it.0) && !other.has(it.0).is_yes();
                open.iter().find(may_differ).map(|it| it.1)
            }
        };
        Surplus { open: own.or(surplus.open), ..surplus }
    }
}

impl Bounds<Id> {
    /// Those of a class or a property that has no instance. It is below everything, and
    /// `owl:Nothing` alone is listed.
    pub(super) fn of_empty() -> Bounds<Id> {
        Bounds { lower: vec![Id::NOTHING], gap: Gap::Void }
    }

    /// Whether the class or the property has no instance.
    pub fn is_void(&self) -> Answer {
        self.has(Id::NOTHING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_model_rules_out_is_lacking() {
        let ours = Bounds::within(vec![1, 2, 3], Vec::new());
        let theirs = Bounds::within(vec![1], vec![(2, Reason::Budget)]);
        let surplus = ours.beyond(&theirs, |_| true);
        assert_eq!((surplus.facts, surplus.open), (vec![(3, None)], Some(Reason::Budget)));
        assert_eq!(theirs.beyond(&ours, |_| true).open, None);

        let unsearched = Bounds::unknown(Reason::Budget).and([1]);
        assert_eq!([1, 2].map(|it| unsearched.has(it).known()), [Some(true), None]);
        assert_eq!(ours.beyond(&unsearched, |_| true).facts, []);
        assert_eq!(unsearched.beyond(&ours, |_| true).open, Some(Reason::Budget));
    }
}
