//! One pass of the fixpoint.
//!
//! ```text
//! X written in Σ                       X has the type of X itself
//! Y ⊑ X, or X an effect of Y's link    X has each type of Y
//! X is Y and Z                         X has the closed union of a type of Y and one of Z
//! r some Y ⊑ X                         X has the type of `s some C`, for C of Y and s ⊑ r in Σ
//! ```
//!
//! A type of an atom is *intact* if it contains the atom. Rules that are not critical lead from
//! intact types to intact types, so the pass starts at the critical rules and follows only the
//! others. Intact types matter just as their partners: an atom written in Σ has a least one, its
//! own, and for any other they are worked out on demand.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use smallvec::SmallVec;

use super::entry::Origin;
use super::keep::Keep;
use super::pass::{Pass, Root, Scope};
use super::{Backward, Context, Entries, Entry, Question};
use crate::difference::search::pair::Pair;
use crate::model::Map;
use crate::reasoner::el::{Bits, Concept, Role, Rules, Shape, Type, contains};

pub struct Fixpoint<'a, 'b> {
    pair: &'a mut Pair,
    rules: &'a Rules,
    backward: &'a mut Backward<'b>,
    question: &'a Question<'a>,
    keep: Keep,
    scope: Scope<'a>,
    state: State,
    pass: Pass,
}

#[derive(Default)]
struct State {
    critical: Bits,
    demanded: Bits,
    /// Demanded atoms whose rules were not yet run.
    demands: Vec<Concept>,
    offers: VecDeque<(Concept, Entry)>,
    /// Entries that have yet to be conjoined and lifted, by the size of their concept. That is the
    /// costly part, and while they wait many are replaced by better ones.
    unbuilt: BTreeMap<u32, Vec<(Concept, Entry)>>,
    /// At a root, each atom's own type with what is assumed there.
    own_types: Map<Concept, Type>,
}

impl<'a, 'b> Fixpoint<'a, 'b> {
    pub fn new(
        pair: &'a mut Pair,
        rules: &'a Rules,
        backward: &'a mut Backward<'b>,
        question: &'a Question<'a>,
        keep: Keep,
        scope: Scope<'a>,
    ) -> Self {
        Fixpoint {
            pair,
            rules,
            backward,
            question,
            keep,
            scope,
            state: State::default(),
            pass: Pass::default(),
        }
    }

    pub fn run(mut self, budget: u64) -> Pass {
        self.start();
        let goals = self.goals().map_or(usize::MAX, <[_]>::len);
        while self.pass.steps <= budget && self.pass.found.len() < goals && !self.pass.is_complete {
            if self.pair.is_full() {
                break;
            } else if let Some(atom) = self.state.demands.pop() {
                self.supply(atom);
            } else if let Some((atom, entry)) = self.state.offers.pop_front() {
                self.admit(atom, entry);
            } else if let Some((_, entries)) = self.state.unbuilt.pop_first() {
                for (atom, entry) in entries {
                    let is_it = |kept: &Entry| Arc::ptr_eq(&kept.atoms, &entry.atoms);
                    if self.pass.steps <= budget && self.pass.kept[&atom].iter().any(is_it) {
                        self.build_on(atom, &entry);
                    }
                }
            } else {
                self.pass.is_complete = true;
            }
        }
        self.pass.candidates.sort_unstable();
        self.pass.candidates.dedup();
        self.pass
    }

    fn start(&mut self) {
        for &atom in self.question.others {
            self.demand(atom);
            self.own_entry(atom).into_iter().for_each(|own| self.check_goal(atom, &own));
        }
        if let Scope::Demanded = self.scope {
            return;
        }
        for &premise in &self.backward.focus.premises {
            if self.in_scope(premise) {
                self.state.critical.insert(premise.index());
                self.demand(premise);
                if let Some(own) = self.own_entry(premise) {
                    self.pass_on(premise, &own);
                    self.take_steps(premise, &own);
                }
            }
        }
        if let Scope::Root(relevant, root) = self.scope {
            let mut atoms: Vec<Concept> = root.below.lifted.keys().copied().collect();
            atoms.retain(|atom| relevant.atoms.contains(atom.index()));
            atoms.sort_unstable();
            atoms.into_iter().for_each(|atom| self.offer_lifted(atom, root));
        } else {
            self.offer_free(0..self.backward.contexts.free.len());
        }
    }

    /// The only atoms whose goals count, if not all do.
    fn goals(&self) -> Option<&'a [Concept]> {
        match self.scope {
            Scope::Relevant(relevant) | Scope::Root(relevant, _) => Some(&relevant.goals),
            Scope::All | Scope::Candidates | Scope::Demanded => None,
        }
    }

    fn is_expressible(&self, atom: Concept) -> bool {
        self.backward.sigma.expresses(&self.pair.concepts, atom)
    }

    fn in_scope(&self, atom: Concept) -> bool {
        match self.scope {
            Scope::All | Scope::Candidates => true,
            Scope::Relevant(relevant) | Scope::Root(relevant, _) => {
                relevant.atoms.contains(atom.index())
            }
            Scope::Demanded => self.state.demanded.contains(atom.index()),
        }
    }

    /// The least intact type of an atom that is written in Σ, unless that is unsatisfiable.
    fn own_entry(&mut self, atom: Concept) -> Option<Entry> {
        if !self.is_expressible(atom) {
            return None;
        }
        let atoms = self.pair.without.type_of(&self.pair.concepts, atom);
        let atoms = match (self.scope, self.state.own_types.get(&atom)) {
            (Scope::Root(_, root), None) => {
                let atoms = self.with_assumed(&atoms, root);
                self.state.own_types.insert(atom, Arc::clone(&atoms));
                atoms
            }
            (_, known) => known.cloned().unwrap_or(atoms),
        };
        self.is_alive(&atoms).then(|| {
            let own = Entry::new(&self.pair.concepts, atom, Context::PLAIN, atoms);
            if self.is_recording() { own } else { Entry { origin: Origin::Unrecorded, ..own } }
        })
    }

    fn is_recording(&self) -> bool {
        !matches!(self.scope, Scope::Candidates)
    }

    fn with_assumed(&mut self, atoms: &Type, root: &Root) -> Type {
        self.pass.steps += (atoms.len() + root.assumed.len()) as u64;
        self.pair.without.type_of_and(&self.pair.concepts, atoms, &root.assumed)
    }

    /// Whether a concept with this type can still be part of a witness.
    fn is_alive(&self, atoms: &Type) -> bool {
        let has_goal = matches!(self.scope, Scope::Root(_, root) if contains(atoms, root.goal));
        !has_goal && !contains(atoms, Concept::BOTTOM)
    }

    fn entries(&mut self, atom: Concept) -> Entries {
        let kept = self.pass.kept.get(&atom).filter(|_| atom != Concept::BOTTOM);
        let mut entries = kept.cloned().unwrap_or_default();
        entries.extend(self.own_entry(atom));
        entries
    }

    /// Asks for the intact types of an atom too.
    fn demand(&mut self, atom: Concept) {
        let allowed = matches!(self.scope, Scope::Demanded) || self.in_scope(atom);
        if allowed && !self.is_expressible(atom) && self.state.demanded.insert(atom.index()) {
            self.state.demands.push(atom);
        }
    }

    /// Runs the rules that lead to a demanded atom on the types there are. Later ones come by
    /// themselves.
    fn supply(&mut self, atom: Concept) {
        let (rules, version) = (self.rules, self.pair.version());
        let reverse = rules.reverse();
        let told = |sup: Concept, link: bool| {
            let inclusions = reverse.inclusions_by_sup.get(sup.index()).iter();
            inclusions.filter(move |i| i.link == link && i.versions.has(version)).map(|i| i.sub)
        };
        let steps = reverse.steps_by_head.get(atom.index());
        let links = if steps.is_empty() {
            Vec::new()
        } else {
            self.backward.sources.links(self.pair, self.backward.sigma, atom)
        };
        for sub in told(atom, false).chain(links.into_iter().flat_map(|link| told(link, true))) {
            self.demand(sub);
            self.entries(sub).iter().for_each(|entry| self.offer(atom, &[(sub, false)], entry));
        }
        if let Shape::And(a, b) = self.pair.concepts.shape(atom) {
            self.demand(a);
            self.entries(a).iter().for_each(|entry| self.conjoin(atom, a, entry, b));
        }
        if let Scope::Root(_, root) = self.scope {
            return self.offer_lifted(atom, root);
        }
        for step in steps.iter().filter(|step| step.versions.has(version)) {
            if !self
                .backward
                .contexts
                .lifting(self.pair, Context::PLAIN, Some(step.role))
                .is_empty()
            {
                self.demand(step.filler);
                for entry in self.entries(step.filler) {
                    self.lift(atom, Some(step.role), step.filler, &entry);
                }
            }
        }
        let free = &self.backward.contexts.free;
        self.offer_free(
            free.partition_point(|f| f.0 < atom)..free.partition_point(|f| f.0 <= atom),
        );
    }

    fn offer_lifted(&mut self, atom: Concept, root: &Root) {
        for entry in root.below.lifted.get(&atom).into_iter().flatten() {
            let atoms = self.with_assumed(&entry.atoms, root);
            self.offer(atom, &[], &Entry { atoms, ..entry.clone() });
        }
    }

    fn offer_free(&mut self, places: std::ops::Range<usize>) {
        for place in places {
            let (atom, context, atoms) = self.backward.contexts.free[place].clone();
            self.offer(atom, &[], &Entry::new(&self.pair.concepts, Concept::TOP, context, atoms));
        }
    }

    fn is_wanted(&self, atom: Concept, atoms: &Type) -> bool {
        self.is_alive(atoms)
            && (self.state.demanded.contains(atom.index()) || !contains(atoms, atom))
    }

    fn offer(&mut self, atom: Concept, premises: &[(Concept, bool)], entry: &Entry) {
        self.pass.steps += 1;
        let is_refuted =
            entry.context == Context::PLAIN && self.backward.refuted.contains(atom.index());
        if !is_refuted && self.in_scope(atom) && self.is_wanted(atom, &entry.atoms) {
            if self.is_recording() {
                self.pass.premises.note(atom, premises);
            }
            self.state.offers.push_back((atom, entry.clone()));
        }
    }

    fn admit(&mut self, atom: Concept, entry: Entry) {
        self.check_goal(atom, &entry);
        let kept = self.pass.kept.entry(atom).or_default();
        self.pass.steps += 4 * kept.len() as u64;
        let Some(entry) = self.keep.admit(atom, kept, entry) else { return };
        self.check_goal(atom, &entry);
        if atom == Concept::BOTTOM {
            // `owl:Nothing` implies nothing, but travels back over the edge that it depends on.
            if entry.context != Context::PLAIN {
                self.lift(atom, None, atom, &entry);
            }
            return;
        }
        self.pass_on(atom, &entry);
        self.state.unbuilt.entry(entry.size).or_default().push((atom, entry));
    }

    fn build_on(&mut self, atom: Concept, entry: &Entry) {
        self.take_steps(atom, entry);
        for conjunction in self.rules.conjunctions_of(atom) {
            self.conjoin(conjunction.head, atom, entry, conjunction.partner);
        }
    }

    fn check_goal(&mut self, atom: Concept, entry: &Entry) {
        let counts = self.goals().is_none_or(|goals| goals.binary_search(&atom).is_ok());
        if counts && self.question.is_met_by(atom, entry) {
            self.pass.candidates.push(atom);
            if let Some(concept) = entry.concept() {
                self.pass.found.entry(atom).or_insert((concept, entry.context));
            }
        }
    }

    /// Gives the type to the atoms that this one implies by itself.
    fn pass_on(&mut self, atom: Concept, entry: &Entry) {
        let (rules, version) = (self.rules, self.pair.version());
        for inclusion in
            rules.inclusions_by_sub.get(atom.index()).iter().filter(|i| i.versions.has(version))
        {
            if inclusion.link {
                let effects = self.pair.with.effects(&self.pair.concepts, inclusion.sup);
                for effect in SmallVec::<[Concept; 32]>::from_slice(effects) {
                    self.offer(effect, &[(atom, false)], entry);
                }
            } else {
                self.offer(inclusion.sup, &[(atom, false)], entry);
            }
        }
    }

    fn take_steps(&mut self, atom: Concept, entry: &Entry) {
        let (rules, version) = (self.rules, self.pair.version());
        let stays_intact =
            contains(&entry.atoms, atom) && !self.state.critical.contains(atom.index());
        for step in rules.steps_by_filler.get(atom.index()) {
            let needless = stays_intact && !self.state.demanded.contains(step.head.index());
            if step.versions.has(version) && !needless {
                self.lift(step.head, Some(step.role), atom, entry);
            }
        }
    }

    fn conjoin(&mut self, head: Concept, atom: Concept, entry: &Entry, partner: Concept) {
        if !self.in_scope(head) || !self.is_wanted(head, &entry.atoms) {
            return;
        }
        let all_wanted =
            self.state.demanded.contains(head.index()) || !contains(&entry.atoms, atom);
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
            if !entry.context.serves(other.context) && !other.context.serves(entry.context) {
                continue;
            }
            let pair = &mut *self.pair;
            let atoms = pair.without.type_of_and(&pair.concepts, &entry.atoms, &other.atoms);
            self.pass.steps += atoms.len() as u64;
            if self.is_wanted(head, &atoms) {
                let both = entry.and(&mut self.pair.concepts, &other, atoms);
                self.offer(head, &[(atom, false), (partner, false)], &both);
            }
        }
    }

    /// Puts an edge above the entry, of a role below `role` or of any role.
    fn lift(&mut self, head: Concept, role: Option<Role>, atom: Concept, entry: &Entry) {
        if !self.in_scope(head) || matches!(self.scope, Scope::Root(..)) {
            return;
        }
        for &role in self.backward.contexts.lifting(self.pair, entry.context, role).iter() {
            let atoms = self.pair.without.type_of_some(&self.pair.concepts, role, &entry.atoms);
            self.pass.steps += (entry.atoms.len() + atoms.len()) as u64;
            if self.is_wanted(head, &atoms) {
                let lifted = entry.some(&mut self.pair.concepts, role, atoms);
                self.offer(head, &[(atom, true)], &lifted);
                if self.is_recording() {
                    self.keep.admit(head, self.pass.lifted.entry(head).or_default(), lifted);
                }
            }
        }
    }
}
