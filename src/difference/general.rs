//! Differences with a name on neither side, and the classes that they pass through.
//!
//! The canonical model of a Σ-concept `C` is the tree of `C` with anonymous nodes hung on it by
//! links. Nothing differs if, for every `C`, matching each node of the tree with itself extends to
//! a simulation. Once no name is a witness, that leaves four things to check:
//!
//! 1. Whatever entails an atom with a link gets all of that atom's Σ-consequences in `without`.
//! 2. The same, and the named classes, below an edge whose range gives something for free.
//! 3. A loose chain that runs from the tree into an anonymous node is matched.
//! 4. A loose chain that stays in the tree is matched.
//!
//! Each is a question for the backward search, about a goal that says "simulates this node". If 1
//! or 3 fails, the concept found shows a difference. If 2 or 4 fails, `without` may yet make up for
//! it with anonymous nodes, so the concept is tried in several variations; should none of them
//! differ, the direction is undecided.

use std::sync::Arc;

use super::Reason;
use super::backward::{Answer, Context, Question};
use super::engine::Engine;
use super::focus::Outline;
use super::pair::Pair;
use super::simulant::{Simulants, anonymous_nodes};
use crate::model::Map;
use crate::reasoner::el::{Concept, Role, Rules, Shape};

/// How many names of each kind the variations of a concept draw on.
const MOST_TRIED: usize = 12;

pub enum General {
    Differs(Concept, Concept),
    Same,
    Undecided(Reason),
}

/// A concept that may show a difference, and the roles of which one must stand above it.
type Lead = (Concept, Vec<Role>);

impl Engine<'_, '_> {
    /// Only for a direction without named witnesses.
    pub fn general(&mut self) -> General {
        let (rules, sigma, version) =
            (Arc::clone(&self.pair.rules), self.pair.sigma, self.pair.version);
        let asked = |atom: Concept| {
            let mut inclusions = rules.inclusions_by_sub.get(atom.index()).iter();
            sigma.has_class(atom) || inclusions.any(|i| i.link && i.versions.has(version))
        };
        let mut leads: Vec<Lead> = Vec::new();
        for role in self.backward.contexts.special_roles().collect::<Vec<_>>() {
            if !self
                .covers(self.pair.roles_with().range(role), self.pair.roles_without().range(role))
            {
                leads.push((Concept::TOP, vec![role]));
            }
        }
        let mut doubtful = self.doubtful(&asked, true);
        for atom in std::mem::take(&mut doubtful) {
            if self.pair.is_expressible(atom) && !self.covers(atom, atom) {
                leads.push((atom, Vec::new()));
            } else {
                doubtful.push(atom);
            }
        }
        let mut found = leads.iter().find_map(|(concept, above)| self.vary(*concept, above));
        let mut reason = (!leads.is_empty()).then_some(Reason::RangeOrChain);
        if found.is_none() {
            let (leads, open) = self.search_simulants(&doubtful, true);
            found = leads.iter().find_map(|(_, (concept, above))| self.vary(*concept, above));
            if open {
                reason = Some(Reason::Budget);
            } else if !leads.is_empty() {
                reason = Some(Reason::RangeOrChain);
            }
        }
        match found {
            Some((sub, sup)) => General::Differs(sub, sup),
            None => reason.map_or(General::Same, General::Undecided),
        }
    }

    /// The classes outside Σ that lie between the two sides of a difference (Feng, Ludwig and
    /// Walther, "The logical difference for EL: from terminologies towards TBoxes", cWtn-mid), and
    /// whether there may be more.
    pub fn through(&mut self) -> (Vec<Concept>, bool) {
        let concepts = &self.pair.concepts;
        let is_class = |&atom: &Concept| matches!(concepts.shape(atom), Shape::Class(_));
        let hidden = concepts.all().filter(is_class).filter(|&c| !self.pair.sigma.has_class(c));
        let hidden: Vec<Concept> = hidden.collect();
        let doubtful = self.doubtful(&|atom| hidden.binary_search(&atom).is_ok(), false);
        let (leads, open) = self.search_simulants(&doubtful, false);
        (leads.into_iter().map(|(class, _)| class).collect(), open)
    }

    /// The atoms asked about for which the upper bound does not show that whatever entails them
    /// keeps their Σ-consequences.
    fn doubtful(&mut self, asked: &dyn Fn(Concept) -> bool, below_edges: bool) -> Vec<Concept> {
        let atoms = self.pair.concepts.all().take(self.pair.rules.size);
        let affected: Vec<_> = atoms.filter(|&a| asked(a) && self.is_affected(a)).collect();
        let bounds = self.backward.bounds(self.pair, &self.focus, &affected);
        let mut doubtful = affected;
        doubtful.retain(|&atom| self.pair.is_expressible(atom) && !self.covers(atom, atom));
        let mut bounds: Vec<_> = bounds.into_iter().filter(|&(atom, _)| asked(atom)).collect();
        bounds.sort_unstable_by_key(|&(atom, _)| atom);
        for (atom, entries) in bounds {
            for entry in entries.iter().filter(|e| below_edges || e.context == Context::PLAIN) {
                let least = self.pair.concepts.and_all(entry.atoms.iter().copied());
                if !self.covers(atom, least) {
                    doubtful.push(atom);
                    break;
                }
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        doubtful
    }

    /// Adds rules that recognise the goals, and runs the backward search on them. Gives a lead for
    /// each atom that fails, and whether the budget left any open.
    fn search_simulants(
        &mut self,
        atoms: &[Concept],
        all_checks: bool,
    ) -> (Vec<(Concept, Lead)>, bool) {
        let mut simulants = Simulants::default();
        let mut goals = Map::default();
        for &atom in atoms {
            let node = self.pair.with.node(&self.pair.concepts, atom);
            goals.insert(atom, simulants.of(self, node));
        }
        if all_checks {
            goals.extend(self.chain_goals(&mut simulants).into_iter().map(|goal| (goal, goal)));
        }
        if goals.is_empty() {
            return (Vec::new(), false);
        }
        let mut clauses = self.pair.rules.clauses.clone();
        clauses.inclusions.extend(simulants.inclusions(self));
        clauses.goals.extend(goals.values());
        clauses.goals.sort_unstable();
        let mut concepts = self.pair.concepts.clone();
        let rules = Arc::new(Rules::new(&mut concepts, clauses));
        let mut pair = Pair::new(rules, concepts, self.pair.sigma, self.pair.version);
        let Some(outline) = Outline::new(&mut pair) else { return (Vec::new(), false) };
        let mut wider = Engine::new(&mut pair, outline, self.backward.budget);
        let goal = |atom| goals.get(&atom).copied();
        let question = Question { goal: &goal, others: atoms, below_edges: all_checks };
        let Answer { found, open } = wider.backward.answer(wider.pair, &wider.focus, &question);
        self.backward.budget = wider.backward.budget;

        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_unstable_by_key(|&(atom, _)| atom);
        let mut copied = Map::default();
        let leads = found.into_iter().map(|(atom, (concept, context))| {
            let concept = self.pair.concepts.import(&wider.pair.concepts, concept, &mut copied);
            let above = (context != Context::PLAIN).then(|| wider.backward.contexts.roles(context));
            (atom, (concept, above.unwrap_or_default().to_vec()))
        });
        (leads.collect(), !open.is_empty())
    }

    /// `r some X` for each role that a loose chain implies, and each place where it can end.
    fn chain_goals(&mut self, simulants: &mut Simulants) -> Vec<Concept> {
        let (rules, chains) = (Arc::clone(&self.pair.rules), self.forward.loose_chains.clone());
        let (roles, sigma) = (rules.roles(self.pair.version), self.pair.sigma);
        let mut goals = Vec::new();
        let mut anonymous = None;
        for chain in chains.iter() {
            if !sigma.roles.iter().any(|&role| roles.starts.holds(role, chain.roles[0])) {
                continue;
            }
            let pair = &mut *self.pair;
            let nodes =
                anonymous.get_or_insert_with(|| anonymous_nodes(&mut pair.with, &pair.concepts));
            let last = chain.roles[chain.roles.len() - 1];
            let ends = nodes.iter().filter(|&&(role, _)| roles.ends.holds(role, last));
            let ends: Vec<Concept> = ends.map(|&(_, node)| simulants.of(self, node)).collect();
            // With one role and no class, a query only measures depth, to which a shortcut adds nothing.
            let marker = (sigma.classes.len() + sigma.roles.len() > 2).then_some(Concept::MARKER);
            for end in ends.into_iter().chain(marker) {
                goals.extend(chain.implied.iter().map(|&role| self.pair.concepts.some(role, end)));
            }
        }
        goals
    }

    /// A difference whose left side is the concept, with something in place of its marker or added
    /// to it, and below one of the roles if there are any.
    pub fn vary(&mut self, concept: Concept, above: &[Role]) -> Option<(Concept, Concept)> {
        let (sigma, pair) = (self.pair.sigma, &mut *self.pair);
        let has_marker = pair.concepts.substitute(concept, Concept::TOP) != concept;
        // What is unsatisfiable in `without` is below everything there, and shows no difference.
        let classes = sigma.classes.iter().copied();
        let classes = classes.filter(|&class| !pair.survives(class, Concept::BOTTOM));
        let mut parts: Vec<Concept> = classes.take(MOST_TRIED).collect();
        let mut all = satisfiable_and(pair, Concept::TOP, &parts);
        for _ in 0..3 {
            parts.push(all);
            let roles = sigma.roles.iter().take(MOST_TRIED);
            let edges: Vec<Concept> = roles.map(|&role| pair.concepts.some(role, all)).collect();
            parts.extend(&edges);
            all = satisfiable_and(pair, all, &edges);
        }
        parts.into_iter().find_map(|part| {
            let concepts = &mut self.pair.concepts;
            let varied = if has_marker {
                concepts.substitute(concept, part)
            } else {
                concepts.and(concept, part)
            };
            let mut subs: Vec<Concept> =
                above.iter().map(|&role| concepts.some(role, varied)).collect();
            subs.extend(above.is_empty().then_some(varied));
            subs.into_iter().find_map(|sub| Some((sub, self.consequence(sub)?)))
        })
    }
}

/// The concept together with as many of the parts as `without` can satisfy beside it.
fn satisfiable_and(pair: &mut Pair, concept: Concept, parts: &[Concept]) -> Concept {
    parts.iter().fold(concept, |all, &part| {
        let more = pair.concepts.and(all, part);
        if pair.survives(more, Concept::BOTTOM) { all } else { more }
    })
}
