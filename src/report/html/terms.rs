//! The terms of the page: those that changed and their ancestors, each with its parents and
//! relations before and after.
//!
//! The hierarchy is the asserted one of both versions, with the genus of a definition as a parent,
//! and the inferred parents of new classes.

use serde_json::{Value, json};

use crate::analysis::Entry;
use crate::difference::{Change, Pattern, Relation, Side, Tally, Thesaurus};
use crate::model::{Id, Map, Op, Set, Store};
use crate::report::narrate::counts::{Counts, MEASURES};
use crate::report::narrate::verb;
use crate::report::outline::{Hunk, Section};
use crate::report::words::Words;
use crate::report::{Narrator, Wording};

const OLD: u8 = 1;
const NEW: u8 = 2;

/// That a term is below a class expression or property.
#[derive(Clone, Copy)]
struct Fact {
    above: Id,
    /// [`OLD`], [`NEW`] or both.
    versions: u8,
    source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Asserted,
    /// A direct parent of a new class.
    Classified,
    /// The example of a witness, which may leap over levels and so has no place in the tree.
    Example,
}

/// A fact in words: `via` is the relation, and empty for a parent.
struct Link {
    via: Words,
    to: Words,
    versions: u8,
    is_inferred: bool,
}

struct Term {
    id: Words,
    iri: Words,
    label: Option<Words>,
    marks: Vec<String>,
    parents: Vec<Id>,
    links: Vec<Link>,
}

#[derive(Default)]
pub struct Terms {
    terms: Vec<Term>,
    position_by_iri: Map<Id, usize>,
}

impl Terms {
    pub fn position(&self, iri: Id) -> Option<usize> {
        self.position_by_iri.get(&iri).copied()
    }

    pub fn add(&mut self, narrator: &Narrator, section: &Section) {
        let (names, entry) = (&narrator.names, narrator.entry);
        let store = names.store();
        let marks = marks(narrator, section);
        if marks.is_empty() {
            return;
        }
        let new_by_old: Map<Id, Id> =
            entry.comparison.renames.iter().map(|r| (r.old, r.new)).collect();
        let current =
            |term: Id| *new_by_old.get(&store.iri_of(term)).unwrap_or(&store.iri_of(term));
        let mut facts_by_iri = facts(store, entry, current);

        let mut todo: Vec<Id> = marks.iter().map(|&(iri, _)| iri).collect();
        todo.sort_unstable_by_key(|&iri| store.text(iri));
        while let Some(iri) = todo.pop() {
            if self.position_by_iri.contains_key(&iri) {
                continue;
            }
            let facts = facts_by_iri.remove(&iri).unwrap_or_default();
            let is_parent = |fact: &&Fact| {
                is_name(store, fact.above)
                    && fact.above > Id::NOTHING
                    && fact.source != Source::Example
            };
            let mut parents: Vec<Id> =
                facts.iter().filter(is_parent).map(|fact| current(fact.above)).collect();
            parents.sort_unstable_by_key(|&parent| store.text(parent));
            parents.dedup();
            todo.extend(&parents);
            self.position_by_iri.insert(iri, self.terms.len());
            self.terms.push(Term {
                id: names.id(iri).into(),
                iri: store.text(iri).into(),
                label: names.label(iri).map(Words::from),
                marks: Vec::new(),
                parents,
                links: links(narrator, &facts),
            });
        }
        for (iri, mark) in marks {
            let marks = &mut self.terms[self.position_by_iri[&iri]].marks;
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
    }

    pub fn json(&self) -> Value {
        let link = |link: &Link| {
            super::object([
                ("via", super::words(self, &link.via)),
                ("to", super::words(self, &link.to)),
                ("only", json!([None, Some("old"), Some("new"), None][usize::from(link.versions)])),
                ("inferred", json!(link.is_inferred.then_some(true))),
            ])
        };
        let term = |term: &Term| {
            json!({
                "id": term.id.text(),
                "iri": term.iri.text(),
                "label": term.label.as_ref().map(Words::text),
                "marks": term.marks,
                "parents": term.parents.iter().map(|parent| self.position_by_iri[parent]).collect::<Value>(),
                "links": term.links.iter().map(link).collect::<Value>(),
            })
        };
        self.terms.iter().map(term).collect()
    }
}

/// What became of each term, by `Iri`. The names are those of `MARKS` in `page.js`.
fn marks(narrator: &Narrator, section: &Section) -> Vec<(Id, String)> {
    let (store, comparison) = (narrator.names.store(), &narrator.entry.comparison);
    let mut marks = Vec::new();
    let mut mark = |term: Id, mark: &str| marks.push((store.iri_of(term), mark.to_owned()));
    let ways = &Tally::of(store, comparison, narrator.patterns());
    let directions = [(Change::Removed, &comparison.lost), (Change::Added, &comparison.gained)];
    for ((change, way), tally) in directions.into_iter().zip(ways) {
        for measure in &MEASURES {
            let name = format!("{}-{}", verb(change), measure.what.replace(' ', "-"));
            measure.terms(store, tally).for_each(|term| mark(term, &name));
        }
        let name = format!("{}-subclass", verb(change));
        let above = way.witnesses.iter().filter(|one| one.side == Side::Rhs && one.in_hierarchy);
        above.filter_map(|witness| witness.term).for_each(|term| mark(term, &name));
        way.undecided.iter().filter_map(|open| open.term).for_each(|term| mark(term, "undecided"));
    }
    for change in &comparison.shapes {
        change.tightened.example().iter().for_each(|_| mark(change.shape, "tightened"));
        change.loosened.example().iter().for_each(|_| mark(change.shape, "loosened"));
        change.doubt().iter().for_each(|_| mark(change.shape, "undecided"));
    }
    let counts = Counts { store, ways };
    counts.side_effects().into_iter().for_each(|class| mark(class, "side-effect"));
    counts.in_combination().into_iter().for_each(|term| mark(term, "combination"));
    let unsatisfiable = comparison.unsatisfiable.iter().chain(&comparison.empty_properties);
    unsatisfiable.for_each(|found| mark(found.class, "unsatisfiable"));
    let equivalent = comparison.equivalences.iter().flat_map(|found| &found.classes);
    equivalent.for_each(|&class| mark(class, "equivalent"));

    let fate_by_term = &narrator.patterns().fate_by_term;
    let fate = |iri: Id| match fate_by_term.get(&iri) {
        Some(Pattern::Creation) => "added",
        Some(Pattern::Deletion) => "removed",
        Some(Pattern::Merge) => "merged",
        Some(fate) if fate.is_end() => "obsoleted",
        _ => "edited",
    };
    // Only what has a hunk: a new file of a million terms has no use for them all in a tree.
    let hunks = section.hunks.iter().flat_map(|hunk| hunk.members.iter().chain([hunk]));
    let named = |hunk: &Hunk| {
        hunk.lines.iter().flat_map(|line| line.about.clone()).chain(hunk.about).collect::<Vec<_>>()
    };
    let renamed = comparison.renames.iter().map(|rename| rename.new);
    let edited: Set<Id> =
        comparison.edits.iter().filter_map(|edit| edit.subject).chain(renamed).collect();
    hunks.flat_map(named).filter(|iri| edited.contains(iri)).for_each(|iri| mark(iri, fate(iri)));
    marks.retain(|&(iri, _)| iri > Id::NOTHING);
    marks
}

/// A SKOS concept is known by its `Iri`.
fn is_name(store: &Store, id: Id) -> bool {
    store.op(store.iri_of(id)) == Op::Iri
}

fn facts(store: &Store, entry: &Entry, current: impl Fn(Id) -> Id) -> Map<Id, Vec<Fact>> {
    let mut facts_by_iri: Map<Id, Vec<Fact>> = Map::default();
    let mut add = |below: Id, above: Id, versions, source| {
        if !is_name(store, below) || above == below {
            return;
        }
        let is_conjunction = store.op(above) == Op::ObjectIntersectionOf;
        let parts = if is_conjunction { store.args(above) } else { std::slice::from_ref(&above) };
        let facts = parts.iter().map(|&above| Fact { above, versions, source });
        facts_by_iri.entry(current(below)).or_default().extend(facts);
    };
    for (version, flag) in [(&entry.old, OLD), (&entry.new, NEW)] {
        for [below, above] in Thesaurus::of(store, version).parents() {
            add(below, above, flag, Source::Asserted);
        }
        for statement in &version.statements {
            match (store.op(statement.axiom), store.args(statement.axiom)) {
                (Op::SubClassOf | Op::SubObjectPropertyOf, &[below, above]) => {
                    add(below, above, flag, Source::Asserted)
                }
                (Op::EquivalentClasses, &[one, other]) => {
                    add(one, other, flag, Source::Asserted);
                    add(other, one, flag, Source::Asserted);
                }
                _ => {}
            }
        }
    }
    let comparison = &entry.comparison;
    for new in &comparison.new_terms {
        new.parents.iter().for_each(|&parent| add(new.term, parent, NEW, Source::Classified));
    }
    for (way, flag) in [(&comparison.lost, OLD), (&comparison.gained, NEW)] {
        for witness in &way.witnesses {
            let is_own =
                witness.side == Side::Lhs || !matches!(witness.relation, Relation::Inherited(_));
            // Of a conjunction that differs, it is not known which part does.
            if let Some(&[below, above]) = witness.example.map(|example| store.args(example))
                && is_own
                && witness.side != Side::Query
                && witness.example.is_some_and(|example| {
                    matches!(store.op(example), Op::SubClassOf | Op::SubObjectPropertyOf)
                })
                && store.op(above) != Op::ObjectIntersectionOf
            {
                add(below, above, flag, Source::Example);
            }
        }
    }
    facts_by_iri
}

/// Facts that read the same are one link. What is asserted is not also shown as inferred. What only
/// the old version has is read with the labels that it had.
fn links(narrator: &Narrator, facts: &[Fact]) -> Vec<Link> {
    let store = narrator.names.store();
    let link = |names: &Wording, &Fact { above, versions, source }: &Fact| {
        let (via, to) = match (store.op(above), store.args(above)) {
            (Op::ObjectSomeValuesFrom, &[property, filler]) => (names.words(property), filler),
            _ => (Words::default(), above),
        };
        Link { via, to: names.words(to), versions, is_inferred: source != Source::Asserted }
    };
    let mut links: Vec<(Link, &Fact)> =
        facts.iter().map(|fact| (link(&narrator.names, fact), fact)).collect();
    links.sort_by(|(a, _), (b, _)| {
        (a.via.text(), a.to.text(), a.is_inferred).cmp(&(b.via.text(), b.to.text(), b.is_inferred))
    });
    links.dedup_by(|(later, _), (first, _)| {
        let is_same = (later.via.text(), later.to.text()) == (first.via.text(), first.to.text());
        first.versions |= if is_same { later.versions } else { 0 };
        is_same
    });
    let as_it_was = |(one, fact): (Link, &Fact)| match one.versions {
        OLD => link(narrator.names_in(Change::Removed), fact),
        _ => one,
    };
    links.into_iter().map(as_it_was).collect()
}
