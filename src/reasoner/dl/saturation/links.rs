//! Successors: which ones a context needs, what it sends them, and what they send back.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::close::Run;
use super::grounds::{Premise, Reason, Source};
use super::pools;
use super::{ContextId, Exhausted, Work};
use crate::model::Map;
use crate::reasoner::dl::roles::Role;
use crate::reasoner::dl::rules::{Atom, Meaning, Note, Restriction};

pub type Atoms = SmallVec<[Atom; 2]>;

/// Existentials that one successor satisfies, and the notes that make it one.
#[derive(Clone, PartialEq, Eq)]
pub struct Group {
    /// Sorted. [`Atom::TRUE`] stands for the parent.
    pub members: Atoms,
    pub ties: Atoms,
}

#[derive(Clone)]
pub struct Link {
    pub group: Group,
    pub child: ContextId,
    /// Sorted, and without what the successor's base has.
    pub sent: Arc<[Sent]>,
}

#[derive(Clone, Copy)]
pub struct Sent {
    pub atom: Atom,
    pub source: Source,
    /// No pool mixes successors that are sent it with others.
    pub is_apart: bool,
}

impl Sent {
    fn new(atom: Atom, source: Source) -> Sent {
        Sent { atom, source, is_apart: false }
    }
}

/// A link that a context has now.
#[derive(Clone, Copy)]
pub struct Successor {
    pub link: u32,
    /// How many of its own `outgoing` atoms the link accounts for, and of the successor's.
    told: usize,
    heard: usize,
    /// The successor has turned out to have a fact that is not true of this one's.
    is_foreign: bool,
}

/// An atom that crosses an edge, and one that gives it.
type Passed = (Atom, Atom);

/// What atoms give across edges. It is asked so often that it is kept in tables.
#[derive(Default)]
pub struct Passing {
    /// For each role and atom: 0 if it is not known yet, else one more than a place in `spans`.
    by_role: Vec<Vec<u32>>,
    spans: Vec<Range<u32>>,
    given: Vec<Atom>,
    /// What a finished bare context gives, sorted.
    by_bare: Map<(ContextId, Role), Arc<[Passed]>>,
    /// The existentials that give a successor one more role, by that successor's and the role.
    further_roles: Map<(Atom, Role), Atom>,
}

impl Passing {
    pub fn given(&self, at: u32) -> Atom {
        self.given[at as usize]
    }
}

impl Work<'_> {
    /// The places of what an atom gives the other end of an edge. See [`Passing::given`].
    #[inline]
    pub(super) fn passed(&mut self, atom: Atom, role: Role) -> Range<u32> {
        self.effort += 1;
        let passing = &self.all.passing;
        match passing.by_role.get(role.index()).and_then(|row| row.get(atom.index())) {
            Some(&known) if known > 0 => passing.spans[known as usize - 1].clone(),
            _ => self.work_out_passed(atom, role),
        }
    }

    fn work_out_passed(&mut self, atom: Atom, role: Role) -> Range<u32> {
        let (edge, passing) = (self.rules.of_edge(role), &mut self.all.passing);
        if passing.spans.is_empty() {
            passing.spans.push(0..0);
        }
        let mut place = 0;
        if matches!(self.rules[atom].meaning, Meaning::All(of, _) if edge.can_begin(of)) {
            let start = passing.given.len() as u32;
            passing.given.extend(self.rules.across(atom, role, &edge).iter());
            place = passing.spans.len();
            passing.spans.push(start..passing.given.len() as u32);
        }
        passing.by_role.resize_with(passing.by_role.len().max(role.index() + 1), Vec::new);
        let row = &mut passing.by_role[role.index()];
        if row.len() <= atom.index() {
            self.all.facts += (atom.index() + 1 - row.len()) / 8;
            row.resize(atom.index() + 1, 0);
        }
        row[atom.index()] = place as u32 + 1;
        self.effort += 8;
        passing.spans[place].clone()
    }

    fn given_by_bare(&mut self, bare: ContextId, role: Role) -> Arc<[Passed]> {
        if let Some(known) = self.all.passing.by_bare.get(&(bare, role)) {
            self.effort += 8 + known.len() as u64;
            return Arc::clone(known);
        }
        let mut given = Vec::new();
        for at in 0..self.all[bare].outgoing.len() {
            let atom = self.all[bare].outgoing[at];
            given.extend(self.passed(atom, role).map(|it| (self.all.passing.given(it), atom)));
            given.extend([Atom::STUCK, Atom::UNCHECKED].contains(&atom).then_some((atom, atom)));
        }
        given.sort_by_key(|pair| pair.0);
        given.dedup_by_key(|pair| pair.0);
        self.all.facts += given.len();
        Arc::clone(self.all.passing.by_bare.entry((bare, role)).or_insert(given.into()))
    }

    /// The limits that can count an edge of a role.
    pub fn limits_on(&mut self, role: Role) -> Vec<Restriction> {
        let edge = self.rules.of_edge(role);
        self.effort += 8 + self.rules.limits.len() as u64;
        self.rules.limits.iter().filter(|limit| edge.belongs_to(limit.role)).copied().collect()
    }

    fn bare_successor(&mut self, existential: Atom) -> Result<ContextId, Exhausted> {
        let needed = self.rules.restriction(existential);
        self.finished_bare(needed.filler, self.rules.roles.leads_to_data(needed.role))
    }

    /// Adds to some existentials those of `more` that none implies, and drops those that one implies.
    pub fn essential(&mut self, kept: &[Atom], more: &[Atom]) -> Result<Vec<Atom>, Exhausted> {
        if more.is_empty() {
            return Ok(kept.to_vec());
        }
        let mut all = Vec::new();
        for &atom in kept.iter().chain(more) {
            all.push((atom, self.rules.restriction(atom), self.bare_successor(atom)?));
        }
        // One that implies another has no smaller a label, and no fewer roles above its own.
        all.sort_by_cached_key(|&(atom, needed, bare)| {
            let roles = self.rules.of_edge(needed.role).height();
            (Reverse((self.all[bare].atoms.len(), roles, needed.count)), atom)
        });
        let mut found: Vec<(Atom, Restriction, ContextId)> = Vec::new();
        for (atom, needed, bare) in all {
            self.effort += 16 + 4 * found.len() as u64;
            let implies = |&(_, other, child): &(Atom, Restriction, ContextId)| {
                other.count >= needed.count
                    && (needed.filler == Atom::TRUE
                        || self.all[child].sorted.binary_search(&needed.filler).is_ok())
                    && self.rules.belongs_to(other.role, needed.role)
            };
            if !found.iter().any(implies) {
                found.push((atom, needed, bare));
            }
        }
        Ok(found.into_iter().map(|it| it.0).collect())
    }

    /// The context of a successor for something outside the saturation, which has these `All` atoms
    /// and whose edge to it no limit counts. With it comes what it is sent.
    pub fn successor(
        &mut self,
        existential: Atom,
        universals: &[Atom],
    ) -> Result<(ContextId, Vec<Sent>), Exhausted> {
        let needed = self.rules.restriction(existential);
        let mut sent = self.sent_by_edge(needed.role);
        universals.iter().for_each(|&atom| self.send(atom, needed.role, &mut sent));
        sort(&mut sent);
        let core: Vec<Atom> = sent.iter().map(|it| it.atom).collect();
        Ok((self.saturate(needed.filler, &core)?, sent))
    }

    fn sent_by_edge(&mut self, role: Role) -> Vec<Sent> {
        let edge = self.rules.of_edge(role);
        edge.gives.iter().map(|&(atom, origin)| Sent::new(atom, Source::Edge(origin))).collect()
    }

    #[inline]
    fn send(&mut self, from: Atom, role: Role, sent: &mut Vec<Sent>) {
        let given = self.passed(from, role).map(|at| self.all.passing.given(at));
        sent.extend(given.map(|atom| Sent::new(atom, Source::Parent(from))));
    }

    /// Whether an atom of a context matters to a parent that the role leads to.
    pub(super) fn is_heard(&mut self, atom: Atom, role: Role) -> bool {
        !self.passed(atom, role).is_empty() || !self.is_universal(atom)
    }

    fn is_universal(&self, atom: Atom) -> bool {
        matches!(self.rules[atom].meaning, Meaning::All(..)) && !self.rules[atom].is_counted
    }

    /// What such a successor sends back, each atom with the one of its own that gives it.
    pub fn sent_back(&mut self, child: ContextId, existential: Atom) -> Vec<(Atom, Atom)> {
        let back = self.rules.roles.inverse(self.rules.restriction(existential).role);
        let base = self.all[child].base.map(|base| self.given_by_bare(base, back));
        let mut sent: Vec<(Atom, Atom)> = base.iter().flat_map(|it| it.iter().copied()).collect();
        for at in 0..self.all[child].outgoing.len() {
            let atom = self.all[child].outgoing[at];
            sent.extend(self.passed(atom, back).map(|it| (self.all.passing.given(it), atom)));
            sent.extend((atom == Atom::UNCHECKED).then_some((atom, atom)));
        }
        sent
    }

    pub(super) fn roles_of(&self, group: &Group) -> SmallVec<[Role; 2]> {
        let members = group.members.iter().filter(|&&member| member != Atom::TRUE);
        let mut roles: SmallVec<[Role; 2]> =
            members.map(|&it| self.rules.restriction(it).role).collect();
        roles.sort_unstable();
        roles.dedup();
        roles
    }
}

/// Of two sources for one atom the earlier stays, so that no fact is explained by a later one.
fn sort(sent: &mut Vec<Sent>) {
    sent.sort_by_key(|it| it.atom);
    sent.dedup_by_key(|it| it.atom);
}

impl Run<'_, '_> {
    /// False if it has to be done again.
    pub fn hear_from_successors(&mut self) -> Result<bool, Exhausted> {
        if self.is_bare() {
            self.link_bare();
        } else {
            self.relink()?;
        }
        let mut is_done = true;
        for at in 0..self.own().successors.len() {
            let is_own = self.hear(at);
            self.own().successors[at].is_foreign = !is_own;
            is_done &= is_own;
        }
        Ok(is_done)
    }

    fn link_bare(&mut self) {
        for at in self.own().successors.len()..self.own().existentials.len() {
            let existential = self.own().existentials[at];
            let needed = self.work.rules.restriction(existential);
            let child =
                self.work.bare(needed.filler, self.work.rules.roles.leads_to_data(needed.role));
            let group = Group { members: Atoms::from_slice(&[existential]), ties: Atoms::new() };
            let mut successor = self.add_link(Link { group, child, sent: Arc::default() }, true);
            // A finished one has all that it gives at hand.
            if self.work.all[child].is_finished {
                self.hear_of_bare(successor.link, child, needed.role);
                successor.heard = self.work.all[child].outgoing.len();
            }
            self.own().successors.push(successor);
        }
    }

    fn add_link(&mut self, link: Link, is_new: bool) -> Successor {
        for role in self.work.roles_of(&link.group).into_iter().filter(|_| is_new) {
            let (back, child) =
                (self.work.rules.roles.inverse(role), &mut self.work.all[link.child]);
            match child.parents.iter_mut().find(|it| it.0 == back) {
                _ if child.is_finished => {}
                Some((_, parents)) => parents.push(self.id),
                None => child.parents.push((back, vec![self.id])),
            }
        }
        self.work.all.facts += 10 + 3 * link.sent.len();
        self.work.all.links.push(link);
        let (link, told) = (self.work.all.links.len() as u32 - 1, self.own().outgoing.len());
        Successor { link, told, heard: 0, is_foreign: false }
    }

    fn hear_of_bare(&mut self, link: u32, bare: ContextId, role: Role) {
        let given = self.work.given_by_bare(bare, self.work.rules.roles.inverse(role));
        given.iter().for_each(|&(atom, from)| self.add(atom, Reason::Child(link, from)));
    }

    /// The existentials that need a successor or a neighbour, in groups that share one.
    fn groups(&mut self, notes: &[(Atom, Note)]) -> Result<Vec<Group>, Exhausted> {
        let base = self.own().base.expect("only a context with a base sends atoms");
        if self.work.all[base].essential.is_none() {
            let essential = self.work.essential(&[], &self.work.all[base].existentials.clone())?;
            self.work.all[base].essential = Some(essential.into());
        }
        let (of_base, own) =
            (self.work.all[base].essential.clone(), self.own().existentials.clone());
        let essential = self.work.essential(&of_base.unwrap_or_default(), &own)?;
        let alone = |member| Group { members: Atoms::from_slice(&[member]), ties: Atoms::new() };
        let mut groups: Vec<Group> = essential.into_iter().map(alone).collect();
        for &(tie, note) in notes {
            let Note::Same(one, other) = note else { continue };
            // An existential that a successor sends back comes with its note, but one may be implied.
            let mut joined = Group {
                members: Atoms::from_slice(&[one, other]),
                ties: Atoms::from_slice(&[tie]),
            };
            for group in
                groups.extract_if(.., |it| it.members.contains(&one) || it.members.contains(&other))
            {
                joined.members.extend(group.members);
                joined.ties.extend(group.ties);
            }
            joined.members.sort_unstable();
            joined.members.dedup();
            groups.push(joined);
        }
        Ok(groups)
    }

    pub fn notes(&self) -> Vec<(Atom, Note)> {
        let noted = |atom: Atom| match self.work.rules[atom].meaning {
            Meaning::Note(note) => Some((atom, note)),
            _ => None,
        };
        self.others().into_iter().filter_map(noted).collect()
    }

    /// Finds each successor again that is new, or is now sent more, or was not the right one.
    fn relink(&mut self) -> Result<(), Exhausted> {
        let demands = self.own().existentials.len() + self.own().others.len();
        if self.own().linked_at.replace(demands) == Some(demands) {
            for at in 0..self.own().successors.len() {
                let successor = self.own().successors[at];
                self.own().successors[at] = self.update(successor)?;
            }
            return Ok(());
        }
        let (notes, before, mut successors) =
            (self.notes(), self.own().successors.clone(), Vec::new());
        for group in self.groups(&notes)? {
            let known =
                before.iter().find(|it| self.work.all.links[it.link as usize].group == group);
            match known {
                _ if group.members[0] == Atom::TRUE => self.leave_to_parent(&group),
                Some(&known) if notes.is_empty() => successors.push(self.update(known)?),
                _ => successors.push(self.link(group, known.copied())?),
            }
        }
        self.own().successors = successors;
        Ok(())
    }

    fn update(&mut self, successor: Successor) -> Result<Successor, Exhausted> {
        let link = &self.work.all.links[successor.link as usize];
        let (child, told) = (link.child, self.work.all[self.id].outgoing.len());
        let mut is_stale = successor.is_foreign || self.work.all[child].heir.is_some();
        if successor.told < told && !is_stale {
            let (sent, roles, mut more) =
                (Arc::clone(&link.sent), self.work.roles_of(&link.group), Vec::new());
            for at in successor.told..told {
                let atom = self.own().outgoing[at];
                roles.iter().for_each(|&role| self.work.send(atom, role, &mut more));
                is_stale |= self.work.rules[atom].is_counted;
            }
            is_stale |= more
                .iter()
                .any(|it| !pools::has(&sent, it.atom) && !self.work.all.is_in_base(child, it.atom));
        }
        if !is_stale {
            return Ok(Successor { told, ..successor });
        }
        self.link(self.work.all.links[successor.link as usize].group.clone(), Some(successor))
    }

    fn link(&mut self, group: Group, before: Option<Successor>) -> Result<Successor, Exhausted> {
        let (roles, base) =
            (self.work.roles_of(&group), self.work.bare_successor(group.members[0])?);
        self.check_disjoint_roles(&group, &roles);
        let of_member = |&member: &Atom| {
            Sent::new(self.work.rules.restriction(member).filler, Source::Parent(member))
        };
        let mut sent: Vec<Sent> = group.members[1..].iter().map(of_member).collect();
        roles.iter().for_each(|&role| self.send_all(role, &mut sent));
        let notes = self.notes();
        let is_avoided = |case: Atom| {
            let leads_on = |along| roles.contains(&along);
            notes
                .iter()
                .any(|it| matches!(it.1, Note::Avoid(along, it) if it == case && leads_on(along)))
        };
        sent.extend(notes.iter().filter_map(|&(from, note)| match note {
            Note::Avoid(_, case) if is_avoided(case) => Some(Sent::new(from, Source::Parent(from))),
            Note::Along(member, atom) if group.members.contains(&member) => {
                Some(Sent::new(atom, Source::Parent(from)))
            }
            _ => None,
        }));
        self.work.effort += 8 * sent.len() as u64;
        let known = &self.work.all[base].sorted;
        sent.retain(|it| it.atom != Atom::TRUE && known.binary_search(&it.atom).is_err());
        sort(&mut sent);
        sent.iter_mut().for_each(|it| it.is_apart = self.work.is_apart(it.atom, roles[0]));
        let child = self.work.pool(base, &sent);
        let before = before.filter(|it| self.work.all.links[it.link as usize].child == child);
        let mut successor =
            self.add_link(Link { group, child, sent: sent.into() }, before.is_none());
        match before {
            Some(before) => successor.heard = before.heard,
            None => roles.iter().for_each(|&role| self.hear_of_bare(successor.link, base, role)),
        }
        Ok(successor)
    }

    /// Adds what any successor by a role gets from here.
    fn send_all(&mut self, role: Role, sent: &mut Vec<Sent>) {
        sent.append(&mut self.work.sent_by_edge(role));
        if let Some(base) = self.own().base {
            let given = self.work.given_by_bare(base, role);
            let passed = given.iter().filter(|(atom, from)| atom != from || *atom > Atom::STUCK);
            sent.extend(passed.map(|&(atom, from)| Sent::new(atom, Source::Parent(from))));
        }
        for at in 0..self.own().outgoing.len() {
            let atom = self.own().outgoing[at];
            self.work.send(atom, role, sent);
        }
        let back = self.work.rules.roles.inverse(role);
        for limit in self.work.limits_on(back) {
            sent.push(Sent::new(self.work.note(Note::From(back)), Source::Edge(None)));
            if limit.filler != Atom::TRUE && self.label.has(limit.filler) {
                let atom = self.work.note(Note::ParentHas(limit.filler));
                sent.push(Sent::new(atom, Source::Parent(limit.filler)));
            }
        }
    }

    fn leave_to_parent(&mut self, group: &Group) {
        for &member in &group.members[1..] {
            let premises = group.members.iter().chain(&group.ties).map(|&it| Premise::Own(it));
            let note = self.work.note(Note::Up(member));
            self.add_for(note, premises.collect());
        }
    }

    /// Two successors may be one data value unless they are told apart, which the tableau does.
    fn check_disjoint_roles(&mut self, group: &Group, roles: &[Role]) {
        for &role in roles {
            let edge = self.work.rules.of_edge(role);
            let mut pairs =
                edge.excludes.iter().flat_map(|it| roles.iter().map(move |own| (*own, *it)));
            if pairs.any(|(own, excluded)| self.work.rules.belongs_to(own, excluded)) {
                let premises = group.members.iter().chain(&group.ties).map(|&it| Premise::Own(it));
                self.add_for(Atom::FALSE, premises.collect());
            } else if !edge.excludes.is_empty() && self.work.rules.roles.leads_to_data(role) {
                self.add(Atom::STUCK, Reason::Given);
            }
        }
    }

    /// Takes in what the successor at a place among the links has derived since it was last heard.
    /// False if it comes to a fact that is not true of this one's successor.
    fn hear(&mut self, at: usize) -> bool {
        let Successor { link, heard, .. } = self.own().successors[at];
        let child = self.work.all.links[link as usize].child;
        self.work.effort += 4;
        if self.work.all[child].has_clash {
            let holds = self.work.holds_for(link, Atom::FALSE);
            if holds {
                self.add(Atom::FALSE, Reason::Child(link, Atom::FALSE));
            }
            return holds;
        }
        let end = self.work.all[child].outgoing.len();
        if heard == end {
            return true;
        }
        let roles = self.work.roles_of(&self.work.all.links[link as usize].group);
        for place in heard..end {
            let atom = self.work.all[child].outgoing[place];
            if !self.hear_of(link, &roles, atom) {
                self.own().successors[at].heard = place;
                return false;
            }
        }
        self.own().successors[at].heard = end;
        true
    }

    fn hear_of(&mut self, link: u32, roles: &[Role], atom: Atom) -> bool {
        let reason = Reason::Child(link, atom);
        for &role in roles {
            for at in self.work.passed(atom, self.work.rules.roles.inverse(role)) {
                let given = self.work.all.passing.given(at);
                if !self.label.has(given) {
                    if !self.work.holds_for(link, atom) {
                        return false;
                    }
                    self.add(given, reason);
                }
            }
        }
        if self.work.is_universal(atom) {
            return true;
        }
        // A filler of a limit matters only on an edge that can be counted.
        let is_counted = |run: &mut Self| {
            roles.iter().any(|&role| run.work.limits_on(role).iter().any(|it| it.filler == atom))
        };
        match self.work.rules[atom].meaning {
            Meaning::Note(Note::Up(existential)) => {
                self.work.holds_for(link, atom) && {
                    self.stand_in(link, roles, existential, reason);
                    true
                }
            }
            _ if [Atom::STUCK, Atom::UNCHECKED].contains(&atom) => {
                self.work.holds_for(link, atom) && {
                    self.add(atom, reason);
                    true
                }
            }
            _ => !is_counted(self) || self.work.holds_for(link, atom),
        }
    }

    /// Becomes the neighbour that an existential of a successor asks for.
    fn stand_in(&mut self, link: u32, roles: &[Role], existential: Atom, reason: Reason) {
        let needed = self.work.rules.restriction(existential);
        self.add(needed.filler, reason);
        let role = self.work.rules.roles.inverse(needed.role);
        if !roles.iter().any(|&own| self.work.rules.belongs_to(own, role)) {
            let first = self.work.all.links[link as usize].group.members[0];
            let further =
                *self.work.all.passing.further_roles.entry((first, role)).or_insert_with(|| {
                    self.work.rules.atom(Meaning::AtLeast(Restriction {
                        count: 1,
                        role,
                        filler: Atom::TRUE,
                    }))
                });
            let tie = self.work.note(Note::Same(first, further));
            [further, tie].into_iter().for_each(|atom| self.add(atom, reason));
        }
    }
}
