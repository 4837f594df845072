//! The ways in which a concept over the signature can come to entail an atom of the source.
//!
//! It entails a kept atom below that atom, or it fires a *production*: a conjunction or a step over
//! an edge, whose premises are atoms again. What a production yields is followed along inclusions
//! and links as far as the first kept atoms, whose own axioms take over from there.

use std::sync::Arc;

use super::theory::{Edge, Theory};
use crate::model::{Map, Set};
use crate::reasoner::el::{Concept, Role, Shape, contains};

pub struct Production {
    /// `None` for a conjunction.
    pub role: Option<Role>,
    pub premises: Vec<Concept>,
    /// What the signature sees of its yield.
    pub atoms: Vec<Concept>,
    pub edges: Vec<Edge>,
}

/// The ways to one forgotten atom.
#[derive(Default)]
pub struct Sources {
    /// The most general kept atoms below it.
    pub kept: Vec<Concept>,
    /// Places in [`Grammar::productions`].
    pub productions: Vec<usize>,
}

#[derive(Default)]
pub struct Grammar {
    pub productions: Vec<Production>,
    pub sources: Map<Concept, Sources>,
    /// Forgotten atoms that are equivalent to a kept one.
    aliases: Map<Concept, Concept>,
}

#[derive(Default)]
struct Yield {
    seen: Set<Concept>,
    links: Set<Concept>,
    forgotten: Vec<Concept>,
    kept: Vec<Concept>,
    edges: Vec<Edge>,
}

impl Grammar {
    pub fn new(theory: &mut Theory) -> Grammar {
        let mut grammar = Grammar::default();
        for atom in theory.kept_atoms() {
            grammar.add_kept(theory, atom);
        }
        let rules = Arc::clone(&theory.rules);
        let fillers = (0..rules.size).map(|filler| rules.steps_by_filler.get(filler));
        let is_filler = |atom: Concept| !rules.steps_by_filler.get(atom.index()).is_empty();
        for step in fillers.flatten() {
            if !theory.is_kept(step.head) && !theory.roles_below(&[step.role]).is_empty() {
                grammar.add_production(theory, Some(step.role), vec![step.filler], step.head);
            }
        }
        for head in theory.concepts.all().take(rules.size) {
            // A conjunction inside a conjunction is taken apart with it.
            if matches!(theory.concepts.shape(head), Shape::And(..))
                && (is_filler(head) || !rules.inclusions_by_sub.get(head.index()).is_empty())
                && !theory.is_kept(head)
            {
                let premises = theory.concepts.conjuncts(head).to_vec();
                grammar.add_production(theory, None, premises, head);
            }
        }
        grammar
    }

    /// The kept concept that says just what an atom says, if there is one.
    pub fn kept(&self, theory: &mut Theory, atom: Concept) -> Option<Concept> {
        if theory.is_kept(atom) { Some(atom) } else { self.aliases.get(&atom).copied() }
    }

    fn add_kept(&mut self, theory: &mut Theory, atom: Concept) {
        let (atoms, rank) = (theory.type_of(atom), theory.rank(atom));
        if contains(&atoms, Concept::BOTTOM) || theory.model.is_full() {
            return;
        }
        let (mut above, mut forgotten): (Vec<Concept>, Vec<Concept>) =
            atoms.iter().partition(|&&other| theory.is_kept(other));
        forgotten.retain(|&other| !is_closed(theory, other));
        above.retain(|&other| {
            !forgotten.is_empty()
                && (theory.type_of(other).len() < atoms.len() || theory.rank(other) < rank)
        });
        for other in theory.most_specific(above) {
            let inherited = theory.type_of(other);
            forgotten.retain(|&it| !contains(&inherited, it));
        }
        for other in forgotten {
            self.sources.entry(other).or_default().kept.push(atom);
            if contains(&theory.type_of(other), atom) {
                self.aliases.insert(other, atom);
            }
        }
    }

    fn add_production(
        &mut self,
        theory: &mut Theory,
        role: Option<Role>,
        premises: Vec<Concept>,
        head: Concept,
    ) {
        // What one premise of a conjunction yields alone is no news.
        let mut found = Yield::default();
        if role.is_none() {
            self.follow(theory, premises.clone(), None, &mut found);
        }
        let given = std::mem::take(&mut found.kept);
        found.forgotten.clear();
        found.edges.clear();
        self.follow(theory, vec![head], role.zip(premises.first().copied()), &mut found);

        let Yield { mut forgotten, kept: mut atoms, edges, .. } = found;
        for atom in given {
            let implied = theory.type_of(atom);
            atoms.retain(|&it| !contains(&implied, it));
            forgotten.retain(|&it| !contains(&implied, it));
        }
        for &atom in &atoms {
            let implied = theory.type_of(atom);
            forgotten.retain(|&it| !contains(&implied, it));
        }
        for atom in forgotten {
            self.sources.entry(atom).or_default().productions.push(self.productions.len());
        }
        self.productions.push(Production { role, premises, atoms, edges });
    }

    /// Follows inclusions and links. A link that the step's own edge satisfies brings nothing.
    fn follow(
        &self,
        theory: &mut Theory,
        mut todo: Vec<Concept>,
        step: Option<(Role, Concept)>,
        found: &mut Yield,
    ) {
        let rules = Arc::clone(&theory.rules);
        while let Some(atom) = todo.pop() {
            if !found.seen.insert(atom) {
                continue;
            }
            if let Some(kept) = self.kept(theory, atom) {
                // The result sees by itself where a compound of kept names holds.
                found.kept.extend((kept != atom || theory.is_kept_name(atom)).then_some(kept));
                continue;
            }
            if is_closed(theory, atom) {
                found.edges.extend(theory.edge_of_atom(atom));
                continue;
            }
            found.forgotten.push(atom);
            for inclusion in rules.inclusions_by_sub.get(atom.index()) {
                let link = inclusion.sup;
                let (true, Shape::Some(role, filler)) =
                    (inclusion.link, theory.concepts.shape(link))
                else {
                    todo.push(inclusion.sup);
                    continue;
                };
                let is_there = step.is_some_and(|(edge, end)| {
                    theory.roles().below.holds(edge, role)
                        && theory.model.entails(&theory.concepts, end, filler)
                });
                if !is_there && found.links.insert(link) {
                    todo.extend(theory.model.effects(&theory.concepts, link));
                    found.edges.extend(theory.edges_of_link(link));
                }
            }
        }
    }
}

/// Markers serve only to find edges, and the result makes its own use of an edge that it has.
fn is_closed(theory: &Theory, atom: Concept) -> bool {
    theory.markers.contains_key(&atom) || theory.edge_of_atom(atom).is_some()
}
