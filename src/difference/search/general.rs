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

use super::backward::{Context, Outcome, Question};
use super::characteristic::{Characteristic, anonymous_nodes};
use super::{Backward, Focus, Forward, Outline, Pair, Sigma, vary};
use crate::difference::Reason;
use crate::model::Map;
use crate::reasoner::el::{Concept, Role, Rules, Shape};

pub enum General {
    Differs(Concept, Concept),
    Same,
    Undecided(Reason),
}

/// A concept that may show a difference, and the roles of which one must stand above it.
type Lead = (Concept, Vec<Role>);

/// Puts those questions to the two simulations of a direction.
pub struct GeneralSearch<'a, 'f> {
    pub pair: &'a mut Pair,
    pub sigma: &'f Sigma,
    pub focus: &'f Focus,
    pub forward: &'a mut Forward<'f>,
    pub backward: &'a mut Backward<'f>,
}

impl GeneralSearch<'_, '_> {
    /// Only for a direction without named witnesses.
    pub fn find(&mut self) -> General {
        let (rules, sigma, version) =
            (Arc::clone(self.pair.rules()), self.sigma, self.pair.version());
        let asked = |atom: Concept| {
            let mut inclusions = rules.inclusions_by_sub.get(atom.index()).iter();
            sigma.has_class(atom) || inclusions.any(|i| i.link && i.versions.has(version))
        };
        let mut leads: Vec<Lead> = Vec::new();
        for role in self.backward.contexts.special_roles().collect::<Vec<_>>() {
            let (range, kept) =
                (self.pair.roles_with().range(role), self.pair.roles_without().range(role));
            if !self.forward.covers(self.pair, range, kept) {
                leads.push((Concept::TOP, vec![role]));
            }
        }
        let mut candidates = self.candidates(&asked, true);
        for atom in std::mem::take(&mut candidates) {
            if self.shows_itself(atom) {
                leads.push((atom, Vec::new()));
            } else {
                candidates.push(atom);
            }
        }
        let mut found = leads.iter().find_map(|(concept, above)| {
            vary(self.pair, self.sigma, self.forward, *concept, above)
        });
        let mut reason = (!leads.is_empty()).then_some(Reason::RangeOrChain);
        if found.is_none() {
            let (leads, open) = self.search_goals(&candidates, true);
            found = leads.iter().find_map(|(_, (concept, above))| {
                vary(self.pair, self.sigma, self.forward, *concept, above)
            });
            reason = open.or(reason).or((!leads.is_empty()).then_some(Reason::RangeOrChain));
        }
        match found {
            Some((sub, sup)) => General::Differs(sub, sup),
            None => reason.map_or(General::Same, General::Undecided),
        }
    }

    /// The classes outside Σ that lie between the two sides of a difference (Feng, Ludwig and
    /// Walther, "The logical difference for EL: from terminologies towards TBoxes", cWtn-mid), and
    /// why there may be more, if there may.
    pub fn through(&mut self) -> (Vec<Concept>, Option<Reason>) {
        let concepts = &self.pair.concepts;
        let is_class = |&atom: &Concept| matches!(concepts.shape(atom), Shape::Class(_));
        let hidden = concepts.all().filter(is_class).filter(|&c| !self.sigma.has_class(c));
        let hidden: Vec<Concept> = hidden.collect();
        let candidates = self.candidates(&|atom| hidden.binary_search(&atom).is_ok(), false);
        let (leads, open) = self.search_goals(&candidates, false);
        (leads.into_iter().map(|(class, _)| class).collect(), open)
    }

    /// Whether the atom is written in Σ and loses a consequence.
    fn shows_itself(&mut self, atom: Concept) -> bool {
        self.sigma.expresses(&self.pair.concepts, atom)
            && !self.forward.covers(self.pair, atom, atom)
    }

    /// The atoms asked about for which the upper bound does not show that whatever entails them
    /// keeps their Σ-consequences.
    fn candidates(&mut self, asked: &dyn Fn(Concept) -> bool, below_edges: bool) -> Vec<Concept> {
        let atoms = self.pair.concepts.all().take(self.pair.rules().size);
        let affected: Vec<_> = atoms
            .filter(|&a| asked(a) && self.focus.affected.has(&self.pair.concepts, a))
            .collect();
        let bounds = self.backward.bounds(self.pair, &affected);
        let mut candidates = affected;
        candidates.retain(|&atom| self.shows_itself(atom));
        let mut bounds: Vec<_> = bounds.into_iter().filter(|&(atom, _)| asked(atom)).collect();
        bounds.sort_unstable_by_key(|&(atom, _)| atom);
        for (atom, entries) in bounds {
            for entry in entries.iter().filter(|e| below_edges || e.context == Context::PLAIN) {
                let least = self.pair.concepts.and_all(entry.atoms.iter().copied());
                if !self.forward.covers(self.pair, atom, least) {
                    candidates.push(atom);
                    break;
                }
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// Adds rules that recognise the goals, and runs the backward search on them. Gives a lead for
    /// each atom that fails, and why some are open, if they are.
    fn search_goals(
        &mut self,
        atoms: &[Concept],
        all_checks: bool,
    ) -> (Vec<(Concept, Lead)>, Option<Reason>) {
        let mut characteristic = Characteristic::new(self.sigma);
        let mut goals = Map::default();
        for &atom in atoms {
            let node = self.pair.with.node(&self.pair.concepts, atom);
            goals.insert(atom, characteristic.of(self.pair, self.forward, node));
        }
        if all_checks {
            goals
                .extend(self.chain_goals(&mut characteristic).into_iter().map(|goal| (goal, goal)));
        }
        if goals.is_empty() {
            return (Vec::new(), None);
        }
        let mut clauses = self.pair.rules().clauses.clone();
        clauses.inclusions.extend(characteristic.inclusions(self.pair, self.forward));
        clauses.goals.extend(goals.values());
        clauses.goals.sort_unstable();
        let mut concepts = self.pair.concepts.clone();
        let rules = Arc::new(Rules::new(&mut concepts, clauses));
        let mut sigma = self.sigma.clone();
        sigma.index(&concepts);
        let mut wider = Pair::new(&rules, concepts, self.pair.version());
        let Some(outline) = Outline::new(&mut wider, &sigma) else { return (Vec::new(), None) };
        let focus = outline.finish(&mut wider);
        let mut backward =
            Backward::new(&mut wider, &sigma, &focus, std::mem::take(&mut self.backward.budget));
        let goal = |atom| goals.get(&atom).copied();
        let question = Question { goal: &goal, others: atoms, below_edges: all_checks };
        let Outcome { found, open } = backward.answer(&mut wider, &question);
        self.backward.budget = backward.budget;
        if wider.is_full() {
            return (Vec::new(), Some(Reason::TooLarge));
        }

        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_unstable_by_key(|&(atom, _)| atom);
        let mut copied = Map::default();
        let leads = found.into_iter().map(|(atom, (concept, context))| {
            let concept = self.pair.concepts.import(&wider.concepts, concept, &mut copied);
            let above = (context != Context::PLAIN).then(|| backward.contexts.roles(context));
            (atom, (concept, above.unwrap_or_default().to_vec()))
        });
        (leads.collect(), (!open.is_empty()).then_some(Reason::Budget))
    }

    /// `r some X` for each role that a loose chain implies, and each place where it can end.
    fn chain_goals(&mut self, characteristic: &mut Characteristic) -> Vec<Concept> {
        let (rules, chains) = (Arc::clone(self.pair.rules()), self.forward.loose_chains.clone());
        let (roles, sigma) = (rules.roles(self.pair.version()), self.sigma);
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
            let ends: Vec<Concept> =
                ends.map(|&(_, node)| characteristic.of(self.pair, self.forward, node)).collect();
            // With one role and no class, a query only measures depth, to which a shortcut adds nothing.
            let marker = (sigma.classes.len() + sigma.roles.len() > 2).then_some(Concept::MARKER);
            for end in ends.into_iter().chain(marker) {
                goals.extend(chain.implied.iter().map(|&role| self.pair.concepts.some(role, end)));
            }
        }
        goals
    }
}
