//! The edits of the two sides that cannot both stand. `docs/merging.md` gives the rules.

use std::collections::BTreeMap;

use super::Side::{self, Base, Ours, Theirs};
use super::edits::{Edit, Edits, leaves};
use super::nameless::Descriptions;
use super::target::is_stamp;
use crate::difference::{annotation_parts, subject};
use crate::model::vocabulary::{DEPRECATED, LABEL, OBO, OWL, SKOS};
use crate::model::{Id, Map, Op, Set, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Both sides made a new term with this IRI, and labelled it differently.
    IdClash,
    /// Both gave a new value to what can have only one: a label, a definition, a version.
    TwoValues,
    /// Both replaced one axiom, each by something else.
    RivalEdits,
    /// This side deleted the term, and the other edited it or newly refers to it.
    Deleted(Side),
    /// Likewise, but this side made the term obsolete.
    Obsoleted(Side),
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub kind: Kind,
    /// An `Iri`; `None` for the header and for general axioms.
    pub term: Option<Id>,
    /// By [`Side`], the axioms that show best what the conflict is.
    pub examples: [Vec<Id>; 3],
    /// The axioms that each side is to have its own way with.
    pub(super) axioms: Vec<Id>,
}

pub fn find(store: &Store, edits: &Edits, is_obo: bool) -> Vec<Conflict> {
    let mut by_subject = BTreeMap::<Option<&str>, Vec<&Edit>>::new();
    for edit in edits.changed.iter().filter(|edit| !is_stamp(store, edit.axiom)) {
        by_subject.entry(edit.subject.map(|iri| store.text(iri))).or_default().push(edit);
    }
    let mut finder = Finder {
        store,
        edits,
        is_obo,
        descriptions: Descriptions::new(store, edits),
        surveys: Default::default(),
        new_uses: Side::ALL.map(|side| new_uses(store, edits, side)),
        found: Vec::new(),
        taken: Set::default(),
    };
    // A conflict is best told of a term, so those come first.
    let unnamed = by_subject.remove(&None);
    for about in by_subject.values().chain(&unnamed) {
        if let Some(term) = about[0].subject {
            finder.id_clash(term, about);
            Side::BOTH.into_iter().for_each(|side| finder.gone_but_used(side, term, about));
        }
        if Side::BOTH.iter().all(|&side| about.iter().any(|edit| edit.is_own(side))) {
            finder.two_values(about);
            finder.rival_edits(about);
        }
    }
    finder.found
}

/// What a whole version does with each `Iri`. It is made only when a term is in doubt.
struct Survey {
    subjects: Set<Id>,
    is_part: Vec<bool>,
}

struct Finder<'a> {
    store: &'a Store,
    edits: &'a Edits,
    /// A stanza has room for only one logical definition.
    is_obo: bool,
    descriptions: Descriptions,
    surveys: [Option<Survey>; 3],
    new_uses: [Map<Id, Vec<&'a Edit>>; 3],
    found: Vec<Conflict>,
    /// The axioms of the conflicts found so far.
    taken: Set<Id>,
}

impl<'a> Finder<'a> {
    fn survey(&mut self, side: Side) -> &Survey {
        let (store, stated) = (self.store, &self.edits.stated[side as usize]);
        self.surveys[side as usize].get_or_insert_with(|| {
            let mut is_part = vec![false; store.len()];
            stated.iter().flat_map(|&(a, b)| [a, b]).for_each(|id| is_part[id.index()] = true);
            for id in store.ids().rev() {
                if is_part[id.index()] {
                    store.args(id).iter().for_each(|arg| is_part[arg.index()] = true);
                }
            }
            let subjects = stated.iter().filter_map(|&(axiom, _)| subject(store, axiom)).collect();
            Survey { subjects, is_part }
        })
    }

    /// Notes a conflict, unless an earlier one says it all.
    fn add(&mut self, kind: Kind, term: Option<Id>, examples: [&[&Edit]; 3], others: &[&Edit]) {
        let ids = |edits: &[&Edit]| edits.iter().map(|edit| edit.axiom).collect::<Vec<_>>();
        let mut axioms = ids(&[examples[0], examples[1], examples[2], others].concat());
        self.descriptions.complete(&mut axioms);
        let is_told = |edits: &[&Edit]| edits.iter().all(|edit| self.taken.contains(&edit.axiom));
        let is_new = !is_told(examples[Ours as usize]) || !is_told(examples[Theirs as usize]);
        match self.found.last_mut() {
            Some(last) if !is_new => last.axioms.extend(&axioms),
            _ => {
                let (examples, axioms) = (examples.map(ids), axioms.clone());
                self.found.push(Conflict { kind, term, examples, axioms });
            }
        }
        self.taken.extend(axioms);
    }

    fn id_clash(&mut self, term: Id, about: &[&Edit]) {
        let store = self.store;
        let [ours, theirs] = Side::BOTH
            .map(|side| those(about, |edit| edit.is_added(side) && is_label(store, edit.axiom)));
        let text = |edit: &&Edit| store.text(store.args(edit.axiom)[2]);
        let agree =
            ours.iter().map(text).any(|own| theirs.iter().map(text).any(|other| own == other));
        if !ours.is_empty()
            && !theirs.is_empty()
            && !agree
            && !self.survey(Base).is_part[term.index()]
        {
            self.add(Kind::IdClash, Some(term), [&[], &ours, &theirs], about);
        }
    }

    fn gone_but_used(&mut self, side: Side, term: Id, about: &[&'a Edit]) {
        let (store, other) = (self.store, side.other());
        let is_fresh = |edit: &Edit| edit.is_in(other) && edit.is_own(other);
        let mut rivals = those(about, is_fresh);
        let uses = self.new_uses[other as usize].get(&term).cloned().unwrap_or_default();
        if rivals.is_empty() && uses.is_empty() {
            return;
        }
        let obsoletes =
            |side| those(about, |edit| edit.is_added(side) && is_obsolete(store, edit.axiom));
        let introduces = |axiom| store.op(axiom) == Op::Declaration || is_label(store, axiom);
        let deletes = those(about, |edit| {
            edit.is_removed(side) && edit.is_in(other) && introduces(edit.axiom)
        });
        let (kind, signs) = if !obsoletes(side).is_empty() && obsoletes(other).is_empty() {
            rivals.extend(uses);
            (Kind::Obsoleted(side), obsoletes(side))
        } else if !deletes.is_empty() && !self.survey(side).subjects.contains(&term) {
            // A term that the side itself still refers to has moved to another file.
            if !self.survey(side).is_part[term.index()] {
                rivals.extend(uses);
            }
            (Kind::Deleted(side), deletes)
        } else {
            return;
        };
        if !rivals.is_empty() {
            let mut examples: [&[&Edit]; 3] = [&[]; 3];
            (examples[side as usize], examples[other as usize]) = (&signs, &rivals);
            self.add(kind, Some(term), examples, &those(about, |edit| edit.is_own(side)));
        }
    }

    fn two_values(&mut self, about: &[&Edit]) {
        let store = self.store;
        let mut by_slot = BTreeMap::<_, Vec<&Edit>>::new();
        for &edit in about {
            let definition = || stanza_slot(store, edit.axiom).filter(|_| self.is_obo);
            if let Some(slot) = single_slot(store, edit.axiom).or_else(definition) {
                by_slot.entry(slot).or_default().push(edit);
            }
        }
        for values in by_slot.values() {
            let [ours, theirs] =
                Side::BOTH.map(|side| those(values, |edit| edit.is_added_alone(side)));
            if !ours.is_empty() && !theirs.is_empty() {
                let base = those(values, |edit| edit.is_removed(Ours) && edit.is_removed(Theirs));
                self.add(Kind::TwoValues, about[0].subject, [&base, &ours, &theirs], &[]);
            }
        }
    }

    fn rival_edits(&mut self, about: &[&Edit]) {
        let store = self.store;
        let added = Side::ALL.map(|side| those(about, |edit| edit.is_added(side)));
        for &old in about.iter().filter(|edit| edit.is_in(Base)) {
            // To change the annotations of an axiom is to replace it by itself in another form.
            if !Side::BOTH.iter().all(|&side| old.is_removed(side) || old.is_own(side)) {
                continue;
            }
            let [ours, theirs] = Side::BOTH.map(|side| match old.is_in(side) {
                true => vec![old],
                false => those(&added[side as usize], |new| {
                    new.is_added_alone(side) && replaces(store, old.axiom, new.axiom)
                }),
            });
            if !(ours.is_empty() || theirs.is_empty() || old.is_in(Ours) && old.is_in(Theirs)) {
                self.add(Kind::RivalEdits, old.subject, [&[old], &ours, &theirs], &[]);
            }
        }
    }
}

fn those<'a>(edits: &[&'a Edit], test: impl Fn(&Edit) -> bool) -> Vec<&'a Edit> {
    edits.iter().copied().filter(|edit| test(edit)).collect()
}

/// For each `Iri`, the axioms about other terms in which only this side newly mentions it.
fn new_uses<'a>(store: &Store, edits: &'a Edits, side: Side) -> Map<Id, Vec<&'a Edit>> {
    let mut uses = Map::<Id, Vec<&Edit>>::default();
    for edit in edits.changed.iter().filter(|edit| edit.is_in(side) && edit.is_own(side)) {
        let mentioned = |side| edit.leaves(store, &[side], Op::Iri);
        for &iri in mentioned(side).difference(&mentioned(Base)) {
            if Some(iri) != edit.subject {
                uses.entry(iri).or_default().push(edit);
            }
        }
    }
    uses
}

fn property(store: &Store, axiom: Id) -> &str {
    annotation_parts(store, axiom).map_or("", |(property, _)| store.text(property))
}

fn language(store: &Store, axiom: Id) -> &str {
    let tag = annotation_parts(store, axiom).and_then(|(_, value)| store.args(value).get(1));
    tag.filter(|&&tag| store.op(tag) == Op::Language).map_or("", |&tag| store.text(tag))
}

fn is_label(store: &Store, axiom: Id) -> bool {
    let property = property(store, axiom);
    store.op(axiom) == Op::AnnotationAssertion
        && (property == LABEL || property.strip_prefix(SKOS) == Some("prefLabel"))
}

fn is_obsolete(store: &Store, axiom: Id) -> bool {
    let parts = annotation_parts(store, axiom);
    parts.is_some_and(|(property, value)| {
        store.text(property) == DEPRECATED && store.text(value) == "true"
    })
}

/// For an axiom that gives a value of which there can be only one, what it is the value of.
fn single_slot(store: &Store, axiom: Id) -> Option<(Op, &str, &str)> {
    let (op, property) = (store.op(axiom), property(store, axiom));
    let is_single = match op {
        Op::OntologyIri | Op::VersionIri => true,
        Op::OntologyAnnotation => property.strip_prefix(OWL) == Some("versionInfo"),
        // Each side's anonymous individuals are its own.
        Op::AnnotationAssertion if subject(store, axiom).is_some() => {
            is_label(store, axiom)
                || property.strip_prefix(OBO) == Some("IAO_0000115")
                || property.strip_prefix(SKOS) == Some("definition")
        }
        _ => false,
    };
    is_single.then(|| (op, property, language(store, axiom)))
}

/// Likewise for what OBO writes as a run of `intersection_of` or `union_of`.
fn stanza_slot(store: &Store, axiom: Id) -> Option<(Op, &str, &str)> {
    let mut operands = store.args(axiom).iter().map(|&operand| store.op(operand));
    let op = operands.find(|op| matches!(op, Op::ObjectIntersectionOf | Op::ObjectUnionOf))?;
    (store.op(axiom) == Op::EquivalentClasses && subject(store, axiom).is_some())
        .then_some((op, "", ""))
}

/// Whether a side that removed `old` and added `new`, about the same term, put one for the other.
fn replaces(store: &Store, old: Id, new: Id) -> bool {
    let (op, old_args, new_args) = (store.op(old), store.args(old), store.args(new));
    let share_most = |old: Id, new: Id| {
        let [old, new] = [old, new].map(|id| leaves(store, vec![id], Op::Iri));
        2 * old.intersection(&new).count() >= old.len().max(new.len())
    };
    let is_named = |id: Id| store.op(id).is_entity();
    match op {
        _ if op != store.op(new) => false,
        Op::AnnotationAssertion | Op::OntologyAnnotation => {
            let languages = [old, new].map(|axiom| language(store, axiom));
            old_args[0] == new_args[0] && (languages[0] == languages[1] || languages.contains(&""))
        }
        Op::SubClassOf if is_named(old_args[0]) => match [old_args[1], new_args[1]].map(is_named) {
            [true, true] => true,
            [false, false] => share_most(old_args[1], new_args[1]),
            _ => false,
        },
        Op::SubClassOf => {
            old_args[0] == new_args[0] || old_args[1] == new_args[1] && share_most(old, new)
        }
        Op::ObjectPropertyAssertion | Op::DataPropertyAssertion => old_args[0] == new_args[0],
        // Two versions of one import share the name of their file.
        Op::Import => {
            let name = |args: &[Id]| store.text(args[0]).rsplit('/').find(|name| !name.is_empty());
            name(old_args) == name(new_args)
        }
        Op::Unmapped => false,
        _ => subject(store, old).is_some() || share_most(old, new),
    }
}
