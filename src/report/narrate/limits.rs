//! The notes below a report: whatever limits the answer.

use std::collections::BTreeMap;

use super::plan::Plan;
use super::{Narrator, tally};
use crate::difference::{Direction, Logic, Reason, Side, Undecided, Unsupported};
use crate::model::{Id, Map, Ontology, Op, Set};
use crate::report::outline::Line;
use crate::report::reasons;
use crate::report::words::{Role, Words, count};

impl Narrator<'_> {
    pub(super) fn limits(&self, plan: &Plan) -> Vec<Line> {
        let comparison = &self.entry.comparison;
        let note = |title: &str, words: Words| {
            Line::plain(Words::new(Role::Strong, title).and(Role::Plain, " ").then(&words))
        };
        // It holds for both directions and names no term, so one sentence does.
        let is_general = |reason: Reason| {
            [&comparison.lost, &comparison.gained].iter().all(|way| {
                let mut open = of_meaning(way, reason).peekable();
                open.peek().is_some() && open.all(|open| open.term.is_none())
            })
        };
        let mut notes = Vec::from_iter(self.open_harm().map(|words| note("Undecided:", words)));
        for (way, verb) in [(&comparison.lost, "lost"), (&comparison.gained, "gained")] {
            if !way.through.is_empty() {
                let classes = self.some_of(way.through.iter().copied(), 8).and(Role::Plain, ".");
                notes.push(note(
                    &format!("Entailments were {verb} through unwatched classes:"),
                    classes,
                ));
            }
            for reason in way.reasons().into_iter().filter(|&it| of_meaning(way, it).count() > 0) {
                let verb = match (is_general(reason), verb) {
                    (true, "lost") => "lost or gained",
                    (true, _) => continue,
                    (false, _) => verb,
                };
                notes.push(note("Undecided:", self.undecided(way, reason, verb)));
            }
        }
        notes.extend(self.unconfirmed().map(|words| note("Not confirmed:", words.into())));
        let unchecked: Set<_> =
            comparison.unchecked().map(|edit| plan.step_by_edit[edit]).collect();
        if !unchecked.is_empty() {
            let edits = count(unchecked.len(), "edit");
            let words = match comparison.logic {
                Logic::Dl => {
                    format!("{edits} that could not be decided may change more than is shown.")
                }
                Logic::El => format!(
                    "{edits} beyond what the reasoner handles may change more than is shown."
                ),
            };
            notes.push(note("Not checked:", words.into()));
        }
        notes.extend(
            self.missing_imports().into_iter().map(|(title, words)| note(title, words.into())),
        );
        for (title, in_part) in [("Not reasoned over:", false), ("Reasoned over in part:", true)] {
            let kinds =
                comparison.not_reasoned.iter().filter(|(why, _)| is_partial(*why) == in_part);
            let total: usize = kinds.clone().map(|(_, axioms)| axioms).sum();
            if total > 0 {
                let kinds =
                    tally(kinds.map(|&(why, axioms)| (unsupported(why).to_owned(), axioms)), 3);
                let words = format!("{title} {} ({kinds}).", count(total, "unchanged axiom"));
                notes.push(Line::plain(Words::new(Role::Faint, &words)));
            }
        }
        notes
    }

    /// A sentence for each kind of harm that is not ruled out, and each reason why.
    fn open_harm(&self) -> impl Iterator<Item = Words> {
        let mut terms_by_kind: BTreeMap<(Side, Reason), Vec<Id>> = BTreeMap::new();
        for open in self.entry.comparison.gained.undecided.iter().filter(|open| open.is_harm()) {
            terms_by_kind.entry((open.side, open.reason)).or_default().extend(open.term);
        }
        terms_by_kind.into_iter().map(|((side, reason), terms)| {
            let remedy = format!(". {}", reasons::remedy(reason));
            self.harm_in_doubt(side, reason, &terms).and(Role::Plain, &remedy)
        })
    }

    /// That some terms may have come to harm, without a full stop.
    pub fn harm_in_doubt(&self, side: Side, reason: Reason, terms: &[Id]) -> Words {
        let start =
            Words::from(format!("{} before it could tell whether ", reasons::cause(reason)));
        let named = self.some_of(terms.iter().copied(), 5);
        match side {
            Side::Equivalent => {
                start.then(&named).and(Role::Plain, " became equivalent to another class")
            }
            _ if terms == [Id::THING] => start.and(Role::Plain, "the ontology is consistent"),
            _ => start.then(&named).and(Role::Plain, " can have members"),
        }
    }

    /// A sentence for each reason why some examples may hold in both versions after all.
    fn unconfirmed(&self) -> impl Iterator<Item = String> {
        let comparison = &self.entry.comparison;
        let mut examples_by_reason: Map<Reason, Set<_>> = Map::default();
        for way in [&comparison.lost, &comparison.gained] {
            for one in way.witnesses.iter().chain(&way.further) {
                if let Some(reason) = one.unconfirmed {
                    examples_by_reason.entry(reason).or_default().insert(one.example.or(one.term));
                }
            }
        }
        let mut all = Vec::from_iter(examples_by_reason);
        all.sort_unstable_by_key(|&(reason, _)| reason);
        all.into_iter().map(|(reason, examples)| {
            let (cause, remedy) = (reasons::cause(reason), reasons::remedy(reason));
            let examples = count(examples.len(), "consequence");
            format!(
                "{examples} may hold in both versions: {cause} before that was ruled out. {remedy}"
            )
        })
    }

    fn undecided(&self, way: &Direction, reason: Reason, verb: &str) -> Words {
        let terms: Set<Id> = of_meaning(way, reason).filter_map(|open| open.term).collect();
        let mut words = Words::from(format!(
            "{} before it could tell whether more was {verb}",
            reasons::cause(reason)
        ));
        if !terms.is_empty() {
            words.plain(&format!(" for {}: ", count(terms.len(), "term")));
            words.append(&self.some_of(terms, 5));
        }
        words.and(Role::Plain, &format!(". {}", reasons::remedy(reason)))
    }

    fn missing_imports(&self) -> Vec<(&'static str, String)> {
        let (old, new) = (&self.entry.old, &self.entry.new);
        let mut iris: Vec<&String> =
            old.missing_imports.iter().chain(&new.missing_imports).collect();
        iris.sort_unstable();
        iris.dedup();
        let imports = |version: &Ontology, iri: &str| {
            let import = self
                .store
                .find_leaf(Op::Iri, iri)
                .and_then(|iri| self.store.find_node(Op::Import, &[iri]));
            version.statements.iter().any(|statement| Some(statement.axiom) == import)
        };
        let case =
            |iri: &String| match [old, new].map(|version| version.missing_imports.contains(iri)) {
                [false, _] if imports(old, iri) => {
                    "found for the old version only, so the axioms show as removed"
                }
                [_, false] if imports(new, iri) => {
                    "found for the new version only, so the axioms show as added"
                }
                [false, _] => "newly imported but not found, so left out",
                [_, false] => "no longer imported and not found, so left out",
                [true, true] => "not found, so left out of both versions",
            };
        let mut cases: Vec<(&str, &String)> =
            iris.into_iter().map(|iri| (case(iri), iri)).collect();
        cases.sort_unstable();
        let note = |alike: &[(&str, &String)]| {
            let iris: Vec<String> = alike.iter().map(|(_, iri)| format!("<{iri}>")).collect();
            let (title, verb) = if iris.len() == 1 {
                ("Missing import:", "was")
            } else {
                ("Missing imports:", "were")
            };
            (title, format!("{} {verb} {}.", iris.join(", "), alike[0].0))
        };
        cases.chunk_by(|a, b| a.0 == b.0).map(note).collect()
    }
}

/// What is undecided for a reason, other than harm.
fn of_meaning(way: &Direction, reason: Reason) -> impl Iterator<Item = &Undecided> {
    way.undecided.iter().filter(move |open| open.reason == reason && !open.is_harm())
}

fn is_partial(why: Unsupported) -> bool {
    matches!(why, Unsupported::Opaque(_) | Unsupported::RangeOverChain)
}

fn unsupported(why: Unsupported) -> &'static str {
    use Op::*;
    match why {
        Unsupported::PropertyExpression => "inverses in property axioms",
        Unsupported::IrregularChain => "irregular property chains",
        Unsupported::RangeOverChain => "ranges over chains",
        Unsupported::NonSimpleProperty => "limits on transitive or chained properties",
        Unsupported::Axiom(op) | Unsupported::Opaque(op) => match op {
            InverseObjectProperties | ObjectInverseOf => "inverse properties",
            DisjointObjectProperties => "disjoint properties",
            FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty => "property characteristics",
            SameIndividual
            | DifferentIndividuals
            | ClassAssertion
            | ObjectPropertyAssertion
            | NegativeObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeDataPropertyAssertion => "facts about individuals",
            DLSafeRule => "rules",
            HasKey => "keys",
            Unmapped => "statements that are not OWL",
            ObjectUnionOf | DisjointUnion => "'or'",
            ObjectComplementOf => "'not'",
            ObjectAllValuesFrom => "'only'",
            ObjectHasSelf => "'Self'",
            ObjectHasValue | ObjectOneOf => "named individuals",
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => "cardinalities",
            ObjectSomeValuesFrom => "'some' over an inverse",
            _ if op.name().contains("Data") => "data properties",
            _ => op.name(),
        },
    }
}
