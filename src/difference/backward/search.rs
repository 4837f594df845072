//! One pass of the fixpoint.
//!
//! ```text
//! X written in Σ                       X has the type of X itself
//! Y ⊑ X, or X an effect of Y's link    X has each type of Y
//! X is Y and Z                         X has the closed union of a type of Y and one of Z
//! r some Y ⊑ X                         X has the type of `s some C`, for C of Y and s ⊑ r in Σ
//! ```
//!
//! A type is *faithful* to an atom if it contains it. Rules that are not critical lead from
//! faithful types to faithful types, so the pass starts at the critical rules and follows only the
//! unfaithful ones. Faithful types matter just as their partners: an atom written in Σ has a least
//! one, its own, and for any other they are worked out on demand.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::keep::{Admission, Entry, Keep};
use super::{Context, Contexts, Question};
use crate::difference::pair::Pair;
use crate::difference::upstream::Upstream;
use crate::model::Map;
use crate::reasoner::{Bits, Concept, Role, Rules, Shape, Type, contains};

/// The atoms that a pass gives types to.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    /// These, until this many goals are found.
    Cone(&'a Bits, usize),
    /// Only those that the question needs, as if no rule were critical.
    Demanded,
}

/// The links that have an atom among their effects, found as they are asked for.
#[derive(Default)]
pub struct Sources {
    upstream: Upstream,
    links_by_effect: Map<Concept, Vec<Concept>>,
}

impl Sources {
    fn links(&mut self, pair: &mut Pair, atom: Concept) -> Vec<Concept> {
        let rules = Arc::clone(&pair.rules);
        let told = &rules.reverse(&pair.concepts).inclusions_by_sup;
        for link in self.upstream.extend(pair, &[atom]) {
            if told.get(link.index()).iter().any(|i| i.link && i.versions.has(pair.version)) {
                for effect in pair.with.effects(&pair.concepts, link).to_vec() {
                    if !pair.is_expressible(effect) {
                        self.links_by_effect.entry(effect).or_default().push(link);
                    }
                }
            }
        }
        self.links_by_effect.get(&atom).cloned().unwrap_or_default()
    }
}

#[derive(Default)]
pub struct Pass {
    pub kept: Map<Concept, Vec<Entry>>,
    pub found: Map<Concept, (Concept, Context)>,
    /// The atoms with a type that lacks their goal, sorted.
    pub doubts: Vec<Concept>,
    /// For each atom, those from which types came to it.
    pub premises: Map<Concept, Vec<Concept>>,
    /// The pass ended and dropped nothing, so there are no other doubts.
    pub is_upper_bound: bool,
    pub steps: u64,
}

pub struct Search<'a, 'p> {
    pair: &'a mut Pair<'p>,
    rules: Arc<Rules>,
    contexts: &'a mut Contexts,
    sources: &'a mut Sources,
    question: &'a Question<'a>,
    keep: Keep,
    scope: Scope<'a>,
    critical: Bits,
    demanded: Bits,
    /// Demanded atoms whose rules were not yet run.
    demands: Vec<Concept>,
    /// Offers by the size of their concept.
    queue: BTreeMap<u32, Vec<(Concept, Entry)>>,
    pass: Pass,
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(
        pair: &'a mut Pair<'p>,
        contexts: &'a mut Contexts,
        sources: &'a mut Sources,
        question: &'a Question<'a>,
        keep: Keep,
        scope: Scope<'a>,
    ) -> Self {
        let rules = Arc::clone(&pair.rules);
        let (critical, demanded, demands, queue, pass) = Default::default();
        Search {
            pair,
            rules,
            contexts,
            sources,
            question,
            keep,
            scope,
            critical,
            demanded,
            demands,
            queue,
            pass,
        }
    }

    pub fn run(mut self, premises: &[Concept], budget: u64) -> Pass {
        self.pass.is_upper_bound = true;
        for &atom in self.question.others {
            self.demand(atom);
            self.own_entry(atom).into_iter().for_each(|own| self.check_goal(atom, &own));
        }
        if !matches!(self.scope, Scope::Demanded) {
            self.start(premises);
        }
        loop {
            while let Some(atom) = self.demands.pop() {
                self.supply(atom);
            }
            let Some((_, offers)) = self.queue.pop_first() else { break };
            for (atom, entry) in offers {
                let all_found =
                    matches!(self.scope, Scope::Cone(_, n) if self.pass.found.len() == n);
                if self.pass.steps > budget || all_found {
                    return Pass { is_upper_bound: false, ..self.pass };
                }
                self.admit(atom, entry);
            }
        }
        self.pass.doubts.sort_unstable();
        self.pass.doubts.dedup();
        self.pass
    }

    fn start(&mut self, premises: &[Concept]) {
        for &premise in premises {
            if self.in_scope(premise) {
                self.critical.insert(premise.index());
                self.demand(premise);
                self.own_entry(premise).into_iter().for_each(|own| self.pass_on(premise, &own));
            }
        }
        self.offer_free(0..self.contexts.free.len());
    }

    fn in_scope(&self, atom: Concept) -> bool {
        match self.scope {
            Scope::All => true,
            Scope::Cone(cone, _) => cone.contains(atom.index()),
            Scope::Demanded => self.demanded.contains(atom.index()),
        }
    }

    /// The least faithful type of an atom that is written in Σ, unless that is unsatisfiable.
    fn own_entry(&mut self, atom: Concept) -> Option<Entry> {
        if !self.pair.is_expressible(atom) {
            return None;
        }
        let atoms = self.pair.without.type_of(&self.pair.concepts, atom);
        let size = self.pair.concepts.size(atom);
        (!contains(&atoms, Concept::BOTTOM)).then_some(Entry {
            atoms,
            context: Context::PLAIN,
            concept: Some(atom),
            size,
        })
    }

    fn entries(&mut self, atom: Concept) -> Vec<Entry> {
        let kept = self.pass.kept.get(&atom).filter(|_| atom != Concept::BOTTOM);
        let mut entries = kept.cloned().unwrap_or_default();
        entries.extend(self.own_entry(atom));
        entries
    }

    /// Asks for the faithful types of an atom too.
    fn demand(&mut self, atom: Concept) {
        let allowed = matches!(self.scope, Scope::Demanded) || self.in_scope(atom);
        if allowed && !self.pair.is_expressible(atom) && self.demanded.insert(atom.index()) {
            self.demands.push(atom);
        }
    }

    /// Runs the rules that lead to a demanded atom on the types there are. Later ones come by
    /// themselves.
    fn supply(&mut self, atom: Concept) {
        let (rules, version) = (Arc::clone(&self.rules), self.pair.version);
        let reverse = rules.reverse(&self.pair.concepts);
        let told = |sup: Concept, link: bool| {
            let inclusions = reverse.inclusions_by_sup.get(sup.index()).iter();
            inclusions.filter(move |i| i.link == link && i.versions.has(version)).map(|i| i.sub)
        };
        let steps = reverse.steps_by_head.get(atom.index());
        let links = if steps.is_empty() { Vec::new() } else { self.sources.links(self.pair, atom) };
        for sub in told(atom, false).chain(links.into_iter().flat_map(|link| told(link, true))) {
            self.demand(sub);
            self.entries(sub).iter().for_each(|entry| self.offer(atom, &[sub], entry));
        }
        if let Shape::And(a, b) = self.pair.concepts.shape(atom) {
            self.demand(a);
            self.entries(a).iter().for_each(|entry| self.conjoin(atom, a, entry, b));
        }
        for step in steps.iter().filter(|step| step.versions.has(version)) {
            if !self.contexts.lifting(self.pair, Context::PLAIN, Some(step.role)).is_empty() {
                self.demand(step.filler);
                for entry in self.entries(step.filler) {
                    self.lift(atom, Some(step.role), step.filler, &entry);
                }
            }
        }
        let free = &self.contexts.free;
        self.offer_free(
            free.partition_point(|f| f.0 < atom)..free.partition_point(|f| f.0 <= atom),
        );
    }

    fn offer_free(&mut self, places: std::ops::Range<usize>) {
        for (atom, context, atoms) in self.contexts.free[places].to_vec() {
            self.offer(atom, &[], &Entry { atoms, context, concept: Some(Concept::TOP), size: 1 });
        }
    }

    fn is_wanted(&self, atom: Concept, atoms: &Type) -> bool {
        !contains(atoms, Concept::BOTTOM)
            && (self.demanded.contains(atom.index()) || !contains(atoms, atom))
    }

    fn offer(&mut self, atom: Concept, premises: &[Concept], entry: &Entry) {
        self.pass.steps += 1;
        if self.in_scope(atom) && self.is_wanted(atom, &entry.atoms) {
            let known = self.pass.premises.entry(atom).or_default();
            if !known.ends_with(premises) {
                known.extend(premises);
            }
            self.queue.entry(entry.size).or_default().push((atom, entry.clone()));
        }
    }

    fn admit(&mut self, atom: Concept, entry: Entry) {
        self.check_goal(atom, &entry);
        let kept = self.pass.kept.entry(atom).or_default();
        self.pass.steps += 4 * kept.len() as u64;
        match self.keep.admit(atom, kept, entry) {
            Admission::Covered => {}
            Admission::Dropped => self.pass.is_upper_bound = false,
            // `owl:Nothing` implies nothing, but travels back over the edge that it depends on.
            Admission::Added(entry) if atom == Concept::BOTTOM => {
                if entry.context != Context::PLAIN {
                    self.lift(atom, None, atom, &entry);
                }
            }
            Admission::Added(entry) => {
                if entry.concept.is_none() {
                    self.check_goal(atom, &entry);
                }
                self.pass_on(atom, &entry);
                let rules = Arc::clone(&self.rules);
                let conjunctions = &rules.reverse(&self.pair.concepts).conjunctions_by_premise;
                for conjunction in conjunctions.get(atom.index()) {
                    self.conjoin(conjunction.head, atom, &entry, conjunction.partner);
                }
            }
        }
    }

    fn check_goal(&mut self, atom: Concept, entry: &Entry) {
        let counts = self.question.below_edges || entry.context == Context::PLAIN;
        if counts && (self.question.goal)(atom).is_some_and(|goal| !contains(&entry.atoms, goal)) {
            self.pass.doubts.push(atom);
            if let Some(concept) = entry.concept {
                self.pass.found.entry(atom).or_insert((concept, entry.context));
            }
        }
    }

    /// Runs the rules that have the atom for their one premise.
    fn pass_on(&mut self, atom: Concept, entry: &Entry) {
        let (rules, version) = (Arc::clone(&self.rules), self.pair.version);
        for inclusion in rules.inclusions_by_sub.get(atom.index()) {
            if !inclusion.versions.has(version) {
            } else if inclusion.link {
                for effect in self.pair.with.effects(&self.pair.concepts, inclusion.sup).to_vec() {
                    self.offer(effect, &[atom], entry);
                }
            } else {
                self.offer(inclusion.sup, &[atom], entry);
            }
        }
        let stays_faithful = contains(&entry.atoms, atom) && !self.critical.contains(atom.index());
        for step in rules.steps_by_filler.get(atom.index()) {
            let needless = stays_faithful && !self.demanded.contains(step.head.index());
            if step.versions.has(version) && !needless {
                self.lift(step.head, Some(step.role), atom, entry);
            }
        }
    }

    fn conjoin(&mut self, head: Concept, atom: Concept, entry: &Entry, partner: Concept) {
        if !self.in_scope(head) || !self.is_wanted(head, &entry.atoms) {
            return;
        }
        let all_wanted = self.demanded.contains(head.index()) || !contains(&entry.atoms, atom);
        let others = if all_wanted {
            self.demand(partner);
            self.entries(partner)
        } else {
            let kept = self.pass.kept.get(&partner).filter(|_| partner != Concept::BOTTOM);
            kept.into_iter()
                .flatten()
                .filter(|other| !contains(&other.atoms, partner))
                .cloned()
                .collect()
        };
        for other in others {
            let context = match (entry.context, other.context) {
                (a, b) if a.serves(b) => b,
                (a, b) if b.serves(a) => a,
                _ => continue,
            };
            let pair = &mut *self.pair;
            let atoms = pair.without.type_of_and(&pair.concepts, &entry.atoms, &other.atoms);
            self.pass.steps += atoms.len() as u64;
            if self.is_wanted(head, &atoms) {
                let concept =
                    entry.concept.zip(other.concept).map(|(a, b)| self.pair.concepts.and(a, b));
                let size = entry.size.saturating_add(other.size);
                self.offer(head, &[atom, partner], &Entry { atoms, context, concept, size });
            }
        }
    }

    /// Puts an edge above the entry, of a role below `role` or of any role.
    fn lift(&mut self, head: Concept, role: Option<Role>, atom: Concept, entry: &Entry) {
        if !self.in_scope(head) {
            return;
        }
        for &role in self.contexts.lifting(self.pair, entry.context, role).iter() {
            let atoms = self.pair.without.type_of_some(&self.pair.concepts, role, &entry.atoms);
            self.pass.steps += (entry.atoms.len() + atoms.len()) as u64;
            if self.is_wanted(head, &atoms) {
                let concept = entry.concept.map(|filler| self.pair.concepts.some(role, filler));
                let size = entry.size.saturating_add(1);
                self.offer(head, &[atom], &Entry { atoms, context: Context::PLAIN, concept, size });
            }
        }
    }
}
