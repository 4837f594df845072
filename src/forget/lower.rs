//! Lower bounds: the most general concepts over the signature that entail an atom of the source.
//!
//! They are the language of the [`Grammar`], less those that entail another. It is worked out only
//! for productions that yield something visible, one strongly connected component at a time. Where
//! a component keeps growing, or a conjunction multiplies out past the limit, an atom becomes a
//! helper, which then is its only bound.

use super::Reason;
use super::attempt::{Attempt, DEEPEST, Overflow};
use super::grammar::Grammar;
use super::upper::Upper;
use crate::model::components;
use crate::model::{Map, Set};
use crate::reasoner::el::{Concept, Role, Shape};

/// Rounds in which a cycle must stop growing.
const ROUNDS: usize = 7;
/// Bounds are compared with at most this many others. What that misses is merely redundant.
const MOST_COMPARED: usize = 128;
/// After this many questions to the reasoner, with only a few.
const MOST_QUESTIONS: u64 = 2_000_000;
const FEW_COMPARED: usize = 8;
/// How many times the limit the bounds that are built along the way may come to.
const WORK_PER_NAME: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Vertex {
    Atom(Concept),
    Production(usize),
}

/// Atoms that must become helpers.
type Blocked = (Vec<Concept>, Reason);

struct Lower<'a, 'b> {
    attempt: &'a mut Attempt<'b>,
    grammar: &'a Grammar,
    bounds: Map<Vertex, Vec<Concept>>,
    /// Each atom with its helper.
    helpers: Vec<(Concept, Concept)>,
    is_helper: Set<Concept>,
    work: u64,
}

/// Adds an axiom for each way to fire each production that yields something visible.
pub fn describe(
    attempt: &mut Attempt,
    grammar: &Grammar,
    upper: &mut Upper,
) -> Result<(), Overflow> {
    let (bounds, is_helper) = Default::default();
    let mut lower = Lower { attempt, grammar, bounds, helpers: Vec::new(), is_helper, work: 0 };
    for (at, production) in grammar.productions.iter().enumerate() {
        if production.atoms.is_empty() && production.edges.is_empty() {
            continue;
        }
        lower.solve(Vertex::Production(at))?;
        let subs = &lower.bounds[&Vertex::Production(at)];
        if !subs.is_empty() {
            let (atoms, edges) = (production.atoms.clone(), production.edges.clone());
            let sup = upper.conjunction(lower.attempt, atoms, edges)?;
            subs.iter().try_for_each(|&sub| lower.attempt.add(sub, sup))?;
        }
    }
    while let Some((atom, helper)) = lower.helpers.pop() {
        for &at in grammar.sources.get(&atom).map_or(&[][..], |sources| &sources.productions) {
            lower.solve(Vertex::Production(at))?;
        }
        for sub in lower.union(atom, Vec::new()) {
            lower.attempt.add(sub, helper)?;
        }
    }
    Ok(())
}

impl Lower<'_, '_> {
    fn of(&self, vertex: Vertex) -> &[Concept] {
        self.bounds.get(&vertex).map_or(&[], Vec::as_slice)
    }

    /// The vertices that this one is made from, and that have no bounds yet.
    fn open_inputs(&mut self, vertex: Vertex) -> Vec<Vertex> {
        let mut inputs = Vec::new();
        match vertex {
            Vertex::Atom(atom) => {
                let sources = self.grammar.sources.get(&atom).into_iter();
                inputs.extend(
                    sources.flat_map(|it| &it.productions).map(|&at| Vertex::Production(at)),
                );
            }
            Vertex::Production(at) => {
                for &premise in &self.grammar.productions[at].premises {
                    if let Some(kept) = self.grammar.kept(self.attempt.theory, premise) {
                        self.bounds.insert(Vertex::Atom(premise), vec![kept]);
                    }
                    inputs.push(Vertex::Atom(premise));
                }
                // A premise that nothing leads to spares the work on the others.
                let is_void = |input: &Vertex| match (input, self.bounds.get(input)) {
                    (Vertex::Atom(atom), None) => !self.grammar.sources.contains_key(atom),
                    (_, bounds) => bounds.is_some_and(Vec::is_empty),
                };
                if inputs.iter().any(is_void) {
                    inputs.clear();
                }
            }
        }
        inputs.retain(|input| !self.bounds.contains_key(input));
        inputs
    }

    fn solve(&mut self, root: Vertex) -> Result<(), Overflow> {
        let mut todo = vec![(false, vec![root])];
        while let Some((is_component, mut vertices)) = todo.pop() {
            if !is_component {
                vertices.retain(|vertex| !self.bounds.contains_key(vertex));
                let found = components(&vertices, |vertex| self.open_inputs(vertex));
                todo.extend(found.into_iter().rev().map(|component| (true, component)));
            } else if let Err((atoms, reason)) = self.settle(&vertices) {
                vertices.iter().for_each(|vertex| _ = self.bounds.remove(vertex));
                for atom in atoms {
                    let helper = self.attempt.helper(atom, reason);
                    self.bounds.insert(Vertex::Atom(atom), vec![helper]);
                    self.helpers.extend(self.is_helper.insert(atom).then_some((atom, helper)));
                }
                todo.push((false, vertices));
            }
            if self.work / WORK_PER_NAME > self.attempt.plan.limit.max(1 << 16) {
                return Err(Overflow);
            }
        }
        Ok(())
    }

    fn settle(&mut self, component: &[Vertex]) -> Result<(), Blocked> {
        if let [vertex] = *component {
            return self.update(vertex).map(|_| ());
        }
        let mut growing: Vec<Concept> = Vec::new();
        let mut turns: Map<Concept, usize> = Map::default();
        for round in 0..ROUNDS + self.attempt.plan.turns {
            let (mut grown, mut any_grew, mut is_runaway) = (Vec::new(), false, false);
            for &vertex in component {
                let atom = if let Vertex::Atom(atom) = vertex { Some(atom) } else { None };
                let cut = atom.filter(|atom| self.attempt.plan.cut.contains(atom));
                if cut.is_some_and(|atom| turns.get(&atom) > Some(&self.attempt.plan.turns)) {
                    continue;
                }
                let before = self.of(vertex).len();
                if self.update(vertex).map_err(|(atoms, reason)| {
                    (atoms, if round > 1 { Reason::Endless } else { reason })
                })? {
                    any_grew = true;
                    is_runaway |= round > 1 && self.of(vertex).len() > before + MOST_COMPARED;
                    grown.extend(atom);
                    cut.into_iter().for_each(|atom| *turns.entry(atom).or_default() += 1);
                }
            }
            if !any_grew {
                return Ok(());
            }
            growing = if grown.is_empty() { growing } else { grown };
            if is_runaway && !growing.is_empty() {
                break;
            }
        }
        let concepts = &self.attempt.theory.concepts;
        let named_first =
            growing.into_iter().min_by_key(|&atom| (concepts.name(atom).is_none(), atom));
        Err((named_first.into_iter().collect(), Reason::Endless))
    }

    /// Whether the bounds of the vertex changed.
    fn update(&mut self, vertex: Vertex) -> Result<bool, Blocked> {
        let old = self.of(vertex).to_vec();
        let new = match vertex {
            Vertex::Atom(atom) => self.union(atom, old.clone()),
            Vertex::Production(at) => {
                let production = &self.grammar.productions[at];
                match production.role {
                    Some(role) => self.step(role, production.premises[0])?,
                    None => self.product(&production.premises)?,
                }
            }
        };
        self.work += new.len() as u64;
        let changed = new != old;
        self.bounds.insert(vertex, new);
        Ok(changed)
    }

    /// Of equivalent bounds the old one stays, so that a cycle can come to rest.
    fn union(&mut self, atom: Concept, mut bounds: Vec<Concept>) -> Vec<Concept> {
        let Some(sources) = self.grammar.sources.get(&atom) else { return bounds };
        bounds.extend(&sources.kept);
        bounds.extend(sources.productions.iter().flat_map(|&at| self.of(Vertex::Production(at))));
        if sources.productions.is_empty() {
            return bounds;
        }
        // A tail is only ever met at the end of a path of its role, so it is judged there.
        let theory = &*self.attempt.theory;
        match theory.concepts.shape(atom) {
            Shape::Tail(role, _) if theory.is_kept_role(role) => {
                self.most_general(bounds, Some(role))
            }
            _ => self.most_general(bounds, None),
        }
    }

    fn most_compared(&self) -> usize {
        if self.attempt.known.questions < MOST_QUESTIONS { MOST_COMPARED } else { FEW_COMPARED }
    }

    fn most_general(&mut self, mut bounds: Vec<Concept>, behind: Option<Role>) -> Vec<Concept> {
        let (most, mut seen) = (self.most_compared(), Set::default());
        bounds.retain(|&bound| seen.insert(bound));
        bounds.sort_by_key(|&bound| self.attempt.size(bound));
        let mut implies = |sub: Concept, sup: Concept| {
            let concepts = &mut self.attempt.theory.concepts;
            let [sub, sup] = [sub, sup].map(|it| concepts.path(behind.as_slice(), it));
            self.attempt.implies(sub, sup)
        };
        let mut found: Vec<Concept> = Vec::new();
        for bound in bounds {
            if !found.iter().take(most).any(|&known| implies(bound, known)) {
                if found.len() <= most {
                    found.retain(|&known| !implies(known, bound));
                }
                found.push(bound);
            }
        }
        found
    }

    fn step(&mut self, role: Role, filler: Concept) -> Result<Vec<Concept>, Blocked> {
        let mut bounds = Vec::new();
        let plain_roles = self.attempt.theory.roles_below(&[role]);
        for bound in self.of(Vertex::Atom(filler)).to_vec() {
            let theory = &mut *self.attempt.theory;
            if theory.depth(bound) >= DEEPEST
                && !theory.is_kept(filler)
                && !self.is_helper.contains(&filler)
            {
                return Err((vec![filler], Reason::TooLarge));
            }
            // A range atom holds behind an edge of its property, and nowhere else.
            let (mut sups, rest) = theory.split_ranges(bound);
            sups.push(role);
            let roles =
                if sups.len() == 1 { plain_roles.clone() } else { theory.roles_below(&sups) };
            bounds.extend(roles.into_iter().map(|role| theory.concepts.some(role, rest)));
        }
        Ok(bounds)
    }

    fn product(&mut self, premises: &[Concept]) -> Result<Vec<Concept>, Blocked> {
        let mut factors: Vec<(Concept, Vec<Concept>)> = premises
            .iter()
            .map(|&premise| (premise, self.of(Vertex::Atom(premise)).to_vec()))
            .collect();
        factors.sort_by_key(|(_, bounds)| bounds.len());
        let is_plain = |lower: &Self, bounds: &[Concept]| lower.total(bounds) <= 1;
        let mut product = vec![Concept::TOP];
        for (_, factor) in &factors {
            // A bound that entails one of the other side needs no partner.
            let (mut both, left) = self.absorbed(&product, factor);
            let (absorbed, right) = self.absorbed(factor, &product);
            both.extend(absorbed);
            let size =
                self.total(&left) * right.len() as u64 + self.total(&right) * left.len() as u64;
            if size > self.attempt.plan.piece {
                let large = factors.iter().filter(|(_, bounds)| !is_plain(self, bounds));
                let mut large: Vec<Concept> = large.map(|&(premise, _)| premise).collect();
                large.retain(|&premise| self.grammar.kept(self.attempt.theory, premise).is_none());
                if !large.is_empty() {
                    return Err((large, Reason::TooLarge));
                }
            }
            self.work += size;
            let concepts = &mut self.attempt.theory.concepts;
            for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                let parts = [a, b].map(|side| concepts.conjuncts(side));
                both.push(concepts.and_all(parts.into_iter().flatten()));
            }
            product = if both.len() <= self.most_compared() {
                self.most_general(both, None)
            } else {
                both
            };
        }
        Ok(product)
    }

    fn total(&self, bounds: &[Concept]) -> u64 {
        bounds.iter().map(|&bound| self.attempt.size(bound)).sum()
    }

    /// Parts `own` into those that entail one of `others`, and the rest.
    fn absorbed(&mut self, own: &[Concept], others: &[Concept]) -> (Vec<Concept>, Vec<Concept>) {
        let same: Set<Concept> = others.iter().copied().collect();
        let is_few = own.len() * others.len() <= self.most_compared().pow(2);
        own.iter().partition(|&&bound| {
            same.contains(&bound)
                || is_few && others.iter().any(|&other| self.attempt.implies(bound, other))
        })
    }
}
