//! Reads a result back with the ordinary readers, which know nothing of pieces, and compares it
//! with the target.

use super::target::Target;
use super::versions::{Versions, absorb};
use super::{Flaw, Side, slots};
use crate::model::{Id, Set, Store};
use crate::syntax::spans::{Encoding, Stated};
use crate::syntax::{self, Syntax, functional};

pub fn check(
    versions: &mut Versions,
    target: &Target,
    side: Side,
    file: &[u8],
) -> Result<(), Flaw> {
    let [_, ours, theirs] = &versions.outlines;
    if syntax::detect(file) == Some(Syntax::Obo) {
        let (text, _) = Encoding::decode(file).map_err(Flaw::Unreadable)?;
        slots::check_obo(&text, [ours, theirs])?;
    }
    let document = syntax::scan(file).and_then(|scanned| scanned.finish(&versions.declared));
    let found = absorb(&mut versions.store, document.map_err(Flaw::Unreadable)?);
    let found = found.iter().map(|statement| (statement.axiom, statement.annotations));
    let wanted = target.statements().filter(|(_, choices)| choices & side.choice() != 0);
    // What OBO implies comes and goes with the lines that imply it.
    let implied = versions.outlines.iter().flat_map(|outline| outline.implied.iter().copied());
    compare(&versions.store, found.collect(), wanted.map(|(stated, _)| stated).collect(), implied)
}

/// Requires all that is wanted, and beyond that admits only what is tolerated.
pub fn compare(
    store: &Store,
    found: Vec<Stated>,
    wanted: Vec<Stated>,
    tolerated: impl Iterator<Item = Stated>,
) -> Result<(), Flaw> {
    let text = |(axiom, annotations): Stated| match annotations {
        Id::NO_ANNOTATIONS => functional::axiom(store, axiom),
        _ => [axiom, annotations].map(|id| functional::axiom(store, id)).join(" with "),
    };
    if let Some(&lacking) = difference(store, &wanted, &found).first() {
        return Err(Flaw::Lacks(text(lacking)));
    }
    let extra = difference(store, &found, &wanted);
    match difference(store, &extra, &tolerated.collect::<Vec<_>>()).first() {
        Some(&extra) => Err(Flaw::Adds(text(extra))),
        None => Ok(()),
    }
}

fn difference(store: &Store, all: &[Stated], without: &[Stated]) -> Vec<Stated> {
    let (mut first_forms, mut others) = (vec![None; store.len()], Set::default());
    for &(axiom, annotations) in without {
        if *first_forms[axiom.index()].get_or_insert(annotations) != annotations {
            others.insert((axiom, annotations));
        }
    }
    let is_left = |stated: &Stated| {
        first_forms[stated.0.index()] != Some(stated.1) && !others.contains(stated)
    };
    all.iter().copied().filter(is_left).collect()
}
