//! The counts of a report, in words. The headline, the page's filters and the gate all take theirs
//! from here, so a word has one count wherever it appears.

use crate::difference::{Change, Kind, Tally};
use crate::model::{Id, Op, Set, Store};
use crate::report::words::count;

use super::verb;

/// One way in which a term can change that an editor knows by name.
pub struct Measure {
    kind: Kind,
    is_for: fn(Op) -> bool,
    noun: &'static str,
    /// What the term lost or gained.
    pub what: &'static str,
}

/// In the order of the headline. A term is counted under the first that it has.
pub const MEASURES: [Measure; 5] = [
    Measure {
        kind: Kind::Hierarchy,
        is_for: |op| op == Op::Class,
        noun: "class",
        what: "superclass",
    },
    Measure {
        kind: Kind::Hierarchy,
        is_for: |op| op == Op::NamedIndividual,
        noun: "concept",
        what: "broader concept",
    },
    Measure {
        kind: Kind::Hierarchy,
        is_for: |op| op != Op::Class && op != Op::NamedIndividual,
        noun: "property",
        what: "superproperty",
    },
    Measure { kind: Kind::Type, is_for: |_| true, noun: "individual", what: "type" },
    Measure { kind: Kind::Relation, is_for: |_| true, noun: "term", what: "relation" },
];

impl Measure {
    pub fn terms(&self, store: &Store, way: &Tally) -> impl Iterator<Item = Id> {
        way.terms(Some(self.kind)).filter(|&term| (self.is_for)(store.op(term)))
    }
}

/// What was lost and what was gained.
pub struct Counts<'a> {
    pub store: &'a Store,
    pub ways: &'a [Tally; 2],
}

impl Counts<'_> {
    fn each_way(&self) -> impl Iterator<Item = (&'static str, &Tally)> {
        [Change::Removed, Change::Added].map(verb).into_iter().zip(self.ways)
    }

    /// `3 classes lost a superclass, 5 other terms a relation`, for each direction that has any.
    fn gravest(&self) -> Vec<String> {
        let clause = |(verb, way): (&str, &Tally)| {
            let mut parts: Vec<String> = Vec::new();
            for measure in &MEASURES {
                let Measure { noun, what, kind, .. } = measure;
                parts.push(match measure.terms(self.store, way).count() {
                    0 => continue,
                    n if parts.is_empty() => format!("{} {verb} a {what}", count(n, noun)),
                    n if *kind == Kind::Relation => format!("{} a {what}", count(n, "other term")),
                    n => format!("{} a {what}", count(n, noun)),
                });
            }
            (!parts.is_empty()).then(|| parts.join(", "))
        };
        let revived = match self.ways[0].terms(Some(Kind::Unsatisfiable)).count() {
            0 => None,
            n => Some(format!("{} became satisfiable", count(n, "term"))),
        };
        revived.into_iter().chain(self.each_way().filter_map(clause)).collect()
    }

    pub fn side_effects(&self) -> Set<Id> {
        self.ways.iter().flat_map(|way| &way.side_effects).copied().collect()
    }

    /// `1 disjointness and 2 other axioms` after its verb, for each direction that has any.
    fn axioms(&self, are_others: bool) -> Vec<(&'static str, String)> {
        let clause = |(verb, way): (&'static str, &Tally)| {
            let axiom = if are_others || way.disjoint > 0 { "other axiom" } else { "axiom" };
            let parts = [
                (way.disjoint, "disjointness"),
                (way.axioms, axiom),
                (way.queries, "query answer"),
            ]
            .into_iter();
            let parts: Vec<_> =
                parts.filter(|part| part.0 > 0).map(|(n, noun)| count(n, noun)).collect();
            (!parts.is_empty()).then(|| (verb, parts.join(" and ")))
        };
        self.each_way().filter_map(clause).collect()
    }

    /// The clauses for a headline: the gravest kinds, or for want of those the next.
    pub fn headline(&self) -> Vec<String> {
        let mut clauses = self.gravest();
        if clauses.is_empty() {
            clauses.extend(self.axioms(false).iter().map(|(verb, what)| format!("{what} {verb}")));
        }
        clauses
    }

    pub fn in_combination(&self) -> Set<Id> {
        Tally::at_most(self.ways, Some(Kind::Combination))
    }

    /// The sentences on all that the headline leaves out.
    pub fn lesser(&self) -> Vec<String> {
        let has_graver = !self.gravest().is_empty();
        let sentence = |n: usize, noun: &str, rest: &str| {
            (n > 0).then(|| format!("{} {rest}.", count(n, noun)))
        };
        let others = if self.headline().is_empty() { "term" } else { "other term" };
        let mut sentences = Vec::new();
        sentences.extend(sentence(self.side_effects().len(), "class", "changed as a side effect"));
        let axioms = self.axioms(true).into_iter().filter(|_| has_graver);
        sentences.extend(axioms.map(|(verb, what)| format!("Also {verb}: {what}.")));
        let unranked = Tally::at_most(self.ways, None).len();
        sentences.extend(sentence(unranked, others, "changed in ways that only examples can tell"));
        let combined = self.in_combination().len();
        sentences.extend(sentence(combined, others, "changed only in combinations of terms"));
        sentences
    }
}
