//! Whose layout the result has: that of the side that re-saved the file, and else ours.

use super::Side::{self, Base, Ours, Theirs};
use crate::model::Store;
use crate::syntax::spans::{Encoding, Outline, Piece, Role, Scope};

pub fn leader(store: &Store, outlines: &[Outline; 3], encodings: &[Encoding]) -> Side {
    let base = &outlines[Base as usize];
    let [ours, theirs] = [&outlines[Ours as usize], &outlines[Theirs as usize]];
    let is_blank = |outline: &Outline| outline.file().statements().is_empty();
    if is_blank(base) || is_blank(ours) || is_blank(theirs) {
        return if is_blank(ours) && !is_blank(theirs) { Theirs } else { Ours };
    }
    // What bears on how all else is read cannot be taken from the side that does not lead.
    let old = Scope::of(base);
    let upheaval = |side: Side| {
        let (outline, new) = (&outlines[side as usize], Scope::of(&outlines[side as usize]));
        let is_rebound = |(prefix, namespace)| {
            old.namespaces_by_prefix.get(prefix).is_some_and(|old| old != namespace)
        };
        (
            outline.syntax != base.syntax,
            !encodings[side as usize].has_characters_of(encodings[Base as usize]),
            new.namespaces_by_prefix.iter().any(is_rebound),
            !settings(outline).eq(settings(base)),
        )
    };
    let (own, other) = (upheaval(Ours), upheaval(Theirs));
    let is_theirs = match own.cmp(&other) {
        std::cmp::Ordering::Equal => {
            let originals = originals(store, base);
            noise(&originals, theirs) > 2 * noise(&originals, ours)
        }
        unequal => unequal.is_lt(),
    };
    if is_theirs { Theirs } else { Ours }
}

fn settings<'a>(outline: &'a Outline) -> impl Iterator<Item = &'a str> {
    outline.file().children().filter(|piece| piece.role() == Role::Setting).map(Piece::text)
}

fn axioms<'a>(outline: &'a Outline) -> impl Iterator<Item = (usize, Piece<'a>)> {
    outline.pieces().filter_map(|piece| Some((piece.own_statements().first()?.0.index(), piece)))
}

/// By axiom, the piece of the base that states it, unless several do.
fn originals<'a>(store: &Store, base: &'a Outline) -> Vec<Option<Piece<'a>>> {
    let (mut originals, mut repeated) = (vec![None; store.len()], Vec::new());
    for (axiom, piece) in axioms(base) {
        repeated.extend(originals[axiom].replace(piece).map(|_| axiom));
    }
    repeated.into_iter().for_each(|axiom| originals[axiom] = None);
    originals
}

/// How many axioms a side respelled or moved, although it did not edit them.
fn noise(originals: &[Option<Piece>], side: &Outline) -> usize {
    let (mut count, mut last) = (0, 0);
    for (axiom, piece) in axioms(side) {
        if let Some(old) =
            originals[axiom].filter(|old| old.own_statements() == piece.own_statements())
        {
            let is_moved = old.offset() < std::mem::replace(&mut last, old.offset());
            count +=
                usize::from(is_moved || old.head() != piece.head() || old.lead() != piece.lead());
        }
    }
    count
}
