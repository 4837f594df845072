//! Where the axioms went that a side took from their place: to another file, or to another ID.
//!
//! One file cannot tell a move from a deletion, so a trail is read from all the files that the side
//! changed.

use smallvec::SmallVec;

use super::slots::{is_definition, is_label};
use crate::difference::{find_edits, subject};
use crate::model::{Id, Map, Ontology, Op, Set, Statement, Store, vocabulary};
use crate::syntax::spans::Stated;

#[derive(Default)]
pub struct Trail {
    /// The `Iri` of each term that got another.
    pub new_by_old: Map<Id, Id>,
    /// For each axiom, the first file that newly states it.
    arrivals: Map<Id, usize>,
    /// The `Iri`s in those of them that are no declarations.
    newly_used: Set<Id>,
}

/// An axiom as a side has it now, and the number of its file.
pub type Destination = (Id, usize);

impl Trail {
    /// `files` has what the base and the side state in each.
    pub fn new(store: &mut Store, files: &[[&[Stated]; 2]]) -> Trail {
        let mut trail = Trail::default();
        for (number, [old, new]) in files.iter().enumerate() {
            let old: Set<Id> = old.iter().map(|&(axiom, _)| axiom).collect();
            for &(axiom, _) in new.iter().filter(|(axiom, _)| !old.contains(axiom)) {
                trail.arrivals.entry(axiom).or_insert(number);
            }
        }
        let uses = trail.arrivals.keys().filter(|&&axiom| store.op(axiom) != Op::Declaration);
        trail.newly_used = super::edits::leaves(store, uses.copied().collect(), Op::Iri);
        let [old, new] = [0, 1].map(|at| ontology(files.iter().flat_map(|file| file[at])));
        trail.find_renames(store, &old, &new);
        trail
    }

    /// Where the side has an axiom that it removed from some file.
    pub fn follow(&self, store: &mut Store, axiom: Id) -> Option<Destination> {
        let image = self.image(store, axiom);
        Some((image, *self.arrivals.get(&image)?))
    }

    /// Whether the axiom is a declaration that merely came along with a use of its name.
    pub fn is_incidental(&self, store: &Store, axiom: Id) -> bool {
        store.op(axiom) == Op::Declaration
            && subject(store, axiom).is_some_and(|iri| self.newly_used.contains(&iri))
    }

    fn image(&self, store: &mut Store, id: Id) -> Id {
        if store.op(id).is_leaf() || self.new_by_old.is_empty() {
            return self.new_by_old.get(&id).copied().unwrap_or(id);
        }
        let mut args = SmallVec::<[Id; 4]>::from_slice(store.args(id));
        args.iter_mut().for_each(|arg| *arg = self.image(store, *arg));
        store.node(store.op(id), &args)
    }

    /// Takes the renames that a report would show, and adds those that came with many other edits:
    /// a new term has taken over a term's label, its definition or its local name.
    fn find_renames(&mut self, store: &mut Store, old: &Ontology, new: &Ontology) {
        let [in_old, in_new] = [old, new].map(|version| by_subject(store, version));
        let local = |iri: Id| vocabulary::split(store.text(iri)).1;
        let is_described = |iri: Id| {
            in_old
                .get(&iri)
                .is_some_and(|own| own.iter().any(|&it| store.op(it) != Op::Declaration))
        };
        // A name that the files only refer to was exchanged for another, which is no rename.
        let shown = find_edits(store, old, new).1.into_iter();
        let shown = shown.filter(|one| is_described(one.old) || local(one.old) == local(one.new));
        self.new_by_old.extend(shown.map(|one| (one.old, one.new)));

        let was_there = old.parts(store);
        let clues = |iri: Id, axioms: &Set<Id>| {
            let texts =
                axioms.iter().filter(|&&it| is_label(store, it) || is_definition(store, it));
            let texts = texts.map(|&axiom| (false, store.text(store.args(axiom)[2])));
            Vec::from_iter(texts.chain([(true, local(iri))]))
        };
        let mut heirs_by_clue = Map::<_, Vec<Id>>::default();
        for (&iri, axioms) in in_new.iter().filter(|(iri, _)| !was_there[iri.index()]) {
            clues(iri, axioms)
                .into_iter()
                .for_each(|it| heirs_by_clue.entry(it).or_default().push(iri));
        }
        let (mut pairs, none) = (Vec::new(), Set::default());
        for (&iri, axioms) in in_old.iter().filter(|_| !heirs_by_clue.is_empty()) {
            let now = in_new.get(&iri).unwrap_or(&none);
            // An ID that is given to something else, or made obsolete, keeps little of what it had.
            let kept = axioms.intersection(now).filter(|&&it| store.op(it) != Op::Declaration);
            if 3 * kept.count() >= axioms.len() {
                continue;
            }
            let still = clues(iri, now);
            let given_up = clues(iri, axioms).into_iter();
            let given_up = given_up.filter(|clue| now.is_empty() || !still.contains(clue));
            let heirs = given_up.filter_map(|clue| heirs_by_clue.get(&clue));
            let sole = heirs.filter(|heirs| heirs.iter().all(|&heir| heir == heirs[0]));
            pairs.extend(sole.map(|heirs| heirs[0]).min().map(|heir| (iri, heir)));
        }
        for (old, new) in pairs {
            self.new_by_old.entry(old).or_insert(new);
        }
    }
}

pub fn ontology<'a>(stated: impl Iterator<Item = &'a Stated>) -> Ontology {
    let statement =
        |&(axiom, annotations): &Stated| Statement { axiom, annotations, file: 0, line: 0 };
    Ontology { statements: stated.map(statement).collect(), ..Ontology::default() }
}

fn by_subject(store: &Store, version: &Ontology) -> Map<Id, Set<Id>> {
    let mut axioms_by_subject = Map::<Id, Set<Id>>::default();
    for Statement { axiom, .. } in &version.statements {
        if let Some(iri) = subject(store, *axiom) {
            axioms_by_subject.entry(iri).or_default().insert(*axiom);
        }
    }
    axioms_by_subject
}
