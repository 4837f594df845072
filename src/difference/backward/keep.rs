//! Which types an atom keeps.

use super::Context;
use crate::reasoner::{Concept, Type, contains};

/// Stands for Σ-concepts that entail some atom in the version `with`.
#[derive(Clone)]
pub struct Entry {
    /// Their type in the version `without`, or a part of it if `concept` is absent.
    pub atoms: Type,
    pub context: Context,
    /// Absent once types were merged.
    pub concept: Option<Concept>,
    /// Small concepts are tried first.
    pub(super) size: u32,
}

impl Entry {
    /// Whether this entry leads to a difference wherever the other does.
    fn covers(&self, other: &Entry) -> bool {
        self.context.serves(other.context) && is_subset(&self.atoms, &other.atoms)
    }
}

/// What becomes of a further type when an atom has this many.
#[derive(Clone, Copy, Debug)]
pub enum Keep {
    /// It is intersected with the one most like it.
    Merge(usize),
    /// It is dropped, unless it lacks something that all the others have. In a terminology, a
    /// conjunction lacks a primitive atom whenever both parts do, so these are all that count.
    Drop(usize),
}

pub enum Admission {
    Added(Entry),
    Covered,
    Dropped,
}

impl Keep {
    pub fn admit(self, atom: Concept, kept: &mut Vec<Entry>, mut entry: Entry) -> Admission {
        if kept.iter().any(|old| old.covers(&entry)) {
            return Admission::Covered;
        }
        kept.retain(|old| !entry.covers(old));
        // Types that have the atom are the harmless ones: merging them with the rest would lose that.
        let kind = |entry: &Entry| (entry.context, contains(&entry.atoms, atom));
        let peers: Vec<&Entry> = kept.iter().filter(|old| kind(old) == kind(&entry)).collect();
        match self {
            Keep::Drop(width) if peers.len() >= width => {
                let all_have = |atom| peers.iter().all(|peer| contains(&peer.atoms, atom));
                let lacked = |&atom: &Concept| !contains(&entry.atoms, atom) && all_have(atom);
                if !peers[0].atoms.iter().any(lacked) {
                    return Admission::Dropped;
                }
            }
            Keep::Merge(width) if peers.len() >= width => {
                let nearest =
                    peers.iter().max_by_key(|peer| common(&peer.atoms, &entry.atoms).count());
                entry.atoms = nearest
                    .into_iter()
                    .flat_map(|peer| common(&peer.atoms, &entry.atoms))
                    .collect();
                entry.concept = None;
                kept.retain(|old| !entry.covers(old));
            }
            _ => {}
        }
        kept.push(entry.clone());
        Admission::Added(entry)
    }
}

fn common<'a>(a: &'a [Concept], b: &'a [Concept]) -> impl Iterator<Item = Concept> + 'a {
    let mut others = b.iter().peekable();
    a.iter().copied().filter(move |&atom| {
        while others.next_if(|&&other| other < atom).is_some() {}
        others.peek() == Some(&&atom)
    })
}

fn is_subset(small: &[Concept], large: &[Concept]) -> bool {
    // Later atoms are the more specific ones, so a mismatch shows soonest from the end.
    let mut others = large.iter().rev();
    small.len() <= large.len()
        && small.iter().rev().all(|atom| others.find(|&other| other <= atom) == Some(atom))
}
