//! `only` over properties that chains imply.
//!
//! The tableau never draws the edges that chains imply. It passes an `only` along the edges that it
//! has, as the automata of Horrocks and Sattler do ("Decidability of SHIQ with complex role
//! inclusion axioms", 2004, definition 10). Those automata can be exponentially large, so a state is
//! made only when some edge leads to it. A state is an atom: `All(r, K)` says that each `r`-path
//! from here ends in `K`, and `K` may be another state. For the inclusions of `r`:
//!
//! ```text
//! s ⊑ r             All(r, K) acts as All(s, End(r, K))
//! s1 … sn ⊑ r       All(r, K) acts as All(s1, … All(sn, End(r, K)))
//! s1 … sn r ⊑ r     All(r, K) acts as All(s1, … All(sn, All(r, K)))
//! r s1 … sn ⊑ r     End(r, K) implies All(s1, … All(sn, End(r, K)))
//! r r ⊑ r           End(r, K) implies All(r, K)
//!                   End(r, K) implies K
//! ```
//!
//! A regular hierarchy keeps the nesting of states finite.

use std::sync::Arc;

use super::roles::Role;
use super::rules::{Atom, EdgeRules, Meaning, Rules};
use crate::model::{Map, Set};

/// One edge that passes through more states than this is not followed to the end.
const MOST_STATES: usize = 1_000_000;

#[derive(Default)]
pub struct Paths {
    all: Map<(Role, Atom), Atom>,
    ends: Map<(Role, Atom), Atom>,
    across: Map<(Atom, Role), Arc<[Atom]>>,
}

impl Rules {
    /// The atom that says that each path of the role ends in `filler`.
    pub fn all(&mut self, role: Role, filler: Atom) -> Atom {
        if let Some(&known) = self.paths.all.get(&(role, filler)) {
            return known;
        }
        let atom = self.atom(Meaning::All(role, filler));
        self.paths.all.insert((role, filler), atom);
        atom
    }

    pub fn all_along(&mut self, roles: &[Role], filler: Atom) -> Atom {
        roles.iter().rev().fold(filler, |rest, &role| self.all(role, rest))
    }

    /// The atom for a node at which a path of the role has just ended.
    fn end(&mut self, role: Role, filler: Atom) -> Atom {
        let goes_on = |chain: &&Vec<Role>| chain[0] == role;
        if filler == Atom::FALSE || !self.roles.chains(role).iter().any(|chain| goes_on(&chain)) {
            return filler;
        }
        if let Some(&known) = self.paths.ends.get(&(role, filler)) {
            return known;
        }
        let end = self.atom(Meaning::Plain);
        self.paths.ends.insert((role, filler), end);
        self.imply(end, filler, None);
        let chains: Vec<Vec<Role>> =
            self.roles.chains(role).iter().filter(goes_on).cloned().collect();
        for chain in chains {
            let next = match chain[1..] {
                [second] if second == role => self.all(role, filler),
                _ => self.all_along(&chain[1..], end),
            };
            self.imply(end, next, None);
        }
        end
    }

    /// What an `All` atom gives the other end of an edge of a role.
    pub fn across(&mut self, atom: Atom, role: Role, edge: &EdgeRules) -> Arc<[Atom]> {
        if let Some(known) = self.paths.across.get(&(atom, role)) {
            return Arc::clone(known);
        }
        let (mut given, mut todo, mut seen) = (Vec::new(), vec![atom], Set::default());
        while let Some(state) = todo.pop() {
            let Meaning::All(of, filler) = self[state].meaning else { continue };
            if !seen.insert(state) {
                continue;
            }
            if seen.len() > MOST_STATES {
                given = vec![Atom::UNCHECKED];
                break;
            }
            let end = self.end(of, filler);
            if of == role {
                given.push(end);
            }
            let mut children = self.roles.children(of).to_vec();
            children.retain(|&child| edge.can_begin(child));
            todo.extend(children.into_iter().map(|child| self.all(child, end)));
            let chains = self.roles.chains(of).iter();
            let begun = chains.filter(|chain| chain[0] != of && edge.can_begin(chain[0]));
            for chain in begun.cloned().collect::<Vec<_>>() {
                todo.push(match chain.split_last() {
                    Some((&last, first)) if last == of => self.all_along(first, state),
                    _ => self.all_along(&chain, end),
                });
            }
        }
        self.work += 4 * seen.len() as u64;
        given.sort_unstable();
        given.dedup();
        Arc::clone(self.paths.across.entry((atom, role)).or_insert(given.into()))
    }
}
