//! What goes wrong between the files of a merge, where git calls no driver: it calls one only for
//! a file that the two sides changed in different ways.

use std::collections::BTreeMap;

use super::Side::{self, Base};
use super::conflicts::{self, Conflict};
use super::edits::{Edits, leaves};
use super::trail::{Trail, ontology};
use super::versions::read_beside;
use crate::difference::subject;
use crate::model::{AxiomKind, Id, Ontology, Op, Set, Store};
use crate::syntax::Declared;
use crate::syntax::spans::Stated;

/// An edit that misses its term, since the other side has moved that.
#[derive(Clone, Debug)]
pub struct Stray {
    /// The side that moved it.
    pub side: Side,
    /// As it would stand in the result: one that the other side removed, or that has the old ID.
    pub axiom: Id,
    /// Where it would stand.
    pub file: String,
    /// The old and the new `Iri`, for an axiom that has the old one.
    pub renamed: Option<[Id; 2]>,
}

pub struct Clash {
    pub conflict: Conflict,
    /// Where ours and theirs describe the term.
    pub files: [Vec<String>; 2],
}

impl Clash {
    /// Whether no one file has both terms.
    pub fn is_between_files(&self) -> bool {
        self.files[0].iter().all(|file| !self.files[1].contains(file))
    }
}

#[derive(Default)]
pub struct Crossings {
    pub clashes: Vec<Clash>,
    pub strays: Vec<Stray>,
    /// What the files state in any version, for the labels of terms.
    pub known: Ontology,
}

/// `files` has the base, ours and theirs of each ontology file that a side changed. One that cannot
/// be read in some version is left out. `knew` tells whether the base's other files name an IRI.
pub fn across(
    store: &mut Store,
    files: &[(String, [Vec<u8>; 3])],
    knew: &dyn Fn(&str) -> bool,
) -> Crossings {
    // As a rule only one side has changed a file, and the other's text need not be read again.
    let firsts =
        |texts: &[Vec<u8>; 3]| [0, 1, 2].map(|at| if texts[at] == texts[0] { 0 } else { at });
    let texts = files.iter().flat_map(|(_, texts)| {
        (0..3).map(move |at| if firsts(texts)[at] == at { &texts[at][..] } else { &[] })
    });
    let read = read_beside(store, &Vec::from_iter(texts), &Declared::default());
    let files: Vec<File> = (files.iter().zip(read.as_chunks::<3>().0))
        .filter_map(|((path, texts), read)| {
            let [base, ours, theirs] = firsts(texts).map(|at| read[at].as_deref());
            let is_changed = firsts(texts).map(|at| at != 0);
            Some(File { path, stated: [base?, ours?, theirs?], is_changed })
        })
        .collect();

    let all = Side::ALL.map(|side| files.iter().flat_map(|file| file.of(side)).copied().collect());
    let place = |conflict: Conflict| {
        let files = Side::BOTH.map(|side| {
            let is_about = |&(axiom, _): &Stated| subject(store, axiom) == conflict.term;
            let own = files.iter().filter(|file| file.of(side).iter().any(is_about));
            own.map(|file| file.path.to_owned()).collect()
        });
        Clash { conflict, files }
    };
    let clashes = conflicts::id_clashes(store, &Edits::new(store, all), knew);
    let clashes = clashes.into_iter().map(place).collect();

    let [ours, theirs] = Side::BOTH.map(|side| {
        Trail::new(store, &Vec::from_iter(files.iter().map(|file| [file.of(Base), file.of(side)])))
    });
    let mut strays = Vec::new();
    for (side, trails) in [(Side::Ours, [&ours, &theirs]), (Side::Theirs, [&theirs, &ours])] {
        for file in &files {
            strays.extend(revived(store, &files, file, side, trails));
            strays.extend(stranded(store, file, side, trails));
        }
    }
    let known = ontology(files.iter().flat_map(|file| file.stated).flatten());
    Crossings { clashes, strays, known }
}

/// Whether one of some files states an axiom.
pub fn states(store: &mut Store, files: &[Vec<u8>], axiom: Id) -> bool {
    let files = Vec::from_iter(files.iter().map(Vec::as_slice));
    let read = read_beside(store, &files, &Declared::default());
    read.iter().flatten().flatten().any(|&(own, _)| own == axiom)
}

struct File<'a> {
    path: &'a str,
    stated: [&'a [Stated]; 3],
    is_changed: [bool; 3],
}

impl<'a> File<'a> {
    fn of(&self, side: Side) -> &'a [Stated] {
        self.stated[side as usize]
    }

    fn axioms(&self, side: Side) -> Set<Id> {
        self.of(side).iter().map(|&(axiom, _)| axiom).collect()
    }
}

/// What both sides took out of a file, and only one put into another. If the sides are left with
/// different things about the term, their files differ, and the driver tells of it.
fn revived(
    store: &mut Store,
    files: &[File],
    file: &File,
    side: Side,
    [own, others]: [&Trail; 2],
) -> Vec<Stray> {
    if !Side::BOTH.iter().all(|&side| file.is_changed[side as usize]) {
        return Vec::new();
    }
    let [ours, theirs] = Side::BOTH.map(|side| file.axioms(side));
    let disputed: Set<_> = (&ours ^ &theirs).into_iter().map(|it| subject(store, it)).collect();
    let mut strays = BTreeMap::new();
    for &(axiom, _) in file.of(Base) {
        if ours.contains(&axiom)
            || theirs.contains(&axiom)
            || disputed.contains(&subject(store, axiom))
            || store.op(axiom).axiom_kind() == Some(AxiomKind::Header)
            || own.is_incidental(store, axiom)
        {
            continue;
        }
        let (here, there) = (own.follow(store, axiom), others.follow(store, axiom));
        let Some((image, at)) = here.filter(|&(_, at)| files[at].path != file.path) else {
            continue;
        };
        // If both moved it to different files, it would stand twice. That is told once.
        if there.is_none() || there != here && side == Side::Theirs {
            let stray = Stray { side, axiom: image, file: files[at].path.into(), renamed: None };
            strays.insert(image, stray);
        }
    }
    strays.into_values().collect()
}

/// What the other side added with an ID that this side gave up, in a file that this side left alone.
fn stranded(store: &Store, file: &File, side: Side, [own, others]: [&Trail; 2]) -> Vec<Stray> {
    if file.is_changed[side as usize] || own.new_by_old.is_empty() {
        return Vec::new();
    }
    let mut added = Vec::from_iter(&file.axioms(side.other()) - &file.axioms(Base));
    added.retain(|&axiom| store.op(axiom) != Op::Declaration);
    added.sort_unstable();
    let stray = |axiom: Id| {
        let names = leaves(store, vec![axiom], Op::Iri).into_iter();
        let renamed = names.filter_map(|old| Some([old, *own.new_by_old.get(&old)?]));
        let renamed = renamed.filter(|[old, new]| others.new_by_old.get(old) != Some(new)).min()?;
        Some(Stray { side, axiom, file: file.path.into(), renamed: Some(renamed) })
    };
    added.into_iter().filter_map(stray).collect()
}
