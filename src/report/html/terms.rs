//! The terms of the page: those that changed or that an edit names, and their ancestors, each with its parents and
//! relations before and after.
//!
//! The hierarchy is the asserted one of both versions, with the genus of a definition as a parent,
//! and the inferred parents of new classes.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::analysis::Entry;
use crate::difference::{Change, Kind, Pattern, Relation, Side, Tally, Thesaurus};
use crate::model::{Id, Map, Op, Set, Store};
use crate::report::narrate::counts::{Counts, MEASURES};
use crate::report::narrate::fates::deed;
use crate::report::narrate::verb;
use crate::report::outline::{Hunk, Line, Mark, Section};
use crate::report::words::{Role, Words};
use crate::report::{Narrator, Wording};

const OLD: u8 = 1;
const NEW: u8 = 2;

/// That a term is below a class expression or property, or has some other tie to a value.
#[derive(Clone, Copy)]
struct Fact {
    via: Via,
    above: Id,
    /// [`OLD`], [`NEW`] or both.
    versions: u8,
    source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Via {
    /// To a superclass, a superproperty or a type.
    Parent,
    Property(Id),
    Keyword(&'static str),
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
    /// The label, the ID and the IRI that it had before, where those differ.
    aliases: Vec<Words>,
    /// Each with the versions that have it.
    parents: Vec<(Id, u8)>,
    links: Vec<Link>,
}

#[derive(Default)]
pub struct Terms {
    terms: Vec<Term>,
    position_by_iri: Map<Id, usize>,
    /// The summary's counts of statements, by the tag of the edits that cause them.
    pub totals: BTreeMap<String, usize>,
}

impl Terms {
    pub fn position(&self, iri: Id) -> Option<usize> {
        self.position_by_iri.get(&iri).copied()
    }

    pub fn add(&mut self, narrator: &Narrator, section: &Section) {
        let (names, entry) = (&narrator.names, narrator.entry);
        let store = names.store();
        let ways = Tally::of(store, &entry.comparison, narrator.patterns());
        for (change, way) in [Change::Removed, Change::Added].into_iter().zip(&ways) {
            for (name, total) in
                [("disjointness", way.disjoint), ("axiom", way.axioms), ("answer", way.queries)]
            {
                *self.totals.entry(format!("{}-{name}", verb(change))).or_default() += total;
            }
        }
        let (marks, mut named) = (marks(narrator, section, &ways), Vec::new());
        let hunks = section.hunks.iter().flat_map(|hunk| hunk.members.iter().chain([hunk]));
        hunks.for_each(|hunk| add_named(&hunk.lines, &mut named));
        if marks.is_empty() && named.is_empty() {
            return;
        }
        let old_by_new: Map<Id, Id> =
            entry.comparison.renames.iter().map(|r| (r.new, r.old)).collect();
        let new_by_old: Map<Id, Id> =
            entry.comparison.renames.iter().map(|r| (r.old, r.new)).collect();
        let current =
            |term: Id| *new_by_old.get(&store.iri_of(term)).unwrap_or(&store.iri_of(term));
        let mut facts_by_iri = facts(store, entry, current);

        let mut todo: Vec<Id> =
            marks.iter().map(|&(iri, _)| iri).chain(named.into_iter().map(current)).collect();
        todo.sort_unstable_by_key(|&iri| store.text(iri));
        while let Some(iri) = todo.pop() {
            if self.position_by_iri.contains_key(&iri) {
                continue;
            }
            let facts = facts_by_iri.remove(&iri).unwrap_or_default();
            let is_parent = |fact: &&Fact| {
                is_name(store, fact.above)
                    && fact.via == Via::Parent
                    && fact.above > Id::NOTHING
                    && fact.source != Source::Example
            };
            let mut parents = Vec::from_iter(
                facts.iter().filter(is_parent).map(|it| (current(it.above), it.versions)),
            );
            parents.sort_unstable_by_key(|&(parent, _)| store.text(parent));
            parents.dedup_by(|later, first| {
                first.1 |= if later.0 == first.0 { later.1 } else { 0 };
                later.0 == first.0
            });
            todo.extend(parents.iter().map(|(parent, _)| parent));
            let old = old_by_new.get(&iri).copied();
            let old_label = narrator.names_in(Change::Removed).label(old.unwrap_or(iri));
            let old_label = old_label.filter(|&label| Some(label) != names.label(iri));
            let old_ids =
                old.into_iter().flat_map(|old| [names.id(old), store.text(old).to_owned()]);
            let aliases =
                old_label.map(str::to_owned).into_iter().chain(old_ids).map(Words::from).collect();
            self.position_by_iri.extend(old.map(|old| (old, self.terms.len())));
            self.position_by_iri.insert(iri, self.terms.len());
            self.terms.push(Term {
                id: names.id(iri).into(),
                iri: store.text(iri).into(),
                label: names.label(iri).map(Words::from),
                marks: Vec::new(),
                aliases,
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
                ("only", json!(only(link.versions))),
                ("inferred", json!(link.is_inferred.then_some(true))),
            ])
        };
        let term = |term: &Term| {
            json!({
                "id": term.id.text(),
                "iri": term.iri.text(),
                "label": term.label.as_ref().map(Words::text),
                "marks": term.marks,
                "aliases": term.aliases.iter().map(Words::text).collect::<Value>(),
                "parents": term.parents.iter().map(|(parent, _)| self.position_by_iri[parent]).collect::<Value>(),
                "only": term.parents.iter().map(|&(_, versions)| json!(only(versions))).collect::<Value>(),
                "links": term.links.iter().map(link).collect::<Value>(),
            })
        };
        self.terms.iter().map(term).collect()
    }
}

/// The `Iri`s in some lines, but for those that are only among the reasons of a consequence.
fn add_named(lines: &[Line], named: &mut Vec<Id>) {
    for line in lines.iter().filter(|line| line.mark != Mark::Why) {
        named.extend(line.words.runs().filter_map(|(role, _)| match role {
            Role::Term(iri) if iri > Id::NOTHING => Some(iri),
            _ => None,
        }));
        add_named(&line.children, named);
    }
}

fn only(versions: u8) -> Option<&'static str> {
    [None, Some("old"), Some("new"), None][usize::from(versions)]
}

/// What became of each term, by `Iri`. The names are those of `MARKS` in `page.js`.
fn marks(narrator: &Narrator, section: &Section, ways: &[Tally; 2]) -> Vec<(Id, String)> {
    let (store, comparison) = (narrator.names.store(), &narrator.entry.comparison);
    let mut marks = Vec::new();
    let mut mark = |term: Id, mark: &str| marks.push((store.iri_of(term), mark.to_owned()));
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
    ways[0].terms(Some(Kind::Unsatisfiable)).for_each(|term| mark(term, "satisfiable"));
    let standing = comparison.already_unsatisfiable.iter().flat_map(|found| &found.edited);
    standing.for_each(|&class| mark(class, "still-unsatisfiable"));
    comparison.thesaurus.iter().for_each(|fault| mark(fault.things[0], "thesaurus"));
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
    let shown: Set<Id> = hunks.flat_map(named).filter(|iri| edited.contains(iri)).collect();
    shown.iter().for_each(|&iri| mark(iri, fate(iri)));
    // As in the summary, these count for own terms.
    let of_edits = comparison.edits.iter().zip(&narrator.patterns().by_edit);
    let of_edits = of_edits.filter_map(|(edit, pattern)| edit.subject.zip(*pattern));
    let of_edits = of_edits.filter(|(iri, pattern)| {
        shown.contains(iri) && comparison.own.has(store, *iri) && *pattern >= Pattern::Unobsoletion
    });
    let of_edits =
        of_edits.filter(|it| !matches!(it.1, Pattern::NamespaceChange | Pattern::IdChange));
    let of_renames = comparison.renames.iter().map(|it| (it.new, Pattern::of_rename(store, it)));
    for (iri, pattern) in of_edits.chain(of_renames) {
        deed(pattern).into_iter().for_each(|deed| mark(iri, &deed.replace(' ', "-")));
    }
    marks.retain(|&(iri, _)| iri > Id::NOTHING);
    marks
}

/// A SKOS concept is known by its `Iri`.
fn is_name(store: &Store, id: Id) -> bool {
    store.op(store.iri_of(id)) == Op::Iri
}

fn facts(store: &Store, entry: &Entry, current: impl Fn(Id) -> Id) -> Map<Id, Vec<Fact>> {
    let mut facts_by_iri: Map<Id, Vec<Fact>> = Map::default();
    let mut tie = |below: Id, via: Via, above: Id, versions, source| {
        if !is_name(store, below) || above == below && via == Via::Parent {
            return;
        }
        let is_conjunction = store.op(above) == Op::ObjectIntersectionOf;
        let parts = if is_conjunction { store.args(above) } else { std::slice::from_ref(&above) };
        let facts = parts.iter().map(|&above| Fact { via, above, versions, source });
        facts_by_iri.entry(current(below)).or_default().extend(facts);
    };
    for (version, flag) in [(&entry.old, OLD), (&entry.new, NEW)] {
        for [below, above] in Thesaurus::of(store, version).parents() {
            tie(below, Via::Parent, above, flag, Source::Asserted);
        }
        for statement in &version.statements {
            for (below, via, above) in ties(store, statement.axiom) {
                tie(below, via, above, flag, Source::Asserted);
            }
        }
    }
    let comparison = &entry.comparison;
    for new in &comparison.new_terms {
        new.parents
            .iter()
            .for_each(|&parent| tie(new.term, Via::Parent, parent, NEW, Source::Classified));
    }
    for (way, flag) in [(&comparison.lost, OLD), (&comparison.gained, NEW)] {
        for witness in &way.witnesses {
            let is_own =
                witness.side == Side::Lhs || !matches!(witness.relation, Relation::Inherited(_));
            let example = witness.example.filter(|_| is_own && witness.side != Side::Query);
            for (below, via, above) in example.map(|it| ties(store, it)).unwrap_or_default() {
                // Of a conjunction that differs, it is not known which part does.
                if store.op(above) != Op::ObjectIntersectionOf {
                    tie(below, via, above, flag, Source::Example);
                }
            }
        }
    }
    facts_by_iri
}

/// What an axiom says of each term in whose picture it belongs.
fn ties(store: &Store, axiom: Id) -> Vec<(Id, Via, Id)> {
    use Op::*;
    match (store.op(axiom), store.args(axiom)) {
        (
            SubClassOf | SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf,
            &[below, above],
        )
        | (ClassAssertion, &[above, below]) => vec![(below, Via::Parent, above)],
        (
            EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties,
            &[one, other],
        ) => {
            vec![(one, Via::Parent, other), (other, Via::Parent, one)]
        }
        (ObjectPropertyAssertion | DataPropertyAssertion, &[property, subject, value]) => {
            vec![(subject, Via::Property(property), value)]
        }
        (ObjectPropertyDomain | DataPropertyDomain, &[property, class]) => {
            vec![(property, Via::Keyword("Domain"), class)]
        }
        (ObjectPropertyRange | DataPropertyRange, &[property, range]) => {
            vec![(property, Via::Keyword("Range"), range)]
        }
        _ => Vec::new(),
    }
}

/// Facts that read the same are one link. What is asserted is not also shown as inferred. What only
/// the old version has is read with the labels that it had.
fn links(narrator: &Narrator, facts: &[Fact]) -> Vec<Link> {
    let store = narrator.names.store();
    let link = |names: &Wording, &Fact { via, above, versions, source }: &Fact| {
        let (via, to) = match (via, store.op(above), store.args(above)) {
            (Via::Property(property), ..) => (names.words(property), above),
            (Via::Keyword(word), ..) => (Words::new(Role::Keyword, word), above),
            (_, Op::ObjectSomeValuesFrom, &[property, filler]) => (names.words(property), filler),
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
