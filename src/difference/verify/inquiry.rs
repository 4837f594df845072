//! What every phase may use: the two versions, which it cannot change, and a reasoner for each.

use std::sync::OnceLock;

use super::{NEW, OLD, Reasoners, Way};
use crate::difference::causes::{Causes, Trace};
use crate::difference::emptiness::Emptiness;
use crate::difference::{Change, Edit, EditId, Effect, Options, Rename};
use crate::model::{AxiomKind, Id, Op, Set, Store, vocabulary};
use crate::reasoner::{Answer, Bounds, dl};

/// What the search over the EL parts started from. All lists are sorted, and pairs are old and new.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub axioms: [&'a [Id]; 2],
    pub terms: [&'a [Id]; 2],
    pub signature: &'a [Id],
    /// The axioms of either version that it did not read in full.
    pub beyond_el: &'a Set<Id>,
    pub emptiness: &'a Emptiness,
    pub options: &'a Options,
}

pub struct Given<'a> {
    pub input: Input<'a>,
    pub edits: &'a [Edit],
    pub renames: &'a [Rename],
    /// The axioms that have a meaning for the reasoner, sorted.
    pub axioms: [Vec<Id>; 2],
    /// The edits among those.
    pub causes: Causes,
    /// For each way, the edited axioms that were not known to follow at the start.
    open: [Vec<Id>; 2],
    own_datatypes: OnceLock<Set<Id>>,
}

impl<'a> Given<'a> {
    pub fn new(store: &Store, input: Input<'a>, edits: &'a [Edit], renames: &'a [Rename]) -> Self {
        let is_reasoned = |axiom: &Id| dl::is_reasoned(store, *axiom);
        let axioms = input.axioms.map(|all| all.iter().copied().filter(is_reasoned).collect());
        let mut causes = Causes { edit_by_axiom: Default::default() };
        let mut open = [Vec::new(), Vec::new()];
        for (id, edit) in edits.iter().enumerate() {
            if edit.kind == AxiomKind::Logical && is_reasoned(&edit.axiom) {
                causes.edit_by_axiom.insert(edit.axiom, id);
                let way = if edit.change == Change::Removed { OLD } else { NEW };
                open[way].extend((edit.effect != Effect::Follows).then_some(edit.axiom));
            }
        }
        Given { input, edits, renames, axioms, causes, open, own_datatypes: OnceLock::new() }
    }

    pub fn edit(&self, axiom: Id) -> EditId {
        self.causes.edit_by_axiom[&axiom]
    }

    /// The term that an edit is about.
    pub fn subject_term(&self, store: &Store, edit: EditId) -> Option<Id> {
        let edit = &self.edits[edit];
        let is_it =
            |&entity: &Id| store.op(entity).is_term() && Some(store.iri_of(entity)) == edit.subject;
        store.entities(edit.axiom).into_iter().find(is_it)
    }

    pub fn is_watched(&self, term: Id) -> bool {
        self.input.signature.binary_search(&term).is_ok()
    }

    pub fn is_in(&self, way: Way, term: Id) -> bool {
        self.input.terms[way].binary_search(&term).is_ok()
    }

    /// Whether one version defines a datatype, and the other never mentions it. Such a name is only
    /// short for its definition. A datatype that nothing defines has its meaning from outside.
    pub fn is_own_datatype(&self, store: &Store, datatype: Id) -> bool {
        let own = || {
            let mut own = Set::default();
            for (way, axioms) in self.axioms.iter().enumerate() {
                let definitions =
                    axioms.iter().filter(|&&it| store.op(it) == Op::DatatypeDefinition);
                let mut defined: Vec<Id> = definitions.map(|&it| store.args(it)[0]).collect();
                if !defined.is_empty() {
                    let theirs = store.entities_of(&self.axioms[super::other(way)]);
                    defined.retain(|it| theirs.binary_search(it).is_err());
                    own.extend(defined);
                }
            }
            own
        };
        self.own_datatypes.get_or_init(own).contains(&datatype)
    }

    /// Whether a statement that counts may be written so. Any literal may stand in one.
    pub fn is_over_signature(&self, store: &Store, value: Id) -> bool {
        let (mut todo, mut seen) = (vec![value], Set::default());
        while let Some(part) = todo.pop() {
            match store.op(part) {
                Op::Literal => {}
                op if op.is_entity() && is_built_in(store, part) => {}
                Op::Datatype if self.is_own_datatype(store, part) => return false,
                op if op.is_term() && !self.is_watched(part) => return false,
                _ => todo.extend(store.args(part).iter().filter(|&&arg| seen.insert(arg))),
            }
        }
        true
    }
}

pub struct Inquiry<'a> {
    pub store: &'a mut Store,
    pub reasoners: &'a mut Reasoners,
    pub given: &'a Given<'a>,
    /// For each way, the edited axioms that the other version is not proved to entail, in the order
    /// of the edits.
    pub open: &'a [Vec<Id>; 2],
    pub is_consistent: [Answer; 2],
}

impl<'a> Inquiry<'a> {
    pub fn new(store: &'a mut Store, reasoners: &'a mut Reasoners, given: &'a Given<'a>) -> Self {
        let is_consistent = [Answer::Unknown(crate::reasoner::Reason::NoProof); 2];
        Inquiry { store, reasoners, given, open: &given.open, is_consistent }
    }

    /// Makes the reasoners ready for questions in the terms of some values.
    pub fn cover(&mut self, values: &[Id]) {
        self.reasoners.cover(self.store, &self.given.axioms, values);
    }

    pub fn entails(&mut self, way: Way, axiom: Id) -> Answer {
        self.reasoners.of(way).entails(self.store, axiom)
    }

    pub fn above(&mut self, way: Way, class: Id) -> &Bounds<Id> {
        self.reasoners.of(way).classify(self.store, class)
    }

    pub fn is_below(&mut self, way: Way, class: Id, above: Id) -> Answer {
        self.above(way, class).has(above)
    }

    /// Whether a class or a property has no instance.
    pub fn is_empty(&mut self, way: Way, term: Id) -> Answer {
        if self.store.op(term) == Op::Class {
            return self.above(way, term).is_void();
        }
        let axiom = super::build::emptiness(self.store, term);
        self.entails(way, axiom)
    }

    /// How specific a class is, as far as the EL part shows.
    pub fn depth(&mut self, way: Way, class: Id) -> usize {
        self.reasoners.of(way).depth(class)
    }

    /// The causes of an axiom that a version entails, and their justification.
    pub fn trace(&mut self, way: Way, axiom: Id) -> Trace {
        self.given.causes.trace(self.store, self.reasoners.of(way), axiom, true)
    }

    pub fn is_over_signature(&self, value: Id) -> bool {
        self.given.is_over_signature(self.store, value)
    }

    /// The watched terms of a kind, without those that OWL gives a meaning.
    pub fn watched(&self, kind: Op) -> Vec<Id> {
        self.of_kind(self.given.input.signature, kind)
    }

    pub fn of_kind(&self, terms: &[Id], kind: Op) -> Vec<Id> {
        let is_wanted = |&term: &Id| self.store.op(term) == kind && !is_built_in(self.store, term);
        terms.iter().copied().filter(is_wanted).collect()
    }

    /// The terms that the logical edits are about, sorted.
    pub fn edited_terms(&self) -> Vec<Id> {
        let edits = self.given.causes.edit_by_axiom.values();
        let terms = edits.filter_map(|&edit| self.given.subject_term(self.store, edit));
        super::reach::union([&terms.collect::<Vec<_>>()])
    }

    /// Those that are classes of the new version.
    pub fn edited_classes(&self) -> Vec<Id> {
        let mut classes = self.of_kind(&self.edited_terms(), Op::Class);
        classes.retain(|&class| self.given.is_in(NEW, class));
        classes
    }
}

pub fn is_built_in(store: &Store, entity: Id) -> bool {
    vocabulary::built_in_kind(store.text(entity)) == Some(store.op(entity))
}
