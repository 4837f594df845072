//! The edits of the two sides that cannot both stand. `docs/merging.md` gives the rules.

use std::collections::BTreeMap;

use super::Side::{self, Base, Ours, Theirs};
use super::edits::{Edit, Edits};
use super::nameless::Descriptions;
use super::replacing::Replacements;
use super::slots::{self, is_label};
use super::target::is_stamp;
use crate::difference::annotation_parts;
use crate::model::vocabulary::{self, DEPRECATED};
use crate::model::{Id, Map, Op, Set, Store};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Both sides made a new term with this IRI, and the two have no label in common.
    IdClash,
    /// Both gave a new value to what can have only one: a label, a definition, a version.
    TwoValues,
    /// Both replaced one axiom, each by something else.
    RivalEdits,
    /// This side deleted the term, and the other edited it or newly refers to it.
    Deleted(Side),
    /// Likewise, but this side made the term obsolete.
    Obsoleted(Side),
    /// This side gave the term another `Iri` or another file, and the other edited it in its old
    /// place. With neither, the term is gone, and that side's other files are not known.
    Moved { side: Side, new_iri: Option<Id>, new_file: Option<String> },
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

/// `moves` are the conflicts that are known already, and `knew` tells whether another file of the
/// base names an IRI.
pub fn find(
    store: &Store,
    edits: &Edits,
    is_obo: bool,
    moves: Vec<Conflict>,
    knew: &dyn Fn(&str) -> bool,
) -> Vec<Conflict> {
    let (mut finder, mut by_subject) = (Finder::new(store, edits, knew), by_subject(store, edits));
    finder.is_obo = is_obo;
    finder.new_uses = Side::ALL.map(|side| new_uses(store, edits, side));
    for mut conflict in moves {
        finder.descriptions.complete(&mut conflict.axioms);
        finder.taken.extend(&conflict.axioms);
        finder.found.push(conflict);
    }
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

/// Only the conflicts of that kind.
pub fn id_clashes(store: &Store, edits: &Edits, knew: &dyn Fn(&str) -> bool) -> Vec<Conflict> {
    let mut finder = Finder::new(store, edits, knew);
    for about in by_subject(store, edits).values() {
        about[0].subject.inspect(|&term| finder.id_clash(term, about));
    }
    finder.found
}

fn by_subject<'a>(store: &'a Store, edits: &'a Edits) -> BTreeMap<Option<&'a str>, Vec<&'a Edit>> {
    let mut by_subject = BTreeMap::<_, Vec<&Edit>>::new();
    for edit in edits.changed.iter().filter(|edit| !is_stamp(store, edit.axiom)) {
        by_subject.entry(edit.subject.map(|iri| store.text(iri))).or_default().push(edit);
    }
    by_subject
}

/// What a whole version does with each `Iri`. It is made only when a term is in doubt.
struct Survey {
    subjects: Set<Id>,
    is_part: Vec<bool>,
}

struct Finder<'a> {
    store: &'a Store,
    edits: &'a Edits,
    knew: &'a dyn Fn(&str) -> bool,
    /// The result is in OBO, which allows only one of many things.
    is_obo: bool,
    descriptions: Descriptions,
    surveys: [Option<Survey>; 3],
    new_uses: [Map<Id, Vec<&'a Edit>>; 3],
    found: Vec<Conflict>,
    /// The axioms of the conflicts found so far.
    taken: Set<Id>,
}

impl<'a> Finder<'a> {
    fn new(store: &'a Store, edits: &'a Edits, knew: &'a dyn Fn(&str) -> bool) -> Self {
        Finder {
            store,
            edits,
            knew,
            is_obo: false,
            descriptions: Descriptions::new(store, edits),
            surveys: Default::default(),
            new_uses: Default::default(),
            found: Vec::new(),
            taken: Set::default(),
        }
    }

    fn survey(&mut self, side: Side) -> &Survey {
        let (store, edits) = (self.store, self.edits);
        self.surveys[side as usize].get_or_insert_with(|| Survey {
            subjects: edits.subjects(store, side),
            is_part: edits.parts(store, side),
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
        let labels = Side::BOTH
            .map(|side| those(about, |edit| edit.is_added(side) && is_label(store, edit.axiom)));
        let said = [0, 1].map(|at| {
            let (side, is_stub) =
                (Side::BOTH[at], labels[at].is_empty() && !labels[1 - at].is_empty());
            // A file that only refers to a term may carry a note, such as the module that it is from.
            let others = those(about, |edit| is_stub && edit.is_added(side.other()));
            let fields =
                Set::from_iter(others.iter().map(|edit| slots::property(store, edit.axiom)));
            let is_note = |axiom| {
                store.op(axiom) == Op::AnnotationAssertion
                    && !slots::is_definition(store, axiom)
                    && fields.contains(slots::property(store, axiom))
            };
            those(about, |edit| {
                edit.is_added_alone(side) && !is_trivial(store, edit.axiom) && !is_note(edit.axiom)
            })
        });
        let [ours, theirs] = labels.each_ref().map(|own| {
            Set::from_iter(own.iter().map(|edit| store.text(store.args(edit.axiom)[2])))
        });
        if said.iter().all(|own| !own.is_empty())
            && ours.is_disjoint(&theirs)
            && vocabulary::built_in_kind(store.text(term)).is_none()
            && !self.survey(Base).is_part[term.index()]
            && !(self.knew)(store.text(term))
        {
            let [ours, theirs] =
                [0, 1].map(|at| if labels[at].is_empty() { &said[at] } else { &labels[at] });
            self.add(Kind::IdClash, Some(term), [&[], ours, theirs], about);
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
        // If the term has moved, that conflict tells of these.
        let is_told = rivals.iter().all(|edit| self.taken.contains(&edit.axiom))
            && self
                .found
                .iter()
                .any(|it| it.term == Some(term) && matches!(it.kind, Kind::Moved { .. }));
        if !rivals.is_empty() && !is_told {
            let mut examples: [&[&Edit]; 3] = [&[]; 3];
            (examples[side as usize], examples[other as usize]) = (&signs, &rivals);
            self.add(kind, Some(term), examples, &those(about, |edit| edit.is_own(side)));
        }
    }

    fn two_values(&mut self, about: &[&Edit]) {
        let store = self.store;
        let mut by_slot = BTreeMap::<_, Vec<&Edit>>::new();
        for &edit in about {
            let in_obo = || slots::in_obo(store, edit.axiom).filter(|_| self.is_obo);
            if let Some(slot) = slots::anywhere(store, edit.axiom).or_else(in_obo) {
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

    fn rival_edits(&mut self, about: &[&'a Edit]) {
        let mut added = Side::BOTH.map(|side| {
            Replacements::new(self.store, those(about, |edit| edit.is_added_alone(side)))
        });
        for &old in about.iter().filter(|edit| edit.is_in(Base)) {
            // To change the annotations of an axiom is to replace it by itself in another form.
            if !Side::BOTH.iter().all(|&side| old.is_removed(side) || old.is_own(side))
                || old.is_in(Ours) && old.is_in(Theirs)
            {
                continue;
            }
            let first = |at: usize| match old.is_in(Side::BOTH[at]) {
                true => Some(old),
                false => added[at].first(old.axiom),
            };
            let (Some(ours), Some(theirs)) = (first(0), first(1)) else { continue };
            let [ours, theirs] = [(0, ours), (1, theirs)].map(|(at, first)| {
                let untold = (first.axiom != old.axiom).then(|| added[at].take(old.axiom));
                untold.filter(|untold| !untold.is_empty()).unwrap_or_else(|| vec![first])
            });
            self.add(Kind::RivalEdits, old.subject, [&[old], &ours, &theirs], &[]);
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

/// Whether an axiom says no more than that its term is there.
fn is_trivial(store: &Store, axiom: Id) -> bool {
    match (store.op(axiom), store.args(axiom)) {
        (Op::Declaration, _) => true,
        (Op::SubClassOf | Op::SubObjectPropertyOf | Op::SubDataPropertyOf, &[_, top])
        | (Op::ClassAssertion, &[top, _]) => {
            let name = store.text(top).strip_prefix(vocabulary::OWL);
            matches!(name, Some("Thing" | "topObjectProperty" | "topDataProperty"))
        }
        _ => false,
    }
}

fn is_obsolete(store: &Store, axiom: Id) -> bool {
    let parts = annotation_parts(store, axiom);
    parts.is_some_and(|(property, value)| {
        store.text(property) == DEPRECATED && store.text(value) == "true"
    })
}
