//! The canonical model of one version, built only as far as it is asked about.
//!
//! A node stands for a concept, and its *type* is the set of atoms that the concept entails. A link
//! `r some X` leads to the node for `X` and the range of `r`; its *effects* are the atoms that this
//! successor gives to whoever has the link:
//!
//! ```text
//! Y in the type of the successor     r ⊑ s     s some Y ⊑ Z
//! ---------------------------------------------------------
//!                 Z is an effect of the link
//! ```
//!
//! `owl:Nothing` is an atom that travels back over every edge and implies nothing else.

use std::sync::Arc;

use smallvec::SmallVec;

use super::closure::{Closure, Reason};
use super::elements::{Elements, Heritage, Node};
use super::layered::Layered;
use super::paths::Walks;
use super::proof::Trace;
use super::types::merge_in;
use super::{Bits, Concept, Concepts, Role, Rules, Shape, Type, Versions, limits};
use crate::model::Map;

const MOST_SPARE: usize = 192;

/// A node that is still being saturated.
#[derive(Clone)]
struct Draft {
    root: [Concept; 2],
    atoms: Vec<Concept>,
    links: Vec<Concept>,
    heritage: Heritage,
    /// Its links whose effects grew since it last ran.
    grown: Vec<Concept>,
    /// The links that lead to it, each with the nodes that have that link.
    incoming: SmallVec<[(Concept, SmallVec<[Node; 4]>); 1]>,
    queued: bool,
}

#[derive(Clone)]
struct Link {
    role: Role,
    target: Node,
    /// While the target is a draft, this link's place among those that lead to it.
    place: u32,
    effects: SmallVec<[Concept; 4]>,
}

/// A clone shares the types that were made so far.
#[derive(Clone)]
pub struct Saturation {
    pub(super) rules: Arc<Rules>,
    pub(super) version: Versions,
    elements: Elements,
    /// Whether a new node for a class may share the atoms of its parent.
    may_share: bool,
    /// One more than the number of the node without a range; 0 if there is none.
    node_by_concept: Vec<u32>,
    node_by_root: Map<[Concept; 2], Node>,
    links: Layered<Link>,
    /// One more than the place in `links`; 0 for a link that was not met.
    link_by_concept: Vec<u32>,
    /// For the nodes that come after the elements.
    drafts: Vec<Draft>,
    /// Lists that drafts have left, to be used again.
    spare: Vec<Vec<Concept>>,
    queue: Vec<Node>,
    inner: Closure,
    outer: Closure,
    /// How many more facts it may hold.
    room: usize,
    pub(super) walks: Walks,
    pub(super) trace: Option<Trace>,
}

impl Saturation {
    pub fn new(rules: &Arc<Rules>, version: Versions) -> Saturation {
        Saturation {
            rules: Arc::clone(rules),
            version,
            elements: Elements::new(),
            may_share: false,
            node_by_concept: Vec::new(),
            node_by_root: Map::default(),
            links: Layered::new(),
            link_by_concept: Vec::new(),
            drafts: Vec::new(),
            spare: Vec::new(),
            queue: Vec::new(),
            inner: Closure::default(),
            outer: Closure::default(),
            room: most_facts(rules),
            walks: Walks::default(),
            trace: None,
        }
    }

    /// One that remembers how it derived everything, for [`Saturation::proof_of_all`].
    pub fn traced(rules: &Arc<Rules>, version: Versions) -> Saturation {
        let mut saturation = Saturation::new(rules, version);
        saturation.inner.reasons = Some(Vec::new());
        saturation.trace = Some(Trace::default());
        saturation
    }

    /// A clone that shares the nodes and links so far as well.
    pub fn fork(&mut self) -> Saturation {
        self.elements.freeze();
        self.links.freeze();
        self.clone()
    }

    pub fn rules(&self) -> &Arc<Rules> {
        &self.rules
    }

    pub fn version(&self) -> Versions {
        self.version
    }

    /// Whether it has passed a [limit](limits), so that a type may lack atoms.
    pub fn is_full(&self) -> bool {
        self.room == 0 || self.rules.is_full()
    }

    /// How many facts it holds.
    pub fn facts(&self) -> usize {
        most_facts(&self.rules) - self.room
    }

    pub(super) fn hold(&mut self, facts: usize) {
        self.room = self.room.saturating_sub(facts);
    }

    /// The node for a concept. It and all that it leads to are saturated.
    pub fn node(&mut self, concepts: &Concepts, concept: Concept) -> Node {
        if let Some(known) = self.saturated(concept) {
            return known;
        }
        // Conjunctions with one class come in series, and each can start from that class's type.
        if matches!(concepts.shape(concept), Shape::And(..)) && self.trace.is_none() {
            let mut parts = concepts.conjuncts(concept).into_iter();
            if let Some(class) = parts.find(|&part| concepts.name(part).is_some()) {
                self.node(concepts, class);
            }
        }
        let node = self.draft([concept, Concept::TOP]);
        self.saturate(concepts);
        node
    }

    /// The same, if it has been asked for before.
    pub fn saturated(&self, concept: Concept) -> Option<Node> {
        self.find([concept, Concept::TOP])
    }

    /// Saturates the classes, each after those it is told to be below, and then the links. A link
    /// may stand among the classes too. Few of so many types are ever needed whole, so they share
    /// what they inherit.
    pub fn prepare(&mut self, concepts: &Concepts, classes: &[Concept], links: &[Concept]) {
        self.may_share = true;
        let (rules, mut seen) = (Arc::clone(&self.rules), Bits::default());
        let mut todo: Vec<(Concept, bool)> =
            classes.iter().rev().map(|&class| (class, false)).collect();
        while let Some((class, is_ready)) = todo.pop() {
            let version = self.version;
            let told = |link: bool| {
                let inclusions = rules.inclusions_by_sub.get(class.index()).iter();
                inclusions.filter(move |i| i.link == link && i.versions.has(version)).map(|i| i.sup)
            };
            if is_ready {
                // With its successors finished, a node needs to run only once.
                for link in told(true) {
                    self.effects(concepts, link);
                }
                self.node(concepts, class);
            } else if let Shape::Some(..) = concepts.shape(class) {
                self.effects(concepts, class);
            } else if seen.insert(class.index()) && self.saturated(class).is_none() {
                todo.push((class, true));
                todo.extend(told(false).map(|parent| (parent, false)));
            }
        }
        for &link in links {
            self.effects(concepts, link);
        }
        self.may_share = false;
    }

    pub fn type_of(&mut self, concepts: &Concepts, concept: Concept) -> Type {
        let node = self.node(concepts, concept);
        Arc::clone(self.atoms(node))
    }

    pub fn root(&self, node: Node) -> [Concept; 2] {
        self.elements.root(node)
    }

    /// The node that this one started from, and so has all the atoms of.
    pub fn parent(&self, node: Node) -> Option<Node> {
        self.elements.parent(node)
    }

    pub fn atoms(&self, node: Node) -> &Type {
        self.elements.atoms(node)
    }

    /// The number of its atoms.
    pub fn size(&self, node: Node) -> usize {
        self.elements.size(node)
    }

    /// Sorted atoms of a node that are at hand: all, or just those that its parent lacks.
    pub fn held(&self, node: Node) -> &[Concept] {
        self.elements.held(node)
    }

    pub fn has(&self, node: Node, atom: Concept) -> bool {
        self.elements.has(node, atom)
    }

    /// Sorted.
    pub fn links(&self, node: Node) -> &[Concept] {
        self.elements.links(node)
    }

    /// The role and the target of a link that a node has.
    pub fn edge(&self, link: Concept) -> (Role, Node) {
        let link = &self.links[self.link_by_concept[link.index()] as usize - 1];
        (link.role, link.target)
    }

    /// The effects of a link, which need not have been met.
    pub fn effects(&mut self, concepts: &Concepts, link: Concept) -> &[Concept] {
        let place = self.link(concepts, link);
        self.saturate(concepts);
        &self.links[place].effects
    }

    /// The type of `C and D`, from the types of `C` and of `D`.
    pub fn type_of_and(&mut self, concepts: &Concepts, a: &[Concept], b: &[Concept]) -> Type {
        self.outer.start(concepts, &self.rules, &[a, b]);
        self.close_outer(concepts)
    }

    /// The type of `role some C`, from the type of `C`.
    pub fn type_of_some(&mut self, concepts: &Concepts, role: Role, filler: &Type) -> Type {
        let range = self.rules.roles(self.version).range(role);
        let mut filler = Arc::clone(filler);
        if range != Concept::TOP {
            let range = self.type_of(concepts, range);
            filler = self.type_of_and(concepts, &filler, &range);
        }
        self.outer.start(concepts, &self.rules, &[]);
        self.outer.add(Concept::TOP, Reason::Given);
        for (effect, _) in effects_of(&self.rules, self.version, role, &filler) {
            self.outer.add(effect, Reason::Given);
        }
        self.close_outer(concepts)
    }

    fn close_outer(&mut self, concepts: &Concepts) -> Type {
        let mut outer = std::mem::take(&mut self.outer);
        outer.run(&self.rules, self.version);
        while !outer.links.is_empty() {
            while let Some(link) = outer.links.pop() {
                if outer.contains(link) && self.adds_nothing_to_its_atom(concepts, link) {
                    continue;
                }
                for &effect in self.effects(concepts, link) {
                    outer.add(effect, Reason::Link(link));
                }
            }
            outer.run(&self.rules, self.version);
        }
        merge_in(&mut outer.atoms, outer.started_with);
        let closed = outer.atoms[..].into();
        self.outer = outer;
        closed
    }

    /// Whether an element that is known to meet a restriction has all the effects of the link. It
    /// may not if it meets it by way of a chain, whose end lacks the range.
    fn adds_nothing_to_its_atom(&self, concepts: &Concepts, link: Concept) -> bool {
        let roles = self.rules.roles(self.version);
        matches!(concepts.shape(link), Shape::Some(role, _)
            if roles.range(role) == Concept::TOP || roles.paths(role).is_none())
    }

    /// The place of a node among the drafts, if it is one.
    fn draft_place(&self, node: Node) -> Option<usize> {
        node.index().checked_sub(self.elements.len())
    }

    fn find(&self, root: [Concept; 2]) -> Option<Node> {
        match root {
            [concept, Concept::TOP] => {
                self.node_by_concept.get(concept.index())?.checked_sub(1).map(Node)
            }
            _ => self.node_by_root.get(&root).copied(),
        }
    }

    fn draft(&mut self, root: [Concept; 2]) -> Node {
        self.find(root).unwrap_or_else(|| {
            let node = Node((self.elements.len() + self.drafts.len()) as u32);
            if let [concept, Concept::TOP] = root {
                let known = self.node_by_concept.len();
                self.node_by_concept.resize(known.max(concept.index() + 1), 0);
                self.node_by_concept[concept.index()] = node.0 + 1;
            } else {
                self.node_by_root.insert(root, node);
            }
            let [atoms, links, grown] = [(); 3].map(|()| self.spare.pop().unwrap_or_default());
            self.drafts.push(Draft {
                root,
                atoms,
                links,
                heritage: Heritage::default(),
                grown,
                incoming: SmallVec::new(),
                queued: true,
            });
            self.queue.push(node);
            node
        })
    }

    /// The largest finished node that is told to be above this one. Starting from it saves deriving
    /// all that is inherited, but leaves no trace.
    fn finished_parent(&self, concepts: &Concepts, concept: Concept) -> Option<Node> {
        let parts = concepts.conjuncts(concept);
        let told = parts.iter().flat_map(|part| self.rules.inclusions_by_sub.get(part.index()));
        let told = told
            .filter(|i| !i.link && i.versions.has(self.version) && concepts.name(i.sub).is_some());
        let parents =
            told.map(|i| i.sup).chain(parts.iter().copied()).filter(|_| self.trace.is_none());
        let nodes = parents.filter_map(|parent| self.find([parent, Concept::TOP]));
        let finished = nodes.filter(|&node| self.draft_place(node).is_none());
        finished.max_by_key(|&parent| self.size(parent))
    }

    /// The place of a link in `links`. A new one leaves its target to be saturated.
    fn link(&mut self, concepts: &Concepts, link: Concept) -> usize {
        if self.link_by_concept.len() <= link.index() {
            self.link_by_concept.resize(concepts.len(), 0);
        }
        if let Some(place) = self.link_by_concept[link.index()].checked_sub(1) {
            return place as usize;
        }
        let Shape::Some(role, filler) = concepts.shape(link) else {
            unreachable!("a link is an existential restriction")
        };
        let target = self.draft([filler, self.rules.roles(self.version).range(role)]);
        let mut made = Link { role, target, place: 0, effects: SmallVec::new() };
        let atoms = match self.draft_place(target) {
            Some(draft) => {
                let draft = &mut self.drafts[draft];
                made.place = draft.incoming.len() as u32;
                draft.incoming.push((link, SmallVec::new()));
                &draft.atoms[..]
            }
            None => self.elements.atoms(target),
        };
        if !self.rules.is_full() {
            made.grow(link, effects_of(&self.rules, self.version, role, atoms), &mut self.trace);
        }
        self.links.push(made);
        self.link_by_concept[link.index()] = self.links.len() as u32;
        self.links.len() - 1
    }

    #[inline]
    fn saturate(&mut self, concepts: &Concepts) {
        if !self.drafts.is_empty() {
            self.finish_drafts(concepts);
        }
    }

    fn finish_drafts(&mut self, concepts: &Concepts) {
        while let Some(node) = self.queue.pop() {
            if self.room > 0 {
                self.run(concepts, node);
            }
        }
        for Draft { root, mut atoms, mut links, heritage, grown, .. } in self.drafts.drain(..) {
            self.elements.push(root, heritage, [&mut atoms, &mut links]);
            if self.spare.len() < MOST_SPARE {
                self.spare.extend([grown, links, atoms].map(|mut list| {
                    list.clear();
                    list
                }));
            }
        }
    }

    /// Closes a draft with the effects known so far, and passes on what it gained.
    fn run(&mut self, concepts: &Concepts, node: Node) {
        let own = self.draft_place(node).expect("only drafts are queued");
        let (queued, known) = (self.queue.len(), self.drafts[own].atoms.len());
        let mut inner = std::mem::take(&mut self.inner);
        if known == 0 {
            let root = self.drafts[own].root;
            if let Some(parent) = self.finished_parent(concepts, root[0]) {
                let may_share = self.may_share && concepts.name(root[0]).is_some();
                let Draft { atoms, links, heritage, .. } = &mut self.drafts[own];
                *heritage = self.elements.bequeath(parent, may_share, [atoms, links]);
                self.hold(self.drafts[own].links.len());
            }
        }
        inner.start(concepts, &self.rules, &[&self.drafts[own].atoms]);
        if known == 0 {
            self.drafts[own].root.into_iter().for_each(|part| inner.assume(concepts, part));
        }
        let mut grown = std::mem::take(&mut self.drafts[own].grown);
        let mut met = 0;
        loop {
            for link in grown.drain(..) {
                let place = self.link(concepts, link);
                self.links[place].effects.iter().for_each(|&e| inner.add(e, Reason::Link(link)));
            }
            inner.run(&self.rules, self.version);
            if met == inner.links.len() {
                break;
            }
            grown.extend(&inner.links[met..]);
            met = inner.links.len();
            for &link in &grown {
                let place = self.link(concepts, link);
                let Link { target, place, .. } = self.links[place];
                if let Some(target) = self.draft_place(target) {
                    self.drafts[target].incoming[place as usize].1.push(node);
                }
            }
        }
        if let (Some(trace), Some(reasons)) = (&mut self.trace, &mut inner.reasons) {
            trace.note(node, reasons.drain(..));
        }
        let gained = &inner.atoms[known..];
        // A reason takes the room of four facts.
        self.hold((gained.len() + inner.links.len()) * if self.trace.is_some() { 5 } else { 1 });
        let draft = &mut self.drafts[own];
        draft.grown = grown;
        draft.atoms.extend(&inner.atoms[inner.started_with..]);
        draft.links.extend(&inner.links);
        // Waiting below its new successors, the node runs once more instead of once for each.
        draft.queued = self.queue.len() > queued;
        if draft.queued {
            self.queue.insert(queued, node);
        }
        self.pass_on(own, gained);
        self.inner = inner;
    }

    fn pass_on(&mut self, draft: usize, gained: &[Concept]) {
        let incoming = std::mem::take(&mut self.drafts[draft].incoming);
        for (link, holders) in &incoming {
            let made = &mut self.links[self.link_by_concept[link.index()] as usize - 1];
            let effects = effects_of(&self.rules, self.version, made.role, gained);
            if !made.grow(*link, effects, &mut self.trace) {
                continue;
            }
            for &holder in holders {
                let place = self.draft_place(holder).expect("only drafts wait for a link");
                self.drafts[place].grown.push(*link);
                if !std::mem::replace(&mut self.drafts[place].queued, true) {
                    self.queue.push(holder);
                }
            }
        }
        self.drafts[draft].incoming = incoming;
    }
}

impl Link {
    /// Whether there were any effects to add.
    fn grow(
        &mut self,
        link: Concept,
        effects: impl Iterator<Item = (Concept, Concept)>,
        trace: &mut Option<Trace>,
    ) -> bool {
        let mut found = SmallVec::<[(Concept, Concept); 64]>::new();
        effects.for_each(|effect| found.push(effect));
        if self.effects.is_empty() {
            self.effects.reserve_exact(found.len());
        }
        self.effects.extend(found.iter().map(|&(effect, _)| effect));
        if let Some(trace) = trace {
            trace.effects_mut(link).extend(found.iter().copied());
        }
        !found.is_empty()
    }
}

fn most_facts(rules: &Rules) -> usize {
    limits::FACTS + limits::FACTS_PER_CONCEPT * rules.size
}

/// What an edge to an element with these atoms gives, each effect with the atom it comes from.
fn effects_of<'a>(
    rules: &'a Rules,
    version: Versions,
    role: Role,
    atoms: &'a [Concept],
) -> impl Iterator<Item = (Concept, Concept)> + 'a {
    let below = &rules.roles(version).below;
    let steps = atoms.iter().flat_map(|atom| rules.steps_by_filler.get(atom.index()));
    steps
        .filter(move |step| step.versions.has(version) && below.holds(role, step.role))
        .map(|step| (step.head, step.filler))
        .chain(atoms.contains(&Concept::BOTTOM).then_some((Concept::BOTTOM, Concept::BOTTOM)))
}
