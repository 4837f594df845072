//! Which types an atom keeps.

use super::{Entries, Entry};
use crate::reasoner::el::{Concept, common, contains, intersection, lacking};

/// How a pass keeps the number of types down. A type that another one covers is never kept.
#[derive(Clone, Copy)]
pub enum Keep {
    /// Past this many, a further type is intersected with the one most like it.
    Intersections(usize),
    /// A further type is dropped, unless it lacks something that all the others have. In a
    /// terminology, a conjunction lacks a primitive atom whenever both parts do, so these are all
    /// that count.
    Samples,
}

impl Keep {
    /// The entry as it was added, if it was.
    pub fn admit(self, atom: Concept, kept: &mut Entries, mut entry: Entry) -> Option<Entry> {
        if kept.iter().any(|old| old.covers(&entry)) {
            return None;
        }
        kept.retain(|old| !entry.covers(old));
        // Types that have the atom are the harmless ones: mixing them with the rest would lose that.
        let kind = |entry: &Entry| (entry.context, contains(&entry.atoms, atom));
        let own_kind = kind(&entry);
        let mut peers = kept.iter().filter(|old| kind(old) == own_kind);
        match self {
            Keep::Intersections(width) if peers.clone().count() >= width => {
                let likeness = |peer: &&Entry| common(&peer.atoms, &entry.atoms).count();
                let peer = if width == 1 { peers.next() } else { peers.max_by_key(likeness) }?;
                let atoms = intersection(&peer.atoms, &entry.atoms);
                entry = peer.either(entry, atoms);
                kept.retain(|old| !entry.covers(old));
            }
            Keep::Intersections(_) => {}
            Keep::Samples => {
                if let Some(first) = peers.next() {
                    let all_have =
                        |&atom: &Concept| peers.clone().all(|peer| contains(&peer.atoms, atom));
                    lacking(&first.atoms, &entry.atoms).find(all_have)?;
                }
            }
        }
        kept.push(entry.clone());
        Some(entry)
    }
}
