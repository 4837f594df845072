//! Successors that the saturation stands in for, so that the graph need not hold them (Steigmiller,
//! Glimm and Liebig, "Coupling Tableau Algorithms for Expressive Description Logics with
//! Completion-based Saturation Procedures", 2014).
//!
//! If the saturation has a model for what a node would send a successor, the node only takes what
//! that sends back. What rests on a guess there is a guess here, whose other case is a successor in
//! the graph. A node consults again whenever its label has grown.

use super::Search;
use super::choices::Case;
use super::graph::NodeId;
use super::reasons::{Premise, Why};
use crate::reasoner::dl::rules::Atom;
use crate::reasoner::dl::saturation::{ContextId, Exhausted, Source, Status, Work};

/// An atom for the node, from an atom of a context that needs these of the node's.
struct Certain {
    atom: Atom,
    from: (ContextId, Atom),
    sources: Vec<Source>,
}

impl Search<'_> {
    /// Sees to the existentials of a node that ask for one successor.
    pub fn consult(&mut self, node: NodeId) {
        let known = self.graph[node].atoms.len();
        let (mut open, mut made) = (Vec::new(), Vec::new());
        for atom in self.graph[node].existentials.clone() {
            if self.rules.restriction(atom).count == 1 && !self.is_satisfied(node, atom) {
                if self.may_consult(node, atom) { &mut open } else { &mut made }.push(atom);
            }
        }
        for atom in self.saturate(|work| work.essential(&[], &open)).unwrap_or(open) {
            match self.ask(node, atom) {
                None => made.push(atom),
                Some((certain, _)) if !certain.is_empty() => return self.take(node, atom, certain),
                Some((_, guessed)) if guessed.is_empty() => {}
                // A choice is made only when nothing else is left to do.
                Some(_) if !self.agenda.is_empty() || !self.data.is_empty() => return,
                Some((_, guessed)) => {
                    let cases = vec![Case::HasAll(node, guessed), Case::Successor(node, atom)];
                    return self.choose(cases, Why::GIVEN);
                }
            }
        }
        for atom in made {
            if self.clash.is_some() || !self.has_room() || !self.graph[node].is_alive() {
                return;
            } else if !self.is_satisfied(node, atom) {
                self.add_successors(node, atom);
                self.propagate();
            }
        }
        if self.has_room() {
            self.graph.set_consulted(node, known);
        }
    }

    /// An edge that is counted, or that leads to data, must be in the graph.
    fn may_consult(&mut self, node: NodeId, existential: Atom) -> bool {
        let role = self.rules.restriction(existential).role;
        let (edge, back) =
            (self.rules.of_edge(role), self.rules.of_edge(self.rules.roles.inverse(role)));
        let mut own = self.graph[node].limits.iter().map(|&limit| self.rules.restriction(limit));
        !self.is_saturation_spent
            && !self.rules.roles.leads_to_data(role)
            && edge.limits.is_empty()
            && !edge.excludes.iter().any(|&excluded| edge.belongs_to(excluded))
            && !own.any(|limit| edge.belongs_to(limit.role))
            && !self.rules.limits.iter().any(|limit| back.belongs_to(limit.role))
    }

    /// Once the saturation has used up its share, this test goes on without it.
    pub fn saturate<T>(
        &mut self,
        job: impl FnOnce(&mut Work) -> Result<T, Exhausted>,
    ) -> Option<T> {
        let share = self.most_steps.saturating_sub(self.steps) / 2;
        let mut steps = share;
        self.steps += std::mem::take(&mut self.rules.work);
        let result = self.saturation.work(self.rules, &mut steps, job).ok();
        self.steps += share - steps;
        self.is_saturation_spent |= result.is_none();
        result
    }

    /// The atoms that a successor would give a node that lacks them: those that are certain, or else
    /// those that are guessed. `None` if the saturation cannot tell.
    fn ask(&mut self, node: NodeId, existential: Atom) -> Option<(Vec<Certain>, Vec<Atom>)> {
        if self.is_saturation_spent {
            return None;
        }
        let it = std::mem::take(&mut self.graph[node]);
        let role = self.rules.restriction(existential).role;
        let answer = self.saturate(|work| {
            let (child, told) = work.successor(existential, &it.universals)?;
            let sent = match work.status(child) {
                Status::Stuck => return Ok(None),
                Status::Clash => vec![(Atom::FALSE, Atom::FALSE)],
                Status::Model | Status::Unchecked => work.sent_back(child, existential),
            };
            let (mut certain, mut guessed) = (Vec::new(), Vec::new());
            for (atom, from) in sent.into_iter().filter(|&(atom, _)| !it.has(atom)) {
                match work.sources(child, from, &told) {
                    Some(sources) => certain.push(Certain { atom, from: (child, from), sources }),
                    None => guessed.push(atom),
                }
            }
            Ok(Some((certain, guessed)))
        });
        self.graph[node] = it;
        let (mut certain, guessed) = answer??;
        // What the edge itself gives the node rests on the existential alone.
        let why = self.graph[node].why(existential).unwrap_or(Why::GIVEN);
        for &(given, origin) in &self.rules.of_edge(self.rules.roles.inverse(role)).gives {
            if !self.graph[node].has(given) {
                let why = self.reasons.by(why, origin);
                self.add(node, given, why);
            }
        }
        certain.retain(|it| !self.graph[node].has(it.atom));
        Some((certain, guessed))
    }

    fn take(&mut self, node: NodeId, existential: Atom, atoms: Vec<Certain>) {
        let why_of = |search: &Self, atom| search.graph[node].why(atom).unwrap_or(Why::GIVEN);
        for Certain { atom, from, sources } in atoms {
            let mut why = why_of(self, existential);
            why = self.reasons.with(why, Premise::Saturated(from.0, from.1));
            for source in sources {
                why = match source {
                    Source::Edge(origin) => self.reasons.by(why, origin),
                    Source::Parent(universal) => {
                        let sent = why_of(self, universal);
                        self.reasons.join(why, sent)
                    }
                };
            }
            self.steps += 1;
            self.add(node, atom, why);
        }
        self.propagate();
    }
}
